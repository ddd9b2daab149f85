//! Making a solution of the user's start, with bounded work.
//!
//! The start is first tried as it is, with zero for what it leaves out: that is how solution files
//! mean it. Then its values are fixed, and a small search *completes* the rest. If that finds
//! nothing, a search whose objective is the distance from the start *repairs* it, and the values
//! that survive are completed under the true objective.

use crate::control::{Run, Task};
use crate::model::Variable;
use crate::node::{Job, WarmStart};
use crate::numerics::tolerance::{FEASIBILITY, LARGEST_EXACT_INTEGER};
use crate::pools::{Caller, Forwarder, Incumbent, USER_FINDER};
use crate::problem::{Formulation, Problem};
use crate::solve::solve;

/// Each search may take this many nodes, and this work plus some for each nonzero. That is about
/// half a second, and two more for a million nonzeros.
const NODES: u64 = 1_000;
const BASE_WORK: u64 = 500_000_000;
const WORK_PER_NONZERO: u64 = 2_000;

struct Start<'a, 'run> {
    problem: &'a Problem,
    task: &'a Task,
    /// The snapped start, with a value for every column.
    point: Vec<f64>,
    caller: &'a mut dyn Caller,
    run: &'a mut Run<'run>,
}

/// Hands the caller the solutions that the start leads to, and logs what became of it. `point`
/// has a value for every column, and `given` holds those of the user's `count` variables that the
/// user chose, unless it is the last solve's solution, whose failure needs no warning. Returns the point to search near: the best solution, or else the start.
pub(super) fn follow_start(
    problem: &Problem,
    task: &Task,
    mut point: Vec<f64>,
    (given, count, is_given): (&[(Variable, f64)], usize, bool),
    caller: &mut dyn Caller,
    run: &mut Run,
) -> Vec<f64> {
    problem.snap(&mut point);
    let is_moved =
        |&&(of, value): &&(Variable, f64)| (point[of.index()] - value).abs() > FEASIBILITY;
    let moved = match given.iter().filter(is_moved).count() {
        0 => String::new(),
        count => format!("; {count} of its values had to be rounded or clamped first"),
    };
    let given: Vec<usize> = given.iter().map(|(variable, _)| variable.index()).collect();
    let mut start = Start { problem, task, point, caller, run };
    let (fate, run) = (start.follow(&given, count - given.len()), start.run);
    match (fate, run.best.as_ref().map(|best| best.objective())) {
        (Some(fate), Some(objective)) => {
            let objective: f64 = format!("{objective:.11e}").parse().unwrap_or(objective);
            run.note(&format!("the start {fate}, with the objective {objective}{moved}"));
        }
        _ if !is_given => {}
        (Some(_), None) => run.note("the start leads to no solution within the cutoff"),
        _ if !problem.has_integers() => {
            run.warn("the start is no solution; it only guides the simplex")
        }
        _ => run
            .warn("the start is no solution and could not be repaired; it only guides the search"),
    }
    start.point
}

/// Hands the caller what the user's values give during a solve, as they are or completed. Returns
/// the best point.
pub(super) fn follow_proposal(
    formulation: &Formulation<'_>,
    task: &Task,
    values: &[(Variable, f64)],
    caller: &mut dyn Caller,
    run: &mut Run,
) -> Vec<f64> {
    let given = values.iter().map(|&(variable, value)| (variable.index(), value));
    let (problem, point) = (&formulation.problem, formulation.point(given.clone()));
    if problem.objective(&point) < run.best_objective() {
        caller.accept(&point, USER_FINDER, run);
    }
    let mut start = Start { problem, task, point, caller, run };
    if values.len() < formulation.model.variable_count() {
        start.complete(&given.map(|(column, _)| column).collect::<Vec<_>>(), USER_FINDER);
    }
    start.point
}

