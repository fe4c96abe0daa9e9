//! One format for a person to read.

use smev_formats::documents::Listing;
use smev_formats::documents::outline::{Field, Outline};
use smev_formats::schema::Severity;
use smev_formats::text::{Lang, Text, clip, text};

/// Where the types start, unless a name runs past it.
const NAME_WIDTH: usize = 36;

pub fn draw(outline: &Outline, lang: Lang) -> String {
    let Outline { listing, file_name, name_parts, fields, links } = outline;
    let Listing { id, version, title, confidence, notes, .. } = listing;
    let origin = super::origin(listing, lang);
    let mut lines = vec![format!("{id} {version}: {title}"), format!("{origin}; {}", confidence.name())];
    lines.extend(notes.iter().map(|note| format!("* {note}")));
    let file_name = file_name.as_deref().unwrap_or_default();
    for (heading, fields) in [
        (text!("Имя файла: {file_name}", "File name: {file_name}"), name_parts),
        (
            text!(
                "Поля (@ атрибут, ? необязательно, + один и более, * сколько угодно; поля типа показаны один раз):",
                "Fields (@ an attribute, ? optional, + one or more, * any number; a type's fields are shown once):"
            ),
            fields,
        ),
        (text!("Сверяется с файлами, названными в:", "Checked against the files named in:"), links),
    ] {
        if !fields.is_empty() {
            lines.extend([String::new(), heading.get(lang).to_owned()]);
            for field in fields {
                branch(field, "  ", lang, &mut lines);
            }
        }
    }
    // A supplied schema's words must not be able to drive the terminal.
    lines.iter().map(|line| clip(line.trim_end(), usize::MAX)).collect::<Vec<_>>().join("\n")
}

fn branch(field: &Field, indent: &str, lang: Lang, lines: &mut Vec<String>) {
    let Field { name, of_type, label, .. } = field;
    let mark = match (field.min, field.max) {
        (1, Some(1)) => String::new(),
        (0, Some(1)) => "?".to_owned(),
        (1, None) => "+".to_owned(),
        (0, None) => "*".to_owned(),
        (min, max) => format!("{{{min},{}}}", max.map(|max| max.to_string()).unwrap_or_default()),
    };
    let doubt = if field.inferred {
        text!(" (восстановлено по аналогии)", " (inferred)")
    } else {
        Text::default()
    };
    let name = format!("{indent}{name}{mark}");
    lines.push(format!("{name:NAME_WIDTH$}  {of_type:10}  {label}{}", doubt.get(lang)));
    if field.codes.iter().any(|code| !code.label.is_empty()) {
        lines.extend(field.codes.iter().map(|code| format!("{indent}    = {}  {}", code.value, code.label)));
    } else if !field.codes.is_empty() {
        let values: Vec<&str> = field.codes.iter().map(|code| code.value.as_str()).collect();
        lines.push(format!("{indent}    = {}", values.join(" | ")));
    }
    for condition in &field.conditions {
        let weight = match condition.severity {
            Severity::Error => Text::default(),
            Severity::Warning => text!(" (предупреждение)", " (a warning)"),
        };
        lines.push(format!("{indent}    ! {}{}", condition.text, weight.get(lang)));
    }
    for inner in &field.fields {
        branch(inner, &format!("{indent}  "), lang, lines);
    }
}
