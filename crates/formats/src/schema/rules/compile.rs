//! From the syntax tree to an expression over probes.

use super::decision::Decision;
use super::eval::{Value, to_number};
use super::functions::Function;
use super::probes::{Probe, Probes, Want};
use super::syntax::{Arithmetic, Ast, Comparison, Path};
use super::{Piece, Rule, Timing};
use crate::schema::{Layer, Schema, Severity, Symbols};
use crate::text::Text;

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
    /// Whether some value of a path compares so with an expression.
    AnyAgainst(usize, Comparison, Box<Expr>),
    /// Whether some value of a path compares so with some value of another.
    AnyPair(usize, Comparison, usize),
    Not(Box<Expr>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    If(Box<[Expr; 3]>),
    Choose(Box<[Expr; 3]>),
    Compare(Comparison, Box<[Expr; 2]>),
    Calculate(Arithmetic, Box<[Expr; 2]>),
    Call(Function, Vec<Expr>),
}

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
    /// What each of them stands for.
    pub(super) paths: Vec<(Path, Want)>,
}

impl<'s> Compiler<'s> {
    pub fn new(schema: &'s mut Schema) -> Self {
        Self::over(&mut schema.symbols, &mut schema.probes)
    }

    pub(super) fn over(symbols: &'s mut Symbols, probes: &'s mut Probes) -> Self {
        Self { symbols, probes, reads: Vec::new(), paths: Vec::new() }
    }

    /// Tries an expression apart from any schema, where its probes would be fed for nothing.
    pub fn supports(ast: &Ast) -> bool {
        Compiler::over(&mut Symbols::default(), &mut Probes::default()).value(ast).is_ok()
    }

