//! One CP search below the engine's node, and what becomes of the solutions that it finds.
//!
//! The engine fixes only integers. Where there are reals, an LP completes the assignment, and if
//! that LP fails, its proof becomes the search's next conflict.

use std::time::Instant;

use cp_engine::{Limits, Refuted, Scope, SearchResult, Strategy};

use crate::bridge::Bridge;
use crate::control::{Activity, Offer, Run, Tuning};
use crate::lp::LpStatus;
use crate::node::{ENGINE_WORK, Relaxation, SearchState, charge_engine};
use crate::pools::{Caller, Incumbent};
use crate::problem::{Margin, Problem};

const FINDER: &str = "rapid learning";

/// The work between two looks at the clock: a few milliseconds.
const WORK_BETWEEN_POLLS: u64 = 2_000_000;

/// A slice is this share of the CP search's work so far, within the two sizes.
const SLICE_SHARE: u64 = 8;
const SMALLEST_SLICE: u64 = 1_000_000;
const LARGEST_SLICE: u64 = 150_000_000;

/// How long a search may take, and what it hands to the tree.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) nodes: u64,
    pub(super) conflicts: u64,
    pub(super) work: u64,
    /// How many conflicts stay afterwards, if not all.
    pub(super) kept_conflicts: Option<usize>,
    /// Whether they hold at the node alone.
    pub(super) confines_conflicts: bool,
    /// Whether the search gets the proof and the tight cuts of the node's LP, which is solved.
    pub(super) has_lp_rows: bool,
    pub(super) gives_solutions: bool,
    pub(super) gives_inferences: bool,
}

impl Settings {
    /// No limit, and everything is handed over.
    pub(super) const OPEN: Self = Self {
        nodes: u64::MAX,
        conflicts: u64::MAX,
        work: u64::MAX,
        kept_conflicts: None,
        confines_conflicts: false,
        has_lp_rows: false,
        gives_solutions: true,
        gives_inferences: true,
    };

    /// No limit, and the transfers that the user has left on for searches at the tree's nodes.
    pub(super) fn at_node(tuning: &Tuning) -> Self {
        Self {
            kept_conflicts: (!tuning.rapid_conflicts).then_some(0),
            confines_conflicts: !tuning.rapid_global_conflicts,
            gives_solutions: tuning.rapid_solutions,
            gives_inferences: tuning.rapid_inferences,
            ..Self::OPEN
        }
    }
}

struct CpSearch<'a, 'state, 'run> {
    scope: Scope<'a>,
    problem: &'a Problem,
    bridge: &'a Bridge,
    relaxation: &'a mut Relaxation,
    incumbent: &'a mut Incumbent<'state>,
    run: &'a mut Run<'run>,
    caller: &'a mut dyn Caller,
    charged_engine_work: &'a mut u64,
}

/// The work for the next search of `auto`.
pub(crate) fn slice(state: &SearchState) -> u64 {
    (state.cp_work / SLICE_SHARE).clamp(SMALLEST_SLICE, LARGEST_SLICE)
}

/// Runs some searches, and adds their time, work and result to those of Rapid Learning.
pub(super) fn counted<T>(
    state: &mut SearchState,
    searches: impl FnOnce(&mut SearchState) -> Result<T, Refuted>,
) -> Result<T, Refuted> {
    let before = state.work();
    let result = state.timed(Activity::Rapid, searches);
    state.cp_work += state.work() - before;
    state.run.statistics.rapid.solved_nodes += u64::from(result.is_err());
    result
}

