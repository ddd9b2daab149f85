//! Loading a problem into a new engine.
//!
//! Each row is widened by its error, and a little more, so that the engine keeps what the check
//! would accept, such as three times 0.3333333333 for 1. The engine itself allows for the rounding
//! of the terms that it sums. A row over integers is scaled to integers if it can be. Whatever is
//! too large for the engine is left out of it, which is sound: the LP and the check still have it.

use std::ops::Bound::{Included, Unbounded};

use cp_engine::{AnyVar, Engine, MAX_VALUE, Scope, Var};

use super::Bridge;
use crate::control::{Status, Stop};
use crate::numerics::tolerance::TRUNCATION;
use crate::numerics::{Side, SparseView, Sum, integral_scale, is_in_exact_range};
use crate::problem::{Footprint, Implication, Problem};

/// The unit of an objective with no step, as a share of its largest cost. It is far below any
/// improvement that counts, and leaves the objective variable room for values of 4e8 times that cost.
const UNIT_SHARE: f64 = 1e-10;

/// The columns, or the entries of rows, that are loaded between two looks at the limits.
const LOADED_BETWEEN_POLLS: usize = 4096;

/// The engine's memory, and the most that it takes for a term while a row is added.
const FOOTPRINT: Footprint = Footprint { column: 340, row: 400, nonzero: 30 };
const BYTES_PER_TERM: usize = 140;

type IntegerRange = (std::ops::Bound<i64>, std::ops::Bound<i64>);

/// The whole numbers from `lower` to `upper`, with an end left open if it is out of range.
fn integer_range(lower: f64, upper: f64) -> IntegerRange {
    let end =
        |end: f64| if end.abs() < MAX_VALUE as f64 { Included(end as i64) } else { Unbounded };
    (end(lower), end(upper))
}

impl Bridge {
    /// Gives up if `stop` comes due.
    pub(crate) fn load(problem: &Problem, stop: &Stop) -> Result<(Self, Engine), Status> {
        stop.check_before(FOOTPRINT.of(problem))?;
        let (mut engine, mut unpolled) = (Engine::new(), 0);
        let mut poll_before = |count: usize| {
            unpolled += count;
            if unpolled < LOADED_BETWEEN_POLLS {
                return Ok(());
            }
            stop.check_before(std::mem::take(&mut unpolled).saturating_mul(BYTES_PER_TERM))
        };
        let mut vars = Vec::with_capacity(problem.column_count());
        for column in 0..problem.column_count() {
            poll_before(1)?;
            vars.push(add_column(&mut engine, problem, column));
        }
        // Cliques go first, since they strengthen the rows that follow.
        let (cliques, others): (Vec<_>, Vec<_>) =
            problem.widened_rows().partition(|row| is_clique(problem, row));
        for row in cliques.into_iter().chain(others) {
            poll_before(1 + row.1.len())?;
            add_row(&mut engine, &vars, row);
        }
        for implication in &problem.implications {
            poll_before(1)?;
            add_implication(&mut engine, &vars, implication);
        }
        poll_before(problem.costs.iter().filter(|&&cost| cost != 0.0).count())?;
        let (objective_var, unit, is_exact) = add_objective(&mut engine, &vars, problem);
        let integers = (0..vars.len()).filter_map(|j| Some((j, as_integer(vars[j])?))).collect();
        Ok((Self { vars, integers, objective_var, unit, offset: problem.offset, is_exact }, engine))
    }

