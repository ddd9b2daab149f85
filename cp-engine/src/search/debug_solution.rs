//! For debugging: a known solution that nothing the engine derives may cut off.

use crate::domain::{Bound, Domains, Var, encode_real};
use crate::propagate::Definition;

pub(crate) struct DebugSolution {
    /// By variable, as bounds are stored. A variable without a value satisfies every bound.
    values: Vec<Option<i64>>,
    /// The first derivation that cut the solution off.
    pub(crate) violation: Option<String>,
}

impl DebugSolution {
    /// Takes the given values, and works out those of the variables that the engine added.
    pub(crate) fn new(
        given: impl Iterator<Item = (Var, f64)>,
        definitions: &[(Var, Definition)],
        domains: &Domains,
    ) -> Self {
        let mut solution = Self { values: vec![None; domains.var_count()], violation: None };
        for (var, value) in given {
            let value = if var.is_negated() { -value } else { value };
            let stored =
                if domains.is_real(var) { encode_real(value) } else { value.round() as i64 };
            solution.values[var.index()] = Some(stored);
        }
        for (var, definition) in definitions {
            let is_true = |literal: &Var| solution.satisfies(literal.literal());
            solution.values[var.index()] = match definition {
                Definition::NoneOf(literals) => Some(i64::from(!literals.iter().any(is_true))),
                Definition::ValueOf(options) => {
                    options.iter().find(|option| is_true(&option.1)).map(|option| option.0)
                }
            };
        }
        solution
    }

    /// The values of the variables that are fixed now.
    #[cfg(any(test, feature = "checker"))]
    pub(crate) fn of_fixed(domains: &Domains) -> Self {
        let vars = (0..domains.var_count()).map(Var::from_index);
        let values = vars.map(|var| domains.is_fixed(var).then(|| domains.lower(var))).collect();
        Self { values, violation: None }
    }

    pub(crate) fn value(&self, var: Var) -> Option<i64> {
        let value = self.values.get(var.index()).copied().flatten()?;
        Some(if var.is_negated() { -value } else { value })
    }

    pub(crate) fn satisfies(&self, bound: Bound) -> bool {
        self.value(bound.var).is_none_or(|value| value >= bound.value)
    }

    pub(super) fn check_disjunction(&mut self, bounds: &[Bound]) {
        if !bounds.iter().any(|&bound| self.satisfies(bound)) {
            self.violation.get_or_insert_with(|| format!("the learned disjunction {bounds:?}"));
        }
    }

    pub(super) fn check_refutation(&mut self, path: &[Bound]) {
        if path.iter().all(|&step| !self.satisfies(!step)) {
            self.violation.get_or_insert_with(|| format!("the refutation of the path {path:?}"));
        }
    }

    /// Checks every integer bound at a node whose path the solution follows.
    pub(crate) fn check_bounds(&mut self, path: &[Bound], domains: &Domains) {
        let is_below_node = domains.level() as usize > path.len();
        if self.violation.is_some()
            || is_below_node
            || path.iter().any(|&step| self.satisfies(!step))
        {
            return;
        }
        let integers =
            (0..2 * domains.var_count() as u32).map(Var).filter(|&v| !domains.is_real(v));
        let mut bounds = integers.map(|var| var.at_least(domains.lower(var)));
        let violated = bounds.find(|&bound| !self.satisfies(bound));
        self.violation =
            violated.map(|bound| format!("the bound {bound:?} below the path {path:?}"));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Engine, Limits, SearchResult, Strategy};

    #[test]
    fn a_wrong_root_bound_is_reported_but_the_decisions_of_a_search_are_not() {
        let mut engine = Engine::new();
        let x = engine.new_integer(0..=9).unwrap();
        engine.expect_solution(&[(x.into(), 5.0)]);
        let mut scope = engine.borrow(Strategy::new());
        assert_eq!(scope.search(Limits::new()), SearchResult::Solution);
        scope.tighten_root(&[]).unwrap();
        assert_eq!((scope.upper(x), scope.violated_expectation()), (Some(0), None));
        scope.tighten_root(&[x.at_most(4)]).unwrap();
        assert_eq!(scope.violated_expectation(), Some("the bound x0 <= 4 below the path []"));
    }
}
