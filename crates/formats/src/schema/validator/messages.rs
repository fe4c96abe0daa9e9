//! Wording that findings about elements and about attributes share.

use crate::schema::suggest::{self, Likeness};
use crate::schema::{Finding, Layer, Name, codes};
use crate::text::{Text, clip, text};
use crate::xml::Position;

pub enum NodeKind {
    Element,
    Attribute,
}

pub fn alternatives(names: impl Iterator<Item = Text>) -> Text {
    const SHOWN: usize = 12;
    let mut distinct: Vec<Text> = Vec::new();
    for name in names {
        if distinct.len() == SHOWN {
            return text!("{}…", "{}…", Text::join(distinct, ", ", ", "));
        }
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    match distinct.pop() {
        Some(last) if !distinct.is_empty() => {
            text!("{} или {}", "{} or {}", Text::join(distinct, ", ", ", "), last)
        }
        last => last.unwrap_or_else(|| text!("ничего", "nothing")),
    }
}

pub fn misnamed(kind: NodeKind, found: &str, meant: &str, likeness: Likeness, at: Position) -> Finding {
    let name = clip(found, 100);
    let message = match kind {
        NodeKind::Attribute => text!("Неизвестный атрибут {name}.", "Unknown attribute {name}."),
        NodeKind::Element => text!("Неизвестный элемент {name}.", "Unknown element {name}."),
    };
    let code = match (kind, likeness) {
        (NodeKind::Attribute, Likeness::Case) => codes::ATTRIBUTE_CASE,
        (NodeKind::Attribute, _) => codes::BAD_ATTRIBUTE,
        (NodeKind::Element, Likeness::Case) => codes::ELEMENT_CASE,
        (NodeKind::Element, _) => codes::BAD_ELEMENT,
    };
    let message = message.then(suggest::advice(found, meant, likeness));
    Finding::new(Layer::Schema, code, at, message).found(found).expected(Text::verbatim(meant))
}

pub fn wrong_namespace(code: &str, found: &str, name: &Name, at: Position) -> Finding {
    let place = |uri: &str| match clip(uri, 200) {
        uri if uri.is_empty() => text!("вне пространств имён", "in no namespace"),
        uri => text!("в пространстве имён {uri}", "in the namespace {uri}"),
    };
    let local = &name.local;
    let message = text!(
        "{local} стоит {}, а должен — {}.",
        "{local} is {}, and must be {}.",
        place(found),
        place(&name.namespace)
    );
    Finding::new(Layer::Schema, code, at, message).found(found).expected(place(&name.namespace))
}
