//! Signing an envelope. Its operation decides which element is signed and where the signature goes.

use super::layout::{self, CALLER, HUB, RECORD, Slot, describe};
use super::signature;
use crate::crypto::{CryptoError, Problem, Signer, transform};
use smev_formats::text::{self, Explain, Text, clip, text};
use smev_formats::xml::{Name, Part, Verbatim, XmlError, is_ncname};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// ЭП-ОВ in a call, or ЭП-СМЭВ in the hub's reply.
    System,
    /// ЭП-СП. The function says whether a business root's schema allows an Id, if that schema is known.
    Personal(&'a dyn Fn(&Name) -> Option<bool>),
}

#[derive(Debug)]
pub enum SignError {
    /// The envelope is at fault.
    Envelope(Text),
    Signer(CryptoError),
}

impl Explain for SignError {
    fn text(&self) -> Text {
        match self {
            Self::Envelope(reason) => reason.clone(),
            Self::Signer(error) => error.text(),
        }
    }
}

text::impl_error!(SignError);

impl From<Problem> for SignError {
    fn from(problem: Problem) -> Self {
        Self::Envelope(problem.message)
    }
}

impl From<XmlError> for SignError {
    fn from(error: XmlError) -> Self {
        Self::Envelope(error.text())
    }
}

/// Signs the envelope in place. Gives a note on each other change, such as an added Id.
pub fn sign(root: &mut Verbatim, signer: &Signer, purpose: Purpose<'_>) -> Result<Vec<Text>, SignError> {
    let is_wanted = |slot: &Slot<'_>| {
        if matches!(purpose, Purpose::System) { slot.is_required() } else { slot.is_business() }
    };
    let mut notes = Vec::new();
    let count = layout::slots(root)?.into_iter().filter(is_wanted).count();
    for number in 0..count {
        // A new signature moves the elements after it, so the slots are found again each time.
        let Some(slot) = layout::slots(root)?.into_iter().filter(is_wanted).nth(number) else { break };
        let id = choose_id(root, &slot, purpose, &mut notes)?;
        let Slot { container: name, to_parent, to_target, .. } = slot;
        let parent = follow(root, &to_parent)?;
        let container = sign_target(parent, &to_target, name, &id, signer)?;
        let attachments = parent.content.iter().rposition(|part| is_named(part, "AttachmentContentList"));
        let place = attachments.into_iter().chain(to_target.first().copied()).max().unwrap_or(0) + 1;
        let before = parent.content[..place].iter().filter(|part| is_named(part, name)).count();
        if remove(parent, name) {
            notes.push(text!(
                "Прежняя подпись в {name} заменена.",
                "The earlier signature in {name} is replaced."
            ));
        }
        parent.content.insert(place - before, Part::Element(container.into()));
    }
    if count == 0 {
        return Err(match purpose {
            Purpose::System => nothing_to_sign(),
            Purpose::Personal(_) => SignError::Envelope(text!(
                "ЭП-СП подписывает документ в MessagePrimaryContent, а его здесь нет.",
                "ЭП-СП signs the document in MessagePrimaryContent, and there is none here."
            )),
        });
    }
    if matches!(purpose, Purpose::Personal(_)) {
        remove_covering(root, &mut notes)?;
    }
    Ok(notes)
}

/// Gives ЭП-ОВ to each record of a registry that has none.
pub fn sign_records(root: &mut Verbatim, signer: &Signer) -> Result<(), SignError> {
    let unsigned: Vec<_> = layout::slots(root)?
        .into_iter()
        .filter(|slot| slot.container == RECORD && slot.containers().next().is_none())
        .map(|slot| (slot.to_parent, slot.to_target))
        .collect();
    for (to_parent, to_target) in unsigned {
        let id = format!("RECORD_{}", uuid::Uuid::new_v4().simple());
        let parent = follow(root, &to_parent)?;
        let container = sign_target(parent, &to_target, RECORD, &id, signer)?;
        parent.content.push(Part::Element(container.into()));
    }
    Ok(())
}