    /// Makes a row part of the engine's model. That takes the engine to the root.
    pub(crate) fn add_row(&self, engine: &mut Engine, row: (f64, SparseView<'_>, f64)) {
        add_row(engine, &self.vars, row);
    }

    /// Lets the engine propagate `entries ≤ side`, a row that the problem implies, while it pays.
    pub(crate) fn keep_row(&self, engine: &mut Engine, entries: SparseView<'_>, side: f64) {
        _ = engine.keep_lemma(&self.terms(entries), widened(side));
    }

    /// The same for the length of one borrow.
    pub(crate) fn lend_row(&self, scope: &mut Scope, entries: SparseView<'_>, side: f64) {
        _ = scope.add_lemma(&self.terms(entries), widened(side));
    }

    fn terms(&self, entries: SparseView<'_>) -> Vec<(AnyVar, f64)> {
        entries.iter().map(|(column, value)| (self.vars[column], value)).collect()
    }
}

fn widened(side: f64) -> f64 {
    Sum::of(side).upper() + TRUNCATION
}

pub(super) fn as_integer(var: AnyVar) -> Option<Var> {
    if let AnyVar::Integer(var) = var { Some(var) } else { None }
}

fn add_column(engine: &mut Engine, problem: &Problem, column: usize) -> AnyVar {
    let (lower, upper) = (problem.lower[column], problem.upper[column]);
    let var = if problem.is_integer[column] {
        engine.new_integer(integer_range(lower, upper)).map(AnyVar::Integer)
    } else {
        engine.new_real(lower, upper).map(AnyVar::Real)
    };
    var.unwrap_or_else(|_empty_domain| {
        _ = engine.add_disjunction(&[]);
        engine.new_binary().into()
    })
}

/// Whether the row says that at most one of some binary literals is true.
fn is_clique(problem: &Problem, &(lower, entries, upper): &(f64, SparseView<'_>, f64)) -> bool {
    let negatives = entries.values.iter().filter(|&&value| value < 0.0).count() as f64;
    entries.iter().all(|(column, value)| value.abs() == 1.0 && problem.is_binary(column))
        && (upper == 1.0 - negatives || lower == entries.len() as f64 - negatives - 1.0)
}

fn integer_terms(
    vars: &[AnyVar],
    entries: impl Iterator<Item = (usize, f64)>,
) -> Option<Vec<(Var, i64)>> {
    entries.map(|(column, value)| Some((as_integer(vars[column])?, value.round() as i64))).collect()
}

fn add_row(engine: &mut Engine, vars: &[AnyVar], row: (f64, SparseView<'_>, f64)) {
    if add_integer_row(engine, vars, row).is_none() {
        add_real_row(engine, vars, row);
    }
}

fn add_integer_row(
    engine: &mut Engine,
    vars: &[AnyVar],
    (lower, entries, upper): (f64, SparseView<'_>, f64),
) -> Option<()> {
    entries.iter().try_for_each(|(column, _)| as_integer(vars[column]).map(drop))?;
    let scale = integral_scale(entries.values.iter().copied())?;
    let terms = integer_terms(vars, entries.iter().map(|(column, value)| (column, value * scale)))?;
    let round_down = |side: f64| {
        let scaled = Sum::of(side).times(scale).upper() + TRUNCATION * scale;
        if scale == 1.0 || is_in_exact_range(scaled) { scaled.floor() } else { scaled.next_up() }
    };
    let limit = |side: f64| if side.is_finite() { round_down(side) } else { side };
    engine.add_linear(&terms, integer_range(-limit(-lower), limit(upper))).ok()
}

fn add_real_row(
    engine: &mut Engine,
    vars: &[AnyVar],
    (lower, entries, upper): (f64, SparseView<'_>, f64),
) {
    for (sign, side) in [(1.0, upper), (-1.0, -lower)].into_iter().filter(|side| side.1.is_finite())
    {
        let terms: Vec<_> =
            entries.iter().map(|(column, value)| (vars[column], sign * value)).collect();
        _ = engine.add_real_linear(&terms, widened(side));
    }
}

fn add_implication(engine: &mut Engine, vars: &[AnyVar], implication: &Implication) {
    let Some(trigger) = as_integer(vars[implication.trigger]) else { return };
    let condition = if implication.when { trigger.at_least(1) } else { trigger.at_most(0) };
    let bound = implication.bound;
    _ =
        match (vars[implication.column], implication.side) {
            (AnyVar::Real(var), Side::Lower) => engine.add_implication(condition, var, bound),
            (AnyVar::Real(var), Side::Upper) => engine.add_implication(condition, -var, -bound),
            (AnyVar::Integer(var), Side::Lower) => engine
                .add_disjunction(&[!condition, var.at_least((bound - TRUNCATION).ceil() as i64)]),
            (AnyVar::Integer(var), Side::Upper) => engine
                .add_disjunction(&[!condition, var.at_most((bound + TRUNCATION).floor() as i64)]),
        };
}

/// Returns the objective variable, its unit, and whether the objective is a whole number of those.
fn add_objective(engine: &mut Engine, vars: &[AnyVar], problem: &Problem) -> (Var, f64, bool) {
    let costs = problem.costs.iter().copied().enumerate().filter(|&(_, cost)| cost != 0.0);
    if let Some(step) = problem.objective_step()
        && let Some(terms) = integer_terms(vars, costs.clone().map(|(j, cost)| (j, cost / step)))
        && let Ok(objective_var) = engine.set_objective(&terms)
    {
        return (objective_var, step, true);
    }
    let terms: Vec<_> = costs.map(|(column, cost)| (vars[column], cost)).collect();
    let unit = UNIT_SHARE
        * terms.iter().fold(f64::MIN_POSITIVE, |largest, term| term.1.abs().max(largest));
    // Costs that overflowed leave a variable that stands for nothing, and so prunes nothing.
    match engine.set_real_objective(&terms, unit) {
        Ok(objective_var) => (objective_var, unit, false),
        Err(_) => (engine.new_binary(), f64::NAN, false),
    }
}
