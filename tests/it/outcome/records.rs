//! The register, partial dates and a person's facts.

use super::*;

/// Posts each record in turn under this number, and gives the place of the current one, with its flags.
fn current(server: &Server, number: usize, records: &[&str]) -> (usize, Value) {
    for (place, facts) in records.iter().enumerate() {
        // The ids fall as the records come, so that they cannot decide.
        let id = number * 100 - place;
        let (facts, inn) = facts.split_once('|').unwrap_or((facts, "960067051717"));
        let record = manager(id, &format!("РеестрНом='{number}' {facts}")).replace("960067051717", inn);
        assert_eq!(server.soap("sroauo", &managers_request(&guid(id), &record)).codes(), ["01"]);
    }
    let entry = server.api(&format!("managers/{number}"));
    assert_eq!(server.api(&format!("managers?number={number}"))["items"][0]["id"], entry["id"]);
    let id: usize = string(&entry["data"]["ИдДок"])[24..].parse().unwrap();
    (number * 100 - id, entry["flags"].clone())
}

const ENTRY: &str = "ТипСвед='1' ДатаВнес='2020-01-01'";
const REMOVAL: &str = "ТипСвед='2' ДатаВнес='2020-01-01' ДатаИсклСРО='2022-01-01' ДатаИскл='2022-02-01'";

#[test]
fn a_managers_current_record_follows_from_memberships_and_corrections() {
    let server = Server::start();
    let earlier = "ТипСвед='1' ДатаВнес='2019-01-01'";
    let later = "ТипСвед='1' ДатаВнес='2023-01-01'";
    let undated = "ТипСвед='2' ДатаВнес='2019-01-01'";
    let ended = &REMOVAL.replace("'2'", "'1'");
    let earlier_removal = &REMOVAL.replace("2022", "2021");
    let cases: [(&[&str], usize, &str); 10] = [
        (&[ENTRY, ENTRY], 1, "active"),
        (&[ENTRY, earlier], 1, "active"),
        (&[ENTRY, REMOVAL, earlier], 1, "removed"),
        (&[later, REMOVAL, ENTRY], 0, "active"),
        (&[ENTRY, undated], 1, "removed"),
        (&[ENTRY, undated, later], 2, "active"),
        (&[ENTRY, REMOVAL, earlier_removal], 2, "removed"),
        (&[ENTRY, ended], 1, "removed"),
        (&[later, ended], 0, "active"),
        (&[&ended.replace("2022", "2092")], 0, "active"),
    ];
    for (number, (records, place, flag)) in (1..).zip(cases) {
        assert_eq!(current(&server, number, records), (place, json!([flag])), "{records:?}");
    }
    assert_eq!([server.total("managers?flag=active"), server.total("managers?flag=removed")], [6, 4]);
}

#[test]
fn an_entry_ends_when_its_date_of_removal_comes() {
    let mut server = Server::start();
    current(&server, 1, &[&REMOVAL.replace("'2'", "'1'").replace("2022", "2092")]);
    assert_eq!(server.total("managers?flag=active"), 1);
    let years_pass =
        "UPDATE records SET data = replace(data, '2092', '2022'), keys = replace(keys, '2092', '2022');
        UPDATE record_keys SET key = replace(key, '2092', '2022')";
    server.folder.sql().batch_execute(years_pass).unwrap();
    server.crash_and_restart();
    until(
        || ["active", "removed"].map(|flag| server.total(&format!("managers?flag={flag}"))),
        |totals| *totals == [0, 1],
    );
}

#[test]
fn another_person_under_a_managers_number_is_flagged_and_does_not_take_it_over() {
    let server = Server::start();
    let stranger = "ТипСвед='1' ДатаВнес='2023-01-01'|500100732259";
    assert_eq!(current(&server, 1, &[ENTRY, stranger]), (0, json!(["active"])));
    assert_eq!(server.take_inbox()[1]["flags"], json!(["active", "other_person"]));
    server.visitor().get("/managers/2").says(200, &["The register has another person under this number"]);
    assert_eq!(current(&server, 2, &[ENTRY, &format!("{REMOVAL}|500100732259")]), (0, json!(["active"])));
    assert_eq!(current(&server, 3, &[ENTRY, REMOVAL, stranger]), (2, json!(["active", "other_person"])));
}

