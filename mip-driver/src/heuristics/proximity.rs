//! Neighbourhoods that fix nothing, and use the *distance* from the incumbent: the number of binaries
//! that differ from it.
//!
//! Local branching (Fischetti and Lodi) limits the distance. Proximity search (Fischetti and Monaci)
//! demands a better objective and minimises the distance. Both keep the whole LP, so they wait until
//! a step can afford it several times.

use super::heuristic::{Applies, Heuristic};
use super::neighbourhood::Neighbourhood;
use crate::node::{Halt, SearchState, Step, Worker};
use crate::problem::Problem;

/// A step must be offered this many times the work of the first LP.
const LPS_IN_A_SEARCH: u64 = 3;

/// The free share is that of the binaries at 1 which may change, or that of the gap to be closed.
const FIRST_FREE_SHARE: f64 = 0.1;

/// The least distance that lets two choices be exchanged.
const LEAST_RADIUS: f64 = 4.0;

pub(super) const LOCAL_BRANCHING: Heuristic = Heuristic {
    counter: "heuristics.local_branching",
    is_enabled: |tuning| tuning.heuristics_local_branching,
    applies: Applies::WithGuide,
    needs_lp: false,
    is_costly: true,
    at_root: &[],
    share: 0.7,
    worker: || Box::new(Nearby(Kind::LocalBranching, Neighbourhood::new(FIRST_FREE_SHARE))),
};

pub(super) const PROXIMITY: Heuristic = Heuristic {
    counter: "heuristics.proximity",
    is_enabled: |tuning| tuning.heuristics_proximity,
    worker: || Box::new(Nearby(Kind::Proximity, Neighbourhood::new(FIRST_FREE_SHARE))),
    ..LOCAL_BRANCHING
};

enum Kind {
    LocalBranching,
    Proximity,
}

struct Nearby(Kind, Neighbourhood);

impl Worker for Nearby {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let is_affordable =
            state.tree.has_solved_lp() && work >= LPS_IN_A_SEARCH * state.tree.first_lp_work;
        let Some(guide) = state.incumbent.guide.as_ref().filter(|_| is_affordable) else {
            return Ok(Step::Paused);
        };
        if !Neighbourhood::fits(state) {
            return Ok(Step::Paused);
        }
        let (lower, upper) = state.bounds(|var| state.engine.root_bounds(var));
        let mut problem = Problem { lower, upper, ..state.problem.clone() };
        // The distance is the sum of these terms, plus the number of binaries at 1.
        let sign = |at: usize| if problem.is_binary(at) { 1.0 - 2.0 * guide[at] } else { 0.0 };
        let signs: Vec<f64> = (0..problem.column_count()).map(sign).collect();
        let ones = signs.iter().filter(|&&sign| sign < 0.0).count() as f64;
        let Self(kind, neighbourhood) = self;
        match kind {
            _ if signs.iter().all(|&sign| sign == 0.0) => return Ok(Step::Finished),
            Kind::LocalBranching => {
                let radius = LEAST_RADIUS + (neighbourhood.free_share() * ones).floor();
                problem.add_row(f64::NEG_INFINITY, signs.into_iter().enumerate(), radius - ones);
                neighbourhood.search(state, problem, work, "local branching");
            }
            Kind::Proximity => {
                let cutoff = state.incumbent.pruning_bound();
                let gap = (cutoff - state.dual_bound()).min(cutoff.abs());
                let aim = cutoff - neighbourhood.free_share() * gap - problem.offset;
                let costs = std::mem::replace(&mut problem.costs, signs);
                problem.add_row(f64::NEG_INFINITY, costs.into_iter().enumerate(), aim);
                neighbourhood.search_for_any(state, problem, work, "proximity");
            }
        }
        Ok(Step::Paused)
    }
}
