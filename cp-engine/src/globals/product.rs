//! The product of two terms, by interval multiplication and division.
//!
//! Each rule raises a lower bound, and is written for one choice of signs. Negating a factor and
//! the result gives the same constraint again, which covers the other signs and the upper bounds.

use crate::domain::{Failure, Var};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::{INFINITE, Inference, Propagator, Term, both_bounds};

/// The work of one run: a dozen wide multiplications and a few wide divisions.
const WORK_PER_RUN: usize = 150;

impl Engine {
    /// Requires `left · right = result`.
    ///
    /// The result is bounded by the products of the factors' bounds, and a factor by the quotients
    /// once the other's sign is known. A square is also bounded by its roots. Factors whose product
    /// is beyond [`MAX_VALUE`](crate::MAX_VALUE) are no solution, even if the result has no bounds.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (width, height) = (engine.new_integer(1..)?, engine.new_integer(1..)?);
    /// engine.add_product(width, height, 60)?;
    /// assert_eq!(engine.solver().minimize(width + height)?.bound, Some(16));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "times")]
    pub fn add_product(
        &mut self,
        left: impl Into<Expression>,
        right: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let [left, right, result] = self.term_array([left.into(), right.into(), result.into()])?;
        self.require_product(left, right, result)
    }

    pub(super) fn require_product(
        &mut self,
        left: Term,
        right: Term,
        result: Term,
    ) -> Result<(), Error> {
        self.structure.note_result(result.var);
        let product = Product { left, right, result };
        let product = if left == -right { product.with_right_negated() } else { product };
        if product.left == product.right {
            self.confine(product.result, 0, INFINITE)?;
        }
        self.add_propagator(product)
    }
}

#[derive(Clone, Copy)]
struct Product {
    left: Term,
    right: Term,
    result: Term,
}

impl Product {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left, ..self }
    }

    fn with_left_negated(self) -> Self {
        Self { left: -self.left, result: -self.result, ..self }
    }

    fn with_right_negated(self) -> Self {
        Self { right: -self.right, result: -self.result, ..self }
    }

    /// Raises the result to the least product of the factors' bounds.
    fn multiply(self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let Self { left, right, result } = self;
        let ends = |term: Term| [term.lower(inference), term.upper(inference)];
        let ([a, b], [c, d]) = (ends(left), ends(right));
        let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
        let least = corners.into_iter().fold(i128::MAX, i128::min);
        // With factors of one sign, only the bounds nearest to 0 matter.
        let needed: &[Term] = match () {
            () if a >= 0 && c >= 0 => &[left, right],
            () if b <= 0 && d <= 0 => &[-left, -right],
            () => &[left, right, -left, -right],
        };
        let facts = [0, 1, 2, 3].map(|index| needed.get(index)?.lower_fact(inference));
        result.raise(least, facts.into_iter().flatten(), inference)
    }

    /// Raises the left factor to the least quotient, if the right one is not negative.
    fn divide(self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let Self { left, right, result } = self;
        let (dividend, least) = (result.lower(inference), right.lower(inference));
        let (divisor, fact) = match dividend {
            1.. if least >= 0 => (right.upper(inference).max(1), (-right).lower_fact(inference)),
            ..=0 if least >= 1 && dividend > -INFINITE => (least, right.lower_fact(inference)),
            _ => return Ok(()),
        };
        let sign = (dividend > 0).then(|| right.at_least(0));
        let reasons = [Some(result.at_least(dividend)), fact, sign].into_iter().flatten();
        left.raise(-(-dividend).div_euclid(divisor), reasons, inference)
    }

    /// Keeps a factor of a positive result within the result's size, whatever the signs.
    fn limit_size(self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let Self { left, result, .. } = self;
        let greatest = result.upper(inference);
        if result.lower(inference) <= 0 || greatest == INFINITE {
            return Ok(());
        }
        let reasons = [result.at_least(1), result.at_most(greatest)];
        [left, -left].into_iter().try_for_each(|side| side.raise(-greatest, reasons, inference))
    }

    /// For a square, raises a side of the factor to the roots of the result's bounds.
    fn take_roots(self, side: Term, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let (least, greatest) = (self.result.lower(inference), self.result.upper(inference));
        if greatest < INFINITE {
            let root = greatest.max(0).isqrt();
            side.raise(-root, [self.result.at_most((root + 1) * (root + 1) - 1)], inference)?;
        }
        let too_small = (least - 1).max(0).isqrt();
        if least > 0 && side.lower(inference) >= -too_small {
            let reasons =
                [self.result.at_least(too_small * too_small + 1), side.at_least(-too_small)];
            side.raise(too_small + 1, reasons, inference)?;
        }
        Ok(())
    }
}

impl Propagator for Product {
    fn watches(&self) -> Vec<Var> {
        both_bounds([self.left, self.right, self.result])
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        inference.count_work(WORK_PER_RUN);
        self.multiply(inference)?;
        self.with_left_negated().multiply(inference)?;
        if self.left == self.right {
            self.take_roots(self.left, inference)?;
            return self.take_roots(-self.left, inference);
        }
        for ordered in [*self, self.swapped()] {
            for signed in [ordered, ordered.with_right_negated()] {
                signed.limit_size(inference)?;
                signed.divide(inference)?;
                signed.with_left_negated().divide(inference)?;
            }
        }
        Ok(())
    }
}