impl Start<'_, '_> {
    /// Says what became of the start, if it led to a solution.
    fn follow(&mut self, given: &[usize], missing: usize) -> Option<String> {
        let is_solution = !self.caller.accept(&self.point, "start", self.run).is_refused();
        // The engine cannot aim at more.
        for value in &mut self.point {
            *value = value.clamp(-LARGEST_EXACT_INTEGER, LARGEST_EXACT_INTEGER);
        }
        let integers: Vec<usize> =
            given.iter().copied().filter(|&column| self.problem.is_integer[column]).collect();
        if missing > 0 && self.complete(given, "start completion") {
            return Some(format!(
                "was completed with the values that it left out, {missing} in all"
            ));
        }
        if is_solution {
            let rest = if missing > 0 { " if what it leaves out is zero" } else { "" };
            return Some(format!("is a solution{rest}"));
        }
        if integers.len() < given.len() && self.complete(&integers, "start repair") {
            return Some("was repaired by changing continuous values".into());
        }
        let nearest = self.nearest_solution(&integers)?;
        let is_kept = |column: &usize| nearest[*column] == self.point[*column];
        let kept: Vec<usize> = integers.iter().copied().filter(is_kept).collect();
        self.point = nearest;
        self.complete(&kept, "start repair");
        let (changed, all) = (integers.len() - kept.len(), integers.len());
        Some(format!("was repaired by changing at most {changed} of its {all} integer values"))
    }

    /// Searches with these columns fixed, and says whether that found a better solution.
    fn complete(&mut self, fixed: &[usize], finder: &'static str) -> bool {
        if fixed.is_empty() || !self.problem.has_integers() {
            return false;
        }
        let mut problem = self.problem.clone();
        for &column in fixed {
            (problem.lower[column], problem.upper[column]) =
                (self.point[column], self.point[column]);
        }
        let before = self.run.best_objective();
        let found = self.search(problem, Incumbent::cutoff_below(self.problem, before), finder);
        let found = found.filter(|_| self.run.best_objective() < before);
        found.map(|solution| self.point = solution).is_some()
    }

    /// A solution that is as near to the start in these integer columns as the work allows.
    fn nearest_solution(&mut self, integers: &[usize]) -> Option<Vec<f64>> {
        if integers.is_empty() {
            return None;
        }
        let costs = vec![0.0; self.problem.column_count()];
        let mut problem = Problem { costs, offset: 0.0, ..self.problem.clone() };
        for &column in integers {
            charge_distance(&mut problem, column, self.point[column]);
        }
        self.search(problem, f64::INFINITY, "start repair")
    }

    /// The best solution that a small search of `problem` finds.
    fn search(&mut self, problem: Problem, cutoff: f64, finder: &'static str) -> Option<Vec<f64>> {
        let work = BASE_WORK + WORK_PER_NONZERO * problem.rows.nonzero_count() as u64;
        let (task, width) = (self.task.sub_mip(cutoff, NODES, work), self.point.len());
        let mut guide = self.point.clone();
        guide.resize(problem.column_count(), 0.0);
        let job = Job { problem, task, warm_start: WarmStart::from_points(Some(guide), None) };
        let mut forwarder = Forwarder::new(self.caller, |point, _, caller, run| {
            caller.accept(&point[..width], finder, run)
        });
        solve(job, &mut forwarder, self.run);
        forwarder.last.map(|point| point[..width].to_vec())
    }
}

/// Adds `|column − value|` to the objective, up to a constant.
fn charge_distance(problem: &mut Problem, column: usize, value: f64) {
    if value == problem.lower[column] {
        problem.costs[column] = 1.0;
    } else if value == problem.upper[column] {
        problem.costs[column] = -1.0;
    } else {
        let distance = problem.add_column(1.0, 0.0, f64::INFINITY, true);
        problem.add_row(f64::NEG_INFINITY, [(column, 1.0), (distance, -1.0)], value);
        problem.add_row(value, [(column, 1.0), (distance, 1.0)], f64::INFINITY);
    }
}
