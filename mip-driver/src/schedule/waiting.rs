//! What a thread does while only other threads hold nodes.

use super::Schedule;
use crate::control::Rapid;
use crate::lp::LpStatus;
use crate::node::{Halt, SearchState};

/// At the root, a heuristic earns the CP search at most this much work for each unit of its own.
const LARGEST_RATIO_AT_ROOT: f64 = 3.0;

/// In the tree, the CP search fills this part of the time until the next exchange. Its real speed varies
/// widely, and with all of that time it would often keep the busy threads waiting.
const SPARE_TIME_DIVISOR: u64 = 2;

impl Schedule {
    /// Takes a step of the first that there is: the queued heuristics, this thread's part of the root,
    /// a heuristic if no node would have to wait for it, and the CP search beyond its share.
    pub(super) fn await_nodes(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        state.enter(&[]).map_err(|_| state.exhausted())?;
        if !self.heuristics.has_queued() && self.threads.step_root_job(state)? {
            return Ok(());
        }
        let is_at_root = !self.threads.gives_nodes();
        state.fractionals.clear();
        let needs_lp = (is_at_root || self.heuristics.has_queued()) && self.threads.has_root();
        if needs_lp && state.solve_lp() == LpStatus::Optimal {
            state.find_fractionals();
        }
        if self.heuristics.run_queued(state)? {
            Ok(())
        } else if is_at_root {
            self.wait_at_root(state)
        } else {
            self.wait_in_tree(state)
        }
    }

    /// The heuristics stand in for the main worker, and earn the CP search its work. So does idle time.
    fn wait_at_root(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        let before = state.work();
        self.heuristics.run_neediest(state)?;
        let ratio = self.cp_share.own_ratio(&self.cp_search, self.threads.id, state);
        let earned = match state.work() - before {
            0 => ratio.max(1.0) * self.idle_until_exchange(state) as f64,
            spent => ratio.min(LARGEST_RATIO_AT_ROOT) * spent as f64,
        };
        self.cp_share.grant(earned);
        Ok(())
    }

    fn wait_in_tree(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        if state.run.options.rapid == Rapid::Auto {
            let work = self.threads.work_until_exchange(state) / SPARE_TIME_DIVISOR;
            state.in_spare_time(|state| self.step_cp_search(state, work))?;
        }
        self.idle_until_exchange(state);
        Ok(())
    }

    /// Returns the ticks that have passed.
    fn idle_until_exchange(&self, state: &mut SearchState) -> u64 {
        let idle = self.threads.work_until_exchange(state);
        state.idle_for(idle);
        idle
    }
}
