//! The live log of a solve, on standard error.

use std::time::Instant;

use mip_driver::{Event, Progress};

use crate::console;

/// The headings are repeated after this many lines of the table, so that a screen shows them.
const LINES_PER_HEADING: usize = 25;

const SIGNIFICANT_DIGITS: usize = 9;

pub(crate) struct Log {
    is_quiet: bool,
    /// When the command began. Times in the log include reading, as the time limit does.
    start: Instant,
    table_lines: usize,
}

impl Log {
    pub(crate) fn new(is_quiet: bool, start: Instant) -> Self {
        Self { is_quiet, start, table_lines: 0 }
    }

    pub(crate) fn note(&self, text: &str) {
        if !self.is_quiet {
            console::note(text);
        }
    }

    pub(crate) fn show(&mut self, event: &Event<'_>) {
        match event {
            Event::Note(text) => self.note(text),
            Event::Warning(text) => console::warn(text),
            Event::Progress(progress) => self.show_progress(progress, ""),
            Event::Incumbent { finder, progress, .. } => self.show_progress(progress, finder),
            _ => {}
        }
    }

    fn show_progress(&mut self, progress: &Progress, finder: &str) {
        if self.table_lines.is_multiple_of(LINES_PER_HEADING) {
            self.show_cells(["time", "nodes", "open", "incumbent", "bound", "gap", "found by"]);
        }
        self.table_lines += 1;
        let value = |value: Option<f64>| {
            value.map_or("-".into(), |value| console::number(value, SIGNIFICANT_DIGITS))
        };
        self.show_cells([
            &format!("{:.1}s", self.start.elapsed().as_secs_f64()),
            &progress.nodes.to_string(),
            &progress.open_nodes.to_string(),
            &value(progress.objective),
            &value(progress.bound),
            &progress.gap().map_or("-".into(), percentage),
            finder,
        ]);
    }

    fn show_cells(&self, [time, nodes, open, incumbent, bound, gap, finder]: [&str; 7]) {
        let line = format!(
            "{time:>8} {nodes:>9} {open:>8} {incumbent:>15} {bound:>15} {gap:>8}  {finder}"
        );
        self.note(line.trim_end());
    }
}

pub(crate) fn percentage(gap: f64) -> String {
    format!("{:.2}%", 100.0 * gap)
}
