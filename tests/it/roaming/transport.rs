//! `POST /roaming` in both directions: certificates, headers, statuses and retries.

use base64::prelude::{BASE64_STANDARD, Engine};
use openssl::cms::CMSOptions;
use serde_json::{Value, json};

use super::net::*;
use super::stranger::*;
use crate::support::*;

#[test]
fn a_bad_package_is_refused_with_its_reason_and_nothing_is_kept() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start_with("2BB", "roaming.package_bytes = 20000");
    let other = Stranger::new(&net, "2AA", "2BB");
    let good = package("2AA", &invitation(1));
    let zip = zipped(&invitation(1));
    let with = |path: &str, bytes: Vec<u8>| {
        package("2AA", &[invitation(1), vec![(path.to_owned(), bytes)]].concat())
    };
    let flipped = |bytes: &[u8], at: usize| [&bytes[..at], &[!bytes[at]], &bytes[at + 1..]].concat();
    let cases = [
        (Vec::new(), 400, "not CMS"),
        (zip.clone(), 400, "not CMS"),
        (good[..good.len() / 2].to_vec(), 400, "not CMS"),
        (flipped(&good, 200), 400, "does not hold"),
        (flipped(&good, good.len() - 1), 400, "does not hold"),
        (signed("2AA", &zip, CMSOptions::DETACHED), 400, "detached"),
        (package("2CC", &invitation(1)), 400, "certificate \"2CC\""),
        (signed("2AA", &zip[..zip.len() - 30], CMSOptions::empty()), 400, "zip is damaged"),
        (signed("2AA", &flipped(&zip, 150), CMSOptions::empty()), 400, "zip"),
        (package("2AA", &Vec::new()), 400, "either folders"),
        (with("../description.xml", vec![1]), 400, "../description.xml"),
        (with(&format!("{}/../../a.bin", id(1)), vec![1]), 400, "may not have"),
        (with("/etc/a", vec![1]), 400, "may not have"),
        (with(&format!("{}/readme.txt", id(1)), vec![1]), 400, "readme.txt"),
        (with(&format!("{0}/{0}.bin", id(2)), vec![1]), 400, "has no description.xml"),
        (with("receipts.xml", vec![1]), 400, "either folders"),
        (with(&format!("{0}/{0}.bin", id(1)), vec![0; 1 << 20]), 400, "the limit is 80000"),
        (
            package("2AA", &edited(receipt("2AA", "Успех", &id(1), ""), "xmlns='http", "xmlns='v2:http")),
            400,
            "version \"v2:http",
        ),
        (vec![0; 20_001], 413, "20000 bytes"),
    ];
    for (body, status, words) in cases {
        other.post("a", &[], body).is(status, words);
    }
    other.post("../a", &[], good.clone()).is(400, "Content-Disposition");
    other.post("a", &[("X-Other", "1")], good.clone()).is(400, "Send-Receipt-To");
    let own = net.gateway("2AA");
    for address in [net.gateway("2CC"), own.replace("https:", "http:"), own.replace("//", "//user@")] {
        other
            .post("a", &[("Send-Receipt-To", &address)], good.clone())
            .is(403, "neither on the host and port");
    }
    for (identity, words) in [
        (None, "certificate is needed"),
        (Some(&tls_pair("2AA", None)), "not an active one"),
        (Some(pair("2CC")), "no link between 2CC"),
    ] {
        send(client(identity).post(net.gateway("2BB")).header("Accept-Language", "en").body(good.clone()))
            .is(403, words);
    }
    send(client(Some(pair("2AA"))).get(net.gateway("2BB").replace("roaming", "api/v1/messages")))
        .is(404, "/roaming");
    buyer.post("/roaming", "", good.clone()).is(404, "roaming.listen");
    assert_eq!(["packages", "messages", "links"].map(|list| buyer.total(&format!("roaming/{list}"))), [0; 3]);
    other.post("a", &[], good).is(200, "ИдТП=\"a\"");
}

