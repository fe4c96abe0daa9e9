//! An accounting system exports an entry once for each of its barcodes or rows. Such records are one entry.

use foldhash::HashMap;
use serde_json::{Map, Value};

use crate::intake::directories::{Classifier, Directory, Entry};
use smev_formats::schema::rules::to_number;
use smev_formats::schema::{Finding, Findings};
use smev_formats::text::{clip, text};
use smev_formats::xml::Position;

/// An entry, and where its file first has it.
pub type Located<E> = (Position, E);

#[derive(Default)]
pub struct Merger {
    records: Vec<Located<Map<String, Value>>>,
    indexes: HashMap<String, usize>,
    faults: Findings,
}

impl Merger {
    pub fn add(&mut self, directory: Directory, at: Position, record: Map<String, Value>) {
        let field = |name: &str| record.get(name).and_then(Value::as_str).unwrap_or_default();
        let code = match directory {
            Directory::Classifiers => Classifier::code_of(field("list"), field("code")),
            _ => field("code").to_owned(),
        };
        let index = *self.indexes.entry(code.clone()).or_insert(self.records.len());
        let Some((Position { line, .. }, first)) = self.records.get_mut(index) else {
            self.records.push((at, record));
            return;
        };
        for (name, value) in record {
            match (first.entry(&name).or_insert(Value::Null), value) {
                (Value::Array(all), Value::Array(more)) => all.extend(more),
                (own @ Value::Null, value) => *own = value,
                (own, value) if is_same(&name, own, &value) => {}
                _ => {
                    let code = clip(&code, 100);
                    let message = text!(
                        "Код «{code}» уже есть в строке {line}, и поле {name} там другое.",
                        "The code \"{code}\" is on line {line} too, where the field {name} differs."
                    );
                    self.faults.push(Finding::of_input(at, message));
                }
            }
        }
    }

    pub fn finish<E: Entry>(mut self) -> Result<Vec<Located<E>>, Vec<Finding>> {
        let mut entries = Vec::with_capacity(self.records.len());
        for (at, record) in self.records {
            match serde_json::from_value(record.into()) {
                Ok(entry) => entries.push((at, entry)),
                Err(error) => {
                    let cause = clip(&error.to_string(), 200);
                    let message = text!("Запись не читается: {cause}.", "The entry cannot be read: {cause}.");
                    self.faults.push(Finding::of_input(at, message));
                }
            }
        }
        let faults = self.faults.into_sorted();
        if faults.is_empty() { Ok(entries) } else { Err(faults) }
    }
}

fn is_same(name: &str, one: &Value, other: &Value) -> bool {
    let sum = |value: &Value| value.as_str().and_then(to_number);
    one == other || name.starts_with("total_") && sum(one).is_some() && sum(one) == sum(other)
}
