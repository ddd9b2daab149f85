//! The solve, from the user's model to the result.

use crate::model::{
    Event, Incumbent, Model, Options, Outcome, Problem, Recipient, Run, Solution, Status,
};
use crate::tree::{Seed, Task, optimise};

/// Solves the model. The observer is told of each better solution, and of the progress.
///
/// ```
/// use mip_driver::{Model, Options, Sense, Status, VariableKind, solve};
///
/// let mut model = Model::new();
/// let chairs = model.add_variable("chairs", VariableKind::Integer, 0.0, 3.0)?;
/// let stools = model.add_variable("stools", VariableKind::Integer, 0.0, 4.0)?;
/// model.add_row("wood", 0.0, [(chairs, 3.0), (stools, 2.0)], 13.0)?;
/// model.set_objective(Sense::Maximize, [(chairs, 5.0), (stools, 4.0)], 0.0)?;
///
/// let outcome = solve(&model, &Options::new(), &mut |_event| {});
/// assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(23.0)));
/// # Ok::<(), mip_driver::ModelError>(())
/// ```
pub fn solve(model: &Model, options: &Options, observer: &mut dyn FnMut(Event<'_>)) -> Outcome {
    let options = &options.as_used();
    let mut run = Run::new(options, model.sign(), observer);
    let problem = model.formulate(options.relax, None).problem;
    let mut gate = Gate { model, problem: &problem };
    let mut incumbent = Incumbent::new(&problem, f64::INFINITY, &mut gate);

    let start =
        options.start.as_deref().and_then(|values| extended(model, values, "start", &mut run));
    if let Some(start) = &start {
        incumbent.offer(start, "start", &mut run);
    }
    let known = options.known_solution.as_deref();
    let known = known.and_then(|values| extended(model, values, "known solution", &mut run));
    let (task, seed) = (Task::whole(incumbent.cutoff()), Seed::from_points(start, known));

    let status =
        optimise(&problem, task, seed, &mut Gate { model, problem: &problem }, &mut run).status;
    conclude(status, run)
}

/// A solution of the user's as a point of the problem, or a warning if it is none.
fn extended(model: &Model, values: &[f64], name: &str, run: &mut Run<'_>) -> Option<Vec<f64>> {
    let mut formulation = model.formulate(run.options.relax, Some(values));
    formulation.problem.snap(&mut formulation.point);
    let is_solution = values.len() == model.variable_count()
        && model.admits(&formulation.point[..values.len()], run.options.relax);
    if !is_solution {
        run.warn(&format!("the {name} does not satisfy the model, and is not used"));
    }
    is_solution.then_some(formulation.point)
}

/// The last check, against the model as the user gave it.
struct Gate<'a> {
    model: &'a Model,
    problem: &'a Problem,
}

impl Recipient for Gate<'_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run<'_>) -> bool {
        let mut values = point.to_vec();
        self.problem.snap(&mut values);
        values.truncate(self.model.variable_count());
        let is_solution = self.model.admits(&values, run.options.relax);
        if is_solution {
            run.record(Solution { objective: self.model.objective_at(&values), values }, finder);
        }
        is_solution
    }
}

fn conclude(status: Status, mut run: Run<'_>) -> Outcome {
    let status =
        if status == Status::Optimal && run.best.is_none() { Status::Infeasible } else { status };
    if status == Status::Optimal {
        run.raise_bound(f64::INFINITY);
    }
    run.statistics.time = run.stop.elapsed();
    let has_values = !matches!(status, Status::Infeasible | Status::Unbounded);
    let bound = run.bound().filter(|_| has_values);
    Outcome { status, solution: run.best.filter(|_| has_values), bound, statistics: run.statistics }
}
