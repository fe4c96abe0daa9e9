//! What a response says: which request it is for, and each document's code.

use std::collections::{HashMap, HashSet, VecDeque};

use super::{CODE, DOCUMENT_ID, DocumentResult, InvalidInput, Kind, REQUEST_ID, RESULT};
use crate::store::{self, Db, StoreResult};
use smev_formats::guid;
use smev_formats::text::{clip, text};
use smev_formats::xml::Element;

/// Refuses a response that names another request than this one, or a document that this one does not hold.
pub fn check_ids(kind: Option<&Kind>, request: &str, response: &str) -> Result<(), InvalidInput> {
    let (Some(request), Some(response)) = (parse(request), parse(response)) else { return Ok(()) };
    let request_id = field(&request, REQUEST_ID);
    if let Some((wanted, found)) = request_id.zip(field(&response, REQUEST_ID))
        && !guid::is_same(wanted, found)
    {
        let wanted = clip(wanted, 100);
        let found = clip(found, 100);
        return Err(InvalidInput(text!(
            "В ответе ИдЗапрос «{found}», а в запросе этого обмена — «{wanted}».",
            "The answer has the ИдЗапрос \"{found}\", and this exchange's request has \"{wanted}\"."
        )));
    }
    let mut known = HashSet::new();
    walk(&request, &mut |element| known.extend(field(element, DOCUMENT_ID).map(str::to_lowercase)));
    // A death notice is its own one document. What the ИдДок of a dropped-in kind's answer means is not known.
    if known.is_empty() && kind.is_some_and(|kind| kind.behaviour.is_some()) {
        known.extend(request_id.filter(|id| guid::is_guid(id)).map(str::to_lowercase));
    }
    let mut named = results(&response).into_iter().map(|(id, _)| id);
    if let Some(stranger) = named.find(|id| !known.is_empty() && !known.contains(&id.to_lowercase())) {
        let shown = clip(stranger, 100);
        return Err(InvalidInput(text!(
            "В ответе ИдДок «{shown}», а такого документа в запросе этого обмена нет.",
            "The answer has the ИдДок \"{shown}\", and this exchange's request has no such document."
        )));
    }
    Ok(())
}

/// The same results, with the codes that these responses give them and no others.
pub fn with_codes_of(mut documents: Vec<DocumentResult>, responses: &[String]) -> Vec<DocumentResult> {
    let responses: Vec<Element> = responses.iter().filter_map(|xml| parse(xml)).collect();
    let said: Vec<(&str, &str)> = responses.iter().flat_map(results).collect();
    // The answer to a request that has no GUID of its own may name its one document as it likes.
    if let ([document], [(_, code)]) = (&mut documents[..], &said[..]) {
        (*code).clone_into(&mut document.code);
        return documents;
    }
    let mut codes = HashMap::<String, VecDeque<&str>>::new();
    for (id, code) in said {
        codes.entry(id.to_lowercase()).or_default().push_back(code);
    }
    for document in &mut documents {
        let code = codes.get_mut(&document.document_id.to_lowercase()).and_then(VecDeque::pop_front);
        code.unwrap_or("").clone_into(&mut document.code);
    }
    documents
}

/// Stores the codes that have left, with the message and with each of its records.
pub fn save_codes(db: &mut Db, message_id: i64, documents: &[DocumentResult]) -> StoreResult<()> {
    store::bodies::set_results(db, message_id, &serde_json::to_string(documents)?)?;
    let mut records = HashMap::<&str, Vec<i64>>::new();
    for document in documents {
        records.entry(&document.code).or_default().extend(document.own_record());
    }
    for (code, ids) in records {
        store::records::set_code(db, &ids, if code.is_empty() { None } else { Some(code) })?;
    }
    Ok(())
}

/// The ИдДок and the КодОбр of each РезОбраб.
fn results(response: &Element) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    walk(response, &mut |element| {
        if element.local == RESULT {
            found.extend(field(element, DOCUMENT_ID).map(|id| (id, field(element, CODE).unwrap_or(""))));
        }
    });
    found
}

fn walk<'e>(element: &'e Element, visit: &mut impl FnMut(&'e Element)) {
    visit(element);
    element.children.iter().for_each(|child| walk(child, visit));
}

/// An attribute or a child.
fn field<'e>(element: &'e Element, name: &str) -> Option<&'e str> {
    element.attribute(name).or_else(|| Some(element.child(name)?.text.trim()))
}

fn parse(xml: &str) -> Option<Element> {
    Element::parse(xml.as_bytes(), Some("utf-8")).ok()
}
