//! Send: a ClientMessage as a request or an answer of the participant's.

use serde_json::{Value, json};

use super::read::at;
use super::write::ANY;
use super::{Adapter, items, letter_of, moment, string};
use crate::access::Caller;
use crate::exchange::Refusal;
use crate::exchange::participant::{Details, Extras, NewAnswer, NewAttachment, NewRequest, System, Transfer};
use crate::store;
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Position;
use smev_protocol::{ArchivedFile, MAX_ATTACHED_BYTES, Parameter, RecordRoute, Rejection, Routing, Status};

impl Adapter {
    pub(super) fn send(&self, caller: &Caller, system: &System, message: &Value) -> Result<Value, Refusal> {
        let extras = Extras {
            takes_any_kind: true,
            reply_queue: string(&message["replyToQueue"]),
            ..Extras::default()
        };
        let submitted = match (message.get("RequestMessage"), message.get("ResponseMessage")) {
            (Some(request), _) => {
                self.participant.request(caller, self.request(caller, system, request, extras)?)?
            }
            (_, Some(response)) => {
                let exchange_id =
                    self.asked_in(caller, system, &response["ResponseMetadata"]["replyToClientId"])?;
                self.participant.answer(
                    caller,
                    exchange_id,
                    self.answer(caller, system, response, extras)?,
                )?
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
            let message = linked.map(|id| letter_of(db, caller, &system.mnemonic, id)).transpose()?.flatten();
            let first = message
                .map(|message| store::hub_messages::of_exchange(db, message.exchange_id))
                .transpose()?
                .unwrap_or_default();
            first.first().map(|first| Details::load(db, first.id)).transpose()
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
        let chain =
            earlier.as_ref().and_then(|earlier| Some((earlier.block.terms()?, &earlier.block.message_id)));
        Ok(NewRequest {
            kind: None,
            data: None,
            client_id: string(&metadata["clientId"]).unwrap_or_default(),
            system: Some(system.mnemonic.clone()),
            content: string(&content["MessagePrimaryContent"][ANY]).unwrap_or_default(),
            personal_signature: string(&content["PersonalSignature"][ANY]),
            test: is_true(&metadata["testMessage"]),
            eol: moment(&metadata["eol"])?.map(|eol| eol.to_rfc3339()),
            reference_message_id: chain
                .map(|(terms, id)| terms.reference_message_id.as_ref().unwrap_or(id).clone()),
            transaction_code: string(&metadata["TransactionCode"])
                .or_else(|| chain?.0.transaction_code.clone()),
            business_process_metadata: string(&metadata["BusinessProcessMetadata"][ANY])
                .filter(|xml| !xml.is_empty()),
            routing: metadata.get("RoutingInformation").filter(|given| **given != json!({})).map(routing),
            attachments: self.attachments(caller, system, content)?,
            extras: Extras { node_id: string(&metadata["nodeId"]).unwrap_or_default(), ..extras },
        })
    }

    fn asked_in(&self, caller: &Caller, system: &System, id: &Value) -> Result<i64, Refusal> {
        let id = id.as_str().unwrap_or_default();
        let message =
            self.participant.service.store.read_now(|db| letter_of(db, caller, &system.mnemonic, id))?;
        let shown = clip(id, 60);
        let mnemonic = &system.mnemonic;
        Ok(message.map(|message| message.exchange_id).ok_or_else(|| {
            text!(
                "replyToClientId: система {mnemonic} не получала запроса с clientId «{shown}».",
                "replyToClientId: {mnemonic} has received no request with the clientId \"{shown}\"."
            )
        })?)
    }

    fn answer(
        &self,
        caller: &Caller,
        system: &System,
        response: &Value,
        extras: Extras,
    ) -> Result<NewAnswer, Refusal> {
        let body = &response["ResponseContent"];
        let word = |value: &Value| string(value).unwrap_or_default();
        let rejection =
            |each: &Value| Rejection { code: word(&each["code"]), description: word(&each["description"]) };
        let parameter = |each: &Value| Parameter { key: word(&each["key"]), value: word(&each["value"]) };
        let status = |status: &Value| {
            let code = word(&status["code"]).parse().map_err(|_| {
                at(
                    "status/code",
                    text!("СМЭВ принимает здесь только целое число.", "SMEV takes only a whole number here."),
                )
            });
            let parameters = items(&status["parameter"]).iter().map(parameter).collect();
            code.map(|code| Status { code, description: word(&status["description"]), parameters })
        };
        Ok(NewAnswer {
            data: None,
            client_id: word(&response["ResponseMetadata"]["clientId"]),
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
            name: string(&each["name"]).unwrap_or_default(),
            namespace: string(&each["passportId"]).unwrap_or_default(),
        };
        let one = |header: &Value| {
            let path = header["filePath"].as_str().unwrap_or_default();
            let (name, file) = self.shelves.import(store, caller, &system.mnemonic, path, room)?;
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
    let values = |parent: &Value, sort: &str| {
        items(&parent[format!("{sort}Routing")][format!("{sort}Value")]).iter().filter_map(string).collect()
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

fn is_true(value: &Value) -> bool {
    value == "true" || value == "1"
}

fn remark(message: Text) -> Finding {
    Finding::new(Layer::Rule, "", Position::START, message).warning()
}
