//! One tiny schema for each XSD construct, with documents that it takes and documents that it refuses.
//! The service's `peers::libxml2` test puts the same table to xmllint.

pub struct Case {
    pub schema: String,
    /// Each with whether it is valid.
    pub documents: Vec<(String, bool)>,
}

fn case(schema: &str, valid: &[&str], invalid: &[&str]) -> Case {
    let xsi =
        " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:xs='http://www.w3.org/2001/XMLSchema'";
    let marked = valid.iter().map(|each| (each, true)).chain(invalid.iter().map(|each| (each, false)));
    Case {
        schema: schema.to_owned(),
        documents: marked
            .map(|(each, is_valid)| (each.replacen("<r", &format!("<r{xsi}"), 1), is_valid))
            .collect(),
    }
}

/// Documents are given as lists separated by `|`, of what goes inside the root.
fn around(schema: &str, spell: fn(&str) -> String, valid: &str, invalid: &str) -> Case {
    let documents =
        |list: &str| Vec::from_iter(list.split('|').map(|each| format!("<r>{}</r>", spell(each))));
    let valid = documents(valid);
    let invalid = documents(invalid);
    case(
        schema,
        &Vec::from_iter(valid.iter().map(String::as_str)),
        &Vec::from_iter(invalid.iter().map(String::as_str)),
    )
}

fn simple(definition: &str, valid: &str, invalid: &str) -> Case {
    around(
        &format!("<xs:element name='r'><xs:simpleType>{definition}</xs:simpleType></xs:element>"),
        str::to_owned,
        valid,
        invalid,
    )
}

/// Facets are written `name=value`, separated by ` ; `.
fn value(base: &str, facets: &str, valid: &str, invalid: &str) -> Case {
    let facets = facets
        .split(" ; ")
        .filter_map(|facet| facet.split_once('='))
        .map(|(name, value)| format!("<xs:{name} value='{value}'/>"));
    simple(
        &format!("<xs:restriction base='xs:{base}'>{}</xs:restriction>", facets.collect::<String>()),
        valid,
        invalid,
    )
}

/// A content model over the global elements `a`, `b` and `c`; a document is the letters of its children.
fn model(content: &str, valid: &str, invalid: &str) -> Case {
    let content = ["a", "b", "c"].iter().fold(content.to_owned(), |content, name| {
        content.replace(&format!("<{name}"), &format!("<xs:element ref='{name}'"))
    });
    let schema = format!(
        "<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element><xs:element name='a'/><xs:element name='b'/><xs:element name='c'/>\
         <xs:group name='g'><xs:sequence><xs:element ref='b'/><xs:element ref='c' minOccurs='0'/></xs:sequence></xs:group>"
    );
    around(&schema, |letters| letters.chars().map(|name| format!("<{name}/>")).collect(), valid, invalid)
}

fn builtins() -> Vec<Case> {
    vec![
        value("boolean", "", "true|0| 1 ", "True|yes|"),
        value("decimal", "", "1|-.5|+1.|00.10", "1,5|1e3|.|1 000|"),
        value("integer", "", "-0|+12|123456789012345678901234", "1.0|x|"),
        value("byte", "", "-128|127", "128|-129"),
        value("unsignedLong", "", "0|18446744073709551615", "-1|18446744073709551616"),
        value("positiveInteger", "", "1|+007", "0|-1"),
        value("nonPositiveInteger", "", "0|-5", "1"),
        value("double", "", "1e3|-INF|NaN|.5E-2", "inf|1,0|e3|"),
        value(
            "date",
            "",
            "2024-02-29|2024-01-01Z|2024-01-01+14:00|12024-01-01",
            "2023-02-29|2024-1-1|01.01.2024|0000-01-01|2024-01-01+14:01|1900-02-29",
        ),
        value(
            "dateTime",
            "",
            "2024-01-01T24:00:00|2024-01-01T10:00:00.123+03:00",
            "2024-01-01|2024-01-01T10:00|2024-01-01T10:60:00|2024-01-01T24:00:01",
        ),
        value("time", "", "23:59:59Z", "25:00:00|1:00:00"),
        value("gYear", "", "2024|-0044|2024Z", "24|02024"),
        value("gYearMonth", "", "2024-12", "2024-13|2024"),
        value("gMonthDay", "", "--02-29", "--02-30"),
        value("gMonth", "", "--12", "--13"),
        value("gDay", "", "---31", "---32"),
        value("duration", "", "P1Y2M3DT4H5M6.7S|-PT1M|P0D", "P|PT|P1S|P1M1Y|1D|P1.5D"),
        value("base64Binary", "length=2", "YWI=|Y W I=", "YQ==|YWI|YWJ="),
        value("hexBinary", "maxLength=2", "|0aFF", "0|zz|000000"),
        value("anyURI", "", "|http://a/b?c#d|путь/к файлу", "%zz|a#b#c"),
        value("language", "", "ru|en-GB", "russianlanguage|ru_RU"),
        value("NCName", "", "Имя_1.a", "1a|a:b|a b"),
        value("NMTOKENS", "", "1a b:c", "a,b"),
        value("QName", "", "a|xs:a", "nowhere:a|a:"),
    ]
}

