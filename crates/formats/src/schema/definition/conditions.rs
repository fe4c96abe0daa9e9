//! A definition's conditions, each turned into a rule with a message made from its shape.

use super::equations::Equation;
use super::outline::{Cursor, Line};
use crate::schema::rules::{self, Ast, Compiler, Formula, Path, Rule, describe};
use crate::schema::{Derived, LoadError, Schema, Severity, codes};
use crate::text::{Text, text};

pub struct Condition {
    shape: Shape,
    severity: Severity,
}

enum Shape {
    RequiredIf(Ast),
    ForbiddenIf(Ast),
    Counts(Ast),
    FileId,
    NotFuture,
    PaddedBy(Ast),
    Assert(Ast, Option<Text>),
    Equation(Equation),
}

impl Condition {
    /// Reads a condition, if one comes next.
    pub fn parse(cursor: &mut Cursor<'_>) -> Result<Option<Self>, LoadError> {
        let severity = if cursor.eat("warn") { Severity::Warning } else { Severity::Error };
        let shape = match cursor.peek().unwrap_or_default() {
            "required-if" => Shape::RequiredIf(operand(cursor)?),
            "forbidden-if" => Shape::ForbiddenIf(operand(cursor)?),
            "counts" => Shape::Counts(operand(cursor)?),
            "padded-by" => Shape::PaddedBy(operand(cursor)?),
            "assert" => Shape::Assert(operand(cursor)?, cursor.label()),
            "equals" | "repeats" | "from" => Shape::Equation(Equation::parse(cursor)?),
            _ if cursor.eat("file-id") => Shape::FileId,
            _ if cursor.eat("not-future") => Shape::NotFuture,
            _ if severity == Severity::Warning => return Err(cursor.unexpected()),
            _ => return Ok(None),
        };
        Ok(Some(Self { shape, severity }))
    }

    pub fn derives(&self) -> Option<Derived> {
        match &self.shape {
            Shape::FileId => Some(Derived::FileId),
            Shape::Counts(counted) => Some(Derived::Count(counted.to_string())),
            _ => None,
        }
    }

    pub fn formula(&self, field: &Path) -> Result<Option<Formula>, String> {
        let Shape::Equation(equation) = &self.shape else { return Ok(None) };
        Formula::new(field.clone(), equation.value(), equation.is_checked()).map(Some)
    }

    pub fn is_checked(&self) -> bool {
        !matches!(&self.shape, Shape::Equation(equation) if !equation.is_checked())
    }

    /// The rule's context is the field's parent.
    pub fn compile(self, schema: &mut Schema, field: Option<&Path>, line: &Line) -> Result<Rule, LoadError> {
        let Some(path) = field else {
            let Shape::Assert(test, message) = self.shape else {
                return Err(line.error("this condition belongs on a field's line"));
            };
            let message = vec![Ok(message.unwrap_or_else(|| unmet(&test)))];
            let rule =
                Compiler::new(schema).rule(test, message, None, None).map_err(|reason| line.error(reason))?;
            return Ok(Rule { severity: self.severity, code: codes::VALUE_CONDITION.to_owned(), ..rule });
        };
        let (test, code, message) = self.shape.spell_out(path);
        let test = rules::parse(&test).map_err(|reason| line.error(reason))?;
        let shows_value = !matches!(self.shape, Shape::RequiredIf(_) | Shape::ForbiddenIf(_));
        let value = shows_value.then(|| Ast::Path(path.clone()));
        let rule = Compiler::new(schema).rule(test, message, Some(path.clone()), value.as_ref());
        Ok(Rule {
            severity: self.severity,
            code: code.to_owned(),
            statement: self.shape.statement(&path.to_string().replace('@', "")),
            ..rule.map_err(|reason| line.error(reason))?
        })
    }
}

