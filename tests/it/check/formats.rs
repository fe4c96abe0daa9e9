//! The bundled file formats: the catalogue, names that follow from content, and sums.

use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::support::*;

const CATALOGUE: &str = "ON_NKORSCHFDOPPR@5.01 ON_NKORSCHFDOPPR@5.02 ON_NKORSCHFDOPPOK@5.01 ON_NKORSCHFDOPPOK@5.02 \
    ON_NSCHFDOPPR@5.01 ON_NSCHFDOPPR@5.03 ON_NSCHFDOPPOK@5.01 ON_NSCHFDOPPOK@5.03 ON_AKTREZRABP@1.00 ON_AKTREZRABZ@1.00 \
    ON_ZAKZVGO@5.01 ON_ZAKZVPER@5.01 NO_NDS@5.12 NO_NDS.8@5.12 NO_NDS.81@5.12 NO_NDS.9@5.12 NO_NDS.91@5.12 NO_NDS.10@5.12 \
    NO_NDS.11@5.12 NO_NDS.12@5.12 SR_ISCHTRZEMNAL@5.02 SR_VIDSPRSOSTISP@5.03 UT_POSTSNNALAG@5.01 UT_SBNADPOL@5.01 \
    UT_POSTSNIO@5.01 UT_ZPSUFL@5.01 UT_UVNOUOP@5.03 UT_POSTUCHIO@5.03 UT_IZMSVIO@5.03 UT_SNUCHIO@5.02 UT_SBSCH@5.03 \
    UT_SBUOR@5.02 UT_SBSOZD@5.02 UT_SBROR@5.02 UT_SBZAKR@5.01 IU_SOGNTOB@5.03 ON_INSCHET@5.01 IU_SOGLINF@5.02 \
    DP_IZVPOL@1.02 DP_IZVPOL@1.03 DP_UVUTOCH@1.02 DP_UVUTOCH@1.03 DP_PRANNUL@1.02 KV@5.04 UO@5.05 IV@5.04 UU@5.07";
const NO_FINDINGS: [&str; 0] = [];

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn the_catalogue_has_every_order_and_its_page_is_in_step() {
    let folder = Folder::new();
    let ids = crate::commands::format_ids(&folder);
    assert_eq!(
        CATALOGUE.split(' ').filter(|id| !ids.iter().any(|known| known == id)).collect::<Vec<_>>(),
        NO_FINDINGS
    );
    let formats: Vec<Value> = serde_json::from_str(&folder.smev(&["formats", "--json"]).ok()).unwrap();
    for format in formats {
        let id = string(&format["id"]);
        assert_eq!(format["draft"] == true, id.starts_with("NO_NDS") || id == "SR_ISCHTRZEMNAL", "{id}");
    }
    let kept = std::fs::read_to_string(project("docs/formats.md")).unwrap();
    assert!(
        kept == folder.smev(&["formats", "--markdown"]).ok(),
        "run: smev formats --markdown > docs/formats.md"
    );
}

#[test]
fn one_format_is_shown_as_a_tree() {
    let folder = Folder::new();
    let tree = folder.smev(&["formats", "no_nds.8"]).ok();
    for words in
        ["draft", "NO_NDS.8_A_K_O_GGGGMMDD_N.xml", "КнПокСтр+", "N(19.2)", "! НомИспрСчФ is required when"]
    {
        assert_has(&tree, words);
    }
    assert_has(&folder.smev(&["formats", "KV_OTCH", "--lang", "ru"]).ok(), "KV 5.04: Квитанция");
    let outline: Value = serde_json::from_str(&folder.smev(&["formats", "NO_NDS", "--json"]).ok()).unwrap();
    let first = &outline["fields"][0]["fields"][0];
    assert_eq!(
        [&first["name"], &first["type"], &first["max"]],
        [&json!("@ИдФайл"), &json!("T(1-255)"), &json!(1)]
    );
    assert_eq!(outline["links"].as_array().unwrap().len(), 7);

    let nested = "<xs:element name='a' type='t'/><xs:complexType name='t'><xs:sequence>\
        <xs:element name='inner' type='t' minOccurs='0'/></xs:sequence></xs:complexType>";
    let tree = folder.write("s.xsd", super::schema("", nested)).smev(&["formats", "s.xsd"]).ok();
    assert_eq!(tree.matches("inner?").count(), 1);
}

