//! The checker passes right propagators, and names the fault of each wrong one.

use super::Checker;
use crate::{Bound, Error, Explanation, Failure, Inference, Propagator, Var};

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    InfersTooMuch,
    MissesAWatch,
    NamesABoundThatDidNotHold,
    LeavesOutAReason,
    LiftsTooFar,
    KeepsStateOffTheTrail,
}

/// `x + y ≤ z`, which only raises `z`.
struct Sum {
    vars: [Var; 3],
    flaw: Flaw,
    highest: i64,
}

impl Propagator for Sum {
    fn watches(&self) -> Vec<Var> {
        self.vars[..if self.flaw == Flaw::MissesAWatch { 1 } else { 2 }].to_vec()
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let [x, y, z] = self.vars;
        let sum = inference.lower(x) + inference.lower(y);
        self.highest = self.highest.max(sum);
        let least = match self.flaw {
            Flaw::InfersTooMuch if sum == 4 => 5,
            Flaw::KeepsStateOffTheTrail => self.highest,
            _ => sum,
        };
        inference.infer_noting(z.at_least(least), inference.lower(y) as usize)
    }

    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        let [x, y, _] = self.vars;
        let (needed, of_y) = (bound.unwrap().value(), explanation.note().unwrap() as i64);
        explanation.add(x.at_least(match self.flaw {
            Flaw::NamesABoundThatDidNotHold => needed,
            Flaw::LiftsTooFar => needed - of_y - 1,
            _ => needed - of_y,
        }));
        if self.flaw != Flaw::LeavesOutAReason {
            explanation.add(y.at_least(of_y));
        }
    }
}

fn verdict(flaw: Flaw) -> String {
    let result = Checker::new([0..=3, 0..=3, 0..=6]).check(
        |engine, vars| {
            engine.add_propagator(Sum { vars: vars.try_into().unwrap(), flaw, highest: 0 })
        },
        |values| values[0] + values[1] <= values[2],
    );
    result.map_or_else(|counterexample| counterexample.to_string(), |()| "passed".into())
}

#[test]
fn each_flaw_is_caught_and_named() {
    for (flaw, words) in [
        (Flaw::None, "passed"),
        (Flaw::InfersTooMuch, "the solution [1, 3, 4] is rejected"),
        (Flaw::MissesAWatch, "is accepted, but is no solution"),
        (Flaw::NamesABoundThatDidNotHold, "did not hold at the time\nafter the decisions [x"),
        (Flaw::LeavesOutAReason, "satisfies too"),
        (Flaw::LiftsTooFar, "satisfies too"),
        (Flaw::KeepsStateOffTheTrail, "is rejected"),
    ] {
        assert!(verdict(flaw).contains(words), "{words:?} is not in {:?}", verdict(flaw));
    }
}

/// `x ≠ y`, which only checks, and has no explanation of its own.
struct Unequal(Var, Var);

impl Propagator for Unequal {
    fn watches(&self) -> Vec<Var> {
        vec![self.0, -self.0, self.1, -self.1]
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let value = inference.value(self.0);
        if value.is_some() && value == inference.value(self.1) {
            Err(inference.fail())
        } else {
            Ok(())
        }
    }
}

#[test]
fn the_default_explanation_is_sound() {
    let checker = Checker::new([-2..=3, 0..=4]);
    checker
        .check(|engine, x| engine.add_propagator(Unequal(x[0], x[1])), |x| x[0] != x[1])
        .unwrap();
}

#[test]
fn a_variable_that_the_constraint_makes_may_take_any_value_that_fits() {
    let add = |engine: &mut crate::Engine, vars: &[Var]| {
        let (threes, fives) = (engine.new_integer(0..)?, engine.new_integer(0..)?);
        engine.add((3 * threes + 5 * fives).equal_to(vars[0]))
    };
    Checker::new([0..=20]).check(add, |values| ![1, 2, 4, 7].contains(&values[0])).unwrap();
}

#[test]
fn what_cannot_be_checked_is_not_passed() {
    let huge = Checker::new([0..=1 << 61, 0..=1 << 61, 0..=1 << 61]).check(|_, _| Ok(()), |_| true);
    assert!(huge.unwrap_err().to_string().contains("make them smaller"));
    let refused = Checker::new([0..=1]).check(|_, _| Err(Error::Overflow), |_| true);
    assert!(refused.unwrap_err().to_string().starts_with("the model was refused"));
}
