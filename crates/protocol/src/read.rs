//! Reading a sender's block.

use super::{
    ArchivedFile, Attachment, Block, Body, Content, Fault, Heading, HubStatus, Parameter, Rejection,
    RoutingStatus, Status, Terms, registry,
};
use crate::soap;
use smev_formats::xml::{Binding, Verbatim};

/// The start of the hub's namespaces, and of the official adapter's.
const SERVICES: &str = "urn://x-artefacts-smev-gov-ru/services/";

/// The first child of this name, in any namespace.
pub fn child<'a>(parent: &'a Verbatim, name: &str) -> Option<&'a Verbatim> {
    parent.children().find(|child| child.name.local == name)
}

/// A child's text, without the blanks around it.
pub fn field(parent: &Verbatim, name: &str) -> Option<String> {
    child(parent, name).map(|child| child.text().trim().to_owned())
}

pub(super) fn required(parent: &Verbatim, name: &str) -> String {
    field(parent, name).unwrap_or_default()
}

impl Block {
    /// Whatever is missing is left empty.
    pub fn read(block: &Verbatim) -> Self {
        let heading = if block.name.local == "SenderProvidedRequestData" {
            Heading::Request(Terms {
                reference_message_id: field(block, "ReferenceMessageID"),
                transaction_code: field(block, "TransactionCode"),
                node_id: field(block, "NodeID"),
                eol: field(block, "EOL"),
                business_process_metadata: child(block, "BusinessProcessMetadata")
                    .map(|metadata| metadata.children().map(standalone).collect()),
                test: child(block, "TestMessage").is_some(),
            })
        } else {
            Heading::Response { to: child(block, "To").map(Verbatim::text).unwrap_or_default() }
        };
        Self { message_id: required(block, "MessageID"), heading, body: body(block) }
    }

    /// The business document in a sender's block.
    pub fn document(block: &Verbatim) -> Option<&Verbatim> {
        child(block, "MessagePrimaryContent")?.children().next()
    }
}

impl HubStatus {
    pub(super) fn read(status: &Verbatim) -> Self {
        Self {
            original_message_id: required(status, "OriginalMessageId"),
            category: required(status, "StatusCategory"),
            details: field(status, "StatusDetails"),
            routing: child(status, "RoutingStatus").map(RoutingStatus::read_all).unwrap_or_default(),
            fault: child(status, "SmevFault").map(Fault::read_typed),
        }
    }
}

fn body(block: &Verbatim) -> Body {
    let rejection = |each: &Verbatim| Rejection {
        code: required(each, "RejectionReasonCode"),
        description: required(each, "RejectionReasonDescription"),
    };
    let parameter =
        |each: &Verbatim| Parameter { key: required(each, "Key"), value: required(each, "Value") };
    if let Some(status) = child(block, "AsyncProcessingStatus") {
        return Body::HubStatus(HubStatus::read(status));
    }
    if let Some(status) = child(block, "RequestStatus") {
        return Body::Status(Status {
            code: required(status, "StatusCode").parse().unwrap_or_default(),
            description: required(status, "StatusDescription"),
            parameters: status.all("StatusParameter").map(parameter).collect(),
        });
    }
    if child(block, "RequestRejected").is_some() {
        return Body::Rejections(block.all("RequestRejected").map(rejection).collect());
    }
    let document = Block::document(block);
    let mut attachments = headers(block, None);
    for (id, record) in document.map(registry::records).unwrap_or_default() {
        attachments.extend(record.all("Record").flat_map(|record| headers(record, Some(id))));
    }
    Body::Content(Content {
        xml: document.map(standalone).unwrap_or_default(),
        personal_signature: child(block, "PersonalSignature")
            .and_then(|container| container.children().next())
            .map(|signature| signature.to_markup(|_| true)),
        attachments,
    })
}

fn headers(parent: &Verbatim, record_id: Option<i32>) -> Vec<Attachment> {
    let file = |each: &Verbatim| ArchivedFile {
        name: required(each, "Name"),
        namespace: required(each, "NamespaceUri"),
    };
    let header = |each: &Verbatim| Attachment {
        id: field(each, "contentId").unwrap_or_else(|| required(each, "uuid")),
        by_ftp: each.name.local.starts_with("Ref"),
        name: field(each, "FileName"),
        mime_type: required(each, "MimeType"),
        hash: field(each, "Hash"),
        signature: field(each, "SignaturePKCS7").filter(|signature| !signature.is_empty()),
        namespace: field(each, "NamespaceUri"),
        archive: each.all("Archive").flat_map(Verbatim::children).map(file).collect(),
        record_id,
    };
    let lists = parent.all("AttachmentHeaderList").chain(parent.all("RefAttachmentHeaderList"));
    lists.flat_map(Verbatim::children).map(header).collect()
}

/// An element as a document of its own, less the envelope's namespaces that it does not use.
pub fn standalone(element: &Verbatim) -> String {
    element.to_markup(|Binding { uri, .. }| {
        let mut is_needed = !uri.starts_with(SERVICES) && soap::Version::of_namespace(uri).is_none();
        if !is_needed {
            element.walk(&mut |each| {
                let mut names = each.attributes.iter().map(|(name, _)| name).chain([&each.name]);
                is_needed |= names.any(|name| name.namespace == *uri);
            });
        }
        is_needed
    })
}
