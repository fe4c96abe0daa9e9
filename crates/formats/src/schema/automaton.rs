//! A content model as a position (Glushkov) automaton. Elements count their own repeats; groups are unrolled.

use std::collections::VecDeque;

use super::name::{Name, Symbol};
use super::particle::{ElementId, Particle, Term, UNBOUNDED, Wildcard};

/// The most leaves of one content model, once its counted groups are unrolled.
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

/// The leaves that the latest child may have matched, each with its count. Empty before the first child.
pub type State = Vec<(usize, u64)>;

type NameOf<'a> = &'a dyn Fn(ElementId) -> Name;

/// The leaves that a part of the model may start and end with.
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

    pub fn compile(particle: &Particle, name_of: NameOf<'_>) -> Self {
        let unordered = matches!(particle.term, Term::All(_));
        let mut automaton =
            Self { leaves: Vec::new(), first: Vec::new(), nullable: true, unordered, cyclic: unordered };
        let whole = automaton.particle(name_of, particle, false);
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
            automaton.mark_repeated_names();
        }
        automaton
    }

    /// Moves past a child element and puts the new state in `next`. Returns the leaf that the child matched.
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
            if count >= leaf.min {
                expected.extend(&leaf.follow);
            }
        }
        expected.sort_unstable();
        expected.dedup();
        expected
    }

    /// The shortest list of children that are missing before the leaf `target`, or before the end.
    /// Each missing child is given as the leaves that could stand there.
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
            goal = at;
            at = before;
        }
        if let Some(&(index, count)) = state.first()
            && count < self.leaves[index].min
        {
            gap.push(vec![index]);
        }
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

    /// Of two counts that have reached a leaf's minimum, only the smaller is kept: it allows all that the larger does.
    #[inline]
    fn add(&self, state: &mut State, index: usize, count: u64) {
        let min = self.leaves[index].min;
        let is_mergeable = |run: u64| run == count || run.min(count) >= min;
        match state.iter_mut().find(|(other, run)| *other == index && is_mergeable(*run)) {
            Some((_, run)) => *run = count.min(*run),
            None => state.push((index, count)),
        }
    }

    fn particle(&mut self, name_of: NameOf<'_>, particle: &Particle, repeated: bool) -> Fragment {
        if particle.max == 0 {
            return Fragment::empty();
        }
        let repeatable = repeated || particle.max > 1;
        let term = match &particle.term {
            Term::Element(id) => LeafTerm::Element(*id, name_of(*id)),
            Term::Any(wildcard) => LeafTerm::Any(wildcard.clone()),
            _ => return self.counted_group(name_of, particle, repeatable),
        };
        let index = self.leaves.len();
        let Particle { min, max, .. } = *particle;
        self.leaves.push(Leaf { term, min, max, repeatable, follow: Vec::new(), last: false });
        Fragment { first: vec![index], last: vec![index], nullable: particle.min == 0 }
    }

    /// `g{2,4}` becomes `g g (g g?)?`, and `g{2,}` becomes `g g+`.
    fn counted_group(&mut self, name_of: NameOf<'_>, particle: &Particle, repeated: bool) -> Fragment {
        self.cyclic |= particle.max > 1;
        let parts: Vec<Fragment> =
            (0..copies(particle)).map(|_| self.group(name_of, particle, repeated)).collect();
        if particle.max == UNBOUNDED
            && let Some(last) = parts.last()
        {
            self.link(&last.last, &last.first);
        }
        parts.into_iter().enumerate().rev().fold(Fragment::empty(), |rest, (copy, part)| {
            let joined = self.join(part, rest);
            Fragment { nullable: joined.nullable || copy as u64 >= particle.min, ..joined }
        })
    }

    fn group(&mut self, name_of: NameOf<'_>, particle: &Particle, repeated: bool) -> Fragment {
        let is_choice = matches!(particle.term, Term::Choice(_));
        let mut whole = Fragment { nullable: !is_choice, ..Fragment::empty() };
        for part in particle.parts() {
            let part = self.particle(name_of, part, repeated);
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
    fn mark_repeated_names(&mut self) {
        for index in 0..self.leaves.len() {
            let Leaf { term: LeafTerm::Element(_, name), repeatable: false, .. } = &self.leaves[index] else {
                continue;
            };
            let same_name: Vec<usize> =
                (0..self.leaves.len()).filter(|&other| self.leaves[other].name() == Some(name)).collect();
            let repeats = |&other: &usize| {
                other != index
                    && (self.leaves[other].repeatable || self.gap(&vec![(index, 1)], Some(other)).is_some())
            };
            if same_name.iter().any(repeats) {
                for other in same_name {
                    self.leaves[other].repeatable = true;
                }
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
