//! Conditions across fields: a subset of XPath 1.0, evaluated in the same pass as the schema.
//!
//! Each path in a rule is compiled to a *probe*, which keeps an aggregate of the nodes that the path selects: their
//! count, their sum or the first value. A rule is evaluated once no more nodes can reach its probes, so no part
//! of the document is kept.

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
mod value;

pub use captures::{Captured, Captures};
pub use compile::{Compiler, Read};
pub use describe::{describe, operand, relation, unmet};
pub use eval::Expr;
pub use formula::{Formula, Tally};
pub use probes::Probes;
pub use syntax::{Ast, Comparison, Path, parse};
pub use tracker::{Document, Tracker};
pub use value::to_number;

use super::{Layer, Severity};
use crate::text::{self, Explain, Text};

pub struct Rule {
    pub test: decision::Decision,
    /// The test as written.
    pub ast: Ast,
    /// Everything that the test, the message and the value read.
    pub reads: Vec<Read>,
    /// The rule reads only attributes of the context element and its ancestors.
    pub attributes_only: bool,
    /// How much of the context element's own text the rule needs.
    pub own_text_bytes: usize,
    /// The test's reads come first in [`Rule::reads`]. This is their number.
    pub test_reads: usize,
    pub severity: Severity,
    pub layer: Layer,
    pub code: String,
    pub message: Vec<Piece>,
    /// The rule in words, if its message makes no sense without a document's values.
    pub statement: Option<Text>,
    /// The field that a finding points at, and the read that finds its position.
    pub target: Option<(Path, usize)>,
    pub value: Option<Expr>,
}

pub enum Piece {
    Words(Text),
    Value(Ast, Expr),
}

/// A part of a rule's message before it is compiled.
pub enum MessagePart {
    Words(Text),
    Value(Ast),
}

type Result<T, E = ExpressionError> = std::result::Result<T, E>;

/// Why an expression cannot be parsed or compiled. The reason is in English only.
#[derive(Debug)]
pub struct ExpressionError(String);

impl ExpressionError {
    pub(super) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

impl Explain for ExpressionError {
    fn text(&self) -> Text {
        Text::verbatim(&self.0)
    }
}

text::impl_error!(ExpressionError);

impl Rule {
    /// The rule in words.
    pub fn summary(&self) -> Text {
        let piece = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Value(..) => Text::verbatim("…"),
        };
        let message = || report::tidy(Text::join(self.message.iter().map(piece), "", ""));
        self.statement.clone().unwrap_or_else(message)
    }

    /// Whether any Schematron processor with the `usch:` functions can run it.
    pub fn is_portable(&self) -> bool {
        !self.ast.calls(functions::is_own)
    }
}
