//! `/edi`: roaming's documents, links, messages and packages, and what an operator can do with them.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::context;
use minijinja::value::Serde;

use super::{Outcome, Problem, Reply, Visit};
use crate::exchange::Refusal;
use crate::intake::Intake;
use crate::roaming::view::{
    DocumentDetail, DocumentView, LinkView, Listed, MessageView, PackageView, document_within,
};
use crate::roaming::{Decision, NewDocument, NewInvitation, NewStep, Roaming};
use crate::store::roaming::{Act, Selection};
use crate::store::{self, Window};
use smev_formats::documents::Acceptance;
use smev_formats::text::text;

const PAGE: usize = 50;
/// A larger document is only offered as a download.
const MAX_SHOWN_BYTES: i64 = 2 << 20;

pub fn documents(visit: &Visit) -> Outcome {
    list::<DocumentView>(visit, "edi-documents.html")
}

pub fn links(visit: &Visit) -> Outcome {
    list::<LinkView>(visit, "edi-links.html")
}

pub fn messages(visit: &Visit) -> Outcome {
    list::<MessageView>(visit, "edi-messages.html")
}

pub fn packages(visit: &Visit) -> Outcome {
    list::<PackageView>(visit, "edi-packages.html")
}

pub fn document(visit: &Visit) -> Outcome {
    let id = roaming(visit).and_then(|_| Ok(visit.number()?))?;
    let (content, detail) = visit.find(|db| {
        let Some(row) = document_within(db, &visit.caller, id)? else { return Ok(None) };
        let content =
            (row.size <= MAX_SHOWN_BYTES).then(|| store::roaming::content(db, row.content_id)).transpose()?;
        Ok(Some((content, DocumentDetail::load(db, row, visit.lang)?)))
    })?;
    let xml = content.filter(|content| smev_formats::xml::Element::parse(content, None).is_ok());
    let shown = xml.map(|xml| super::document::view(visit, &xml, &[]));
    let differences = if detail.allows(Act::Title) { differences(visit)? } else { Vec::new() };
    Ok(Reply::page(
        "edi-document.html",
        context! { doc => Serde(detail), shown, differences, client_id => client_id() },
    ))
}

pub fn invite(visit: &Visit) -> Outcome {
    let [client_id, from, to, comment, inn, kpp, name] =
        ["client_id", "from", "to", "comment", "inn", "kpp", "name"].map(|name| visit.form.owned(name));
    let client_id = client_id.unwrap_or_default();
    let to = to.unwrap_or_default();
    let is_break = visit.form.get("break").is_some();
    let sent = roaming(visit)?
        .invite(&visit.caller, &NewInvitation { client_id, from, to, is_break, comment, inn, kpp, name });
    after(visit, links, sent.map(|_| visit.path.clone()))
}

pub fn send(visit: &Visit) -> Outcome {
    let Visit { form, caller, .. } = visit;
    let new = NewDocument {
        client_id: form.owned("client_id").unwrap_or_default(),
        from: form.owned("from"),
        to: form.owned("to"),
        content: file(visit, "content").unwrap_or_default(),
        file_name: form.file("content").and_then(|file| file.file_name.clone()),
        signature: file(visit, "signature"),
        wants_signature: form.get("wants_signature").map(|_| true),
        ..NewDocument::default()
    };
    let sent = roaming(visit)?.send(caller, &new).and_then(|sent| {
        visit.find(|db| Ok(store::roaming::documents::in_message(db, sent.message.id)?.pop()))
    });
    after(visit, documents, sent.map(|document| format!("/edi/{}", document.id)))
}

