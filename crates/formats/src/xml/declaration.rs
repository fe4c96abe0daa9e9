//! The XML declaration (XML 1.0, section 2.8).

use super::chars::is_space;

pub(super) struct Declaration<'a> {
    pub encoding: Option<&'a str>,
}

/// Parses the text between `<?` and `?>`. Returns `None` if it is malformed.
pub(super) fn parse(declaration: &str) -> Option<Declaration<'_>> {
    let mut rest = declaration.strip_prefix("xml")?;
    let minor = take(&mut rest, "version")?.strip_prefix("1.")?;
    let label = take(&mut rest, "encoding");
    let standalone = take(&mut rest, "standalone");
    let is_label = |label: &str| {
        label.starts_with(|c: char| c.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    let well_formed = !minor.is_empty()
        && minor.bytes().all(|byte| byte.is_ascii_digit())
        && label.is_none_or(is_label)
        && matches!(standalone, None | Some("yes" | "no"))
        && rest.chars().all(is_space);
    well_formed.then_some(Declaration { encoding: label })
}

/// The label in the declaration at the start of undecoded, ASCII-compatible bytes.
pub(super) fn sniff_label(head: &[u8]) -> Option<&str> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?")?;
    parse(str::from_utf8(&rest[..memchr::memmem::find(rest, b"?>")?]).ok()?)?.encoding
}

fn take<'a>(rest: &mut &'a str, name: &str) -> Option<&'a str> {
    let text = rest.strip_prefix(is_space)?.trim_start_matches(is_space).strip_prefix(name)?;
    let text = text.trim_start_matches(is_space).strip_prefix('=')?.trim_start_matches(is_space);
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (value, after) = text[1..].split_once(quote)?;
    *rest = after;
    Some(value)
}
