//! A compressed sparse matrix, stored line by line. A line is a row or a column, as its owner says.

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

    /// Appends a line. Zeros are left out; the caller sees to it that no index repeats.
    pub(crate) fn push_line(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries.into_iter().filter(|&(_, value)| value != 0.0) {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        self.starts.push(self.indices.len());
    }

    pub(super) fn reserve(&mut self, lines: usize, entries: usize) {
        self.starts.reserve(lines);
        self.indices.reserve(entries);
        self.values.reserve(entries);
    }

    /// Keeps the first `lines` lines.
    pub(super) fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.indices.truncate(self.starts[lines]);
        self.values.truncate(self.starts[lines]);
    }

    /// Sets one entry of a line that is sorted by index. Zero removes it.
    pub(super) fn set(&mut self, line: usize, index: usize, value: f64) {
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
        let mut starts = vec![0; width + 1];
        for &index in &self.indices {
            starts[index as usize + 1] += 1;
        }
        for line in 0..width {
            starts[line + 1] += starts[line];
        }
        let mut next = starts.clone();
        let mut indices = vec![0; self.indices.len()];
        let mut values = vec![0.0; self.values.len()];
        for (line, entries) in self.lines().enumerate() {
            for (index, value) in entries.iter() {
                indices[next[index]] = line as u32;
                values[next[index]] = value;
                next[index] += 1;
            }
        }
        Self { starts, indices, values }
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
