//! The part of soapUI that the project uses, and the expansions that its requests hold.

use smev_formats::text::Text;
use smev_formats::xml::Writer;
use smev_protocol::soap::service::Service;
use smev_protocol::soap::{self, Version};

pub const SYSTEM: &str = "${#Project#system}";
/// soapUI works out these three anew at each place where they stand.
pub const NEW_ID: &str = "${#Project#newId}";
pub const NEW_MESSAGE_ID: &str = "${#Project#newMessageId}";
pub const NOW: &str = "${#Project#now}";
/// This id stays the same all through one run of a case that starts with [`Step::id`].
pub const ID: &str = "${Id#result}";

// An expansion ends at its first `}`, so these have no braces. They keep to Java 7, for an old soapUI.
pub const NEW_UUID_SCRIPT: &str = "UUID.randomUUID()";
/// The time in 100 ns since 1582, as a version 1 UUID lays it out, and the end of a random one.
pub const NEW_MESSAGE_ID_SCRIPT: &str = "def t = Long.toHexString(System.currentTimeMillis() * 10000 + 122192928000000000); \
    t.substring(7) + '-' + t.substring(3, 7) + '-1' + t.substring(0, 3) + UUID.randomUUID().toString().substring(18)";
pub const NOW_SCRIPT: &str =
    "new java.text.SimpleDateFormat(\"yyyy-MM-dd'T'HH:mm:ssXXX\", Locale.ROOT).format(new Date())";

pub struct Project {
    pub description: Text,
    pub properties: Vec<(&'static str, String)>,
    pub interfaces: Vec<Interface>,
    pub cases: Vec<Case>,
}

pub struct Interface {
    pub name: String,
    pub description: Text,
    /// The path of the service, whose WSDL is at `?wsdl`.
    pub path: String,
    /// As `{namespace}name`.
    pub binding: String,
    pub version: Version,
    pub operations: Vec<Operation>,
}

pub struct Operation {
    pub action: String,
    /// The names of the input and the output, if the WSDL has them.
    pub names: Option<[&'static str; 2]>,
    pub is_one_way: bool,
    pub request: Request,
}

#[derive(Clone)]
pub struct Request {
    pub interface: String,
    pub operation: String,
    /// The path, with its query.
    pub path: String,
    pub envelope: String,
}

/// Names are ASCII where they can be, since they are typed on command lines and become the reports' file names.
pub struct Case {
    pub name: String,
    pub description: Text,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub name: &'static str,
    pub action: Action,
}

pub enum Action {
    Send(Request, Vec<Check>),
    Script(&'static str),
    Pause,
    /// `until` is an XPath over the latest response.
    Jump {
        to: &'static str,
        until: String,
    },
}

pub enum Check {
    Status(u16),
    IsFault(bool),
    Schema,
    /// An XPath, and the text that it must give.
    Value(String, String),
}

impl Interface {
    /// `requests` are in the order of the service's operations.
    pub fn of_service(service: &Service, path: &str, description: Text, requests: Vec<Request>) -> Self {
        let name = requests.first().map(|request| request.interface.clone()).unwrap_or_default();
        let operations = service.operations.iter().zip(requests).map(|(operation, request)| Operation {
            action: operation.action(),
            names: None,
            is_one_way: false,
            request,
        });
        Self {
            name,
            description,
            path: path.to_owned(),
            binding: format!("{{{}}}{}", service.namespace, service.binding),
            version: Version::V11,
            operations: operations.collect(),
        }
    }
}

impl Step {
    pub fn id() -> Self {
        Self { name: "Id", action: Action::Script(NEW_MESSAGE_ID_SCRIPT) }
    }

    pub fn answered(name: &'static str, request: Request, checks: impl IntoIterator<Item = Check>) -> Self {
        let all = [Check::Status(200), Check::IsFault(false)].into_iter().chain(checks);
        Self { name, action: Action::Send(request, all.collect()) }
    }

    pub fn refused(
        name: &'static str,
        request: Request,
        status: u16,
        checks: impl IntoIterator<Item = Check>,
    ) -> Self {
        let all = [Check::Status(status), Check::IsFault(true)].into_iter().chain(checks);
        Self { name, action: Action::Send(request, all.collect()) }
    }

    /// Goes back to a step unless the latest response meets the condition.
    pub fn until_ours(to: &'static str, condition: &str) -> Self {
        Self { name: "Until it is ours", action: Action::Jump { to, until: condition.to_owned() } }
    }

    /// Calls until the response has what `awaited` selects, which must then meet the condition.
    pub fn polling(name: &'static str, request: Request, awaited: &str, condition: &str) -> [Self; 3] {
        let again = Action::Jump { to: "Pause", until: awaited.to_owned() };
        [
            Self { name: "Pause", action: Action::Pause },
            Self::answered(name, request, [Check::holds(&format!("not({awaited}) or {condition}"))]),
            Self { name: "Until it is answered", action: again },
        ]
    }
}

impl Check {
    pub fn value(path: &str, text: &str) -> Self {
        Self::Value(path.to_owned(), text.to_owned())
    }

    pub fn holds(condition: &str) -> Self {
        Self::value(&format!("boolean({condition})"), "true")
    }
}

pub fn envelope(version: Version, body: impl FnOnce(&mut Writer) -> &mut Writer) -> String {
    soap::envelope(version, &[], Default::default(), body)
}

/// A value from an earlier step's response.
pub fn from_response(step: &str, path: &str) -> String {
    format!("${{{step}#Response#{path}}}")
}

/// Text in which soapUI expands nothing.
pub fn literal(text: &str) -> String {
    text.replace("${", "$${")
}

pub fn field<'w>(out: &'w mut Writer, name: &str, text: &str) -> &'w mut Writer {
    out.start(name).text(text).end()
}
