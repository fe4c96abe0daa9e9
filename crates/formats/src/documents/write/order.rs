//! Attributes and children in the order that the schema wants, whatever order they were given in.

use std::collections::VecDeque;

use crate::documents::json::keys;
use crate::schema::{Automaton, ElementId, Schema};
use crate::xml::Element;

/// How many times the search for an order may backtrack.
const MAX_BACKTRACKS: usize = 1000;

pub fn arrange(schema: &Schema, id: ElementId, element: &mut Element) {
    let of_type = keys::instance_type(schema, element, schema[id].of_type);
    let declared = schema.attributes(of_type);
    element.attributes.sort_by_cached_key(|given| {
        declared.iter().position(|each| each.name.is(&given.namespace, &given.local))
    });
    let automaton = if of_type == Schema::ANY_TYPE { None } else { schema.automaton(of_type) };
    let Some(automaton) = automaton else { return };
    for child in &mut element.children {
        if let Some(id) = keys::child(schema, Some(of_type), &child.namespace, &child.local).id {
            arrange(schema, id, child);
        }
    }
    element.children.sort_by_cached_key(|child| rank(automaton, child));
    if !automaton.unordered
        && !accepts(automaton, &element.children)
        && let Some(order) = search(automaton, &element.children)
    {
        let mut children: Vec<_> = std::mem::take(&mut element.children).into_iter().map(Some).collect();
        element.children = order.into_iter().filter_map(|index| children[index].take()).collect();
    }
}

/// The first leaf that names the child, or else the first wildcard that takes it.
fn rank(automaton: &Automaton, child: &Element) -> usize {
    let leaves = automaton.leaves.iter().enumerate();
    let matching = leaves.filter(|(_, leaf)| leaf.matches(&child.namespace, &child.local));
    matching.min_by_key(|(_, leaf)| leaf.name().is_none()).map_or(usize::MAX, |(index, _)| index)
}

fn accepts(automaton: &Automaton, children: &[Element]) -> bool {
    let mut state = Vec::new();
    let mut next = Vec::new();
    let mut step = |child: &Element| {
        let leaf = automaton.step(&state, &mut next, &child.namespace, &child.local);
        std::mem::swap(&mut state, &mut next);
        leaf.is_some()
    };
    children.iter().all(&mut step) && automaton.accepts(&state)
}

/// Searches for a valid order, which a model needs if a group repeats in it or a name stands twice.
/// Children of one name keep their order.
fn search(automaton: &Automaton, children: &[Element]) -> Option<Vec<usize>> {
    let mut indexes = 0..;
    let mut backtracks = 0;
    let runs = children.chunk_by(|one, other| one.is(&other.namespace, &other.local));
    let mut queues: Vec<VecDeque<usize>> =
        runs.map(|run| indexes.by_ref().take(run.len()).collect()).collect();
    // Each step: the queue that it took from, the child, and the state after it.
    let mut trail = Vec::<(usize, usize, Vec<(usize, u64)>)>::new();
    let mut from = 0;
    loop {
        let state = trail.last().map(|(.., state)| state.clone()).unwrap_or_default();
        if trail.len() == children.len() && automaton.accepts(&state) {
            return Some(trail.into_iter().map(|(_, child, _)| child).collect());
        }
        let mut next = Vec::new();
        let mut fits = |&index: &usize| {
            automaton.step(&state, &mut next, &children[index].namespace, &children[index].local).is_some()
        };
        if let Some(queue) = (from..queues.len()).find(|&queue| queues[queue].front().is_some_and(&mut fits))
        {
            trail.push((queue, queues[queue].pop_front()?, next));
            from = 0;
        } else {
            if backtracks == MAX_BACKTRACKS {
                return None;
            }
            let (queue, child, _) = trail.pop()?;
            queues[queue].push_front(child);
            from = queue + 1;
            backtracks += 1;
        }
    }
}
