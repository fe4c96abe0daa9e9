//! Documents between instances of the service.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::net::*;
use crate::support::*;

/// `servers` run from the seller's operator to the buyer's. After each step one of them is killed.
fn carry_an_upd(servers: &mut [Server]) -> Value {
    let last = servers.len() - 1;
    let mut victims = (0..servers.len()).cycle().skip(1);
    let mut kill = |servers: &mut [Server]| servers[victims.next().unwrap()].crash_and_restart();
    servers[0].roam("links", json!({"to": BUYER})).is(201, "");
    kill(servers);
    assert_eq!(servers[last].link_becomes("asked")["other"]["inn"], "9600297896");
    servers[last].roam("links", json!({"to": SELLER})).is(201, "");
    servers[0].link_becomes("linked");

    let (content, file_id) = upd(SELLER, BUYER);
    let name = servers[0].send_document(json!({"content": BASE64_STANDARD.encode(&content)}));
    kill(servers);
    let got = servers[last].document_becomes(&name, "received");
    assert_eq!(
        [&got["type"], &got["number"], &got["signatures"][0]["signer"]],
        ["СЧФДОППродавец", "251", "ООО «Макет-Торг»"]
    );
    assert_eq!(servers[last].content_of(&got["id"]), content);
    let steps = [
        (last, "notice", "delivered"),
        (last, "title", "answered"),
        (0, "annul", "annulment_proposed"),
        (last, "accept_annulment", "annulled"),
    ];
    for (actor, action, state) in steps {
        servers[actor]
            .step(&name, json!({"action": action, "text": (action == "annul").then_some("Ошибка в цене")}))
            .is(201, "");
        kill(servers);
        servers[0].document_becomes(&name, state);
        servers[last].document_becomes(&name, state);
    }
    for server in [&servers[0], &servers[last]] {
        until(
            || server.listed("messages"),
            |all| all.len() == 7 && all.iter().all(|message| message["state"] == "accepted"),
        );
        let document = server.document_becomes(&name, "annulled");
        assert_eq!(column(&document["steps"], "action"), steps.map(|(_, action, _)| action));
        assert_eq!(
            column(&document["children"], "type"),
            ["ИзвещениеОПолучении", "СЧФДОППокупатель", "ПредложениеОбАннулировании"]
        );
        for child in document["children"].as_array().unwrap() {
            let file = string(&child["file_name"]);
            let bytes = server.content_of(&child["id"]);
            assert_has(&encoding_rs::WINDOWS_1251.decode(&bytes).0, &file_id);
            assert_eq!(server.folder.write(file, bytes).report(&[file])["findings"], json!([]));
        }
    }
    for server in servers.iter() {
        until(
            || server.listed("packages?limit=500"),
            |all| all.iter().all(|each| each["state"] == "sent" || each["state"] == "processed"),
        );
    }
    got
}

#[test]
fn a_direct_pair_carries_an_upd_to_its_annulment_though_each_is_killed() {
    let net = Net::of(&[DIRECT]);
    let mut servers: Vec<_> = DIRECT.iter().map(|id| net.start(id)).collect();
    assert_eq!(carry_an_upd(&mut servers)["encrypted"], false);
}

