//! The command `solve`.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once, OnceLock};
use std::time::Duration;

use crate::{Destination, Event, Model, OptionError, Options, ReadError, Solver, Status};

use super::ampl::Call;
use super::arguments::SolveArguments;
use super::clock::Clock;
use super::log::Log;
use super::page::Page;
use super::report::Report;
use super::watcher::{CHECKPOINT_GRACE, GRACE};
use super::{Failure, console, duals, files, live, lock, settings, summary, watcher};
use crate::io::{Protocol, Request};

/// From this size on, one step of the reader or the solver can take a tenth of a second or more.
/// The first counts the variables, rows and nonzeros.
const LARGE_MODEL: usize = 300_000;
const LARGE_FILE_BYTES: u64 = 8 << 20;

struct Destinations {
    solution: Option<Destination>,
    basis: Option<Destination>,
}

struct Run {
    arguments: SolveArguments,
    clock: Clock,
    destinations: Destinations,
    model: OnceLock<Model>,
    /// If AMPL has asked for the run, how it did and what its file wants back.
    call: Option<Call>,
    protocol: OnceLock<Protocol>,
    watcher: Once,
    /// The thread that ends the run keeps this locked, so there is only ever one result.
    report: Mutex<Report>,
}

pub(crate) fn run(arguments: SolveArguments, call: Option<Call>) -> Result<(), Failure> {
    let clock = Clock::start(arguments.time_limit);
    let options = options(&arguments)?;
    let destinations = check_outputs(&arguments)?;
    call.as_ref().map(|call| Destination::new(call.answer_path())).transpose()?;
    if arguments.gap >= 1.0 {
        console::warn("`--gap` is a fraction: 1 or more may end the run at the first solution");
    }
    let ((model, protocol, report), watcher) = (Default::default(), Once::new());
    // Either thread may end the process, so what they share lives as long as it does.
    let run: &Run = Box::leak(Box::new(Run {
        arguments,
        clock,
        destinations,
        model,
        call,
        protocol,
        watcher,
        report,
    }));
    if run.allows_threads() || run.may_wait_for_input() {
        run.watch(&options);
    } else if run.arguments.model.metadata().is_ok_and(|file| file.len() >= LARGE_FILE_BYTES) {
        run.watch_limits(&options);
    }
    run.work(options)
}

fn options(arguments: &SolveArguments) -> Result<Options, OptionError> {
    let mut options = Options::new()
        .gap(arguments.gap)
        .absolute_gap(arguments.absolute_gap)
        .feasibility_tolerance(arguments.feasibility_tolerance)
        .integrality_tolerance(arguments.integrality_tolerance)
        .seed(arguments.seed)
        .rapid(arguments.rapid.into())
        .lp_method(arguments.lp_method.into())
        .duals(arguments.duals || arguments.write_basis.is_some())
        .ranging(arguments.ranging)
        .checkpoint_interval(arguments.checkpoint_interval)
        .relax(arguments.relax);
    if let Some(threads) = arguments.threads {
        options = options.threads(threads.get());
    }
    if let Some(limit) = arguments.node_limit {
        options = options.node_limit(limit);
    }
    if let Some(limit) = arguments.solution_limit {
        options = options.solution_limit(limit.get() as u64);
    }
    options = arguments.cutoff.into_iter().fold(options, Options::cutoff);
    options = arguments.target.into_iter().fold(options, Options::target);
    options = arguments.checkpoint.iter().fold(options, Options::checkpoint);
    options = arguments.resume.iter().fold(options, Options::resume);
    settings::apply(options, arguments.memory_limit, &arguments.set)
}

