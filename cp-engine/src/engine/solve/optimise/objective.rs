//! The sum that an optimisation minimises, and how far it has come.

use crate::domain::{Domains, MAX_VALUE, UNBOUNDED, Var};
use crate::engine::build::add_objective_row;
use crate::engine::linear::{Linear, least_sum};
use crate::engine::{Costs, Engine, Error};
use crate::model::Expression;
use crate::propagate::Inequality;

/// The largest magnitude of a sum that can be a bound.
pub(super) const WIDEST: i128 = MAX_VALUE as i128;

/// The user's objective is `sign · (sum + constant)`.
pub(super) struct Objective {
    linear: Linear,
    sign: i64,
    /// A variable that the sum may not exceed, or that is the sum.
    pub(super) var: Var,
    /// The same sum, in the terms that the model's equations define it by.
    pub(super) costs: Costs,
    /// The costs with multiples of other equations added, if that raises their least value.
    pub(super) reduced_costs: Option<Costs>,
    /// The greatest sum that is still of interest.
    pub(super) cutoff: Option<i64>,
    /// No sum within the cutoff is less.
    pub(super) floor: Option<i128>,
}

impl Objective {
    pub(super) fn new(
        engine: &mut Engine,
        objective: Expression,
        sign: i64,
    ) -> Result<Self, Error> {
        let linear = engine.linear(&(objective * sign))?;
        linear.require_room()?;
        if i128::from(linear.constant).abs() > WIDEST {
            return Err(Error::Overflow);
        }
        let known = linear.lone_var().or_else(|| engine.objective_vars.get(&linear.terms).copied());
        let var = known.unwrap_or_else(|| {
            let (var, _) =
                engine.new_objective_var(|to, var| add_objective_row(to, &linear.terms, var));
            *engine.objective_vars.entry(linear.terms.clone()).or_insert(var)
        });
        engine.return_to_root();
        let costs = engine.structure.costs(&linear.terms, &engine.kernel.domains);
        for &(var, cost) in costs.terms.iter().chain(&linear.terms) {
            engine.kernel.history.phases.prefer_small(if cost > 0 { var } else { -var });
        }
        let reduced_costs = costs.reduced(&engine.structure.equations, &engine.kernel.domains);
        let objective = Self { linear, sign, var, costs, reduced_costs, cutoff: None, floor: None };
        if let Some(Costs { terms, constant, .. }) = &objective.reduced_costs {
            objective.add_row(terms.iter().copied(), *constant, engine);
        }
        engine.kernel.history.activities.postpone(objective.totals());
        Ok(objective)
    }

    /// The variables that are decided last. Deciding a total asks for an exact sum, which is hard
    /// and gains nothing.
    pub(super) fn totals(&self) -> impl Iterator<Item = Var> {
        self.costs.totals.iter().copied().chain(self.linear.lone_var())
    }

    /// Adds the row of another way to write the sum, for the cutoff to propagate through.
    pub(super) fn add_row(
        &self,
        terms: impl Iterator<Item = (Var, i64)>,
        constant: i128,
        engine: &mut Engine,
    ) {
        engine.at_root(|kernel| {
            let row = Inequality::new(terms, -constant, &kernel.domains);
            kernel.propagators.add_objective(row, self.var, &mut kernel.domains);
            Ok(())
        });
    }

    /// The least sum that the present bounds allow; in a solution, its sum.
    pub(super) fn least(&self, domains: &Domains) -> Option<i128> {
        least_sum(self.linear.terms.iter().copied(), |var| domains.lower(var))
    }

    /// The user's objective for a sum, if that is in range.
    pub(super) fn value(&self, sum: i128) -> Option<i64> {
        (sum.abs() <= WIDEST).then(|| self.sign * (sum as i64 + self.linear.constant))
    }

    /// Raises the floor to what the bounds at the node of the cutoff show.
    pub(super) fn raise_floor(&mut self, domains: &Domains) {
        let learned = Some(domains.lower(self.var)).filter(|&lower| lower != UNBOUNDED);
        self.floor = self.floor.max(self.least(domains)).max(learned.map(i128::from));
    }

    /// Whether no sum is left between the floor and the cutoff.
    pub(super) fn is_closed(&self) -> bool {
        self.cutoff.is_some_and(|cutoff| self.floor > Some(cutoff.into()))
    }

    /// The sum that is halfway from the floor to the cutoff.
    pub(super) fn halfway(&self) -> Option<i128> {
        Some((self.floor? + i128::from(self.cutoff?)).div_euclid(2))
    }

    /// The user's objective that no solution beats.
    pub(super) fn bound(&self) -> Option<i64> {
        let best = self.cutoff.map_or(WIDEST, |cutoff| i128::from(cutoff) + 1);
        self.value(self.floor?.min(best))
    }
}

/// Tells when a lower bound has closed another part of the gap to the cutoff.
pub(super) struct Milestone {
    /// The bound at the last milestone.
    last: Option<i128>,
    parts: i128,
}

impl Milestone {
    /// A milestone is passed when one of this many parts of the gap is closed.
    pub(super) fn every(parts: i128) -> Self {
        Self { last: None, parts }
    }

    /// Gives the bound at the last milestone, which the first call sets.
    pub(super) fn start_at(&mut self, bound: i128) -> i128 {
        *self.last.get_or_insert(bound)
    }

    pub(super) fn is_passed(&mut self, bound: i128, cutoff: Option<i64>) -> bool {
        let last = self.start_at(bound);
        let gain = (bound - last).saturating_mul(self.parts);
        let is_passed = gain > 0 && cutoff.is_some_and(|cutoff| gain > i128::from(cutoff) - last);
        if is_passed {
            self.last = Some(bound);
        }
        is_passed
    }
}