#[test]
fn a_repeated_package_gets_the_same_answers_and_has_no_second_effect() {
    let net = Net::of(&[DIRECT]);
    let mut buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let mut files = letter(1);
    let first = other.post("a", &[], package("2AA", &files));
    let receipts = other.next_post();
    assert_eq!(first.is(200, "ОператорПолучатель=\"2BB\"").header("content-type"), "text/plain");
    assert_eq!(receipts.caller, pair("2BB").1);
    until(|| buyer.total("roaming/packages?state=queued"), |count| *count == 0);
    buyer.crash_and_restart();
    files.reverse();
    assert_eq!(other.post("a", &[], package("2AA", &files)).bytes, first.bytes);
    assert_eq!(other.next_post().files(), receipts.files());
    other.post("a", &[], package("2AA", &letter(2))).is(409, "other content");
    assert_has(&other.exchange(&files), "<Успех ");
    assert_has(&other.exchange(&message(1, "Неформализованный", b"other", None)), "с другим содержимым");
    assert_eq!(buyer.total("roaming/documents"), 1);
}

#[test]
fn receipts_go_to_any_path_of_the_operators_gateway() {
    let net = Net::of(&[DIRECT]);
    let _buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    let address = format!("https://{}/edi/receipts?from=2bb", net.address("2AA"));
    other.post("a", &[("Send-Receipt-To", &address)], package("2AA", &invitation(1))).is(200, "");
    assert_has(&other.next_post().head, "post /edi/receipts?from=2bb ");
}

#[test]
fn receipts_go_to_an_address_that_the_settings_list() {
    let net = Net::of(&[DIRECT]);
    let address = format!("https://{}/receipts", net.address("2AA"));
    let buyer = net.start_with("2BB", &format!("roaming.receipt_urls.2AA = ['{address}']"));
    // The description now puts the gateway of 2AA on another port than that of the address.
    buyer.folder.write("network.xml", edit(&net.description, &net.gateway("2AA"), &net.gateway("2CC")));
    let other = Stranger::new(&net, "2AA", "2BB");
    let post =
        |address: &str| other.post("a", &[("Send-Receipt-To", address)], package("2AA", &invitation(1)));
    post(&format!("{address}/more")).is(403, "receipt_urls");
    post(&address).is(200, "");
    assert_has(&other.next_post().head, "post /receipts ");
}

#[test]
fn a_5xx_is_retried_a_4xx_is_not_and_a_missing_receipt_is() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start_with("2AA", "roaming.receipt_seconds = 1");
    let other = Stranger::new(&net, "2BB", "2AA");
    other.script.lock().unwrap().extend([500, 503, 400]);
    let sent = seller.roam("links", json!({"to": BUYER})).is(201, "").json();
    let posts = [(); 3].map(|()| other.next_post());
    assert!(posts.iter().all(|post| post.head == posts[0].head && post.files() == posts[0].files()));
    assert_has(&posts[0].head, &format!("send-receipt-to: {}\n", net.gateway("2AA")));
    assert_has(&posts[0].head, "content-disposition: attachment; filename=\"");
    let becomes =
        |state: &str| until(|| seller.api("roaming/messages/1"), |message| message["state"] == state);
    assert_has(string(&becomes("failed")["problem"]), "HTTP 400: as told");
    seller.link_becomes("broken");

    seller.post("/api/v1/roaming/messages/1/retry", "", "").is(204, "");
    let again = other.next_post();
    let unanswered = other.next_post();
    assert_eq!([again.message(), unanswered.message()], [string(&sent["name"]); 2]);
    assert_ne!(again.head, unanswered.head);
    other.deliver(&receipt("2BB", "Успех", &again.message(), ""));
    becomes("accepted");
    seller.post("/api/v1/roaming/messages/1/retry", "", "").is(409, "Only a message");
    assert!(
        seller
            .listed("packages?direction=out&state=sent")
            .iter()
            .all(|package| string(&package["problem"]).contains("receipt is no good"))
    );
}

#[test]
fn a_gateway_is_trusted_only_while_the_description_lists_its_certificate() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let other = Stranger::new(&net, "2BB", "2AA");
    seller.roam("links", json!({"to": BUYER})).is(201, "");
    other.next_post();
    let certificate = |id| BASE64_STANDARD.encode(pair(id).1.to_der().unwrap());
    let own = certificate("2BB");
    let foreign = certificate("2CC");
    let swapped = net.description.replace(&own, "@").replace(&foreign, &own).replace('@', &foreign);
    seller.folder.write("network.xml", swapped);
    let sent = seller.roam("links", json!({"to": "2BB-other"})).is(201, "").json();
    let is_distrusted = |package: &Value| package["problem"].to_string().contains("certificate");
    until(|| seller.listed("packages?state=queued"), |queued| queued.iter().any(is_distrusted));
    seller.folder.write("network.xml", &net.description);
    assert_eq!(other.next_post().message(), string(&sent["name"]));
}

