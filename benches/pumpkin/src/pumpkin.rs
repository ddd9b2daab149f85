//! Solving a model with Pumpkin, by its own global constraints and its default search.

use std::ops::ControlFlow;
use std::time::Duration;

use pumpkin_solver::conflict_resolvers::resolvers::ResolutionResolver;
use pumpkin_solver::core::DefaultBrancher;
use pumpkin_solver::core::optimisation::OptimisationDirection;
use pumpkin_solver::core::optimisation::linear_sat_unsat::LinearSatUnsat;
use pumpkin_solver::core::results::{
    OptimisationResult, ProblemSolution, SatisfactionResult, SolutionReference,
};
use pumpkin_solver::core::termination::TimeBudget;
use pumpkin_solver::core::variables::{AffineView, DomainId, TransformableVariable};
use pumpkin_solver::propagators::disjunctive::ArgDisjunctiveTask;
use pumpkin_solver::{self as constraints, Solver};

use crate::model::{Answer, Constraint, Id, Job, Model};

const NO_SOLUTION: &str = "Pumpkin finds that there is no solution";

fn scaled(terms: &[(Id, i32)], vars: &[DomainId]) -> Vec<AffineView<DomainId>> {
    terms.iter().map(|&(id, coefficient)| vars[id].scaled(coefficient)).collect()
}

fn add(solver: &mut Solver, constraint: &Constraint, vars: &[DomainId]) {
    let tag = solver.new_constraint_tag();
    match constraint {
        Constraint::AtMost { terms, limit } => {
            solver
                .add_constraint(constraints::less_than_or_equals(scaled(terms, vars), *limit, tag))
                .post();
        }
        Constraint::Unequal(first, second) => {
            solver
                .add_constraint(constraints::binary_not_equals(vars[*first], vars[*second], tag))
                .post();
        }
        Constraint::AllDifferent(terms) => {
            let terms: Vec<_> = terms.iter().map(|&(id, offset)| vars[id].offset(offset)).collect();
            solver.add_constraint(constraints::all_different(terms, tag)).post();
        }
        Constraint::NoOverlap(jobs) => {
            let task = |job: &Job| ArgDisjunctiveTask {
                start_time: vars[job.start],
                processing_time: job.duration,
            };
            let tasks: Vec<_> = jobs.iter().map(task).collect();
            solver.add_constraint(constraints::disjunctive_strict(tasks, tag)).post();
        }
        Constraint::Cumulative { jobs, capacity } => {
            let starts: Vec<_> = jobs.iter().map(|job| vars[job.start]).collect();
            let durations: Vec<_> = jobs.iter().map(|job| job.duration).collect();
            let demands: Vec<_> = jobs.iter().map(|job| job.demand).collect();
            solver
                .add_constraint(constraints::cumulative(starts, durations, demands, *capacity, tag))
                .post();
        }
    }
}

/// The variable to minimise, if there is an objective.
fn objective(solver: &mut Solver, model: &Model, vars: &[DomainId]) -> Option<DomainId> {
    match model.objective[..] {
        [] => return None,
        [(id, 1)] => return Some(vars[id]),
        _ => {}
    }
    let mut terms = scaled(&model.objective, vars);
    let least = terms.iter().map(|term| solver.lower_bound(term)).sum();
    let greatest = terms.iter().map(|term| solver.upper_bound(term)).sum();
    let (total, tag) = (solver.new_bounded_integer(least, greatest), solver.new_constraint_tag());
    terms.push(total.scaled(-1));
    solver.add_constraint(constraints::equals(terms, 0, tag)).post();
    Some(total)
}

fn values(solution: &impl ProblemSolution, vars: &[DomainId]) -> Answer {
    Some(vars.iter().map(|&var| solution.get_integer_value(var).into()).collect())
}

pub fn solve(model: &Model, time_limit: Duration) -> Result<Answer, Box<dyn std::error::Error>> {
    let mut solver = Solver::default();
    let domains = model.domains.iter();
    let vars: Vec<_> = domains.map(|d| solver.new_bounded_integer(*d.start(), *d.end())).collect();
    model.constraints.iter().for_each(|constraint| add(&mut solver, constraint, &vars));
    let objective = objective(&mut solver, model, &vars);
    let (brancher, resolver) = (&mut solver.default_brancher(), &mut ResolutionResolver::default());
    let limit = &mut TimeBudget::starting_now(time_limit);
    let Some(objective) = objective else {
        return match solver.satisfy(brancher, limit, resolver) {
            SatisfactionResult::Satisfiable(found) => Ok(values(&found.solution(), &vars)),
            SatisfactionResult::Unsatisfiable(..) => Err(NO_SOLUTION.into()),
            SatisfactionResult::Unknown(..) => Ok(None),
        };
    };
    let go_on = |_: &Solver, _: SolutionReference, _: &DefaultBrancher, _: &ResolutionResolver| {
        ControlFlow::<()>::Continue(())
    };
    let descent = LinearSatUnsat::new(OptimisationDirection::Minimise, objective, go_on);
    match solver.optimise(brancher, limit, resolver, descent) {
        OptimisationResult::Optimal(best) => Ok(values(&best, &vars)),
        OptimisationResult::Unsatisfiable => Err(NO_SOLUTION.into()),
        _ => Ok(None),
    }
}
