//! Overload checking and edge finding, in `O(n log n)`.
//!
//! Tasks that lie between two times must fit between them, or the resource is overloaded. On a
//! resource of capacity 1, a task that does not fit there beside them must come after them all.
//! An explanation names that window, made as wide as it can be, and not the tasks' own bounds.
//!
//! On many models these rules find little that learning would not, at a high price. So where other
//! propagators enforce the constraint, each run that finds nothing doubles the pause before the next.

use super::envelope::Envelope;
use super::task::{Amount, Span, watches};
use crate::domain::{Bound, Failure, Var};
use crate::propagate::{INFINITE, Inference, Pause, Priority, Propagator};

/// Any time, multiplied by a capacity up to this, is exact.
pub(super) const LARGEST_CAPACITY: i64 = 1 << 32;

/// The most wakings that are passed over between two runs, which then cost next to nothing.
const LONGEST_PAUSE: u32 = 255;

/// The work of a run, for each task and level of the tree.
const WORK_PER_NODE: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::globals) enum Role {
    /// Nothing else rejects an assignment that violates the constraint.
    Needed,
    Redundant,
}

/// A present task with its bounds at the start of a pass.
#[derive(Clone, Copy)]
struct Placed {
    earliest_start: i128,
    latest_end: i128,
    index: usize,
}

/// The members of the envelope from one rank on, which cannot all end before `end`.
#[derive(Clone, Copy)]
struct Block {
    rank: usize,
    /// A time multiplied by the capacity.
    end: i128,
}

pub(in crate::globals) struct EdgeFinding {
    spans: Vec<Span>,
    limit: Amount,
    /// The upper bound of `limit` at the start of a pass, and at least 1.
    capacity: i128,
    role: Role,
    pause: Pause,
    /// By earliest start. A task's place here is its *rank*.
    placed: Vec<Placed>,
    /// Ranks, by latest end.
    by_end: Vec<usize>,
    envelope: Envelope,
}

impl EdgeFinding {
    pub(in crate::globals) fn new(spans: Vec<Span>, limit: Amount, role: Role) -> Self {
        let (capacity, envelope) = (limit.greatest.into(), Envelope::default());
        Self {
            spans,
            limit,
            capacity,
            role,
            pause: Pause::up_to(LONGEST_PAUSE),
            placed: vec![],
            by_end: vec![],
            envelope,
        }
    }

    fn span(&self, rank: usize) -> &Span {
        &self.spans[self.placed[rank].index]
    }

    /// Makes every present task with an earliest start a member of the envelope.
    fn place(&mut self, inference: &mut Inference<'_>) {
        self.capacity = self.limit.upper(inference).max(1);
        let Self { spans, placed, by_end, capacity, .. } = self;
        inference.count_work(WORK_PER_NODE * spans.len() * (spans.len() + 1).ilog2() as usize);
        placed.clear();
        for (index, span) in spans.iter_mut().enumerate() {
            span.refresh(inference);
            // A larger demand cannot run at all, and its energy might overflow.
            span.demand.least = span.demand.least.min(*capacity as i64);
            let earliest_start = span.start.lower(inference);
            if earliest_start > -INFINITE && energy(span) > 0 && span.is_present(inference) {
                placed.push(Placed {
                    earliest_start,
                    latest_end: span.end().upper(inference),
                    index,
                });
            }
        }
        placed.sort_unstable_by_key(|task| task.earliest_start);
        by_end.clear();
        by_end.extend(0..placed.len());
        by_end.sort_unstable_by_key(|&rank| placed[rank].latest_end);
        let member = |task: &Placed| (*capacity * task.earliest_start, energy(&spans[task.index]));
        self.envelope.fill(placed.iter().map(member));
    }

