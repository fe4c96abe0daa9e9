//! Passport and residence facts.

use super::{Behaviour, SENDER};
use crate::exchange::Field;
use crate::exchange::Matching::{Code, Date, Name};
use crate::store::Flag;

const ISSUE: &str = "issue";
const REPLACEMENT: &str = "replacement";
const LOSS: &str = "loss";

pub const PASSPORT: Behaviour = Behaviour {
    kind: "passport",
    collection: "passport-facts",
    summary: "Passports issued, replaced and lost",
    file_format: Some("VO_MSVIDUDLICN"),
    fields: &[
        Field::new(
            "name",
            Name,
            &["СвЗамВыд/*/*/ФИОФЛ", "СвЗамВыд/*/ФИОФЛ"],
            "The person's present or earlier name",
        ),
        Field::new("born", Date, &["СвЗамВыд/*/*/ДатаРожд"], "The date of birth"),
        Field::new(
            "ern",
            Code,
            &["СвЗамВыд/*/СведФЛ/ИдЕРН"],
            "The person's number in the population register",
        ),
        Field::new(
            "document",
            Code,
            &["СвЗамВыд/*/*/СерНомДок"],
            "Series and number of a document issued, replaced or lost",
        ),
        Field::new(
            "date",
            Date,
            &["СвЗамВыд/*/ВыдДок/ДатаУдЛичн", "СвЗамВыд/Утрата/ДатаУтратДок"],
            "The date of the issue or of the report of loss",
        ),
        Field::new(SENDER, Code, &["СвОргРег/ИННЮЛ"], "The authority's ИНН"),
        Field::flag(
            &[ISSUE, REPLACEMENT, LOSS, Flag::Sandbox.name(), Flag::Displaced.name()],
            "What happened",
        ),
    ],
    register: None,
    is_never_refused: false,
    flags: |fact, _| {
        let events =
            [("СвЗамВыд/ПервВыдача", ISSUE), ("СвЗамВыд/Замена", REPLACEMENT), ("СвЗамВыд/Утрата", LOSS)];
        events
            .into_iter()
            .filter(|(element, _)| fact.first(element).is_some())
            .map(|(_, flag)| flag)
            .collect()
    },
};

pub const RESIDENCE: Behaviour = Behaviour {
    kind: "residence",
    collection: "residence-facts",
    summary: "Registrations at a place of residence",
    file_format: Some("VO_REGFLRFR"),
    fields: &[
        Field::new("name", Name, &["СодПерСвед/СвФЛ/ФИО"], "The person's name"),
        Field::new("born", Date, &["СодПерСвед/СвФЛ/ДатаРожд"], "The date of birth"),
        Field::new(
            "document",
            Code,
            &["СодПерСвед/СвФЛ/УдЛичнФЛ/СерНомДок", "СодПерСвед/СвФЛ/НомЗапРожд"],
            "Series and number of the identity document, or the number of the birth record",
        ),
        Field::new("date", Date, &["СодПерСвед/СвРегМЖ/ДатаПостУчет"], "The date of registration"),
        Field::new(SENDER, Code, &["ОписПерСвед/ИНН_МВД"], "The authority's ИНН"),
        Field::flag(&[Flag::Sandbox.name(), Flag::Displaced.name()], "From the sandbox, or displaced"),
    ],
    register: None,
    is_never_refused: false,
    flags: |_, _| Vec::new(),
};
