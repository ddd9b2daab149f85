//! The result of a solve, as text and as JSON.

use std::time::Duration;

use mip_driver::{Event, Outcome, Progress, Sense, Solution, Statistics, Status};
use serde_json::json;

use crate::console;
use crate::log::percentage;

/// Enough to show all that the tolerances leave meaningful. JSON has every digit.
const SIGNIFICANT_DIGITS: usize = 12;

/// What is known of a solve, from its events while it runs and from its outcome after that.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) solution: Option<Solution>,
    bound: Option<f64>,
    gap: Option<f64>,
    statistics: Statistics,
}

impl From<Outcome> for Report {
    fn from(outcome: Outcome) -> Self {
        let gap = outcome.gap();
        let Outcome { solution, bound, statistics, .. } = outcome;
        Self { solution, bound, gap, statistics }
    }
}

impl Report {
    pub(crate) fn record(&mut self, event: &Event<'_>) {
        match event {
            Event::Progress(progress) => self.record_progress(progress),
            Event::Incumbent { solution, progress, .. } => {
                self.solution = Some((*solution).clone());
                self.record_progress(progress);
            }
            _ => {}
        }
    }

    fn record_progress(&mut self, progress: &Progress) {
        (self.bound, self.gap) = (progress.bound, progress.gap());
        self.statistics.nodes = progress.nodes;
        self.statistics.lp_iterations = progress.lp_iterations;
    }

    fn objective(&self) -> Option<f64> {
        self.solution.as_ref().map(|solution| solution.objective() + 0.0)
    }

    pub(crate) fn as_text(&self, status: Status, time: Duration) -> String {
        let number = |value| console::number(value, SIGNIFICANT_DIGITS);
        let fields = [
            ("status", Some(status.to_string())),
            ("objective", self.objective().map(number)),
            ("bound", self.bound.map(number)),
            ("gap", self.gap.map(percentage)),
            ("nodes", Some(self.statistics.nodes.to_string())),
            ("iterations", Some(self.statistics.lp_iterations.to_string())),
            ("seconds", Some(format!("{:.2}", time.as_secs_f64()))),
        ];
        let lines =
            fields.into_iter().filter_map(|(key, value)| Some(format!("{key:11}{}", value?)));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub(crate) fn as_json(&self, status: Status, time: Duration, sense: Option<Sense>) -> String {
        let (statistics, rapid) = (&self.statistics, &self.statistics.rapid);
        let object = json!({
            "status": status.to_string(),
            "sense": sense.map(|sense| if sense == Sense::Maximize { "maximize" } else { "minimize" }),
            "objective": self.objective(),
            "bound": self.bound.map(|bound| bound + 0.0),
            "gap": self.gap,
            "nodes": statistics.nodes,
            "lp_iterations": statistics.lp_iterations,
            "seconds": time.as_secs_f64(),
            "switch_seconds": statistics.switch_time.as_secs_f64(),
            "rapid": {
                "calls": rapid.calls,
                "seconds": rapid.time.as_secs_f64(),
                "conflicts": rapid.conflicts,
                "bounds": rapid.bounds,
                "solutions": rapid.solutions,
                "solved_nodes": rapid.solved_nodes,
            },
            "counters": statistics.counters,
        });
        object.to_string()
    }
}
