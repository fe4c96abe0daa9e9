//! XLSX, written here as ECMA-376 has it. `peers::documents` tries what another library writes.

use std::io::{Cursor, Read};

use serde_json::json;
use smev_formats::documents::{Table, TableKind, plain_table};

use crate::support::*;

const HEADINGS: [&str; 5] =
    ["НомСчФПрод", "ДатаСчФПрод", "КодВидОпер", "СтоимПродСФ", "СвПокуп/СведИП/ИННФЛ"];
/// Style 1 is a date, and style 2 a code of two digits.
const ROW: &str = r#"<row r="3"><c r="A3" t="s"><v>5</v></c><c s="1"><v>45356</v></c><c s="2"><v>1</v></c>
    <c r="D3"><f>1+2</f><v>1234.5600000000002</v></c><c><v>960067051717</v></c></row>"#;

/// Each sheet has the headings in its second row. `more` are shared strings after the first six.
fn workbook(sheets: &[(&str, &str)], after: &str, more: &str) -> Vec<u8> {
    let numbered = |each: &dyn Fn(usize, &str) -> String| -> String {
        sheets.iter().enumerate().map(|(index, (name, _))| each(index, name)).collect()
    };
    let list = numbered(&|index, name| format!("<sheet name='{name}' r:id='s{index}'/>"));
    let relations = numbered(&|index, _| {
        format!("<Relationship Id='s{index}' Type='x/worksheet' Target='/xl/{index}.xml'/>")
    });
    let strings = HEADINGS.map(|heading| format!("<si><t>{heading}</t></si>")).concat();
    let headings: String = (0..5).map(|index| format!("<c t='s'><v>{index}</v></c>")).collect();
    let mut parts = vec![
        ("xl/workbook.xml".to_owned(), format!("<workbook xmlns:r='r'><sheets>{list}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}<Relationship Type='x/sharedStrings' Target='s.xml'/><Relationship Type='x/styles' Target='f.xml'/></Relationships>")),
        ("xl/s.xml".into(), format!("<sst>{strings}<si><r><t>С</t></r><r><t>Ф_x002D_1</t></r><rPh><t>no</t></rPh></si>{more}</sst>")),
        ("xl/f.xml".into(), "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='00'/></numFmts><cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>".into()),
    ];
    let sheet = |rows: &str| {
        format!("<worksheet><sheetData><row r='2'>{headings}</row>{rows}</sheetData>{after}</worksheet>")
    };
    parts
        .extend(sheets.iter().enumerate().map(|(index, (_, rows))| (format!("xl/{index}.xml"), sheet(rows))));
    zip(&parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>())
}

#[test]
fn a_cell_is_read_as_its_format_shows_it() {
    let csv = format!("{}\nСФ-1,05.03.2024,01,1234.56,960067051717", HEADINGS.join(","));
    assert_eq!(entries(workbook(&[("Лист", ROW)], "", "")), entries(csv));
}

#[test]
fn what_excel_has_destroyed_or_left_undone_is_named() {
    let cases = [
        ("960067051717", "10000000190", "E3", "dropped a leading zero"),
        ("t=\"s\"><v>5", "><v>4.08178100000123E+19", "A3", "keeps only 15 digits"),
        ("t=\"s\"><v>5", "s='1'><v>45356", "A3", "turned this value into a date"),
        ("<v>1234.5600000000002</v>", "", "D3", "never computed"),
        ("><f>1+2</f><v>1234.5600000000002", " t='e'><v>#REF!", "D3", "#REF!"),
        ("<v>5</v>", "<v>99</v>", "", "no shared string 99"),
    ];
    for (old, new, cell, words) in cases {
        let output = book(workbook(&[("Лист", &edit(ROW, old, new))], "", ""));
        assert_has(&output.findings, cell);
        output.refused(words);
    }
    book(workbook(&[("Лист", ROW)], "<mergeCells><mergeCell ref='E3:E4'/></mergeCells>", ""))
        .refused("E3:E4 are merged");
    book(&workbook(&[("Лист", ROW)], "", "")[..300]).refused("cannot be opened");
    book(zip(&[("content.xml", b"")])).refused("ODS");
}

#[test]
fn one_of_several_sheets_must_be_named() {
    let sheets = workbook(&[("Март", ROW), ("Апрель", &edit(ROW, "45356", "45387"))], "", "");
    book(&sheets).refused("Март, Апрель");
    assert_has(&book_from_sheet(&sheets, Some("апрель")).ok().text(), "05.04.2024");
    book_from_sheet(&sheets, Some("Май")).refused("no such sheet");
}

#[test]
fn strings_that_do_not_fit_in_memory_are_found_in_any_order() {
    let more: String =
        (6..12_000).map(|index| format!("<si><t>{index:01000}</t></si>").replacen('0', "x", 1)).collect();
    let indexes = [11_999, 6, 9_000, 11_000, 8_500];
    let rows: String = indexes
        .iter()
        .zip(3..)
        .map(|(index, row)| ROW.replace("<v>5<", &format!("<v>{index}<")).replace("3\"", &format!("{row}\"")))
        .collect();
    let book = entries(workbook(&[("Лист", &rows)], "", &more));
    let numbers = column(&book["КнПродСтр"], "НомСчФПрод");
    assert_eq!(numbers.iter().map(|number| number[1..].parse().unwrap()).collect::<Vec<u32>>(), indexes);
}

