//! The accepted documents of each bundled kind: a list, one record, its printed form, and a table of them.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{PageRequest, PageResponse, PageResult, ROWS_PER_PAGE, message};
use crate::exchange::kinds::{self, Behaviour};
use crate::exchange::records::RecordView;
use crate::exchange::{Field, Matching, Refusal, batch_element};
use crate::memory;
use crate::store::Place;
use crate::web::error::HttpError;
use crate::web::request::decoded;
use smev_formats::documents::{Document, Records, TableKind};
use smev_formats::text::text;
use smev_formats::xml::Element;

const MAX_PRINTED: usize = 1000;
const MAX_EXPORTED: usize = 100_000;

pub fn list(request: &PageRequest) -> PageResult {
    let behaviour = behaviour(request)?;
    let form = &request.form;
    let after = form.get("after").and_then(|cursor| {
        let (id, key) = cursor.split_once('-')?;
        Some(Place { key: key.to_owned(), record_id: id.parse().ok()? })
    });
    let query = behaviour.query(request.scope(), |name| request.form.get(name));
    let limit = if form.has("print") { MAX_PRINTED } else { ROWS_PER_PAGE };
    let (records, next) = match &query {
        Ok(query) => request.service().browse(query, after, limit)?,
        Err(_) => (Vec::new(), None),
    };
    let field = |field: &Field| {
        let words = if let Matching::OneOf(words) = field.matching { words } else { &[] };
        context! { name => field.name, is_date => field.matching == Matching::Date, words => Serde(words) }
    };
    let context = context! {
        kind => behaviour.kind,
        fields => behaviour.fields.iter().map(field).collect::<Value>(),
        limit => records.len(),
        records => Serde(records),
        next => next.map(|Place { key, record_id }| format!("{record_id}-{key}")),
        query => form.query_without(&["after", "print"]),
    };
    Ok(PageResponse::html("records.html", context).with_error_of(query))
}

pub fn one(request: &PageRequest) -> PageResult {
    let behaviour = behaviour(request)?;
    let record = record(request)?;
    let subject = behaviour
        .register
        .as_ref()
        .and_then(|register| behaviour.fields.iter().find(|field| field.name == register.subject));
    let number = subject.and_then(|field| record.data[field.paths.first()?].as_str()?.trim().parse().ok());
    let entry = number.map(|number| {
        request.wait(request.service().register_entry(request.scope().clone(), behaviour, number))
    });
    let context = context! {
        kind => behaviour.kind,
        fields => records(request, behaviour)?.labelled(&record.data, request.lang),
        history => Serde(entry.transpose()?.flatten().map(|entry| entry.history)),
        record => Serde(record),
    };
    Ok(PageResponse::html("record.html", context))
}

pub fn print(request: &PageRequest) -> PageResult {
    let record = record(request)?;
    let stored = request.unerased_message(record.message_id)?;
    let mut root =
        Element::parse(&stored.request_xml(request.service()), None).map_err(|error| error.text())?;
    if root.local == "Envelope" {
        let body = root.children.into_iter().find(|child| child.local == "Body");
        root = body.and_then(|body| body.children.into_iter().next()).ok_or(Refusal::NotFound)?;
    }
    // A request may hold several documents under one ИдДок, so the record is found by its place.
    let place = stored.results()?.iter().position(|result| result.own_record() == Some(record.id));
    records(request, behaviour(request)?)?.keep_one(&mut root, place.ok_or(Refusal::NotFound)?);
    message::print_part(request, &stored, root.to_markup().as_bytes())
}

pub fn export(request: &PageRequest) -> PageResult {
    let behaviour = behaviour(request)?;
    let lang = request.lang;
    let kind = if request.form.get("as") == Some("xlsx") { TableKind::Xlsx } else { TableKind::Csv };
    let query = behaviour.query(request.scope(), |name| request.form.get(name))?;
    let mut after = None;
    let mut is_done = false;
    let mut count = 0;
    let before = memory::charges();
    let next = || {
        // The table has taken the records that came before.
        memory::refund_to(before);
        if is_done {
            return Ok(Vec::new());
        }
        let (records, next) = request.service().browse(&query, after.take(), MAX_PRINTED)?;
        is_done = next.is_none();
        after = next;
        count += records.len();
        if count > MAX_EXPORTED {
            return Err(HttpError::from(text!(
                "В таблицу входит не больше {MAX_EXPORTED} записей, а подходит больше. Сузьте отбор, например по датам.",
                "A table takes at most {MAX_EXPORTED} records, and more than that match. Narrow the search, for example by dates."
            )));
        }
        Ok(records.into_iter().map(row).collect())
    };
    let extra = [text!("Получено", "Received"), text!("Отметки", "Flags"), text!("Ответ", "Answer")]
        .map(|heading| heading.get(lang).to_owned());
    let body = records(request, behaviour)?.table(kind, lang, &extra, next)?;
    let today = smev_formats::schema::simple::today_in_moscow();
    let name = format!("{}-{today}.{}", behaviour.collection, kind.extension());
    Ok(PageResponse::file(Document { name, body }))
}

fn behaviour(request: &PageRequest) -> Result<&'static Behaviour, Refusal> {
    let collection = decoded(request.path.split('/').nth(1).unwrap_or_default());
    kinds::ALL.into_iter().find(|behaviour| behaviour.collection == collection).ok_or(Refusal::NotFound)
}

fn records<'v>(request: &'v PageRequest, behaviour: &Behaviour) -> Result<Records<'v>, Refusal> {
    let format = &request.service().kind(behaviour.kind).ok_or(Refusal::NotFound)?.format;
    Ok(Records::new(format, batch_element(format)))
}

fn record(request: &PageRequest) -> Result<RecordView, Refusal> {
    let scope = request.scope().clone();
    request.wait(request.service().record(scope, behaviour(request)?, request.numeric_id()?))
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
