//! `xs:unique`, `xs:key` and `xs:keyref`, with their small XPath (XSD 1.0, part 1, section 3.11.6).

use std::sync::Arc;

use super::reader::{Node, Reader};
use crate::schema::Result;
use crate::schema::identity::{Constraint, KeyPath, Kind, NameTest};
use crate::text::text;
use crate::xml::{self, is_ncname};

impl<'a> Reader<'a> {
    pub(super) fn constraint(&mut self, node: Node<'a>) -> Result<Constraint> {
        let fields: Vec<_> =
            node.children().filter(|child| child.kind() == "field").map(paths).collect::<Result<_>>()?;
        let selector = match node.child(&["selector"]) {
            Some(selector) if !fields.is_empty() => paths(selector)?,
            _ => {
                let message =
                    text!("Ключу нужны xs:selector и xs:field.", "A key needs xs:selector and xs:field.");
                return Err(node.error(message));
            }
        };
        let kind = match node.kind() {
            "unique" => Kind::Unique,
            "key" => Kind::Key,
            _ => {
                let (namespace, local) = node.resolve(node.require("refer")?)?;
                let key = self.schema.name(&namespace.into(), local);
                self.key_references.push((node, key.clone(), fields.len()));
                Kind::Reference(key)
            }
        };
        let name = self.schema.name(&node.source.namespace, node.require("name")?);
        Ok(Constraint { name, kind, selector, fields })
    }

    pub(super) fn check_key_references(&self) -> Result<()> {
        let keys = || self.schema.elements.iter().flat_map(|decl| &decl.constraints);
        for (node, name, fields) in &self.key_references {
            if !keys().any(|key| key.name == *name && key.fields.len() == *fields) {
                return Err(node.bad_value("refer"));
            }
        }
        Ok(())
    }
}

fn paths(node: Node<'_>) -> Result<Vec<KeyPath>> {
    let written = node.require("xpath")?.replace(char::is_whitespace, "");
    written.split('|').map(|each| path(node, each).ok_or_else(|| node.bad_value("xpath"))).collect()
}

fn path(node: Node<'_>, written: &str) -> Option<KeyPath> {
    let mut path = KeyPath { anywhere: written.starts_with(".//"), ..KeyPath::default() };
    for step in written.strip_prefix(".//").unwrap_or(written).split('/') {
        match step.strip_prefix('@').or(step.strip_prefix("attribute::")) {
            _ if path.attribute.is_some() => return None,
            Some(name) if node.kind() == "field" => path.attribute = Some(name_test(node, name)?),
            _ if step == "." => {}
            _ => path.steps.push(name_test(node, step.strip_prefix("child::").unwrap_or(step))?),
        }
    }
    Some(path)
}

/// A name without a prefix is in no namespace, whatever the default one is.
fn name_test(node: Node<'_>, written: &str) -> Option<NameTest> {
    let (namespace, local) = match written {
        "*" => (None, written),
        _ if written.contains(':') => xml::resolve(&node.xml.bindings, written)
            .map(|(namespace, local)| (Some(namespace.clone()), local))?,
        _ => (Some(Arc::default()), written),
    };
    (local == "*" || is_ncname(local))
        .then(|| NameTest { namespace, local: (local != "*").then(|| local.to_owned()) })
}
