//! Adding rows, reals and an objective as a solver that is built on the engine gives them: as plain
//! lists of terms. Each addition takes the engine back to the root.

use std::ops::{self, RangeBounds};

use super::constraints::inequalities;
use super::{Engine, Error, Objective};
use crate::domain::{
    AnyVar, Bound, Failure, MAX_VALUE, RealVar, Reason, Trailed, UNBOUNDED, Var, encode_real,
};
use crate::model::ends;
use crate::propagate::{Implication, Inequality, Origin, Propagator, RealRow, Subscriber};
use crate::search::Kernel;

/// The terms over distinct unnegated variables.
fn merged<C>(terms: impl Iterator<Item = (Var, C)>) -> Vec<(Var, C)>
where
    C: Copy + ops::Neg<Output = C> + ops::AddAssign,
{
    let unnegated = |(var, c): (Var, C)| if var.is_negated() { (-var, -c) } else { (var, c) };
    let mut terms: Vec<_> = terms.map(unnegated).collect();
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let is_repeated = next.0 == kept.0;
        if is_repeated {
            kept.1 += next.1;
        }
        is_repeated
    });
    terms
}

/// Adds `Σ terms ≤ objective_var`, and returns the row's name.
pub(super) fn add_objective_row(
    kernel: &mut Kernel,
    terms: &[(Var, i64)],
    objective_var: Var,
) -> Reason {
    let row = Inequality::new(terms.iter().copied(), 0, &kernel.domains);
    kernel.propagators.add_objective(row, objective_var, &mut kernel.domains)
}

/// # Constraints of your own
impl Engine {
    /// Adds a constraint of your own.
    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) -> Result<(), Error> {
        self.require_own(propagator.watches().into_iter().map(AnyVar::from))?;
        self.subscribe(Subscriber::Custom(Box::new(propagator)));
        Ok(())
    }

    /// A number for a [`Propagator`] to keep, which backtracking restores.
    pub fn new_trailed(&mut self, value: i64) -> Trailed {
        self.kernel.domains.trailed.add(value)
    }
}

/// # Low level: rows, reals and an objective
///
/// This and the sections after it serve a solver that runs its own search on the engine. A model
/// that is solved with [`solver`](Self::solver) needs none of them.
impl Engine {
    /// A variable that is 0 or 1.
    pub fn new_binary(&mut self) -> Var {
        let var = self.new_var(0, -1, false);
        self.stated.push(var);
        var
    }

