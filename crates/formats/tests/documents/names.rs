//! File names: made from the content and from given parts, and read again.

use fastrand::Rng;
use serde_json::{Value, json};
use smev_formats::documents::{self, Detail, FormatSource, Shape};

use crate::support::*;

#[test]
fn the_names_flags_follow_from_the_content_however_far_down() {
    let codes = json!({"НомСредИдентТов": [{"КИЗ": ["0104600000000008215abcde"]}]});
    let name = |id: &str, rows: usize, details: &Value| {
        let mut data = without(to_json(sample(&format(id), 1, Detail::Typical, Some(1))), &["ИдФайл"]);
        let table = &mut data["Файл"]["Документ"]["ТаблСчФакт"];
        let mut row = table["СведТов"][0].take();
        row.as_object_mut().unwrap().retain(|key, _| !["НомСтр", "ДопСведТов"].contains(&key.as_str()));
        *table = json!({"СведТов": vec![row; rows]});
        table["СведТов"][rows - 1]["ДопСведТов"] = details.clone();
        data["#name"] = json!({"A": "2XX-1", "O": "2XX-2"});
        if id.ends_with("01") {
            data["#name"].take();
        }
        from_json(id, &data).ok().name
    };
    assert!(name("ON_NSCHFDOPPR@5.01", 1, &Value::Null).starts_with("ON_NSCHFDOPPR_"));
    assert!(name("ON_NSCHFDOPPR@5.01", 1100, &codes).starts_with("ON_NSCHFDOPPRMARK_"));
    assert_has(&name("ON_NSCHFDOPPR@5.03", 1, &Value::Null), "_0_0_0_0_0_00.xml");
    assert_has(&name("ON_NSCHFDOPPR@5.03", 2, &codes), "_0_1_0_0_0_00.xml");
}

#[test]
fn the_parts_that_a_name_is_made_from_are_read_back_from_it() {
    let mut data = without(to_json(sample(&format("NO_NDS.9"), 1, Detail::Typical, None)), &["ИдФайл"]);
    let mut random = Rng::with_seed(1);
    for _ in 0..50 {
        let sender = random.choice(["9600230997960001001", "9700139406970001001", "960067051717"]);
        let parts = json!({"A": format!("96{:02}", random.u8(1..100)), "K": format!("97{:02}", random.u8(1..100)), "O": sender});
        data["#name"] = parts.clone();
        let written = from_json("NO_NDS.9", &data).clean();
        assert!(written.check().findings.is_empty(), "{}", written.name);
        let header: Value = serde_json::from_slice(&read(&written, Shape::Header).ok().bytes).unwrap();
        assert_eq!(header["#name"], parts, "{}", written.name);
    }
}

#[test]
fn every_samples_name_is_valid_and_is_restored_when_a_part_is_lost() {
    each_sample(|format, _, file| {
        assert!(file.check().findings.is_empty(), "{}", file.name);
        if format.root_attribute("ИдФайл").is_none() {
            return;
        }
        let mut pieces: Vec<&str> = file.name.split('_').collect();
        pieces.remove(Rng::with_seed(file.bytes.len() as u64).usize(..pieces.len()));
        let damaged = File { name: pieces.join("_"), bytes: file.bytes.clone() };
        assert!(damaged.check().has_errors(), "{}", damaged.name);
        let fixed = documents::fix(
            FormatSource::Format(format),
            || Ok(&file.bytes[..]),
            Some(&damaged.name),
            &mut Vec::new(),
        );
        assert_eq!(fixed.unwrap().name, file.name);
    });
}
