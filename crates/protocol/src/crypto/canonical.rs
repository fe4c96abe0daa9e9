//! Exclusive XML Canonicalization 1.0, without comments.

use smev_formats::xml::{Binding, Part, Verbatim, is_space};

pub const URI: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";

/// `inclusive` is the InclusiveNamespaces PrefixList.
pub fn canonical(element: &Verbatim, inclusive: &str) -> Vec<u8> {
    let listed = |binding: &&Binding| {
        inclusive
            .split(is_space)
            .any(|prefix| prefix == if binding.prefix.is_empty() { "#default" } else { &binding.prefix })
    };
    let inclusive: Vec<&str> =
        element.bindings.iter().filter(listed).map(|binding| &*binding.prefix).collect();
    let mut out = String::with_capacity(1024);
    write(element, &inclusive, &mut vec![("", "")], &mut out);
    out.into_bytes()
}

fn write<'a>(
    element: &'a Verbatim,
    inclusive: &[&'a str],
    rendered: &mut Vec<(&'a str, &'a str)>,
    out: &mut String,
) {
    let names =
        element.attributes.iter().map(|(name, _)| name).filter(|name| !matches!(&*name.prefix, "" | "xml"));
    let in_scope = |&prefix: &&'a str| {
        Some((prefix, &*element.bindings.iter().rfind(|binding| *binding.prefix == *prefix)?.uri))
    };
    let mut used: Vec<(&str, &str)> = names
        .chain([&element.name])
        .map(|name| (&*name.prefix, &*name.namespace))
        .chain(inclusive.iter().filter_map(in_scope))
        .collect();
    used.sort_unstable();
    let outer = rendered.len();
    out.push('<');
    element.name.write(out);
    for (prefix, uri) in used {
        if rendered.iter().rfind(|(known, _)| *known == prefix).is_none_or(|(_, known)| *known != uri) {
            rendered.push((prefix, uri));
            out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix]);
            write_value(uri, out);
        }
    }
    let mut attributes: Vec<_> = element.attributes.iter().collect();
    attributes.sort_unstable_by_key(|(name, _)| (&name.namespace, &name.local));
    for (name, text) in attributes {
        out.push(' ');
        name.write(out);
        write_value(text, out);
    }
    out.push('>');
    for part in &element.content {
        match part {
            Part::Element(child) => write(child, inclusive, rendered, out),
            Part::Text(text) => escape(text, &[('>', "&gt;"), ('\r', "&#xD;")], out),
            Part::CommentOrPi(markup) => {
                if let Some(inside) = markup.strip_prefix("<?").and_then(|rest| rest.strip_suffix("?>")) {
                    let (target, data) = inside.split_once(is_space).unwrap_or((inside, ""));
                    let data = data.trim_start_matches(is_space);
                    out.extend(["<?", target, if data.is_empty() { "" } else { " " }, data, "?>"]);
                }
            }
        }
    }
    out.push_str("</");
    element.name.write(out);
    out.push('>');
    rendered.truncate(outer);
}

fn write_value(text: &str, out: &mut String) {
    out.push_str("=\"");
    escape(text, &[('"', "&quot;"), ('\t', "&#x9;"), ('\n', "&#xA;"), ('\r', "&#xD;")], out);
    out.push('"');
}

/// Appends `text`, replacing `&`, `<` and the characters that `table` lists.
pub(super) fn escape(text: &str, table: &[(char, &str)], out: &mut String) {
    if !needs_escaping(text) {
        return out.push_str(text);
    }
    for c in text.chars() {
        match [('&', "&amp;"), ('<', "&lt;")].iter().chain(table).find(|(special, _)| *special == c) {
            Some((_, reference)) => out.push_str(reference),
            None => out.push(c),
        }
    }
}

/// Whether `text` has a character that any of the tables might replace.
pub(super) fn needs_escaping(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, ..b' ' | b'&' | b'<' | b'>' | b'"'))
}
