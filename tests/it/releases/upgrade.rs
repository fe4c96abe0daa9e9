//! What version 0.1.0 got wrong is right in its store after the upgrade. That version made the zip, with its own
//! sandbox and `manual_kinds = ["passport"]`, from these requests:
//!
//! - Directly: notice 1, with its id in capitals and a death in February 2024; notice 2; three entries of manager 1 (a
//!   first with its ИдДок in capitals, its correction, and another person's); an entry of manager 2 that has ended.
//! - Through the hub: three passport requests (unanswered, rejected, answered 07), and notice 3.

use serde_json::json;

use super::Release;
use crate::support::*;

fn upgraded() -> Server {
    Release::unpack(&project("tests/fixtures/outcomes-0.1.0.zip")).start(Folder::new(), QUICK)
}

#[test]
fn stored_requests_show_what_their_senders_were_told() {
    let server = upgraded();
    let shown = |path: &str| -> Vec<String> {
        all(&server, path)
            .iter()
            .map(|each| format!("{} {} {}", each["state"], each["code"], each["flags"]))
            .collect()
    };
    let flags = json!(["replacement", "sandbox"]);
    let expected = [r#""accepted" "07""#, r#""rejected" null"#, r#""waiting" null"#];
    assert_eq!(shown("passport-facts?"), expected.map(|start| format!("{start} {flags}")));
    let notices = [r#"["late","sandbox"]"#, r#"["late"]"#, r#"["late"]"#];
    assert_eq!(shown("death-notices?"), notices.map(|flags| format!(r#""accepted" "01" {flags}"#)));
    let this_hour = chrono::Utc::now().timestamp() / 3600;
    let shift = format!(
        "UPDATE message_counts SET hour = hour - (SELECT max(hour) FROM message_counts) + {this_hour}"
    );
    server.folder.sql().batch_execute(&shift).unwrap();
    server.visitor().get("/").says(200, &["Accepted 8 Sent 0 Refused 1 Unanswered 1"]);
}

#[test]
fn stored_records_are_ranked_searched_and_told_apart_as_new_ones_are() {
    let server = upgraded();
    let entry = server.api("managers/1");
    assert_eq!(entry["data"]["ДатаВнес"], "2019-01-01");
    assert_eq!(entry["history"][0]["flags"], json!(["active", "other_person"]));
    assert_eq!(server.api("managers?flag=removed")["items"][0]["data"]["РеестрНом"], "2");
    assert_eq!(server.total("death-notices?date=2024-02-20"), 1);

    let first =
        edit(NOTICE, "ПрДатаСмерт=\"3\" ДатаСмерт=\"2024-03-05\"", "ПрДатаСмерт='2' ДатаСмерт='2024-02-01'");
    assert_eq!(server.soap("uvsmertfl", &first).header("X-Message-State"), "repeated");
    let record = manager(11, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'");
    assert_eq!(server.soap("sroauo", &managers_request("new", &record)).codes(), ["02"]);
}

#[test]
fn a_direct_request_that_was_stored_earlier_is_listed_and_not_handed_over() {
    let server = upgraded();
    assert_eq!([server.total("messages?never_in_inbox=true"), server.take_inbox().len() as u64], [6, 4]);
    assert_eq!(server.soap("uvsmertfl", &notice(2)).header("X-Message-State"), "repeated");
    assert_eq!(server.total("inbox"), 0);
    // The application has not had it, so the hub's copy is news.
    server.is_asked(&server, &notice(2), "answered");
    assert_eq!([server.total("messages?never_in_inbox=true"), server.total("inbox")], [5, 1]);
}
