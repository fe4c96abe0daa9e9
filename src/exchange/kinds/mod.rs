//! What each bundled kind does with an accepted document. A kind that is not here is stored, and no more.

mod death;
mod facts;
mod managers;

use chrono::{DateTime, Utc};

use super::Field;
use crate::config::Config;
use crate::documents::json::Node;

pub const ALL: [&Behaviour; 4] =
    [&death::BEHAVIOUR, &managers::BEHAVIOUR, &facts::PASSPORT, &facts::RESIDENCE];

/// The field that tells which authority a fact came from.
pub const SENDER: &str = "authority";

pub struct Behaviour {
    pub kind: &'static str,
    /// Its path under `/api/v1`.
    pub collection: &'static str,
    pub summary: &'static str,
    /// The file format that carries the same documents.
    pub file_format: Option<&'static str>,
    pub fields: &'static [Field],
    /// A search of a register finds each entry's current record alone.
    pub register: Option<Register>,
    /// What the kind concludes about a document. Each is a value of the field `flag`.
    pub flags: fn(Node<'_>, &Context<'_>) -> Vec<&'static str>,
}

pub struct Register {
    /// The field that names an entry.
    pub subject: &'static str,
    /// Of the records about one subject, the one whose rank sorts last is current.
    pub rank: fn(&Values<'_, '_>) -> String,
}

/// A record's values by their keys.
pub type Values<'f, 'v> = dyn Fn(&str) -> &'v str + 'f;

pub struct Context<'a> {
    pub config: &'a Config,
    pub received_at: DateTime<Utc>,
    /// The request came as JSON.
    pub is_json: bool,
}

/// What is stored beside a document.
#[derive(Default)]
pub struct Entry {
    /// One a line.
    pub keys: String,
    pub flags: Vec<&'static str>,
    /// Its subject and its rank.
    pub standing: Option<(String, String)>,
}

impl Behaviour {
    pub fn entry(&self, document: Node<'_>, context: &Context<'_>) -> Entry {
        let flags = (self.flags)(document, context);
        let mut keys = Vec::with_capacity(16);
        for field in self.fields {
            field.values(document, |value| keys.push((field.name, value)));
        }
        keys.extend(flags.iter().map(|&flag| ("flag", flag.into())));
        keys.sort_unstable();
        keys.dedup();
        let standing = self.register.as_ref().and_then(|register| {
            keys.iter()
                .find(|(name, _)| *name == register.subject)
                .map(|(_, subject)| (subject.to_string(), (register.rank)(&|key| document.text_at(key))))
        });
        let mut lines = String::with_capacity(512);
        keys.iter().for_each(|(name, value)| lines.extend([self.kind, ".", name, "=", value, "\n"]));
        Entry { keys: lines, flags, standing }
    }
}
