//! Checks a document against a schema and its rules in one pass, in memory that does not grow with the document.

mod attributes;
mod children;
mod instance;
mod messages;
mod stack;
mod values;

use self::stack::{Mode, Stack};
use super::automaton::State;
use super::identity::{self, Identities};
use super::rules::{Captured, Captures, Tracker};
use super::{Content, Finding, Findings, Layer, Schema, Severity, TypeRef, codes};
use crate::text::{clip, text};
use crate::xml::{Binding, Flow, MAX_TOKEN_BYTES, Position, Tag, Visitor, XmlError, is_blank, is_space};

pub struct Validator<'s> {
    schema: &'s Schema,
    stack: Stack<'s>,
    tracker: Tracker<'s>,
    identities: Identities<'s>,
    findings: Findings,
    /// The text of the innermost element, and the prefixes in scope if its type is a QName.
    text: String,
    bindings: Vec<Binding>,
    next_state: State,
}

impl<'s> Validator<'s> {
    /// `file_name` has no folder or extension. Without one, the rules about it are not run.
    pub fn new(schema: &'s Schema, file_name: Option<&'s str>) -> Self {
        Self {
            schema,
            stack: Stack::new(schema),
            tracker: Tracker::new(schema, file_name),
            identities: Identities::default(),
            findings: Findings::default(),
            text: String::new(),
            bindings: Vec::new(),
            next_state: State::new(),
        }
    }

    /// The captured values, if the document was checked to its end.
    pub fn capture(&mut self, captures: &Captures) -> Option<Vec<Captured>> {
        self.stack.is_finished().then(|| self.tracker.capture(captures))
    }

    /// The path of the element where reading stopped.
    pub fn path(&self) -> String {
        self.stack.path()
    }

    pub fn finish(mut self) -> Findings {
        if self.stack.is_finished() {
            self.identities.finish(&mut self.findings);
        }
        self.findings
    }

    /// After the most errors that are reported, only the reader goes on, to check well-formedness.
    #[inline]
    fn has_given_up(&self) -> bool {
        self.findings.is_full(Severity::Error)
    }

    /// Reports something about the innermost element.
    fn report(&mut self, finding: Finding) {
        self.findings.push(self.stack.locate(finding));
    }

    fn mode_of(&self, of_type: TypeRef) -> Mode<'s> {
        let schema = self.schema;
        match (schema.text_type(of_type), schema.automaton(of_type), schema.complex_of(of_type)) {
            (Some(simple), ..) => Mode::Text(simple),
            (_, Some(automaton), Some(complex)) => Mode::Elements {
                automaton,
                mixed: matches!(complex.content, Content::Elements { mixed: true, .. }),
            },
            _ => Mode::Empty,
        }
    }

    #[cold]
    fn stray_text(&mut self, text: &str, at: Position) {
        if std::mem::replace(&mut self.stack.top_mut().has_stray_text, true) {
            return;
        }
        let blanks = text.len() - text.trim_start_matches(is_space).len();
        let name = self.stack.name();
        let shown = clip(text.trim(), 60);
        let at = if is_blank(text) { at } else { at.after(&text.as_bytes()[..blanks]) };
        let message = if is_blank(text) {
            text!(
                "Элемент {name} должен быть пуст: между его тегами недопустимы даже пробелы и переводы строк.",
                "{name} must be empty: not even blanks or line breaks may stand between its tags."
            )
        } else {
            text!(
                "В элементе {name} не может быть текста «{shown}».",
                "{name} may not hold the text \"{shown}\"."
            )
        };
        self.report(Finding::new(Layer::Schema, codes::STRAY_TEXT, at, message).found(text));
    }
}

impl Visitor for Validator<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Flow {
        if self.has_given_up() {
            return Ok(());
        }
        let schema = self.schema;
        let declared_type = self.open_element(tag);
        let decl = self.stack.top().decl.map(|id| &schema[id]);
        self.tracker.open(self.stack.top().symbol, tag.at);
        let constraints = decl.map_or(&[][..], |decl| &decl.constraints);
        if self.identities.is_active() || !constraints.is_empty() {
            self.identities.open(tag.namespace, tag.local, constraints);
        }
        self.text.clear();
        match declared_type.and_then(|of_type| self.instance_type(tag, decl, of_type)) {
            Some((of_type, nil)) => {
                let mode = if nil { Mode::Nil } else { self.mode_of(of_type) };
                self.stack.top_mut().mode = mode;
                self.check_attributes(tag, of_type);
                if matches!(mode, Mode::Text(simple) if schema[simple].is_contextual()) {
                    self.bindings = tag.bindings().to_vec();
                }
            }
            None => {
                for attribute in tag.attributes() {
                    self.note_undeclared(&attribute, tag);
                }
            }
        }
        if let Some(decl) = decl {
            self.tracker.after_attributes(decl, tag, &self.stack, &mut self.findings);
        }
        Ok(())
    }

    fn text(&mut self, text: &str, at: Position) -> Flow {
        if self.has_given_up() {
            return Ok(());
        }
        match self.stack.top().mode {
            Mode::Elements { mixed: false, .. } if is_blank(text) => {}
            Mode::Elements { mixed: false, .. } | Mode::Empty | Mode::Nil => self.stray_text(text, at),
            Mode::Text(_) | Mode::Elements { .. } if self.text.len() + text.len() > MAX_TOKEN_BYTES => {
                return Err(XmlError::token_limit(at));
            }
            Mode::Text(_) | Mode::Elements { .. } => self.text.push_str(text),
            Mode::Skip => {}
        }
        self.tracker.text(text, at)
    }

    fn end(&mut self) -> Flow {
        if self.has_given_up() {
            return Ok(());
        }
        let top = self.stack.top();
        let at = top.at;
        let decl = top.decl.map(|id| &self.schema[id]);
        match top.mode {
            Mode::Text(simple) => self.check_text(simple, decl),
            Mode::Elements { automaton, mixed } => {
                self.check_complete(automaton);
                self.check_valueless(if mixed { decl } else { None });
            }
            Mode::Empty => self.check_valueless(None),
            Mode::Nil | Mode::Skip => {}
        }
        self.text.clear();
        if self.identities.is_active() {
            let place = |message| self.stack.locate(identity::finding(at, message));
            self.identities.close(at, place, &mut self.findings)?;
        }
        self.identities.within_limits(at)?;
        self.tracker.close(decl, at, &self.stack, &mut self.findings)?;
        self.stack.pop();
        Ok(())
    }
}
