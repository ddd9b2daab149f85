//! Time-tabling. A task whose latest start is before its earliest end must run in between: that is
//! its *compulsory part*. Those parts add up to a profile, and no task may run where the profile
//! leaves it no room.
//!
//! Explanations are pointwise: they name one time, and say of each task only that it covers that
//! time. Such bounds are the weakest that suffice, so what is learned applies to many schedules.

use super::task::{Span, watches};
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
    /// The largest demand first. None exceeds the capacity.
    spans: Vec<Span>,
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
    pub(super) fn new(spans: Vec<Span>, capacity: i64) -> Self {
        Self { spans, capacity: capacity.into(), parts: vec![], events: vec![], profile: vec![] }
    }

    fn collect_parts(&mut self, inference: &Inference<'_>) {
        self.parts.clear();
        self.events.clear();
        for (index, span) in self.spans.iter().enumerate() {
            let (from, to) = (span.start.upper(inference), span.end().lower(inference));
            if from < to && span.is_present(inference) {
                self.parts.push((Period { from, to }, index));
                self.events.extend([(from, span.demand), (to, -span.demand)]);
            }
        }
        self.events.sort_unstable_by_key(|event| event.0);
    }

    /// Fills `profile`, and gives its greatest height.
    fn build_profile(&mut self, inference: &mut Inference<'_>) -> Result<i128, Failure> {
        self.profile.clear();
        let harmless = self.capacity - i128::from(self.spans[0].demand);
        let (mut height, mut peak) = (0, 0);
        for pair in self.events.windows(2) {
            height += i128::from(pair[0].1);
            let (from, to) = (pair[0].0, pair[1].0);
            if from == to || height <= harmless {
                continue;
            }
            if height > self.capacity {
                let middle = Period::point(from + (to - from) / 2);
                return Err(inference.fail_because(self.crowd(middle, self.capacity)));
            }
            peak = peak.max(height);
            self.profile.push((Period { from, to }, height));
        }
        Ok(peak)
    }

    /// The facts that tasks take more than `room` throughout a period.
    fn crowd(&self, period: Period, mut room: i128) -> impl Iterator<Item = Bound> {
        let covering = self
            .parts
            .iter()
            .filter(move |(part, _)| part.from <= period.from && period.to <= part.to);
        let needed = covering.map(|&(_, index)| &self.spans[index]).take_while(move |span| {
            let is_needed = room >= 0;
            room -= i128::from(span.demand);
            is_needed
        });
        needed.flat_map(move |span| {
            span.starts_within(period.to - i128::from(span.length), period.from)
        })
    }

    /// The stretches that end after `time`, each with whether it has no room for the span.
    fn obstacles(&self, span: &Span, time: i128) -> impl Iterator<Item = (Period, bool)> {
        let room = self.capacity - i128::from(span.demand);
        let first = self.profile.partition_point(|(period, _)| period.to <= time);
        self.profile[first..].iter().map(move |&(period, height)| (period, height > room))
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
        let (length, room) = (i128::from(span.length), self.capacity - i128::from(span.demand));
        let mut start = span.start.lower(inference);
        for (stretch, is_full) in self.obstacles(span, start) {
            if stretch.from >= own_from.min(start + length) {
                break;
            }
            while is_full && start < stretch.to {
                let from = (start + length).min(stretch.to) - 1;
                let is_far = stretch.to - from > MOST_POINTWISE_STEPS * length;
                let blocked = if is_far { Period { from, ..stretch } } else { Period::point(from) };
                let own = [span.start.at_least(from + 1 - length)].into_iter().chain(span.presence);
                let Some(bound) = span.start.worthwhile(blocked.to, inference)? else {
                    return Ok(());
                };
                inference.count_work(4 * self.parts.len());
                inference.infer_because(bound, own.chain(self.crowd(blocked, room)))?;
                start = blocked.to;
            }
        }
        Ok(())
    }

    /// Makes an optional task absent if its compulsory part has no room.
    fn exclude(
        &self,
        span: &Span,
        presence: Bound,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let (from, to) = (span.start.upper(inference), span.end().lower(inference));
        let met = self.obstacles(span, from).take_while(|(stretch, _)| stretch.from.max(from) < to);
        let Some(time) = met.filter(|met| met.1).map(|met| met.0.from.max(from)).next() else {
            return Ok(());
        };
        let own = [span.end().at_least(time + 1), span.start.at_most(time)];
        let crowd = self.crowd(Period::point(time), self.capacity - i128::from(span.demand));
        inference.infer_because(!presence, own.into_iter().chain(crowd))
    }

    /// Applies the rules to the earliest start of each task that some stretch has no room for.
    fn sweep(&self, peak: i128, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let mut parts = self.parts.iter().peekable();
        let is_large = |span: &&Span| peak + i128::from(span.demand) > self.capacity;
        for (index, span) in self.spans.iter().take_while(is_large).enumerate() {
            let own = parts.next_if(|part| part.1 == index).map(|part| part.0);
            match span.presence {
                Some(presence) if inference.is_true(!presence) => {}
                Some(presence) if !inference.is_true(presence) => {
                    self.exclude(span, presence, inference)?
                }
                _ if own.is_some_and(|own| own.to - own.from == span.length.into()) => {}
                _ => self.push(index, own.map_or(i128::MAX, |own| own.from), inference)?,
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
        watches(&self.spans)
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
    use super::super::task::tests::check_alone;
    use super::*;

    #[test]
    fn the_timetable_is_sound_and_enforces_the_resource_by_itself() {
        for capacity in [1, 3] {
            check_alone(capacity, |engine, spans, capacity| {
                engine.add_propagator(Timetable::new(spans, capacity))
            });
        }
    }
}
