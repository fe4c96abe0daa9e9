//! Reading an envelope in one pass, with its Body's one child going to a visitor.

use super::{Code, Fault, Version};
use smev_formats::schema::{Finding, Layer, codes};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{
    self, Cause, Element, EncodingInfo, Flow, Position, Tag, Visitor, XmlError, is_blank,
};

/// The roles that an ultimate receiver plays, besides the default one.
const OUR_ROLES: [&str; 3] = [
    "http://schemas.xmlsoap.org/soap/actor/next",
    "http://www.w3.org/2003/05/soap-envelope/role/next",
    "http://www.w3.org/2003/05/soap-envelope/role/ultimateReceiver",
];
const MAX_NAMED_HEADERS: usize = 20;

#[derive(Default)]
pub struct Opened {
    /// `None` if there is no envelope.
    pub version: Option<Version>,
    pub saved: EncodingInfo,
    /// The name and the position of the Body's child.
    pub payload: Option<Element>,
    /// What is wrong with the XML or the envelope. The payload is for the visitor to judge.
    pub fault: Option<Fault>,
}

/// Reads an envelope, and passes its Body's child to `payload`.
pub fn open(bytes: &[u8], charset: Option<&str>, payload: &mut impl Visitor) -> Opened {
    read_from(Part::Start, bytes, charset, payload)
}

/// Reads a document as if it stood in a Body.
pub fn open_bare(bytes: &[u8], charset: Option<&str>, payload: &mut impl Visitor) -> Opened {
    read_from(Part::Body, bytes, charset, payload)
}

fn read_from(part: Part, bytes: &[u8], charset: Option<&str>, inner: &mut impl Visitor) -> Opened {
    let depth = if part == Part::Body { 2 } else { 0 };
    let opened = Opened::default();
    let mut reader = Reader { inner, opened, depth, part, mandatory: Vec::new(), root_at: Position::START };
    let (saved, result) = xml::read(bytes, charset, &mut reader);
    let fault = match result {
        Err(error) if error.cause != Cause::Stopped => Some(Fault::of(Code::Sender, error.into())),
        Ok(()) if reader.opened.payload.is_none() => {
            let message = text!(
                "В конверте нет элемента Body с запросом внутри.",
                "The envelope has no Body with a request in it."
            );
            let finding = Finding::new(Layer::Xml, codes::MISSING_ELEMENT, reader.root_at, message);
            Some(Fault::of(Code::Sender, finding))
        }
        _ => reader.opened.fault,
    };
    Opened { saved, fault, ..reader.opened }
}

struct Reader<'v, V> {
    inner: &'v mut V,
    opened: Opened,
    depth: usize,
    part: Part,
    /// The headers marked mustUnderstand. The service understands none of them.
    mandatory: Vec<Element>,
    root_at: Position,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Start,
    Header,
    Body,
}

