//! A task as the user states it, and as the propagators see it.

use crate::domain::{Bound, MAX_VALUE, Var};
use crate::engine::{Engine, Error};
use crate::globals::term::{Term, both_bounds};
use crate::propagate::Inference;

/// Something that occupies a resource from its start, for a fixed duration.
///
/// It runs at the times `start..start + duration`, so the next task may start as it ends, and one
/// of duration 0 occupies nothing. See [`Engine::add_no_overlap`] and [`Engine::add_cumulative`].
#[derive(Clone, Copy, Debug)]
pub struct Task {
    start: Var,
    duration: i64,
    demand: i64,
    presence: Option<Bound>,
}

impl Task {
    /// A task that is always present and has a demand of 1.
    pub fn new(start: Var, duration: i64) -> Self {
        Self { start, duration, demand: 1, presence: None }
    }

    /// Sets how much of a [cumulative](Engine::add_cumulative) resource it takes while it runs.
    #[must_use]
    pub fn demand(self, demand: i64) -> Self {
        Self { demand, ..self }
    }

    /// Makes it optional: it occupies the resource only if `presence` holds. Otherwise the resource
    /// leaves its start free.
    #[must_use]
    pub fn only_if(self, presence: Bound) -> Self {
        Self { presence: Some(presence), ..self }
    }
}

/// A task that has been checked, and takes time.
#[derive(Clone, Copy)]
pub(in crate::globals) struct Span {
    pub(in crate::globals) start: Term,
    pub(in crate::globals) length: i64,
    pub(in crate::globals) demand: i64,
    pub(in crate::globals) presence: Option<Bound>,
}

impl Span {
    pub(super) fn end(&self) -> Term {
        Term { offset: self.start.offset + self.length, ..self.start }
    }

    /// Reverses time, which turns the rules for earliest starts into those for latest ends.
    pub(super) fn mirror(&mut self) {
        self.start = -self.end();
    }

    pub(super) fn is_present(&self, inference: &Inference<'_>) -> bool {
        self.presence.is_none_or(|presence| inference.is_true(presence))
    }

    /// The facts that it is present and starts between two times.
    pub(super) fn starts_within(
        &self,
        first: i128,
        last: i128,
    ) -> impl Iterator<Item = Bound> + use<> {
        [self.start.at_least(first), self.start.at_most(last)].into_iter().chain(self.presence)
    }
}

/// Both bounds of each start, and each presence.
pub(super) fn watches(spans: &[Span]) -> Vec<Var> {
    let mut watches = both_bounds(spans.iter().map(|span| span.start));
    watches.extend(spans.iter().filter_map(|span| Some(span.presence?.var)));
    watches
}

impl Engine {
    /// Checks the tasks, and leaves out those that take no time or are absent at the root.
    pub(super) fn spans(&self, tasks: impl IntoIterator<Item = Task>) -> Result<Vec<Span>, Error> {
        let (domains, mut spans) = (&self.kernel.domains, Vec::new());
        for Task { start, duration, demand, presence } in tasks {
            self.require_bounds(&[start.at_least(0)])?;
            self.require_bounds(presence.as_slice())?;
            require_amount(duration)?;
            require_amount(demand)?;
            if duration > 0 && !presence.is_some_and(|bound| domains.holds_at_root(!bound)) {
                let presence = presence.filter(|&bound| !domains.holds_at_root(bound));
                spans.push(Span { start: start.into(), length: duration, demand, presence });
            }
        }
        Ok(spans)
    }
}

/// Checks a duration, a demand or a capacity.
pub(super) fn require_amount(amount: i64) -> Result<(), Error> {
    match amount {
        ..0 => Err(Error::NegativeAmount),
        0..=MAX_VALUE => Ok(()),
        _ => Err(Error::Overflow),
    }
}

#[cfg(test)]
pub(super) mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Checker;

    /// Checks propagators on four tasks with wider windows than the audit has, and with no order
    /// literals to hide their faults. The last task is optional, and the first may be far longer.
    pub(in crate::globals) fn check_alone(
        capacity: i64,
        add: fn(&mut Engine, Vec<Span>, i64) -> Result<(), Error>,
    ) {
        for seed in 0..12 {
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let lengths = [9, 3, 3, 2].map(|longest| random.random_range(1..=longest));
            let mut demands = [(); 4].map(|()| random.random_range(1..=capacity));
            demands.sort_unstable_by(|a, b| b.cmp(a));
            let add_spans = |engine: &mut Engine, vars: &[Var]| {
                let task = |i: usize| Task::new(vars[i], lengths[i]).demand(demands[i]);
                let tasks = [task(0), task(1), task(2), task(3).only_if(vars[4].at_least(1))];
                let spans = engine.spans(tasks)?;
                add(engine, spans, capacity)
            };
            let fits = |values: &[i64]| {
                let tasks = 0..3 + values[4] as usize;
                let runs = |i: usize, time| (values[i]..values[i] + lengths[i]).contains(&time);
                let load = |time| {
                    tasks.clone().filter(|&i| runs(i, time)).map(|i| demands[i]).sum::<i64>()
                };
                values[..4].iter().all(|&time| load(time) <= capacity)
            };
            let checker = Checker::new([0..=3, -2..=10, 0..=6, 2..=8, 0..=1]).seed(seed);
            checker.steps(600).check(add_spans, fits).unwrap();
        }
    }
}