/// Gives a container called `name` with the target's signature in it. The target gets `id` unless it has an Id.
fn sign_target(
    parent: &mut Verbatim,
    to_target: &[usize],
    name: &str,
    id: &str,
    signer: &Signer,
) -> Result<Verbatim, SignError> {
    let mut container = parent.new_child(name);
    let target = follow(parent, to_target)?;
    if target.attribute("Id").is_none() {
        target.push_attribute("Id", id);
    }
    let hashed = transform(target)?;
    let signature = signature::make(&container, target.attribute("Id").unwrap_or(id), &hashed, signer);
    container.content.push(Part::Element(signature.map_err(SignError::Signer)?.into()));
    Ok(container)
}

fn choose_id(
    root: &Verbatim,
    slot: &Slot<'_>,
    purpose: Purpose<'_>,
    notes: &mut Vec<Text>,
) -> Result<String, SignError> {
    let ids = layout::ids(root);
    let given = slot.target.attribute("Id");
    let target = describe(slot.target);
    let allowed = match purpose {
        Purpose::Personal(allows_id) => allows_id(&slot.target.name),
        Purpose::System => Some(true),
    };
    match (given, allowed) {
        (_, Some(false)) => Err(SignError::Envelope(text!(
            "ЭП-СП невозможна: она ссылается на атрибут Id, а схема не допускает его у {}. СМЭВ отклонила бы такой документ. Достаточно ЭП-ОВ.",
            "ЭП-СП is not possible: it refers to an Id attribute, and the schema allows none on {}. SMEV would reject the document. ЭП-ОВ is enough.",
            target
        ))),
        (None, None) => Err(SignError::Envelope(text!(
            "ЭП-СП ссылается на атрибут Id, а у {} его нет. Неизвестно, допускает ли его схема: укажите её через --schemas или добавьте Id сами.",
            "ЭП-СП refers to an Id attribute, and {} has none. Whether its schema allows one is not known: give it with --schemas, or add the Id yourself.",
            target
        ))),
        (Some(id), _) if !is_ncname(id) => {
            let id = clip(id, 100);
            Err(SignError::Envelope(text!(
                "Id «{id}» у {} недопустим: это должно быть имя XML, которое начинается с буквы или подчёркивания.",
                "The Id \"{id}\" of {} is not valid: it must be an XML name, which starts with a letter or an underscore.",
                target
            )))
        }
        (Some(id), _) => {
            layout::check_id_is_unique(id, ids.get(id).map_or(&[], Vec::as_slice))?;
            Ok(id.to_owned())
        }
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
fn remove_covering(root: &mut Verbatim, notes: &mut Vec<Text>) -> Result<(), SignError> {
    let slots = layout::slots(root)?;
    let business: Vec<Vec<usize>> =
        slots.iter().filter(|slot| slot.is_business()).map(|slot| slot.to_parent.clone()).collect();
    let covers = |slot: &Slot<'_>| {
        business.iter().any(|inner| inner.starts_with(&[&slot.to_parent[..], &slot.to_target].concat()))
    };
    let covering: Vec<_> =
        slots.into_iter().filter(covers).map(|slot| (slot.to_parent, slot.container)).collect();
    for (to_parent, name) in covering {
        if remove(follow(root, &to_parent)?, name) {
            notes.push(text!(
                "Подпись в {name} удалена, так как она охватывает ЭП-СП. Подпишите конверт ещё раз, без --personal.",
                "The signature in {name} is removed, since it covers ЭП-СП. Sign the envelope again, without --personal."
            ));
        }
    }
    Ok(())
}

fn follow<'a>(from: &'a mut Verbatim, indexes: &[usize]) -> Result<&'a mut Verbatim, SignError> {
    let found =
        indexes.iter().try_fold(from, |element, &index| element.content.get_mut(index)?.element_mut());
    found.ok_or_else(nothing_to_sign)
}

fn nothing_to_sign() -> SignError {
    SignError::Envelope(text!(
        "В сообщении этой операции нечего подписывать.",
        "This operation's message has nothing to sign."
    ))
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
