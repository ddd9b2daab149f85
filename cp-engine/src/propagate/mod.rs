//! The propagators, and the loop that runs them to a fixed point.
//!
//! Cheap propagators go first: cliques and disjunctions follow the trail to its end before any
//! difference is followed or any row's slack is updated, and a row is scanned only when they have
//! nothing more to say.

mod choice;
mod classify;
mod clique;
mod conditional;
mod cycles;
mod difference;
mod disjunction;
mod groups;
mod implication;
mod integer_row;
mod knapsack;
mod pause;
mod propagator;
mod real_row;
mod reasons;
mod slack;
mod slot_table;
mod step;
mod subscribers;
mod term;
mod watch_lists;

pub(crate) use classify::Inequality;
pub(crate) use disjunction::{Disjunctions, Origin, Record};
pub(crate) use groups::Definition;
pub(crate) use implication::Implication;
pub(crate) use pause::Pause;
pub use propagator::{Explanation, Inference, Priority, Propagator};
pub(crate) use real_row::RealRow;
pub(crate) use subscribers::Subscriber;
pub(crate) use term::{INFINITE, Term, both_bounds};

use crate::domain::{Bound, Domains, Failure, Level, Reason, Var};

/// The work of taking one entry off the trail and of undoing it, beside the lists that it visits.
const WORK_PER_ENTRY: u64 = 8;

/// After this much work in one propagation below the root, the rows in floating point only check
/// for failure. No decision can then hold a search for long past its limit of work.
const LONGEST_REAL_PROPAGATION: u64 = 20_000_000;

#[derive(Default)]
pub(crate) struct Propagators {
    pub(crate) cliques: clique::Cliques,
    pub(crate) disjunctions: Disjunctions,
    differences: difference::Differences,
    pub(crate) knapsacks: knapsack::Knapsacks,
    pub(crate) integer_rows: integer_row::IntegerRows,
    pub(crate) real_rows: real_row::RealRows,
    pub(crate) subscribers: subscribers::Subscribers,
    pub(crate) groups: groups::Groups,
    /// A row that may fail but not infer: the objective, in a search without its propagation.
    pub(crate) muted: Option<Reason>,
    /// Whether to look for cycles among the integer rows. It is set by the first that a relation
    /// gives, so a solver that adds plain rows alone keeps its own search.
    seeks_cycles: bool,
    /// Trail entries below this have been shown to the cliques and disjunctions.
    watched_head: usize,
    /// Trail entries below this are counted in the rows' slacks.
    counted_head: usize,
}

impl Propagators {
    /// Makes room for one more variable and its twin.
    pub(crate) fn add_var(&mut self) {
        self.disjunctions.add_var();
    }

    pub(crate) fn propagate(&mut self, domains: &mut Domains) -> Result<(), Failure> {
        let result = self.run(domains);
        if result.is_err() {
            self.knapsacks.slacks.clear_queue();
            self.integer_rows.slacks.clear_queue();
            self.real_rows.slacks.clear_queue();
            self.subscribers.clear_queue();
        } else if domains.level() == 0 {
            domains.forget_root_entries();
            (self.watched_head, self.counted_head) = (0, 0);
            self.differences.rewind(0);
        }
        result
    }

