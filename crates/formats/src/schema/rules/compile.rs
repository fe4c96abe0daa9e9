//! From the syntax tree to an expression over probes.

use std::cmp::Ordering;

use super::decision::Decision;
use super::eval::Expr;
use super::functions::Function;
use super::probes::{Aggregate, Probe, Probes};
use super::syntax::{Arithmetic, Ast, Comparison, Path};
use super::value::{Value, to_number};
use super::{ExpressionError, MessagePart, Piece, Result, Rule};
use crate::schema::{Layer, Schema, Severity, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Read {
    /// How far above the context element the probe is anchored; `None` is the document.
    pub up: Option<usize>,
    pub probe: usize,
}

/// Compiles the expressions of one rule, which share their reads.
pub struct Compiler<'s> {
    symbols: &'s mut Symbols,
    probes: &'s mut Probes,
    pub reads: Vec<Read>,
    /// The path and the aggregate of each read.
    pub(super) paths: Vec<(Path, Aggregate)>,
}

impl<'s> Compiler<'s> {
    pub fn new(schema: &'s mut Schema) -> Self {
        Self::over(&mut schema.symbols, &mut schema.probes)
    }

    pub(super) fn over(symbols: &'s mut Symbols, probes: &'s mut Probes) -> Self {
        Self { symbols, probes, reads: Vec::new(), paths: Vec::new() }
    }

    /// Whether an expression compiles. It is tried outside any schema, so that no unused probe is left behind.
    pub fn supports(ast: &Ast) -> bool {
        Compiler::over(&mut Symbols::default(), &mut Probes::default()).value(ast).is_ok()
    }

    /// Compiles a rule whose severity is an error. The caller gives it a code.
    pub fn rule(
        mut self,
        test: Ast,
        message: Vec<MessagePart>,
        target: Option<Path>,
        value: Option<&Ast>,
    ) -> Result<Rule> {
        let compiled = self.boolean(&test)?;
        let test_reads = self.reads.len();
        let piece = |part: MessagePart| match part {
            MessagePart::Words(words) => Ok(Piece::Words(words)),
            MessagePart::Value(ast) => self.quoted(&ast).map(|expr| Piece::Value(ast, expr)),
        };
        let message = message.into_iter().map(piece).collect::<Result<_>>()?;
        let target =
            target.map(|path| self.read(&path, Aggregate::Count).map(|read| (path, read))).transpose()?;
        let value = value.map(|value| self.quoted(value)).transpose()?;
        let probes = || self.reads.iter().map(|read| &self.probes.list[read.probe]);
        let own_text = probes().filter(|probe| probe.is_self()).map(|probe| probe.aggregate.text_bytes());
        let reads_file_name = test.calls(|name| name == "usch:getFileName");
        Ok(Rule {
            test: Decision::new(compiled),
            value,
            test_reads,
            attributes_only: probes().all(|probe| probe.elements.is_empty() && probe.attribute.is_some()),
            own_text_bytes: own_text.max().unwrap_or(0),
            layer: if reads_file_name { Layer::Name } else { Layer::Rule },
            ast: test,
            reads: self.reads,
            severity: Severity::Error,
            code: String::new(),
            message,
            statement: None,
            target,
        })
    }

    /// An expression used as a string or a number, where a path stands for its first node.
    pub fn value(&mut self, ast: &Ast) -> Result<Expr> {
        Ok(match ast {
            Ast::Number(_) | Ast::Literal(_) => Expr::Constant(
                constant(ast).ok_or_else(|| ExpressionError(format!("{ast} is not a number")))?,
            ),
            Ast::Path(path) => Expr::First(self.read(path, Aggregate::First)?),
            Ast::Call(name, arguments) => self.call(name, arguments)?,
            Ast::Negate(inner) => Expr::Calculate(
                Arithmetic::Subtract,
                [Expr::Constant(Value::Number(Some(0.into()))), self.value(inner)?].into(),
            ),
            Ast::Or(parts) => Expr::Or(self.booleans(parts)?),
            Ast::And(parts) => Expr::And(self.booleans(parts)?),
            Ast::Compare(comparison, left, right) => self.comparison(*comparison, left, right)?,
            Ast::Calculate(arithmetic, left, right) => {
                Expr::Calculate(*arithmetic, [self.value(left)?, self.value(right)?].into())
            }
        })
    }

    /// An expression whose value is only shown.
    fn quoted(&mut self, ast: &Ast) -> Result<Expr> {
        match ast {
            Ast::Path(path) => Ok(Expr::First(self.read(path, Aggregate::Quoted)?)),
            _ => self.value(ast),
        }
    }

    /// An expression used as a truth value, where a path stands for whether it selects anything.
    fn boolean(&mut self, ast: &Ast) -> Result<Expr> {
        match ast {
            Ast::Path(path) => Ok(Expr::CountIs(self.read(path, Aggregate::Count)?, Comparison::NotEqual, 0)),
            _ => self.value(ast),
        }
    }

