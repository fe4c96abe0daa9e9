//! In JSON, tables, zips and signed files.

use super::documents::{OPEN, attributes, root, schema};
use super::{Limit, MIB, Outcome, command, command_in, each, limit, padded};
use crate::support::{Folder, zip};

const TEXTS: &str = "<xs:element name='b' maxOccurs='unbounded'><xs:complexType><xs:attribute name='n'/></xs:complexType></xs:element>";

pub fn limits() -> Vec<Limit> {
    vec![
        limit("JSON", 1024 * MIB, 16384 * MIB, |n| {
            let folder = Folder::new();
            grow(&folder, "a.json", &padded("{}", n.min(1024 * MIB)), n);
            command_in(&folder, "write INTAKE_GOODS a.json")
        }),
        limit("names of children", 1000, 500_000, |n| read(OPEN, &each(n, |i| format!("<b{i}/>")), "")),
        limit("a CSV row", 16 * MIB, 512 * MIB, |n| {
            goods(format!("code,name,#\n1,a,{}", "x".repeat(n)).as_bytes())
        })
        .below(16 * MIB - 10),
        limit("cells of a CSV row", 16_384, 5_000_000, |n| {
            goods(format!("code,name{}\n1,a{}", ",#".repeat(n - 2), ",1".repeat(n - 2)).as_bytes())
        }),
        limit("shared strings", 1 << 24, 50_000_000, |n| goods(&workbook(n))),
        limit("rows of a workbook", 1 << 20, 5_000_000, |n| {
            read(&root("", TEXTS, ""), &"<b n='1'/>".repeat(n - 1), " --table xlsx")
        }),
        limit("a workbook's cell", 32_767, 10 * MIB, |n| {
            read(&root("", TEXTS, ""), &format!("<b n='{}'/>", "x".repeat(n)), " --table xlsx")
        }),
        limit("fields of a record", 5000, 100_000, |n| {
            let child = |i: usize| {
                format!(
                    "<xs:element name='c{i}' minOccurs='0'><xs:complexType>{}</xs:complexType></xs:element>",
                    attributes(100)
                )
            };
            let children = format!("<xs:sequence>{}</xs:sequence>", each(n / 100, child));
            read(&root("", &TEXTS.replace("<xs:attribute name='n'/>", &children), ""), "<b/>", " --table")
        }),
        limit("entries of a zip", 100_000, 500_000, |n| {
            let names = Vec::from_iter((0..n).map(|i| format!("{i}.xml")));
            check_zip(&Vec::from_iter(names.iter().map(|name| (name.as_str(), &b"<a/>"[..]))))
        }),
        limit("a zip's ratio", 200, 1024 * MIB, |n| {
            check_zip(&[("a.xml", format!("<a>{}</a>", "<b/>".repeat(n / 4 - 2)).as_bytes())])
        })
        .below(64 * MIB),
        limit("a file to attach", 128 * MIB, 16384 * MIB, |n| {
            let folder = with_keys();
            grow(&folder, "a", b"", n);
            command_in(&folder, "sign a --attached --key key.pem --cert cert.pem --out signed")
        }),
        limit("a file of trust", 256 * MIB, 16384 * MIB, |n| {
            let folder = with_keys();
            folder
                .write("a", "a")
                .smev(&["sign", "a", "--attached", "--key", "key.pem", "--cert", "cert.pem", "--out", "."])
                .ok();
            grow(&folder, "trust/cert.pem", &padded(&folder.text("cert.pem"), n.min(256 * MIB)), n);
            command_in(&folder, "verify a.p7s --trust trust")
        }),
    ]
}

/// The rest of it is a hole, which takes no room.
fn grow(folder: &Folder, name: &str, start: &[u8], size: usize) {
    let file = std::fs::File::options().write(true).open(folder.write(name, start).path(name));
    file.and_then(|file| file.set_len(size as u64)).expect("a file");
}

fn with_keys() -> Folder {
    let folder = Folder::new();
    folder.smev(&["keygen", "--out", "."]).ok();
    folder
}

fn read(body: &str, inside: &str, more: &str) -> Outcome {
    let xsd = schema(body);
    let document = format!("<a>{inside}</a>");
    command(
        &[("s.xsd", xsd.as_bytes()), ("a.xml", document.as_bytes())],
        &format!("read --schema s.xsd a.xml --out out{more}"),
    )
}

fn goods(table: &[u8]) -> Outcome {
    command(&[("a", table)], "write INTAKE_GOODS a")
}

fn check_zip(entries: &[(&str, &[u8])]) -> Outcome {
    command(&[("s.xsd", schema(OPEN).as_bytes()), ("a.zip", &zip(entries))], "check --schema s.xsd a.zip")
}

/// With noise beside its strings, so that it is not taken for a zip bomb.
fn workbook(strings: usize) -> Vec<u8> {
    let row = "<row><c t='s'><v>0</v></c><c t='s'><v>1</v></c></row>";
    let shared =
        format!("<sst><si><t>code</t></si><si><t>name</t></si>{}</sst>", "<si/>".repeat(strings - 2));
    let sheet = format!(
        "<worksheet><sheetData>{row}<row><c><v>1</v></c><c><v>2</v></c></row></sheetData></worksheet>"
    );
    let relations = "<Relationships><Relationship Id='s' Type='x/worksheet' Target='0.xml'/><Relationship Type='x/sharedStrings' Target='s.xml'/></Relationships>";
    zip(&[
        ("xl/workbook.xml", b"<workbook xmlns:r='r'><sheets><sheet name='a' r:id='s'/></sheets></workbook>"),
        ("xl/_rels/workbook.xml.rels", relations.as_bytes()),
        ("xl/s.xml", shared.as_bytes()),
        ("xl/0.xml", sheet.as_bytes()),
        ("noise", &Vec::from_iter(std::iter::repeat_with(|| fastrand::u8(..)).take(2 * MIB))),
    ])
}
