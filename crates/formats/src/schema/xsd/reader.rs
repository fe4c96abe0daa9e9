//! The reader's state: what the files declare, and what has been built of it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::sources::{self, Open, Source};
use super::{SchemaFile, grammar};
use crate::schema::simple::{Builtin, SimpleType, Whitespace};
use crate::schema::{Derivation, ElementId, LoadError, Name, Result, Schema, TypeRef};
use crate::text::{Text, clip, text};
use crate::xml::{self, Element, XSD_NS};

/// How deep definitions may refer to one another, and groups may nest.
const MAX_NESTING: usize = 120;
/// The most particles and attributes of a schema, once its groups are expanded.
const MAX_PARTS: usize = 300_000;

pub struct Loaded {
    pub schema: Schema,
    /// The root file first, each with where it was found.
    pub files: Vec<(PathBuf, SchemaFile)>,
    pub namespace: Arc<str>,
}

/// Types that share a name with one in `known` take its check digits and its plausible values.
pub fn read(path: &Path, open: Open<'_>, known: &Schema) -> Result<Loaded> {
    let sources = sources::load(path, open)?;
    let mut reader = Reader::new(&sources, known)?;
    let globals = || sources.iter().flat_map(|source| Node { source, xml: &source.root }.children());
    for node in globals() {
        match node.kind() {
            "element" => {
                let root = reader.element(node)?;
                reader.schema.roots.push(root);
            }
            "attribute" => {
                let attribute = reader.attribute(node)?;
                reader.schema.global_attributes.push(attribute);
            }
            "simpleType" | "complexType" => {
                reader.type_of(node)?;
            }
            _ => {}
        }
    }
    while let Some((id, node)) = reader.untyped.pop() {
        reader.complete_element(id, node)?;
    }
    reader.check_key_references()?;
    globals().try_for_each(|node| reader.schematron(node, None))?;
    let schema = reader.schema;
    let namespace = sources[0].namespace.clone();
    let files = sources.into_iter().map(|source| (source.path, source.file)).collect();
    Ok(Loaded { schema, files, namespace })
}

/// Reads a schema from files in memory. The root file comes first.
pub fn read_files(files: &[SchemaFile]) -> Result<Schema> {
    let open = |path: &Path| {
        let file = files.iter().find(|file| path == Path::new(&file.name));
        file.map(|file| file.text.clone().into_bytes()).ok_or_else(|| io::ErrorKind::NotFound.into())
    };
    Ok(read(Path::new(files.first().map_or("", |root| &root.name)), &open, &Schema::new())?.schema)
}

