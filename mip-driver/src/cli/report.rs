//! The result of a solve, as text and as JSON.

use std::time::Duration;

use crate::{Basis, Duals, Event, Model, Outcome, Progress, Sense, Solution, Statistics, Status};
use serde_json::{Value, json};

use super::console;
use super::duals::{self, Table};
use super::history::History;
use super::log::percentage;

/// Enough to show all that the tolerances leave meaningful. JSON has every digit.
const SIGNIFICANT_DIGITS: usize = 12;

/// What is known of a solve, from its events while it runs and from its outcome after that.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) solution: Option<Solution>,
    bound: Option<f64>,
    gap: Option<f64>,
    pub(crate) statistics: Statistics,
    /// The time before the solve began. It is set once the solve has given all its statistics.
    pub(crate) reading: Option<Duration>,
    pub(crate) history: History,
    pub(crate) basis: Option<Basis>,
    pub(crate) duals: Option<Duals>,
    pub(crate) tables: Vec<Table<'static>>,
}

pub(crate) fn number(value: f64) -> String {
    console::number(value, SIGNIFICANT_DIGITS)
}

impl Report {
    pub(crate) fn record(&mut self, event: &Event<'_>, time: Duration) {
        self.history.record(event, time.as_secs_f64());
        match event {
            Event::Progress(progress) => self.record_progress(progress),
            Event::Incumbent { solution, progress, .. } => {
                self.solution = Some((*solution).clone());
                self.record_progress(progress);
            }
            _ => {}
        }
    }

    pub(crate) fn complete(&mut self, outcome: Outcome, reading: Duration, time: Duration) {
        self.history.record_bound(outcome.bound, time.as_secs_f64());
        (self.bound, self.gap, self.reading) = (outcome.bound, outcome.gap(), Some(reading));
        self.duals = outcome.duals;
        (self.solution, self.statistics, self.basis) =
            (outcome.solution, outcome.statistics, outcome.basis);
    }

    fn record_progress(&mut self, progress: &Progress) {
        (self.bound, self.gap) = (progress.bound, progress.gap());
        self.statistics.nodes = progress.nodes;
        self.statistics.lp_iterations = progress.lp_iterations;
    }

    fn objective(&self) -> Option<f64> {
        self.solution.as_ref().map(|solution| solution.objective() + 0.0)
    }

    /// Each figure's name, and its value if it has one.
    pub(crate) fn fields(&self, time: Duration) -> [(&'static str, Option<String>); 6] {
        [
            ("objective", self.objective().map(number)),
            ("bound", self.bound.map(number)),
            ("gap", self.gap.map(percentage)),
            ("nodes", Some(self.statistics.nodes.to_string())),
            ("iterations", Some(self.statistics.lp_iterations.to_string())),
            ("seconds", Some(format!("{:.2}", time.as_secs_f64()))),
        ]
    }

    pub(crate) fn as_text(&self, status: Status, time: Duration, model: Option<&Model>) -> String {
        let fields = [("status", Some(status.to_string()))].into_iter().chain(self.fields(time));
        let lines = fields.filter_map(|(key, value)| Some(format!("{key:11}{}", value?)));
        let objectives = self.objectives(model);
        let tables =
            objectives.iter().chain(&self.tables).map(|table| format!("\n{}", table.as_text()));
        lines.chain(tables).collect::<Vec<_>>().join("\n")
    }

    fn objectives<'a>(&self, model: Option<&'a Model>) -> Option<Table<'a>> {
        duals::objectives(model?, self.solution.as_ref()?)
    }

    pub(crate) fn as_json(&self, status: Status, time: Duration, model: Option<&Model>) -> String {
        let sense = model.map(Model::sense);
        let (statistics, rapid) = (&self.statistics, &self.statistics.rapid);
        let times = statistics.times.parts().map(|(name, time)| (name, time.as_secs_f64()));
        let incumbents = self.history.finds.iter().map(|find| {
            json!({"seconds": find.seconds, "objective": find.objective + 0.0, "finder": find.finder})
        });
        let object = json!({
            "status": status.to_string(),
            "sense": sense.map(|sense| if sense == Sense::Maximize { "maximize" } else { "minimize" }),
            "objective": self.objective(),
            "bound": self.bound.map(|bound| bound + 0.0),
            "gap": self.gap,
            "nodes": statistics.nodes,
            "lp_iterations": statistics.lp_iterations,
            "seconds": time.as_secs_f64(),
            "switch_seconds": statistics.times.switching.as_secs_f64(),
            "times": times.collect::<Value>(),
            "rapid": {
                "calls": rapid.calls,
                "seconds": rapid.time.as_secs_f64(),
                "conflicts": rapid.conflicts,
                "bounds": rapid.bounds,
                "solutions": rapid.solutions,
                "solved_nodes": rapid.solved_nodes,
            },
            "incumbents": incumbents.collect::<Value>(),
            "counters": statistics.counters,
        });
        let mut json = object.to_string().into_bytes();
        for table in self.objectives(model).iter().chain(&self.tables) {
            // The table takes the place of the closing brace.
            json.pop();
            json.push(b',');
            table.write_json(&mut json);
            json.push(b'}');
        }
        String::from_utf8(json).unwrap_or_default()
    }
}
