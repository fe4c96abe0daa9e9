//! A document that is being written. It is a tree, except that records after the first [`KEPT`] are already encoded.

use std::io::{self, Write};

use super::fill::Filler;
use super::order::arrange;
use super::totals::Totals;
use crate::documents::Body;
use crate::documents::rows::{Rows, write_around};
use crate::documents::spool::{Spool, SpooledBytes};
use crate::memory::Held;
use crate::xml::{self, Element, Writer};

/// How many records stay in the tree.
pub const KEPT: u64 = 1000;

/// Which records are rendered.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Only the records that are in the tree.
    Kept,
    Whole,
}

pub struct Draft<'f> {
    pub tree: Element,
    pub rows: Option<&'f Rows>,
    pub count: u64,
    filler: Filler<'f>,
    totals: Option<Totals<'f>>,
    kept: Vec<Element>,
    kept_memory: Held,
    spool: Spool,
}

impl<'f> Draft<'f> {
    pub fn new(filler: Filler<'f>, tree: Element, rows: Option<&'f Rows>) -> Self {
        let totals = rows.map(|rows| Totals::new(&filler.format.schema, filler.root, rows));
        Self {
            tree,
            rows,
            count: 0,
            filler,
            totals,
            kept: Vec::new(),
            kept_memory: Held::default(),
            spool: Spool::default(),
        }
    }

    pub fn add(&mut self, mut record: Element) -> io::Result<()> {
        let Some(rows) = self.rows else { return Ok(()) };
        let format = self.filler.format;
        self.count += 1;
        self.filler.record(rows.id, &mut record, self.count);
        arrange(&format.schema, rows.id, &mut record);
        if let Some(totals) = &mut self.totals {
            totals.add(&record);
        }
        if self.count <= KEPT {
            self.kept_memory.add(record.memory())?;
            self.kept.push(record);
            return Ok(());
        }
        let mut writer = Writer::nested(rows.steps.len());
        writer.element(&record);
        self.spool.write_all(&xml::encode(&writer.drain(), format.encoding()))
    }

    /// Fills in the fields outside the records. It must be called once, after the last record.
    pub fn complete(&mut self) {
        let schema = &self.filler.format.schema;
        let root = self.filler.root;
        let rows = if self.count > 0 { self.rows } else { None };
        if let Some(rows) = rows {
            rows.make_parent(schema, root, &mut self.tree);
        }
        self.filler.document(&mut self.tree, rows.map_or(&[], |rows| &rows.steps), self.count);
        if let Some(totals) = self.totals.take() {
            totals.assign(&mut self.tree, self.filler.fill);
        }
        if let Some(rows) = rows {
            rows.make_parent(schema, root, &mut self.tree).children.append(&mut self.kept);
        }
        arrange(schema, root, &mut self.tree);
    }

    pub fn is_small(&self) -> bool {
        self.count <= KEPT
    }

    pub fn render(&mut self, extent: Extent) -> io::Result<Body> {
        let encoding = self.filler.format.encoding();
        let mut out = SpooledBytes::default();
        let mut writer = Writer::document(encoding.name());
        let steps = match self.rows {
            Some(rows) if extent == Extent::Whole && !self.is_small() => &rows.steps[..],
            _ => &[],
        };
        write_around(&self.tree, steps, &mut writer, &mut |writer, _| {
            out.tail.extend(xml::encode(&writer.drain(), encoding));
            self.spool.file.join(&mut out, &self.spool.bytes)
        })?;
        out.tail.extend(xml::encode(&writer.finish(), encoding));
        Ok(self.spool.file.body(out))
    }
}
