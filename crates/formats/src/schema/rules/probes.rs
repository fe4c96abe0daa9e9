//! Probes: what the rules want to know about the nodes at a path, and what has been learned so far.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::eval::{Value, compare, to_number};
use super::syntax::Comparison;
use crate::schema::Symbol;
use crate::schema::simple::parse_date;
use crate::xml::Position;

/// For the distinct values that one probe keeps, in bytes.
pub const MAX_KEPT_BYTES: usize = 1 << 16;

/// A schema's probes, each stated once however many rules read it.
#[derive(Default)]
pub struct Probes {
    pub list: Vec<Probe>,
    /// Indexed by the symbol of a path's last step.
    by_element: Vec<Vec<usize>>,
    by_attribute: Vec<Vec<usize>>,
    /// Those that end in `*`.
    pub by_any_element: Vec<usize>,
    known: foldhash::HashMap<Probe, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Probe {
    /// Downwards from the anchor; `None` is any element.
    pub elements: Vec<Option<Symbol>>,
    pub attribute: Option<Symbol>,
    pub want: Want,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Want {
    Count,
    First,
    /// The start of the first value, for a message. Official schemas quote elements that hold a whole book.
    Quoted,
    /// Whether some node compares so with a constant.
    Any(Comparison, Value<'static>),
    Sum,
    Values,
    /// The date that compares so with all the others.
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
        let index = match (probe.attribute, probe.elements.last()) {
            (Some(symbol), _) => Some((&mut self.by_attribute, symbol)),
            (None, Some(Some(symbol))) => Some((&mut self.by_element, *symbol)),
            (None, Some(None)) => {
                self.by_any_element.push(id);
                None
            }
            (None, None) => None,
        };
        if let Some((index, Symbol(symbol))) = index {
            index.resize(index.len().max(symbol + 1), Vec::new());
            index[symbol].push(id);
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

impl Want {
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
            (self.owner, self.count, self.at, self.hit, self.sum) =
                (owner, 0, at, false, Some(Decimal::ZERO));
        }
        self.count += 1;
    }

    /// Takes in the value of the node last counted. False if there is no room for it.
    #[inline]
    pub fn fold(&mut self, want: &Want, value: &str) -> bool {
        match want {
            Want::First | Want::Quoted if self.count == 1 => self.text.push_str(value),
            Want::Count | Want::First | Want::Quoted => {}
            Want::Any(comparison, constant) => {
                self.hit = self.hit || compare(*comparison, &Value::Text(value.into()), constant)
            }
            Want::Sum => self.sum = self.sum.and_then(|sum| sum.checked_add(to_number(value)?)),
            Want::Extreme(side) => {
                let is_beyond =
                    |date| parse_date(&self.text).is_none_or(|known| known.cmp(&date) == side.reverse());
                if parse_date(value).is_some_and(is_beyond) {
                    value.clone_into(&mut self.text);
                }
            }
            Want::Values if self.values().any(|known| known == value) => {}
            Want::Values if self.text.len() > MAX_KEPT_BYTES => return false,
            Want::Values => self.text.extend([value, "\0"]),
        }
        true
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.text.split_terminator('\0')
    }
}
