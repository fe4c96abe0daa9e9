//! Elements from JSON, each knowing where it was given. Their order and what they lack are for the writer to settle.

use std::borrow::Cow;
use std::io;

use super::keys::{self, Member};
use super::syntax::{Raw, Ruler};
use super::{NAME, TEXT};
use crate::documents::Format;
use crate::documents::spelling::{Speller, Stored};
use crate::documents::write::Visit;
use crate::schema::{ElementId, Finding, Findings, Schema, SimpleId, TypeRef, suggest};
use crate::text::{Text, clip, text};
use crate::xml::{Element, MAX_DEPTH, OwnedAttribute, Position, XSI_NS, is_ncname};

/// A JSON text that is known to be one object.
pub struct Data<'j> {
    text: &'j str,
    whole: Raw<'j>,
    members: Vec<(Raw<'j>, Raw<'j>)>,
}

/// A document without its records, which are made one at a time.
pub struct Parsed {
    pub root: Element,
    pub has_records: bool,
    /// The parts of the file's name, by their letters.
    pub name: Vec<(String, String)>,
}

pub struct Parser<'s, 'j> {
    findings: Findings,
    /// The JSON pointer of the root: empty if its fields stand at the top.
    pub root_pointer: String,
    schema: &'s Schema,
    speller: Speller<'s>,
    ruler: Ruler<'j>,
    pointer: String,
    records: (Vec<Raw<'j>>, String),
}

impl<'j> Data<'j> {
    pub fn parse(text: &'j str) -> Result<Self, Box<Finding>> {
        let whole = Raw::parse(text)?;
        let members = whole.members().ok_or_else(|| {
            let message = text!(
                "Нужен объект JSON с полями документа; образец даёт smev sample --json.",
                "A JSON object with the document's fields is needed; smev sample --json gives an example."
            );
            Finding::of_input(Ruler::new(text).place(whole), message)
        })?;
        Ok(Self { text, whole, members })
    }

    /// With each number as the string of its digits.
    pub fn to_value(&self) -> serde_json::Value {
        self.whole.to_value(2 * MAX_DEPTH)
    }

    /// The ВерсФорм that it states.
    pub fn version(&self) -> Option<Cow<'j, str>> {
        let inner = find(&self.members, "Файл").and_then(|(_, file)| file.members());
        find(inner.as_ref().unwrap_or(&self.members), "ВерсФорм")?.1.scalar().ok()
    }

    /// The root element that it names, or else the usual one.
    pub fn root(&self, format: &Format) -> ElementId {
        let schema = &format.schema;
        let is_field = |local: &str| keys::member(schema, schema[format.root].of_type, local).is_some();
        let is_named = |&id: &ElementId| {
            let local = &schema[id].name.local;
            find(&self.members, local).is_some() && !is_field(local)
        };
        [format.root].into_iter().chain(schema.roots.iter().copied()).find(is_named).unwrap_or(format.root)
    }
}

impl<'s, 'j> Parser<'s, 'j> {
    pub fn new(schema: &'s Schema, data: &Data<'j>) -> Self {
        Self {
            findings: Findings::default(),
            root_pointer: String::new(),
            schema,
            speller: Speller::new(schema, false),
            ruler: Ruler::new(data.text),
            pointer: String::new(),
            records: Default::default(),
        }
    }

    /// `steps` lead from below the root to the records.
    pub fn document(&mut self, data: &Data<'j>, root: ElementId, steps: &[String]) -> Parsed {
        let decl = &self.schema[root];
        let mut members = data.members.clone();
        let mut element = Element { at: self.ruler.place(data.whole), ..decl.name.element() };
        let name = take(&mut members, NAME)
            .filter(|(_, parts)| !parts.is_null())
            .map(|(key, parts)| self.name_parts(key, parts))
            .unwrap_or_default();
        take(&mut members, "$schema");
        let is_field =
            keys::member(self.schema, decl.of_type, &decl.name.local).is_some() && members.len() > 1;
        match Some(&mut members).filter(|_| !is_field).and_then(|members| take(members, &decl.name.local)) {
            Some((key, value)) => {
                for (stray, _) in members {
                    let local = &decl.name.local;
                    let at = self.ruler.place(stray);
                    self.pointer = format!("/{}", stray.scalar().unwrap_or_default());
                    self.fail(
                        at,
                        text!("Этот ключ должен быть внутри {local}.", "This key belongs inside {local}."),
                    );
                }
                self.pointer = format!("/{}", decl.name.local);
                self.root_pointer.clone_from(&self.pointer);
                element = self.element(element, Some(root), key, value, steps);
            }
            None => self.fill(&mut element, Some(decl.of_type), &members, steps),
        }
        Parsed { root: element, has_records: !self.records.0.is_empty(), name }
    }

