//! Takes the tolerance out of the bounds that probing implies for continuous columns.
//!
//! The engine widens each row over reals, so it reports `y ≥ 10.999999` where the rows say `y ≥ 11`.
//! A cut built on that has a vertex just outside the problem, which a big M lets the LP accept. So
//! probing only says which bounds move; each is worked out again from the rows, or left out.

use super::cut::AT_BOUND;
use crate::numerics::{Side, Sum};
use crate::problem::{Implication, Problem};

/// Passes over the bounds of one probe. Each follows a chain of rows at least one step further.
const MAX_PASSES: usize = 6;

/// The entries that may be read: this many, and so many passes over the matrix on top.
const BASE_BUDGET: usize = 500_000;
const BUDGET_PASSES: usize = 20;

/// The bounds that hold under one probe.
struct Probe<'a> {
    problem: &'a Problem,
    lower: Vec<f64>,
    upper: Vec<f64>,
    budget: usize,
}

/// The implications of one trigger and value are expected to follow each other.
pub(super) fn restate(problem: &Problem, implications: Vec<Implication>) -> Vec<Implication> {
    if implications.iter().all(|implied| problem.is_integer[implied.column]) {
        return implications;
    }
    let mut probe = Probe {
        problem,
        lower: problem.lower.clone(),
        upper: problem.upper.clone(),
        budget: BASE_BUDGET + BUDGET_PASSES * problem.rows.nonzero_count(),
    };
    let groups = implications.chunk_by(|a, b| (a.trigger, a.when) == (b.trigger, b.when));
    groups.flat_map(|group| probe.restate(group)).collect()
}

impl Probe<'_> {
    fn restate(&mut self, group: &[Implication]) -> Vec<Implication> {
        let (problem, Implication { trigger, when, .. }) = (self.problem, group[0]);
        let (mut exact, mut open): (Vec<Implication>, Vec<_>) =
            group.iter().partition(|implied| problem.is_integer[implied.column]);
        (self.lower[trigger], self.upper[trigger]) = (f64::from(when), f64::from(when));
        exact.iter().for_each(|implied| *self.bound(implied) = implied.bound);
        for _ in 0..MAX_PASSES {
            let count = open.len();
            open.retain(|implied| {
                let (sign, limit) = (implied.side.outward(), self.limit_from_rows(implied));
                let current = self.bound(implied);
                *current = sign * limit.min(sign * *current);
                let is_confirmed = limit <= sign * implied.bound + AT_BOUND;
                if is_confirmed {
                    exact.push(Implication { bound: *current, ..*implied });
                }
                !is_confirmed
            });
            if open.len() == count {
                break;
            }
            open.reverse();
        }
        for column in group.iter().map(|implied| implied.column).chain([trigger]) {
            (self.lower[column], self.upper[column]) =
                (problem.lower[column], problem.upper[column]);
        }
        exact
    }

    fn bound(&mut self, implied: &Implication) -> &mut f64 {
        match implied.side {
            Side::Lower => &mut self.lower[implied.column],
            Side::Upper => &mut self.upper[implied.column],
        }
    }

    /// The least upper bound on `side.outward() · column` that one row gives.
    fn limit_from_rows(&mut self, &Implication { column, side, .. }: &Implication) -> f64 {
        let mut least = f64::INFINITY;
        for (row, coefficient) in self.problem.columns().line(column).iter() {
            let (lower, entries, upper) = self.problem.widened_row(row);
            let Some(budget) = self.budget.checked_sub(entries.len()) else { break };
            self.budget = budget;
            let orientation = side.outward() * coefficient.signum();
            let mut residual = Sum::of(if orientation > 0.0 { upper } else { -lower });
            for (other, value) in entries.iter().filter(|&(other, _)| other != column) {
                let bounds = if orientation * value > 0.0 { &self.lower } else { &self.upper };
                residual.add(-orientation * value * bounds[other]);
            }
            if residual.upper().is_finite() {
                least = least.min(residual.upper() / coefficient.abs());
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_widened_bounds_becomes_exact_and_an_unfounded_one_goes() {
        let mut problem = Problem::default();
        let [bought, made, idle] =
            [(); 3].map(|()| problem.add_column(1.0, 0.0, f64::INFINITY, false));
        let trigger = problem.add_column(1.0, 0.0, 1.0, true);
        problem.add_row(f64::NEG_INFINITY, [(made, 1.0), (trigger, -1e6)], 0.0);
        problem.add_row(-11.0, [(made, -1.0), (bought, -1.0)], -11.0);
        let implied =
            |(column, side, bound)| Implication { trigger, when: false, column, side, bound };
        let widened =
            [(bought, Side::Lower, 10.999999), (made, Side::Upper, 5e-7), (idle, Side::Upper, 3.0)];
        let exact = restate(&problem, widened.map(implied).to_vec());
        assert_eq!(exact.iter().map(|each| each.column).collect::<Vec<_>>(), [made, bought]);
        assert_eq!(exact[0].bound, 0.0);
        assert!((11.0 - 1e-13..=11.0).contains(&exact[1].bound));
    }
}
