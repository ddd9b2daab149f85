//! The cheapest change of sides and bounds that makes a model feasible.
//!
//! It is the optimum of the *elastic* model, in which each side and bound that may move has a slack
//! whose cost is its weight. What a variable's kind says holds there too, and so do the sets, the
//! conditions of indicator rows, and the expansions of general constraints.

use std::collections::BTreeMap;

use super::Member;
use super::member::bare_column;
use super::part::value;
use crate::control::{Event, Options, SolveError, Status};
use crate::model::{
    Expression, Model, ModelError, Row, Sense, Solution, Variable, VariableKind, expanded_part,
};
use crate::numerics::Sum;
use crate::numerics::tolerance::NEGLIGIBLE;
use crate::solver::Solver;

/// What it costs to move each side and bound by one unit. A weight is positive, and an infinite one
/// keeps its side or bound where it is. By default all are 1.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct RepairWeights {
    all_rows: f64,
    all_bounds: f64,
    rows: BTreeMap<Row, f64>,
    bounds: BTreeMap<Variable, f64>,
}

/// A side or a bound that a [`Repair`] moves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// Which one it is.
    pub member: Member,
    /// Its value in the model.
    pub from: f64,
    /// Its new value.
    pub to: f64,
    /// The distance times its weight.
    pub cost: f64,
}

/// The result of [`Model::repair`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// [`Optimal`](Status::Optimal) if no repair is cheaper, [`Infeasible`](Status::Infeasible) if
    /// what may not move has no solution, and otherwise why the search ended.
    pub status: Status,
    /// The total cost of the changes, if a repair was found.
    pub cost: Option<f64>,
    /// The changes, rows first. A feasible model needs none.
    pub changes: Vec<Change>,
    /// A solution of the repaired model. The model's own objective has played no part in it.
    pub solution: Option<Solution>,
}

impl Default for RepairWeights {
    fn default() -> Self {
        Self { all_rows: 1.0, all_bounds: 1.0, rows: BTreeMap::new(), bounds: BTreeMap::new() }
    }
}

impl RepairWeights {
    /// The weight 1 for every side and bound.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the weight of the rows that have none of their own.
    pub fn all_rows(self, weight: f64) -> Self {
        Self { all_rows: weight, ..self }
    }

    /// Sets the weight of the bounds that have none of their own.
    pub fn all_bounds(self, weight: f64) -> Self {
        Self { all_bounds: weight, ..self }
    }

    /// Sets the weight of both sides of a row.
    pub fn row(mut self, row: Row, weight: f64) -> Self {
        self.rows.insert(row, weight);
        self
    }

    /// Sets the weight of both bounds of a variable.
    pub fn bounds(mut self, variable: Variable, weight: f64) -> Self {
        self.bounds.insert(variable, weight);
        self
    }

    fn of(&self, member: Member, model: &Model) -> f64 {
        match (member.row(), member.bounded_variable()) {
            _ if member.name(model).and_then(expanded_part).is_some() => f64::INFINITY,
            (_, Some(variable)) if model.removed_variables.contains(&variable) => f64::INFINITY,
            (Some(row), _) => self.rows.get(&row).copied().unwrap_or(self.all_rows),
            (_, Some(variable)) => self.bounds.get(&variable).copied().unwrap_or(self.all_bounds),
            (None, None) => f64::INFINITY,
        }
    }

    fn check(&self, model: &Model) -> Result<(), ModelError> {
        let rows =
            self.rows.iter().map(|(&row, &weight)| (Member::RowLower(row).name(model), weight));
        let bounds =
            self.bounds.iter().map(|(&of, &weight)| (Member::LowerBound(of).name(model), weight));
        let common = [(Some("all_rows"), self.all_rows), (Some("all_bounds"), self.all_bounds)];
        common.into_iter().chain(rows).chain(bounds).try_for_each(|(name, weight)| match name {
            None => Err(ModelError::Foreign { place: "repair".into() }),
            Some(_) if weight > 0.0 => Ok(()),
            Some(name) => Err(ModelError::unsuitable(
                name,
                &format!("a weight must be positive, not {weight}"),
            )),
        })
    }
}

impl Repair {
    pub(crate) fn none(status: Status) -> Self {
        Self { status, cost: None, changes: Vec::new(), solution: None }
    }

    /// Makes the changes in the model that was repaired, or in a clone of it.
    pub fn apply(&self, model: &mut Model) -> Result<(), ModelError> {
        let mut repaired = model.clone();
        for &Change { member, to, .. } in &self.changes {
            let foreign = || ModelError::Foreign { place: "repair".into() };
            let moved = |lower, upper| if member.is_lower() { (to, upper) } else { (lower, to) };
            if let Some(row) = member.row() {
                let (lower, upper) =
                    repaired.row(row).map(|of| moved(of.lower, of.upper)).ok_or_else(foreign)?;
                repaired.set_sides(row, lower, upper)?;
            } else if let Some(variable) = member.bounded_variable() {
                let (lower, upper) = repaired
                    .variable(variable)
                    .map(|of| moved(of.lower, of.upper))
                    .ok_or_else(foreign)?;
                repaired.set_bounds(variable, lower, upper)?;
            }
        }
        *model = repaired;
        Ok(())
    }
}

