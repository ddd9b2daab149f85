//! Names, numbered in the order of their first appearance.
//!
//! Looking up row names is most of the work of reading a large file, and most of that is waiting
//! for memory. So this is a table of its own, with linear probing: a slot holds a short name itself,
//! a look-up touches nothing else, and slots can be fetched ahead, many at a time.

use std::hash::BuildHasher;
use std::hint::black_box;

use hashbrown::DefaultHashBuilder;

use super::error::{Fault, quoted, refuse};
use super::limits::{NAMES, WORD_BYTES};

/// The longest name that a slot holds itself.
const SHORT_BYTES: usize = 8;

/// A table of this many names takes a megabyte, and stays in the cache.
const CACHED_NAMES: usize = 1 << 15;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The whole name if it is short, and otherwise its hash.
    key: u64,
    /// Zero in an empty slot. No name is empty.
    length: u32,
    index: u32,
}

pub(super) struct NameTable {
    names: Vec<Box<str>>,
    /// A power of two of them, at most half full.
    slots: Vec<Slot>,
    hasher: DefaultHashBuilder,
}

impl Default for NameTable {
    fn default() -> Self {
        Self { names: Vec::new(), slots: vec![Slot::default(); 2], hasher: Default::default() }
    }
}

impl NameTable {
    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn name(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let key = self.key(name);
        let slots = self.probes(key).map(|position| self.slots[position]);
        let found = slots.take_while(|slot| slot.length > 0).find(|slot| {
            slot.key == key
                && slot.length as usize == name.len()
                && (name.len() <= SHORT_BYTES || self.name(slot.index as usize) == name)
        });
        found.map(|slot| slot.index as usize)
    }

    /// Brings what `find` needs for `names` into the cache, if the table is too large to stay
    /// there. Loads that follow each other closely wait for memory together, not one by one.
    pub(super) fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        if self.len() <= CACHED_NAMES {
            return;
        }
        let homes: Vec<usize> = names.map(|name| self.home(self.key(name))).collect();
        let slots: Vec<Slot> = homes.into_iter().map(|home| self.slots[home]).collect();
        let long = slots.iter().filter(|slot| slot.length as usize > SHORT_BYTES);
        black_box(long.fold(0, |sum, slot| sum ^ self.name(slot.index as usize).as_bytes()[0]));
    }

    /// Adds a name that is not in the table, and returns its index.
    pub(super) fn push(&mut self, name: &str) -> Result<usize, Fault> {
        let index = self.len();
        check_count(index)?;
        self.names.push(checked(name)?.into());
        if 2 * self.len() > self.slots.len() {
            let larger = vec![Slot::default(); 2 * self.slots.len()];
            let slots = std::mem::replace(&mut self.slots, larger);
            slots.into_iter().filter(|slot| slot.length > 0).for_each(|slot| self.place(slot));
        }
        self.place(Slot { key: self.key(name), length: name.len() as u32, index: index as u32 });
        Ok(index)
    }

    /// The bytes that the next name takes, if it makes the table grow. The lists that a reader keeps
    /// for each name double at the same count, and take about as much as the new slots.
    pub(super) fn next_growth(&self) -> usize {
        let is_full = 2 * self.len() == self.slots.len();
        if is_full { 4 * size_of_val(&self.slots[..]) } else { 0 }
    }

    pub(super) fn into_names(self) -> Vec<Box<str>> {
        self.names
    }

    fn key(&self, name: &str) -> u64 {
        if name.len() <= SHORT_BYTES {
            name.bytes().fold(0, |key, byte| key << 8 | u64::from(byte))
        } else {
            self.hasher.hash_one(name)
        }
    }

    /// The first position to try. It is the hash's top bits, so growing keeps the slots' order.
    fn home(&self, key: u64) -> usize {
        // One round of a fast hash leaves names that differ by a counter in clusters.
        let hash = self.hasher.hash_one(self.hasher.hash_one(key));
        (hash >> (u64::BITS - self.slots.len().ilog2())) as usize
    }

    fn probes(&self, key: u64) -> impl Iterator<Item = usize> + use<> {
        let mask = self.slots.len() - 1;
        (self.home(key)..).map(move |position| position & mask)
    }

    fn place(&mut self, slot: Slot) {
        let is_empty = |&position: &usize| self.slots[position].length == 0;
        if let Some(position) = self.probes(slot.key).find(is_empty) {
            self.slots[position] = slot;
        }
    }
}

/// `name`, if it is within the limit of length.
pub(super) fn checked(name: &str) -> Result<&str, Fault> {
    if name.len() > WORD_BYTES {
        return refuse!("the name {} is longer than the limit of {WORD_BYTES} bytes", quoted(name));
    }
    Ok(name)
}

/// Refuses to add a variable or a row to the `count` that there are, if that passes the limit.
pub(super) fn check_count(count: usize) -> Result<(), Fault> {
    if count >= NAMES {
        return refuse!("the model passes the limit of {NAMES} variables or rows");
    }
    Ok(())
}

/// `stem`, with as many underscores after it as make it a name that is not taken.
pub(super) fn unused(mut stem: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&stem) {
        stem.push('_');
    }
    stem
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_names_keep_their_numbers_as_the_table_grows() {
        let name = |index: usize| format!("{}{index}", "x".repeat(index % 9));
        let mut table = NameTable::default();
        for index in 0..2 * CACHED_NAMES {
            assert_eq!(table.find(&name(index)), None);
            assert_eq!(table.push(&name(index)).unwrap(), index);
        }
        table.prefetch(["0", "xxxxxxxx8", "a name that it lacks"].into_iter());
        assert!((0..table.len()).all(|index| table.find(&name(index)) == Some(index)));
    }
}
