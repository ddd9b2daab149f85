//! Elimination with partial pivoting of the end of a kernel, which has filled in.

use super::Interrupted;
use super::record::{Pivot, Record, SINGULAR};
use crate::control::Stop;
use crate::lp::sparse::{Entry, TINY, refill};

#[derive(Clone, Debug, Default)]
pub(super) struct DenseBlock {
    /// The kernel's indices of the block's rows and columns.
    rows: Vec<usize>,
    columns: Vec<usize>,
    place_of_row: Vec<usize>,
    /// Column by column.
    values: Vec<f64>,
}

impl DenseBlock {
    /// Takes the lines that are not empty, and the shortest columns first: they fill in least.
    pub(super) fn load(&mut self, columns: &[Vec<Entry>], rows: &[Vec<u32>]) {
        self.rows.clear();
        self.rows.extend((0..rows.len()).filter(|&row| !rows[row].is_empty()));
        self.columns.clear();
        self.columns.extend((0..columns.len()).filter(|&column| !columns[column].is_empty()));
        self.columns.sort_unstable_by_key(|&column| (columns[column].len(), column));
        self.place_of_row.resize(rows.len(), 0);
        self.rows.iter().enumerate().for_each(|(place, &row)| self.place_of_row[row] = place);
        let height = self.rows.len();
        refill(&mut self.values, height * self.columns.len(), 0.0);
        for (place, &column) in self.columns.iter().enumerate() {
            for entry in &columns[column] {
                self.values[place * height + self.place_of_row[entry.index()]] = entry.value;
            }
        }
    }

    pub(super) fn eliminate(
        &mut self,
        record: &mut Record,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let height = self.rows.len();
        // The rows from `left` on have been pivoted.
        let mut left = height;
        for (place, &column) in self.columns.iter().enumerate() {
            let (own, later) = self.values[place * height..].split_at_mut(height);
            let best = (0..left).max_by(|&a, &b| own[a].abs().total_cmp(&own[b].abs()));
            let Some(best) = best.filter(|&best| own[best].abs() > SINGULAR) else { continue };
            left -= 1;
            own.swap(best, left);
            self.rows.swap(best, left);
            let pivot = Pivot { row: self.rows[left], column, value: own[left] };
            record.pivots.push(pivot);
            for (multiplier, &row) in own[..left].iter_mut().zip(&self.rows) {
                *multiplier /= pivot.value;
                if multiplier.abs() > TINY {
                    record.lower.push(row, *multiplier);
                }
            }
            record.lower.close();
            for (other, &column) in later.chunks_exact_mut(height).zip(&self.columns[place + 1..]) {
                other.swap(best, left);
                let factor = other[left];
                if factor.abs() > TINY {
                    record.upper.push(column, pivot.row, factor);
                    other[..left].iter_mut().zip(&*own).for_each(|(x, own)| *x -= factor * own);
                    record.work += left / 4 + 12;
                }
            }
            record.poll(stop)?;
        }
        Ok(())
    }
}
