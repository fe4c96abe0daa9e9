//! Schemas that are refused.

use crate::support::*;

#[test]
fn a_construct_that_is_not_supported_or_makes_no_sense_is_refused_by_name() {
    let complex =
        |inside: &str| format!("<xs:element name='r'><xs:complexType>{inside}</xs:complexType></xs:element>");
    let simple = |base: &str, facet: &str| {
        format!(
            "<xs:simpleType name='T'><xs:restriction base='{base}'>{facet}</xs:restriction></xs:simpleType>"
        )
    };
    let group = |name: usize, inside: &str| {
        format!("<xs:group name='g{name}'><xs:sequence>{inside}</xs:sequence></xs:group>")
    };
    let doubling: String =
        (0..40).map(|level| group(level, &format!("<xs:group ref='g{}'/>", level + 1).repeat(2))).collect();
    let cases = [
        ("<xs:redefine schemaLocation='x.xsd'/>".to_owned(), "s.xsd, line 2: Not supported: xs:redefine"),
        (complex("<xs:assert test='1'/>"), "xs:assert inside xs:complexType"),
        (complex("<xs:sequence><xs:any notNamespace='a'/></xs:sequence>"), "the attribute notNamespace"),
        (complex("<xs:all><xs:element name='a' maxOccurs='2'/></xs:all>"), "inside xs:all"),
        (
            complex("<xs:sequence maxOccurs='99999'><xs:element name='a'/></xs:sequence>"),
            "more than 2000 elements",
        ),
        (
            complex(&String::from_iter((0..5001).map(|index| format!("<xs:attribute name='a{index}'/>")))),
            "more than 5000 attributes",
        ),
        (complex("<xs:attribute name='a' type='xs:ENTITY'/>"), "the type xs:ENTITY"),
        (
            complex("<xs:attribute name='a' type='ТипА'/>") + &simple("xs:int", "").replace("'T'", "'ТипA'"),
            "Look-alike letters",
        ),
        (simple("xs:int", "<xs:length value='1'/>"), "xs:length on the type int"),
        (simple("xs:int", "<xs:minInclusive value='x'/>"), "value=\"x\" is not valid"),
        (simple("xs:string", r"<xs:pattern value='\bx'/>"), r"\b is not an XSD escape"),
        (simple("xs:string", "<xs:pattern value='(a{999}){999}'/>"), "too large"),
        (simple("T", ""), "derived from itself"),
        (complex("<xs:group ref='g0'/>") + &group(0, "<xs:group ref='g0'/>"), "in a circle"),
        (complex("<xs:group ref='g0'/>") + &doubling + &group(40, ""), "more than 300000 parts"),
        ("<xs:element name='r'>".to_owned(), "still open"),
    ];
    for (body, words) in cases {
        assert_has(&refusal(&body), words);
    }
}
