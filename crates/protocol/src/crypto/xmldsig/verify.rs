//! Checking every signature of an envelope.

use std::ptr;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::layout::{self, MAX_SIGNATURES, PERSONAL, Slot, describe};
use super::signature::{Signature, digest_of_info};
use super::{NAMESPACE, attachments, diagnose};
use crate::crypto::canonical::canonical;
use crate::crypto::check::check_value;
use crate::crypto::{Certificate, Check, Problem, Step, Trust, transform};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Verbatim;

/// A record may have this many personal signatures. Any other container stands once.
const MAX_PERSONAL: usize = 10;
/// SignedInfo is small, and is hashed several times over to explain a failure.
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
) -> Result<Vec<(Check, Option<Verified<'a>>)>, Problem> {
    let slots = layout::slots(root)?;
    let ids = layout::ids(root);
    refuse_strays(root, &slots)?;
    let mut results =
        attachments::verify(root, &slots, trust)?.into_iter().map(|check| (check, None)).collect::<Vec<_>>();
    results.extend(check_slots(slots.iter(), &ids, trust)?);
    if results.is_empty() {
        return Err(unsigned());
    }
    if !results.iter().all(|(check, _)| check.is_valid()) {
        results.iter_mut().for_each(|(_, verified)| *verified = None);
    }
    Ok(results)
}

/// Checks the signatures that the protocol requires, which must all be by one certificate: the caller's or the
/// hub's. Whether that one is to be believed is left to whoever asks.
pub fn authenticate(root: &Verbatim) -> Result<(Verified<'_>, Arc<Certificate>), Problem> {
    let slots = layout::slots(root)?;
    let results = check_slots(slots.iter().filter(|slot| slot.is_required()), &layout::ids(root), None)?;
    let mut first: Option<(Verified<'_>, Arc<Certificate>)> = None;
    for (check, verified) in results {
        check.problems.into_iter().next().map_or(Ok(()), Err)?;
        let (verified, signer) = verified.zip(check.signer).ok_or_else(unsigned)?;
        if first.get_or_insert_with(|| (verified, signer.clone())).1.der != signer.der {
            let message = text!(
                "Сообщение и его маршрутизация подписаны разными сертификатами.",
                "The message and its routing are signed with different certificates."
            );
            return Err(Problem::structure("ambiguous", message));
        }
    }
    first.ok_or_else(unsigned)
}

/// Checks the rest: a forwarded ЭП-ОВ, ЭП-СП, and the signatures of a registry's records. Gives the first failure.
pub fn verify_inner(root: &Verbatim) -> Result<(), Text> {
    let explain = |problem: Problem| problem.message;
    let slots = layout::slots(root).map_err(explain)?;
    let inner = slots.iter().filter(|slot| !slot.is_required());
    for (Check { role, signed, problems, .. }, _) in
        check_slots(inner, &layout::ids(root), None).map_err(explain)?
    {
        if let Some(problem) = problems.first() {
            return Err(text!("{role} для {signed}: {}", "{role} of {signed}: {}", problem.message));
        }
    }
    Ok(())
}

fn unsigned() -> Problem {
    Problem::structure(
        "unsigned",
        text!(
            "В этом сообщении нет подписей. СМЭВ не подписывает ответ о пустой очереди и AckResponse.",
            "This message has no signature. SMEV signs neither an empty queue's reply nor AckResponse."
        ),
    )
}

fn check_slots<'s, 'a: 's>(
    slots: impl Iterator<Item = &'s Slot<'a>>,
    ids: &HashMap<&str, Vec<&Verbatim>>,
    trust: Option<&Trust>,
) -> Result<Vec<(Check, Option<Verified<'a>>)>, Problem> {
    let mut results = Vec::new();
    for slot in slots {
        let new_check = |at: &Verbatim| Check {
            role: slot.role(),
            signed: slot.path.clone(),
            line: Some(at.at.line),
            ..Check::default()
        };
        let count = slot.containers().count();
        let name = slot.container;
        if count > if name == PERSONAL && !slot.is_business() { MAX_PERSONAL } else { 1 } {
            return Err(Problem::structure(
                "ambiguous",
                text!("В {} лишний {name}.", "{} has a {name} too many.", describe(slot.parent)),
            ));
        }
        if count == 0 && slot.is_required() {
            let message = text!(
                "Подписи нет: в {} отсутствует {name}.",
                "There is no signature: {} has no {name}.",
                describe(slot.parent)
            );
            results.push((
                Check { problems: vec![Problem::structure("unsigned", message)], ..new_check(slot.parent) },
                None,
            ));
        }
        for container in slot.containers() {
            let mut check = new_check(container);
            let result = examine(slot, container, ids, trust, &mut check);
            check.problems.extend(result.err());
            results.push((check, Some(Verified(slot.target))));
        }
        if results.len() > MAX_SIGNATURES {
            return Err(layout::too_many());
        }
    }
    Ok(results)
}

