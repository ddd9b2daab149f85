//! Cumulative: a resource whose capacity the running tasks share.
//!
//! The timetable enforces it. Tasks that are too large to run together also get literals for their
//! order, the largest of them form a no-overlap resource, and a check of energy fails when tasks
//! that are free to move cannot all fit.

use std::cmp::Reverse;

use super::edge_finding::LARGEST_CAPACITY;
use super::task::{Amount, Span, Task};
use super::timetable::Timetable;
use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires that at no time the [demands](Task::demand) of the running tasks exceed `capacity`.
    ///
    /// A task is moved off the times at which those that must be running leave it no room. Tasks
    /// that cannot run together are treated as by [`add_no_overlap`](Self::add_no_overlap).
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// # use cp_engine::Task;
    /// let starts = engine.new_integers(3, 0..=20)?;
    /// engine.add_cumulative(starts.iter().map(|&start| Task::new(start, 4).demand(2)), 5)?;
    /// // Two can start at once, and the third when they end.
    /// assert_eq!(engine.solver().minimize(starts[0] + starts[1] + starts[2])?.bound, Some(4));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_cumulative(
        &mut self,
        tasks: impl IntoIterator<Item = Task>,
        capacity: i64,
    ) -> Result<(), Error> {
        self.add_variable_cumulative(tasks, capacity)
    }

    /// Like [`add_cumulative`](Self::add_cumulative), with a capacity that the search chooses.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// # use cp_engine::Task;
    /// let (starts, workers) = (engine.new_integers(5, 0..=4)?, engine.new_integer(..)?);
    /// engine.add_variable_cumulative(starts.iter().map(|start| Task::new(start, 3)), workers)?;
    /// assert_eq!(engine.solver().minimize(workers)?.bound, Some(3));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_variable_cumulative(
        &mut self,
        tasks: impl IntoIterator<Item = Task>,
        capacity: impl Into<Expression>,
    ) -> Result<(), Error> {
        let (mut spans, capacity) = self.spans(tasks, capacity.into())?;
        spans.iter().try_for_each(|span| self.require_fit(span, capacity))?;
        spans.retain(|span| span.demand.greatest > 0 && span.demand.least <= capacity.greatest);
        if always_fit(&spans, capacity) {
            return Ok(());
        }
        spans.sort_by_key(|span| Reverse(span.demand.least));
        let has_pairs = self.order_clashing_pairs(&spans, capacity.greatest)?;
        let clashes = |two: &&[Span]| two[0].demand.least + two[1].demand.least > capacity.greatest;
        let exclusive = &spans[..=spans.windows(2).take_while(clashes).count()];
        let one_by_one = exclusive.iter().map(|&span| Span { demand: Amount::ONE, ..span });
        self.add_edge_finding(one_by_one.collect(), Amount::ONE)?;
        match exclusive.len() == spans.len() {
            true if has_pairs => Ok(()),
            true => self.add_propagator(Timetable::new(spans, capacity)),
            false => self.add_profile(spans, capacity),
        }
    }

    /// Adds the timetable and the check of energy.
    pub(super) fn add_profile(&mut self, spans: Vec<Span>, capacity: Amount) -> Result<(), Error> {
        if always_fit(&spans, capacity) {
            return Ok(());
        }
        if capacity.greatest <= LARGEST_CAPACITY {
            self.add_edge_finding(spans.clone(), capacity)?;
        }
        self.add_propagator(Timetable::new(spans, capacity))
    }

    /// Requires a task's demand to be within the capacity, if it takes any time.
    fn require_fit(&mut self, span: &Span, capacity: Amount) -> Result<(), Error> {
        if span.demand.greatest <= capacity.least {
            return Ok(());
        }
        let runs = self.conditions_to_run(span).reduce(|a, b| self.conjunction(a, b));
        let (mut terms, mut limit) = (Vec::new(), 0);
        for (amount, sign) in [(span.demand, 1), (capacity, -1)] {
            match amount.term {
                Some(term) => terms.push((term, sign)),
                None => limit -= i128::from(sign * amount.least),
            }
        }
        self.require_sum(runs, terms, (None, Some(limit)))
    }
}

/// Whether all the tasks can run at once, whatever their demands and the capacity.
fn always_fit(spans: &[Span], capacity: Amount) -> bool {
    spans.iter().map(|span| i128::from(span.demand.greatest)).sum::<i128>() <= capacity.least.into()
}
