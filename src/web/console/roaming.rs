//! `/edi`: roaming's documents, links, messages and packages, and what an operator can do with them.

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::context;
use minijinja::value::Serde;

use super::{Handler, PageRequest, PageResponse, PageResult, ROWS_PER_PAGE, new_client_id, refused};
use crate::exchange::Refusal;
use crate::intake::Intake;
use crate::roaming::view::{DocumentView, LinkView, Listed, MessageView, PackageView};
use crate::roaming::{Decision, NewDocument, NewInvitation, NewStep};
use crate::store::Window;
use crate::store::roaming::{Selection, StepAction};
use crate::web::json::parse_json;
use smev_formats::text::text;

/// A larger document is only offered as a download.
const MAX_SHOWN_BYTES: i64 = 2 << 20;

pub fn documents(request: &PageRequest) -> PageResult {
    list::<DocumentView>(request, "edi-documents.html")
}

pub fn links(request: &PageRequest) -> PageResult {
    list::<LinkView>(request, "edi-links.html")
}

pub fn messages(request: &PageRequest) -> PageResult {
    list::<MessageView>(request, "edi-messages.html")
}

pub fn packages(request: &PageRequest) -> PageResult {
    list::<PackageView>(request, "edi-packages.html")
}

pub fn document(request: &PageRequest) -> PageResult {
    request.state.roaming()?;
    let id = request.numeric_id()?;
    let (detail, content) =
        request.service().roaming_document(&request.caller, id, Some(MAX_SHOWN_BYTES), request.lang)?;
    let xml = content.filter(|content| smev_formats::xml::Element::parse(content, None).is_ok());
    let shown = xml.map(|xml| super::document::view(request, &xml, &[]));
    let differences = if detail.allows(StepAction::Title) { differences(request)? } else { Vec::new() };
    let page = context! { doc => Serde(detail), shown, differences, client_id => new_client_id() };
    Ok(PageResponse::html("edi-document.html", page))
}

pub fn invite(request: &PageRequest) -> PageResult {
    let form = &request.form;
    let new = NewInvitation {
        client_id: form.owned("client_id").unwrap_or_default(),
        from: form.owned("from"),
        to: form.owned("to").unwrap_or_default(),
        is_break: form.has("break"),
        comment: form.owned("comment"),
        inn: form.owned("inn"),
        kpp: form.owned("kpp"),
        name: form.owned("name"),
    };
    let sent = request.state.roaming()?.invite(&request.caller, &new);
    redirect_or_refuse(request, links, sent.map(|_| request.path.clone()))
}

pub fn send(request: &PageRequest) -> PageResult {
    let PageRequest { form, caller, .. } = request;
    let new = NewDocument {
        client_id: form.owned("client_id").unwrap_or_default(),
        from: form.owned("from"),
        to: form.owned("to"),
        content: file_in_base64(request, "content").unwrap_or_default(),
        file_name: form.file("content").and_then(|file| file.file_name.clone()),
        signature: file_in_base64(request, "signature"),
        wants_signature: form.has("wants_signature").then_some(true),
        ..NewDocument::default()
    };
    let roaming = request.state.roaming()?;
    let id = roaming.send(caller, &new).and_then(|sent| roaming.submitted_document_id(&sent.message));
    redirect_or_refuse(request, documents, id.map(|id| format!("/edi/{id}")))
}

pub fn step(request: &PageRequest) -> PageResult {
    let form = &request.form;
    let roaming = request.state.roaming()?;
    let take = || {
        let new = NewStep {
            client_id: form.owned("client_id").unwrap_or_default(),
            action: serde_json::from_value(form.get("action").into())
                .map_err(|_| text!("Выберите действие.", "Choose an action."))?,
            outcome: form.outcome()?,
            text: form.owned("text"),
            data: form.get("data").map(|data| parse_json(data.as_bytes())).transpose()?,
            allow_stand_ins: form.has("allow_stand_ins"),
            content: file_in_base64(request, "content"),
            signature: file_in_base64(request, "signature"),
        };
        let differences = if new.action == StepAction::Title { differences(request)? } else { Vec::new() };
        roaming.step(&request.caller, request.numeric_id()?, &new, &differences).map(|_| request.path.clone())
    };
    redirect_or_refuse(request, document, take())
}

/// The signature may be on one of the steps of the page's document, so the form names the document that it is on.
pub fn decide(request: &PageRequest) -> PageResult {
    let roaming = request.state.roaming()?;
    let decision = match request.form.get("decision") {
        Some("accept") => Decision::Accept,
        Some("reject") => Decision::Reject,
        _ => return Err(Refusal::from(text!("Выберите решение.", "Choose a decision.")).into()),
    };
    let page_id = request.numeric_id()?;
    let document_id = request.form.number("document")?.ok_or(Refusal::NotFound)?;
    let signature_id = request.form.number("signature")?.ok_or(Refusal::NotFound)?;
    roaming.decide(&request.caller, document_id, signature_id, decision)?;
    Ok(PageResponse::redirect(format!("/edi/{page_id}?decided=1")))
}

pub fn retry_message(request: &PageRequest) -> PageResult {
    let retried =
        request.state.roaming()?.retry_message(&request.caller, request.form.number("id")?.unwrap_or(0));
    redirect_or_refuse(request, messages, retried.map(|()| request.path.clone()))
}

pub fn retry_package(request: &PageRequest) -> PageResult {
    let retried =
        request.state.roaming()?.retry_package(&request.caller, request.form.number("id")?.unwrap_or(0));
    redirect_or_refuse(request, packages, retried.map(|()| request.path.clone()))
}

fn list<V: Listed>(request: &PageRequest, template: &'static str) -> PageResult {
    let PageRequest { form, caller, lang, .. } = request;
    let network = request.state.roaming()?.view(&request.caller);
    let selection = Selection {
        is_outgoing: form.get("direction").map(|direction| direction == "out"),
        state: form.owned("state"),
        participant: form.get("participant").map(str::to_uppercase),
        awaits_decision: form.has("awaits_decision"),
        ..Selection::default()
    };
    let window = Window { before: form.number("before")?, limit: ROWS_PER_PAGE };
    let page = request.service().roaming_list::<V>(caller, selection, window, *lang)?;
    let page = context! {
        items => Serde(page.items),
        next => page.next,
        query => form.query_of(&["direction", "state", "participant", "awaits_decision"]),
        states => Serde(V::STATES),
        network => Serde(network),
        sees_packages => PackageView::is_open_to(caller),
        client_id => new_client_id(),
    };
    Ok(PageResponse::html(template, page))
}

/// `result` has the address to go to. A refusal is shown on the form's page, if the caller may read that.
fn redirect_or_refuse(request: &PageRequest, page: Handler, result: Result<String, Refusal>) -> PageResult {
    match result {
        Ok(address) => Ok(PageResponse::redirect(format!("{address}?done=1"))),
        Err(refusal) if !request.can(crate::access::Right::Read) => Err(refusal.into()),
        Err(refusal) => refused(request, page, refusal),
    }
}

/// What the intake's scans have shown to differ from the page's document.
fn differences(request: &PageRequest) -> Result<Vec<String>, Refusal> {
    Intake::new(request.service().clone()).differences_in_roaming(request.numeric_id()?)
}

fn file_in_base64(request: &PageRequest, field: &str) -> Option<String> {
    request.form.file(field).map(|file| BASE64_STANDARD.encode(&file.content))
}
