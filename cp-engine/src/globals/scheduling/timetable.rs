//! Time-tabling. A task whose latest start is before its earliest end must run in between: that is
//! its *compulsory part*. Those parts add up to a profile, and no task may run where the profile
//! leaves it no room.
//!
//! Explanations are pointwise: they name one time, and say of each task only that it covers that
//! time. Such bounds are the weakest that suffice, so what is learned applies to many schedules.
//!
//! The profile also bounds a variable capacity from below, and durations and demands from above.

use std::cmp::Reverse;

use super::task::{Amount, Span, watches};
use crate::domain::{Bound, Failure, Var};
use crate::propagate::{Inference, Priority, Propagator};

/// Each pointwise step moves a task by at most its length. It crosses a stretch of the profile that
/// would take more steps than this in one, so that the work does not depend on the unit of time.
const MOST_POINTWISE_STEPS: i128 = 4;

/// The times `from..to`.
#[derive(Clone, Copy)]
struct Period {
    from: i128,
    to: i128,
}

impl Period {
    fn point(time: i128) -> Self {
        Self { from: time, to: time + 1 }
    }

    fn mirror(&mut self) {
        *self = Self { from: -self.to, to: -self.from };
    }
}

pub(super) struct Timetable {
    /// The greatest demand at the root first.
    spans: Vec<Span>,
    limit: Amount,
    /// The upper bound of `limit` at the start of a run.
    capacity: i128,
    /// The compulsory parts of the present tasks, each with its index in `spans`, in that order.
    parts: Vec<(Period, usize)>,
    /// The times at which the profile changes, and by how much.
    events: Vec<(i128, i64)>,
    /// The stretches that leave some task no room, in order of time, each with its height. No part
    /// begins or ends inside one.
    profile: Vec<(Period, i128)>,
}

impl Timetable {
    pub(super) fn new(mut spans: Vec<Span>, limit: Amount) -> Self {
        spans.sort_by_key(|span| Reverse(span.demand.greatest));
        Self {
            spans,
            limit,
            capacity: limit.greatest.into(),
            parts: vec![],
            events: vec![],
            profile: vec![],
        }
    }

    fn collect_parts(&mut self, inference: &Inference<'_>) {
        self.parts.clear();
        self.events.clear();
        self.capacity = self.limit.upper(inference);
        for (index, span) in self.spans.iter_mut().enumerate() {
            span.refresh(inference);
            let (from, to) = (span.start.upper(inference), span.end().lower(inference));
            if from < to && span.demand.least > 0 && span.is_present(inference) {
                self.parts.push((Period { from, to }, index));
                self.events.extend([(from, span.demand.least), (to, -span.demand.least)]);
            }
        }
        self.events.sort_unstable_by_key(|event| event.0);
    }

    /// Fills `profile`, raises the capacity to its greatest height, and gives that height.
    fn build_profile(&mut self, inference: &mut Inference<'_>) -> Result<i128, Failure> {
        self.profile.clear();
        let harmless = (self.capacity - i128::from(self.spans[0].demand.greatest)).max(0);
        let (mut height, mut peak, mut summit) = (0, 0, Period::point(0));
        for pair in self.events.windows(2) {
            height += i128::from(pair[0].1);
            let (from, to) = (pair[0].0, pair[1].0);
            if from < to && height > peak {
                (peak, summit) = (height, Period::point(from + (to - from) / 2));
                if peak > self.capacity {
                    let room = (peak - 1).min(self.limit.greatest.into());
                    let reasons = self.crowd(summit, room, None).chain(self.limit.at_most(room));
                    return Err(inference.fail_because(reasons));
                }
            }
            if from < to && height > harmless {
                self.profile.push((Period { from, to }, height));
            }
        }
        if let Some(limit) = self.limit.term {
            limit.raise(peak, self.crowd(summit, peak - 1, None), inference)?;
        }
        Ok(peak)
    }

