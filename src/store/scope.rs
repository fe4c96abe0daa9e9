//! Whose data a caller may see, and among whose ids a message's own must be new.

/// An empty list sets no bounds.
#[derive(Clone, Default)]
pub struct Scope {
    pub systems: Vec<String>,
    pub kinds: Vec<String>,
}

/// The information system that a message belongs to.
#[derive(Clone, Default)]
pub struct Owner {
    pub system: String,
    /// Whether its ids are also looked for among the messages of no system, which a store of version 0.1 may hold.
    pub sees_unowned: bool,
}

/// Narrows a boxed query on a table that has a system and a kind.
macro_rules! confine {
    ($select:ident, $table:ident, $scope:expr) => {
        if !$scope.systems.is_empty() {
            $select = $select.filter($table::system.eq_any(&$scope.systems));
        }
        if !$scope.kinds.is_empty() {
            $select = $select.filter($table::kind.eq_any(&$scope.kinds));
        }
    };
}
pub(super) use confine;

impl Scope {
    pub fn is_whole(&self) -> bool {
        self.systems.is_empty() && self.kinds.is_empty()
    }

    pub fn has_system(&self, system: &str) -> bool {
        self.systems.is_empty() || self.systems.iter().any(|each| each == system)
    }

    pub fn has_kind(&self, kind: &str) -> bool {
        self.kinds.is_empty() || self.kinds.iter().any(|each| each == kind)
    }

    pub fn has(&self, system: &str, kind: &str) -> bool {
        self.has_system(system) && self.has_kind(kind)
    }
}

impl Owner {
    /// Whether an id that this other system has used is taken.
    pub fn shares_ids_with(&self, system: &str) -> bool {
        self.system == system || (self.sees_unowned && system.is_empty())
    }
}
