//! The ray of a model that is known to have a solution.
//!
//! With rational data, a feasible integer program is unbounded just when its relaxation is, and
//! along the same rays. Indicator rows, sets and semi-continuous variables can block such a ray, so
//! with those a solution and a ray that obey the same implications are searched for together.

use super::{Context, Ray};
use crate::control::Status;
use crate::lp::{Limits, Lp, LpStatus};
use crate::model::{Expression, Model, ModelError, Variable, VariableKind};
use crate::numerics::tolerance::FEASIBILITY;
use crate::problem::{Implication, Problem};

/// A step below this share of the longest is rounding error.
const NOISE: f64 = 1e-12;

/// `None` if the objective is bounded.
pub(super) fn find(model: &Model, context: &Context<'_>) -> Result<Option<Ray>, Status> {
    let relax = context.options.relax;
    let problem = model.formulate(relax, FEASIBILITY).problem;
    if problem.costs.iter().all(|&cost| cost == 0.0) {
        return Ok(None);
    }
    let mut lp = Lp::new(&problem);
    let direction = match lp.solve(Limits::default(), &context.stop) {
        LpStatus::Optimal => None,
        LpStatus::Unbounded if problem.implications.is_empty() => Some(lp.ray().to_vec()),
        LpStatus::Unbounded => obedient_direction(&problem, context)?,
        _ => return Err(context.stop.reason().unwrap_or(Status::NumericalTrouble)),
    };
    Ok(direction.map(|direction| as_ray(model, &direction[..model.variable_count()], relax)))
}

fn as_ray(model: &Model, direction: &[f64], is_relaxed: bool) -> Ray {
    let length = direction.iter().fold(0.0, |length: f64, step| length.max(step.abs()));
    let steps = (0..).map(Variable::from_index).zip(direction.iter().map(|step| step / length));
    let steps: Vec<_> = steps.filter(|(_, step)| step.abs() > NOISE).collect();
    let slope = steps.iter().map(|(of, step)| model.columns[of.index()].cost * step).sum();
    Ray { steps, slope, is_relaxed }
}

fn obedient_direction(
    problem: &Problem,
    context: &Context<'_>,
) -> Result<Option<Vec<f64>>, Status> {
    let joint = direction_and_point(problem).or(Err(Status::NumericalTrouble))?;
    Ok(context.solve(&joint, None)?.0)
}

/// A model whose first columns are an improving direction, and whose others are a solution.
fn direction_and_point(problem: &Problem) -> Result<Model, ModelError> {
    let mut joint = Model::new();
    let direction = add_copy(&mut joint, problem, true)?;
    let point = add_copy(&mut joint, problem, false)?;
    let largest = problem.costs.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
    let costs = direction.iter().zip(&problem.costs).map(|(&of, cost)| (of, cost / largest));
    joint.add_row("", costs.collect::<Expression>().at_most(-1.0))?;
    for &Implication { trigger, when, column, side, bound } in &problem.implications {
        for (variable, bound) in [(direction[column], 0.0), (point[column], bound)] {
            let sign = side.outward();
            let row = joint.add_row("", (sign * variable).at_most(sign * bound))?;
            joint.add_indicator(row, point[trigger], when)?;
        }
    }
    Ok(joint)
}

/// Adds the columns and rows. A direction is continuous, and its finite sides are zero.
fn add_copy(
    joint: &mut Model,
    problem: &Problem,
    is_direction: bool,
) -> Result<Vec<Variable>, ModelError> {
    let side = |side: f64| if is_direction && side.is_finite() { 0.0 } else { side };
    let mut variables = Vec::new();
    for column in 0..problem.column_count() {
        let is_integer = problem.is_integer[column] && !is_direction;
        let kind = if is_integer { VariableKind::Integer } else { VariableKind::Continuous };
        let (lower, upper) = (side(problem.lower[column]), side(problem.upper[column]));
        variables.push(joint.add_variable("", kind, lower, upper)?);
    }
    for (lower, entries, upper) in problem.ranged_rows() {
        let terms = entries.iter().map(|(column, value)| (variables[column], value));
        joint.add_row("", terms.collect::<Expression>().between(side(lower), side(upper)))?;
    }
    Ok(variables)
}
