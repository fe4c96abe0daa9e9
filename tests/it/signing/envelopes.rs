//! Signing envelopes.

use super::*;

/// Each operation with what it holds, and the signature that it gets.
pub fn operations() -> Vec<(String, &'static str, String)> {
    let selector =
        "<b:MessageTypeSelector><b:Timestamp>2026-01-01T00:00:00Z</b:Timestamp></b:MessageTypeSelector>";
    let id = "db0486d0-3c08-11e5-95e2-d4c9eff07b77";
    let response = format!(
        "<SenderProvidedResponseData><MessageID>{id}</MessageID><To>x</To><b:MessagePrimaryContent>{BUSINESS}</b:MessagePrimaryContent></SenderProvidedResponseData>"
    );
    let attachments = "<b:AttachmentContentList><b:AttachmentContent><b:Id>a</b:Id><b:Content>AA==</b:Content></b:AttachmentContent></b:AttachmentContentList>";
    let rows = [
        ("SendRequestRequest", block(BUSINESS) + attachments, "ЭП-ОВ", "SenderProvidedRequestData"),
        ("SendResponseRequest", response.clone(), "ЭП-ОВ", "SenderProvidedResponseData"),
        ("GetRequestRequest", selector.to_owned(), "ЭП-ОВ", "MessageTypeSelector"),
        (
            "GetResponseRequest",
            format!("{selector}<CallerInformationSystemSignature/>"),
            "ЭП-ОВ",
            "MessageTypeSelector",
        ),
        (
            "GetStatusRequest",
            "<b:Timestamp>2026-01-01T00:00:00Z</b:Timestamp>".to_owned(),
            "ЭП-ОВ",
            "Timestamp",
        ),
        (
            "AckRequest",
            format!("<b:AckTargetMessage accepted='true'>{id}</b:AckTargetMessage>"),
            "ЭП-ОВ",
            "AckTargetMessage",
        ),
        ("SendRequestResponse", "<MessageMetadata/>".to_owned(), "ЭП-СМЭВ", "MessageMetadata"),
        (
            "GetRequestResponse",
            format!("<RequestMessage><Request>{}</Request></RequestMessage>", block(BUSINESS)),
            "ЭП-СМЭВ",
            "RequestMessage/Request",
        ),
        (
            "GetResponseResponse",
            format!("<ResponseMessage><Response>{response}</Response></ResponseMessage>"),
            "ЭП-СМЭВ",
            "ResponseMessage/Response",
        ),
        (
            "GetStatusResponse",
            "<SmevAsyncProcessingMessage><AsyncProcessingStatusData/></SmevAsyncProcessingMessage>"
                .to_owned(),
            "ЭП-СМЭВ",
            "SmevAsyncProcessingMessage/AsyncProcessingStatusData",
        ),
    ];
    rows.into_iter()
        .map(|(name, inside, role, target)| (operation(name, &inside), role, format!("/{name}/{target}")))
        .collect()
}

fn roles(report: &Value) -> Vec<&str> {
    assert_eq!(problems(report), [""; 0]);
    report["signatures"].as_array().unwrap().iter().map(|each| each["role"].as_str().unwrap()).collect()
}

#[test]
fn the_operation_decides_what_is_signed() {
    let folder = with_keys();
    for (unsigned, role, target) in operations() {
        assert_eq!(problems(&folder.verify(&unsigned)).len(), 1, "{unsigned}");
        let report = folder.verify(folder.sign(&unsigned, &[]).ok());
        assert_eq!((roles(&report), &report["signatures"][0]["signed"]), (vec![role], &target.into()));
    }
    folder.sign(operation("AckResponse", ""), &[]).fails(1, "nothing to sign");
    folder.sign(NOTICE, &[]).fails(1, "signed with --detached");
}

#[test]
fn a_personal_signature_goes_inside_the_systems() {
    let folder = with_keys();
    let personal = folder.sign(folder.sign(request(BUSINESS), &[]).ok(), &["--personal"]);
    assert_has(&personal.err, "CallerInformationSystemSignature is removed");
    assert_has(&personal.out, "</PersonalSignature><TestMessage/>");
    assert_eq!(problems(&folder.verify(&personal.out)), ["structure unsigned"]);
    let both = folder.sign(personal.out, &[]).ok();
    assert_eq!(roles(&folder.verify(&both)), ["ЭП-СП", "ЭП-ОВ"]);
    let again = folder.sign(both, &[]);
    assert_has(&again.err, "is replaced");
    assert_eq!(roles(&folder.verify(again.out)), ["ЭП-СП", "ЭП-ОВ"]);
}

#[test]
fn a_personal_signature_needs_a_schema_that_allows_an_id() {
    let folder = with_keys();
    let without_id = request(&edit(BUSINESS, " Id='doc'", ""));
    for notice in [NOTICE.to_owned(), edit(NOTICE, "ИдЗапрос=", "Id='x' ИдЗапрос=")] {
        let refused = folder.sign(request(&notice), &["--personal"]);
        assert_eq!(refused.out, "");
        refused.fails(1, "the schema allows none on UVSMERTFLRequest");
    }
    folder.sign(&without_id, &["--personal"]).fails(1, "is not known");
    let body = "<xs:element name='Doc'><xs:complexType><xs:attribute name='Id' type='xs:ID'/></xs:complexType></xs:element>";
    folder.write("xsd/d.xsd", crate::check::schema("targetNamespace='urn:d'", body));
    folder
        .sign(&without_id, &["--personal", "--schemas", "xsd"])
        .fails(0, "Id=\"PERSONAL_SIGNATURE\" is added to Doc");
}

#[test]
fn an_envelope_holds_in_any_encoding_and_keeps_its_comments() {
    let folder = with_keys();
    let signed = folder
        .sign(cp1251(&request(&edit(BUSINESS, "Пример", "При<!-- ж --><![CDATA[мер]]><?p q?>\r\n"))), &[])
        .ok();
    assert_has(&signed, "При<!-- ж -->мер<?p q?>\n");
    for copy in
        [utf16(&signed), cp1251(&signed), format!("\u{FEFF}{}", signed.replace('\n', "\r\n")).into_bytes()]
    {
        assert_eq!(roles(&folder.verify(copy)), ["ЭП-ОВ"]);
    }
}

#[test]
fn the_hashed_bytes_and_the_verified_element_can_be_printed() {
    let folder = with_keys();
    let signed = folder.sign(request(BUSINESS), &[]).ok();
    folder.write("good", &signed).write("bad", edit(&signed, "Сумма=\"10\"", "Сумма=\"11\""));
    assert_eq!(folder.printed("good", "hashed"), folder.smev(&["transform", "good", "--id", "block"]).bytes);
    assert!(folder.printed("good", "signed-info").starts_with(b"<ds:SignedInfo xmlns:ds="));
    folder.write("element", folder.printed("good", "content"));
    assert_eq!(folder.smev(&["transform", "element"]).bytes, folder.printed("good", "hashed"));
    assert_has(&String::from_utf8(folder.printed("bad", "hashed")).unwrap(), "Сумма=\"11\"");
    assert_eq!(folder.printed("bad", "content"), b"");
}
