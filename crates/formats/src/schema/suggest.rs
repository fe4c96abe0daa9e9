//! Guessing which name or code was meant.

use crate::text::{Text, clip, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// Letters of another alphabet that look the same.
    LookAlike,
    Case,
    /// This many edits away.
    Typo(usize),
}

const LATIN: &str = "ABCEHKMOPTXYaceopxyk";
const CYRILLIC: &str = "АВСЕНКМОРТХУасеорхук";

/// The candidate that `found` is most like, if any is near enough.
pub fn nearest<'a, T>(
    found: &str,
    candidates: impl IntoIterator<Item = (T, &'a str)>,
) -> Option<(T, &'a str, Likeness)> {
    if found.len() > 400 {
        return None;
    }
    let rated = candidates.into_iter().filter_map(|(item, name)| Some((item, name, likeness(found, name)?)));
    rated.min_by_key(|(.., likeness)| *likeness)
}

/// A sentence that offers the nearest candidate.
pub fn advise<'a>(found: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<Text> {
    let (_, meant, likeness) = nearest(found, candidates.into_iter().enumerate())?;
    Some(advice(found, meant, likeness))
}

pub fn advice(found: &str, meant: &str, likeness: Likeness) -> Text {
    let quoted = clip(meant, 100);
    match likeness {
        Likeness::Case => {
            text!("Регистр букв важен: нужно «{quoted}».", "Letter case matters: it must be \"{quoted}\".")
        }
        Likeness::Typo(_) => text!("Возможно, имелось в виду «{quoted}».", "Did you mean \"{quoted}\"?"),
        Likeness::LookAlike => {
            let pairs = found.chars().zip(meant.chars()).enumerate();
            let odd = pairs.filter(|(_, (one, other))| one != other).map(|(index, (c, _))| (index + 1, c));
            odd_letters(odd).then(text!("Нужно «{quoted}».", "It must be \"{quoted}\"."))
        }
    }
}

/// Points out look-alike letters if the value would pass with those of the other alphabet.
pub fn alphabet_advice(value: &str, passes: impl Fn(&str) -> bool) -> Option<Text> {
    if value.len() > 400 {
        return None;
    }
    [(LATIN, CYRILLIC), (CYRILLIC, LATIN)].into_iter().find_map(|(from, to)| {
        let meant: String = value.chars().map(|c| swap(c, from, to)).collect();
        (meant != value && passes(&meant)).then(|| advice(value, &meant, Likeness::LookAlike))
    })
}

fn odd_letters(letters: impl Iterator<Item = (usize, char)>) -> Text {
    let parts = letters.take(5).map(|(place, c)| {
        if c.is_ascii() {
            text!("знак {place} — латинская «{c}»", "character {place} is a Latin \"{c}\"")
        } else {
            text!("знак {place} — кириллическая «{c}»", "character {place} is a Cyrillic \"{c}\"")
        }
    });
    text!(
        "Похожие буквы другого алфавита: {}.",
        "Look-alike letters of another alphabet: {}.",
        Text::join(parts, ", ", ", ")
    )
}

fn likeness(found: &str, candidate: &str) -> Option<Likeness> {
    let fold = |name: &str| name.chars().map(|c| swap(c, LATIN, CYRILLIC)).collect::<String>();
    if found == candidate {
        return None;
    }
    if fold(found) == fold(candidate) {
        return Some(Likeness::LookAlike);
    }
    if found.to_lowercase() == candidate.to_lowercase() {
        return Some(Likeness::Case);
    }
    let allowed = match candidate.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let edits = strsim::osa_distance(&fold(&found.to_uppercase()), &fold(&candidate.to_uppercase()));
    (edits <= allowed).then_some(Likeness::Typo(edits))
}

/// The character of `to` that stands where `c` does in `from`, or else `c` itself.
pub fn swap(c: char, from: &str, to: &str) -> char {
    from.chars().zip(to.chars()).find(|&(one, _)| one == c).map_or(c, |(_, other)| other)
}
