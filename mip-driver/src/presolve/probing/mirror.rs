//! The workspace's problem in an engine, addressed by the workspace's column numbers.

use cp_engine::{Engine, Var};

use crate::bridge::Bridge;
use crate::presolve::arithmetic::is_in_exact_range;
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::workspace::{Verdict, Workspace};

pub(super) struct Mirror {
    pub(super) bridge: Bridge,
    /// The workspace's number of each of the engine's columns.
    columns: Vec<usize>,
    /// The variable of each of the workspace's integer columns.
    vars: Vec<Option<Var>>,
}

impl Mirror {
    /// The engine is at the root, and has propagated.
    pub(super) fn load(workspace: &Workspace<'_>) -> Verdict<(Self, Engine)> {
        let (mut problem, columns) = workspace.to_problem();
        // Without a cutoff the objective implies nothing, and would only be work to keep up.
        problem.costs.fill(0.0);
        let (bridge, mut engine) = Bridge::load(&problem, workspace.budget.stop());
        engine.switch_to(&[])?;
        let mut vars = vec![None; workspace.column_count()];
        for &(column, var) in bridge.integers() {
            vars[columns[column]] = Some(var);
        }
        Ok((Self { bridge, columns, vars }, engine))
    }

    pub(super) fn column(&self, engine_column: usize) -> usize {
        self.columns[engine_column]
    }

    pub(super) fn var(&self, column: usize) -> Option<Var> {
        self.vars[column]
    }

    /// The column's bounds at the engine's present node. Those of a continuous column are the
    /// workspace's, because the engine's are widened by a tolerance.
    pub(super) fn bounds(
        &self,
        workspace: &Workspace<'_>,
        engine: &Engine,
        column: usize,
    ) -> Interval {
        let mut bounds = workspace.bounds(column);
        if let Some((lower, upper)) = self.vars[column].map(|var| engine.bounds(var)) {
            let tighter = Interval { lower, upper };
            for side in SIDES.into_iter().filter(|&side| is_in_exact_range(tighter[side])) {
                bounds[side] = tighter[side];
            }
        }
        bounds
    }
}
