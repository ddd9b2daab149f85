//! The command `solve`.
//!
//! The reader and the solver stop by themselves at a time limit or an interrupt. They cannot while
//! they wait for input, and one step on a huge model can take long. So a second thread watches, and
//! if they are late it ends the run with the best solution that the solver has announced.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use mip_driver::{Destination, Interrupt, Model, OptionError, Options, ReadError, Reader, Status};

use crate::arguments::SolveArguments;
use crate::log::Log;
use crate::report::Report;
use crate::{Failure, console, files, settings, signals};

/// How long the solver has to stop by itself. It leaves time to write the result within 0.5 s.
const GRACE: Duration = Duration::from_millis(300);

const WATCH_INTERVAL: Duration = Duration::from_millis(20);

struct Run {
    arguments: SolveArguments,
    start: Instant,
    interrupt: Interrupt,
    destination: Option<Destination>,
    model: OnceLock<Model>,
    /// The thread that ends the run keeps this locked, so there is only ever one result.
    report: Mutex<Report>,
}

pub(crate) fn run(arguments: SolveArguments) -> Result<(), Failure> {
    let (start, interrupt) = (Instant::now(), signals::interrupt());
    let options = options(&arguments)?.interrupt(interrupt.clone());
    let destination = arguments.solution.as_deref();
    let destination = destination.map(|path| open_solution(path, &arguments.model)).transpose()?;
    let (model, report) = Default::default();
    let run = Run { arguments, start, interrupt, destination, model, report };
    // Either thread may end the process, so what they share lives as long as it does.
    let run: &Run = Box::leak(Box::new(run));
    // Without a watcher the limits still hold, only less tightly.
    thread::Builder::new().spawn(|| run.watch()).ok();
    run.work(options)
}

fn options(arguments: &SolveArguments) -> Result<Options, OptionError> {
    let mut options = Options::new()
        .gap(arguments.gap)
        .seed(arguments.seed)
        .rapid(arguments.rapid.into())
        .relax(arguments.relax);
    if let Some(limit) = arguments.node_limit {
        options = options.node_limit(limit);
    }
    if let Some(limit) = arguments.memory_limit {
        options = options.set(settings::MEMORY_LIMIT_KEY, &limit.to_string())?;
    }
    arguments.set.iter().try_fold(options, |options, set| options.set(&set.key, &set.value))
}

fn open_solution(path: &Path, model: &Path) -> Result<Destination, Failure> {
    if path
        .canonicalize()
        .is_ok_and(|path| path.is_file() && model.canonicalize().ok() == Some(path))
    {
        return Err(format!("cannot write {}: it is the model's file", path.display()).into());
    }
    Ok(Destination::new(if files::is_standard_stream(path) {
        "/dev/stdout".as_ref()
    } else {
        path
    })?)
}

impl Run {
    fn work(&self, options: Options) -> ! {
        let mut log = Log::new(self.arguments.quiet, self.start);
        let (model, mut options) = match self.read(options, &log) {
            Ok(input) => input,
            Err(ReadError::Stopped(status)) => self.conclude(status, self.lock_report()),
            Err(error) => {
                let _report = self.lock_report();
                console::exit(Err(error.into()))
            }
        };
        if let Some(time) = self.remaining_time() {
            options = options.time_limit(time);
        }
        let outcome = mip_driver::solve(model, &options, &mut |event| {
            self.lock_report().record(&event);
            log.show(&event);
        });
        let (status, mut report) = (outcome.status, self.lock_report());
        *report = outcome.into();
        self.conclude(status, report)
    }

    /// Reads the model, and adds the solutions that were named to `options`.
    fn read(&self, mut options: Options, log: &Log) -> Result<(&Model, Options), ReadError> {
        let model = files::read_model(&self.reader(&options), &self.arguments.model)?;
        let model = self.model.get_or_init(|| model);
        self.introduce(model, log);
        if let Some(path) = &self.arguments.start {
            let start = files::read_solution(&self.reader(&options), path, model)?;
            options = options.start(start.values());
        }
        if let Some(path) = &self.arguments.known_solution {
            let known = files::read_solution(&self.reader(&options), path, model)?;
            options = options.known_solution(known.values());
        }
        Ok((model, options))
    }

    fn reader(&self, options: &Options) -> Reader {
        let mut reader = Reader::new().interrupt(self.interrupt.clone());
        if let Some(time) = self.remaining_time() {
            reader = reader.time_limit(time);
        }
        if let Some(bytes) = settings::memory_limit(options) {
            reader = reader.memory_limit(bytes);
        }
        reader
    }

    fn introduce(&self, model: &Model, log: &Log) {
        log.note(&format!(
            "read {} rows, {} variables ({} integer) and {} nonzeros in {:.2} s",
            model.row_count(),
            model.variable_count(),
            model.integer_count(),
            model.nonzero_count(),
            self.start.elapsed().as_secs_f64(),
        ));
        model.numerical_warnings().iter().for_each(|warning| console::warn(warning));
        if self.arguments.threads.get() > 1 {
            log.note(&format!("using 1 thread of the {} allowed", self.arguments.threads));
        }
    }

    fn remaining_time(&self) -> Option<Duration> {
        Some(self.arguments.time_limit?.saturating_sub(self.start.elapsed()))
    }

    fn watch(&self) {
        let status = loop {
            if self.interrupt.is_triggered() {
                break Status::Interrupted;
            }
            if self.remaining_time() == Some(Duration::ZERO) {
                break Status::TimeLimit;
            }
            thread::sleep(WATCH_INTERVAL);
        };
        thread::sleep(GRACE);
        self.conclude(status, self.lock_report())
    }

    fn lock_report(&self) -> MutexGuard<'_, Report> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the solution, prints the result even if that fails, and ends the process.
    fn conclude(&self, status: Status, report: MutexGuard<'_, Report>) -> ! {
        let written = self.write_solution(status, &report);
        let time = self.start.elapsed();
        let text = match self.arguments.json {
            true => report.as_json(status, time, self.model.get().map(Model::sense)),
            false => report.as_text(status, time),
        };
        console::exit(written.and(console::print(&text)))
    }

    fn write_solution(&self, status: Status, report: &Report) -> Result<(), Failure> {
        let Some(destination) = &self.destination else { return Ok(()) };
        match (self.model.get(), &report.solution) {
            (Some(model), Some(solution)) => destination.write_solution(model, solution)?,
            _ if status == Status::Infeasible => destination.write_infeasible()?,
            _ => console::warn("there is no solution, so the solution file is not written"),
        }
        Ok(())
    }
}
