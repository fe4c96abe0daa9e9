//! The project's own notation for a format, described in `docs/definitions.md`.

mod conditions;
mod equations;
mod expand;
mod fields;
mod header;
mod linking;
mod naming;
mod outline;
mod types;

use std::sync::Arc;

use foldhash::HashMap;

pub use header::{Confidence, Header};
pub use linking::{Agreement, Link, Linking};
pub use naming::{NamePart, Naming};

use self::outline::Line;
use super::rules::{Formula, Rule};
use super::{ComplexId, Result, Schema, TypeRef};

/// The text of a file that a definition may `use`, by name.
pub type Library<'a> = &'a dyn Fn(&str) -> Option<&'static str>;

/// What a definition says that no XSD can: the grammar of file names, and links between files.
#[derive(Default)]
pub struct Extras {
    pub naming: Option<Naming>,
    pub linking: Linking,
}

/// Builds the schema of a definition whose header has been read, and perhaps changed.
pub fn build(header: &Header, text: &str, library: Library<'_>) -> Result<(Schema, Extras)> {
    let lines = expand::with_uses(&header.file, text, library)?;
    let mut builder = Builder::new(header, &lines)?;
    for line in lines.iter().filter(|line| line.keyword() == "element") {
        let root = builder.root(line)?;
        builder.schema.roots.push(root);
    }
    for root in [Some(&header.root), header.response.as_ref()].into_iter().flatten() {
        if builder.schema.root(&builder.namespace, root).is_none() {
            return Err(outline::error(&header.file, 0, format!("there is no `element {root}`")));
        }
    }
    let naming =
        lines.iter().find(|line| line.keyword() == "name").map(|line| builder.naming(line)).transpose()?;
    Ok((builder.finish(), Extras { naming, linking: Linking::parse(&lines)? }))
}

/// Builds the named types of a shared file. A supplied XSD takes check digits and sample values from them.
pub fn build_types(file: &str, text: &str) -> Result<Schema> {
    let lines = expand::with_uses(file, text, &|_| None)?;
    let mut builder = Builder::new(&Header::default(), &lines)?;
    for line in lines.iter().filter(|line| line.keyword() == "type") {
        builder.named_type(line.after_keyword().require_word()?, line)?;
    }
    Ok(builder.finish())
}

/// Reads a definition's extras for a supplied XSD whose `format` is `PREFIX@VERSION`.
/// The types of the file name's parts are added to `schema`.
pub fn extras_for_xsd(
    schema: &mut Schema,
    file: &str,
    text: &str,
    library: Library<'_>,
    format: &str,
) -> Result<Extras> {
    let lines = expand::with_uses(file, text, library)?;
    let block = lines.iter().find(|line| line.keyword() == "name" && naming::is_for(line, format));
    let mut builder = Builder::new(&Header { namespace: NAMING_NS.to_owned(), ..Header::default() }, &lines)?;
    std::mem::swap(&mut builder.schema, schema);
    let naming = block.map(|block| builder.naming(block)).transpose();
    std::mem::swap(&mut builder.schema, schema);
    Ok(Extras { naming: naming?, linking: Linking::parse(&lines)? })
}

/// Keeps the types of a name's parts apart from those of the schema that they are added to.
const NAMING_NS: &str = "urn:smev-adapter:names";

#[derive(Default)]
struct Builder<'d> {
    schema: Schema,
    namespace: Arc<str>,
    /// The namespace of named types and of the elements declared inside them.
    types_namespace: Arc<str>,
    declared: HashMap<&'d str, &'d Line>,
    /// Types are built when first used. `None` marks one that is being built.
    built: HashMap<&'d str, Option<TypeRef>>,
    type_rules: HashMap<ComplexId, TypeRules>,
}

/// The rules and formulas that every element of a type gets.
#[derive(Default)]
struct TypeRules {
    rules: Vec<Arc<Rule>>,
    formulas: Vec<Arc<Formula>>,
}

impl<'d> Builder<'d> {
    fn new(header: &Header, lines: &'d [Line]) -> Result<Self> {
        let mut declared = HashMap::default();
        for line in lines.iter().filter(|line| line.keyword() == "type") {
            let name = line.after_keyword().require_word()?;
            if declared.insert(name, line).is_some() {
                return Err(line.error(format!("the type {name} is defined twice")));
            }
        }
        let namespace = header.namespace.as_str();
        let types_namespace = header.types_namespace.as_deref().unwrap_or(namespace).into();
        Ok(Self { namespace: namespace.into(), types_namespace, declared, ..Self::default() })
    }

    fn finish(mut self) -> Schema {
        for element in &mut self.schema.elements {
            if let TypeRef::Complex(id) = element.of_type
                && let Some(type_rules) = self.type_rules.get(&id)
            {
                element.rules.clone_from(&type_rules.rules);
                element.formulas.clone_from(&type_rules.formulas);
            }
        }
        self.schema
    }
}
