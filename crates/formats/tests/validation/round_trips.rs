//! Random trees come back the same after being written and read.

use std::io::{self, Read};

use encoding_rs::{UTF_8, WINDOWS_1251};
use fastrand::Rng;
use smev_formats::xml::{self, Element, MarkupEncoder, Part, TreeBuilder, Verbatim, XML_NS};

const NAMES: [&str; 5] = ["a", "b-1.c", "Файл", "_ИдДок", "ОченьДлинноеИмяЭлементаИлиАтрибута"];
const NAMESPACES: [&str; 4] = ["", "", "urn:a", "urn:b?c&d=\"e\""];
const PIECES: [&str; 16] =
    ["x", " ", "\t", "\n", "\r", "\r\n", "<", ">", "&", "&amp;", "\"", "'", "]]>", "ёж", "é", "𝄞"];
/// The reader takes its input in chunks of this size.
const CHUNK: usize = 64 << 10;

fn pick<'a>(random: &mut Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

fn text(random: &mut Rng) -> String {
    (0..random.usize(..6)).map(|_| pick(random, &PIECES)).collect()
}

/// An element has text or children, as in the documents that the writer is given.
fn tree(random: &mut Rng, depth: usize) -> Element {
    let mut element = Element::new(pick(random, &NAMESPACES).into(), pick(random, &NAMES));
    for name in &NAMES[..random.usize(..4)] {
        let namespace = if random.u8(..8) == 0 { XML_NS } else { pick(random, &NAMESPACES) };
        element.push_attribute(namespace.into(), name, text(random));
    }
    element.children = (0..random.usize(..=depth)).map(|_| tree(random, depth - 1)).collect();
    if element.children.is_empty() {
        element.text = text(random);
    }
    element
}

/// All of a tree but its positions and indentation.
fn dump(element: &Element) -> String {
    let attributes =
        Vec::from_iter(element.attributes.iter().map(|each| (&each.namespace, &each.local, &each.value)));
    let text = if element.children.is_empty() { &element.text } else { element.text.trim() };
    let children: String = element.children.iter().map(dump).collect();
    format!("({:?} {} {attributes:?} {text:?} {children})", element.namespace, element.local)
}

/// Gives a random number of bytes at each call.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1.usize(1..2000));
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn an_element_survives_any_encoding_and_any_chunking() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let original = tree(&mut random, 3);
        let markup = original.to_markup().replace('\n', if random.bool() { "\r\n" } else { "\n" });
        let (label, unit) = [("UTF-8", 1), ("windows-1251", 1), ("UTF-16", 2)][seed as usize % 3];
        let encode = |text: &str| match label {
            "UTF-16" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-8" => xml::encode(text, UTF_8),
            _ => xml::encode(text, WINDOWS_1251),
        };
        let head = encode(&format!("<?xml version='1.0' encoding='{label}'?>"));
        let body = encode(&markup);
        // The padding puts the end of the first chunk at a random place in the tree.
        let padding = (CHUNK - head.len() - random.usize(..body.len())) / unit;
        let bytes = [head, encode(&" ".repeat(padding)), body].concat();

        let mut builder = TreeBuilder::default();
        xml::read(Trickle(&bytes, random), None, &mut builder).1.unwrap();
        assert_eq!(dump(&builder.finish().unwrap()), dump(&original), "seed {seed}");
    }
}

/// Mixed content with prefixes, spelled as `Verbatim` writes it.
fn mixed(random: &mut Rng, depth: usize, out: &mut String) {
    let name = format!("{}{}", pick(random, &["", "p:"]), pick(random, &NAMES));
    let declaration = pick(random, &["", " xmlns=\"urn:d\"", " xmlns=\"\"", " xmlns:p=\"urn:inner\""]);
    out.push_str(&format!("<{name}{declaration} {}=\"", pick(random, &["a", "p:я", "xml:lang"])));
    xml::escape_attribute(out, &text(random));
    out.push_str("\">.");
    for _ in 0..random.usize(..5) {
        match random.u8(..3) {
            0 if depth > 0 => mixed(random, depth - 1, out),
            1 => out.push_str(pick(random, &["<!-- <a> & 'ж -->", "<?p \"d>?>"])),
            _ => xml::escape_text(out, &text(random)),
        }
    }
    out.push_str(&format!("</{name}>"));
}

fn mixed_document(seed: u64) -> String {
    let mut markup = String::from("<r xmlns:p=\"urn:outer\">");
    mixed(&mut Rng::with_seed(seed), 3, &mut markup);
    markup + "</r>"
}

#[test]
fn a_verbatim_tree_is_written_as_it_was_read() {
    for seed in 0..300 {
        let markup = mixed_document(seed);
        let root = Verbatim::parse(markup.as_bytes()).unwrap();
        assert_eq!(root.to_markup(|_| true), markup, "seed {seed}");

        // An element that is taken out keeps the meaning of its prefixes.
        let inner = root.content.iter().find_map(Part::element).unwrap();
        let alone = Element::parse(inner.to_document().as_bytes(), None).unwrap();
        let within = Element::parse(markup.as_bytes(), None).unwrap();
        assert_eq!(dump(&alone), dump(&within.children[0]), "seed {seed}");
    }
}

#[test]
fn markup_encoded_piece_by_piece_reads_back_the_same() {
    for seed in 0..300 {
        let markup = mixed_document(seed).replace("</r>", "<![CDATA[<é>]]></r>");
        let cut = markup.floor_char_boundary(Rng::with_seed(seed).usize(..markup.len()));
        let mut encoder = MarkupEncoder::default();
        let mut bytes = encoder.encode(&markup[..cut], WINDOWS_1251).unwrap();
        bytes.extend(encoder.encode(&markup[cut..], WINDOWS_1251).unwrap());
        let read = Verbatim::parse_in(&bytes, Some("windows-1251")).unwrap();
        assert_eq!(read.to_markup(|_| true), markup.replace("<![CDATA[<é>]]>", "&lt;é&gt;"), "seed {seed}");
    }
}