fn facets() -> Vec<Case> {
    vec![
        value("string", "minLength=2 ; maxLength=3", "яя|a b|𝄞𝄞𝄞", "я| ab |"),
        value("token", "length=3", "  a \n b ", "a  bc"),
        value("normalizedString", "enumeration=a b", "a\tb", "a  b"),
        value("string", "whiteSpace=collapse ; enumeration=a", " a ", "b"),
        value(
            "decimal",
            "totalDigits=4 ; fractionDigits=2",
            "12.34|-0012.3400|9999|0.01",
            "123.45|1.234|10000",
        ),
        value("decimal", "enumeration=1.0", "1|01.00", "1.01"),
        value("integer", "minExclusive=-2 ; maxInclusive=10", "-1|10", "-2|11|100"),
        value(
            "date",
            "minInclusive=2020-01-01 ; maxExclusive=2021-01-01",
            "2020-01-01|2020-12-31",
            "2019-12-31|2021-01-01",
        ),
        value(
            "dateTime",
            "maxInclusive=2020-01-01T00:00:00Z",
            "2020-01-01T03:00:00+03:00",
            "2020-01-01T00:00:00-01:00",
        ),
        value("duration", "maxInclusive=P1M", "P27D|P1M", "P32D|P30D"),
        value("float", "minInclusive=0.5", "5e-1|INF", "0.49|-INF"),
        value("string", r"pattern=\d{2} ; pattern=[А-Я]+", "12|АБ", "123|12АБ|AB"),
        value("string", "pattern=^a$", "^a$", "a"),
        value("string", "pattern=[a-z-[aeiou]]+", "bcd", "bad"),
        value("string", r"pattern=[^0^\D]\s\S\w", "1 ;ж", "0 ;ж|1 ;-|x ;ж"),
        value("string", r"pattern=\p{IsCyrillic}\p{Lu}\P{L}\i\c.", "жZ1_-!", "zZ1_-!|жz1_-!|жZ1_-\n"),
        value("string", r"pattern=[+\-.]{1,2}[a-]?[&amp;~]", "+-a&amp;|.-~", "+-.b~"),
        simple("<xs:list itemType='xs:int'/>", "|1 2\n3", "1,2|1 x"),
        simple(
            "<xs:restriction><xs:simpleType><xs:list itemType='xs:int'/></xs:simpleType><xs:length value='2'/></xs:restriction>",
            "1 2",
            "1|1 2 3",
        ),
        simple(
            "<xs:union memberTypes='xs:date'><xs:simpleType><xs:restriction base='xs:string'><xs:length value='1'/></xs:restriction></xs:simpleType></xs:union>",
            "2024-01-01|-",
            "2024|",
        ),
    ]
}

