//! All-different, by cliques of values and by Hall intervals.
//!
//! On narrow domains the literals `term = v` of each value form a clique, so a fixed term makes a
//! hole in all the others. If there are only as many values as terms, each must also be taken.
//!
//! Cliques cannot count: eleven terms among ten values would take an exponential search. An
//! interval that as many terms lie in as it has values is closed to all others, and those
//! intervals are what edge finding detects among tasks of length 1. It needs no literals, so it
//! also serves for wide domains.

use std::collections::BTreeMap;

use super::scheduling::{Amount, EdgeFinding, Role, Span};
use crate::domain::Bound;
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

/// A domain up to this wide is narrow among however few terms.
const ALWAYS_NARROW: i128 = 64;

/// Beyond that, it is narrow up to this many values for each term. In a wider one, clashes are rare.
const VALUES_PER_TERM: i128 = 4;

/// The most literals that one constraint makes, which take some hundreds of megabytes.
const MOST_LITERALS: i128 = 1 << 20;

/// With fewer terms, cliques find every Hall interval.
const FEWEST_TO_COUNT: usize = 3;

impl Engine {
    /// Requires the terms to take different values.
    ///
    /// On narrow domains the value of a fixed term is removed from the others. On any domains,
    /// bounds move out of an interval that other terms fill.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let seats = engine.new_integers(3, 1..=3)?;
    /// engine.add_all_different(&seats)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 6);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "distinct")]
    pub fn add_all_different(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        let terms = self.terms(terms)?;
        self.require_all_different(&terms)
    }

    pub(super) fn require_all_different(&mut self, terms: &[Term]) -> Result<(), Error> {
        let mut sorted = terms.to_vec();
        sorted.sort_unstable_by_key(|term| (term.var, term.offset));
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            return self.add_disjunction(&[]);
        }
        let (narrow, wide) = self.split_by_width(terms);
        self.add_value_cliques(&narrow)?;
        let role = if wide.is_empty() { Role::Redundant } else { Role::Needed };
        if role == Role::Redundant && terms.len() < FEWEST_TO_COUNT {
            return Ok(());
        }
        let spans = terms.iter().map(|&start| Span::unit(start));
        self.add_propagator(EdgeFinding::new(spans.collect(), Amount::ONE, role))
    }

    /// The narrow terms, and the wide ones.
    pub(super) fn split_by_width(&self, terms: &[Term]) -> (Vec<Term>, Vec<Term>) {
        let count = terms.len().max(1) as i128;
        let widest = (VALUES_PER_TERM * count).max(ALWAYS_NARROW).min(MOST_LITERALS / count);
        let is_narrow = |&term: &Term| {
            let (least, greatest) = self.root_values(term).into_inner();
            greatest - least < widest
        };
        terms.iter().copied().partition(is_narrow)
    }

    /// By value, the literals that one of the narrow terms takes it.
    pub(super) fn takers(&mut self, terms: &[Term]) -> Result<BTreeMap<i128, Vec<Bound>>, Error> {
        let mut takers: BTreeMap<i128, Vec<Bound>> = BTreeMap::new();
        for &term in terms {
            for value in self.root_values(term) {
                let literal = self.term_equals(term, value)?;
                if !self.kernel.domains.holds_at_root(!literal) {
                    takers.entry(value).or_default().push(literal);
                }
            }
        }
        Ok(takers)
    }

    fn add_value_cliques(&mut self, terms: &[Term]) -> Result<(), Error> {
        let takers = self.takers(terms)?;
        if takers.len() < terms.len() {
            return self.add_disjunction(&[]);
        }
        let is_permutation = takers.len() == terms.len();
        takers.values().try_for_each(|literals| match literals.len() {
            _ if is_permutation => self.add_exactly_one(literals),
            1 => Ok(()),
            _ => self.add_at_most_one(literals),
        })
    }
}
