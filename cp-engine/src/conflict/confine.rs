//! Confining a conflict to a node, as if the search had run on a copy of that node.
//!
//! A copy takes the node's bounds as given, so its conflicts leave them out and hold there alone.
//! Here they are replaced by all of the node's decisions, which has the same effect.

use super::Analyser;
use crate::domain::{Bound, Domains, Level};

impl Analyser {
    /// Makes `learned` say nothing outside the node at `level`, which is on the trail. Returns
    /// how many of its bounds are from below the node.
    pub(crate) fn confine(&mut self, level: Level, domains: &Domains) -> usize {
        let level_of = |bound: Bound| domains.entry(domains.position_of(!bound)).level;
        self.learned.retain(|&bound| level_of(bound) > level);
        let own_length = self.learned.len();
        let path = &domains.trail()[..domains.level_end(level)];
        for decision in path.iter().rev().filter(|entry| entry.is_decision()) {
            let opposite = !decision.var.at_least(decision.new);
            // A later bound on the same side of the variable implies the decision.
            if self.learned.iter().all(|bound| bound.var != opposite.var) {
                self.learned.push(opposite);
            }
        }
        self.level = self.learned.first().map_or(0, |&bound| level_of(bound));
        self.backjump = self.learned.get(1).map_or(0, |&bound| level_of(bound));
        own_length
    }
}
