//! The XPath subset as a tree: read from text and written back.

use std::fmt;

use super::tokens::{self, Token};
use super::{ExpressionError, Result};

/// These two limits on an expression bound the depth of every recursion over its tree.
const MAX_NESTING: usize = 40;
const MAX_CHAIN: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub enum Ast {
    Number(String),
    Literal(String),
    Path(Path),
    Call(String, Vec<Ast>),
    Negate(Box<Ast>),
    Or(Vec<Ast>),
    And(Vec<Ast>),
    Compare(Comparison, Box<Ast>, Box<Ast>),
    Calculate(Arithmetic, Box<Ast>, Box<Ast>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

/// Up some levels, then down by local names; `*` is any element.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    pub absolute: bool,
    pub up: usize,
    pub elements: Vec<String>,
    pub attribute: Option<String>,
}

const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::LessOrEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterOrEqual),
];
const ARITHMETIC: [(&str, Arithmetic); 5] = [
    ("+", Arithmetic::Add),
    ("-", Arithmetic::Subtract),
    ("*", Arithmetic::Multiply),
    ("div", Arithmetic::Divide),
    ("mod", Arithmetic::Modulo),
];
/// Binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 6] =
    [&["or"], &["and"], &["=", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "div", "mod"]];

pub fn parse(source: &str) -> Result<Ast> {
    let tokens = tokens::split(source)?;
    let mut parser = Parser { rest: &tokens, nesting: 0, chained: 0 };
    let ast = parser.binary(0)?;
    if parser.rest.is_empty() { Ok(ast) } else { Err(parser.unexpected()) }
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
    nesting: usize,
    chained: usize,
}

impl<'a> Parser<'_, 'a> {
    fn binary(&mut self, level: usize) -> Result<Ast> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.binary(level + 1)?;
            match (*operator, &mut left) {
                ("or", Ast::Or(parts)) | ("and", Ast::And(parts)) => parts.push(right),
                ("or", _) => left = Ast::Or(vec![left, right]),
                ("and", _) => left = Ast::And(vec![left, right]),
                _ => left = self.join(operator, left, right)?,
            }
        }
        Ok(left)
    }

    fn join(&mut self, operator: &str, left: Ast, right: Ast) -> Result<Ast> {
        self.chained += usize::from(matches!(left, Ast::Compare(..) | Ast::Calculate(..)));
        if self.chained > MAX_CHAIN {
            return Err(ExpressionError(format!("more than {MAX_CHAIN} operators are chained")));
        }
        match (lookup(&COMPARISONS, operator), lookup(&ARITHMETIC, operator)) {
            (Some(comparison), _) => Ok(Ast::Compare(comparison, left.into(), right.into())),
            (_, Some(arithmetic)) => Ok(Ast::Calculate(arithmetic, left.into(), right.into())),
            _ => Err(self.unexpected()),
        }
    }

    fn operand(&mut self) -> Result<Ast> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(ExpressionError(format!("it is nested more than {MAX_NESTING} deep")));
        }
        let ast = match *self.rest {
            [Token::Number(number), ..] => self.skip(1, Ast::Number(number.to_owned())),
            [Token::Literal(literal), ..] => self.skip(1, Ast::Literal(literal.to_owned())),
            [Token::Sign("-"), ..] => {
                self.expect("-")?;
                Ast::Negate(self.operand()?.into())
            }
            [Token::Sign("("), ..] => {
                self.expect("(")?;
                let inner = self.binary(0)?;
                self.expect(")")?;
                inner
            }
            [Token::Name(function), Token::Sign("("), ..] => {
                self.rest = &self.rest[2..];
                let arguments = self.arguments()?;
                if function == "among" {
                    among(&arguments)?
                } else {
                    Ast::Call(function.to_owned(), arguments)
                }
            }
            _ => Ast::Path(self.path()?),
        };
        self.nesting -= 1;
        Ok(ast)
    }

    fn arguments(&mut self) -> Result<Vec<Ast>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.binary(0)?);
        }
        Ok(arguments)
    }

    fn path(&mut self) -> Result<Path> {
        let mut path = Path { absolute: self.eat("/"), ..Path::default() };
        loop {
            if self.eat("@") {
                path.attribute = self.name_test()?.map(str::to_owned);
                if path.attribute.is_none() || self.eat("/") {
                    return Err(ExpressionError::new("@* and steps after an attribute are not supported"));
                }
            } else if self.eat("..") {
                if path.absolute || !path.elements.is_empty() {
                    return Err(ExpressionError::new(".. after a step down is not supported"));
                }
                path.up += 1;
            } else if !self.eat(".") {
                path.elements.push(self.name_test()?.unwrap_or("*").to_owned());
            }
            if !self.eat("/") {
                return Ok(path);
            }
        }
    }

    /// A local name, or `None` for `*`.
    fn name_test(&mut self) -> Result<Option<&'a str>> {
        use Token::{Literal, Name, Sign};
        let by_local_name = [Sign("*"), Sign("["), Name("local-name"), Sign("("), Sign(")"), Sign("=")];
        if let Some([Literal(name), Sign("]"), ..]) = self.rest.strip_prefix(&by_local_name) {
            return Ok(self.skip(8, Some(name)));
        }
        match *self.rest {
            [Name(name), ..] if name.contains("::") => {
                Err(ExpressionError(format!("the named axis in {name} is not supported")))
            }
            [Name(name), Sign("("), ..] => {
                Err(ExpressionError(format!("the node test {name}() is not supported")))
            }
            [Name(name), ..] => Ok(self.skip(1, name.rsplit(':').next())),
            [Sign("*"), ..] => Ok(self.skip(1, None)),
            _ => Err(self.unexpected()),
        }
    }

    /// Passes `count` tokens and returns `then`.
    fn skip<T>(&mut self, count: usize, then: T) -> T {
        self.rest = &self.rest[count..];
        then
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = matches!(self.rest, [Token::Sign(next) | Token::Name(next), ..] if *next == word);
        self.skip(found.into(), found)
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> ExpressionError {
        ExpressionError(match self.rest.first() {
            None => "it ends too early".to_owned(),
            Some(Token::Sign("[")) => "a predicate ([…]) is not supported".to_owned(),
            Some(Token::Sign("//")) => "the descendant axis (//) is not supported".to_owned(),
            Some(token) => format!("{} is out of place", token.text()),
        })
    }
}

