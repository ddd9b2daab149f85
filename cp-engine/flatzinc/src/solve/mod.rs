//! Solving a model as the FlatZinc flags ask.
//!
//! Workers search on threads of their own and send events. The calling thread prints them and keeps
//! the time, so a limit holds even while a worker is still building its engine.

mod order;
mod pool;
mod report;
mod variables;
mod worker;

use std::io::Write;
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use cp_engine::{Interrupt, Status};

use crate::error::Error;
use crate::model::Model;
use pool::Pool;
use report::Report;
use worker::{Event, Worker};

/// How often the clock and the signals are looked at.
const POLL: Duration = Duration::from_millis(5);

/// How long interrupted workers have to send their statistics.
const GRACE: Duration = Duration::from_millis(100);

/// Workers wait once this many events are not yet printed.
const QUEUED_EVENTS: usize = 256;

/// The standard flags of a FlatZinc solver.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// Print all solutions; in an optimisation, each better one
    #[arg(short = 'a', long)]
    pub all_solutions: bool,
    /// Print each better solution of an optimisation
    #[arg(short = 'i', long)]
    pub intermediate: bool,
    /// Print solutions as they are found, and stop after N; 0 is no limit
    #[arg(short = 'n', long, value_name = "N")]
    pub num_solutions: Option<u64>,
    /// Take the search annotations as advice only
    #[arg(short = 'f', long)]
    pub free_search: bool,
    /// Search on N threads; 0 is one for each core
    #[arg(short = 'p', long, value_name = "N")]
    pub parallel: Option<u16>,
    /// Seed the random choices
    #[arg(short = 'r', long, value_name = "SEED", allow_negative_numbers = true)]
    pub random_seed: Option<i128>,
    /// Print statistics at the end
    #[arg(short = 's', long)]
    pub statistics: bool,
    /// Stop after this many milliseconds, reading included; 0 is no limit
    #[arg(short = 't', long, value_name = "MS")]
    pub time_limit: Option<u64>,
}

impl Options {
    /// How many solutions to print at most.
    fn solution_limit(&self, model: &Model) -> u64 {
        match self.num_solutions {
            Some(0) => u64::MAX,
            Some(limit) => limit,
            None if self.all_solutions || model.objective.is_some() => u64::MAX,
            None => 1,
        }
    }

    fn enumerates(&self, model: &Model) -> bool {
        model.objective.is_none() && (self.all_solutions || self.solution_limit(model) > 1)
    }

    fn worker_count(&self, model: &Model) -> usize {
        match self.parallel {
            // Workers cannot tell which solutions the others have printed.
            _ if self.enumerates(model) => 1,
            Some(0) => thread::available_parallelism().map_or(1, NonZero::get),
            count => count.map_or(1, usize::from),
        }
    }
}

/// Solves a model and prints FlatZinc's output. The time limit counts from `start`. Once
/// `is_cancelled` is set, the solve ends as it does at that limit.
pub fn solve(
    model: Model,
    options: &Options,
    start: Instant,
    is_cancelled: &AtomicBool,
    output: &mut dyn Write,
) -> Result<(), Error> {
    let (model, interrupt) = (Arc::new(model), Interrupt::new());
    let limit = options.time_limit.filter(|&limit| limit > 0).map(Duration::from_millis);
    let must_stop = || {
        is_cancelled.load(Ordering::Relaxed) || limit.is_some_and(|limit| start.elapsed() >= limit)
    };
    let mut report = Report::new(&model, options, start, output);
    let result = start_workers(&model, options, &interrupt).and_then(|events| {
        let status = follow(&events, &mut report, must_stop)?;
        interrupt.trigger();
        if options.statistics {
            gather_statistics(&events, &mut report);
        }
        Ok(report.finish(status)?)
    });
    interrupt.trigger();
    result
}

fn start_workers(
    model: &Arc<Model>,
    options: &Options,
    interrupt: &Interrupt,
) -> Result<Receiver<Event>, Error> {
    let (sender, events) = sync_channel(QUEUED_EVENTS);
    let count = options.worker_count(model);
    let pool = (count > 1).then(Arc::<Pool>::default);
    for id in 0..count {
        let worker = Worker {
            id,
            model: model.clone(),
            options: options.clone(),
            pool: pool.clone(),
            interrupt: interrupt.clone(),
            events: sender.clone(),
        };
        thread::Builder::new().spawn(move || worker.run()).map_err(Error::Thread)?;
    }
    Ok(events)
}

/// Reports events until a worker has the answer or a limit is reached.
fn follow(
    events: &Receiver<Event>,
    report: &mut Report,
    must_stop: impl Fn() -> bool,
) -> Result<Status, Error> {
    while !must_stop() && !report.is_full() {
        let event = events
            .try_recv()
            .map(Ok)
            .or_else(|_| report.flush().map(|()| events.recv_timeout(POLL)))?;
        match event {
            Ok(Event::Started) => report.note_start(),
            Ok(Event::Solution(answer)) => report.add_solution(answer)?,
            Ok(Event::Ended(summary)) => {
                let summary = summary?;
                report.add_summary(&summary);
                return Ok(summary.status);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Error::NoAnswer),
        }
    }
    Ok(Status::Limit)
}

fn gather_statistics(events: &Receiver<Event>, report: &mut Report) {
    let end = Instant::now() + GRACE;
    while let Ok(event) = events.recv_timeout(end.saturating_duration_since(Instant::now())) {
        if let Event::Ended(Ok(summary)) = event {
            report.add_summary(&summary);
        }
    }
}
