//! A format's repeating records, such as goods or a book's entries: where they stand, and a document apart from them.

use std::collections::VecDeque;
use std::io;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::select::descend;
use super::{Format, MakeError};
use crate::schema::{ElementId, Schema, TypeRef, UNBOUNDED};
use crate::text::{Text, clip, text};
use crate::xml::{Element, Flow, Position, Tag, TreeBuilder, Visitor, Writer};

/// The repeating element whose occurrences are the records.
pub struct Rows {
    /// The path to the element, without the root.
    pub steps: Vec<String>,
    pub id: ElementId,
    pub max: u64,
    repeats: bool,
}

/// Gives each record to one visitor, as if it were a document, and all the rest to another.
pub struct RecordSplitter<'s, H, R> {
    pub header: H,
    pub records: R,
    /// Records stood under more than one parent.
    pub is_scattered: bool,
    schema: &'s Schema,
    rows: &'s Rows,
    /// The open elements outside records, each with its serial number.
    open: Vec<(Option<ElementId>, u64)>,
    serial: u64,
    parent: Option<u64>,
    /// How many elements of a record are open.
    inside: usize,
    /// The next record goes to the header's visitor.
    keeps_next: bool,
}

/// Builds a tree of each element that it visits, and hands the tree to a function.
pub struct TreeCollector<F> {
    take: F,
    builder: TreeBuilder,
    depth: usize,
}

/// Takes each record in turn, and says whether to go on.
pub type RecordVisitor<'v> = dyn FnMut(Element) -> io::Result<ControlFlow<()>> + 'v;

impl Format {
    /// Whether the format has repeating records, which a table can hold.
    pub fn has_rows(&self) -> bool {
        Rows::of(self, self.root, None).is_ok()
    }
}

impl Rows {
    /// Finds the element whose path ends in `named`. Without a name, it is the one that the definition marks,
    /// or else the shallowest one that has fields and repeats without limit.
    pub fn of(format: &Format, root: ElementId, named: Option<&str>) -> Result<Self, MakeError> {
        let schema = &format.schema;
        let mut all = Self::all(schema, root);
        let is_list =
            |rows: &Self| rows.max == UNBOUNDED && schema.text_type(schema[rows.id].of_type).is_none();
        let borrowed = || {
            let bundled = format.bundled_definition()?;
            let steps = Self::of(&bundled, bundled.root, None).ok()?.steps;
            all.iter().position(|rows| rows.steps == steps)
        };
        let index = match named {
            Some(name) => {
                let ending = format!("/{}", name.trim_matches('/').to_lowercase());
                let is_it =
                    |rows: &Self| format!("/{}", rows.steps.join("/").to_lowercase()).ends_with(&ending);
                all.iter().position(|rows| rows.repeats && is_it(rows)).ok_or_else(|| unknown(name, &all))?
            }
            None => (all.iter().position(|rows| schema[rows.id].meta.is_record))
                .or_else(borrowed)
                .or_else(|| all.iter().position(is_list))
                .ok_or_else(none)?,
        };
        Ok(all.swap_remove(index))
    }

    /// Finds the element that holds the records, and the index of the first record in it.
    pub fn parent<'e>(&self, root: &'e mut Element) -> Option<(&'e mut Element, usize)> {
        let (last, above) = self.steps.split_last()?;
        let parent = descend(root, above)?;
        let first = parent.children.iter().position(|child| child.local == *last)?;
        Some((parent, first))
    }

    /// Finds the element that is to hold the records, adding it and its ancestors if they are missing.
    pub fn make_parent<'e>(
        &self,
        schema: &Schema,
        root: ElementId,
        tree: &'e mut Element,
    ) -> &'e mut Element {
        let mut id = root;
        let mut parent = tree;
        for step in &self.steps[..self.steps.len() - 1] {
            id = schema.child(schema[id].of_type, step).map_or(id, |(child, _)| child);
            let index = parent.children.iter().position(|child| child.local == *step).unwrap_or_else(|| {
                parent.children.push(Element { at: parent.at, ..schema[id].name.element() });
                parent.children.len() - 1
            });
            parent = &mut parent.children[index];
        }
        parent
    }

    /// Every element under the root, shallowest first.
    fn all(schema: &Schema, root: ElementId) -> Vec<Self> {
        let mut queue = VecDeque::from([(root, Vec::new())]);
        let mut seen = HashSet::default();
        let mut all = Vec::new();
        while let Some((parent, steps)) = queue.pop_front() {
            let leaves =
                schema.automaton(schema[parent].of_type).into_iter().flat_map(|automaton| &automaton.leaves);
            let elements = leaves.filter_map(|leaf| Some((leaf.element()?, leaf)));
            for (id, leaf) in elements.filter(|(id, _)| seen.insert(*id)) {
                let steps = [&steps[..], &[schema[id].name.local.to_string()]].concat();
                all.push(Self { steps: steps.clone(), id, max: leaf.max, repeats: leaf.repeatable });
                queue.push_back((id, steps));
            }
        }
        all
    }
}

