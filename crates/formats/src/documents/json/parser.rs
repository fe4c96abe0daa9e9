//! Turns JSON into elements that remember their places in it. Putting them in order and filling them in is left to `write`.

use std::borrow::Cow;
use std::io;

use super::keys::{self, Member};
use super::syntax::{Positions, RawJson, RawMember};
use super::{NAME, TEXT};
use crate::documents::Format;
use crate::documents::normalise::{DecimalMark, Normaliser, StoredAs};
use crate::documents::rows::RecordVisitor;
use crate::memory::Held;
use crate::schema::{ElementId, Finding, Findings, Schema, SimpleId, TypeRef, suggest};
use crate::text::{Text, clip, text};
use crate::xml::{Element, MAX_DEPTH, OwnedAttribute, Position, XSI_NS, is_ncname};

/// A JSON text that is known to be one object.
pub struct JsonInput<'j> {
    text: &'j str,
    whole: RawJson<'j>,
    members: Vec<RawMember<'j>>,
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
    normaliser: Normaliser<'s>,
    positions: Positions<'j>,
    pointer: String,
    /// The records, which are not parsed yet, and the JSON pointer of their array.
    records: Vec<RawJson<'j>>,
    records_pointer: String,
    header_memory: Held,
    /// Of the tree that is being made.
    memory: Held,
}

impl<'j> JsonInput<'j> {
    pub fn parse(text: &'j str) -> Result<Self, Box<Finding>> {
        let whole = RawJson::parse(text)?;
        let members = whole.members().ok_or_else(|| {
            let message = text!(
                "Нужен объект JSON с полями документа; образец даёт smev sample --json.",
                "A JSON object with the document's fields is needed; smev sample --json gives an example."
            );
            Finding::of_input(Positions::new(text).place(whole), message)
        })?;
        Ok(Self { text, whole, members })
    }

    /// Each number becomes a string, so that it keeps all its digits.
    pub fn to_value(&self) -> serde_json::Value {
        self.whole.to_value(2 * MAX_DEPTH)
    }

