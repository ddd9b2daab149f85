//! A task as the user states it, and as the propagators see it.

use crate::domain::{Bound, MAX_VALUE, Var};
use crate::engine::{Engine, Error};
use crate::model::{Expression, Monomial};
use crate::propagate::{INFINITE, Inference, Term, both_bounds};

/// Something that occupies a resource from its start, for a duration.
///
/// It runs at the times `start..start + duration`, so the next task may start as it ends, and one
/// of duration 0 occupies nothing. See [`Engine::add_no_overlap`] and [`Engine::add_cumulative`].
///
/// Its start, duration and demand are each an expression in at most one variable or literal, such
/// as `x + 1`. For a longer one, take the variable that [`Engine::var_for`] gives; the constraint
/// refuses it otherwise. The constraint also keeps a variable duration or demand from being negative.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    start: Monomial,
    duration: Monomial,
    demand: Monomial,
    presence: Option<Bound>,
}

impl Task {
    /// A task that is always present and has a demand of 1.
    pub fn new(start: impl Into<Expression>, duration: i64) -> Self {
        Self::with_variable_duration(start, duration)
    }

    /// Like [`new`](Self::new), with a duration that the search chooses.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// # use cp_engine::Task;
    /// let (start, nap) = (engine.new_integer(0..=12)?, engine.new_integer(1..=8)?);
    /// let (lunch, tea) = (Task::new(0, 2), Task::new(7, 6));
    /// engine.add_no_overlap([lunch, tea, Task::with_variable_duration(start, nap)])?;
    /// assert_eq!(engine.solver().maximize(nap)?.bound, Some(5));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn with_variable_duration(
        start: impl Into<Expression>,
        duration: impl Into<Expression>,
    ) -> Self {
        let [start, duration, demand] = [start.into(), duration.into(), 1.into()].map(Monomial::of);
        Self { start, duration, demand, presence: None }
    }

    /// Sets how much of a [cumulative](Engine::add_cumulative) resource it takes while it runs.
    #[must_use]
    pub fn demand(self, demand: i64) -> Self {
        self.variable_demand(demand)
    }

    /// Like [`demand`](Self::demand), with a demand that the search chooses.
    #[must_use]
    pub fn variable_demand(self, demand: impl Into<Expression>) -> Self {
        Self { demand: Monomial::of(demand.into()), ..self }
    }

    /// Makes it optional: it occupies the resource only if `presence` holds. Otherwise the resource
    /// leaves its start free.
    #[must_use]
    pub fn only_if(self, presence: Bound) -> Self {
        Self { presence: Some(presence), ..self }
    }
}

/// A duration, a demand or a capacity, between 0 and [`MAX_VALUE`].
#[derive(Clone, Copy)]
pub(in crate::globals) struct Amount {
    /// The least value, when a propagator last looked.
    pub(super) least: i64,
    /// The greatest value at the root.
    pub(super) greatest: i64,
    /// The term that it equals, unless it is a constant.
    pub(super) term: Option<Term>,
}

impl Amount {
    pub(in crate::globals) const ONE: Self = Self::constant(1);

    pub(super) const fn constant(value: i64) -> Self {
        Self { least: value, greatest: value, term: None }
    }

    fn refresh(&mut self, inference: &Inference<'_>) {
        if let Some(term) = self.term {
            self.least = term.lower(inference).min(self.greatest.into()) as i64;
        }
    }

    /// The present upper bound.
    pub(super) fn upper(&self, inference: &Inference<'_>) -> i128 {
        let greatest = self.greatest.into();
        self.term.map_or(greatest, |term| term.upper(inference).min(greatest))
    }

    /// The fact that it is at least `least`, which a constant does not need.
    pub(super) fn lower_fact(&self) -> Option<Bound> {
        self.term.map(|term| term.at_least(self.least.into()))
    }

    /// The fact that it is at most `value`, unless the root says so.
    pub(super) fn at_most(&self, value: i128) -> Option<Bound> {
        self.term.filter(|_| value < self.greatest.into()).map(|term| term.at_most(value))
    }
}

/// A task that has been checked. The propagators see it at its least length and demand, which it
/// occupies whatever their values, and name those two bounds in their explanations.
#[derive(Clone, Copy)]
pub(in crate::globals) struct Span {
    pub(super) start: Term,
    pub(super) length: Amount,
    pub(super) demand: Amount,
    pub(super) presence: Option<Bound>,
    pub(super) is_mirrored: bool,
}

