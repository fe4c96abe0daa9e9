//! Reads the rows of a table as records.

use std::io;
use std::ops::ControlFlow;

use super::columns::{Column, Group};
use super::headings::Headings;
use super::sheet::{ColumnUse, Sheet, at_cell, finding, score};
use super::{Cell, Row, cell_name};
use crate::documents::normalise::{Normaliser, StoredAs, ValueError};
use crate::documents::rows::RecordVisitor;
use crate::memory::{ATTRIBUTE_BYTES, ELEMENT_BYTES, Held, TEXT_COPIES};
use crate::schema::{Finding, Findings, Severity};
use crate::text::{clip, text};
use crate::xml::{Cause, Element, Flow, OwnedAttribute, Position, XmlError};

const TOTALS: [&str; 4] = ["итого", "всего", "total", "grand total"];
const DASHES: [&str; 3] = ["-", "–", "—"];

impl Sheet<'_> {
    /// Visits each record, and gives what is wrong with the cells. The table may be read more than once.
    pub fn records(&self, visit: &mut RecordVisitor<'_>) -> io::Result<Vec<Finding>> {
        let reader = RecordReader {
            sheet: self,
            known: Headings::new(&self.columns),
            normaliser: Normaliser::new(self.columns.schema, self.grid.decimal_mark),
            visit,
            failure: None,
            findings: Findings::default(),
            values: Vec::new(),
            record: None,
            record_memory: Held::default(),
            has_own_columns: self.columns.record.owns(&|field| self.uses.contains(&ColumnUse::Field(field))),
            width: None,
            unheaded: Vec::new(),
        };
        Ok([self.warnings.clone(), reader.run()?].concat())
    }
}

struct RecordReader<'g, 'v> {
    sheet: &'g Sheet<'g>,
    known: Headings<'g>,
    normaliser: Normaliser<'g>,
    visit: &'g mut RecordVisitor<'v>,
    failure: Option<io::Error>,
    findings: Findings,
    /// The present row's values, in the order of the fields.
    values: Vec<Value>,
    record: Option<Element>,
    record_memory: Held,
    /// The table has a column for a field that does not repeat. A row with all such cells empty continues the record above.
    has_own_columns: bool,
    /// The width of the first row of data.
    width: Option<usize>,
    /// The columns that have already been reported for having no heading.
    unheaded: Vec<usize>,
}

struct Value {
    field: usize,
    text: String,
    at: Position,
}

impl RecordReader<'_, '_> {
    fn run(mut self) -> io::Result<Vec<Finding>> {
        let sheet = self.sheet;
        let result = (sheet.grid.rows)(&mut |row| self.row(row));
        let is_empty = self.width.is_none();
        match result.and_then(|()| self.hand_over()) {
            Err(error) if error.cause != Cause::Stopped => self.findings.push_always(finding(error)?),
            Ok(()) if is_empty => self.findings.push(at_cell(
                sheet.heading.at(0),
                text!("Под заголовками нет ни одной строки.", "There is no row under the headings."),
            )),
            _ => {}
        }
        for finding in self.normaliser.findings() {
            self.findings.push(Finding { path: cell_name(finding.at), ..finding });
        }
        self.failure.map_or(Ok(self.findings.into_sorted()), Err)
    }

    fn row(&mut self, row: Row) -> Flow {
        if row.number <= self.sheet.heading.number || self.is_not_data(&row) {
            return Ok(());
        }
        if self.fits_headings(&row) {
            for cell in &row.cells {
                self.cell(cell, row.at(cell.column));
            }
        }
        self.values.sort_by_key(|value| value.field);
        let mut values = std::mem::take(&mut self.values);
        let group = &self.sheet.columns.record;
        if let Some(at) = values.first().map(|first| first.at) {
            if !self.has_own_columns || group.owns(&|field| values.iter().any(|value| value.field == field)) {
                self.hand_over()?;
            }
            // Any value may have an element of its own.
            let text: usize = values.iter().map(|value| value.text.len()).sum();
            self.record_memory.add(values.len() * (ELEMENT_BYTES + ATTRIBUTE_BYTES) + text * TEXT_COPIES)?;
            let schema = self.sheet.columns.schema;
            let record = self.record.get_or_insert_with(|| Element { at, ..schema[group.id].name.element() });
            group.fill(self.sheet, record, &mut values);
        }

        if self.findings.is_full(Severity::Error) { Err(XmlError::stopped()) } else { Ok(()) }
    }

