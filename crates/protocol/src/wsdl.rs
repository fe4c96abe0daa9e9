//! The hub's WSDL and schemas. One text serves the three versions: a line that ends with a comment such as
//! `<!-- 1.1 1.2 -->` belongs only to those versions.

use std::sync::OnceLock;

use super::{Method, NAMESPACE, Version};
use crate::soap;
use crate::soap::service::{Operation, Service};
use smev_formats::schema::xsd::{self, SchemaFile};
use smev_formats::schema::{Finding, Layer, LoadError, Schema, Validator};
use smev_formats::xml::{Position, Verbatim};

/// Only 1.3 has the last two.
const SCHEMAS: [(&str, &str); 5] = [
    ("types.xsd", include_str!("schemas/types.xsd")),
    ("basic.xsd", include_str!("schemas/basic.xsd")),
    ("faults.xsd", include_str!("schemas/faults.xsd")),
    ("routing.xsd", include_str!("schemas/routing.xsd")),
    ("directive.xsd", include_str!("schemas/directive.xsd")),
];

/// The faults that any operation may give.
const COMMON: [&str; 4] =
    ["InvalidContent", "SignatureVerificationFault", "SenderIsNotRegistered", "SMEVFailure"];

pub fn schema_files(version: Version) -> Vec<SchemaFile> {
    let schemas = &SCHEMAS[..if version == Version::V13 { 5 } else { 3 }];
    let line =
        |line: &'static str| match line.strip_suffix(" -->").and_then(|rest| rest.split_once("> <!-- ")) {
            Some((markup, versions)) => versions.contains(version.name()).then(|| format!("{markup}>\n")),
            None => Some(format!("{line}\n")),
        };
    let file = |&(name, template): &(&str, &'static str)| SchemaFile {
        name: name.to_owned(),
        text: template.lines().filter_map(line).collect::<String>().replace("VERSION", version.name()),
        links: schemas.iter().map(|&(name, _)| (name.to_owned(), name.to_owned())).collect(),
    };
    schemas.iter().map(file).collect()
}

/// The ways in which an envelope breaks the schema.
pub fn check(version: Version, envelope: &Verbatim) -> Vec<Finding> {
    static SCHEMAS: [OnceLock<Result<Schema, LoadError>>; 3] = [const { OnceLock::new() }; 3];
    let schema = match SCHEMAS[version as usize].get_or_init(|| xsd::read_files(&schema_files(version))) {
        Ok(schema) => schema,
        Err(error) => return vec![Finding::new(Layer::Schema, "", Position::START, error.text())],
    };
    let mut validator = Validator::new(schema, None);
    let opened = soap::open(envelope.to_outline(holds_smev_elements).as_bytes(), None, &mut validator);
    let findings =
        opened.fault.into_iter().flat_map(|fault| fault.findings).chain(validator.finish().into_sorted());
    findings.filter(Finding::is_error).collect()
}

/// Signatures and business documents are not validated here, unless they hold SMEV's elements, as a registry does.
fn holds_smev_elements(element: &Verbatim) -> bool {
    *element.name.namespace == *soap::Version::V11.namespace()
        || element.holds(&|each| each.name.namespace.starts_with(NAMESPACE))
}

pub fn service(version: Version) -> Service {
    let operation = |&method: &Method| Operation {
        name: method.to_string(),
        input: format!("{method}Request"),
        output: format!("{method}Response"),
        faults: faults(version, method),
    };
    Service {
        namespace: format!("{NAMESPACE}/{}", version.name()),
        imports: ["types", "types/faults"].map(|part| version.namespace(part)),
        stem: "SMEVMessageExchange",
        binding: "SMEVMessageExchangeSoap11Binding",
        operations: version.methods().iter().map(operation).collect(),
    }
}

fn faults(version: Version, method: Method) -> Vec<&'static str> {
    let sending = [
        "BusinessDataTypeIsNotSupported",
        "AttachmentContentMiscoordination",
        "AttachmentSizeLimitExceeded",
        "QuoteLimitExceeded",
        "RecipientIsNotFound",
        "DestinationOverflow",
        "MessageIsAlreadySent",
        "InvalidMessageIdFormat",
        "StaleMessageId",
    ];
    let requesting = ["TransactionCodeInvalid", "AccessDenied", "EndOfLifeReached", "PersonalAccessDenied"];
    let own = match method {
        Method::SendRequest => {
            [&sending[..], &requesting[..if version == Version::V13 { 4 } else { 3 }]].concat()
        }
        Method::SendResponse => [&sending[..], &["IncorrectResponseContentType"]].concat(),
        Method::GetRequest | Method::GetResponse | Method::GetStatus => vec!["UnknownMessageType"],
        Method::Ack => vec!["TargetMessageIsNotFound"],
        Method::GetIncomingQueueStatistics => Vec::new(),
    };
    [&COMMON[..], &own].concat()
}