impl Span {
    /// A task of length 1 and demand 1.
    pub(in crate::globals) fn unit(start: Term) -> Self {
        Self { start, length: Amount::ONE, demand: Amount::ONE, presence: None, is_mirrored: false }
    }

    pub(super) fn end(&self) -> Term {
        Term { offset: self.start.offset + self.length.least, ..self.start }
    }

    /// Reverses time, which turns the rules for earliest starts into those for latest ends.
    pub(super) fn mirror(&mut self) {
        self.start = -self.end();
        self.is_mirrored = !self.is_mirrored;
    }

    /// Reads the least length and demand anew.
    #[inline]
    pub(super) fn refresh(&mut self, inference: &Inference<'_>) {
        let old_length = self.length.least;
        self.length.refresh(inference);
        self.demand.refresh(inference);
        if self.is_mirrored {
            self.start.offset += old_length - self.length.least;
        }
    }

    pub(super) fn is_present(&self, inference: &Inference<'_>) -> bool {
        self.presence.is_none_or(|presence| inference.is_true(presence))
    }

    /// The facts that it is present, with at least its least length and demand.
    pub(super) fn facts(&self) -> impl Iterator<Item = Bound> + use<> {
        [self.presence, self.length.lower_fact(), self.demand.lower_fact()].into_iter().flatten()
    }

    /// Its [facts](Self::facts), and that it starts between two times.
    pub(super) fn starts_within(
        &self,
        first: i128,
        last: i128,
    ) -> impl Iterator<Item = Bound> + use<> {
        [self.start.at_least(first), self.start.at_most(last)].into_iter().chain(self.facts())
    }
}

/// Both bounds of each start, each presence, and the bounds of the amounts that leave less room.
pub(super) fn watches(spans: &[Span], capacity: Amount) -> Vec<Var> {
    let mut watches = both_bounds(spans.iter().map(|span| span.start));
    watches.extend(spans.iter().flat_map(Span::facts).map(Bound::var));
    watches.extend(capacity.term.map(|term| -term.var));
    watches
}

impl Engine {
    /// Checks the tasks and a capacity, and leaves out the tasks that cannot take any time.
    pub(super) fn spans(
        &mut self,
        tasks: impl IntoIterator<Item = Task>,
        capacity: Expression,
    ) -> Result<(Vec<Span>, Amount), Error> {
        let (mut spans, [capacity]) = self.checked_spans(tasks, [capacity])?;
        spans.retain(|span| self.may_take_time(span));
        Ok((spans, capacity))
    }

    /// Checks the tasks and `N` more amounts, and only then keeps the amounts in range.
    pub(super) fn checked_spans<const N: usize>(
        &mut self,
        tasks: impl IntoIterator<Item = Task>,
        others: [Expression; N],
    ) -> Result<(Vec<Span>, [Amount; N]), Error> {
        let (mut starts, mut amounts, mut presences) = (Vec::new(), Vec::from(others), Vec::new());
        for Task { start, duration, demand, presence } in tasks {
            self.require_bounds(presence.as_slice())?;
            starts.push(start.expression().ok_or(Error::LongTaskArgument)?);
            for amount in [duration, demand] {
                amounts.push(amount.expression().ok_or(Error::LongTaskArgument)?);
            }
            presences.push(presence.filter(|&bound| !self.kernel.domains.holds_at_root(bound)));
        }
        amounts.iter().filter_map(Expression::as_constant).try_for_each(require_amount)?;
        let variables = amounts.iter().filter(|amount| amount.as_constant().is_none());
        let (starts, variables) = self.term_lists(starts, variables)?;
        let mut variables = variables.into_iter();
        let amounts = amounts.iter().filter_map(|amount| match amount.as_constant() {
            Some(value) => Some(Ok(Amount::constant(value))),
            None => variables.next().map(|term| self.variable_amount(term)),
        });
        let amounts = amounts.collect::<Result<Vec<_>, _>>()?;
        let spans = starts.into_iter().zip(amounts[N..].chunks(2)).zip(presences);
        let spans = spans.map(|((start, own), presence)| Span {
            length: own[0],
            demand: own[1],
            presence,
            ..Span::unit(start)
        });
        Ok((spans.collect(), std::array::from_fn(|index| amounts[index])))
    }

