//! The Schematron rules that the tax service embeds in `xs:appinfo`.

use std::sync::Arc;

use super::SCHEMATRON_NS;
use super::reader::{Node, Reader};
use crate::schema::rules::{self, Ast, Compiler, ExpressionError, MessagePart, Path, Rule};
use crate::schema::{ElementId, LoadError, Result, Severity, codes};
use crate::text::{Text, clip, text};
use crate::xml::{Element, is_space};

const OLD_SCHEMATRON_NS: &str = "http://www.ascc.net/xml/schematron";

impl<'a> Reader<'a> {
    /// Loads the rules in and under `node`. `owner` is the nearest element declaration around it.
    pub(super) fn schematron(&mut self, node: Node<'a>, owner: Option<ElementId>) -> Result<()> {
        let owner = self.elements.get(&node.id()).copied().or(owner);
        let is_schematron = matches!(&*node.xml.namespace, SCHEMATRON_NS | OLD_SCHEMATRON_NS);
        match node.kind() {
            "rule" if is_schematron => self.rule(node, owner),
            "title" | "p" | "ns" if is_schematron => Ok(()),
            kind if is_schematron
                && (!matches!(kind, "schema" | "pattern")
                    || node.get("is-a").is_some()
                    || node.flag("abstract")) =>
            {
                Err(node.unsupported(text!("sch:{kind} в таком виде", "sch:{kind} in this form")))
            }
            _ => node.xml.children.iter().try_for_each(|xml| self.schematron(Node { xml, ..node }, owner)),
        }
    }

    fn rule(&mut self, node: Node<'a>, owner: Option<ElementId>) -> Result<()> {
        let contexts = self.contexts(node, owner)?;
        for child in node.children().filter(|child| !matches!(child.kind(), "title" | "p")) {
            let kind @ ("assert" | "report") = child.kind() else {
                let kind = clip(child.kind(), 60);
                return Err(child.unsupported(text!("sch:{kind}", "sch:{kind}")));
            };
            let test = child.require("test")?;
            let refuse = |reason| refused(child, test, reason);
            let mut ast = rules::parse(test).map_err(refuse)?;
            if kind == "report" {
                ast = Ast::Call("not".to_owned(), vec![ast]);
            }
            let rule = Arc::new(self.assertion(child.xml, ast).map_err(refuse)?);
            for &id in &contexts {
                self.schema[id].rules.push(rule.clone());
            }
        }
        Ok(())
    }

    /// The elements that a rule is about: its owner, unless its context names elements inside the owner.
    /// Some official schemas name a neighbour or the parent by mistake, while their tests read the owner.
    fn contexts(&self, rule: Node<'a>, owner: Option<ElementId>) -> Result<Vec<ElementId>> {
        let context = rule.require("context")?;
        let parsed = rules::parse(context.trim_start_matches("//"))
            .map_err(|reason| refused(rule, context, reason))?;
        let refuse = |reason: &str| refused(rule, context, ExpressionError::new(reason));
        let Ast::Path(Path { elements: steps, attribute: None, up: 0, .. }) = parsed else {
            return Err(refuse("a context must be a path to an element"));
        };
        let is_named = |id: &ElementId| {
            steps.last().is_none_or(|last| last == "*" || **last == *self.schema[*id].name.local)
        };
        let within = match owner {
            Some(owner) if is_named(&owner) => return Ok(vec![owner]),
            Some(owner) => self.schema.descendants(owner),
            None => (0..self.schema.elements.len()).map(ElementId).collect(),
        };
        match (within.into_iter().filter(is_named).collect::<Vec<_>>(), owner) {
            (named, Some(owner)) if named.is_empty() => Ok(vec![owner]),
            (named, _) if steps.len() == 1 => Ok(named),
            _ => Err(refuse("a context of several steps is supported only on the element that it names")),
        }
    }

    fn assertion(&mut self, assert: &Element, test: Ast) -> Result<Rule, ExpressionError> {
        let error = assert.child("error").unwrap_or(assert);
        let mut message = Vec::new();
        self.pieces(assert, &mut message);
        if message.iter().all(|part| matches!(part, MessagePart::Words(words) if words.ru.trim().is_empty()))
        {
            message = vec![MessagePart::Words(rules::unmet(&test))];
        }
        let target = hint(error, "path").and_then(|ast| ast.paths().next().cloned());
        let value = hint(error, "value-of-select").filter(|ast| matches!(ast, Ast::Path(_)));
        let rule = Compiler::new(&mut self.schema).rule(test, message, target, value.as_ref())?;
        let is_warning = assert.attribute("role").is_some_and(|role| role.to_lowercase().starts_with("warn"));
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        let code = error.attribute("code").map(str::trim).filter(|code| !code.is_empty());
        Ok(Rule { severity, code: code.unwrap_or(codes::VALUE_CONDITION).to_owned(), ..rule })
    }

    fn pieces(&mut self, node: &Element, message: &mut Vec<MessagePart>) {
        let words = |text: &str| MessagePart::Words(Text::verbatim(text.replace(is_space, " ")));
        message.push(words(&node.text));
        for child in &node.children {
            match child.local.as_str() {
                "value-of" => {
                    message.push(hint(child, "select").map_or_else(|| words("…"), MessagePart::Value))
                }
                "br" => message.push(words(" ")),
                _ => self.pieces(child, message),
            }
            message.push(words(&child.tail));
        }
    }
}

/// An expression that is only shown in a message. A broken one, which official schemas have, is dropped.
fn hint(node: &Element, attribute: &str) -> Option<Ast> {
    rules::parse(node.attribute(attribute)?).ok().filter(Compiler::supports)
}

fn refused(node: Node<'_>, expression: &str, reason: ExpressionError) -> LoadError {
    let expression = clip(&expression.split_whitespace().collect::<Vec<_>>().join(" "), 120);
    node.error(text!(
        "Правило «{expression}» не принято: {reason}.",
        "The rule \"{expression}\" is refused: {reason}."
    ))
}
