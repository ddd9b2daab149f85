//! Certificates: Farkas rows and dual proofs.
//!
//! Any multipliers give a valid row when each takes the side that its sign asks for. So proofs are
//! summed from the unscaled rows, and errors in the multipliers can make one weak but never wrong.
//! The LP says `Infeasible` or `Cutoff` only if its proof refutes the present bounds.

use super::marks::Marks;
use super::simplex::{DUAL_TOLERANCE, Place, Simplex};
use super::sparse::Entry;
use super::{Lp, LpStatus};
use crate::numerics::Sum;
use crate::numerics::tolerance::{CANCELLATION, ROUNDING};

/// The share of its terms that the errors of a factorisation may leave of a basic column's zero.
const BASIC_ERROR: f64 = 1e-9;

/// The reduced costs that the simplex may leave with the wrong sign, as scaled.
const TOLERATED_GAIN: f64 = 10.0 * DUAL_TOLERANCE;

/// Such small coefficients would make the proof void on a column with no bound. The column is then
/// taken to stay within this many times its present size, or its scale if that is more.
const REACH: f64 = 1e3;

/// What is left of a coefficient that has cancelled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue {
    pub(crate) column: usize,
    pub(crate) value: f64,
    /// The value at which the LP has taken the column.
    pub(crate) at: f64,
}

/// The row `(values + residues) · x ≤ rhs`, in ascending order of columns. Whoever leaves the
/// residues out must pay for them in the side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    pub(crate) indices: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) residues: Vec<Residue>,
    /// It includes the errors of the rows.
    pub(crate) rhs: f64,
    /// Whether it is a dual proof, whose side the objective must be added to.
    pub(crate) has_objective: bool,
}

impl Proof {
    fn clear(&mut self) {
        self.indices.clear();
        self.values.clear();
        self.residues.clear();
        (self.rhs, self.has_objective) = (0.0, false);
    }
}

/// Scratch for summing rows, and the last sum. The coefficients are zero between uses.
#[derive(Clone, Debug, Default)]
pub(super) struct Aggregator {
    /// Unscaled, by row.
    multipliers: Vec<Entry>,
    coefficients: Vec<Sum>,
    touched: Marks,
    proof: Proof,
    /// By how much the bounds violate the proof, if it is that of the last solve.
    violation: Option<Sum>,
}

impl Aggregator {
    fn set_duals(&mut self, scaled: &[f64], simplex: &Simplex) {
        let duals = scaled.iter().zip(&simplex.units[simplex.column_count()..]).enumerate();
        self.multipliers.clear();
        self.multipliers.extend(
            duals
                .filter(|(_, (dual, _))| dual.abs() > CANCELLATION)
                .map(|(row, (dual, unit))| Entry::new(row, dual * simplex.objective_unit / unit)),
        );
    }

    pub(super) fn forget(&mut self) {
        self.violation = None;
    }
}

impl Lp {
    /// After `Infeasible`, a row that the bounds cannot satisfy. Otherwise `(c − Aᵀy) · x ≤ −yᵀb`,
    /// which holds for every point with objective at most `z` once `z` is added to its right side.
    pub(crate) fn proof(&mut self, proof: &mut Proof) {
        if self.last_solve.status != Some(LpStatus::Infeasible) {
            self.bound();
        }
        let own = &self.aggregator.proof;
        proof.indices.clone_from(&own.indices);
        proof.values.clone_from(&own.values);
        proof.residues.clone_from(&own.residues);
        (proof.rhs, proof.has_objective) = (own.rhs, own.has_objective);
    }

    /// After `Infeasible`, the multiplier of each row in the proof, unless crossed bounds or sides are
    /// the cause. A positive one belongs to the row's lower side.
    pub(crate) fn farkas_ray(&self) -> Option<Vec<f64>> {
        let mut ray = vec![0.0; self.row_count()];
        for &Entry { index, value } in &self.aggregator.multipliers {
            let sides = if value > 0.0 { &self.row_lower } else { &self.row_upper };
            ray[index as usize] = if sides[index as usize].is_finite() { value } else { 0.0 };
        }
        ray.iter().any(|&value| value != 0.0).then_some(ray)
    }