#[derive(Default)]
pub struct Reader<'a> {
    pub schema: Schema,
    pub known: &'a [SimpleType],
    /// The global declarations, by symbol space, namespace and name.
    globals: HashMap<(&'a str, &'a str, &'a str), Node<'a>>,
    /// The types built so far, by [`Node::id`]. `None` marks a type that is being built.
    types: HashMap<usize, Option<TypeRef>>,
    pub elements: HashMap<usize, ElementId>,
    /// An element's type is read later, so that types which hold each other need no recursion.
    pub untyped: Vec<(ElementId, Node<'a>)>,
    /// The members of each substitution group, by its head's identity.
    pub substitutes: HashMap<usize, Vec<Node<'a>>>,
    pub key_references: Vec<(Node<'a>, Name, usize)>,
    nesting: usize,
    parts: usize,
}

/// An element of an XSD file.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub source: &'a Source,
    pub xml: &'a Element,
}

impl<'a> Reader<'a> {
    fn new(sources: &'a [Source], known: &'a Schema) -> Result<Self> {
        let mut reader = Self { known: &known.simple, ..Self::default() };
        let globals = || sources.iter().flat_map(|source| Node { source, xml: &source.root }.children());
        for node in globals().filter(|node| !matches!(node.kind(), "import" | "include")) {
            let space = if node.kind().ends_with("Type") { "type" } else { node.kind() };
            let name = node.require("name")?;
            let first = *reader.globals.entry((space, &node.source.namespace, name)).or_insert(node);
            // Copies of one common file, kept in several folders, declare the same things.
            let is_copy =
                !std::ptr::eq(first.source, node.source) && first.source.file.text == node.source.file.text;
            if first.id() != node.id() && !is_copy {
                return Err(node.error(text!("{name} объявлен дважды.", "{name} is declared twice.")));
            }
        }
        for node in globals() {
            if let Some(head) = node.get("substitutionGroup") {
                let head = reader.global(node, "element", head)?;
                reader.substitutes.entry(head.id()).or_default().push(node);
            }
        }
        Ok(reader)
    }

    /// The global declaration that a qualified name in `user` refers to.
    pub fn global(&self, user: Node<'a>, space: &'a str, written: &'a str) -> Result<Node<'a>> {
        let (namespace, local) = user.resolve(written)?;
        self.globals.get(&(space, namespace, local)).copied().ok_or_else(|| {
            let name = clip(written, 100);
            let candidates =
                self.globals.keys().filter(|(other, ..)| *other == space).map(|&(.., local)| local);
            let message = text!("Нет объявления {name} ({space}).", "There is no {space} named {name}.");
            user.error(message.then(crate::schema::suggest::advise(local, candidates)))
        })
    }

    pub fn named_type(&mut self, user: Node<'a>, written: &'a str) -> Result<TypeRef> {
        match user.resolve(written)? {
            (XSD_NS, "anyType") => Ok(Schema::ANY_TYPE),
            (XSD_NS, local) => {
                Builtin::named(local).map(|builtin| TypeRef::Simple(builtin.id())).ok_or_else(|| {
                    let local = clip(local, 60);
                    user.unsupported(text!("тип xs:{local}", "the type xs:{local}"))
                })
            }
            _ => self.type_of(self.global(user, "type", written)?),
        }
    }

    /// The type that an `xs:simpleType` or `xs:complexType` defines.
    pub fn type_of(&mut self, node: Node<'a>) -> Result<TypeRef> {
        if let Some(built) = self.types.get(&node.id()) {
            return built.ok_or_else(|| {
                node.error(text!("Тип выводится из самого себя.", "The type is derived from itself."))
            });
        }
        self.types.insert(node.id(), None);
        let built = self.nested(node, |reader| match node.kind() {
            "simpleType" => reader.simple_type(node).map(TypeRef::Simple),
            _ => reader.complex_type(node).map(TypeRef::Complex),
        })?;
        self.types.insert(node.id(), Some(built));
        Ok(built)
    }

    /// Runs one step of a recursion, within the limits.
    pub fn nested<T>(&mut self, node: Node<'a>, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            return Err(node.error(text!(
                "Определения ссылаются друг на друга по кругу или глубже {MAX_NESTING} уровней.",
                "Definitions refer to each other in a circle, or more than {MAX_NESTING} deep."
            )));
        }
        self.count_parts(node, 1)?;
        self.nesting += 1;
        let result = step(self);
        self.nesting -= 1;
        result
    }

    pub fn count_parts(&mut self, node: Node<'a>, parts: usize) -> Result<()> {
        self.parts += parts;
        if self.parts > MAX_PARTS {
            return Err(node.error(text!(
                "В развёрнутой схеме больше {MAX_PARTS} частей.",
                "Spelled out, the schema has more than {MAX_PARTS} parts."
            )));
        }
        Ok(())
    }

    /// A declaration's name. A local one is in the target namespace only if its form is qualified.
    pub fn declared_name(&mut self, node: Node<'a>) -> Result<Name> {
        let default = if node.kind() == "element" { "elementFormDefault" } else { "attributeFormDefault" };
        let form = node.get("form").or(node.source.root.attribute(default));
        let is_qualified = node.is_global() || form == Some("qualified");
        let namespace = if is_qualified { node.source.namespace.clone() } else { Arc::default() };
        Ok(self.schema.name(&namespace, node.require("name")?))
    }
}

