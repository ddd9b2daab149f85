//! Takes cuts that have stopped binding out of the LP, and back to the pool.

use super::{Cut, Separator};
use crate::lp::{BasisStatus, Lp};

/// For each cut in the LP, the solves in a row after which its slack was basic.
#[derive(Clone, Debug)]
pub(crate) struct Ageing {
    /// The LP's rows from this one on are cuts.
    first_cut: usize,
    ages: Vec<u32>,
}

impl Ageing {
    /// The age at which a cut should leave during the root's rounds. The point moves far in each
    /// round, so an idle cut seldom binds again, and the pool has it if it does.
    pub(crate) const ROOT_LIMIT: u32 = 2;

    pub(crate) fn new(problem_rows: usize) -> Self {
        Self { first_cut: problem_rows, ages: Vec::new() }
    }

    /// Call it after an optimal solve. Cuts that were appended since the last call start at zero.
    pub(crate) fn observe(&mut self, lp: &Lp) {
        self.ages.resize(lp.row_count() - self.first_cut, 0);
        if lp.has_basis() {
            for (row, age) in (self.first_cut..).zip(&mut self.ages) {
                *age = if lp.row_status(row) == BasisStatus::Basic { *age + 1 } else { 0 };
            }
        }
    }

    /// Removes the cuts that have reached the age `limit`, and returns the flags of the removed rows
    /// if there are any. Right after [`Self::observe`], the LP's solution stays optimal.
    pub(crate) fn purge(
        &mut self,
        lp: &mut Lp,
        mut separator: Option<&mut Separator>,
        limit: u32,
    ) -> Option<Vec<bool>> {
        if self.ages.iter().all(|&age| age < limit) {
            return None;
        }
        let mut is_removed = vec![false; lp.row_count()];
        for (row, _) in (self.first_cut..).zip(&self.ages).filter(|&(_, &age)| age >= limit) {
            is_removed[row] = true;
            let (_, entries, rhs) = lp.row(row);
            if let Some(separator) = &mut separator {
                separator.take_back(Cut::new(entries.iter(), rhs));
            }
        }
        self.ages.retain(|&age| age < limit);
        lp.remove_rows(&is_removed);
        Some(is_removed)
    }
}
