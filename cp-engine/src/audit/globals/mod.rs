//! Each global constraint passes the [`Checker`], and a search finds exactly its solutions.

mod arguments;
mod constraint;
mod jobs;
mod meanings;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use arbitrary::{Result, Unstructured};

use self::arguments::Space;
use self::constraint::{Constraint, Kind};
use crate::checker::{Checker, assignments};
use crate::{Engine, Error, Limits, Var};

/// Decisions of the checker's walk. Many small cases find more faults than a few long walks.
const STEPS: usize = 60;

/// Far more than any of these models needs, so that a search that goes astray is a fault.
const MOST_CONFLICTS: u64 = 200_000;

/// Checks up to three constraints of any kind, on shared variables.
pub fn check_globals(bytes: &[u8]) -> Result<()> {
    let data = &mut Unstructured::new(bytes);
    let kinds = (0..data.int_in_range(1..=3)?).map(|_| data.choose(&Kind::ALL).copied());
    let kinds = kinds.collect::<Result<Vec<_>>>()?;
    Case::new(&kinds, data).map(|case| _ = case.check())
}

#[derive(Debug)]
struct Case {
    space: Space,
    constraints: Vec<Constraint>,
    seed: u64,
}

impl Case {
    fn new(kinds: &[Kind], data: &mut Unstructured<'_>) -> Result<Self> {
        let space = Space::new(data, kinds[0].least_variables())?;
        let constraints = kinds.iter().map(|&kind| Constraint::new(kind, &space, data));
        Ok(Self {
            constraints: constraints.collect::<Result<_>>()?,
            space,
            seed: data.arbitrary()?,
        })
    }

    fn add_to(&self, engine: &mut Engine, vars: &[Var]) -> std::result::Result<(), Error> {
        let vars = self.space.stand_ins(engine, vars)?;
        self.constraints.iter().try_for_each(|constraint| constraint.add_to(engine, &vars))
    }

    fn holds(&self, values: &[i64]) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds(values))
    }

    /// Panics on a fault, and otherwise gives the number of solutions.
    fn check(&self) -> usize {
        let checker = Checker::new(self.space.domains.clone()).steps(STEPS).seed(self.seed);
        if let Err(fault) =
            checker.check(|engine, vars| self.add_to(engine, vars), |v| self.holds(v))
        {
            panic!("{fault}\nin {self:?}");
        }
        let expected: BTreeSet<_> =
            assignments(&self.space.domains).filter(|v| self.holds(v)).collect();
        let mut found = self.enumerate().expect("the model is valid");
        found.sort_unstable();
        assert!(found.iter().eq(&expected), "found {found:?}, not {expected:?}, in {self:?}");
        found.len()
    }

    fn enumerate(&self) -> std::result::Result<Vec<Vec<i64>>, Error> {
        let (mut engine, mut found) = (Engine::new(), Vec::new());
        let vars = self.space.domains.iter().map(|domain| engine.new_integer(domain.clone()));
        let vars = vars.collect::<std::result::Result<Vec<_>, _>>()?;
        self.add_to(&mut engine, &vars)?;
        let solver = engine.solver().limits(Limits::new().conflicts(MOST_CONFLICTS));
        let solver = solver.on_solution(|solution| {
            found.push(vars.iter().map(|&var| solution.value(var)).collect());
            ControlFlow::Continue(())
        });
        assert_ne!(solver.enumerate()?.status, crate::Status::Limit, "in {self:?}");
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::{Case, Kind, Unstructured};
    use crate::audit::tests::{run_seeded, seeded_bytes};

    fn case_count() -> u64 {
        std::env::var("GLOBAL_CASES").map_or(200, |count| count.parse().expect("a whole number"))
    }

    #[test]
    fn each_global_constraint_has_the_solutions_of_enumeration() {
        let wanted = std::env::var("GLOBAL_KIND").unwrap_or_default();
        for kind in Kind::ALL.into_iter().filter(|kind| format!("{kind:?}").contains(&wanted)) {
            let count = |seed| {
                Case::new(&[kind], &mut Unstructured::new(&seeded_bytes(seed))).unwrap().check()
            };
            let counts: Vec<usize> = (0..case_count()).map(count).collect();
            let feasible = counts.iter().filter(|&&count| count > 0).count();
            let solutions: usize = counts.iter().sum();
            println!(
                "{kind:?}: {} cases, {feasible} feasible, {solutions} solutions",
                counts.len()
            );
            assert!(
                4 * feasible > counts.len() && feasible < counts.len(),
                "{kind:?} is barely tested"
            );
        }
    }

    #[test]
    fn global_constraints_that_share_variables_have_the_solutions_of_enumeration() {
        run_seeded(case_count(), super::check_globals);
    }
}
