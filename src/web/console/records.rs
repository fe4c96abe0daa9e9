//! The accepted documents of each bundled kind: a list, one record, its printed form, and a table of them.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::journal::PAGE;
use super::{Outcome, Problem, Reply, Visit, message};
use crate::exchange::kinds::{self, Behaviour};
use crate::exchange::records::RecordView;
use crate::exchange::{DocumentResult, Field, Matching, Refusal, batch_element};
use crate::store::{Place, RecordQuery, Window};
use smev_formats::documents::{Document, Records, TableKind};
use smev_formats::text::{Text, text};
use smev_formats::xml::Element;

const MAX_PRINTED: usize = 1000;
const MAX_EXPORTED: usize = 100_000;

pub fn list(visit: &Visit) -> Outcome {
    let behaviour = behaviour(visit)?;
    let form = &visit.form;
    let after = form.get("after").and_then(|cursor| {
        let (id, key) = cursor.split_once('-')?;
        Some(Place { key: key.to_owned(), record_id: id.parse().ok()? })
    });
    let query = query(visit, behaviour);
    let limit = if form.get("print").is_some() { MAX_PRINTED } else { PAGE };
    let page = query.as_ref().ok().map(|query| visit.service().browse(query, after, limit)).transpose()?;
    let (records, next) = page.unwrap_or_default();
    let field = |field: &Field| {
        let words = if let Matching::OneOf(words) = field.matching { words } else { &[] };
        context! { name => field.name, is_date => field.matching == Matching::Date, words => Serde(words) }
    };
    let context = context! {
        kind => behaviour.kind,
        fields => behaviour.fields.iter().map(field).collect::<Value>(),
        records => Serde(records),
        next => next.map(|Place { key, record_id }| format!("{record_id}-{key}")),
        query => form.query_without(&["after", "print"]),
        limit,
    };
    let reply = Reply::page("records.html", context);
    Ok(match query {
        Ok(_) => reply,
        Err(problem) => reply.despite(problem),
    })
}

pub fn one(visit: &Visit) -> Outcome {
    let behaviour = behaviour(visit)?;
    let record = record(visit)?;
    let subject = behaviour
        .register
        .as_ref()
        .and_then(|register| behaviour.fields.iter().find(|field| field.name == register.subject));
    let number = subject.and_then(|field| record.data[field.paths.first()?].as_str()?.trim().parse().ok());
    let dossier =
        number.map(|number| visit.wait(visit.service().dossier(visit.scope().clone(), behaviour, number)));
    let context = context! {
        kind => behaviour.kind,
        fields => records(visit, behaviour)?.labelled(&record.data, visit.lang),
        history => Serde(dossier.transpose()?.flatten().map(|dossier| dossier.history)),
        record => Serde(record),
    };
    Ok(Reply::page("record.html", context))
}

pub fn print(visit: &Visit) -> Outcome {
    let record = record(visit)?;
    let mut root =
        Element::parse(&message::request(visit, record.message_id)?, None).map_err(|error| error.text())?;
    if root.local == "Envelope" {
        let body = root.children.into_iter().find(|child| child.local == "Body");
        root = body.and_then(|body| body.children.into_iter().next()).ok_or(Refusal::NotFound)?;
    }
    // A request may hold several documents under one ИдДок, so the record is found by its place.
    let results = visit.find(|db| DocumentResult::load(db, record.message_id).map(Some))?;
    let place = results.iter().position(|result| result.own_record() == Some(record.id));
    records(visit, behaviour(visit)?)?.keep_one(&mut root, place.ok_or(Refusal::NotFound)?);
    message::print_part(visit, record.message_id, root.to_markup().as_bytes())
}

pub fn export(visit: &Visit) -> Outcome {
    let behaviour = behaviour(visit)?;
    let lang = visit.lang;
    let kind = if visit.form.get("as") == Some("xlsx") { TableKind::Xlsx } else { TableKind::Csv };
    let query = query(visit, behaviour)?;
    let mut after = Some(None);
    let mut count = 0;
    let next = || {
        let Some(place) = after.take() else { return Ok(Vec::new()) };
        let (records, next) = visit.service().browse(&query, place, MAX_PRINTED)?;
        (after, count) = (next.map(Some), count + records.len());
        if count > MAX_EXPORTED {
            return Err(Problem::from(text!(
                "В таблицу входит не больше {MAX_EXPORTED} записей, а подходит больше. Сузьте отбор, например по датам.",
                "A table takes at most {MAX_EXPORTED} records, and more than that match. Narrow the search, for example by dates."
            )));
        }
        Ok(records.into_iter().map(row).collect())
    };
    let extra = [text!("Получено", "Received"), text!("Отметки", "Flags"), text!("Ответ", "Answer")]
        .map(|heading| heading.get(lang).to_owned());
    let body = records(visit, behaviour)?.table((kind, lang), &extra, next)?;
    let today = (chrono::Utc::now() + smev_formats::schema::simple::MOSCOW).date_naive();
    Ok(Reply::file(Document { name: format!("{}-{today}.{}", behaviour.collection, kind.extension()), body }))
}

fn behaviour(visit: &Visit) -> Result<&'static Behaviour, Refusal> {
    let collection = percent_encoding::percent_decode_str(visit.path.split('/').nth(1).unwrap_or_default())
        .decode_utf8_lossy();
    kinds::ALL.into_iter().find(|behaviour| behaviour.collection == collection).ok_or(Refusal::NotFound)
}

fn records<'v>(visit: &'v Visit, behaviour: &Behaviour) -> Result<Records<'v>, Refusal> {
    let format = &visit.service().kind(behaviour.kind).ok_or(Refusal::NotFound)?.format;
    Ok(Records::new(format, batch_element(format)))
}

fn record(visit: &Visit) -> Result<RecordView, Refusal> {
    let kind = behaviour(visit)?.kind.to_owned();
    let scope = visit.scope().clone();
    let query = RecordQuery { kind, scope, id: Some(visit.number()?), ..RecordQuery::default() };
    visit
        .wait(visit.service().records(query, Window { before: None, limit: 1 }))?
        .items
        .pop()
        .ok_or(Refusal::NotFound)
}

/// A record's document, with only what is known of each date, and its cells for the columns that follow.
fn row(mut record: RecordView) -> (serde_json::Value, Vec<String>) {
    for (pointer, part) in record.partial_dates {
        if let Some(date) = record.data.pointer_mut(&pointer) {
            *date = part.into();
        }
    }
    let answer = record.code.unwrap_or(record.state);
    (record.data, vec![record.received_at, record.flags.join(" "), answer])
}

fn query(visit: &Visit, behaviour: &Behaviour) -> Result<RecordQuery, Text> {
    behaviour.query(visit.scope(), |name| visit.form.get(name))
}
