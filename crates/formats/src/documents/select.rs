//! The fields and values that a name or a path leads to, in a document that is held whole.

use crate::schema::rules::Path;
use crate::xml::Element;

/// How many times each record counts. A long sample repeats its first records, and its totals must allow for that.
#[derive(Clone, Copy, Default)]
pub struct Weights<'a> {
    /// The path to the records, without the root.
    pub steps: &'a [String],
    /// One weight for each record, in order.
    pub times: &'a [u64],
}

/// `place` holds the child indexes that lead to where the path starts. Each value comes with its weight.
pub fn select<'e>(
    root: &'e Element,
    place: &[usize],
    path: &Path,
    weights: Weights<'_>,
) -> Vec<(&'e str, u64)> {
    let (place, steps) = match place.len().checked_sub(path.up) {
        _ if path.absolute => (&[][..], path.elements.get(1..).unwrap_or_default()),
        Some(depth) => (&place[..depth], &path.elements[..]),
        None => return Vec::new(),
    };
    let mut start = root;
    let mut trail = Vec::new();
    for &index in place {
        start = &start.children[index];
        trail.push(&start.local);
    }
    let mut found = vec![(start, 1)];
    for step in steps {
        trail.push(step);
        let times = if trail.iter().copied().eq(weights.steps) { weights.times } else { &[] };
        let children = |(parent, weight): (&'e Element, u64)| {
            let named = parent.children.iter().filter(|child| step == "*" || child.local == *step);
            named.enumerate().map(move |(index, child)| (child, weight * times.get(index).unwrap_or(&1)))
        };
        found = found.into_iter().flat_map(children).collect();
    }
    let value = |(element, times): (&'e Element, u64)| match &path.attribute {
        Some(name) => Some((element.attribute(name)?, times)),
        None => Some((element.text.as_str(), times)),
    };
    found.into_iter().filter_map(value).collect()
}

/// The values that some steps lead to from an element, each with a weight of 1.
pub fn below<'e>(element: &'e Element, steps: &[String], attribute: Option<&str>) -> Vec<(&'e str, u64)> {
    let Some((step, rest)) = steps.split_first() else {
        let value = attribute.map_or(Some(&*element.text), |name| element.attribute(name));
        return value.into_iter().map(|value| (value, 1)).collect();
    };
    let named = element.children.iter().filter(|child| step == "*" || child.local == *step);
    named.flat_map(|child| below(child, rest, attribute)).collect()
}

/// Follows the first child of each name in turn.
pub fn descend<'e>(from: &'e mut Element, steps: &[String]) -> Option<&'e mut Element> {
    steps.iter().try_fold(from, |parent, step| parent.children.iter_mut().find(|child| child.local == *step))
}