    /// The facts that tasks other than `except` take more than `room` throughout a period.
    fn crowd(
        &self,
        period: Period,
        mut room: i128,
        except: Option<usize>,
    ) -> impl Iterator<Item = Bound> {
        let covering = self.parts.iter().filter(move |&&(part, index)| {
            part.from <= period.from && period.to <= part.to && Some(index) != except
        });
        let needed = covering.map(|&(_, index)| &self.spans[index]).take_while(move |span| {
            let is_needed = room >= 0;
            room -= i128::from(span.demand.least);
            is_needed
        });
        needed.flat_map(move |span| {
            span.starts_within(period.to - i128::from(span.length.least), period.from)
        })
    }

    /// The facts that the other tasks leave less than `demand` to one task throughout a period.
    fn lack_of_room(
        &self,
        period: Period,
        index: usize,
        demand: i128,
    ) -> impl Iterator<Item = Bound> {
        let crowd = self.crowd(period, self.capacity - demand, Some(index));
        crowd.chain(self.limit.at_most(self.capacity))
    }

    /// The stretches that end after `time`, each with whether it has no room for the span.
    fn obstacles(&self, span: &Span, time: i128) -> impl Iterator<Item = (Period, bool)> {
        let room = self.capacity - i128::from(span.demand.least);
        self.stretches_after(time).iter().map(move |&(period, height)| (period, height > room))
    }

    fn stretches_after(&self, time: i128) -> &[(Period, i128)] {
        &self.profile[self.profile.partition_point(|(period, _)| period.to <= time)..]
    }

    /// Moves the earliest start of a present task past the stretches that have no room for it. From
    /// `own_from` on, its own part may be in the profile.
    fn push(
        &self,
        index: usize,
        own_from: i128,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let span = &self.spans[index];
        let (length, demand) = (i128::from(span.length.least), i128::from(span.demand.least));
        let mut start = span.start.lower(inference);
        for (stretch, is_full) in self.obstacles(span, start) {
            if stretch.from >= own_from.min(start + length) {
                break;
            }
            while is_full && start < stretch.to {
                let from = (start + length).min(stretch.to) - 1;
                let is_far = stretch.to - from > MOST_POINTWISE_STEPS * length;
                let blocked = if is_far { Period { from, ..stretch } } else { Period::point(from) };
                let own = [span.start.at_least(from + 1 - length)].into_iter().chain(span.facts());
                let Some(bound) = span.start.worthwhile(blocked.to, inference)? else {
                    return Ok(());
                };
                inference.count_work(4 * self.parts.len());
                inference
                    .infer_because(bound, own.chain(self.lack_of_room(blocked, index, demand)))?;
                start = blocked.to;
            }
        }
        Ok(())
    }

    /// Makes an optional task absent if its compulsory part has no room.
    fn exclude(
        &self,
        index: usize,
        presence: Bound,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let span = &self.spans[index];
        let (from, to) = (span.start.upper(inference), span.end().lower(inference));
        let met = self.obstacles(span, from).take_while(|(stretch, _)| stretch.from.max(from) < to);
        let Some(time) = met.filter(|met| met.1).map(|met| met.0.from.max(from)).next() else {
            return Ok(());
        };
        let own = [span.end().at_least(time + 1), span.start.at_most(time)];
        let amounts = span.length.lower_fact().into_iter().chain(span.demand.lower_fact());
        let crowd = self.lack_of_room(Period::point(time), index, span.demand.least.into());
        inference.infer_because(!presence, own.into_iter().chain(amounts).chain(crowd))
    }

