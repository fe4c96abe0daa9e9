//! Exclusive canonicalization and the SMEV transform.

use fastrand::Rng;
use smev_protocol::crypto::{canonical, transform};

use crate::random::{self, Element, PLAIN, Style};
use crate::support::parse;

const RESTYLED: Style = Style { prefixes: ["z", "ns1", "я"], indent: "\n  " };

fn c14n(xml: &str) -> String {
    String::from_utf8(canonical(&parse(xml), "")).unwrap()
}

fn transformed(xml: &str) -> String {
    String::from_utf8(transform(&parse(xml)).unwrap()).unwrap()
}

#[test]
fn both_are_idempotent_and_the_transform_may_skip_canonicalization() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let xml = random::document(random);
        assert_eq!(c14n(&c14n(&xml)), c14n(&xml));
        assert_eq!(transformed(&transformed(&xml)), transformed(&xml));
        assert_eq!(transformed(&c14n(&xml)), transformed(&xml));
    }
}

#[test]
fn canonicalization_ignores_syntax_but_keeps_prefixes() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let element = Element::new(random, 3);
        let expected = c14n(&element.write(PLAIN, random));
        assert_eq!(c14n(&element.write(PLAIN, random)), expected);
        assert_ne!(c14n(&element.write(Style { indent: "", ..RESTYLED }, random)), expected);
    }
}

#[test]
fn the_transform_ignores_prefixes_and_indentation_but_keeps_text() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..300 {
        let mut element = Element::new(random, 3);
        element.text = random::text(random);
        let expected = transformed(&element.write(PLAIN, random));
        assert_eq!(transformed(&element.write(RESTYLED, random)), expected);
        element.text.push(' ');
        assert_ne!(transformed(&element.write(PLAIN, random)), expected);
    }
}

#[test]
fn canonicalization_declares_only_the_prefixes_that_are_used_or_listed() {
    let root =
        parse("<a xmlns='urn:a' xmlns:p='urn:p' xmlns:q='urn:q' z='1' p:b='2'> <c xmlns=''/><?i  x?></a>");
    let expected = |listed: &str| {
        format!(r#"<a xmlns="urn:a" xmlns:p="urn:p"{listed} z="1" p:b="2"> <c xmlns=""></c><?i x?></a>"#)
    };
    assert_eq!(canonical(&root, ""), expected("").as_bytes());
    assert_eq!(canonical(&root, "q"), expected(r#" xmlns:q="urn:q""#).as_bytes());
}

#[test]
fn the_transform_gives_siblings_a_prefix_each() {
    assert_eq!(
        transformed(
            "<r xmlns='urn:r' xmlns:s='urn:s' б='1' s:я='2'> <t:a xmlns:t='urn:t'/><t:b xmlns:t='urn:t'/></r>"
        ),
        r#"<ns1:r xmlns:ns1="urn:r" xmlns:ns2="urn:s" ns2:я="2" б="1"><ns3:a xmlns:ns3="urn:t"></ns3:a><ns4:b xmlns:ns4="urn:t"></ns4:b></ns1:r>"#
    );
}
