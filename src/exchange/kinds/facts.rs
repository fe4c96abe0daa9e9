//! Passport and residence facts.

use super::{Behaviour, SENDER};
use crate::exchange::{Field, Matching};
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
        Field {
            name: "name",
            matching: Matching::Name,
            paths: &["СвЗамВыд/*/*/ФИОФЛ", "СвЗамВыд/*/ФИОФЛ"],
            description: "The person's present or earlier name",
        },
        Field {
            name: "born",
            matching: Matching::Date,
            paths: &["СвЗамВыд/*/*/ДатаРожд"],
            description: "The date of birth",
        },
        Field {
            name: "ern",
            matching: Matching::Code,
            paths: &["СвЗамВыд/*/СведФЛ/ИдЕРН"],
            description: "The person's number in the population register",
        },
        Field {
            name: "document",
            matching: Matching::Code,
            paths: &["СвЗамВыд/*/*/СерНомДок"],
            description: "Series and number of a document issued, replaced or lost",
        },
        Field {
            name: "date",
            matching: Matching::Date,
            paths: &["СвЗамВыд/*/ВыдДок/ДатаУдЛичн", "СвЗамВыд/Утрата/ДатаУтратДок"],
            description: "The date of the issue or of the report of loss",
        },
        Field {
            name: SENDER,
            matching: Matching::Code,
            paths: &["СвОргРег/ИННЮЛ"],
            description: "The authority's ИНН",
        },
        Field {
            name: "flag",
            matching: Matching::OneOf(&[
                ISSUE,
                REPLACEMENT,
                LOSS,
                Flag::Sandbox.name(),
                Flag::Displaced.name(),
            ]),
            paths: &[],
            description: "What happened",
        },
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
        Field {
            name: "name",
            matching: Matching::Name,
            paths: &["СодПерСвед/СвФЛ/ФИО"],
            description: "The person's name",
        },
        Field {
            name: "born",
            matching: Matching::Date,
            paths: &["СодПерСвед/СвФЛ/ДатаРожд"],
            description: "The date of birth",
        },
        Field {
            name: "document",
            matching: Matching::Code,
            paths: &["СодПерСвед/СвФЛ/УдЛичнФЛ/СерНомДок", "СодПерСвед/СвФЛ/НомЗапРожд"],
            description: "Series and number of the identity document, or the number of the birth record",
        },
        Field {
            name: "date",
            matching: Matching::Date,
            paths: &["СодПерСвед/СвРегМЖ/ДатаПостУчет"],
            description: "The date of registration",
        },
        Field {
            name: SENDER,
            matching: Matching::Code,
            paths: &["ОписПерСвед/ИНН_МВД"],
            description: "The authority's ИНН",
        },
        Field {
            name: "flag",
            matching: Matching::OneOf(&[Flag::Sandbox.name(), Flag::Displaced.name()]),
            paths: &[],
            description: "From the sandbox, or displaced",
        },
    ],
    register: None,
    is_never_refused: false,
    flags: |_, _| Vec::new(),
};
