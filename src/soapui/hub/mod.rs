//! `/smev/v1.x/ws`: the sandbox's calls, unsigned.

mod exchanges;
mod faults;
mod steps;

use super::model::{Interface, NEW_ID, NEW_MESSAGE_ID, NOW, Project, Request, envelope, field, literal};
use super::sample::KindSample;
use crate::config::Config;
use smev_formats::text::text;
use smev_formats::xml::{Element, Writer};
use smev_protocol::{Method, Version, soap, wsdl};

const TESTER: &str = "TESTER";
const AGENCY: &str = "AGENCY";
/// Keeps the answers to a tester's own calls in a queue of their own.
const NODE: &str = "soapui";

/// One participant's calls to one version.
#[derive(Clone)]
struct Caller<'s> {
    version: Version,
    query: String,
    sample: &'s KindSample<'s>,
}

/// `service_polls` says whether one of the service's own systems takes requests from the sandbox.
pub fn add(project: &mut Project, sample: &KindSample<'_>, config: &Config, service_polls: bool) {
    let may_call = |name: &str| config.sandbox.unsigned.iter().any(|each| each.eq_ignore_ascii_case(name));
    let own_manual_kinds = config.systems.first().and_then(|system| system.manual_kinds.as_ref());
    let manual_kinds = own_manual_kinds.unwrap_or(&config.hub.manual_kinds);
    let is_manual = manual_kinds.iter().any(|id| id == "*" || id.eq_ignore_ascii_case(sample.kind.id()));
    for version in Version::ALL {
        let tester = Caller { version, query: format!("?as={TESTER}"), sample };

        project.interfaces.push(interface(&tester));
        if may_call(TESTER) && sample.is_exchangeable() {
            if may_call(AGENCY) {
                project.cases.push(exchanges::both_sides(&tester));
            }
            if service_polls && !is_manual {
                project.cases.push(exchanges::with_service(&tester));
            }
            project.cases.push(faults::immediate(&tester));
            project.cases.extend(faults::deferred(&tester));
        }
    }
}

fn interface(tester: &Caller<'_>) -> Interface {
    let version = tester.version;
    let sample = tester.sample;
    let timestamp = |out: &mut Writer| _ = field(out, "b:Timestamp", NOW);
    let request = |&method: &Method| match method {
        Method::SendRequest => tester.send_request(NEW_MESSAGE_ID, NODE, &sample.request(NEW_ID)),
        Method::GetRequest => tester.get_request(None),
        Method::SendResponse => {
            let content = sample.response(NEW_ID).unwrap_or_else(|| sample.request(NEW_ID));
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

    /// Asks for a request of any kind, or of the kind with this namespace and root.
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

    /// GetStatus is the only call whose schema requires a signature. An empty signature counts as none.
    fn get_status(&self) -> Request {
        self.call(Method::GetStatus, |out| {
            field(out, "b:Timestamp", NOW).start("t:CallerInformationSystemSignature");
            out.start("ds:Signature").attribute("xmlns:ds", "http://www.w3.org/2000/09/xmldsig#");
        })
    }

    fn ack(&self, message_id: &str) -> Request {
        self.call(Method::Ack, |out| {
            out.start("b:AckTargetMessage").attribute("Id", "ack").attribute("accepted", "true");
            out.text(message_id);
        })
    }

    fn call(&self, method: Method, inside: impl FnOnce(&mut Writer)) -> Request {
        let types = self.version.namespace("types");
        let basic = self.version.namespace("types/basic");
        let envelope = envelope(soap::Version::V11, |out| {
            out.start(&format!("t:{method}Request"));
            inside(out.attribute("xmlns:t", &types).attribute("xmlns:b", &basic));
            out
        });
        let path = self.path() + &self.query;
        Request { interface: self.name(), operation: method.to_string(), path, envelope }
    }
}
