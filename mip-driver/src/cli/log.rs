//! The log of a solve, on standard error: a table that grows slowly enough to be read.

use std::time::{Duration, Instant};

use crate::{Event, Model, Progress};

use super::{console, live};

/// The headings are repeated after this many lines of the table, so that a screen shows them.
const LINES_PER_HEADING: usize = 25;

const SIGNIFICANT_DIGITS: usize = 9;

/// The pause between two routine lines is this share of the time so far, up to the longest.
const PAUSE_SHARE: f64 = 0.2;
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// A solution gets a line at once if it closes this share of the gap that the last line showed.
/// Any other waits, for a better one to replace it or for the next report of progress.
const NOTABLE_SHARE: f64 = 0.2;

pub(crate) struct Log {
    is_quiet: bool,
    /// When the command began. Times in the log include reading, as the time limit does.
    start: Instant,
    table_lines: usize,
    /// The time from which a report of progress gets a line.
    next_routine_line: Duration,
    /// The incumbent in the last line.
    shown_objective: Option<f64>,
    waiting: Option<Waiting>,
}

/// The best of the solutions that have had no line.
struct Waiting {
    time: Duration,
    progress: Progress,
    finder: String,
    /// How many it has replaced.
    others: usize,
}

impl Log {
    pub(crate) fn new(is_quiet: bool, start: Instant) -> Self {
        Self {
            is_quiet,
            start,
            table_lines: 0,
            next_routine_line: Duration::ZERO,
            shown_objective: None,
            waiting: None,
        }
    }

    pub(crate) fn note(&self, text: &str) {
        if !self.is_quiet {
            console::note(text);
        }
    }

    /// Tells what was read, and starts the live line.
    pub(crate) fn introduce(&self, model: &Model, activity: &str) {
        self.note(&format!("read {} in {:.2} s", size(model), self.start.elapsed().as_secs_f64()));
        if !self.is_quiet {
            live::begin(self.start);
            live::set(activity.into());
        }
    }

    pub(crate) fn show(&mut self, event: &Event<'_>) {
        match event {
            Event::Note(text) => {
                self.flush();
                self.note(text);
                self.next_routine_line = Duration::ZERO;
                if self.table_lines == 0 {
                    live::set("at the root".into());
                }
            }
            Event::Warning(text) => console::warn(text),
            Event::Progress(progress) => self.show_progress(progress),
            Event::Incumbent { finder, progress, .. } => self.show_solution(progress, finder),
        }
    }

    /// Gives the solution that is waiting its line.
    pub(crate) fn flush(&mut self) {
        if let Some(Waiting { time, progress, finder, others }) = self.waiting.take() {
            let remark = if others == 0 { finder } else { format!("{finder} (+{others})") };
            self.show_line(time, &progress, &remark);
        }
    }

    /// Whether a routine line is due. If so, the pause before the next begins.
    pub(crate) fn take_turn(&mut self) -> bool {
        let time = self.start.elapsed();
        let is_due = time >= self.next_routine_line;
        if is_due {
            self.next_routine_line = time + time.mul_f64(PAUSE_SHARE).min(LONGEST_PAUSE);
        }
        is_due
    }

    fn show_progress(&mut self, progress: &Progress) {
        update_live_line(progress);
        self.flush();
        if self.take_turn() {
            self.show_line(self.start.elapsed(), progress, "");
        }
    }

    fn show_solution(&mut self, progress: &Progress, finder: &str) {
        update_live_line(progress);
        let (time, others) =
            (self.start.elapsed(), self.waiting.as_ref().map_or(0, |w| w.others + 1));
        self.waiting =
            Some(Waiting { time, progress: progress.clone(), finder: finder.into(), others });
        let improvement = self.shown_objective.zip(progress.objective);
        if improvement.is_none_or(|(old, new)| is_notable(old, new, progress.bound)) {
            self.flush();
        }
    }

    fn show_line(&mut self, time: Duration, progress: &Progress, finder: &str) {
        if self.table_lines.is_multiple_of(LINES_PER_HEADING) {
            self.show_cells(["time", "nodes", "open", "incumbent", "bound", "gap", "found by"]);
        }
        self.table_lines += 1;
        self.shown_objective = progress.objective;
        self.show_cells([
            &format!("{:.1}s", time.as_secs_f64()),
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

/// Without a bound, the gap is taken to be the size of the objective.
fn is_notable(old: f64, new: f64, bound: Option<f64>) -> bool {
    (old - new).abs() >= NOTABLE_SHARE * (old - bound.unwrap_or(0.0)).abs()
}

fn update_live_line(progress: &Progress) {
    if live::is_shown() {
        live::set(format!(
            "gap {}  best {}  bound {}  nodes {} ({} open)",
            progress.gap().map_or("-".into(), percentage),
            value(progress.objective),
            value(progress.bound),
            progress.nodes,
            progress.open_nodes,
        ));
    }
}

fn value(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| console::number(value, SIGNIFICANT_DIGITS))
}

pub(crate) fn percentage(gap: f64) -> String {
    format!("{:.2}%", 100.0 * gap)
}

pub(crate) fn size(model: &Model) -> String {
    format!(
        "{}, {} ({} integer) and {}",
        console::count(model.row_count() as u64, "row"),
        console::count(model.variable_count() as u64, "variable"),
        model.integer_count(),
        console::count(model.nonzero_count() as u64, "nonzero"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thousand_tiny_improvements_make_few_lines() {
        for bound in [None, Some(900.0)] {
            let (mut shown, mut lines) = (2000.0, 0);
            for objective in (1000..2000).rev().map(f64::from) {
                if is_notable(shown, objective, bound) {
                    (shown, lines) = (objective, lines + 1);
                }
            }
            assert!((3..=12).contains(&lines), "{lines}");
        }
    }
}
