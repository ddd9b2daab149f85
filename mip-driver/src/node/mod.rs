//! The state of a search: one problem, with the engine and the LP at the same node.
//!
//! The engine owns the bounds, and the LP follows it. In return each LP that fails gives the engine
//! a proof to learn from. The tree, the heuristics and Rapid Learning all work through a
//! [`SearchState`].

mod cut_rows;
mod duals;
pub(crate) mod known;
mod lazy;
mod proofs;
mod pseudocosts;
mod refine;
mod relaxation;
mod vertex;

use cp_engine::{Engine, Refuted, Var};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) use cut_rows::{CutRows, NodeBasis, SharedCuts};
pub(crate) use duals::duals;
pub(crate) use lazy::inequalities;
pub(crate) use pseudocosts::{Direction, Observations, Pseudocosts};
pub(crate) use refine::refine;
pub(crate) use relaxation::{Fractional, Relaxation};
pub(crate) use vertex::Vertex;

use crate::bridge::Bridge;
use crate::control::{Offer, Run, Status};
use crate::lp::{Lp, LpStatus};
use crate::pools::Incumbent;
use crate::problem::{Margin, Problem};

/// A conflict in the tree is kept if it has at most this many bounds, plus a share of the integers.
/// Those from LP proofs can be very long, and then hardly ever propagate.
const CONFLICT_LENGTH: usize = 20;
const CONFLICT_LENGTH_SHARE: f64 = 0.1;

/// The largest random activity that a variable starts with, far below that of one conflict.
const TIE_BREAK: f64 = 1e-6;

/// A unit of the engine's work takes about as long as this many of the LP's.
pub(crate) const ENGINE_WORK: u64 = 3;

/// The work of a search's parts, in the LP's units.
pub(crate) fn work(engine: &Engine, relaxation: &Relaxation, other_work: u64) -> u64 {
    ENGINE_WORK * engine.statistics().work + relaxation.lp.work() + other_work
}

pub(crate) struct SearchState<'a, 'run> {
    pub(crate) problem: &'a Problem,
    pub(crate) bridge: Bridge,
    pub(crate) engine: Engine,
    pub(crate) relaxation: Relaxation,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) pseudocosts: Pseudocosts,
    pub(crate) run: &'a mut Run<'run>,
    pub(crate) random: Xoshiro256PlusPlus,
    /// Work that neither the engine nor the LP has counted.
    pub(crate) other_work: u64,
    /// Whether the problem is a heuristic's neighbourhood.
    pub(crate) is_nested: bool,
    /// The least bound of the tree's nodes.
    tree_bound: f64,
    /// For debugging, an optimal solution that is still wanted.
    known: Option<Vec<f64>>,
}

impl<'a, 'run> SearchState<'a, 'run> {
    /// Gives up if the run must end.
    pub(crate) fn new(
        problem: &'a Problem,
        incumbent: Incumbent<'a>,
        run: &'a mut Run<'run>,
    ) -> Result<Self, Status> {
        let (bridge, mut engine) = Bridge::load(problem, &run.stop)?;
        run.stop.check_before(Lp::FOOTPRINT.of(problem))?;
        let share = CONFLICT_LENGTH_SHARE * bridge.integers().len() as f64;
        engine.set_longest_conflict(CONFLICT_LENGTH + share as usize);
        let seed = run.options.seed;
        let mut random =
            Xoshiro256PlusPlus::seed_from_u64(seed ^ run.statistics.lp_iterations.rotate_left(32));
        // Seed 0 breaks ties by the order of the columns, which modellers tend to choose well.
        for &(_, var) in bridge.integers().iter().filter(|_| seed != 0) {
            engine.raise_activity(var, TIE_BREAK * random.random::<f64>());
        }
        Ok(Self {
            problem,
            bridge,
            engine,
            relaxation: Relaxation::new(problem),
            incumbent,
            pseudocosts: Pseudocosts::new(problem.column_count()),
            random,
            run,
            other_work: 0,
            is_nested: false,
            tree_bound: f64::NEG_INFINITY,
            known: None,
        })
    }

