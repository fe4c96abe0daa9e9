//! A job that needs more memory than `limits.job_bytes` is refused, however small its file, and nothing comes of it.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use crate::intake::fixtures::{MILK, code, pick, stocked_server, table};
use crate::intake::upd::{Upd, row, upd};
use crate::roaming::net::{self, BUYER, DIRECT, Net, SELLER};
use crate::roaming::stranger::{Stranger, id, message, package};
use crate::support::*;

const SMALL_JOBS: &str = "limits.job_bytes = 8388608\n";
const REFUSAL: &str = "limits.job_bytes";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn goods(count: usize) -> String {
    "code,name\n".to_owned() + &lines(count, |number| format!("g{number},Товар {number}"))
}

/// It takes little memory to stream, and over 8 MiB to hold.
fn long_upd() -> Upd {
    upd(1, Vec::from_iter((0..8000).map(|_| row("Чай", 1))))
}

#[test]
fn what_is_streamed_is_taken_and_what_would_be_held_is_refused() {
    let server = Server::with_config(SMALL_JOBS);
    let write = |body: String| server.post("/api/v1/write?format=INTAKE_GOODS", "", body);
    write(goods(20_000)).is(200, "g19999");
    let barcodes = lines(30_000, |_| ",,2000000000015".to_owned());
    write(format!("code,name,barcode\n1,Чай,\n{barcodes}")).is(413, REFUSAL);
    write(json!({"items": vec![json!({}); 200_000]}).to_string()).is(413, REFUSAL);
    write(json!({"items": [{"barcodes": vec![json!({}); 30_000]}]}).to_string()).is(413, REFUSAL);

    let file = long_upd().bytes();
    server.post("/api/v1/check", "", file.clone()).is(200, "findings");
    server.post("/api/v1/read?lenient=true", "", file.clone()).is(200, "Чай");
    server.post("/api/v1/print", "", file.clone()).is(413, REFUSAL);
    server.post("/api/v1/reply", "", file).is(200, "");
    let outside_rows =
        format!("<Файл ИдФайл='ON_NSCHFDOPPR_1' ВерсФорм='5.03'>{}</Файл>", "<a/>".repeat(50_000));
    for route in ["reply?format=ON_NSCHFDOPPR", "read?format=ON_NSCHFDOPPR&header=true&lenient=true"] {
        server.post(&format!("/api/v1/{route}"), "", outside_rows.clone()).is(413, REFUSAL);
    }
    until(|| server.metric("smev_memory_taken_bytes"), |&bytes| bytes == Some(0.0));
}