#[test]
fn a_partial_date_is_shown_so_and_matches_any_day_that_it_spans() {
    let server = Server::start();
    for (number, (precision, date)) in (1..).zip([(1, "2023-01-01"), (2, "2023-08-01"), (3, "2023-01-01")]) {
        let died = format!("ПрДатаСмерт='{precision}' ДатаСмерт='{date}'");
        server
            .soap("uvsmertfl", &edit(&notice(number), "ПрДатаСмерт=\"3\" ДатаСмерт=\"2024-03-05\"", &died))
            .codes();
    }
    let mut visitor = server.visitor();
    let searches: [(&str, &[u64]); 7] = [
        ("date_from=2023-08-10&date_to=2023-08-20", &[2, 1]),
        ("date_from=2023-09-01", &[1]),
        ("date_to=2023-07-31", &[3, 1]),
        ("date=31.08.2023", &[2, 1]),
        ("date_from=2022-06-01&date_to=2023-01-01", &[3, 1]),
        ("date_from=2024-01-01", &[]),
        ("date_from=2023-08-20&date_to=2023-08-10", &[]),
    ];
    for (query, ids) in searches {
        let found = all(&server, &format!("death-notices?{query}&"));
        assert_eq!(Vec::from_iter(found.iter().map(|each| each["id"].as_u64().unwrap())), ids, "{query}");
        let rows = Vec::from_iter(ids.iter().map(|id| format!("/death-notices/{id}")));
        assert_eq!(visitor.get(&format!("/death-notices?{query}")).rows(), rows, "{query}");
    }
    assert_eq!(server.api("death-notices/2")["partial_dates"], json!({"/ДатаСмерт": "2023-08"}));
    visitor.get("/death-notices").says(200, &[" 2023 year only", " 08.2023 month only"]);
    for page in ["/death-notices/1", "/death-notices/1/print"] {
        assert!(!visitor.get(page).says(200, &["2023"]).text.contains("01.01.2023"), "{page}");
    }
    visitor.get("/death-notices/export?as=csv").is(200, ",2023-08,");

    let born =
        edit(RESIDENCE, "ПрДатаРожд=\"3\" ДатаРожд=\"15.03.1990\"", "ПрДатаРожд='1' ДатаРожд='01.01.1990'");
    server.soap("residence", &residence_request("1", &born)).codes();
    assert_eq!(server.total("residence-facts?born=15.03.1990"), 1);
    visitor.get("/residence-facts").says(200, &[" 1990 year only"]);
}

#[test]
fn a_search_by_name_and_birth_date_finds_all_of_the_persons_facts() {
    let server = Server::start();
    let loss = |id: &str, surname: &str, number: &str| {
        let event = format!(
            "<Утрата ПризнДок='2' ДатаУтратДок='01.07.2024'>\
             <ФИОФЛ><Фамилия>{surname}</Фамилия><Имя>Устинья</Имя><Отчество>Фроловна</Отчество></ФИОФЛ>\
             <УтрДокум КодВидДок='21' СерНомДок='{number}' ДатаУдЛичн='10.06.2024' КемВыдДок='Отделом'/></Утрата>"
        );
        edit(PASSPORT, crate::signing::span(PASSPORT, "<Замена", "</Замена>"), &event).replace("doc-1", id)
    };
    let namesake = PASSPORT.replace("doc-1", "namesake").replace("1990", "1970").replace("\"00 ", "\"99 ");
    let documents = [
        PASSPORT.to_owned(),
        loss("own", "Образцова", "00 24 556677"),
        loss("maiden", "Эскизина", "00 11 223344"),
        loss("unknown", "Образцова", "00 05 000001"),
        namesake,
        loss("namesakes", "Образцова", "99 24 556677"),
        loss("strangers", "Иная", "00 05 000002"),
    ];
    assert_eq!(server.soap("passport", &passport_request("1", &documents.concat())).codes(), ["01"; 7]);
    let found = |query: &str| -> Vec<Value> {
        let facts = all(&server, &format!("passport-facts?name=Образцова Устинья&born=15.03.1990&{query}"));
        facts.iter().map(|fact| fact["data"]["ИдДок"].clone()).collect()
    };
    assert_eq!(found(""), ["unknown", "maiden", "own", "doc-1"]);
    assert_eq!(found("flag=loss&"), ["unknown", "maiden", "own"]);
    let page = server.visitor().get("/passport-facts?name=Образцова&born_from=1990-03-15&born_to=1990-03-15");
    assert_eq!(page.rows().len(), 4);
}
