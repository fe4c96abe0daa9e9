//! `equals`, `repeats` and `from`: a field's value as it follows from others.

use super::outline::Cursor;
use crate::schema::Result;
use crate::schema::rules::MessagePart::{self, Value, Words};
use crate::schema::rules::{self, Ast, Path, describe};
use crate::text::{Text, text};

pub struct Equation {
    check: Check,
    source: Ast,
    when: Option<Ast>,
    /// The source in words.
    wording: Text,
}

enum Check {
    /// The values are compared as numbers, and may differ by this margin.
    Number(Ast),
    Text,
    /// The equation only fills the field in.
    None,
}

impl Equation {
    pub fn parse(cursor: &mut Cursor<'_>) -> Result<Self> {
        let check = match cursor.peek() {
            Some("equals") => Check::Number(Ast::Number("0".to_owned())),
            Some("repeats") => Check::Text,
            _ => Check::None,
        };
        let source = cursor.operand()?;
        let mut equation = Self { check, wording: rules::operand(&source), source, when: None };
        while cursor.has_clause() {
            match (cursor.peek(), &mut equation.check) {
                (Some("when"), _) => equation.when = Some(cursor.operand()?),
                (Some("within"), Check::Number(margin)) => *margin = cursor.operand()?,
                _ if cursor.eat("as") => equation.wording = cursor.require_label()?,
                _ => break,
            }
        }
        Ok(equation)
    }

    pub fn is_checked(&self) -> bool {
        !matches!(self.check, Check::None)
    }

    /// The expression for the field's value. It gives an empty string where the equation does not apply.
    pub fn value(&self) -> Ast {
        let source = self.source.clone();
        let nothing = Ast::Literal(String::new());
        match self.when.clone() {
            Some(when) => Ast::Call("if".to_owned(), vec![when, source, nothing]),
            None => source,
        }
    }

    /// The test passes if either side is absent, or should be a number and is not.
    pub fn test(&self, field: &Path) -> String {
        let source = &self.source;
        let test = match &self.check {
            Check::Number(margin) => format!("not(differs({field}, {source}, {margin}))"),
            _ => format!("not({field}) or string({source}) = '' or string({field}) = string({source})"),
        };
        match &self.when {
            Some(when) => format!("not({when}) or {test}"),
            None => test,
        }
    }

    pub fn message(&self, field: &Path, name: &str) -> Vec<MessagePart> {
        vec![
            Words(text!("В {name} указано ", "{name} says ")),
            Value(Ast::Path(field.clone())),
            Words(text!(", а должно быть ", ", but should be ")),
            Value(self.source.clone()),
            Words(text!(": {}.", ": {}.", self.wording)),
        ]
    }

    pub fn statement(&self, name: &str) -> Text {
        let margin = match &self.check {
            Check::Number(margin) if margin.to_string() != "0" => {
                text!(", с точностью до {}", ", to within {}", rules::operand(margin))
            }
            _ => Text::default(),
        };
        let when = self.when.as_ref().map(|when| text!(", когда {}", ", when {}", describe(when)));
        let rest = Text::join([margin, when.unwrap_or_default()], "", "");
        text!("{name} — это {}{}.", "{name} is {}{}.", self.wording, rest)
    }
}
