//! What waits, what is erased, and what is moved.

use serde_json::json;

use super::net::*;
use super::stranger::*;
use crate::peers::postgres::Postgres;
use crate::support::*;

#[test]
fn retention_erases_packages_but_not_documents_or_what_still_waits() {
    let net = Net::of(&[DIRECT, &["2BB", "2CC"]]);
    let mut buyer = net.start_with("2BB", "retention.days = 7");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    let first = other.post("a", &[], package("2AA", &letter(1)));
    other.next_post();
    buyer.roam("links", json!({"to": "2CC-silent"})).is(201, "");
    let waiting = until(
        || buyer.listed("packages?state=queued"),
        |all| all.len() == 1 && all[0]["problem"].is_string(),
    );
    assert_has(string(&waiting[0]["problem"]), "gateway of 2CC gave no answer");
    assert_eq!(buyer.metric(r#"smev_roaming_queue_depth{direction="out",neighbour="2CC"}"#), Some(1.0));

    buyer.folder.sql().batch_execute("UPDATE roaming_packages SET created_at = 0").unwrap();
    buyer.crash_and_restart();
    until(
        || buyer.listed("packages"),
        |all| all.iter().all(|each| each["erased"] == (each["state"] != "queued")),
    );
    assert_eq!(other.post("a", &[], package("2AA", &letter(1))).bytes, first.bytes);
    assert_eq!(buyer.content_of(&json!(1)), "Письмо 1".as_bytes());
    assert_has(&Stranger::new(&net, "2CC", "2BB").next_post().text("description.xml"), "2CC-silent");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_flow_goes_on_after_a_move_to_postgres() {
    let net = Net::of(&[DIRECT]);
    let postgres = Postgres::start();
    let mut buyer = net.start_in(Folder::new().on(Database::Sqlite), "2BB", "");
    let other = Stranger::new(&net, "2AA", "2BB");
    other.link(&buyer);
    other.exchange(&letter(1));
    let before = buyer.api("roaming/documents/1");
    let url = postgres.database();
    buyer.process.kill().and_then(|()| buyer.process.wait()).unwrap();
    buyer.folder.smev(&["db", "move", &url]).ok();
    buyer.folder.write("smev.toml", format!("database.url = '{url}'{}", buyer.folder.text("smev.toml")));
    buyer.crash_and_restart();
    assert_eq!(buyer.api("roaming/documents/1"), before);
    buyer.step(&id(1), json!({"action": "sign"})).is(201, "");
    until(|| other.next_post().files(), |files| files.iter().any(|(path, _)| path.ends_with(".p7s")));
}
