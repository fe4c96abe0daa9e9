//! The interface's WSDL and schemas.

use std::sync::LazyLock;

use crate::exchange::Refusal;
use smev_formats::schema::xsd::{self, SchemaFile};
use smev_formats::schema::{LoadError, Schema};
use smev_protocol::soap::service::{Operation, Service};

pub const TYPES: &str = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types";
pub const FAULTS: &str = "urn://x-artefacts-smev-gov-ru/services/service-adapter/types/faults";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Send,
    Get,
    Find,
}

impl Method {
    pub const ALL: [Self; 3] = [Self::Send, Self::Get, Self::Find];

    pub fn input(self) -> &'static str {
        match self {
            Self::Send => "ClientMessage",
            Self::Get => "MessageQuery",
            Self::Find => "FindMessageQuery",
        }
    }

    pub fn output(self) -> &'static str {
        match self {
            Self::Send => "MessageResult",
            Self::Get => "QueryResult",
            Self::Find => "QueryResultList",
        }
    }
}

pub fn schema_files() -> Vec<SchemaFile> {
    let file = |name: &str, text: &str| SchemaFile {
        name: name.to_owned(),
        text: text.to_owned(),
        links: vec![("faults.xsd".to_owned(), "faults.xsd".to_owned())],
    };
    vec![
        file("types.xsd", include_str!("schemas/types.xsd")),
        file("faults.xsd", include_str!("schemas/faults.xsd")),
    ]
}

pub fn service() -> Service {
    let operation = |method: Method| Operation {
        name: format!("{method:?}"),
        input: method.input().to_owned(),
        output: method.output().to_owned(),
        faults: vec!["SystemFault", "ValidationFault"],
    };
    Service {
        namespace: TYPES.trim_end_matches("/types").to_owned(),
        imports: [TYPES, FAULTS].map(str::to_owned),
        stem: "SMEVServiceAdapter",
        binding: "SMEVServiceAdapterSoapBinding",
        operations: Method::ALL.map(operation).into(),
    }
}

pub(super) fn schema() -> Result<&'static Schema, Refusal> {
    static SCHEMA: LazyLock<Result<Schema, LoadError>> = LazyLock::new(|| xsd::read_files(&schema_files()));
    SCHEMA.as_ref().map_err(|error| error.text().into())
}
