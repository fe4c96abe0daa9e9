//! Files that one source allows and another does not.

use serde_json::json;

use crate::support::*;

#[track_caller]
fn assert_only_warns(file: &TaxFile, words: &str) {
    let report = file.report();
    assert_eq!(report["valid"], true, "{report}");
    assert_has(&messages(&report), words);
}

#[test]
fn the_reduced_rates_are_allowed_and_their_sums_checked() {
    let invoice = TaxFile::sample("ON_NSCHFDOPPR@5.01", &[]);
    let order = TaxFile::sample("ON_ZAKZVPER", &[]).with("СтТовБезНДС", "1000.00");
    for (rate, total) in [("5%", "1050.00"), ("7%", "1070.00"), ("5/105", "1050.00"), ("7/107", "1070.00")] {
        assert_eq!(invoice.with("НалСт", rate).report()["valid"], true, "{rate}");
        assert_eq!(order.with("НалСт", rate).with("СтТовУчНал", total).report()["findings"], json!([]));
    }
    assert_only_warns(&invoice.with("НалСт", "5%"), "times the rate");
    assert_eq!(invoice.with("НалСт", "6%").report()["valid"], false);
}

#[test]
fn line_5a_must_name_the_document_itself_in_an_upd_with_an_invoice() {
    let file = TaxFile::sample("ON_NSCHFDOPPR@5.03", &[]).with("РеквНаимДок", "Накладная");
    assert_only_warns(&file, "Line 5а names another document than НаимДокОпр");
    assert_eq!(file.with("Функция", "ДОП").report()["findings"], json!([]));
}

#[test]
fn what_only_a_slip_of_an_official_schema_forbids_is_a_warning() {
    for format in ["DP_IZVPOL@1.02", "DP_UVUTOCH@1.02"] {
        let file = TaxFile::sample(format, &[]);
        assert_only_warns(
            &TaxFile { text: file.text.replace("ЭЦППолФайл", "ЭППолФайл"), ..file },
            "ЭЦППолФайл",
        );
    }
    assert_only_warns(&TaxFile::sample("DP_PRANNUL", &[]).edited(" ВерсПрог=\"smev\"", ""), "ВерсПрог");

    let companies = regex::Regex::new("<ЮЛ [^>]*>").unwrap();
    for format in ["DP_IZVPOL@1.03", "DP_UVUTOCH@1.03"] {
        let file = TaxFile::sample(format, &[]);
        let foreign = |details: &str| {
            let party = format!("<СвИнУчастНеУч ИдСтат='ЮЛ' СтрРег='112' {details}/>");
            TaxFile { name: file.name.clone(), text: companies.replace_all(&file.text, party).into_owned() }
        };
        assert_only_warns(&foreign("ИныеСвед='Реестр, запись 7'"), "КодНПРег");
        assert_eq!(foreign("").report()["valid"], false);
    }

    let disagreement = "</СвПрием><ИзвОРасч ПричНесогРасч='Не учтён аванс' \
        ИзвПоРасч='С представленными подрядчиком сведениями о расчетах не согласен'/>";
    assert_only_warns(
        &TaxFile::sample("ON_AKTREZRABZ", &[]).edited("</СвПрием>", disagreement),
        "ПричНесогРасч",
    );
}

#[test]
fn an_act_may_have_sections_with_running_totals_and_vat_in_its_rows() {
    let section = "<НаимИСт><Раздел НаимРаздел='Кровля' СтБезНДСРаздСмет='100' СтСНДСРаздСмет='122' СтБезНДСРаздОтч='100' \
        СтСНДСРаздОтч='122' СтБезНДСРаздСНач='100' СтСНДСРаздСНач='122'>\
        <СвВидРаб НомСтр='1' НомПоз='1' НаимТов='Ремонт кровли' ТипЗатр='1' ЦенаТов='100' СтТовБезНДС='100' ОКЕИ_Стройка='796' \
        НаимЕдИзм='шт' СтТовУчНал='122' ПрИспрОш='0' ПрНовОбст='0' СтПоСметеБезНДС='100' СтСНачСтрБезНДС='100'>\
        <НалСтПостр>22%</НалСтПостр><КолСмет>1</КолСмет><КолТов>1</КолТов><КолСНач>1</КолСНач><СумНал><СумНал>22</СумНал></СумНал></СвВидРаб>\
        <СумНалРаздСмет>22</СумНалРаздСмет><СумНалРаздОтч>22</СумНалРаздОтч><СумНалРаздСНач>22</СумНалРаздСНач></Раздел></НаимИСт>";
    let total = |name: &str| {
        format!("<{name} СтТовБезНДСВсего='100' СтТовУчНалВсего='122'><СумНалВсего>22</СумНалВсего></{name}>")
    };
    let act = TaxFile::sample("ON_AKTREZRABP", &[])
        .without("НаимИСт")
        .without("ВсегоАктОтч")
        .with("ПрНакИтог", "1")
        .edited("<СвПродПер>", &format!("{section}<СвПродПер>"))
        .edited("<НастрФормДок", &format!("{}{}<НастрФормДок", total("ВсегоАктОтч"), total("ВсегоАктСНач")));
    assert_only_warns(&act, "let no section pass");
    assert_eq!(act.edited(" СтСНДСРаздСмет='122'", "").report()["valid"], false);
}
