//! Reading what a sender provides, and the hub's statuses.

use super::{
    ArchivedFile, Attachment, Body, Content, Fault, HubStatus, MessageHeader, Parameter, Rejection,
    RequestOptions, RoutingStatus, SenderProvidedData, Status, registry,
};
use crate::fields::{child, field, field_or_empty, standalone};
use smev_formats::xml::Verbatim;

impl SenderProvidedData {
    /// Whatever is missing is left empty.
    pub fn read(data: &Verbatim) -> Self {
        let header = if data.name.local == "SenderProvidedRequestData" {
            MessageHeader::Request(RequestOptions {
                reference_message_id: field(data, "ReferenceMessageID"),
                transaction_code: field(data, "TransactionCode"),
                node_id: field(data, "NodeID"),
                eol: field(data, "EOL"),
                business_process_metadata: child(data, "BusinessProcessMetadata")
                    .map(|metadata| metadata.children().map(standalone).collect()),
                test: child(data, "TestMessage").is_some(),
            })
        } else {
            MessageHeader::Response { to: child(data, "To").map(Verbatim::text).unwrap_or_default() }
        };
        Self { message_id: field_or_empty(data, "MessageID"), header, body: body(data) }
    }

    /// The business document in a SenderProvidedRequestData or a SenderProvidedResponseData.
    pub fn document(data: &Verbatim) -> Option<&Verbatim> {
        child(data, "MessagePrimaryContent")?.children().next()
    }
}

impl HubStatus {
    pub(super) fn read(status: &Verbatim) -> Self {
        Self {
            original_message_id: field_or_empty(status, "OriginalMessageId"),
            category: field_or_empty(status, "StatusCategory"),
            details: field(status, "StatusDetails"),
            routing: child(status, "RoutingStatus").map(RoutingStatus::read_all).unwrap_or_default(),
            fault: child(status, "SmevFault").map(Fault::read_typed),
        }
    }
}

fn body(data: &Verbatim) -> Body {
    let rejection = |each: &Verbatim| Rejection {
        code: field_or_empty(each, "RejectionReasonCode"),
        description: field_or_empty(each, "RejectionReasonDescription"),
    };
    let parameter = |each: &Verbatim| Parameter {
        key: field_or_empty(each, "Key"),
        value: field_or_empty(each, "Value"),
    };
    if let Some(status) = child(data, "AsyncProcessingStatus") {
        return Body::HubStatus(HubStatus::read(status));
    }
    if let Some(status) = child(data, "RequestStatus") {
        return Body::Status(Status {
            code: field_or_empty(status, "StatusCode").parse().unwrap_or_default(),
            description: field_or_empty(status, "StatusDescription"),
            parameters: status.all("StatusParameter").map(parameter).collect(),
        });
    }
    if child(data, "RequestRejected").is_some() {
        return Body::Rejections(data.all("RequestRejected").map(rejection).collect());
    }
    let document = SenderProvidedData::document(data);
    let mut attachments = attachment_headers(data, None);
    for (id, record) in document.into_iter().flat_map(registry::records) {
        attachments.extend(record.all("Record").flat_map(|record| attachment_headers(record, Some(id))));
    }
    Body::Content(Content {
        xml: document.map(standalone).unwrap_or_default(),
        personal_signature: child(data, "PersonalSignature")
            .and_then(|container| container.children().next())
            .map(|signature| signature.to_markup(|_| true)),
        attachments,
    })
}

fn attachment_headers(parent: &Verbatim, record_id: Option<i32>) -> Vec<Attachment> {
    let file = |each: &Verbatim| ArchivedFile {
        name: field_or_empty(each, "Name"),
        namespace: field_or_empty(each, "NamespaceUri"),
    };
    let header = |each: &Verbatim| Attachment {
        id: field(each, "contentId").unwrap_or_else(|| field_or_empty(each, "uuid")),
        by_ftp: each.name.local.starts_with("Ref"),
        name: field(each, "FileName"),
        mime_type: field_or_empty(each, "MimeType"),
        hash: field(each, "Hash"),
        signature: field(each, "SignaturePKCS7").filter(|signature| !signature.is_empty()),
        namespace: field(each, "NamespaceUri"),
        archive: each.all("Archive").flat_map(Verbatim::children).map(file).collect(),
        record_id,
    };
    let lists = parent.all("AttachmentHeaderList").chain(parent.all("RefAttachmentHeaderList"));
    lists.flat_map(Verbatim::children).map(header).collect()
}
