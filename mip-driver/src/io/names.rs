//! Names, numbered in the order of their first appearance.
//!
//! Looking up row names is most of the work of reading a large file, and most of that is waiting
//! for memory. So a table entry holds a short name itself, and a look-up touches nothing else.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::error::{Fault, quoted, refuse};
use super::limits::{NAMES, WORD_BYTES};

/// The bytes of a name that an entry holds.
const HEAD_BYTES: usize = 8;

struct Entry {
    /// The whole name if it is short, and otherwise its hash.
    key: u64,
    length: u32,
    index: u32,
}

#[derive(Default)]
pub(super) struct NameTable {
    names: Vec<Box<str>>,
    entries: HashTable<Entry>,
    hasher: DefaultHashBuilder,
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
        let entry = self.entries.find(self.hasher.hash_one(key), |entry| {
            entry.key == key
                && entry.length as usize == name.len()
                && (name.len() <= HEAD_BYTES || self.name(entry.index as usize) == name)
        })?;
        Some(entry.index as usize)
    }

    /// Adds a name that is not in the table, and returns its index.
    pub(super) fn push(&mut self, name: &str) -> Result<usize, Fault> {
        let index = self.len();
        check_count(index)?;
        let key = self.key(name);
        self.names.push(checked(name)?.into());
        let entry = Entry { key, length: name.len() as u32, index: index as u32 };
        let hasher = &self.hasher;
        self.entries.insert_unique(hasher.hash_one(key), entry, |entry| hasher.hash_one(entry.key));
        Ok(index)
    }

    pub(super) fn into_names(self) -> Vec<Box<str>> {
        self.names
    }

    fn key(&self, name: &str) -> u64 {
        if name.len() <= HEAD_BYTES {
            name.bytes().fold(0, |key, byte| key << 8 | u64::from(byte))
        } else {
            self.hasher.hash_one(name)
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
