//! The open elements, and the paths that findings give for them.

use std::hash::BuildHasher;
use std::sync::Arc;

use crate::schema::automaton::{Automaton, State};
use crate::schema::rules::Document;
use crate::schema::{ElementId, Finding, Schema, SimpleId, Symbol};
use crate::text::{Text, clip};
use crate::xml::{Position, Tag};

/// The most distinct names of children whose occurrences one element counts.
const MAX_COUNTED_NAMES: usize = 4096;

pub struct Stack<'s> {
    schema: &'s Schema,
    /// The first frame is the document. Frames past `depth` are kept for their buffers.
    frames: Vec<Frame<'s>>,
    depth: usize,
}

#[derive(Clone, Copy, Default)]
pub enum Mode<'s> {
    /// Nothing is known of the element, so nothing in it is checked.
    #[default]
    Skip,
    Empty,
    Nil,
    Text(SimpleId),
    Elements {
        automaton: &'s Automaton,
        mixed: bool,
    },
}

#[derive(Default)]
pub struct Frame<'s> {
    pub decl: Option<ElementId>,
    pub mode: Mode<'s>,
    pub symbol: Option<Symbol>,
    pub at: Position,
    pub state: State,
    /// Children that the content model skipped, with where they should have stood. They may yet come, out of order.
    pub missing: Vec<(Vec<usize>, Position)>,
    pub inferred: bool,
    /// A child or an attribute was not recognised, so a missing one may be there under another name.
    pub has_unknown_name: bool,
    pub has_stray_text: bool,
    /// A wrong namespace that has been reported here or above. It is not reported again for the children.
    pub reported_namespace: Option<Arc<str>>,
    /// The name as written. Empty if it is the declared name.
    name: String,
    /// The element's number among the siblings of its name, if its path shows one.
    index: Option<u64>,
    /// How often each name has occurred among its children.
    children: Vec<(u64, u64)>,
}

impl<'s> Stack<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        Self { schema, frames: vec![Frame::default()], depth: 0 }
    }

    #[inline]
    pub fn top(&self) -> &Frame<'s> {
        &self.frames[self.depth]
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Frame<'s> {
        &mut self.frames[self.depth]
    }

    pub fn is_empty(&self) -> bool {
        self.depth == 0
    }

    pub fn is_finished(&self) -> bool {
        self.depth == 0 && self.frames.len() > 1
    }

    /// Opens an element under its own declaration, or under none.
    #[inline]
    pub fn push(&mut self, tag: &Tag<'_>, decl: Option<ElementId>, repeatable: bool) {
        let symbol =
            decl.map(|id| self.schema[id].name.symbol).or_else(|| self.schema.symbols.get(tag.local));
        // A name that the schema lacks is counted by its hash. The top bit keeps hashes apart from symbols.
        let key = symbol.map_or_else(
            || foldhash::fast::FixedState::default().hash_one(tag.local) | 1 << 63,
            |symbol| symbol.0 as u64,
        );
        let parent = &mut self.frames[self.depth];
        let count = parent.count_child(key);
        let inferred = parent.inferred || decl.is_some_and(|id| self.schema[id].meta.inferred);
        let reported_namespace = parent.reported_namespace.clone();
        self.depth += 1;
        if self.frames.len() == self.depth {
            self.frames.push(Frame::default());
        }
        let frame = &mut self.frames[self.depth];
        frame.decl = decl;
        frame.mode = Mode::Skip;
        frame.symbol = symbol;
        frame.at = tag.at;
        frame.inferred = inferred;
        frame.has_unknown_name = false;
        frame.has_stray_text = false;
        frame.reported_namespace = reported_namespace;
        frame.index = (repeatable || count > 1).then_some(count);
        frame.state.clear();
        frame.missing.clear();
        frame.children.clear();
        frame.name.clear();
        if decl.is_none() {
            frame.name.push_str(tag.local);
        }
    }

    /// Opens an element whose name is wrong, to be checked as the one that was meant.
    pub fn push_misnamed(&mut self, tag: &Tag<'_>, meant: ElementId, repeatable: bool) {
        self.push(tag, Some(meant), repeatable);
        self.top_mut().name.push_str(tag.local);
    }

    #[inline]
    pub fn pop(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    /// The innermost element's name as written.
    pub fn name(&self) -> String {
        clip(self.name_of(self.top()), 100)
    }

    pub fn path(&self) -> String {
        self.ancestry().into_iter().flat_map(|(_, step)| ["/".to_owned(), step]).collect()
    }

    /// Ties a finding to the innermost element.
    pub fn locate(&self, finding: Finding) -> Finding {
        let label = self.top().decl.map(|id| &self.schema[id].meta.label);
        finding.field(self.path(), label.unwrap_or(&Text::default()))
    }

    /// Ties a finding to a child or an attribute (`@name`) of the innermost element.
    pub fn locate_child(&self, finding: Finding, step: &str, label: &Text) -> Finding {
        finding.field(format!("{}/{}", self.path(), clip(step, 100)), label)
    }

    fn name_of<'a>(&'a self, frame: &'a Frame<'s>) -> &'a str {
        match frame.decl {
            Some(id) if frame.name.is_empty() => &self.schema[id].name.local,
            _ => &frame.name,
        }
    }
}

impl Document for Stack<'_> {
    fn ancestry(&self) -> Vec<(Option<ElementId>, String)> {
        let step = |frame: &Frame<'_>| match (clip(self.name_of(frame), 100), frame.index) {
            (name, Some(index)) => format!("{name}[{index}]"),
            (name, None) => name,
        };
        self.frames[1..=self.depth].iter().map(|frame| (frame.decl, step(frame))).collect()
    }

    #[inline]
    fn may_follow(&self, level: usize, name: Symbol) -> bool {
        let frame = &self.frames[level];
        match frame.mode {
            Mode::Elements { automaton, .. } => {
                automaton.may_follow(&frame.state, name) || !frame.missing.is_empty()
            }
            _ => false,
        }
    }
}

impl Frame<'_> {
    pub fn has_children(&self) -> bool {
        !self.children.is_empty()
    }

    pub fn occurrences(&self, name: Symbol) -> u64 {
        self.children.iter().find(|(key, _)| *key == name.0 as u64).map_or(0, |&(_, count)| count)
    }

    #[inline]
    fn count_child(&mut self, key: u64) -> u64 {
        if let Some((_, count)) = self.children.iter_mut().rfind(|(known, _)| *known == key) {
            *count += 1;
            return *count;
        }
        if self.children.len() < MAX_COUNTED_NAMES {
            self.children.push((key, 1));
        }
        1
    }
}
