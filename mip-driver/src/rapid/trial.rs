//! A CP search below a node that only measures, with the signs that might predict its outcome.

use std::fmt;

use super::criteria;
use super::forecast::Freedom;
use super::local::search_from_lp;
use super::search::Settings;
use crate::bridge::is_fixed;
use crate::control::Criteria;
use crate::node::SearchState;

pub(crate) struct Trial {
    depth: u32,
    free_integers: usize,
    freedom: f64,
    /// Of the gap between the dual bound and the cutoff, the share that is left at the node.
    gap_share: f64,
    criteria: Criteria,
    pub(crate) work: u64,
    has_refuted: bool,
}

impl Trial {
    /// Searches below the node, whose LP is solved, for at most about `work`. The engine ends at the
    /// root and keeps no conflict of the search, so the tree still has the whole subtree to do.
    pub(crate) fn at_node(state: &mut SearchState, depth: u32, work: u64) -> Self {
        let integers = state.bridge.integers().iter();
        let free_integers = integers.filter(|&&(_, var)| !is_fixed(&state.engine, var)).count();
        let Freedom(freedom) = Freedom::at_node(state);
        let cutoff = state.incumbent.cutoff();
        let gap_share =
            ((cutoff - state.relaxation.objective()) / (cutoff - state.dual_bound())).min(1.0);
        let criteria = criteria::holding(Criteria::ALL_SIX, depth, state);
        let settings = Settings {
            work,
            kept_conflicts: Some(0),
            confines_conflicts: true,
            gives_inferences: false,
            ..Settings::OPEN
        };
        let before = state.work();
        let has_refuted = search_from_lp(state, settings).is_err();
        _ = state.engine.switch_to(&[]);
        let work = state.work() - before;
        Self { depth, free_integers, freedom, gap_share, criteria, work, has_refuted }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { depth, free_integers, freedom, gap_share, criteria, work, has_refuted } = self;
        write!(out, "depth={depth} free_integers={free_integers} freedom={freedom:.2} ")?;
        write!(out, "gap_share={gap_share:.3} criteria={criteria} ")?;
        write!(out, "cp_work={work} refuted={has_refuted}")
    }
}
