//! `/smev/v1.x/ws`: the sandbox's calls, unsigned.

mod exchanges;
mod faults;

use super::model::{Interface, NEW_ID, NEW_MESSAGE_ID, NOW, Project, Request, envelope, field, literal};
use super::specimen::Specimen;
use smev_formats::text::text;
use smev_formats::xml::{Element, Writer};
use smev_protocol::soap;
use smev_protocol::{Method, Version, wsdl};

const TESTER: &str = "TESTER";
const AGENCY: &str = "AGENCY";
/// Keeps the answers to a tester's own calls in a queue of their own.
const NODE: &str = "soapui";

/// One participant's calls to one version.
#[derive(Clone)]
struct Caller<'s> {
    version: Version,
    query: String,
    specimen: &'s Specimen<'s>,
}

/// `is_answered` says that the service's own system is on the sandbox and answers this kind by itself.
pub fn add(
    project: &mut Project,
    version: Version,
    specimen: &Specimen<'_>,
    unsigned: &[String],
    is_answered: bool,
) {
    let tester = Caller { version, query: format!("?as={TESTER}"), specimen };
    let may_call = |name: &str| unsigned.iter().any(|each| each.eq_ignore_ascii_case(name));
    project.interfaces.push(interface(&tester));
    if may_call(TESTER) && specimen.is_exchangeable() {
        project.cases.extend(may_call(AGENCY).then(|| exchanges::both_sides(&tester)));
        project.cases.extend(is_answered.then(|| exchanges::with_service(&tester)));
        project.cases.push(faults::at_once(&tester));
        project.cases.extend(faults::later(&tester));
    }
}

fn interface(tester: &Caller<'_>) -> Interface {
    let version = tester.version;
    let specimen = tester.specimen;
    let timestamp = |out: &mut Writer| _ = field(out, "b:Timestamp", NOW);
    let request = |&method: &Method| match method {
        Method::SendRequest => tester.send_request(NEW_MESSAGE_ID, NODE, &specimen.request(NEW_ID)),
        Method::GetRequest => tester.get_request(None),
        Method::SendResponse => {
            let content = specimen.response(NEW_ID).unwrap_or_else(|| specimen.request(NEW_ID));
            tester.send_response("the ReplyTo that GetRequest gave", &content)
        }
        Method::GetResponse => tester.get_response(NODE),
        Method::Ack => tester.ack(&uuid::Uuid::nil().to_string()),
        Method::GetStatus => tester.get_status(),
        Method::GetIncomingQueueStatistics => tester.call(method, timestamp),
    };
    let description = text!(
        "Песочница СМЭВ, без подписи. В Ack вставьте MessageID полученного сообщения, а в SendResponse — его ReplyTo.",
        "The sandbox hub, called unsigned. Give Ack the MessageID of a message that you got, and SendResponse its ReplyTo."
    );
    let requests = version.methods().iter().map(request).collect();
    Interface::of_service(&wsdl::service(version), &tester.path(), description, requests)
}

impl Caller<'_> {
    fn with_query(&self, query: &str) -> Self {
        Self { query: query.to_owned(), ..self.clone() }
    }

    /// The same caller, whose requests go to this participant.
    fn to(&self, recipient: &str) -> Self {
        self.with_query(&format!("{}&to={recipient}", self.query))
    }

    fn name(&self) -> String {
        format!("sandbox {}", self.version.name())
    }

    fn path(&self) -> String {
        format!("/smev/v{}/ws", self.version.name())
    }

    fn send_request(&self, message_id: &str, node: &str, content: &Element) -> Request {
        self.send_request_with(message_id, |out| {
            field(out, "t:NodeID", node).start("b:MessagePrimaryContent").element(content).end();
        })
    }

    /// `rest` writes what follows the MessageID.
    fn send_request_with(&self, message_id: &str, rest: impl FnOnce(&mut Writer)) -> Request {
        self.call(Method::SendRequest, |out| {
            rest(field(out.start("t:SenderProvidedRequestData"), "t:MessageID", message_id));
        })
    }

    fn send_response(&self, to: &str, content: &Element) -> Request {
        self.call(Method::SendResponse, |out| {
            field(out.start("t:SenderProvidedResponseData"), "t:MessageID", NEW_MESSAGE_ID);
            field(out, "t:To", to).start("b:MessagePrimaryContent").element(content);
        })
    }

    /// Of any kind, or of the one with this namespace and root.
    fn get_request(&self, kind: Option<[&str; 2]>) -> Request {
        self.call(Method::GetRequest, |out| {
            out.start("b:MessageTypeSelector");
            if let Some([namespace, root]) = kind {
                field(field(out, "b:NamespaceURI", &literal(namespace)), "b:RootElementLocalName", root);
            }
            field(out, "b:Timestamp", NOW);
        })
    }

    fn get_response(&self, node: &str) -> Request {
        self.call(Method::GetResponse, |out| {
            field(field(out.start("b:MessageTypeSelector"), "b:Timestamp", NOW), "b:NodeID", node);
        })
    }

    /// Its schema alone requires a signature, and an empty one counts as none.
    fn get_status(&self) -> Request {
        self.call(Method::GetStatus, |out| {
            field(out, "b:Timestamp", NOW).start("t:CallerInformationSystemSignature");
            out.start("ds:Signature").attribute("xmlns:ds", "http://www.w3.org/2000/09/xmldsig#");
        })
    }

    fn ack(&self, message_id: &str) -> Request {
        self.call(Method::Ack, |out| {
            out.start("b:AckTargetMessage")
                .attribute("Id", "ack")
                .attribute("accepted", "true")
                .text(message_id);
        })
    }

    fn call(&self, method: Method, inside: impl FnOnce(&mut Writer)) -> Request {
        let [types, basic] = ["types", "types/basic"].map(|part| self.version.namespace(part));
        let envelope = envelope(soap::Version::V11, |out| {
            inside(
                out.start(&format!("t:{method}Request"))
                    .attribute("xmlns:t", &types)
                    .attribute("xmlns:b", &basic),
            );
            out
        });
        Request {
            interface: self.name(),
            operation: method.to_string(),
            path: self.path() + &self.query,
            envelope,
        }
    }
}
