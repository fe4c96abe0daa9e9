//! Where an envelope's signatures stand and what each must cover. The protocol decides that, and never a Reference,
//! so an element cannot be signed in one place and read in another.

use crate::crypto::{Cause, Problem, Role};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Verbatim;

const TYPES: &str = "urn://x-artefacts-smev-gov-ru/services/message-exchange/types/";
/// A registry has up to a thousand records, each with its own signatures.
pub const MAX_SIGNATURES: usize = 12_000;

pub const CALLER: &str = "CallerInformationSystemSignature";
pub const HUB: &str = "SMEVSignature";
pub const PERSONAL: &str = "PersonalSignature";
pub const ROUTING: &str = "RoutingSignature";
pub const RECORD: &str = "RecordSignature";
const SENDER: &str = "SenderInformationSystemSignature";
const CONTENT: &str = "MessagePrimaryContent";

/// Each row has the names of a parent, the names of its child that is signed, and the signature's container.
const SIGNED: [(&[&str], &[&str], &str); 16] = [
    (&["SendRequestRequest"], &["SenderProvidedRequestData"], CALLER),
    (&["SendResponseRequest"], &["SenderProvidedResponseData"], CALLER),
    (&["GetRequestRequest", "GetResponseRequest"], &["MessageTypeSelector"], CALLER),
    (&["GetStatusRequest", "GetIncomingQueueStatisticsRequest"], &["Timestamp"], CALLER),
    (&["AckRequest"], &["AckTargetMessage"], CALLER),
    (&["SendRequestResponse", "SendResponseResponse"], &["MessageMetadata"], HUB),
    (&["RequestMessage"], &["Request", "Cancel"], HUB),
    (&["ResponseMessage"], &["Response"], HUB),
    (&["SmevAsyncProcessingMessage"], &["AsyncProcessingStatusData"], HUB),
    (&["Request"], &["SenderProvidedRequestData"], SENDER),
    (&["Response"], &["SenderProvidedResponseData"], SENDER),
    (&["Cancel"], &["MessageReference"], SENDER),
    (&["SenderProvidedRequestData", "SenderProvidedResponseData"], &[CONTENT], PERSONAL),
    (&["Routing"], &["RoutingInformation"], ROUTING),
    (&["RegistryRecord"], &["Record"], RECORD),
    (&["Record"], &["RecordContent"], PERSONAL),
];

/// Each row has a parent and its unsigned child, inside which there are signatures.
const WRAPPED: [(&str, &str); 4] = [
    ("GetRequestResponse", "RequestMessage"),
    ("GetResponseResponse", "ResponseMessage"),
    ("GetStatusResponse", "SmevAsyncProcessingMessage"),
    ("SendRequestRequest", "Routing"),
];

/// A place for a signature, whether or not it has one.
pub struct Slot<'a> {
    pub container: &'static str,
    pub parent: &'a Verbatim,
    pub target: &'a Verbatim,
    /// The target's path, which starts at the operation.
    pub path: String,
    /// The indexes of content that lead from the root to the parent.
    pub to_parent: Vec<usize>,
    /// The indexes that lead on from the parent to the target.
    pub to_target: Vec<usize>,
}

/// An element, and the way to it.
struct Place<'a> {
    element: &'a Verbatim,
    indexes: Vec<usize>,
    path: String,
}

/// Inner slots come before those that cover them.
pub fn slots(root: &Verbatim) -> Result<Vec<Slot<'_>>, Problem> {
    let mut place = Place { element: root, indexes: Vec::new(), path: String::new() };
    if root.name.local == "Envelope"
        && let Some(body) = place.only_child(|child| child.name.local == "Body", "Body")?
        && let Some(operation) = body.only_child(|_| true, "*")?
    {
        place = operation;
    }
    let name = clip(&place.element.name.local, 100);
    if !is_smev(place.element) {
        let namespace = clip(&place.element.name.namespace, 200);
        return Err(Cause::NotSmev.problem(text!(
            "Это не сообщение СМЭВ: на месте операции, такой как SendRequestRequest, стоит {name} из пространства имён «{namespace}».",
            "This is not a SMEV message: where an operation such as SendRequestRequest belongs, it has {name} of the namespace \"{namespace}\"."
        )));
    }
    let mut slots = Vec::new();
    Place { path: format!("/{name}"), ..place }.collect(&mut slots)?;
    Ok(slots)
}

pub fn is_smev(element: &Verbatim) -> bool {
    element.name.namespace.starts_with(TYPES)
}

fn is_record(element: &Verbatim) -> bool {
    element.name.local == "RegistryRecord" && is_smev(element)
}

impl<'a> Slot<'a> {
    pub fn role(&self) -> Role {
        match self.container {
            HUB => Role::Hub,
            PERSONAL => Role::Personal,
            _ => Role::System,
        }
    }

    /// The other signatures are optional, and lie inside the elements that the required ones cover.
    pub fn is_required(&self) -> bool {
        matches!(self.container, CALLER | HUB | ROUTING)
    }

    /// Whether the target is the business document, whose schema is not SMEV's.
    pub fn is_business(&self) -> bool {
        self.to_target.len() > 1
    }

    pub fn containers(&self) -> impl Iterator<Item = &'a Verbatim> {
        self.parent.all(self.container)
    }
}