pub fn step(visit: &Visit) -> Outcome {
    let form = &visit.form;
    let roaming = roaming(visit)?;
    let take = || {
        let new = NewStep {
            client_id: form.owned("client_id").unwrap_or_default(),
            action: serde_json::from_value(form.get("action").into())
                .map_err(|_| text!("Выберите действие.", "Choose an action."))?,
            outcome: form.get("outcome").map(Acceptance::parse).transpose()?,
            text: form.owned("text"),
            data: form.get("data").map(|data| crate::web::api::parse_json(data.as_bytes())).transpose()?,
            allow_stand_ins: form.get("allow_stand_ins").is_some(),
            content: file(visit, "content"),
            signature: file(visit, "signature"),
        };
        let differences = if new.action == Act::Title { differences(visit)? } else { Vec::new() };
        roaming.step(&visit.caller, visit.number()?, &new, &differences).map(|_| visit.path.clone())
    };
    after(visit, document, take())
}

/// The signature may be on one of the steps of the page's document, so the form names the document that it is on.
pub fn decide(visit: &Visit) -> Outcome {
    let roaming = roaming(visit)?;
    let decision = match visit.form.get("decision") {
        Some("accept") => Decision::Accept,
        Some("reject") => Decision::Reject,
        _ => return Err(Refusal::from(text!("Выберите решение.", "Choose a decision.")).into()),
    };
    let page_id = visit.number()?;
    let document_id = visit.form.number("document")?.ok_or(Refusal::NotFound)?;
    let signature_id = visit.form.number("signature")?.ok_or(Refusal::NotFound)?;
    roaming.decide(&visit.caller, document_id, signature_id, decision)?;
    Ok(Reply::to(format!("/edi/{page_id}?decided=1")))
}

pub fn retry_message(visit: &Visit) -> Outcome {
    let retried = roaming(visit)?.retry_message(&visit.caller, visit.form.number("id")?.unwrap_or(0));
    after(visit, messages, retried.map(|()| visit.path.clone()))
}

pub fn retry_package(visit: &Visit) -> Outcome {
    let retried = roaming(visit)?.retry_package(&visit.caller, visit.form.number("id")?.unwrap_or(0));
    after(visit, packages, retried.map(|()| visit.path.clone()))
}

fn list<V: Listed>(visit: &Visit, template: &'static str) -> Outcome {
    let Visit { form, caller, lang, .. } = visit;
    let network = roaming(visit)?.view(&visit.caller);
    let selection = Selection {
        is_outgoing: form.get("direction").map(|direction| direction == "out"),
        state: form.owned("state"),
        participant: form.get("participant").map(str::to_uppercase),
        awaits_decision: form.get("awaits_decision").is_some(),
        ..Selection::default()
    };
    let window = Window { before: form.number("before")?, limit: PAGE };
    let page = visit.find(|db| V::page(db, caller, selection, window, *lang).map(Some))?;
    let page = context! {
        items => Serde(page.items),
        next => page.next,
        query => form.query_of(&["direction", "state", "participant", "awaits_decision"]),
        states => Serde(V::STATES),
        network => Serde(network),
        sees_packages => PackageView::is_open_to(caller),
        client_id => client_id(),
    };
    Ok(Reply::page(template, page))
}

/// Leads to the address that the action gives. A refusal is shown on the page of the form, with what was typed.
fn after(visit: &Visit, page: fn(&Visit) -> Outcome, result: Result<String, Refusal>) -> Outcome {
    match result {
        Ok(address) => Ok(Reply::to(format!("{address}?done=1"))),
        Err(refusal) if !visit.can(crate::access::Right::Read) => Err(refusal.into()),
        Err(refusal) => {
            let page = page(visit)?;
            visit.audit("read")?;
            Ok(page.despite(refusal))
        }
    }
}

fn roaming(visit: &Visit) -> Result<&Arc<Roaming>, Problem> {
    visit.state.roaming.as_ref().ok_or_else(|| Problem::new(404, crate::web::no_roaming()))
}

/// What the intake's scans have shown to differ from the page's document.
fn differences(visit: &Visit) -> Result<Vec<String>, Refusal> {
    Intake::new(visit.service().clone()).differences_in_roaming(visit.number()?)
}

/// In Base64.
fn file(visit: &Visit, field: &str) -> Option<String> {
    visit.form.file(field).map(|file| BASE64_STANDARD.encode(&file.content))
}

fn client_id() -> String {
    format!("console-{}", uuid::Uuid::new_v4())
}
