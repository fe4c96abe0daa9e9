//! The SMEV transform of an element's exclusive canonical form. It discards the prefixes and redoes the escaping,
//! which is all that canonicalization decides, so it is taken straight from the tree.

use compact_str::{CompactString, format_compact};

use super::canonical::{escape, is_plain};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{Name, Part, Verbatim, XML_NS};

pub const URI: &str = "urn://smev-gov-ru/xmldsig/transform";

/// The right way, and two wrong ones that explain other programs' digests.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// Escaping as the official client does on Woodstox. No captured signature tells it from the next.
    Official,
    /// Escaping as the JDK's own StAX writer does.
    Jdk,
    /// With blanks cut from the ends of each text.
    Trimming,
}

pub fn transform(element: &Verbatim) -> Result<Vec<u8>, Text> {
    transform_in(Manner::Official, element)
}

pub fn transform_in(manner: Manner, element: &Verbatim) -> Result<Vec<u8>, Text> {
    let mut transform =
        Transform { manner, out: String::with_capacity(4096), declared: Vec::new(), count: 0 };
    transform.element(element).map(|()| transform.out.into_bytes())
}

struct Transform<'a> {
    manner: Manner,
    out: String,
    /// The namespaces that the open elements have declared, with their prefixes.
    declared: Vec<(&'a str, CompactString)>,
    /// Only grows, so siblings get different prefixes for a namespace that their parent lacks.
    count: usize,
}

impl<'a> Transform<'a> {
    fn element(&mut self, element: &'a Verbatim) -> Result<(), Text> {
        refuse_undefined(element)?;
        let mut attributes: Vec<_> = element.attributes.iter().collect();
        let order = |one: &str, other: &str| one.encode_utf16().cmp(other.encode_utf16());
        attributes.sort_by(|(one, _), (other, _)| {
            let unqualified_last = one.namespace.is_empty().cmp(&other.namespace.is_empty());
            unqualified_last
                .then_with(|| order(&one.namespace, &other.namespace))
                .then_with(|| order(&one.local, &other.local))
        });
        let outer = self.declared.len();
        for name in [&element.name].into_iter().chain(attributes.iter().map(|(name, _)| name)) {
            if !name.namespace.is_empty() && self.declared.iter().all(|(uri, _)| **uri != *name.namespace) {
                self.count += 1;
                self.declared.push((&name.namespace, format_compact!("ns{}", self.count)));
            }
        }
        self.name("<", &element.name);
        for index in outer..self.declared.len() {
            self.out.extend([" xmlns:", &self.declared[index].1]);
            self.value(self.declared[index].0);
        }
        for (name, value) in attributes {
            self.name(" ", name);
            self.value(value);
        }
        self.out.push('>');
        // A comment is gone before the transform and joins the text around it. An instruction splits it.
        let mut run = CompactString::default();
        for part in &element.content {
            match part {
                Part::Text(text) => run.push_str(text),
                Part::Aside(markup) if markup.starts_with("<!") => {}
                _ => self.text(&std::mem::take(&mut run)),
            }
            part.element().map_or(Ok(()), |child| self.element(child))?;
        }
        self.text(&run);
        self.name("</", &element.name);
        self.out.push('>');
        self.declared.truncate(outer);
        if self.out.len() > MAX_OUTPUT_BYTES {
            return Err(text!(
                "Результат преобразования больше {MAX_OUTPUT_BYTES} байт.",
                "The transform's result is larger than {MAX_OUTPUT_BYTES} bytes."
            ));
        }
        Ok(())
    }

    fn name(&mut self, before: &str, name: &Name) {
        self.out.push_str(before);
        if let Some((_, prefix)) = self.declared.iter().find(|(uri, _)| **uri == *name.namespace) {
            self.out.extend([prefix, ":"]);
        }
        self.out.push_str(&name.local);
    }

    fn value(&mut self, value: &str) {
        let table: &[_] = match self.manner {
            Manner::Jdk => &[('&', "&amp;"), ('<', "&lt;"), ('"', "&quot;"), ('>', "&gt;")],
            _ => &[
                ('&', "&amp;"),
                ('<', "&lt;"),
                ('"', "&quot;"),
                ('\t', "&#x9;"),
                ('\n', "&#xa;"),
                ('\r', "&#xd;"),
            ],
        };
        self.out.push_str("=\"");
        escape(value, table, &mut self.out);
        self.out.push('"');
    }

    fn text(&mut self, text: &str) {
        let trimmed = text.trim_matches(|c| c <= ' ');
        match self.manner {
            _ if trimmed.is_empty() => {}
            _ if self.manner != Manner::Trimming && is_plain(text) => self.out.push_str(text),
            Manner::Official => escape_as_woodstox(text, &mut self.out),
            Manner::Trimming => escape_as_woodstox(trimmed, &mut self.out),
            Manner::Jdk => escape(text, &[('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;")], &mut self.out),
        }
    }
}

/// A namespace is declared again on each sibling, so a small document may give a huge result.
const MAX_OUTPUT_BYTES: usize = 256 << 20;

/// Whether `>` is escaped depends on where Woodstox's buffers start. Lengths are in UTF-16 units.
fn escape_as_woodstox(text: &str, out: &mut String) {
    let is_long = text.encode_utf16().nth(11).is_some();
    let mut offset = 0;
    let mut after_bracket = false;
    let mut after_escape = false;
    for c in text.chars() {
        let reference = match c {
            '<' => "&lt;",
            '&' => "&amp;",
            '\r' => "&#xd;",
            '>' if offset % 512 == 0 || after_bracket || (is_long && after_escape) => "&gt;",
            _ => "",
        };
        if reference.is_empty() {
            out.push(c)
        } else {
            out.push_str(reference)
        }
        (offset, after_bracket, after_escape) = (offset + c.len_utf16(), c == ']', !reference.is_empty());
    }
}

fn refuse_undefined(element: &Verbatim) -> Result<(), Text> {
    let reserved = element
        .attributes
        .iter()
        .map(|(name, _)| name)
        .chain([&element.name])
        .find(|name| *name.namespace == *XML_NS);
    if reserved.is_none() && !element.name.namespace.is_empty() {
        return Ok(());
    }
    let name = clip(&element.name.local, 100);
    let line = element.at.line;
    let what = match reserved.map(|name| clip(&name.local, 100)) {
        Some(local) => text!("есть xml:{local}", "has xml:{local}"),
        None => text!("нет пространства имён", "has no namespace"),
    };
    Err(text!(
        "У элемента {name} в строке {line} {}. Для такого случая преобразование СМЭВ не определено, и официальный клиент даёт сбой.",
        "The element {name} on line {line} {}. The SMEV transform is not defined for that, and the official client fails on it.",
        what
    ))
}
