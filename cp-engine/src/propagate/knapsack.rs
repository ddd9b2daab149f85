//! Knapsack rows: `Σ weight · literal ≤ capacity`, in integer arithmetic.
//!
//! Items are sorted heaviest first, so a scan stops at the first one that still fits, and the next
//! scan begins there. The weights of a row sum to at most `i64::MAX / 2`.

use super::Explanation;
use super::slack::{Slacks, Watermark};
use crate::domain::{Bound, Domains, Failure, Reason, Var};

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) literal: Var,
    pub(super) weight: i64,
}

struct Knapsack {
    items: Box<[Item]>,
    capacity: i64,
}

#[derive(Default)]
pub(crate) struct Knapsacks {
    rows: Vec<Knapsack>,
    pub(super) slacks: Slacks<i64>,
}

impl Knapsacks {
    pub(super) fn add(&mut self, mut items: Vec<Item>, capacity: i64, domains: &Domains) {
        items.sort_by_key(|item| -item.weight);
        // The twin of a 0/1 variable runs from -1 to 0, so its weight is counted from below.
        let twins = items.iter().filter(|item| item.literal.is_negated());
        let limit = capacity - twins.map(|item| item.weight).sum::<i64>();
        let terms = items.iter().map(|item| (item.literal, item.weight));
        self.slacks.attach(self.rows.len() as u32, terms, limit, 0, domains);
        self.rows.push(Knapsack { items: items.into(), capacity });
    }

    pub(super) fn len(&self, row: u32) -> usize {
        self.rows[row as usize].items.len()
    }

    pub(super) fn propagate(&mut self, row: u32, domains: &mut Domains) -> Result<(), Failure> {
        let state = self.slacks.states[row as usize];
        if state.slack < 0 {
            return Err(Failure::of(Reason::Knapsack(row)));
        }
        let mut mark = Watermark { threshold: 0, start: state.start };
        for item in &self.rows[row as usize].items[state.start as usize..] {
            if !domains.is_fixed(item.literal) {
                if item.weight <= state.slack {
                    mark.threshold = item.weight;
                    break;
                }
                domains.push((-item.literal).literal(), Reason::Knapsack(row));
            }
            mark.start += 1;
        }
        domains.work += u64::from(4 + mark.start - state.start);
        self.slacks.set_watermark(row, mark, domains.level());
        Ok(())
    }

    /// Names packed items that overflow the knapsack: first those that cost the conflict nothing,
    /// then the heaviest.
    pub(super) fn explain(&self, row: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let Knapsack { items, capacity } = &self.rows[row as usize];
        let excluded = bound.map(|bound| -bound.var);
        let mut room = *capacity;
        for item in items {
            let packed = item.literal.literal();
            if Some(item.literal) == excluded {
                room -= item.weight;
            } else if to.free_lower(item.literal) >= packed.value && to.is_true(packed) {
                room -= item.weight;
                to.add(packed);
            }
        }
        for item in items {
            if room < 0 {
                break;
            }
            let packed = item.literal.literal();
            if to.is_true(packed) && to.free_lower(item.literal) < packed.value {
                room -= item.weight;
                to.add(packed);
            }
        }
        debug_assert!(room < 0);
    }
}
