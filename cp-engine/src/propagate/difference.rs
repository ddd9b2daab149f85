//! Difference constraints, `condition → source + offset ≤ target`: the precedences of scheduling.
//!
//! Each is an arc along which lower bounds flow, and a second arc between the twins for the upper
//! bounds. They need no slack to keep up or to undo, and are explained by two bounds.
//!
//! A cycle of positive length would raise its bounds lap after lap, without end if they have no
//! upper ones. So when a bound keeps moving, the arcs that last moved it are followed back. If they
//! close a cycle, its conditions alone are the conflict, however wide the domains.

use std::iter::successors;

use super::Explanation;
use super::cycles::Link;
use super::slot_table::SlotTable;
use super::step::integer_move;
use crate::domain::{Bound, Domains, Failure, Reason, UNBOUNDED, Var};

/// A cycle is looked for once a bound has moved this often on one level, as few others do.
const SUSPICIOUS_MOVES: u32 = 4;

#[derive(Clone, Copy)]
struct Arc {
    source: Var,
    target: Var,
    offset: i64,
    condition: Bound,
    /// The arc between the twins has this index with its lowest bit flipped.
    index: u32,
}

#[derive(Default)]
struct Neighbours {
    /// Copies of the arcs that leave the variable, so that a scan reads them in a row.
    leaving: Vec<Arc>,
    /// One arc of each pair whose condition is on the variable.
    conditioned: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Differences {
    arcs: Vec<Arc>,
    neighbours: SlotTable<Neighbours>,
    /// Trail entries below this have been followed.
    head: usize,
}

impl Differences {
    /// Adds `condition → first + second ≤ limit` at the root, and propagates its own variables.
    pub(super) fn add(
        &mut self,
        condition: Option<Bound>,
        [first, second]: [Var; 2],
        limit: i64,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let pair = self.arcs.len() as u32;
        if let Some(condition) = condition {
            self.neighbours.entry(condition.var).conditioned.push(pair);
        }
        for (index, source, target) in [(pair, first, -second), (pair + 1, second, -first)] {
            let condition = condition.unwrap_or(Bound { var: source, value: UNBOUNDED });
            let arc = Arc { source, target, offset: -limit, condition, index };
            self.neighbours.entry(source).leaving.push(arc);
            self.arcs.push(arc);
        }
        self.follow_pair(pair, domains)
    }

    #[inline]
    pub(super) fn is_behind(&self, domains: &Domains) -> bool {
        !self.arcs.is_empty() && self.head < domains.trail().len()
    }

    /// Notes that the trail is cut to this length.
    pub(super) fn rewind(&mut self, length: usize) {
        self.head = self.head.min(length);
    }

    /// Follows trail entries until one leads to more, which the disjunctions are to see first.
    pub(super) fn advance(&mut self, domains: &mut Domains) -> Result<(), Failure> {
        let length = domains.trail().len();
        while self.head < length && domains.trail().len() == length {
            let entry = domains.trail()[self.head];
            self.head += 1;
            let Some(neighbours) = self.neighbours.get(entry.var) else { continue };
            for &pair in &neighbours.conditioned {
                let trigger = self.arcs[pair as usize].condition.value;
                if entry.old < trigger && trigger <= entry.new {
                    self.follow_pair(pair, domains)?;
                }
            }
            // A bound that has moved again is followed when its later entry comes up.
            if domains.lower(entry.var) == entry.new {
                domains.work += 2 * neighbours.leaving.len() as u64;
                for arc in &neighbours.leaving {
                    self.follow(arc, entry.new, domains)?;
                }
            }
        }
        Ok(())
    }

    fn follow_pair(&self, pair: u32, domains: &mut Domains) -> Result<(), Failure> {
        domains.work += 6;
        for arc in &self.arcs[pair as usize..][..2] {
            let lower = domains.lower(arc.source);
            if lower != UNBOUNDED {
                self.follow(arc, lower, domains)?;
            }
        }
        Ok(())
    }

