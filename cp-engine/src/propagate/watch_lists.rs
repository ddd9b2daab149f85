//! The lists of watches on each variable's lower bound.
//!
//! A watch fires when its variable reaches a value. One move of a wide domain passes few of those
//! values, so a variable with many watches has several lists, each for a stretch of values.

use std::ops::Range;

use crate::domain::{Bound, Entry, Var};

/// A variable has a list for about this many of its watches, up to the most lists.
const WATCHES_PER_LIST: usize = 8;
const MOST_LISTS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// The watched bound is false once the list's variable reaches this.
    pub(super) trigger: i64,
    /// Another bound of the disjunction. If it is true, the visit is skipped.
    pub(super) blocker: Bound,
    pub(super) start: u32,
}

/// Which lists a variable has. The first and the last also take the values beyond them.
#[derive(Clone, Copy)]
struct Layout {
    least: i64,
    first: u32,
    /// How many lists follow the first.
    more: u16,
    /// Each list covers two to the power of this many values.
    shift: u16,
}

impl Layout {
    #[inline]
    fn list_of(self, value: i64) -> usize {
        let stretch = value.saturating_sub(self.least).max(0) >> self.shift;
        self.first as usize + stretch.min(self.more.into()) as usize
    }
}

#[derive(Default)]
pub(super) struct WatchLists {
    /// By slot.
    layouts: Vec<Layout>,
    pub(super) lists: Vec<Vec<Watch>>,
}

impl WatchLists {
    pub(super) fn add_slot(&mut self) {
        self.layouts.push(Layout { least: 0, first: self.lists.len() as u32, more: 0, shift: 0 });
        self.lists.push(Vec::new());
    }

    #[inline]
    pub(super) fn push(&mut self, var: Var, watch: Watch) {
        self.lists[self.layouts[var.slot()].list_of(watch.trigger)].push(watch);
    }

    /// The lists that may hold a watch that the entry fires.
    #[inline]
    pub(super) fn passed_by(&self, entry: &Entry) -> Range<usize> {
        let layout = self.layouts[entry.var.slot()];
        match layout.more {
            0 => layout.first as usize..layout.first as usize + 1,
            _ => layout.list_of(entry.old + 1)..layout.list_of(entry.new) + 1,
        }
    }

    /// Drops every watch, and lays the lists out for as many again with the same values.
    pub(super) fn clear(&mut self) {
        let mut total = 0;
        for layout in &mut self.layouts {
            let own = &self.lists[layout.first as usize..][..=layout.more.into()];
            let triggers = own.iter().flatten().map(|watch| watch.trigger);
            let least = triggers.clone().min().unwrap_or(0);
            let width = triggers.max().map_or(0, |greatest| greatest.abs_diff(least));
            let count: usize = own.iter().map(Vec::len).sum();
            let wanted = (count / WATCHES_PER_LIST).clamp(1, MOST_LISTS) as u64;
            let shift = (u64::BITS - (width / wanted).leading_zeros()).min(u64::BITS - 1) as u16;
            *layout = Layout { least, first: total, more: (width >> shift) as u16, shift };
            total += u32::from(layout.more) + 1;
        }
        self.lists.resize_with(total as usize, Vec::new);
        self.lists.iter_mut().for_each(Vec::clear);
    }
}
