//! The global constraints over tasks. A duration, a demand or a capacity is never negative.

use cp_engine::{Expression, Task};

use super::builder::Builder;
use super::globals::paired;
use super::term::Term;
use crate::error::Fault;
use crate::model::{Value, exactly};

impl Builder {
    pub(super) fn cumulative(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [starts, durations, demands, presences, capacity] = exactly(arguments)?;
        let tasks = self.optional_tasks(starts, durations, presences)?;
        let tasks = paired(tasks, self.amounts(demands)?)?;
        let capacity = self.amount(self.scalar(capacity)?)?;
        let tasks = tasks.into_iter().map(|(task, demand)| task.variable_demand(demand));
        Ok(self.engine.add_variable_cumulative(tasks, capacity)?)
    }

    pub(super) fn disjunctive(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [starts, durations, presences] = exactly(arguments)?;
        let tasks = self.optional_tasks(starts, durations, presences)?;
        Ok(self.engine.add_no_overlap(tasks)?)
    }

    pub(super) fn diffn(&mut self, arguments: &[Value]) -> Result<(), Fault> {
        let [xs, ys, widths, heights] = exactly(arguments)?;
        let rectangles = paired(self.tasks(xs, widths)?, self.tasks(ys, heights)?)?;
        Ok(self.engine.add_no_overlap_2d(rectangles.into_iter().map(<[Task; 2]>::from))?)
    }

    fn tasks(&mut self, starts: &Value, durations: &Value) -> Result<Vec<Task>, Fault> {
        let pairs = paired(self.array(starts)?, self.amounts(durations)?)?.into_iter();
        Ok(pairs.map(|(start, duration)| Task::with_variable_duration(start, duration)).collect())
    }

    fn optional_tasks(
        &mut self,
        starts: &Value,
        durations: &Value,
        presences: &Value,
    ) -> Result<Vec<Task>, Fault> {
        let pairs = paired(self.tasks(starts, durations)?, self.array(presences)?)?;
        let optional = |(task, presence): (Task, Term)| match self.at_least(presence, 1) {
            is_present if self.engine.is_true(is_present) => task,
            is_present => task.only_if(is_present),
        };
        Ok(pairs.into_iter().map(optional).collect())
    }

    fn amounts(&mut self, array: &Value) -> Result<Vec<Expression>, Fault> {
        self.array(array)?.into_iter().map(|term| self.amount(term)).collect()
    }

    /// A negative constant makes the model infeasible, where the engine would refuse it.
    fn amount(&mut self, term: Term) -> Result<Expression, Fault> {
        self.clause(&[self.at_least(term, 0)])?;
        Ok(term.fixed_value(&self.engine).map_or_else(|| term.into(), |value| value.max(0).into()))
    }
}
