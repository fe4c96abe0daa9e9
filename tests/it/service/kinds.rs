//! What each kind does with what it accepts.

use serde_json::json;

use crate::support::*;

#[test]
fn death_notices_are_found_by_inn_name_account_and_date() {
    let server = Server::start();
    server.soap("uvsmertfl", NOTICE).codes();
    let other = notice(2)
        .replace("960067051717", "500100732259")
        .replace("Примерёв", "Тестов")
        .replace("2024-03-05", "2024-03-01");
    server.soap("uvsmertfl", &other.replace("0000010", "0000020")).codes();
    let searches = [
        ("inn=960067051717", 1),
        ("inn=9600", 0),
        ("name=примерев", 1),
        ("name=ПРИМЕРЁВ++фр", 1),
        ("name=%25", 0),
        ("account=20309 098 0 0000 0000102", 1),
        ("date=05.03.2024", 1),
        ("date_from=2024-03-01&date_to=2024-03-05", 2),
        ("date_to=2024-03-04&name=Тестов", 1),
        ("date_to=2024-03-04&name=Примерёв", 0),
        ("deregistered=2024-03-12", 2),
    ];
    for (query, total) in searches {
        assert_eq!(server.total(&format!("death-notices?{query}")), total, "{query}");
    }
    assert_eq!(server.api("death-notices/1")["data"]["СведБанк"]["СвОткрСчет"][1]["ВалСч"], "A98");
}

#[test]
fn a_notice_for_another_bank_or_a_late_one_is_flagged_and_still_accepted() {
    let server = Server::with_config("[bank]\nogrn = '1179708339832'\ninn = '9600230997'");
    let yesterday = (chrono::Utc::now() - chrono::TimeDelta::days(1)).date_naive().to_string();
    let timely = |number| edit(&notice(number), "2024-03-12", &yesterday);
    let cases = [
        (timely(1), json!([])),
        (notice(2), json!(["late"])),
        (edit(&timely(3), "1179708339832", "1089773983815"), json!(["other_bank"])),
        (edit(&notice(4), "9600230997", "9700139406"), json!(["other_bank", "late"])),
    ];
    for (request, flags) in cases {
        assert_eq!(server.soap("uvsmertfl", &request).codes(), ["01"]);
        assert_eq!(server.api("death-notices")["items"][0]["flags"], flags);
    }
    assert_eq!(
        (server.total("death-notices?flag=late"), server.total("death-notices?flag=other_bank")),
        (2, 2)
    );
}

#[test]
fn wrong_check_digits_are_warnings() {
    let server = Server::start();
    let wrong = NOTICE
        .replace("960067051717", "960067051718")
        .replace("1179708339832", "1179708339833")
        .replace("9600230997", "9600230990");
    let answer = server.soap("uvsmertfl", &wrong);
    assert_eq!((answer.codes(), answer.values("severity")), (vec!["01"], vec!["warning"; 3]));
    // 112-233-445 95 is the example of the rule that the pension fund publishes.
    for (number, snils, warnings) in
        [(1, "112-233-445 95", 0), (2, "11223344595", 0), (3, "112-233-445 96", 1)]
    {
        let record = edit(
            &manager(number, "ТипСвед='1' РеестрНом='1' ДатаВнес='2020-01-01'"),
            "<СведФЛ ",
            &format!("<СведФЛ СНИЛС='{snils}' "),
        );
        let answer = server.soap("sroauo", &managers_request(&guid(number), &record));
        assert_eq!((answer.codes(), answer.values("severity").len()), (vec!["01"], warnings));
    }
}

#[test]
fn an_id_that_is_no_guid_still_gets_a_guid_in_the_response() {
    let answer = Server::start().soap("uvsmertfl", &edit(NOTICE, NOTICE_ID, "№ 1 &lt;&amp;&quot;"));
    assert_eq!(answer.values("ИдЗапрос"), ["№ 1 &lt;&amp;&quot;"]);
    assert!(uuid::Uuid::try_parse(answer.values("ИдДок")[0]).is_ok());
}