    /// Raises earliest starts, and says whether it raised any.
    fn pass(&mut self, inference: &mut Inference<'_>) -> Result<bool, Failure> {
        self.place(inference);
        let mut has_inferred = false;
        while let Some(last) = self.by_end.pop() {
            let deadline = self.capacity * self.placed[last].latest_end;
            if self.envelope.end() > deadline {
                let block = self.latest_block(None);
                return Err(inference.fail_because(self.windows(block, block)));
            }
            while self.capacity == 1 && self.envelope.end_with_guest() > deadline {
                let guest = self.envelope.latest_guest();
                has_inferred |= self.put_after_members(guest, inference)?;
                self.envelope.remove(guest);
            }
            self.envelope.make_guest(last);
        }
        Ok(has_inferred)
    }

    /// Moves a guest that would end after every member's deadline, and says whether it moved.
    fn put_after_members(
        &self,
        guest: usize,
        inference: &mut Inference<'_>,
    ) -> Result<bool, Failure> {
        let span = self.span(guest);
        let Some(bound) = span.start.worthwhile(self.envelope.end(), inference)? else {
            return Ok(false);
        };
        inference.count_work(8 * self.placed.len());
        let (crowded, before) = (self.latest_block(Some(guest)), self.latest_block(None));
        let own = span.start.at_least(self.placed[crowded.rank].earliest_start);
        let reasons = self.windows(crowded, before).chain([own]).chain(span.facts());
        inference.infer_because(bound, reasons).map(|()| true)
    }

    /// The smallest of the blocks that end latest, with a guest as one of the members.
    fn latest_block(&self, guest: Option<usize>) -> Block {
        let (mut latest, mut total) = (Block { rank: 0, end: i128::MIN }, 0);
        for (rank, task) in self.placed.iter().enumerate().rev() {
            if self.envelope.is_member(rank) || Some(rank) == guest {
                total += energy(self.span(rank));
                let end = self.capacity * task.earliest_start + total;
                if end > latest.end {
                    latest = Block { rank, end };
                }
            }
        }
        latest
    }

    /// The facts that the members of two blocks start with their block, and end before `crowded` can.
    fn windows(&self, crowded: Block, other: Block) -> impl Iterator<Item = Bound> {
        let deadline = (crowded.end - 1).div_euclid(self.capacity);
        let (outer, inner) = (crowded.rank.min(other.rank), crowded.rank.max(other.rank));
        let members = (outer..self.placed.len()).filter(|&rank| self.envelope.is_member(rank));
        let windows = members.flat_map(move |rank| {
            let (span, first) = (self.span(rank), if rank >= inner { inner } else { outer });
            span.starts_within(
                self.placed[first].earliest_start,
                deadline - i128::from(span.length.least),
            )
        });
        windows.chain(self.limit.at_most(self.capacity))
    }

    /// Makes a pass in each direction of time that has something to find.
    fn run(&mut self, inference: &mut Inference<'_>) -> Result<bool, Failure> {
        let has_inferred = self.pass(inference)?;
        if self.capacity > 1 {
            return Ok(has_inferred);
        }
        self.spans.iter_mut().for_each(Span::mirror);
        Ok(self.pass(inference)? || has_inferred)
    }
}

fn energy(span: &Span) -> i128 {
    i128::from(span.length.least) * i128::from(span.demand.least)
}

impl Propagator for EdgeFinding {
    fn watches(&self) -> Vec<Var> {
        watches(&self.spans, self.limit)
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        if self.role == Role::Needed || inference.is_at_root() {
            return self.run(inference).map(drop);
        }
        if self.pause.skips() {
            return Ok(());
        }
        let result = self.run(inference);
        self.pause.follow(result)
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}

#[cfg(test)]
mod tests {
    use super::super::task::tests::{check_alone, check_variable_amounts_alone};
    use super::super::timetable::Timetable;
    use super::*;

    #[test]
    fn edge_finding_and_the_check_of_energy_are_sound_when_they_run_first() {
        let add = |engine: &mut crate::Engine, spans: Vec<Span>, capacity| {
            engine.add_propagator(EdgeFinding::new(spans.clone(), capacity, Role::Needed))?;
            engine.add_propagator(Timetable::new(spans, capacity))
        };
        check_alone(1, add);
        check_alone(3, add);
        check_variable_amounts_alone(add);
    }
}
