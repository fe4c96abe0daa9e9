//! Rows into records.

use std::io;

use super::columns::{Column, Group};
use super::headings::Headings;
use super::sheet::{Sheet, Use, at_cell, finding, score};
use super::{Cell, Row, cell_name};
use crate::documents::spelling::{Speller, Stored};
use crate::documents::write::Visit;
use crate::schema::{Finding, Findings, Severity};
use crate::text::{Text, clip, text};
use crate::xml::{Cause, Element, Flow, OwnedAttribute, Position, XmlError};

const TOTALS: [&str; 4] = ["итого", "всего", "total", "grand total"];
const DASHES: [&str; 3] = ["-", "–", "—"];

pub struct Gatherer<'g, 'v> {
    sheet: &'g Sheet<'g>,
    known: Headings<'g>,
    speller: Speller<'g>,
    visit: &'g mut Visit<'v>,
    failure: Option<io::Error>,
    findings: Findings,
    /// The present row's values, in the order of the fields.
    values: Vec<Value>,
    record: Option<Element>,
    /// Some column belongs to the record itself, so a row where all such are empty goes on with the record above.
    has_own_columns: bool,
    /// The width of the first row of data.
    width: Option<usize>,
    /// The columns that have been blamed for having no heading.
    unheaded: Vec<usize>,
}

struct Value {
    field: usize,
    text: String,
    at: Position,
}

impl<'g, 'v> Gatherer<'g, 'v> {
    pub fn new(sheet: &'g Sheet<'g>, visit: &'g mut Visit<'v>) -> Self {
        Self {
            sheet,
            known: Headings::new(&sheet.columns),
            speller: Speller::new(sheet.columns.schema, sheet.grid.has_commas()),
            visit,
            failure: None,
            findings: Findings::default(),
            values: Vec::new(),
            record: None,
            has_own_columns: sheet.columns.record.owns(&|field| sheet.uses.contains(&Use::Field(field))),
            width: None,
            unheaded: Vec::new(),
        }
    }

    pub fn run(mut self) -> io::Result<Vec<Finding>> {
        let sheet = self.sheet;
        let result = sheet.grid.rows(&mut |row| self.row(row));
        let is_empty = self.width.is_none();
        match result.and_then(|()| self.hand_over()) {
            Err(error) if error.cause != Cause::Stopped => self.findings.push_always(finding(error)?),
            Ok(()) if is_empty => self.findings.push(at_cell(
                sheet.heading.at(0),
                text!("Под заголовками нет ни одной строки.", "There is no row under the headings."),
            )),
            _ => {}
        }
        self.speller
            .doubts()
            .for_each(|doubt| self.findings.push(Finding { path: cell_name(doubt.at), ..doubt }));
        self.failure.map_or(Ok(self.findings.into_sorted()), Err)
    }

    fn row(&mut self, row: Row) -> Flow {
        if row.number <= self.sheet.heading.number || self.is_not_data(&row) {
            return Ok(());
        }
        if self.fits_headings(&row) {
            row.cells.iter().for_each(|cell| self.cell(cell, row.at(cell.column)));
        }
        self.values.sort_by_key(|value| value.field);
        let mut values = std::mem::take(&mut self.values);
        let group = &self.sheet.columns.record;
        if let Some(at) = values.first().map(|first| first.at) {
            if !self.has_own_columns || group.owns(&|field| values.iter().any(|value| value.field == field)) {
                self.hand_over()?;
            }
            let schema = self.sheet.columns.schema;
            let record = self.record.get_or_insert_with(|| Element { at, ..schema[group.id].name.element() });
            group.fill(self.sheet, record, &mut values);
        }
        values.clear();
        self.values = values;
        if self.findings.is_full(Severity::Error) { Err(XmlError::stopped()) } else { Ok(()) }
    }

    fn hand_over(&mut self) -> Flow {
        let result = self.record.take().map_or(Ok(true), &mut self.visit);
        let goes_on = result.map_err(|error| self.failure = Some(error)) == Ok(true);
        if goes_on { Ok(()) } else { Err(XmlError::stopped()) }
    }