    /// The ВерсФорм that the JSON states.
    pub fn version(&self) -> Option<Cow<'j, str>> {
        let inner = find(&self.members, "Файл").and_then(RawJson::members);
        find(inner.as_ref().unwrap_or(&self.members), "ВерсФорм")?.scalar().ok()
    }

    /// The root element that the JSON names, or else the format's usual one.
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
    pub fn new(schema: &'s Schema, data: &JsonInput<'j>) -> Self {
        Self {
            findings: Findings::default(),
            root_pointer: String::new(),
            schema,
            normaliser: Normaliser::new(schema, DecimalMark::Point),
            positions: Positions::new(data.text),
            pointer: String::new(),
            records: Vec::new(),
            records_pointer: String::new(),
            header_memory: Held::default(),
            memory: Held::default(),
        }
    }

    /// `steps` lead from below the root to the records.
    pub fn document(&mut self, data: &JsonInput<'j>, root: ElementId, steps: &[String]) -> Parsed {
        let decl = &self.schema[root];
        let mut members = data.members.clone();
        let mut element = Element { at: self.positions.place(data.whole), ..decl.name.element() };
        let name = match take(&mut members, NAME) {
            Some((key, parts)) if !parts.is_null() => self.name_parts(key, parts),
            _ => Vec::new(),
        };
        take(&mut members, "$schema");
        let is_field =
            keys::member(self.schema, decl.of_type, &decl.name.local).is_some() && members.len() > 1;
        let root_member = if is_field { None } else { take(&mut members, &decl.name.local) };
        match root_member {
            Some((key, value)) => {
                for (stray, _) in members {
                    let local = &decl.name.local;
                    let at = self.positions.place(stray);
                    self.pointer = format!("/{}", stray.scalar().unwrap_or_default());
                    let message =
                        text!("Этот ключ должен быть внутри {local}.", "This key belongs inside {local}.");
                    self.fail(at, message);
                }
                self.pointer = format!("/{}", decl.name.local);
                self.root_pointer.clone_from(&self.pointer);
                element = self.element(element, Some(root), (key, value), steps);
            }
            None => self.fill(&mut element, Some(decl.of_type), &members, steps),
        }
        self.header_memory = std::mem::take(&mut self.memory);
        Parsed { root: element, has_records: !self.records.is_empty(), name }
    }

    pub fn each_record(&mut self, id: ElementId, visit: &mut RecordVisitor<'_>) -> io::Result<()> {
        for index in 0..self.records.len() {
            let value = self.records[index];
            self.pointer = format!("{}/{index}", self.records_pointer);
            let record = self.element(self.schema[id].name.element(), Some(id), (value, value), &[]);
            std::mem::take(&mut self.memory).add(record.own_memory())?;
            if visit(record)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Takes the findings so far.
    pub fn finish(&mut self) -> Findings {
        for finding in self.normaliser.findings() {
            self.findings.push(finding);
        }
        std::mem::take(&mut self.findings)
    }

    fn name_parts(&mut self, key: RawJson<'j>, parts: RawJson<'j>) -> Vec<(String, String)> {
        let part = |(letter, value): RawMember<'_>| {
            Some((letter.scalar().ok()?.into(), value.scalar().ok()?.into()))
        };
        let given = parts.members().map(|parts| parts.into_iter().filter(|(_, value)| !value.is_null()));
        given.and_then(|parts| parts.map(part).collect()).unwrap_or_else(|| {
            let message = text!(
                "{NAME} — объект с частями имени файла, например {{\"A\": \"9600\"}}.",
                "{NAME} is an object with parts of the file's name, such as {{\"A\": \"9600\"}}."
            );
            let at = self.positions.place(key);
            self.fail(at, message);
            Vec::new()
        })
    }

    fn element(
        &mut self,
        empty: Element,
        id: Option<ElementId>,
        (place, value): RawMember<'j>,
        steps: &[String],
    ) -> Element {
        let mut element = Element { at: self.positions.place(place), ..empty };
        let schema = self.schema;
        let of_type = id.map(|id| schema[id].of_type).filter(|&of_type| of_type != Schema::ANY_TYPE);
        let simple = of_type.map(|of_type| schema.text_type(of_type));
        match value.members() {
            Some(_) if self.pointer.matches('/').count() > 2 * MAX_DEPTH => {
                let message = text!(
                    "Вложенность глубже {MAX_DEPTH} уровней.",
                    "The nesting is deeper than {MAX_DEPTH} levels."
                );
                self.fail(element.at, message);
            }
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
        members: &[RawMember<'j>],
        steps: &[String],
    ) {
        let schema = self.schema;
        let named_type = members.iter().find(|(key, _)| key.scalar().is_ok_and(|key| key == "xsi:type"));
        if let Some((_, name)) = named_type {
            let name = name.scalar().unwrap_or_default();
            let (namespace, local) = keys::expanded(&name);
            element.name_type(namespace, local);
        }
        let of_type = Some(keys::instance_type(schema, element, of_type.unwrap_or(Schema::ANY_TYPE)));
        let of_type = of_type.filter(|&of_type| of_type != Schema::ANY_TYPE);
        let length = self.pointer.len();
        let mut seen = foldhash::HashSet::default();
        for &(raw_key, value) in members.iter().filter(|(_, value)| !value.is_null()) {
            let at = self.positions.place(raw_key);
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
                    let local = (*each.name.local).into();
                    let value = self.value(Some(each.of_type), at, value);
                    element.attributes.push(OwnedAttribute { namespace, local, value, at });
                }
                Some(Member::Element(id)) => {
                    self.children(element, schema[id].name.element(), Some(id), (raw_key, value), steps)
                }
                None => self.undeclared(element, of_type, (raw_key, value)),
            }
            self.pointer.truncate(length);
        }
    }

    fn children(
        &mut self,
        parent: &mut Element,
        empty: Element,
        id: Option<ElementId>,
        (key, value): RawMember<'j>,
        steps: &[String],
    ) {
        let simple = id.and_then(|id| self.schema.text_type(self.schema[id].of_type));
        let mut items = value.items();
        items.retain(|&item| !item.is_null() && !self.is_left_blank(simple, item));
        let mut steps = steps.split_first().filter(|(step, _)| **step == empty.local).map(|(_, rest)| rest);
        if steps.is_some_and(<[String]>::is_empty) {
            self.records = items;
            self.records_pointer.clone_from(&self.pointer);
            return;
        }
        let length = self.pointer.len();
        for (index, item) in items.into_iter().enumerate() {
            if value.is_array() {
                self.pointer += &format!("/{index}");
            }
            let place = if value.is_array() { item } else { key };
            let below = steps.take().unwrap_or_default();
            let child = self.element(empty.clone(), id, (place, item), below);
            self.pointer.truncate(length);
            if self.memory.add(child.own_memory()).is_err() {
                // Whoever refused the memory discards the result.
                return;
            }
            parent.children.push(child);
        }
    }

    /// Handles a key that the schema does not declare. One spelled `@name` or `{namespace}name` is kept for the validator to judge.
    fn undeclared(
        &mut self,
        element: &mut Element,
        of_type: Option<TypeRef>,
        (raw_key, value): RawMember<'j>,
    ) {
        let schema = self.schema;
        let key = &*raw_key.scalar().unwrap_or_default();
        let at = self.positions.place(raw_key);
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
                let namespace = namespace.into();
                let value = self.value(None, at, value);
                element.attributes.push(OwnedAttribute { namespace, local: local.into(), value, at });
            }
            _ if (is_open || key.starts_with('{')) && is_ncname(local) => {
                let id = keys::child(schema, of_type, namespace, local).id;
                self.children(element, Element::new(namespace.into(), local), id, (raw_key, value), &[]);
            }
            _ => {
                let known = of_type.map(|of_type| keys::names(schema, of_type)).unwrap_or_default();
                let shown = clip(key, 100);
                let parent = &element.local;
                let list = clip(&known.join(", "), 400);
                let advice = suggest::advise(local, known)
                    .unwrap_or_else(|| text!("Есть: {list}.", "It has: {list}."));
                let message = text!("В {parent} нет поля «{shown}».", "{parent} has no field \"{shown}\".");
                self.fail(at, message.then(advice));
            }
        }
    }

    /// Whether a value is an empty string in a field that does not allow one. Such a field counts as left out.
    fn is_left_blank(&self, of_type: Option<SimpleId>, value: RawJson<'_>) -> bool {
        of_type.is_some_and(|of_type| is_empty(value) && self.schema.check_value(of_type, "").is_err())
    }

    fn value(&mut self, of_type: Option<SimpleId>, at: Position, value: RawJson<'_>) -> String {
        let stored = if value.is_number() { StoredAs::Number } else { StoredAs::Text };
        let normalised =
            value.scalar().and_then(|text| self.normaliser.normalise(of_type, &text, stored, at));
        normalised.unwrap_or_else(|error| {
            self.fail(at, error.into());
            value.scalar().unwrap_or_default().into_owned()
        })
    }

    fn fail(&mut self, at: Position, message: Text) {
        self.findings.push(Finding { path: clip(&self.pointer, 1000), ..Finding::of_input(at, message) });
    }
}

fn is_empty(value: RawJson<'_>) -> bool {
    value.scalar().is_ok_and(|text| text.is_empty())
}

fn position(members: &[RawMember<'_>], wanted: &str) -> Option<usize> {
    let wanted = wanted.to_lowercase();
    members.iter().position(|(key, _)| key.scalar().is_ok_and(|key| key.to_lowercase() == wanted))
}

fn find<'j>(members: &[RawMember<'j>], wanted: &str) -> Option<RawJson<'j>> {
    position(members, wanted).map(|index| members[index].1)
}

fn take<'j>(members: &mut Vec<RawMember<'j>>, wanted: &str) -> Option<RawMember<'j>> {
    position(members, wanted).map(|index| members.remove(index))
}
