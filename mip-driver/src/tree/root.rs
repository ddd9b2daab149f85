//! The root node, which gets more effort than any other: probing, the first LP and rounds of cuts.

use super::node_solver::NodeSolver;
use super::{Closed, restart};
use crate::bridge;
use crate::control::Activity;
use crate::cuts::{Ageing, Rounds};
use crate::heuristics;
use crate::lp::{FirstSolve, Limits, LpStatus};
use crate::node::{Halt, SearchState, Step, Worker, cut_rows};
use crate::pools::RootCuts;

/// Probing may take this work for each nonzero, up to the limit.
const PROBING_WORK_PER_NONZERO: u64 = 300;
const MOST_PROBING_WORK: u64 = 15_000_000;

/// On a degenerate LP the bound moves only once a whole face is cut off. So the rounds go on
/// without progress while each finds this many cuts, up to so many rounds and so much work.
const PATIENT_CUTS: usize = 10;
const PATIENT_ROUNDS: usize = 30;
const PATIENT_WORK: u64 = 600_000_000;

/// After this much work the rounds are costly. They must then close a fair share of the gap, and
/// they give way to a restart.
const COSTLY_WORK: u64 = 150_000_000;

/// The searches for cuts get at most this many times their usual work, and that many times the
/// nonzeros stays below the second number.
const MOST_EFFORT: u64 = 16;
const DEEPEST_SEARCH: u64 = 2_000_000;

/// Tries both values of the binaries, and leaves what they imply to the cuts. It takes one step.
#[derive(Default)]
pub(crate) struct Probing {
    /// The share of the binaries that it passes over at first, since other threads begin with those.
    pub(crate) start: f64,
}

pub(crate) struct FirstLp(pub(crate) FirstSolve);

/// A step is one round, and ends with the LP solved.
pub(crate) struct CutRounds {
    root: NodeSolver,
    progress: Rounds,
    first_objective: f64,
    count: usize,
    work: u64,
}

/// Solves the root again after a heuristic, since a better incumbent fixes more columns. It is
/// finished when the LP has no fractional column.
pub(crate) struct ReducedCostFixing;

impl Worker for Probing {
    fn step(&mut self, state: &mut SearchState, _: u64) -> Result<Step, Halt> {
        state.fetch_lazy_rows();
        state.enter(&[]).map_err(|_| state.exhausted())?;
        if state.task.tuning.probing && !state.run.stop.is_due() {
            let work = PROBING_WORK_PER_NONZERO * state.problem.rows.nonzero_count() as u64;
            let extent = (self.start, work.min(MOST_PROBING_WORK).min(state.task.work / 20));
            let implied_bounds = state.timed(Activity::Presolve, |state| {
                let SearchState { problem, bridge, engine, run, .. } = state;
                bridge::probe(problem, bridge, engine, extent, &run.stop)
            });
            state.cuts.implied_bounds = implied_bounds.map_err(|_| state.exhausted())?;
        }
        Ok(Step::Finished)
    }
}

impl Worker for FirstLp {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        state.enter(&[]).map_err(|_| state.exhausted())?;
        if state.solve_lp_by(Some(&mut self.0), Limits { work, ..Limits::default() })
            == LpStatus::IterationLimit
        {
            let bound = state.problem.offset + self.0.bound(&mut state.relaxation.lp);
            state.raise_bound(bound.min(state.incumbent.pruning_bound()));
            return Ok(Step::Paused);
        }
        let has_fractionals = relax(&mut NodeSolver::root(), state)?;
        state.tree.first_lp_work = state.relaxation.lp.work();
        state.tree.observe_degeneracy(state.relaxation.lp.degeneracy().share);
        if has_fractionals {
            state.bridge.hint(&mut state.engine, state.relaxation.lp.values());
            describe("first LP", state);
        }
        Ok(Step::Finished)
    }
}

