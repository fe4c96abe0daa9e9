//! Qualified names, with their local parts interned.

use std::sync::Arc;

use foldhash::HashMap;

use crate::xml::Element;

/// An interned local name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub usize);

#[derive(Default)]
pub struct Symbols(HashMap<Arc<str>, Symbol>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub namespace: Arc<str>,
    pub local: Arc<str>,
    pub symbol: Symbol,
}

impl Symbols {
    pub fn intern(&mut self, local: &str) -> Symbol {
        self.get(local).unwrap_or_else(|| {
            let symbol = Symbol(self.0.len());
            self.0.insert(local.into(), symbol);
            symbol
        })
    }

    pub fn get(&self, local: &str) -> Option<Symbol> {
        self.0.get(local).copied()
    }
}

impl Name {
    /// An empty element of this name.
    pub fn element(&self) -> Element {
        Element::new(self.namespace.clone(), &self.local)
    }

    #[inline]
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        *self.local == *local
            && self.namespace.len() == namespace.len()
            && (namespace.is_empty() || *self.namespace == *namespace)
    }
}
