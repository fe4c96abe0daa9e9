//! A compiled expression, and its evaluation.

use std::borrow::{Borrow, Cow};

use super::functions::Function;
use super::probes::Slot;
use super::syntax::{Arithmetic, Comparison};
use super::value::{Value, compare};

/// Each `usize` is an index into the rule's reads.
#[derive(PartialEq)]
pub enum Expr {
    Constant(Value<'static>),
    Count(usize),
    /// `count(path) OP n`, by far the commonest test.
    CountIs(usize, Comparison, u64),
    First(usize),
    Any(usize),
    Sum(usize),
    /// Whether the comparison holds between some value of a path and an expression.
    AnyAgainst(usize, Comparison, Box<Expr>),
    /// Whether the comparison holds between some value of one path and some value of another.
    AnyPair(usize, Comparison, usize),
    Not(Box<Expr>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    If(Box<[Expr; 3]>),
    Choose(Box<[Expr; 3]>),
    Compare(Comparison, Box<[Expr; 2]>),
    Calculate(Arithmetic, Box<[Expr; 2]>),
    Call(&'static Function, Vec<Expr>),
}

/// Where an expression finds what it reads.
pub trait Context {
    fn slot(&self, read: usize) -> &Slot;
    fn file_name(&self) -> &str;
}

/// Slots that were gathered beforehand, one for each read.
pub struct Gathered<'a, S> {
    pub slots: &'a [S],
    pub file_name: &'a str,
}

impl<S: Borrow<Slot>> Context for Gathered<'_, S> {
    fn slot(&self, read: usize) -> &Slot {
        self.slots[read].borrow()
    }

    fn file_name(&self) -> &str {
        self.file_name
    }
}

impl Expr {
    pub fn holds(&self, context: &impl Context) -> bool {
        match self {
            Self::CountIs(read, comparison, number) => {
                comparison.admits(context.slot(*read).count.cmp(number))
            }
            Self::Any(read) => context.slot(*read).hit,
            Self::Not(inner) => !inner.holds(context),
            Self::Or(parts) => parts.iter().any(|part| part.holds(context)),
            Self::And(parts) => parts.iter().all(|part| part.holds(context)),
            Self::If(parts) => parts[if parts[0].holds(context) { 1 } else { 2 }].holds(context),
            _ => self.holds_by_value(context),
        }
    }

    pub fn value<'a>(&'a self, context: &'a impl Context) -> Value<'a> {
        match self {
            Self::Constant(Value::Text(text)) => Value::Text(Cow::Borrowed(text)),
            Self::Constant(value) => value.clone(),
            Self::Count(read) => Value::Number(Some(context.slot(*read).count.into())),
            Self::First(read) => Value::Text(Cow::Borrowed(&context.slot(*read).text)),
            Self::Sum(read) => Value::Number(context.slot(*read).sum),
            Self::Choose(parts) => parts[if parts[0].holds(context) { 1 } else { 2 }].value(context),
            Self::Calculate(arithmetic, operands) => {
                let operands = operands[0].value(context).number().zip(operands[1].value(context).number());
                Value::Number(operands.and_then(|(left, right)| arithmetic.apply(left, right)))
            }
            Self::Call(function, arguments) => {
                let arguments: Vec<Value<'_>> =
                    arguments.iter().map(|argument| argument.value(context)).collect();
                function.apply(&arguments, context.file_name())
            }
            _ => Value::Boolean(self.holds(context)),
        }
    }

    #[inline(never)]
    fn holds_by_value(&self, context: &impl Context) -> bool {
        let values = |read: &usize| context.slot(*read).values().map(|value| Value::Text(value.into()));
        match self {
            Self::AnyAgainst(read, comparison, other) => {
                let other = other.value(context);
                values(read).any(|value| compare(*comparison, &value, &other))
            }
            Self::AnyPair(left, comparison, right) => {
                values(left).any(|one| values(right).any(|other| compare(*comparison, &one, &other)))
            }
            Self::Compare(comparison, operands) => {
                compare(*comparison, &operands[0].value(context), &operands[1].value(context))
            }
            _ => self.value(context).boolean(),
        }
    }
}