impl<'a> Node<'a> {
    pub fn id(self) -> usize {
        std::ptr::from_ref(self.xml).addr()
    }

    pub fn kind(self) -> &'a str {
        &self.xml.local
    }

    pub fn is_global(self) -> bool {
        self.source.root.children.as_ptr_range().contains(&std::ptr::from_ref(self.xml))
    }

    /// The child elements, except annotations.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let children = self.xml.children.iter().map(move |xml| Self { xml, ..self });
        children.filter(|child| child.kind() != "annotation")
    }

    pub fn child(self, kinds: &[&str]) -> Option<Self> {
        self.children().find(|child| kinds.contains(&child.kind()))
    }

    /// The restriction, extension, list or union that defines a type.
    pub fn method(self) -> Result<Self> {
        self.children().next().ok_or_else(|| self.error(text!("Тип пуст.", "The type is empty.")))
    }

    pub fn get(self, attribute: &str) -> Option<&'a str> {
        self.xml.attribute(attribute).map(str::trim)
    }

    pub fn flag(self, attribute: &str) -> bool {
        matches!(self.get(attribute), Some("true" | "1"))
    }

    pub fn require(self, attribute: &str) -> Result<&'a str> {
        let kind = self.kind();
        self.get(attribute).ok_or_else(|| {
            self.error(text!("У {kind} нет атрибута {attribute}.", "{kind} lacks the attribute {attribute}."))
        })
    }

    pub fn number(self, attribute: &str) -> Result<Option<u64>> {
        let parse = |written: &str| match written.parse() {
            _ if written == "unbounded" && attribute == "maxOccurs" => Ok(crate::schema::UNBOUNDED),
            Ok(number) => Ok(number),
            Err(_) => Err(self.bad_value(attribute)),
        };
        self.get(attribute).map(parse).transpose()
    }

    /// Whether `block`, or else the schema's `blockDefault`, lists this word.
    pub fn blocks(self, what: &str) -> bool {
        let list = self.get("block").or(self.source.root.attribute("blockDefault")).unwrap_or_default();
        list.split_whitespace().any(|word| word == what || word == "#all")
    }

    pub fn blocked(self) -> Vec<Derivation> {
        let both = [("extension", Derivation::Extension), ("restriction", Derivation::Restriction)];
        both.into_iter().filter(|(word, _)| self.blocks(word)).map(|(_, derivation)| derivation).collect()
    }

    pub fn resolve(self, written: &'a str) -> Result<(&'a str, &'a str)> {
        let (namespace, local) = xml::resolve(&self.xml.bindings, written).ok_or_else(|| {
            let name = clip(written, 100);
            self.error(text!("Префикс в имени {name} не объявлен.", "The prefix in {name} is not declared."))
        })?;
        let is_chameleon = namespace.is_empty() && self.source.root.attribute("targetNamespace").is_none();
        Ok((if is_chameleon { &self.source.namespace } else { namespace }, local))
    }

    /// The first line of documentation.
    pub fn label(self) -> Text {
        let notes = self.xml.child("annotation").into_iter().flat_map(|annotation| &annotation.children);
        let mut notes = notes
            .filter(|note| note.local == "documentation")
            .map(|note| Whitespace::Collapse.apply(&note.text));
        Text::verbatim(notes.find(|note| !note.is_empty()).map(|note| clip(&note, 200)).unwrap_or_default())
    }

    pub fn error(self, message: Text) -> LoadError {
        self.source.error(self.xml, message)
    }

    pub fn unsupported(self, what: Text) -> LoadError {
        self.error(grammar::unsupported(what))
    }

    pub fn bad_value(self, attribute: &str) -> LoadError {
        let kind = self.kind();
        let value = clip(self.get(attribute).unwrap_or_default(), 100);
        self.error(text!(
            "Недопустимое значение {attribute}=\"{value}\" у {kind}.",
            "{attribute}=\"{value}\" is not valid on {kind}."
        ))
    }
}
