//! The live line: the state of a run, redrawn under the log while standard error is a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use super::lock;

const REDRAW_INTERVAL: Duration = Duration::from_millis(125);

const SPINNER: [char; 4] = ['|', '/', '-', '\\'];

/// Goes to the start of the line and clears it.
const ERASE: &str = "\r\x1b[K";

/// A line that wrapped could not be erased, so the terminal is told to cut it off.
const NO_WRAP: &str = "\x1b[?7l";
const WRAP: &str = "\x1b[?7h";

struct Line {
    start: Instant,
    /// What it says after its clock.
    state: String,
    drawings: usize,
    next_drawing: Duration,
}

/// `None` while no line is shown.
static LINE: Mutex<Option<Line>> = Mutex::new(None);

impl Line {
    fn draw_if_due(&mut self) {
        if self.start.elapsed() >= self.next_drawing {
            self.draw();
        }
    }

    fn draw(&mut self) {
        let time = self.start.elapsed();
        let (spoke, seconds) = (SPINNER[self.drawings % SPINNER.len()], time.as_secs_f64());
        let text = format!("{ERASE}{NO_WRAP}{spoke}{seconds:>6.1}s  {}{WRAP}", self.state);
        io::stderr().write_all(text.as_bytes()).ok();
        (self.drawings, self.next_drawing) = (self.drawings + 1, time + REDRAW_INTERVAL);
    }
}

/// Shows the line from now on, if there is a terminal that can erase it.
pub(crate) fn begin(start: Instant) {
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb") {
        let next_drawing = REDRAW_INTERVAL;
        *lock(&LINE) = Some(Line { start, state: String::new(), drawings: 0, next_drawing });
    }
}

/// Gives the line a thread, so that its clock runs on through a long step of the solver.
pub(crate) fn keep_ticking() {
    let tick = || {
        while lock(&LINE).as_mut().map(Line::draw_if_due).is_some() {
            thread::sleep(REDRAW_INTERVAL);
        }
    };
    if is_shown() {
        thread::Builder::new().spawn(tick).ok();
    }
}

pub(crate) fn is_shown() -> bool {
    lock(&LINE).is_some()
}

pub(crate) fn set(state: String) {
    if let Some(line) = &mut *lock(&LINE) {
        line.state = state;
        line.draw_if_due();
    }
}

/// Prints lines of the log in the live line's place, and that again below them.
pub(crate) fn print_above(text: &str) {
    let mut line = lock(&LINE);
    let eraser = if line.is_some() { ERASE } else { "" };
    io::stderr().write_all(format!("{eraser}{text}").as_bytes()).ok();
    if let Some(line) = line.as_mut().filter(|line| line.drawings > 0) {
        line.draw();
    }
}

/// Erases the line for good.
pub(crate) fn end() {
    if lock(&LINE).take().is_some() {
        io::stderr().write_all(ERASE.as_bytes()).ok();
    }
}
