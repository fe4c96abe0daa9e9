//! Embedded Schematron.

use serde_json::json;

use crate::support::*;

/// A root with attributes, a header, rows and a total. `assert` is embedded in the element named `owner`.
fn book(owner: &str, context: &str, assert: &str) -> String {
    let rule = format!(
        "<xs:annotation><xs:appinfo><sch:pattern><sch:rule context='{context}'>{assert}</sch:rule></sch:pattern></xs:appinfo></xs:annotation>"
    );
    let note = |name: &str| if name == owner { rule.as_str() } else { "" };
    let open = "<xs:complexType mixed='true'><xs:anyAttribute processContents='skip'/></xs:complexType>";
    let child = |name: &str, max: &str| {
        format!("<xs:element name='{name}' minOccurs='0' maxOccurs='{max}'>{}{open}</xs:element>", note(name))
    };
    let children = [child("Шапка", "1"), child("Стр", "unbounded"), child("Итог", "1")].concat();
    format!(
        "<xs:element name='r'>{}<xs:complexType><xs:sequence>{children}</xs:sequence><xs:anyAttribute processContents='skip'/></xs:complexType></xs:element>",
        note("r")
    )
}

fn assertion(test: &str) -> String {
    format!("<sch:assert test=\"{}\">no</sch:assert>", test.replace('<', "&lt;"))
}

const BOOK: &str = "<r Вид='02' Пусто=''><Шапка Н='1'>ab</Шапка><Стр Сум='0.1' Н='1'/><Стр Сум='0.2' Н='2'/><Итог Сум='0.30'> x  y </Итог></r>";

#[test]
fn expressions_mean_what_xpath_says() {
    let truths = [
        "@Вид = 2 and @Вид != '2' and 3 > @Вид",
        "not(@Нет = 1) and not(@Нет != 1) and @Пусто != 1 and @Пусто and not(string(@Пусто))",
        "Стр/@Н = 2 and Стр/@Н != 2 and not(Шапка/@Н != 1) and number(Стр/@Н) = 1",
        "Стр/@Н = Шапка/@Н and Стр/@Н > Шапка/@Н and not(Стр/@Н < Шапка/@Н) and Стр/@Н = count(Стр)",
        "count(Стр) = 2 and count(*) = 4 and count(*/@Н) = 3 and count(Нет/@Н) < 1 and count(/r/*[local-name()='Итог']) = 1",
        "sum(Стр/@Сум) = Итог/@Сум and Итог/@Сум - 0.1 = 0.2",
        "1 + 2 * 3 = 7 and 7 mod 4 = 3 and -@Вид div 4 = -0.5 and round(-2.5) = -2 and floor(1.9) = ceiling(0.1)",
        "Шапка = 'ab' and normalize-space(Итог) = 'x y' and starts-with(., 'ab x') and string-length() = 8",
        "substring('12345', 1.5, 2.6) = '234' and substring(@Вид, 2) = 2 and translate('абв', 'аб', 'x') = 'xв'",
        "concat(substring-before('a.b', '.'), substring-after('a.b', '.'), 1.50) = Шапка or contains('ab1.5', 1.50)",
        "@Нет = false() and (1 = 1 or 1 = 2 and 1 = 2) and number('1e3') != number('1e3')",
        "usch:iif(@Вид = 2, Шапка, Нет) and usch:iif(Нет, false(), true()) and usch:getFileName() = '00000'",
        "usch:checkINNFL('500100732259') and not(usch:checkINNUL('500100732259')) and not(usch:checkDateCurrent('01.01.2099'))",
    ];
    for truth in truths {
        let verdicts = [truth.to_owned(), format!("not({truth})")]
            .map(|test| against(&book("r", "r", &assertion(&test)), &[BOOK])[0]["valid"] == true);
        assert_eq!(verdicts, [true, false], "{truth}");
    }
}

