//! A document's text in numbered lines, with each finding under the place that it is about.

use std::sync::LazyLock;

use regex::Regex;
use serde::Serialize;

use smev_formats::documents::Item;
use smev_formats::schema::{Finding, FindingView, Layer};
use smev_formats::text::Lang;

/// Of a larger document only the start and the findings' surroundings are shown.
const MAX_WHOLE_BYTES: usize = 128 << 10;
const FIRST_LINES: u64 = 40;
const LINES_AROUND: u64 = 2;
/// How many characters of a long line are shown between two findings.
const MAX_STRETCH: usize = 240;
const MAX_FINDINGS: usize = 200;

static SYNTAX: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"<[/?]?[^\s<>/]+|[/?]?>|="[^"<]*"|='[^'<]*'"#).ok());
/// What a finding points at: a tag's name, an attribute, or a word.
static PLACE: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"^(<[^\s>]*>?|[^\s=<>]+\s*=\s*("[^"<]*"|'[^'<]*')|[^<\s]+|.)"#).ok());

#[derive(Default, Serialize)]
pub struct Listing {
    /// The findings that are about no place in the text.
    general: Vec<FindingView>,
    rows: Vec<Row>,
    /// How many findings there was no room for.
    more: usize,
    is_partial: bool,
}

#[derive(Default, Serialize)]
struct Row {
    /// `None` if the row continues the line above.
    number: Option<u64>,
    follows_gap: bool,
    /// Pieces of text, each with its CSS class.
    pieces: Vec<(&'static str, String)>,
    findings: Vec<FindingView>,
}

pub fn views(findings: &[Finding], lang: Lang) -> Vec<FindingView> {
    findings.iter().take(MAX_FINDINGS).map(|finding| finding.view(lang)).collect()
}

impl Listing {
    pub fn whole(bytes: &[u8], findings: &[Finding], lang: Lang) -> Self {
        Self::of(bytes, findings, (bytes.len() > MAX_WHOLE_BYTES).then_some(FIRST_LINES), lang)
    }

    pub fn around(bytes: &[u8], findings: &[Finding], lang: Lang) -> Self {
        Self::of(bytes, findings, Some(0), lang)
    }

    /// For a file that is too large to hold.
    pub fn of_excerpts(item: &Item, findings: &[Finding], lang: Lang) -> Self {
        let (mut listing, placed) = Self::begin(findings, lang);
        let excerpts = item.excerpts(&placed.iter().map(|finding| finding.at).collect::<Vec<_>>());
        listing.general.extend(placed.iter().skip(excerpts.len()).map(|finding| finding.view(lang)));
        for (finding, excerpt) in placed.into_iter().zip(excerpts) {
            let mut row = Row { number: Some(finding.at.line), follows_gap: true, ..Row::default() };
            row.add(&excerpt.before);
            let rest = row.mark(&excerpt.after, &[finding], lang);
            row.add(rest);
            listing.rows.push(row);
        }
        listing
    }

    /// Chooses the findings to show, errors first. Returns those that have a place in the text.
    fn begin(findings: &[Finding], lang: Lang) -> (Self, Vec<&Finding>) {
        let mut shown: Vec<&Finding> = findings.iter().collect();
        shown.sort_by_key(|finding| !finding.is_error());
        shown.truncate(MAX_FINDINGS);
        shown.sort_by_key(|finding| finding.at);
        let more = findings.len() - shown.len();
        let (general, placed): (Vec<_>, _) =
            shown.into_iter().partition(|finding| finding.layer == Layer::Name);
        let general = general.iter().map(|finding| finding.view(lang)).collect();
        (Self { general, more, ..Self::default() }, placed)
    }

    /// If `first` is given, only that many lines from the start are shown, and the lines near findings.
    fn of(bytes: &[u8], findings: &[Finding], first: Option<u64>, lang: Lang) -> Self {
        let (mut listing, placed) = Self::begin(findings, lang);
        let text = smev_formats::xml::decode_plain(bytes);
        let mut rest = &placed[..];
        let mut last_shown = 0_u64;
        let mut last_finding = None;
        for (line, number) in text.lines().zip(1_u64..) {
            let (own, later) = rest.split_at(rest.partition_point(|finding| finding.at.line <= number));
            rest = later;
            if !own.is_empty() {
                last_finding = Some(number);
            }
            let near = [last_finding, rest.first().map(|finding| finding.at.line)];
            if first.is_none_or(|first| {
                number <= first || near.iter().flatten().any(|line| line.abs_diff(number) <= LINES_AROUND)
            }) {
                let row =
                    Row { number: Some(number), follows_gap: number > last_shown + 1, ..Row::default() };
                let stretch = if first.is_some() { MAX_STRETCH } else { usize::MAX };
                listing.add_line(row, line, own, stretch, lang);
                last_shown = number;
            }
        }
        listing.general.extend(rest.iter().map(|finding| finding.view(lang)));
        Self { is_partial: first.is_some_and(|first| first > 0) && last_shown > 0, ..listing }
    }

