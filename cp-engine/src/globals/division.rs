//! Division that rounds towards zero: `dividend = divisor · quotient + remainder`, where the
//! remainder has the sign of the dividend and is smaller in magnitude than the divisor.

use crate::domain::{MAX_VALUE, UNBOUNDED};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires `dividend / divisor = result`, rounded towards zero as in Rust. A divisor of 0 is
    /// no solution. A dividend beyond [`MAX_VALUE`] may be none either.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let day = engine.new_integer(0..365)?;
    /// engine.add_quotient(day, 7, 10)?;
    /// assert_eq!((engine.lower(day), engine.upper(day)), (Some(70), Some(76)));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "div")]
    pub fn add_quotient(
        &mut self,
        dividend: impl Into<Expression>,
        divisor: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let [dividend, divisor, quotient] =
            self.term_array([dividend.into(), divisor.into(), result.into()])?;
        let remainder = self.new_term_no_larger_than(dividend);
        self.require_division(dividend, divisor, quotient, remainder)
    }

    /// Requires `dividend % divisor = result`, which has the dividend's sign as in Rust. A divisor
    /// of 0 is no solution. A dividend beyond [`MAX_VALUE`] may be none either.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let day = engine.new_integer(0..365)?;
    /// engine.add_remainder(day, 7, 0)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 53);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "mod")]
    #[doc(alias = "modulo")]
    pub fn add_remainder(
        &mut self,
        dividend: impl Into<Expression>,
        divisor: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let [dividend, divisor, remainder] =
            self.term_array([dividend.into(), divisor.into(), result.into()])?;
        let quotient = self.new_term_no_larger_than(dividend);
        self.require_division(dividend, divisor, quotient, remainder)
    }

    /// An auxiliary variable that can take the magnitude of the term, with either sign.
    fn new_term_no_larger_than(&mut self, term: Term) -> Term {
        let (least, greatest) = self.root_values(term).into_inner();
        let magnitude = greatest.max(-least).min(MAX_VALUE.into()) as i64;
        let is_unbounded = |var| self.kernel.domains.root_lower(var) == UNBOUNDED;
        let lower =
            if is_unbounded(term.var) || is_unbounded(-term.var) { UNBOUNDED } else { -magnitude };
        self.new_var(lower, lower, false).into()
    }

    fn require_division(
        &mut self,
        dividend: Term,
        divisor: Term,
        quotient: Term,
        remainder: Term,
    ) -> Result<(), Error> {
        let signs = [divisor, -divisor].map(|side| self.term_at_least(side, 1));
        self.add_disjunction(&signs)?;
        for (side, is_positive) in [divisor, -divisor].into_iter().zip(signs) {
            for rest in [remainder, -remainder] {
                self.require_sum(Some(is_positive), [(side, 1), (rest, -1)], (Some(1), None))?;
            }
        }
        let (multiple, factor) = self.multiple(dividend, divisor, quotient)?;
        let scaled = if factor < 0 { -multiple } else { multiple };
        for (whole, part) in [(dividend, remainder), (dividend, scaled)] {
            for (whole, part) in [(whole, part), (-whole, -part)] {
                let clause = [!self.term_at_least(whole, 0), self.term_at_least(part, 0)];
                self.add_disjunction(&clause)?;
            }
        }
        let terms = [(multiple, factor), (remainder, 1), (dividend, -1)];
        self.require_sum(None, terms, (Some(0), Some(0)))
    }

    /// `divisor · quotient`, as a term and a factor. A constant divisor needs no product.
    fn multiple(
        &mut self,
        dividend: Term,
        divisor: Term,
        quotient: Term,
    ) -> Result<(Term, i64), Error> {
        let (least, greatest) = self.root_values(divisor).into_inner();
        if least == greatest && least.abs() <= MAX_VALUE.into() {
            return Ok((quotient, least as i64));
        }
        let product = self.new_term_no_larger_than(dividend);
        self.require_product(divisor, quotient, product).map(|()| (product, 1))
    }
}
