//! A user's table once its headings are found: which sheet or separator has them, and which field each column holds.

use std::io;

use super::headings::{Headings, Meaning};
use super::{Columns, DerivedColumns, Grid, Row, Table, cell_name, unreadable};
use crate::documents::MakeError;
use crate::schema::{ElementId, Finding, Layer, Schema, Severity};
use crate::text::{Text, clip, text};
use crate::xml::{Cause, Position, XmlError};

/// The headings are sought among this many rows, not counting the empty ones.
const MAX_TOP_ROWS: usize = 50;

pub struct Sheet<'s> {
    pub(super) columns: Columns<'s>,
    pub(super) grid: Grid,
    pub(super) heading: Row,
    /// What each of the table's columns holds.
    pub(super) uses: Vec<ColumnUse>,
    pub(super) warnings: Vec<Finding>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ColumnUse {
    Field(usize),
    Ignored,
    Unheaded,
}

/// The first rows of a grid.
struct FirstRows {
    grid: Grid,
    rows: Vec<Row>,
    /// The index of the row with most headings, and how many it has.
    heading_index: usize,
    heading_count: usize,
    fault: Option<XmlError>,
}

impl<'s> Sheet<'s> {
    /// The inner error has the findings that make the table unusable.
    pub fn open(
        schema: &'s Schema,
        id: ElementId,
        table: &Table,
    ) -> Result<Result<Self, Vec<Finding>>, MakeError> {
        let columns = Columns::of(schema, id, DerivedColumns::Include)?;
        let known = Headings::new(&columns);
        let FirstRows { grid, mut rows, heading_index, .. } =
            match table.grids().and_then(|grids| choose(grids, &known, &columns)) {
                Ok(top) => top,
                Err(error) => return Ok(Err(vec![finding(error)?])),
            };
        let heading = rows.swap_remove(heading_index);
        rows.truncate(heading_index);
        let mut uses = Vec::new();
        let mut faults = Vec::new();
        for cell in &heading.cells {
            uses.resize(cell.column, ColumnUse::Unheaded);
            let meant = match known.meaning(&cell.text) {
                Meaning::Column(index)
                    if uses.contains(&ColumnUse::Field(index)) && !columns.all[index].is_list =>
                {
                    let path = columns.all[index].path();
                    Err(text!(
                        "У поля {path} уже есть столбец левее.",
                        "The field {path} already has a column to the left."
                    ))
                }
                Meaning::Column(index) => Ok(ColumnUse::Field(index)),
                Meaning::Ignored => Ok(ColumnUse::Ignored),
                Meaning::Ambiguous(candidates) => Err(known.ambiguous(&cell.text, &candidates)),
                Meaning::Unknown => Err(known.unknown(&cell.text)),
            };
            uses.push(meant.unwrap_or_else(|reason| {
                faults.push(at_cell(heading.at(cell.column), reason));
                ColumnUse::Ignored
            }));
        }
        faults.truncate(MAX_TOP_ROWS);
        let is_full = |row: &&Row| {
            row.cells.len() > 3.max(heading.cells.len() / 4) && score(&known, row) * 2 < row.cells.len()
        };
        let unread = |row: &Row| {
            let message = text!(
                "Эта строка стоит выше заголовков и не прочитана.",
                "This row stands above the headings, and was not read."
            );
            at_cell(row.at(0), message).warning()
        };
        let warnings = rows.iter().filter(is_full).map(unread).collect();
        Ok(if faults.is_empty() { Ok(Self { columns, grid, heading, uses, warnings }) } else { Err(faults) })
    }

