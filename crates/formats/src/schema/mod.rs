//! What a format is: the model, its two sources (definitions and XSD), and validation against it.

mod automaton;
pub mod codes;
pub mod definition;
mod file_name;
mod finding;
mod identity;
mod model;
mod name;
mod particle;
pub mod rules;
pub mod simple;
pub mod suggest;
mod validator;
pub mod xsd;

pub use automaton::Automaton;
pub use file_name::name_pieces;
pub use finding::{Finding, FindingView, Findings, Layer, MAX_FINDINGS, Severity};
pub use model::*;
pub use name::{Name, Symbol, Symbols};
pub use particle::{ElementId, Particle, Process, Term, UNBOUNDED, Wildcard};
pub use validator::Validator;

use crate::text::{Text, text};

type Result<T, E = LoadError> = std::result::Result<T, E>;

/// Why a definition or an XSD could not be loaded.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.text().en)]
pub struct LoadError {
    pub file: String,
    pub line: u64,
    pub message: Text,
}

impl LoadError {
    pub fn text(&self) -> Text {
        let Self { file, line, message } = self;
        match line {
            0 => text!("{file}: {}", "{file}: {}", message),
            _ => text!("{file}, строка {line}: {}", "{file}, line {line}: {}", message),
        }
    }
}
