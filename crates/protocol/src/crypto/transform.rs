//! The SMEV transform. By the standard its input is an element's exclusive canonical form. But the transform
//! replaces all that canonicalization decides (prefixes and escaping), so it reads the tree directly.

use compact_str::{CompactString, format_compact};

use super::canonical::{escape, needs_escaping};
use super::{Cause, Problem};
use smev_formats::text::{clip, text};
use smev_formats::xml::{Name, Part, Verbatim, XML_NS};

pub const URI: &str = "urn://smev-gov-ru/xmldsig/transform";
/// A namespace is declared again on each sibling, so a small document may give a huge result.
const MAX_OUTPUT_BYTES: usize = 256 << 20;

/// The official transform, and two wrong ones that explain other programs' digests.
#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    /// Escapes as the official client does on Woodstox. No captured signature tells this from `Jdk`.
    Official,
    /// Escapes as the JDK's own StAX writer does.
    Jdk,
    /// Cuts the blanks from the ends of each text.
    Trimming,
}

pub fn transform(element: &Verbatim) -> Result<Vec<u8>, Problem> {
    transform_as(Variant::Official, element)
}

pub fn transform_as(variant: Variant, element: &Verbatim) -> Result<Vec<u8>, Problem> {
    let mut transform = Transform { variant, out: String::new(), declared: Vec::new(), count: 0 };
    transform.element(element)?;
    Ok(transform.out.into_bytes())
}

struct Transform<'a> {
    variant: Variant,
    out: String,
    /// The namespaces that the open elements have declared, with their prefixes.
    declared: Vec<(&'a str, CompactString)>,
    /// The number of prefixes made. It only grows, so siblings get different prefixes for the same namespace.
    count: usize,
}

impl<'a> Transform<'a> {
    fn element(&mut self, element: &'a Verbatim) -> Result<(), Problem> {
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
                Part::CommentOrPi(markup) if markup.starts_with("<!") => {}
                _ => self.text(&std::mem::take(&mut run)),
            }
            if let Some(child) = part.element() {
                self.element(child)?;
            }
        }
        self.text(&run);
        self.name("</", &element.name);
        self.out.push('>');
        self.declared.truncate(outer);
        if self.out.len() > MAX_OUTPUT_BYTES {
            return Err(Cause::UndefinedTransform.problem(text!(
                "Результат преобразования больше {MAX_OUTPUT_BYTES} байт.",
                "The transform's result is larger than {MAX_OUTPUT_BYTES} bytes."
            )));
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
        let table: &[_] = match self.variant {
            Variant::Jdk => &[('"', "&quot;"), ('>', "&gt;")],
            _ => &[('"', "&quot;"), ('\t', "&#x9;"), ('\n', "&#xa;"), ('\r', "&#xd;")],
        };
        self.out.push_str("=\"");
        escape(value, table, &mut self.out);
        self.out.push('"');
    }

    fn text(&mut self, text: &str) {
        let trimmed = text.trim_matches(|c| c <= ' ');
        match self.variant {
            _ if trimmed.is_empty() => {}
            _ if self.variant != Variant::Trimming && !needs_escaping(text) => self.out.push_str(text),
            Variant::Official => escape_as_woodstox(text, &mut self.out),
            Variant::Trimming => escape_as_woodstox(trimmed, &mut self.out),
            Variant::Jdk => escape(text, &[('>', "&gt;")], &mut self.out),
        }
    }
}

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
        offset += c.len_utf16();
        after_bracket = c == ']';
        after_escape = !reference.is_empty();
    }
}

fn refuse_undefined(element: &Verbatim) -> Result<(), Problem> {
    let mut names = element.attributes.iter().map(|(name, _)| name).chain([&element.name]);
    let reserved = names.find(|name| *name.namespace == *XML_NS);
    if reserved.is_none() && !element.name.namespace.is_empty() {
        return Ok(());
    }
    let name = clip(&element.name.local, 100);
    let line = element.at.line;
    let what = match reserved.map(|name| clip(&name.local, 100)) {
        Some(local) => text!("есть xml:{local}", "has xml:{local}"),
        None => text!("нет пространства имён", "has no namespace"),
    };
    Err(Cause::UndefinedTransform.problem(text!(
        "У элемента {name} в строке {line} {}. Для такого случая преобразование СМЭВ не определено, и официальный клиент даёт сбой.",
        "The element {name} on line {line} {}. The SMEV transform is not defined for that, and the official client fails on it.",
        what
    )))
}