    pub fn each_record(&mut self, id: ElementId, visit: &mut Visit<'_>) -> io::Result<()> {
        for index in 0..self.records.0.len() {
            let value = self.records.0[index];
            self.pointer = format!("{}/{index}", self.records.1);
            if !visit(self.element(self.schema[id].name.element(), Some(id), value, value, &[]))? {
                break;
            }
        }
        Ok(())
    }

    /// Takes the findings so far.
    pub fn finish(&mut self) -> Findings {
        self.speller.doubts().for_each(|doubt| self.findings.push(doubt));
        std::mem::take(&mut self.findings)
    }

    fn name_parts(&mut self, key: Raw<'j>, parts: Raw<'j>) -> Vec<(String, String)> {
        let part = |(letter, value): (Raw<'_>, Raw<'_>)| {
            Some((letter.scalar().ok()?.into(), value.scalar().ok()?.into()))
        };
        let given = parts.members().map(|parts| parts.into_iter().filter(|(_, value)| !value.is_null()));
        given.and_then(|parts| parts.map(part).collect()).unwrap_or_else(|| {
            let message = text!(
                "{NAME} — объект с частями имени файла, например {{\"A\": \"9600\"}}.",
                "{NAME} is an object with parts of the file's name, such as {{\"A\": \"9600\"}}."
            );
            let at = self.ruler.place(key);
            self.fail(at, message);
            Vec::new()
        })
    }

    fn element(
        &mut self,
        empty: Element,
        id: Option<ElementId>,
        place: Raw<'j>,
        value: Raw<'j>,
        steps: &[String],
    ) -> Element {
        let mut element = Element { at: self.ruler.place(place), ..empty };
        let schema = self.schema;
        let of_type = id.map(|id| schema[id].of_type).filter(|&of_type| of_type != Schema::ANY_TYPE);
        let simple = of_type.map(|of_type| schema.text_type(of_type));
        match value.members() {
            Some(_) if self.pointer.matches('/').count() > 2 * MAX_DEPTH => self.fail(
                element.at,
                text!(
                    "Вложенность глубже {MAX_DEPTH} уровней.",
                    "The nesting is deeper than {MAX_DEPTH} levels."
                ),
            ),
            Some(members) => self.fill(&mut element, of_type, &members, steps),
            None if simple != Some(None) => element.text = self.value(simple.flatten(), element.at, value),
            None if is_empty(value) => {}
            None => {
                let fields = of_type.map(|of_type| keys::names(schema, of_type)).unwrap_or_default();
                let local = &element.local;
                let list = clip(&fields.join(", "), 300);
                let message = text!(
                    "{local} — объект с полями, а не значение: {{{list}}}.",
                    "{local} is an object with fields, not a value: {{{list}}}."
                );
                self.fail(element.at, message);
            }
        }
        element
    }

    fn fill(
        &mut self,
        element: &mut Element,
        of_type: Option<TypeRef>,
        members: &[(Raw<'j>, Raw<'j>)],
        steps: &[String],
    ) {
        let schema = self.schema;
        if let Some((_, name)) =
            members.iter().find(|(key, _)| key.scalar().is_ok_and(|key| key == "xsi:type"))
        {
            let name = name.scalar().unwrap_or_default();
            let (namespace, local) = keys::expanded(&name);
            element.name_type(namespace, local);
        }
        let of_type = Some(keys::instance_type(schema, element, of_type.unwrap_or(Schema::ANY_TYPE)));
        let of_type = of_type.filter(|&of_type| of_type != Schema::ANY_TYPE);
        let length = self.pointer.len();
        let mut seen = foldhash::HashSet::default();
        for &(raw_key, value) in members.iter().filter(|(_, value)| !value.is_null()) {
            let at = self.ruler.place(raw_key);
            let key = raw_key.scalar().unwrap_or_default();
            self.pointer.extend(["/", &key]);
            let member = of_type.and_then(|of_type| keys::member(schema, of_type, &key));
            let identity: (bool, Cow<'_, str>) = match member {
                Some(Member::Attribute(each)) => (true, (*each.name.local).into()),
                Some(Member::Element(id)) => (false, (*schema[id].name.local).into()),
                None => (false, key.clone()),
            };
            match member {
                _ if !seen.insert(identity) => {
                    self.fail(at, text!("Этот ключ указан дважды.", "This key is given twice."))
                }
                Some(Member::Attribute(each)) if self.is_left_blank(Some(each.of_type), value) => {}
                Some(Member::Attribute(each)) => {
                    let namespace = each.name.namespace.clone();
                    let local = each.name.local.to_string();
                    let value = self.value(Some(each.of_type), at, value);
                    element.attributes.push(OwnedAttribute { namespace, local: local.into(), value, at });
                }
                Some(Member::Element(id)) => {
                    self.children(element, schema[id].name.element(), Some(id), raw_key, value, steps)
                }
                None => self.undeclared(element, of_type, &key, raw_key, value),
            }
            self.pointer.truncate(length);
        }
    }