fn part(workbook: &[u8], name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(Cursor::new(workbook))
        .unwrap()
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// A good workbook whose shared strings are changed.
fn with_strings(change: impl Fn(&str) -> Vec<u8>) -> Vec<u8> {
    let good = workbook(&[("Лист", ROW)], "", "");
    let strings = change(&part(&good, "xl/s.xml"));
    let others = ["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/f.xml", "xl/0.xml"]
        .map(|name| (name, part(&good, name)));
    let mut parts: Vec<_> = others.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    parts.push(("xl/s.xml", &strings));
    zip(&parts)
}

#[test]
fn a_part_may_have_references_prefixes_and_another_encoding() {
    let number = |table: Vec<u8>| entries(table)["КнПродСтр"][0]["НомСчФПрод"].take();
    let marked = "<x:t xmlns:x='x'>&lt;&#x421;<![CDATA[&]]><!-- no --></x:t>";
    assert_eq!(number(with_strings(|text| edit(text, "<t>С</t>", marked).into())), "<С&Ф-1");
    assert_eq!(number(with_strings(utf16)), "СФ-1");
    assert_eq!(
        number(with_strings(|text| cp1251(&format!("<?xml version='1.0' encoding='windows-1251'?>{text}")))),
        "СФ-1"
    );
}

#[test]
fn a_part_that_is_damaged_or_past_a_limit_is_refused() {
    let attributes: String = (0..257).map(|index| format!(" a{index}=''")).collect();
    let cases = [
        ("</sst>", String::new(), "cut short"),
        ("</sst>", "</other>".into(), "XML is damaged"),
        ("</sst>", "</sst></sst>".into(), "XML is damaged"),
        ("</sst>", "</sst><sst/>".into(), "second root"),
        ("<sst>", "<!DOCTYPE sst><sst>".into(), "DOCTYPE"),
        ("<sst>", "<sst a='1' a='2'>".into(), "XML is damaged"),
        ("no", "&unknown;".into(), "XML is damaged"),
        ("no", "&#1;".into(), "XML is damaged"),
        ("no", "<a>".repeat(100), "depth of nesting"),
        ("no", format!("<{}/>", "a".repeat(1025)), "length in bytes of a name"),
        ("no", format!("<a{attributes}/>"), "number of an element's attributes"),
        ("no", "x".repeat(17 << 20), "size in bytes of one tag or value"),
    ];
    for (old, new, words) in cases {
        let output = book(with_strings(|text| edit(text, old, &new).into()));
        assert_has(&output.findings, "The part xl/s.xml of this workbook cannot be read");
        output.refused(words);
    }
    book(with_strings(|text| [b"<sst><si><t>\xFF</t></si>", &text.as_bytes()[5..]].concat()))
        .refused("XML is damaged");
}

#[test]
fn a_written_workbook_has_numbers_only_where_excel_keeps_every_digit() {
    let columns = [("code".to_owned(), false), ("sum".to_owned(), true)];
    let rows = [["007", "10.50"], ["=1+1", "0.125"], ["1", "12345678901234567.89"]];
    let values = rows.iter().map(|row| row.map(|text| json!(text)).to_vec());
    let bytes = plain_table(TableKind::Xlsx, &columns, values).unwrap().into_bytes().unwrap();
    let sheet = part(&bytes, "xl/worksheets/sheet1.xml");
    for words in [
        "<t>007</t>",
        "<t>=1+1</t>",
        "<v>10.5</v>",
        "<v>0.125</v>",
        "<t>12345678901234567.89</t>",
        "state=\"frozen\"",
    ] {
        assert_has(&sheet, words);
    }
    let style = regex::Regex::new(r#"<col min="1" [^>]*style="(\d+)""#).unwrap().captures(&sheet).unwrap()[1]
        .parse::<usize>();
    let styles = part(&bytes, "xl/styles.xml");
    let formats: Vec<&str> = styles.split_once("<cellXfs").unwrap().1.split("<xf ").skip(1).collect();
    assert_has(formats[style.unwrap()], "numFmtId=\"49\"");

    let mut read = Vec::new();
    let keep = |_, cells| {
        read.push(cells);
        Ok(())
    };
    Table::new(temporary(&bytes), None).each_row(keep).unwrap();
    assert_eq!(read[1..], rows);
}

#[test]
fn a_cell_that_excel_cannot_hold_is_refused() {
    let table = |text: String| {
        plain_table(TableKind::Xlsx, &[("a".to_owned(), false)], [vec![json!(text)]].into_iter())
    };
    assert!(table("я".repeat(32_767)).is_ok());
    assert_has(&table("😀".repeat(16_384)).err().unwrap().to_string(), "does not fit into XLSX");
}
