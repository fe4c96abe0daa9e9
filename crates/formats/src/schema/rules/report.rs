//! The finding for a rule that failed.

use super::eval::Context;
use super::syntax::{Ast, Path};
use super::{Piece, Rule};
use crate::schema::finding::Lead;
use crate::schema::simple::Whitespace;
use crate::schema::{ElementId, Finding, Schema};
use crate::text::{Text, clip};
use crate::xml::Position;

/// A rule's context element.
pub struct Place {
    /// The declaration and the path step of each element from the root down to it.
    pub ancestry: Vec<(Option<ElementId>, String)>,
    pub at: Position,
    /// Where the blamed attribute stands, when that is known.
    pub exact: Option<Position>,
}

pub fn report(schema: &Schema, rule: &Rule, place: &Place, context: &impl Context) -> Finding {
    let pieces = rule.message.iter().map(|piece| match piece {
        Piece::Words(words) => words.clone(),
        Piece::Value(_, expr) => Text::verbatim(clip(&expr.value(context).text(), 300)),
    });
    let itself = Path::default();
    let (target, slot) =
        rule.target.as_ref().map_or((&itself, None), |(path, read)| (path, Some(context.slot(*read))));
    let found_at = slot.filter(|slot| slot.owner != 0).map(|slot| slot.at);
    let at = place.exact.or(found_at).unwrap_or(place.at);
    let mut finding = Finding::new(rule.layer, &rule.code, at, tidy(Text::join(pieces, "", "")))
        .severity(rule.severity)
        .field(place.path(target, true), &place.label(schema, target).unwrap_or_default());
    finding.value = rule
        .value
        .as_ref()
        .map(|value| clip(&value.value(context).text(), 300))
        .filter(|value| !value.is_empty());
    finding.leads = leads(&rule.ast, place);
    finding
}

/// A schema's author lays a message out over several lines.
pub fn tidy(message: Text) -> Text {
    Text::new(Whitespace::Collapse.apply(&message.ru), Whitespace::Collapse.apply(&message.en))
}

impl Place {
    /// The ancestors that a path starts from.
    fn start(&self, path: &Path) -> &[(Option<ElementId>, String)] {
        &self.ancestry[..if path.absolute { 0 } else { self.ancestry.len().saturating_sub(path.up) }]
    }

    fn path(&self, path: &Path, indexed: bool) -> String {
        let ancestors = self.start(path).iter().map(|(_, step)| {
            if indexed { step.as_str() } else { step.split('[').next().unwrap_or_default() }
        });
        let elements =
            ancestors.chain(path.elements.iter().map(String::as_str)).map(|step| format!("/{step}"));
        elements.chain(path.attribute.iter().map(|name| format!("/@{name}"))).collect()
    }

    fn label(&self, schema: &Schema, path: &Path) -> Option<Text> {
        let (start, steps) = match self.start(path).last() {
            Some((decl, _)) => (*decl, &path.elements[..]),
            None => (self.ancestry.first()?.0, path.elements.get(1..)?),
        };
        let id = steps.iter().try_fold(start?, |id, step| Some(schema.child(schema[id].of_type, step)?.0))?;
        let traits = match &path.attribute {
            Some(name) => {
                &schema.attributes(schema[id].of_type).iter().find(|each| *each.name.local == **name)?.traits
            }
            None => &schema[id].traits,
        };
        Some(traits.label.clone())
    }
}

fn leads(test: &Ast, place: &Place) -> Vec<Lead> {
    let mut leads: Vec<Lead> = Vec::new();
    let mut note = |path: &Path, constant: Option<&String>| {
        let path = place.path(path, false);
        let index = leads.iter().position(|lead| lead.path == path).unwrap_or_else(|| {
            leads.push(Lead { path, constants: Vec::new() });
            leads.len() - 1
        });
        leads[index].constants.extend(constant.cloned());
    };
    for node in test.nodes() {
        match node {
            Ast::Path(path) => note(path, None),
            Ast::Compare(_, left, right) => {
                if let (Ast::Path(path), Ast::Number(constant) | Ast::Literal(constant)) = (&**left, &**right)
                {
                    note(path, Some(constant));
                }
            }
            _ => {}
        }
    }
    leads
}
