//! Checking every signature of an envelope.

use std::ptr;

use foldhash::{HashMap, HashSet};

use super::layout::{self, MAX_SIGNATURES, PERSONAL, Slot, describe};
use super::signature::Signature;
use super::{NAMESPACE, attachments, diagnose};
use crate::crypto::canonical::canonical;
use crate::crypto::report::check_value;
use crate::crypto::{Cause, Certificate, Problem, SignatureReport, Step, Trust, transform};
use smev_formats::text::{clip, text};
use smev_formats::xml::Verbatim;

/// A record may have this many personal signatures. Any other container stands once.
const MAX_PERSONAL: usize = 10;
/// SignedInfo is hashed several times to explain a failure, so its size is limited.
const MAX_SIGNED_INFO_PARTS: usize = 64;

/// An element that a valid signature covers, in the place where the protocol puts it. Only this file makes one.
pub struct Verified<'a>(&'a Verbatim);

impl<'a> Verified<'a> {
    pub fn element(&self) -> &'a Verbatim {
        self.0
    }
}

/// Inner signatures come first. If anything about the envelope is wrong, no element of it is given as verified.
pub fn verify<'a>(
    root: &'a Verbatim,
    trust: Option<&Trust>,
) -> Result<Vec<(SignatureReport, Option<Verified<'a>>)>, Problem> {
    let slots = layout::slots(root)?;
    let ids = layout::ids(root);
    refuse_misplaced(root, &slots)?;
    let of_attachments = attachments::verify(root, &slots, trust)?;
    let mut results: Vec<_> = of_attachments.into_iter().map(|report| (report, None)).collect();
    results.extend(check_slots(slots.iter(), &ids, trust)?);
    if results.is_empty() {
        return Err(unsigned());
    }
    if !results.iter().all(|(report, _)| report.is_valid()) {
        for (_, verified) in &mut results {
            *verified = None;
        }
    }
    Ok(results)
}

/// Checks the signatures that the protocol requires, which must all be made with one certificate: the caller's or
/// the hub's. Gives the first signed element and that certificate. The caller must decide whether to trust it.
pub fn authenticate(root: &Verbatim) -> Result<(Verified<'_>, Certificate), Problem> {
    let slots = layout::slots(root)?;
    let results = check_slots(slots.iter().filter(|slot| slot.is_required()), &layout::ids(root), None)?;
    let mut first: Option<(Verified<'_>, Certificate)> = None;
    for (report, verified) in results {
        if let Some(problem) = report.problems.into_iter().next() {
            return Err(problem);
        }
        let (verified, signer) = verified.zip(report.signer).ok_or_else(unsigned)?;
        let (_, first_signer) = first.get_or_insert_with(|| (verified, signer.clone()));
        if first_signer.der != signer.der {
            return Err(Cause::Ambiguous.problem(text!(
                "Сообщение и его маршрутизация подписаны разными сертификатами.",
                "The message and its routing are signed with different certificates."
            )));
        }
    }
    first.ok_or_else(unsigned)
}

/// Checks the optional signatures: a forwarded ЭП-ОВ, ЭП-СП, and those of a registry's records. Gives the first problem.
pub fn verify_inner(root: &Verbatim) -> Result<(), Problem> {
    let slots = layout::slots(root)?;
    let inner = slots.iter().filter(|slot| !slot.is_required());
    for (SignatureReport { role, signed, problems, .. }, _) in check_slots(inner, &layout::ids(root), None)? {
        if let Some(problem) = problems.into_iter().next() {
            return Err(problem.after(text!("{role} для {signed}:", "{role} of {signed}:")));
        }
    }
    Ok(())
}

fn unsigned() -> Problem {
    Cause::Unsigned.problem(text!(
        "В этом сообщении нет подписей. СМЭВ не подписывает ответ о пустой очереди и AckResponse.",
        "This message has no signature. SMEV signs neither an empty queue's reply nor AckResponse."
    ))
}

fn check_slots<'s, 'a: 's>(
    slots: impl Iterator<Item = &'s Slot<'a>>,
    ids: &HashMap<&str, Vec<&Verbatim>>,
    trust: Option<&Trust>,
) -> Result<Vec<(SignatureReport, Option<Verified<'a>>)>, Problem> {
    let mut results = Vec::new();
    for slot in slots {
        let new_report = |at: &Verbatim| SignatureReport::new(slot.role(), &slot.path, Some(at.at.line));
        let count = slot.containers().count();
        let name = slot.container;
        let allowed = if name == PERSONAL && !slot.is_business() { MAX_PERSONAL } else { 1 };
        if count > allowed {
            return Err(Cause::Ambiguous.problem(text!(
                "В {} лишний {name}.",
                "{} has a {name} too many.",
                describe(slot.parent)
            )));
        }
        if count == 0 && slot.is_required() {
            let message = text!(
                "Подписи нет: в {} отсутствует {name}.",
                "There is no signature: {} has no {name}.",
                describe(slot.parent)
            );
            results.push((new_report(slot.parent).failed(Cause::Unsigned.problem(message)), None));
        }
        for container in slot.containers() {
            let mut report = new_report(container);
            let hashed = transform(slot.target);
            let result = check_signature(slot, container, hashed.as_deref(), ids, trust, &mut report);
            report.hashed = hashed.ok();
            report.problems.extend(result.err());
            results.push((report, Some(Verified(slot.target))));
        }
        if results.len() > MAX_SIGNATURES {
            return Err(layout::too_many());
        }
    }
    Ok(results)
}

