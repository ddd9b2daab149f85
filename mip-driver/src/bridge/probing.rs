//! Probing at the root: trying each binary at both values.
//!
//! A value that fails teaches the engine a conflict. A bound that both values imply holds anyway.
//! Each try also seeds the inference history, which branching would otherwise begin without, and
//! what it implies gives cutting planes their cliques and implied bounds.

use cp_engine::{AnyVar, Bound, Engine, Refuted, Var};

use super::{Bridge, is_fixed};
use crate::model::{Implication, Problem, Side, Stop};

/// The most implications that are reported, for each nonzero of the problem.
const IMPLICATIONS_PER_NONZERO: usize = 2;

/// Probes until `work` is spent, and returns what the values imply. The engine is at the root.
pub(crate) fn probe(
    problem: &Problem,
    bridge: &Bridge,
    engine: &mut Engine,
    work: u64,
    stop: &Stop,
) -> Result<Vec<Implication>, Refuted> {
    let end = engine.statistics().work + work;
    let capacity = IMPLICATIONS_PER_NONZERO * problem.rows.nonzero_count();
    let mut implications = Vec::new();
    let (mut down, mut up) = (Vec::new(), Vec::new());
    for (trigger, var) in busiest_binaries(problem, bridge) {
        if engine.statistics().work >= end || stop.is_due() {
            break;
        }
        let both_hold = try_value(bridge, engine, var, false, &mut down)?
            && try_value(bridge, engine, var, true, &mut up)?;
        if !both_hold {
            continue;
        }
        engine.tighten_root(&common_bounds(&down, &up))?;
        for (when, implied) in [(false, &down), (true, &up)] {
            let room = capacity.saturating_sub(implications.len());
            let others = implied.iter().filter(|implied| implied.0.index() != trigger).take(room);
            implications.extend(others.map(|&(var, _, bound)| {
                let (side, bound) = if is_negated(var, bridge) {
                    (Side::Upper, -bound)
                } else {
                    (Side::Lower, bound)
                };
                Implication { trigger, when, column: var.index(), side, bound }
            }));
        }
    }
    Ok(implications)
}

/// A variable or its negation, with the lower bound that a value implies: exactly for an integer,
/// and as a number.
type Implied = (AnyVar, Option<Bound>, f64);

fn is_negated(var: AnyVar, bridge: &Bridge) -> bool {
    var != bridge.var(var.index())
}

/// The binaries, those in the most rows first.
fn busiest_binaries(problem: &Problem, bridge: &Bridge) -> Vec<(usize, Var)> {
    let mut row_counts = vec![0; problem.column_count()];
    problem.rows.lines().flat_map(|row| row.iter()).for_each(|(column, _)| row_counts[column] += 1);
    let mut binaries = bridge.integers().to_vec();
    binaries.retain(|&(column, _)| problem.is_binary(column));
    binaries.sort_by_key(|&(column, _)| -row_counts[column]);
    binaries
}

/// Fills `implied`, sorted by column, and says whether the variable is still free to take the value.
fn try_value(
    bridge: &Bridge,
    engine: &mut Engine,
    var: Var,
    value: bool,
    implied: &mut Vec<Implied>,
) -> Result<bool, Refuted> {
    if is_fixed(engine, var) {
        return Ok(false);
    }
    implied.clear();
    let holds = engine.assume(if value { var.at_least(1) } else { var.at_most(0) }).is_ok();
    if holds {
        let moved = engine.moved_since(0).filter(|&moved| bridge.column(moved).is_some());
        implied.extend(moved.map(|moved| match moved {
            AnyVar::Integer(var) => {
                (moved, engine.lower(var).map(|lower| var.at_least(lower)), engine.bounds(var).0)
            }
            AnyVar::Real(var) => (moved, None, engine.bounds(var).0),
        }));
        implied.sort_unstable_by_key(|implied| (implied.0.index(), is_negated(implied.0, bridge)));
        implied.dedup_by_key(|implied| implied.0);
    }
    engine.retract_to(0)?;
    Ok(holds)
}

/// The weaker bound, on each side of an integer that both lists bound.
fn common_bounds(first: &[Implied], second: &[Implied]) -> Vec<Bound> {
    let mut common = Vec::new();
    for &(var, bound, _) in first {
        let from = second.partition_point(|other| other.0.index() < var.index());
        let other = second[from..].iter().take(2).find(|other| other.0 == var);
        if let Some((bound, other)) = bound.zip(other.and_then(|other| other.1)) {
            common.push(if bound.value() < other.value() { bound } else { other });
        }
    }
    common
}
