//! One exchange of the basis, the same for the dual and the primal simplex.

use super::bounds::LARGE_STEP;
use super::{Halt, Place, Simplex, Stale, State};
use crate::lp::sparse::{Entry, add_multiple};

/// The pivot is computed twice, from its row and from its column. If the two differ by this share,
/// the factors are too inexact to go on with.
const LARGEST_DISAGREEMENT: f64 = 1e-7;

/// The same for fresh factors, which cannot be improved on.
const LARGEST_FRESH_DISAGREEMENT: f64 = 1e-3;

/// From this disagreement on, the solution is checked before it is called optimal.
const SUSPECT_DISAGREEMENT: f64 = 1e-12;

/// Cancellation can take an updated edge weight to zero or below.
const LEAST_WEIGHT: f64 = 1e-4;

impl State {
    /// Subtracts `step · column` from the basic values.
    pub(super) fn step_basics(&mut self, step: f64, column: &[Entry]) {
        let basics = &mut self.basics[..];
        for entry in column {
            let basic = &mut basics[entry.index()];
            basic.value -= step * entry.value;
            self.violated.insert_if(entry.index(), basic.violation() > 0.0);
        }
    }

    /// Adds `step · multipliers` to the duals, where `row` is the multipliers' pivot row.
    pub(super) fn step_duals(&mut self, step: f64, multipliers: &[Entry], row: &[Entry]) {
        if step != 0.0 {
            add_multiple(&mut self.duals, step, multipliers);
            add_multiple(&mut self.reduced_costs, -step, row);
        }
    }
}

/// The value of `line` at `index`.
pub(super) fn value_at(line: &[Entry], index: usize) -> f64 {
    line.iter().find(|entry| entry.index() == index).map_or(0.0, |entry| entry.value)
}

impl Simplex {
    /// Computes `inverse_row`, and from it the exact edge weight of `position`.
    pub(super) fn compute_inverse_row(&mut self, position: usize) {
        self.factor.solve_leaving(position, &mut self.inverse_row);
        let norm = self.inverse_row.iter().map(|entry| entry.value * entry.value).sum::<f64>();
        self.state.basics[position].weight = norm.max(f64::MIN_POSITIVE);
    }

    pub(super) fn compute_pivot_row(&mut self) {
        self.pricing.price(
            &self.matrix,
            &self.state.places,
            &self.inverse_row,
            &mut self.pivot_row,
        );
    }

    /// For the dual simplex, which knows `inverse_row` by now, it also computes `edge_products`.
    pub(super) fn compute_pivot_column(&mut self, variable: usize, knows_row: bool) {
        let sides =
            (self.matrix.line(variable), if knows_row { &self.inverse_row[..] } else { &[] });
        self.factor.solve_entering(sides, &mut self.pivot_column, &mut self.edge_products);
    }

    /// How fast the reduced costs of the nonbasic variables fall as this variable's cost rises.
    pub(in crate::lp) fn tableau_row(&mut self, variable: usize) -> Vec<(usize, f64)> {
        if self.state.places[variable] != Place::Basic {
            return vec![(variable, -1.0)];
        }
        self.compute_inverse_row(self.state.positions[variable] as usize);
        self.compute_pivot_row();
        let entries = self.pivot_row.iter().map(|entry| (entry.index(), entry.value));
        entries.filter(|&(other, _)| self.state.places[other].is_movable()).collect()
    }

    /// How fast the basic variables fall as this nonbasic one rises.
    pub(in crate::lp) fn tableau_column(&mut self, variable: usize) -> Vec<(usize, f64)> {
        self.compute_pivot_column(variable, false);
        let by_variable =
            |entry: &Entry| (self.state.variables[entry.index()] as usize, entry.value);
        self.pivot_column.iter().map(by_variable).collect()
    }

    pub(super) fn compute_edge_products(&mut self) {
        self.factor.solve_at(&self.inverse_row, &self.pivot_column, &mut self.edge_products);
    }

    /// Whether the two values of a pivot agree. If not, the factors are marked as stale.
    pub(super) fn is_stable(&mut self, from_row: f64, from_column: f64) -> Result<bool, Halt> {
        let disagreement = (from_row - from_column).abs() / from_row.abs().min(from_column.abs());
        self.state.is_suspect |= disagreement > SUSPECT_DISAGREEMENT;
        if disagreement <= LARGEST_DISAGREEMENT {
            Ok(true)
        } else if self.factor.update_count() > 0 {
            self.state.invalidate(Stale::Factors);
            Ok(false)
        } else if disagreement <= LARGEST_FRESH_DISAGREEMENT {
            Ok(true)
        } else {
            Err(Halt::Trouble)
        }
    }

    /// Exchanges `entering` for the variable at `position`, which leaves at `bound`. The pivot row,
    /// the pivot column and the edge products have been computed. `pivot` is where the two cross.
    pub(super) fn exchange(&mut self, position: usize, bound: f64, entering: usize, pivot: f64) {
        let leaving = self.state.variables[position] as usize;
        let primal_step = (self.state.basics[position].value - bound) / pivot;
        let dual_step = self.state.reduced_costs[entering] / pivot;
        self.step_basics_and_weights(position, pivot, primal_step);

        let state = &mut self.state;
        state.objective += primal_step * state.reduced_costs[entering];
        state.is_suspect |= primal_step.abs() > LARGE_STEP || dual_step.abs() > LARGE_STEP;
        state.step_duals(dual_step, &self.inverse_row, &self.pivot_row);
        state.reduced_costs[entering] = 0.0;
        state.reduced_costs[leaving] = -dual_step;
        state.places[entering] = Place::Basic;
        state.positions[entering] = position as u32;
        state.variables[position] = entering as u32;
        state.basics[position].value = state.values[entering] + primal_step;
        self.load_bounds(position);
        self.rest_near(leaving, bound);
        if self.state.places[leaving].is_movable() {
            self.pricing.list(&self.matrix, leaving);
        }

        self.factor.update(position, pivot);
        self.iterations += 1;
        self.own_work += 150 + self.pivot_row.len() + 2 * self.inverse_row.len();
        if self.is_worn() {
            self.state.invalidate(Stale::Factors);
        }
    }

    /// The primal step, and Forrest and Goldfarb's update of the edge weights, in one pass.
    fn step_basics_and_weights(&mut self, position: usize, pivot: f64, step: f64) {
        let (basics, violated) = (&mut self.state.basics[..], &mut self.state.violated);
        let weight = basics[position].weight / (pivot * pivot);
        let cross = -2.0 / pivot;
        for (entry, product) in self.pivot_column.iter().zip(&self.edge_products) {
            let basic = &mut basics[entry.index()];
            let updated = basic.weight + entry.value * (entry.value * weight + cross * product);
            basic.weight = if updated > LEAST_WEIGHT { updated } else { LEAST_WEIGHT };
            basic.value -= step * entry.value;
            violated.insert_if(entry.index(), basic.violation() > 0.0);
        }
        self.own_work += 2 * self.pivot_column.len();
        basics[position].weight = weight.max(LEAST_WEIGHT);
    }
}
