//! Which encoding a text is read in.

use encoding_rs::{Encoding, IBM866, KOI8_R, UTF_8, WINDOWS_1251, WINDOWS_1252};
use smev_formats::xml::{self, decode_plain};

use crate::support::*;

fn read_as(text: &str, label: &str, saved: &'static Encoding) -> Option<&'static Encoding> {
    let document = format!("<?xml version='1.0' encoding='{label}'?>{text}");
    let (info, result) = xml::read(&saved.encode(&document).0[..], None, &mut ());
    result.unwrap();
    info.actual
}

#[test]
fn russian_text_is_read_right_under_any_label() {
    for text in [RESIDENCE, PASSPORT] {
        for saved in [UTF_8, WINDOWS_1251, KOI8_R, IBM866] {
            assert_eq!(decode_plain(&saved.encode(text).0), text, "{saved:?}");
            for label in ["UTF-8", "windows-1251", "KOI8-R", "cp866", "ISO-8859-1", "ansi"] {
                assert_eq!(read_as(text, label, saved), Some(saved), "{label}");
            }
        }
    }
}

#[test]
fn a_true_label_is_not_overruled() {
    let capitals = "<ФЛ ФИО='ОБРАЗЦОВА УСТИНЬЯ ФРОЛОВНА' АДРЕС='С. ПРОБИНО, УЛ. ПРИМЕРНАЯ'/>";
    let western = format!("<r>{}</r>", "Küçük Zoë façade ".repeat(20));
    for (text, saved) in
        [(capitals, WINDOWS_1251), (capitals, KOI8_R), ("<я/>", IBM866), (&western, WINDOWS_1252)]
    {
        assert_eq!(read_as(text, saved.name(), saved), Some(saved), "{text}");
    }
}

#[test]
fn a_few_letters_with_no_label_are_windows_1251() {
    for text in ["БИК", "ГИБДД РФ", "Отчёт №1.xml", "СЧФДОП;ВремИнфПок"] {
        assert_eq!(decode_plain(&cp1251(text)), text);
    }
}

#[test]
fn an_unassigned_byte_does_not_change_the_encoding() {
    let bytes = [&cp1251(RESIDENCE)[..], b"\x98"].concat();
    assert_eq!(xml::plain_encoding(&bytes), WINDOWS_1251);
}
