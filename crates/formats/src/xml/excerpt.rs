//! The text around some places of a document, however long its lines are.

use std::io::Read;

use super::Position;
use super::source::Source;

/// In characters, on each side of the place.
const BEFORE: u64 = 40;
const AFTER: u64 = 70;

#[derive(Default)]
pub struct Excerpt {
    pub before: String,
    /// Starts at the place.
    pub after: String,
}

/// One excerpt for each place, in one pass that ends at the last. `…` marks where a line is cut.
pub fn excerpts(input: impl Read, places: &[Position]) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = places.iter().map(|_| Excerpt::default()).collect();
    let mut source = Source::new(input, None);
    let mut at = Position::START;
    let start = |place: Position| Position { column: place.column.saturating_sub(BEFORE + 1), ..place };
    while places.iter().any(|place| at <= place.right(AFTER as usize)) {
        let Some(chunk) = source.next_chunk().ok().filter(|chunk| !chunk.is_empty()) else { break };
        let end = at.after(chunk.as_bytes());
        let mut near: Vec<_> = places
            .iter()
            .zip(&mut excerpts)
            .filter(|(place, _)| start(**place) <= end && at <= place.right(AFTER as usize))
            .collect();
        near.sort_by_key(|(place, _)| **place);
        let mut first = 0;
        for c in chunk.chars().take(if near.is_empty() { 0 } else { usize::MAX }) {
            first += near[first..].iter().take_while(|(place, _)| place.right(AFTER as usize) < at).count();
            for (place, excerpt) in
                near[first..].iter_mut().take_while(|(place, _)| start(**place) <= at).filter(|_| c != '\n')
            {
                let is_edge = at.column + BEFORE + 1 == place.column || at.column == place.column + AFTER;
                let shown = if is_edge {
                    '…'
                } else if c.is_control() {
                    ' '
                } else {
                    c
                };
                if at < **place { &mut excerpt.before } else { &mut excerpt.after }.push(shown);
            }
            at = if c == '\n' { Position { line: at.line + 1, column: 1 } } else { at.right(1) };
        }
        at = end;
    }
    excerpts
}
