//! A workbook's parts, and the sheets among them.

use std::cell::RefCell;
use std::io::BufReader;
use std::rc::Rc;

use super::cells::Cells;
use super::numbers::{self, Shown};
use super::strings::{Collector, Strings};
use crate::documents::Archive;
use crate::documents::spool::SharedFile;
use crate::documents::table::{Grid, Row, refusal};
use crate::text::{Text, clip, text};
use crate::xml::{self, Cause, Element, Flow, Position, TreeBuilder, Visitor, XmlError};

pub struct Workbook {
    pub strings: RefCell<Strings>,
    pub styles: Vec<Shown>,
    /// Its days are counted from 1904.
    pub is_1904: bool,
    parts: Parts,
}

struct Parts(Archive<SharedFile>);

struct Worksheet {
    workbook: Rc<Workbook>,
    name: String,
    part: String,
}

/// The one that is `wanted`, or else those that are not hidden.
pub fn sheets(file: SharedFile, wanted: Option<&str>) -> Result<Vec<Box<dyn Grid>>, XmlError> {
    let refuse = |message: Text| refusal(Position::START, message);
    let parts = Parts(Archive::open(file).map_err(refuse)?);
    if parts.index("xl/workbook.xml").is_none() {
        return Err(refuse(text!(
            "Это архив или книга другого формата (ODS, XLSB, Numbers). Сохраните таблицу как XLSX или CSV.",
            "This is an archive, or a workbook of another format (ODS, XLSB, Numbers). Save the table as XLSX or CSV."
        )));
    }
    let book = parts.tree("xl/workbook.xml")?;
    let relations = parts.tree("xl/_rels/workbook.xml.rels")?;
    let target = |is_it: &dyn Fn(&Element) -> bool| {
        let target = relations.children.iter().find(|each| is_it(each))?.attribute("Target")?;
        Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
    };
    let is_of = |relation: &Element, kind: &str| {
        relation.attribute("Type").is_some_and(|found| found.ends_with(kind))
    };
    let of_kind = |kind: &str| target(&|each| is_of(each, kind)).filter(|part| parts.index(part).is_some());
    let mut strings = Collector::default();
    of_kind("/sharedStrings").map(|part| parts.read(&part, &mut strings)).transpose()?;
    let styles = of_kind("/styles")
        .map(|part| parts.tree(&part))
        .transpose()?
        .as_ref()
        .map(numbers::styles)
        .unwrap_or_default();
    let is_1904 =
        matches!(book.child("workbookPr").and_then(|each| each.attribute("date1904")), Some("1" | "true"));
    let workbook = Rc::new(Workbook { strings: strings.finish()?.into(), styles, is_1904, parts });

    let all = book.child("sheets").map_or(&[][..], |sheets| &sheets.children);
    let name = |sheet: &Element| sheet.attribute("name").unwrap_or_default().to_owned();
    let is_wanted = |sheet: &&Element| match wanted {
        Some(wanted) => name(sheet).trim().to_lowercase() == wanted.trim().to_lowercase(),
        None => sheet.attribute("state").is_none_or(|state| state == "visible"),
    };
    let open = |sheet: &Element| {
        let id = sheet.attributes.iter().find(|each| each.local == "id").map(|each| each.value.as_str());
        let part = target(&|each| each.attribute("Id") == id && is_of(each, "/worksheet"))?;
        Some(Box::new(Worksheet { workbook: workbook.clone(), name: name(sheet), part }) as Box<dyn Grid>)
    };
    let found: Vec<_> = all.iter().filter(is_wanted).filter_map(open).collect();
    let list = clip(&all.iter().map(name).collect::<Vec<_>>().join(", "), 300);
    if found.is_empty() {
        Err(refuse(text!(
            "Такого листа в книге нет; есть: {list}.",
            "The workbook has no such sheet; it has: {list}."
        )))
    } else {
        Ok(found)
    }
}

impl Parts {
    fn index(&self, name: &str) -> Option<usize> {
        self.0
            .entries
            .iter()
            .find(|(found, _)| found.trim_start_matches('/').eq_ignore_ascii_case(name))
            .map(|&(_, index)| index)
    }

    fn read(&self, name: &str, visitor: &mut impl Visitor) -> Flow {
        let mut archive = self.0.clone();
        let entry = self
            .index(name)
            .ok_or_else(|| std::io::ErrorKind::NotFound.into())
            .and_then(|index| archive.read(index));
        let result =
            entry.map_err(XmlError::from).and_then(|entry| xml::read(BufReader::new(entry), None, visitor).1);
        let name = clip(name, 100);
        result.map_err(|error| match error.cause {
            Cause::Stopped => error,
            _ => refusal(
                Position::START,
                text!(
                    "Часть {name} этой книги не читается: {}",
                    "The part {name} of this workbook cannot be read: {}",
                    error.message
                ),
            ),
        })
    }

    fn tree(&self, name: &str) -> Result<Element, XmlError> {
        let mut builder = TreeBuilder::default();
        self.read(name, &mut builder)?;
        builder.finish().ok_or_else(XmlError::stopped)
    }
}

impl Grid for Worksheet {
    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }

    fn has_commas(&self) -> bool {
        false
    }

    fn rows(&self, visit: &mut dyn FnMut(Row) -> Flow) -> Flow {
        self.workbook.parts.read(&self.part, &mut Cells::new(&self.workbook, visit))
    }
}
