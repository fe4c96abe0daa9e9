//! What each target does with its input. A NUL parts an input that has two pieces.

use std::path::Path;
use std::sync::LazyLock;

use crate::intake::marking::{CodeType, GS, Marking};
use crate::intake::scans::Scans;
use crate::roaming::description::Description;
use crate::roaming::document_info::DocumentInfo;
use crate::roaming::formats::Formats;
use crate::roaming::package;
use crate::roaming::receipts::{Receipt, TransportReceipt};
use smev_formats::documents::{self, Catalogue, FormatSource, ReadOptions};
use smev_formats::schema::definition::{self, Header};
use smev_formats::schema::{Schema, Validator, xsd};
use smev_formats::xml::{self, Cause, Element, Verbatim};
use smev_protocol::crypto::cms::{Content, SignedData};
use smev_protocol::crypto::{self, xmldsig};
use smev_protocol::soap::{self, HttpBody};

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::open(None, &Default::default()).unwrap());
static ROAMING: LazyLock<Formats> = LazyLock::new(|| Formats::new(&CATALOGUE).unwrap());
static NO_TYPES: LazyLock<Schema> = LazyLock::new(|| definition::build_types("", "").unwrap());

const RULED: &str = "format R\nversion 1\ntitle \"R\" \"R\"\norder \"R\"\nconfidence order\nencoding UTF-8\nschema R.xsd\nroot a
element a
  @n?  T(0-)
  b*
    @n?  T(0-)
    @d?  T(0-)
    c*   T(0-)
    assert RULE
  d?  T(0-)
";

/// Reading, and then checking and converting whatever has a known format.
pub fn xml(input: &[u8]) {
    let tree = Element::parse(input, None);
    if let Ok(verbatim) = Verbatim::parse(input) {
        assert_eq!(tree.map(|tree| tree.local).ok(), Some(verbatim.name.local.to_string()));
    }
    let _ = documents::read(FormatSource::Catalogue(&CATALOGUE), input, None, ReadOptions::default());
}

/// An XSD or a definition, and a document for it.
pub fn schemas(input: &[u8]) {
    let (source, document) = pieces(input);
    // It may include itself under a second name.
    let is_there = |path: &Path| path == Path::new("a.xsd") || path == Path::new("b.xsd");
    let open =
        |path: &Path| is_there(path).then(|| source.to_vec()).ok_or(std::io::ErrorKind::NotFound.into());
    let schema = match source.first() {
        Some(b'<') => xsd::read(Path::new("a.xsd"), &open, &NO_TYPES).ok().map(|loaded| loaded.schema),
        _ => define(&String::from_utf8_lossy(source)),
    };
    if let Some(schema) = schema {
        validate(&schema, document);
    }
}

/// An expression, and a document to judge by it.
pub fn rules(input: &[u8]) {
    let (rule, document) = pieces(input);
    let text = RULED.replace("RULE", &String::from_utf8_lossy(rule).replace('\n', " "));
    if let Some(schema) = define(&text) {
        validate(&schema, document);
    }
}

pub fn transform(input: &[u8]) {
    let Some(result) = Verbatim::parse(input).ok().and_then(|root| crypto::transform(&root).ok()) else {
        return;
    };
    assert!(Verbatim::parse(&result).err().is_none_or(|error| error.cause == Cause::Limit));
}

/// A Content-Type and a body.
pub fn mtom(input: &[u8]) {
    let (content_type, body) = pieces(input);
    let wire = HttpBody {
        content_type: String::from_utf8_lossy(content_type).into_owned(),
        body: body.to_vec().into(),
    };
    let _ = wire.split();
    if let Ok(unpacked) = wire.unpack() {
        soap::open(&unpacked.envelope, unpacked.charset.as_deref(), &mut ());
    }
}

/// An envelope, or CMS.
pub fn signatures(input: &[u8]) {
    if let Ok(root) = Verbatim::parse(input) {
        let _ = xmldsig::verify(&root, None);
    } else if let Ok(signed) = SignedData::read(input) {
        let _ = signed.verify("", Content::Bytes(&mut &b"letter"[..]), None);
    }
}

/// A package's zip, or one of its files.
pub fn roaming(input: &[u8]) {
    let package = package::Content::read(input, 1 << 20).ok();
    for file in package.iter().flat_map(package::Content::files).map(|(_, bytes)| bytes).chain([input]) {
        if let Ok(description) = Description::read(file, &ROAMING) {
            description.time();
            description.write(&ROAMING);
        }
        if let Ok(receipts) = Receipt::read_all(file, &ROAMING) {
            let written = Receipt::write_all(&receipts, "2AA", String::new()).unwrap();
            assert_eq!(Receipt::read_all(&written, &ROAMING).unwrap().len(), receipts.len());
        }
        let _ = TransportReceipt::read(file, &ROAMING);
        DocumentInfo::of(file).entry("a.xml");
    }
}

/// An identification code has no separator, and is itself when it is read again.
pub fn marking(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let _ = Scans::of_text(&text);
    for Marking { code, code_type, .. } in Marking::readings(&text) {
        assert!(!code.contains(GS));
        assert!(
            code_type == CodeType::Transport
                || Marking::readings(&code).iter().any(|again| again.code == code)
        );
    }
}

fn pieces(input: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(0, input).map_or((input, &[]), |at| (&input[..at], &input[at + 1..]))
}

fn define(text: &str) -> Option<Schema> {
    let library = |name: &str| (name == "common").then_some(include_str!("../formats/shared/common.def"));
    Some(definition::build(&Header::parse("a.def", text).ok()?, text, &library).ok()?.0)
}

fn validate(schema: &Schema, document: &[u8]) {
    let mut validator = Validator::new(schema, None);
    let _ = xml::read(document, None, &mut validator);
    validator.finish();
}