/// Searches until the settings' limits, or until the node or one of its ancestors is refuted.
pub(super) fn search(
    state: &mut SearchState,
    strategy: Strategy,
    settings: Settings,
) -> Result<(), Refuted> {
    let (start, before, depth) =
        (Instant::now(), state.engine.statistics(), state.engine.path().len());
    let mut cp_search = CpSearch {
        scope: state.engine.borrow(strategy),
        problem: state.problem,
        bridge: &state.bridge,
        relaxation: &mut state.relaxation,
        incumbent: &mut state.incumbent,
        run: state.run,
        caller: state.caller,
        charged_engine_work: &mut state.charged_engine_work,
    };
    if !settings.gives_inferences {
        cp_search.scope.isolate_inferences();
    }
    if settings.confines_conflicts {
        cp_search.scope.confine_conflicts();
    }
    if settings.has_lp_rows {
        cp_search.relaxation.lend_proof(&state.bridge, &mut cp_search.scope);
        state.cuts.lend_tight(&cp_search.relaxation.lp, &state.bridge, &mut cp_search.scope);
    }
    cp_search.search(settings);
    let after = cp_search.scope.statistics();
    cp_search.run.count("rapid.nodes", (after.nodes - before.nodes) as usize);
    let kept =
        settings.kept_conflicts.map(|count| cp_search.scope.keep_best_conflicts(count) as u64);
    drop(cp_search);
    let statistics = &mut state.run.statistics.rapid;
    statistics.calls += 1;
    statistics.conflicts += kept.unwrap_or(after.conflicts - before.conflicts);
    statistics.bounds += state.engine.statistics().root_bounds - before.root_bounds;
    statistics.time += start.elapsed();
    state.fetch_lazy_rows();
    state.engine.retract_to(depth)
}

impl CpSearch<'_, '_, '_> {
    /// The run's clock, with the engine's latest work.
    fn work(&mut self) -> u64 {
        charge_engine(&self.scope, self.charged_engine_work, &self.run.stop)
    }

    fn search(&mut self, settings: Settings) {
        let (before, end) = (self.scope.statistics(), self.work().saturating_add(settings.work));
        loop {
            let now = self.scope.statistics();
            let nodes = settings.nodes.saturating_sub(now.nodes - before.nodes);
            let conflicts = settings.conflicts.saturating_sub(now.conflicts - before.conflicts);
            let work =
                end.saturating_sub(self.work()).min(WORK_BETWEEN_POLLS).div_ceil(ENGINE_WORK);
            if nodes == 0 || conflicts == 0 || work == 0 || self.run.limit_reached().is_some() {
                return;
            }
            match self.scope.search(Limits::new().nodes(nodes).conflicts(conflicts).work(work)) {
                SearchResult::Limit => self.run.report_progress_if_due(),
                SearchResult::Solution if self.take_solution(settings.gives_solutions) => {}
                SearchResult::Solution | SearchResult::Refuted(_) => return,
            }
        }
    }

    /// Deals with the assignment on the trail. Returns `false` if it could be neither taken nor
    /// ruled out, which ends the search and leaves the matter to the tree.
    fn take_solution(&mut self, gives_solutions: bool) -> bool {
        let columns = 0..self.problem.column_count();
        let mut point: Vec<f64> =
            columns.map(|j| self.scope.bounds(self.bridge.var(j)).0).collect();
        let entries = self.problem.rows.nonzero_count() + 4 * point.len();
        self.run.stop.clock.charge(4 * entries as u64);
        if self.bridge.has_reals() {
            let limits = self.relaxation.limits_for_guess(self.incumbent.pruning_bound());
            match self.relaxation.complete(self.problem, &point, limits, self.run) {
                Ok(completed) => point = completed,
                Err(LpStatus::Infeasible | LpStatus::Cutoff) => {
                    if !self.relaxation.apply_proof(self.bridge, &mut self.scope, self.run) {
                        self.scope.exclude_solution();
                    }
                    return true;
                }
                Err(_) => return false,
            }
        }
        if !gives_solutions {
            return self.look_below(self.problem.objective(&point));
        }
        match self.incumbent.offer(&point, Margin::Reported, FINDER, self.caller, self.run) {
            Offer::Improved => {
                self.run.statistics.rapid.solutions += 1;
                self.bridge.hint(&mut self.scope, &point);
                // If that refutes the node, the search says so next.
                _ = self.bridge.enforce_cutoff(&mut self.scope, self.incumbent.cutoff());
            }
            Offer::NotBetter => self.scope.exclude_solution(),
            Offer::Infeasible | Offer::Excluded | Offer::Deferred => return false,
        }
        true
    }

    /// Goes on below a solution's objective without telling anyone of the solution.
    fn look_below(&mut self, objective: f64) -> bool {
        let below = self
            .bridge
            .objective_at_most(objective)
            .map(|bound| bound.var().at_least(bound.value() + 1));
        below.is_some_and(|bound| !self.scope.is_true(bound) && self.scope.descend(bound).is_ok())
    }
}
