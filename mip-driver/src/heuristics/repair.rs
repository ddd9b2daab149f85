//! Repair: a search of neighbourhoods for a first solution.
//!
//! It starts from a point that violates some rows, such as the LP's point rounded. Those rows get
//! slacks, and a sub-MIP around them minimises the slacks while every other row keeps holding.

use rand::seq::SliceRandom;

use super::heuristic::{Applies, Heuristic};
use super::neighbourhood::{Neighbourhood, connected};
use crate::control::Offer;
use crate::node::{Halt, Job, SearchState, Step, WarmStart, Worker};
use crate::numerics::tolerance::{FEASIBILITY, allowed_violation};
use crate::pools::{Forwarder, Nobody};
use crate::problem::Problem;

const FIRST_FREE_SHARE: f64 = 0.1;

/// A sub-MIP gets so many nodes, and must lower the violation by this share.
const NODES: u64 = 100;
const LEAST_GAIN: f64 = 1e-3;

pub(super) const REPAIR: Heuristic = Heuristic {
    counter: "heuristics.repair",
    is_enabled: |tuning| tuning.heuristics_repair,
    applies: Applies::WithoutSolution,
    needs_lp: false,
    is_costly: true,
    at_root: &[],
    share: 4.0,
    worker: || {
        let neighbourhood = Neighbourhood::new(FIRST_FREE_SHARE);
        Box::new(Repair { point: Vec::new(), neighbourhood })
    },
};

struct Repair {
    point: Vec<f64>,
    neighbourhood: Neighbourhood,
}

/// The problem with slacks on the rows that the point violates, and their sum for its objective.
/// Gives also the point with those slacks, and the columns of those rows.
fn elastic(problem: &Problem, point: &[f64]) -> (Problem, Vec<f64>, Vec<usize>) {
    let (mut point, mut involved) = (point.to_vec(), Vec::new());
    let Problem { lower, upper, is_integer, implications, .. } = problem.clone();
    let costs = vec![0.0; point.len()];
    let mut elastic =
        Problem { costs, lower, upper, is_integer, implications, ..Problem::default() };
    for (lower, entries, upper) in problem.ranged_rows() {
        let activity = entries.dot(&point);
        let missing = activity.max(lower).min(upper) - activity;
        let slack = (missing.abs() > allowed_violation(activity)).then(|| {
            let size = entries.values.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
            involved.extend(entries.iter().map(|entry| entry.0));
            point.push(missing.abs() / size);
            (elastic.add_column(1.0, 0.0, f64::INFINITY, false), size.copysign(missing))
        });
        elastic.add_row(lower, entries.iter().chain(slack), upper);
    }
    (elastic, point, involved)
}

impl Worker for Repair {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        if !Neighbourhood::fits(state) {
            return Ok(Step::Paused);
        }
        let problem = state.problem;
        if self.point.is_empty() && !state.fractionals.is_empty() {
            self.point = state.relaxation.lp.values().to_vec();
        }
        self.point.resize(problem.column_count(), 0.0);
        problem.snap(&mut self.point);
        let (mut elastic, start, mut involved) = elastic(problem, &self.point);
        involved.shuffle(&mut state.random);
        let integers = state.bridge.integers();
        let count = (self.neighbourhood.free_share() * integers.len() as f64).ceil() as usize;
        let is_free = connected(problem, involved.into_iter(), count, |_| true, &mut state.random);
        for &(column, _) in integers.iter().filter(|&&(column, _)| !is_free[column]) {
            (elastic.lower[column], elastic.upper[column]) = (start[column], start[column]);
        }
        let violation = elastic.objective(&start);
        let task = state.task.sub_mip((1.0 - LEAST_GAIN) * violation, NODES, work / 2);
        let job =
            Job { problem: elastic, task, warm_start: WarmStart::from_points(Some(start), None) };
        let mut nobody = Nobody;
        let mut keeper = Forwarder::new(&mut nobody, |_, _, _, _| Offer::Improved);
        let end = (state.solve)(job, &mut keeper, state.run);
        self.neighbourhood.record(end, keeper.last.is_some(), state);
        if let Some(point) = keeper.last {
            let (point, slacks) = point.split_at(problem.column_count());
            self.point = point.to_vec();
            if slacks.iter().all(|&slack| slack <= FEASIBILITY) {
                state.complete(point, "repair");
                // If a lazy row has refused the point, the next step starts from a new one.
                self.point.clear();
            }
        }
        Ok(Step::Paused)
    }
}