    fn children(
        &mut self,
        parent: &mut Element,
        empty: Element,
        id: Option<ElementId>,
        key: Raw<'j>,
        value: Raw<'j>,
        steps: &[String],
    ) {
        let simple = id.and_then(|id| self.schema.text_type(self.schema[id].of_type));
        let mut items = value.items();
        items.retain(|&item| !item.is_null() && !self.is_left_blank(simple, item));
        let mut steps = steps.split_first().filter(|(step, _)| **step == empty.local).map(|(_, rest)| rest);
        if steps.is_some_and(<[String]>::is_empty) {
            return self.records = (items, self.pointer.clone());
        }
        let length = self.pointer.len();
        for (index, item) in items.into_iter().enumerate() {
            if value.is_array() {
                self.pointer += &format!("/{index}");
            }
            let place = if value.is_array() { item } else { key };
            parent.children.push(self.element(
                empty.clone(),
                id,
                place,
                item,
                steps.take().unwrap_or_default(),
            ));
            self.pointer.truncate(length);
        }
    }

    /// A key that is marked as undeclared goes through, for the validator to judge.
    fn undeclared(
        &mut self,
        element: &mut Element,
        of_type: Option<TypeRef>,
        key: &str,
        raw_key: Raw<'j>,
        value: Raw<'j>,
    ) {
        let schema = self.schema;
        let at = self.ruler.place(raw_key);
        let (namespace, local) = keys::expanded(key.strip_prefix('@').unwrap_or(key));
        let is_open =
            of_type.is_none_or(|of_type| keys::wildcards(schema, of_type).any(|each| each.allows("")));
        match key {
            TEXT => {
                element.text = self.value(of_type.and_then(|of_type| schema.text_type(of_type)), at, value)
            }
            "xsi:type" => {}
            "xsi:nil" => element.push_attribute(XSI_NS.into(), "nil", self.value(None, at, value)),
            _ if key.starts_with('@') && is_ncname(local) && local != "xmlns" => {
                let local = local.to_owned();
                let value = self.value(None, at, value);
                element.attributes.push(OwnedAttribute {
                    namespace: namespace.into(),
                    local: local.into(),
                    value,
                    at,
                });
            }
            _ if (is_open || key.starts_with('{')) && is_ncname(local) => {
                let empty = Element::new(namespace.into(), local);
                self.children(
                    element,
                    empty,
                    keys::child(schema, of_type, namespace, local).id,
                    raw_key,
                    value,
                    &[],
                );
            }
            _ => {
                let known = of_type.map(|of_type| keys::names(schema, of_type)).unwrap_or_default();
                let shown = clip(key, 100);
                let parent = &element.local;
                let list = clip(&known.join(", "), 400);
                let advice = suggest::advise(local, known)
                    .unwrap_or_else(|| text!("Есть: {list}.", "It has: {list}."));
                self.fail(
                    at,
                    text!("В {parent} нет поля «{shown}».", "{parent} has no field \"{shown}\".")
                        .then(advice),
                );
            }
        }
    }

    /// An empty string where the format has no use for one.
    fn is_left_blank(&self, of_type: Option<SimpleId>, value: Raw<'_>) -> bool {
        of_type.is_some_and(|of_type| is_empty(value) && self.schema.check_value(of_type, "").is_err())
    }

    fn value(&mut self, of_type: Option<SimpleId>, at: Position, value: Raw<'_>) -> String {
        let stored = if value.is_number() { Stored::Number } else { Stored::Text };
        let spelled = value.scalar().and_then(|text| self.speller.spell(of_type, &text, stored, at));
        spelled.unwrap_or_else(|reason| {
            self.fail(at, reason);
            value.scalar().unwrap_or_default().into_owned()
        })
    }

    fn fail(&mut self, at: Position, message: Text) {
        self.findings.push(Finding::of_input(at, message).field(clip(&self.pointer, 1000), &Text::default()));
    }
}

fn is_empty(value: Raw<'_>) -> bool {
    value.scalar().is_ok_and(|text| text.is_empty())
}

fn position(members: &[(Raw<'_>, Raw<'_>)], wanted: &str) -> Option<usize> {
    let wanted = wanted.to_lowercase();
    members.iter().position(|(key, _)| key.scalar().is_ok_and(|key| key.to_lowercase() == wanted))
}

fn find<'j>(members: &[(Raw<'j>, Raw<'j>)], wanted: &str) -> Option<(Raw<'j>, Raw<'j>)> {
    position(members, wanted).map(|index| members[index])
}

fn take<'j>(members: &mut Vec<(Raw<'j>, Raw<'j>)>, wanted: &str) -> Option<(Raw<'j>, Raw<'j>)> {
    position(members, wanted).map(|index| members.remove(index))
}
