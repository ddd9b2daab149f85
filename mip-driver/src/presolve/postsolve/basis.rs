//! The way back for the basis of an LP.
//!
//! Each reduction that removes a row makes one more variable basic when it is undone, and the duals
//! say which. So values, duals and statuses go back together. Where a reduction has only used the
//! optimum's existence, the basis may be a few pivots short, which the simplex makes up for.

use super::{Postsolve, SavedRow};
use crate::control::BasisStatus;
use crate::lp::{Lp, PackedBasis};
use crate::presolve::interval::{Interval, SIDES};
use crate::problem::Problem;

/// A value this close to a bound, relative to its size, is at it, and a smaller dual is zero. It
/// decides effort only.
const NEAR: f64 = 1e-9;

/// A reduction of an LP. A line is one of `Postsolve::saved_entries`.
#[derive(Clone, Debug)]
pub(in crate::presolve) enum BasisStep {
    /// The line holds the column's entries.
    Fixed {
        column: usize,
        value: f64,
        cost: f64,
        line: usize,
    },
    /// A column without cost has left these rows, and has widened their sides.
    Absorbed {
        column: usize,
        bounds: Interval,
        rows: Vec<(usize, SavedRow)>,
    },
    /// `kept` came to stand for `kept + ratio · removed`.
    Merged {
        kept: usize,
        kept_bounds: Interval,
        removed: usize,
        bounds: Interval,
        ratio: f64,
    },
    /// `factor` times the equation was added to the row.
    Combined {
        row: usize,
        equation: usize,
        factor: f64,
    },
    /// `factor` times the equation was taken from the objective.
    Priced {
        equation: usize,
        factor: f64,
    },
    Divided {
        row: usize,
        divisor: f64,
    },
    /// The row became bounds on its columns, each given with its entry and its old bounds.
    Bounded {
        row: usize,
        columns: Vec<(usize, f64, Interval)>,
    },
    /// The row `kept`, which had these entries and sides, took those of `removed` times `ratio`.
    Parallel {
        kept: usize,
        line: usize,
        sides: Interval,
        removed: usize,
        ratio: f64,
    },
}

/// A column's reduced cost or a row's dual, and whether it is basic.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) dual: f64,
    pub(super) is_basic: bool,
}

const BASIC: Standing = Standing { dual: 0.0, is_basic: true };

fn nonbasic(dual: f64) -> Standing {
    Standing { dual, is_basic: false }
}

impl Standing {
    /// Whether it is nonbasic at a value where these bounds would not hold it.
    fn is_loose(self, value: f64, bounds: Interval) -> bool {
        let is_at = |bound: f64| (value - bound).abs() <= NEAR * value.abs().max(1.0);
        let is_held = (is_at(bounds.lower) && self.dual >= -NEAR)
            || (is_at(bounds.upper) && self.dual <= NEAR);
        !self.is_basic && !is_held
    }
}

/// An optimal solution of an LP with its duals and its basis.
pub(crate) struct BasicSolution {
    pub(super) values: Vec<f64>,
    pub(super) columns: Vec<Standing>,
    pub(super) rows: Vec<Standing>,
    /// Whether the basis is known to be regular. It stays so while each step adds a row with its slack,
    /// or exchanges a slack for a column whose entry is the only choice of pivot.
    pub(super) is_regular: bool,
}

impl BasicSolution {
    pub(crate) fn of(lp: &Lp) -> Option<Self> {
        let standing =
            |status, &dual| if status == BasisStatus::Basic { BASIC } else { nonbasic(dual) };
        lp.has_basis().then(|| Self {
            values: lp.values().to_vec(),
            columns: (0..)
                .zip(lp.reduced_costs())
                .map(|(at, dual)| standing(lp.column_status(at), dual))
                .collect(),
            rows: (0..)
                .zip(lp.duals())
                .map(|(at, dual)| standing(lp.row_status(at), dual))
                .collect(),
            is_regular: true,
        })
    }

    /// Each nonbasic variable is at its nearer bound.
    pub(crate) fn basis(&self, problem: &Problem) -> PackedBasis {
        let status = |standing: &Standing, lower: f64, value: f64, upper: f64| match () {
            () if standing.is_basic => BasisStatus::Basic,
            () if value == 0.0 && lower < 0.0 && upper > 0.0 => BasisStatus::Free,
            () if value - lower <= upper - value => BasisStatus::AtLower,
            () => BasisStatus::AtUpper,
        };
        let columns = (self.columns.iter().enumerate()).map(|(at, standing)| {
            status(standing, problem.lower[at], self.values[at], problem.upper[at])
        });
        let rows = (self.rows.iter().zip(problem.ranged_rows())).map(
            |(standing, (lower, entries, upper))| {
                status(standing, lower, entries.dot(&self.values), upper)
            },
        );
        PackedBasis::new(columns, rows)
    }
}

/// A bound that lies in `allowed`, or zero if nothing limits the value.
fn resting_value(bounds: Interval, allowed: Interval) -> Option<f64> {
    let is_allowed =
        |bound: &f64| (allowed.nearest(*bound) - bound).abs() <= NEAR * bound.abs().max(1.0);
    let bound =
        [bounds.lower, bounds.upper].into_iter().filter(|bound| bound.is_finite()).find(is_allowed);
    bound.or((bounds.intersection(allowed) == Interval::FREE).then_some(0.0))
}

