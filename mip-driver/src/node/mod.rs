//! The state of a search: one problem, the engine and the LP at one of its nodes, and the pools.
//!
//! The engine owns the bounds, and the LP follows it. In return each LP that fails gives the engine
//! a proof to learn from. Every [`Worker`] of a thread works on the same [`SearchState`].

mod conflict_cuts;
pub(crate) mod cut_rows;
pub(crate) mod known;
mod lazy;
mod locks;
mod outboxes;
mod proofs;
mod pseudocosts;
mod refine;
mod relaxation;
mod sub_mip;
mod vertex;
mod warm_start;
mod worker;

use cp_engine::{Bound, Engine, Refuted, Var};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) use cut_rows::{CutRows, NodeBasis, SharedCuts};
pub(crate) use lazy::inequalities;
pub(crate) use locks::Locks;
pub(crate) use outboxes::{LONGEST_SHARED_CONFLICT, Learned, PeerId};
pub(crate) use pseudocosts::{Direction, Pseudocosts};
pub(crate) use refine::refine;
pub(crate) use relaxation::{Fractional, Relaxation, solve_counted};
pub(crate) use sub_mip::{best_point, solve_sub_mip};
pub(crate) use vertex::Vertex;
pub(crate) use warm_start::{WarmStart, short_conflicts};
pub(crate) use worker::{Halt, Step, Worker};

use self::outboxes::Outboxes;
use crate::bridge::Bridge;
use crate::control::{Activity, End, Offer, Run, Status, Stop, Task};
use crate::lp::{FirstSolve, Limits, Lp, LpStatus};
use crate::pools::{Caller, Incumbent, NearMiss, Nobody, TreeStatistics, USER_FINDER};
use crate::problem::{Footprint, Margin, Problem};

/// A conflict in the tree is kept if it has at most this many bounds, plus a share of the integers.
/// Those from LP proofs can be very long, and then hardly ever propagate.
const CONFLICT_LENGTH: usize = 20;
const CONFLICT_LENGTH_SHARE: f64 = 0.1;

/// The largest random activity that a variable starts with, far below that of one conflict.
const TIE_BREAK: f64 = 1e-6;

/// A unit of the engine's work takes about as long as this many of the LP's.
pub(crate) const ENGINE_WORK: u64 = 3;

/// The memory of the separator's tables and of the matrix by columns.
const FOOTPRINT: Footprint = Footprint { column: 100, row: 100, nonzero: 14 };

/// The memory of a tentative step: the LP's snapshots, and the lists of columns to fix.
const TENTATIVE_FOOTPRINT: Footprint = Footprint { column: 120, row: 220, nonzero: 0 };

/// Charges the engine's work beyond the `charged` part to the clock, and returns its reading.
pub(crate) fn charge_engine(engine: &Engine, charged: &mut u64, stop: &Stop) -> u64 {
    let work = engine.statistics().work;
    stop.clock.charge(ENGINE_WORK * (work - std::mem::replace(charged, work)));
    stop.clock.now()
}

/// All that a search starts from.
#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) problem: Problem,
    pub(crate) task: Task,
    pub(crate) warm_start: WarmStart,
}

/// The algorithm of `solve.rs`. The layers below it are handed it for their sub-MIPs.
pub(crate) type Solve = fn(Job, &mut dyn Caller, &mut Run) -> End;

pub(crate) struct SearchState<'a, 'run> {
    pub(crate) problem: &'a Problem,
    pub(crate) locks: Locks,
    pub(crate) task: &'a Task,

    // The node solver.
    pub(crate) bridge: Bridge,
    pub(crate) engine: Engine,
    pub(crate) relaxation: Relaxation,
    /// The columns that are not whole in the LP's optimum. A worker that leaves the LP without an
    /// optimum empties the list, and the schedule then starts no heuristic that needs one.
    pub(crate) fractionals: Vec<Fractional>,

