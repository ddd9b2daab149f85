//! Where the time of a solve went, and what Rapid Learning gave.

use std::time::Duration;

use crate::{RapidStatistics, Statistics};

use super::console::count;

/// A part with less of the time would be shown as 0%.
const LEAST_SHARE: f64 = 0.005;

/// The length of the bar of a part that took all the time.
const BAR_WIDTH: f64 = 40.0;

pub(crate) struct Phase {
    pub(crate) name: &'static str,
    pub(crate) seconds: f64,
    pub(crate) share: f64,
}

/// The parts of the time that are worth showing, longest first.
pub(crate) fn phases(reading: Duration, statistics: &Statistics) -> Vec<Phase> {
    let total = (reading + statistics.time).as_secs_f64();
    let phase = |(key, time): (&'static str, Duration)| {
        let name = match key {
            "lp" => "LP",
            "rapid" => "Rapid Learning",
            "switching" => "node switching",
            "threads" => "awaiting threads",
            key => key,
        };
        Phase { name, seconds: time.as_secs_f64(), share: time.as_secs_f64() / total }
    };
    let parts = statistics.times.parts().chain([("reading", reading)]);
    let mut phases: Vec<_> = parts.map(phase).filter(|phase| phase.share >= LEAST_SHARE).collect();
    phases.sort_by(|a, b| b.share.total_cmp(&a.share));
    phases
}

pub(crate) fn rapid_learning(rapid: &RapidStatistics) -> String {
    if rapid.calls == 0 {
        return "Rapid Learning was not called.".into();
    }
    format!(
        "Rapid Learning gave {}, {}, {} and {} in {}.",
        count(rapid.solutions, "solution"),
        count(rapid.conflicts, "conflict"),
        count(rapid.bounds, "bound"),
        count(rapid.solved_nodes, "solved node"),
        count(rapid.calls, "call"),
    )
}

pub(crate) fn as_text(reading: Duration, statistics: &Statistics) -> String {
    let mut text = String::from("\nwhere the time went\n");
    for Phase { name, seconds, share } in phases(reading, statistics) {
        let bar = "#".repeat((BAR_WIDTH * share).ceil() as usize);
        text += &format!("  {name:15}{seconds:9.3} s {:4.0}%  {bar}\n", 100.0 * share);
    }
    text + &rapid_learning(&statistics.rapid) + "\n"
}
