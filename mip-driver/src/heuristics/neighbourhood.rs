//! What all large neighbourhoods share: the search of one as a sub-MIP, and a size that adapts.
//!
//! A neighbourhood that is searched to its end was too small, and one that is not was too large. So
//! the size settles where half of them end, and it grows with the work that a step may take.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::control::End;
use crate::node::{Job, SearchState, WarmStart, best_point, solve_sub_mip};
use crate::problem::{Footprint, Problem};

/// The nodes of a neighbourhood's tree: this many, and one for so many of the enclosing tree's.
const BASE_NODES: u64 = 200;
const NODE_SHARE: u64 = 20;

/// The range of the odds that an integer is free.
const ODDS: (f64, f64) = (1e-4, 30.0);

/// The odds change by a factor of one plus this, over the root of the number of searches.
const FIRST_STEP: f64 = 1.5;

/// A search that ends within this share of its work was far too small, and takes the largest step.
const EASY: f64 = 0.15;

/// A connected part grows by the shortest of this many of the rows that it touches.
const SAMPLED_ROWS: usize = 3;

/// The work of passing the whole problem to a sub-MIP, which presolve does not count.
const SET_UP_WORK: Footprint = Footprint { column: 175, row: 190, nonzero: 30 };

pub(super) struct Neighbourhood {
    odds: f64,
    has_searched: bool,
    /// Those that were near the right size.
    searches: u32,
}

impl Neighbourhood {
    pub(super) fn new(free_share: f64) -> Self {
        Self { odds: free_share / (1.0 - free_share), has_searched: false, searches: 0 }
    }

    /// The share of the integers to leave free.
    pub(super) fn free_share(&self) -> f64 {
        self.odds / (1.0 + self.odds)
    }

    /// Lowers the free share to this, unless a search has already told what size is right.
    pub(super) fn start_within(&mut self, free_share: f64) {
        if !self.has_searched && free_share < self.free_share() {
            *self = Self::new(free_share);
        }
    }

    /// A sub-MIP that ran out of memory would end the whole run.
    pub(super) fn fits(state: &SearchState) -> bool {
        state.run.stop.has_room(Footprint::SEARCH.of(state.problem))
    }

    /// Searches the state's problem with tighter bounds, for at most this work.
    pub(super) fn search(
        &mut self,
        state: &mut SearchState,
        problem: Problem,
        work: u64,
        finder: &'static str,
    ) {
        let nodes = BASE_NODES + state.tree.nodes / NODE_SHARE;
        let task = state.task.sub_mip(state.incumbent.pruning_bound(), nodes, work);
        let job = Job { problem, task, warm_start: WarmStart::from_history(state) };
        let start = state.work();
        let (end, has_improved) = solve_sub_mip(state, job, Some(finder));
        self.record(end, has_improved, (state.work() - start) as f64 / work as f64, state);
    }

    /// Searches a problem over the state's columns that has an objective of its own. Its reals are
    /// then fitted to the state's objective. It is too large a step if it yields no solution.
    pub(super) fn search_for_any(
        &mut self,
        state: &mut SearchState,
        problem: Problem,
        work: u64,
        finder: &'static str,
    ) {
        let warm_start = WarmStart::from_points(state.incumbent.guide.clone(), None);
        let job =
            Job { problem, task: state.task.sub_mip(f64::INFINITY, BASE_NODES, work), warm_start };
        let point = best_point(state, job).1;
        let end = if point.is_some() { End::Exhausted } else { End::Undecided };
        point.inspect(|point| _ = state.complete(point, finder));
        self.record(end, false, 1.0, state);
    }

    /// Takes note of a search that has `used` this share of its work. One that has gained without
    /// ending had about the right size.
    pub(super) fn record(
        &mut self,
        end: End,
        has_gained: bool,
        used: f64,
        state: &mut SearchState,
    ) {
        self.has_searched = true;
        state.charge(SET_UP_WORK.of(state.problem));
        if end.is_complete() && used < EASY {
            self.odds = (self.odds * (1.0 + FIRST_STEP)).min(ODDS.1);
        } else if end.is_complete() || !has_gained {
            self.searches += 1;
            let factor = 1.0 + FIRST_STEP / f64::from(self.searches).sqrt();
            let odds = if end.is_complete() { self.odds * factor } else { self.odds / factor };
            self.odds = odds.clamp(ODDS.0, ODDS.1);
        }
    }
}

/// Flags columns, of which `count` are integers, that are connected by rows. The part grows from the
/// first of the `starts`, and from the next whenever it can grow no further.
pub(super) fn connected(
    problem: &Problem,
    mut starts: impl Iterator<Item = usize>,
    mut count: usize,
    is_passable: impl Fn(usize) -> bool,
    random: &mut impl Rng,
) -> Vec<bool> {
    let mut is_reached = vec![false; problem.column_count()];
    let mut is_touched = vec![false; problem.row_count()];
    let (mut rows, mut columns) = (Vec::<usize>::new(), Vec::new());
    while count > 0 {
        if let Some(column) = columns.pop() {
            if is_passable(column) && !std::mem::replace(&mut is_reached[column], true) {
                count -= usize::from(problem.is_integer[column]);
                let own = problem.columns().line(column).iter().map(|entry| entry.0);
                rows.extend(own.filter(|&row| !std::mem::replace(&mut is_touched[row], true)));
            }
        } else if rows.is_empty() {
            let Some(start) = starts.next() else { break };
            columns.push(start);
        } else {
            let samples = [(); SAMPLED_ROWS].map(|()| random.random_range(0..rows.len()));
            let place = samples.into_iter().min_by_key(|&at| problem.rows.line(rows[at]).len());
            let row = problem.rows.line(rows.swap_remove(place.unwrap_or(0)));
            columns.extend(row.iter().map(|entry| entry.0));
            columns.shuffle(random);
        }
    }
    is_reached
}
