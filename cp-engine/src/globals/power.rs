//! Powers, by interval arithmetic.
//!
//! The least and the greatest power over a box of bases and exponents lie at a few of its points.
//! They bound the result, and an end of the box whose powers all miss the result is cut off.

use std::ops::Neg;

use crate::domain::{Bound, Failure, Var};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::{INFINITE, Inference, Propagator, Term, both_bounds};

/// The work of finding the extreme powers of one box.
const WORK_PER_BOX: usize = 300;

impl Engine {
    /// Requires `base` to the power of `exponent` to equal `result`, where 0⁰ is 1.
    ///
    /// A negative exponent gives the reciprocal, rounded towards zero, and rules out a base of 0.
    /// A power beyond [`MAX_VALUE`](crate::MAX_VALUE) is no solution.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (base, exponent) = (engine.new_integer(0..)?, engine.new_integer(0..)?);
    /// engine.add_power(base, exponent, 64)?; // 64¹, 8², 4³ or 2⁶
    /// assert_eq!(engine.solver().minimize(base + exponent)?.bound, Some(7));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "pow")]
    pub fn add_power(
        &mut self,
        base: impl Into<Expression>,
        exponent: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let [base, exponent, result] =
            self.term_array([base.into(), exponent.into(), result.into()])?;
        if self.root_values(exponent) == (2..=2) {
            return self.require_product(base, base, result);
        }
        self.add_propagator(Power { base, exponent, result })
    }
}

/// The least and the greatest of some values.
#[derive(Clone, Copy)]
struct Interval(i128, i128);

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.1, -self.0)
    }
}

impl Interval {
    fn of(term: Term, inference: &Inference<'_>) -> Self {
        Self(term.lower(inference), term.upper(inference))
    }

    fn contains(self, value: i128) -> bool {
        self.0 <= value && value <= self.1
    }
}

/// One power, if it is defined. Its magnitude is cut off at [`INFINITE`].
fn power(base: i128, exponent: i128) -> Option<i128> {
    let magnitude = match (base.abs(), exponent) {
        (0, ..0) => return None,
        (1, _) => 1,
        (_, ..0) => 0,
        (size, _) => size.saturating_pow(exponent.min(i128::BITS.into()) as u32).min(INFINITE),
    };
    Some(if base < 0 && exponent % 2 != 0 { -magnitude } else { magnitude })
}

/// The extreme powers of a box, unless none is defined. They are taken at the ends or near zero,
/// with an exponent of either parity.
fn powers(bases: Interval, exponents: Interval) -> Option<Interval> {
    let Interval(first, last) = exponents;
    let some_bases = [bases.0, -1, 0, 1, bases.1].into_iter().filter(|&b| bases.contains(b));
    let some_exponents = [first, first + 1, 0, 1, last - 1, last];
    let values = some_bases.flat_map(|base| {
        let inside = some_exponents.into_iter().filter(|&exponent| exponents.contains(exponent));
        inside.filter_map(move |exponent| power(base, exponent))
    });
    values.map(|value| Interval(value, value)).reduce(|a, b| Interval(a.0.min(b.0), a.1.max(b.1)))
}

struct Power {
    base: Term,
    exponent: Term,
    result: Term,
}

impl Power {
    /// The present bounds of some terms, as facts.
    fn facts(terms: &[Term], inference: &Inference<'_>) -> Vec<Bound> {
        let sides = terms.iter().flat_map(|&term| [term, -term]);
        sides.filter_map(|side| side.lower_fact(inference)).collect()
    }

    /// Raises `side` past the values whose powers, as `powers_of` gives them, all miss the result.
    fn shave(
        &self,
        side: Term,
        powers_of: impl Fn(Interval) -> Option<Interval>,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let (Interval(first, last), result) =
            (Interval::of(side, inference), Interval::of(self.result, inference));
        let misses = |end: i128| {
            powers_of(Interval(first, end)).is_none_or(|p| p.1 < result.0 || p.0 > result.1)
        };
        if !misses(first) {
            return Ok(());
        }
        let (mut missing, mut beyond) = (first, last + 1);
        while missing + 1 < beyond {
            inference.count_work(WORK_PER_BOX);
            let middle = missing.midpoint(beyond);
            *(if misses(middle) { &mut missing } else { &mut beyond }) = middle;
        }
        let facts = Self::facts(&[self.base, self.exponent, self.result], inference);
        side.raise(beyond, facts, inference)
    }
}

impl Propagator for Power {
    fn watches(&self) -> Vec<Var> {
        both_bounds([self.base, self.exponent, self.result])
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        inference.count_work(5 * WORK_PER_BOX);
        let [bases, exponents] = [self.base, self.exponent].map(|t| Interval::of(t, inference));
        let facts = Self::facts(&[self.base, self.exponent], inference);
        let Some(Interval(least, greatest)) = powers(bases, exponents) else {
            return Err(inference.fail_because(facts));
        };
        self.result.raise(least, facts.iter().copied(), inference)?;
        (-self.result).raise(-greatest, facts, inference)?;
        self.shave(self.base, |bases| powers(bases, exponents), inference)?;
        self.shave(-self.base, |bases| powers(-bases, exponents), inference)?;
        self.shave(self.exponent, |exponents| powers(bases, exponents), inference)?;
        self.shave(-self.exponent, |exponents| powers(bases, -exponents), inference)
    }
}