    fn booleans(&mut self, parts: &[Ast]) -> Result<Vec<Expr>> {
        parts.iter().map(|part| self.boolean(part)).collect()
    }

    /// XPath 1.0, section 3.4.
    fn comparison(&mut self, comparison: Comparison, left: &Ast, right: &Ast) -> Result<Expr> {
        Ok(match (left, right) {
            (Ast::Path(one), Ast::Path(other)) => Expr::AnyPair(
                self.read(one, Aggregate::Values)?,
                comparison,
                self.read(other, Aggregate::Values)?,
            ),
            (_, Ast::Path(_)) => self.comparison(comparison.flipped(), right, left)?,
            (Ast::Path(path), _) => match constant(right) {
                Some(constant) => Expr::Any(self.read(path, Aggregate::Any(comparison, constant))?),
                None if is_boolean(right) => {
                    Expr::Compare(comparison, [self.boolean(left)?, self.value(right)?].into())
                }
                None => Expr::AnyAgainst(
                    self.read(path, Aggregate::Values)?,
                    comparison,
                    self.value(right)?.into(),
                ),
            },
            _ => match (self.value(left)?, right.to_string().parse()) {
                (Expr::Count(read), Ok(number)) => Expr::CountIs(read, comparison, number),
                (left, _) => Expr::Compare(comparison, [left, self.value(right)?].into()),
            },
        })
    }

    fn call(&mut self, name: &str, arguments: &[Ast]) -> Result<Expr> {
        let function = Function::named(name)
            .ok_or_else(|| ExpressionError(format!("the function {name}() is not supported")))?;
        let own_value = [Ast::Path(Path::default())];
        let defaults_to_context = matches!(name, "number" | "string" | "string-length" | "normalize-space");
        let arguments = if arguments.is_empty() && defaults_to_context { &own_value } else { arguments };
        if !function.arity.contains(&arguments.len()) {
            return Err(ExpressionError(format!("{name}() has a wrong number of arguments")));
        }
        let mut read_path = |aggregate: Aggregate| match arguments {
            [Ast::Path(path)] => self.read(path, aggregate),
            _ => Err(ExpressionError(format!("{name}() takes a path"))),
        };
        Ok(match (name, arguments) {
            ("count", _) => Expr::Count(read_path(Aggregate::Count)?),
            ("sum", _) => Expr::Sum(read_path(Aggregate::Sum)?),
            ("latest", _) => Expr::First(read_path(Aggregate::Extreme(Ordering::Greater))?),
            ("earliest", _) => Expr::First(read_path(Aggregate::Extreme(Ordering::Less))?),
            ("not", [inner]) => Expr::Not(self.boolean(inner)?.into()),
            ("boolean", [inner]) => Expr::And(vec![self.boolean(inner)?]),
            ("usch:iif", [test, then, otherwise]) => {
                Expr::If([self.boolean(test)?, self.boolean(then)?, self.boolean(otherwise)?].into())
            }
            ("if", [test, then, otherwise]) => {
                Expr::Choose([self.boolean(test)?, self.value(then)?, self.value(otherwise)?].into())
            }
            _ => Expr::Call(function, arguments.iter().map(|each| self.value(each)).collect::<Result<_>>()?),
        })
    }

    pub(super) fn read(&mut self, path: &Path, aggregate: Aggregate) -> Result<usize> {
        let is_ancestor =
            path.elements.is_empty() && path.attribute.is_none() && (path.absolute || path.up > 0);
        if is_ancestor && aggregate != Aggregate::Count {
            return Err(ExpressionError(format!(
                "the text of an enclosing element ({path}) is not supported"
            )));
        }
        let symbols = &mut self.symbols;
        let elements = path.elements.iter().map(|name| (name != "*").then(|| symbols.intern(name))).collect();
        let attribute = path.attribute.as_ref().map(|name| symbols.intern(name));
        let probe = self.probes.intern(Probe { elements, attribute, aggregate: aggregate.clone() });
        let read = Read { up: (!path.absolute).then_some(path.up), probe };
        Ok(self.reads.iter().position(|known| *known == read).unwrap_or_else(|| {
            self.reads.push(read);
            self.paths.push((path.clone(), aggregate));
            self.reads.len() - 1
        }))
    }
}

fn constant(ast: &Ast) -> Option<Value<'static>> {
    match ast {
        Ast::Number(number) => to_number(number).map(|number| Value::Number(Some(number))),
        Ast::Literal(text) => Some(Value::Text(text.clone().into())),
        _ => None,
    }
}

fn is_boolean(ast: &Ast) -> bool {
    match ast {
        Ast::Or(_) | Ast::And(_) | Ast::Compare(..) => true,
        Ast::Call(name, _) => Function::named(name).is_some_and(Function::is_boolean),
        _ => false,
    }
}
