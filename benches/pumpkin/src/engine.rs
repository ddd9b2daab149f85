//! Solving a model with `cp-engine`, by its default search.

use std::time::Duration;

use cp_engine::{Engine, Error, Expression, Limits, Status, Task, Var};

use crate::model::{Answer, Constraint, Id, Job, Model};

fn sum(terms: &[(Id, i32)], vars: &[Var]) -> Expression {
    terms.iter().map(|&(id, coefficient)| i64::from(coefficient) * vars[id]).sum()
}

fn add(engine: &mut Engine, constraint: &Constraint, vars: &[Var]) -> Result<(), Error> {
    let task =
        |job: &Job| Task::new(vars[job.start], job.duration.into()).demand(job.demand.into());
    match constraint {
        Constraint::AtMost { terms, limit } => {
            engine.add(sum(terms, vars).at_most(i64::from(*limit)))
        }
        Constraint::Unequal(first, second) => engine.add(vars[*first].not_equal_to(vars[*second])),
        Constraint::AllDifferent(terms) => {
            engine.add_all_different(terms.iter().map(|&(id, offset)| vars[id] + i64::from(offset)))
        }
        Constraint::NoOverlap(jobs) => engine.add_no_overlap(jobs.iter().map(task)),
        Constraint::Cumulative { jobs, capacity } => {
            engine.add_cumulative(jobs.iter().map(task), (*capacity).into())
        }
    }
}

pub fn solve(model: &Model, time_limit: Duration) -> Result<Answer, Box<dyn std::error::Error>> {
    let mut engine = Engine::new();
    let ranges = model.domains.iter().map(|d| i64::from(*d.start())..=i64::from(*d.end()));
    let vars = ranges.map(|range| engine.new_integer(range)).collect::<Result<Vec<_>, _>>()?;
    model.constraints.iter().try_for_each(|constraint| add(&mut engine, constraint, &vars))?;
    let solver = engine.solver().limits(Limits::new().time(time_limit));
    let outcome = match model.objective[..] {
        [] => solver.satisfy()?,
        _ => solver.minimize(sum(&model.objective, &vars))?,
    };
    match (outcome.status, outcome.solution) {
        (Status::Solved, Some(best)) => Ok(Some(vars.iter().map(|&var| best.value(var)).collect())),
        (Status::Limit, _) => Ok(None),
        (status, _) => Err(format!("cp-engine ends with the status {status:?}").into()),
    }
}
