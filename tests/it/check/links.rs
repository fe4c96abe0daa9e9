//! Files that are checked together.

use serde_json::Value;

use crate::support::*;

const BOOKS: [(&str, &str); 7] = [
    ("NO_NDS.8", "НаимКнПок"),
    ("NO_NDS.81", "НаимКнПокДЛ"),
    ("NO_NDS.9", "НаимКнПрод"),
    ("NO_NDS.91", "НаимКнПродДЛ"),
    ("NO_NDS.10", "НаимЖУчВыстСчФ"),
    ("NO_NDS.11", "НаимЖУчПолучСчФ"),
    ("NO_NDS.12", "НаимВыстСчФ_173.5"),
];

/// A corrected return for a quarter that its books' dates do not pass, and its seven books.
fn filing() -> (TaxFile, Vec<TaxFile>) {
    let books: Vec<_> =
        BOOKS.iter().map(|(format, _)| TaxFile::sample(format, &[]).with("НомКорр", "1")).collect();
    let start = TaxFile::sample("NO_NDS", &["--full"]).with("НомКорр", "1").with("Период", "24");
    let named =
        BOOKS.iter().zip(&books).fold(start, |file, ((_, field), book)| file.with(field, &book.file_name()));
    (named, books)
}

/// What the others add to the file's own findings.
fn added(file: &TaxFile, others: &[TaxFile]) -> Vec<String> {
    let alone = brief(&file.report());
    brief(&file.report_beside(&others.iter().collect::<Vec<_>>())).split_off(alone.len())
}

#[test]
fn a_return_is_checked_against_each_of_its_books() {
    let (file, books) = filing();
    assert_eq!(added(&file, &books), [""; 0]);
    for (index, (_, field)) in BOOKS.iter().enumerate() {
        let with = |book: Option<TaxFile>| {
            added(&file, &[&books[..index], book.as_slice(), &books[index + 1..]].concat())
        };
        let book = &books[index];
        assert_eq!(with(None), [format!("error 0100800003 @{field}")]);
        assert_eq!(with(Some(book.with("НомКорр", "2"))), ["error 0300300033 @НомКорр"]);
        let date = ["ДатаСчФПрод", "ДатаСчФ"].into_iter().find(|name| !book.all(name).is_empty()).unwrap();
        assert_eq!(with(Some(book.with(date, "01.02.2099"))), ["warning 0300300033 @ОтчетГод"]);
    }
    let crossed = file.with("НаимКнПок", &books[2].file_name());
    assert_eq!(added(&crossed, &books), ["error 0300300033 @НаимКнПок", "warning 0100800005"]);
}

#[test]
fn the_period_ends_where_its_code_says() {
    let (file, books) = filing();
    let booked = |day: &str| {
        let old = format!("<ДатаУчТов>{}<", books[0].get("ДатаСчФПрод"));
        let book = books[0].edited(&old, &format!("<ДатаУчТов>{day}<"));
        [&[book], &books[1..]].concat()
    };
    for (period, last, next) in [("21", "31.03", "01.04"), ("55", "30.09", "01.10"), ("02", "28.02", "01.03")]
    {
        let file = file.with("ОтчетГод", "2090").with("Период", period);
        assert_eq!(added(&file, &booked(&format!("{last}.2090"))), [""; 0]);
        assert_eq!(added(&file, &booked(&format!("{next}.2090"))), ["warning 0300300033 @ОтчетГод"]);
    }
}

#[test]
fn a_books_total_is_compared_with_the_returns_line() {
    let (file, books) = filing();
    let file = file.without("КнигаПокупДЛ").with("ПризнНал81", "0");
    let others = [&books[..1], &books[2..]].concat();
    assert_eq!(added(&file, &others), ["warning 0300300033 @НалВычОбщ"]);
    let enough = [&[books[0].with("СумНДСВсКПк", file.get("НалВычОбщ"))], &books[2..]].concat();
    assert_eq!(added(&file, &enough), [""; 0]);
}

#[test]
fn a_return_lacks_nothing_alone_or_among_strangers() {
    let (file, _) = filing();
    let stranger = TaxFile::sample("KV", &[]);
    let book = TaxFile::sample("NO_NDS.8", &["--seed", "2"]);
    assert_eq!(added(&file, &[stranger, book.clone()]), [""; 0]);
    let found = added(&file, &[book]);
    assert_eq!(
        (found.len(), &*found[0], &*found[7]),
        (8, "error 0100800003 @НаимКнПок", "warning 0100800005")
    );
}

