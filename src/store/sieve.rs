//! Which request keys are surely not in the store. Nearly every request is new, and asking the index about one costs
//! a page read. The sieve has a fixed size, so the more keys there are, the fewer it rules out.

use std::ops::RangeInclusive;

use foldhash::HashMap;

/// A key is a hash of this many bits. Its first ones choose a region, and the next a mark in that.
pub const KEY_BITS: u32 = 47;
const REGION_BITS: u32 = 12;
const MARK_BITS: u32 = 13;

/// Regions are learnt as they are asked about, so that no start waits for the whole index. All of them take 4 MiB.
#[derive(Default)]
pub struct Sieve {
    regions: HashMap<i64, Box<[u8; 1 << MARK_BITS >> 3]>>,
}

impl Sieve {
    /// The keys that are learnt together with this one.
    pub fn neighbours(key: i64) -> RangeInclusive<i64> {
        let rest = (1 << (KEY_BITS - REGION_BITS)) - 1;
        key & !rest..=key | rest
    }

    /// `None` until the key's region is learnt.
    pub fn may_hold(&self, key: i64) -> Option<bool> {
        let (region, byte, bit) = place(key);
        self.regions.get(&region).map(|marks| marks[byte] & bit != 0)
    }

    /// `stored` are all that the store has of a key's [`Sieve::neighbours`].
    pub fn learn(&mut self, key: i64, stored: impl IntoIterator<Item = i64>) {
        self.regions.insert(place(key).0, Box::new([0; _]));
        stored.into_iter().for_each(|key| self.add(key));
    }

    pub fn add(&mut self, key: i64) {
        let (region, byte, bit) = place(key);
        if let Some(marks) = self.regions.get_mut(&region) {
            marks[byte] |= bit;
        }
    }
}

/// A key's region, and its mark's byte and bit.
fn place(key: i64) -> (i64, usize, u8) {
    let mark = (key >> (KEY_BITS - REGION_BITS - MARK_BITS)) as usize % (1 << MARK_BITS);
    (key >> (KEY_BITS - REGION_BITS), mark / 8, 1 << (mark % 8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rules_out_most_new_keys_and_no_stored_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sieve = Sieve::default();
        let mut keys = |count| Vec::from_iter((0..count).map(|_| random.i64(0..1 << KEY_BITS)));
        let mut early = keys(200_000);
        let late = keys(200_000);
        let new = keys(10_000);
        early.extend([0, (1 << KEY_BITS) - 1]);
        let stored = std::collections::BTreeSet::from_iter(early.iter().copied());
        assert_eq!(sieve.may_hold(0), None);
        for &key in &early {
            if sieve.may_hold(key).is_none() {
                sieve.learn(key, stored.range(Sieve::neighbours(key)).copied());
            }
        }
        late.iter().for_each(|&key| sieve.add(key));
        assert!(early.iter().chain(&late).all(|&key| sieve.may_hold(key) == Some(true)));
        assert!(new.iter().filter(|&&key| sieve.may_hold(key) == Some(false)).count() > 9800);
    }
}
