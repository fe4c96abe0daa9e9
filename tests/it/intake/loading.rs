use std::io::Write;

use super::fixtures::*;
use super::upd::*;
use crate::roaming::net::{self, BUYER, DIRECT, Net, SELLER};
use crate::support::*;

fn plain(number: usize) -> Upd {
    upd(number, [row("Чай", 1)])
}

fn put(server: &Server, upd: &Upd) -> String {
    server.folder.write(&format!("in/{}", upd.name()), upd.bytes());
    upd.name()
}

#[test]
fn a_run_needs_a_participant_and_its_folder() {
    let server = stocked_server("");
    server.post("/api/v1/intake/runs", "", "").is(422, "see intake.participants");
    server.intake("load").fails(2, "see intake.participants");
    let server = stocked_server(&format!("{PARTICIPANT}archive = 'kept/here'"));
    server.intake("load").fails(2, "There is no folder in.");
    server.intake("load 2ZZ-other").fails(2, "these exist: 2ZZ-buyer");
    server.folder.write("in/note.txt", "");
    server.intake("load 2zz-BUYER").ok();
    let run = server.folder.list("kept/here").pop().unwrap();
    assert!(chrono::NaiveDateTime::parse_from_str(&run, "%Y-%m-%d %H-%M-%S").is_ok(), "{run}");
    assert_has(&server.folder.text(&format!("kept/here/{run}/Download.log")), "Files accepted: 0");
}

#[test]
fn only_the_participants_files_with_the_three_prefixes_are_taken() {
    let server = stocked_server(PARTICIPANT);
    for (number, prefix) in (1..).zip([
        "ON_NSCHFDOPPR_",
        "ON_NSCHFDOPPRPROS_",
        "on_nschfdopprmark_",
        "ON_NSCHFDOPPOK_",
        "copy ON_NSCHFDOPPR_",
    ]) {
        server.folder.write(
            &format!("in/{}", edit(&plain(number).name(), "ON_NSCHFDOPPR_", prefix)),
            plain(number).bytes(),
        );
    }
    put(&server, &Upd { recipient: "2ZZ-buyer2", ..plain(6) });
    // The buyer decides whose document it is, and not the participant.
    put(&server, &Upd { buyers: vec![SISTER], ..plain(7) });
    assert_eq!(server.run().len(), 4);
    let mut loaded =
        table(&server.api("intake/documents")["items"], "invoice/number buyer/matched/code source");
    loaded.sort();
    assert_eq!(loaded, ["1 HQ folder", "2 HQ folder", "3 HQ folder", "7 SISTER folder"]);
    assert_eq!((server.archived("ACCEPTED").len(), server.folder.list("in").len()), (4, 4));
}

#[test]
fn files_are_accepted_rejected_or_left_to_be_mended_and_the_log_says_which() {
    let server = stocked_server(PARTICIPANT);
    let [good, sellers, buyers, seller, buyer] = [
        plain(1),
        Upd { sellers: vec![SUPPLIER, TRADER], ..plain(2) },
        Upd { buyers: vec![HQ, SISTER], ..plain(3) },
        Upd { sellers: vec![STRANGER], ..plain(4) },
        Upd { buyers: vec![STRANGER], ..plain(5) },
    ]
    .map(|upd| put(&server, &upd));
    server.folder.write(&format!("in/{}", plain(6).name()), &plain(6).bytes()[..900]);
    let output = server.intake("load");
    assert_eq!(output.status, 1);
    assert_eq!(
        server.folder.text(&format!("in/archive/{}/Download.log", server.folder.list("in/archive")[1])),
        output.out
    );
    for words in [
        &format!("ACCEPTED  {good}"),
        "several СвПрод",
        "several СвПокуп",
        "The seller ООО «960001001» (ИНН 9600297896",
        "The buyer",
        "rejected: 3",
    ] {
        assert_has(&output.out, words);
    }
    assert_eq!(
        (server.archived("ACCEPTED"), server.archived("REJECTED")),
        (vec![good], vec![sellers, buyers, plain(6).name()])
    );
    assert_eq!(server.folder.list("in"), [&seller, &buyer, "archive"]);
    server.import("partners", "code,name,inn\nN,New,9600297896").is(200, "");
    assert_eq!(server.run(), [format!("accepted {seller}"), format!("waiting {buyer}")]);
}