    // The pools. The engine keeps the conflicts and the root's bounds.
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) near_miss: Option<NearMiss>,
    pub(crate) cuts: CutRows,
    pub(crate) pseudocosts: Pseudocosts,
    /// Empty, or the user's branching priority of each column.
    pub(crate) priorities: Vec<i32>,
    pub(crate) tree: TreeStatistics,
    /// The least bound of the tree's nodes.
    tree_bound: f64,

    // The outside.
    outboxes: Outboxes,
    pub(crate) caller: &'a mut dyn Caller,
    pub(crate) run: &'a mut Run<'run>,
    pub(crate) solve: Solve,

    pub(crate) random: Xoshiro256PlusPlus,
    /// The parts of the work that the CP searches and the heuristics have had.
    pub(crate) cp_work: u64,
    pub(crate) heuristic_work: u64,
    /// The run's clock less the work of this search.
    origin: u64,
    /// The engine's work when it was last charged to the run's clock.
    pub(crate) charged_engine_work: u64,
    /// For debugging, an optimal solution that is still wanted.
    known: Option<Vec<f64>>,
}

impl<'a, 'run> SearchState<'a, 'run> {
    /// Gives up if the run must end.
    pub(crate) fn new(
        Job { problem, task, warm_start }: &'a mut Job,
        solve: Solve,
        caller: &'a mut dyn Caller,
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
        let mut state = Self {
            problem,
            locks: Locks::new(problem),
            task,
            bridge,
            engine,
            relaxation: Relaxation::with_integrality(problem, run.options.integrality_tolerance),
            fractionals: Vec::new(),
            incumbent: Incumbent::new(problem, task.cutoff),
            near_miss: None,
            cuts: CutRows::new(problem, seed),
            pseudocosts: Pseudocosts::new(problem.column_count()),
            priorities: Vec::new(),
            tree: TreeStatistics::default(),
            tree_bound: f64::NEG_INFINITY,
            origin: run.stop.clock.now(),
            outboxes: Outboxes::default(),
            caller,
            run,
            solve,
            random,
            cp_work: 0,
            heuristic_work: 0,
            charged_engine_work: 0,
            known: None,
        };
        state.run.stop.check_before(FOOTPRINT.of(problem))?;
        std::mem::take(warm_start).apply_to(&mut state);
        Ok(state)
    }

    /// All the work of this search so far.
    pub(crate) fn work(&self) -> u64 {
        let uncharged = self.engine.statistics().work - self.charged_engine_work;
        self.run.stop.clock.now() - self.origin + ENGINE_WORK * uncharged
    }

    /// The work of the LP, the cuts and the tree.
    pub(crate) fn main_work(&self) -> u64 {
        self.work() - self.cp_work - self.heuristic_work
    }

    /// Charges work that neither the engine nor the LP counts, and brings the clock up to date.
    pub(crate) fn charge(&mut self, work: usize) {
        self.run.stop.clock.charge(work as u64);
        charge_engine(&self.engine, &mut self.charged_engine_work, &self.run.stop);
    }

    /// Moves the run's clock on with no work done.
    pub(crate) fn idle_for(&mut self, idle: u64) {
        self.run.stop.clock.charge(idle);
        self.origin += idle;
    }

