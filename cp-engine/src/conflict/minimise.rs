//! Minimisation: a bound leaves the conflict if the others imply it through the trail's reasons.
//!
//! A bound is only ever implied by earlier entries, so no two can excuse each other.

use bumpalo::Bump;

use super::Analyser;
use crate::domain::{Bound, Domains, Level, Position, Reason, UNBOUNDED};
use crate::propagate::Propagators;

/// Longer chains of reasons are rare, and following them would deepen the call stack.
const MAX_DEPTH: u32 = 60;

/// A longer reason costs more to build than the one bound that it might save is worth.
pub(super) const MAX_EXPLANATION_COST: usize = 200;

pub(super) struct Minimiser<'a> {
    pub(super) analyser: &'a mut Analyser,
    pub(super) arena: &'a Bump,
    pub(super) domains: &'a mut Domains,
    pub(super) propagators: &'a Propagators,
}

impl Analyser {
    pub(super) fn minimise(
        &mut self,
        shrinks_above: Option<Level>,
        arena: &Bump,
        domains: &mut Domains,
        propagators: &Propagators,
    ) {
        self.stamp += 1;
        let mut settled = std::mem::take(&mut self.settled);
        for &position in &settled {
            self.stamp_level(domains.entry(position).level);
        }
        let mut minimiser = Minimiser { analyser: self, arena, domains, propagators };
        settled.retain(|&position| {
            let needed = minimiser.analyser.needed(position, minimiser.domains);
            !minimiser.follows(needed, position, 0)
        });
        if let Some(level) = shrinks_above {
            minimiser.shrink(&mut settled, level);
        }
        self.settled = settled;
    }
}

impl Minimiser<'_> {
    /// Whether the conflict covers the explanation of `bound`, which the entry at `position` set.
    fn follows(&mut self, bound: Bound, position: Position, depth: u32) -> bool {
        let reason = self.domains.entry(position).reason;
        match reason {
            _ if depth > MAX_DEPTH => false,
            Reason::Given => false,
            Reason::Clique(literal) => self.is_covered(literal.literal(), depth),
            _ if self.propagators.explanation_cost(reason) > MAX_EXPLANATION_COST => false,
            _ => {
                self.analyser.explain(
                    reason,
                    Some(bound),
                    position,
                    self.domains,
                    self.propagators,
                );
                let explanation = self.arena.alloc_slice_copy(&self.analyser.bounds);
                explanation.iter().all(|&bound| self.is_covered(bound, depth))
            }
        }
    }

    /// Whether a true bound is in the conflict or follows from it.
    pub(super) fn is_covered(&mut self, bound: Bound, depth: u32) -> bool {
        if self.domains.holds_at_root(bound) {
            return true;
        }
        let position = self.domains.position_of(bound);
        let mark = self.analyser.marks[position as usize];
        if mark.needed >= bound.value {
            return true;
        }
        if let Some(is_implied) = mark.is_implied {
            return is_implied;
        }
        let entry = *self.domains.entry(position);
        // A level with no bound in the conflict leads back to its own decision.
        let is_implied = self.analyser.level_stamps[entry.level as usize] == self.analyser.stamp
            && self.follows(Bound { var: entry.var, value: entry.new }, position, depth + 1);
        self.analyser.marks[position as usize].is_implied = Some(is_implied);
        if mark.needed == UNBOUNDED {
            self.analyser.marked.push(position);
        }
        is_implied
    }
}
