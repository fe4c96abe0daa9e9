//! Received messages that cannot be believed, understood or placed. None is dropped.

use serde_json::json;

use crate::signing::{encoded, span};
use crate::support::*;

#[test]
fn what_our_schemas_do_not_fit_waits_visibly_and_is_taken_once_they_do() {
    let hub = Server::quick(ALONE);
    let folder = with_kinds();
    let [permit, storm] = ["permit", "storm"].map(|kind| folder.read(&format!("xsd/{kind}.xsd")));
    folder.write("xsd/permit.xsd", edit(str::from_utf8(&permit).unwrap(), "type='string'", "type='int'"));
    std::fs::remove_file(folder.path("xsd/storm.xsd")).unwrap();
    let settings = hub.invitation(&hub.origin, "1.3", &["BANK"]);
    let mut bank = Server::start_in(folder, &format!("{QUICK}schemas = 'xsd'\n{settings}"));
    for content in [PERMIT, STORM, NOTICE] {
        hub.tester_asks("BANK", content);
    }
    assert_eq!(hub.receives("1.3", "TESTER", "GetResponse").codes(), ["01"]);
    hub.drains("BANK");
    let stuck = ["invalid", "unknown_kind"].map(|flag| bank.finds(&format!("state=stuck&flag={flag}")));
    for (exchange, (problem, content)) in stuck.iter().zip([("Лодка", "Чайка"), ("StormRequest", ">8<")])
    {
        assert_has(string(&exchange["problem"]), problem);
        assert_has(string(&exchange["messages"][0]["content"]), content);
    }

    bank.folder.write("xsd/permit.xsd", permit).write("xsd/storm.xsd", storm);
    bank.crash_and_restart();
    for (exchange, (state, flags)) in
        stuck.iter().zip([("waiting", json!([])), ("received", json!(["broadcast"]))])
    {
        bank.act(exchange, "retry", json!({})).is(200, "");
        assert_eq!(bank.reaches(exchange, state)["flags"], flags);
    }
}

#[test]
fn a_message_under_another_hub_certificate_waits_until_that_is_configured() {
    let hub = Server::quick(ALONE);
    let right = hub.invitation(&hub.origin, "1.3", &["BANK"]);
    let mut bank = Server::quick(&edit(&right, "keys/smev/", "keys/AGENCY/"));
    hub.tester_asks("BANK", NOTICE);
    let doubted = bank.finds("state=stuck&flag=untrusted");
    assert_has(string(&doubted["problem"]), "is not in hub.certificate");
    let entries = hub.api("sandbox/messages");
    assert_eq!((bank.total("death-notices"), column(&entries["items"], "state")), (0, vec!["delivered"]));

    bank.folder.write("smev.toml", format!("{QUICK}{right}"));
    bank.crash_and_restart();
    assert_eq!(hub.receives("1.3", "TESTER", "GetResponse").codes(), ["01"]);
    bank.reaches(&doubted, "superseded");
    hub.drains("BANK");
}

#[test]
fn a_message_changed_on_the_way_has_no_effect_and_its_redelivery_has() {
    let hub = Server::quick(&format!("{ALONE}sandbox.ack_seconds = 1"));
    let origin = hub.origin.clone();
    let once = std::sync::Once::new();
    let relay = Mock::start(move |call| {
        let mut reply = call.forward(&origin)?;
        if reply.text().contains("Фрол") {
            once.call_once(|| reply.body = reply.text().replace("Фрол", "Пров").into());
        }
        Some(reply)
    });
    let bank = Server::quick(&hub.invitation(&relay.origin(), "1.3", &["BANK"]));
    hub.tester_asks("BANK", NOTICE);
    bank.finds("state=answered");
    assert_has(&bank.finds("state=superseded")["timeline"].to_string(), "ЭП-СМЭВ is not accepted");
    let notices = bank.api("death-notices");
    assert_eq!((&notices["total"], notices.to_string().contains("Пров")), (&json!(1), false));
    assert!(!bank.log().contains("Примерёв") && !hub.log().contains("Примерёв"));
}

#[test]
fn a_senders_signature_that_does_not_hold_is_flagged() {
    let hub = Server::quick(ALONE);
    let relay = Mock::rewriting(&hub, "Фрол", |text| edit(text, "Фрол", "Пров"));
    let [agency, bank] = ["AGENCY", "BANK"]
        .map(|mnemonic| Server::quick(&hub.invitation(&relay.origin(), "1.3", &[mnemonic])));
    agency.ask("1", NOTICE);
    assert_eq!(bank.finds("state=answered")["flags"], json!(["bad_signature"]));
}

#[test]
fn a_request_whose_attachment_is_badly_signed_waits_for_the_application() {
    let hub = Server::quick(ALONE);
    let other = hub.folder.signed_by(&hub.keys("AGENCY"), "another file", &["--detached", "--base64"]);
    let relay = Mock::rewriting(&hub, "FSAttachment", move |text| {
        edit(text, encoded(text, "SignaturePKCS7"), &other)
    });
    let [agency, bank] = ["AGENCY", "BANK"]
        .map(|mnemonic| Server::quick(&hub.invitation(&relay.origin(), "1.3", &[mnemonic])));
    agency.submit(json!({"client_id": "1", "content": NOTICE, "attachments": [{"content": "c2Nhbg==", "transfer": "ftp"}]}));
    let taken = bank.notes(&bank.finds("flag=bad_signature"), "acknowledged");
    assert_eq!(
        (&taken["state"], &taken["messages"][0]["attachments"][0]["size"]),
        (&json!("waiting"), &json!(4))
    );
    assert_has(&taken["timeline"].to_string(), "The attachment ");
}

#[test]
fn a_response_to_no_request_of_ours_is_kept_apart() {
    let hub = Server::quick(ALONE);
    hub.tester_asks("FNS", PERMIT);
    let tester = Server::quick(&hub.invitation(&hub.origin, "1.3", &["TESTER"]));
    let kept = tester.notes(&tester.finds("flag=unmatched"), "acknowledged");
    assert_has(string(&kept["messages"][0]["content"]), "PermitResponse");
}

/// Only 1.1 has Cancel. The sandbox never sends one, so a broadcast is turned into it.
#[test]
fn a_request_that_its_sender_withdraws_stops_waiting() {
    let hub = Server::quick(ALONE);
    let withdrawn = hub.tester_asks("BANK", PERMIT);
    let reference = format!("<b:MessageReference>{withdrawn}</b:MessageReference>");
    let relay = Mock::rewriting(&hub, "StormRequest", move |text| {
        let [id, metadata] = ["MessageID", "MessageMetadata"]
            .map(|name| span(text, &format!("<t:{name}>"), &format!("</t:{name}>")));
        let request = span(text, "<t:Request ", "</t:Request>");
        edit(text, request, &format!("<t:Cancel Id='cancel'>{reference}{id}{metadata}</t:Cancel>"))
    });
    let bank = Server::quick(&hub.invitation(&relay.origin(), "1.1", &["BANK"]));
    let taken = bank.finds("state=waiting");
    hub.tester_asks("BANK", STORM);
    assert_eq!(column(&bank.reaches(&taken, "cancelled")["messages"], "type"), ["request", "cancel"]);
    hub.drains("BANK");
}
