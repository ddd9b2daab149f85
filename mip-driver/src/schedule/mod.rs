//! Which worker runs next, and on which thread.
//!
//! One worker is the *main* one: first the LP, then the rounds of cuts, then the tree. Its work earns
//! the others theirs. Before each of its steps the CP search spends what it has earned (`cp_share`),
//! and after each, the heuristics do (`heuristics`). Both rates follow recent success and never reach
//! zero, and a step that overruns is paid back (a heuristic's up to a limit), so no worker starves
//! another. The tree itself runs what belongs to one node: its cuts, simple rounding, and the CP search
//! below it.
//!
//! Every thread runs this schedule. Between two steps it exchanges updates with the others. So
//! does every worker of a `cluster`, between two tasks.

mod checkpoints;
mod cluster;
mod cp_share;
mod findings;
mod heuristics;
mod threads;
mod waiting;

use std::convert::Infallible;

pub(crate) use self::cluster::serve;
use self::cp_share::CpShare;
use self::heuristics::Heuristics;
use self::threads::{Rank, Threads};
pub(crate) use self::threads::{STACK_BYTES, ThreadPool};
use crate::checkpoint::NodeSet;
use crate::control::{Rapid, Run, Status};
use crate::heuristics::RootStage;
use crate::lp::FirstSolve;
use crate::node::{Halt, SearchState, Step, Worker};
use crate::rapid::{self, Portfolio};
use crate::tree::root::{CutRounds, FirstLp, Probing, ReducedCostFixing};
use crate::tree::{Tree, Workload};

/// A step of the main worker takes this work, or this share of the work so far if that is more.
const MAIN_STEP: u64 = 50_000_000;
const MAIN_STEP_SHARE: u64 = 4;

/// Beside other threads the CP search takes steps this much shorter, since updates wait for them.
const SHORTER_CP_STEP: u64 = 3;

#[derive(Default)]
pub(crate) struct Schedule {
    tree: Tree,
    cp_search: Portfolio,
    cp_share: CpShare,
    heuristics: Heuristics,
    threads: Threads,
    /// Whether another schedule has the root, and decides when the search is over.
    is_subordinate: bool,
}

impl Schedule {
    /// Its tree will begin with the nodes of a checkpoint if there are any, and else with the root.
    pub(crate) fn new(
        nodes: Option<NodeSet>,
        mut pool: ThreadPool,
        state: &mut SearchState,
    ) -> Self {
        let mut schedule = Self::default();
        pool.begin_search();
        schedule.threads.pool = pool;
        nodes.into_iter().for_each(|nodes| schedule.tree.resume(nodes, state));
        schedule
    }

    /// For a search that is given its nodes.
    fn subordinate() -> Self {
        let mut schedule = Self { is_subordinate: true, ..Self::default() };
        schedule.tree.elsewhere = Workload::of_coordinator(f64::NEG_INFINITY);
        schedule
    }

    /// Probes, solves the LP and cuts, with each heuristic at the stages that it asks for.
    pub(crate) fn solve_root(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        state.count_node()?;
        self.queue_heuristics(RootStage::Start, state);
        while self.heuristics.run_queued(state)? {}
        Probing::default().step(state, main_step(state))?;
        state.caller.report(state.run, &|run| run.note("starting the first LP"));
        let mut first_lp = FirstLp(FirstSolve::beside_workers(state.task));
        while self.step(&mut first_lp, state)? == Step::Paused {
            self.run_root_heuristics(state)?;
        }
        drop(first_lp);
        self.queue_heuristics(RootStage::FirstLp, state);
        let (mut rounds, mut were_costly) = (CutRounds::new(state), false);
        while !state.fractionals.is_empty() && self.step(&mut rounds, state)? == Step::Paused {
            if !self.heuristics.run_queued(state)? && were_costly {
                self.run_root_heuristics(state)?;
            }
            self.threads.refresh_root(state);
            if rounds.are_costly() && !std::mem::replace(&mut were_costly, true) {
                self.queue_heuristics(RootStage::CostlyCuts, state);
                self.heuristics.run_queued(state)?;
            }
        }
        self.queue_heuristics(last_stage(state), state);
        while !state.fractionals.is_empty()
            && self.step(&mut ReducedCostFixing, state)? == Step::Paused
            && self.heuristics.run_queued(state)?
        {}
        self.tree.start_at_root();
        Ok(())
    }