    fn variable_amount(&mut self, mut term: Term) -> Result<Amount, Error> {
        self.confine(term, 0, INFINITE)?;
        let (least, greatest) = self.root_values(term).into_inner();
        if greatest > MAX_VALUE.into() {
            // A variable without an upper bound keeps none, so that sums of it can have variables.
            if self.upper(term.var).is_none() && least <= MAX_VALUE.into() {
                term = self.var_for(term.expression())?.into();
            } else {
                self.confine(term, 0, MAX_VALUE.into())?;
            }
        }
        let (least, greatest) = self.root_values(term).into_inner();
        let [least, greatest] = [least, greatest].map(|end| end.clamp(0, MAX_VALUE.into()) as i64);
        Ok(Amount { least, greatest, term: (least < greatest).then_some(term) })
    }

    pub(super) fn may_take_time(&self, span: &Span) -> bool {
        let is_absent = |presence: Bound| self.kernel.domains.holds_at_root(!presence);
        span.length.greatest > 0 && !span.presence.is_some_and(is_absent)
    }

    /// The literals that must hold for a task to take time, beside those that the root has.
    pub(super) fn conditions_to_run(&self, span: &Span) -> impl Iterator<Item = Bound> + use<> {
        let length = span.length.term.filter(|_| span.length.least == 0);
        span.presence.into_iter().chain(length.map(|length| length.at_least(1)))
    }

    /// The latest end that the root allows.
    pub(super) fn latest_end(&self, span: &Span) -> i128 {
        self.root_values(span.start).end() + i128::from(span.length.greatest)
    }

    pub(super) fn always_precedes(&self, first: &Span, second: &Span) -> bool {
        self.latest_end(first) <= *self.root_values(second.start).start()
    }

    pub(super) fn may_precede(&self, first: &Span, second: &Span) -> bool {
        let earliest_end = self.root_values(first.start).start() + i128::from(first.length.least);
        earliest_end <= *self.root_values(second.start).end()
    }

    /// Requires `first` to end by the start of `second`, whenever the condition holds.
    pub(super) fn require_precedence(
        &mut self,
        condition: Bound,
        first: &Span,
        second: &Span,
    ) -> Result<(), Error> {
        let Some(length) = first.length.term else {
            return self.order_terms(Some(condition), first.end(), second.start);
        };
        let terms = [(first.start, 1), (length, 1), (second.start, -1)];
        self.require_sum(Some(condition), terms, (None, Some(0)))
    }
}

/// Checks a constant duration, demand, size or capacity.
pub(in crate::globals) fn require_amount(amount: i64) -> Result<(), Error> {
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
        add: fn(&mut Engine, Vec<Span>, Amount) -> Result<(), Error>,
    ) {
        for seed in 0..12 {
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let lengths = [9, 3, 3, 2].map(|longest| random.random_range(1..=longest));
            let mut demands = [(); 4].map(|()| random.random_range(1..=capacity));
            demands.sort_unstable_by(|a, b| b.cmp(a));
            let add_spans = |engine: &mut Engine, vars: &[Var]| {
                let task = |i: usize| Task::new(vars[i], lengths[i]).demand(demands[i]);
                let tasks = [task(0), task(1), task(2), task(3).only_if(vars[4].at_least(1))];
                let (spans, capacity) = engine.spans(tasks, capacity.into())?;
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

    /// Like [`check_alone`], with two durations, a demand and the capacity as variables.
    pub(in crate::globals) fn check_variable_amounts_alone(
        add: fn(&mut Engine, Vec<Span>, Amount) -> Result<(), Error>,
    ) {
        let add_spans = |engine: &mut Engine, vars: &[Var]| {
            let tasks = [
                Task::with_variable_duration(vars[0], vars[3]).variable_demand(vars[5]),
                Task::with_variable_duration(vars[1] + 1, vars[4]).demand(2),
                Task::new(vars[2], 3),
            ];
            let (spans, capacity) = engine.spans(tasks, vars[6].into())?;
            add(engine, spans, capacity)
        };
        let fits = |v: &[i64]| {
            let tasks = [(v[0], v[3], v[5]), (v[1] + 1, v[4], 2), (v[2], 3, 1)];
            let running = |time| tasks.iter().filter(move |t| (t.0..t.0 + t.1).contains(&time));
            tasks.iter().all(|task| running(task.0).map(|task| task.2).sum::<i64>() <= v[6])
        };
        let checker = Checker::new([0..=4, -1..=3, 0..=3, 0..=3, 1..=3, 0..=2, 1..=4]);
        checker.steps(3_000).check(add_spans, fits).unwrap();
    }
}