    /// The line is broken after each tag that has a finding, since a whole document may be one line.
    fn add_line(&mut self, mut row: Row, line: &str, findings: &[&Finding], stretch: usize, lang: Lang) {
        let places: Vec<&[&Finding]> = findings.chunk_by(|one, other| one.at == other.at).collect();
        let mut chars = line.char_indices().map(|(offset, _)| offset);
        let mut column = 0;
        let offset = |place: &&[&Finding]| {
            let skipped = place[0].at.column.saturating_sub(column + 1);
            column = place[0].at.column;
            chars.nth(skipped as usize).unwrap_or(line.len())
        };
        let offsets: Vec<usize> = places.iter().map(offset).chain([line.len()]).collect();
        let mut before = &line[..offsets[0]];
        for (place, span) in places.iter().zip(offsets.windows(2)) {
            row.add(&end_of(before, stretch));
            let after = row.mark(&line[span[0]..span[1]], place, lang);
            let is_last = span[1] == line.len() && after.len() < MAX_STRETCH;
            let tag_end = if is_last { None } else { after.find('>') };
            let (tail, next) = after.split_at(tag_end.map_or(after.len(), |end| end + 1));
            row.add(&start_of(tail, stretch));
            self.rows.push(std::mem::take(&mut row));
            before = next;
        }
        if places.is_empty() || !before.trim().is_empty() {
            row.add(&start_of(before, stretch));
            self.rows.push(row);
        }
    }
}

impl Row {
    fn add(&mut self, text: &str) {
        let mut done = 0;
        for found in SYNTAX.iter().flat_map(|syntax| syntax.find_iter(text)) {
            let (class, start) =
                if found.as_str().starts_with('=') { ("v", found.start() + 1) } else { ("t", found.start()) };
            self.pieces
                .extend([("", text[done..start].to_owned()), (class, text[start..found.end()].to_owned())]);
            done = found.end();
        }
        self.pieces.push(("", text[done..].to_owned()));
    }

    /// Marks the start of the text, and gives the rest.
    fn mark<'t>(&mut self, text: &'t str, findings: &[&Finding], lang: Lang) -> &'t str {
        let (place, rest) =
            text.split_at(PLACE.as_ref().and_then(|place| place.find(text)).map_or(0, |found| found.end()));
        let class = if findings.iter().any(|finding| finding.is_error()) { "error" } else { "warning" };
        self.pieces.push((class, start_of(place, MAX_STRETCH)));
        self.findings.extend(findings.iter().map(|finding| finding.view(lang)));
        rest
    }
}

fn start_of(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn end_of(text: &str, limit: usize) -> String {
    match text.char_indices().nth_back(limit) {
        Some((start, _)) => format!("…{}", &text[start..]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use smev_formats::text::Text;
    use smev_formats::xml::Position;

    use super::*;

    #[test]
    fn wherever_findings_point_none_is_lost_and_the_text_stays_whole() {
        let pieces = ["<Файл", " ИНН=\"1\"", ">", "</a>", "ё", "\n", "/>", "x"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let text: String = (0..random.usize(..30)).map(|_| random.choice(pieces).unwrap()).collect();
            let count = random.usize(..6);
            let mut finding = |_| {
                let at = Position { line: random.u64(1..5), column: random.u8(1..40).into() };
                Finding::new(Layer::Xml, "", at, Text::default())
            };
            let findings: Vec<Finding> = (0..count).map(&mut finding).collect();
            let listing = Listing::whole(text.as_bytes(), &findings, Lang::En);
            let placed: usize = listing.rows.iter().map(|row| row.findings.len()).sum();
            assert_eq!(placed + listing.general.len(), count, "{text}");
            let shown: String =
                listing.rows.iter().flat_map(|row| &row.pieces).map(|(_, piece)| &**piece).collect();
            assert_eq!(shown.replace(' ', ""), text.replace([' ', '\n'], ""));
        }
    }
}