impl Model {
    /// Finds the change of sides and bounds with the least weighted sum of distances that gives the
    /// model a solution. The options are those of the search for it, whose objective is that sum.
    ///
    /// ```
    /// use mip_driver::{Model, Options, RepairWeights, VariableKind};
    ///
    /// let mut model = Model::new();
    /// let trucks = model.add_variable("trucks", VariableKind::Integer, 0.0, 9.0)?;
    /// let load = model.add_row("load", (10.0 * trucks).at_least(25.0))?;
    /// model.add_row("budget", (7.0 * trucks).at_most(12.0))?;
    ///
    /// let weights = RepairWeights::new().row(load, f64::INFINITY);
    /// let repair = model.repair(&weights, &Options::new())?;
    /// assert_eq!((repair.changes[0].member.name(&model), repair.changes[0].to), (Some("budget"), 21.0));
    /// repair.apply(&mut model)?;
    /// assert!(model.solve(&Options::new())?.solution.is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn repair(&self, weights: &RepairWeights, options: &Options) -> Result<Repair, SolveError> {
        self.repair_with(weights, options, |_, _| {})
    }

    /// Shows `observer` each event of the search, and with a better solution the repair that it means.
    pub(crate) fn repair_with(
        &self,
        weights: &RepairWeights,
        options: &Options,
        mut observer: impl FnMut(&Event<'_>, Option<Repair>),
    ) -> Result<Repair, SolveError> {
        weights.check(self)?;
        let elastic = Elastic::new(self, weights, options.relax)?;
        let options = options.clone().duals(false).ranging(false).kept_solutions(1);
        let options = Options { checkpoint: None, resume: None, ..options };
        let solver = Solver::new(&elastic.model, &options).on_event(|event| match event {
            Event::Incumbent { solution, .. } => {
                observer(&event, Some(elastic.repair(Status::Interrupted, solution)))
            }
            _ => observer(&event, None),
        });
        let outcome = solver.solve()?;
        Ok(outcome
            .solution
            .map_or(Repair::none(outcome.status), |best| elastic.repair(outcome.status, &best)))
    }
}

struct Elastic<'a> {
    original: &'a Model,
    model: Model,
    /// The members that may move, each with its weight and its slack.
    slacks: Vec<(Member, f64, Variable)>,
}

impl<'a> Elastic<'a> {
    fn new(original: &'a Model, weights: &RepairWeights, relax: bool) -> Result<Self, ModelError> {
        let (mut model, mut slacks) = (Model::new(), Vec::new());
        for column in &original.columns {
            // The bounds that are members follow as rows, or are set again.
            let bare = bare_column(column, relax);
            model.add_variable("", bare.kind, bare.lower, bare.upper)?;
        }
        model.sets.extend(original.sets.iter().filter(|_| !relax).cloned());
        for member in Member::all(original, relax) {
            let (Some(side), weight) = (value(original, member), weights.of(member, original))
            else {
                continue;
            };
            if let Some(variable) = member.bounded_variable().filter(|_| weight.is_infinite()) {
                let column = &mut model.columns[variable.index()];
                *if member.is_lower() { &mut column.lower } else { &mut column.upper } = side;
                continue;
            }
            let mut terms: Expression = terms(original, member).collect();
            if weight.is_finite() {
                let slack = model.add_variable("", VariableKind::Continuous, 0.0, f64::INFINITY)?;
                terms += if member.is_lower() { 1.0 } else { -1.0 } * slack;
                slacks.push((member, weight, slack));
            }
            let (lower, upper) =
                if member.is_lower() { (side, f64::INFINITY) } else { (f64::NEG_INFINITY, side) };
            let copy = model.add_row("", terms.between(lower, upper))?;
            let indicator = member.row().and_then(|row| original.indicators.get(&row));
            model.indicators.extend(indicator.map(|&indicator| (copy, indicator)));
        }
        let cost: Expression = slacks.iter().map(|&(_, weight, slack)| (slack, weight)).collect();
        model.set_objective(Sense::Minimize, cost)?;
        Ok(Self { original, model, slacks })
    }

    /// Moves each member to where the solution is. A slack that is not optimal may be larger.
    fn repair(&self, status: Status, solution: &Solution) -> Repair {
        let model = self.original;
        let changes = self.slacks.iter().filter_map(|&(member, weight, slack)| {
            let indicator = member.row().and_then(|row| model.indicators.get(&row));
            let is_on = indicator.is_none_or(|of| solution[of.trigger] == f64::from(of.when));
            let products = terms(model, member).map(|(of, factor)| (factor, solution[of]));
            let (from, to) = (value(model, member)?, Sum::of_products(products).value() + 0.0);
            let distance = if member.is_lower() { from - to } else { to - from };
            let is_moved = is_on && solution[slack] > 0.0 && distance > NEGLIGIBLE;
            is_moved.then_some(Change { member, from, to, cost: weight * distance })
        });
        let changes: Vec<Change> = changes.collect();
        let values = solution.values()[..model.variable_count()].to_vec();
        let solution = Some(Solution { objective: model.objective_at(&values), values });
        Repair {
            status,
            cost: Some(changes.iter().fold(0.0, |sum, change| sum + change.cost)),
            changes,
            solution,
        }
    }
}

/// The terms of the member's row, or its variable.
fn terms(model: &Model, member: Member) -> impl Iterator<Item = (Variable, f64)> {
    let of_row =
        member.row().and_then(|row| model.row(row)).into_iter().flat_map(|row| row.terms());
    of_row.chain(member.bounded_variable().map(|variable| (variable, 1.0)))
}
