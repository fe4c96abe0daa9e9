//! Death notices to banks.

use super::{Behaviour, Context};
use crate::exchange::Field;
use crate::exchange::Matching::{Code, Date, Name};
use crate::store::Flag;
use smev_formats::documents::json::Node;
use smev_formats::schema::simple::{MOSCOW, parse_date};

const OTHER_BANK: &str = "other_bank";
const LATE: &str = "late";
/// Order ЕД-7-14/297@, annex 3.
const WORKING_DAYS: usize = 2;

pub const BEHAVIOUR: Behaviour = Behaviour {
    kind: "uvsmertfl",
    collection: "death-notices",
    summary: "Death notices",
    file_format: None,
    fields: &[
        Field::new("inn", Code, &["ИННФЛ"], "The person's ИНН"),
        Field::new("name", Name, &["ФИО"], "The person's name"),
        Field::new("account", Code, &["СведБанк/СвОткрСчет/НомСчет"], "An account's number"),
        Field::new("date", Date, &["ДатаСмерт"], "The date of death"),
        Field::new("deregistered", Date, &["ДатаСнят"], "The date of deregistration"),
        Field::flag(
            &[OTHER_BANK, LATE, Flag::Invalid.name(), Flag::Sandbox.name(), Flag::Displaced.name()],
            "Addressed to another bank, sent late, against a condition of the order, from the sandbox, or displaced",
        ),
    ],
    register: None,
    is_never_refused: true,
    flags,
};

fn flags(notice: Node<'_>, Context { config, received_at, .. }: &Context<'_>) -> Vec<&'static str> {
    let differs = |ours: &str, path: &str| !ours.is_empty() && notice.text_at(path) != ours;
    let other_bank = differs(&config.bank.ogrn, "МнемонПост") || differs(&config.bank.inn, "СведБанк/ИННЮЛ");
    let in_moscow = (*received_at + MOSCOW).date_naive();
    let due =
        parse_date(notice.text_at("ДатаСнят")).and_then(|day| config.calendar.term_end(day, WORKING_DAYS));
    let late = due.is_some_and(|due| in_moscow > due);
    [other_bank.then_some(OTHER_BANK), late.then_some(LATE)].into_iter().flatten().collect()
}
