//! The `mip-driver` command. It is public only for the programs that install it.
//!
//! Results go to standard output, and all else to standard error. The exit code is 0 when the work
//! is done, 1 when a file cannot be read or written or a check fails, and 2 for wrong usage.

mod ampl;
mod arguments;
mod check;
mod clock;
mod console;
mod convert;
mod duals;
mod explain;
mod files;
mod history;
mod live;
mod log;
mod page;
mod repair;
mod report;
mod settings;
mod signals;
mod solve;
mod summary;
mod watcher;

use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// Why a command could not do its work. It is printed, and the exit code is 1.
type Failure = Box<dyn std::error::Error>;

/// What a thread has left behind is still the best that is known, even if it panicked.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the command and ends the process. The first argument is the program's name.
pub fn run(mut arguments: Vec<OsString>) -> ! {
    signals::survive_file_size_limit();
    // That is how Pyomo asks a solver of AMPL's for its version.
    if arguments.len() == 2 && arguments[1] == "-v" {
        console::exit(console::print(ampl::NAME_AND_VERSION));
    }
    let call = ampl::translate(&mut arguments)
        .unwrap_or_else(|cause| Arguments::command().error(ErrorKind::InvalidValue, cause).exit());
    console::exit(match Arguments::parse_from(arguments).command {
        Command::Solve(arguments) => solve::run(*arguments, call),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Check { model, solution, json } => check::run(&model, &solution, json),
        Command::Convert { input, output, format } => {
            convert::run(&input, &output, format.map(Into::into))
        }
        Command::Options => settings::list(),
    })
}