    /// What the duals of the last solve prove of the objective, within the bounds of that solve.
    /// At an optimum it is the objective, unless the tolerance on reduced costs hides a loss.
    pub(crate) fn bound(&mut self) -> f64 {
        let proved = self.aggregator.violation.unwrap_or_else(|| self.sum_dual_proof());
        match self.objective() {
            objective if (objective - proved.value()).abs() <= proved.error() => objective,
            _ if proved.value().is_nan() => f64::NEG_INFINITY,
            _ => proved.value(),
        }
    }

    /// By [`Side`](crate::numerics::Side), how far a point near `point` may miss the row and still be
    /// feasible up to the rounding of the model.
    pub(crate) fn side_errors(&self, row: usize, point: &[f64]) -> [f64; 2] {
        let terms = self.rows.line(row).iter().map(|(column, value)| (value * point[column]).abs());
        let rounding = ROUNDING * terms.sum::<f64>();
        self.row_errors[row].map(|error| error + rounding)
    }

    /// What these scaled duals prove of the objective, or else those of a paused simplex. Away from
    /// an optimum nothing says how far a column may move, so no reduced cost is forgiven.
    pub(super) fn early_bound(&mut self, duals: Option<&[f64]>) -> f64 {
        self.aggregator.set_duals(duals.unwrap_or(&self.simplex.state.duals), &self.simplex);
        let proved = self.aggregate(true).lower();
        let Proof { indices, values, .. } = &self.aggregator.proof;
        let is_bounded = indices.iter().zip(values).all(|(&column, &value)| {
            self.simplex.state.wanted[column as usize].minimiser(value).is_finite()
        });
        self.aggregator.forget();
        if is_bounded && !proved.is_nan() { proved } else { f64::NEG_INFINITY }
    }

    fn sum_dual_proof(&mut self) -> Sum {
        self.aggregator.set_duals(&self.simplex.state.duals, &self.simplex);
        self.aggregate(true)
    }

    /// Whether the simplex's row of the inverse, times `sign`, proves infeasibility.
    pub(super) fn prove_blocked(&mut self, sign: f64) -> bool {
        let units = &self.simplex.units[self.costs.len()..];
        let unscaled =
            |entry: &Entry| Entry::new(entry.index(), sign * entry.value / units[entry.index()]);
        self.aggregator.multipliers.clear();
        self.aggregator.multipliers.extend(self.simplex.inverse_row.iter().map(unscaled));
        self.aggregate(false).lower() > 0.0
    }

    /// Whether these multipliers, one for each row, prove infeasibility.
    pub(super) fn prove_with(&mut self, multipliers: &[f64]) -> bool {
        self.aggregator.multipliers.clear();
        let entries = multipliers.iter().enumerate().map(|(row, &value)| Entry::new(row, value));
        self.aggregator.multipliers.extend(entries);
        self.aggregate(false).lower() > 0.0
    }

    /// The crossed sides of a row are a proof. Crossed bounds need none, and get `0 ≤ 0`.
    pub(super) fn prove_crossed(&mut self, variable: usize) {
        self.aggregator.multipliers.clear();
        self.aggregator.proof.clear();
        if variable >= self.column_count() {
            self.aggregator.proof.rhs = -1.0;
        }
    }

    /// After a Farkas row that is violated only within its error, moves the sides of its rows
    /// outward by a part of theirs, so that the simplex can go on. Says whether any has moved.
    pub(super) fn widen_blocking_rows(&mut self) -> bool {
        let Some(violation) = self.aggregator.violation.filter(|sum| sum.upper() > 0.0) else {
            return false;
        };
        let share = (2.0 * violation.value().abs() / violation.error()).min(1.0);
        let point: Vec<f64> = (0..self.column_count()).map(|at| self.present_value(at)).collect();
        let mut has_moved = false;
        for Entry { index, value } in self.aggregator.multipliers.clone() {
            let (row, logical) = (index as usize, point.len() + index as usize);
            let (unit, wanted) = (self.simplex.units[logical], self.simplex.state.wanted[logical]);
            let old = (-wanted.upper * unit, -wanted.lower * unit);
            let (mut new, [below, above]) = (old, self.side_errors(row, &point));
            if value > 0.0 {
                let step = (old.0 - share * below).next_down();
                new.0 = step.max(self.row_lower[row] - 2.0 * below).min(old.0);
            } else {
                let step = (old.1 + share * above).next_up();
                new.1 = step.min(self.row_upper[row] + 2.0 * above).max(old.1);
            }
            has_moved |= new != old;
            self.simplex.want_bounds(logical, -new.1, -new.0);
        }
        has_moved
    }

