//! The command `explain`.

use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use crate::{
    Destination, Event, Explanation, Member, Model, Options, ReadError, Repair, Status, Subsystem,
    VariableKind,
};
use serde_json::{Value, json};

use super::arguments::ExplainArguments;
use super::clock::Clock;
use super::log::Log;
use super::{Failure, console, files, live, lock, repair, settings, watcher};
use crate::explain::families;

/// An explanation that takes less needs no log: the result says it all.
const SILENT_TIME: Duration = Duration::from_secs(1);

struct Run {
    arguments: ExplainArguments,
    clock: Clock,
    destination: Option<Destination>,
    model: OnceLock<Model>,
    /// The thread that ends the run keeps this locked, so there is only ever one result.
    best: Mutex<Best>,
}

/// The smallest set or the cheapest repair so far.
#[derive(Default)]
struct Best {
    subsystem: Option<Subsystem>,
    repair: Option<Repair>,
}

pub(crate) fn run(arguments: ExplainArguments) -> Result<(), Failure> {
    let clock = Clock::start(arguments.time_limit);
    let options = Options::new().seed(arguments.seed).relax(arguments.relax);
    let options = arguments.threads.into_iter().map(usize::from).fold(options, Options::threads);
    let options = settings::apply(options, arguments.memory_limit, &arguments.set)?;
    let inputs = [("the model's", Some(&*arguments.model))];
    let destination = arguments.write.as_deref().map(|path| files::destination(path, &inputs));
    let (destination, (model, best)) = (destination.transpose()?, Default::default());
    // Either thread may end the process, so what they share lives as long as it does.
    let run: &Run = Box::leak(Box::new(Run { arguments, clock, destination, model, best }));
    let memory_limit = settings::memory_limit(&options);
    watcher::watch(&run.clock, memory_limit, watcher::GRACE, |status| run.cut_short(status));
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
        if self.arguments.repair {
            self.repair(model, options, log);
        }
        log.introduce(model, "deciding whether there is a solution");
        live::keep_ticking();
        let explanation = model.explain_with(&self.clock.limit(options), |subsystem| {
            lock(&self.best).subsystem = Some(subsystem.clone());
            self.show(subsystem, &mut log);
        });
        let explanation = explanation.unwrap_or_else(|error| self.fail(error.into()));
        self.conclude(&explanation, None, lock(&self.best))
    }

    fn repair(&self, model: &Model, options: Options, mut log: Log) -> ! {
        let weights = repair::weights(model, &self.arguments.weight, &self.arguments.keep);
        let weights = weights.unwrap_or_else(|error| self.fail(error));
        log.introduce(model, "looking for a repair");
        live::keep_ticking();
        let repair = model.repair_with(&weights, &self.clock.limit(options), |event, repair| {
            if repair.is_some() {
                lock(&self.best).repair = repair;
            }
            if self.clock.elapsed() >= SILENT_TIME || matches!(event, Event::Warning(_)) {
                log.show(event);
            }
        });
        let repair = repair.unwrap_or_else(|error| self.fail(error.into()));
        log.flush();
        self.conclude_repair(&repair, lock(&self.best))
    }

    fn fail(&self, failure: Failure) -> ! {
        let _best = lock(&self.best);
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
        let mut best = lock(&self.best);
        if self.arguments.repair {
            let known = best.repair.take().unwrap_or(Repair::none(status));
            self.conclude_repair(&Repair { status, ..known }, best);
        }
        let known =
            best.subsystem.take().map_or(Explanation::Undecided(status), Explanation::Infeasible);
        self.conclude(&known, Some(status), best)
    }

    /// Writes the subsystem, prints the result even if that fails, and ends the process.
    fn conclude(
        &self,
        explanation: &Explanation,
        cut_short: Option<Status>,
        _best: MutexGuard<'_, Best>,
    ) -> ! {
        live::end();
        let unread = Model::new();
        let model = self.model.get().unwrap_or(&unread);
        let written = self.write("infeasible subsystem", || match explanation {
            Explanation::Infeasible(subsystem) => Ok(Some(subsystem.to_model(model))),
            _ => Ok(None),
        });
        let text = match self.arguments.json {
            true => as_json(explanation, model, cut_short, self.clock.elapsed()).to_string(),
            false => explanation.to_text(model, self.arguments.all),
        };
        console::exit_after([written, files::print_result(&text, &[&self.arguments.write])])
    }

    fn conclude_repair(&self, repair: &Repair, _best: MutexGuard<'_, Best>) -> ! {
        live::end();
        let unread = Model::new();
        let model = self.model.get().unwrap_or(&unread);
        let written = self.write("repair", || {
            let mut repaired = model.clone();
            repair.apply(&mut repaired)?;
            Ok(repair.cost.and(Some(repaired)))
        });
        let text = match self.arguments.json {
            true => repair::as_json(repair, model, self.clock.elapsed()).to_string(),
            false => repair.describe(model),
        };
        console::exit_after([written, files::print_result(&text, &[&self.arguments.write])])
    }

    /// Writes the model if that was asked for, or warns that there is no such thing.
    fn write(
        &self,
        thing: &str,
        model: impl FnOnce() -> Result<Option<Model>, Failure>,
    ) -> Result<(), Failure> {
        let Some(destination) = &self.destination else { return Ok(()) };
        let warnings = match model()? {
            Some(model) => destination.write_model(&model, None)?,
            None => vec![format!("there is no {thing}, so no model is written")],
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
        "summary": null,
        "families": [],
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
            let families = families(subsystem.members(), model).into_iter().map(|family| {
                let (kind, _, side) = place(family.members[0]);
                json!({ "kind": kind, "side": side, "pattern": family.pattern, "count": family.members.len() })
            });
            object["summary"] = subsystem.summary(model).into();
            object["families"] = families.collect();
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
    let entries = subsystem.members().iter().map(|member| {
        let mut object = member_as_json(*member, model);
        object["necessary"] = undecided.next_if_eq(&member).is_none().into();
        object
    });
    entries.collect()
}

/// The member's kind, index and side.
fn place(member: Member) -> (&'static str, usize, Option<&'static str>) {
    match member {
        Member::RowLower(row) => ("row", row.index(), Some("lower")),
        Member::RowUpper(row) => ("row", row.index(), Some("upper")),
        Member::LowerBound(variable) => ("bound", variable.index(), Some("lower")),
        Member::UpperBound(variable) => ("bound", variable.index(), Some("upper")),
        Member::Sos(set) => ("sos", set, None),
    }
}

pub(crate) fn member_as_json(member: Member, model: &Model) -> Value {
    let (kind, index, side) = place(member);
    json!({
        "kind": kind,
        "name": member.name(model),
        "index": index,
        "side": side,
        "formula": member.formula(model),
    })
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
