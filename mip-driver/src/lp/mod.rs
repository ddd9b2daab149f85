//! The LP relaxation: a sparse bounded dual simplex made for warm re-solves.
//!
//! [`Lp`] speaks in the problem's own terms: unscaled, minimising, without the offset. Inside,
//! `simplex` iterates on a scaled copy, `factor` keeps the basis factorised, `proof` and `ray`
//! check every certificate against the unscaled rows, and `rescue` takes over on numerical trouble.
//! `method` decides how a first solve gets near the optimum: by a crash, sifting or the `barrier`.

mod barrier;
mod basis;
mod factor;
mod interior;
mod late_rows;
mod marks;
mod method;
mod proof;
mod ranging;
mod ray;
mod report;
mod rescue;
mod scaling;
mod sifting;
mod simplex;
mod solve;
mod sparse;
#[cfg(test)]
mod tests;

pub(crate) use crate::control::BasisStatus;
use crate::numerics::{SparseMatrix, SparseView};
use crate::problem::{Footprint, Problem};
pub(crate) use basis::{BasicVariable, PackedBasis};
pub(crate) use method::FirstSolve;
use proof::Aggregator;
pub(crate) use proof::Proof;
pub(crate) use report::Degeneracy;
use report::Reports;
use simplex::{Saved, Simplex, remove_flagged};
pub(crate) use solve::{Limits, LpStatus};

/// Minimise `costs · x` over ranged rows and bounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lp {
    costs: Vec<f64>,
    rows: SparseMatrix,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    /// As [`Problem::row_errors`]. Only proofs allow for them: the simplex sees the sides as stated.
    row_errors: Vec<[f64; 2]>,
    simplex: Simplex,
    last_solve: LastSolve,
    /// Whether a Farkas row may ignore only the least rounding error on a column with no bound.
    is_strict: bool,
    reports: Reports,
    aggregator: Aggregator,
    /// The ray of the last `Unbounded`.
    ray: Vec<f64>,
}

/// What the last solve found, besides the solution.
#[derive(Clone, Copy, Debug, Default)]
struct LastSolve {
    status: Option<LpStatus>,
    objective: f64,
    /// Whether the solution is that of the simplex's basis.
    is_basic: bool,
}

/// An [`Lp`] between two solves: basis, factors, edge weights, bounds and solution. It belongs to
/// the `Lp` that filled it, and holds until that one's rows change.
#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    simplex: Saved,
    last_solve: LastSolve,
}

impl Lp {
    /// The memory of a new LP.
    pub(crate) const FOOTPRINT: Footprint = Footprint { column: 110, row: 150, nonzero: 12 };

