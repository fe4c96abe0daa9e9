//! A request's documents, and which of them may be taken.

use std::sync::Arc;

use compact_str::CompactString;
use uuid::Uuid;

use super::kind::{DOCUMENT_ID, REQUEST_ID, batch_element};
use super::kinds::{Context, Entry};
use super::reply::Outcome;
use super::{Channel, Kind};
use crate::store::Flag;
use smev_formats::documents::Format;
use smev_formats::documents::json::{self, ContentBuilder, Node};
use smev_formats::guid;
use smev_formats::schema::{Finding, Layer, MAX_FINDINGS};
use smev_formats::xml::{Flow, Position, Tag, Visitor};
use smev_protocol::soap::{Code, Fault};

/// A request that is fit to be accepted, if its id is free.
pub struct Request {
    pub kind: Arc<Kind>,
    pub digest: Digest,
    pub documents: Vec<Document>,
    /// Warnings, and the errors of single documents.
    pub findings: Vec<Finding>,
    pub id_place: IdPlace,
}

/// Where an id stands in a document, for the findings about it.
pub struct IdPlace {
    pub at: Position,
    pub path: String,
}

pub struct Document {
    /// As the response gives it.
    pub id: String,
    /// For a document of a batch, which has an id of its own: where that stands.
    pub place: Option<IdPlace>,
    pub breaks_a_rule: bool,
    /// `None` if it is not to be taken.
    pub stored: Option<Stored>,
}

/// Tells whether the same content has come before. The first digest is the one that is stored, and is made with every
/// GUID in small letters. Version 0.1 stored digests with GUIDs as they were written, which the other two stand for.
pub struct Digest([[u8; 32]; 3]);

impl Digest {
    pub fn of(content: Node<'_>) -> Self {
        Self([
            content.digest(guid::lowercase),
            content.digest(|text| text.into()),
            content.digest(guid::uppercase),
        ])
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self([blake3::hash(bytes).into(); 3])
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0[0]
    }

    pub fn matches(&self, stored: Option<&[u8]>) -> bool {
        self.0.iter().any(|own| Some(&own[..]) == stored)
    }
}

impl Document {
    /// If its id is free.
    pub fn outcome(&self) -> Outcome {
        if self.breaks_a_rule { Outcome::Invalid } else { Outcome::Accepted }
    }
}

pub struct Stored {
    /// Its digest and its JSON. A request that is one document, and is stored as XML, needs no copy of itself.
    pub own: Option<(Digest, String)>,
    pub entry: Entry,
}

/// A document that has been read to its end.
pub struct Content {
    pub format: Arc<Format>,
    pub json: json::Content,
    pub findings: Vec<Finding>,
    pub places: Places,
}

impl Content {
    /// Without a root that was read to its end, the findings are a refusal.
    pub fn new(
        format: &Arc<Format>,
        (builder, places): (ContentBuilder<'_>, Places),
        findings: Vec<Finding>,
    ) -> Result<Self, Fault> {
        match builder.finish() {
            Some(json) => Ok(Self { format: format.clone(), json, findings, places }),
            None => Err(Fault::new(Code::Sender, findings)),
        }
    }

    /// A kind without an id of its own is told by its content. A batch is refused whole unless all its errors are
    /// broken rules inside some, and not all, of its documents.
    pub fn into_request(
        self,
        kind: Arc<Kind>,
        request_id: &mut Option<String>,
        context: &Context<'_>,
    ) -> Result<Request, Fault> {
        let Self { format, json, findings, places } = self;
        let digest = Digest::of(json.root());
        let request_id = request_id.get_or_insert_with(|| id_of(digest.bytes())).as_str();
        let root = &format.header.root;
        let batch = batch_element(&format);
        let items = batch.map_or_else(|| vec![json.root()], |name| json.root().all(name).collect());
        let prefix = batch.map(|name| format!("/{root}/{name}["));
        let mut is_broken = vec![false; items.len()];
        let errors = || findings.iter().filter(|finding| finding.is_error());
        let is_always_taken = context.channel == Channel::Hub
            && kind.behaviour.is_some_and(|behaviour| behaviour.is_never_refused);
        for error in errors() {
            if is_always_taken && error.layer == Layer::Rule {
                is_broken.fill(true);
                continue;
            }
            let number = prefix
                .as_ref()
                .and_then(|prefix| error.path.strip_prefix(prefix)?.split(']').next()?.parse::<usize>().ok());
            let spares_the_others = error.layer == Layer::Rule && kind.answers();
            match number.and_then(|number| is_broken.get_mut(number.checked_sub(1)?)) {
                Some(is_broken) if spares_the_others => *is_broken = true,
                _ => return Err(Fault::new(Code::Sender, findings)),
            }
        }
        let is_all_broken = !items.is_empty() && is_broken.iter().all(|&broken| broken);
        if errors().count() > MAX_FINDINGS || (is_all_broken && !is_always_taken) {
            return Err(Fault::new(Code::Sender, findings));
        }
        let mut positions =
            places.children.iter().filter(|(name, _)| Some(name.as_str()) == batch).map(|&(_, at)| at);
        let document = |(index, item): (usize, Node<'_>)| Document {
            id: if batch.is_some() { item.text_at(DOCUMENT_ID).to_owned() } else { as_guid(request_id) },
            place: prefix
                .as_ref()
                .zip(positions.next())
                .map(|(prefix, at)| IdPlace { at, path: format!("{prefix}{}]/@{DOCUMENT_ID}", index + 1) }),
            breaks_a_rule: is_broken[index],
            stored: (is_always_taken || !is_broken[index]).then(|| Stored {
                own: (batch.is_some() || context.channel == Channel::Json)
                    .then(|| (Digest::of(item), item.to_value().to_string())),
                entry: entry(&kind, item, is_broken[index], context),
            }),
        };
        let documents = items.into_iter().enumerate().map(document).collect();
        let id_name = if format.header.is_kind { REQUEST_ID } else { "ИдФайл" };
        let id_place =
            IdPlace { at: places.root.unwrap_or(Position::START), path: format!("/{root}/@{id_name}") };
        Ok(Request { kind, digest, documents, findings, id_place })
    }
}

pub fn id_of(digest: &[u8]) -> String {
    Uuid::new_v5(&Uuid::NAMESPACE_OID, digest).to_string()
}

fn entry(kind: &Kind, document: Node<'_>, breaks_a_rule: bool, context: &Context<'_>) -> Entry {
    let Some(behaviour) = kind.behaviour else { return Entry::default() };
    let mut flags = (behaviour.flags)(document, context);
    if breaks_a_rule {
        flags.push(Flag::Invalid.name());
    }
    behaviour.entry(document, &flags)
}

/// A response's ИдДок must be a GUID, and ИдЗапрос need not be one.
fn as_guid(request_id: &str) -> String {
    if guid::is_guid(request_id) { request_id.to_owned() } else { id_of(request_id.as_bytes()) }
}

/// The root's ИдЗапрос and position, then each child's name and position.
#[derive(Default)]
pub struct Places {
    pub request_id: Option<String>,
    root: Option<Position>,
    children: Vec<(CompactString, Position)>,
    depth: usize,
}

impl Visitor for Places {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.depth == 0 {
            self.root = Some(tag.at);
            self.request_id = tag.attribute("", REQUEST_ID).map(str::to_owned);
        } else if self.depth == 1 {
            self.children.push((tag.local.into(), tag.at));
        }
        self.depth += 1;
        Ok(())
    }

    fn end(&mut self) -> Flow {
        self.depth -= 1;
        Ok(())
    }
}
