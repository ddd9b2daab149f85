//! The command `explain`.

use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use crate::{
    Destination, Explanation, Member, Model, Options, ReadError, Status, Subsystem, VariableKind,
};
use serde_json::{Value, json};

use super::arguments::ExplainArguments;
use super::clock::Clock;
use super::log::Log;
use super::{Failure, console, files, live, lock, settings, watcher};

/// An explanation that takes less needs no log: the result says it all.
const SILENT_TIME: Duration = Duration::from_secs(1);

struct Run {
    arguments: ExplainArguments,
    clock: Clock,
    destination: Option<Destination>,
    model: OnceLock<Model>,
    /// The thread that ends the run keeps this locked, so there is only ever one result.
    smallest: Mutex<Option<Subsystem>>,
}

pub(crate) fn run(arguments: ExplainArguments) -> Result<(), Failure> {
    let clock = Clock::start(arguments.time_limit);
    let options = Options::new().seed(arguments.seed).relax(arguments.relax);
    let options = arguments.threads.into_iter().map(usize::from).fold(options, Options::threads);
    let options = settings::apply(options, arguments.memory_limit, &arguments.set)?;
    let inputs = [("the model's", Some(&*arguments.model))];
    let destination = arguments.write.as_deref().map(|path| files::destination(path, &inputs));
    let (destination, (model, smallest)) = (destination.transpose()?, Default::default());
    // Either thread may end the process, so what they share lives as long as it does.
    let run: &Run = Box::leak(Box::new(Run { arguments, clock, destination, model, smallest }));
    watcher::watch(&run.clock, settings::memory_limit(&options), |status| run.cut_short(status));
    run.work(options)
}

impl Run {
    fn work(&self, options: Options) -> ! {
        let model = match files::read_model(&self.clock.reader(&options), &self.arguments.model) {
            Ok(loaded) => self.model.get_or_init(|| loaded.content),
            Err(ReadError::Stopped(status)) => self.cut_short(status),
            Err(error) => self.fail(error.into()),
        };
        let mut log = Log::new(self.arguments.quiet, self.clock.start);
        log.introduce(model, "deciding whether there is a solution");
        live::keep_ticking();
        let explanation = model.explain_with(&self.clock.limit(options), |subsystem| {
            *lock(&self.smallest) = Some(subsystem.clone());
            self.show(subsystem, &mut log);
        });
        let explanation = explanation.unwrap_or_else(|error| self.fail(error.into()));
        self.conclude(&explanation, None, lock(&self.smallest))
    }

    fn fail(&self, failure: Failure) -> ! {
        let _smallest = lock(&self.smallest);
        console::exit(Err(failure))
    }

    fn show(&self, subsystem: &Subsystem, log: &mut Log) {
        let (members, undecided) = (subsystem.members().len(), subsystem.undecided().len());
        let state =
            format!("infeasible: {members} members, {} shown necessary", members - undecided);
        let time = self.clock.elapsed();
        if time >= SILENT_TIME && log.take_turn() {
            log.note(&format!("{:>7.1}s  {state}", time.as_secs_f64()));
        }
        live::set(state);
    }

    fn cut_short(&self, status: Status) -> ! {
        let mut smallest = lock(&self.smallest);
        let known = smallest.take().map_or(Explanation::Undecided(status), Explanation::Infeasible);
        self.conclude(&known, Some(status), smallest)
    }

    /// Writes the subsystem, prints the result even if that fails, and ends the process.
    fn conclude(
        &self,
        explanation: &Explanation,
        cut_short: Option<Status>,
        _smallest: MutexGuard<'_, Option<Subsystem>>,
    ) -> ! {
        live::end();
        let unread = Model::new();
        let model = self.model.get().unwrap_or(&unread);
        let written = self.write(explanation, model);
        let text = match self.arguments.json {
            true => as_json(explanation, model, cut_short, self.clock.elapsed()).to_string(),
            false => explanation.describe(model),
        };
        console::exit_after([written, files::print_result(&text, &[&self.arguments.write])])
    }

    fn write(&self, explanation: &Explanation, model: &Model) -> Result<(), Failure> {
        let Some(destination) = &self.destination else { return Ok(()) };
        let warnings = match explanation {
            Explanation::Infeasible(subsystem) => {
                destination.write_model(&subsystem.to_model(model), None)?
            }
            _ => vec!["there is no infeasible subsystem, so no model is written".into()],
        };
        warnings.iter().for_each(|warning| console::warn(warning));
        Ok(())
    }
}

fn as_json(
    explanation: &Explanation,
    model: &Model,
    cut_short: Option<Status>,
    time: Duration,
) -> Value {
    let mut object = json!({
        "status": "feasible",
        "irreducible": null,
        "shortfall": null,
        "members": [],
        "given": [],
        "ray": [],
        "slope": null,
        "seconds": time.as_secs_f64(),
    });
    match explanation {
        Explanation::Infeasible(subsystem) => {
            let shortfall =
                subsystem.shortfall().or(cut_short).filter(|_| !subsystem.is_irreducible());
            object["status"] = "infeasible".into();
            object["irreducible"] = subsystem.is_irreducible().into();
            object["shortfall"] = shortfall.map(|status| status.to_string()).into();
            object["members"] = members(subsystem, model);
            object["given"] = given(&subsystem.to_model(model));
        }
        Explanation::Unbounded(ray) => {
            let steps = ray.steps().iter().map(|&(variable, step)| {
                let name = model.variable(variable).map(|view| view.name);
                json!({ "name": name, "index": variable.index(), "step": step })
            });
            object["status"] = "unbounded".into();
            object["ray"] = steps.collect();
            object["slope"] = ray.slope().into();
        }
        Explanation::Undecided(status) => object["status"] = status.to_string().into(),
        _ => {}
    }
    object
}

fn members(subsystem: &Subsystem, model: &Model) -> Value {
    let mut undecided = subsystem.undecided().iter().peekable();
    let entries = subsystem.members().iter().filter_map(|member| {
        let is_necessary = undecided.next_if_eq(&member).is_none();
        let (kind, index, side) = match *member {
            Member::RowLower(row) => ("row", row.index(), Some("lower")),
            Member::RowUpper(row) => ("row", row.index(), Some("upper")),
            Member::LowerBound(variable) => ("bound", variable.index(), Some("lower")),
            Member::UpperBound(variable) => ("bound", variable.index(), Some("upper")),
            Member::Sos(set) => ("sos", set, None),
            _ => return None,
        };
        Some(json!({
            "kind": kind,
            "name": member.name(model),
            "index": index,
            "side": side,
            "formula": member.formula(model),
            "necessary": is_necessary,
        }))
    });
    entries.collect()
}

/// What the kinds of the subsystem's variables say.
fn given(part: &Model) -> Value {
    let entries = part.variables().filter_map(|view| {
        let (kind, range) = match view.kind {
            VariableKind::Integer if view.lower >= 0.0 && view.upper <= 1.0 => ("binary", None),
            VariableKind::Integer => ("integer", None),
            VariableKind::SemiContinuous => ("semi_continuous", Some([view.lower, view.upper])),
            VariableKind::SemiInteger => ("semi_integer", Some([view.lower, view.upper])),
            _ => return None,
        };
        Some(json!({ "name": view.name, "kind": kind, "range": range }))
    });
    entries.collect()
}