fn models() -> Vec<Case> {
    vec![
        model(
            "<xs:sequence><a/><b minOccurs='0'/><c minOccurs='2' maxOccurs='3'/></xs:sequence>",
            "acc|abccc",
            "|ac|acccc|bacc|aacc|accb",
        ),
        model("<xs:choice><a maxOccurs='2'/><b/></xs:choice>", "a|aa|b", "|ab|bb|aaa|c"),
        model("<xs:choice minOccurs='2' maxOccurs='3'><a/><b/></xs:choice>", "ab|bba", "a|abab"),
        model(
            "<xs:sequence minOccurs='0' maxOccurs='unbounded'><a/><b minOccurs='0'/></xs:sequence>",
            "|aaba",
            "b|abb",
        ),
        model(
            "<xs:sequence><a/><xs:group ref='g' maxOccurs='2'/></xs:sequence>",
            "ab|abcb|abbc",
            "a|abbb|ac",
        ),
        model("<xs:sequence><a/><b/><a/><c minOccurs='0' maxOccurs='0'/></xs:sequence>", "aba", "ab|aab"),
        model("<xs:all><a/><b minOccurs='0'/><c/></xs:all>", "ca|bac", "|a|aac|acx"),
        model("<xs:all minOccurs='0'><a/><b/></xs:all>", "|ba", "a"),
        model("<xs:sequence><a/><xs:any maxOccurs='2'/></xs:sequence>", "ab|aac", "a|ax|abbb"),
        model("<xs:sequence><xs:any processContents='lax' namespace='##local'/></xs:sequence>", "a|x", "|r"),
        model("<xs:sequence><xs:any processContents='skip'/></xs:sequence>", "x|r", "xx"),
    ]
}

fn declarations() -> Vec<Case> {
    let types = "<xs:complexType name='A' abstract='true'><xs:sequence><xs:element name='a' minOccurs='0'/></xs:sequence><xs:attribute name='p'/></xs:complexType>\
        <xs:complexType name='B'><xs:complexContent><xs:extension base='A'><xs:sequence><xs:element name='b'/></xs:sequence>\
          <xs:attribute name='q' use='required'/></xs:extension></xs:complexContent></xs:complexType>\
        <xs:complexType name='C'><xs:complexContent><xs:restriction base='A'><xs:attribute name='p' use='prohibited'/></xs:restriction></xs:complexContent></xs:complexType>\
        <xs:complexType name='D'><xs:simpleContent><xs:extension base='xs:int'><xs:attribute name='u'/></xs:extension></xs:simpleContent></xs:complexType>";
    let root = |attributes: &str, inside: &str| {
        format!("{types}<xs:element name='r' {attributes}>{inside}</xs:element>")
    };
    let complex = |inside: &str| root("", &format!("<xs:complexType>{inside}</xs:complexType>"));
    vec![
        case(
            &complex(""),
            &["<r/>", "<r><!-- note --></r>", "<r xsi:noNamespaceSchemaLocation='x'/>"],
            &["<r> </r>", "<r><a/></r>", "<r a=''/>", "<x/>"],
        ),
        case(
            &root(
                "",
                "<xs:complexType mixed='true'><xs:sequence><xs:element name='a'/></xs:sequence></xs:complexType>",
            ),
            &["<r>x<a/>y</r>"],
            &["<r>x</r>"],
        ),
        case(
            &root("type='B'", ""),
            &["<r p='' q=''><a/> <b/></r>"],
            &["<r><b/></r>", "<r q=''><b/><a/></r>", "<r q=''>x<b/></r>"],
        ),
        case(&root("type='C'", ""), &["<r/>"], &["<r p=''/>", "<r><a/></r>"]),
        case(
            &root("type='A'", ""),
            &["<r xsi:type='B' q=''><b/></r>", "<r xsi:type='C'/>"],
            &["<r/>", "<r xsi:type='D'>1</r>", "<r xsi:type='E'/>", "<r xsi:type='B'/>"],
        ),
        case(
            &root("type='A' block='extension'", ""),
            &["<r xsi:type='C'/>"],
            &["<r xsi:type='B' q=''><b/></r>"],
        ),
        case(
            &root("type='xs:decimal'", ""),
            &["<r xsi:type='xs:int'>1</r>", "<r xsi:type='D' u=''>1</r>"],
            &["<r xsi:type='xs:int'>1.5</r>", "<r xsi:type='xs:string'>1</r>", "<r xsi:nil='true'/>"],
        ),
        case(
            &complex(
                "<xs:simpleContent><xs:restriction base='D'><xs:maxInclusive value='5'/></xs:restriction></xs:simpleContent>",
            ),
            &["<r u='m'>5</r>"],
            &["<r>6</r>", "<r><a/></r>"],
        ),
        case(
            &root("type='xs:int' nillable='true'", ""),
            &["<r xsi:nil='true'/>", "<r xsi:nil='false'>1</r>"],
            &["<r/>", "<r xsi:nil='true'>1</r>"],
        ),
        case(&root("type='xs:int' default='1'", ""), &["<r/>", "<r>2</r>"], &["<r> </r>"]),
        case(&root("type='xs:string' fixed='a'", ""), &["<r/>", "<r>a</r>"], &["<r>b</r>"]),
        case(
            &(complex("<xs:attributeGroup ref='G'/>")
                + "<xs:attributeGroup name='G'><xs:attribute ref='n' use='required'/><xs:anyAttribute namespace='##other' processContents='skip'/></xs:attributeGroup><xs:attribute name='n' type='xs:int' fixed='1'/>"),
            &["<r n='01'/>", "<r n='1' xmlns:o='urn:o' o:x=''/>"],
            &["<r/>", "<r n='2'/>", "<r n='1' x=''/>"],
        ),
        case(
            &(complex("<xs:sequence><xs:element ref='head' maxOccurs='2'/></xs:sequence>")
                + "<xs:element name='head' type='xs:int' abstract='true'/><xs:element name='one' substitutionGroup='head'/><xs:element name='two' type='xs:byte' substitutionGroup='one'/>"),
            &["<r><two>1</two><one>300</one></r>"],
            &["<r><head>1</head></r>", "<r><one>x</one></r>", "<r><two>300</two></r>"],
        ),
        case(
            &complex("<xs:sequence><xs:element ref='r' minOccurs='0'/></xs:sequence>"),
            &["<r><r><r/></r></r>"],
            &["<r><r/><r/></r>"],
        ),
    ]
}

