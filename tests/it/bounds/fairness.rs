use std::io::{Read, Write};

use crate::intake::upd::{row, upd};
use crate::support::*;

#[test]
fn slow_uploads_hold_up_no_message() {
    let server = Server::quick("limits.memory_bytes = 8388608");
    let half = " ".repeat(300_000);
    let headers = format!("Connection: close\r\nContent-Length: {}\r\n", half.len() + NOTICE.len());
    let uploads: Vec<_> =
        (0..20).map(|_| server.begin("POST /api/v1/check", &headers, half.as_bytes())).collect();
    until(|| server.metric("smev_http_in_flight"), |&count| count >= Some(20.0));
    assert_eq!(server.soap("uvsmertfl", &large_notice(1, 200_000)).codes(), ["01"]);
    server.reaches(&server.ask("1", &edit(PERMIT, "<Лодка>", &format!("{half}<Лодка>"))), "answered");
    for mut upload in uploads {
        upload.write_all(NOTICE.as_bytes()).unwrap();
        let mut answer = String::new();
        upload.read_to_string(&mut answer).unwrap();
        assert_has(&answer, "\"valid\":true");
    }
}

#[test]
fn bulk_jobs_that_take_every_core_hold_up_no_message() {
    let server = Server::start_in(Folder::new().on(Database::Sqlite), "");
    server.stock();
    let json = server.folder.write("notice.xml", NOTICE).smev(&["read", "notice.xml"]).ok();
    // The loads wait for this lock as they would for another load.
    let lock = std::fs::File::open(server.folder.path("data/smev.intake")).unwrap();
    lock.lock().unwrap();
    let loads = usize::from(std::thread::available_parallelism().unwrap());
    std::thread::scope(|scope| {
        for number in 0..loads {
            let server = &server;
            scope.spawn(move || {
                server
                    .post("/api/v1/intake/documents", "", upd(number, [row("Чай", 1)]).bytes())
                    .is(201, "")
                    .status
            });
        }
        until(|| server.metric("smev_http_in_flight"), |&count| count >= Some(loads as f64));
        server.post("/api/v1/messages?kind=uvsmertfl", "application/json", json).is(200, "accepted");
        assert_eq!(server.soap("uvsmertfl", &large_notice(2, 100_000)).codes(), ["01"]);
        lock.unlock().unwrap();
    });
}

#[test]
#[cfg(debug_assertions)]
fn a_load_that_dies_between_its_steps_leaves_the_old_document_whole() {
    let mut server = Server::with_faults(Folder::new().on(Database::Sqlite), "");
    server.stock();
    let document = |rows: usize| upd(1, Vec::from_iter((0..rows).map(|_| row("Чай", 1)))).bytes();
    let old = document(3);
    server.post("/api/v1/intake/documents", "", old.clone()).is(201, "");
    let before = server.api("intake/documents/1/rows");
    // Every step is committed, and the commit that would keep them never is.
    server.folder.write("store.hang", "");
    let new = document(1200);
    let _load = server.begin(
        "POST /api/v1/intake/documents?overwrite=true",
        &format!("Content-Length: {}\r\n", new.len()),
        &new,
    );
    let fails_once_written = "SELECT json('{') FROM intake_lines WHERE number = 1200";
    until(|| server.folder.sql().batch_execute(fails_once_written).is_err(), |&is_written| is_written);
    server.crash_and_restart();
    assert_eq!(server.total("intake/documents"), 1);
    assert_eq!(server.api("intake/documents/1/rows"), before);
    assert!(server.get("/api/v1/intake/documents/1/content").bytes == old);
    server.post("/api/v1/intake/documents?overwrite=true", "", new).is(201, "Rows: 1200");
}
