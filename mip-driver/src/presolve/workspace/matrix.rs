//! A sparse matrix that can be edited, stored by rows and by columns at once.
//!
//! Each entry knows where its twin in the other orientation is, so removing one takes constant
//! time and every line stays a plain slice. Lines are in no particular order.

#[derive(Clone, Copy, Debug)]
struct Entry {
    index: u32,
    /// The position of the same entry in line `index` of the other orientation.
    twin: u32,
    value: f64,
}

/// The entries of a row or a column, each as an index and a value.
pub(in crate::presolve) trait Line:
    ExactSizeIterator<Item = (usize, f64)> + Clone
{
}

impl<T: ExactSizeIterator<Item = (usize, f64)> + Clone> Line for T {}

pub(super) struct Matrix {
    rows: Vec<Vec<Entry>>,
    columns: Vec<Vec<Entry>>,
}

impl Matrix {
    /// A matrix without rows, with room for the given number of entries in each column.
    pub(super) fn new(column_capacities: &[usize]) -> Self {
        let columns = column_capacities.iter().map(|&size| Vec::with_capacity(size)).collect();
        Self { rows: Vec::new(), columns }
    }

    pub(super) fn push_row(&mut self, capacity: usize) {
        self.rows.push(Vec::with_capacity(capacity));
    }

    pub(super) fn row(&self, row: usize) -> impl Line {
        self.rows[row].iter().map(|entry| (entry.index as usize, entry.value))
    }

    pub(super) fn column(&self, column: usize) -> impl Line {
        self.columns[column].iter().map(|entry| (entry.index as usize, entry.value))
    }

    /// Where `column` is in `row`. It scans the shorter of the two lines.
    pub(super) fn position(&self, row: usize, column: usize) -> Option<usize> {
        if self.rows[row].len() <= self.columns[column].len() {
            self.rows[row].iter().position(|entry| entry.index as usize == column)
        } else {
            let found = self.columns[column].iter().find(|entry| entry.index as usize == row);
            found.map(|entry| entry.twin as usize)
        }
    }

    pub(super) fn entry(&self, row: usize, position: usize) -> (usize, f64) {
        let entry = self.rows[row][position];
        (entry.index as usize, entry.value)
    }

    /// The row of the column's last entry, and the entry's position in that row.
    pub(super) fn last_of_column(&self, column: usize) -> Option<(usize, usize)> {
        self.columns[column].last().map(|entry| (entry.index as usize, entry.twin as usize))
    }

    /// Adds an entry that is not there yet.
    pub(super) fn insert(&mut self, row: usize, column: usize, value: f64) {
        let (in_row, in_column) = (self.rows[row].len() as u32, self.columns[column].len() as u32);
        self.rows[row].push(Entry { index: column as u32, twin: in_column, value });
        self.columns[column].push(Entry { index: row as u32, twin: in_row, value });
    }

    pub(super) fn remove(&mut self, row: usize, position: usize) {
        let Entry { index, twin, .. } = self.rows[row][position];
        remove_from_line(&mut self.rows[row], position, &mut self.columns);
        remove_from_line(&mut self.columns[index as usize], twin as usize, &mut self.rows);
    }
}

fn remove_from_line(line: &mut Vec<Entry>, position: usize, crossing: &mut [Vec<Entry>]) {
    line.swap_remove(position);
    if let Some(moved) = line.get(position) {
        crossing[moved.index as usize][moved.twin as usize].twin = position as u32;
    }
}
