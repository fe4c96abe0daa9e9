//! The hub's faults. They are told apart by the element in their detail, since faultcode says nothing.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::FaultAction::{AlreadySent, GiveUp, Retry, RetryWithNewId};
use super::fields::{child, field};
use super::{Envelope, Version};
use crate::soap::HttpBody;
use smev_formats::text::{Text, clip};
use smev_formats::xml::{Verbatim, XSI_NS};

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = HubFault)]
pub struct Fault {
    /// The detail's element, such as SMEVFailure. Empty if the hub named none.
    pub name: String,
    pub description: String,
    /// The values of the fault's own fields, such as each ValidationError.
    pub details: Vec<String>,
}

/// What a sender should do about a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultAction {
    Retry,
    /// An earlier attempt went through.
    AlreadySent,
    RetryWithNewId,
    GiveUp,
}

/// A fault that the hub's schemas list.
pub struct FaultType {
    pub name: &'static str,
    /// The number in `SMEV-NNN:` at the start of the description. 300 to 302 and 600 are unverified.
    number: Option<u16>,
    action: FaultAction,
    fields: Fields,
}

/// A fault's own fields, each with a value that fits the schema.
type Fields = &'static [(&'static str, &'static str)];

const fn listed(name: &'static str, number: Option<u16>, action: FaultAction, fields: Fields) -> FaultType {
    FaultType { name, number, action, fields }
}

const REAL_SIZE: (&str, &str) = ("RealTotalAttachmentSize", "0");
const DESTINATION: Fields = &[("MessageBrokerAddress", "sandbox"), ("DestinationName", "unknown")];
const SIGNATURE: Fields = &[("SignatureVerificationFault", "SignatureIsInvalid")];
const ROOT_ELEMENT: Fields = &[("RootElementLocalName", ""), ("RootElementNamespaceURI", "")];
const SIZE_LIMIT: Fields = &[("PermittedTotalAttachmentSize", "5242880"), REAL_SIZE];

pub const FAULTS: [FaultType; 21] = [
    listed("SMEVFailure", None, Retry, &[]),
    listed("DestinationOverflow", Some(600), Retry, DESTINATION),
    listed("QuoteLimitExceeded", Some(202), Retry, &[("RemainedTotalQuoteSize", "0"), REAL_SIZE]),
    listed("MessageIsAlreadySent", Some(301), AlreadySent, &[]),
    listed("TargetMessageIsNotFound", Some(501), GiveUp, &[]),
    listed("StaleMessageId", Some(302), RetryWithNewId, &[]),
    listed("InvalidMessageIdFormat", Some(300), GiveUp, &[]),
    listed("SignatureVerificationFault", Some(100), GiveUp, SIGNATURE),
    listed("InvalidContent", Some(403), GiveUp, &[("ValidationError", "")]),
    listed("BusinessDataTypeIsNotSupported", None, GiveUp, ROOT_ELEMENT),
    listed("AttachmentSizeLimitExceeded", None, GiveUp, SIZE_LIMIT),
    listed("AttachmentContentMiscoordination", None, GiveUp, &[]),
    listed("EndOfLifeReached", None, GiveUp, &[]),
    listed("AccessDenied", None, GiveUp, &[]),
    listed("PersonalAccessDenied", None, GiveUp, &[]),
    listed("SenderIsNotRegistered", None, GiveUp, &[]),
    listed("RecipientIsNotFound", None, GiveUp, &[]),
    listed("UnknownMessageType", None, GiveUp, &[]),
    listed("IncorrectResponseContentType", None, GiveUp, &[]),
    listed("RequestIsNotFound", None, GiveUp, &[]),
    listed("TransactionCodeInvalid", None, GiveUp, &[]),
];

impl Fault {
    /// The description gets the fault's number before it, as the hub writes it.
    pub fn new(name: &str, description: &str) -> Self {
        let fault = Self { name: name.to_owned(), ..Self::default() };
        let number =
            fault.listed_type().and_then(|listed| listed.number).map(|number| format!("SMEV-{number}:"));
        Self { description: number.unwrap_or_default() + description, ..fault }
    }

    pub fn with(self, details: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { details: details.into_iter().map(|detail| detail.to_string()).collect(), ..self }
    }