#[test]
fn the_register_does_not_depend_on_the_order_of_arrival() {
    let server = Server::start();
    let entry = "ТипСвед='1' ДатаВнес='2015-01-10'";
    let removal = "ТипСвед='2' ДатаВнес='2015-01-10' ДатаИсклСРО='2020-05-01' ДатаИскл='2020-05-20'";
    let events = [entry, removal, "ТипСвед='1' ДатаВнес='2023-09-01'"];
    let orders: [&[usize]; 8] =
        [&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0], &[0, 1], &[1, 0]];
    for (number, order) in (1..).zip(orders) {
        for &event in order {
            let record = manager(number * 10 + event, &format!("РеестрНом='00{number}' {}", events[event]));
            assert_eq!(
                server.soap("sroauo", &managers_request(&guid(number * 10 + event), &record)).codes(),
                ["01"]
            );
        }
        let entry = server.api(&format!("managers/{number}"));
        let history: Vec<_> = entry["history"]
            .as_array()
            .unwrap()
            .iter()
            .map(|record| record["data"]["ИдДок"].clone())
            .collect();
        assert_eq!(history, (0..order.len()).map(|event| guid(number * 10 + event)).collect::<Vec<_>>());
        let current = &server.api(&format!("managers?number={number}"))["items"];
        assert_eq!(
            (&current[0]["id"], &current[0]["flags"]),
            (&entry["id"], &json!([if order.len() == 3 { "active" } else { "removed" }]))
        );
    }
    let totals = ["inn=960067051717", "flag=active", "flag=removed&name=макетов"]
        .map(|query| server.total(&format!("managers?{query}")));
    assert_eq!(totals, [8, 6, 2]);
    server.get("/api/v1/managers/9").is(404, "no record");
}

#[test]
fn an_unknown_name_in_an_inferred_part_is_only_a_warning() {
    let server = Server::start();
    let record = manager(1, "ТипСвед='1' РеестрНом='7' ДатаВнес='2020-01-01'");
    let guessed_wrong =
        record.replace("ИННФЛ=", "ИНН=").replace("<ФИО ", "<ФИОФЛ ").replace("</ФИО>", "</ФИОФЛ>");
    assert_eq!(
        server.soap("sroauo", &managers_request("1", &guessed_wrong)).is(200, "is inferred").codes(),
        ["01"]
    );
    assert_eq!(server.api("managers/7")["data"]["СведФЛ"]["ИНН"], "960067051717");
    server
        .soap("sroauo", &managers_request("2", &record.replace("РеестрНом=", "Номер=")))
        .is(500, "not allowed on СведАрбУпр");
}

#[test]
fn facts_are_found_by_person_and_document() {
    let server = Server::start();
    server.soap("passport", &passport_request("1", PASSPORT)).codes();
    server.soap("residence", &residence_request("1", RESIDENCE)).codes();
    let searches = [
        ("passport-facts?name=Образцова Устинья Фроловна&born=1990-03-15", 1),
        ("passport-facts?name=эскизина", 1),
        ("passport-facts?document=0024556677", 1),
        ("passport-facts?document=00 11 223344&flag=replacement", 1),
        ("passport-facts?flag=loss", 0),
        ("residence-facts?name=образцова&born=15.03.1990", 1),
        ("residence-facts?document=0011-223344", 1),
        ("residence-facts?document=0024556677", 0),
    ];
    for (query, total) in searches {
        assert_eq!(server.total(query), total, "{query}");
    }
}

#[test]
fn a_search_finds_every_record_of_a_large_batch() {
    let server = Server::start();
    let batch = |numbers: std::ops::Range<usize>| {
        let documents = numbers.clone().map(|number| {
            RESIDENCE.replace("doc-1", &guid(number)).replace("223344", &format!("{number:06}"))
        });
        server
            .soap("residence", &residence_request(&guid(numbers.start), &documents.collect::<String>()))
            .codes()
            .len()
    };
    assert_eq!((batch(0..100), server.total("residence-facts?name=Образцова")), (100, 100));
    assert_eq!((batch(100..4200), server.total("residence-facts?name=Образцова")), (4100, 4200));
    for number in [0, 99, 100, 2047, 2048, 4095, 4096, 4199] {
        let found = server.api(&format!("residence-facts?document=0011{number:06}"));
        assert_eq!((&found["total"], &found["items"][0]["data"]["ИдДок"]), (&json!(1), &json!(guid(number))));
    }
}
