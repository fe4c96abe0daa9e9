//! A user's table, opened: which reading of it has the headings, and which field each column holds.

use std::io;

use super::gather::Gatherer;
use super::headings::{Headings, Meaning};
use super::{Columns, Grid, Row, Table, cell_name};
use crate::documents::MakeError;
use crate::documents::write::Visit;
use crate::schema::{ElementId, Finding, Layer, Schema};
use crate::text::{Text, clip, text};
use crate::xml::{Cause, Position, XmlError};

/// For the rows that are not empty, down to the headings.
const MAX_TOP_ROWS: usize = 50;

pub struct Sheet<'s> {
    pub(super) columns: Columns<'s>,
    pub(super) grid: Box<dyn Grid>,
    pub(super) heading: Row,
    /// For each of the table's columns.
    pub(super) uses: Vec<Use>,
    remarks: Vec<Finding>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Field(usize),
    Ignored,
    Unheaded,
}

/// The first rows of a reading.
struct Top {
    grid: Box<dyn Grid>,
    rows: Vec<Row>,
    /// How many headings the best of them has, and its index.
    best: (usize, usize),
    fault: Option<XmlError>,
}

impl<'s> Sheet<'s> {
    pub fn open(
        schema: &'s Schema,
        id: ElementId,
        table: &Table,
    ) -> Result<Result<Self, Vec<Finding>>, MakeError> {
        let columns = Columns::of(schema, id, false)?;
        let known = Headings::new(&columns);
        let Top { grid, mut rows, best: (_, index), .. } =
            match table.grids().and_then(|grids| choose(grids, &known, &columns)) {
                Ok(top) => top,
                Err(error) => return Ok(Err(vec![finding(error)?])),
            };
        rows.truncate(index + 1);
        let heading = rows.pop().unwrap_or_default();
        let mut uses = Vec::new();
        let mut faults = Vec::new();
        for cell in &heading.cells {
            uses.resize(cell.column, Use::Unheaded);
            let meant = match known.meaning(&cell.text) {
                Meaning::Column(index)
                    if uses.contains(&Use::Field(index)) && !columns.all[index].is_list =>
                {
                    let path = columns.all[index].path();
                    Err(text!(
                        "У поля {path} уже есть столбец левее.",
                        "The field {path} already has a column to the left."
                    ))
                }
                Meaning::Column(index) => Ok(Use::Field(index)),
                Meaning::Ignored => Ok(Use::Ignored),
                Meaning::Ambiguous(candidates) => Err(known.ambiguous(&cell.text, &candidates)),
                Meaning::Unknown => Err(known.unknown(&cell.text)),
            };
            uses.push(meant.unwrap_or_else(|reason| {
                faults.push(at_cell(heading.at(cell.column), reason));
                Use::Ignored
            }));
        }
        faults.truncate(MAX_TOP_ROWS);
        let is_full = |row: &&Row| {
            row.cells.len() > 3.max(heading.cells.len() / 4) && score(&known, row) * 2 < row.cells.len()
        };
        let unread = |row: &Row| {
            at_cell(
                row.at(0),
                text!(
                    "Эта строка стоит выше заголовков и не прочитана.",
                    "This row stands above the headings, and was not read."
                ),
            )
            .warning()
        };
        let remarks = rows.iter().filter(is_full).map(unread).collect();
        Ok(if faults.is_empty() { Ok(Self { columns, grid, heading, uses, remarks }) } else { Err(faults) })
    }

    /// Gives what is wrong with the cells. It may be called again.
    pub fn records(&self, visit: &mut Visit<'_>) -> io::Result<Vec<Finding>> {
        Ok([self.remarks.clone(), Gatherer::new(self, visit).run()?].concat())
    }

