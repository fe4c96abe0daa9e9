//! A document as one HTML page that needs nothing else.

use std::io::Read;

use minijinja::{Environment, Value, context};

use super::partial::shown_part;
use super::template::{self, FieldsBuilder, Keep};
use super::{Document, FormatSource, MakeError, MakeOutput, Origin, Recognised};
use crate::schema::simple::parse_date;
use crate::text::Lang;

/// The layout for a format, or a root element, that has none of its own.
const GENERAL: &str = "print/page.html";

/// A document with errors is printed too, and the page says that it has them.
pub fn print(
    against: FormatSource<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    lang: Lang,
) -> Result<MakeOutput, MakeError> {
    print_stamped(against, input, name, lang, None)
}

/// As [`print`], with a warning at the top that the document itself does not hold.
pub fn print_stamped(
    against: FormatSource<'_>,
    input: impl Read + Send,
    name: Option<&str>,
    lang: Lang,
    stamp: Option<&str>,
) -> Result<MakeOutput, MakeError> {
    let recognised = Recognised::new(against, input, name)?;
    let Some(format) = recognised.format.clone() else {
        return Ok(MakeOutput::new(None, Origin::Document, recognised.check(None, ())?.findings));
    };
    let root = recognised.root_in(&format);
    let mut builder = FieldsBuilder::new(format.clone(), lang, Keep::All);
    let report = recognised.check(None, &mut builder)?;
    if !report.is_whole {
        return Ok(MakeOutput::new(None, Origin::Document, report.findings));
    }
    let errors = report.findings.iter().filter(|finding| finding.is_error()).count();
    // A layout relies on the shape that the schema promises.
    let fits_layout = root == format.root && errors == 0;
    let layout = if fits_layout { template::name_for("print", &format, "html") } else { None };
    let context = context! { file => builder.finish().root(), format => template::describe(&format, lang), is_response => root != format.root, errors, stamp };
    let page =
        template::render(&page_environment(lang, |_| None), layout.as_deref().unwrap_or(GENERAL), context)?;
    let document = Document { name: report.output_name(name, "html"), body: page.into() };
    Ok(MakeOutput::new(Some(document), Origin::Document, report.findings))
}

/// A document's fields as a template sees them, as far as it can be read. `None` if its format is not known.
pub fn labelled_fields(against: FormatSource<'_>, input: &[u8], lang: Lang) -> Option<Value> {
    let recognised = Recognised::new(against, input, None).ok()?;
    let mut builder = FieldsBuilder::new(recognised.format.clone()?, lang, Keep::All);
    recognised.check(None, &mut builder).ok()?;
    Some(builder.finish().root())
}

/// The environment for HTML pages. `own` gives templates besides those of `formats/`.
pub fn page_environment(lang: Lang, own: fn(&str) -> Option<String>) -> Environment<'static> {
    let mut environment = template::environment(lang);
    environment
        .set_loader(move |name| Ok(own(name).or_else(|| super::bundled::file(name).map(str::to_owned))));
    environment.add_filter("date", |value: Value, precision: Option<Value>| {
        let precision = precision.as_ref().and_then(Value::as_str).unwrap_or_default();
        let whole = |text: &str| Some(parse_date(text)?.format("%d.%m.%Y").to_string());
        reformatted(value, |text| shown_part(text, precision).or_else(|| whole(text)))
    });
    environment.add_filter("number", |value: Value| reformatted(value, grouped));
    environment
}

fn reformatted(value: Value, reformat: impl Fn(&str) -> Option<String>) -> Value {
    value.as_str().and_then(|text| reformat(text.trim())).map_or(value, Value::from)
}

/// Writes a number as `1 234 567,80`, keeping every digit.
fn grouped(number: &str) -> Option<String> {
    let (sign, digits) = number.strip_prefix('-').map_or(("", number), |rest| ("−", rest));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let groups =
        whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join("\u{A0}");
    let is_number = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    is_number.then(|| [sign, &groups, if fraction.is_empty() { "" } else { "," }, fraction].concat())
}