    /// Runs a CP search in time that would be idle, so that its work counts towards no budget.
    pub(crate) fn in_spare_time<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let (work, cp_work) = (self.work(), self.cp_work);
        let result = search(self);
        self.charge(0);
        (self.origin, self.cp_work) = (self.origin + self.work() - work, cp_work);
        result
    }

    /// Charges the time and work of a step to the activity.
    pub(crate) fn timed<T>(&mut self, activity: Activity, step: impl FnOnce(&mut Self) -> T) -> T {
        self.charge(0);
        let previous = self.run.begin(activity);
        let result = step(self);
        self.charge(0);
        self.run.end(previous);
        result
    }

    /// Fails at a limit of the whole solve, or with `NodeLimit` when the task's work is spent.
    pub(crate) fn check_limits(&self) -> Result<(), Status> {
        let is_spent = self.work() > self.task.work;
        self.run.limit_reached().or(is_spent.then_some(Status::NodeLimit)).map_or(Ok(()), Err)
    }

    /// Counts a node that is about to be evaluated, unless a limit has been reached.
    pub(crate) fn count_node(&mut self) -> Result<(), Status> {
        self.check_limits()?;
        if self.tree.nodes >= self.task.nodes {
            return Err(Status::NodeLimit);
        }
        self.tree.nodes += 1;
        self.caller.report(self.run, &|run| run.statistics.nodes += 1);
        Ok(())
    }

    /// No wanted solution is below this, by the tree's bound or by the engine's.
    pub(crate) fn dual_bound(&self) -> f64 {
        self.incumbent.round_up(self.tree_bound.max(self.bridge.objective_bound(&self.engine)))
    }

    /// Notes and reports the least bound of the open nodes.
    pub(crate) fn raise_bound(&mut self, bound: f64) {
        let undecided = self.tree.undecided_bound.unwrap_or(f64::INFINITY);
        self.tree_bound = self.tree_bound.max(bound.min(undecided));
        let bound = self.dual_bound();
        self.caller.report(self.run, &|run| run.raise_bound(bound));
        self.run.report_progress_if_due();
    }

    /// The end of the search once no node is left.
    pub(crate) fn exhausted(&self) -> Halt {
        Halt::Ended(match self.tree.undecided_bound {
            Some(bound) if bound <= self.incumbent.pruning_bound() => End::Undecided,
            _ => End::below(self.incumbent.cutoff()),
        })
    }

    /// Whether the solve has a solution, or this search has a cutoff to beat. On a worker thread the
    /// cutoff is the only sign of a solution.
    pub(crate) fn has_solution(&self) -> bool {
        self.run.best.is_some() || self.incumbent.cutoff().is_finite()
    }

    /// Whether there is a point worth improving. An infeasible start does not count.
    pub(crate) fn has_guide(&self) -> bool {
        self.incumbent.guide.is_some() && self.has_solution()
    }

    /// Moves the engine to the node at the end of `path`, with the incumbent's cutoff.
    pub(crate) fn enter(&mut self, path: &[Bound]) -> Result<(), Refuted> {
        self.timed(Activity::Switching, |state| state.engine.switch_to(path))?;
        self.check_debug_solution();
        self.bridge.enforce_cutoff(&mut self.engine, self.incumbent.cutoff())
    }

    /// Tells the engine that no wanted solution is left, so that its next move fails.
    pub(crate) fn refute_root(&mut self) {
        _ = self.engine.keep_conflict(&[]);
    }

    /// Whether the engine knows that no wanted solution is left. It stays at its node.
    pub(crate) fn is_root_refuted(&mut self) -> bool {
        let depth = self.engine.path().len();
        self.engine.retract_to(depth).is_err_and(|refuted| refuted.depth == 0)
    }

    /// Shortens the engine's path until it is not refuted. Fails if even the root is.
    pub(crate) fn retreat(&mut self) -> Result<(), Refuted> {
        let mut depth = self.engine.path().len();
        while let Err(refuted) = self.engine.retract_to(depth) {
            depth = refuted.depth.checked_sub(1).ok_or(refuted)?;
        }
        Ok(())
    }

    /// Runs a step if there is memory for it, and then puts the engine and the LP back at their
    /// node. What the engine has learned stays.
    pub(crate) fn tentatively<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if !self.run.stop.has_room(self.relaxation.lp.bytes_for(TENTATIVE_FOOTPRINT)) {
            return None;
        }
        let path = self.engine.path().to_vec();
        let fractionals = self.fractionals.clone();
        self.relaxation.save();
        let result = step(self);
        self.relaxation.restore();
        self.fractionals = fractionals;
        // If the node has been refuted meanwhile, the next move there says so.
        _ = self.engine.switch_to(&path);
        result
    }

    /// Solves the LP of the engine's node, as far as the incumbent's cutoff.
    pub(crate) fn solve_lp(&mut self) -> LpStatus {
        self.solve_lp_within(Limits::default())
    }

    pub(crate) fn solve_lp_within(&mut self, limits: Limits) -> LpStatus {
        self.solve_lp_by(None, limits)
    }

    /// By the simplex, unless this is a part of the first solve. It ends with the task's work.
    pub(crate) fn solve_lp_by(
        &mut self,
        first: Option<&mut FirstSolve>,
        limits: Limits,
    ) -> LpStatus {
        self.charge(self.problem.column_count());
        self.relaxation.follow(self.problem, &self.bridge, &mut self.engine);
        let cutoff = self.incumbent.pruning_bound() - self.problem.offset;
        let work = limits.work.min(self.task.work.saturating_sub(self.work()));
        let ceiling = self.relaxation.ceiling;
        let limits = Limits { cutoff: cutoff.min(ceiling), work, ..limits };
        match solve_counted(&mut self.relaxation.lp, first, limits, self.run) {
            LpStatus::Cutoff if ceiling < cutoff => LpStatus::Infeasible,
            status => status,
        }
    }

    /// Sets `fractionals` from the LP's optimal solution.
    pub(crate) fn find_fractionals(&mut self) {
        self.relaxation.fractionals(self.problem, &self.bridge, &mut self.fractionals);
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

    /// The problem with the integers' bounds at the engine's node.
    pub(crate) fn subproblem(&self) -> Problem {
        let (lower, upper) = self.bounds(|var| self.engine.bounds(var));
        Problem { lower, upper, ..self.problem.clone() }
    }

    /// Has the engine learn from an LP that was infeasible or cut off.
    pub(crate) fn learn_from_lp(&mut self) {
        self.check_pruning();
        self.charge(4 * self.problem.column_count());
        if self.task.tuning.proofs {
            self.relaxation.lp.proof(&mut self.relaxation.proof);
            self.relaxation.apply_proof(&self.bridge, &mut self.engine, self.run);
        }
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
        self.charge(self.problem.rows.nonzero_count() + 4 * point.len());
        self.incumbent.offer(point, margin, finder, self.caller, self.run)
    }

    /// Offers another thread's or machine's incumbent. A worker thread has it from the coordinator,
    /// which has already held it against the lazy rows.
    pub(crate) fn offer_from_peer(&mut self, point: &[f64], finder: &'static str) -> Offer {
        match self.caller.proxy() {
            Some(_) => self.incumbent.offer(point, Margin::Reported, finder, &mut Nobody, self.run),
            None => self.offer_within(point, Margin::Reported, finder),
        }
    }

    /// Keeps the point, rounded, if there is no solution and no nearer miss. The CP search aims at it.
    pub(crate) fn offer_near_miss(&mut self, point: Vec<f64>) {
        if self.has_solution() {
            return;
        }
        self.charge(4 * (self.problem.rows.nonzero_count() + 4 * point.len()));
        let new = NearMiss::new(self.problem, point);
        if self.near_miss.as_ref().is_none_or(|old| new.violation < old.violation) {
            self.bridge.hint(&mut self.engine, &new.point);
            self.near_miss = Some(new);
        }
    }

    /// Takes in the user's solutions, after showing the user's heuristic the LP's point if that
    /// `is_new`. Says whether they have lowered the cutoff.
    pub(crate) fn take_proposals(&mut self, is_new: bool) -> bool {
        if !self.task.takes_proposals {
            return false;
        }
        let shown = (is_new && !self.fractionals.is_empty()).then(|| self.relaxation.lp.values());
        let Some(point) = self.caller.take_proposals(shown, self.run) else { return false };
        // Presolve may have removed the solution, and then only its objective is of use.
        self.offer_within(&point, Margin::Reported, USER_FINDER);
        self.incumbent.beat(self.run.best_objective());
        true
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
        let limits = self.relaxation.limits_for_guess(self.incumbent.pruning_bound());
        match self.relaxation.complete(self.problem, point, limits, self.run) {
            Ok(completed) => self.offer_within(&completed, Margin::Reported, finder),
            Err(LpStatus::Cutoff) => Offer::NotBetter,
            Err(_) => Offer::Infeasible,
        }
    }
}