    /// Ties a finding in the row that it has to the cell of a field, whose `names` lead from below the record.
    pub fn blame(&self, finding: Finding, names: &[&str]) -> Finding {
        let leads_to = |index: usize| {
            let own = self.columns.all[index].names.iter().map(|name| name.trim_start_matches('@'));
            own.take(names.len()).eq(names.iter().copied())
        };
        let is_its = |used: &Use| matches!(*used, Use::Field(index) if leads_to(index));
        let own = self.uses.get(finding.at.column.saturating_sub(1) as usize).filter(|used| is_its(used));
        let path = names.join("/");
        let column = self.uses.iter().position(is_its);
        let at = match (own, column) {
            (Some(_), _) => finding.at,
            (None, Some(column)) => Position { column: column as u64 + 1, ..finding.at },
            (None, None) if !finding.is_error() => Position { column: 1, ..finding.at },
            (None, None) => {
                let row = finding.at.line;
                let is_everywhere = finding.layer == Layer::Schema && names.len() == 1;
                let message = finding
                    .message
                    .clone()
                    .then(text!("В таблице нет столбца {path}.", "The table has no column {path}."));
                let at = Position {
                    line: if is_everywhere { self.heading.number } else { row },
                    column: self.uses.len() as u64 + 1,
                };
                return Finding { at, message, path: format!("{}: {path}", cell_name(at)), ..finding };
            }
        };
        let path = if path.is_empty() { cell_name(at) } else { format!("{}: {path}", cell_name(at)) };
        Finding { at, path, ..finding }
    }
}

pub(super) fn at_cell(at: Position, message: Text) -> Finding {
    Finding::of_input(at, message).field(cell_name(at), &Text::default())
}

/// Why a table could not be read to its end.
pub(super) fn finding(error: XmlError) -> io::Result<Finding> {
    match error.cause {
        Cause::Io => Err(io::Error::other(error.message.en)),
        _ if error.at == Position::START => Ok(Finding::of_input(error.at, *error.message)),
        _ => Ok(at_cell(error.at, *error.message)),
    }
}

/// How many of a row's cells are headings.
pub(super) fn score(known: &Headings<'_>, row: &Row) -> usize {
    row.cells
        .iter()
        .filter(|cell| matches!(known.meaning(&cell.text), Meaning::Column(_) | Meaning::Ambiguous(_)))
        .count()
}

/// The separator that gives most headings, or the one sheet that has any.
fn choose(grids: Vec<Box<dyn Grid>>, known: &Headings<'_>, columns: &Columns<'_>) -> Result<Top, XmlError> {
    let mut tops: Vec<Top> = grids.into_iter().map(|grid| Top::of(grid, known)).collect();
    tops.sort_by_key(|top| std::cmp::Reverse(top.best.0));
    let most = tops.first().map_or(0, |top| top.best.0);
    let rivals: Vec<&str> =
        tops.iter().filter(|top| top.best.0 * 2 > most).filter_map(|top| top.grid.name()).collect();
    let refuse = |message: Text| super::refusal(Position::START, message);
    if rivals.len() > 1 {
        let list = clip(&rivals.join(", "), 300);
        return Err(refuse(text!(
            "Такая таблица есть на нескольких листах: {list}. Назовите нужный в --sheet.",
            "Several sheets have such a table: {list}. Name the one to read with --sheet."
        )));
    }
    let is_empty = tops.iter().all(|top| top.rows.is_empty());
    let some =
        clip(&columns.all.iter().take(5).map(|column| column.path()).collect::<Vec<_>>().join(", "), 200);
    match tops.into_iter().next() {
        Some(top) if most > 0 => Ok(top),
        Some(Top { fault: Some(fault), .. }) => Err(fault),
        _ if is_empty => Err(refuse(text!("Таблица пуста.", "The table is empty."))),
        _ => Err(refuse(text!(
            "В первых {MAX_TOP_ROWS} строках нет заголовков столбцов: имён полей, таких как {some}, или их названий. Образец даёт smev sample --table.",
            "The first {MAX_TOP_ROWS} rows have no headings: the fields' names, such as {some}, or their labels. smev sample --table gives a template."
        ))),
    }
}

impl Top {
    fn of(grid: Box<dyn Grid>, known: &Headings<'_>) -> Self {
        let mut rows = Vec::new();
        let result = grid.rows(&mut |row| {
            rows.push(row);
            if rows.len() < MAX_TOP_ROWS { Ok(()) } else { Err(XmlError::stopped()) }
        });
        let scores = rows.iter().enumerate().map(|(index, row)| (score(known, row), index));
        let best = scores.rev().max_by_key(|&(score, _)| score).unwrap_or_default();
        Self { grid, rows, best, fault: result.err().filter(|error| error.cause != Cause::Stopped) }
    }
}