#[test]
fn zips_are_unpacked_and_a_damaged_one_gives_nothing() {
    let server = stocked_server(PARTICIPANT);
    let entry =
        |number: usize, folder: &str| (format!("{folder}{}", plain(number).name()), plain(number).bytes());
    let pack = |entries: &[(String, Vec<u8>)]| {
        zip(&Vec::from_iter(entries.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]))))
    };
    let mut damaged = pack(&[entry(3, ""), entry(4, "")]);
    let inside_second = damaged.len() * 2 / 3;
    damaged[inside_second] ^= 0xFF;
    let good = pack(&[entry(1, "Входящие/"), entry(2, "../"), ("подпись.sgn".into(), vec![1])]);
    server
        .folder
        .write("in/any name.ZIP", good)
        .write("in/damaged.zip", damaged)
        .write("in/text.zip", "no zip");
    let accepted = [1, 2].map(|number| format!("accepted {}", plain(number).name()));
    assert_eq!(
        server.run(),
        ["accepted any name.ZIP", "rejected damaged.zip", "rejected text.zip", &accepted[0], &accepted[1]]
    );
    assert_eq!(server.archived("REJECTED"), ["damaged.zip", "text.zip"]);
    assert_eq!((server.folder.list("in"), server.total("intake/documents")), (vec!["archive".to_owned()], 2));
    assert!(!server.folder.path(&plain(2).name()).exists());
}

#[test]
fn a_document_is_loaded_once_unless_an_administrator_confirms_or_deletes() {
    let server = stocked_server(PARTICIPANT);
    let marked = upd(1, [row("Иное", 1).codes("КИЗ", &[code(UNLISTED, "aaaaaa")])]);
    let name = put(&server, &marked);
    server.run();
    put(&server, &marked);
    assert_eq!(server.run(), [format!("rejected {name}")]);
    server.work(1, "match", serde_json::json!({"row": 1, "goods": "TEA"})).is(200, "");
    server.scan(1, code(UNLISTED, "aaaaaa")).is(200, r#""confirmed":1"#);
    server.just(1, "draft").is(200, "draft-1");

    server.folder.write("any.name", marked.bytes());
    server.intake("load --file any.name").fails(1, "confirm that (overwrite)");
    server.offer("", marked.bytes()).is(409, "as number 1");
    assert_has(&server.intake("load --file any.name --overwrite").ok(), "loaded again");
    assert!(server.folder.path("any.name").exists());
    assert_eq!(
        table(&server.api("intake/documents")["items"], "id unmatched_rows codes/confirmed receipt"),
        ["2 1 0 -"]
    );
    assert_eq!(table(&server.directory("receipts"), "code updated upd"), ["draft-1 true -"]);

    server.intake(&format!("delete {name}")).ok();
    server.get("/api/v1/intake/documents/2").is(404, "");
    assert_eq!(server.load(&marked), 3);
}

#[test]
fn a_file_that_was_committed_and_not_moved_is_filed_by_the_next_run() {
    let server = stocked_server(PARTICIPANT);
    let name = put(&server, &plain(1));
    // Whichever second the run falls in, a file stands where its ACCEPTED folder should be.
    let moscow = chrono::Utc::now() + chrono::TimeDelta::hours(3);
    for second in 0..120 {
        server.folder.write(
            &format!(
                "in/archive/{}/ACCEPTED",
                (moscow + chrono::TimeDelta::seconds(second)).format("%Y-%m-%d %H-%M-%S")
            ),
            "",
        );
    }
    assert_has(&server.intake("load").ok(), "could not be moved");
    std::fs::remove_dir_all(server.folder.path("in/archive")).unwrap();
    assert_has(&server.intake("load").ok(), "Document 1, which a run loaded before");
    assert_eq!((server.archived("ACCEPTED"), server.total("intake/documents")), (vec![name], 1));
}

#[test]
fn killed_runs_lose_and_double_nothing() {
    let server = stocked_server(PARTICIPANT);
    let mut random = fastrand::Rng::with_seed(11);
    let files: Vec<_> = (1..=120).map(|number| (plain(number).name(), plain(number).bytes())).collect();
    for (index, some) in files.chunks(20).enumerate() {
        server.folder.write(
            &format!("in/{index}.zip"),
            zip(&Vec::from_iter(some.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])))),
        );
    }
    let mut killed = 0;
    while server.archived("ACCEPTED").len() < 110 {
        let goal = server.archived("ACCEPTED").len() + random.usize(1..8);
        let mut command = server.folder.store_command();
        let mut run = command
            .args(["intake", "load", "--config", "smev.toml"])
            .stdout(std::process::Stdio::null())
            .spawn()
            .unwrap();
        while server.archived("ACCEPTED").len() < goal && run.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(random.u64(100..3000)));
        }
        run.kill().unwrap();
        killed += usize::from(run.wait().unwrap().code().is_none());
    }
    server.intake("load").ok();
    assert!(killed > 2, "{killed}");
    let mut filed = server.archived("ACCEPTED");
    filed.retain(|name| name.ends_with(".xml"));
    filed.sort();
    assert_eq!(filed, Vec::from_iter(files.into_iter().map(|(name, _)| name)));
    assert_eq!((server.archived("REJECTED").len(), server.total("intake/documents")), (0, 120));
}