#[test]
fn an_unknown_version_says_which_exist_and_how_to_add_one() {
    let folder = Folder::new();
    let invoice = TaxFile::sample("ON_NSCHFDOPPR", &[]).with("ВерсФорм", "5.02");
    assert_has(&messages(&invoice.report()), "no version 5.02 of ON_NSCHFDOPPR (it has: 5.01, 5.03)");
    assert_has(&messages(&invoice.report()), "put its official XSD");
    folder.smev(&["sample", "ON_NSCHFDOPPR@5.02"]).fails(2, "it has: 5.01, 5.03. To add a version");

    let exported = folder.smev(&["schema", "ON_NSCHFDOPPR", "--out", "own"]).ok();
    let other = edit(&folder.text(exported.trim()), "value=\"5.03\"", "value=\"5.02\"");
    folder.write("xsd/ON_NSCHFDOPPR_1_997_01_05_02_02.xsd", other);
    let report = folder.report(&["--schemas", "xsd", &invoice.save(&folder, "in")]);
    assert_eq!([&report["version"], &report["findings"]], [&json!("5.02"), &json!([])]);
}

#[test]
fn both_readings_of_a_contradiction_are_accepted() {
    let request = TaxFile::sample("SR_ISCHTRZEMNAL", &[]);
    let application = TaxFile::sample("UT_POSTSNIO", &[]);
    let renamed = application.renamed(&edit(&application.name, "SNIO", "SNIU"));
    for file in [request.with("ВерсФорм", "5.01"), request.with("ВерсФорм", "5.02"), renamed]
    {
        assert_eq!(file.report()["valid"], true, "{}", file.report());
    }
}

#[test]
fn swapped_parties_in_a_name_are_named() {
    let invoice = TaxFile::sample("ON_NSCHFDOPPR@5.01", &[]);
    let recipient = invoice.get("ИдПол");
    let sender = invoice.get("ИдОтпр");
    let swapped = edit(&invoice.name, &format!("{recipient}_{sender}"), &format!("{sender}_{recipient}"));
    let report = invoice.renamed(&swapped).report();
    assert_eq!(brief(&report), ["error 0300300032"]);
    assert_has(&messages(&report), "the parts A and O are swapped");
}

#[test]
fn a_name_follows_marked_and_traceable_goods_and_fix_makes_it_so() {
    let marked = "<НомСредИдентТов><КИЗ>0104600000000008215abcde</КИЗ></НомСредИдентТов>";
    let traceable = "<СведПрослеж НомТовПрослеж='10000000/010126/0000001/001' ЕдИзмПрослеж='796' НаимЕдИзмПрослеж='шт' \
        КолВЕдПрослеж='1'/>";
    let with_cost = edit(traceable, "/>", " СтТовБезНДСПрослеж='1.00'/>");
    for (version, goods, advice, right) in [
        ("5.01", marked, "must start with ON_NSCHFDOPPRMARK", "ON_NSCHFDOPPRMARK_2ZZ"),
        ("5.01", traceable, "must start with ON_NSCHFDOPPRPROS", "ON_NSCHFDOPPRPROS_2ZZ"),
        ("5.03", marked, "N3 of the name", "_0_1_0_0_0_00.xml"),
        ("5.03", &with_cost, "N2 of the name", "_1_0_0_0_0_00.xml"),
    ] {
        let folder = Folder::new();
        let plain = TaxFile::sample(&format!("ON_NSCHFDOPPR@{version}"), &[]);
        let end = format!("КодТов=\"{}\"", plain.get("КодТов"));
        let invoice = plain.edited(&format!("{end}/>"), &format!("{end}>{goods}</ДопСведТов>"));
        let report = invoice.report();
        assert_eq!(brief(&report), ["error 0300300032"], "{report}");
        assert_has(&messages(&report), advice);
        let fixed = folder.smev(&["fix", &invoice.save(&folder, "in"), "--out", "out"]).ok();
        assert_has(&fixed, right);
        folder.smev(&["check", "--strict", "out"]).ok();
    }
    let plain = TaxFile::sample("ON_NSCHFDOPPR@5.03", &[]);
    let flagged = plain.renamed(&edit(&plain.name, "_0_0_0_0_0_00", "_1_0_0_0_0_00"));
    assert_eq!(brief(&flagged.report()), ["warning 0300300032"]);
}

