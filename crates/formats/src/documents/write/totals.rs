//! The fields that a format's rules tie to its records, summed up as the records go by.

use super::fill::Fill;
use crate::documents::normalise::as_money;
use crate::documents::rows::Rows;
use crate::documents::select::{Weights, below, descend, select};
use crate::schema::rules::{Path, Tally};
use crate::schema::{ElementId, Particle, Schema, Term};
use crate::xml::Element;

/// How much deeper than the records a total may stand.
const MAX_DEEPER: usize = 3;

pub struct Totals<'s> {
    schema: &'s Schema,
    steps: &'s [String],
    totals: Vec<Total<'s>>,
}

struct Total<'s> {
    /// The element that holds the formula, and the way to it from the root.
    id: ElementId,
    trail: Vec<String>,
    tally: Tally<'s>,
    has_read: bool,
}

impl<'s> Totals<'s> {
    pub fn new(schema: &'s Schema, root: ElementId, rows: &'s Rows) -> Self {
        let mut totals = Self { schema, steps: &rows.steps, totals: Vec::new() };
        if schema.elements.iter().any(|decl| !decl.formulas.is_empty()) {
            totals.collect(root, Vec::new());
        }
        totals
    }

    pub fn add(&mut self, record: &Element) {
        for Total { trail, tally, has_read, .. } in &mut self.totals {
            let values = |path: &Path| {
                Some(below(record, within(self.steps, trail, path)?, path.attribute.as_deref()))
            };
            *has_read |= tally.read(|path| values(path).unwrap_or_default());
        }
    }

    /// Adds the totals that are not given to a tree that does not hold the records.
    pub fn assign(self, tree: &mut Element, fill: Fill) {
        for mut total in self.totals {
            let Some(place) = total.read_header(tree) else { continue };
            let holder = place.iter().fold(&mut *tree, |element, &index| &mut element.children[index]);
            total.assign(self.schema, holder, fill);
        }
    }

    /// Removes the totals that [`Totals::assign`] can make.
    pub fn strip(mut self, tree: &mut Element) {
        self.totals.retain_mut(|total| total.read_header(tree).is_some() && total.tally.value("").is_some());
        for total in &self.totals {
            let target = &total.tally.formula.target;
            let mut steps = [&total.trail[..], &target.elements].concat();
            let last = if target.attribute.is_none() { steps.pop() } else { None };
            if let Some(parent) = descend(tree, &steps) {
                parent.attributes.retain(|each| Some(&*each.local) != target.attribute.as_deref());
                parent.children.retain(|each| Some(&each.local) != last.as_ref());
            }
        }
    }

    fn collect(&mut self, id: ElementId, trail: Vec<String>) {
        let schema = self.schema;
        let steps = self.steps;
        for formula in schema[id].formulas.iter().filter(|formula| formula.is_binding) {
            if formula.ast.paths().any(|path| within(steps, &trail, path).is_some())
                && within(steps, &trail, &formula.target).is_none()
            {
                self.totals.push(Total { id, trail: trail.clone(), tally: formula.tally(), has_read: false });
            }
        }
        for (child, repeats) in schema.children(schema[id].of_type) {
            let trail = [&trail[..], &[schema[child].name.local.to_string()]].concat();
            if trail != steps
                && trail.len() < steps.len() + MAX_DEEPER
                && (!repeats || steps.starts_with(&trail))
            {
                self.collect(child, trail);
            }
        }
    }
}

impl Total<'_> {
    /// Feeds the formula the values outside the records. Gives the child indexes that lead to its element, if that is there.
    fn read_header(&mut self, tree: &Element) -> Option<Vec<usize>> {
        let place = place(tree, &self.trail)?;
        self.tally.read(|path| select(tree, &place, path, Weights::default()));
        Some(place)
    }

    fn assign(&self, schema: &Schema, holder: &mut Element, fill: Fill) -> Option<()> {
        let target = &self.tally.formula.target;
        let of_type = schema.value_type(self.id, target)?;
        let value = as_money(schema, of_type, self.tally.value("")?);
        let mut steps = target.elements.clone();
        let last = if target.attribute.is_none() { steps.pop() } else { None };
        let owner = steps.iter().try_fold(schema[self.id].of_type, |owner, step| {
            Some(schema[schema.child(owner, step)?.0].of_type)
        })?;
        let parent = descend(holder, &steps)?;
        let is_wanted = fill == Fill::All && self.has_read;
        if let Some(last) = &last {
            let (id, _) = schema.child(owner, last)?;
            let particle = schema.particle(owner)?;
            let is_due =
                particle.required().contains(&id) || is_wanted && !has_rival(schema, particle, id, parent);
            if is_due && parent.child(last).is_none() {
                parent.children.push(Element { at: parent.at, text: value, ..schema[id].name.element() });
            }
        } else {
            let each = schema.attribute(owner, target.attribute.as_deref()?)?;
            if (each.required || is_wanted) && parent.attribute(&each.name.local).is_none() {
                parent.push_attribute(each.name.namespace.clone(), &each.name.local, value);
            }
        }
        Some(())
    }
}

/// The rest of a path from `trail`, if it leads through the records.
fn within<'p>(steps: &[String], trail: &[String], path: &'p Path) -> Option<&'p [String]> {
    if path.absolute {
        path.elements.get(1..)?.strip_prefix(steps)
    } else {
        path.elements.strip_prefix(steps.strip_prefix(&trail[..trail.len().checked_sub(path.up)?])?)
    }
}

fn place(mut element: &Element, trail: &[String]) -> Option<Vec<usize>> {
    let step = |name: &String| {
        let index = element.children.iter().position(|child| child.local == *name)?;
        element = &element.children[index];
        Some(index)
    };
    trail.iter().map(step).collect()
}

/// Whether the parent has taken another branch of a choice that the element is in.
fn has_rival(schema: &Schema, particle: &Particle, id: ElementId, parent: &Element) -> bool {
    fn holds(particle: &Particle, is_it: &dyn Fn(ElementId) -> bool) -> bool {
        matches!(particle.term, Term::Element(id) if is_it(id))
            || particle.parts().iter().any(|part| holds(part, is_it))
    }
    let (own, others): (Vec<_>, Vec<_>) =
        particle.parts().iter().partition(|part| holds(part, &|each| each == id));
    let is_given = |each: ElementId| parent.child(&schema[each].name.local).is_some();
    matches!(particle.term, Term::Choice(_)) && others.iter().any(|part| holds(part, &is_given))
        || own.iter().any(|part| has_rival(schema, part, id, parent))
}
