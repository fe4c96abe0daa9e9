//! A content model as a position (Glushkov) automaton. Elements count their own repeats; groups are unrolled.

use std::collections::VecDeque;

use super::model::{ElementId, Name, Particle, Schema, Symbol, Term, UNBOUNDED, Wildcard};

/// For one content model, once its counted groups are unrolled.
pub const MAX_LEAVES: u64 = 2000;

pub struct Automaton {
    pub leaves: Vec<Leaf>,
    first: Vec<usize>,
    nullable: bool,
    /// An `xs:all` group: the validator counts its members instead of stepping.
    pub unordered: bool,
    /// Some group repeats, so the order of the leaves says nothing of what may still come.
    cyclic: bool,
}

pub struct Leaf {
    pub term: LeafTerm,
    pub min: u64,
    pub max: u64,
    /// An element of this name may occur more than once in the parent.
    pub repeatable: bool,
    follow: Vec<usize>,
    last: bool,
}

pub enum LeafTerm {
    Element(ElementId, Name),
    Any(Wildcard),
}

/// The leaves that the latest child may have matched, each with its run's length. Empty before the first child.
pub type State = Vec<(usize, u64)>;

/// The ways into and out of a part of the model.
struct Fragment {
    first: Vec<usize>,
    last: Vec<usize>,
    nullable: bool,
}

impl Leaf {
    #[inline]
    pub fn matches(&self, namespace: &str, local: &str) -> bool {
        match &self.term {
            LeafTerm::Element(_, name) => name.is(namespace, local),
            LeafTerm::Any(wildcard) => wildcard.allows(namespace),
        }
    }

    pub fn element(&self) -> Option<ElementId> {
        match self.term {
            LeafTerm::Element(id, _) => Some(id),
            LeafTerm::Any(_) => None,
        }
    }

    pub fn wildcard(&self) -> Option<&Wildcard> {
        match &self.term {
            LeafTerm::Element(..) => None,
            LeafTerm::Any(wildcard) => Some(wildcard),
        }
    }

    pub fn name(&self) -> Option<&Name> {
        match &self.term {
            LeafTerm::Element(_, name) => Some(name),
            LeafTerm::Any(_) => None,
        }
    }
}

impl Automaton {
    /// How many leaves [`Automaton::compile`] would make.
    pub fn size(particle: &Particle) -> u64 {
        match particle.term {
            Term::Element(_) | Term::Any(_) => 1,
            _ => {
                let once = particle.parts().iter().map(Self::size).fold(0, u64::saturating_add);
                once.max(1).saturating_mul(copies(particle))
            }
        }
    }

    pub fn compile(schema: &Schema, particle: &Particle) -> Self {
        let unordered = matches!(particle.term, Term::All(_));
        let mut automaton =
            Self { leaves: Vec::new(), first: Vec::new(), nullable: true, unordered, cyclic: unordered };
        let whole = automaton.particle(schema, particle, false);
        for leaf in &mut automaton.leaves {
            leaf.follow.sort_unstable();
            leaf.follow.dedup();
        }
        for &index in &whole.last {
            automaton.leaves[index].last = true;
        }
        automaton.first = whole.first;
        automaton.nullable = whole.nullable;
        if !unordered {
            automaton.mark_namesakes();
        }
        automaton
    }

    /// Moves over a child, leaving the new state in `next`. Gives the leaf that it matched.
    #[inline]
    pub fn step(&self, state: &State, next: &mut State, namespace: &str, local: &str) -> Option<usize> {
        next.clear();
        let enter = |candidates: &[usize], next: &mut State| {
            for &index in candidates {
                if self.leaves[index].matches(namespace, local) {
                    self.add(next, index, 1);
                }
            }
        };
        if state.is_empty() {
            enter(&self.first, next);
        }
        for &(index, count) in state {
            let leaf = &self.leaves[index];
            if count < leaf.max && leaf.matches(namespace, local) {
                self.add(next, index, count + 1);
            }
            if count >= leaf.min {
                enter(&leaf.follow, next);
            }
        }
        let declared = next.iter().find(|&&(index, _)| self.leaves[index].element().is_some());
        declared.or(next.first()).map(|&(index, _)| index)
    }

    #[inline]
    pub fn accepts(&self, state: &State) -> bool {
        (state.is_empty() && self.nullable)
            || state.iter().any(|&(index, count)| self.leaves[index].last && count >= self.leaves[index].min)
    }

    /// The leaves that may come next.
    pub fn expected(&self, state: &State) -> Vec<usize> {
        let mut expected = if state.is_empty() { self.first.clone() } else { Vec::new() };
        for &(index, count) in state {
            let leaf = &self.leaves[index];
            expected.extend((count < leaf.max).then_some(index));
            expected.extend(leaf.follow.iter().filter(|_| count >= leaf.min));
        }
        expected.sort_unstable();
        expected.dedup();
        expected
    }

