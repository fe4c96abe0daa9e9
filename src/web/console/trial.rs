//! `/try`: a sample to edit and to send, directly or through the sandbox. Nothing here reaches a real hub.

use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::listing::Listing;
use super::{Outcome, Problem, Reply, Visit, document};
use crate::access::Right;
use crate::exchange::participant::NewRequest;
use crate::exchange::{Arrival, Assurance, Channel, Kind, Refusal};
use crate::sandbox::Sandbox;
use crate::store;
use smev_formats::documents::{Detail, Sample, SampleOptions};
use smev_formats::schema::Finding;
use smev_formats::text::{Text, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::{self, Version};

pub fn page(visit: &Visit) -> Outcome {
    show(visit, Value::UNDEFINED)
}

pub fn send(visit: &Visit) -> Outcome {
    let kind = kind(visit)?;
    let xml = visit.form.get("xml").unwrap_or_default();
    type Way = fn(&Visit, &Arc<Kind>, &str) -> Outcome;
    let (right, send): (Right, Way) = match visit.form.get("way") {
        Some("out") => (Right::Send, ask_the_office),
        Some("in") => (Right::Sandbox, be_asked),
        _ => (Right::Submit, directly),
    };
    let sent =
        if visit.can(right) { send(visit, kind, xml) } else { Err(Problem::new(403, right.lacking())) };
    sent.or_else(|mut problem| {
        let findings = std::mem::take(&mut problem.findings);
        let listing = (!findings.is_empty()).then(|| Listing::around(xml.as_bytes(), &findings, visit.lang));
        Ok(show(visit, context! { listing => Serde(listing) })?.despite(problem))
    })
}

/// Waits for a request of the sandbox's tax office to be polled.
pub fn arrival(visit: &Visit) -> Outcome {
    let found = visit.find(|db| {
        let ids = store::exchanges::ids_named(db, visit.form.get("id").unwrap_or_default())?;
        Ok(Some(
            store::exchanges::among(db, &ids)?
                .into_iter()
                .find(|row| visit.scope().has(&row.system, &row.kind)),
        ))
    })?;
    Ok(found.map_or_else(
        || Reply::page("arrival.html", context! {}),
        |row| Reply::to(format!("/exchanges/{}", row.id)),
    ))
}

fn show(visit: &Visit, result: Value) -> Outcome {
    let kind = kind(visit)?;
    let options = SampleOptions {
        seed: fastrand::u64(..),
        detail: Detail::full_if(visit.form.get("full").is_some()),
        records: None,
    };
    let sample = || Sample::new(&kind.format, options).map(|sample| sample.element().to_markup()).ok();
    let kinds = visit.service().kinds.iter().map(|kind| kind.id()).filter(|id| visit.scope().has_kind(id));
    let context = context! {
        kind => kind.id(),
        kinds => kinds.collect::<Value>(),
        xml => visit.form.owned("xml").filter(|_| !result.is_undefined()).or_else(sample),
        systems => Serde(visit.state.participant.mnemonics_of(&visit.caller)),
        is_own_hub => sandbox(visit).is_ok(),
        result,
    };
    Ok(Reply::page("try.html", context))
}

fn kind(visit: &Visit) -> Result<&Arc<Kind>, Problem> {
    let service = visit.service();
    let id = visit
        .form
        .get("kind")
        .or(visit.scope().kinds.first().map(String::as_str))
        .unwrap_or(crate::sandbox::NOTICES);
    service.kind(id).ok_or_else(|| Problem::new(404, service.no_kind(id)))
}

fn sandbox(visit: &Visit) -> Result<&Sandbox, Text> {
    visit.state.sandbox.as_deref().filter(|sandbox| sandbox.is_own_hub()).ok_or_else(|| {
        text!(
            "Этот сервис работает не с песочницей, и пробы в СМЭВ не уходят.",
            "This service's hub is not the sandbox, and trials are not sent to it."
        )
    })
}

fn directly(visit: &Visit, kind: &Arc<Kind>, xml: &str) -> Outcome {
    let bare = xml
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(xml, |(_, rest)| rest.trim_start());
    let is_envelope = bare
        .split(['>', ' ', '\n'])
        .next()
        .is_some_and(|tag| tag.ends_with(":Envelope") || tag == "<Envelope");
    let body = if is_envelope {
        bare.to_owned()
    } else {
        soap::envelope(Version::V11, &[], visit.lang, |out| out.markup(bare))
    };
    let version = if body.contains(Version::V12.namespace()) { Version::V12 } else { Version::V11 };
    let arrival = Arrival {
        kind: Some(kind.clone()),
        channel: Channel::Soap(version),
        assurance: Assurance::Unsigned,
        // Beside a real hub, a made-up request must not reach the records or the application.
        is_test: visit.service().config.has_real_hub(),
        content_type: version.content_type().to_owned(),
        body: body.clone().into(),
        cut_short: None,
        file_name: None,
        owner: crate::web::request::owner(&visit.state, &visit.caller, visit.form.get("system"))?,
        caller: visit.caller.clone(),
        lang: visit.lang,
        received_at: chrono::Utc::now(),
    };
    let reply = visit.wait(visit.state.participant.receive(arrival))?;
    let stored = visit.find(|db| store::messages::bodies(db, reply.message_id).map(Some))?;
    // A repeat's findings are the first message's, whose lines may differ.
    let findings: Vec<Finding> = serde_json::from_str(&stored.findings)
        .ok()
        .filter(|_| *stored.request == *body.as_bytes())
        .unwrap_or_default();
    let result = context! {
        id => reply.message_id,
        state => reply.state.name(),
        http_status => reply.status,
        listing => Serde((!findings.is_empty()).then(|| Listing::around(body.as_bytes(), &findings, visit.lang))),
        response => (!reply.body.is_empty()).then(|| document::view(visit, &reply.body, &[])),
    };
    show(visit, result)
}

fn ask_the_office(visit: &Visit, _: &Arc<Kind>, xml: &str) -> Outcome {
    sandbox(visit)?;
    let request = NewRequest {
        client_id: format!("console-{}", uuid::Uuid::new_v4()),
        system: visit.form.owned("system"),
        content: xml.to_owned(),
        test: visit.form.get("test").is_some(),
        ..NewRequest::default()
    };
    Ok(Reply::to(format!(
        "/exchanges/{}",
        visit.state.participant.request(&visit.caller, request)?.exchange_id
    )))
}

fn be_asked(visit: &Visit, kind: &Arc<Kind>, xml: &str) -> Outcome {
    let sandbox = sandbox(visit)?;
    let findings = kind.check(xml);
    if findings.iter().any(Finding::is_error) {
        return Err(Refusal::of_findings(findings).into());
    }
    let root = Verbatim::parse_in(xml.as_bytes(), Some("utf-8")).map_err(|error| error.text())?;
    let recipient = visit.state.participant.system(visit.form.get("system"))?.mnemonic.clone();
    visit.audit("change")?;
    let ids = sandbox.send_requests(
        vec![smev_protocol::standalone(&root)],
        Some(recipient),
        visit.form.get("test").is_some(),
    )?;
    Ok(Reply::to(if visit.can(Right::Read) {
        format!("/try/arrival?id={}", ids.concat())
    } else {
        "/sandbox".to_owned()
    }))
}
