//! Bin packing: each load is a sum over the literals `bin = b`, and the loads add up to the total
//! size. The total lets a bin's load be bounded by the room in the others.

use super::scheduling::require_amount;
use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires each item, which is a bin and a size, to be in one of the bins, and `loads[b]` to
    /// be the total size of the items in bin `b`, counting from 0. A load's upper bound is that
    /// bin's capacity. A negative size is an error.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (bins, loads) = (engine.new_integers(4, 0..2)?, engine.new_integers(2, 0..=10)?);
    /// engine.add_bin_packing(bins.iter().zip([6, 5, 4, 3]), &loads)?;
    /// assert_eq!(engine.solver().minimize(loads[0])?.bound, Some(8));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_bin_packing(
        &mut self,
        items: impl IntoIterator<Item = (impl Into<Expression>, i64)>,
        loads: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        let (bins, sizes): (Vec<_>, Vec<i64>) = items.into_iter().unzip();
        sizes.iter().try_for_each(|&size| require_amount(size))?;
        let total = sizes.iter().fold(0, |total: i64, &size| total.saturating_add(size));
        require_amount(total)?;
        let (bins, loads) = self.term_lists(bins, loads)?;
        bins.iter().try_for_each(|&bin| self.confine(bin, 0, loads.len() as i128 - 1))?;
        for (&load, place) in loads.iter().zip(0..) {
            let mut packed = Vec::new();
            for (&bin, &size) in bins.iter().zip(&sizes) {
                packed.push((self.term_equals(bin, place)?, size));
            }
            self.require_total(&packed, load)?;
        }
        let total = Some(total.into());
        self.require_sum(None, loads.into_iter().map(|load| (load, 1)), (total, total))
    }
}
