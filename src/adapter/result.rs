//! A message as a QueryResult. Only requests and responses have been captured from the official adapter, so the
//! other messages are filled in as the schema suggests.

use serde_json::{Value, json};

use super::client_id;
use super::write::{ANY, TYPE};
use crate::exchange::participant::Mail;
use crate::store::Role;
use smev_protocol::{Body, Content, Metadata, RequestOptions};

pub(super) fn of(mail: &Mail, attachments: Vec<Value>) -> Value {
    let details = &mail.details;
    let asked = mail.first.1.block.request_options();
    let hub = details.metadata.as_ref();
    let own = Some(&mail.exchange.system);
    let peer = mail.exchange.peer.as_ref();
    let sender = if mail.message.is_outgoing { own } else { peer };
    let recipient = if mail.message.is_outgoing { peer } else { own };
    let answered = (mail.first.0.id != mail.message.id).then_some(&mail.first.0.message_id);
    let metadata = json!({
        "MessageId": uuid(Some(&mail.message.message_id)),
        "ReferenceMessageID": uuid(asked.and_then(|terms| terms.reference_message_id.as_ref())),
        "TransactionCode": asked.and_then(|terms| terms.transaction_code.as_ref()),
        "OriginalMessageID": uuid(details.original_message_id.as_ref().or(answered)),
        "Sender": hub.and_then(|hub| hub.sender.as_ref()).or(sender),
        "Recipient": recipient,
        "ReplyTo": details.reply_to,
        "SendingDate": hub.map(|hub| &hub.sent_at).filter(|at| !at.is_empty()),
    });
    json!({"smevMetadata": metadata, "Message": message(mail, attachments)})
}

fn message(mail: &Mail, attachments: Vec<Value>) -> Value {
    let own_id = client_id(&mail.message);
    let named = mail.details.original_message_id.as_deref();
    let original = mail.original.as_ref().map(client_id).or(named).unwrap_or(own_id);
    let notice = |id: &str, original: &str, details: &str| {
        json!({
            TYPE: "StatusMessage",
            "messageType": "StatusMessage",
            "statusMetadata": {"clientId": id, "originalClientId": original},
            "status": "OTHER",
            "details": details,
            "timestamp": Metadata::timestamp(mail.message.created_at),
        })
    };
    let error = |mut notice: Value, code: &str| {
        notice[TYPE] = json!("ErrorMessage");
        notice["messageType"] = json!("ErrorMessage");
        notice["status"] = json!("ERROR");
        notice["type"] = json!("SERVER");
        notice["fault"] =
            json!({"code": code.chars().take(50).collect::<String>(), "description": notice["details"]});
        notice
    };
    let answer = |message_type: &str, content: Value| {
        json!({
            TYPE: "ResponseMessageType",
            "messageType": message_type,
            "ResponseMetadata": {"clientId": own_id, "replyToClientId": original},
            "ResponseContent": content,
        })
    };
    if let Some(reason) = &mail.failure {
        return error(notice(&mail.message.message_id, own_id, &reason.ru), "NOT_SENT");
    }
    match (&mail.details.block.body, mail.details.block.request_options()) {
        (Body::Content(given), Some(terms)) => json!({
            TYPE: "RequestMessageType",
            "RequestMetadata": request_metadata(mail, terms),
            "RequestContent": {"content": content(given, attachments)},
        }),
        (Body::Content(given), None) if given.xml.is_empty() => answer("PrimaryMessage", json!({})),
        (Body::Content(given), None) => {
            answer("PrimaryMessage", json!({"content": content(given, attachments)}))
        }
        (Body::Rejections(rejections), _) => answer("RejectMessage", json!({"rejects": rejections})),
        (Body::Status(status), _) => {
            let code = status.code.to_string();
            let status =
                json!({"code": code, "description": status.description, "parameter": status.parameters});
            answer("StatusMessage", json!({"status": status}))
        }
        (Body::HubStatus(status), _) => {
            let told = notice(own_id, original, &status.text().ru);
            let name = status.fault.as_ref().map(|fault| &fault.name).filter(|name| !name.is_empty());
            if status.is_refusal() { error(told, name.unwrap_or(&status.category)) } else { told }
        }
        (Body::Cancel(_), _) => notice(own_id, original, "Отправитель отозвал запрос."),
    }
}

fn request_metadata(mail: &Mail, terms: &RequestOptions) -> Value {
    let id = client_id(&mail.message);
    let is_own = mail.exchange.role == Role::Requester;
    let group = uuid(terms.reference_message_id.as_ref()).or(uuid(Some(&mail.message.message_id)));
    json!({
        "clientId": id,
        "linkedGroupIdentity": {"refClientId": id, "refGroupId": group},
        "nodeId": Some(&mail.exchange.node_id).filter(|node| is_own && !node.is_empty()),
        "eol": terms.eol,
        "testMessage": terms.test,
        "TransactionCode": terms.transaction_code,
        "BusinessProcessMetadata": terms.business_process_metadata.as_ref().map(|xml| json!({ANY: xml})),
    })
}

fn content(content: &Content, attachments: Vec<Value>) -> Value {
    json!({
        "MessagePrimaryContent": {ANY: content.xml},
        "PersonalSignature": content.personal_signature.as_ref().map(|xml| json!({ANY: xml})),
        "AttachmentHeaderList": (!attachments.is_empty()).then(|| json!({"AttachmentHeader": attachments})),
    })
}

/// The id as the schema spells a UUID, or `None` if it is not a UUID.
fn uuid(id: Option<&String>) -> Option<String> {
    uuid::Uuid::try_parse(id?).ok().map(|id| id.to_string())
}