    /// Branches until no thread has a node left, or something else halts the search.
    pub(crate) fn search_tree(&mut self, state: &mut SearchState) -> Result<Infallible, Halt> {
        if state.task.uses_cluster {
            return self.search_on_cluster(state);
        }
        loop {
            match self.step_tree(state, u64::MAX)? {
                Step::Paused => {}
                Step::Finished if self.tree.elsewhere.nodes == 0 => return Err(state.exhausted()),
                Step::Finished => self.await_nodes(state)?,
            }
        }
    }

    /// Ends the search on the other threads, and returns those for a restart. A panic in one of them
    /// overrules how the search has halted.
    pub(crate) fn finish(mut self, halt: Halt, run: &mut Run) -> (Halt, ThreadPool) {
        self.threads.pool.end_search(run);
        (if run.panic.is_some() { Status::Interrupted.into() } else { halt }, self.threads.pool)
    }

    /// Queues the heuristics of this stage, apart from those that the other threads take on.
    fn queue_heuristics(&mut self, stage: RootStage, state: &mut SearchState) {
        let has_help = self.threads.share_root(stage, state);
        if has_help {
            self.heuristics.forgo_credit(state);
        }
        // Another thread dives meanwhile, and after a restart an earlier root has done so.
        let is_needless = stage == RootStage::CostlyCuts && (has_help || state.task.restarts > 0);
        self.heuristics
            .enqueue(stage, |heuristic| !(is_needless || (has_help && heuristic.is_costly)));
    }

    /// The LP and the cuts cannot be divided, so they do not pause for what another thread can do.
    fn run_root_heuristics(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        if self.threads.has_help(state) { Ok(()) } else { self.run_heuristics(state) }
    }

    fn run_heuristics(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        self.heuristics.run_due(state, self.threads.work_until_exchange(state))
    }

    fn step(&mut self, main: &mut dyn Worker, state: &mut SearchState) -> Result<Step, Halt> {
        self.catch_up(state)?;
        main.step(state, main_step(state))
    }

    /// Gives the tree a step of at most this work, and the other workers what that has earned them.
    fn step_tree(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        self.catch_up(state)?;
        let work = work.min(main_step(state)).min(self.threads.work_until_exchange(state));
        let step = self.tree.step(state, work)?;
        if step == Step::Paused && self.threads.can_spare(&self.tree, state) {
            self.run_heuristics(state)?;
        }
        Ok(step)
    }

    /// Lets the CP search spend what it has earned, and keeps up with the other threads.
    fn catch_up(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        loop {
            self.exchange(state)?;
            state.check_limits()?;
            self.save_if_due([], state)?;
            state.tree.measure_pace(state.main_work());
            let is_due = state.run.options.rapid == Rapid::Auto
                && self.cp_share.is_due(&self.cp_search, self.threads.id, state);
            if !is_due || self.threads.is_awaited(&self.tree) {
                return Ok(());
            }
            self.step_cp_search(state, u64::MAX)?;
        }
    }

    fn step_cp_search(&mut self, state: &mut SearchState, most_work: u64) -> Result<(), Halt> {
        let divisor = if self.threads.id.threads > 1 { SHORTER_CP_STEP } else { 1 };
        self.cp_search.step(state, (rapid::slice(state) / divisor).min(most_work)).map(drop)
    }
}

fn main_step(state: &SearchState) -> u64 {
    MAIN_STEP.max((state.work() - state.cp_work) / MAIN_STEP_SHARE)
}

/// The stage of the root's last LP.
fn last_stage(state: &SearchState) -> RootStage {
    let is_repeated = state.task.restarts > 0 && state.has_guide();
    if is_repeated { RootStage::LastLpAfterRestart } else { RootStage::LastLp }
}
