//! Send: a ClientMessage as a request or an answer of the participant's.

use serde_json::{Value, json};

use super::read::at;
use super::write::ANY;
use super::{Adapter, find_message, parse_time};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Details, Extras, NewAnswer, NewAttachment, NewRequest, System, Transfer};
use crate::store::hub_messages;
use smev_formats::documents::json::items;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Position;
use smev_protocol::{ArchivedFile, MAX_ATTACHED_BYTES, Parameter, RecordRoute, Rejection, Routing, Status};

impl Adapter {
    pub(super) fn send(&self, caller: &Caller, message: &Value) -> Result<Value, Refusal> {
        let system = self.participant.system_for(caller, message["itSystem"].as_str())?;
        let reply_queue = string(&message["replyToQueue"]);
        let extras = Extras { takes_any_kind: true, reply_queue, ..Extras::default() };
        let submitted = match (message.get("RequestMessage"), message.get("ResponseMessage")) {
            (Some(request), _) => {
                self.participant.request(caller, self.request(caller, system, request, extras)?)?
            }
            (_, Some(response)) => {
                let exchange_id =
                    self.asked_in(caller, system, &response["ResponseMetadata"]["replyToClientId"])?;
                let answer = self.answer(caller, system, response, extras)?;
                self.participant.answer(caller, exchange_id, answer)?
            }
            _ => {
                return Err(text!(
                    "QueryMessage не нужен: сервис сам опрашивает все очереди. Сообщения забирают методом Get.",
                    "QueryMessage is not needed: the service polls every queue by itself. Take messages with Get."
                )
                .into());
            }
        };
        Ok(json!({"itSystem": system.mnemonic, "MessageId": submitted.message_id}))
    }

    fn request(
        &self,
        caller: &Caller,
        system: &System,
        request: &Value,
        mut extras: Extras,
    ) -> Result<NewRequest, Refusal> {
        let metadata = &request["RequestMetadata"];
        let content = &request["RequestContent"]["content"];
        let linked =
            metadata["linkedGroupIdentity"]["refClientId"].as_str().filter(|id| metadata["clientId"] != *id);
        let earlier = self.participant.service.store.read_now(|db| {
            let Some(id) = linked else { return Ok(None) };
            let Some(message) = find_message(db, caller, &system.mnemonic, id)? else { return Ok(None) };
            let chain = hub_messages::of_exchange(db, message.exchange_id)?;
            chain.first().map(|first| Details::load_without_xml(db, first.id)).transpose()
        })?;
        if linked.is_some() && earlier.is_none() {
            extras.remarks.push(remark(text!(
                "Сообщения с таким refClientId здесь нет, поэтому запрос начинает новую цепочку.",
                "No message here has this refClientId, so the request starts a new chain."
            )));
        }
        if metadata.get("createGroupIdentity").is_some() {
            extras.remarks.push(remark(text!(
                "Код транзакции по createGroupIdentity не запрашивается; если он нужен, укажите TransactionCode.",
                "No transaction code is obtained for createGroupIdentity; if one is needed, give TransactionCode."
            )));
        }
        let chain = earlier
            .as_ref()
            .and_then(|earlier| Some((earlier.block.request_options()?, &earlier.block.message_id)));
        Ok(NewRequest {
            kind: None,
            data: None,
            client_id: required(&metadata["clientId"]),
            system: Some(system.mnemonic.clone()),
            content: required(&content["MessagePrimaryContent"][ANY]),
            personal_signature: string(&content["PersonalSignature"][ANY]),
            test: is_true(&metadata["testMessage"]),
            eol: metadata["eol"].as_str().map(parse_time).transpose()?.map(|eol| eol.to_rfc3339()),
            reference_message_id: chain
                .map(|(terms, id)| terms.reference_message_id.as_ref().unwrap_or(id).clone()),
            transaction_code: string(&metadata["TransactionCode"])
                .or_else(|| chain?.0.transaction_code.clone()),
            business_process_metadata: string(&metadata["BusinessProcessMetadata"][ANY])
                .filter(|xml| !xml.is_empty()),
            routing: metadata.get("RoutingInformation").filter(|given| **given != json!({})).map(routing),
            attachments: self.attachments(caller, system, content)?,
            extras: Extras { node_id: required(&metadata["nodeId"]), ..extras },
        })
    }

