//! The text around some places of a document, however long its lines are.

use std::io::Read;

use super::Position;
use super::source::Source;

/// How many characters are shown on each side of a place.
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
        if !near.is_empty() {
            for c in chunk.chars() {
                if c == '\n' {
                    at = Position { line: at.line + 1, column: 1 };
                    continue;
                }
                first +=
                    near[first..].iter().take_while(|(place, _)| place.right(AFTER as usize) < at).count();
                for (place, excerpt) in near[first..].iter_mut().take_while(|(place, _)| start(**place) <= at)
                {
                    let is_edge = at.column + BEFORE + 1 == place.column || at.column == place.column + AFTER;
                    let shown = if c.is_control() { ' ' } else { c };
                    let side = if at < **place { &mut excerpt.before } else { &mut excerpt.after };
                    side.push(if is_edge { '…' } else { shown });
                }
                at = at.right(1);
            }
        }
        at = end;
    }
    excerpts
}
