//! The finding for a rule that failed.

use super::eval::Context;
use super::syntax::{Ast, Path};
use super::{Piece, Rule};
use crate::schema::finding::RuleField;
use crate::schema::simple::Whitespace;
use crate::schema::{ElementId, Finding, Schema};
use crate::text::{Text, clip};
use crate::xml::Position;

/// A rule's context element.
pub struct Place {
    /// The declaration and the path step of each element from the root down to it.
    pub ancestry: Vec<(Option<ElementId>, String)>,
    pub at: Position,
    /// The position of the attribute that the finding points at, if it is known.
    pub exact: Option<Position>,
}

pub fn report(schema: &Schema, rule: &Rule, place: &Place, context: &impl Context) -> Finding {
    let pieces = rule.message.iter().map(|piece| match piece {
        Piece::Words(words) => words.clone(),
        Piece::Value(_, expr) => Text::verbatim(clip(&expr.value(context).text(), 300)),
    });
    let itself = Path::default();
    let target = rule.target.as_ref().map_or(&itself, |(path, _)| path);
    let slot = rule.target.as_ref().map(|(_, read)| context.slot(*read));
    let found_at = slot.filter(|slot| slot.owner != 0).map(|slot| slot.at);
    let at = place.exact.or(found_at).unwrap_or(place.at);
    let mut finding = Finding::new(rule.layer, &rule.code, at, tidy(Text::join(pieces, "", "")))
        .severity(rule.severity)
        .field(place.path(target, |step| step), &place.label(schema, target).unwrap_or_default());
    let value = rule.value.as_ref().map(|value| clip(&value.value(context).text(), 300));
    finding.value = value.filter(|value| !value.is_empty());
    finding.rule_fields = rule_fields(&rule.ast, place);
    finding
}

/// Puts a message on one line, since a schema's author may spread it over several.
pub fn tidy(message: Text) -> Text {
    Text::new(Whitespace::Collapse.apply(&message.ru), Whitespace::Collapse.apply(&message.en))
}

impl Place {
    /// The ancestors that a path starts from.
    fn start(&self, path: &Path) -> &[(Option<ElementId>, String)] {
        &self.ancestry[..if path.absolute { 0 } else { self.ancestry.len().saturating_sub(path.up) }]
    }

    /// The full path. `spell` may leave out the indexes of the ancestors' steps.
    fn path(&self, path: &Path, spell: fn(&str) -> &str) -> String {
        let ancestors = self.start(path).iter().map(|(_, step)| spell(step));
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
        let meta = match &path.attribute {
            Some(name) => &schema.attribute(schema[id].of_type, name)?.meta,
            None => &schema[id].meta,
        };
        Some(meta.label.clone())
    }
}

fn rule_fields(test: &Ast, place: &Place) -> Vec<RuleField> {
    let mut rule_fields: Vec<RuleField> = Vec::new();
    let mut note = |path: &Path, constant: Option<&String>| {
        let path = place.path(path, |step| step.split_once('[').map_or(step, |(name, _)| name));
        let index = rule_fields.iter().position(|field| field.path == path).unwrap_or_else(|| {
            rule_fields.push(RuleField { path, constants: Vec::new() });
            rule_fields.len() - 1
        });
        rule_fields[index].constants.extend(constant.cloned());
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
    rule_fields
}
