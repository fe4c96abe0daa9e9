//! A kind's WSDL 1.1, with a SOAP 1.1 and a SOAP 1.2 binding. Its own names are ASCII, so that any toolkit can use them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};

use super::definitions::{self, SOAP11_BINDING_NS, WSDL_NS, start_named};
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
const BINDINGS: [(&str, &str, &str); 2] =
    [("soap", "Soap11", SOAP11_BINDING_NS), ("soap12", "Soap12", "http://schemas.xmlsoap.org/wsdl/soap12/")];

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
    out.start("wsdl:definitions").attribute("xmlns:wsdl", WSDL_NS).attribute("xmlns:xs", XSD_NS);
    for (prefix, _, namespace) in BINDINGS {
        out.attribute(&format!("xmlns:{prefix}"), namespace);
    }
    out.attribute("xmlns:tns", &own)
        .attribute("xmlns:kind", &header.namespace)
        .attribute("xmlns:f", FINDINGS_NS);
    out.attribute("name", &name).attribute("targetNamespace", &own);
    out.start("wsdl:documentation").text(&format!("{}: {}", format.caption(), header.title.en)).end();

    let files = [(&*header.namespace, locate(&root_file)), (FINDINGS_NS, locate(FINDINGS_FILE))];
    definitions::types(&mut out, files);

    // Each message's place in the operation, its name and its element.
    let mut messages = vec![("wsdl:input", MESSAGES[0], format!("kind:{}", header.root))];
    if let Some(response) = header.response.as_ref()
        && answers
    {
        messages.extend([
            ("wsdl:output", MESSAGES[1], format!("kind:{response}")),
            ("wsdl:fault", "Refusal", "f:Findings".to_owned()),
        ]);
    }
    for (_, message, element) in &messages {
        definitions::message(&mut out, message, "body", element);
    }
    let port_type = format!("{name}Port");
    start_named(&mut out, "wsdl:portType", &port_type);
    start_named(&mut out, "wsdl:operation", OPERATION);
    for (place, message, _) in &messages {
        start_named(&mut out, place, message).attribute("message", &format!("tns:{message}")).end();
    }
    out.end().end();

    for (prefix, suffix, _) in BINDINGS {
        definitions::start_binding(&mut out, prefix, &format!("{name}{suffix}"), &port_type);
        start_named(&mut out, "wsdl:operation", OPERATION);
        out.start(&format!("{prefix}:operation")).attribute("soapAction", &action(format)).end();
        for (place, message, _) in &messages {
            start_named(&mut out, place, message);
            match *place {
                "wsdl:fault" => start_named(&mut out, &format!("{prefix}:fault"), message),
                _ => out.start(&format!("{prefix}:body")),
            };
            out.attribute("use", "literal").end().end();
        }
        out.end().end();
    }
    start_named(&mut out, "wsdl:service", &format!("{name}Service"));
    for (prefix, suffix, _) in BINDINGS {
        let binding = format!("{name}{suffix}");
        definitions::port(&mut out, prefix, &binding, &binding, address);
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
