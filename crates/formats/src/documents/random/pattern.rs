//! Random text that a pattern matches.

use fastrand::Rng;
use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};

/// The alphabets that are tried in turn, so that a wide class still gives readable text.
const ALPHABETS: [&str; 2] = [
    "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZабвгдежзиклмнопрстуфАБВГДЕЖЗИКЛМНОПРСТУФ",
    "-._/ ",
];

/// An open-ended repeat runs up to `spread` past its least count.
pub fn matching(syntax: &Hir, spread: u32, random: &mut Rng) -> String {
    match syntax.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).into_owned(),
        HirKind::Class(Class::Unicode(class)) if class.ranges().iter().all(is_readable) => {
            let all = || class.ranges().iter().flat_map(|range| range.start()..=range.end());
            all().nth(random.usize(..all().count().max(1))).map(String::from).unwrap_or_default()
        }
        HirKind::Class(Class::Unicode(class)) => {
            let holds =
                |c: &char| class.ranges().iter().any(|range| (range.start()..=range.end()).contains(c));
            let mut held =
                ALPHABETS.iter().map(|alphabet| alphabet.chars().filter(holds).collect::<Vec<_>>());
            let readable = held.find(|found| !found.is_empty());
            let any = || class.ranges().iter().map(|range| range.start()).filter(|&c| c >= ' ').collect();
            random.choice(readable.unwrap_or_else(any)).map(String::from).unwrap_or_default()
        }
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(spread));
            let count = if spread > 8 && random.bool() { most } else { random.u32(repeat.min..=most) };
            (0..count).map(|_| matching(&repeat.sub, spread.min(8), random)).collect()
        }
        HirKind::Alternation(branches) => {
            random.choice(branches).map(|branch| matching(branch, spread, random)).unwrap_or_default()
        }
        kind => kind.subs().iter().map(|part| matching(part, spread, random)).collect(),
    }
}

fn is_readable(range: &ClassUnicodeRange) -> bool {
    range.len() <= 26 && range.start().is_ascii_alphanumeric() && range.end().is_ascii_alphanumeric()
}
