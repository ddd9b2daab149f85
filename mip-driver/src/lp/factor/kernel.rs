//! Markowitz elimination of the part of a basis that is not triangular.
//!
//! A pivot whose row has `r` other entries and whose column has `c` fills in at most `r · c`. The
//! search looks at a few of the shortest lines for the least such product, among the entries that
//! are not much smaller than the largest of their column.

use super::Interrupted;
use super::buckets::Buckets;
use super::dense::DenseBlock;
use super::record::{Pivot, Record, SINGULAR};
use crate::control::Stop;
use crate::lp::sparse::{Entry, NONE, TINY, refill};

/// The lines searched once a pivot is known. Looking further hardly lessens the fill.
const SEARCHED_LINES: usize = 4;

/// From this share of nonzeros on, dense elimination is faster and fills in little more.
const DENSE_SHARE: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub(super) struct Kernel {
    size: usize,
    nonzeros: usize,
    /// The active matrix. Lines past `size` are kept for their memory.
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<u32>>,
    largest: Vec<f64>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// The present pivot's multipliers, by row.
    multipliers: Vec<f64>,
    /// For each row, the last updated column that had an entry there.
    seen_in: Vec<u32>,
    dense: DenseBlock,
    pub(super) record: Record,
}

impl Kernel {
    pub(super) fn reset(&mut self, size: usize) {
        (self.size, self.nonzeros) = (size, 0);
        if self.columns.len() < size {
            self.columns.resize_with(size, Vec::new);
            self.rows.resize_with(size, Vec::new);
        }
        self.columns[..size].iter_mut().for_each(Vec::clear);
        self.rows[..size].iter_mut().for_each(Vec::clear);
        refill(&mut self.largest, size, 0.0);
        refill(&mut self.multipliers, size, 0.0);
        refill(&mut self.seen_in, size, NONE);
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        self.record.pivots.clear();
        self.record.lower.truncate(0);
        self.record.upper.reset(size);
        self.record.reset_work();
    }

    #[inline]
    pub(super) fn insert(&mut self, row: usize, column: usize, value: f64) {
        self.columns[column].push(Entry::new(row, value));
        self.rows[row].push(column as u32);
        self.largest[column] = self.largest[column].max(value.abs());
        self.nonzeros += 1;
    }

    /// Pivots until only dependent columns are left, and returns the work done.
    pub(super) fn eliminate(&mut self, threshold: f64, stop: &Stop) -> Result<usize, Interrupted> {
        for line in 0..self.size {
            self.column_buckets.file(line, self.columns[line].len());
            self.row_buckets.file(line, self.rows[line].len());
        }
        self.record.work += 10 * self.nonzeros;
        for left in (1..=self.size).rev() {
            if self.nonzeros as f64 > DENSE_SHARE * (left * left) as f64 {
                self.dense.load(&self.columns[..self.size], &self.rows[..self.size]);
                self.dense.eliminate(&mut self.record, stop)?;
                break;
            }
            let Some(pivot) = self.find_pivot(threshold, left) else { break };
            self.pivot(pivot);
            self.record.poll(stop)?;
        }
        Ok(self.record.work)
    }