    fn hand_over(&mut self) -> Flow {
        let Some(record) = self.record.take() else { return Ok(()) };
        self.record_memory = Held::default();
        match (self.visit)(record) {
            Ok(ControlFlow::Continue(())) => return Ok(()),
            Ok(ControlFlow::Break(())) => {}
            Err(error) => self.failure = Some(error),
        }
        Err(XmlError::stopped())
    }

    /// Whether a row repeats the headings, numbers the columns, or holds the totals. A row of totals gets a warning.
    fn is_not_data(&mut self, row: &Row) -> bool {
        let Some(first) = row.cells.first() else { return true };
        if !first.text.starts_with(char::is_alphabetic) && !first.text.starts_with(['№', '#', '@']) {
            let counts =
                row.cells.iter().zip(1..).all(|(cell, number): (_, u32)| cell.text.parse() == Ok(number));
            return self.width.is_none()
                && row.cells.len() == self.sheet.heading.cells.len().max(4)
                && counts;
        }
        let lower = first.text.to_lowercase();
        let rest =
            TOTALS.iter().find_map(|word| lower.strip_prefix(word)).map(|rest| rest.trim_matches([':', ' ']));
        let is_value = match self.sheet.uses.get(first.column) {
            Some(&ColumnUse::Field(field)) => self.fits(&self.sheet.columns.all[field], &first.text),
            _ => false,
        };
        if rest.is_some_and(|rest| matches!(rest, "" | "к оплате") || !is_value) {
            let message = text!("Строка итогов пропущена.", "A row of totals is passed over.");
            self.findings.push(at_cell(row.at(first.column), message).warning());
            return true;
        }
        let start = Row { cells: row.cells.iter().take(2).cloned().collect(), ..Row::default() };
        score(&self.known, &start) > 0
            && score(&self.known, row) * 2 > row.cells.len().max(self.sheet.heading.cells.len())
    }

    /// A separator inside a value shifts the cells after it, even if those that it pushes out are empty.
    fn fits_headings(&mut self, row: &Row) -> bool {
        let headed = self.sheet.heading.width;
        let first = *self.width.get_or_insert(row.width);
        let overflows = headed > 0 && row.cells.last().is_some_and(|last| last.column >= headed);
        if overflows || row.width.max(first) > headed && row.width != first {
            let width = row.width;
            let message = text!(
                "В этой строке ячеек {width}, в заголовках — {headed}, в первой строке данных — {first}. Значение, в котором есть разделитель, берут в кавычки.",
                "This row has {width} cells, the headings {headed}, and the first row of data {first}. A value that holds the separator must be in quotes."
            );
            self.findings.push(at_cell(row.at(0), message));
            return false;
        }
        true
    }

