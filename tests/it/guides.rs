//! The commands that the manual's guides show, run as they stand.

use crate::support::*;

#[track_caller]
fn follow(server: &Server, page: &str, phrases: &[&str]) {
    let output = server.follow(page);
    for words in phrases {
        assert_has(&output, words);
    }
}

#[test]
fn the_intake_walks_from_a_zip_to_a_reconciled_draft_receipt() {
    let phrases = [
        "ACCEPTED  delivery.zip",
        "Row 4: The goods are not found",
        "codes confirmed: 5 of 5, 0 missing, 0 extra; receipt draft-1: agrees",
        "draft-1,supply",
    ];
    follow(&Server::start(), "docs/intake.md", &phrases);
}

#[test]
#[ignore = "needs curl and jq"]
fn a_bank_takes_a_notice_finds_it_and_confirms_it() {
    let server = Server::start();
    follow(&server, "docs/guides/bank.md", &["ИННФЛ", "\"total\": 1"]);
    until(|| [server.total("inbox"), server.total("exchanges?state=answered")], |totals| *totals == [0, 1]);
}

#[test]
#[ignore = "needs curl and jq"]
fn an_agency_sends_a_table_and_gets_its_answer() {
    follow(&Server::start(), "docs/guides/agency.md", &["КодОбр=\"01\"", "answered", "VO_REGFLRFR_"]);
}

#[test]
#[ignore = "needs curl and jq"]
fn a_tester_sees_an_answer_a_fault_and_a_retry() {
    follow(&Server::start(), "docs/guides/tester.md", &["КодОбр=\"01\"", "<f:Finding ", "put_off"]);
}

#[test]
#[ignore = "needs curl and jq"]
fn a_client_of_the_official_adapter_sends_gets_and_finds() {
    follow(
        &Server::start(),
        "docs/guides/adapter.md",
        &["<MessageId>", "<replyToClientId>case-17<", "\"replyToClientId\": \"case-17\""],
    );
}

#[test]
fn every_shell_has_its_completions() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(&Folder::new().smev(&["completions", shell]).ok(), "pack-size");
    }
}
