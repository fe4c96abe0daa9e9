//! Filling in the fields that follow from others, such as a row's tax and the totals.

use super::generate::Plan;
use crate::documents::normalise::as_money;
use crate::documents::select::{Weights, select};
use crate::schema::rules::Formula;
use crate::schema::{ElementId, Schema, SimpleId};
use crate::xml::Element;

/// One formula may read the result of another, so they are applied in several passes.
const MAX_PASSES: usize = 16;

/// A formula, the child indexes that lead to its element, and the type of its result.
struct Task<'s>(&'s Formula, Vec<usize>, SimpleId);

/// A field that is absent stays so, and one whose result its type forbids keeps its value.
pub fn apply_formulas(plan: &Plan, root: &mut Element, weights: Weights<'_>) {
    let schema = &plan.format.schema;
    let mut tasks = Vec::new();
    collect(schema, plan.root, root, &mut Vec::new(), &mut tasks);
    for _ in 0..MAX_PASSES {
        let mut has_changed = false;
        for Task(formula, place, of_type) in &tasks {
            let mut tally = formula.tally();
            tally.read(|path| select(root, place, path, weights));
            let value = tally.value(&plan.file_id).map(|value| as_money(schema, *of_type, value));
            if let Some(value) = value.filter(|value| schema.check_value(*of_type, value).is_ok()) {
                let parent = place.iter().fold(&mut *root, |element, &index| &mut element.children[index]);
                has_changed |=
                    assign(parent, &formula.target.elements, formula.target.attribute.as_deref(), &value);
            }
        }
        if !has_changed {
            break;
        }
    }
}

/// Inner elements first, since totals follow from rows.
fn collect<'s>(
    schema: &'s Schema,
    id: ElementId,
    element: &Element,
    place: &mut Vec<usize>,
    tasks: &mut Vec<Task<'s>>,
) {
    for (index, child) in element.children.iter().enumerate() {
        if let Some((child_id, _)) = schema.child(schema[id].of_type, &child.local) {
            place.push(index);
            collect(schema, child_id, child, place, tasks);
            place.pop();
        }
    }
    let task =
        |formula: &'s Formula| Some(Task(formula, place.clone(), schema.value_type(id, &formula.target)?));
    tasks.extend(schema[id].formulas.iter().filter_map(|formula| task(formula)));
}

/// Says whether anything changed.
fn assign(element: &mut Element, steps: &[String], attribute: Option<&str>, value: &str) -> bool {
    if let Some((step, rest)) = steps.split_first() {
        let named = element.children.iter_mut().filter(|child| child.local == *step);
        return named.fold(false, |has_changed, child| assign(child, rest, attribute, value) | has_changed);
    }
    let field = match attribute {
        Some(name) => {
            element.attributes.iter_mut().find(|each| each.local == name).map(|each| &mut each.value)
        }
        None => Some(&mut element.text),
    };
    let Some(field) = field.filter(|field| *field != value) else { return false };
    value.clone_into(field);
    true
}
