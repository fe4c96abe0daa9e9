//! A definition's conditions, each turned into a rule with a generated message.

use super::TypeRules;
use super::equations::Equation;
use super::outline::{Cursor, Line};
use crate::schema::rules::MessagePart::{self, Value, Words};
use crate::schema::rules::{self, Ast, Compiler, ExpressionError, Formula, Path, Rule, describe, unmet};
use crate::schema::{Derived, Result, Schema, Severity, codes};
use crate::text::{Text, text};

pub struct Condition<'d> {
    line: &'d Line,
    kind: Kind,
    severity: Severity,
}

enum Kind {
    RequiredIf(Ast),
    ForbiddenIf(Ast),
    Counts(Ast),
    FileId,
    NotFuture,
    PaddedBy(Ast),
    Assert(Ast, Option<Text>),
    Equation(Equation),
}

impl<'d> Condition<'d> {
    /// Reads a condition, if one comes next.
    pub fn parse(cursor: &mut Cursor<'d>) -> Result<Option<Self>> {
        let severity = cursor.severity();
        let kind = match cursor.peek().unwrap_or_default() {
            "required-if" => Kind::RequiredIf(cursor.operand()?),
            "forbidden-if" => Kind::ForbiddenIf(cursor.operand()?),
            "counts" => Kind::Counts(cursor.operand()?),
            "padded-by" => Kind::PaddedBy(cursor.operand()?),
            "assert" => Kind::Assert(cursor.operand()?, cursor.label()),
            "equals" | "repeats" | "from" => Kind::Equation(Equation::parse(cursor)?),
            _ if cursor.eat("file-id") => Kind::FileId,
            _ if cursor.eat("not-future") => Kind::NotFuture,
            _ if severity == Severity::Warning => return Err(cursor.unexpected()),
            _ => return Ok(None),
        };
        Ok(Some(Self { line: cursor.line, kind, severity }))
    }

    pub fn derives(&self) -> Option<Derived> {
        match &self.kind {
            Kind::FileId => Some(Derived::FileId),
            Kind::Counts(counted) => Some(Derived::Count(counted.to_string())),
            _ => None,
        }
    }

    /// Adds the condition's rule and formula to those of the type that holds the field.
    pub(super) fn add_to(
        self,
        owner: &mut TypeRules,
        schema: &mut Schema,
        field: Option<&Path>,
    ) -> Result<()> {
        let refuse = |reason: ExpressionError| self.line.error(reason);
        if let (Kind::Equation(equation), Some(field)) = (&self.kind, field) {
            let formula = Formula::new(field.clone(), equation.value(), equation.is_checked());
            owner.formulas.push(formula.map_err(refuse)?.into());
            if !equation.is_checked() {
                return Ok(());
            }
        }
        let rule = self.kind.compile(Compiler::new(schema), field).map_err(refuse)?;
        owner.rules.push(Rule { severity: self.severity, code: self.kind.code().to_owned(), ..rule }.into());
        Ok(())
    }
}

impl Kind {
    /// The rule's context is the field's parent.
    fn compile(&self, compiler: Compiler<'_>, field: Option<&Path>) -> Result<Rule, ExpressionError> {
        let Some(path) = field else {
            let Self::Assert(test, _) = self else {
                return Err(ExpressionError::new("this condition belongs on a field's line"));
            };
            return compiler.rule(test.clone(), self.message(&Path::default()), None, None);
        };
        let test = rules::parse(&self.test(path))?;
        let shows_value = !matches!(self, Self::RequiredIf(_) | Self::ForbiddenIf(_));
        let value = shows_value.then(|| Ast::Path(path.clone()));
        let rule = compiler.rule(test, self.message(path), Some(path.clone()), value.as_ref())?;
        Ok(Rule { statement: self.statement(&path.to_string().replace('@', "")), ..rule })
    }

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

    /// The condition as an expression. A date that cannot be read passes, since the schema has already refused it.
    fn test(&self, field: &Path) -> String {
        match self {
            Self::RequiredIf(when) => format!("not({when}) or {field}"),
            Self::ForbiddenIf(when) => format!("not({when}) or not({field})"),
            Self::Counts(counted) => format!("not({field} != count({counted}))"),
            Self::FileId => format!("not({field} != usch:getFileName())"),
            Self::NotFuture => format!("not(date({field}) > today())"),
            Self::PaddedBy(flag) => format!(
                "not({flag} = 1 and date({field}) mod 10000 > 101) and not({flag} = 2 and date({field}) mod 100 > 1)"
            ),
            Self::Equation(equation) => equation.test(field),
            Self::Assert(test, _) => format!("not({field}) or ({test})"),
        }
    }

    fn code(&self) -> &'static str {
        let compares = |when: &Ast| when.nodes().iter().any(|node| matches!(node, Ast::Compare(..)));
        match self {
            Self::RequiredIf(when) | Self::ForbiddenIf(when) if compares(when) => codes::PRESENCE_BY_VALUE,
            Self::RequiredIf(_) | Self::ForbiddenIf(_) => codes::PRESENCE_BY_PRESENCE,
            Self::NotFuture => codes::NOT_GREATER,
            _ => codes::VALUE_CONDITION,
        }
    }

    fn message(&self, field: &Path) -> Vec<MessagePart> {
        let name = field.to_string().replace('@', "");
        let value = Value(Ast::Path(field.clone()));
        match self {
            Self::RequiredIf(when) => vec![Words(text!(
                "Поле {name} обязательно, когда {}.",
                "{name} is required when {}.",
                describe(when)
            ))],
            Self::ForbiddenIf(when) => vec![Words(text!(
                "Поле {name} не заполняется, когда {}.",
                "{name} must be left out when {}.",
                describe(when)
            ))],
            Self::Counts(counted) => vec![
                Words(text!("В {name} указано ", "{name} says ")),
                value,
                Words(text!(", а элементов {counted} — ", ", but the number of {counted} elements is ")),
                Value(Ast::Call("count".to_owned(), vec![counted.clone()])),
                Words(Text::verbatim(".")),
            ],
            Self::FileId => vec![
                Words(text!(
                    "{name} должен повторять имя файла без расширения: «",
                    "{name} must repeat the file's name without its extension: \""
                )),
                Value(Ast::Call("usch:getFileName".to_owned(), Vec::new())),
                Words(text!("».", "\".")),
            ],
            Self::NotFuture => vec![
                Words(text!("Дата ", "The date ")),
                value,
                Words(text!(" в {name} ещё не наступила.", " in {name} is in the future.")),
            ],
            Self::PaddedBy(flag) => vec![Words(text!(
                "По {flag} дата в {name} неполная, поэтому неизвестные день и месяц записываются как 01.",
                "{flag} says that the date in {name} is partial, so its unknown day and month are written as 01."
            ))],
            Self::Equation(equation) => equation.message(field, &name),
            Self::Assert(test, message) => vec![Words(message.clone().unwrap_or_else(|| unmet(test)))],
        }
    }
}
