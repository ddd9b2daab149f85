//! The linear relaxation of a part, whose Farkas proofs name the members that they use.
//!
//! Each row's activity is a column of its own, so that every member is a bound: switching one keeps
//! the basis, and a proof's coefficients are its support. The simplex proves infeasibility with one
//! violated bound and some independent tight ones, so that support is close to irreducible already.

use super::{Answer, Member, Part};
use crate::control::{Status, Stop};
use crate::lp::{BasisStatus, Limits, Lp, LpStatus, PackedBasis, Proof};
use crate::model::Row;
use crate::numerics::tolerance::allowed_violation;
use crate::problem::Problem;

/// A proof that survives a widening of its members convinces a solver with other tolerances too.
/// These widenings are tried in turn, as multiples of what a solution may violate.
const WIDENINGS: [f64; 10] = [1e-3, 1e-2, 0.1, 1.0, 10.0, 1e2, 1e3, 1e4, 1e5, 1e6];

pub(super) struct FarkasLp {
    lp: Lp,
    /// For each column, the positions of the members that are its lower and its upper bound.
    owners: Vec<[Option<usize>; 2]>,
    /// The row of each activity column. Indicator rows have none.
    rows: Vec<Row>,
}

impl FarkasLp {
    pub(super) fn new(part: &Part) -> Self {
        let (model, mut problem) = (part.model(), Problem::default());
        let rows = (0..model.row_count()).map(Row::from_index);
        let rows: Vec<_> = rows.filter(|row| !model.indicators.contains_key(row)).collect();
        let first_activity = model.variable_count();
        for column in 0..first_activity + rows.len() {
            let (lower, upper) = bounds(part, &rows, column);
            problem.add_column(0.0, lower, upper, false);
        }
        for (activity, row) in (first_activity..).zip(&rows) {
            problem.add_row(
                0.0,
                model.rows.line(row.index()).iter().chain([(activity, -1.0)]),
                0.0,
            );
        }
        let mut lp = Lp::new(&problem);
        lp.demand_strict_proofs();
        let columns = (0..problem.column_count()).map(|column| {
            if column < first_activity { BasisStatus::AtLower } else { BasisStatus::Basic }
        });
        lp.set_basis(&PackedBasis::new(columns, rows.iter().map(|_| BasisStatus::AtLower)));

        let mut owners = vec![[None; 2]; problem.column_count()];
        let activity = |row: Row| Some(first_activity + rows.binary_search(&row).ok()?);
        for (position, &place) in part.places().iter().enumerate() {
            let column = place.bounded_variable().map(|variable| variable.index());
            if let Some(column) = column.or_else(|| activity(place.row()?)) {
                let is_upper = matches!(place, Member::RowUpper(_) | Member::UpperBound(_));
                owners[column][usize::from(is_upper)] = Some(position);
            }
        }
        Self { lp, owners, rows }
    }

    pub(super) fn test(&mut self, part: &Part, iterations: u64, stop: &Stop) -> Answer {
        match self.solve(part, 0.0, iterations, stop) {
            LpStatus::Infeasible => Answer::Infeasible(self.support(part)),
            LpStatus::Optimal => {
                let columns = part.model().columns.iter().zip(self.lp.values());
                let point: Vec<_> = columns
                    .map(|(column, &x)| if column.kind.is_integer() { x.round() } else { x })
                    .collect();
                match part.admits(&point) {
                    true => Answer::Feasible(point),
                    false => Answer::Unknown(Status::NumericalTrouble),
                }
            }
            _ => Answer::Unknown(Status::NumericalTrouble),
        }
    }

    /// The most widening that a proof survives, if any does, and that proof's support.
    pub(super) fn sturdiest_proof(
        &mut self,
        part: &Part,
        stop: &Stop,
    ) -> Option<(f64, Vec<usize>)> {
        let proofs = WIDENINGS.into_iter().map_while(|widening| {
            let status = self.solve(part, widening, u64::MAX, stop);
            (status == LpStatus::Infeasible).then(|| (widening, self.support(part)))
        });
        proofs.last()
    }

    fn solve(&mut self, part: &Part, widening: f64, iterations: u64, stop: &Stop) -> LpStatus {
        for (column, owners) in self.owners.iter().enumerate() {
            let (lower, upper) = bounds(part, &self.rows, column);
            let margin = |bound: f64, owner: Option<usize>| {
                let is_member = bound.is_finite() && owner.is_some_and(|owner| part.is_on(owner));
                if is_member { widening * allowed_violation(bound) } else { 0.0 }
            };
            let (below, above) = (margin(lower, owners[0]), margin(upper, owners[1]));
            self.lp.set_bounds(column, lower - below, upper + above);
        }
        self.lp.solve(Limits { iterations, ..Limits::default() }, stop)
    }

    /// The members in the proof of the last solve. Crossed bounds are their own proof.
    fn support(&mut self, part: &Part) -> Vec<usize> {
        let mut proof = Proof::default();
        self.lp.proof(&mut proof);
        let owners: Vec<_> = if proof.indices.is_empty() {
            self.most_crossed().map_or(Vec::new(), |column| self.owners[column].into())
        } else {
            let entries = proof.indices.iter().zip(&proof.values);
            entries
                .map(|(&at, &value)| self.owners[at as usize][usize::from(value < 0.0)])
                .collect()
        };
        owners.into_iter().flatten().filter(|&position| part.is_on(position)).collect()
    }

    fn most_crossed(&self) -> Option<usize> {
        let crossing = |&column: &usize| match self.lp.bounds(column) {
            (f64::INFINITY, _) | (_, f64::NEG_INFINITY) => f64::INFINITY,
            (lower, upper) => lower - upper,
        };
        (0..self.owners.len()).max_by(|a, b| crossing(a).total_cmp(&crossing(b)))
    }
}

/// The bounds of a variable or an activity under the members that are on.
fn bounds(part: &Part, rows: &[Row], column: usize) -> (f64, f64) {
    let model = part.model();
    match column.checked_sub(model.variable_count()).map(|activity| rows[activity].index()) {
        Some(row) => (model.row_lower[row], model.row_upper[row]),
        None => model.columns[column].hull(),
    }
}