    fn run(&mut self, domains: &mut Domains) -> Result<(), Failure> {
        let start = domains.work;
        loop {
            while let Some(&entry) = domains.trail().get(self.watched_head) {
                self.watched_head += 1;
                domains.work += WORK_PER_ENTRY;
                self.cliques.propagate(entry.var, domains)?;
                self.disjunctions.propagate(&entry, domains)?;
            }
            if self.differences.is_behind(domains) {
                self.differences.advance(domains)?;
                continue;
            }
            self.count(domains);
            if let Some(row) = self.knapsacks.slacks.pop() {
                self.knapsacks.propagate(row, domains)?;
            } else if let Some(index) = self.subscribers.pop(Priority::Cheap) {
                self.subscribers.propagate(index, domains)?;
            } else if let Some(row) = self.integer_rows.slacks.pop() {
                let muted = self.muted == Some(Reason::IntegerRow(row));
                let before = domains.now();
                self.integer_rows.propagate(row, muted, domains)?;
                if self.seeks_cycles {
                    self.refute_cycles(before, domains)?;
                }
            } else if let Some(row) = self.real_rows.slacks.pop() {
                let is_late =
                    domains.level() > 0 && domains.work > start + LONGEST_REAL_PROPAGATION;
                let muted = is_late || self.muted == Some(Reason::RealRow(row));
                self.real_rows.propagate(row, muted, domains)?;
            } else if let Some(index) = self.subscribers.pop(Priority::Costly) {
                self.subscribers.propagate(index, domains)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Brings the rows' slacks up to the end of the trail, and queues whatever that wakes. A row
    /// is added only after this, since its first slack is taken from the present bounds.
    pub(crate) fn count(&mut self, domains: &mut Domains) {
        let mut work = 0;
        for entry in &domains.trail()[self.counted_head..] {
            work += self.knapsacks.slacks.apply(entry, domains)
                + self.integer_rows.slacks.apply(entry, domains)
                + self.real_rows.slacks.apply(entry, domains)
                + self.subscribers.wake(entry.var);
        }
        domains.work += 2 * work as u64;
        self.counted_head = domains.trail().len();
    }

    /// Restores the state of `level`. It is called while the trail still has the later entries.
    pub(crate) fn backtrack(&mut self, level: Level, domains: &Domains) {
        let end = domains.level_end(level);
        for entry in domains.trail()[end..self.counted_head.max(end)].iter().rev() {
            self.knapsacks.slacks.undo(entry, domains);
            self.integer_rows.slacks.undo(entry, domains);
            self.real_rows.slacks.undo(entry, domains);
        }
        self.knapsacks.slacks.backtrack(level);
        self.integer_rows.slacks.backtrack(level);
        self.real_rows.backtrack(level);
        self.differences.rewind(end);
        self.subscribers.reasons.backtrack(level);
        self.watched_head = self.watched_head.min(end);
        self.counted_head = self.counted_head.min(end);
    }

    /// Adds to `explanation` bounds that imply `bound` through `reason`, or that contradict
    /// `reason` if there is no bound.
    pub(crate) fn explain(
        &self,
        reason: Reason,
        bound: Option<Bound>,
        explanation: &mut Explanation<'_>,
    ) {
        self.explain_unchecked(reason, bound, explanation);
        debug_assert!(
            explanation.bounds.iter().all(|&bound| explanation.is_true(bound)),
            "some of {:?} did not hold when {bound:?} was inferred",
            explanation.bounds
        );
    }

    /// Like [`explain`](Self::explain), for a caller that reports a wrong explanation itself.
    #[inline]
    pub(crate) fn explain_unchecked(
        &self,
        reason: Reason,
        bound: Option<Bound>,
        explanation: &mut Explanation<'_>,
    ) {
        match reason {
            Reason::Given => debug_assert!(false, "a decision has no explanation"),
            Reason::Clique(literal) => explanation.add(literal.literal()),
            Reason::Disjunction(start) => self.disjunctions.explain(start, bound, explanation),
            Reason::Knapsack(row) => self.knapsacks.explain(row, bound, explanation),
            Reason::IntegerRow(row) => self.integer_rows.explain(row, bound, explanation),
            Reason::Difference(arc) => self.differences.explain(arc, bound, explanation),
            Reason::BrokenDifference(arc) => self.differences.explain_break(arc, explanation),
            Reason::RealRow(row) => self.real_rows.row(row).explain(bound, explanation),
            Reason::PassingRow(row) => self.real_rows.passing(row).explain(bound, explanation),
            Reason::Subscriber(index) => self.subscribers.explain(index, bound, explanation),
            Reason::Noted(index) => self.subscribers.explain_noted(index, bound, explanation),
            Reason::Stated(index) => {
                self.subscribers.reasons.stated(index).iter().for_each(|&b| explanation.add(b));
            }
            Reason::Range => {}
        }
    }

    /// The condition and the two variables of each difference that has a condition.
    pub(crate) fn conditional_differences(&self) -> impl Iterator<Item = (Bound, [Var; 2])> {
        self.differences.conditional()
    }

    /// About how many terms [`explain`](Self::explain) visits for this reason.
    pub(crate) fn explanation_cost(&self, reason: Reason) -> usize {
        match reason {
            Reason::Given | Reason::Clique(_) | Reason::Subscriber(_) | Reason::Range => 1,
            Reason::Noted(_) => 1,
            Reason::Stated(index) => self.subscribers.reasons.stated(index).len(),
            Reason::Disjunction(start) => self.disjunctions.literals(start).len(),
            Reason::Difference(_) | Reason::BrokenDifference(_) => 2,
            Reason::Knapsack(row) => self.knapsacks.len(row),
            Reason::IntegerRow(row) => self.integer_rows.len(row),
            Reason::RealRow(row) => self.real_rows.row(row).len(),
            Reason::PassingRow(row) => self.real_rows.passing(row).len(),
        }
    }
}

/// The list at `index` of a table that grows only as far as it is used.
fn list_at<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if table.len() <= index {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}
