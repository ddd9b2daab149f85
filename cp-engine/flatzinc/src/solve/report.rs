//! FlatZinc's output: solutions, the line that says how the search ended, and statistics.

use std::io::{self, Write};
use std::time::Instant;

use cp_engine::Status;

use super::Options;
use super::worker::{Answer, Summary};
use crate::model::{Model, Output};

pub(super) struct Report<'a> {
    model: &'a Model,
    options: &'a Options,
    output: &'a mut dyn Write,
    start: Instant,
    /// When the first worker had built its engine.
    search_start: Option<Instant>,
    /// The last solution that counted, which in an optimisation is the best.
    best: Option<Answer>,
    solution_count: u64,
    /// Over the workers that have ended.
    total: Option<Summary>,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        model: &'a Model,
        options: &'a Options,
        start: Instant,
        output: &'a mut dyn Write,
    ) -> Self {
        Self {
            model,
            options,
            output,
            start,
            search_start: None,
            best: None,
            solution_count: 0,
            total: None,
        }
    }

    pub(super) fn note_start(&mut self) {
        self.search_start.get_or_insert_with(Instant::now);
    }

    /// Whether there are as many solutions as were asked for.
    pub(super) fn is_full(&self) -> bool {
        self.solution_count >= self.options.solution_limit(self.model)
    }

    pub(super) fn add_solution(&mut self, answer: Answer) -> io::Result<()> {
        if self.model.objective.is_some()
            && self.best.as_ref().is_some_and(|best| best.cost <= answer.cost)
        {
            return Ok(());
        }
        self.best = Some(answer);
        self.solution_count += 1;
        if self.prints_each_solution() { self.print_best() } else { Ok(()) }
    }

    pub(super) fn add_summary(&mut self, summary: &Summary) {
        match &mut self.total {
            Some(total) => total.add(summary),
            None => self.total = Some(summary.clone()),
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    pub(super) fn finish(&mut self, status: Status) -> io::Result<()> {
        if !self.prints_each_solution() && status != Status::Unbounded {
            self.print_best()?;
        }
        match status {
            Status::Solved => writeln!(self.output, "==========")?,
            Status::Infeasible => writeln!(self.output, "=====UNSATISFIABLE=====")?,
            Status::Unbounded => writeln!(self.output, "=====UNBOUNDED=====")?,
            _ if self.best.is_none() => writeln!(self.output, "=====UNKNOWN=====")?,
            _ => {}
        }
        if self.options.statistics {
            self.print_statistics()?;
        }
        self.flush()
    }

    fn prints_each_solution(&self) -> bool {
        let Options { all_solutions, intermediate, num_solutions, .. } = *self.options;
        self.model.objective.is_none() || all_solutions || intermediate || num_solutions.is_some()
    }

    fn print_best(&mut self) -> io::Result<()> {
        let Some(best) = &self.best else { return Ok(()) };
        let mut rest = &best.values[..];
        for output in &self.model.outputs {
            let (values, later) = rest.split_at(output.operands.len());
            print_assignment(output, values, self.output)?;
            rest = later;
        }
        writeln!(self.output, "----------")
    }

    fn print_statistics(&mut self) -> io::Result<()> {
        let now = Instant::now();
        let search_start = self.search_start.unwrap_or(now);
        let seconds = |from: Instant, to: Instant| format!("{:.6}", (to - from).as_secs_f64());
        let mut statistics = vec![
            ("initTime", seconds(self.start, search_start)),
            ("solveTime", seconds(search_start, now)),
            ("solutions", self.solution_count.to_string()),
        ];
        if let Some(total) = &self.total {
            statistics.push(("variables", total.variables.to_string()));
            statistics.push(("nodes", total.nodes.to_string()));
            statistics.push(("failures", total.conflicts.to_string()));
            statistics.push(("restarts", total.restarts.to_string()));
        }
        if let Some(objective) = self.model.objective {
            let shown = |cost: i64| (if objective.is_maximised { -cost } else { cost }).to_string();
            let least_cost = self.total.as_ref().and_then(|total| total.least_cost);
            statistics.extend(self.best.as_ref().map(|best| ("objective", shown(best.cost))));
            statistics.extend(least_cost.map(|cost| ("objectiveBound", shown(cost))));
        }
        for (name, value) in statistics {
            writeln!(self.output, "%%%mzn-stat: {name}={value}")?;
        }
        writeln!(self.output, "%%%mzn-stat-end")
    }
}

fn print_assignment(output: &Output, values: &[i64], to: &mut dyn Write) -> io::Result<()> {
    write!(to, "{} = ", output.name)?;
    if !output.dimensions.is_empty() {
        write!(to, "array{}d(", output.dimensions.len())?;
        output.dimensions.iter().try_for_each(|(first, last)| write!(to, "{first}..{last}, "))?;
        write!(to, "[")?;
    }
    for (index, &value) in values.iter().enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        if output.is_boolean {
            write!(to, "{separator}{}", value != 0)?;
        } else {
            write!(to, "{separator}{value}")?;
        }
    }
    writeln!(to, "{};", if output.dimensions.is_empty() { "" } else { "])" })
}
