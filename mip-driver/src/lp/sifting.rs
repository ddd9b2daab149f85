//! Sifting, for an LP with far more columns than rows.
//!
//! Most columns are held at their lower bounds, where the simplex does not price them. After each
//! solve those with the best reduced costs are released, or those that could mend its infeasibility.

use super::{BasisStatus, Limits, Lp, LpStatus, Proof};
use crate::control::Stop;

/// Sifting pays from this many columns in all, and this many for each row.
const FEWEST_COLUMNS: usize = 5_000;
const COLUMNS_PER_ROW: usize = 20;

/// A round releases this many columns, and one for each row.
const RELEASED: usize = 100;

/// Each row starts with this many of its cheapest columns.
const FIRST_PER_ROW: u8 = 5;

pub(super) struct Sifting {
    held: Vec<usize>,
    /// Whether the dual simplex may take over.
    may_give_way: bool,
}

impl Sifting {
    pub(super) fn suits(lp: &Lp) -> bool {
        lp.column_count() >= FEWEST_COLUMNS.max(COLUMNS_PER_ROW * lp.row_count())
    }

    /// The LP's matrix is loaded.
    pub(super) fn new(lp: &Lp, may_give_way: bool) -> Self {
        let (matrix, costs) = (&lp.simplex.matrix, &lp.simplex.costs);
        let price = |column: usize| costs[column] / matrix.line(column).len().max(1) as f64;
        let mut held: Vec<usize> =
            (0..lp.column_count()).filter(|&at| lp.bounds(at).0.is_finite()).collect();
        held.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        let mut wanted = vec![FIRST_PER_ROW; lp.row_count()];
        held.retain(|&column| {
            let is_wanted = matrix.line(column).iter().any(|entry| wanted[entry.index()] > 0);
            for entry in matrix.line(column).iter().filter(|_| is_wanted) {
                wanted[entry.index()] = wanted[entry.index()].saturating_sub(1);
            }
            !is_wanted
        });
        Self { held, may_give_way }
    }

    /// Solves the LP as `Lp::solve` does, and leaves it with its own bounds.
    pub(super) fn solve(&mut self, lp: &mut Lp, limits: Limits, stop: &Stop) -> LpStatus {
        let end = lp.work().saturating_add(limits.work);
        let rest =
            |lp: &Lp, cutoff| Limits { work: end.saturating_sub(lp.work()), cutoff, ..limits };
        let uppers: Vec<f64> = (0..lp.column_count()).map(|column| lp.bounds(column).1).collect();
        self.held
            .iter()
            .for_each(|&column| lp.set_bounds(column, lp.bounds(column).0, lp.bounds(column).0));
        let mut status = LpStatus::Optimal;
        while !self.held.is_empty() {
            // With columns held, an objective above the cutoff proves nothing.
            status = lp.solve(rest(lp, f64::INFINITY), stop);
            if self.may_give_way && Self::has_many_at_upper(lp) {
                lp.prefer_dual();
                break;
            }
            let released = self.release(lp, status);
            if released.is_empty() {
                break;
            }
            released
                .into_iter()
                .for_each(|column| lp.set_bounds(column, lp.bounds(column).0, uppers[column]));
            lp.keep_basis();
        }
        self.held
            .iter()
            .for_each(|&column| lp.set_bounds(column, lp.bounds(column).0, uppers[column]));
        if status == LpStatus::IterationLimit {
            return status;
        }
        self.held.clear();
        lp.solve(rest(lp, limits.cutoff), stop)
    }

    /// The solution is then far larger than a basis. The dual simplex moves many columns to their upper
    /// bounds in one iteration, where sifting would take a round for every few.
    fn has_many_at_upper(lp: &Lp) -> bool {
        let at_upper =
            (0..lp.column_count()).filter(|&at| lp.column_status(at) == BasisStatus::AtUpper);
        at_upper.count() > RELEASED + lp.row_count()
    }

    /// Takes the most promising columns off the list.
    fn release(&mut self, lp: &mut Lp, status: LpStatus) -> Vec<usize> {
        let mut slopes = vec![0.0; lp.column_count()];
        if status == LpStatus::Optimal {
            self.held.iter().for_each(|&column| {
                slopes[column] = lp.reduced_cost(column) / lp.simplex.objective_unit
            });
        } else if status == LpStatus::Infeasible {
            let mut proof = Proof::default();
            lp.proof(&mut proof);
            proof
                .indices
                .iter()
                .zip(proof.values)
                .for_each(|(&column, value)| slopes[column as usize] = value);
        }
        lp.simplex.own_work += lp.rows.nonzero_count() + 10 * slopes.len();
        let merit = |column: usize| slopes[column] * lp.simplex.units[column];
        let mut best: Vec<usize> = self
            .held
            .iter()
            .copied()
            .filter(|&at| merit(at) < -super::simplex::DUAL_TOLERANCE)
            .collect();
        best.sort_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        best.truncate(RELEASED + lp.row_count());
        let mut is_released = vec![false; slopes.len()];
        best.iter().for_each(|&column| is_released[column] = true);
        self.held.retain(|&column| !is_released[column]);
        best
    }
}