fn examine(
    slot: &Slot<'_>,
    container: &Verbatim,
    ids: &HashMap<&str, Vec<&Verbatim>>,
    trust: Option<&Trust>,
    check: &mut Check,
) -> Result<(), Problem> {
    let hashed = transform(slot.target).map(|bytes| check.hashed = Some(bytes));
    let signature = Signature::read(container)?;
    let key = check.take_signer(signature.signer.clone(), &signature.others, trust)?;
    signature.expect_algorithm(key.algorithm)?;
    check_reference(slot, signature.uri, ids)?;
    let mut parts = 0;
    signature.signed_info.walk(&mut |_| parts += 1);
    if parts > MAX_SIGNED_INFO_PARTS {
        return Err(Problem::structure(
            "malformed",
            text!(
                "В SignedInfo посторонние элементы.",
                "SignedInfo holds elements that do not belong there."
            ),
        ));
    }

    let digest = hashed.map(|()| key.algorithm.digest(check.hashed.as_deref().unwrap_or_default()));
    let digest = digest.map_err(|message| ("undefined-transform", message));
    let digest = digest.and_then(|digest| {
        if digest == signature.digest {
            Ok(())
        } else {
            Err(diagnose::digest(slot.target, key.algorithm, &digest, &signature.digest))
        }
    });
    let signed_info = check.signed_info.insert(canonical(signature.signed_info, signature.inclusive));
    let value = check_value(&key, &digest_of_info(key.algorithm, signed_info), &signature.value);
    let value =
        value.map_err(|slip| slip.unwrap_or_else(|| diagnose::value(&signature, &key, digest.is_ok())));

    let mut has_blanks = false;
    signature
        .element
        .walk(&mut |each| has_blanks |= each.children().next().is_some() && !each.text().is_empty());
    if has_blanks && value.is_ok() {
        check.notes.push(text!(
            "Между элементами Signature есть пробелы или переводы строк; методические рекомендации СМЭВ это запрещают.",
            "There are blanks or line breaks between the Signature's elements, which SMEV's guidelines forbid."
        ));
    }
    check.record(Step::Digest, digest);
    check.record(Step::Value, value);
    Ok(())
}

fn check_reference(slot: &Slot<'_>, uri: &str, ids: &HashMap<&str, Vec<&Verbatim>>) -> Result<(), Problem> {
    let id = uri.strip_prefix('#');
    let bearers = id.and_then(|id| ids.get(id)).map_or(&[][..], Vec::as_slice);
    layout::duplicate_id(id.unwrap_or_default(), bearers).map_or(Ok(()), Err)?;
    let found = match bearers.first() {
        Some(&found) if ptr::eq(found, slot.target) && found.attribute("Id") == id => return Ok(()),
        Some(found) => describe(found),
        None => text!("элемент, которого нет", "no element"),
    };
    let uri = clip(uri, 100);
    let container = slot.container;
    Err(Problem::structure(
        "wrong-target",
        text!(
            "Ссылка «{uri}» указывает на {}, а {container} подписывает {}, по его атрибуту Id.",
            "The reference \"{uri}\" points at {}, and {container} signs {}, by its Id attribute.",
            found,
            describe(slot.target)
        ),
    ))
}

/// A business document may hold signatures of its own, which are content like any other.
fn refuse_strays(root: &Verbatim, slots: &[Slot<'_>]) -> Result<(), Problem> {
    fn find<'a>(element: &'a Verbatim, known: &HashSet<*const Verbatim>) -> Option<&'a Verbatim> {
        match element.is(NAMESPACE, "Signature") {
            _ if known.contains(&ptr::from_ref(element)) => None,
            true => Some(element),
            false => element.children().find_map(|child| find(child, known)),
        }
    }
    let business = slots.iter().filter(|slot| slot.is_business()).map(|slot| slot.target);
    let known = slots.iter().flat_map(Slot::containers).chain(business).map(ptr::from_ref).collect();
    find(root, &known).map_or(Ok(()), |stray| Err(Problem::structure("misplaced", text!(
        "{} стоит не там, где СМЭВ ждёт подпись: её место — в контейнере рядом с подписанным элементом.",
        "{} is not where SMEV expects a signature: it belongs in the container beside the signed element.",
        describe(stray)
    ))))
}
