//! Random content, and the many ways to write the same XML.

use fastrand::Rng;

const NAMESPACES: [&str; 3] = ["urn:a", "urn:б", "urn:c?x&y"];
const NAMES: [&str; 4] = ["a", "b", "Имя", "я-1"];

/// An element, apart from how it is written.
pub struct Element {
    namespace: usize,
    name: &'static str,
    /// Each attribute's namespace, name and value.
    attributes: Vec<(Option<usize>, &'static str, String)>,
    pub text: String,
    children: Vec<Element>,
}

/// How a document is written, in the ways that only the SMEV transform ignores.
#[derive(Clone, Copy)]
pub struct Style {
    pub prefixes: [&'static str; 3],
    pub indent: &'static str,
}

pub const PLAIN: Style = Style { prefixes: ["p", "q", "r"], indent: "" };

/// A text with characters that need escaping, and no blanks at its ends.
pub fn text(random: &mut Rng) -> String {
    let characters = ['a', 'Я', '7', '😀', ' ', '\t', '\n', '\r', '<', '>', '&', '"', '\'', ']'];
    let middle: String = (0..random.usize(..20)).map(|_| random.choice(characters).unwrap()).collect();
    format!("{}{middle}{}", random.alphabetic(), random.alphabetic())
}

pub fn bytes(random: &mut Rng, max_length: usize) -> Vec<u8> {
    (0..random.usize(..=max_length)).map(|_| random.u8(..)).collect()
}

pub fn list<T>(random: &mut Rng, mut item: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..random.usize(..3)).map(|_| item(random)).collect()
}

pub fn maybe<T>(random: &mut Rng, item: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    random.bool().then(|| item(random))
}

pub fn document(random: &mut Rng) -> String {
    Element::new(random, 3).write(PLAIN, random)
}

impl Element {
    pub fn new(random: &mut Rng, depth: usize) -> Self {
        let mut attributes = Vec::new();
        for name in NAMES {
            for namespace in [None, Some(0), Some(1), Some(2)] {
                if random.u8(..6) == 0 {
                    attributes.push((namespace, name, text(random)));
                }
            }
        }
        let children =
            if depth == 0 { Vec::new() } else { list(random, |random| Self::new(random, depth - 1)) };
        Self {
            namespace: random.usize(..3),
            name: random.choice(NAMES).unwrap(),
            attributes,
            text: if random.bool() { text(random) } else { String::new() },
            children,
        }
    }

    /// The order of attributes, the quotes, the escaping, comments and needless declarations are random.
    pub fn write(&self, style: Style, random: &mut Rng) -> String {
        self.write_at(0, style, random)
    }

    fn write_at(&self, depth: usize, style: Style, random: &mut Rng) -> String {
        let qualify = |namespace: Option<usize>, name: &str| match namespace {
            Some(index) => format!("{}:{name}", style.prefixes[index]),
            None => name.to_owned(),
        };
        let mut attributes = Vec::new();
        for (namespace, name, value) in &self.attributes {
            attributes.push((qualify(*namespace, name), value.as_str()));
        }
        for (prefix, uri) in style.prefixes.iter().zip(NAMESPACES) {
            if depth == 0 || random.bool() {
                attributes.push((format!("xmlns:{prefix}"), uri));
            }
        }
        attributes.extend(maybe(random, |_| ("xmlns:unused".to_owned(), "urn:unused")));
        random.shuffle(&mut attributes);
        let name = qualify(Some(self.namespace), self.name);
        let mut out = format!("<{name}");
        for (name, value) in attributes {
            let quote = if random.bool() { '"' } else { '\'' };
            let value: String = value.chars().map(|c| escape(c, random)).collect();
            out += &format!(" {name}={quote}{value}{quote}");
        }
        if self.text.is_empty() && self.children.is_empty() && random.bool() {
            return out + "/>";
        }
        out += ">";
        for c in self.text.chars() {
            out += &match random.u8(..10) {
                0 => format!("<!-- c -->{}", escape(c, random)),
                1 if c != '\r' => format!("<![CDATA[{c}]]>"),
                _ => escape(c, random),
            };
        }
        for child in &self.children {
            out += &child.write_at(depth + 1, style, random);
            out += style.indent;
        }
        format!("{out}</{name}>")
    }
}

fn escape(c: char, random: &mut Rng) -> String {
    if c.is_alphanumeric() && random.u8(..8) > 0 { c.to_string() } else { format!("&#{};", u32::from(c)) }
}