impl Postsolve {
    /// The same solution for the input, if that is an LP and the solution has no further rows.
    pub(crate) fn restore_basis(&self, reduced: &BasicSolution) -> Option<BasicSolution> {
        let steps = self
            .basis_steps
            .as_ref()
            .filter(|_| reduced.rows.len() == self.surviving_rows.len())?;
        let count = self.is_redefined.len();
        let mut solution = BasicSolution {
            values: vec![0.0; count],
            columns: vec![BASIC; count],
            rows: vec![BASIC; self.row_count],
            is_regular: reduced.is_regular,
        };
        for (at, &column) in self.survivors.iter().enumerate() {
            (solution.values[column], solution.columns[column]) =
                (reduced.values[at], reduced.columns[at]);
        }
        self.surviving_rows
            .iter()
            .zip(&reduced.rows)
            .for_each(|(&row, &standing)| solution.rows[row] = standing);
        steps.iter().rev().for_each(|step| self.undo_for_basis(step, &mut solution));
        Some(solution)
    }

    fn undo_for_basis(&self, step: &BasisStep, solution: &mut BasicSolution) {
        let BasicSolution { values, columns, rows, is_regular } = solution;
        match *step {
            BasisStep::Fixed { column, value, cost, line } => {
                let priced =
                    self.saved_entries.line(line).iter().map(|(row, entry)| entry * rows[row].dual);
                (values[column], columns[column]) = (value, nonbasic(cost - priced.sum::<f64>()));
            }
            BasisStep::Absorbed { column, bounds, ref rows } => {
                self.undo_absorbed(column, bounds, rows, solution)
            }
            BasisStep::Merged { kept, kept_bounds, removed, bounds, ratio } => {
                let allowed =
                    Interval::point(values[kept]).plus(kept_bounds.times(-1.0)).divided_by(ratio);
                columns[removed] = nonbasic(ratio * columns[kept].dual);
                values[removed] = resting_value(bounds, allowed).unwrap_or_else(|| {
                    columns.swap(kept, removed);
                    bounds.nearest(if allowed.lower.is_finite() {
                        allowed.lower
                    } else {
                        allowed.upper
                    })
                });
                values[kept] -= ratio * values[removed];
            }
            BasisStep::Combined { row, equation, factor } => {
                *is_regular &= rows[row].is_basic || !rows[equation].is_basic;
                rows[equation].dual += factor * rows[row].dual;
            }
            BasisStep::Priced { equation, factor } => rows[equation].dual += factor,
            BasisStep::Divided { row, divisor } => rows[row].dual /= divisor,
            BasisStep::Bounded { row, columns: ref bounded } => {
                let loose = bounded
                    .iter()
                    .filter(|&&(at, _, bounds)| columns[at].is_loose(values[at], bounds));
                let duals = loose.map(|&(at, entry, _)| (at, columns[at].dual / entry));
                let entering = duals.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
                if let Some((entering, dual)) = entering.filter(|_| rows[row].is_basic) {
                    *is_regular &= bounded.iter().all(|&(at, ..)| !columns[at].is_basic);
                    bounded.iter().for_each(|&(at, entry, _)| columns[at].dual -= entry * dual);
                    (rows[row], columns[entering]) = (nonbasic(dual), BASIC);
                }
            }
            BasisStep::Parallel { kept, line, sides, removed, ratio } => {
                if rows[kept].is_loose(self.saved_entries.line(line).dot(values), sides) {
                    (rows[removed], rows[kept]) = (nonbasic(ratio * rows[kept].dual), BASIC);
                }
            }
        }
    }

    /// The column rests at a bound if its rows allow that. Otherwise it is basic in place of the row
    /// that stops it, as it always is in an equation with room to spare.
    fn undo_absorbed(
        &self,
        column: usize,
        bounds: Interval,
        rows: &[(usize, SavedRow)],
        solution: &mut BasicSolution,
    ) {
        let allowed: Vec<_> =
            rows.iter().map(|&(_, saved)| self.allowed_by(saved, &solution.values)).collect();
        let common = allowed.iter().copied().fold(Interval::FREE, Interval::intersection);
        let side = SIDES.into_iter().find(|&side| common[side].is_finite());
        let stopping = side.and_then(|side| {
            rows.iter()
                .zip(&allowed)
                .find(|(_, own)| own[side] == common[side])
                .map(|(row, _)| (row, common[side]))
        });
        let resting = resting_value(bounds, common);
        let stopping = stopping.filter(|((row, saved), _)| {
            solution.rows[*row].is_basic && (resting.is_none() || saved.sides.is_point())
        });
        (solution.values[column], solution.columns[column]) = match stopping {
            Some((&(row, _), value)) => {
                solution.is_regular &= rows.iter().all(|&(at, _)| solution.rows[at].is_basic);
                solution.rows[row].is_basic = false;
                (value, BASIC)
            }
            None => {
                let priced: f64 = rows
                    .iter()
                    .map(|&(row, saved)| saved.coefficient * solution.rows[row].dual)
                    .sum();
                (resting.unwrap_or_else(|| bounds.nearest(common.nearest(0.0))), nonbasic(-priced))
            }
        };
    }
}