    /// A fault that the schemas do not list, such as a gateway's or a rate limiter's, may be temporary.
    pub fn action(&self) -> FaultAction {
        self.listed_type().map_or(Retry, |listed| listed.action)
    }

    pub fn is_listed(&self) -> bool {
        self.listed_type().is_some()
    }

    /// The name if it is a known one, and so safe to log.
    pub fn label(&self) -> &'static str {
        self.listed_type().map_or("Fault", |listed| listed.name)
    }

    pub fn text(&self) -> Text {
        let parts = [&self.description].into_iter().chain(self.details.iter().take(10));
        let joined =
            parts.filter(|part| !part.is_empty()).map(|part| clip(part, 1000)).collect::<Vec<_>>().join("; ");
        let name = if self.name.is_empty() { "Fault".to_owned() } else { clip(&self.name, 100) };
        Text::verbatim(if joined.is_empty() { name } else { format!("{name}: {joined}") })
    }

    /// Reads a SOAP Fault.
    pub(super) fn read(fault: &Verbatim) -> Self {
        let detail = child(fault, "detail").and_then(|detail| detail.children().next());
        let read = detail.map(|detail| Self::read_fields(&detail.name.local, detail)).unwrap_or_default();
        if read.description.is_empty() {
            Self { description: field(fault, "faultstring").unwrap_or_default(), ..read }
        } else {
            read
        }
    }

    /// Reads the SmevFault of an asynchronous status. Its name, if it has one, is its `xsi:type`.
    pub(super) fn read_typed(fault: &Verbatim) -> Self {
        let of_type = fault.attributes.iter().find(|(name, _)| name.local == "type").map(|(_, value)| value);
        let name = of_type.and_then(|name| name.rsplit(':').next()).filter(|&name| name != "SmevFault");
        Self::read_fields(name.unwrap_or_default(), fault)
    }

    pub fn to_reply(&self, version: Version) -> HttpBody {
        let mut out = Envelope::new(version, "soap:Fault");
        let reason = self.description.strip_prefix("SMEV-").and_then(|rest| rest.split_once(':'));
        out.field("faultcode", "soap:Server");
        out.field("faultstring", reason.map_or(&*self.description, |(_, reason)| reason));
        // The schemas before 1.3 lack PersonalAccessDenied.
        let is_too_new = self.name == "PersonalAccessDenied" && version != Version::V13;
        out.start("detail")
            .fault(&format!("f:{}", if is_too_new { "AccessDenied" } else { &self.name }), self);
        out.unsigned()
    }

    fn read_fields(name: &str, fault: &Verbatim) -> Self {
        let own = fault.children().filter(|each| !matches!(&*each.name.local, "Code" | "Description"));
        Self {
            name: name.to_owned(),
            description: field(fault, "Description").unwrap_or_default(),
            details: own.map(|each| each.text().trim().to_owned()).collect(),
        }
    }

    fn listed_type(&self) -> Option<&'static FaultType> {
        FAULTS.iter().find(|listed| listed.name == self.name)
    }
}

impl Envelope {
    /// Even a fault that the schema types as Void has a Code and a Description, through `xsi:type`.
    pub(super) fn fault(&mut self, element: &str, fault: &Fault) {
        let fields = fault.listed_type().map_or(&[][..], |listed| listed.fields);
        let namespace = self.version.namespace("types/faults");
        let of_type = if fields.is_empty() { "b:SmevFault".to_owned() } else { format!("f:{}", fault.name) };
        self.start(element).attribute("xmlns:f", &namespace).attribute("xmlns:xsi", XSI_NS);
        self.attribute("xsi:type", &of_type)
            .field("b:Code", "sandbox")
            .field("b:Description", &fault.description);
        let is_list = fault.name == "InvalidContent";
        for index in 0..if is_list { fault.details.len().max(1) } else { fields.len() } {
            let (name, usual) = fields[index.min(fields.len() - 1)];
            self.start(&format!("f:{name}"));
            if is_list {
                self.attribute("errorPosition", "-1");
            }
            self.text(fault.details.get(index).map_or(usual, String::as_str)).end();
        }
        self.end();
    }
}