impl<'a> Place<'a> {
    fn collect(&self, slots: &mut Vec<Slot<'a>>) -> Result<(), Problem> {
        let name = &*self.element.name.local;
        if let Some(&(_, targets, container)) = SIGNED.iter().find(|(parents, ..)| parents.contains(&name)) {
            let target = match self.smev_child(targets)? {
                Some(content) if targets == [CONTENT] => {
                    if content.element.holds(&is_record) {
                        content.find_records(slots)?;
                    }
                    content.only_child(|_| true, "*")?
                }
                Some(target) => {
                    target.collect(slots)?;
                    Some(target)
                }
                // A rejection or a status has no content.
                None if targets == [CONTENT] => None,
                None => {
                    let path = &self.path;
                    let wanted = targets[0];
                    return Err(Cause::Moved.problem(text!(
                        "В {path} нет элемента СМЭВ {wanted}, который подписывается: он перемещён, обёрнут или записан в другом пространстве имён.",
                        "{path} lacks the SMEV element {wanted}, which is what is signed: it is moved, wrapped, or in another namespace."
                    )));
                }
            };
            slots.extend(target.map(|Place { element, indexes, path }| Slot {
                container,
                parent: self.element,
                target: element,
                path,
                to_parent: self.indexes.clone(),
                to_target: indexes[self.indexes.len()..].to_vec(),
            }));
        }
        if slots.len() > MAX_SIGNATURES {
            return Err(too_many());
        }
        if let Some((_, inner)) = WRAPPED.iter().find(|(outer, _)| *outer == name)
            && let Some(inner) = self.smev_child(&[inner])?
        {
            inner.collect(slots)?;
        }
        Ok(())
    }

    /// A registry stands wherever the kind's schema puts it.
    fn find_records(&self, slots: &mut Vec<Slot<'a>>) -> Result<(), Problem> {
        let mut number = 0;
        for (index, child) in self.children().filter(|(_, child)| child.children().next().is_some()) {
            let mut place = self.step(index, child);
            if is_record(child) {
                number += 1;
                place.path += &format!("[{number}]");
                place.collect(slots)?;
            } else {
                place.find_records(slots)?;
            }
        }
        Ok(())
    }

    /// A child of the same name in another namespace counts as a duplicate, since a careless reader might take it.
    fn smev_child(&self, names: &[&str]) -> Result<Option<Self>, Problem> {
        Ok(self
            .only_child(|child| names.contains(&&*child.name.local), names[0])?
            .filter(|place| is_smev(place.element)))
    }

    fn only_child(&self, matches: impl Fn(&Verbatim) -> bool, name: &str) -> Result<Option<Self>, Problem> {
        let mut found = self.children().filter(|(_, child)| matches(child));
        match (found.next(), found.next()) {
            (Some((_, first)), Some((_, second))) => {
                let parent = clip(&self.element.name.local, 100);
                let first = first.at.line;
                let second = second.at.line;
                Err(Cause::Ambiguous.problem(text!(
                    "Элемент {parent}/{name} должен быть один, а он есть в строках {first} и {second}. Неясно, какой подписан.",
                    "There must be one {parent}/{name}, and lines {first} and {second} each have one. It is not clear which is signed."
                )))
            }
            (only, _) => Ok(only.map(|(index, child)| self.step(index, child))),
        }
    }

    fn children(&self) -> impl Iterator<Item = (usize, &'a Verbatim)> + use<'a> {
        self.element.content.iter().enumerate().filter_map(|(index, part)| Some((index, part.element()?)))
    }

    fn step(&self, index: usize, element: &'a Verbatim) -> Self {
        let path = [&self.path, "/", &clip(&element.name.local, 100)].concat();
        Self { element, indexes: [&self.indexes[..], &[index]].concat(), path }
    }
}

pub fn too_many() -> Problem {
    Cause::Limit.problem(text!(
        "Превышен предел: в конверте не более {MAX_SIGNATURES} подписей.",
        "Limit exceeded: an envelope may have at most {MAX_SIGNATURES} signatures."
    ))
}

/// The elements that have each Id, in whatever namespace.
pub fn ids(root: &Verbatim) -> foldhash::HashMap<&str, Vec<&Verbatim>> {
    let mut ids = foldhash::HashMap::<_, Vec<_>>::default();
    root.walk(&mut |element| {
        for (name, value) in &element.attributes {
            if name.local == "Id" || (name.local == "id" && name.prefix == "xml") {
                ids.entry(value.as_str()).or_default().push(element);
            }
        }
    });
    ids
}

/// `elements` are those that have this Id.
pub fn check_id_is_unique(id: &str, elements: &[&Verbatim]) -> Result<(), Problem> {
    let [first, second, ..] = elements else { return Ok(()) };
    let id = clip(id, 100);
    Err(Cause::DuplicateId.problem(text!(
        "Id «{id}» есть и у {}, и у {}. Неясно, какой элемент подписан.",
        "Both {} and {} have the Id \"{id}\". It is not clear which is signed.",
        describe(first),
        describe(second)
    )))
}

pub fn describe(element: &Verbatim) -> Text {
    let name = clip(&element.name.local, 100);
    let line = element.at.line;
    text!("{name} в строке {line}", "{name} on line {line}")
}
