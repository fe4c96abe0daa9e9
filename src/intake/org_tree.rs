//! The user's own organisations, branches and internal units as a tree, and which of them a caller may see.

use foldhash::HashMap;

use super::directories::{self, Organisation};
use crate::access::Caller;
use crate::store::{Db, StoreResult};
use smev_formats::text::{Text, clip, text};

const MAX_DEPTH: usize = 20;

pub struct OrgTree {
    pub all: Vec<Organisation>,
    indexes: HashMap<String, usize>,
}

impl OrgTree {
    pub fn load(db: &mut Db) -> StoreResult<Self> {
        let all: Vec<Organisation> = directories::all(db)?;
        let indexes = all.iter().enumerate().map(|(index, each)| (each.code.clone(), index)).collect();
        Ok(Self { all, indexes })
    }

    pub fn get(&self, code: &str) -> Option<&Organisation> {
        self.all.get(*self.indexes.get(code)?)
    }

    /// An organisation or a branch itself, and the internal units under it. A branch's units are the branch's alone.
    pub fn units<'s>(&'s self, code: &'s str) -> impl Iterator<Item = &'s Organisation> {
        self.all.iter().filter(move |each| {
            self.upward(each).find(|above| above.inn.is_some()).is_some_and(|own| own.code == code)
        })
    }

    /// The units in which this caller can receive goods.
    pub fn open_units<'s>(
        &'s self,
        code: &'s str,
        caller: &'s Caller,
    ) -> impl Iterator<Item = &'s Organisation> {
        self.units(code).filter(|unit| !unit.closed && self.permits(caller, &unit.code))
    }

    /// A confined caller must have the system of the unit, or of one above it.
    pub fn permits(&self, caller: &Caller, code: &str) -> bool {
        let systems = &caller.scope().systems;
        let is_granted = |unit: &Organisation| {
            unit.system.iter().any(|own| systems.iter().any(|each| each.eq_ignore_ascii_case(own)))
        };
        systems.is_empty() || self.get(code).is_some_and(|unit| self.upward(unit).any(is_granted))
    }

    /// The buyers whose documents a caller sees: those that it has a unit of. `None` if it is not confined.
    pub fn buyers(&self, caller: &Caller) -> Option<Vec<String>> {
        let permitted = self.all.iter().filter(|each| self.permits(caller, &each.code));
        let buyers = permitted.flat_map(|unit| self.upward(unit)).filter(|each| each.inn.is_some());
        let buyers = std::collections::BTreeSet::from_iter(buyers.map(|each| each.code.clone()));
        (!caller.scope().systems.is_empty()).then(|| Vec::from_iter(buyers))
    }

    pub fn fault(&self, entry: &Organisation) -> Option<Text> {
        let parent = clip(self.upward(entry).last()?.parent.as_ref()?, 100);
        Some(match self.upward(entry).count() {
            MAX_DEPTH => text!(
                "Подразделения входят друг в друга по кругу или вложены глубже {MAX_DEPTH} уровней.",
                "The units are part of one another in a circle, or are nested more than {MAX_DEPTH} deep."
            ),
            _ => text!(
                "Подразделение входит в «{parent}», а такого кода в справочнике нет.",
                "The unit is part of \"{parent}\", and the directory has no such code."
            ),
        })
    }

    fn upward<'s>(&'s self, from: &'s Organisation) -> impl Iterator<Item = &'s Organisation> {
        std::iter::successors(Some(from), |each| self.get(each.parent.as_ref()?)).take(MAX_DEPTH)
    }
}
