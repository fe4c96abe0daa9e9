//! The goods rows, with their marking codes and customs declarations.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{ReadError, children, free_field, number, tax, value};
use crate::intake::damage::{self, Damage};
use crate::intake::document::{Classified, Code, CodeState, Declaration, Row, Sums, Warning};
use crate::intake::footprint;
use crate::intake::marking::{CodeType, is_ean};
use smev_formats::memory::{Held, TEXT_COPIES};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{Cause, Element, Flow, XmlError};

/// A row takes kilobytes of memory, however little the file says of it.
const MAX_ROWS: usize = 200_000;
const MAX_CODES: usize = 1_000_000;
const CASE: &str = "ИдентТрансУпак";

#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
    pub codes: Vec<Code>,
    /// The last row that each code stood in.
    seen: HashMap<String, usize>,
    /// The codes that are listed again, each with the row of its repeat.
    repeated: Vec<(usize, String)>,
    damaged: BTreeMap<Damage, Damaged>,
    held: Held,
}

/// The codes that have one kind of damage.
struct Damaged {
    count: usize,
    first_row: usize,
    first_code: String,
}

impl Table {
    pub fn add(&mut self, element: &Element) -> Flow {
        let number = self.rows.len() + 1;
        let row = row(number, element)
            .map_err(|error| XmlError::new(Cause::Syntax, element.at, Text::from(error)))?;
        self.rows.push(row);
        self.held.add(footprint::ROW + element.text_bytes() * TEXT_COPIES)?;
        for group in children(element.child("ДопСведТов"), "НомСредИдентТов") {
            let listed =
                group.children.iter().filter(|code| ["КИЗ", "НомУпак"].contains(&code.local.as_str()));
            let mut listed = listed.filter_map(|code| Some((&code.local, value(code, &[""])?))).peekable();
            if let Some(case) = group.attribute(CASE) {
                let state = if listed.peek().is_some() { CodeState::Wrapper } else { CodeState::Missing };
                self.add_code(number, CASE, case, state)?;
            }
            for (name, code) in listed {
                self.add_code(number, name, &code, CodeState::Missing)?;
            }
        }
        if number > MAX_ROWS {
            return Err(XmlError::limit(element.at, text!("число строк", "the number of rows"), MAX_ROWS));
        }
        if self.codes.len() + self.repeated.len() > MAX_CODES {
            let what = text!("число кодов маркировки", "the number of marking codes");
            return Err(XmlError::limit(element.at, what, MAX_CODES));
        }
        Ok(())
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some((row, code)) = self.repeated.first() {
            let count = self.repeated.len();
            let code = clip(code, 60);
            let message = text!(
                "Коды маркировки повторяются, и повторы не учтены: всего {count}, первый — {code} в строке {row}.",
                "Marking codes are repeated, and the repeats are not counted: {count} in all, the first being {code} in row {row}."
            );
            warnings.push(Warning::new("repeated_code", message));
        }
        for (damage, Damaged { count, first_row, first_code }) in &self.damaged {
            let message = text!(
                "Коды маркировки искажены: {}. Таких кодов {count}, первый — {first_code} в строке {first_row}. Здесь они сверяются без искажения, но система маркировки может их не принять: попросите продавца исправить УПД.",
                "Marking codes are mangled by {}: {count} in all, the first being {first_code} in row {first_row}. That is undone here, but the marking system may refuse them: ask the seller to correct the УПД.",
                damage.text()
            );
            warnings.push(Warning::new("mangled_code", message));
        }
        warnings
    }

    fn add_code(&mut self, row: usize, element: &str, text: &str, state: CodeState) -> Flow {
        self.held.add(footprint::CODE)?;
        let (marking, damages) = damage::read(text);
        for damage in damages {
            let first = || Damaged { count: 0, first_row: row, first_code: clip(text, 60) };
            self.damaged.entry(damage).or_insert_with(first).count += 1;
        }
        // A batch has no number of its own, and one case may hold the goods of several rows.
        let last_row = if marking.code_type == CodeType::Batch {
            None
        } else {
            self.seen.insert(marking.code.clone(), row)
        };
        match last_row {
            Some(last) if last == row && state == CodeState::Wrapper => {}
            Some(last) if last == row || element != CASE && marking.code_type != CodeType::Transport => {
                self.repeated.push((row, marking.code));
            }
            _ => self.codes.push(Code {
                row: Some(row),
                element: Some(element.to_owned()),
                marking,
                state,
                ..Code::default()
            }),
        }
        Ok(())
    }
}

fn row(place: usize, element: &Element) -> Result<Row, ReadError> {
    let classified =
        |element: &Element, path: &str| Classified { code: value(element, &[path]), matched: None };
    let field = |name: &str| free_field(children(Some(element), "ИнфПолФХЖ2"), name);
    let declarations = children(Some(element), "СвДТ").chain(children(Some(element), "СвТД"));
    let declaration = |each: &Element| Declaration {
        number: value(each, &["@НомерДТ", "@НомерТД"]),
        country: classified(each, "@КодПроисх"),
    };
    let seller_code = value(element, &["ДопСведТов/@КодТов"]);
    Ok(Row {
        number: place,
        name: value(element, &["@НаимТов"]).unwrap_or_default(),
        article: value(element, &["ДопСведТов/@АртикулТов"]),
        barcode: field("штрихкод")
            .or_else(|| seller_code.clone().filter(|code| is_ean(code)))
            .or_else(|| value(element, &["ДопСведТов/@ГТИН"])),
        seller_code,
        material_code: field("код_материала"),
        unit: classified(element, "@ОКЕИ_Тов"),
        unit_name: value(element, &["@НаимЕдИзм", "ДопСведТов/@НаимЕдИзм"]),
        quantity: number(element, &["@КолТов"])?,
        price: number(element, &["@ЦенаТов"])?,
        vat: classified(element, "@НалСт"),
        sums: Sums {
            net: number(element, &["@СтТовБезНДС"])?,
            tax: tax(element.child("СумНал"))?,
            gross: number(element, &["@СтТовУчНал"])?,
        },
        customs: declarations.map(declaration).collect(),
        ..Row::default()
    })
}