impl<'s, H, R> RecordSplitter<'s, H, R> {
    pub fn new(schema: &'s Schema, rows: &'s Rows, header: H, records: R) -> Self {
        Self {
            header,
            records,
            is_scattered: false,
            schema,
            rows,
            open: Vec::new(),
            serial: 0,
            parent: None,
            inside: 0,
            keeps_next: false,
        }
    }

    /// Leaves the first record in the header, since records may repeat what is true of the whole file, such as its sender.
    pub fn keeping_first(self) -> Self {
        Self { keeps_next: true, ..self }
    }

    /// Marked records are known by their type, since the works of an act stand in its sections too.
    fn is_record(&self, id: ElementId) -> bool {
        let own = &self.schema[id];
        let records = &self.schema[self.rows.id];
        id == self.rows.id
            || records.meta.is_record
                && own.of_type == records.of_type
                && matches!(own.of_type, TypeRef::Complex(_))
    }
}

impl<H: Visitor, R: Visitor> Visitor for RecordSplitter<'_, H, R> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.inside == 0 {
            let schema = self.schema;
            let id = match self.open.last() {
                Some(&(parent, _)) => {
                    parent.and_then(|id| Some(schema.child(schema[id].of_type, tag.local)?.0))
                }
                None => schema.root(tag.namespace, tag.local),
            };
            let is_record = id.is_some_and(|id| self.is_record(id));
            let is_kept = is_record && std::mem::take(&mut self.keeps_next);
            let parent = if is_record && !is_kept { self.open.last() } else { None };
            let Some(&(_, parent)) = parent else {
                self.serial += 1;
                self.open.push((id, self.serial));
                return self.header.start(tag);
            };
            self.is_scattered |= *self.parent.get_or_insert(parent) != parent || id != Some(self.rows.id);
        }
        self.inside += 1;
        self.records.start(tag)
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        match self.inside {
            // The line ends between records would otherwise pile up.
            0 if self.parent == self.open.last().map(|&(_, serial)| serial) => Ok(()),
            0 => self.header.text(text, at),
            _ => self.records.text(text, at),
        }
    }

    fn end(&mut self) -> Flow {
        if self.inside > 0 {
            self.inside -= 1;
            return self.records.end();
        }
        self.open.pop();
        self.header.end()
    }
}

impl<F: FnMut(Element) -> Flow> TreeCollector<F> {
    pub fn new(take: F) -> Self {
        Self { take, builder: TreeBuilder::default(), depth: 0 }
    }
}

impl<F: FnMut(Element) -> Flow> Visitor for TreeCollector<F> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        self.depth += 1;
        self.builder.start(tag)
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        self.builder.text(text, at)
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        self.builder.end()?;
        if self.depth == 0
            && let Some(whole) = std::mem::take(&mut self.builder).finish()
        {
            (self.take)(whole)?;
        }
        Ok(())
    }
}

pub fn none() -> Text {
    text!("В этом формате нет повторяющихся записей.", "This format has no repeating records.")
}

fn unknown(name: &str, all: &[Rows]) -> Text {
    let known: Vec<String> =
        all.iter().filter(|rows| rows.repeats).take(20).map(|rows| rows.steps.join("/")).collect();
    let name = clip(name, 100);
    let list = known.join(", ");
    if known.is_empty() {
        return none();
    }
    text!(
        "Повторяющегося элемента {name} в этом формате нет; есть: {list}.",
        "This format has no repeating element {name}; it has: {list}."
    )
}

/// Writes a document, and calls `more` with the records that `steps` lead to, just after they are written.
pub fn write_around(
    element: &Element,
    steps: &[String],
    writer: &mut Writer,
    more: &mut impl FnMut(&mut Writer, &[Element]) -> io::Result<()>,
) -> io::Result<()> {
    writer.begin(element);
    let mut pending = steps.split_first();
    for run in element.children.chunk_by(|one, other| one.local == other.local) {
        let below = pending.take_if(|(step, _)| run[0].local == **step).map(|(_, below)| below);
        for (index, child) in run.iter().enumerate() {
            match below {
                Some(below @ [_, ..]) if index == 0 => write_around(child, below, writer, more)?,
                _ => _ = writer.element(child),
            }
        }
        if let Some([]) = below {
            more(writer, run)?;
        }
    }
    writer.end();
    Ok(())
}
