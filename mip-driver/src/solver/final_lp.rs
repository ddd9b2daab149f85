//! The LP as the user gave it, solved to its end: the source of duals, bases, ranging and Farkas rays.
//!
//! Postsolve supplies a basis, so this usually takes one factorisation and no iteration. Duals and a
//! basis alone need not even that, if postsolve's pass the check of an [`Optimum`].

use crate::control::{Basis, BasisStatus, Duals, Outcome, Ranging, Run, Task};
use crate::lp::{FirstSolve, Limits, Lp, LpStatus, PackedBasis};
use crate::node::{Job, WarmStart, solve_counted};
use crate::pools::Nobody;
use crate::presolve::{BasicSolution, Optimum};
use crate::problem::{Formulation, Problem};
use crate::solve::solve_with_history;

/// So much work for each nonzero, row and column is done even after the time limit, so that an
/// optimum that was just in time has its duals.
const LATE_WORK: u64 = 200;

/// The problem's LP, solved from the basis of its `optimum` or else from near `point`.
pub(super) fn solve(
    problem: &Problem,
    task: &Task,
    optimum: Option<BasicSolution>,
    point: Option<Vec<f64>>,
    run: &mut Run,
) -> (Lp, LpStatus) {
    let (mut lp, mut first) = (Lp::new(problem), FirstSolve::new(&task.started_warm()));
    if let Some(optimum) = optimum {
        lp.set_basis(&optimum.basis(problem));
        lp.keep_basis();
        let size = problem.rows.nonzero_count() + problem.row_count() + problem.column_count();
        let late = run.stop.without_time_limit();
        let punctual = std::mem::replace(&mut run.stop, late);
        solve_counted(
            &mut lp,
            None,
            Limits { work: LATE_WORK * size as u64, ..Limits::default() },
            run,
        );
        run.stop = punctual;
    } else {
        first.start = point;
    }
    let status = match lp.is_optimal() {
        true => LpStatus::Optimal,
        false => solve_counted(&mut lp, Some(&mut first), Limits::default(), run),
    };
    run.count("lp.iterations_for_duals", lp.iterations() as usize);
    (lp, status)
}

/// The same for a problem whose integers have been fixed, of which presolve leaves little.
pub(super) fn solve_fixed(problem: Problem, task: &Task, run: &mut Run) -> (Lp, LpStatus) {
    let job = Job { problem, task: task.side_search(), warm_start: WarmStart::default() };
    let (_, history) = solve_with_history(job.clone(), &mut Nobody, run);
    solve(&job.problem, task, history.optimum, None, run)
}

impl Formulation<'_> {
    /// Multipliers of the problem's rows as those of the model's.
    fn by_model_row(&self, multiplier: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.model.row_count()];
        self.copies.iter().for_each(|of| multipliers[of.row] += of.factor * multiplier(of.copy));
        multipliers
    }

    /// The duals of an optimal LP, in the model's sense.
    pub(super) fn duals(&self, lp: &Lp) -> Duals {
        let is_slack = |row| lp.has_basis() && lp.row_status(row) == BasisStatus::Basic;
        let dual = |row| if is_slack(row) { 0.0 } else { lp.duals()[row] };
        self.signed_duals(dual, lp.reduced_costs())
    }

    fn signed_duals(&self, dual: impl Fn(usize) -> f64, reduced_costs: &[f64]) -> Duals {
        let sign = self.model.sign();
        let reduced_costs = reduced_costs[..self.model.variable_count()].iter();
        Duals {
            rows: self.by_model_row(|row| sign * dual(row)),
            reduced_costs: reduced_costs.map(|cost| sign * cost + 0.0).collect(),
        }
    }

    /// Adds the duals and the basis.
    pub(super) fn describe_optimum(&self, optimum: &Optimum, outcome: &mut Outcome) {
        outcome.duals = Some(self.signed_duals(|row| optimum.duals[row], &optimum.reduced_costs));
        outcome.basis = Some(self.basis(&optimum.basis));
    }

    /// Adds what an LP with none but the model's rows has to say besides its duals.
    pub(super) fn describe(&self, lp: &mut Lp, outcome: &mut Outcome, run: &mut Run) {
        if !lp.is_optimal() {
            outcome.farkas_ray = lp.farkas_ray().map(|ray| self.by_model_row(|row| ray[row]));
        } else if lp.has_basis() {
            outcome.basis = Some(self.basis(&lp.basis()));
            let ranging = run.options.ranging.then(|| lp.ranging(&run.stop)).flatten();
            outcome.ranging = ranging.map(|ranging| self.ranging(ranging));
        }
    }

    fn basis(&self, basis: &PackedBasis) -> Basis {
        let mut rows = vec![BasisStatus::Basic; self.model.row_count()];
        self.copies.iter().for_each(|of| rows[of.row] = basis.row_status(of.copy));
        Basis::new((0..basis.column_count()).map(|at| basis.column_status(at)).collect(), rows)
    }

    /// The user's basis for the LP. The variables that it does not know are nonbasic, and the rows basic.
    pub(super) fn packed(&self, basis: &Basis) -> PackedBasis {
        let column = |at: usize| basis.variables.get(at).copied().unwrap_or(BasisStatus::Free);
        let rows = self.copies.iter().map_while(|of| basis.rows.get(of.row).copied());
        PackedBasis::new((0..self.problem.column_count()).map(column), rows)
    }

    fn ranging(&self, ranging: Ranging) -> Ranging {
        let mut sides = vec![(f64::NEG_INFINITY, f64::INFINITY); self.model.row_count()];
        for of in &self.copies {
            let (least, most) = ranging.sides[of.copy];
            sides[of.row] = (least / of.factor + 0.0, most / of.factor + 0.0);
        }
        let signed = |(least, most): (f64, f64)| match self.model.sign() > 0.0 {
            true => (least, most),
            false => (0.0 - most, 0.0 - least),
        };
        Ranging { costs: ranging.costs.into_iter().map(signed).collect(), sides }
    }
}
