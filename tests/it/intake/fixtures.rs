//! A service with the directories of a small chain of shops.

use serde_json::{Value, json};

use super::upd::Upd;
use crate::support::*;

pub const PARTICIPANT: &str = "[[intake.participants]]\nid = '2ZZ-buyer'\nfolder = 'in'\n";
pub const ORGANISATIONS: &str = "code,name,inn,kpp,parent,closed,system
HQ,Head office,9700188604,980001001,,,
SHOP,Shop,,,HQ,,SHOP
OLD,Closed shop,,,HQ,yes,
BRANCH,Branch,9700188604,980002002,HQ,,
NORTH,North store,,,BRANCH,,NORTH
SOUTH,South store,,,BRANCH,,
SISTER,Sister company,9800001401,970001001,,,SISTER
DEPOT,Depot,,,SISTER,,";
pub const PARTNERS: &str = "code,name,inn,kpp\nP,Supplier,9700951819,970001001\nT,Trader,960067051717,\nQ,Other,9600170427,980001001";
pub const GOODS: &str = "code,name,barcode,pack_size
MILK,Молоко,2000000000015,
WATER,Вода,2000000000022,1
WATER,Вода,2000000000039,6
TEA,Чай,2000000000046,
TOBACCO,Табак,20000004,1
TOBACCO,Табак,2000000000053,10
BAG,Пакет,,";
pub const MILK: &str = "02000000000015";
pub const WATER: &str = "02000000000022";
pub const SIX_WATERS: &str = "02000000000039";
pub const UNLISTED: &str = "02000000000060";

pub fn code(gtin: &str, serial: &str) -> String {
    format!("01{gtin}21{serial}")
}

pub fn stocked_server(config: &str) -> Server {
    let server = Server::with_config(&format!("sandbox.mode = 'off'\n{config}"));
    server.stock();
    server
}

/// Each item's values at some paths, such as `goods/code`, with blanks between them and `-` for null.
pub fn table(items: &Value, paths: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| pick(item, paths)).collect()
}

pub fn pick(item: &Value, paths: &str) -> String {
    let value = |path: &str| match item.pointer(&format!("/{path}")).unwrap_or(&Value::Null) {
        Value::Null => "-".to_owned(),
        Value::String(text) => text.clone(),
        Value::Array(list) => format!(
            "[{}]",
            Vec::from_iter(list.iter().map(|each| string(each.get("code").unwrap_or(each)))).join(",")
        ),
        other => other.to_string(),
    };
    paths.split(' ').map(value).collect::<Vec<_>>().join(" ")
}

impl Server {
    pub fn stock(&self) {
        for (directory, content) in
            [("organisations", ORGANISATIONS), ("partners", PARTNERS), ("goods", GOODS)]
        {
            self.import(directory, content).is(200, r#""findings":[]"#);
        }
    }

    pub fn import(&self, directory: &str, content: impl Into<Vec<u8>>) -> Answer {
        self.post(&format!("/api/v1/intake/directories/{directory}"), "", content)
    }

    pub fn directory(&self, name: &str) -> Value {
        self.api(&format!("intake/directories/{name}"))["items"].clone()
    }

    /// What the accounting system has yet to take.
    pub fn news(&self, paths: &str) -> Vec<String> {
        table(&self.directory("receipts?new=true"), paths)
    }

    pub fn offer(&self, query: &str, bytes: Vec<u8>) -> Answer {
        self.post(&format!("/api/v1/intake/documents{query}"), "", bytes)
    }

    /// Gives its id.
    #[track_caller]
    pub fn load(&self, upd: &Upd) -> u64 {
        self.offer("", upd.bytes()).is(201, "").json()["document"].as_u64().unwrap()
    }

    pub fn upd(&self, id: u64) -> Value {
        self.get(&format!("/api/v1/intake/documents/{id}")).is(200, "").json()
    }

    /// `list` is rows, codes or receipts.
    pub fn lines(&self, id: u64, list: &str, paths: &str) -> Vec<String> {
        table(&self.api(&format!("intake/documents/{id}/{list}"))["items"], paths)
    }

    pub fn work(&self, id: u64, action: &str, mut fields: Value) -> Answer {
        fields["action"] = json!(action);
        self.post_json(&format!("intake/documents/{id}/actions"), fields)
    }

    pub fn just(&self, id: u64, action: &str) -> Answer {
        self.work(id, action, json!({}))
    }

    pub fn scan(&self, id: u64, scans: impl Into<Vec<u8>>) -> Answer {
        self.post(&format!("/api/v1/intake/documents/{id}/scans"), "", scans)
    }

    /// Each file's verdict and name.
    #[track_caller]
    pub fn run(&self) -> Vec<String> {
        table(&self.post("/api/v1/intake/runs", "", "").is(200, "").json()["files"], "verdict file")
    }

    pub fn intake(&self, arguments: &str) -> Output {
        self.folder.smev(
            &["intake", "--config", "smev.toml"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>(),
        )
    }

    /// The files of every run in one part of the archive.
    pub fn archived(&self, part: &str) -> Vec<String> {
        self.folder
            .list("in/archive")
            .iter()
            .flat_map(|run| self.folder.list(&format!("in/archive/{run}/{part}")))
            .collect()
    }
}
