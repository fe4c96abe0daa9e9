//! An element's conditions as embedded Schematron, laid out as in the tax service's schemas.

use crate::schema::rules::{Ast, Path, Piece};
use crate::schema::{ElementDecl, Severity};
use crate::xml::Writer;

/// Conditions on dates and sums are left out: XPath 1.0 has no calendar, and its numbers are not exact.
pub fn write(out: &mut Writer, decl: &ElementDecl) {
    let mut rules = decl.rules.iter().filter(|rule| rule.is_portable()).peekable();
    if rules.peek().is_none() {
        return;
    }
    let xpath =
        |ast: &Ast| if decl.name.namespace.is_empty() { format!("{ast}") } else { format!("{ast:#}") };
    let context = Ast::Path(Path { elements: vec![decl.name.local.to_string()], ..Path::default() });
    out.start("xs:appinfo").start("sch:pattern").start("sch:rule").attribute("context", &xpath(&context));
    for rule in rules {
        out.start("sch:assert").attribute("test", &xpath(&rule.ast));
        if rule.severity == Severity::Warning {
            out.attribute("role", "warning");
        }
        out.start("usch:error").attribute("code", &rule.code);
        if let Some((path, _)) = &rule.target {
            out.attribute("path", &xpath(&Ast::Path(path.clone())));
        }
        out.text("");
        for piece in &rule.message {
            match piece {
                Piece::Words(words) => out.text(&words.ru),
                Piece::Value(ast, _) => out.start("usch:value-of").attribute("select", &xpath(ast)).end(),
            };
        }
        out.end().end();
    }
    out.end().end().end();
}