impl CutRounds {
    pub(crate) fn new(state: &SearchState) -> Self {
        let progress = match state.task.restarts > 0 && !state.task.cuts_deeply {
            true => Rounds::after_restart(state.incumbent.pruning_bound()),
            false => Rounds::default(),
        };
        let first_objective = state.relaxation.objective();
        Self { root: NodeSolver::root(), progress, first_objective, count: 0, work: 0 }
    }

    pub(crate) fn are_costly(&self) -> bool {
        self.work > COSTLY_WORK
    }

    /// How often the searches for cuts may double their work. They do so with the rounds' own, so a
    /// model that is soon solved pays nothing for it.
    fn doublings(&self, state: &SearchState) -> i32 {
        let by_size = DEEPEST_SEARCH / state.problem.rows.nonzero_count().max(1) as u64;
        let by_work =
            if state.task.cuts_deeply { MOST_EFFORT } else { 2 * self.work / COSTLY_WORK };
        by_work.min(by_size).clamp(1, MOST_EFFORT).ilog2() as i32
    }

    /// Whether another round should follow one that has added this many cuts.
    fn should_continue(&mut self, added: usize, state: &SearchState) -> bool {
        if self.are_costly() {
            self.progress.aim_at(state.incumbent.pruning_bound());
        }
        let is_patient = state.tree.is_degenerate()
            && added >= PATIENT_CUTS
            && self.count < PATIENT_ROUNDS
            && self.work < PATIENT_WORK;
        (added > 0 || self.count == 0)
            && self.count < state.task.cut_rounds
            && !(self.are_costly() && restart::is_due(state))
            && (self.progress.should_continue(self.root.bound, state.fractionals.len())
                || is_patient)
    }
}

impl Worker for CutRounds {
    fn step(&mut self, state: &mut SearchState, _: u64) -> Result<Step, Halt> {
        let start = state.work();
        state.cuts.age(&mut state.relaxation.lp, Ageing::ROOT_LIMIT);
        let is_ready = self.count > 0 && relax(&mut self.root, state)?;
        let added = if is_ready { cut_rows::separate(state, self.doublings(state)) } else { 0 };
        if !relax(&mut self.root, state)? {
            return Ok(Step::Finished);
        }
        state.share_binding_cuts();
        heuristics::run_cheap(state);
        self.work += state.work() - start;
        let gain = state.task.earlier_cut_gain + self.root.bound - self.first_objective;
        state.tree.root_cuts = Some(RootCuts { gain, work: self.work });
        if self.should_continue(added, state) {
            self.count += 1;
            return Ok(Step::Paused);
        }
        state.cuts.age(&mut state.relaxation.lp, 1);
        if relax(&mut self.root, state)? {
            describe("after cuts", state);
            cut_rows::share_with_engine(state);
        }
        Ok(Step::Finished)
    }
}

impl Worker for ReducedCostFixing {
    fn step(&mut self, state: &mut SearchState, _: u64) -> Result<Step, Halt> {
        match relax(&mut NodeSolver::root(), state)? {
            true if state.incumbent.count > 0 && restart::is_due(state) => Err(Halt::Restart),
            true => Ok(Step::Paused),
            false => Ok(Step::Finished),
        }
    }
}

/// Solves the root and reports its bound. Says whether the LP has fractional columns.
pub(super) fn relax(root: &mut NodeSolver, state: &mut SearchState) -> Result<bool, Halt> {
    let relaxed = root.relax(state);
    state.raise_bound(root.bound);
    match relaxed {
        Ok(branch) => Ok(branch.is_none()),
        Err(Closed::Deferred) => Ok(false),
        Err(closed) => closed.record(root.bound, state).and_then(|()| Err(state.exhausted())),
    }
}

fn describe(stage: &str, state: &mut SearchState) {
    let (rows, fractional) = (state.relaxation.lp.row_count(), state.fractionals.len());
    state.caller.report(state.run, &|run| {
        run.note(&format!("{stage}: {rows} rows, {fractional} fractional columns"));
        run.report_progress();
    });
}
