//! Signing an envelope. Its operation decides which element is signed and where the signature goes.

use super::layout::{self, CALLER, HUB, RECORD, Slot, describe};
use super::signature;
use crate::crypto::{Problem, Signer, transform};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{Name, Part, Verbatim, is_ncname};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// ЭП-ОВ in a call, or ЭП-СМЭВ in the hub's reply.
    System,
    /// ЭП-СП. The function says whether a business root's schema allows an Id, if that schema is known.
    Personal(&'a dyn Fn(&Name) -> Option<bool>),
}

pub enum Refusal {
    Envelope(Text),
    Signer(Text),
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::Envelope(problem.message)
    }
}

/// Gives a note on each change besides the new signature.
pub fn sign(root: &mut Verbatim, signer: &Signer, purpose: Purpose<'_>) -> Result<Vec<Text>, Refusal> {
    let is_wanted = |slot: &Slot<'_>| {
        if matches!(purpose, Purpose::System) { slot.is_required() } else { slot.is_business() }
    };
    let mut notes = Vec::new();
    let mut done = 0;
    // Each change moves the others' places, so they are found anew.
    loop {
        let mut left = layout::slots(root)?.into_iter().filter(is_wanted).skip(done);
        let (Some(slot), is_last) = (left.next(), left.next().is_none()) else { break };
        let id = choose_id(root, &slot, purpose, &mut notes)?;
        let name = slot.container;
        let (to_parent, to_target) = slot.route;
        let Some(parent) = follow(root, &to_parent) else { break };
        let Some(container) = seal(parent, &to_target, name, &id, signer)? else { break };
        let attachments = parent.content.iter().rposition(|part| is_named(part, "AttachmentContentList"));
        let place = attachments.into_iter().chain(to_target.first().copied()).max().unwrap_or(0) + 1;
        let before = parent.content[..place].iter().filter(|part| is_named(part, name)).count();
        if remove(parent, name) {
            notes.push(text!(
                "Прежняя подпись в {name} заменена.",
                "The earlier signature in {name} is replaced."
            ));
        }
        parent.content.insert(place - before, Part::Element(container));
        done += 1;
        if is_last {
            break;
        }
    }
    if done == 0 {
        return Err(Refusal::Envelope(match purpose {
            Purpose::System => text!(
                "В сообщении этой операции нечего подписывать.",
                "This operation's message has nothing to sign."
            ),
            Purpose::Personal(_) => text!(
                "ЭП-СП подписывает документ в MessagePrimaryContent, а его здесь нет.",
                "ЭП-СП signs the document in MessagePrimaryContent, and there is none here."
            ),
        }));
    }
    if matches!(purpose, Purpose::Personal(_)) {
        remove_covering(root, &mut notes)?;
    }
    Ok(notes)
}

/// Gives ЭП-ОВ to each record of a registry that has none.
pub fn sign_records(root: &mut Verbatim, signer: &Signer) -> Result<(), Text> {
    let slots = layout::slots(root).map_err(|problem| problem.message)?;
    let is_unsigned = |slot: &Slot<'_>| slot.container == RECORD && slot.containers().next().is_none();
    for (to_parent, to_target) in
        slots.into_iter().filter(is_unsigned).map(|slot| slot.route).collect::<Vec<_>>()
    {
        let id = format!("RECORD_{}", uuid::Uuid::new_v4().simple());
        let Some(parent) = follow(root, &to_parent) else { continue };
        let container = seal(parent, &to_target, RECORD, &id, signer);
        let container =
            container.map_err(|(Refusal::Envelope(message) | Refusal::Signer(message))| message)?;
        parent.content.extend(container.map(Part::Element));
    }
    Ok(())
}

/// The container with the target's signature. The target gets `id` unless it has an Id.
fn seal(
    parent: &mut Verbatim,
    to_target: &[usize],
    name: &str,
    id: &str,
    signer: &Signer,
) -> Result<Option<Verbatim>, Refusal> {
    let mut container = parent.new_child(name);
    let Some(target) = follow(parent, to_target) else { return Ok(None) };
    if target.attribute("Id").is_none() {
        target.push_attribute("Id", id);
    }
    let hashed = transform(target).map_err(Refusal::Envelope)?;
    let signature = signature::make(&container, target.attribute("Id").unwrap_or(id), &hashed, signer);
    container.content.push(Part::Element(signature.map_err(Refusal::Signer)?));
    Ok(Some(container))
}

