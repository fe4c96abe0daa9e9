//! Makes a valid sample minimal, by removing every field that it stays valid without.

use super::generate::{Choice, Plan};
use super::repair::Candidate;
use crate::xml::Element;

/// One field may be needed only for another's sake, so the passes go on until one removes nothing.
pub fn prune(plan: &mut Plan, mut current: Candidate) -> Candidate {
    loop {
        let paths = field_paths(&current.document, "");
        let mut size = paths.len();
        for path in &paths {
            let mut smaller = plan.clone();
            smaller.decide(path.clone(), Choice::Absent);
            // Leaving out a required field changes nothing, and needs no check.
            let new_size = field_paths(&smaller.generate(0), "").len();
            if new_size >= size {
                continue;
            }
            let candidate = Candidate::run(&smaller);
            if candidate.findings.is_empty() {
                *plan = smaller;
                current = candidate;
                size = new_size;
            }
        }
        if size == paths.len() {
            return current;
        }
    }
}

/// The paths of an element and of every field in it, outermost first.
fn field_paths(element: &Element, parent: &str) -> Vec<String> {
    let own = format!("{parent}/{}", element.local);
    let mut paths = vec![own.clone()];
    paths.extend(element.attributes.iter().map(|attribute| format!("{own}/@{}", attribute.local)));
    for child in &element.children {
        paths.extend(field_paths(child, &own));
    }
    paths
}