#[test]
fn four_operators_carry_an_upd_to_its_annulment_though_each_is_killed() {
    let net = Net::of(&[FAR]);
    let mut servers: Vec<_> = FAR.iter().map(|id| net.start(id)).collect();
    assert_eq!(carry_an_upd(&mut servers)["encrypted"], true);
    let routes = |server: &Server, sender: &str| {
        let mut routes: Vec<String> = server
            .listed("packages?direction=in")
            .iter()
            .filter(|each| each["sender"] == sender)
            .map(|each| each["route"].to_string())
            .collect();
        routes.dedup();
        routes
    };
    assert_eq!(routes(&servers[3], "2AA"), [r#"["2T1","2T2"]"#]);
    assert_eq!(routes(&servers[0], "2BB"), [r#"["2T2","2T1"]"#]);
    assert_eq!([1, 2].map(|transit| servers[transit].total("roaming/documents?steps=true")), [0, 0]);
}

#[test]
fn a_stream_of_documents_arrives_once_while_the_operators_are_killed_in_turn() {
    let net = Net::of(&[FAR]);
    let mut servers: Vec<_> = FAR.iter().map(|id| net.start(id)).collect();
    link(&servers[0], &servers[3]);
    let mut sent = Vec::new();
    for number in 0..48 {
        sent.push(servers[0].send_letter(&format!("Письмо {number}")));
        if number % 6 == 5 {
            servers[number / 6 % 4].crash_and_restart();
        }
    }
    until(|| servers[0].total("roaming/documents?state=received"), |count| *count == 48);
    let mut got: Vec<String> =
        servers[3].listed("documents").iter().map(|each| string(&each["name"]).to_owned()).collect();
    got.sort();
    sent.sort();
    assert_eq!(got, sent);
}

#[test]
fn each_step_has_its_state_and_an_illegal_one_is_refused() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let buyer = net.start("2BB");
    let letter = json!({"client_id": "1", "to": BUYER, "file_name": "a.txt", "content": "YQ=="});
    seller.roam("documents", letter.clone()).is(409, "have no link");
    link(&seller, &buyer);
    let first = seller.roam("documents", letter.clone()).is(201, "").json();
    assert_eq!(seller.roam("documents", letter).is(200, "").json()["id"], first["id"]);
    seller
        .roam("documents", json!({"client_id": "1", "to": BUYER, "file_name": "a.txt", "content": "Yg=="}))
        .is(409, "belongs to another");
    let (broken, _) = upd(SELLER, BUYER);
    let broken = cp1251(&edit(&encoding_rs::WINDOWS_1251.decode(&broken).0, "НомерДок=", "Номер="));
    seller.roam("documents", json!({"content": BASE64_STANDARD.encode(broken)})).is(422, "НомерДок");

    let take = |server: &Server, name: &str, action: &str| {
        server.step(name, json!({"action": action, "text": "Причина"}))
    };
    for (action, state) in [("sign", "signed"), ("refuse", "refused"), ("clarify", "clarification_asked")] {
        let name = seller.send_letter(action);
        buyer.document_becomes(&name, "received");
        take(&seller, &name, action).is(409, "Only the document's recipient");
        take(&buyer, &name, "title").is(409, "no second title");
        take(&buyer, &name, "accept_annulment").is(409, "awaits no answer");
        take(&buyer, &name, action).is(201, "");
        assert_eq!(
            seller.document_becomes(&name, state)["signatures"].as_array().unwrap().len(),
            1 + usize::from(action == "sign")
        );
        take(&buyer, &name, "sign").is(409, "already answered");
        take(&buyer, &name, "annul").is(201, "");
        take(&buyer, &name, "accept_annulment").is(409, "awaits no answer");
        let proposed = seller.document_becomes(&name, "annulment_proposed");
        assert_eq!(proposed["actions"], json!(["accept_annulment", "reject_annulment"]));
        assert_eq!(proposed["annulment_reason"], "Причина");
        assert_eq!(proposed["steps"][0]["text"], json!((action != "sign").then_some("Причина")));
        take(&seller, &name, "reject_annulment").is(201, "");
        let kept = buyer.document_becomes(&name, state);
        assert_eq!(kept["annulment_reason"], Value::Null);
        assert_eq!(kept["steps"][2]["text"], "Причина");
    }

    buyer.roam("links", json!({"to": SELLER, "break": true})).is(201, "break");
    seller.link_becomes("broken");
    seller
        .roam("documents", json!({"to": BUYER, "file_name": "a.txt", "content": "YQ=="}))
        .is(409, "have no link");
    link(&seller, &buyer);
}

#[test]
fn a_stand_in_is_not_signed_unless_it_is_allowed() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let mut buyer = net.start("2BB");
    buyer.folder.write(
        "smev.toml",
        buyer.folder.text("smev.toml") + "signatory = { surname = 'Пробин', name = 'Захар' }",
    );
    buyer.crash_and_restart();
    link(&seller, &buyer);
    let name = seller.send_document(json!({"content": BASE64_STANDARD.encode(upd(SELLER, BUYER).0)}));
    buyer.document_becomes(&name, "received");
    buyer.step(&name, json!({"action": "title"})).is(422, "reply.authority");
    let title = buyer.step(&name, json!({"action": "title", "allow_stand_ins": true})).is(201, "").json();
    assert_has(&encoding_rs::WINDOWS_1251.decode(&buyer.content_of(&title["documents"][0])).0, "Пробин");
}