    /// All the work so far, in units of about a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        work(&self.engine, &self.relaxation, self.other_work)
    }

    /// No wanted solution is below this, by the tree's bound or by the engine's.
    pub(crate) fn dual_bound(&self) -> f64 {
        self.incumbent.round_up(self.tree_bound.max(self.bridge.objective_bound(&self.engine)))
    }

    /// Whether the user's model has a solution yet. A worker thread knows it by its cutoff alone.
    pub(crate) fn has_solution(&self) -> bool {
        self.run.best.is_some() || self.incumbent.cutoff().is_finite()
    }

    /// Notes the least bound of the tree's nodes.
    pub(crate) fn raise_bound(&mut self, bound: f64) {
        self.tree_bound = self.tree_bound.max(bound);
    }

    /// Gives the engine the incumbent's cutoff, and brings it back to its node.
    pub(crate) fn enforce_cutoff(&mut self) -> Result<(), Refuted> {
        self.check_expectation();
        self.bridge.enforce_cutoff(&mut self.engine, self.incumbent.cutoff())
    }

    /// Shortens the engine's path until it is not refuted. Fails if even the root is.
    pub(crate) fn retreat(&mut self) -> Result<(), Refuted> {
        let mut depth = self.engine.path().len();
        while let Err(refuted) = self.engine.retract_to(depth) {
            depth = refuted.depth.checked_sub(1).ok_or(refuted)?;
        }
        Ok(())
    }

    /// Solves the LP of the engine's node, as far as the incumbent's cutoff.
    pub(crate) fn solve_lp(&mut self, iterations: u64) -> LpStatus {
        self.other_work += self.problem.column_count() as u64;
        let clock = self.run.clock.after(self.work() - self.relaxation.lp.work());
        self.relaxation.lp.set_clock(clock);
        self.relaxation.follow(self.problem, &self.bridge, &self.engine);
        self.relaxation.solve(iterations, self.incumbent.pruning_bound(), self.run)
    }

    /// Like [`solve_lp`](Self::solve_lp), with about as many iterations as bring the work to `end`.
    pub(crate) fn solve_lp_until(&mut self, end: u64) -> LpStatus {
        let lp = &self.relaxation.lp;
        let work_per_iteration = (lp.work() + lp.row_count() as u64) / (lp.iterations() + 1) + 1;
        self.solve_lp(end.saturating_sub(self.work()) / work_per_iteration + 1)
    }

    /// The problem's lower and upper bounds, with those of the integers tightened by `bounds`.
    pub(crate) fn bounds(&self, bounds: impl Fn(Var) -> (f64, f64)) -> (Vec<f64>, Vec<f64>) {
        let (mut lower, mut upper) = (self.problem.lower.clone(), self.problem.upper.clone());
        for &(column, var) in self.bridge.integers() {
            let (least, greatest) = bounds(var);
            (lower[column], upper[column]) =
                (least.max(lower[column]), greatest.min(upper[column]));
        }
        (lower, upper)
    }

    /// Has the engine learn from an LP that was infeasible or cut off.
    pub(crate) fn learn_from_lp(&mut self) {
        self.check_pruning();
        self.other_work += 4 * self.problem.column_count() as u64;
        self.relaxation.refute(&self.bridge, &mut self.engine, self.run);
    }

    /// Offers a point whose reals no LP has fitted to its rounded integers.
    pub(crate) fn offer(&mut self, point: &[f64], finder: &'static str) -> Offer {
        self.offer_within(point, Margin::Absolute, finder)
    }

    pub(crate) fn offer_within(
        &mut self,
        point: &[f64],
        margin: Margin,
        finder: &'static str,
    ) -> Offer {
        self.other_work += (self.problem.rows.nonzero_count() + 4 * point.len()) as u64;
        self.incumbent.offer(point, margin, finder, self.run)
    }

    /// Offers the LP's point, whose integers are nearly whole.
    pub(crate) fn offer_lp_point(&mut self, finder: &'static str) -> Offer {
        let point = self.relaxation.lp.values().to_vec();
        match self.offer(&point, finder) {
            // Rounding can break a row with a large coefficient. The reals may be able to follow.
            Offer::Infeasible if self.bridge.has_reals() => self.complete(&point, finder),
            offer => offer,
        }
    }

    /// Offers the best point that has these values, rounded, for its integers.
    pub(crate) fn complete(&mut self, point: &[f64], finder: &'static str) -> Offer {
        if !self.bridge.has_reals() {
            return self.offer(point, finder);
        }
        let bound = self.incumbent.pruning_bound();
        match self.relaxation.complete(self.problem, point, bound, self.run) {
            Ok(completed) => self.offer_within(&completed, Margin::Reported, finder),
            Err(LpStatus::Cutoff) => Offer::NotBetter,
            Err(_) => Offer::Infeasible,
        }
    }
}