    /// Propagates an arc whose source is at least `lower`.
    #[inline]
    fn follow(&self, arc: &Arc, lower: i64, domains: &mut Domains) -> Result<(), Failure> {
        let proved = lower.saturating_add(arc.offset);
        if proved <= domains.lower(arc.target) {
            return Ok(());
        }
        if domains.is_true(arc.condition) {
            return self.raise(arc, proved, domains);
        }
        if proved > domains.upper(arc.target) && !domains.is_false(arc.condition) {
            domains.push(!arc.condition, Reason::BrokenDifference(arc.index));
        }
        Ok(())
    }

    fn raise(&self, arc: &Arc, proved: i64, domains: &mut Domains) -> Result<(), Failure> {
        let (reason, upper) = (Reason::Difference(arc.index), domains.upper(arc.target));
        if proved > upper {
            return domains.infer(arc.target.at_least(upper + 1), reason);
        }
        let moves = domains.moves(arc.target);
        if moves >= SUSPICIOUS_MOVES && moves.is_multiple_of(SUSPICIOUS_MOVES) {
            let (mut count, mut length, mut start) = (0, 0, arc.source);
            for arc in self.arcs_back(arc, domains) {
                (count, length, start) = (count + 1, length + i128::from(arc.offset), arc.source);
            }
            domains.work += 4 * count;
            if start == arc.target && length > 0 {
                return Err(Failure::of(reason));
            }
        }
        if let Some(lower) = integer_move(arc.target, proved.into(), domains) {
            domains.push(arc.target.at_least(lower), reason);
        }
        Ok(())
    }

    /// An arc, the one that last raised its source, and so on, until one leaves the first's target.
    fn arcs_back<'a>(
        &'a self,
        last: &'a Arc,
        domains: &'a Domains,
    ) -> impl Iterator<Item = &'a Arc> {
        let before = move |arc: &&Arc| match domains.last_move(arc.source)?.reason {
            Reason::Difference(index) if arc.source != last.target => self.arcs.get(index as usize),
            _ => None,
        };
        // The walk may run into another cycle, which is then found in its own turn.
        let level_start =
            domains.level().checked_sub(1).map_or(0, |below| domains.level_end(below));
        successors(Some(last), before).take(domains.trail().len() - level_start + 1)
    }

    pub(super) fn conditional(&self) -> impl Iterator<Item = (Bound, [Var; 2])> {
        let conditional =
            self.arcs.iter().step_by(2).filter(|arc| arc.condition.value != UNBOUNDED);
        conditional.map(|arc| (arc.condition, [arc.source, arc.target]))
    }

    pub(super) fn link(&self, index: u32) -> Link {
        let Arc { source, offset, condition, .. } = self.arcs[index as usize];
        Link { source, offset: offset.into(), reasons: vec![condition] }
    }

    /// Explains a bound on the arc's target, or else the cycle that the arc closed.
    pub(super) fn explain(&self, index: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let arc = &self.arcs[index as usize];
        let Some(bound) = bound else {
            return self.arcs_back(arc, to.domains).for_each(|arc| to.add(arc.condition));
        };
        to.add(arc.condition);
        to.add(arc.source.at_least(bound.value.saturating_sub(arc.offset)));
    }

    /// Names a bound of each end. What is to spare goes where it frees the conflict of one.
    pub(super) fn explain_break(&self, index: u32, to: &mut Explanation<'_>) {
        let Arc { source, target, offset, .. } = self.arcs[index as usize];
        let lower = |var: Var| i128::from(to.lower(var));
        let price = |var: Var| (lower(var) - i128::from(to.free_lower(var))).max(0);
        let surplus = lower(source) + lower(-target) + i128::from(offset) - 1;
        let share = match (price(source), price(-target)) {
            (own, _) if own <= surplus => own,
            (_, other) if other <= surplus => surplus - other,
            _ => surplus / 2,
        };
        let weakened =
            |var: Var, by: i128| var.at_least((lower(var) - by).max(UNBOUNDED.into()) as i64);
        for bound in [weakened(source, share), weakened(-target, surplus - share)] {
            to.add(bound);
        }
    }
}