/// Tries the paths that will be written, and returns those of the solution and the basis.
fn check_outputs(arguments: &SolveArguments) -> Result<Destinations, Failure> {
    let SolveArguments { solution, report, write_basis, .. } = arguments;
    let outputs = [("solution", solution), ("report", report), ("basis", write_basis)].into_iter();
    let printed =
        outputs.filter(|(_, path)| path.as_deref().is_some_and(files::is_standard_stream));
    if let [(first, _), (second, _), ..] = printed.collect::<Vec<_>>()[..] {
        return Err(
            format!("the {first} and the {second} cannot both go to standard output").into()
        );
    }
    let SolveArguments { checkpoint, resume, .. } = arguments;
    if checkpoint.iter().chain(resume).any(|path| files::is_standard_stream(path)) {
        return Err("a checkpoint must be a file, not standard input or output".into());
    }
    let first_basis = ("the starting basis's", arguments.basis.as_deref());
    let (written, page) =
        (("the solution's", solution.as_deref()), ("the report's", report.as_deref()));
    let model = ("the model's", Some(&*arguments.model));
    let start = ("the start's", arguments.start.as_deref());
    let known = ("the known solution's", arguments.known_solution.as_deref());
    let tried = |path: &Path, others: &[_]| -> Result<Destination, Failure> {
        let priorities = ("the priorities'", arguments.priorities.as_deref());
        let destination = files::destination(path, &[others, &[priorities]].concat())?;
        files::spare_models(path).map(|()| destination)
    };
    if let Some(path) = checkpoint {
        let last_basis = ("the basis's", write_basis.as_deref());
        tried(path, &[model, start, known, first_basis, written, page, last_basis])?;
    }
    let tried = |path: &Path, others: &[_]| {
        tried(path, &[others, &[("the checkpoint's", resume.as_deref())]].concat())
    };
    if let Some(path) = report {
        tried(path, &[model, start, known, first_basis, written])?;
    }
    // A better solution may replace the start, but a fractional one may not.
    let kept: &[_] = if arguments.relax {
        &[model, known, first_basis, start]
    } else {
        &[model, known, first_basis]
    };
    let basis =
        write_basis.as_deref().map(|path| tried(path, &[model, start, known, written, page]));
    Ok(Destinations {
        solution: solution.as_deref().map(|path| tried(path, kept)).transpose()?,
        basis: basis.transpose()?,
    })
}

impl Run {
    fn allows_threads(&self) -> bool {
        self.arguments.threads.is_none_or(|threads| threads.get() > 1)
    }

    /// Only another thread can end a run that waits for a silent pipe.
    fn may_wait_for_input(&self) -> bool {
        let SolveArguments { model, start, known_solution, basis, priorities, .. } =
            &self.arguments;
        [model]
            .into_iter()
            .chain(start)
            .chain(known_solution)
            .chain(basis)
            .chain(priorities)
            .any(|path| files::is_stream(path))
    }

    fn watch(&'static self, options: &Options) {
        let conclude = |status| self.conclude(status, lock(&self.report));
        let memory_limit = settings::memory_limit(options);
        let grace = if self.arguments.checkpoint.is_some() { CHECKPOINT_GRACE } else { GRACE };
        self.watcher.call_once(|| watcher::watch(&self.clock, memory_limit, grace, conclude));
    }

    /// Only another thread can hold a limit through the long steps on a large model.
    fn watch_limits(&'static self, options: &Options) {
        if self.arguments.time_limit.is_some() || settings::memory_limit(options).is_some() {
            self.watch(options);
        }
    }

    fn work(&'static self, options: Options) -> ! {
        let mut log = Log::new(self.arguments.quiet, self.clock.start);
        let solver = match self.read(options, &log) {
            Ok(solver) => solver,
            Err(ReadError::Stopped(status)) => self.conclude(status, lock(&self.report)),
            Err(error) => self.fail(error.into()),
        };
        let reading = self.clock.elapsed();
        let solver = solver.on_event(|event| {
            lock(&self.report).record(&event, self.clock.elapsed());
            log.show(&event);
        });
        let outcome = solver.solve().unwrap_or_else(|error| self.fail(error.into()));
        let (status, summary) = (outcome.status, summary::as_text(reading, &outcome.statistics));
        if let Some(model) =
            self.model.get().filter(|_| self.arguments.duals || self.arguments.ranging)
        {
            lock(&self.report).tables = duals::tables(model, &outcome);
        }
        lock(&self.report).complete(outcome, reading, self.clock.elapsed());
        log.flush();
        log.note(&summary);
        if matches!(status, Status::Infeasible | Status::Unbounded) {
            log.note(&format!("`mip-driver explain` says why the model is {status}.\n"));
        }
        self.conclude(status, lock(&self.report))
    }

