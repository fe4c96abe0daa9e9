//! A party's numbers, its name, and its address in one line.

use std::collections::HashMap;

use super::value;
use crate::intake::directories::classifier_key;
use crate::intake::document::Party;
use smev_formats::xml::Element;

/// The regions' names, by [`classifier_key`].
pub type Regions = HashMap<String, String>;

pub fn party(element: &Element, regions: &Regions) -> Party {
    let identity = element.child("ИдСв").and_then(|identity| identity.children.first()).unwrap_or(element);
    let person = ["ФИО/@Фамилия", "ФИО/@Имя", "ФИО/@Отчество"].map(|part| value(identity, &[part]));
    let address = element.child("Адрес").and_then(|address| address.children.first());
    Party {
        inn: value(identity, &["@ИННЮЛ", "@ИННФЛ"]),
        kpp: value(identity, &["@КПП"]),
        name: value(identity, &["@НаимОрг", "@Наим"]).unwrap_or_else(|| joined(person, " ")),
        address: address.map(|address| one_line(address, regions)).unwrap_or_default(),
        ..Party::default()
    }
}

fn one_line(address: &Element, regions: &Regions) -> String {
    let code = value(address, &["@КодРегион", "Регион"]);
    let known = code.as_ref().and_then(|code| regions.get(&classifier_key(code)).cloned());
    let start =
        [value(address, &["@Индекс"]), value(address, &["@НаимРегион", "НаимРегион"]).or(known).or(code)];
    let line = match address.local.as_str() {
        "АдрРФ" => {
            let rest =
                ["@Район", "@Город", "@НаселПункт", "@Улица", "@Дом", "@Корпус", "@Кварт", "@ИныеСвед"];
            joined(start.into_iter().chain(rest.map(|part| value(address, &[part]))), ", ")
        }
        "АдрГАР" => {
            let is_region = |part: &Element| ["Регион", "НаимРегион"].contains(&part.local.as_str());
            let rest = address.children.iter().filter(|part| !is_region(part));
            let rest = rest.map(|part| {
                Some(joined([value(part, &["@Тип", "@Вид"]), value(part, &["@Наим", "@Номер", ""])], " "))
            });
            joined(start.into_iter().chain(rest), ", ")
        }
        _ => value(address, &["@АдрТекст", ""]).unwrap_or_default(),
    };
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn joined(parts: impl IntoIterator<Item = Option<String>>, separator: &str) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(separator)
}
