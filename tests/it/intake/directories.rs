use serde_json::json;

use super::fixtures::*;
use super::upd::*;
use crate::support::*;

#[test]
fn a_directory_is_the_same_from_csv_xlsx_and_json_and_goes_back_as_it_came() {
    let server = stocked_server("");
    server.just(server.load(&upd(1, [row("Чай", 1), row("Вода", 2)])), "draft").is(200, "");
    server.import("classifiers", "list,code,name\nregion,02,=1+1").is(200, "");
    for (name, count) in
        [("organisations", 8), ("partners", 3), ("goods", 5), ("receipts", 1), ("classifiers", 1)]
    {
        for kind in ["csv", "xlsx", "json"] {
            for lang in ["ru", "en"] {
                let file = send(
                    server
                        .get_request(&format!("/api/v1/intake/directories/{name}?as={kind}"))
                        .header("Accept-Language", lang),
                )
                .bytes;
                server.import(name, file).is(
                    200,
                    &format!(r#"{{"added":0,"changed":0,"unchanged":{count},"removed":0,"findings":[]}}"#),
                );
            }
        }
    }
    assert_has(&server.intake("export classifiers --table").ok(), "'=1+1");
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let server = stocked_server("");
    let expected = ["A Чай «Пример» 2000000000107 - 2000000000114 2.5", "B Сок - - - -"];
    let files = [
        cp1251("Товары на 1 сентября\r\n\r\nКОД;наименование;Штрихкод;Вложимость;#Цена\r\nA;Чай «Пример»;2000000000107;;5\r\n;;2 000000 000114;2,5;\r\nB;Сок;;;7\r\n"),
        utf16("name\tcode\tbarcode\tpack_size\nЧай «Пример»\tA\t2000000000107\t\nСок\tB\t\t\nЧай «Пример»\tA\t2000000000114\t2.5\n"),
        json!([{"code": "A", "name": "Чай «Пример»", "barcodes": [{"barcode": 2000000000107u64}, {"barcode": "2000000000114", "pack_size": 2.5}]}, {"code": "B", "name": "Сок", "barcodes": null}]).to_string().into_bytes(),
    ];
    for file in files {
        server.import("goods?replace=true", "[]").is(200, "");
        server.import("goods", file).is(200, r#""added":2"#);
        assert_eq!(
            table(
                &server.directory("goods"),
                "code name barcodes/0/barcode barcodes/0/pack_size barcodes/1/barcode barcodes/1/pack_size"
            ),
            expected
        );
    }
}

#[test]
fn a_file_with_an_error_changes_nothing_and_names_the_place() {
    let server = stocked_server("");
    let before = ["organisations", "partners", "goods", "receipts"].map(|name| server.directory(name));
    for (directory, content, words) in [
        ("goods", "code;name;barcode\nA;Чай;2000000000107\nB;Сок;2E+12", "file:3:3: error"),
        ("goods", "code;name;barcode\nA;Чай;2000000000107 2000000000114", "file:2:3: error"),
        ("goods", "code,name,barcode,pack_size\nA,Чай,2000000000107,0", "file:2:4: error"),
        ("goods", "code,name\nA,Чай\nA,Сок", "file:3:1: error: The code \"A\" is on line 2 too"),
        ("goods", "code,name,price\nA,Чай,1", "no field \"price\""),
        ("goods", "[{\"code\": \"A\"}]", "name"),
        ("partners", "code,name,inn\nA,Иной,200297896", "leading zero"),
        ("organisations", "code,name,inn\nA,Иная,9600297896", "kpp"),
        ("organisations", "code,name,parent\nA,Склад,NONE", "no such code"),
        ("organisations", "code,name,parent\nA,Склад,B\nB,Склад,A", "in a circle"),
        ("receipts", "code,date,unit,partner\nR,01/02/2026,SHOP,P", "file:2:2: error"),
    ] {
        server.folder.write("file", content);
        server.intake(&format!("import {directory} file --replace")).fails(1, words);
    }
    assert_eq!(["organisations", "partners", "goods", "receipts"].map(|name| server.directory(name)), before);
    server.import("prices", "").is(404, "these exist: organisations");
}

#[test]
fn an_import_adds_and_changes_and_removes_only_when_asked() {
    let server = stocked_server("");
    let partners = "code,name,inn,kpp\nN,New,9600297896,\nQ,Renamed,9600170427,980001001\nP,Supplier,9700951819,970001001";
    server.import("partners", partners).is(200, r#""added":1,"changed":1,"unchanged":1,"removed":0"#);
    server
        .import("partners?replace=true", partners)
        .is(200, r#""added":0,"changed":0,"unchanged":3,"removed":1"#);
    assert_eq!(table(&server.directory("partners"), "code name"), ["P Supplier", "Q Renamed", "N New"]);
    server.offer("", Upd { sellers: vec![TRADER], ..upd(1, [row("Чай", 1)]) }.bytes()).is(422, "The seller");
}

#[test]
fn partners_are_not_taken_for_organisations() {
    let server = stocked_server("");
    for name in ["partners.csv", "Контрагенты_2026.csv"] {
        server.folder.write(name, "code,name,inn,kpp\nN,New,9600297896,960001001");
        server.intake(&format!("import organisations {name}")).fails(1, "is the directory partners");
    }
    server.folder.write("organizations.csv", PARTNERS);
    server.intake("import partners organizations.csv").fails(1, "is the directory organisations");
    server
        .import("organisations?replace=true", PARTNERS)
        .is(422, "Every entry of the file is in the directory partners");
    assert_eq!(table(&server.directory("organisations"), "code").len(), 8);
    server
        .import("organisations", "code,name,inn,kpp\nNEW,Sister,9700951819,970001001")
        .is(200, "in the directory partners too");
    server
        .import("partners", "code,name,inn\nUS,Ourselves,9700188604")
        .is(200, "in the directory organisations too");
}