fn choose_id(
    root: &Verbatim,
    slot: &Slot<'_>,
    purpose: Purpose<'_>,
    notes: &mut Vec<Text>,
) -> Result<String, Refusal> {
    let ids = layout::ids(root);
    let given = slot.target.attribute("Id");
    let target = describe(slot.target);
    let allowed = match purpose {
        Purpose::Personal(allows_id) => allows_id(&slot.target.name),
        Purpose::System => Some(true),
    };
    match (given, allowed) {
        (_, Some(false)) => Err(Refusal::Envelope(text!(
            "ЭП-СП невозможна: она ссылается на атрибут Id, а схема не допускает его у {}. СМЭВ отклонила бы такой документ. Достаточно ЭП-ОВ.",
            "ЭП-СП is not possible: it refers to an Id attribute, and the schema allows none on {}. SMEV would reject the document. ЭП-ОВ is enough.",
            target
        ))),
        (None, None) => Err(Refusal::Envelope(text!(
            "ЭП-СП ссылается на атрибут Id, а у {} его нет. Неизвестно, допускает ли его схема: укажите её через --schemas или добавьте Id сами.",
            "ЭП-СП refers to an Id attribute, and {} has none. Whether its schema allows one is not known: give it with --schemas, or add the Id yourself.",
            target
        ))),
        (Some(id), _) if !is_ncname(id) => {
            let id = clip(id, 100);
            Err(Refusal::Envelope(text!(
                "Id «{id}» у {} недопустим: это должно быть имя XML, которое начинается с буквы или подчёркивания.",
                "The Id \"{id}\" of {} is not valid: it must be an XML name, which starts with a letter or an underscore.",
                target
            )))
        }
        (Some(id), _) => ids
            .get(id)
            .and_then(|bearers| layout::duplicate_id(id, bearers))
            .map_or(Ok(id.to_owned()), |problem| Err(problem.into())),
        (None, Some(true)) => {
            let mut id = match slot.container {
                CALLER => "SIGNED_BY_CALLER",
                HUB => "SIGNED_BY_SMEV",
                layout::PERSONAL => "PERSONAL_SIGNATURE",
                _ => "SIGNED_ROUTING",
            }
            .to_owned();
            if ids.contains_key(&*id) {
                id = format!("{id}_{}", uuid::Uuid::new_v4().simple());
            }
            notes.push(text!("Элементу {} добавлен Id=\"{id}\".", "Id=\"{id}\" is added to {}.", target));
            Ok(id)
        }
    }
}

/// A new personal signature breaks the signatures around it.
fn remove_covering(root: &mut Verbatim, notes: &mut Vec<Text>) -> Result<(), Problem> {
    let slots = layout::slots(root)?;
    let business: Vec<Vec<usize>> =
        slots.iter().filter(|slot| slot.is_business()).map(|slot| slot.route.0.clone()).collect();
    let covers = |slot: &Slot<'_>| {
        business.iter().any(|inner| inner.starts_with(&[&slot.route.0[..], &slot.route.1].concat()))
    };
    let covering: Vec<_> =
        slots.into_iter().filter(covers).map(|slot| (slot.route.0, slot.container)).collect();
    for (route, name) in covering {
        if follow(root, &route).is_some_and(|parent| remove(parent, name)) {
            notes.push(text!(
                "Подпись в {name} удалена, так как она охватывает ЭП-СП. Подпишите конверт ещё раз, без --personal.",
                "The signature in {name} is removed, since it covers ЭП-СП. Sign the envelope again, without --personal."
            ));
        }
    }
    Ok(())
}

fn follow<'a>(from: &'a mut Verbatim, route: &[usize]) -> Option<&'a mut Verbatim> {
    route.iter().try_fold(from, |element, &index| element.content.get_mut(index)?.element_mut())
}

/// Says whether a container with something in it was removed.
fn remove(parent: &mut Verbatim, container: &str) -> bool {
    let was_signed = parent.all(container).any(|old| old.children().next().is_some());
    parent.content.retain(|part| !is_named(part, container));
    was_signed
}

fn is_named(part: &Part, local: &str) -> bool {
    part.element().is_some_and(|element| element.name.local == local)
}
