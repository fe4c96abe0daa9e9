import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.transform.Source;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import javax.xml.ws.Endpoint;
import javax.xml.ws.Provider;
import javax.xml.ws.WebServiceException;
import javax.xml.ws.WebServiceProvider;
import org.xml.sax.SAXException;

/** Validates each notice and commits it to PostgreSQL under a unique key, and only then answers. */
@WebServiceProvider(targetNamespace = "urn:example", serviceName = "Notices", portName = "Notices")
public class StoringService implements Provider<Source> {
    /** One for each of the load's connections, so that PostgreSQL can share their syncs to disk. */
    private static final int THREADS = 32;
    private static final Pattern ID = Pattern.compile("ИдЗапрос=\"([^\"]*)\"");

    private record Tools(Transformer copier, Validator validator, PreparedStatement insert) {}

    private final ThreadLocal<Tools> tools;

    StoringService(Schema schema, String url) {
        tools = ThreadLocal.withInitial(() -> {
            try {
                PreparedStatement insert = DriverManager.getConnection(url)
                        .prepareStatement("INSERT INTO notices (request_id, body) VALUES (?, ?) ON CONFLICT DO NOTHING");
                return new Tools(TransformerFactory.newInstance().newTransformer(), schema.newValidator(), insert);
            } catch (SQLException | TransformerException error) {
                throw new WebServiceException(error);
            }
        });
    }

    @Override
    public Source invoke(Source request) {
        Tools own = tools.get();
        try {
            StringWriter copy = new StringWriter();
            own.copier().transform(request, new StreamResult(copy));
            String body = copy.toString();
            own.validator().validate(new StreamSource(new StringReader(body)));
            Matcher found = ID.matcher(body);
            if (!found.find()) {
                throw new WebServiceException("no ИдЗапрос");
            }
            String id = found.group(1);
            own.insert().setString(1, id);
            own.insert().setString(2, body);
            own.insert().executeUpdate();
            return new StreamSource(new StringReader(
                    "<UVSMERTFLResponse xmlns='urn://x-artefacts-fns-uvsmertfl/root/313-19/4.0.1' ИдЗапрос='" + id + "'>"
                    + "<РезОбраб ИдДок='" + id + "' КодОбр='01'/></UVSMERTFLResponse>"));
        } catch (SAXException | IOException | SQLException | TransformerException error) {
            throw new WebServiceException(error);
        }
    }

    /** The arguments are the schema's file and a JDBC URL. */
    public static void main(String[] arguments) throws IOException, SAXException, SQLException {
        Schema schema = SchemaFactory.newInstance(XMLConstants.W3C_XML_SCHEMA_NS_URI).newSchema(new File(arguments[0]));
        try (Connection database = DriverManager.getConnection(arguments[1]); Statement statement = database.createStatement()) {
            statement.execute("CREATE TABLE notices (id BIGSERIAL PRIMARY KEY, request_id TEXT NOT NULL UNIQUE, body TEXT NOT NULL)");
        }
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 128);
        server.setExecutor(Executors.newFixedThreadPool(THREADS));
        server.start();
        Endpoint.create(new StoringService(schema, arguments[1])).publish(server.createContext("/soap/uvsmertfl"));
        System.out.println("http://127.0.0.1:" + server.getAddress().getPort());
    }
}
