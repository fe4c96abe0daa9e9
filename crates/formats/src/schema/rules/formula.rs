//! How a field's value follows from other fields, for a document that is being made.

use super::Result;
use super::compile::Compiler;
use super::eval::{Expr, Gathered};
use super::probes::{Aggregate, EMPTY, Probes, Slot};
use super::syntax::{Ast, Path};
use super::value::to_number;
use crate::schema::Symbols;

pub struct Formula {
    /// The computed field. This path and the expression start from the element that holds the formula.
    pub target: Path,
    pub ast: Ast,
    /// A rule checks this formula. Other formulas only make samples plausible.
    pub is_binding: bool,
    expr: Expr,
    paths: Vec<(Path, Aggregate)>,
}

/// The running counts and sums of the values that a formula reads.
pub struct Tally<'f> {
    pub formula: &'f Formula,
    slots: Vec<Slot>,
}

impl Formula {
    /// A formula adds no probe to the schema, so it does not slow validation.
    pub fn new(target: Path, ast: Ast, is_binding: bool) -> Result<Self> {
        let mut symbols = Symbols::default();
        let mut probes = Probes::default();
        let mut compiler = Compiler::over(&mut symbols, &mut probes);
        Ok(Self { target, expr: compiler.value(&ast)?, ast, is_binding, paths: compiler.paths })
    }

    pub fn tally(&self) -> Tally<'_> {
        Tally { formula: self, slots: vec![EMPTY.clone(); self.paths.len()] }
    }
}

impl Tally<'_> {
    /// Adds the values that `select` finds at each path, each with its number of repeats. Returns whether it found any.
    pub fn read<'v>(&mut self, select: impl Fn(&Path) -> Vec<(&'v str, u64)>) -> bool {
        let mut has_read = false;
        for ((path, aggregate), slot) in self.formula.paths.iter().zip(&mut self.slots) {
            for (value, times) in select(path) {
                slot.count += 1;
                has_read = true;
                if *aggregate == Aggregate::Sum {
                    let amount = to_number(value).and_then(|number| number.checked_mul(times.into()));
                    slot.sum = slot.sum.and_then(|sum| sum.checked_add(amount?));
                } else {
                    slot.add(aggregate, value);
                }
                slot.count += times.saturating_sub(1);
            }
        }
        has_read
    }

    pub fn value(&self, file_name: &str) -> Option<String> {
        self.formula.expr.value(&Gathered { slots: &self.slots, file_name }).given()
    }
}
