//! A request has one outcome: what its sender was told, what is shown and what the application gets all agree.

mod answers;
mod handover;
mod identity;
mod real_hub;
mod records;
mod shown;

use serde_json::{Value, json};

use crate::support::*;

impl Server {
    /// Leases and confirms whatever the inbox holds, oldest first.
    pub fn take_inbox(&self) -> Vec<Value> {
        let items = self.post("/api/v1/inbox/lease?limit=100", "", "").is(200, "").json()["items"].clone();
        let items = items.as_array().unwrap().clone();
        for item in &items {
            let path = format!("/api/v1/inbox/{}/confirm?lease={}", item["id"], string(&item["lease"]));
            self.post(&path, "", "").is(204, "");
        }
        items
    }

    /// Has the sandbox `hub` deliver a request, and gives its exchange once that is in this state.
    #[track_caller]
    pub fn is_asked(&self, hub: &Server, request: &str, state: &str) -> Value {
        self.finds(&format!("message_id={}&state={state}", hub.tester_asks("BANK", request)))
    }

    /// The codes in the answer that the sandbox has for the tester. It is acknowledged.
    #[track_caller]
    pub fn tester_gets(&self) -> Vec<String> {
        let answer = self.receives("1.3", "TESTER", "GetResponse");
        self.acknowledge("1.3", "TESTER", crate::signing::encoded(&answer.text, "MessageID")).is(200, "");
        answer.codes().into_iter().map(str::to_owned).collect()
    }
}

fn notice_answer(client_id: &str, request_id: &str, document_id: &str, code: &str) -> Value {
    let data = json!({"ИдЗапрос": request_id, "РезОбраб": [{"ИдДок": document_id, "КодОбр": code}]});
    json!({"client_id": client_id, "data": data})
}

fn rejection(client_id: &str) -> Value {
    json!({"client_id": client_id, "rejections": [{"code": "NO_DATA", "description": "Сведений нет"}]})
}

fn fact(id: &str) -> String {
    edit(RESIDENCE, "doc-1", id)
}

fn other_fact(id: &str) -> String {
    edit(&fact(id), "Устинья", "Фёкла")
}

fn has_flag(owner: &Value, flag: &str) -> bool {
    owner["flags"].as_array().unwrap().contains(&flag.into())
}
