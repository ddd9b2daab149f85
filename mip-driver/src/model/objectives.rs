//! Several objectives, by priority and by weight.
//!
//! While a model has a list of them, its costs are the weighted sum of those of the highest
//! priority, and its objective's name is that of the first. So all that knows one objective is
//! right about the most important one.

use super::error::finite;
use super::{Expression, Model, ModelError, Sense, Solution, Variable};
use crate::numerics::Sum;

/// One of several objectives of a [`Model`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Objective {
    /// Its name.
    pub name: String,
    /// Its variables with their coefficients. In a model they are distinct, nonzero and in order.
    pub terms: Vec<(Variable, f64)>,
    /// The part that no variable changes.
    pub constant: f64,
    /// Objectives of a higher priority are optimised first.
    pub priority: i32,
    /// Its factor in the sum of the objectives of its priority. A negative one turns its sense.
    pub weight: f64,
    /// How much of that sum may be given up for the lower priorities.
    pub absolute_tolerance: f64,
    /// The same as a share of the sum's best value. The largest tolerance of a priority counts.
    pub relative_tolerance: f64,
}

impl Objective {
    /// An objective with the priority 0, the weight 1 and no tolerance.
    pub fn new(name: &str, expression: impl Into<Expression>) -> Self {
        let Expression { terms, constant } = expression.into();
        Self {
            name: name.into(),
            terms: terms.into_vec(),
            constant,
            priority: 0,
            weight: 1.0,
            absolute_tolerance: 0.0,
            relative_tolerance: 0.0,
        }
    }

    /// Sets the [priority](field@Self::priority).
    #[must_use]
    pub fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Sets the [weight](field@Self::weight).
    #[must_use]
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the [absolute tolerance](field@Self::absolute_tolerance).
    #[must_use]
    pub fn absolute_tolerance(self, absolute_tolerance: f64) -> Self {
        Self { absolute_tolerance, ..self }
    }

    /// Sets the [relative tolerance](field@Self::relative_tolerance).
    #[must_use]
    pub fn relative_tolerance(self, relative_tolerance: f64) -> Self {
        Self { relative_tolerance, ..self }
    }

    /// Its value at a solution, without its weight. A variable that the solution lacks is zero.
    pub fn value(&self, solution: &Solution) -> f64 {
        let terms =
            self.terms.iter().map(|&(of, factor)| (factor, solution.value(of).unwrap_or(0.0)));
        Sum::of_products(terms.chain([(self.constant, 1.0)])).value() + 0.0
    }
}

/// The objectives of one priority, as one.
pub(crate) struct Level {
    pub(crate) priority: i32,
    pub(crate) sum: Expression,
    pub(crate) absolute_tolerance: f64,
    pub(crate) relative_tolerance: f64,
}

/// The highest priority comes first.
pub(crate) fn levels(objectives: &[Objective]) -> Vec<Level> {
    let mut sorted: Vec<&Objective> = objectives.iter().collect();
    sorted.sort_by_key(|objective| std::cmp::Reverse(objective.priority));
    let weighted = |of: &&Objective| {
        of.weight * (of.terms.iter().copied().collect::<Expression>() + of.constant)
    };
    let level = |equals: &[&Objective]| Level {
        priority: equals[0].priority,
        sum: equals.iter().map(weighted).sum(),
        absolute_tolerance: equals.iter().map(|of| of.absolute_tolerance).fold(0.0, f64::max),
        relative_tolerance: equals.iter().map(|of| of.relative_tolerance).fold(0.0, f64::max),
    };
    sorted.chunk_by(|a, b| a.priority == b.priority).map(level).collect()
}

impl Model {
    /// Replaces the objective by several. An empty name stands for `obj` and the position.
    ///
    /// Those of one priority are summed by their weights. A solve optimises the sum of the highest
    /// priority, then the next among the solutions that are as good in the first, and so on. The
    /// model's [`objective`](Self::objective), a solution's objective value, the bound, the cutoff and
    /// the target are those of the highest priority. Until [`set_objective`](Self::set_objective)
    /// drops the list, the model refuses any other change of its costs.
    ///
    /// ```
    /// use mip_driver::{Model, Objective, Options, Sense};
    ///
    /// let mut model = Model::new();
    /// let (rail, road) = (model.add_binary("rail")?, model.add_binary("road")?);
    /// model.add_row("go", (rail + road).at_least(1.0))?;
    /// let cost = Objective::new("cost", 5.0 * rail + 5.0 * road).priority(1);
    /// let smoke = Objective::new("smoke", 2.0 * rail + 9.0 * road);
    /// model.set_objectives(Sense::Minimize, [cost, smoke])?;
    ///
    /// let best = model.solve(&Options::new())?.solution.ok_or("no solution")?;
    /// let values: Vec<f64> = model.objectives().iter().map(|of| of.value(&best)).collect();
    /// assert_eq!(values, [5.0, 2.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_objectives(
        &mut self,
        sense: Sense,
        objectives: impl IntoIterator<Item = Objective>,
    ) -> Result<(), ModelError> {
        let objectives =
            objectives.into_iter().enumerate().map(|(at, of)| self.checked_objective(at, of));
        let objectives = objectives.collect::<Result<Vec<_>, _>>()?;
        let levels = levels(&objectives);
        for level in &levels {
            finite("objective", level.sum.constant)?;
            self.merged("objective", level.sum.terms.clone())?;
        }
        self.set_objective(
            sense,
            levels.into_iter().next().map(|level| level.sum).unwrap_or_default(),
        )?;
        if let Some(first) = objectives.first() {
            self.objective_name.clone_from(&first.name);
        }
        self.objectives = objectives;
        Ok(())
    }

    /// What [`set_objectives`](Self::set_objectives) has set. It is empty for one plain objective.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// Renames the objective at this position, which is 0 for a plain one.
    pub(crate) fn rename_objective(&mut self, position: usize, name: &str) {
        if position == 0 {
            self.objective_name = name.into();
        }
        if let Some(objective) = self.objectives.get_mut(position) {
            objective.name = name.into();
        }
    }

    /// Refuses a change of a cost that follows from several objectives.
    pub(super) fn check_cost_change(
        &self,
        place: &str,
        old: f64,
        new: f64,
    ) -> Result<f64, ModelError> {
        if self.objectives.is_empty() || old == new {
            return Ok(new);
        }
        Err(ModelError::unsuitable(
            place,
            "the model has several objectives, so set them again to change a cost",
        ))
    }

    fn checked_objective(
        &self,
        position: usize,
        mut objective: Objective,
    ) -> Result<Objective, ModelError> {
        let Objective {
            name, terms, constant, weight, absolute_tolerance, relative_tolerance, ..
        } = &mut objective;
        if name.is_empty() {
            *name = format!("obj{position}");
        }
        let entries = self.merged(name, std::mem::take(terms).into())?.into_iter();
        *terms = entries
            .filter(|entry| entry.1 != 0.0)
            .map(|(at, factor)| (Variable::from_index(at), factor))
            .collect();
        if *absolute_tolerance < 0.0 || *relative_tolerance < 0.0 {
            return Err(ModelError::unsuitable(name, "a tolerance is negative"));
        }
        for number in [constant, weight, absolute_tolerance, relative_tolerance] {
            *number = finite(name, *number)? + 0.0;
        }
        Ok(objective)
    }
}
