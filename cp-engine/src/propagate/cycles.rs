//! Cycles of rows that raise each other's bounds, as `x ≥ y + e` and `y ≥ x + d` do while `d + e`
//! is positive.
//!
//! A row in which two terms have the same coefficient is an arc between them, whose offset is what
//! the other terms' lower bounds leave. When a bound keeps moving, the rows and differences that
//! last moved it are followed back. If they close a cycle of positive length, the bounds behind its
//! offsets are the conflict, however wide the domains of the variables on it.

use hashbrown::HashMap;

use super::Propagators;
use crate::domain::{Bound, Domains, Failure, Position, Reason, Var};

/// A cycle is looked for when a bound has moved this often on one level, and at each doubling.
const SUSPICIOUS_MOVES: u32 = 8;

/// The work of following one arc, beside the terms of its row.
const WORK_PER_ARC: u64 = 40;

/// `target ≥ source + offset`, for a target that the caller knows.
pub(super) struct Link {
    pub(super) source: Var,
    pub(super) offset: i128,
    /// The true bounds under which it holds.
    pub(super) reasons: Vec<Bound>,
}

impl Propagators {
    /// Fails if one of the bounds that were set from `start` on lies on a positive cycle.
    pub(super) fn refute_cycles(
        &mut self,
        start: Position,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        for position in start..domains.now() {
            let var = domains.entry(position).var;
            let moves = domains.moves(var);
            if moves < SUSPICIOUS_MOVES || !moves.is_power_of_two() {
                continue;
            }
            let cycle = self.cycle_behind(var, domains);
            if cycle.iter().fold(0, |sum: i128, link| sum.saturating_add(link.offset)) > 0 {
                let reasons = cycle.into_iter().flat_map(|link| link.reasons);
                return Err(Failure::of(self.subscribers.reasons.state(reasons, domains.level())));
            }
        }
        Ok(())
    }

    /// The cycle that the last moves lead into when they are followed back. It is empty if they
    /// lead to none.
    fn cycle_behind(&self, mut target: Var, domains: &mut Domains) -> Vec<Link> {
        let (mut links, mut places) = (Vec::new(), HashMap::new());
        loop {
            if let Some(place) = places.insert(target, links.len()) {
                return links.split_off(place);
            }
            let link = match domains.last_move(target).map(|entry| entry.reason) {
                Some(Reason::Difference(arc)) => Some(self.differences.link(arc)),
                Some(Reason::IntegerRow(row)) => self.integer_rows.link(row, target, domains),
                _ => None,
            };
            let Some(link) = link else { return Vec::new() };
            domains.work += WORK_PER_ARC + 4 * link.reasons.len() as u64;
            target = link.source;
            links.push(link);
        }
    }
}