#[test]
fn the_schedule_loads_the_listed_participants_only_while_it_is_on() {
    let other = "[[intake.participants]]\nid = '2ZZ-other'\nfolder = 'in'\nscheduled = false";
    let mut server = stocked_server(&format!("intake.settle_seconds = 0\n{PARTICIPANT}{other}"));
    until(|| server.log(), |log| log.contains("intake.every_seconds is 0"));
    let names =
        [plain(1), Upd { sellers: vec![STRANGER], ..plain(2) }, Upd { recipient: "2ZZ-other", ..plain(3) }]
            .map(|upd| put(&server, &upd));
    server
        .folder
        .write("smev.toml", format!("intake.every_seconds = 1\n{}", server.folder.text("smev.toml")));
    server.crash_and_restart();
    let log = until(|| server.log(), |log| log.contains("accepted=1 rejected=0 waiting=1"));
    assert!(!log.contains("9600297896"), "{log}");
    server.import("partners", "code,name,inn\nN,New,9600297896").is(200, "");
    until(|| server.archived("ACCEPTED"), |files| files[..] == names[..2]);
    assert_eq!(server.folder.list("in"), [&names[2], "archive"]);
    assert_has(
        &server.folder.text(&format!("in/archive/{}/Download.log", server.folder.list("in/archive")[1])),
        "Принято файлов: 1",
    );
}

#[test]
fn a_document_that_comes_by_roaming_is_loaded_once_its_seller_is_known() {
    let net = Net::of(&[DIRECT]);
    let seller = net.start("2AA");
    let buyer = net.start("2BB");
    net::link(&seller, &buyer);
    buyer.stock();
    seller.send_letter("Это не УПД");
    let bytes = net::upd(SELLER, BUYER).0;
    buyer.folder.write("upd.xml", &bytes);
    let file: serde_json::Value =
        serde_json::from_str(&buyer.folder.smev(&["read", "upd.xml"]).ok()).unwrap();
    let party = |role: &str| {
        let numbers = pick(&file["Файл"]["Документ"]["СвСчФакт"][role][0]["ИдСв"]["СвЮЛУч"], "ИННЮЛ КПП")
            .replace(' ', ",");
        format!("code,name,inn,kpp\nNEW,New,{numbers}")
    };
    buyer.import("organisations", party("СвПокуп")).is(200, "");
    seller.send_document(
        serde_json::json!({"content": base64::Engine::encode(&base64::prelude::BASE64_STANDARD, &bytes)}),
    );
    let waiting =
        until(|| buyer.get("/api/v1/intake").json()["arrivals"].clone(), |all| all.get(0).is_some());
    assert_eq!(table(&waiting, "state"), ["waiting"]);
    assert_has(string(&waiting[0]["problem"]), "The seller");
    buyer.import("partners", party("СвПрод")).is(200, "");
    until(|| buyer.total("intake/documents"), |&total| total == 1);
    assert_eq!(pick(&buyer.upd(1), "source seller/matched/code"), "roaming NEW");
    assert_eq!((buyer.api("intake")["arrivals"].get(0), seller.total("intake/documents")), (None, 0));
}

#[test]
fn a_file_whose_writer_goes_on_after_it_was_rejected_is_loaded_by_the_next_run() {
    let server = stocked_server(PARTICIPANT);
    let packed = zip(&[(plain(2).name().as_str(), &plain(2).bytes()[..])]);
    for (name, bytes) in [(plain(1).name(), plain(1).bytes()), ("late.zip".to_owned(), packed)] {
        server.folder.write(&format!("in/{name}"), "");
        let mut writer = std::fs::File::create(server.folder.path(&format!("in/{name}"))).unwrap();
        writer.write_all(&bytes[..300]).unwrap();
        assert_eq!(server.run(), [format!("rejected {name}")]);
        assert_eq!(server.run(), [""; 0]);
        writer.write_all(&bytes[300..]).unwrap();
        assert_eq!(server.run()[0], format!("accepted {name}"));
        assert_eq!(archived_copy(&server, "REJECTED", &name), bytes[..300]);
        assert_eq!(archived_copy(&server, "ACCEPTED", &name), bytes);
    }
    assert_eq!(server.total("intake/documents"), 2);
    assert!(!server.folder.list("in/archive").iter().any(|name| name.starts_with("held")));
}

fn archived_copy(server: &Server, part: &str, name: &str) -> Vec<u8> {
    let paths =
        server.folder.list("in/archive").into_iter().map(|run| format!("in/archive/{run}/{part}/{name}"));
    paths.filter_map(|path| std::fs::read(server.folder.path(&path)).ok()).next().unwrap()
}

#[test]
fn ids_that_are_spelled_as_inn_and_kpp_are_read_whole() {
    let server = stocked_server("");
    let id =
        server.load(&Upd { sender: "9700951819_970001001", recipient: "9700188604_980001001", ..plain(1) });
    assert_eq!(
        pick(&server.upd(id), "sender_id recipient_id date"),
        "9700951819_970001001 9700188604_980001001 2026-09-15"
    );
}
