//! A SOAP fault, whose detail lists every finding.

use super::Version;
use super::write::{begin, findings};
use smev_formats::schema::{Finding, Layer};
use smev_formats::text::{Lang, Text, clip, text};
use smev_formats::xml::{Element, Position, Writer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Sender,
    Receiver,
    MustUnderstand,
    VersionMismatch,
}

#[derive(Clone)]
pub struct Fault {
    pub code: Code,
    pub findings: Vec<Finding>,
    not_understood: Vec<Element>,
}

impl Fault {
    pub fn new(code: Code, findings: Vec<Finding>) -> Self {
        Self { code, findings, not_understood: Vec::new() }
    }

    pub fn of(code: Code, finding: Finding) -> Self {
        Self::new(code, vec![finding])
    }

    /// A fault that refers to no place in the request.
    pub fn saying(code: Code, message: Text) -> Self {
        Self::of(code, Finding::new(Layer::Xml, "", Position::START, message))
    }

    pub(super) fn not_understood(headers: Vec<Element>) -> Self {
        let finding = |header: &Element| {
            let name = clip(&header.local, 100);
            let namespace = clip(&header.namespace, 200);
            let message = text!(
                "Заголовок {name} ({namespace}) помечен mustUnderstand, а сервис его не обрабатывает.",
                "The header {name} ({namespace}) is marked mustUnderstand, and the service does not process it."
            );
            Finding::new(Layer::Xml, "", header.at, message)
                .field(format!("/Envelope/Header/{name}"), &Text::default())
        };
        Self {
            code: Code::MustUnderstand,
            findings: headers.iter().map(finding).collect(),
            not_understood: headers,
        }
    }

    /// WS-I Basic Profile R1126 for SOAP 1.1; SOAP 1.2, part 2, table 20.
    pub fn status(&self, version: Version) -> u16 {
        if (version, self.code) == (Version::V12, Code::Sender) { 400 } else { 500 }
    }

    pub fn first_error(&self) -> Text {
        match self.findings.iter().find(|finding| finding.is_error()) {
            Some(Finding { message, path, .. }) if path.is_empty() => message.clone(),
            Some(Finding { message, path, at, .. }) => {
                let line = at.line;
                text!("{path}, строка {line}: {}", "{path}, line {line}: {}", message)
            }
            None => Text::default(),
        }
    }

    /// The first error, which is all that many clients show, and how many follow it.
    pub fn reason(&self) -> Text {
        let errors = self.findings.iter().filter(|finding| finding.is_error());
        let more = errors.skip(1).count();
        self.first_error().then((more > 0).then(|| {
            text!(
                "Других ошибок: {more}; все они в detail.",
                "Other errors: {more}; the detail lists them all."
            )
        }))
    }

    pub fn envelope(&self, version: Version, lang: Lang) -> String {
        self.envelope_with(version, lang, |out| findings(out, &self.findings, lang))
    }

    /// As [`Fault::envelope`], for a service whose WSDL gives the detail another form.
    pub fn envelope_with(&self, version: Version, lang: Lang, detail: impl FnOnce(&mut Writer)) -> String {
        let mut out = begin(version);
        if version == Version::V12 && !self.not_understood.is_empty() {
            out.start("soap:Header");
            for header in self.not_understood.iter().filter(|header| !header.namespace.is_empty()) {
                out.start("soap:NotUnderstood")
                    .attribute("xmlns:h", &header.namespace)
                    .attribute("qname", &format!("h:{}", header.local))
                    .end();
            }
            out.end();
        }
        let code = match (self.code, version) {
            (Code::Sender, Version::V11) => "soap:Client",
            (Code::Sender, Version::V12) => "soap:Sender",
            (Code::Receiver, Version::V11) => "soap:Server",
            (Code::Receiver, Version::V12) => "soap:Receiver",
            (Code::MustUnderstand, _) => "soap:MustUnderstand",
            (Code::VersionMismatch, _) => "soap:VersionMismatch",
        };
        let reason = self.reason();
        out.start("soap:Body").start("soap:Fault");
        match version {
            Version::V11 => {
                out.start("faultcode").text(code).end().start("faultstring").text(reason.get(lang)).end()
            }
            Version::V12 => {
                out.start("soap:Code").start("soap:Value").text(code).end().end();
                out.start("soap:Reason").start("soap:Text").attribute("xml:lang", lang.tag());
                out.text(reason.get(lang)).end().end()
            }
        };
        // SOAP 1.1, section 4.4: the detail says nothing about headers.
        if self.code != Code::MustUnderstand {
            detail(out.start(if version == Version::V11 { "detail" } else { "soap:Detail" }));
        }
        out.finish()
    }
}