impl Shape {
    fn statement(&self, name: &str) -> Option<Text> {
        Some(match self {
            Self::Counts(counted) => {
                text!("{name} — число элементов {counted}.", "{name} is the number of {counted} elements.")
            }
            Self::FileId => text!(
                "{name} повторяет имя файла без расширения.",
                "{name} repeats the file's name without its extension."
            ),
            Self::NotFuture => {
                text!("Дата в {name} уже наступила.", "The date in {name} is not in the future.")
            }
            Self::Equation(equation) => equation.statement(name),
            _ => return None,
        })
    }

    /// The test, the code and the message. A date that cannot be read passes: the schema has already refused it.
    fn spell_out(&self, field: &Path) -> (String, &'static str, Vec<Result<Text, Ast>>) {
        let name = field.to_string().replace('@', "");
        let value = || Err(Ast::Path(field.clone()));
        let call = |name: &str, arguments: &[&Ast]| {
            Err(Ast::Call(name.to_owned(), arguments.iter().copied().cloned().collect()))
        };
        match self {
            Self::RequiredIf(when) => (
                format!("not({when}) or {field}"),
                presence_code(when),
                vec![Ok(text!(
                    "Поле {name} обязательно, когда {}.",
                    "{name} is required when {}.",
                    describe(when)
                ))],
            ),
            Self::ForbiddenIf(when) => (
                format!("not({when}) or not({field})"),
                presence_code(when),
                vec![Ok(text!(
                    "Поле {name} не заполняется, когда {}.",
                    "{name} must be left out when {}.",
                    describe(when)
                ))],
            ),
            Self::Counts(counted) => (
                format!("not({field} != count({counted}))"),
                codes::VALUE_CONDITION,
                vec![
                    Ok(text!("В {name} указано ", "{name} says ")),
                    value(),
                    Ok(text!(", а элементов {counted} — ", ", but the number of {counted} elements is ")),
                    call("count", &[counted]),
                    Ok(Text::verbatim(".")),
                ],
            ),
            Self::FileId => (
                format!("not({field} != usch:getFileName())"),
                codes::VALUE_CONDITION,
                vec![
                    Ok(text!(
                        "{name} должен повторять имя файла без расширения: «",
                        "{name} must repeat the file's name without its extension: \""
                    )),
                    call("usch:getFileName", &[]),
                    Ok(text!("».", "\".")),
                ],
            ),
            Self::NotFuture => (
                format!("not(date({field}) > today())"),
                codes::NOT_GREATER,
                vec![
                    Ok(text!("Дата ", "The date ")),
                    value(),
                    Ok(text!(" в {name} ещё не наступила.", " in {name} is in the future.")),
                ],
            ),
            Self::PaddedBy(flag) => (
                format!(
                    "not({flag} = 1 and date({field}) mod 10000 > 101) and not({flag} = 2 and date({field}) mod 100 > 1)"
                ),
                codes::VALUE_CONDITION,
                vec![Ok(text!(
                    "По {flag} дата в {name} неполная, поэтому неизвестные день и месяц записываются как 01.",
                    "{flag} says that the date in {name} is partial, so its unknown day and month are written as 01."
                ))],
            ),
            Self::Equation(equation) => {
                (equation.test(field), codes::VALUE_CONDITION, equation.message(field, &name))
            }
            Self::Assert(test, message) => (
                format!("not({field}) or ({test})"),
                codes::VALUE_CONDITION,
                vec![Ok(message.clone().unwrap_or_else(|| unmet(test)))],
            ),
        }
    }
}

/// The expression after the next word.
pub fn operand(cursor: &mut Cursor<'_>) -> Result<Ast, LoadError> {
    cursor.word();
    rules::parse(cursor.expression())
        .map_err(|reason| cursor.line.error(format!("cannot read the condition: {reason}")))
}

fn unmet(test: &Ast) -> Text {
    text!("Должно выполняться условие: {}.", "This must hold: {}.", describe(test))
}

fn presence_code(when: &Ast) -> &'static str {
    let by_value = when.nodes().iter().any(|node| matches!(node, Ast::Compare(..)));
    if by_value { codes::PRESENCE_BY_VALUE } else { codes::PRESENCE_BY_PRESENCE }
}
