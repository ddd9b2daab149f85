//! The settings and limits of one search, and how it ended.
//!
//! A sub-MIP differs from the search of the user's model in these values and in nothing else.

use super::{LpMethod, Options, Status, Tuning};

/// Sub-MIPs nest at most this deep.
const SUB_MIP_LEVELS: u32 = 2;

const SUB_MIP_CUT_ROUNDS: usize = 5;

#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) tuning: Tuning,
    /// Only solutions with at most this objective are wanted.
    pub(crate) cutoff: f64,
    pub(crate) nodes: u64,
    pub(crate) work: u64,
    pub(crate) threads: usize,
    /// Whether its tree is searched by the caller's cluster.
    pub(crate) uses_cluster: bool,
    /// For its first LP.
    pub(crate) lp_method: LpMethod,
    /// The most rounds of cuts at the root.
    pub(crate) cut_rounds: usize,
    /// How deep the sub-MIPs of its heuristics may nest.
    pub(crate) sub_mip_levels: u32,
    /// The restarts so far.
    pub(crate) restarts: u32,
    /// Whether the cuts get their greatest effort from the first round.
    pub(crate) cuts_deeply: bool,
    /// How far the cuts of the roots before this one have raised the bound.
    pub(crate) earlier_cut_gain: f64,
    pub(crate) has_lazy_rows: bool,
    pub(crate) asks_for_user_cuts: bool,
    pub(crate) takes_proposals: bool,
    /// Whether the lattice reformulation may be tried.
    pub(crate) may_reformulate: bool,
    /// Whether the CP search has a turn before the first LP.
    pub(crate) opens_with_cp: bool,
}

impl Task {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            tuning: options.tuning.clone(),
            cutoff: f64::INFINITY,
            nodes: options.node_limit.unwrap_or(u64::MAX),
            work: u64::MAX,
            threads: options.thread_count(),
            uses_cluster: false,
            lp_method: options.lp_method,
            cut_rounds: usize::MAX,
            sub_mip_levels: SUB_MIP_LEVELS,
            restarts: 0,
            cuts_deeply: false,
            earlier_cut_gain: 0.0,
            has_lazy_rows: false,
            asks_for_user_cuts: false,
            takes_proposals: false,
            may_reformulate: true,
            opens_with_cp: true,
        }
    }

    /// The same effort on one thread, with no cutoff, for a problem that must be decided on the way.
    pub(crate) fn side_search(&self) -> Self {
        Self {
            cutoff: f64::INFINITY,
            threads: 1,
            uses_cluster: false,
            restarts: 0,
            cuts_deeply: false,
            earlier_cut_gain: 0.0,
            asks_for_user_cuts: false,
            takes_proposals: false,
            ..self.started_warm()
        }
    }

    /// The same for a problem whose first LP starts near its optimum, where the simplex is best.
    pub(crate) fn started_warm(&self) -> Self {
        let lp_method =
            if self.lp_method == LpMethod::Dual { LpMethod::Dual } else { LpMethod::Auto };
        Self { lp_method, ..self.clone() }
    }

    /// A short search, without the techniques that pay only in a long one.
    pub(crate) fn sub_mip(&self, cutoff: f64, nodes: u64, work: u64) -> Self {
        let mut task = Self { cutoff, nodes, work, ..self.side_search() };
        let tuning = &mut task.tuning;
        (tuning.presolve_probing, tuning.restarts, tuning.rapid_survey) = (false, false, false);
        (tuning.presolve_components, tuning.presolve_symmetry) = (false, false);
        tuning.branching_reliability = tuning.branching_reliability.min(1);
        (task.may_reformulate, task.opens_with_cp) = (false, false);
        task.cut_rounds = SUB_MIP_CUT_ROUNDS;
        task.sub_mip_levels = self.sub_mip_levels.saturating_sub(1);
        task
    }
}

/// Why a search is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// Nothing is left below the cutoff. Only a solution with that cutoff makes this an optimum.
    Exhausted,
    /// The problem has no solution, whatever the cutoff.
    Infeasible,
    Unbounded,
    /// Floating point could not decide a part of the problem.
    Undecided,
    /// A limit of the task or of the whole solve was reached.
    Limit(Status),
}

impl End {
    /// The end of a search in which nothing is left below `cutoff`.
    pub(crate) fn below(cutoff: f64) -> Self {
        if cutoff == f64::INFINITY { Self::Infeasible } else { Self::Exhausted }
    }

    /// Whether nothing is left to find.
    pub(crate) fn is_complete(self) -> bool {
        matches!(self, Self::Exhausted | Self::Infeasible)
    }
}
