//! The root node, which gets more effort than any other: probing, rounds of cuts, and heuristics.

use super::evaluate::Relaxed;
use super::selection::Open;
use super::{Closed, FOOTPRINT, Tree};
use crate::bridge::probe;
use crate::control::Activity;
use crate::cuts::{Ageing, Rounds};
use crate::heuristics::{
    CENTRE_ROUNDING, FIX_AND_PROPAGATE, FRACTIONAL_DIVE, RENS, RINS, feasibility_jump,
};
use crate::lp::LpStatus;
use crate::node::CutRows;

/// Probing may take this work for each nonzero, up to the limit.
const PROBING_WORK_PER_NONZERO: u64 = 300;
const MOST_PROBING_WORK: u64 = 15_000_000;

/// The first LP is solved in pieces of at least this work, with the CP search's turns between them.
const LP_PIECE: u64 = 50_000_000;

/// On a degenerate LP the bound moves only once a whole face is cut off. So the rounds go on
/// without progress while each finds this many cuts, up to so many rounds and so much work.
const PATIENT_CUTS: usize = 10;
const PATIENT_ROUNDS: usize = 30;
const PATIENT_WORK: u64 = 600_000_000;

/// After this much work the rounds are costly. A dive then shows how wide the gap is, and whether
/// its solution fixes enough for a restart.
const COSTLY_WORK: u64 = 150_000_000;

/// A neighbourhood's root gets at most this many rounds of cuts.
const NESTED_ROUNDS: usize = 5;

impl Tree<'_, '_> {
    pub(super) fn prepare_root(&mut self, root: &mut Open) -> Result<Relaxed, Closed> {
        self.state.fetch_lazy_rows();
        self.enter(root)?;
        self.before_first_lp()?;
        if let Relaxed::Blind(branch) = self.relax(root)? {
            return Ok(Relaxed::Blind(branch));
        }
        self.evidence.observe_degeneracy(self.state.relaxation.lp.degeneracy().share);
        self.state.bridge.hint(&mut self.state.engine, self.state.relaxation.lp.values());
        self.note_root("first LP", root);
        self.share_root(false);
        self.call(&FIX_AND_PROPAGATE);
        if let Relaxed::Blind(branch) = self.cut_in_rounds(root)? {
            return Ok(Relaxed::Blind(branch));
        }
        self.note_root("after cuts", root);
        self.root_bound = root.bound;
        self.cuts.share_with_engine(&mut self.state);
        self.state.relaxation.keep_root_proof(&self.state.bridge, &mut self.state.engine);
        self.share_root(true);
        self.root_heuristics(root)
    }

    fn before_first_lp(&mut self) -> Result<(), Closed> {
        let (options, state) = (self.state.run.options, &mut self.state);
        let tuning = &options.tuning;
        if tuning.heuristics && tuning.heuristics_jump && state.incumbent.cutoff().is_infinite() {
            state.run.count("heuristics.jump", 1);
            let previous = state.run.begin(Activity::Heuristics);
            feasibility_jump(state);
            state.run.end(previous);
            self.heuristics.run_cheap(state, None);
            state.enforce_cutoff()?;
        }
        if tuning.probing && !state.run.stop.is_due() {
            let nonzeros = state.problem.rows.nonzero_count() as u64;
            let work = (PROBING_WORK_PER_NONZERO * nonzeros)
                .min(MOST_PROBING_WORK)
                .min(self.task.work / 20);
            let implied_bounds = state.run.timed(Activity::Presolve, |run| {
                probe(state.problem, &state.bridge, &mut state.engine, work, &run.stop)
            })?;
            if !state.run.stop.is_due() && state.run.stop.has_room(FOOTPRINT.of(state.problem)) {
                self.cuts = CutRows::new(state.problem, implied_bounds, options.seed);
            }
        }
        self.rapid_turn()?;
        if self.task.is_whole_model() {
            self.state.run.note("starting the first LP");
        }
        loop {
            self.rapid_turn()?;
            self.check_limits()?;
            let lp_work = self.state.relaxation.lp.work();
            if self.state.solve_lp_until(self.state.work() + LP_PIECE.max(lp_work / 2))
                != LpStatus::IterationLimit
            {
                return Ok(());
            }
        }
    }

