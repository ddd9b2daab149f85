//! An integer bound that implies a real one. This is what an indicator row comes down to, with no
//! big M. The real bound is set exactly, however small the move.

use super::{Explanation, Inference, Propagator};
use crate::domain::{Bound, Failure, Var};

pub(crate) struct Implication {
    pub(crate) condition: Bound,
    /// On a real variable. Its opposite is the same bound one floating-point number further.
    pub(crate) consequence: Bound,
}

impl Propagator for Implication {
    fn watches(&self) -> Vec<Var> {
        vec![self.condition.var, -self.consequence.var]
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        if inference.is_true(self.condition) {
            inference.infer(self.consequence)
        } else if inference.is_true(!self.consequence) {
            inference.infer(!self.condition)
        } else {
            Ok(())
        }
    }

    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        let is_consequence = bound.is_some_and(|bound| bound.var == self.consequence.var);
        explanation.add(if is_consequence { self.condition } else { !self.consequence });
    }
}