    fn cell(&mut self, cell: &Cell, at: Position) {
        let field = match self.sheet.uses.get(cell.column) {
            Some(&ColumnUse::Field(field)) => field,
            Some(ColumnUse::Ignored) => return,
            _ if cell.text.is_empty() || self.unheaded.contains(&cell.column) => return,
            _ => {
                self.unheaded.push(cell.column);
                let shown = clip(&cell.text, 60);
                return self.findings.push(at_cell(at, text!(
                    "У столбца со значением «{shown}» нет заголовка. Если он не нужен, озаглавьте его знаком #.",
                    "The column of the value \"{shown}\" has no heading. If it is not needed, head it with #."
                )));
            }
        };
        let column = &self.sheet.columns.all[field];
        if DASHES.contains(&cell.text.as_str()) && !self.fits(column, &cell.text) {
            return;
        }
        let pieces = || cell.text.split([';', ',', '\n']).map(str::trim).filter(|piece| !piece.is_empty());
        let is_several = column.is_list
            && !self.fits(column, &cell.text)
            && pieces().all(|piece| self.fits(column, piece));
        let pieces = if is_several { pieces().collect() } else { vec![cell.text.as_str()] };
        for piece in pieces {
            match cell.stored.clone().and_then(|stored| self.normalise(column, piece, stored, at)) {
                Ok(Some(text)) => self.values.push(Value { field, text, at }),
                Ok(None) => {}
                Err(error) => {
                    let path = format!("{}: {}", cell_name(at), column.path());
                    let label = column.labels.last().cloned().unwrap_or_default();
                    self.findings.push(Finding::of_input(at, error.into()).field(path, &label).found(piece));
                    if !piece.is_empty() {
                        self.values.push(Value { field, text: piece.to_owned(), at });
                    }
                }
            }
        }
    }

    /// `None` for an element that is marked as absent.
    fn normalise(
        &mut self,
        column: &Column,
        text: &str,
        stored: StoredAs,
        at: Position,
    ) -> Result<Option<String>, ValueError> {
        if !column.is_mark {
            return self.normaliser.normalise(column.of_type, text, stored, at).map(Some);
        }
        match text.to_lowercase().as_str() {
            "1" | "да" | "yes" | "true" | "x" | "х" | "+" => Ok(Some(String::new())),
            "0" | "нет" | "no" | "false" => Ok(None),
            _ => Err(text!(
                "У этого элемента нет значения: поставьте 1, если он есть.",
                "This element has no value: put 1 if it is there."
            )
            .into()),
        }
    }

    fn fits(&self, column: &Column, text: &str) -> bool {
        column.of_type.map_or(!column.is_mark, |id| self.sheet.columns.schema.check_value(id, text).is_ok())
    }
}

impl Group<'_> {
    /// Whether `is_among` accepts any of the fields that this element holds only once.
    fn owns(&self, is_among: &dyn Fn(usize) -> bool) -> bool {
        self.text.into_iter().chain(self.attributes.iter().map(|&(_, field)| field)).any(is_among)
            || self.children.iter().any(|child| !child.repeats && child.owns(is_among))
    }

    /// Adds values to the element. They must be sorted by field, and all lie within this group's span.
    fn fill(&self, sheet: &Sheet<'_>, element: &mut Element, mut values: &mut [Value]) {
        let own_end = self.children.first().map_or(self.span.end, |child| child.span.start);
        for Value { field, text, at } in until(&mut values, own_end) {
            match self.attributes.iter().find(|(_, own)| own == field) {
                Some((each, _)) => {
                    let namespace = each.name.namespace.clone();
                    let local = (*each.name.local).into();
                    let value = std::mem::take(text);
                    element.attributes.push(OwnedAttribute { namespace, local, value, at: *at });
                }
                None => {
                    element.text = std::mem::take(text);
                    element.at = *at;
                }
            }
        }
        for child in &self.children {
            let name = &sheet.columns.schema[child.id].name;
            let own = until(&mut values, child.span.end);
            let is_list = child.text.is_some_and(|field| sheet.columns.all[field].is_list);
            for own in own.chunk_by_mut(|_, _| !is_list) {
                let is_new =
                    child.repeats && child.owns(&|field| own.iter().any(|value| value.field == field));
                let index = match element.children.iter().rposition(|each| each.local == *name.local) {
                    Some(last) if !is_new => last,
                    _ => {
                        element.children.push(Element { at: own[0].at, ..name.element() });
                        element.children.len() - 1
                    }
                };
                child.fill(sheet, &mut element.children[index], own);
            }
        }
    }
}

/// Takes the values of the fields before `end`.
fn until<'v>(values: &mut &'v mut [Value], end: usize) -> &'v mut [Value] {
    let count = values.partition_point(|value| value.field < end);
    values.split_off_mut(..count).unwrap_or_default()
}
