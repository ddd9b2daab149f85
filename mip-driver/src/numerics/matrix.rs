//! A compressed sparse matrix, stored line by line. A line is a row or a column, as its owner says.

/// A transposition finds the places of this many entries, and then writes them. No write then waits
/// for its address, which saves a third of the time, and the places stay in the cache.
const BATCH: usize = 4096;

/// One line of a matrix. No index occurs twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SparseView<'a> {
    pub(crate) indices: &'a [u32],
    pub(crate) values: &'a [f64],
}

impl<'a> SparseView<'a> {
    pub(crate) fn len(self) -> usize {
        self.indices.len()
    }

    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + 'a {
        self.indices.iter().zip(self.values).map(|(&index, &value)| (index as usize, value))
    }

    /// The size of the largest value, or zero.
    pub(crate) fn largest(self) -> f64 {
        self.values.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    pub(crate) fn dot(self, dense: &[f64]) -> f64 {
        self.iter().map(|(index, value)| value * dense[index]).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SparseMatrix {
    /// Line `i` holds the entries `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Default for SparseMatrix {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl SparseMatrix {
    pub(crate) fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn nonzero_count(&self) -> usize {
        self.indices.len()
    }

    pub(crate) fn line(&self, line: usize) -> SparseView<'_> {
        let entries = self.starts[line]..self.starts[line + 1];
        SparseView { indices: &self.indices[entries.clone()], values: &self.values[entries] }
    }

    pub(crate) fn lines(&self) -> impl ExactSizeIterator<Item = SparseView<'_>> {
        (0..self.line_count()).map(|line| self.line(line))
    }

    /// The index of each entry, line after line.
    pub(crate) fn indices(&self) -> impl Iterator<Item = usize> {
        self.indices.iter().map(|&index| index as usize)
    }

    /// Appends a line. Zeros are left out; the caller sees to it that no index repeats.
    pub(crate) fn push_line(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries.into_iter().filter(|&(_, value)| value != 0.0) {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        self.starts.push(self.indices.len());
    }

    /// Whether its first lines are those of `other`.
    pub(crate) fn starts_with(&self, other: &Self) -> bool {
        self.starts.starts_with(&other.starts)
            && self.indices.starts_with(&other.indices)
            && self.values.starts_with(&other.values)
    }

    /// Puts an index that is larger than all others at the end of some lines, which are in order.
    pub(crate) fn push_index(&mut self, index: usize, values: &[(usize, f64)]) {
        let (mut end, mut last_line) = (self.nonzero_count(), self.line_count());
        self.indices.resize(end + values.len(), 0);
        self.values.resize(end + values.len(), 0.0);
        for (before, &(line, value)) in values.iter().enumerate().rev() {
            let start = self.starts[line + 1];
            self.indices.copy_within(start..end, start + before + 1);
            self.values.copy_within(start..end, start + before + 1);
            (self.indices[start + before], self.values[start + before]) = (index as u32, value);
            self.starts[line + 1..=last_line].iter_mut().for_each(|start| *start += before + 1);
            (end, last_line) = (start, line);
        }
    }

    /// Keeps the entries whose line and index pass the test.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(usize, usize) -> bool) {
        for (line, entries) in std::mem::take(self).lines().enumerate() {
            self.push_line(entries.iter().filter(|&(index, _)| is_kept(line, index)));
        }
    }

    pub(crate) fn reserve(&mut self, lines: usize, entries: usize) {
        self.starts.reserve(lines);
        self.indices.reserve(entries);
        self.values.reserve(entries);
    }

    /// Takes out the lines from `first` on.
    pub(crate) fn split_off(&mut self, first: usize) -> Self {
        let kept = self.starts[first];
        let starts = self.starts[first..].iter().map(|start| start - kept).collect();
        self.starts.truncate(first + 1);
        Self { starts, indices: self.indices.split_off(kept), values: self.values.split_off(kept) }
    }

    /// Whether the lines from `first` on, which are sorted by index, repeat none and have only
    /// finite values other than zero.
    pub(crate) fn is_tidy_from(&self, first: usize) -> bool {
        let (starts, start) = (&self.starts[first..], self.starts[first]);
        let equal = self.indices[start..].windows(2).filter(|pair| pair[0] == pair[1]).count();
        let seams = starts.windows(2).filter(|ends| start < ends[0] && ends[0] < ends[1]);
        let equal_at_seams =
            seams.filter(|ends| self.indices[ends[0] - 1] == self.indices[ends[0]]);
        let is_plain = |value: &f64| (0.0 < value.abs()) & (value.abs() < f64::INFINITY);
        // A fold, unlike `all`, compiles to vector instructions.
        (equal == 0 || equal == equal_at_seams.count())
            && self.values[start..].iter().fold(true, |all, value| all & is_plain(value))
    }

    /// Sets one entry of a line that is sorted by index. Zero removes it.
    pub(crate) fn set(&mut self, line: usize, index: usize, value: f64) {
        let found = self.line(line).indices.binary_search(&(index as u32));
        let position = self.starts[line] + found.unwrap_or_else(|place| place);
        match (found.is_ok(), value != 0.0) {
            (true, true) => self.values[position] = value,
            (true, false) => {
                self.indices.remove(position);
                self.values.remove(position);
                self.starts[line + 1..].iter_mut().for_each(|start| *start -= 1);
            }
            (false, true) => {
                self.indices.insert(position, index as u32);
                self.values.insert(position, value);
                self.starts[line + 1..].iter_mut().for_each(|start| *start += 1);
            }
            (false, false) => {}
        }
    }

    /// The same matrix stored the other way, with `width` lines, each sorted by index.
    pub(crate) fn transposed(&self, width: usize) -> Self {
        let mut lengths = vec![0; width];
        self.indices.iter().for_each(|&index| lengths[index as usize] += 1);
        let (ends, lines) = (self.starts[1..].iter(), self.indices.iter());
        let mut transposed = Self::default();
        transposed.push_transposed(
            lengths,
            ends.copied(),
            lines.map(|&at| at as usize),
            &self.values,
        );
        transposed
    }

    /// Appends lines of these `lengths`, each sorted by index, from a matrix stored the other way.
    /// Its own lines stop at `ends`, and each of its `values` goes to one of the new `lines`.
    /// Every entry is kept, even a zero or a repeated one.
    pub(crate) fn push_transposed(
        &mut self,
        lengths: Vec<usize>,
        mut ends: impl Iterator<Item = usize>,
        mut lines: impl Iterator<Item = usize>,
        values: &[f64],
    ) {
        let (mut next, mut total) = (lengths, self.nonzero_count());
        self.starts.extend(next.iter_mut().map(|length| {
            total += std::mem::replace(length, total);
            total
        }));
        self.indices.resize(total, 0);
        self.values.resize(total, 0.0);
        let (new_indices, new_values) = (&mut self.indices[..], &mut self.values[..]);
        let (mut index, mut end) = (0, ends.next());
        let mut places = vec![0; BATCH.min(values.len())];
        for (first, batch) in (0..).step_by(BATCH).zip(values.chunks(BATCH)) {
            for (place, line) in places.iter_mut().zip(&mut lines) {
                *place = next[line];
                next[line] += 1;
            }
            for (entry, (&place, &value)) in (first..).zip(places.iter().zip(batch)) {
                while end == Some(entry) {
                    (index, end) = (index + 1, ends.next());
                }
                (new_indices[place], new_values[place]) = (index, value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_lines_and_indices() {
        let mut rows = SparseMatrix::default();
        rows.push_line([(2, 5.0), (0, 1.0), (1, 0.0)]);
        rows.push_line([(2, 7.0)]);
        let columns = rows.transposed(3);
        let entries: Vec<Vec<_>> = columns.lines().map(|line| line.iter().collect()).collect();
        assert_eq!(entries, [vec![(0, 1.0)], vec![], vec![(0, 5.0), (1, 7.0)]]);
    }
}
