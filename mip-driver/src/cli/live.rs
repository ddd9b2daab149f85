//! The live line: the state of a run, redrawn under the log while standard error is a terminal.
//!
//! It has a thread of its own, so its clock runs on through a long step of the solver.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::lock;

const REDRAW_INTERVAL: Duration = Duration::from_millis(125);

const SPINNER: [char; 4] = ['|', '/', '-', '\\'];

/// Goes to the start of the line and clears it.
const ERASE: &str = "\r\x1b[K";

/// A line that wrapped could not be erased, so the terminal is told to cut it off.
const NO_WRAP: &str = "\x1b[?7l";
const WRAP: &str = "\x1b[?7h";

static IS_SHOWN: AtomicBool = AtomicBool::new(false);

/// What the line says after its clock.
static STATE: Mutex<String> = Mutex::new(String::new());

/// Shows the line from now on, if there is a terminal that can erase it.
pub(crate) fn begin(start: Instant) {
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb") {
        IS_SHOWN.store(true, Ordering::Relaxed);
        thread::Builder::new().spawn(move || redraw_until_ended(start)).ok();
    }
}

pub(crate) fn is_shown() -> bool {
    IS_SHOWN.load(Ordering::Relaxed)
}

pub(crate) fn set(state: String) {
    *lock(&STATE) = state;
}

/// What to print before a line of the log, so that it takes the live line's place.
pub(crate) fn eraser() -> &'static str {
    if is_shown() { ERASE } else { "" }
}

/// Erases the line for good.
pub(crate) fn end() {
    if IS_SHOWN.swap(false, Ordering::Relaxed) {
        io::stderr().write_all(ERASE.as_bytes()).ok();
    }
}

fn redraw_until_ended(start: Instant) {
    for spoke in SPINNER.into_iter().cycle() {
        thread::sleep(REDRAW_INTERVAL);
        let (seconds, state) = (start.elapsed().as_secs_f64(), lock(&STATE).clone());
        // With the stream locked, `end` cannot erase between the look and the drawing.
        let mut terminal = io::stderr().lock();
        if !is_shown() {
            return;
        }
        let line = format!("{ERASE}{NO_WRAP}{spoke}{seconds:>6.1}s  {state}{WRAP}");
        terminal.write_all(line.as_bytes()).ok();
    }
}
