//! Repair: a search of neighbourhoods for a first solution.
//!
//! It starts from a point that violates some rows, such as the end of a failed dive. Those rows get
//! slacks, and a sub-MIP around them minimises the slacks while every other row keeps holding.

use rand::seq::SliceRandom;

use super::heuristic::{Applies, Heuristic, RootStage};
use super::neighbourhood::{Neighbourhood, connected};
use crate::node::{Halt, Job, SearchState, Step, WarmStart, Worker, best_point};
use crate::numerics::tolerance::{FEASIBILITY, allowed_violation};
use crate::pools::NearMiss;
use crate::problem::Problem;

const FIRST_FREE_SHARE: f64 = 0.1;

/// A sub-MIP gets so many nodes, and must lower the violation by this share.
const NODES: u64 = 100;
const LEAST_GAIN: f64 = 1e-3;

/// A point is stuck after this many searches in a row with no gain.
const PATIENCE: u32 = 3;

pub(super) const REPAIR: Heuristic = Heuristic {
    counter: "heuristics.repair",
    is_enabled: |tuning| tuning.heuristics_repair,
    applies: Applies::WithoutSolution,
    needs_lp: false,
    is_costly: true,
    at_root: &[RootStage::CostlyCuts, RootStage::LastLp],
    share: 4.0,
    worker: || {
        let neighbourhood = Neighbourhood::new(FIRST_FREE_SHARE);
        Box::new(Repair { current: None, failures: 0, neighbourhood })
    },
};

struct Repair {
    current: Option<NearMiss>,
    /// The searches in a row that have gained nothing.
    failures: u32,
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
            let size = entries.largest();
            involved.extend(entries.iter().map(|entry| entry.0));
            point.push(missing.abs() / size);
            (elastic.add_column(1.0, 0.0, f64::INFINITY, false), size.copysign(missing))
        });
        elastic.add_row(lower, entries.iter().chain(slack), upper);
    }
    (elastic, point, involved)
}

impl Worker for Repair {
    /// Searches one neighbourhood after another.
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let end = state.work() + work / 2;
        while Neighbourhood::fits(state) && !state.has_solution() && state.work() < end {
            state.check_limits()?;
            let start = self.start(state);
            self.current = self.search_around(start, state, work / 2);
        }
        Ok(Step::Paused)
    }
}

impl Repair {
    /// Its own point, unless the pool has a nearer miss, or has any while its own is stuck.
    fn start(&mut self, state: &mut SearchState) -> NearMiss {
        let own = self.current.take();
        let to_beat = own.as_ref().filter(|_| self.failures < PATIENCE).map(|own| own.violation);
        let other =
            state.near_miss.take_if(|other| to_beat.is_none_or(|own| other.violation < own));
        if other.is_some() {
            self.failures = 0;
        }
        other.or(own).unwrap_or_else(|| {
            let mut point = Vec::new();
            if !state.fractionals.is_empty() {
                point.extend(state.relaxation.lp.values());
            }
            point.resize(state.problem.column_count(), 0.0);
            NearMiss::new(state.problem, point)
        })
    }

    /// Returns the point to go on from. There is none after one that violates no row, since a lazy
    /// row must have refused that if there is a next step.
    fn search_around(
        &mut self,
        miss: NearMiss,
        state: &mut SearchState,
        work: u64,
    ) -> Option<NearMiss> {
        let problem = state.problem;
        let (mut elastic, start, mut involved) = elastic(problem, &miss.point);
        involved.shuffle(&mut state.random);
        let integers = state.bridge.integers();
        let count = (self.neighbourhood.free_share() * integers.len() as f64).ceil() as usize;
        let is_free = connected(problem, involved.into_iter(), count, |_| true, &mut state.random);
        for &(column, _) in integers.iter().filter(|&&(column, _)| !is_free[column]) {
            (elastic.lower[column], elastic.upper[column]) = (start[column], start[column]);
        }
        let violation = elastic.objective(&start);
        let task = state.task.sub_mip((1.0 - LEAST_GAIN) * violation, NODES, work);
        let job =
            Job { problem: elastic, task, warm_start: WarmStart::from_points(Some(start), None) };
        let before = state.work();
        let (end, found) = best_point(state, job);
        let used = (state.work() - before) as f64 / work as f64;
        self.neighbourhood.record(end, found.is_some(), used, state);
        self.failures = if found.is_some() { 0 } else { self.failures + 1 };
        let Some(found) = found else { return (violation > 0.0).then_some(miss) };
        let (point, slacks) = found.split_at(problem.column_count());
        if slacks.iter().all(|&slack| slack <= FEASIBILITY) {
            state.complete(point, "repair");
            return None;
        }
        state.bridge.hint(&mut state.engine, point);
        Some(NearMiss::new(problem, point.to_vec()))
    }
}