fn check_signature(
    slot: &Slot<'_>,
    container: &Verbatim,
    hashed: Result<&[u8], &Problem>,
    ids: &HashMap<&str, Vec<&Verbatim>>,
    trust: Option<&Trust>,
    report: &mut SignatureReport,
) -> Result<(), Problem> {
    let signature = Signature::read(container)?;
    let key = report.check_signer(&signature.signer, &signature.others, trust)?;
    signature.expect_algorithm(key.algorithm)?;
    check_reference(slot, signature.uri, ids)?;
    let mut parts = 0;
    signature.signed_info.walk(&mut |_| parts += 1);
    if parts > MAX_SIGNED_INFO_PARTS {
        return Err(Cause::Malformed.problem(text!(
            "В SignedInfo посторонние элементы.",
            "SignedInfo holds elements that do not belong there."
        )));
    }

    let digest = match hashed.map(|bytes| key.algorithm.digest(bytes)) {
        Ok(computed) if computed == signature.digest => Ok(()),
        Ok(computed) => Err(diagnose::digest(slot.target, key.algorithm, &computed, &signature.digest)),
        Err(problem) => Err(problem.clone()),
    };
    let signed_info = report.signed_info.insert(canonical(signature.signed_info, signature.inclusive));
    let diagnose = || diagnose::value(&signature, &key, digest.is_ok());
    let value = check_value(&key, &key.algorithm.digest(signed_info), &signature.value, diagnose);

    let has_blanks =
        signature.element.holds(&|each| each.children().next().is_some() && !each.text().is_empty());
    if has_blanks && value.is_ok() {
        report.notes.push(text!(
            "Между элементами Signature есть пробелы или переводы строк; методические рекомендации СМЭВ это запрещают.",
            "There are blanks or line breaks between the Signature's elements, which SMEV's guidelines forbid."
        ));
    }
    report.record(Step::Digest, digest);
    report.record(Step::Value, value);
    Ok(())
}

fn check_reference(slot: &Slot<'_>, uri: &str, ids: &HashMap<&str, Vec<&Verbatim>>) -> Result<(), Problem> {
    let id = uri.strip_prefix('#');
    let elements = id.and_then(|id| ids.get(id)).map_or(&[][..], Vec::as_slice);
    layout::check_id_is_unique(id.unwrap_or_default(), elements)?;
    let found = match elements.first() {
        Some(&found) if ptr::eq(found, slot.target) && found.attribute("Id") == id => return Ok(()),
        Some(found) => describe(found),
        None => text!("элемент, которого нет", "no element"),
    };
    let uri = clip(uri, 100);
    let container = slot.container;
    Err(Cause::WrongTarget.problem(text!(
        "Ссылка «{uri}» указывает на {}, а {container} подписывает {}, по его атрибуту Id.",
        "The reference \"{uri}\" points at {}, and {container} signs {}, by its Id attribute.",
        found,
        describe(slot.target)
    )))
}

/// A business document may hold signatures of its own, which are content like any other.
fn refuse_misplaced(root: &Verbatim, slots: &[Slot<'_>]) -> Result<(), Problem> {
    fn find<'a>(element: &'a Verbatim, known: &HashSet<*const Verbatim>) -> Option<&'a Verbatim> {
        if known.contains(&ptr::from_ref(element)) {
            None
        } else if element.is(NAMESPACE, "Signature") {
            Some(element)
        } else {
            element.children().find_map(|child| find(child, known))
        }
    }
    let business = slots.iter().filter(|slot| slot.is_business()).map(|slot| slot.target);
    let known = slots.iter().flat_map(Slot::containers).chain(business).map(ptr::from_ref).collect();
    let Some(stray) = find(root, &known) else { return Ok(()) };
    Err(Cause::Misplaced.problem(text!(
        "{} стоит не там, где СМЭВ ждёт подпись: её место — в контейнере рядом с подписанным элементом.",
        "{} is not where SMEV expects a signature: it belongs in the container beside the signed element.",
        describe(stray)
    )))
}
