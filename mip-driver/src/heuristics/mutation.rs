//! Neighbourhoods of the incumbent that need no LP: a part of it is set free, and the rest is fixed.
//!
//! The part is random, or connected by rows, or a run of consecutive columns, which modellers tend to
//! give to one machine or one period. Crossover grows it from the columns in which earlier incumbents
//! differ from this one. Where a solution is a few choices among many, freeing a choice
//! is of no use unless its alternatives are free too. So one kind sees only the *support*, the columns
//! above their lower bounds, and fixes none of the others.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::heuristic::{Applies, Heuristic};
use super::neighbourhood::{Neighbourhood, connected};
use crate::node::{Halt, SearchState, Step, Worker};
use crate::problem::Problem;

/// A step takes this work, and one part in so many of what it is offered. Many small searches find
/// more than a few large ones.
const BASE_WORK: u64 = 10_000_000;
const WORK_DIVISOR: u64 = 5;

const FIRST_FREE_SHARE: f64 = 0.2;

pub(super) const RANDOM: Heuristic = Heuristic {
    counter: "heuristics.mutation",
    is_enabled: |tuning| tuning.heuristics_mutation,
    applies: Applies::WithGuide,
    needs_lp: false,
    is_costly: true,
    at_root: &[],
    share: 1.5,
    worker: || Mutation::worker(Part::Random),
};
pub(super) const CONNECTED: Heuristic =
    Heuristic { share: 2.5, worker: || Mutation::worker(Part::Connected), ..RANDOM };
pub(super) const CONNECTED_SUPPORT: Heuristic =
    Heuristic { worker: || Mutation::worker(Part::ConnectedSupport), ..RANDOM };
pub(super) const CONSECUTIVE: Heuristic =
    Heuristic { worker: || Mutation::worker(Part::Consecutive), ..RANDOM };

pub(super) const CROSSOVER: Heuristic =
    Heuristic { worker: || Mutation::worker(Part::Crossover), ..RANDOM };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Random,
    Connected,
    ConnectedSupport,
    Consecutive,
    Crossover,
}

struct Mutation {
    part: Part,
    neighbourhood: Neighbourhood,
}

impl Mutation {
    fn worker(part: Part) -> Box<dyn Worker> {
        Box::new(Self { part, neighbourhood: Neighbourhood::new(FIRST_FREE_SHARE) })
    }

    fn build(&self, state: &mut SearchState) -> Option<Problem> {
        let (mut lower, mut upper) = state.bounds(|var| state.engine.root_bounds(var));
        let (problem, random) = (state.problem, &mut state.random);
        let guide = state.incumbent.guide.as_ref()?;
        let is_seen = |at: usize| {
            lower[at] < upper[at] && (self.part != Part::ConnectedSupport || guide[at] > lower[at])
        };
        let mut fixed: Vec<usize> =
            (0..guide.len()).filter(|&at| problem.is_integer[at] && is_seen(at)).collect();
        let freed = (self.neighbourhood.free_share() * fixed.len() as f64).ceil() as usize;
        match self.part {
            Part::Random => fixed.shuffle(random),
            Part::Connected | Part::ConnectedSupport => {
                fixed.shuffle(random);
                let is_free = connected(problem, fixed.iter().copied(), freed, is_seen, random);
                fixed.sort_by_key(|&column| !is_free[column]);
            }
            Part::Crossover => {
                let parent = state.incumbent.earlier.choose(random)?;
                fixed.shuffle(random);
                fixed.sort_by_key(|&column| parent[column] == guide[column]);
                let differing = fixed.partition_point(|&column| parent[column] != guide[column]);
                let is_near = connected(problem, fixed.iter().copied(), freed, is_seen, random);
                fixed[differing..].sort_by_key(|&column| !is_near[column]);
            }
            Part::Consecutive => {
                let start = random.random_range(0..fixed.len().max(1));
                fixed.rotate_left(start);
            }
        }
        for &column in &fixed[freed..] {
            // No better solution has a value that the cutoff has ruled out.
            if (lower[column]..=upper[column]).contains(&guide[column]) {
                (lower[column], upper[column]) = (guide[column], guide[column]);
            }
        }
        Some(Problem { lower, upper, ..problem.clone() })
    }
}

impl Worker for Mutation {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        if Neighbourhood::fits(state)
            && let Some(problem) = self.build(state)
        {
            self.neighbourhood.search(
                state,
                problem,
                work.min(BASE_WORK + work / WORK_DIVISOR),
                "mutation",
            );
        }
        Ok(Step::Paused)
    }
}
