//! Domains that are given as sets. Each gap in a set is a hole that the bounds jump, so the size
//! depends on the number of gaps and not on their width.

use std::ops::RangeInclusive;

use crate::domain::Var;
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// An integer variable that takes one of the values, of which there must be at least one.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let coin = engine.new_integer_among([1, 5, 10, 25])?;
    /// engine.add(coin.at_least(6))?;
    /// assert_eq!(engine.lower(coin), Some(10));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn new_integer_among(
        &mut self,
        values: impl IntoIterator<Item = i64>,
    ) -> Result<Var, Error> {
        let values: Vec<i64> = values.into_iter().collect();
        let ends = values.iter().min().zip(values.iter().max());
        let (&least, &greatest) = ends.ok_or(Error::EmptyDomain)?;
        let var = self.new_integer(least..=greatest)?;
        self.require_member(var.into(), values.into_iter().map(|value| value..=value))?;
        Ok(var)
    }

    /// Requires the term to lie in one of the ranges. They may overlap, and come in any order.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let hour = engine.new_integer(0..24)?;
    /// engine.add_member(hour, [9..=11, 14..=17])?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 7);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "set_in")]
    pub fn add_member(
        &mut self,
        term: impl Into<Expression>,
        ranges: impl IntoIterator<Item = RangeInclusive<i64>>,
    ) -> Result<(), Error> {
        let [term] = self.term_array([term.into()])?;
        self.require_member(term, ranges)
    }

    pub(super) fn require_member(
        &mut self,
        term: Term,
        ranges: impl IntoIterator<Item = RangeInclusive<i64>>,
    ) -> Result<(), Error> {
        let (least, greatest) = self.root_values(term).into_inner();
        let wide = |range: RangeInclusive<i64>| ((*range.start()).into(), (*range.end()).into());
        let mut ranges: Vec<(i128, i128)> = ranges.into_iter().map(wide).collect();
        ranges.retain(|&(first, last)| first.max(least) <= last.min(greatest));
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let is_joined = next.0 <= kept.1 + 1;
            if is_joined {
                kept.1 = kept.1.max(next.1);
            }
            is_joined
        });
        let Some((first, last)) = ranges.first().zip(ranges.last()) else {
            return self.add_disjunction(&[]);
        };
        self.confine(term, first.0, last.1)?;
        for pair in ranges.windows(2) {
            self.require_hole(term.at_most(pair[0].1), term.at_least(pair[1].0));
        }
        Ok(())
    }
}
