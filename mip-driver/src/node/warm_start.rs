//! What a search inherits from the one before it or around it, and how that passes through presolve.

use super::{Pseudocosts, SearchState, Vertex, known};
use crate::bridge::ColumnBound;
use crate::checkpoint::{Inequality, NodeSet, SavedSearch};
use crate::control::Run;
use crate::presolve::Postsolve;
use crate::problem::Problem;

/// Longer conflicts are left behind at a restart. They are cheap to lose and dear to carry.
const LONGEST_CARRIED_CONFLICT: usize = 20;

/// What is known about a problem before its search begins, by its columns.
#[derive(Clone, Default)]
pub(crate) struct WarmStart {
    /// A good point to search near.
    pub(crate) guide: Option<Vec<f64>>,
    /// For debugging, an optimal solution that nothing may cut off.
    pub(crate) known: Option<Vec<f64>>,
    /// Where the first LP starts.
    vertex: Option<Vertex>,
    pub(crate) pseudocosts: Option<Pseudocosts>,
    /// Empty, or the user's branching priority of each column.
    pub(crate) priorities: Vec<i32>,
    /// Empty, or the conflict activity of each column.
    activities: Vec<f64>,
    /// One bound of each holds in every wanted solution.
    conflicts: Vec<Vec<ColumnBound>>,
    /// The rest comes from a checkpoint, whose problem is not presolved again.
    pub(crate) nodes: Option<NodeSet>,
    cuts: Vec<Inequality>,
    undecided_bound: Option<f64>,
}

/// The conflicts that are worth carrying into another search.
pub(crate) fn short_conflicts(state: &SearchState) -> Vec<Vec<ColumnBound>> {
    let (bridge, engine) = (&state.bridge, &state.engine);
    let short = engine.conflicts().filter(|bounds| bounds.len() <= LONGEST_CARRIED_CONFLICT);
    short.filter_map(|bounds| bridge.export_conflict(engine, bounds)).collect()
}

impl WarmStart {
    pub(crate) fn from_points(guide: Option<Vec<f64>>, known: Option<Vec<f64>>) -> Self {
        Self { guide, known, ..Self::default() }
    }

    /// For a neighbourhood of the search's problem: its incumbent, its LP solution and its history.
    pub(crate) fn from_history(state: &SearchState) -> Self {
        let activity =
            |column| state.bridge.integer(column).map_or(0.0, |var| state.engine.activity(var));
        Self {
            guide: state.incumbent.guide.clone(),
            vertex: Vertex::of(&state.relaxation.lp),
            pseudocosts: Some(state.pseudocosts.clone()),
            activities: (0..state.problem.column_count()).map(activity).collect(),
            ..Self::default()
        }
    }

    /// For another thread on the search's problem. The rest reaches it in updates.
    pub(crate) fn for_thread(state: &mut SearchState) -> Self {
        let known = state.check_debug_solution().map(<[f64]>::to_vec);
        let points = Self::from_points(state.incumbent.guide.clone(), known);
        Self { priorities: state.priorities.clone(), ..points }
    }

    /// For a restart of the search's problem: its conflicts as well.
    pub(crate) fn for_restart(state: &mut SearchState) -> Self {
        let conflicts = short_conflicts(state);
        let known = state.check_debug_solution().map(<[f64]>::to_vec);
        Self { conflicts, known, priorities: state.priorities.clone(), ..Self::from_history(state) }
    }

    pub(crate) fn from_checkpoint(search: &SavedSearch) -> Self {
        Self {
            pseudocosts: Some(Pseudocosts::from_means(&search.pseudocosts)),
            conflicts: search.conflicts.clone(),
            nodes: Some(search.nodes.clone()),
            cuts: search.cuts.clone(),
            undecided_bound: search.undecided_bound,
            ..Self::default()
        }
    }

    /// The warm start of the presolved problem, without what refers to removed columns.
    pub(crate) fn projected(self, reduced: &Problem, postsolve: &Postsolve, run: &mut Run) -> Self {
        let origins = (0..reduced.column_count()).map(|column| postsolve.origin(column));
        let activity = |origin: Option<usize>| {
            origin.and_then(|at| self.activities.get(at)).map_or(0.0, |&a| a)
        };
        let (activities, images) = (origins.clone().map(activity).collect(), postsolve.images());
        let moved =
            |bound: ColumnBound| Some(ColumnBound { column: images[bound.column]?, ..bound });
        let snapped = |mut point: Vec<f64>| {
            reduced.snap(&mut point);
            point
        };
        Self {
            guide: self.guide.map(|guide| snapped(postsolve.project(&guide))),
            known: self
                .known
                .and_then(|point| known::surviving(postsolve.project(&point), reduced, run)),
            vertex: self.vertex.map(|vertex| vertex.projected(postsolve)),
            pseudocosts: self.pseudocosts.map(|pseudocosts| pseudocosts.carried_over(origins)),
            priorities: postsolve.inherited(&self.priorities),
            activities,
            conflicts: self
                .conflicts
                .into_iter()
                .filter_map(|bounds| bounds.into_iter().map(moved).collect())
                .collect(),
            ..Self::default()
        }
    }

    pub(super) fn apply_to(self, state: &mut SearchState) {
        state.incumbent.guide = self.guide;
        state.priorities = self.priorities;
        state.expect(self.known);
        state.tree.undecided_bound = self.undecided_bound;
        state.cuts.add_all(&self.cuts, &mut state.relaxation.lp);
        if let Some(vertex) = self.vertex {
            state.relaxation.lp.set_basis(&vertex.basis(state.problem));
        }
        if let Some(pseudocosts) = self.pseudocosts {
            state.pseudocosts = pseudocosts;
        }
        for &(column, var) in state.bridge.integers() {
            state.engine.raise_activity(var, self.activities.get(column).copied().unwrap_or(0.0));
        }
        let conflicts = self.conflicts.iter().filter_map(|bounds| state.bridge.import(bounds));
        let kept = conflicts.filter(|bounds| state.engine.keep_conflict(bounds).is_ok()).count();
        state.run.count("tree.carried_conflicts", kept);
    }
}