    /// The relaxation of `problem`, without its integrality and its implications.
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut lp = Self {
            costs: problem.costs.clone(),
            rows: SparseMatrix::clone(&problem.rows),
            row_lower: problem.row_lower.clone(),
            row_upper: problem.row_upper.clone(),
            row_errors: problem.row_errors.clone(),
            ..Self::default()
        };
        let units = scaling::column_units(&problem.rows, problem.column_count());
        lp.simplex = lp.scaled_by(&units, |column| (problem.lower[column], problem.upper[column]));
        lp
    }

    /// A successor of the simplex with the same rows and costs, whose columns have these units.
    fn scaled_by(&self, units: &[f64], bounds: impl Fn(usize) -> (f64, f64)) -> Simplex {
        let mut simplex = self.simplex.successor();
        simplex.reserve(self.column_count(), self.row_count());
        simplex.push_columns(units, bounds);
        for (lower, entries, upper) in (0..self.row_count()).map(|row| self.row(row)) {
            simplex.push_row(entries, lower, upper);
        }
        simplex.set_costs(&self.costs);
        simplex
    }

    /// Becomes the relaxation of `problem`, which is expected to be much like the last one, and keeps
    /// the basis. The factors stay too unless the matrix has changed.
    pub(crate) fn change_to(&mut self, problem: &Problem) {
        let has_same_rows =
            problem.column_count() == self.column_count() && problem.rows.starts_with(&self.rows);
        if !has_same_rows {
            let old = std::mem::replace(self, Self::new(problem));
            let status = |at| {
                if at < old.column_count() { old.column_status(at) } else { BasisStatus::Free }
            };
            let rows = (0..old.row_count().min(self.row_count())).map(|row| old.row_status(row));
            self.set_basis(&PackedBasis::new((0..self.column_count()).map(status), rows));
            return self.simplex.inherit_weights(&old.simplex);
        }
        let old_rows = self.row_count();
        for column in 0..self.column_count() {
            self.set_bounds(column, problem.lower[column], problem.upper[column]);
        }
        for (row, (lower, entries, upper)) in problem.ranged_rows().enumerate() {
            if row < old_rows {
                (self.row_lower[row], self.row_upper[row]) = (lower, upper);
                self.simplex.want_bounds(self.costs.len() + row, -upper, -lower);
            } else {
                self.add_row(lower, entries, upper);
            }
        }
        self.rescale_for(old_rows);
        if self.costs != problem.costs {
            self.set_costs(&problem.costs);
        }
    }

    /// Has an LP that only very distant points satisfy end in `Trouble` rather than `Infeasible`.
    pub(crate) fn demand_strict_proofs(&mut self) {
        self.is_strict = true;
    }

    pub(crate) fn row_count(&self) -> usize {
        self.row_lower.len()
    }

    pub(crate) fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// The bytes that a step with this footprint takes on the LP as it stands.
    pub(crate) fn bytes_for(&self, footprint: Footprint) -> usize {
        footprint.of_size(self.column_count(), self.row_count(), self.rows.nonzero_count())
    }

    /// Takes constant time. The last solve's results stay readable.
    #[inline]
    pub(crate) fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        debug_assert!(column < self.column_count());
        self.simplex.want_bounds(column, lower, upper);
    }

    #[inline]
    pub(crate) fn bounds(&self, column: usize) -> (f64, f64) {
        let (bounds, unit) = (self.simplex.state.wanted[column], self.simplex.units[column]);
        (bounds.lower * unit, bounds.upper * unit)
    }

    /// Keeps the basis. The last solve's duals and reduced costs lose their meaning.
    pub(crate) fn set_costs(&mut self, costs: &[f64]) {
        self.costs.copy_from_slice(costs);
        self.simplex.set_costs(costs);
        self.aggregator.forget();
    }

    /// The row's lower side, entries and upper side.
    pub(crate) fn row(&self, row: usize) -> (f64, SparseView<'_>, f64) {
        (self.row_lower[row], self.rows.line(row), self.row_upper[row])
    }

    /// Appends a row with a basic slack. The next solve loads all new rows at once.
    pub(crate) fn add_row(&mut self, lower: f64, entries: SparseView, upper: f64) {
        self.rows.push_line(entries.iter());
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.row_errors.push([0.0; 2]);
        self.simplex.push_row(entries, lower, upper);
        self.reports.forget_rows();
    }

    /// Scales the columns anew if the rows from `first_row` on need it, as a late big M does. The
    /// bounds and the basis stay, but the last solve's results and every snapshot are lost.
    pub(crate) fn rescale_for(&mut self, first_row: usize) {
        let mut late_rows = (first_row..self.row_count()).map(|row| self.rows.line(row));
        if !late_rows.any(|row| scaling::hides_an_entry(row, &self.simplex.units)) {
            return;
        }
        let units = scaling::column_units(&self.rows, self.column_count());
        if self.simplex.units.starts_with(&units) {
            return;
        }
        let basis = self.has_basis().then(|| self.basis());
        let simplex = self.scaled_by(&units, |column| self.bounds(column));
        (self.simplex, self.last_solve) = (simplex, LastSolve::default());
        self.reports.forget();
        self.aggregator.forget();
        if let Some(basis) = basis {
            self.set_basis(&basis);
        }
    }

    /// Removes the flagged rows and keeps the order of the rest. If their slacks are all basic, the
    /// solution stays optimal.
    pub(crate) fn remove_rows(&mut self, is_removed: &[bool]) {
        assert_eq!(is_removed.len(), self.row_count());
        if !is_removed.contains(&true) {
            return;
        }
        let mut kept = SparseMatrix::default();
        for (row, _) in self.rows.lines().zip(is_removed).filter(|(_, is_removed)| !**is_removed) {
            kept.push_line(row.iter());
        }
        self.rows = kept;
        remove_flagged(&mut self.row_lower, 0, is_removed);
        remove_flagged(&mut self.row_upper, 0, is_removed);
        remove_flagged(&mut self.row_errors, 0, is_removed);
        self.simplex.remove_rows(is_removed);
        self.reports.forget_rows();
    }

    /// Allocates nothing once `snapshot` has been used.
    pub(crate) fn save(&mut self, snapshot: &mut Snapshot) {
        self.simplex.save(&mut snapshot.simplex);
        snapshot.last_solve = self.last_solve;
    }

    /// Goes back to `snapshot` with no factorisation. Costs, Farkas proof and ray are not restored.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        self.simplex.restore(&snapshot.simplex);
        self.last_solve = snapshot.last_solve;
        self.last_solve.status.take_if(|status| *status == LpStatus::Infeasible);
        self.reports.forget();
        self.aggregator.forget();
    }

    /// The simplex iterations of all solves.
    pub(crate) fn iterations(&self) -> u64 {
        self.simplex.iterations
    }

    /// A deterministic measure of all the work so far. One unit is roughly a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        self.simplex.work()
    }
}
