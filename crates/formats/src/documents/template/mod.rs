//! The templates in `formats/print/` and `formats/replies/`, and what they see of a document.

mod fields;
mod view;

pub use fields::{FieldsBuilder, Keep};
use minijinja::{Environment, UndefinedBehavior, Value};

use super::{Format, MakeError, bundled};
use crate::text::{Lang, Text};

pub fn environment(lang: Lang) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_loader(|name| Ok(bundled::file(name).map(str::to_owned)));
    environment.set_undefined_behavior(UndefinedBehavior::Chainable);
    environment.add_global("lang", lang.tag());
    environment.add_global("program", super::derived::PROGRAM);
    environment.add_function("t", move |ru: String, en: String| Text::new(ru, en).get(lang).to_owned());
    environment
}

/// The template of this version of a format, or else of any.
pub fn name_for(folder: &str, format: &Format, extension: &str) -> Option<String> {
    let id = &format.header.id;
    let version = &format.header.version;
    let names = [format!("{folder}/{id}-{version}.{extension}"), format!("{folder}/{id}.{extension}")];
    names.into_iter().find(|name| bundled::file(name).is_some())
}

pub fn describe(format: &Format, lang: Lang) -> Value {
    let header = &format.header;
    Value::from_pairs([
        ("id", &*header.id),
        ("version", &header.version),
        ("title", header.title.get(lang)),
        ("order", &header.order),
        ("form", format.form_code().unwrap_or("")),
    ])
}

pub fn render(environment: &Environment<'_>, name: &str, context: Value) -> Result<String, minijinja::Error> {
    environment.get_template(name)?.render(context)
}

impl From<minijinja::Error> for MakeError {
    fn from(error: minijinja::Error) -> Self {
        Self::Unsupported(Text::verbatim(format!("{error:#}")))
    }
}
