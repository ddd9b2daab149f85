//! Clauses, conjunctions and parities, each under a condition.

use cp_engine::Bound;

use super::Sense;
use super::builder::Builder;
use crate::error::Fault;
use crate::model::Literal;

impl Builder {
    /// The literals, or their opposites.
    pub(super) fn literals(&self, literals: &[Literal], sense: Sense) -> Vec<Bound> {
        let bound = |literal: &Literal| {
            let is_true = self.literal(literal.boolean);
            if literal.is_positive == (sense == Sense::Holds) { is_true } else { !is_true }
        };
        literals.iter().map(bound).collect()
    }

    pub(super) fn require_any(
        &mut self,
        condition: Bound,
        mut literals: Vec<Bound>,
    ) -> Result<(), Fault> {
        literals.push(!condition);
        self.clause(&literals)
    }

    pub(super) fn require_all(
        &mut self,
        condition: Bound,
        literals: &[Bound],
    ) -> Result<(), Fault> {
        literals.iter().try_for_each(|&literal| self.clause(&[!condition, literal]))
    }

    /// Requires an odd number of the literals to hold, or an even number.
    pub(super) fn require_parity(
        &mut self,
        condition: Bound,
        mut literals: Vec<Bound>,
        sense: Sense,
    ) -> Result<(), Fault> {
        literals.push(self.truth(sense == Sense::Fails));
        if !self.engine.is_true(condition) {
            let mends_parity = self.engine.new_boolean();
            self.clause(&[!condition, !mends_parity])?;
            literals.push(mends_parity);
        }
        Ok(self.engine.add_xor(&literals)?)
    }
}
