//! A workbook's parts, and the sheets among them.

use std::io;
use std::rc::Rc;

use super::cells::{CellContext, Cells};
use super::numbers::{self, Epoch};
use super::part::{self, PartTree, PartVisitor};
use super::strings::Collector;
use crate::documents::Archive;
use crate::documents::normalise::DecimalMark;
use crate::documents::spool::SharedFile;
use crate::documents::table::{Grid, unreadable};
use crate::text::{clip, text};
use crate::xml::{Cause, Element, Flow, XmlError};

#[derive(Clone)]
struct Parts(Archive<SharedFile>);

/// Gives the sheet that is `wanted`, or else all the sheets that are not hidden.
pub fn sheets(file: SharedFile, wanted: Option<&str>) -> Result<Vec<Grid>, XmlError> {
    let parts = Parts(Archive::open(file).map_err(|error| unreadable(error.into()))?);
    if parts.index("xl/workbook.xml").is_none() {
        return Err(unreadable(text!(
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
    if let Some(part) = of_kind("/sharedStrings") {
        parts.read(&part, &mut strings)?;
    }
    let styles = match of_kind("/styles") {
        Some(part) => numbers::styles(&parts.tree(&part)?),
        None => Vec::new(),
    };
    let epoch = match book.child("workbookPr").and_then(|each| each.attribute("date1904")) {
        Some("1" | "true") => Epoch::Year1904,
        _ => Epoch::Year1900,
    };
    let context = Rc::new(CellContext { strings: strings.finish()?.into(), styles, epoch });

    let all = book.child("sheets").map_or(&[][..], |sheets| &sheets.children);
    let name = |sheet: &Element| sheet.attribute("name").unwrap_or_default().to_owned();
    let is_wanted = |sheet: &&Element| match wanted {
        Some(wanted) => name(sheet).trim().to_lowercase() == wanted.trim().to_lowercase(),
        None => sheet.attribute("state").is_none_or(|state| state == "visible"),
    };
    let open = |sheet: &Element| {
        let id = sheet.attribute("id");
        let part = target(&|each| each.attribute("Id") == id && is_of(each, "/worksheet"))?;
        let parts = parts.clone();
        let context = context.clone();
        Some(Grid {
            name: Some(name(sheet)),
            decimal_mark: DecimalMark::Point,
            rows: Box::new(move |visit| parts.read(&part, &mut Cells::new(&context, visit))),
        })
    };
    let found: Vec<_> = all.iter().filter(is_wanted).filter_map(open).collect();
    let list = clip(&all.iter().map(name).collect::<Vec<_>>().join(", "), 300);
    if found.is_empty() {
        return Err(unreadable(text!(
            "Такого листа в книге нет; есть: {list}.",
            "The workbook has no such sheet; it has: {list}."
        )));
    }
    Ok(found)
}

impl Parts {
    fn index(&self, name: &str) -> Option<usize> {
        let is_it = |found: &str| found.trim_start_matches('/').eq_ignore_ascii_case(name);
        self.0.entries.iter().find(|(found, _)| is_it(found)).map(|&(_, index)| index)
    }

    fn read(&self, name: &str, visitor: &mut impl PartVisitor) -> Flow {
        let mut archive = self.0.clone();
        let index = self.index(name).ok_or(io::Error::from(io::ErrorKind::NotFound));
        let result = match index.and_then(|index| archive.read(index)) {
            Ok(entry) => part::read(entry, visitor),
            Err(error) => Err(error.into()),
        };
        let name = clip(name, 100);
        result.map_err(|error| match error.cause {
            Cause::Stopped => error,
            _ => unreadable(text!(
                "Часть {name} этой книги не читается: {}",
                "The part {name} of this workbook cannot be read: {}",
                error.message
            )),
        })
    }

    fn tree(&self, name: &str) -> Result<Element, XmlError> {
        let mut tree = PartTree::default();
        self.read(name, &mut tree)?;
        tree.root.ok_or_else(XmlError::stopped)
    }
}
