//! A problem in the constraint engine: loading it, and translating between columns and variables.
//!
//! Column `j` is the engine's variable of index `j`. The objective is the engine's objective
//! variable times a unit, so the cutoff is one bound, and a proof that names it tightens with it.

mod load;
mod probing;

use cp_engine::{AnyVar, Bound, Engine, MAX_VALUE, Refuted, Var};
use serde::{Deserialize, Serialize};

pub(crate) use probing::{Implied, Probed, probe, try_both};

/// `column ≥ value`, or `-column ≥ value` if it is negated. Unlike an engine's own bound, it means
/// the same in every engine that has the problem. It is part of the checkpoints' format.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ColumnBound {
    pub(crate) column: usize,
    pub(crate) is_negated: bool,
    pub(crate) value: i64,
}

pub(crate) struct Bridge {
    /// By column.
    vars: Vec<AnyVar>,
    /// The integer columns with their variables.
    integers: Vec<(usize, Var)>,
    /// The objective is at most `offset + unit · objective_var`.
    objective_var: Var,
    unit: f64,
    offset: f64,
    /// Whether every solution's objective is a whole number of units.
    is_exact: bool,
}

impl Bridge {
    pub(crate) fn var(&self, column: usize) -> AnyVar {
        self.vars[column]
    }

    pub(crate) fn integers(&self) -> &[(usize, Var)] {
        &self.integers
    }

    pub(crate) fn integer(&self, column: usize) -> Option<Var> {
        load::as_integer(self.vars[column])
    }

    /// The column of a variable or of its negation. The engine's own variables have none.
    pub(crate) fn column(&self, var: AnyVar) -> Option<usize> {
        Some(var.index()).filter(|&index| index < self.vars.len())
    }

    /// The bounds by their columns, unless one is on a variable of the engine's own.
    pub(crate) fn export(
        &self,
        bounds: impl IntoIterator<Item = Bound>,
    ) -> Option<Vec<ColumnBound>> {
        bounds.into_iter().map(|bound| self.export_bound(bound)).collect()
    }

    pub(crate) fn export_bound(&self, bound: Bound) -> Option<ColumnBound> {
        let (column, is_negated) = (self.column(bound.var().into())?, bound.var().is_negated());
        Some(ColumnBound { column, is_negated, value: bound.value() })
    }

    /// Like [`export`](Self::export), for a conflict, whose false bounds can be left out.
    pub(crate) fn export_conflict(
        &self,
        engine: &Engine,
        bounds: &[Bound],
    ) -> Option<Vec<ColumnBound>> {
        let is_possible = |bound: &Bound| engine.root_bounds(bound.var()).1 >= bound.value() as f64;
        self.export(bounds.iter().copied().filter(is_possible))
    }

    /// The bounds in this engine, unless one is on a column that is no integer here.
    pub(crate) fn import(&self, bounds: &[ColumnBound]) -> Option<Vec<Bound>> {
        let import = |bound: &ColumnBound| {
            let var = self.integer(bound.column)?;
            Some(if bound.is_negated { -var } else { var }.at_least(bound.value))
        };
        bounds.iter().map(import).collect()
    }

    pub(crate) fn has_reals(&self) -> bool {
        self.integers.len() < self.vars.len()
    }

    /// The objective variable, with the objective that one unit of it stands for.
    pub(crate) fn objective_var(&self) -> (Var, f64) {
        (self.objective_var, self.unit)
    }

    /// The bound that every solution with at most this objective satisfies, if there is one.
    pub(crate) fn objective_at_most(&self, objective: f64) -> Option<Bound> {
        let units = (objective - self.offset) / self.unit;
        let units = if self.is_exact { units.round() } else { units.ceil() };
        (units < MAX_VALUE as f64)
            .then(|| self.objective_var.at_most((units as i64).max(-MAX_VALUE)))
    }

    /// Rules out, for good, every solution with an objective above `cutoff`.
    pub(crate) fn enforce_cutoff(&self, engine: &mut Engine, cutoff: f64) -> Result<(), Refuted> {
        engine.tighten_root(self.objective_at_most(cutoff).as_slice())
    }

    /// What the engine has learned about the least objective.
    pub(crate) fn objective_bound(&self, engine: &Engine) -> f64 {
        let units = engine.root_bounds(self.objective_var).0 - f64::from(!self.is_exact);
        self.offset + units * self.unit
    }

    /// Makes the engine check its derivations against a solution.
    pub(crate) fn expect(&self, engine: &mut Engine, point: &[f64], objective: f64) {
        let mut values: Vec<_> = self.vars.iter().copied().zip(point.iter().copied()).collect();
        let bound = self.objective_at_most(objective);
        values.extend(bound.map(|bound| (self.objective_var.into(), -bound.value() as f64)));
        engine.expect_solution(&values);
    }

    /// Suggests a point, rounded, to the engine's searches.
    pub(crate) fn hint(&self, engine: &mut Engine, point: &[f64]) {
        for &(column, var) in &self.integers {
            engine.set_phase_hint(var, point[column].round() as i64);
        }
    }

    /// The share of the integer columns that are fixed at the engine's present node.
    pub(crate) fn fixed_share(&self, engine: &Engine) -> f64 {
        let fixed = self.integers.iter().filter(|&&(_, var)| is_fixed(engine, var)).count();
        fixed as f64 / self.integers.len().max(1) as f64
    }
}

pub(crate) fn is_fixed(engine: &Engine, var: Var) -> bool {
    engine.lower(var).is_some() && engine.lower(var) == engine.upper(var)
}
