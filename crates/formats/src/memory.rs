//! Lets a caller see, and refuse, the memory that a document takes up while it is read.
//!
//! A file's size does not tell that: a streamed gigabyte may need nothing, and a small workbook may unpack to a million
//! rows. So whatever grows with its input adds an estimate of the growth to a [`Held`]. Outside [`metered`] nothing is refused.

use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;

/// An element of a tree, with its name and the spare room in its parent's list.
pub const ELEMENT_BYTES: usize = 400;
pub const ATTRIBUTE_BYTES: usize = 150;
/// Text is held this many times: as it was read, as it is written out, and once it is encoded.
pub const TEXT_COPIES: usize = 3;
/// Growth is reported in steps of at least this size, so a usual record costs nothing to count.
const STEP_BYTES: usize = 64 << 10;

thread_local! {
    static METER: RefCell<Option<Meter>> = const { RefCell::new(None) };
}

/// The memory of one structure. It stops counting when this is dropped.
#[derive(Default)]
pub struct Held {
    bytes: usize,
    reported: usize,
}

struct Meter {
    total: usize,
    granted: usize,
    is_refused: bool,
    ask: Box<dyn FnMut(usize) -> bool>,
}

/// Puts the outer meter back, even after a panic.
struct Scope(Option<Meter>);

/// Runs the work, and asks for more bytes each time that it holds more than ever before. A refusal cuts the work short, and
/// is given in place of its result. So the work must have no other effect.
pub fn metered<T, E: 'static>(
    mut ask: impl FnMut(u64) -> Result<(), E> + 'static,
    work: impl FnOnce() -> T,
) -> Result<T, E> {
    let refusal = Rc::new(Cell::new(None));
    let noted = refusal.clone();
    let ask = Box::new(move |more: usize| ask(more as u64).map_err(|error| noted.set(Some(error))).is_ok());
    let _scope = Scope(METER.replace(Some(Meter { total: 0, granted: 0, is_refused: false, ask })));
    let result = work();
    refusal.take().map_or(Ok(result), Err)
}

/// Counts memory that stays taken until the metered work ends.
pub fn hold(bytes: usize) -> io::Result<()> {
    METER.with_borrow_mut(|meter| {
        let Some(meter) = meter else { return Ok(()) };
        meter.total = meter.total.saturating_add(bytes);
        if meter.total > meter.granted && !meter.is_refused {
            meter.is_refused = !(meter.ask)(meter.total - meter.granted);
            meter.granted = meter.total;
        }
        if meter.is_refused { Err(io::ErrorKind::OutOfMemory.into()) } else { Ok(()) }
    })
}

impl Held {
    pub fn add(&mut self, bytes: usize) -> io::Result<()> {
        self.grow_to(self.bytes.saturating_add(bytes))
    }

    pub fn grow_to(&mut self, bytes: usize) -> io::Result<()> {
        self.bytes = self.bytes.max(bytes);
        if self.bytes - self.reported >= STEP_BYTES {
            hold(self.bytes - self.reported)?;
            self.reported = self.bytes;
        }
        Ok(())
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if self.reported > 0 {
            METER.with_borrow_mut(|meter| {
                if let Some(meter) = meter {
                    meter.total = meter.total.saturating_sub(self.reported);
                }
            });
        }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        METER.set(self.0.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    fn within<T>(limit: usize, work: impl FnOnce() -> T) -> Result<T, &'static str> {
        let mut granted = 0;
        let ask = move |more| {
            granted += more as usize;
            if granted <= limit { Ok(()) } else { Err("no room") }
        };
        metered(ask, work)
    }

    #[test]
    fn what_has_been_dropped_makes_room_for_more() {
        let one_by_one = || (0..10).try_for_each(|_| Held::default().add(MIB));
        assert!(within(MIB, one_by_one).unwrap().is_ok());
    }

    #[test]
    fn a_refusal_is_given_even_if_the_work_ignores_it() {
        let side_by_side = || {
            let mut first = Held::default();
            first.add(MIB).unwrap();
            assert!(Held::default().add(MIB).is_err());
        };
        assert_eq!(within(MIB, side_by_side), Err("no room"));
        assert!(hold(usize::MAX).is_ok());
    }
}