/// `among(x, 1, 2)` is our short way to write `x = 1 or x = 2`.
fn among(arguments: &[Ast]) -> Result<Ast> {
    match arguments {
        [subject @ Ast::Path(_), values @ ..] if values.len() > 1 => {
            let equals =
                |value: &Ast| Ast::Compare(Comparison::Equal, subject.clone().into(), value.clone().into());
            Ok(Ast::Or(values.iter().map(equals).collect()))
        }
        _ => Err(ExpressionError::new("among() takes a path and two or more values")),
    }
}

fn lookup<T: Copy>(table: &[(&str, T)], sign: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == sign).map(|&(_, operator)| operator)
}

fn sign_of<T: PartialEq>(table: &[(&'static str, T)], operator: &T) -> &'static str {
    table.iter().find(|(_, known)| known == operator).map_or("", |&(sign, _)| sign)
}

impl Ast {
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Literal(_) | Self::Path(_) => Vec::new(),
            Self::Call(_, parts) | Self::Or(parts) | Self::And(parts) => parts.iter().collect(),
            Self::Negate(inner) => vec![inner],
            Self::Compare(_, left, right) | Self::Calculate(_, left, right) => vec![left, right],
        }
    }

    /// This node and all below it.
    pub fn nodes(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.operands().into_iter().flat_map(Self::nodes)).collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let nodes = self.nodes().into_iter();
        nodes.filter_map(|node| if let Self::Path(path) = node { Some(path) } else { None })
    }

    pub fn calls(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        self.nodes().iter().any(|node| matches!(node, Self::Call(name, _) if is_wanted(name)))
    }

    fn level(&self) -> usize {
        LEVELS.iter().position(|signs| signs.contains(&self.sign())).unwrap_or(LEVELS.len())
    }

    fn sign(&self) -> &'static str {
        match self {
            Self::Or(_) => "or",
            Self::And(_) => "and",
            Self::Compare(operator, ..) => sign_of(&COMPARISONS, operator),
            Self::Calculate(operator, ..) => sign_of(&ARITHMETIC, operator),
            _ => "",
        }
    }
}

/// The alternate form (`{:#}`) selects elements by local name, as any XPath processor needs in a namespace.
impl fmt::Display for Ast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, separator, closing) = match self {
            Self::Number(number) => return f.write_str(number),
            Self::Literal(text) if text.contains('\'') => return write!(f, "\"{text}\""),
            Self::Literal(text) => return write!(f, "'{text}'"),
            Self::Path(path) => return path.fmt(f),
            Self::Call(name, _) => (format!("{name}("), ", ".to_owned(), ")"),
            Self::Negate(_) => ("-(".to_owned(), String::new(), ")"),
            _ => (String::new(), format!(" {} ", self.sign()), ""),
        };
        f.write_str(&opening)?;
        for (index, operand) in self.operands().into_iter().enumerate() {
            let bracketed = opening.is_empty() && operand.level() <= self.level();
            write!(f, "{}{}", if index > 0 { &separator } else { "" }, if bracketed { "(" } else { "" })?;
            operand.fmt(f)?;
            f.write_str(if bracketed { ")" } else { "" })?;
        }
        f.write_str(closing)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let element = |name: &String| {
            if f.alternate() && name != "*" { format!("*[local-name()='{name}']") } else { name.clone() }
        };
        let steps = std::iter::repeat_n("..".to_owned(), self.up).chain(self.elements.iter().map(element));
        let steps: Vec<String> = steps.chain(self.attribute.iter().map(|name| format!("@{name}"))).collect();
        let start = if self.absolute { "/" } else { "" };
        if !self.absolute && steps.is_empty() {
            return f.write_str(".");
        }
        write!(f, "{start}{}", steps.join("/"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expression(random: &mut fastrand::Rng, depth: usize) -> String {
        let operands = ["1.5", "'a b'", "\"'\"", ".", "../@Сум", "/Файл/*/@Н", "or", "true()"];
        let operators = LEVELS.concat();
        let operator = operators[random.usize(..operators.len())];
        match random.u8(..if depth == 0 { 1 } else { 6 }) {
            0 => operands[random.usize(..operands.len())].to_owned(),
            1 => format!("-{}", expression(random, depth - 1)),
            2 => format!("f({}, {})", expression(random, depth - 1), expression(random, depth - 1)),
            3 => format!("({})", expression(random, depth - 1)),
            _ => format!("{} {operator} {}", expression(random, depth - 1), expression(random, depth - 1)),
        }
    }

    #[test]
    fn a_printed_expression_parses_to_the_same_tree() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let source = expression(&mut random, 4);
            let ast = parse(&source).unwrap();
            assert_eq!(parse(&format!("{ast}")).unwrap(), ast, "{source}");
            assert_eq!(parse(&format!("{ast:#}")).unwrap(), ast, "{source}");
        }
    }
}
