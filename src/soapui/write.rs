//! The form in which soapUI 5 saves a project.

use super::model::{Action, Case, Check, Interface, Operation, Project, Request, Step, field};
use smev_formats::text::Text;
use smev_formats::xml::{Writer, XSI_NS};
use smev_protocol::soap::Version;

const ADDRESS: &str = "${#Project#address}";
const PAUSE_MS: &str = "200";
/// Ends a case that waits for an answer in vain.
const TIMEOUT_MS: &str = "60000";

pub fn project(project: &Project) -> String {
    let mut out = Writer::document("UTF-8");
    out.start("con:soapui-project").attribute("xmlns:con", "http://eviware.com/soapui/config");
    out.attribute("xmlns:xsi", XSI_NS).attribute("name", "smev").attribute("soapui-version", "5.0.0");
    out.attribute("activeEnvironment", "Default").attribute("resourceRoot", "");
    out.attribute("runType", "SEQUENTIAL");
    describe(&mut out, &project.description);
    // Otherwise soapUI would encode the `%` in a kind's path again.
    out.start("con:settings").start("con:setting").attribute("id", "HttpSettings@encoded_urls");
    out.text("true").end().end();
    for each in &project.interfaces {
        interface(&mut out, each);
    }
    out.start("con:testSuite").attribute("name", "Checks").start("con:settings").end();
    field(&mut out, "con:runType", "SEQUENTIAL");
    for each in &project.cases {
        case(&mut out, each);
    }
    out.start("con:properties").end().end().start("con:properties");
    for (name, value) in &project.properties {
        field(field(out.start("con:property"), "con:name", name), "con:value", value).end();
    }
    out.finish()
}

fn interface(out: &mut Writer, interface: &Interface) {
    let Interface { name, description, path, binding, version, operations } = interface;
    out.start("con:interface").attribute("xsi:type", "con:WsdlInterface").attribute("type", "wsdl");
    out.attribute("name", name).attribute("bindingName", binding);
    out.attribute("soapVersion", if *version == Version::V11 { "1_1" } else { "1_2" });
    out.attribute("definition", &format!("{ADDRESS}{path}?wsdl")).attribute("wsaVersion", "NONE");
    describe(out, description).start("con:settings").end().start("con:endpoints");
    for operation in operations.iter().take(1) {
        field(out, "con:endpoint", &format!("{ADDRESS}{}", operation.request.path));
    }
    out.end();
    for Operation { action, names, is_one_way, request: call } in operations {
        out.start("con:operation").attribute("name", &call.operation);
        out.attribute("bindingOperationName", &call.operation).attribute("action", action);
        out.attribute("type", if *is_one_way { "One-Way" } else { "Request-Response" });
        let places = &["inputName", "outputName"][..if *is_one_way { 1 } else { 2 }];
        for (place, name) in places.iter().zip(names.iter().flatten()) {
            out.attribute(place, name);
        }
        out.start("con:settings").end();
        request(out.start("con:call").attribute("name", "Request"), call, &[]);
        out.end().end();
    }
    out.end();
}

fn case(out: &mut Writer, Case { name, description, steps }: &Case) {
    out.start("con:testCase").attribute("name", name).attribute("timeout", TIMEOUT_MS);
    out.attribute("failOnError", "true").attribute("failTestCaseOnErrors", "true");
    describe(out, description).start("con:settings").end();
    for each in steps {
        step(out, each);
    }
    out.start("con:properties").end().end();
}

fn step(out: &mut Writer, Step { name, action }: &Step) {
    let type_name = match action {
        Action::Send(..) => "request",
        Action::Script(_) => "groovy",
        Action::Pause => "delay",
        Action::Jump { .. } => "goto",
    };
    out.start("con:testStep").attribute("type", type_name).attribute("name", name);
    out.start("con:settings").end().start("con:config");
    match action {
        Action::Send(call, checks) => {
            field(out.attribute("xsi:type", "con:RequestStep"), "con:interface", &call.interface);
            field(out, "con:operation", &call.operation);
            request(out.start("con:request").attribute("name", name), call, checks);
            out.end()
        }
        Action::Script(script) => field(out, "script", script),
        Action::Pause => field(out, "delay", PAUSE_MS),
        Action::Jump { to, until } => {
            out.attribute("xsi:type", "con:GotoStep").start("con:condition");
            field(field(out, "con:name", "Not yet"), "con:type", "XPATH");
            field(field(out, "con:expression", &format!("not({until})")), "con:targetStep", to).end()
        }
    };
    out.end().end();
}

fn request(out: &mut Writer, request: &Request, checks: &[Check]) {
    field(out.start("con:settings").end(), "con:encoding", "UTF-8");
    field(out, "con:endpoint", &format!("{ADDRESS}{}", request.path));
    // soapUI reads `\r` in a saved request as a carriage return.
    field(out, "con:request", request.envelope.replace('\\', "&#92;").trim_end());
    for check in checks {
        assertion(out, check);
    }
    // None are sent while the name is empty.
    field(out.start("con:credentials"), "con:username", "${#Project#user}");
    field(field(out, "con:password", "${#Project#password}"), "con:authType", "Preemptive").end();
}

fn assertion(out: &mut Writer, check: &Check) {
    let (type_name, name, settings) = match check {
        Check::Status(code) => {
            ("Valid HTTP Status Codes", format!("HTTP {code}"), vec![("codes", code.to_string())])
        }
        // soapUI saves each of these two under the other's name.
        Check::IsFault(true) => ("Not SOAP Fault Assertion", "SOAP Fault".to_owned(), Vec::new()),
        Check::IsFault(false) => ("SOAP Fault Assertion", "Not SOAP Fault".to_owned(), Vec::new()),
        Check::Schema => ("Schema Compliance", "Schema Compliance".to_owned(), Vec::new()),
        Check::Value(path, text) => {
            let settings = vec![("path", path.clone()), ("content", text.clone())];
            ("XPath Match", format!("{path} is {text}"), settings)
        }
    };
    out.start("con:assertion").attribute("type", type_name).attribute("name", &name);
    out.start("con:configuration");
    for (name, value) in &settings {
        field(out, name, value);
    }
    out.end().end();
}

/// In both languages, since soapUI asks for neither.
fn describe<'w>(out: &'w mut Writer, Text { ru, en }: &Text) -> &'w mut Writer {
    field(out, "con:description", &if ru == en { en.clone() } else { format!("{en}\n{ru}") })
}
