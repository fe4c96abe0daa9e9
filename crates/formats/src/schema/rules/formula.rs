//! How a field's value follows from other fields, for a document that is being made.

use super::compile::{Compiler, Expr};
use super::eval::{Context, to_number};
use super::probes::{EMPTY, Probes, Slot, Want};
use super::syntax::{Ast, Path};
use crate::schema::Symbols;

pub struct Formula {
    /// From the element that holds the formula, as its expression is.
    pub target: Path,
    pub ast: Ast,
    /// A rule checks it. Any other formula only makes samples plausible.
    pub is_binding: bool,
    expr: Expr,
    paths: Vec<(Path, Want)>,
}

/// What a formula has read so far, in a few bytes however many values that was.
pub struct Tally<'f> {
    pub formula: &'f Formula,
    slots: Vec<Slot>,
}

struct Gathered<'a> {
    slots: &'a [Slot],
    file_name: &'a str,
}

impl Formula {
    /// It adds no probe to any schema, so it costs a check nothing.
    pub fn new(target: Path, ast: Ast, is_binding: bool) -> Result<Self, String> {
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
    /// `select` gives more values at a path, each with the number of nodes that it stands for. Says whether it gave any.
    pub fn read<'v>(&mut self, select: impl Fn(&Path) -> Vec<(&'v str, u64)>) -> bool {
        let mut has_read = false;
        for ((path, want), slot) in self.formula.paths.iter().zip(&mut self.slots) {
            for (value, times) in select(path) {
                (slot.count, has_read) = (slot.count + 1, true);
                if *want == Want::Sum {
                    slot.sum = slot
                        .sum
                        .and_then(|sum| sum.checked_add(to_number(value)?.checked_mul(times.into())?));
                } else {
                    slot.fold(want, value);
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

impl Context for Gathered<'_> {
    fn slot(&self, read: usize) -> &Slot {
        &self.slots[read]
    }

    fn file_name(&self) -> &str {
        self.file_name
    }
}
