//! Conditions across fields: a subset of XPath 1.0, evaluated in the same pass as the schema.
//!
//! Each path in a rule is compiled to a *probe* that folds the nodes it selects into a few bytes as they go by.
//! A rule is judged once all its probes are settled, so no part of the document is kept.

mod captures;
mod compile;
mod decision;
mod describe;
mod eval;
mod formula;
mod functions;
mod probes;
mod report;
mod syntax;
mod tokens;
mod tracker;

pub use captures::{Captured, Captures};
pub use compile::{Compiler, Expr, Read};
pub use describe::{describe, operand, relation};
pub use eval::to_number;
pub use formula::{Formula, Tally};
pub use probes::Probes;
pub use syntax::{Ast, Comparison, Path, parse};
pub use tracker::{Document, Tracker};

use super::{Layer, Severity};
use crate::text::Text;

pub struct Rule {
    pub test: decision::Decision,
    /// The test as written.
    pub ast: Ast,
    /// Everything that the test, the message and the value read.
    pub reads: Vec<Read>,
    pub timing: Timing,
    pub severity: Severity,
    pub layer: Layer,
    pub code: String,
    pub message: Vec<Piece>,
    /// What it demands, where the message does not say so without a document's values.
    pub statement: Option<Text>,
    /// The field to blame, and the read that finds its place.
    pub target: Option<(Path, usize)>,
    pub value: Option<Expr>,
}

/// What decides when a rule can be judged.
pub struct Timing {
    /// It reads attributes of the context element and its ancestors alone.
    pub attributes_only: bool,
    pub own_text_bytes: usize,
    /// How many of the reads, from the first, are the test's.
    pub test_reads: usize,
}

pub enum Piece {
    Words(Text),
    Value(Ast, Expr),
}

impl Rule {
    /// What it demands, in words.
    pub fn summary(&self) -> Text {
        let piece = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Value(..) => Text::verbatim("…"),
        };
        self.statement
            .clone()
            .unwrap_or_else(|| report::tidy(Text::join(self.message.iter().map(piece), "", "")))
    }

    /// Whether any Schematron processor with the `usch:` functions can run it.
    pub fn is_portable(&self) -> bool {
        !self.ast.calls(|name| functions::Function::named(name).is_some_and(functions::Function::is_own))
    }
}
