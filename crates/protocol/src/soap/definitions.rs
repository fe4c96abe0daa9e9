//! The parts that every WSDL 1.1 document here has.

use smev_formats::xml::Writer;

pub const WSDL_NS: &str = "http://schemas.xmlsoap.org/wsdl/";
pub const SOAP11_BINDING_NS: &str = "http://schemas.xmlsoap.org/wsdl/soap/";

/// Opens an element that has a `name` attribute.
pub fn start_named<'w>(out: &'w mut Writer, element: &str, name: &str) -> &'w mut Writer {
    out.start(element).attribute("name", name)
}

/// `imports` are namespaces, each with the location of its schema.
pub fn types(out: &mut Writer, imports: [(&str, String); 2]) {
    out.start("wsdl:types").start("xs:schema");
    for (namespace, file) in imports {
        out.start("xs:import").attribute("namespace", namespace).attribute("schemaLocation", &file).end();
    }
    out.end().end();
}

pub fn message(out: &mut Writer, name: &str, part: &str, element: &str) {
    start_named(out, "wsdl:message", name);
    start_named(out, "wsdl:part", part).attribute("element", element).end().end();
}

/// `soap` is the prefix of the SOAP version's binding namespace.
pub fn start_binding(out: &mut Writer, soap: &str, name: &str, port_type: &str) {
    start_named(out, "wsdl:binding", name).attribute("type", &format!("tns:{port_type}"));
    out.start(&format!("{soap}:binding")).attribute("style", "document");
    out.attribute("transport", "http://schemas.xmlsoap.org/soap/http").end();
}

pub fn port(out: &mut Writer, soap: &str, name: &str, binding: &str, address: &str) {
    start_named(out, "wsdl:port", name).attribute("binding", &format!("tns:{binding}"));
    out.start(&format!("{soap}:address")).attribute("location", address).end().end();
}
