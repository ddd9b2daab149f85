//! Computing the factors and the solution from scratch, and telling when that is needed.

use super::bounds::TIGHTEST_PRIMAL_TOLERANCE;
use super::{DUAL_TOLERANCE, Halt, Place, Simplex, Stale};
use crate::control::Stop;
use crate::lp::sparse::{Entry, add_multiple, dot, refill};
use crate::numerics::SparseMatrix;

/// The least share of the largest in its column that a pivot of the factorisation may be.
const PIVOT_THRESHOLD: f64 = 0.1;
const CAREFUL_PIVOT_THRESHOLD: f64 = 0.7;

/// The updates between factorisations after numerical trouble.
const CAREFUL_UPDATES: usize = 15;

/// Factors that are discarded after at most this many updates were short-lived.
const SHORT_LIFE: usize = 2;

/// With no sign of trouble, checks of the residuals take at most one part in this many of the work.
const CHECK_RARITY: u64 = 20;

/// The share of its tolerance that a residual may be.
const RESIDUAL_SHARE: f64 = 0.1;

impl Simplex {
    /// Takes the unscaled rows, after some have been added or removed.
    pub(in crate::lp) fn load_matrix(&mut self, rows: &SparseMatrix) {
        let (units, logicals) = (&self.units, self.column_count()..self.variable_count());
        let scaled = rows.lines().zip(logicals.clone()).map(|(row, logical)| {
            let factor = 1.0 / units[logical];
            let entries =
                row.iter().map(move |(at, value)| Entry::new(at, value * units[at] * factor));
            entries.chain([Entry::new(logical, 1.0)])
        });
        self.matrix.transpose_lines(rows.indices().chain(logicals.clone()), scaled, logicals.end);
        self.pricing.reset(rows, logicals.start);
        self.state.stale = Stale::Factors;
        self.own_work += 8 * self.matrix.nonzeros();
    }

    pub(super) fn is_worn(&self) -> bool {
        self.factor.is_worn(
            2 * self.pricing.pass_work() + 4 * self.variable_count() + 20 * self.row_count(),
        ) || self.is_careful && self.factor.update_count() >= CAREFUL_UPDATES
    }

    /// Computes whatever is stale.
    pub(in crate::lp) fn refresh(&mut self, stop: &Stop) -> Result<(), Halt> {
        if self.state.stale >= Stale::Factors {
            self.factorise(stop)?;
        }
        if std::mem::replace(&mut self.state.stale, Stale::Nothing) >= Stale::Solution {
            self.pricing.list_movable(&self.matrix, &self.state.places);
            self.compute_duals();
            self.compute_values();
        }
        Ok(())
    }

    fn factorise(&mut self, stop: &Stop) -> Result<(), Halt> {
        let was_short_lived = self.factor.update_count() <= SHORT_LIFE;
        self.short_lives = if was_short_lived { self.short_lives + 1 } else { 0 };
        let threshold = if self.is_careful { CAREFUL_PIVOT_THRESHOLD } else { PIVOT_THRESHOLD };
        self.factor
            .factorise(&self.matrix, &self.state.variables, threshold, stop)
            .map_err(|_| Halt::Stopped)?;
        for index in 0..self.factor.repairs().len() {
            let (position, row) = self.factor.repairs()[index];
            let logical = self.column_count() + row;
            let dependent = std::mem::replace(&mut self.state.variables[position], logical as u32);
            self.rest_near(dependent as usize, self.state.basics[position].value);
            self.state.places[logical] = Place::Basic;
            self.state.positions[logical] = position as u32;
            self.state.basics[position].weight = 1.0;
        }
        Ok(())
    }

    fn compute_duals(&mut self) {
        for (position, &variable) in self.state.variables.iter().enumerate() {
            let cost = self.shifted_cost(variable as usize);
            if cost != 0.0 {
                self.rhs.push(Entry::new(position, cost));
            }
        }
        self.factor.solve_transposed(&self.rhs, &mut self.solution);
        self.rhs.clear();
        let state = &mut self.state;
        state.duals.fill(0.0);
        for ((reduced, cost), shift) in
            state.reduced_costs.iter_mut().zip(&self.costs).zip(&self.shifts)
        {
            *reduced = cost + shift;
        }
        self.pricing.price(&self.matrix, &state.places, &self.solution, &mut self.pivot_row);
        state.step_duals(1.0, &self.solution, &self.pivot_row);
        state.is_dual_feasible = false;
        self.own_work += self.variable_count() + 2 * self.row_count();
    }

    pub(super) fn compute_values(&mut self) {
        for (&variable, basic) in self.state.variables.iter().zip(&mut self.state.basics) {
            basic.value = 0.0;
            self.state.values[variable as usize] = 0.0;
        }
        self.compute_residuals();
        self.cancel_residuals();
        self.state.is_suspect = true;
    }

    /// Sets `residuals` to `A x + logicals`, from `values`.
    fn compute_residuals(&mut self) {
        let (logicals, columns) = (self.row_count(), self.column_count());
        refill(&mut self.residuals, logicals, 0.0);
        self.residuals.copy_from_slice(&self.state.values[columns..]);
        for (column, &value) in self.state.values[..columns].iter().enumerate() {
            if value != 0.0 {
                let line = self.matrix.line(column);
                add_multiple(&mut self.residuals, value, line);
                self.own_work += line.len() + 8;
            }
        }
        self.own_work += self.variable_count();
    }

    /// Corrects the basic values by the `residuals`.
    fn cancel_residuals(&mut self) {
        let residuals = self.residuals.iter().enumerate().filter(|&(_, &value)| value != 0.0);
        self.rhs.extend(residuals.map(|(row, &value)| Entry::new(row, value)));
        self.state.violated.grow(self.row_count());
        self.settle_moves();
        self.state.violated.reset(self.row_count());
        (0..self.row_count()).for_each(|position| self.load_bounds(position));
        self.state.objective = self.true_objective();
        self.own_work += 8 * self.row_count();
    }

    /// Whether the solution satisfies the equations that define it, or is as near as doubles get.
    /// If not, the factors are marked as stale. Fresh factors correct the basic values instead.
    pub(super) fn is_accurate(&mut self) -> bool {
        let check_work = (self.variable_count() + 10 * self.row_count()) as u64;
        if !self.state.is_suspect && self.work() < self.checked_at + CHECK_RARITY * check_work {
            return true;
        }
        self.state.objective = self.true_objective();
        self.compute_residuals();
        let has_small_residuals = self.has_small_residuals();
        if self.factor.update_count() > 0 && !(has_small_residuals && self.has_exact_duals()) {
            self.state.invalidate(Stale::Factors);
            return false;
        }
        if !has_small_residuals {
            self.cancel_residuals();
        }
        (self.state.is_suspect, self.checked_at) = (false, self.work());
        self.state.objective.is_finite()
    }

    fn has_small_residuals(&self) -> bool {
        self.residuals.iter().zip(self.column_count()..).all(|(residual, logical)| {
            residual.abs() <= TIGHTEST_PRIMAL_TOLERANCE
                || residual.abs()
                    <= RESIDUAL_SHARE * self.tolerance(logical, self.state.values[logical])
        })
    }

    fn has_exact_duals(&mut self) -> bool {
        self.own_work += 8 * self.row_count();
        self.state.variables.iter().map(|&variable| variable as usize).all(|variable| {
            let residual =
                self.costs[variable] - dot(self.matrix.line(variable), &self.state.duals);
            residual.abs() <= RESIDUAL_SHARE * DUAL_TOLERANCE
        })
    }
}
