//! Adding variables and constraints. Each addition takes the engine back to the root.

use std::ops::{self, RangeBounds};

use super::{Engine, Error, Objective};
use crate::domain::{
    AnyVar, Bound, Failure, MAX_VALUE, RealVar, Reason, Trailed, UNBOUNDED, Var, encode_real,
};
use crate::propagate::{Implication, Inequality, Origin, Propagator, RealRow, Subscriber};
use crate::search::Kernel;

/// The least and the greatest integer of a range, where it has them.
fn ends(range: &impl RangeBounds<i64>) -> (Option<i128>, Option<i128>) {
    let end = |end: ops::Bound<&i64>, inward: i128| match end {
        ops::Bound::Included(&value) => Some(i128::from(value)),
        ops::Bound::Excluded(&value) => Some(i128::from(value) + inward),
        ops::Bound::Unbounded => None,
    };
    (end(range.start_bound(), 1), end(range.end_bound(), -1))
}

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

impl Engine {
    /// A variable that is 0 or 1.
    pub fn new_binary(&mut self) -> Var {
        self.new_var(0, -1, false)
    }

    /// An integer variable. Either end of the range may be missing.
    pub fn new_integer(&mut self, range: impl RangeBounds<i64>) -> Result<Var, Error> {
        let (lower, upper) = ends(&range);
        if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
            return Err(Error::EmptyDomain);
        }
        let stored = |end: Option<i128>| match end {
            Some(value) if value.abs() > MAX_VALUE.into() => Err(Error::Overflow),
            Some(value) => Ok(value as i64),
            None => Ok(UNBOUNDED),
        };
        Ok(self.new_var(stored(lower)?, stored(upper.map(|upper| -upper))?, false))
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

    /// A number for a [`Propagator`] to keep, which backtracking restores.
    pub fn new_trailed(&mut self, value: i64) -> Trailed {
        self.kernel.domains.trailed.add(value)
    }

    /// Requires at least one of the bounds to hold.
    pub fn add_disjunction(&mut self, bounds: &[Bound]) -> Result<(), Error> {
        self.require_bounds(bounds).map(|()| self.insert_disjunction(bounds, Origin::Model))
    }

    /// Adds a disjunction that the model implies, such as one of another engine's
    /// [`conflicts`](Self::conflicts). It is forgotten like any learned one.
    pub fn keep_conflict(&mut self, bounds: &[Bound]) -> Result<(), Error> {
        self.require_bounds(bounds).map(|()| self.insert_disjunction(bounds, Origin::Learned))
    }

    fn require_bounds(&self, bounds: &[Bound]) -> Result<(), Error> {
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
        for (sign, limit) in [(1, upper), (-1, lower.map(|lower| -lower))] {
            let Some(limit) = limit else { continue };
            let terms = terms.iter().map(|&(var, coefficient)| (var, sign * coefficient));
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
        let budget = self.budget();
        self.at_root(|Kernel { statement, propagators, domains, .. }| {
            if terms.iter().all(|term| !domains.is_real(term.0) && Some(term.0) != budget) {
                statement.add_row(terms.iter().copied(), limit);
            }
            let mut row = RealRow::default();
            row.assign(terms.into_iter(), limit, budget, domains);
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

    /// Adds a constraint of your own.
    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) -> Result<(), Error> {
        self.require_own(propagator.watches().into_iter().map(AnyVar::from))?;
        self.subscribe(Subscriber::Custom(Box::new(propagator)));
        Ok(())
    }

    /// Sets the sum that [`solve`](Self::solve) minimises, and returns its *budget*: a variable
    /// that the sum may not exceed.
    ///
    /// To look for a sum of at most `k`, assume `budget.at_most(k)` as a step of a path. What is
    /// learned then names the assumption, and stays true without it. The budget is never decided,
    /// and its lower bound rises only by learning.
    pub fn set_objective(&mut self, terms: &[(Var, i64)]) -> Result<Var, Error> {
        let terms = self.integer_terms(terms)?;
        let costs = terms.iter().map(|&(var, cost)| (var, cost as f64)).collect::<Vec<_>>();
        self.install_objective(
            &costs,
            terms.clone(),
            |Kernel { propagators, domains, .. }, budget| {
                propagators.add_objective(
                    Inequality::new(terms.into_iter(), 0, domains),
                    budget,
                    domains,
                )
            },
        )
    }

    /// Like [`set_objective`](Self::set_objective), for a sum in floating point that may not exceed
    /// `step · budget`. [`solve`](Self::solve) does not minimise it: it serves searches of your own.
    pub fn set_real_objective(&mut self, terms: &[(AnyVar, f64)], step: f64) -> Result<Var, Error> {
        let terms = self.real_terms(terms, step.ln())?;
        self.install_objective(&terms, Vec::new(), |Kernel { propagators, domains, .. }, budget| {
            let mut row = RealRow::default();
            row.assign(terms.iter().copied().chain([(budget, -step)]), 0.0, Some(budget), domains);
            propagators.real_rows.add(row, domains)
        })
    }

    fn install_objective(
        &mut self,
        costs: &[(Var, f64)],
        terms: Vec<(Var, i64)>,
        add_row: impl FnOnce(&mut Kernel, Var) -> Reason,
    ) -> Result<Var, Error> {
        if self.objective.is_some() {
            return Err(Error::SecondObjective);
        }
        let budget = self.kernel.domains.add(UNBOUNDED, UNBOUNDED, false);
        self.kernel.propagators.add_var();
        self.kernel.history.activities.push_excluded();
        let mut row = Reason::Given;
        self.at_root(|kernel| {
            row = add_row(kernel, budget);
            Ok(())
        });
        for &(var, cost) in costs.iter().filter(|term| term.1 != 0.0) {
            self.kernel.history.phases.prefer_small(if cost > 0.0 { var } else { -var });
        }
        self.objective = Some(Objective { budget, row, terms });
        Ok(budget)
    }

    fn new_var(&mut self, lower: i64, twin_lower: i64, is_real: bool) -> Var {
        let var = self.kernel.domains.add(lower, twin_lower, is_real);
        self.kernel.propagators.add_var();
        self.kernel.history.grow(&self.kernel.domains);
        var
    }

    fn subscribe(&mut self, subscriber: Subscriber) {
        self.at_root(|kernel| {
            kernel.propagators.subscribers.add(subscriber);
            Ok(())
        });
    }

    /// Runs `add` at the root with nothing left to propagate, and propagates what it added.
    fn at_root(&mut self, add: impl FnOnce(&mut Kernel) -> Result<(), Failure>) {
        let kernel = &mut self.kernel;
        kernel.shorten_path(0);
        kernel.settle();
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

    fn integer_terms(&self, terms: &[(Var, i64)]) -> Result<Vec<(Var, i64)>, Error> {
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