    /// The exchange of the request that has this clientId.
    fn asked_in(&self, caller: &Caller, system: &System, id: &Value) -> Result<i64, Refusal> {
        let id = &required(id);
        let message =
            self.participant.service.store.read_now(|db| find_message(db, caller, &system.mnemonic, id))?;
        let shown = clip(id, 60);
        let mnemonic = &system.mnemonic;
        let reason = text!(
            "replyToClientId: система {mnemonic} не получала запроса с clientId «{shown}».",
            "replyToClientId: {mnemonic} has received no request with the clientId \"{shown}\"."
        );
        Ok(message.ok_or(reason)?.exchange_id)
    }

    fn answer(
        &self,
        caller: &Caller,
        system: &System,
        response: &Value,
        extras: Extras,
    ) -> Result<NewAnswer, Refusal> {
        let body = &response["ResponseContent"];
        let rejection = |each: &Value| Rejection {
            code: required(&each["code"]),
            description: required(&each["description"]),
        };
        let parameter =
            |each: &Value| Parameter { key: required(&each["key"]), value: required(&each["value"]) };
        let status = |status: &Value| {
            let reason =
                text!("СМЭВ принимает здесь только целое число.", "SMEV takes only a whole number here.");
            let code = required(&status["code"]).parse().map_err(|_| at("status/code", reason));
            let parameters = items(&status["parameter"]).iter().map(parameter).collect();
            code.map(|code| Status { code, description: required(&status["description"]), parameters })
        };
        Ok(NewAnswer {
            data: None,
            client_id: required(&response["ResponseMetadata"]["clientId"]),
            content: string(&body["content"]["MessagePrimaryContent"][ANY]),
            personal_signature: string(&body["content"]["PersonalSignature"][ANY]),
            rejections: items(&body["rejects"]).iter().map(rejection).collect(),
            status: body.get("status").map(status).transpose()?,
            attachments: self.attachments(caller, system, &body["content"])?,
            extras,
        })
    }

    fn attachments(
        &self,
        caller: &Caller,
        system: &System,
        content: &Value,
    ) -> Result<Vec<NewAttachment>, Refusal> {
        let store = &self.participant.service.store;
        let mut room = MAX_ATTACHED_BYTES;
        let archived = |each: &Value| ArchivedFile {
            name: required(&each["name"]),
            namespace: required(&each["passportId"]),
        };
        let one = |header: &Value| {
            let path = &required(&header["filePath"]);
            let (name, file) = self.folders.import(store, caller, &system.mnemonic, path, room)?;
            room = room.saturating_sub(file.size as u64);
            Ok(NewAttachment {
                file: Some(file.id),
                name: Some(name),
                signature: string(&header["SignaturePKCS7"]).filter(|signature| !signature.is_empty()),
                transfer: header["TransferMethod"]
                    .as_str()
                    .map(|way| if way == "MTOM" { Transfer::Mtom } else { Transfer::Ftp }),
                namespace: string(&header["passportId"]).filter(|id| !id.is_empty()),
                archive: items(&header["Archive"]["File"]).iter().map(archived).collect(),
                ..NewAttachment::default()
            })
        };
        items(&content["AttachmentHeaderList"]["AttachmentHeader"]).iter().map(one).collect()
    }
}

fn routing(given: &Value) -> Routing {
    let values = |parent: &Value, prefix: &str| {
        let values = &parent[format!("{prefix}Routing")][format!("{prefix}Value")];
        items(values).iter().filter_map(string).collect()
    };
    let record = |each: &Value| RecordRoute {
        record_id: each["RecordId"].as_str().and_then(|id| id.parse().ok()).unwrap_or_default(),
        use_general: is_true(&each["UseGeneralRouting"]),
        dynamic: values(each, "Dynamic"),
        identifiers: values(each, "Identifier"),
    };
    let records = items(&given["RegistryRouting"]["RegistryRecordRouting"]).iter().map(record).collect();
    Routing { dynamic: values(given, "Dynamic"), identifiers: values(given, "Identifier"), records }
}

fn string(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}

/// The value of a field that the schema requires, and that validation has therefore found.
fn required(value: &Value) -> String {
    string(value).unwrap_or_default()
}

fn is_true(value: &Value) -> bool {
    value == "true" || value == "1"
}

fn remark(message: Text) -> Finding {
    Finding::new(Layer::Rule, "", Position::START, message).warning()
}
