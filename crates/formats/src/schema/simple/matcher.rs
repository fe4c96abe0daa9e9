//! Compiling a pattern over a small alphabet of its own.
//!
//! An automaton over UTF-8 needs hundreds of states for one `\p{L}`, and as many again for each counted repeat of it. But a
//! pattern tells only a few groups of characters apart. So each group becomes one symbol, and a text is turned into
//! symbols before it is matched.

use std::collections::{BTreeSet, HashMap};

use compact_str::CompactString;
use regex_automata::meta::Regex;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

/// The characters up to the end of Cyrillic find their symbols in a table, and the others by a search.
const COMMON_END: char = '\u{500}';

pub struct Matcher {
    alphabet: Alphabet,
    regex: Regex,
}

/// Characters with the same symbol are in just the same classes of the pattern.
struct Alphabet {
    /// In order: the first character of each run that has one symbol, and that symbol.
    runs: Vec<(char, char)>,
    common: Vec<char>,
}

impl Matcher {
    /// `None` if the pattern is too large to compile.
    pub fn new(syntax: &Hir) -> Option<Self> {
        let mut classes = BTreeSet::new();
        collect_classes(syntax, &mut classes);
        let alphabet = Alphabet::new(&classes);
        let whole = Hir::concat(vec![Hir::look(Look::Start), alphabet.rewrite(syntax), Hir::look(Look::End)]);
        let config = Regex::config().nfa_size_limit(None).dfa(false);
        let regex = Regex::builder().configure(config).build_from_hir(&whole).ok()?;
        Some(Self { alphabet, regex })
    }

    /// Whether the whole text matches.
    pub fn matches(&self, text: &str) -> bool {
        let symbols: CompactString = text.chars().map(|c| self.alphabet.symbol(c)).collect();
        self.regex.is_match(symbols.as_str())
    }
}

impl Alphabet {
    fn new(classes: &BTreeSet<Vec<ClassUnicodeRange>>) -> Self {
        // Each character at which some classes begin or end, with the numbers of those classes.
        let mut edges = vec![('\0', None)];
        for (number, ranges) in classes.iter().enumerate() {
            for range in ranges {
                edges.push((range.start(), Some(number)));
                edges.extend((range.end()..=char::MAX).nth(1).map(|after| (after, Some(number))));
            }
        }
        edges.sort_unstable();
        let mut inside = BTreeSet::new();
        let mut symbols = HashMap::new();
        let mut unused = '\0'..=char::MAX;
        let mut runs = Vec::new();
        for edge in edges.chunk_by(|one, other| one.0 == other.0) {
            for number in edge.iter().filter_map(|&(_, number)| number) {
                if !inside.remove(&number) {
                    inside.insert(number);
                }
            }
            // There are no more runs than characters, so the symbols do not run out.
            let symbol = symbols.entry(inside.clone()).or_insert_with(|| unused.next().unwrap_or(char::MAX));
            runs.push((edge[0].0, *symbol));
        }
        let mut alphabet = Self { runs, common: Vec::new() };
        alphabet.common = ('\0'..COMMON_END).map(|c| alphabet.symbol(c)).collect();
        alphabet
    }

    fn symbol(&self, c: char) -> char {
        self.common.get(c as usize).copied().unwrap_or_else(|| self.runs[self.run_of(c)].1)
    }

    fn run_of(&self, c: char) -> usize {
        self.runs.partition_point(|&(first, _)| first <= c) - 1
    }

    /// The same pattern, over symbols.
    fn rewrite(&self, syntax: &Hir) -> Hir {
        let parts = || syntax.kind().subs().iter().map(|part| self.rewrite(part)).collect();
        match syntax.kind() {
            HirKind::Literal(_) | HirKind::Class(_) => {
                Hir::concat(own_classes(syntax).iter().map(|ranges| self.class(ranges)).collect())
            }
            HirKind::Repetition(repeat) => {
                Hir::repetition(Repetition { sub: Box::new(self.rewrite(&repeat.sub)), ..repeat.clone() })
            }
            HirKind::Alternation(_) => Hir::alternation(parts()),
            _ => Hir::concat(parts()),
        }
    }

    fn class(&self, ranges: &[ClassUnicodeRange]) -> Hir {
        let runs =
            ranges.iter().flat_map(|range| &self.runs[self.run_of(range.start())..=self.run_of(range.end())]);
        let symbols = runs.map(|&(_, symbol)| ClassUnicodeRange::new(symbol, symbol));
        Hir::class(Class::Unicode(ClassUnicode::new(symbols)))
    }
}

fn collect_classes(syntax: &Hir, classes: &mut BTreeSet<Vec<ClassUnicodeRange>>) {
    classes.extend(own_classes(syntax));
    for part in syntax.kind().subs() {
        collect_classes(part, classes);
    }
}

/// A class's ranges, or those of a class for each character of a literal. Anything else has none of its own.
fn own_classes(syntax: &Hir) -> Vec<Vec<ClassUnicodeRange>> {
    match syntax.kind() {
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().map(|c| vec![ClassUnicodeRange::new(c, c)]).collect()
        }
        HirKind::Class(Class::Unicode(class)) => vec![class.ranges().to_vec()],
        // The parser gives this only for a class that holds nothing.
        HirKind::Class(Class::Bytes(_)) => vec![Vec::new()],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matcher(pattern: &str) -> Matcher {
        Matcher::new(&regex_syntax::parse(pattern).unwrap()).unwrap()
    }

    #[test]
    fn it_agrees_with_a_regex_over_the_characters_themselves() {
        let atoms =
            ["a", "яb", "[а-я]", r"[^\n]", r"\p{Lu}", r"[\p{L}\d ]", "[a&&b]", "(?:a|1|)", "😀", "[^a😀]"];
        let repeats = ["", "", "?", "*", "+", "{2}", "{0,2}", "|"];
        let letters =
            ['a', 'b', 'я', 'Я', '1', ' ', '\n', '😀', '漢', '\0', '\u{D7FF}', '\u{E000}', char::MAX];
        let mut random = fastrand::Rng::with_seed(1);
        let mut matched = 0;
        for _ in 0..150 {
            let pattern: String = (0..random.usize(1..4))
                .flat_map(|_| [random.choice(atoms).unwrap(), random.choice(repeats).unwrap()])
                .collect();
            let plain = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
            let ours = matcher(&pattern);
            for _ in 0..100 {
                let text: String = (0..random.usize(..4)).map(|_| random.choice(letters).unwrap()).collect();
                assert_eq!(ours.matches(&text), plain.is_match(&text), "{pattern} on {text:?}");
                matched += usize::from(ours.matches(&text));
            }
        }
        assert!(matched > 1000, "only {matched} texts matched");
    }

    #[test]
    fn a_long_repeat_of_a_wide_class_compiles_small() {
        let long = matcher(r"[\p{L}\d ]{1,4000}");
        assert!(long.regex.memory_usage() < 1 << 20, "{}", long.regex.memory_usage());
        assert!(long.matches(&"я".repeat(4000)));
        assert!(!long.matches(&"я".repeat(4001)));
    }

    #[test]
    fn there_may_be_more_symbols_than_fit_in_a_byte() {
        let word: String = ('一'..).take(400).collect();
        assert!(matcher(&word).matches(&word));
        assert!(!matcher(&word).matches(&word.replace('丁', "一")));
    }
}