    /// The column's value, within its bounds, at any stage of a solve.
    fn present_value(&self, column: usize) -> f64 {
        let (value, (lower, upper)) = (self.simplex.present_value(column), self.bounds(column));
        if value.is_finite() { value } else { 0.0 }.max(lower).min(upper)
    }

    /// Makes the proof by subtracting the multiples of the rows from the costs or from zero.
    /// Returns by how much the bounds violate it.
    fn aggregate(&mut self, with_costs: bool) -> Sum {
        let columns = self.column_count();
        let Aggregator { multipliers, coefficients, touched, .. } = &mut self.aggregator;
        coefficients.resize(columns, Sum::default());
        touched.grow(columns);
        if with_costs {
            for (column, &cost) in self.costs.iter().enumerate() {
                coefficients[column] = Sum::within(cost, ROUNDING * cost.abs());
                touched.insert_if(column, cost != 0.0);
            }
            self.simplex.own_work += 2 * columns + self.row_lower.len();
        }
        let (mut rhs, mut largest) = (Sum::default(), 0.0_f64);
        for &Entry { index, value: multiplier } in multipliers.iter() {
            let (row, is_upper) = (index as usize, multiplier <= 0.0);
            let side = if is_upper { self.row_upper[row] } else { self.row_lower[row] };
            if side.is_finite() && multiplier.is_finite() {
                rhs.add(-multiplier * side);
                rhs =
                    rhs.widened_by(multiplier.abs() * self.row_errors[row][usize::from(is_upper)]);
                largest = largest.max(multiplier.abs() * self.simplex.units[columns + row]);
                for (column, value) in self.rows.line(row).iter() {
                    coefficients[column].add(-multiplier * value);
                    touched.insert(column);
                }
                self.simplex.own_work += 2 * self.rows.line(row).len() + 10;
            }
        }
        let gain = if with_costs { TOLERATED_GAIN * self.simplex.objective_unit } else { 0.0 };
        let activity = self.collect_terms(CANCELLATION * largest, gain);
        self.aggregator.proof.rhs = rhs.upper() + activity.error();
        self.aggregator.proof.has_objective = with_costs;
        *self.aggregator.violation.insert(activity.minus(rhs))
    }

    /// Moves the coefficients to the proof, and returns its least activity. `multiplier_error` and
    /// `tolerated_gain` are in the terms of a scaled column.
    fn collect_terms(&mut self, multiplier_error: f64, tolerated_gain: f64) -> Sum {
        let mut aggregator = std::mem::take(&mut self.aggregator);
        let Aggregator { coefficients, touched, proof, .. } = &mut aggregator;
        let (mut activity, mut error) = (Sum::default(), 0.0);
        proof.clear();
        touched.retain(|column| {
            let coefficient = std::mem::take(&mut coefficients[column]);
            let (value, unit) = (coefficient.value(), self.simplex.units[column]);
            let mut at = self.simplex.state.wanted[column].minimiser(value) * unit;
            if coefficient.has_cancelled()
                || (at.is_infinite() && value.abs() * unit <= multiplier_error)
            {
                if at.is_infinite() || !coefficient.is_beyond_rounding() {
                    at = self.present_value(column);
                }
                proof.residues.extend((value != 0.0).then_some(Residue { column, value, at }));
            } else {
                if at.is_infinite() && self.is_tolerated(column, coefficient, tolerated_gain) {
                    let present = self.present_value(column);
                    at = present - (REACH * present.abs().max(unit)).copysign(value);
                }
                proof.indices.push(column as u32);
                proof.values.push(value);
            }
            if at != 0.0 {
                activity = activity.plus(Sum::within(value * at, 0.0));
                error += if at.is_finite() { coefficient.error() * at.abs() } else { 0.0 };
            }
            false
        });
        self.simplex.own_work += 8 * proof.indices.len();
        self.aggregator = aggregator;
        activity.widened_by(error)
    }

    /// Whether the coefficient may be no more than an error of the simplex.
    fn is_tolerated(&self, column: usize, coefficient: Sum, tolerated_gain: f64) -> bool {
        let (size, is_basic) =
            (coefficient.value().abs(), self.simplex.state.places[column] == Place::Basic);
        size * self.simplex.units[column] <= tolerated_gain
            || (is_basic && !self.is_strict && size <= BASIC_ERROR * coefficient.size())
    }
}