    /// Lowers a present task's variable demand to the room that its compulsory part has.
    fn limit_demand(
        &self,
        index: usize,
        own: Option<Period>,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let span = &self.spans[index];
        let Some(demand) = span.demand.term else { return Ok(()) };
        // A part that is not in the profile adds nothing to its height.
        let unseen = Period { from: span.start.upper(inference), to: span.end().lower(inference) };
        let (part, counted) = own.map_or((unseen, 0), |own| (own, span.demand.least.into()));
        let met = self.stretches_after(part.from).iter();
        let met = met.take_while(|(stretch, _)| stretch.from.max(part.from) < part.to);
        let Some(&(stretch, height)) = met.max_by_key(|met| met.1) else { return Ok(()) };
        let (time, room) = (stretch.from.max(part.from), self.capacity - height + counted);
        let covers = [span.end().at_least(time + 1), span.start.at_most(time)];
        let own = covers.into_iter().chain(span.presence).chain(span.length.lower_fact());
        let reasons = own.chain(self.lack_of_room(Period::point(time), index, room + 1));
        (-demand).raise(-room, reasons, inference)
    }

    /// Lowers a present task's variable length, so that it ends before the first stretch after its
    /// latest start that has no room for it.
    fn limit_length(&self, index: usize, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let span = &self.spans[index];
        let Some(length) = span.length.term else { return Ok(()) };
        let Some(earliest) = span.start.lower_fact(inference) else { return Ok(()) };
        let after = span.start.upper(inference).max(span.end().lower(inference));
        let Some((stretch, _)) = self.obstacles(span, after).find(|met| met.1) else {
            return Ok(());
        };
        let time = stretch.from.max(after);
        let own = [earliest, span.start.at_most(time)].into_iter().chain(span.presence);
        let crowd = self.lack_of_room(Period::point(time), index, span.demand.least.into());
        let reasons = own.chain(span.demand.lower_fact()).chain(crowd);
        (-length).raise(span.start.lower(inference) - time, reasons, inference)
    }

    /// Applies the rules to each task that some stretch may have no room for. Those for a start
    /// apply in each direction of time, and those for the amounts in one.
    fn sweep(&self, peak: i128, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let mut parts = self.parts.iter().peekable();
        let is_large = |span: &&Span| peak + i128::from(span.demand.greatest) > self.capacity;
        for (index, span) in self.spans.iter().take_while(is_large).enumerate() {
            let own = parts.next_if(|part| part.1 == index).map(|part| part.0);
            if let Some(presence) = span.presence.filter(|&presence| !inference.is_true(presence)) {
                if !inference.is_true(!presence) {
                    self.exclude(index, presence, inference)?;
                }
                continue;
            }
            if own.map_or(0, |own| own.to - own.from) < span.length.least.into() {
                self.push(index, own.map_or(i128::MAX, |own| own.from), inference)?;
            }
            if !span.is_mirrored {
                self.limit_demand(index, own, inference)?;
                self.limit_length(index, inference)?;
            }
        }
        Ok(())
    }

    /// Reverses time. The constraint is the same either way, so it is never turned back.
    fn mirror(&mut self) {
        self.spans.iter_mut().for_each(Span::mirror);
        self.parts.iter_mut().for_each(|(part, _)| part.mirror());
        self.profile.iter_mut().for_each(|(stretch, _)| stretch.mirror());
        self.profile.reverse();
    }
}

impl Propagator for Timetable {
    fn watches(&self) -> Vec<Var> {
        watches(&self.spans, self.limit)
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        self.collect_parts(inference);
        inference.count_work(16 * (self.spans.len() + self.events.len()));
        let peak = self.build_profile(inference)?;
        if self.profile.is_empty() {
            return Ok(());
        }
        self.sweep(peak, inference)?;
        self.mirror();
        self.sweep(peak, inference)
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}

#[cfg(test)]
mod tests {
    use super::super::task::tests::{check_alone, check_variable_amounts_alone};
    use super::*;

    #[test]
    fn the_timetable_is_sound_and_enforces_the_resource_by_itself() {
        let add = |engine: &mut crate::Engine, spans, capacity| {
            engine.add_propagator(Timetable::new(spans, capacity))
        };
        check_alone(1, add);
        check_alone(3, add);
        check_variable_amounts_alone(add);
    }
}
