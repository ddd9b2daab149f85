//! The names of a model's variables or rows.
//!
//! They lie end to end in one string, so a name costs no allocation of its own. The table that
//! finds one is built at the first look-up, which most models never make.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Clone, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    table: OnceLock<Table>,
}

/// The first position of each name.
#[derive(Clone, Default)]
struct Table {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Table {
    fn find(&self, names: &Names, name: &str) -> Option<usize> {
        self.positions.find(self.hasher.hash_one(name), |&at| names[at] == *name).copied()
    }

    fn insert(&mut self, names: &Names, position: usize) {
        let hash = |&at: &usize| self.hasher.hash_one(&names[at]);
        let is_same = |&at: &usize| names[at] == names[position];
        self.positions.entry(hash(&position), is_same, hash).or_insert(position);
    }
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| &self[position])
    }

    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.end_name();
    }

    /// Adds `name`, or if that is empty, `prefix` followed by the name's position.
    pub(super) fn push_or_number(&mut self, name: &str, prefix: char) {
        if !name.is_empty() {
            return self.push(name);
        }
        self.text.push(prefix);
        self.text.push_str(itoa::Buffer::new().format(self.ends.len()));
        self.end_name();
    }

    /// The first position that has this name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let table = self.table.get_or_init(|| {
            let mut table = Table::default();
            (0..self.len()).for_each(|position| table.insert(self, position));
            table
        });
        table.find(self, name)
    }

    fn end_name(&mut self) {
        self.ends.push(self.text.len());
        if let Some(mut table) = self.table.take() {
            table.insert(self, self.len() - 1);
            self.table = table.into();
        }
    }
}

impl Index<usize> for Names {
    type Output = str;

    fn index(&self, position: usize) -> &str {
        let start = position.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[position]]
    }
}

impl<T: AsRef<str>> FromIterator<T> for Names {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut names = Self::default();
        items.into_iter().for_each(|name| names.push(name.as_ref()));
        names
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends
    }
}