    /// Moves a finding along its row to the cell of the field that it is about. `names` is that field's path in the record.
    pub fn locate(&self, finding: Finding, names: &[&str]) -> Finding {
        let leads_to = |index: usize| {
            let own = self.columns.all[index].names.iter().map(|name| name.trim_start_matches('@'));
            own.take(names.len()).eq(names.iter().copied())
        };
        let is_its = |used: &ColumnUse| matches!(*used, ColumnUse::Field(index) if leads_to(index));
        let own = self.uses.get(finding.at.column.saturating_sub(1) as usize).filter(|used| is_its(used));
        let path = names.join("/");
        let column = self.uses.iter().position(is_its);
        let mut at = finding.at;
        let mut message = finding.message;
        match (own, column) {
            (Some(_), _) => {}
            (None, Some(column)) => at.column = column as u64 + 1,
            (None, None) if finding.severity == Severity::Warning => at.column = 1,
            (None, None) => {
                // A required field of the record itself is missing from every row.
                if finding.layer == Layer::Schema && names.len() == 1 {
                    at.line = self.heading.number;
                }
                at.column = self.uses.len() as u64 + 1;
                message =
                    message.then(text!("В таблице нет столбца {path}.", "The table has no column {path}."));
                return Finding { at, message, path: format!("{}: {path}", cell_name(at)), ..finding };
            }
        }
        let path = if path.is_empty() { cell_name(at) } else { format!("{}: {path}", cell_name(at)) };
        Finding { at, message, path, ..finding }
    }
}

pub(super) fn at_cell(at: Position, message: Text) -> Finding {
    Finding { path: cell_name(at), ..Finding::of_input(at, message) }
}

/// Turns the reason why a table could not be read to its end into a finding. An I/O error stays an error.
pub(super) fn finding(error: XmlError) -> io::Result<Finding> {
    match error.cause {
        Cause::Io => Err(io::Error::other(error.message.en)),
        _ if error.at == Position::START => Ok(Finding::of_input(error.at, *error.message)),
        _ => Ok(at_cell(error.at, *error.message)),
    }
}

/// How many of a row's cells are headings.
pub(super) fn score(known: &Headings<'_>, row: &Row) -> usize {
    let meanings = row.cells.iter().map(|cell| known.meaning(&cell.text));
    meanings.filter(|meaning| matches!(meaning, Meaning::Column(_) | Meaning::Ambiguous(_))).count()
}

/// Picks the separator that gives most headings, or the one sheet that has them.
fn choose(grids: Vec<Grid>, known: &Headings<'_>, columns: &Columns<'_>) -> Result<FirstRows, XmlError> {
    let mut tops: Vec<FirstRows> = grids.into_iter().map(|grid| FirstRows::of(grid, known)).collect();
    tops.sort_by_key(|top| std::cmp::Reverse(top.heading_count));
    let most = tops.first().map_or(0, |top| top.heading_count);
    let rivals = tops.iter().filter(|top| top.heading_count * 2 > most);
    let rivals: Vec<&str> = rivals.filter_map(|top| top.grid.name.as_deref()).collect();
    if rivals.len() > 1 {
        let list = clip(&rivals.join(", "), 300);
        return Err(unreadable(text!(
            "Такая таблица есть на нескольких листах: {list}. Назовите нужный в --sheet.",
            "Several sheets have such a table: {list}. Name the one to read with --sheet."
        )));
    }
    let is_empty = tops.iter().all(|top| top.rows.is_empty());
    let some = clip(&known.paths((0..columns.all.len()).take(5)), 200);
    match tops.into_iter().next() {
        Some(top) if most > 0 => Ok(top),
        Some(FirstRows { fault: Some(fault), .. }) => Err(fault),
        _ if is_empty => Err(unreadable(text!("Таблица пуста.", "The table is empty."))),
        _ => Err(unreadable(text!(
            "В первых {MAX_TOP_ROWS} строках нет заголовков столбцов: имён полей, таких как {some}, или их названий. Образец даёт smev sample --table.",
            "The first {MAX_TOP_ROWS} rows have no headings: the fields' names, such as {some}, or their labels. smev sample --table gives a template."
        ))),
    }
}

impl FirstRows {
    fn of(grid: Grid, known: &Headings<'_>) -> Self {
        let mut rows = Vec::new();
        let result = (grid.rows)(&mut |row| {
            rows.push(row);
            if rows.len() < MAX_TOP_ROWS { Ok(()) } else { Err(XmlError::stopped()) }
        });
        let scores = rows.iter().enumerate().map(|(index, row)| (score(known, row), index));
        let (heading_count, heading_index) = scores.rev().max_by_key(|&(score, _)| score).unwrap_or((0, 0));
        let fault = result.err().filter(|error| error.cause != Cause::Stopped);
        Self { grid, rows, heading_index, heading_count, fault }
    }
}