    /// The headings again, the columns' numbers under them, or a sum at the foot.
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
        let is_value = self.column(first).is_some_and(|column| self.fits(column, &first.text));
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
            Some(&Use::Field(field)) => field,
            Some(Use::Ignored) => return,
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
        for piece in pieces().filter(|_| is_several).chain((!is_several).then_some(&*cell.text)) {
            let text = match cell
                .stored
                .clone()
                .map_err(|reason| *reason)
                .and_then(|stored| self.spell(column, piece, stored, at))
            {
                Ok(text) => text,
                Err(reason) => {
                    let path = format!("{}: {}", cell_name(at), column.path());
                    let label = column.labels.last().cloned();
                    self.findings.push(
                        Finding::of_input(at, reason).field(path, &label.unwrap_or_default()).found(piece),
                    );
                    Some(piece.to_owned()).filter(|piece| !piece.is_empty())
                }
            };
            self.values.extend(text.map(|text| Value { field, text, at }));
        }
    }

    /// `None` for an element that is marked as absent.
    fn spell(
        &mut self,
        column: &Column,
        text: &str,
        stored: Stored,
        at: Position,
    ) -> Result<Option<String>, Text> {
        match column.is_mark.then(|| text.to_lowercase()).as_deref() {
            None => self.speller.spell(column.of_type, text, stored, at).map(Some),
            Some("1" | "да" | "yes" | "true" | "x" | "х" | "+") => Ok(Some(String::new())),
            Some("0" | "нет" | "no" | "false") => Ok(None),
            Some(_) => Err(text!(
                "У этого элемента нет значения: поставьте 1, если он есть.",
                "This element has no value: put 1 if it is there."
            )),
        }
    }

    fn column(&self, cell: &Cell) -> Option<&'g Column> {
        match self.sheet.uses.get(cell.column) {
            Some(&Use::Field(field)) => Some(&self.sheet.columns.all[field]),
            _ => None,
        }
    }

    fn fits(&self, column: &Column, text: &str) -> bool {
        column.of_type.map_or(!column.is_mark, |id| self.sheet.columns.schema.check_value(id, text).is_ok())
    }
}

impl Group<'_> {
    /// Whether any of the fields that it holds once is among some.
    fn owns(&self, is_among: &dyn Fn(usize) -> bool) -> bool {
        self.text.into_iter().chain(self.attributes.iter().map(|&(_, field)| field)).any(is_among)
            || self.children.iter().any(|child| !child.repeats && child.owns(is_among))
    }

    /// `values` are in the order of their fields, and all within its span.
    fn fill(&self, sheet: &Sheet<'_>, element: &mut Element, mut values: &mut [Value]) {
        let own_end = self.children.first().map_or(self.span.end, |child| child.span.start);
        for Value { field, text, at } in until(&mut values, own_end) {
            match self.attributes.iter().find(|(_, own)| own == field) {
                Some((each, _)) => {
                    let namespace = each.name.namespace.clone();
                    let local = each.name.local.to_string();
                    element.attributes.push(OwnedAttribute {
                        namespace,
                        local: local.into(),
                        value: std::mem::take(text),
                        at: *at,
                    });
                }
                None => (element.text, element.at) = (std::mem::take(text), *at),
            }
        }
        for child in &self.children {
            let name = &sheet.columns.schema[child.id].name;
            let own = until(&mut values, child.span.end);
            let is_list = child.text.is_some_and(|field| sheet.columns.all[field].is_list);
            for own in own.chunk_by_mut(|_, _| !is_list) {
                let is_new =
                    child.repeats && child.owns(&|field| own.iter().any(|value| value.field == field));
                let last = (!is_new)
                    .then(|| element.children.iter().rposition(|each| each.local == *name.local))
                    .flatten();
                let index = last.unwrap_or_else(|| {
                    element.children.push(Element { at: own[0].at, ..name.element() });
                    element.children.len() - 1
                });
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
