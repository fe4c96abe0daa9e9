//! The WSDL of a SOAP 1.1 service whose names are fixed by others, since generated clients are built around them.

use smev_formats::xml::{Writer, XSD_NS};

use super::definitions::{self, SOAP11_BINDING_NS, WSDL_NS, start_named};

pub struct Service {
    pub namespace: String,
    /// The namespaces of `types.xsd` and of `faults.xsd`.
    pub imports: [String; 2],
    /// What the names of the service, its port and its port type start with.
    pub stem: &'static str,
    pub binding: &'static str,
    pub operations: Vec<Operation>,
}

/// `input`, `output` and `faults` are the names of elements.
pub struct Operation {
    pub name: String,
    pub input: String,
    pub output: String,
    pub faults: Vec<&'static str>,
}

impl Operation {
    pub fn action(&self) -> String {
        format!("urn:{}", self.name)
    }
}

impl Service {
    /// `locate` gives a schema file's address.
    pub fn wsdl(&self, address: &str, locate: impl Fn(&str) -> String) -> String {
        let Self { namespace, imports, stem, binding, .. } = self;
        let mut out = Writer::document("UTF-8");
        out.start("wsdl:definitions").attribute("xmlns:wsdl", WSDL_NS);
        out.attribute("xmlns:soap", SOAP11_BINDING_NS).attribute("xmlns:xs", XSD_NS);
        out.attribute("xmlns:t", &imports[0]).attribute("xmlns:f", &imports[1]);
        out.attribute("xmlns:tns", namespace).attribute("targetNamespace", namespace);
        let files = [(&*imports[0], locate("types.xsd")), (&*imports[1], locate("faults.xsd"))];
        definitions::types(&mut out, files);
        self.messages(&mut out);
        self.port_type(&mut out);
        self.binding(&mut out);
        start_named(&mut out, "wsdl:service", &format!("{stem}Service"));
        definitions::port(&mut out, "soap", &format!("{stem}Endpoint"), binding, address);
        out.finish()
    }

    fn messages(&self, out: &mut Writer) {
        let calls = self.operations.iter().flat_map(|operation| [&*operation.input, &operation.output]);
        let faults = self.operations.iter().flat_map(|operation| operation.faults.iter().copied());
        let faults = std::collections::BTreeSet::from_iter(faults).into_iter().map(|name| ("f", name));
        for (prefix, name) in calls.map(|name| ("t", name)).chain(faults) {
            definitions::message(out, &format!("{name}Message"), "parameters", &format!("{prefix}:{name}"));
        }
    }

    fn port_type(&self, out: &mut Writer) {
        out.start("wsdl:portType").attribute("name", &format!("{}PortType", self.stem));
        for Operation { name, input, output, faults } in &self.operations {
            out.start("wsdl:operation").attribute("name", name);
            out.start("wsdl:input").attribute("message", &format!("tns:{input}Message")).end();
            out.start("wsdl:output").attribute("message", &format!("tns:{output}Message")).end();
            for name in faults {
                start_named(out, "wsdl:fault", name)
                    .attribute("message", &format!("tns:{name}Message"))
                    .end();
            }
            out.end();
        }
        out.end();
    }

    fn binding(&self, out: &mut Writer) {
        definitions::start_binding(out, "soap", self.binding, &format!("{}PortType", self.stem));
        for operation @ Operation { name, faults, .. } in &self.operations {
            out.start("wsdl:operation").attribute("name", name);
            out.start("soap:operation").attribute("soapAction", &operation.action()).end();
            for place in ["wsdl:input", "wsdl:output"] {
                out.start(place).start("soap:body").attribute("use", "literal").end().end();
            }
            for name in faults {
                out.start("wsdl:fault").attribute("name", name).start("soap:fault").attribute("name", name);
                out.attribute("use", "literal").end().end();
            }
            out.end();
        }
        out.end();
    }
}