    /// Reads the model and the solutions that were named.
    fn read(&'static self, mut options: Options, log: &Log) -> Result<Solver<'static>, ReadError> {
        let (model, request) = self.read_model(&options)?;
        let is_lp = self.arguments.relax || (model.integer_count() == 0 && model.sets().len() == 0);
        if self.call.is_some() && is_lp {
            options = options.duals(true);
        }
        if model.variable_count() + model.row_count() + model.nonzero_count() >= LARGE_MODEL {
            self.watch_limits(&options);
        }
        let read = |path: &Path| files::read_solution(&self.clock.reader(&options), path, model);
        let start = self.arguments.start.as_deref().map(read).transpose()?;
        let known = self.arguments.known_solution.as_deref().map(read).transpose()?;
        let read = |path: &Path| files::read_basis(&self.clock.reader(&options), path, model);
        let basis = self.arguments.basis.as_deref().map(read).transpose()?;
        let read = |path: &Path| self.clock.reader(&options).read_priorities(path, model);
        let priorities = self.arguments.priorities.as_deref().map(read).transpose()?;
        self.introduce(model, log);
        let mut solver = Solver::new(model, &self.clock.limit(options));
        solver = solver.priorities(priorities.unwrap_or(request.priorities));
        // Modelling tools pass on whatever values their variables have, which is no help to an LP.
        if !request.start.is_empty() && !is_lp {
            solver = solver.start(request.start);
        }
        if let Some(start) = start {
            solver = solver.start(start.stated());
        }
        if let Some(basis) = basis {
            solver = solver.basis(basis);
        }
        if let Some(known) = known {
            solver = solver.known_solution(known.values());
        }
        Ok(solver)
    }

    fn read_model(&self, options: &Options) -> Result<(&Model, Request), ReadError> {
        let (reader, path) = (self.clock.reader(options), &self.arguments.model);
        let ((model, request), warnings) = if self.call.is_some() {
            let loaded = reader.read_request(path).inspect(files::announce)?;
            (loaded.content, loaded.warnings)
        } else {
            let loaded = files::read_model(&reader, path)?;
            ((loaded.content, Request::default()), loaded.warnings)
        };
        lock(&self.report).history.warnings = warnings;
        self.protocol.get_or_init(|| request.protocol.clone());
        Ok((self.model.get_or_init(|| model), request))
    }

    fn introduce(&self, model: &Model, log: &Log) {
        log.introduce(model, "presolving");
        if self.allows_threads() {
            live::keep_ticking();
        }
        for warning in model.numerical_warnings() {
            lock(&self.report).record(&Event::Warning(&warning), self.clock.elapsed());
            console::warn(&warning);
        }
    }

    fn fail(&self, failure: Failure) -> ! {
        let _report = lock(&self.report);
        console::exit(Err(failure))
    }

    /// Writes the files, prints the result even if that fails, and ends the process.
    fn conclude(&self, status: Status, report: MutexGuard<'_, Report>) -> ! {
        live::end();
        let solution = self.write_solution(status, &report);
        let basis = self.write_basis(&report);
        let time = self.clock.elapsed();
        let page = self.write_page(status, time, &report);
        if let Some(call) = &self.call {
            let answer = call.answer(self.model.get().zip(self.protocol.get()), status, &report);
            console::exit_after([solution, basis, page, answer]);
        }
        let text = match self.arguments.json {
            true => report.as_json(status, time, self.model.get()),
            false => report.as_text(status, time, self.model.get()),
        };
        let outputs =
            [&self.arguments.solution, &self.arguments.report, &self.arguments.write_basis];
        console::exit_after([solution, basis, page, files::print_result(&text, &outputs)])
    }

    fn write_solution(&self, status: Status, report: &Report) -> Result<(), Failure> {
        let Some(destination) = &self.destinations.solution else { return Ok(()) };
        let SolveArguments { solution: path, start, .. } = &self.arguments;
        let is_start = path.as_ref().is_some_and(|path| files::replaces(path, start.as_deref()));
        match (self.model.get(), &report.solution) {
            (Some(model), Some(solution)) => destination.write_solution(model, solution)?,
            _ if status == Status::Infeasible && !is_start => destination.write_infeasible()?,
            _ if status == Status::Unbounded => {
                console::warn("no solution is the best, so the solution file is not written");
            }
            _ => console::warn("there is no solution, so the solution file is not written"),
        }
        Ok(())
    }

    fn write_basis(&self, report: &Report) -> Result<(), Failure> {
        match (&self.destinations.basis, self.model.get().zip(report.basis.as_ref())) {
            (Some(destination), Some((model, basis))) => destination.write_basis(model, basis)?,
            (Some(_), None) => {
                console::warn("only an optimal LP has a basis, so the basis file is not written")
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn write_page(&self, status: Status, time: Duration, report: &Report) -> Result<(), Failure> {
        let Some(path) = &self.arguments.report else { return Ok(()) };
        let (title, is_relaxed) = (&files::title(&self.arguments.model), self.arguments.relax);
        let page = Page { title, model: self.model.get(), is_relaxed, status, time, report };
        files::write_text(path, &page.as_html())
    }
}
