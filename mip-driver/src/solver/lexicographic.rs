//! Objectives of several priorities: one solve for each, with a row that keeps what the last has won.
//!
//! Whatever the user is told is in terms of the highest priority, whose sum the model's costs are.

use super::session::{self, Extras};
use super::widening;
use crate::control::{Event, Options, Outcome, Progress, SolveError, Status};
use crate::model::{Expression, Level, Model, Solution, levels};
use crate::numerics::Sum;

const NO_DUALS: &str = "there are no duals, since the objectives have several priorities";

pub(super) fn solve(
    model: &Model,
    options: &Options,
    extras: &mut Extras<'_>,
    observer: &mut dyn FnMut(Event<'_>),
) -> Result<Outcome, SolveError> {
    let levels = levels(model.objectives());
    if levels.len() < 2 {
        return Ok(widening::solve(model, options, extras, observer).0);
    }
    if options.duals || options.ranging {
        observer(Event::Warning(NO_DUALS));
    }
    let kept_solutions = options.kept_solutions;
    let mut options = options.clone().duals(false).ranging(false).kept_solutions(1);
    let (mut outcome, widened) = widening::solve(model, &options, extras, observer);
    let mut stage = widened.unwrap_or_else(|| model.clone());
    let (mut cutoff, bound) = (options.cutoff.take(), outcome.bound);
    (options.target, extras.memory) = (None, None);

    for (done, next) in levels.iter().zip(&levels[1..]) {
        let is_settled = matches!(outcome.status, Status::Optimal | Status::GapLimit);
        let Some(best) = outcome.solution.as_ref().filter(|_| is_settled) else { break };
        let value = stage.objective_at(best.values());
        let (won, sought) = (done.priority, next.priority);
        observer(Event::Note(&format!(
            "priority {won} has reached {value}; going on with priority {sought}"
        )));
        keep(&mut stage, done, best, cutoff.take())?;
        stage.set_objective(model.sense(), &next.sum)?;
        extras.start = Some(best.into_iter().collect());
        let is_last = levels.last().is_some_and(|last| last.priority == sought);
        let options = options.after(outcome.statistics.time, outcome.statistics.nodes);
        let options = options.kept_solutions(if is_last { kept_solutions } else { 1 });
        let mut restating =
            Restating { model, earlier: &outcome, bound, objective: best.objective() };
        let later = session::solve(&stage, &options, extras, &mut |event| {
            restating.pass_on(event, observer)
        });
        outcome = combined(model, outcome, later);
    }
    Ok(outcome)
}

/// Adds the row that lets the level lose no more than its tolerance, and not pass the cutoff.
fn keep(
    stage: &mut Model,
    level: &Level,
    best: &Solution,
    cutoff: Option<f64>,
) -> Result<(), SolveError> {
    let (sign, value) = (stage.sign(), stage.objective_at(best.values()));
    let room = cutoff.map_or(f64::INFINITY, |cutoff| (sign * (cutoff - value)).max(0.0));
    let loss = level.absolute_tolerance.max(level.relative_tolerance * value.abs()).min(room);
    // The constant is left out, since a large one would round the side.
    let costs: Expression = (sign * stage.objective()).terms().collect();
    let reached = Sum::of_products(costs.terms().map(|(variable, cost)| (cost, best[variable])));
    stage
        .add_row(&format!("priority {}", level.priority), costs.at_most(reached.value() + loss))?;
    Ok(())
}

fn restated(model: &Model, solution: &Solution) -> Solution {
    Solution {
        objective: model.objective_at(solution.values()),
        values: solution.values().to_vec(),
    }
}

/// What is known after a later priority's solve, which may have been stopped before it took its start.
fn combined(model: &Model, earlier: Outcome, later: Outcome) -> Outcome {
    let status = match (earlier.status, later.status) {
        (_, Status::Infeasible) => Status::NumericalTrouble,
        (earlier, Status::Optimal) => earlier,
        (_, later) => later,
    };
    let mut outcome = Outcome::new(status, later.statistics);
    outcome.statistics.add(&earlier.statistics);
    if status != Status::Unbounded {
        outcome.solution = later.solution.map(|best| restated(model, &best)).or(earlier.solution);
        outcome.other_solutions =
            later.other_solutions.iter().map(|other| restated(model, other)).collect();
        outcome.bound = earlier.bound;
    }
    outcome
}

/// Tells the events of a later priority's solve as those of the whole.
struct Restating<'a> {
    model: &'a Model,
    earlier: &'a Outcome,
    bound: Option<f64>,
    objective: f64,
}

impl Restating<'_> {
    fn pass_on(&mut self, event: Event<'_>, observer: &mut dyn FnMut(Event<'_>)) {
        match event {
            Event::Progress(progress) => observer(Event::Progress(&self.progress(progress))),
            Event::Incumbent { solution, finder, progress } => {
                let solution = &restated(self.model, solution);
                self.objective = solution.objective();
                if self.earlier.solution.as_ref() != Some(solution) {
                    observer(Event::Incumbent {
                        solution,
                        finder,
                        progress: &self.progress(progress),
                    });
                }
            }
            Event::Note(_) | Event::Warning(_) => observer(event),
        }
    }

    fn progress(&self, progress: &Progress) -> Progress {
        let earlier = &self.earlier.statistics;
        Progress {
            time: earlier.time + progress.time,
            nodes: earlier.nodes + progress.nodes,
            lp_iterations: earlier.lp_iterations + progress.lp_iterations,
            objective: Some(self.objective),
            bound: self.bound,
            ..*progress
        }
    }
}
