//! The pages under `/edi`.

use super::net::*;
use super::stranger::*;
use crate::support::*;

#[test]
fn an_operator_invites_sends_and_answers_in_the_console() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let buyer = net.start("2BB");
    let mut selling = seller.visitor();
    let mut buying = buyer.visitor();
    let (content, _) = upd(SELLER, BUYER);
    let files = [("УПД.xml", &content[..])];
    selling.get("/").says(200, &["EDI roaming"]);
    selling.upload_as("content", "/edi", &[("client_id", "1")], &files).says(409, &["have no link"]);
    selling.post("/edi/links", &[("client_id", "2"), ("to", BUYER)]).says(200, &["is being sent", "Invited"]);
    buyer.link_becomes("asked");
    buying.get("/edi/links").says(200, &["ООО «Макет-Торг»", "Accept Decline"]);
    buying
        .post("/edi/links", &[("client_id", "1"), ("from", &BUYER.to_uppercase()), ("to", SELLER)])
        .says(200, &["Linked"]);
    seller.link_becomes("linked");

    selling
        .upload_as("content", "/edi", &[("client_id", "3")], &files)
        .says(200, &["СЧФДОППродавец № 251", "Монитор"]);
    assert_eq!(until(|| buying.get("/edi?direction=in").rows(), |rows| !rows.is_empty()), ["/edi/1"]);
    buying.post("/edi/1", &[("client_id", "2"), ("action", "clarify")]).says(422, &["text is needed"]);
    buying
        .post("/edi/1", &[("client_id", "2"), ("action", "title")])
        .says(200, &["Answered", "Second title"]);
    buying.post("/edi/1", &[("client_id", "3"), ("action", "title")]).says(409, &["already answered"]);
    until(|| selling.get("/edi?state=answered").rows(), |rows| rows.len() == 1);
    selling.get("/edi/2").says(200, &["СЧФДОППокупатель", "ООО «Пример-Сервис»"]);
    selling.get("/edi/packages").says(200, &["2AA → 2BB", "Оператор 2T1"]);

    let reason = "Цена <b>завышена</b> & не та";
    selling.post("/edi/1", &[("client_id", "4"), ("action", "annul"), ("text", reason)]).says(200, &[reason]);
    until(|| buying.get("/edi?state=annulment_proposed").rows(), |rows| rows.len() == 1);
    let page = buying.get("/edi/1");
    page.says(200, &[&format!("The reason: {reason} Consent and sign")]);
    assert!(!page.text.contains("<b>завышена"));
    buying.post("/edi/1", &[("client_id", "4"), ("action", "accept_annulment")]).says(200, &["Annulled"]);
}

#[test]
fn another_operators_text_stays_text_and_a_failure_can_be_retried() {
    let net = Net::of(&[DIRECT]);
    let buyer = net.start("2BB");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    other.exchange(&message(1, "Неформализованный", b"<b>text</b>", None));
    buyer.step(&id(1), serde_json::json!({"action": "sign"})).is(201, "");
    other.deliver(&receipt(
        "2AA",
        "ОшибкаОбработки",
        &other.next_post().message(),
        "<Описание>&lt;b>Нет</Описание>",
    ));
    buyer.document_becomes(&id(1), "received");
    let mut visitor = buyer.visitor();
    for (path, text) in
        [("/edi", "<b>\"файл"), ("/edi/1", "<b>Нет"), ("/edi/links", "<b>Макет"), ("/edi/messages", "<b>Нет")]
    {
        let page = visitor.get(path);
        assert!(!page.says(200, &[text]).text.contains(&text.chars().take(4).collect::<String>()), "{path}");
    }
    let file = buyer.get("/api/v1/roaming/documents/1/content");
    assert_eq!(file.header("content-type"), "application/octet-stream");
    assert!(file.header("content-disposition").starts_with("attachment; filename*=UTF-8''%3Cb%3E%22"));
    visitor.post("/edi/messages", &[("id", "4")]).says(200, &["is being sent"]);
    buyer.document_becomes(&id(1), "signed");
}
