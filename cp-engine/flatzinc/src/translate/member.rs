//! Membership of a constant set, under a condition.

use cp_engine::Bound;

use super::builder::Builder;
use super::term::Term;
use crate::error::Fault;
use crate::set::IntSet;

/// A term up to this wide is constrained value by value, so that its holes count.
const WIDEST_BY_VALUE: i64 = 64;

impl Builder {
    pub(super) fn require_member(
        &mut self,
        condition: Bound,
        term: Term,
        set: &IntSet,
    ) -> Result<(), Fault> {
        let (lower, upper) = self.values(term).into_inner();
        let set = set.within(lower, upper);
        let Some((least, greatest)) = set.ends() else { return self.clause(&[!condition]) };
        if (least, greatest) == (lower, upper) && !set.has_gaps() {
            return Ok(());
        }
        self.require_all(condition, &[self.at_least(term, least), self.at_most(term, greatest)])?;
        if !set.has_gaps() && (least == lower || greatest == upper) {
            Ok(())
        } else if self.engine.is_true(condition) {
            Ok(self.engine.add_member(term, set.runs())?)
        } else if term.width(&self.engine) <= WIDEST_BY_VALUE {
            self.require_member_by_value(condition, term, &set)
        } else {
            set.complement().within(least, greatest).runs().try_for_each(|gap| {
                let (below, above) =
                    (!self.at_least(term, *gap.start()), !self.at_most(term, *gap.end()));
                self.clause(&[!condition, below, above])
            })
        }
    }

    fn require_member_by_value(
        &mut self,
        condition: Bound,
        term: Term,
        set: &IntSet,
    ) -> Result<(), Fault> {
        let mut members = Vec::new();
        for value in self.values(term) {
            let literal = self.equals(term, value)?;
            if set.contains(value) {
                members.push(literal);
            } else {
                self.clause(&[!condition, !literal])?;
            }
        }
        self.require_any(condition, members)
    }
}