    /// A real variable. Either bound may be infinite.
    pub fn new_real(&mut self, lower: f64, upper: f64) -> Result<RealVar, Error> {
        if lower.is_nan() || upper.is_nan() {
            return Err(Error::NotFinite);
        }
        if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Err(Error::EmptyDomain);
        }
        Ok(RealVar(self.new_var(encode_real(lower), encode_real(-upper), true)))
    }

    /// Adds a disjunction that the model implies, such as one of another engine's
    /// [`conflicts`](Self::conflicts). It is forgotten like any learned one.
    pub fn keep_conflict(&mut self, bounds: &[Bound]) -> Result<(), Error> {
        self.require_bounds(bounds)?;
        self.insert_disjunction(bounds, Origin::Learned);
        self.kernel.reduce_if_due();
        Ok(())
    }

    pub(crate) fn require_bounds(&self, bounds: &[Bound]) -> Result<(), Error> {
        self.require_own(bounds.iter().map(|bound| bound.var.into()))?;
        let is_in_range = bounds.iter().all(|bound| bound.value().abs() <= MAX_VALUE + 1);
        if is_in_range { Ok(()) } else { Err(Error::Overflow) }
    }

    pub(super) fn insert_disjunction(&mut self, bounds: &[Bound], origin: Origin) {
        self.at_root(|kernel| {
            kernel.propagators.add_disjunction(bounds, origin, &mut kernel.domains)
        });
    }

    /// Requires `Σ coefficient · var` to lie in `range`, exactly.
    ///
    /// The engine picks the propagator. Add rows that say "at most one" or "exactly one" of some
    /// 0/1 variables first: they strengthen the rows and the objective that are added later.
    pub fn add_linear(
        &mut self,
        terms: &[(Var, i64)],
        range: impl RangeBounds<i64>,
    ) -> Result<(), Error> {
        let terms = self.integer_terms(terms)?;
        let (lower, upper) = ends(&range);
        for (terms, limit) in inequalities(&terms, (lower, upper)) {
            self.at_root(|Kernel { statement, propagators, domains, .. }| {
                statement.add_row(terms.clone().map(|(var, c)| (var, c as f64)), limit as f64);
                propagators.add_inequality(
                    Inequality::new(terms, limit, domains),
                    lower == upper,
                    domains,
                )
            });
        }
        Ok(())
    }

    /// Requires `Σ coefficient · var ≤ limit`, up to the rounding of that sum.
    ///
    /// Real variables are never decided, so a search ends with their bounds, not their values.
    pub fn add_real_linear(&mut self, terms: &[(AnyVar, f64)], limit: f64) -> Result<(), Error> {
        let terms = self.real_terms(terms, limit)?;
        let objective_var = self.objective_var();
        self.at_root(|Kernel { statement, propagators, domains, .. }| {
            if terms.iter().all(|term| !domains.is_real(term.0) && Some(term.0) != objective_var) {
                statement.add_row(terms.iter().copied(), limit);
            }
            let mut row = RealRow::default();
            row.assign(terms.into_iter(), limit, objective_var, domains);
            propagators.real_rows.add(row, domains);
            Ok(())
        });
        Ok(())
    }

    /// Requires `var ≥ lower` whenever `condition` holds. Pass `-var` for an upper bound.
    pub fn add_implication(
        &mut self,
        condition: Bound,
        var: RealVar,
        lower: f64,
    ) -> Result<(), Error> {
        self.real_terms(&[(condition.var.into(), 1.0), (var.into(), 1.0)], lower)?;
        let consequence = Bound { var: var.0, value: encode_real(lower) };
        self.subscribe(Subscriber::Implication(Implication { condition, consequence }));
        Ok(())
    }

    /// Sets the sum that your own search minimises, and returns its *objective variable*, which the
    /// sum may not exceed. A [`Solver`](crate::Solver) takes an objective of its own instead.
    ///
    /// To look for a sum of at most `k`, assume `objective_var.at_most(k)` as a step of a path. What is
    /// learned then names the assumption, and stays true without it. The variable is never decided,
    /// and its lower bound rises only by learning.
    pub fn set_objective(&mut self, terms: &[(Var, i64)]) -> Result<Var, Error> {
        let terms = self.integer_terms(terms)?;
        let costs = terms.iter().map(|&(var, cost)| (var, cost as f64)).collect::<Vec<_>>();
        self.install_objective(&costs, |kernel, objective_var| {
            add_objective_row(kernel, &terms, objective_var)
        })
    }

    /// Like [`set_objective`](Self::set_objective), for a sum in floating point that may not exceed
    /// `step · objective_var`.
    pub fn set_real_objective(&mut self, terms: &[(AnyVar, f64)], step: f64) -> Result<Var, Error> {
        let terms = self.real_terms(terms, step.ln())?;
        self.install_objective(&terms, |Kernel { propagators, domains, .. }, objective_var| {
            let mut row = RealRow::default();
            row.assign(
                terms.iter().copied().chain([(objective_var, -step)]),
                0.0,
                Some(objective_var),
                domains,
            );
            propagators.real_rows.add(row, domains)
        })
    }

    fn install_objective(
        &mut self,
        costs: &[(Var, f64)],
        add_row: impl FnOnce(&mut Kernel, Var) -> Reason,
    ) -> Result<Var, Error> {
        if self.objective.is_some() {
            return Err(Error::SecondObjective);
        }
        let (objective_var, row) = self.new_objective_var(add_row);
        for &(var, cost) in costs.iter().filter(|term| term.1 != 0.0) {
            self.kernel.history.phases.prefer_small(if cost > 0.0 { var } else { -var });
        }
        self.objective = Some(Objective { objective_var, row });
        Ok(objective_var)
    }

    /// A variable that is never decided, with the row that `add_row` puts under it.
    pub(super) fn new_objective_var(
        &mut self,
        add_row: impl FnOnce(&mut Kernel, Var) -> Reason,
    ) -> (Var, Reason) {
        let objective_var = self.new_undecided_var(UNBOUNDED, UNBOUNDED);
        let mut row = Reason::Given;
        self.at_root(|kernel| {
            row = add_row(kernel, objective_var);
            Ok(())
        });
        (objective_var, row)
    }

    fn subscribe(&mut self, subscriber: Subscriber) {
        self.at_root(|kernel| {
            kernel.propagators.subscribers.add(subscriber);
            Ok(())
        });
    }

    pub(super) fn return_to_root(&mut self) {
        self.kernel.shorten_path(0);
        self.kernel.settle();
    }

    /// Runs `add` at the root with nothing left to propagate, and propagates what it added.
    pub(super) fn at_root(&mut self, add: impl FnOnce(&mut Kernel) -> Result<(), Failure>) {
        self.return_to_root();
        let kernel = &mut self.kernel;
        if !kernel.is_infeasible {
            kernel.is_infeasible = add(kernel).is_err();
        }
        kernel.history.grow(&kernel.domains);
        kernel.settle();
    }

    pub(super) fn require_own(&self, mut vars: impl Iterator<Item = AnyVar>) -> Result<(), Error> {
        let domains = &self.kernel.domains;
        let is_own = |var: AnyVar| {
            var.index() < domains.var_count()
                && domains.is_real(var.untyped()) == matches!(var, AnyVar::Real(_))
        };
        if vars.all(is_own) { Ok(()) } else { Err(Error::ForeignVariable) }
    }

    pub(crate) fn integer_terms(&self, terms: &[(Var, i64)]) -> Result<Vec<(Var, i64)>, Error> {
        self.require_own(terms.iter().map(|term| term.0.into()))?;
        let weight: i128 = terms.iter().map(|term| i128::from(term.1).abs()).sum();
        if weight >= i64::MAX.into() {
            return Err(Error::Overflow);
        }
        Ok(merged(terms.iter().copied()))
    }

    pub(super) fn real_terms(
        &self,
        terms: &[(AnyVar, f64)],
        limit: f64,
    ) -> Result<Vec<(Var, f64)>, Error> {
        self.require_own(terms.iter().map(|term| term.0))?;
        let terms = merged(terms.iter().map(|&(var, coefficient)| (var.untyped(), coefficient)));
        let is_finite = limit.is_finite() && terms.iter().all(|term| term.1.is_finite());
        if is_finite { Ok(terms) } else { Err(Error::NotFinite) }
    }
}
