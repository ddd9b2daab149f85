//! The pivot row: a row of the inverse times the columns that may enter.
//!
//! Deep in a tree most columns are fixed, so a copy of the matrix by rows holds only the *listed*
//! columns. Every movable column is listed. One that becomes basic or fixed stays, for it is often
//! back soon, until the work wasted on such columns would have paid for a pass that drops them all.

use super::state::Place;
use crate::lp::marks::Marks;
use crate::lp::sparse::{Entry, Lines, Packed, Packer, add_multiple, dot, refill};
use crate::numerics::SparseMatrix;

/// Smaller entries of a pivot row are rounding error.
const NEGLIGIBLE: f64 = 1e-13;

/// If the rows hold more than this share of the listed entries, dot products by column are faster.
const BY_COLUMN_SHARE: f64 = 0.7;

/// Marking the columns that a row touches costs as much, an entry, as scanning this many.
const MARKING_COST: f64 = 2.0;

/// Dropping columns, and listing again those that come back, costs about this many passes.
const PURGE_COST: f64 = 3.0;

/// The part of `entries` that a row has in use. It has room for all of its columns.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pricing {
    spans: Vec<Span>,
    entries: Vec<Entry>,
    listed: Vec<u32>,
    is_listed: Vec<bool>,
    listed_nonzeros: usize,
    /// By column and by row; zero between calls.
    sums: Vec<f64>,
    multipliers: Vec<f64>,
    touched: Marks,
    waste: usize,
    /// How often columns have been dropped.
    pub(super) purges: u64,
    pub(super) work: usize,
}

impl Pricing {
    /// Starts over with new rows, and no column listed.
    pub(super) fn reset(&mut self, rows: &SparseMatrix, column_count: usize) {
        let mut start = 0;
        self.spans.clear();
        self.spans.extend(rows.lines().map(|row| {
            let span = Span { start, end: start };
            start += row.len() as u32;
            span
        }));
        self.entries.resize(start as usize, Entry::default());
        self.listed.clear();
        refill(&mut self.is_listed, column_count, false);
        refill(&mut self.sums, column_count, 0.0);
        refill(&mut self.multipliers, rows.line_count(), 0.0);
        self.touched.reset(column_count);
        (self.listed_nonzeros, self.waste) = (0, 0);
        self.purges += 1;
    }

    /// To be called when a variable becomes movable. Logicals need no listing.
    #[inline]
    pub(super) fn list(&mut self, matrix: &Lines, variable: usize) {
        if self.is_listed.get(variable) != Some(&false) {
            return;
        }
        self.is_listed[variable] = true;
        self.listed.push(variable as u32);
        let column = matrix.line(variable);
        for entry in column {
            let span = &mut self.spans[entry.index()];
            self.entries[span.end as usize] = Entry::new(variable, entry.value);
            span.end += 1;
        }
        self.listed_nonzeros += column.len();
        self.work += 3 * column.len() + 10;
    }

    pub(super) fn list_movable(&mut self, matrix: &Lines, places: &[Place]) {
        for (column, place) in places[..self.is_listed.len()].iter().enumerate() {
            if place.is_movable() & !self.is_listed[column] {
                self.list(matrix, column);
            }
        }
        self.work += self.is_listed.len();
    }

    /// What a pass over the listed columns costs.
    pub(super) fn pass_work(&self) -> usize {
        self.listed_nonzeros + 4 * self.listed.len() + 4 * self.spans.len()
    }

    /// Sets `row` to `multipliers · [A I]` over the movable variables.
    pub(super) fn price(
        &mut self,
        matrix: &Lines,
        places: &[Place],
        multipliers: &[Entry],
        row: &mut Packed,
    ) {
        if self.waste as f64 > PURGE_COST * self.pass_work() as f64 {
            self.purge(places);
        }
        let length =
            |entry: &Entry| self.spans[entry.index()].end - self.spans[entry.index()].start;
        let entries = multipliers.iter().map(length).sum::<u32>() as usize;
        let first_logical = self.is_listed.len();
        row.fill(places.len(), |row| {
            let (mut seen, mut idle) = (1, 0);
            let keep = |row: &mut Packer, column: usize, value: f64| {
                let is_movable = places[column].is_movable();
                row.push_if(column, value, is_movable & (value.abs() > NEGLIGIBLE));
                seen += 1;
                idle += usize::from(!is_movable);
            };
            if entries as f64
                > BY_COLUMN_SHARE * (self.listed_nonzeros + 2 * self.listed.len()) as f64
            {
                self.price_by_column(matrix, multipliers, row, keep);
            } else if MARKING_COST * entries as f64 > self.listed.len() as f64 {
                self.price_dense(multipliers, row, keep);
            } else {
                self.price_sparse(multipliers, row, keep);
            }
            let work = entries + 2 * seen;
            self.waste += work * idle / seen;
            self.work += work + 8 * multipliers.len();
            for entry in multipliers {
                let logical = first_logical + entry.index();
                row.push_if(logical, entry.value, places[logical].is_movable());
            }
        });
    }

    #[inline]
    fn price_by_column(
        &mut self,
        matrix: &Lines,
        multipliers: &[Entry],
        row: &mut Packer,
        mut keep: impl FnMut(&mut Packer, usize, f64),
    ) {
        let dense = &mut self.multipliers[..];
        multipliers.iter().for_each(|entry| dense[entry.index()] = entry.value);
        for column in self.listed.iter().map(|&column| column as usize) {
            keep(row, column, dot(matrix.line(column), dense));
        }
        multipliers.iter().for_each(|entry| dense[entry.index()] = 0.0);
    }

    #[inline]
    fn price_dense(
        &mut self,
        multipliers: &[Entry],
        row: &mut Packer,
        mut keep: impl FnMut(&mut Packer, usize, f64),
    ) {
        let sums = &mut self.sums[..];
        for multiplier in multipliers {
            let Span { start, end } = self.spans[multiplier.index()];
            add_multiple(sums, multiplier.value, &self.entries[start as usize..end as usize]);
        }
        for column in self.listed.iter().map(|&column| column as usize) {
            keep(row, column, std::mem::take(&mut sums[column]));
        }
    }

    #[inline]
    fn price_sparse(
        &mut self,
        multipliers: &[Entry],
        row: &mut Packer,
        mut keep: impl FnMut(&mut Packer, usize, f64),
    ) {
        let sums = &mut self.sums[..];
        for multiplier in multipliers {
            let Span { start, end } = self.spans[multiplier.index()];
            for entry in &self.entries[start as usize..end as usize] {
                sums[entry.index()] += multiplier.value * entry.value;
                self.touched.insert(entry.index());
            }
        }
        self.touched.retain(|column| {
            keep(row, column, std::mem::take(&mut sums[column]));
            false
        });
        self.work += self.touched.words.len();
    }

    /// Drops the columns that are not movable.
    fn purge(&mut self, places: &[Place]) {
        self.work += self.pass_work();
        self.listed.clear();
        for (column, is_listed) in self.is_listed.iter_mut().enumerate() {
            *is_listed = places[column].is_movable();
            if *is_listed {
                self.listed.push(column as u32);
            }
        }
        self.listed_nonzeros = 0;
        for span in &mut self.spans {
            let row = &mut self.entries[span.start as usize..span.end as usize];
            let mut kept = 0;
            for at in 0..row.len() {
                row[kept] = row[at];
                kept += usize::from(self.is_listed[row[at].index()]);
            }
            span.end = span.start + kept as u32;
            self.listed_nonzeros += kept;
        }
        self.waste = 0;
        self.purges += 1;
    }
}
