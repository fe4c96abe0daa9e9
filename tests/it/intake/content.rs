use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

#[test]
fn both_versions_give_their_header_rows_codes_and_declarations() {
    let server = stocked_server("");
    for (number, is_old) in [(1, false), (2, true)] {
        let milk = row("Молоко", 2)
            .codes("КИЗ", &[code(MILK, "aaaaaa"), code(MILK, "bbbbbb")])
            .with("КодТов='A-1' АртикулТов='77'");
        let water = row("Вода", 6)
            .codes("НомУпак", &[code(SIX_WATERS, "cccccc")])
            .customs(&[("156", "10000000/010826/0000001"), ("398", "2")]);
        let upd =
            Upd { is_old, shippers: vec![TRADER], consignees: vec![BRANCH], ..upd(number, [milk, water]) };
        let id = server.load(&upd);
        let header = server.upd(id);
        assert_eq!(header["file_id"], upd.id());
        assert_eq!(pick(&header, "number date"), format!("{} 2026-09-15", guid(number)));
        assert_eq!(
            pick(&header, "sender_id recipient_id made_date made_time function currency accepted source"),
            "2ZZ-seller 2ZZ-buyer 2026-09-15 09:30:05 СЧФ 643 true file"
        );
        assert_eq!(
            pick(
                &header,
                "invoice/number invoice/date correction/number correction/date waybill/number waybill/date"
            ),
            format!("{number} 2026-09-14 2 2026-09-15 Н-{number} 2026-09-13")
        );
        assert_eq!(
            header["details"],
            format!("номер_накладной=Н-{number}, дата_накладной=13.09.2026, заказ=7")
        );
        assert_eq!(
            pick(&header, "totals/net totals/tax totals/gross quantity rows codes/listed"),
            "800.00 160.00 960.00 8 2 3"
        );
        assert_eq!(
            pick(&header, "seller/inn seller/kpp seller/name"),
            "9700951819 970001001 ООО «970001001»"
        );
        assert_eq!(
            pick(&header, "shipper/inn shipper/kpp shipper/name"),
            "960067051717 - Образцов Захар Назарович"
        );
        assert_eq!(
            pick(
                &header,
                "seller/matched/code shipper/matched/code buyer/matched/code consignee/matched/code"
            ),
            "P T HQ BRANCH"
        );
        assert_eq!(
            server.lines(id, "rows", "number name seller_code article unit/code unit_name quantity price vat/code sums/net sums/tax sums/gross"),
            ["1 Молоко A-1 77 796 шт 2 100.00 20% 200.00 40.00 240.00", "2 Вода - - 796 шт 6 100.00 20% 600.00 120.00 720.00"]
        );
        assert_eq!(
            server.lines(id, "rows", "customs/0/number customs/0/country/code customs/1/number"),
            ["- - -", "10000000/010826/0000001 156 2"]
        );
        assert_eq!(
            server.lines(id, "codes", "row element marking/gtin state"),
            [0, 0, 1].map(|index| [
                format!("1 КИЗ {MILK} missing"),
                format!("2 НомУпак {SIX_WATERS} missing")
            ][index]
                .clone())
        );
        assert_eq!(server.get(&format!("/api/v1/intake/documents/{id}/content")).bytes, upd.bytes());
    }
}

