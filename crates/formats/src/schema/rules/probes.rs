//! A probe says what the rules need to know of the nodes at a path. A slot holds its result so far.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::syntax::Comparison;
use super::value::{Value, compare, to_number};
use crate::schema::Symbol;
use crate::schema::simple::parse_date;
use crate::xml::Position;

/// The most bytes of distinct values that one probe keeps.
pub const MAX_KEPT_BYTES: usize = 1 << 16;

/// A schema's probes, each stated once however many rules read it.
#[derive(Default)]
pub struct Probes {
    pub list: Vec<Probe>,
    /// Indexed by the symbol of a path's last step.
    by_element: Vec<Vec<usize>>,
    by_attribute: Vec<Vec<usize>>,
    /// The probes whose paths end in `*`.
    pub by_any_element: Vec<usize>,
    known: foldhash::HashMap<Probe, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Probe {
    /// The steps down from the *anchor*, the element that the path starts at. `None` is any element.
    pub elements: Vec<Option<Symbol>>,
    pub attribute: Option<Symbol>,
    pub aggregate: Aggregate,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Aggregate {
    Count,
    First,
    /// The start of the first value, for a message. Official schemas quote elements that hold a whole book.
    Quoted,
    /// Whether the comparison with a constant holds for some node.
    Any(Comparison, Value<'static>),
    Sum,
    Values,
    /// The latest date for `Greater`, and the earliest for `Less`.
    Extreme(Ordering),
}

#[derive(Clone)]
pub struct Slot {
    /// The serial number of the anchor element; a slot left by another element counts as empty.
    pub owner: u64,
    pub count: u64,
    /// Where the first node's element starts.
    pub at: Position,
    /// The first value, or all distinct ones, each ended by NUL.
    pub text: String,
    pub hit: bool,
    /// `None` is not-a-number.
    pub sum: Option<Decimal>,
}

pub static EMPTY: Slot = Slot {
    owner: 0,
    count: 0,
    at: Position::START,
    text: String::new(),
    hit: false,
    sum: Some(Decimal::ZERO),
};

impl Probes {
    pub fn intern(&mut self, probe: Probe) -> usize {
        if let Some(&id) = self.known.get(&probe) {
            return id;
        }
        let id = self.list.len();
        let add = |index: &mut Vec<Vec<usize>>, symbol: Symbol| {
            index.resize(index.len().max(symbol.0 + 1), Vec::new());
            index[symbol.0].push(id);
        };
        match (probe.attribute, probe.elements.last()) {
            (Some(symbol), _) => add(&mut self.by_attribute, symbol),
            (None, Some(Some(symbol))) => add(&mut self.by_element, *symbol),
            (None, Some(None)) => self.by_any_element.push(id),
            (None, None) => {}
        }
        self.known.insert(probe.clone(), id);
        self.list.push(probe);
        id
    }

    #[inline]
    pub fn of_element(&self, symbol: Option<Symbol>) -> &[usize] {
        symbol.and_then(|symbol| self.by_element.get(symbol.0)).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn of_attribute(&self, symbol: Symbol) -> &[usize] {
        self.by_attribute.get(symbol.0).map_or(&[], Vec::as_slice)
    }
}

impl Probe {
    #[inline]
    pub fn is_self(&self) -> bool {
        self.elements.is_empty() && self.attribute.is_none()
    }
}

impl Aggregate {
    /// How much of an element's text is needed.
    #[inline]
    pub fn text_bytes(&self) -> usize {
        match self {
            Self::Count => 0,
            Self::Quoted => 4096,
            _ => usize::MAX,
        }
    }
}

impl Slot {
    /// Counts a node, first dropping what an earlier anchor left here.
    #[inline]
    pub fn count(&mut self, owner: u64, at: Position) {
        if self.owner != owner {
            self.text.clear();
            self.owner = owner;
            self.count = 0;
            self.at = at;
            self.hit = false;
            self.sum = Some(Decimal::ZERO);
        }
        self.count += 1;
    }

    /// Adds the value of the node that was counted last. Returns false if there is no room for it.
    #[inline]
    pub fn add(&mut self, aggregate: &Aggregate, value: &str) -> bool {
        match aggregate {
            Aggregate::First | Aggregate::Quoted if self.count == 1 => self.text.push_str(value),
            Aggregate::Count | Aggregate::First | Aggregate::Quoted => {}
            Aggregate::Any(comparison, constant) => {
                self.hit = self.hit || compare(*comparison, &Value::Text(value.into()), constant)
            }
            Aggregate::Sum => self.sum = self.sum.and_then(|sum| sum.checked_add(to_number(value)?)),
            Aggregate::Extreme(side) => {
                let is_beyond =
                    |date| parse_date(&self.text).is_none_or(|known| known.cmp(&date) == side.reverse());
                if parse_date(value).is_some_and(is_beyond) {
                    value.clone_into(&mut self.text);
                }
            }
            Aggregate::Values if self.values().any(|known| known == value) => {}
            Aggregate::Values if self.text.len() > MAX_KEPT_BYTES => return false,
            Aggregate::Values => self.text.extend([value, "\0"]),
        }
        true
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.text.split_terminator('\0')
    }
}