    fn cut_in_rounds(&mut self, root: &mut Open) -> Result<Relaxed, Closed> {
        let mut rounds = match self.task.restarts {
            0 => Rounds::default(),
            _ => Rounds::after_restart(self.state.incumbent.pruning_bound()),
        };
        let start = self.tree_work();
        let most_rounds = if self.task.nesting() > 0 { NESTED_ROUNDS } else { usize::MAX };
        let (mut added, mut is_costly) = (0, false);
        for round in 0.. {
            if !is_costly && self.tree_work() > start + COSTLY_WORK {
                is_costly = true;
                self.dive_between_rounds(root)?;
            }
            if is_costly {
                rounds.aim_at(self.state.incumbent.pruning_bound());
            }
            self.rapid_turn()?;
            if let Relaxed::Blind(branch) = self.relax(root)? {
                return Ok(Relaxed::Blind(branch));
            }
            self.publish_bound(root.bound);
            self.heuristics.run_cheap(&mut self.state, Some(&self.fractionals));
            self.cuts.age(&mut self.state.relaxation.lp, Ageing::ROOT_LIMIT);
            let is_patient = self.evidence.is_degenerate()
                && added >= PATIENT_CUTS
                && round < PATIENT_ROUNDS
                && self.tree_work() < start + PATIENT_WORK;
            if round >= most_rounds
                || (is_costly && self.is_restart_due())
                || !(rounds.should_continue(root.bound, self.fractionals.len()) || is_patient)
            {
                break;
            }
            let is_solved = self.state.solve_lp(u64::MAX) == LpStatus::Optimal;
            added = if is_solved { self.cuts.separate(&mut self.state).len() } else { 0 };
            if added == 0 {
                break;
            }
        }
        self.cuts.age(&mut self.state.relaxation.lp, 1);
        self.relax(root)
    }

    /// Dives, unless a worker thread or an earlier root has done so.
    fn dive_between_rounds(&mut self, root: &mut Open) -> Result<(), Closed> {
        let is_first = !self.workers.has_workers() && self.task.restarts == 0;
        if is_first && matches!(self.relax(root)?, Relaxed::Fractional) {
            self.call(&FRACTIONAL_DIVE);
        }
        Ok(())
    }

    /// Runs each heuristic once, until a restart is due, and RINS again while it succeeds.
    fn root_heuristics(&mut self, root: &mut Open) -> Result<Relaxed, Closed> {
        let first = [&FIX_AND_PROPAGATE, &FRACTIONAL_DIVE, &RENS, &CENTRE_ROUNDING];
        // After a restart the root has seen all but the first, on much the same LP.
        let has_seen = self.task.restarts > 0 && self.has_sound_guide();
        let count = if has_seen { 1 } else { first.len() };
        // Worker threads search the neighbourhoods meanwhile, but a node limit would not wait for them.
        let is_alone = !self.workers.has_workers() || self.state.run.options.node_limit.is_some();
        let mut queue = first.into_iter().take(count).filter(|&h| is_alone || h != &RENS);
        let mut is_rins_due = is_alone;
        loop {
            self.rapid_turn()?;
            let relaxed = self.relax(root)?;
            if matches!(relaxed, Relaxed::Blind(_))
                || (self.state.incumbent.count > 0 && self.is_restart_due())
            {
                return Ok(relaxed);
            }
            match queue.next() {
                Some(heuristic) => _ = self.call(heuristic),
                None if is_rins_due => is_rins_due = self.call(&RINS),
                None => return Ok(relaxed),
            }
        }
    }

    fn note_root(&mut self, stage: &str, root: &Open) {
        self.publish_bound(root.bound);
        if self.task.is_whole_model() {
            let (rows, fractional) = (self.state.relaxation.lp.row_count(), self.fractionals.len());
            self.state.run.note(&format!("{stage}: {rows} rows, {fractional} fractional columns"));
            self.state.run.report_progress();
        }
    }
}