#[test]
fn generated_documents_give_what_smev_read_gives() {
    let server = stocked_server("");
    for (seed, format) in
        (1..=6).zip(["ON_NSCHFDOPPR@5.03", "ON_NSCHFDOPPR@5.03", "ON_NSCHFDOPPR@5.01"].iter().cycle())
    {
        let full = if seed > 3 { "--full" } else { "--lang=en" };
        let seed = seed.to_string();
        let path = server
            .folder
            .smev(&["sample", format, "--seed", &seed, "--records", "7", full, "--out", "."])
            .ok();
        let file: serde_json::Value =
            serde_json::from_str(&server.folder.smev(&["read", path.trim()]).ok()).unwrap();
        let invoice = &file["Файл"]["Документ"]["СвСчФакт"];
        let goods = &file["Файл"]["Документ"]["ТаблСчФакт"];
        let answer = server.offer("", server.folder.read(&path));
        if ["СвПрод", "СвПокуп"].iter().any(|party| invoice[party].as_array().unwrap().len() > 1)
        {
            answer.is(422, "several");
            continue;
        }
        let mut known = Vec::new();
        for (party, code) in [("СвПрод", "S"), ("СвПокуп", "B")] {
            let identity = invoice[party][0]["ИдСв"].as_object().unwrap().values().next().unwrap();
            let inn = identity.get("ИННЮЛ").or(identity.get("ИННФЛ"));
            known.extend(
                inn.map(|inn| json!({"code": code, "name": code, "inn": inn, "kpp": identity["КПП"]})),
            );
        }
        if known.len() < 2 {
            answer.is(422, "ИНН");
            continue;
        }
        server.import("organisations", json!(known).to_string()).is(200, "");
        let id = server.offer("", server.folder.read(&path)).is(201, "").json()["document"].as_u64().unwrap();
        assert_eq!(
            server.lines(id, "rows", "name quantity sums/net sums/gross"),
            table(&goods["СведТов"], "НаимТов КолТов СтТовБезНДС СтТовУчНал")
        );
        assert_eq!(
            pick(&server.upd(id), "totals/net totals/gross"),
            pick(&goods["ВсегоОпл"], "СтТовБезНДСВсего СтТовУчНалВсего")
        );
        assert!(!pick(&server.upd(id), "warnings").contains("format"));
    }
    assert!(server.total("intake/documents") >= 3);
}

#[test]
fn an_address_is_one_line_with_its_region_by_name_once_that_is_known() {
    let server = stocked_server("");
    let address = |upd: String| {
        let id =
            server.offer("?overwrite=true", cp1251(&upd)).is(201, "").json()["document"].as_u64().unwrap();
        pick(&server.upd(id), "seller/address")
    };
    let new = upd(1, [row("Чай", 1)]).xml();
    let old = Upd { is_old: true, ..upd(2, [row("Чай", 1)]) }.xml();
    assert_eq!(address(new.clone()), "450000, Республика Башкортостан, Примерск, Пробная, 1, 2");
    assert_eq!(address(old.clone()), "450000, 02, Примерск, Пробная, 1, 2");
    server.import("classifiers", "Классификатор;Код;Наименование\nРегион;2;Башкортостан").is(200, "");
    assert_eq!(address(old.clone()), "450000, Башкортостан, Примерск, Пробная, 1, 2");
    let instead = |xml: &str, other: &str| {
        let start = xml.find("<АдрРФ").unwrap();
        format!("{}{other}{}", &xml[..start], &xml[start + xml[start..].find("</Адрес>").unwrap()..])
    };
    assert_eq!(
        address(instead(&old, "<АдрИнф КодСтр='643' АдрТекст='Примерск,&#10;  у вокзала'/>")),
        "Примерск, у вокзала"
    );
    let register = "<АдрГАР ИдНом='1' Индекс='450000'><Регион>02</Регион><НаимРегион>Башкирия</НаимРегион><НаселенПункт Вид='село' Наим='Пробино'/>\
        <ЭлУлДорСети Тип='улица' Наим='Макетная'/><ЗемелУчасток>4</ЗемелУчасток><Здание Тип='дом' Номер='5'/></АдрГАР>";
    assert_eq!(address(instead(&new, register)), "450000, Башкирия, село Пробино, улица Макетная, 4, дом 5");
}

#[test]
fn a_broken_format_is_a_warning_unless_what_is_taken_cannot_be_read() {
    let server = stocked_server("");
    let xml = upd(1, [row("Чай", 1)]).xml();
    for (old, new, words) in [
        ("КолТов='1'", "КолТов='один'", "@КолТов: \\\"один\\\" is not a number"),
        ("</Документ>", "", "Line"),
        (" ИдФайл=", " Ид=", "no ИдФайл"),
    ] {
        server.offer("", cp1251(&edit(&xml, old, new))).is(422, words);
    }
    server.offer("", server.folder.smev(&["sample", "NO_NDS.9"]).bytes).is(422, "not a УПД, but NO_NDS.9");
    server.offer("", cp1251(&edit(&xml, "Фамилия='Макетин'", ""))).is(201, "Фамилия");
    assert_has(&pick(&server.upd(1), "warnings"), "format");
}
