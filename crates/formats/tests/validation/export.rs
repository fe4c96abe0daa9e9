//! A random definition and the XSD that is written from it find the same faults in any document.

use fastrand::Rng;
use smev_formats::schema::definition::{self, Header};
use smev_formats::schema::xsd;

use crate::support::*;

const HEADER: &str =
    "format T\nversion 1\ntitle \"T\"\norder \"T\"\nconfidence order\nschema T.xsd\nroot r\n";
const TYPES: [&str; 9] = [
    "T(1-2)",
    "T(=1)",
    "N(2)",
    "N(3.1)",
    "N(3) min 7 max 12",
    "N(3) above 7",
    "one-of 7 я",
    "/[0-9]+/",
    "Small",
];
const VALUES: [&str; 8] = ["", "7", "12", "13", "123", "1.5", "1.25", "я"];
const OCCURS: [&str; 5] = ["", "?", "*", "+", "{2,3}"];
const CONDITIONS: [&str; 4] = ["", "required-if a = 7", "warn forbidden-if b", "counts c"];

fn pick<'a>(random: &mut Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

fn definition(random: &mut Rng) -> String {
    let mut text = format!("{HEADER}type Small N(1)\nelement r\n");
    text += &format!(
        "  @x{} {} ; {}\n",
        pick(random, &["", "?"]),
        pick(random, &TYPES),
        pick(random, &CONDITIONS)
    );
    text += &format!("  {}{}\n", pick(random, &["choice", "sequence"]), pick(random, &OCCURS));
    for name in ["a", "b", "c"] {
        text += &format!("    {name}{} {}\n", pick(random, &OCCURS), pick(random, &TYPES));
    }
    text
}

fn document(random: &mut Rng) -> String {
    let mut text =
        if random.bool() { format!("<r x='{}'>", pick(random, &VALUES)) } else { "<r>".to_owned() };
    for _ in 0..random.usize(..4) {
        let name = pick(random, &["a", "b", "c"]);
        text += &format!("<{name}>{}</{name}>", pick(random, &VALUES));
    }
    text + "</r>"
}

#[test]
fn an_exported_schema_finds_what_its_definition_finds() {
    let codes = |report: &serde_json::Value| {
        Vec::from_iter(report["findings"].as_array().unwrap().iter().map(|finding| finding["code"].clone()))
    };
    let mut valid = 0;
    for seed in 0..100 {
        let mut random = Rng::with_seed(seed);
        let text = definition(&mut random);
        let header = Header::parse("t.def", &text).unwrap();
        let (schema, _) = definition::build(&header, &text, &|_| None).unwrap();
        let exported = xsd::read_files(&xsd::write(&header, &schema)).unwrap();
        for _ in 0..30 {
            let document = document(&mut random);
            let expected = validate(&schema, document.as_bytes());
            let found = validate(&exported, document.as_bytes());
            assert_eq!(outline(&found), outline(&expected), "{text}{document}");
            assert_eq!(codes(&found), codes(&expected), "{text}{document}");
            valid += usize::from(expected["valid"] == true);
        }
    }
    assert!((30..2970).contains(&valid), "{valid} of 3000 documents are valid");
}
