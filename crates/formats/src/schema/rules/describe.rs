//! A condition in words, made from its shape.

use super::syntax::{Ast, Comparison, Path};
use crate::text::{Text, text};

pub fn describe(ast: &Ast) -> Text {
    match ast {
        Ast::Path(_) => text!("есть {}", "{} is present", operand(ast)),
        Ast::Or(parts) => {
            membership(parts).unwrap_or_else(|| Text::join(parts.iter().map(bracketed), " или ", " or "))
        }
        Ast::And(parts) => Text::join(parts.iter().map(bracketed), " и ", " and "),
        Ast::Call(name, arguments) => match (name.as_str(), arguments.as_slice()) {
            ("not", [path @ Ast::Path(_)]) => text!("нет {}", "{} is absent", operand(path)),
            ("not", [inner]) => text!("неверно, что {}", "it is not so that {}", bracketed(inner)),
            _ => Text::verbatim(ast.to_string()),
        },
        Ast::Compare(comparison, left, right) => {
            Text::join([operand(left), relation(*comparison), operand(right)], " ", " ")
        }
        _ => Text::verbatim(ast.to_string()),
    }
}

/// The message of a rule that has none of its own.
pub fn unmet(test: &Ast) -> Text {
    text!("Должно выполняться условие: {}.", "This must hold: {}.", describe(test))
}

pub fn relation(comparison: Comparison) -> Text {
    match comparison {
        Comparison::Equal => text!("равно", "is"),
        Comparison::NotEqual => text!("не равно", "is not"),
        Comparison::Less => text!("меньше", "is less than"),
        Comparison::LessOrEqual => text!("не больше", "is at most"),
        Comparison::Greater => text!("больше", "is greater than"),
        Comparison::GreaterOrEqual => text!("не меньше", "is at least"),
    }
}

fn bracketed(ast: &Ast) -> Text {
    match ast {
        Ast::Or(parts) if membership(parts).is_some() => describe(ast),
        Ast::Or(_) | Ast::And(_) => text!("({})", "({})", describe(ast)),
        _ => describe(ast),
    }
}

/// `A = 1 or A = 2 or A = 3`, said once.
fn membership(parts: &[Ast]) -> Option<Text> {
    let Some(Ast::Compare(_, subject, _)) = parts.first() else { return None };
    let values = parts.iter().map(|part| match part {
        Ast::Compare(Comparison::Equal, left, right) if left == subject => Some(operand(right)),
        _ => None,
    });
    let values = Text::join(values.collect::<Option<Vec<Text>>>()?, ", ", ", ");
    Some(text!("{} — одно из {}", "{} is one of {}", operand(subject), values))
}

pub fn operand(ast: &Ast) -> Text {
    match ast {
        Ast::Path(path) => Text::verbatim(field(path)),
        Ast::Literal(literal) => text!("«{literal}»", "\"{literal}\""),
        Ast::Call(name, arguments) => match (name.as_str(), arguments.as_slice()) {
            ("count", [inner]) => text!("число {}", "the number of {}", operand(inner)),
            ("sum", [inner]) => text!("сумма {}", "the sum of {}", operand(inner)),
            ("date" | "number", [inner]) | ("round-to", [inner, _]) => operand(inner),
            ("today", []) => text!("сегодняшней даты", "today"),
            _ => Text::verbatim(ast.to_string()),
        },
        _ => Text::verbatim(ast.to_string().replace('@', "")),
    }
}

fn field(path: &Path) -> String {
    path.elements.iter().chain(&path.attribute).map(String::as_str).collect::<Vec<_>>().join("/")
}
