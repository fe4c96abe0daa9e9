//! The kinds' records: searching, history, printing and export.

use super::{INN, entry, fill};
use crate::support::*;

#[test]
fn a_search_lists_each_match_once_in_its_own_order() {
    let server = Server::start();
    for number in 1..=130 {
        let named = edit(&notice(number), "Примерёв", if number % 2 == 0 { "Абаев" } else { "Абрамов" });
        server
            .soap("uvsmertfl", &edit(&named, "2024-03-05", &format!("2024-02-{:02}", 1 + number % 10)))
            .codes();
    }
    let mut visitor = server.visitor();
    let mut ids = |query: &str| -> Vec<usize> {
        visitor
            .all_rows(&format!("/death-notices?{query}"))
            .iter()
            .map(|link| link["/death-notices/".len()..].parse().unwrap())
            .collect()
    };
    let sorted = |is_in: fn(&usize) -> bool, key: fn(&usize) -> i64| {
        let mut all: Vec<usize> = (1..=130).filter(is_in).collect();
        all.sort_by_key(key);
        all
    };
    assert_eq!([ids(""), ids(&format!("inn={INN}"))], [(); 2].map(|()| sorted(|_| true, |&id| -(id as i64))));
    assert_eq!(ids("name=аб"), sorted(|_| true, |&id| (id % 2 * 1000 + id) as i64));
    assert_eq!(
        ids("date_from=03.02.2024&date_to=2024-02-08"),
        sorted(|id| (2..=7).contains(&(id % 10)), |&id| -((id % 10 * 1000 + id) as i64))
    );
    let mut both = ids("name=абаев&date_from=2024-02-02&flag=late");
    both.sort();
    assert_eq!(both, sorted(|id| id % 2 == 0 && id % 10 > 0, |&id| id as i64));
    assert!(ids("inn=1").is_empty() && ids("date_from=2024-02-08&date_to=2024-02-02").is_empty());
    assert_eq!(visitor.get("/death-notices?print=1").rows().len(), 130);
    visitor.get("/death-notices?date_to=soon").says(400, &["date_to=soon: expected a date"]);
}

#[test]
fn the_register_lists_current_entries_and_each_has_its_history() {
    let server = Server::start();
    let removal = manager(
        1,
        "ТипСвед='2' РеестрНом='7' ДатаВнес='2020-01-01' ДатаИсклСРО='2023-04-01' ДатаИскл='2023-05-01'",
    );
    server
        .soap(
            "sroauo",
            &managers_request("1", &[removal, entry(2, 7), edit(&entry(3, 8), "Захар", "Устин")].concat()),
        )
        .codes();
    let mut visitor = server.visitor();
    assert_eq!(visitor.get("/managers").rows(), ["/managers/3", "/managers/1"]);
    assert_eq!(visitor.get("/managers?flag=active").rows(), ["/managers/3"]);
    assert_eq!(
        visitor.get("/managers/2").says(200, &["This is an earlier record", "01.05.2023"]).rows(),
        ["/managers/1", "/managers/2"]
    );
    let printed = visitor.get("/managers/3/print");
    assert!(!printed.is(200, "1114241").is(200, "Устин").text.contains("Захар"));
    visitor.get("/death-notices/1").says(404, &["no record"]);
}

#[test]
fn a_record_is_shown_and_printed_whichever_way_it_came() {
    let server = Server::start();
    let second = edit(&edit(RESIDENCE, "doc-1", "doc-2"), "Пробино", "Иново");
    server
        .post("/api/v1/files", "text/xml", cp1251(&residence_file(&format!("{RESIDENCE}{second}"))))
        .is(200, "");
    let json = server.post("/api/v1/read", "text/xml", NOTICE).text;
    server.post("/api/v1/messages?kind=uvsmertfl", "application/json", json).is(200, "");
    let mut visitor = server.visitor();
    assert!(
        !visitor.get("/residence-facts/2/print").is(200, "РФЛ1").is(200, "Иново").text.contains("с. Пробино")
    );
    visitor.get("/messages/1").says(200, &["Пробино", "Results by document 2"]);
    for page in ["/death-notices/3", "/death-notices/3/print", "/messages/2"] {
        visitor.get(page).says(200, &["20309098000000000102", "05.03.2024"]);
    }
}

#[test]
fn an_export_has_every_match_with_all_its_fields_and_no_formula() {
    let server = Server::start();
    fill(&server);
    server.soap("uvsmertfl", &edit(&notice(2), "Отдел ЗАГС", "=1+1")).codes();
    server
        .soap(
            "sroauo",
            &managers_request("many", &(10..1510).map(|number| entry(number, number)).collect::<String>()),
        )
        .codes();
    let mut visitor = server.visitor();
    let table = visitor.get("/death-notices/export?as=csv");
    assert_has(table.header("Content-Disposition"), "attachment; filename=\"death-notices-20");
    let lines: Vec<_> = table.text.lines().collect();
    assert!(
        lines.len() == 5 && lines[0].ends_with(",Received,Flags,Answer") && lines[1].ends_with("Z,late,01"),
        "{lines:?}"
    );
    for &(line, cell) in
        [(0, "Date of death"), (1, ",'=1+1 "), (1, "40817810000000000101"), (2, "20309098000000000102")]
            .iter()
    {
        assert_has(lines[line], cell);
    }
    assert_eq!(
        ["", "?number=7", "?number=1"].map(|query| visitor
            .get(&format!("/managers/export{query}"))
            .text
            .lines()
            .count()),
        [1502, 2, 1]
    );
    let workbook = visitor.get("/residence-facts/export?as=xlsx").bytes;
    let mut workbook = zip::ZipArchive::new(std::io::Cursor::new(workbook)).unwrap();
    assert_has(
        &std::io::read_to_string(workbook.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap(),
        "Пробино",
    );
}