impl<V: Visitor> Reader<'_, V> {
    fn refuse(&mut self, code: Code, at: Position, path: &str, message: Text) -> Flow {
        let finding = Finding::new(Layer::Xml, codes::BAD_ELEMENT, at, message)
            .field(path.to_owned(), &Text::default());
        self.opened.fault = Some(Fault::of(code, finding));
        Err(XmlError::stopped())
    }

    fn root(&mut self, tag: &Tag<'_>) -> Flow {
        self.root_at = tag.at;
        if tag.local == "Envelope"
            && let Some(version) = Version::of_namespace(tag.namespace)
        {
            self.opened.version = Some(version);
            return Ok(());
        }
        let name = clip(tag.local, 100);
        let namespace = clip(tag.namespace, 200);
        let right = Version::V11.namespace();
        match tag.local {
            "Envelope" => self.refuse(Code::VersionMismatch, tag.at, "/Envelope", text!(
                "Пространство имён конверта «{namespace}» не относится ни к SOAP 1.1 ({right}), ни к SOAP 1.2.",
                "The envelope's namespace \"{namespace}\" is neither that of SOAP 1.1 ({right}) nor that of SOAP 1.2."
            )),
            _ => self.refuse(Code::Sender, tag.at, &format!("/{name}"), text!(
                "Это не конверт SOAP: поместите {name} внутрь Envelope/Body.",
                "This is not a SOAP envelope: put {name} inside Envelope/Body."
            )),
        }
    }

    fn part(&mut self, tag: &Tag<'_>, namespace: &str) -> Flow {
        self.part = match self.part {
            Part::Start if tag.is(namespace, "Header") => Part::Header,
            Part::Start | Part::Header if tag.is(namespace, "Body") => Part::Body,
            _ => {
                let name = clip(tag.local, 100);
                return self.refuse(Code::Sender, tag.at, &format!("/Envelope/{name}"), text!(
                    "Элемент {name} здесь недопустим: конверт содержит необязательный Header, затем один Body, оба в пространстве имён {namespace}.",
                    "{name} is not allowed here: an envelope holds an optional Header and then one Body, both in the namespace {namespace}."
                ));
            }
        };
        // SOAP 1.2, section 2.6: nothing is processed if a mandatory header is not understood.
        if self.part == Part::Body && !self.mandatory.is_empty() {
            self.opened.fault = Some(Fault::not_understood(std::mem::take(&mut self.mandatory)));
            return Err(XmlError::stopped());
        }
        Ok(())
    }

    fn header(&mut self, tag: &Tag<'_>, namespace: &str) -> Flow {
        let role = tag.attribute(namespace, "actor").or(tag.attribute(namespace, "role")).map(str::trim);
        let is_ours = role.is_none_or(|role| role.is_empty() || OUR_ROLES.contains(&role));
        match tag.attribute(namespace, "mustUnderstand").map(str::trim) {
            Some("1" | "true") if is_ours && self.mandatory.len() < MAX_NAMED_HEADERS => {
                self.mandatory.push(Element::from_tag(tag))
            }
            None | Some("0" | "false" | "1" | "true") => {}
            Some(_) => {
                let message = text!("mustUnderstand должен быть 0 или 1.", "mustUnderstand must be 0 or 1.");
                let path = format!("/Envelope/Header/{}/@mustUnderstand", clip(tag.local, 100));
                return self.refuse(Code::Sender, tag.at, &path, message);
            }
        }
        Ok(())
    }

    fn is_in_payload(&self) -> bool {
        self.part == Part::Body && self.depth >= 3
    }
}

impl<V: Visitor> Visitor for Reader<'_, V> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.depth += 1;
        let namespace = self.opened.version.map_or("", Version::namespace);
        match (self.depth, self.part) {
            (1, _) => self.root(tag),
            (2, _) => self.part(tag, namespace),
            (3, Part::Header) => self.header(tag, namespace),
            (3, _) if self.opened.payload.is_some() => {
                let message =
                    text!("В Body может быть только один элемент.", "The Body may hold only one element.");
                let path = format!("/Envelope/Body/{}", clip(tag.local, 100));
                self.refuse(Code::Sender, tag.at, &path, message)
            }
            (3, _) => {
                let name = Element::new(tag.namespace.clone(), tag.local);
                self.opened.payload = Some(Element { at: tag.at, ..name });
                self.inner.start(tag)
            }
            (_, Part::Body) => self.inner.start(tag),
            _ => Ok(()),
        }
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        if self.is_in_payload() {
            return self.inner.text(text, at);
        }
        if self.depth > 2 || is_blank(text) {
            return Ok(());
        }
        self.refuse(Code::Sender, at, "/Envelope", text!(
            "В конверте стоит текст вместо элемента. Запрос помещают в Body как XML, без экранирования и CDATA.",
            "The envelope holds text where an element belongs. The request goes into the Body as XML, neither escaped nor in CDATA."
        ))
    }

    fn end(&mut self) -> Flow {
        let result = if self.is_in_payload() { self.inner.end() } else { Ok(()) };
        self.depth -= 1;
        result
    }
}
