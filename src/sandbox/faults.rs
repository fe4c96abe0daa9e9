//! The faults with which the sandbox refuses a call or a message.

use crate::store::StoreError;
use smev_formats::schema::Finding;
use smev_formats::text::{Explain, Lang, Text, text};
use smev_formats::xml::Verbatim;
use smev_protocol::Fault;

const MAX_VALIDATION_ERRORS: usize = 50;

/// A SMEV fault, before it is put into one language.
pub struct HubFault {
    pub name: &'static str,
    pub reason: Text,
    details: Vec<Text>,
}

impl HubFault {
    pub fn of_findings(reason: Text, findings: &[Finding]) -> Self {
        let detail = |Finding { path, message, .. }: &Finding| text!("{path}: {}", "{path}: {}", message);
        let details: Vec<_> = findings.iter().take(MAX_VALIDATION_ERRORS).map(detail).collect();
        Self { name: "InvalidContent", reason: reason.then(details.first().cloned()), details }
    }

    pub fn new(name: &'static str, reason: Text) -> Self {
        Self { name, reason, details: Vec::new() }
    }

    pub fn with(self, details: impl IntoIterator<Item = impl ToString>) -> Self {
        let details = details.into_iter().map(|detail| Text::verbatim(detail.to_string())).collect();
        Self { details, ..self }
    }

    pub fn invalid(reason: impl Explain) -> Self {
        let reason = reason.text();
        Self { details: vec![reason.clone()], ..Self::new("InvalidContent", reason) }
    }

    pub fn failure(cause: impl Explain) -> Self {
        Self::new("SMEVFailure", text!("Сбой в песочнице: {}", "The sandbox has failed: {}", cause))
    }

    pub fn to_fault(&self, lang: Lang) -> Fault {
        Fault::new(self.name, self.reason.get(lang)).with(self.details.iter().map(|detail| detail.get(lang)))
    }
}

impl From<StoreError> for HubFault {
    fn from(error: StoreError) -> Self {
        tracing::error!(%error, "the sandbox could not serve a call");
        Self::failure(Text::verbatim(error.to_string()))
    }
}

pub fn expired() -> HubFault {
    let reason = text!("Время жизни сообщения (EOL) истекло.", "The message's EOL has passed.");
    HubFault::new("EndOfLifeReached", reason)
}

pub fn no_recipient(reason: Text) -> HubFault {
    HubFault::new("RecipientIsNotFound", reason)
}

pub fn already_sent(message_id: &str) -> HubFault {
    let reason =
        text!("Сообщение {message_id} уже отправлено.", "The message {message_id} has already been sent.");
    HubFault::new("MessageIsAlreadySent", reason)
}

pub fn unsupported(document: &Verbatim, reason: Text) -> HubFault {
    HubFault::new("BusinessDataTypeIsNotSupported", reason)
        .with([&*document.name.local, &document.name.namespace])
}

pub fn too_large(limit: u64, size: u64) -> HubFault {
    let reason = text!(
        "Вложения занимают {size} байт, а разрешено {limit}.",
        "The attachments total {size} bytes, and {limit} are allowed."
    );
    HubFault::new("AttachmentSizeLimitExceeded", reason).with([limit, size])
}

pub fn bad_signature(reason: Text) -> HubFault {
    HubFault::new("SignatureVerificationFault", reason).with(["SignatureIsInvalid"])
}

/// The error for a step that cannot fail, since the message was read once already.
pub fn unexpected(_: impl Explain) -> StoreError {
    std::io::Error::other("a stored message of the sandbox cannot be read or signed").into()
}