#[test]
fn an_unknown_id_is_sent_again_and_an_error_is_not() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let other = Stranger::new(&net, "2BB", "2AA");
    seller.roam("links", json!({"to": BUYER})).is(201, "");
    let name = other.next_post().message();
    other.deliver(&receipt(
        "2BB",
        "НеизвестныйИд",
        &name,
        &format!("<Ид>{}</Ид><Описание>Нет</Описание>", id(7)),
    ));
    assert_eq!(other.next_post().message(), name);
    other.deliver(&receipt("2BB", "ОшибкаОбработки", &name, "<Описание>Абонент отключён</Описание>"));
    let failed = until(|| seller.api("roaming/messages/1"), |message| message["state"] == "failed");
    assert_eq!(
        (string(&failed["problem"]), &failed["attempts"]),
        ("ОшибкаОбработки from 2BB: Абонент отключён", &json!(2))
    );
}

#[test]
fn a_transit_operator_stamps_what_it_forwards_and_keeps_to_two() {
    let net = Net::of(&[FAR, &["2T2", "2T3", "2CC"]]);
    let _transit = net.start("2T2");
    let before = Stranger::new(&net, "2T1", "2T2");
    let after = Stranger::new(&net, "2BB", "2T2");
    let post = |recipient: &str, route: &str, stamp: &str| {
        let headers = [
            ("X-Sender-Operator", "2AA"),
            ("X-Recipient-Operator", recipient),
            ("X-Route", route),
            ("X-Received", stamp),
        ];
        before.post("a", &headers, package("2T1", &letter(1)))
    };
    let stamp = "2T1 2026-01-02 10:00:00";
    post("2CC", "2T1", stamp).is(422, "at most 2 transit");
    post("2ZZ", "2T1", stamp).is(400, "no operator \"2ZZ\"");
    post("2BB", "2T3, 2T2, 2T1", stamp).is(400, "more than 2");
    post("2BB", "", "").is(400, "must be the last in X-Route");
    post("2BB", "2T1", "yesterday").is(400, "X-Received");
    after.script.lock().unwrap().push_back(400);
    post("2BB", "2T1", stamp).is(200, "");

    let onward = after.next_post();
    for line in [
        "x-sender-operator: 2aa\n",
        "x-recipient-operator: 2bb\n",
        "x-route: 2t1, 2t2\n",
        "x-received: 2t1 2026-01-02 10:00:00\n",
        "x-received: 2t2 20",
    ] {
        assert_has(&onward.head, line);
    }
    let mut sent = letter(1);
    sent.sort();
    assert_eq!(
        (onward.files().iter().map(|(path, _)| path).collect::<Vec<_>>(), &onward.caller),
        (sent.iter().map(|(path, _)| path).collect(), &pair("2T2").1)
    );
    assert_has(&before.next_post().text("receipts.xml"), "<Успех ");
    let bounced = before.next_post();
    assert_has(&bounced.text("receipts.xml"), "Оператор 2BB не принял пакет");
    assert_has(&bounced.head, "x-recipient-operator: 2aa\n");
}

#[test]
fn answers_return_by_the_same_route_though_there_is_a_shorter_one() {
    let net = Net::of(&[&["2AA", "2T1", "2BB"], DIRECT]);
    let buyer = net.start("2BB");
    let transit = Stranger::new(&net, "2T1", "2BB");
    let headers = [
        ("X-Sender-Operator", "2AA"),
        ("X-Recipient-Operator", "2BB"),
        ("X-Route", "2T1"),
        ("X-Received", "2T1 2026-01-02 10:00:00"),
    ];
    transit.post("a", &headers, package("2T1", &invitation(1))).is(200, "");
    assert_has(&transit.next_post().text("receipts.xml"), "<Успех ");
    buyer.roam("links", json!({"to": SELLER})).is(201, "");
    assert_has(&transit.next_post().text("description.xml"), "<Приглашение ");
    buyer.roam("links", json!({"to": "2BB-other"})).is(422, "another operator's participant");
    buyer.roam("links", json!({"to": "2CC-other"})).is(422, "no way from 2BB to 2CC");

    // The description is read again when it changes.
    let retired = net.description.replace("Активный='true'", "Активный='false'");
    buyer.folder.write("network.xml", retired);
    transit.post("b", &headers, package("2T1", &invitation(2))).is(403, "not an active one");
}
