//! The intake with 100,000 marking codes against 100,000 goods and with a tenth of each, beside `xmllint --stream`
//! validating the same УПД. Every code is of other goods. Needs xmllint and GNU time.

mod common;

use std::path::Path;
use std::process::{Command, ExitCode};

use common::{measure, median, run, scratch, smev, verdict};
use serde_json::{Value, json};

const SIZES: [usize; 2] = [10_000, 100_000];
const ROUNDS: usize = 3;
/// How much more a code may cost in the large run than in the small: the indexes' depth, and the machine's own drift.
const MAX_GROWTH: f64 = 1.5;
const STEPS: [(&str, &str); 5] = [
    ("import the goods", "import goods goods.csv"),
    ("load and match", "load --file upd.xml"),
    ("one scan", "scan 1 010200000000000021000000000000a"),
    ("a file of all scans", "scan 1 --file scans.txt"),
    ("make the draft", "draft 1"),
];

fn main() -> ExitCode {
    let mut is_linear = true;
    for (shape, codes_a_row) in [("one code in each row", 1), ("1,000 codes in each row", 1000)] {
        let folders = SIZES.map(|size| prepare(size, codes_a_row));
        let rounds: Vec<_> =
            (0..ROUNDS).map(|_| [0, 1].map(|index| round(folders[index].path(), SIZES[index]))).collect();
        let time =
            |size: usize, step: usize| median(rounds.iter().map(|round| round[size][step].0).collect());
        println!("{shape}: xmllint takes {:.2} s", time(1, STEPS.len()));
        for (step, (name, _)) in STEPS.iter().enumerate() {
            let seconds = time(1, step);
            let memory = rounds[0][1][step].1;
            let ratio = seconds / time(1, STEPS.len());
            let growth = seconds / time(0, step) / 10.0;
            println!(
                "  {name}: {seconds:.2} s, {ratio:.1} of xmllint's time, {memory:.0} MB; a code costs {growth:.2} of one in the small run"
            );
            is_linear &= growth <= MAX_GROWTH;
        }
    }
    verdict(&[("linear time", is_linear)])
}

/// The seconds and the megabytes of each step on an empty store, and then xmllint's.
fn round(folder: &Path, size: usize) -> Vec<(f64, f64)> {
    let _ = std::fs::remove_dir_all(folder.join("data"));
    let intake = |arguments: &str| {
        let mut command = smev();
        command.current_dir(folder).arg("intake").args(arguments.split(' '));
        command
    };
    run(&mut intake("import organisations СвПокуп.json"));
    run(&mut intake("import partners СвПрод.json"));
    let mut figures = Vec::from(STEPS.map(|(_, arguments)| measure(&intake(arguments), folder)));
    let header: Value = serde_json::from_str(&run(&mut intake("list --json"))).expect("one document");
    assert_eq!(
        (&header["codes"]["confirmed"], &header["receipt"]["rows_agree"]),
        (&json!(size), &json!(true))
    );
    let schema = run(smev().current_dir(folder).args(["schema", "ON_NSCHFDOPPR", "--out", "."]));
    figures.push(measure(
        Command::new("xmllint").args(["--noout", "--stream", "--schema", schema.trim(), "upd.xml"]),
        folder,
    ));
    figures
}

fn prepare(size: usize, codes_a_row: usize) -> tempfile::TempDir {
    let folder = scratch();
    let write =
        |name: &str, content: String| std::fs::write(folder.path().join(name), content).expect("a file");
    // In no order, so that no index is only appended to.
    let gtin = |number: usize| format!("0200{:010}", number * 7_919_731 % 10_000_000_000);
    let code = |number: usize| format!("01{}21{number:012}a", gtin(number));
    let goods = (0..size).map(|number| format!("G{},Товар {number},{}\n", gtin(number), gtin(number)));
    write("goods.csv", ["code,name,barcode\n".to_owned()].into_iter().chain(goods).collect());
    write("scans.txt", (0..size).rev().map(|number| code(number) + "\u{1D}93abcd\n").collect());

    let sample = |more: &[&str]| run(smev().args(["sample", "ON_NSCHFDOPPR", "--seed", "1"]).args(more));
    let header: Value = serde_json::from_str(&sample(&["--header"])).expect("JSON");
    for role in ["СвПрод", "СвПокуп"] {
        let party = &header["Файл"]["Документ"]["СвСчФакт"][role][0]["ИдСв"]["СвЮЛУч"];
        write(
            &format!("{role}.json"),
            json!([{"code": role, "name": role, "inn": party["ИННЮЛ"], "kpp": party["КПП"]}]).to_string(),
        );
    }
    let net = codes_a_row * 100;
    let tax = codes_a_row * 20;
    let line = |number: usize| match number % codes_a_row {
        0 => format!(
            "Товар {number},796,шт,{codes_a_row},100,{net},20%,{},без акциза,{tax},{}\n",
            net + tax,
            code(number)
        ),
        _ => format!(",,,,,,,,,,{}\n", code(number)),
    };
    let headings =
        "НаимТов,ОКЕИ_Тов,НаимЕдИзм,КолТов,ЦенаТов,СтТовБезНДС,НалСт,СтТовУчНал,БезАкциз,СумНал/СумНал,КИЗ\n";
    write("rows.csv", [headings.to_owned()].into_iter().chain((0..size).map(line)).collect());
    write("header.json", header.to_string());
    let made = run(smev().current_dir(folder.path()).args([
        "write",
        "ON_NSCHFDOPPR",
        "header.json",
        "--rows",
        "rows.csv",
        "--out",
        ".",
    ]));
    std::fs::rename(folder.path().join(made.trim()), folder.path().join("upd.xml")).expect("the document");
    folder
}
