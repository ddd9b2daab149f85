//! An integer that equals the value of whichever literal of an exact clique is true.
//!
//! This propagator keeps the lower bound at the least value still possible, and rules out the
//! options below the bound. A second one on the twin, with the values negated, does the upper bound.

use super::{Explanation, Inference, Propagator};
use crate::domain::{Bound, Failure, Trailed, Var};

pub(crate) struct Choice {
    pub(super) value: Var,
    /// Each option's value and literal, least value first.
    pub(super) options: Box<[(i64, Var)]>,
    /// The options before this index are false.
    pub(super) first_open: Trailed,
}

impl Propagator for Choice {
    fn watches(&self) -> Vec<Var> {
        self.options.iter().map(|&(_, literal)| -literal).chain([self.value]).collect()
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let lower = inference.lower(self.value);
        for index in inference.get(self.first_open) as usize..self.options.len() {
            let (value, literal) = self.options[index];
            if value < lower {
                inference.infer(!literal.literal())?;
            } else if !inference.is_true(!literal.literal()) {
                inference.set(self.first_open, index as i64);
                return inference.infer(self.value.at_least(value));
            }
        }
        Err(inference.fail())
    }

    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        if let Some(bound) = bound
            && bound.var != self.value
            && let Some(&(value, _)) = self.options.iter().find(|option| option.1 == -bound.var)
        {
            return explanation.add(self.value.at_least(value + 1));
        }
        let (lower, target) = (explanation.lower(self.value), bound.map_or(i64::MAX, Bound::value));
        let from = self.options.partition_point(|option| option.0 < lower);
        let to = self.options.partition_point(|option| option.0 < target);
        let mut literals = self.options[to..].iter().map(|option| option.1.literal());
        if let Some(first_open) = literals.find(|&literal| !explanation.is_true(!literal))
            && explanation.is_true(first_open)
        {
            return explanation.add(first_open);
        }
        if let Some(&(below, _)) = self.options[..from].last() {
            explanation.add(self.value.at_least(below + 1));
        }
        for &(_, literal) in &self.options[from..to] {
            explanation.add(!literal.literal());
        }
    }
}