    /// An error of the rule layer. Each piece of `message` is words, or an expression whose value stands there.
    pub fn rule(
        mut self,
        test: Ast,
        message: Vec<Result<Text, Ast>>,
        target: Option<Path>,
        value: Option<&Ast>,
    ) -> Result<Rule, String> {
        let compiled = self.boolean(&test)?;
        let test_reads = self.reads.len();
        let piece = |piece: Result<Text, Ast>| match piece {
            Ok(words) => Ok(Piece::Words(words)),
            Err(ast) => self.quoted(&ast).map(|expr| Piece::Value(ast, expr)),
        };
        let message = message.into_iter().map(piece).collect::<Result<_, _>>()?;
        let target = target.map(|path| self.read(&path, Want::Count).map(|read| (path, read))).transpose()?;
        let value = value.map(|value| self.quoted(value)).transpose()?;
        let probes = || self.reads.iter().map(|read| &self.probes.list[read.probe]);
        let timing = Timing {
            test_reads,
            attributes_only: probes().all(|probe| probe.elements.is_empty() && probe.attribute.is_some()),
            own_text_bytes: probes()
                .filter(|probe| probe.is_self())
                .map(|probe| probe.want.text_bytes())
                .max()
                .unwrap_or(0),
        };
        Ok(Rule {
            test: Decision::new(compiled),
            value,
            timing,
            layer: if test.calls(|name| Function::named(name) == Some(Function::FileName)) {
                Layer::Name
            } else {
                Layer::Rule
            },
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
    pub fn value(&mut self, ast: &Ast) -> Result<Expr, String> {
        Ok(match ast {
            Ast::Number(_) | Ast::Literal(_) => {
                Expr::Constant(constant(ast).ok_or(format!("{ast} is not a number"))?)
            }
            Ast::Path(path) => Expr::First(self.read(path, Want::First)?),
            Ast::Call(name, arguments) => self.call(name, arguments)?,
            Ast::Negate(inner) => Expr::Calculate(
                Arithmetic::Subtract,
                [Expr::Constant(Value::Number(Some(0.into()))), self.value(inner)?].into(),
            ),
            Ast::Or(parts) => {
                Expr::Or(parts.iter().map(|part| self.boolean(part)).collect::<Result<_, _>>()?)
            }
            Ast::And(parts) => {
                Expr::And(parts.iter().map(|part| self.boolean(part)).collect::<Result<_, _>>()?)
            }
            Ast::Compare(comparison, left, right) => self.comparison(*comparison, left, right)?,
            Ast::Calculate(arithmetic, left, right) => {
                Expr::Calculate(*arithmetic, [self.value(left)?, self.value(right)?].into())
            }
        })
    }

    /// An expression whose value is only shown.
    fn quoted(&mut self, ast: &Ast) -> Result<Expr, String> {
        match ast {
            Ast::Path(path) => Ok(Expr::First(self.read(path, Want::Quoted)?)),
            _ => self.value(ast),
        }
    }

    /// An expression used as a truth value, where a path stands for whether it selects anything.
    fn boolean(&mut self, ast: &Ast) -> Result<Expr, String> {
        match ast {
            Ast::Path(path) => Ok(Expr::CountIs(self.read(path, Want::Count)?, Comparison::NotEqual, 0)),
            _ => self.value(ast),
        }
    }

    /// XPath 1.0, section 3.4.
    fn comparison(&mut self, comparison: Comparison, left: &Ast, right: &Ast) -> Result<Expr, String> {
        Ok(match (left, right) {
            (Ast::Path(one), Ast::Path(other)) => {
                Expr::AnyPair(self.read(one, Want::Values)?, comparison, self.read(other, Want::Values)?)
            }
            (_, Ast::Path(_)) => self.comparison(comparison.flipped(), right, left)?,
            (Ast::Path(path), _) => match constant(right) {
                Some(constant) => Expr::Any(self.read(path, Want::Any(comparison, constant))?),
                None if is_boolean(right) => {
                    Expr::Compare(comparison, [self.boolean(left)?, self.value(right)?].into())
                }
                None => {
                    Expr::AnyAgainst(self.read(path, Want::Values)?, comparison, self.value(right)?.into())
                }
            },
            _ => match (self.value(left)?, right.to_string().parse()) {
                (Expr::Count(read), Ok(number)) => Expr::CountIs(read, comparison, number),
                (left, _) => Expr::Compare(comparison, [left, self.value(right)?].into()),
            },
        })
    }

    fn call(&mut self, name: &str, arguments: &[Ast]) -> Result<Expr, String> {
        let function = Function::named(name).ok_or(format!("the function {name}() is not supported"))?;
        let own_value = [Ast::Path(Path::default())];
        let arguments =
            if arguments.is_empty() && function.defaults_to_context() { &own_value } else { arguments };
        Ok(match (function, arguments) {
            _ if !function.arity().contains(&arguments.len()) => {
                return Err(format!("{name}() has a wrong number of arguments"));
            }
            (Function::Count, [Ast::Path(path)]) => Expr::Count(self.read(path, Want::Count)?),
            (Function::Sum, [Ast::Path(path)]) => Expr::Sum(self.read(path, Want::Sum)?),
            (Function::Extreme(side), [Ast::Path(path)]) => {
                Expr::First(self.read(path, Want::Extreme(side))?)
            }
            (Function::Count | Function::Sum | Function::Extreme(_), _) => {
                return Err(format!("{name}() takes a path"));
            }
            (Function::Not, [inner]) => Expr::Not(self.boolean(inner)?.into()),
            (Function::Boolean, [inner]) => Expr::And(vec![self.boolean(inner)?]),
            (Function::If, [test, then, otherwise]) => {
                Expr::If([self.boolean(test)?, self.boolean(then)?, self.boolean(otherwise)?].into())
            }
            (Function::Choose, [test, then, otherwise]) => {
                Expr::Choose([self.boolean(test)?, self.value(then)?, self.value(otherwise)?].into())
            }
            _ => Expr::Call(
                function,
                arguments.iter().map(|argument| self.value(argument)).collect::<Result<_, _>>()?,
            ),
        })
    }

    pub(super) fn read(&mut self, path: &Path, want: Want) -> Result<usize, String> {
        if path.elements.is_empty()
            && path.attribute.is_none()
            && (path.absolute || path.up > 0)
            && want != Want::Count
        {
            return Err(format!("the text of an enclosing element ({path}) is not supported"));
        }
        let symbols = &mut self.symbols;
        let elements = path.elements.iter().map(|name| (name != "*").then(|| symbols.intern(name))).collect();
        let attribute = path.attribute.as_ref().map(|name| symbols.intern(name));
        let probe = self.probes.intern(Probe { elements, attribute, want: want.clone() });
        let read = Read { up: (!path.absolute).then_some(path.up), probe };
        Ok(self.reads.iter().position(|known| *known == read).unwrap_or_else(|| {
            self.reads.push(read);
            self.paths.push((path.clone(), want));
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
