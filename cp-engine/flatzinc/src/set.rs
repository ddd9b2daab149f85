//! Constant sets of integers.

use std::ops::RangeInclusive;

/// A set of integers. An end at `i64::MIN` or `i64::MAX` stands for no end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IntSet {
    /// The first and last value of each run, in order, with a gap between any two.
    runs: Vec<(i64, i64)>,
}

impl IntSet {
    pub(crate) fn all() -> Self {
        Self::range(i64::MIN, i64::MAX)
    }

    pub(crate) fn range(first: i64, last: i64) -> Self {
        Self { runs: if first <= last { vec![(first, last)] } else { Vec::new() } }
    }

    pub(crate) fn of(mut values: Vec<i64>) -> Self {
        values.sort_unstable();
        let runs = values.chunk_by(|&value, &next| next <= value.saturating_add(1));
        Self { runs: runs.map(|run| (run[0], run[run.len() - 1])).collect() }
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = RangeInclusive<i64>> {
        self.runs.iter().map(|&(first, last)| first..=last)
    }

    /// The least and the greatest value, unless the set is empty.
    pub(crate) fn ends(&self) -> Option<(i64, i64)> {
        Some((self.runs.first()?.0, self.runs.last()?.1))
    }

    pub(crate) fn has_gaps(&self) -> bool {
        self.runs.len() > 1
    }

    pub(crate) fn contains(&self, value: i64) -> bool {
        let index = self.runs.partition_point(|run| run.1 < value);
        self.runs.get(index).is_some_and(|run| run.0 <= value)
    }

    /// The part of the set from `first` to `last`.
    pub(crate) fn within(&self, first: i64, last: i64) -> Self {
        let clipped = self.runs.iter().map(|run| (run.0.max(first), run.1.min(last)));
        Self { runs: clipped.filter(|run| run.0 <= run.1).collect() }
    }

    pub(crate) fn complement(&self) -> Self {
        let firsts = self.runs.iter().map(|run| run.1.checked_add(1));
        let lasts = self.runs.iter().map(|run| run.0.checked_sub(1));
        let gaps = [Some(i64::MIN)].into_iter().chain(firsts).zip(lasts.chain([Some(i64::MAX)]));
        Self { runs: gaps.filter_map(|(first, last)| first.zip(last)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_and_its_complement_share_out_the_integers() {
        let set = IntSet::of(vec![7, 2, 3, 3, -1]);
        assert_eq!(set.runs, [(-1, -1), (2, 3), (7, 7)]);
        assert!((-3..10).all(|value| set.contains(value) != set.complement().contains(value)));
        assert_eq!(set.complement().complement(), set);
        assert_eq!(IntSet::all().complement(), IntSet::range(1, 0));
    }
}
