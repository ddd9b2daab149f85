//! No-overlap: a resource that runs one task at a time.
//!
//! Each pair of tasks gets a literal for their order. A schedule is little more than those orders,
//! so they are the best things to decide and to learn about: one conflict over orders stands for
//! many over times. Edge finding adds what no pair can see, that a set of tasks does not fit.

use super::edge_finding::{EdgeFinding, Role};
use super::task::{Amount, Span, Task};
use super::timetable::Timetable;
use crate::engine::{Engine, Error};

/// The most pairs of one resource that get literals: those of 500 tasks, in about 100 MB.
const MOST_PAIRS: usize = 125_000;

/// With fewer tasks, their pairs see all that edge finding would.
const FEWEST_FOR_EDGE_FINDING: usize = 3;

impl Engine {
    /// Requires that no two of the tasks run at the same time. Their demands play no part.
    ///
    /// Each pair is put in the only order that its bounds leave. Edge finding moves a task past a
    /// set of others that it cannot run before or among, and fails if a set does not fit.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// # use cp_engine::Task;
    /// let (long, short) = (engine.new_integer(0..)?, engine.new_integer(0..)?);
    /// engine.add_no_overlap([Task::new(long, 5), Task::new(short, 2)])?;
    /// assert_eq!(engine.solver().minimize(long + short)?.bound, Some(2));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "disjunctive")]
    pub fn add_no_overlap(&mut self, tasks: impl IntoIterator<Item = Task>) -> Result<(), Error> {
        let (mut spans, capacity) = self.spans(tasks, 1.into())?;
        spans.iter_mut().for_each(|span| span.demand = capacity);
        if self.order_clashing_pairs(&spans, 1)? {
            self.structure.ordered_starts.extend(spans.iter().map(|span| span.start.var));
        } else {
            self.add_propagator(Timetable::new(spans.clone(), capacity))?;
        }
        self.add_edge_finding(spans, capacity)
    }

    /// Strengthens a resource that other propagators enforce.
    pub(super) fn add_edge_finding(
        &mut self,
        spans: Vec<Span>,
        capacity: Amount,
    ) -> Result<(), Error> {
        if spans.len() < FEWEST_FOR_EDGE_FINDING {
            return Ok(());
        }
        self.add_propagator(EdgeFinding::new(spans, capacity, Role::Redundant))
    }

    /// Orders each pair whose least demands exceed the capacity, and says whether they were few enough
    /// for that. The spans come with the largest of those first.
    pub(super) fn order_clashing_pairs(
        &mut self,
        spans: &[Span],
        capacity: i64,
    ) -> Result<bool, Error> {
        let pairs = spans.iter().enumerate().flat_map(|(index, first)| {
            let clashes = move |second: &&Span| first.demand.least + second.demand.least > capacity;
            spans[index + 1..].iter().take_while(clashes).map(move |second| (first, second))
        });
        if pairs.clone().nth(MOST_PAIRS).is_some() {
            return Ok(false);
        }
        for (first, second) in pairs {
            self.order_pair(first, second)?;
        }
        Ok(true)
    }

    fn order_pair(&mut self, first: &Span, second: &Span) -> Result<(), Error> {
        if self.always_precedes(first, second) || self.always_precedes(second, first) {
            return Ok(());
        }
        let presences: Vec<_> =
            [first, second].into_iter().flat_map(|span| self.conditions_to_run(span)).collect();
        let is_plain = presences.is_empty() && first.length.term.or(second.length.term).is_none();
        let mut pair = [first, second].map(|s| (s.start.var, s.start.offset, s.length.least));
        pair.sort_unstable();
        if is_plain && !self.ordered_pairs.insert(pair) {
            return Ok(());
        }
        let forward = self.new_auxiliary_boolean();
        let backward = if presences.is_empty() { !forward } else { self.new_auxiliary_boolean() };
        self.require_precedence(forward, first, second)?;
        self.require_precedence(backward, second, first)?;
        if presences.is_empty() {
            return Ok(());
        }
        // The tasks have an order exactly when both take time.
        let mut clause = vec![forward, backward];
        for presence in presences {
            self.add_disjunction(&[!forward, presence])?;
            self.add_disjunction(&[!backward, presence])?;
            clause.push(!presence);
        }
        self.add_disjunction(&[!forward, !backward])?;
        self.add_disjunction(&clause)
    }
}