#[test]
fn a_kopeck_off_in_a_total_is_a_warning_that_gives_the_right_sum() {
    for (format, total, row) in
        [("NO_NDS.8", "СумНДСВсКПк", "СумНДСВыч"), ("NO_NDS.9", "СумНДСВсКПр22", "СумНДССФ22")]
    {
        let file = TaxFile::sample(format, &["--records", "1234"]);
        let sum: Decimal = file.all(row).into_iter().map(decimal).sum();
        assert_eq!((file.all(row).len(), decimal(file.get(total))), (1234, sum));
        assert_eq!((file.all("НомерПор")[1233], brief(&file.report()).len()), ("1234", 0));
        let report = file.with(total, &(sum + decimal("0.01")).to_string()).report();
        assert_eq!(brief(&report), [format!("warning 0400400007 @{total}")]);
        assert_has(&messages(&report), &format!("should be {}:", sum.normalize()));
    }
}

#[test]
fn sums_are_exact_where_binary_numbers_are_not() {
    let book = TaxFile::sample("NO_NDS.8", &["--records", "2"]).with("СтоимПокупВ", "99999999999999999.99");
    let second = format!("СумНДСВыч=\"{}\"", book.all("СумНДСВыч")[1]);
    let book = book.edited(&second, "СумНДСВыч=\"0.02\"").with("СумНДСВыч", "90000000000000000.01");
    assert_eq!(brief(&book.with("СумНДСВсКПк", "90000000000000000.03").report()), NO_FINDINGS);
    assert_eq!(brief(&book.with("СумНДСВсКПк", "90000000000000000.02").report()).len(), 1);
}

#[test]
fn an_invoices_rows_are_checked_in_themselves_and_against_the_totals() {
    for format in ["ON_NSCHFDOPPR@5.01", "ON_NSCHFDOPPR@5.03"] {
        let invoice = TaxFile::sample(format, &["--records", "3"]);
        let found = |attribute: &str| brief(&invoice.with(attribute, "7").report());
        assert_eq!(found("ЦенаТов"), ["warning 0400400007 @СтТовБезНДС"]);
        assert_eq!(
            found("СтТовУчНал"),
            ["warning 0400400007 @СтТовУчНал", "warning 0400400007 @СтТовУчНалВсего"]
        );
        assert_eq!(brief(&invoice.with("НалСт", "10%").report()), ["warning 0400400007 СумНал"]);
    }
}

#[test]
fn the_returns_lines_add_up_as_the_form_says() {
    let file = TaxFile::sample("NO_NDS", &["--full"]);
    let amount = |line: &str| decimal(file.get(line));
    assert_eq!(amount("НалВосстОбщ") - amount("НалВычОбщ"), amount("НалПУ164"));
    let raised = |line: &str| {
        brief(&file.with(line, &(decimal(file.get(line)) + decimal("500")).to_string()).report())
    };
    assert_eq!(raised("НалПредНППриоб"), ["warning 0400400007 @НалВычОбщ"]);
    assert_eq!(raised("СумНал"), ["warning 0400400007 @НалВосстОбщ", "warning 0400400007 @СумНал"]);
    assert_eq!(raised("НалПУ164"), ["warning 0400400007 @СумПУ_173.1", "warning 0400400007 @НалПУ164"]);
}

fn element<'a>(document: &'a str, start: &str, end: &str) -> &'a str {
    let rest = &document[document.find(start).unwrap()..];
    &rest[..rest.find(end).unwrap() + end.len()]
}

#[test]
fn exported_schematron_says_what_the_definition_says() {
    let folder = Folder::new();
    let broken = edit(
        &edit(RESIDENCE, element(RESIDENCE, "<УдЛичнФЛ", "/>"), ""),
        element(RESIDENCE, "<МуниципРайон", "/>"),
        "",
    );
    let file = cp1251(&edit(&residence_file(&broken), "КолДок=\"1\"", "КолДок=\"3\""));
    let name = format!("{FILE_ID}0.xml");
    for (id, content, count) in
        [("VO_REGFLRFR", file, 4), ("residence", residence_request("1", &broken).into_bytes(), 2)]
    {
        let schema = folder.write(&name, content).smev(&["schema", id, "--out", "xsd"]).ok();
        let own = folder.report(&["--lang", "ru", &name]);
        let exported = folder.report(&["--lang", "ru", &name, "--schema", schema.trim()]);
        assert_eq!(
            (outline(&own).len(), outline(&own), messages(&own)),
            (count, outline(&exported), messages(&exported))
        );
    }
}
