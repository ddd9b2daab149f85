//! What a search inherits from the one before it or around it, and how that passes through presolve.

use cp_engine::{AnyVar, Bound};

use crate::control::Run;
use crate::presolve::Postsolve;
use crate::problem::Problem;
use crate::site::{Pseudocosts, Site, Vertex, known};

/// Longer conflicts are left behind at a restart. They are cheap to lose and dear to carry.
const LONGEST_CARRIED_CONFLICT: usize = 20;

/// `column ≥ value`, or `-column ≥ value` if it is negated.
#[derive(Clone, Copy)]
struct ColumnBound {
    column: usize,
    is_negated: bool,
    value: i64,
}

/// What is known about a problem before its search begins, by its columns.
#[derive(Clone, Default)]
pub(crate) struct Seed {
    /// A good point to search near.
    guide: Option<Vec<f64>>,
    /// For debugging, an optimal solution that nothing may cut off.
    known: Option<Vec<f64>>,
    /// Where the first LP starts.
    vertex: Option<Vertex>,
    pseudocosts: Option<Pseudocosts>,
    /// Empty, or the conflict activity of each column.
    activities: Vec<f64>,
    /// One bound of each holds in every wanted solution.
    conflicts: Vec<Vec<ColumnBound>>,
}

impl Seed {
    pub(crate) fn from_points(guide: Option<Vec<f64>>, known: Option<Vec<f64>>) -> Self {
        Self { guide, known, ..Self::default() }
    }

    /// For a neighbourhood of the site's problem: its incumbent, its LP solution and its history.
    pub(super) fn from_history(site: &Site<'_, '_>) -> Self {
        let activity =
            |column| site.bridge.integer(column).map_or(0.0, |var| site.engine.activity(var));
        Self {
            guide: site.incumbent.guide.clone(),
            vertex: Vertex::of(&site.relaxation.lp),
            pseudocosts: Some(site.pseudocosts.clone()),
            activities: (0..site.problem.column_count()).map(activity).collect(),
            ..Self::default()
        }
    }

    /// For another thread on the site's problem. The rest reaches it as news.
    pub(super) fn for_helper(site: &mut Site<'_, '_>) -> Self {
        let known = site.check_expectation().map(<[f64]>::to_vec);
        Self::from_points(site.incumbent.guide.clone(), known)
    }

    /// For a restart of the site's problem: its conflicts as well.
    pub(super) fn for_restart(site: &mut Site<'_, '_>) -> Self {
        let on_column = |bound: &Bound| {
            let column = site.bridge.column(AnyVar::from(bound.var()))?;
            Some(ColumnBound { column, is_negated: bound.var().is_negated(), value: bound.value() })
        };
        let is_possible =
            |bound: &&Bound| site.engine.root_bounds(bound.var()).1 >= bound.value() as f64;
        let short =
            site.engine.conflicts().filter(|bounds| bounds.len() <= LONGEST_CARRIED_CONFLICT);
        let conflicts = short
            .filter_map(|bounds| bounds.iter().filter(is_possible).map(on_column).collect())
            .collect();
        let known = site.check_expectation().map(<[f64]>::to_vec);
        Self { conflicts, known, ..Self::from_history(site) }
    }

    pub(super) fn has_known_solution(&self) -> bool {
        self.known.is_some()
    }

    /// The seed of the presolved problem. What speaks of a column that is gone is dropped.
    pub(super) fn projected(
        self,
        reduced: &Problem,
        postsolve: &Postsolve,
        run: &mut Run<'_>,
    ) -> Self {
        let origins = (0..reduced.column_count()).map(|column| postsolve.origin(column));
        let mut images = vec![None; self.activities.len()];
        let mut activities = vec![0.0; if images.is_empty() { 0 } else { reduced.column_count() }];
        for (column, origin) in origins.clone().enumerate().take(activities.len()) {
            if let Some(origin) = origin {
                (images[origin], activities[column]) = (Some(column), self.activities[origin]);
            }
        }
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
            activities,
            conflicts: self
                .conflicts
                .into_iter()
                .filter_map(|bounds| bounds.into_iter().map(moved).collect())
                .collect(),
        }
    }

    pub(super) fn plant(self, site: &mut Site<'_, '_>) {
        site.incumbent.guide = self.guide;
        site.expect(self.known);
        if let Some(vertex) = self.vertex {
            site.relaxation.lp.set_basis(&vertex.basis(site.problem));
        }
        if let Some(pseudocosts) = self.pseudocosts {
            site.pseudocosts = pseudocosts;
        }
        for &(column, var) in site.bridge.integers() {
            site.engine.raise_activity(var, self.activities.get(column).copied().unwrap_or(0.0));
        }
        let in_engine = |bound: ColumnBound| {
            let var = site.bridge.integer(bound.column)?;
            Some(if bound.is_negated { -var } else { var }.at_least(bound.value))
        };
        let conflicts = self
            .conflicts
            .into_iter()
            .map(|bounds| bounds.into_iter().map(in_engine).collect::<Option<Vec<_>>>());
        let kept =
            conflicts.flatten().filter(|bounds| site.engine.keep_conflict(bounds).is_ok()).count();
        site.run.count("tree.carried_conflicts", kept);
    }
}
