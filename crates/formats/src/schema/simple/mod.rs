//! Simple types: the built-in ones, facets, patterns and check digits.

mod builtin;
mod check;
mod datetime;
mod digits;
mod explain;
mod matcher;
mod number;
mod pattern;
mod value;

pub use builtin::{Builtin, Whitespace};
pub use check::Violation;
pub use datetime::{MOSCOW, latest_today, parse_date, today_in_moscow};
pub use digits::CheckDigits;
pub use pattern::Pattern;
pub use value::Value;

use super::{Name, Schema, SimpleId};
use crate::text::Text;

pub struct SimpleType {
    pub name: Option<Name>,
    pub label: Text,
    pub variety: Variety,
    /// The type that this one restricts; its facets hold too.
    pub base: Option<SimpleId>,
    pub whitespace: Whitespace,
    pub facets: Facets,
    /// A mismatch is a warning.
    pub check_digits: Option<CheckDigits>,
    /// A stricter type that the order states but real messages break. A mismatch is a warning.
    pub usually: Option<SimpleId>,
    pub like: Option<Like>,
}

#[derive(Clone)]
pub enum Variety {
    Atomic(Builtin),
    List(SimpleId),
    Union(Vec<SimpleId>),
}

#[derive(Default)]
pub struct Facets {
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    pub total_digits: Option<u64>,
    pub fraction_digits: Option<u64>,
    pub lower: Option<Bound>,
    pub upper: Option<Bound>,
    /// A value must match one of these patterns.
    pub patterns: Vec<Pattern>,
    pub codes: Vec<Code>,
}

pub struct Bound {
    pub value: String,
    pub inclusive: bool,
}

pub struct Code {
    pub value: String,
    pub label: Text,
}

/// What a plausible value looks like, for samples.
#[derive(Clone)]
pub enum Like {
    Pattern(Pattern),
    /// A date between these numbers of days ago; negative numbers are days ahead.
    /// A layout, such as `DD.MM.YYYY`, is given where no usual one fits.
    DaysAgo(i64, i64, Option<String>),
}

impl SimpleType {
    pub(super) fn builtin(builtin: Builtin) -> Self {
        Self {
            base: builtin.base().map(Builtin::id),
            whitespace: builtin.whitespace(),
            ..Self::new(builtin.variety())
        }
    }

    /// A list or a union, with no facets yet.
    pub fn new(variety: Variety) -> Self {
        let is_list = matches!(variety, Variety::List(_));
        Self {
            name: None,
            label: Text::default(),
            whitespace: if is_list { Whitespace::Collapse } else { Whitespace::Preserve },
            variety,
            base: None,
            facets: Facets::default(),
            check_digits: None,
            usually: None,
            like: None,
        }
    }

    /// Whether a value may mean something only within its document: an ID, a reference to one, or a QName.
    #[inline]
    pub fn is_contextual(&self) -> bool {
        match self.variety {
            Variety::Atomic(builtin) => matches!(builtin, Builtin::Id | Builtin::IdRef | Builtin::QName),
            Variety::List(_) | Variety::Union(_) => true,
        }
    }

    /// A restriction of `base`, with no facets of its own yet.
    pub fn restricting(schema: &Schema, base: SimpleId) -> Self {
        let parent = &schema[base];
        Self {
            base: Some(base),
            whitespace: parent.whitespace,
            check_digits: parent.check_digits,
            usually: parent.usually,
            like: parent.like.clone(),
            ..Self::new(parent.variety.clone())
        }
    }
}

impl SimpleId {
    pub fn as_builtin(self) -> Option<Builtin> {
        Builtin::ALL.get(self.0).copied()
    }
}

impl Schema {
    /// A type and the user-defined types that it restricts, nearest first.
    #[inline]
    pub fn lineage(&self, id: SimpleId) -> impl Iterator<Item = &SimpleType> {
        let ids = std::iter::successors(Some(id), |&id| self[id].base);
        ids.take_while(|id| id.as_builtin().is_none()).map(|id| &self[id])
    }

    /// A numeric facet of the type, or of the nearest base type that has it.
    pub fn facet(&self, id: SimpleId, pick: fn(&Facets) -> Option<u64>) -> Option<u64> {
        self.lineage(id).find_map(|level| pick(&level.facets))
    }

    /// The closed list of a type's values; empty if it has none.
    pub fn codes(&self, id: SimpleId) -> &[Code] {
        let mut lists = self.lineage(id).map(|simple| &simple.facets.codes[..]);
        lists.find(|codes| !codes.is_empty()).unwrap_or_default()
    }
}
