//! The workspace's problem in an engine, addressed by the workspace's column numbers.

use cp_engine::{Engine, Var};

use crate::bridge::Bridge;
use crate::numerics::{Side, is_in_exact_range};
use crate::presolve::workspace::{PresolveResult, Workspace};
use crate::problem::Footprint;

pub(super) struct Mirror {
    pub(super) bridge: Bridge,
    /// The workspace's number of each of the engine's columns.
    columns: Vec<usize>,
    /// The variable of each of the workspace's integer columns.
    vars: Vec<Option<Var>>,
}

impl Mirror {
    /// The memory of the engine and of the problem that it is loaded from.
    pub(super) const FOOTPRINT: Footprint = Footprint { column: 370, row: 450, nonzero: 60 };

    /// The engine is at the root, and has propagated. There is none if the run must end.
    pub(super) fn load(workspace: &Workspace) -> PresolveResult<Option<(Self, Engine)>> {
        let (mut problem, columns) = workspace.to_problem();
        // Without a cutoff the objective implies nothing, and would only be work to keep up.
        problem.costs.fill(0.0);
        let Ok((bridge, mut engine)) = Bridge::load(&problem, workspace.budget.stop()) else {
            return Ok(None);
        };
        engine.switch_to(&[])?;
        let mut vars = vec![None; workspace.column_count()];
        for &(column, var) in bridge.integers() {
            vars[columns[column]] = Some(var);
        }
        Ok(Some((Self { bridge, columns, vars }, engine)))
    }

    pub(super) fn column(&self, engine_column: usize) -> usize {
        self.columns[engine_column]
    }

    pub(super) fn var(&self, column: usize) -> Option<Var> {
        self.vars[column]
    }

    /// The column's bound at the engine's present node. That of a continuous column is the
    /// workspace's, because the engine's is widened by a tolerance.
    #[inline]
    pub(super) fn bound(
        &self,
        workspace: &Workspace,
        engine: &Engine,
        column: usize,
        side: Side,
    ) -> f64 {
        let tighter = self.vars[column].and_then(|var| match side {
            Side::Lower => engine.lower(var),
            Side::Upper => engine.upper(var),
        });
        let exact = tighter.map(|bound| bound as f64).filter(|&bound| is_in_exact_range(bound));
        exact.unwrap_or_else(|| workspace.bounds(column)[side])
    }
}
