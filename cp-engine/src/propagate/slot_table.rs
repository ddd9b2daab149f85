//! A table with an item for some of the variables and twins.
//!
//! Each trail entry is looked up in the table of every kind of propagator, and most have nothing
//! for it. A bit for each slot says so, and those bits stay in the cache where the items would not.

use fixedbitset::FixedBitSet;

use super::list_at;
use crate::domain::Var;

#[derive(Default)]
pub(super) struct SlotTable<T> {
    is_used: FixedBitSet,
    items: Vec<T>,
}

impl<T: Default> SlotTable<T> {
    /// The variable's item, if it has ever been asked for by [`entry`](Self::entry).
    #[inline]
    pub(super) fn get(&self, var: Var) -> Option<&T> {
        self.is_used.contains(var.slot()).then(|| &self.items[var.slot()])
    }

    /// The variable's item, which starts as the default.
    pub(super) fn entry(&mut self, var: Var) -> &mut T {
        self.is_used.grow_and_insert(var.slot());
        list_at(&mut self.items, var.slot())
    }
}
