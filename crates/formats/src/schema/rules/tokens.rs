//! XPath's tokens (XPath 1.0, section 3.7).

use super::{ExpressionError, Result};
use crate::xml::is_name_char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    Literal(&'a str),
    Sign(&'a str),
}

const SIGNS: [&str; 19] =
    ["..", "//", "!=", "<=", ">=", "(", ")", "[", "]", ".", "@", ",", "/", "+", "-", "=", "<", ">", "*"];

pub fn split(mut rest: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_start();
        let run = |keep: &dyn Fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
        let mut chars = rest.chars();
        let (token, length) = match (chars.next(), chars.next()) {
            (None, _) => return Ok(tokens),
            (Some(quote @ ('\'' | '"')), _) => {
                let (literal, _) = rest[1..]
                    .split_once(quote)
                    .ok_or_else(|| ExpressionError::new("a quote is not closed"))?;
                (Token::Literal(literal), literal.len() + 2)
            }
            (Some('0'..='9'), _) | (Some('.'), Some('0'..='9')) => {
                let length = run(&|c| c.is_ascii_digit() || c == '.');
                (Token::Number(&rest[..length]), length)
            }
            (Some(c), _) if c.is_alphabetic() || c == '_' => {
                let length = run(&is_name_char).max(c.len_utf8());
                (Token::Name(&rest[..length]), length)
            }
            (Some('|'), _) => return Err(ExpressionError::new("a union (|) is not supported")),
            (Some('$'), _) => return Err(ExpressionError::new("a variable ($) is not supported")),
            (Some(c), _) => {
                let sign = SIGNS
                    .iter()
                    .find(|sign| rest.starts_with(**sign))
                    .ok_or_else(|| ExpressionError(format!("the sign {c} is not XPath")))?;
                (Token::Sign(sign), sign.len())
            }
        };
        tokens.push(token);
        rest = &rest[length..];
    }
}

impl<'a> Token<'a> {
    pub fn text(self) -> &'a str {
        let (Self::Name(text) | Self::Number(text) | Self::Literal(text) | Self::Sign(text)) = self;
        text
    }
}
