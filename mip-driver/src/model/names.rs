//! The names of a model's variables or rows.
//!
//! They lie end to end in one string, so a name costs no allocation of its own. Default names are
//! spelled out, and the table that finds a name is built, only when somebody asks. Most never do.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::{Index, Range};
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

#[derive(Clone, Default)]
pub(crate) struct Names {
    written: Text,
    /// The default names that come after the written ones.
    numbered: Numbered,
    /// How many written names have been looked through for ones that a default name could repeat.
    searched: usize,
    table: OnceLock<Table>,
    /// Positions by their spellings in the file that was read, where those differ from the names.
    /// Other solvers' solutions use them. They play no part in a comparison.
    pub(crate) aliases: HashMap<Box<str>, usize>,
}

/// Names end to end.
#[derive(Clone, Default)]
struct Text {
    letters: String,
    ends: Vec<usize>,
}

/// Names that are a prefix followed by one of the `numbers`.
#[derive(Clone, Default)]
struct Numbered {
    prefix: char,
    numbers: Range<usize>,
    spelled: OnceLock<Text>,
}

/// The first position of each name.
#[derive(Clone, Default)]
struct Table {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Text {
    fn len(&self) -> usize {
        self.ends.len()
    }

    fn get(&self, position: usize) -> &str {
        let start = position.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.letters[start..self.ends[position]]
    }

    fn push(&mut self, name: &str) {
        self.letters.push_str(name);
        self.ends.push(self.letters.len());
    }

    fn push_numbers(&mut self, prefix: char, numbers: Range<usize>) {
        for number in numbers {
            self.letters.push(prefix);
            self.push(itoa::Buffer::new().format(number));
        }
    }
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
        self.written.len() + self.numbered.numbers.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| &self[position])
    }

    pub(crate) fn push(&mut self, name: &str) {
        self.write_numbered();
        self.written.push(name);
        self.extend_table(self.len() - 1);
    }

    /// Adds `name`, or if that is empty, a default name.
    pub(super) fn push_or_number(&mut self, name: &str, prefix: char) {
        if name.is_empty() { self.push_numbered(1, prefix) } else { self.push(name) }
    }

    /// Adds `count` default names: `prefix`, which is the same in every call, and a number. That is
    /// the name's position, or higher where an earlier name has already come as far.
    pub(super) fn push_numbered(&mut self, count: usize, prefix: char) {
        if self.numbered.spelled.get().is_some() {
            self.write_numbered();
        }
        if self.numbered.numbers.is_empty() {
            let unseen = (self.searched..self.written.len()).map(|at| self.written.get(at));
            let taken = unseen.filter_map(|name| name.strip_prefix(prefix)?.parse::<u32>().ok());
            let least = self.numbered.numbers.end.max(self.len());
            let first = taken.fold(least, |first, number| first.max(number as usize + 1));
            self.numbered = Numbered { prefix, numbers: first..first, spelled: OnceLock::new() };
            self.searched = self.written.len();
        }
        self.numbered.numbers.end += count;
        self.extend_table(self.len() - count);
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

    fn write_numbered(&mut self) {
        let Numbered { prefix, numbers, spelled } = &mut self.numbered;
        self.written.push_numbers(*prefix, numbers.clone());
        numbers.start = numbers.end;
        spelled.take();
    }

    /// Enters the names from `first` on, if there is a table.
    fn extend_table(&mut self, first: usize) {
        if let Some(mut table) = self.table.take() {
            (first..self.len()).for_each(|position| table.insert(self, position));
            self.table = table.into();
        }
    }
}

impl Index<usize> for Names {
    type Output = str;

    fn index(&self, position: usize) -> &str {
        let Some(later) = position.checked_sub(self.written.len()) else {
            return self.written.get(position);
        };
        let spell = || {
            let mut text = Text::default();
            text.push_numbers(self.numbered.prefix, self.numbered.numbers.clone());
            text
        };
        self.numbered.spelled.get_or_init(spell).get(later)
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
        self.iter().eq(other.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every sequence of five steps, against a plain list.
    #[test]
    fn names_read_the_same_whenever_they_are_spelled_out() {
        for steps in 0..5_usize.pow(5) {
            let (mut names, mut expected) = (Names::default(), Vec::<String>::new());
            for step in (0..5).map(|digit| steps / 5_usize.pow(digit) % 5) {
                let numbers = expected.iter().map(|name| name[1..].parse::<usize>().unwrap() + 1);
                let first = numbers.fold(expected.len(), usize::max);
                match step {
                    0 => {
                        names.push_or_number("x2", 'x');
                        expected.push("x2".into());
                    }
                    1 | 2 => {
                        let count = 2 * (step - 1);
                        names.push_numbered(count, 'x');
                        expected.extend((first..first + count).map(|at| format!("x{at}")));
                    }
                    3 => assert!(names.iter().eq(&expected)),
                    _ => assert_eq!(names.find("x2"), expected.iter().position(|at| at == "x2")),
                }
            }
            assert_eq!(names, expected.iter().collect());
        }
    }
}
