//! The words that small messages have in common, which compression could not learn from one of them.

/// Stored values were compressed against these very bytes, so they must never change. Other words would need another
/// tag in `packing`.
pub const WORDS: &str = concat!(
    "<ns2:AttachmentHeaderList><ns2:AttachmentHeader><ns2:contentId></ns2:contentId><ns2:MimeType></ns2:MimeType>",
    "<ns2:SignaturePKCS7><ns2:RecipientInformationSystem><ReferenceMessageID><TransactionCode><OriginalMessageId>",
    "<DestinationName>unknown</DestinationName><SupplementaryData><DetectedContentTypeName><InteractionType>",
    "\r\nContent-Type: application/xop+xml; charset=UTF-8; type=\"text/xml\"\r\nContent-Transfer-Encoding: binary\r\n",
    "Content-ID: <root.message@cxf.apache.org>\r\n\r\n",
    " xmlns:ns3=\"urn://x-artefacts-smev-gov-ru/services/message-exchange/types/faults/1.2\"",
    " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" xmlns:env=\"http://www.w3.org/2003/05/soap-envelope\"",
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
    "<soap:Envelope xmlns:soap=\"http://schemas.xmlsoap.org/soap/envelope/\">\n  <soap:Body>\n",
    "    <t:GetRequestResponse xmlns:t=\"urn://x-artefacts-smev-gov-ru/services/message-exchange/types/1.3\"",
    " xmlns:b=\"urn://x-artefacts-smev-gov-ru/services/message-exchange/types/basic/1.3\">\n",
    "      <t:RequestMessage>\n        <t:Request Id=\"SIGNED_BY_SMEV\">\n          <t:SenderProvidedRequestData ",
    "<t:SendResponseRequest <t:SendResponseResponse <t:GetResponseResponse <t:ResponseMessage>",
    "<t:SenderProvidedResponseData Id=\"SIGNED_BY_CALLER\">\n        <t:MessageID></t:MessageID>\n        <t:To></t:To>\n",
    "        <b:MessagePrimaryContent>\n        </b:MessagePrimaryContent>\n      </t:SenderProvidedRequestData>\n",
    "          <t:MessageMetadata>\n            <t:MessageId></t:MessageId>\n",
    "            <t:MessageType>REQUEST</t:MessageType>RESPONSE\n            <t:Sender>\n",
    "              <t:Mnemonic></t:Mnemonic>\n              <t:HumanReadableName></t:HumanReadableName>\n",
    "            </t:Sender>\n            <t:SendingTimestamp>+03:00</t:SendingTimestamp>\n            <t:Recipient>\n",
    "            </t:Recipient>\n            <t:DeliveryTimestamp></t:DeliveryTimestamp>\n",
    "            <t:Status>messageIsDelivered</t:Status>requestIsQueued\n          </t:MessageMetadata>\n",
    "          <t:ReplyTo></t:ReplyTo>\n          <t:SenderInformationSystemSignature>\n",
    "<t:CallerInformationSystemSignature></t:Request><t:SMEVSignature>",
    "<ds:Signature xmlns:ds=\"http://www.w3.org/2000/09/xmldsig#\"><ds:SignedInfo>",
    "<ds:CanonicalizationMethod Algorithm=\"http://www.w3.org/2001/10/xml-exc-c14n#\"/>",
    "<ds:SignatureMethod Algorithm=\"urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34102012-gostr34112012-256\"/>",
    "<ds:Reference URI=\"#SIGNED_BY_SMEV\"><ds:Transforms>",
    "<ds:Transform Algorithm=\"http://www.w3.org/2001/10/xml-exc-c14n#\"/>",
    "<ds:Transform Algorithm=\"urn://smev-gov-ru/xmldsig/transform\"/></ds:Transforms>",
    "<ds:DigestMethod Algorithm=\"urn:ietf:params:xml:ns:cpxmlsec:algorithms:gostr34112012-256\"/>",
    "<ds:DigestValue></ds:DigestValue></ds:Reference></ds:SignedInfo><ds:SignatureValue>==</ds:SignatureValue>",
    "<ds:KeyInfo><ds:X509Data><ds:X509Certificate></ds:X509Certificate></ds:X509Data></ds:KeyInfo></ds:Signature>",
    "</t:SMEVSignature>\n      </t:RequestMessage>\n    </t:GetRequestResponse>\n  </soap:Body>\n</soap:Envelope>\n",
    "<ns1:UVSMERTFLResponse <ns1:РезОбраб ИдДок=\"\" КодОбр=\"01\"/>\n</ns1:UVSMERTFLResponse>",
    "<ns1:UVSMERTFLRequest xmlns:ns1=\"urn://x-artefacts-fns-uvsmertfl/root/313-19/4.0.1\" ИдЗапрос=\"\" ДатаСнят=\"20",
    "\" ИННФЛ=\"\" ПрДатаРожд=\"3\" ДатаРожд=\"19\" ПрДатаСмерт=\"3\" ДатаСмерт=\"20\" МнемонПост=\"\" НомерЗапис=\"",
    "\" ДатаЗапис=\"20\" НаимЗАГС=\"Отдел ЗАГС района\" КодЗАГС=\"R\">\n",
    "  <ns1:СведБанк РегНом=\"\" НаимБанк=\"АО «банк»\" ИННЮЛ=\"\" КППБанк=\"\">\n",
    "    <ns1:СвОткрСчет НомФил=\"0\" НомСчет=\"40817810\" ДатаОткрСч=\"20\" ВалСч=\"643\"/>\n  </ns1:СведБанк>\n",
    "  <ns1:ФИО xmlns:ns2=\"urn://x-artefacts-fns-uvsmertfl/types/313-19/4.0.1\">\n",
    "    <ns2:Фамилия></ns2:Фамилия>\n    <ns2:Имя></ns2:Имя>\n    <ns2:Отчество></ns2:Отчество>\n  </ns1:ФИО>\n",
    "  <ns1:УдЛичнФЛ КодВидДок=\"21\" СерНомДок=\"\"/>\n</ns1:UVSMERTFLRequest>",
);

#[cfg(test)]
mod tests {
    #[test]
    fn the_words_are_those_that_stored_values_were_packed_with() {
        assert_eq!(&blake3::hash(super::WORDS.as_bytes()).to_hex()[..16], "b564685e67ff3067");
    }
}
