//! A document on its way: all but the records as a tree, and the records, past the first ones, as finished bytes.

use std::io::{self, Write};

use super::fill::Filler;
use super::order::arrange;
use super::totals::Totals;
use crate::documents::Body;
use crate::documents::rows::Rows;
use crate::documents::spool::{Rope, Spool};
use crate::xml::{self, Element, Writer};

/// How many records stay in the tree.
pub const KEPT: u64 = 1000;

pub struct Draft<'f> {
    pub tree: Element,
    pub rows: Option<&'f Rows>,
    pub count: u64,
    filler: Filler<'f>,
    totals: Option<Totals<'f>>,
    kept: Vec<Element>,
    spool: Spool,
}

impl<'f> Draft<'f> {
    pub fn new(filler: Filler<'f>, tree: Element, rows: Option<&'f Rows>) -> Self {
        let totals = rows.map(|rows| Totals::new(&filler.format.schema, filler.root, rows));
        Self { tree, rows, count: 0, filler, totals, kept: Vec::new(), spool: Spool::default() }
    }

    pub fn add(&mut self, mut record: Element) -> io::Result<()> {
        let (Some(rows), format) = (self.rows, self.filler.format) else { return Ok(()) };
        self.count += 1;
        self.filler.record(rows.id, &mut record, self.count);
        arrange(&format.schema, rows.id, &mut record);
        self.totals.iter_mut().for_each(|totals| totals.add(&record));
        if self.count <= KEPT {
            self.kept.push(record);
            return Ok(());
        }
        let mut writer = Writer::nested(rows.steps.len());
        writer.element(&record);
        self.spool.write_all(&xml::encode(&writer.drain(), format.encoding()))
    }

    /// To be called once, after the last record.
    pub fn complete(&mut self) {
        let schema = &self.filler.format.schema;
        let root = self.filler.root;
        let rows = self.rows.filter(|_| self.count > 0);
        rows.into_iter().for_each(|rows| _ = rows.make_parent(schema, root, &mut self.tree));
        self.filler.document(&mut self.tree, rows.map_or(&[], |rows| &rows.steps), self.count);
        self.totals.take().into_iter().for_each(|totals| totals.assign(&mut self.tree, self.filler.is_new));
        if let Some(rows) = rows {
            rows.make_parent(schema, root, &mut self.tree).children.append(&mut self.kept);
        }
        arrange(schema, root, &mut self.tree);
    }

    pub fn is_small(&self) -> bool {
        self.count <= KEPT
    }

    /// Unless `is_whole`, with only the records that are in the tree.
    pub fn render(&mut self, is_whole: bool) -> io::Result<Body> {
        let encoding = self.filler.format.encoding();
        let mut out = Rope::default();
        let mut writer = Writer::document(encoding.name());
        let rest = self.rows.filter(|_| is_whole && !self.is_small());
        let Spool { scratch, rope } = &mut self.spool;
        match rest {
            Some(rows) => rows.write_around(&self.tree, &mut writer, &mut |writer, _| {
                out.tail.extend(xml::encode(&writer.drain(), encoding));
                scratch.join(&mut out, rope)
            })?,
            None => _ = writer.element(&self.tree),
        }
        out.tail.extend(xml::encode(&writer.finish(), encoding));
        Ok(scratch.body(out))
    }
}
