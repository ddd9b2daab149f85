//! A set of indices as plain words of bits, for the loops that walk a set while it grows.

/// The indices in one word.
pub(super) const WORD: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    pub(super) words: Vec<u64>,
}

impl Marks {
    /// Empties the set and makes room for the indices below `size`.
    pub(super) fn reset(&mut self, size: usize) {
        self.words.clear();
        self.grow(size);
    }

    pub(super) fn grow(&mut self, size: usize) {
        self.words.resize(size.div_ceil(WORD), 0);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    #[inline]
    pub(super) fn contains(&self, index: usize) -> bool {
        self.words[index / WORD] >> (index % WORD) & 1 == 1
    }

    #[inline]
    pub(super) fn insert(&mut self, index: usize) {
        self.insert_if(index, true);
    }

    /// Has no branch, so a condition that cannot be predicted costs nothing.
    #[inline]
    pub(super) fn insert_if(&mut self, index: usize, condition: bool) {
        self.words[index / WORD] |= u64::from(condition) << (index % WORD);
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        self.words[index / WORD] &= !(1 << (index % WORD));
    }

    /// Visits the members in ascending order, and keeps those for which `keep` is true.
    #[inline]
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        for (number, word) in self.words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
            let mut kept = 0;
            for bit in Bits(*word) {
                kept |= u64::from(keep(number * WORD + bit)) << bit;
            }
            *word = kept;
        }
    }

    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (number, &word) in self.words.iter().enumerate() {
            Bits(word).for_each(|bit| visit(number * WORD + bit));
        }
    }
}

/// The set bits of a word, lowest first.
pub(super) struct Bits(pub(super) u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let word = self.0;
        self.0 &= word.wrapping_sub(1);
        (word != 0).then_some(word.trailing_zeros() as usize)
    }
}