#[test]
fn it_works_in_a_zip_over_the_api_and_in_the_order_given() {
    let (file, mut books) = filing();
    let server = Server::start();
    books[6] = books[6].with("НомКорр", "3");
    let files: Vec<_> =
        [&file].into_iter().chain(&books).map(|each| (each.file_name(), cp1251(&each.text))).collect();
    let archive = zip(&files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect::<Vec<_>>());
    let answer = server.post("/api/v1/check?name=a.zip", "application/zip", archive.clone());
    let served: Vec<Value> = answer.text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(served, server.folder.write("a.zip", archive).reports(&["a.zip"]));
    assert_eq!(
        (&served[0]["format"], &served[0]["valid"], served.len()),
        (&"NO_NDS".into(), &false.into(), 8)
    );
    let words = format!("Correction number: \"1\" here, but \"3\" in {}", books[6].file_name());
    assert_has(&messages(&served[0]), &words);
    assert_has(&server.folder.smev(&["check", "a.zip"]).out, &words);
}

#[test]
fn a_second_title_is_checked_against_the_first() {
    let head = "ИдФайлИнфПр=ИдФайл ДатаФайлИнфПр=ДатаИнфПр ВремФайлИнфПр=ВремИнфПр";
    let parties = "ИдПол=ИдОтпр ИдОтпр=ИдПол НаимДокОпрПр=НаимДокОпр";
    for (first, second, pairs) in [
        ("ON_NSCHFDOPPR@5.01", "ON_NSCHFDOPPOK@5.01", format!("{head} {parties} Функция=Функция НомСчФИнфПр=НомерСчФ ДатаСчФИнфПр=ДатаСчФ")),
        ("ON_NSCHFDOPPR@5.03", "ON_NSCHFDOPPOK@5.03", format!("{head} НаимДокОпрПр=НаимДокОпр Функция=Функция ПорНомДокИнфПр=НомерДок ДатаДокИнфПр=ДатаДок УИД=УИД")),
        ("ON_NKORSCHFDOPPR@5.01", "ON_NKORSCHFDOPPOK@5.01", format!("{head} {parties} ФункцияПр=Функция НомДокИнфПр=НомерКСчФ ДатаДокИнфПр=ДатаКСчФ")),
        ("ON_NKORSCHFDOPPR@5.02", "ON_NKORSCHFDOPPOK@5.02", format!("{head} НаимДокОпрПр=НаимДокОпр ФункцияПр=Функция ПорНомДокИнфПр=НомерДок ДатаДокИнфПр=ДатаДок УИД=УИД")),
        ("ON_AKTREZRABP", "ON_AKTREZRABZ", "ИдФайлИнфПодр=ИдФайл ДатаФайлИнфПодр=ДатаИнфПодр ВремяФайлИнфПодр=ВремИнфПодр НомПостДок=НомерДок ДатаПостДок=ДатаДок ПрГосМун=ПрГосМун".into()),
        ("ON_ZAKZVGO", "ON_ZAKZVPER", "ИдФайлИнфГО=ИдФайл ДатФайлИнфГО=ДатИнфГО ВрФайлИнфГО=ВрИнфГО УИД_Зак=УИД_Зак".into()),
    ] {
        let first = TaxFile::sample(first, &["--full"]);
        let second = TaxFile::sample(second, &["--full"]);
        // The act's own number and date come after those of another document.
        let first = first.without("ОснДовОргСост");
        let pairs: Vec<_> = pairs.split(' ').map(|pair| pair.split_once('=').unwrap()).collect();
        let first = [first];
        assert_eq!(added(&second, &first), [format!("warning 0100800004 @{}", pairs[0].0)]);
        let second = pairs.iter().fold(second, |file, (own, theirs)| file.with(own, first[0].get(theirs)));
        assert_eq!(added(&second, &first), [""; 0], "{}", second.name);
        for (own, _) in &pairs[1..] {
            let found = added(&second.with(own, "01.01.2001"), &first);
            assert!(found.len() == 1 && found[0].ends_with(&format!(" 0300300033 @{own}")), "{own}: {found:?}");
        }
    }
}
