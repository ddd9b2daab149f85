//! Cumulative: a resource whose capacity the running tasks share.
//!
//! The timetable enforces it. Tasks that are too large to run together also get literals for their
//! order, the largest of them form a no-overlap resource, and a check of energy fails when tasks
//! that are free to move cannot all fit.

use std::cmp::Reverse;

use super::edge_finding::LARGEST_CAPACITY;
use super::task::{Span, Task, require_amount};
use super::timetable::Timetable;
use crate::engine::{Engine, Error};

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
        require_amount(capacity)?;
        let mut spans = self.spans(tasks)?;
        for span in spans.iter().filter(|span| span.demand > capacity) {
            self.add_disjunction(span.presence.map(|presence| !presence).as_slice())?;
        }
        spans.retain(|span| (1..=capacity).contains(&span.demand));
        if spans.iter().map(|span| i128::from(span.demand)).sum::<i128>() <= capacity.into() {
            return Ok(());
        }
        spans.sort_by_key(|span| Reverse(span.demand));
        let has_pairs = self.order_clashing_pairs(&spans, capacity)?;
        let clashing = spans.windows(2).take_while(|two| two[0].demand + two[1].demand > capacity);
        let exclusive = &spans[..=clashing.count()];
        self.add_edge_finding(exclusive.iter().map(|&s| Span { demand: 1, ..s }).collect(), 1)?;
        if exclusive.len() == spans.len() && has_pairs {
            return Ok(());
        }
        if exclusive.len() < spans.len() && capacity <= LARGEST_CAPACITY {
            self.add_edge_finding(spans.clone(), capacity)?;
        }
        self.add_propagator(Timetable::new(spans, capacity))
    }
}