    /// The fewest children that are missing before `target`, or before the end, each as its alternatives.
    pub fn gap(&self, state: &State, target: Option<usize>) -> Option<Vec<Vec<usize>>> {
        let from = state.first().map(|&(index, _)| index);
        let after = |at: Option<usize>| at.map_or(&self.first, |index| &self.leaves[index].follow);
        let leads_to = |at: Option<usize>, goal: Option<usize>| match goal {
            Some(goal) => after(at).contains(&goal),
            None => at.map_or(self.nullable, |index| self.leaves[index].last),
        };
        let mut came_from = vec![None; self.leaves.len()];
        let mut queue = VecDeque::from([from]);
        let mut at = loop {
            let at = queue.pop_front()?;
            if leads_to(at, target) {
                break at;
            }
            for &next in after(at) {
                if came_from[next].is_none() && Some(next) != from {
                    came_from[next] = Some(at);
                    queue.push_back(Some(next));
                }
            }
        };
        let mut gap = Vec::new();
        let mut goal = target;
        while let Some(before) = at.and_then(|index| came_from[index]) {
            gap.push(after(before).iter().copied().filter(|&other| leads_to(Some(other), goal)).collect());
            (goal, at) = (at, before);
        }
        gap.extend(
            state
                .first()
                .filter(|&&(index, count)| count < self.leaves[index].min)
                .map(|&(index, _)| vec![index]),
        );
        gap.reverse();
        Some(gap)
    }

    /// Whether a valid document may still hold a child of this name.
    pub fn may_follow(&self, state: &State, symbol: Symbol) -> bool {
        let from = match state.first() {
            Some(&(index, count)) if !self.cyclic => index + usize::from(count >= self.leaves[index].max),
            _ => 0,
        };
        self.leaves[from..].iter().any(|leaf| leaf.name().is_none_or(|name| name.symbol == symbol))
    }

    /// Of two runs that are both long enough, the shorter allows all that the longer does.
    #[inline]
    fn add(&self, state: &mut State, index: usize, count: u64) {
        let min = self.leaves[index].min;
        match state
            .iter_mut()
            .find(|(other, run)| *other == index && (*run == count || (*run).min(count) >= min))
        {
            Some((_, run)) => *run = count.min(*run),
            None => state.push((index, count)),
        }
    }

    fn particle(&mut self, schema: &Schema, particle: &Particle, repeated: bool) -> Fragment {
        if particle.max == 0 {
            return Fragment::empty();
        }
        let repeatable = repeated || particle.max > 1;
        let term = match &particle.term {
            Term::Element(id) => LeafTerm::Element(*id, schema[*id].name.clone()),
            Term::Any(wildcard) => LeafTerm::Any(wildcard.clone()),
            _ => return self.counted_group(schema, particle, repeatable),
        };
        let index = self.leaves.len();
        self.leaves.push(Leaf {
            term,
            min: particle.min,
            max: particle.max,
            repeatable,
            follow: Vec::new(),
            last: false,
        });
        Fragment { first: vec![index], last: vec![index], nullable: particle.min == 0 }
    }

    /// `g{2,4}` becomes `g g (g g?)?`, and `g{2,}` becomes `g g+`.
    fn counted_group(&mut self, schema: &Schema, particle: &Particle, repeated: bool) -> Fragment {
        self.cyclic |= particle.max > 1;
        let parts: Vec<Fragment> =
            (0..copies(particle)).map(|_| self.group(schema, particle, repeated)).collect();
        if let Some(last) = parts.last().filter(|_| particle.max == UNBOUNDED) {
            self.link(&last.last, &last.first);
        }
        parts.into_iter().enumerate().rev().fold(Fragment::empty(), |rest, (copy, part)| {
            let joined = self.join(part, rest);
            Fragment { nullable: joined.nullable || copy as u64 >= particle.min, ..joined }
        })
    }

    fn group(&mut self, schema: &Schema, particle: &Particle, repeated: bool) -> Fragment {
        let is_choice = matches!(particle.term, Term::Choice(_));
        let mut whole = Fragment { nullable: !is_choice, ..Fragment::empty() };
        for part in particle.parts() {
            let part = self.particle(schema, part, repeated);
            if is_choice {
                whole.first.extend(part.first);
                whole.last.extend(part.last);
                whole.nullable |= part.nullable;
            } else {
                whole = self.join(whole, part);
            }
        }
        whole
    }

    fn join(&mut self, mut before: Fragment, mut after: Fragment) -> Fragment {
        self.link(&before.last, &after.first);
        if before.nullable {
            before.first.append(&mut after.first);
        }
        if after.nullable {
            after.last.append(&mut before.last);
        }
        Fragment { first: before.first, last: after.last, nullable: before.nullable && after.nullable }
    }

    fn link(&mut self, from: &[usize], to: &[usize]) {
        for &index in from {
            self.leaves[index].follow.extend(to);
        }
    }

    /// A name that stands twice in a sequence repeats too; one that stands in two branches of a choice does not.
    fn mark_namesakes(&mut self) {
        for index in 0..self.leaves.len() {
            let Some(name) = self.leaves[index].name().filter(|_| !self.leaves[index].repeatable) else {
                continue;
            };
            let namesakes: Vec<usize> =
                (0..self.leaves.len()).filter(|&other| self.leaves[other].name() == Some(name)).collect();
            let repeats = |&other: &usize| {
                other != index
                    && (self.leaves[other].repeatable || self.gap(&vec![(index, 1)], Some(other)).is_some())
            };
            if namesakes.iter().any(repeats) {
                namesakes.into_iter().for_each(|other| self.leaves[other].repeatable = true);
            }
        }
    }
}

impl Fragment {
    fn empty() -> Self {
        Self { first: Vec::new(), last: Vec::new(), nullable: true }
    }
}

fn copies(particle: &Particle) -> u64 {
    if particle.max == UNBOUNDED { particle.min.max(1) } else { particle.max }
}