#[test]
fn a_directory_or_scans_that_are_too_large_change_nothing() {
    let server = stocked_server(SMALL_JOBS);
    let directories = server.api("intake")["directories"].clone();
    server.import("goods", goods(20_000)).is(413, REFUSAL);
    assert_eq!(server.api("intake")["directories"], directories);

    server.post("/api/v1/intake/documents", "", upd(1, [row("Чай", 1)]).bytes()).is(201, "");
    let scan = |numbers: std::ops::Range<usize>| {
        let codes: String = numbers.map(|number| code(MILK, &format!("{number:06}\n"))).collect();
        server.post("/api/v1/intake/documents/1/scans", "", codes)
    };
    scan(0..50_000).is(413, REFUSAL);
    // Extra codes stay with the document, so they count against each later scan.
    scan(0..8000).is(200, "");
    scan(8000..16_000).is(413, REFUSAL);
    assert_eq!(server.api("intake/documents/1")["codes"]["extra"], 8000);
    server.post_json("intake/documents/1/actions", json!({"action": "unscan"})).is(200, r#""extra":0"#);
}

#[test]
fn a_upd_that_is_too_large_for_the_service_is_loaded_by_the_command() {
    let server = stocked_server(SMALL_JOBS);
    let long = long_upd();
    server.post("/api/v1/intake/documents", "", long.bytes()).is(422, REFUSAL);
    assert_eq!(server.total("intake/documents"), 0);

    server.folder.write("long.xml", long.bytes()).smev(&["intake", "load", "--file", "long.xml"]).ok();
    assert_eq!(server.api("intake/documents/1")["rows"], 8000);
    assert_eq!(server.total("intake/documents/1/rows"), 8000);
    server.post("/api/v1/intake/documents/1/scans", "", code(MILK, "000001")).is(413, REFUSAL);
    assert_eq!(send(server.request("DELETE", "/api/v1/intake/documents/1")).status, 204);
}

#[test]
fn a_correction_that_cannot_be_opened_beside_its_original_supersedes_it_and_says_what_was_left() {
    let server = stocked_server(SMALL_JOBS);
    let bottle = code(MILK, "aaaaaa");
    let revised = |revision: usize| {
        let mut rows = Vec::from_iter((0..1900).map(|_| row("Чай", 1)));
        rows.push(row("Молоко", 1).codes("КИЗ", &[&bottle]));
        Upd { revision, ..upd(1, rows) }
    };
    let shown = |id: u64| pick(&server.upd(id), "state codes/confirmed receipt/code warnings changes");
    server.load(&revised(0));
    server.scan(1, bottle.clone()).is(200, "");
    server.just(1, "draft").is(200, "");

    server.offer("", revised(1).bytes()).is(201, REFUSAL);
    assert_eq!(shown(1), "superseded 1 draft-1 [format] []");
    assert_eq!(shown(2), "live 0 - [format,not_carried_over] [not_compared]");
    assert_eq!(server.news("draft withdrawn update_reason"), ["false true corrected"]);

    server.folder.write("correction.xml", revised(1).bytes());
    server.intake("load --file correction.xml --overwrite").ok();
    assert_eq!(shown(1), "superseded 1 - [format] []");
    assert_eq!(shown(3), "live 1 draft-1 [format,overwritten] []");
    assert_eq!(server.news("draft withdrawn update_reason"), ["true - corrected"]);
}

#[test]
fn a_upd_that_is_too_large_to_open_is_compared_with_its_receipt_and_follows_roaming() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let buyer = net.start_in(Folder::new(), "2BB", SMALL_JOBS);
    net::link(&seller, &buyer);
    buyer.stock();
    let import = |gross: u32| {
        buyer.import("receipts", format!("code,date,unit,partner,total_gross\nR,14.09.2026,SHOP,P,{gross}"))
    };
    let shown = || pick(&buyer.upd(1), "state receipt/totals_agree receipt/updated codes/listed");
    let codes = Vec::from_iter((0..16_000).map(|number| code(MILK, &format!("{number:06}"))));
    let rows = [row("Молоко", codes.len()).codes("КИЗ", &codes)];
    let file = Upd { sender: SELLER, recipient: BUYER, is_transfer: true, ..upd(1, rows) }.bytes();
    import(1_920_000).is(200, "");
    buyer.folder.write("long.xml", &file);
    buyer.intake("load --file long.xml").ok();
    buyer.intake("link 1 R").ok();
    buyer.scan(1, codes[0].clone()).is(413, REFUSAL);
    assert_eq!(shown(), "live true false 16000");

    import(1).is(200, "");
    assert_eq!(shown(), "live false false 16000");

    let name = seller.send_document(json!({"content": BASE64_STANDARD.encode(file)}));
    buyer.document_becomes(&name, "received");
    buyer.step(&name, json!({"action": "title", "outcome": "refused", "text": "Бой"})).is(201, "");
    until(shown, |shown| shown == "refused false true 16000");
    assert_eq!(table(&buyer.directory("receipts?new=true"), "code update_reason"), ["R refused"]);
}

#[test]
fn a_small_package_that_unpacks_to_too_much_is_refused() {
    let net = Net::of(&[DIRECT]);
    let server = net.start_in(Folder::new(), "2BB", SMALL_JOBS);
    let body = package("2AA", &message(1, "Неформализованный", &vec![0; 4 << 20], None));
    Stranger::new(&net, "2AA", "2BB").post(&id(1), &[], body).is(413, REFUSAL);
    assert_eq!(server.total("roaming/packages"), 0);
}
