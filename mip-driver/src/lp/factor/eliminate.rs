//! Gaussian elimination of a basis: the logicals, then the singletons, then the kernel.
//!
//! Most of a basis is triangular. Those pivots cause no fill and change no value, so they are found
//! by counting alone, and their part of the factors is copied straight from the matrix.

use super::kernel::Kernel;
use super::record::{Pivot, SINGULAR};
use super::{Factors, Interrupted};
use crate::control::Stop;
use crate::lp::sparse::{Lines, NONE, refill};

/// The entries that a line has left. Once there is just one, `others` is its index.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: u32,
    /// The exclusive or of the indices.
    others: u32,
}

impl Tally {
    fn of(lines: &Lines, line: usize) -> Self {
        let line = lines.line(line);
        Self {
            count: line.len() as u32,
            others: line.iter().fold(0, |all, entry| all ^ entry.index),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Eliminator {
    /// In elimination order. A pivot's column is a position of the basis.
    pivots: Vec<Pivot>,
    logical_count: usize,
    /// The pivots before the kernel's.
    triangular_count: usize,
    slot_of_row: Vec<u32>,
    /// The positions that hold no logical, and the matrix of those in the rows left by the logicals.
    structurals: Vec<u32>,
    columns: Lines,
    rows: Lines,
    is_pivoted: Vec<bool>,
    tallies: Vec<Tally>,
    queue: Vec<u32>,
    kernel: Kernel,
    kernel_rows: Vec<u32>,
    kernel_positions: Vec<u32>,
    kernel_index_of_row: Vec<u32>,
    pub(super) repairs: Vec<(usize, usize)>,
}

impl Eliminator {
    /// Finds the pivots and returns the work done. The last columns of `matrix` are the logicals.
    /// A position with `NONE` is an empty column.
    pub(super) fn run(
        &mut self,
        matrix: &Lines,
        basic: &[u32],
        threshold: f64,
        stop: &Stop,
    ) -> Result<usize, Interrupted> {
        self.pivot_on_logicals(matrix, basic);
        self.pivot_on_column_singletons();
        self.pivot_on_row_singletons();
        self.triangular_count = self.pivots.len();
        self.load_kernel();
        let work = self.kernel.eliminate(threshold, stop)?;
        for index in 0..self.kernel.record.pivots.len() {
            let Pivot { row, column, value } = self.kernel.record.pivots[index];
            self.push_pivot(self.kernel_rows[row] as usize, self.kernel_positions[column], value);
            self.kernel_positions[column] = NONE;
        }
        self.repair();
        Ok(work + 10 * self.columns.nonzeros() + 40 * self.structurals.len())
    }

    fn push_pivot(&mut self, row: usize, position: u32, value: f64) {
        self.slot_of_row[row] = self.pivots.len() as u32;
        self.pivots.push(Pivot { row, column: position as usize, value });
    }

    fn pivot_on_logicals(&mut self, matrix: &Lines, basic: &[u32]) {
        let first_logical = matrix.count() - basic.len();
        self.pivots.clear();
        self.structurals.clear();
        refill(&mut self.slot_of_row, basic.len(), NONE);
        for (&variable, position) in basic.iter().zip(0..) {
            match (variable as usize).checked_sub(first_logical).filter(|_| variable != NONE) {
                Some(row) => self.push_pivot(row, position, 1.0),
                None => self.structurals.push(position),
            }
        }
        self.logical_count = self.pivots.len();
        self.columns.truncate(0);
        for &position in &self.structurals {
            let variable = basic[position as usize];
            for entry in if variable == NONE { &[] } else { matrix.line(variable as usize) } {
                if self.slot_of_row[entry.index()] == NONE {
                    self.columns.push(entry.index(), entry.value);
                }
            }
            self.columns.close();
        }
        self.rows.transpose_from(&self.columns, basic.len());
        refill(&mut self.is_pivoted, self.structurals.len(), false);
    }

    fn pivot_on_column_singletons(&mut self) {
        self.tallies.clear();
        self.tallies.extend((0..self.columns.count()).map(|line| Tally::of(&self.columns, line)));
        self.queue_singletons();
        while let Some((column, row)) = self.next_singleton() {
            if self.try_singleton(row, column) {
                Self::strike(&self.rows, row, &mut self.tallies, &mut self.queue);
            }
        }
    }

    /// A pivoted column has no entry in a row that is left, so the rows' tallies start whole.
    fn pivot_on_row_singletons(&mut self) {
        self.tallies.clear();
        self.tallies.extend((0..self.rows.count()).map(|row| match self.slot_of_row[row] {
            NONE => Tally::of(&self.rows, row),
            _ => Tally { count: NONE, others: 0 },
        }));
        self.queue_singletons();
        while let Some((row, column)) = self.next_singleton() {
            if self.try_singleton(row, column) {
                Self::strike(&self.columns, column, &mut self.tallies, &mut self.queue);
            }
        }
    }

    fn queue_singletons(&mut self) {
        let singletons = (0..).zip(&self.tallies).filter(|(_, tally)| tally.count == 1);
        self.queue.extend(singletons.map(|(line, _)| line));
    }

    /// A line with one entry left, and that entry's index.
    fn next_singleton(&mut self) -> Option<(usize, usize)> {
        loop {
            let line = self.queue.pop()? as usize;
            if self.tallies[line].count == 1 {
                return Some((line, self.tallies[line].others as usize));
            }
        }
    }

    fn try_singleton(&mut self, row: usize, column: usize) -> bool {
        let entry = self.columns.line(column).iter().find(|entry| entry.index() == row);
        let value = entry.map_or(0.0, |entry| entry.value);
        self.is_pivoted[column] = value.abs() > SINGULAR;
        if self.is_pivoted[column] {
            self.push_pivot(row, self.structurals[column], value);
        }
        self.is_pivoted[column]
    }

    /// Takes `line` out of the tallies of the lines that cross it.
    fn strike(lines: &Lines, line: usize, tallies: &mut [Tally], queue: &mut Vec<u32>) {
        for entry in lines.line(line) {
            let tally = &mut tallies[entry.index()];
            tally.count -= 1;
            tally.others ^= line as u32;
            if tally.count == 1 {
                queue.push(entry.index);
            }
        }
    }

    fn load_kernel(&mut self) {
        self.kernel_rows.clear();
        refill(&mut self.kernel_index_of_row, self.slot_of_row.len(), NONE);
        for (row, _) in self.slot_of_row.iter().enumerate().filter(|&(_, &slot)| slot == NONE) {
            self.kernel_index_of_row[row] = self.kernel_rows.len() as u32;
            self.kernel_rows.push(row as u32);
        }
        self.kernel.reset(self.kernel_rows.len());
        self.kernel_positions.clear();
        for column in (0..self.structurals.len()).filter(|&column| !self.is_pivoted[column]) {
            for entry in self.columns.line(column) {
                let row = self.kernel_index_of_row[entry.index()];
                if row != NONE {
                    self.kernel.insert(row as usize, self.kernel_positions.len(), entry.value);
                }
            }
            self.kernel_positions.push(self.structurals[column]);
        }
    }

    /// Gives each position without a pivot the logical of a row without one.
    fn repair(&mut self) {
        let positions = self.kernel_positions.iter().filter(|&&position| position != NONE);
        let rows = self.kernel_rows.iter().filter(|&&row| self.slot_of_row[row as usize] == NONE);
        self.repairs.clear();
        self.repairs.extend(positions.zip(rows).map(|(&at, &row)| (at as usize, row as usize)));
        for index in 0..self.repairs.len() {
            let (position, row) = self.repairs[index];
            self.push_pivot(row, position as u32, 1.0);
        }
    }

    /// Writes the factors in the order of the pivots that [`Self::run`] found.
    pub(super) fn assemble(&self, matrix: &Lines, basic: &[u32], factors: &mut Factors) {
        let size = basic.len();
        self.write_permutations(factors);
        let (lower, upper) = (&mut factors.lower.columns, &mut factors.upper.rows);
        for lines in [&mut *lower, &mut *upper] {
            lines.truncate(0);
            lines.pad(self.logical_count);
        }
        let record = &self.kernel.record;
        let kernel_slot = |row: usize| self.slot_of_row[self.kernel_rows[row] as usize] as usize;
        for slot in self.logical_count..size - self.repairs.len() {
            let inverse = factors.inverse_pivots[slot];
            let step = slot.checked_sub(self.triangular_count);
            for entry in matrix.line(basic[self.pivots[slot].column] as usize) {
                let other = self.slot_of_row[entry.index()] as usize;
                if other < slot.min(self.triangular_count) {
                    upper.push(other, entry.value * inverse);
                } else if step.is_none() && other > slot {
                    lower.push(other, entry.value * inverse);
                }
            }
            if let Some(step) = step {
                for entry in record.lower.line(step) {
                    lower.push(kernel_slot(entry.index()), entry.value);
                }
                for entry in record.upper.line(record.pivots[step].column) {
                    upper.push(kernel_slot(entry.index()), entry.value * inverse);
                }
            }
            lower.close();
            upper.close();
        }
        lower.pad(size);
        upper.pad(size);
        factors.lower.rows.transpose_from(lower, size);
        factors.upper.columns.transpose_from(upper, size);
    }

    fn write_permutations(&self, factors: &mut Factors) {
        factors.slot_of_row.clone_from(&self.slot_of_row);
        factors.inverse_pivots.clear();
        factors.inverse_pivots.extend(self.pivots.iter().map(|pivot| 1.0 / pivot.value));
        factors.row_of_slot.clear();
        factors.row_of_slot.extend(self.pivots.iter().map(|pivot| pivot.row as u32));
        factors.position_of_slot.clear();
        factors.position_of_slot.extend(self.pivots.iter().map(|pivot| pivot.column as u32));
        factors.slot_of_position.resize(self.pivots.len(), 0);
        for (pivot, slot) in self.pivots.iter().zip(0..) {
            factors.slot_of_position[pivot.column] = slot;
        }
    }
}
