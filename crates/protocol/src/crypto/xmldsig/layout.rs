//! Where an envelope's signatures stand and what each must cover. The protocol decides that, and never a Reference,
//! so an element cannot be signed in one place and read in another.

use crate::crypto::Problem;
use smev_formats::text::{clip, text};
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

/// Elements that hold a signature's container: their names, those of the sibling that it signs, and its own.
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

/// Elements that lead to one of those without signing it.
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
    /// The target's, from the operation.
    pub path: String,
    /// Indexes of content, from the root to the parent, and from there to the target.
    pub route: (Vec<usize>, Vec<usize>),
}

#[derive(Clone)]
struct Place<'a> {
    element: &'a Verbatim,
    route: Vec<usize>,
    path: String,
}

/// Inner slots come before those that cover them.
pub fn slots(root: &Verbatim) -> Result<Vec<Slot<'_>>, Problem> {
    let mut place = Place { element: root, route: Vec::new(), path: String::new() };
    if root.name.local == "Envelope" {
        let body = place.only(|child| child.name.local == "Body", "Body")?;
        place = body.map(|body| body.only(|_| true, "*")).transpose()?.flatten().unwrap_or(place);
    }
    let name = clip(&place.element.name.local, 100);
    if !is_smev(place.element) {
        let namespace = clip(&place.element.name.namespace, 200);
        return Err(Problem::structure(
            "not-smev",
            text!(
                "Это не сообщение СМЭВ: на месте операции, такой как SendRequestRequest, стоит {name} из пространства имён «{namespace}».",
                "This is not a SMEV message: where an operation such as SendRequestRequest belongs, it has {name} of the namespace \"{namespace}\"."
            ),
        ));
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
    pub fn role(&self) -> &'static str {
        match self.container {
            HUB => "ЭП-СМЭВ",
            PERSONAL => "ЭП-СП",
            _ => "ЭП-ОВ",
        }
    }

    /// The others lie inside what these cover, and are optional.
    pub fn is_required(&self) -> bool {
        matches!(self.container, CALLER | HUB | ROUTING)
    }

    /// Whether the target is the business document, whose schema is not SMEV's.
    pub fn is_business(&self) -> bool {
        self.route.1.len() > 1
    }

    pub fn containers(&self) -> impl Iterator<Item = &'a Verbatim> {
        self.parent.all(self.container)
    }
}

impl<'a> Place<'a> {
    fn collect(&self, slots: &mut Vec<Slot<'a>>) -> Result<(), Problem> {
        let name = &*self.element.name.local;
        if let Some(&(_, targets, container)) = SIGNED.iter().find(|(parents, ..)| parents.contains(&name)) {
            let target = match self.part(targets)? {
                Some(content) if targets == [CONTENT] => {
                    if content.element.holds(&is_record) {
                        content.find_records(slots)?;
                    }
                    content.only(|_| true, "*")?
                }
                Some(target) => target.collect(slots).map(|()| Some(target))?,
                // A rejection or a status has no content.
                None if targets == [CONTENT] => None,
                None => {
                    let path = &self.path;
                    let wanted = targets[0];
                    return Err(Problem::structure(
                        "moved",
                        text!(
                            "В {path} нет элемента СМЭВ {wanted}, который подписывается: он перемещён, обёрнут или записан в другом пространстве имён.",
                            "{path} lacks the SMEV element {wanted}, which is what is signed: it is moved, wrapped, or in another namespace."
                        ),
                    ));
                }
            };
            slots.extend(target.map(|Place { element, route, path }| Slot {
                container,
                parent: self.element,
                target: element,
                path,
                route: (self.route.clone(), route[self.route.len()..].to_vec()),
            }));
        }
        if slots.len() > MAX_SIGNATURES {
            return Err(too_many());
        }
        let wrapped = WRAPPED.iter().find(|(outer, _)| *outer == name).map(|(_, inner)| self.part(&[inner]));
        wrapped.transpose()?.flatten().map_or(Ok(()), |inner| inner.collect(slots))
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

    /// A namesake in another namespace counts as a second one, since a careless reader might take it.
    fn part(&self, names: &[&str]) -> Result<Option<Self>, Problem> {
        Ok(self
            .only(|child| names.contains(&&*child.name.local), names[0])?
            .filter(|place| is_smev(place.element)))
    }

    fn only(&self, is_it: impl Fn(&Verbatim) -> bool, name: &str) -> Result<Option<Self>, Problem> {
        let mut found = self.children().filter(|(_, child)| is_it(child));
        match (found.next(), found.next()) {
            (Some((_, first)), Some((_, second))) => {
                let parent = clip(&self.element.name.local, 100);
                let first = first.at.line;
                let second = second.at.line;
                Err(Problem::structure(
                    "ambiguous",
                    text!(
                        "Элемент {parent}/{name} должен быть один, а он есть в строках {first} и {second}. Неясно, какой подписан.",
                        "There must be one {parent}/{name}, and lines {first} and {second} each have one. It is not clear which is signed."
                    ),
                ))
            }
            (only, _) => Ok(only.map(|(index, child)| self.step(index, child))),
        }
    }

    fn children(&self) -> impl Iterator<Item = (usize, &'a Verbatim)> + use<'a> {
        self.element.content.iter().enumerate().filter_map(|(index, part)| Some((index, part.element()?)))
    }

    fn step(&self, index: usize, element: &'a Verbatim) -> Self {
        let path = [&self.path, "/", &clip(&element.name.local, 100)].concat();
        Self { element, route: [&self.route[..], &[index]].concat(), path }
    }
}

pub fn too_many() -> Problem {
    Problem::structure(
        "limit",
        text!(
            "Превышен предел: в конверте не более {MAX_SIGNATURES} подписей.",
            "Limit exceeded: an envelope may have at most {MAX_SIGNATURES} signatures."
        ),
    )
}

/// The elements that bear each Id, in whatever namespace.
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

pub fn duplicate_id(id: &str, bearers: &[&Verbatim]) -> Option<Problem> {
    let [first, second, ..] = bearers else { return None };
    let id = clip(id, 100);
    let first = describe(first);
    let second = describe(second);
    Some(Problem::structure(
        "duplicate-id",
        text!(
            "Id «{id}» есть и у {}, и у {}. Неясно, какой элемент подписан.",
            "Both {} and {} have the Id \"{id}\". It is not clear which is signed.",
            first,
            second
        ),
    ))
}

pub fn describe(element: &Verbatim) -> smev_formats::text::Text {
    let name = clip(&element.name.local, 100);
    let line = element.at.line;
    text!("{name} в строке {line}", "{name} on line {line}")
}
