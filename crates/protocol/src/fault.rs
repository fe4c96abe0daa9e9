//! The hub's faults. They are told apart by the element in their detail, since faultcode says nothing.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::read::{child, field};
use super::{Envelope, Version};
use crate::soap::Wire;
use smev_formats::text::{Text, clip};
use smev_formats::xml::{Verbatim, XSI_NS};

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = HubFault)]
pub struct Fault {
    /// The detail's element, such as SMEVFailure. Empty if the hub named none.
    pub name: String,
    pub description: String,
    /// The values of the fault's own fields, such as each ValidationError.
    pub details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Retry,
    /// An earlier attempt went through.
    Done,
    NewId,
    GiveUp,
}

pub struct Sort {
    pub name: &'static str,
    /// What its description starts with, after `SMEV-`. 300 to 302 and 600 are unverified.
    number: Option<u16>,
    remedy: Remedy,
    /// Its own fields, each with a value that fits the schema.
    fields: &'static [(&'static str, &'static str)],
}

const fn sort(name: &'static str, number: Option<u16>, remedy: Remedy) -> Sort {
    Sort { name, number, remedy, fields: &[] }
}

const REAL_SIZE: (&str, &str) = ("RealTotalAttachmentSize", "0");

pub const FAULTS: [Sort; 21] = [
    sort("SMEVFailure", None, Remedy::Retry),
    Sort {
        fields: &[("MessageBrokerAddress", "sandbox"), ("DestinationName", "unknown")],
        ..sort("DestinationOverflow", Some(600), Remedy::Retry)
    },
    Sort {
        fields: &[("RemainedTotalQuoteSize", "0"), REAL_SIZE],
        ..sort("QuoteLimitExceeded", Some(202), Remedy::Retry)
    },
    sort("MessageIsAlreadySent", Some(301), Remedy::Done),
    sort("TargetMessageIsNotFound", Some(501), Remedy::GiveUp),
    sort("StaleMessageId", Some(302), Remedy::NewId),
    sort("InvalidMessageIdFormat", Some(300), Remedy::GiveUp),
    Sort {
        fields: &[("SignatureVerificationFault", "SignatureIsInvalid")],
        ..sort("SignatureVerificationFault", Some(100), Remedy::GiveUp)
    },
    Sort { fields: &[("ValidationError", "")], ..sort("InvalidContent", Some(403), Remedy::GiveUp) },
    Sort {
        fields: &[("RootElementLocalName", ""), ("RootElementNamespaceURI", "")],
        ..sort("BusinessDataTypeIsNotSupported", None, Remedy::GiveUp)
    },
    Sort {
        fields: &[("PermittedTotalAttachmentSize", "5242880"), REAL_SIZE],
        ..sort("AttachmentSizeLimitExceeded", None, Remedy::GiveUp)
    },
    sort("AttachmentContentMiscoordination", None, Remedy::GiveUp),
    sort("EndOfLifeReached", None, Remedy::GiveUp),
    sort("AccessDenied", None, Remedy::GiveUp),
    sort("PersonalAccessDenied", None, Remedy::GiveUp),
    sort("SenderIsNotRegistered", None, Remedy::GiveUp),
    sort("RecipientIsNotFound", None, Remedy::GiveUp),
    sort("UnknownMessageType", None, Remedy::GiveUp),
    sort("IncorrectResponseContentType", None, Remedy::GiveUp),
    sort("RequestIsNotFound", None, Remedy::GiveUp),
    sort("TransactionCodeInvalid", None, Remedy::GiveUp),
];

impl Fault {
    /// As the hub would word it, number first.
    pub fn new(name: &str, description: &str) -> Self {
        let fault = Self { name: name.to_owned(), ..Self::default() };
        let number = fault.sort().and_then(|sort| sort.number).map(|number| format!("SMEV-{number}:"));
        Self { description: number.unwrap_or_default() + description, ..fault }
    }

    pub fn with(self, details: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { details: details.into_iter().map(|detail| detail.to_string()).collect(), ..self }
    }

    /// A fault that the schemas do not list, such as a gateway's or a rate limiter's, may pass.
    pub fn remedy(&self) -> Remedy {
        self.sort().map_or(Remedy::Retry, |sort| sort.remedy)
    }

    pub fn is_listed(&self) -> bool {
        self.sort().is_some()
    }

    /// The name if it is a known one, and so safe to log.
    pub fn label(&self) -> &'static str {
        self.sort().map_or("Fault", |sort| sort.name)
    }

    pub fn text(&self) -> Text {
        let parts = [&self.description].into_iter().chain(self.details.iter().take(10));
        let said =
            parts.filter(|part| !part.is_empty()).map(|part| clip(part, 1000)).collect::<Vec<_>>().join("; ");
        let name = if self.name.is_empty() { "Fault".to_owned() } else { clip(&self.name, 100) };
        Text::verbatim(if said.is_empty() { name } else { format!("{name}: {said}") })
    }

    /// From a SOAP Fault.
    pub(super) fn read(fault: &Verbatim) -> Self {
        let detail = child(fault, "detail").and_then(|detail| detail.children().next());
        let read = detail.map(|detail| Self::read_fields(&detail.name.local, detail)).unwrap_or_default();
        if read.description.is_empty() {
            Self { description: field(fault, "faultstring").unwrap_or_default(), ..read }
        } else {
            read
        }
    }

    /// From the SmevFault of an asynchronous status, which is named by its type if at all.
    pub(super) fn read_typed(fault: &Verbatim) -> Self {
        let of_type = fault.attributes.iter().find(|(name, _)| name.local == "type").map(|(_, value)| value);
        let name = of_type.and_then(|name| name.rsplit(':').next()).filter(|&name| name != "SmevFault");
        Self::read_fields(name.unwrap_or_default(), fault)
    }

    pub fn wire(&self, version: Version) -> Wire {
        let mut out = Envelope::new(version, "soap:Fault");
        let reason = self.description.strip_prefix("SMEV-").and_then(|rest| rest.split_once(':'));
        out.field("faultcode", "soap:Server");
        out.field("faultstring", reason.map_or(&*self.description, |(_, reason)| reason));
        // Before 1.3, that one is not in the schema.
        let is_too_new = self.name == "PersonalAccessDenied" && version != Version::V13;
        out.start("detail")
            .fault(&format!("f:{}", if is_too_new { "AccessDenied" } else { &self.name }), self);
        Wire::plain(out.finish())
    }

    fn read_fields(name: &str, fault: &Verbatim) -> Self {
        let own = fault.children().filter(|each| !matches!(&*each.name.local, "Code" | "Description"));
        Self {
            name: name.to_owned(),
            description: field(fault, "Description").unwrap_or_default(),
            details: own.map(|each| each.text().trim().to_owned()).collect(),
        }
    }

    fn sort(&self) -> Option<&'static Sort> {
        FAULTS.iter().find(|sort| sort.name == self.name)
    }
}

impl Envelope {
    /// Even a fault that the schema types as Void has a Code and a Description, through `xsi:type`.
    pub(super) fn fault(&mut self, element: &str, fault: &Fault) {
        let fields = fault.sort().map_or(&[][..], |sort| sort.fields);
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
