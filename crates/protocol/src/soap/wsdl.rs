//! A kind's WSDL 1.1, with a SOAP 1.1 and a SOAP 1.2 binding. Its own names are ASCII, so that any toolkit can use them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};

use super::{FINDINGS_NS, Version};
use smev_formats::documents::Format;
use smev_formats::schema::xsd::SchemaFile;
use smev_formats::xml::{Writer, XSD_NS};

pub const OPERATION: &str = "Submit";
/// The names of the operation's input and output.
pub const MESSAGES: [&str; 2] = ["SubmitRequest", "SubmitResponse"];
/// The characters to percent-encode in a name that goes into a URL.
pub const UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

const FINDINGS_FILE: &str = "smev-findings.xsd";
/// Each binding's prefix, the end of its name, and its namespace.
const BINDINGS: [(&str, &str, &str); 2] = [
    ("soap", "Soap11", "http://schemas.xmlsoap.org/wsdl/soap/"),
    ("soap12", "Soap12", "http://schemas.xmlsoap.org/wsdl/soap12/"),
];

/// Every XSD that the WSDL leads to, the kind's root one first.
pub fn schema_files(format: &Format) -> Vec<SchemaFile> {
    let findings = SchemaFile {
        name: FINDINGS_FILE.to_owned(),
        text: include_str!("findings.xsd").to_owned(),
        links: Vec::new(),
    };
    format.schema_files().into_iter().chain([findings]).collect()
}

pub fn action(format: &Format) -> String {
    format!("urn:smev-adapter:{}:{OPERATION}", ascii_name(format).to_lowercase())
}

/// The binding's name, as `{namespace}name`.
pub fn binding(format: &Format, version: Version) -> String {
    format!("{{{}}}{}{}", namespace(format), ascii_name(format), BINDINGS[version as usize].1)
}

/// Without `answers` the operation is one-way. `locate` gives an XSD's address by its name.
pub fn write(format: &Format, answers: bool, address: &str, locate: impl Fn(&str) -> String) -> String {
    let header = &format.header;
    let name = ascii_name(format);
    let own = namespace(format);
    let root_file = format.schema_files().into_iter().next().map(|file| file.name).unwrap_or_default();
    let mut out = Writer::document("UTF-8");
    out.start("wsdl:definitions")
        .attribute("xmlns:wsdl", "http://schemas.xmlsoap.org/wsdl/")
        .attribute("xmlns:xs", XSD_NS);
    for (prefix, _, namespace) in BINDINGS {
        out.attribute(&format!("xmlns:{prefix}"), namespace);
    }
    out.attribute("xmlns:tns", &own)
        .attribute("xmlns:kind", &header.namespace)
        .attribute("xmlns:f", FINDINGS_NS);
    out.attribute("name", &name).attribute("targetNamespace", &own);
    out.start("wsdl:documentation").text(&format!("{}: {}", format.caption(), header.title.en)).end();

    out.start("wsdl:types").start("xs:schema");
    for (namespace, file) in [(header.namespace.as_str(), root_file.as_str()), (FINDINGS_NS, FINDINGS_FILE)] {
        out.start("xs:import")
            .attribute("namespace", namespace)
            .attribute("schemaLocation", &locate(file))
            .end();
    }
    out.end().end();

    // Each message's place in the operation, its name and its element.
    let mut messages = vec![("input", MESSAGES[0], format!("kind:{}", header.root))];
    if let Some(response) = header.response.as_ref()
        && answers
    {
        messages.extend([
            ("output", MESSAGES[1], format!("kind:{response}")),
            ("fault", "Refusal", "f:Findings".to_owned()),
        ]);
    }
    for (_, message, element) in &messages {
        out.start("wsdl:message")
            .attribute("name", message)
            .start("wsdl:part")
            .attribute("name", "body")
            .attribute("element", element)
            .end()
            .end();
    }
    out.start("wsdl:portType")
        .attribute("name", &format!("{name}Port"))
        .start("wsdl:operation")
        .attribute("name", OPERATION);
    for (place, message, _) in &messages {
        out.start(&format!("wsdl:{place}"))
            .attribute("name", message)
            .attribute("message", &format!("tns:{message}"))
            .end();
    }
    out.end().end();

    for (prefix, suffix, _) in BINDINGS {
        out.start("wsdl:binding")
            .attribute("name", &format!("{name}{suffix}"))
            .attribute("type", &format!("tns:{name}Port"));
        out.start(&format!("{prefix}:binding"))
            .attribute("style", "document")
            .attribute("transport", "http://schemas.xmlsoap.org/soap/http")
            .end();
        out.start("wsdl:operation")
            .attribute("name", OPERATION)
            .start(&format!("{prefix}:operation"))
            .attribute("soapAction", &action(format))
            .end();
        for (place, message, _) in &messages {
            out.start(&format!("wsdl:{place}")).attribute("name", message);
            match *place {
                "fault" => out.start(&format!("{prefix}:fault")).attribute("name", message),
                _ => out.start(&format!("{prefix}:body")),
            };
            out.attribute("use", "literal").end().end();
        }
        out.end().end();
    }
    out.start("wsdl:service").attribute("name", &format!("{name}Service"));
    for (prefix, suffix, _) in BINDINGS {
        out.start("wsdl:port")
            .attribute("name", &format!("{name}{suffix}"))
            .attribute("binding", &format!("tns:{name}{suffix}"));
        out.start(&format!("{prefix}:address")).attribute("location", address).end().end();
    }
    out.finish()
}

fn namespace(format: &Format) -> String {
    format!("urn:smev-adapter:wsdl:{}", ascii_name(format).to_lowercase())
}

fn ascii_name(format: &Format) -> String {
    let name = deunicode::deunicode(&format.header.id).replace(|c: char| !c.is_ascii_alphanumeric(), "");
    match name.split_at_checked(1) {
        Some((first, rest)) if !first.starts_with(|c: char| c.is_ascii_digit()) => {
            first.to_uppercase() + rest
        }
        _ => format!("Kind{name}"),
    }
}