fn identities() -> Vec<Case> {
    let rows = |attributes: &str, constraints: &str| {
        format!(
            "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='i' maxOccurs='unbounded'><xs:complexType>\
             <xs:sequence><xs:element name='v' type='xs:token' minOccurs='0' maxOccurs='2'/></xs:sequence>{attributes}</xs:complexType></xs:element></xs:sequence></xs:complexType>{constraints}</xs:element>"
        )
    };
    let numbers = "<xs:attribute name='k' type='xs:decimal'/><xs:attribute name='to' type='xs:int'/>";
    let key = "<xs:key name='K'><xs:selector xpath='i'/><xs:field xpath='@k'/></xs:key><xs:keyref name='R' refer='K'><xs:selector xpath='.//i'/><xs:field xpath='@to'/></xs:keyref>";
    let unique = "<xs:unique name='U'><xs:selector xpath='*'/><xs:field xpath='@k'/><xs:field xpath='./v'/></xs:unique>";
    vec![
        case(
            &rows(numbers, key),
            &["<r><i k='1' to='02'/><i k='2.0' to='1'/></r>"],
            &["<r><i/></r>", "<r><i k='1'/><i k='1.0'/></r>", "<r><i k='1' to='2'/></r>"],
        ),
        case(
            &rows(numbers, unique),
            &["<r><i k='1'/><i k='1'/></r>", "<r><i k='1'><v>a</v></i><i k='1'><v>b</v></i></r>"],
            &["<r><i k='1'><v>a</v></i><i k='1'><v> a</v></i></r>", "<r><i k='1'><v>a</v><v>b</v></i></r>"],
        ),
        case(
            &rows("<xs:attribute name='id' type='xs:ID'/><xs:attribute name='to' type='xs:IDREFS'/>", ""),
            &["<r><i id='a' to='a b'/><i id='b'/></r>"],
            &["<r><i id='a'/><i id='a'/></r>", "<r><i id='a' to='a lost'/></r>"],
        ),
    ]
}

pub fn cases() -> Vec<Case> {
    [builtins(), facets(), models(), declarations(), identities()].into_iter().flatten().collect()
}