    fn find_pivot(&mut self, threshold: f64, left: usize) -> Option<Pivot> {
        let mut search = Search { best: None, fill: usize::MAX, lines: 0, work: 0 };
        'counts: for count in 1..=left {
            for column in self.column_buckets.with_count(count) {
                self.search_column(column, threshold, &mut search);
                if search.is_done((count - 1) * (count - 1)) {
                    break 'counts;
                }
            }
            for row in self.row_buckets.with_count(count) {
                self.search_row(row, threshold, &mut search);
                if search.is_done(count * (count - 1)) {
                    break 'counts;
                }
            }
        }
        self.record.work += search.work;
        search.best
    }

    fn search_column(&self, column: usize, threshold: f64, search: &mut Search) {
        let entries = &self.columns[column];
        let least = SINGULAR.max(threshold * self.largest[column]);
        for entry in entries.iter().filter(|entry| { entry.value }.abs() >= least) {
            let fill = (entries.len() - 1) * (self.rows[entry.index()].len() - 1);
            search.offer(fill, Pivot { row: entry.index(), column, value: entry.value });
        }
        search.work += 3 * entries.len() + 10;
    }

    fn search_row(&self, row: usize, threshold: f64, search: &mut Search) {
        for column in self.rows[row].iter().map(|&column| column as usize) {
            let entries = &self.columns[column];
            let fill = (entries.len() - 1) * (self.rows[row].len() - 1);
            if fill < search.fill
                && let Some(entry) = entries.iter().find(|entry| entry.index() == row)
            {
                search.work += entries.len();
                if { entry.value }.abs() >= SINGULAR.max(threshold * self.largest[column]) {
                    search.offer(fill, Pivot { row, column, value: entry.value });
                }
            }
        }
        search.work += 3 * self.rows[row].len() + 10;
    }

    fn pivot(&mut self, pivot: Pivot) {
        self.column_buckets.remove(pivot.column);
        self.row_buckets.remove(pivot.row);
        let mut below = std::mem::take(&mut self.columns[pivot.column]);
        self.nonzeros -= below.len();
        below.retain_mut(|entry| {
            self.record.work += 15 + self.rows[entry.index()].len() / 2;
            unlist(&mut self.rows[entry.index()], pivot.column);
            entry.value /= pivot.value;
            entry.index() != pivot.row
        });
        for entry in &below {
            self.multipliers[entry.index()] = entry.value;
            self.record.lower.push(entry.index(), entry.value);
        }
        self.record.lower.close();
        self.record.pivots.push(pivot);
        while let Some(column) = self.rows[pivot.row].pop() {
            self.update_column(column as usize, pivot.row, &below);
        }
        for entry in below.drain(..) {
            self.multipliers[entry.index()] = 0.0;
            self.row_buckets.file(entry.index(), self.rows[entry.index()].len());
        }
        self.columns[pivot.column] = below;
    }

    /// Moves the column's entry in the pivot row to `U`, and subtracts that multiple of `below`.
    fn update_column(&mut self, column: usize, pivot_row: usize, below: &[Entry]) {
        let entries = &mut self.columns[column];
        let Some(at) = entries.iter().position(|entry| entry.index() == pivot_row) else { return };
        self.nonzeros -= entries.len();
        let factor = entries.swap_remove(at).value;
        self.record.upper.push(column, pivot_row, factor);
        below.iter().for_each(|entry| self.seen_in[entry.index()] = NONE);
        let (mut largest, mut has_cancelled) = (0.0, false);
        for entry in entries.iter_mut() {
            entry.value -= factor * self.multipliers[entry.index()];
            self.seen_in[entry.index()] = column as u32;
            let size = { entry.value }.abs();
            largest = if size > largest { size } else { largest };
            has_cancelled |= size <= TINY;
        }
        for entry in below.iter().filter(|entry| self.seen_in[entry.index()] == NONE) {
            entries.push(Entry::new(entry.index(), -factor * entry.value));
            self.rows[entry.index()].push(column as u32);
            largest = (factor * entry.value).abs().max(largest);
        }
        if has_cancelled {
            for entry in entries.extract_if(.., |entry| { entry.value }.abs() <= TINY) {
                unlist(&mut self.rows[entry.index()], column);
                self.row_buckets.file(entry.index(), self.rows[entry.index()].len());
            }
        }
        self.largest[column] = largest;
        self.nonzeros += entries.len();
        self.column_buckets.file(column, entries.len());
        self.record.work += 2 * entries.len() + 3 * below.len() + 30;
    }
}

fn unlist(row: &mut Vec<u32>, column: usize) {
    if let Some(at) = row.iter().position(|&listed| listed as usize == column) {
        row.swap_remove(at);
    }
}

/// The state of one search for a pivot.
struct Search {
    best: Option<Pivot>,
    fill: usize,
    lines: usize,
    work: usize,
}

impl Search {
    #[inline]
    fn offer(&mut self, fill: usize, pivot: Pivot) {
        if fill < self.fill {
            (self.best, self.fill) = (Some(pivot), fill);
        }
    }

    /// Counts a line as searched. No line still to come can have less fill than `least_fill`.
    fn is_done(&mut self, least_fill: usize) -> bool {
        self.lines += 1;
        self.best.is_some() && (self.fill <= least_fill || self.lines >= SEARCHED_LINES)
    }
}