#[test]
fn a_rule_sees_what_comes_before_and_after_its_element() {
    let cases = [
        ("@Н = ../Шапка/@Н", vec![2]),
        ("@Сум * 2 > ../Итог/@Сум", vec![1]),
        ("@Н = count(../Стр)", vec![1]),
        ("@Н != number(../@Вид)", vec![2]),
        ("/r/Итог != ' x  y '", vec![1, 2]),
        ("../../Нет or ../Итог", vec![]),
    ];
    for (test, rows) in cases {
        let expected: Vec<_> = rows.iter().map(|row| format!("error rule /r/Стр[{row}]")).collect();
        assert_eq!(outline(&against(&book("Стр", "Стр", &assertion(test)), &[BOOK])[0]), expected, "{test}");
    }
}

#[test]
fn any_number_of_rows_can_wait_for_a_later_element() {
    let rows = book("Стр", "Стр", &assertion("usch:iif(../Итог/@Вид = 1, count(@Н) != 0, true())"));
    let document = |kind: u8| format!("<r>{}<Стр/><Итог Вид='{kind}'/></r>", "<Стр Н='1'/>".repeat(120_000));
    let reports = against(&rows, &[document(1), document(2)]);
    assert_eq!([outline(&reports[0]), outline(&reports[1])], [vec!["error rule /r/Стр[120001]"], vec![]]);
}

#[test]
fn a_finding_has_the_schemas_own_message_and_code() {
    let assert = "<sch:assert test='@Сум > 0.1'><usch:error code='0400400002' path='@Сум' value-of-select='@Сум'>Строка\n  \
                  <usch:value-of select='@Н'/>:<br/>сумма мала</usch:error></sch:assert><sch:report test='@Н = 2' role='warning'>вторая</sch:report>";
    let report = &against(&book("Стр", "Стр", assert), &[BOOK])[0];
    let first = json!({"severity": "error", "layer": "rule", "code": "0400400002", "line": 1, "column": 50, "path": "/r/Стр[1]/@Сум",
        "label": null, "value": "0.1", "expected": null, "message": "Строка 1: сумма мала"});
    assert_eq!(
        (&report["findings"][0], &outline(report)[1..]),
        (&first, &["warning rule /r/Стр[2]".to_owned()][..])
    );
}

#[test]
fn a_context_may_name_a_descendant_or_be_mistaken() {
    for (owner, context) in [("r", "Шапка"), ("Шапка", "r/Шапка"), ("Шапка", "Стр")] {
        assert_eq!(
            outline(&against(&book(owner, context, &assertion("@Н = 2")), &[BOOK])[0]),
            ["error rule /r/Шапка"]
        );
    }
}

#[test]
fn what_cannot_be_run_is_refused_by_name() {
    let cases = [
        (assertion("Стр[1]"), "predicate"),
        (assertion("//Стр"), "descendant axis"),
        (assertion("Стр | Итог"), "union"),
        (assertion("$x"), "variable"),
        (assertion("parent::r"), "named axis"),
        (assertion("usch:checkKladr(@Вид)"), "usch:checkKladr() is not supported"),
        (assertion("count()"), "wrong number"),
        (assertion(&"(".repeat(5000)), "nested more than"),
        ("<sch:let name='x' value='1'/>".to_owned(), "sch:let"),
    ];
    for (assert, words) in cases {
        assert_has(&refusal(&book("r", "r", &assert)), words);
    }
}

#[test]
fn a_message_may_name_and_quote_an_element_of_any_size() {
    let error =
        "<usch:error path='Шапка' value-of-select='Шапка'>starts <sch:value-of select='Шапка'/></usch:error>";
    let body = book("r", "r", &format!("<sch:assert test=\"Итог = 'да'\">{error}</sch:assert>"))
        .replace("<xs:anyAttribute processContents='skip'/></xs:complexType></xs:element><xs:element name='Стр'", "<xs:sequence><xs:any processContents='skip' maxOccurs='unbounded'/></xs:sequence></xs:complexType></xs:element><xs:element name='Стр'");
    let rows = format!("<a>{}</a>", "x".repeat(1 << 20)).repeat(17);
    let reports = against(
        &body,
        &["да", "нет"].map(|total| format!("<r><Шапка>{rows}</Шапка><Итог>{total}</Итог></r>")),
    );
    assert_eq!(outline(&reports[0]), [""; 0]);
    assert_eq!(outline(&reports[1]), ["error rule /r/Шапка"]);
    assert_has(&messages(&reports[1]), "starts xxx");
}
