//! Probing at the root: trying each binary at both values.
//!
//! A value that fails teaches the engine a conflict. A bound that both values imply holds anyway.
//! Each try also seeds the inference history, which branching would otherwise begin without, and
//! what it implies gives cutting planes their cliques and implied bounds.

use cp_engine::{AnyVar, Bound, Engine, Refuted, Var};

use super::{Bridge, is_fixed};
use crate::control::Stop;
use crate::numerics::Side;
use crate::problem::{Implication, Problem};

/// The most implications that are reported, for each nonzero of the problem.
const IMPLICATIONS_PER_NONZERO: usize = 2;

/// A bound on another column that a value implies.
#[derive(Clone, Copy)]
pub(crate) struct Implied {
    pub(crate) column: usize,
    side: Side,
    bound: f64,
    /// The same bound without rounding, if the column is an integer.
    exact: Option<Bound>,
}

impl Implied {
    fn key(&self) -> usize {
        2 * self.column + self.side as usize
    }
}

/// What trying both values of a binary came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Probed {
    /// It was fixed before, and nothing was tried.
    Skipped,
    /// One value failed.
    Fixed,
    /// Both values hold, and this many bounds follow from either.
    Open { common_bounds: usize },
}

/// Probes until `work` is spent, and returns what the values imply. The engine is at the root.
/// It begins at this share of the binaries, and comes to those before it last.
pub(crate) fn probe(
    problem: &Problem,
    bridge: &Bridge,
    engine: &mut Engine,
    (start, work): (f64, u64),
    stop: &Stop,
) -> Result<Vec<Implication>, Refuted> {
    let end = engine.statistics().work + work;
    let capacity = IMPLICATIONS_PER_NONZERO * problem.rows.nonzero_count();
    let mut implications = Vec::new();
    let mut binaries = busiest_binaries(problem, bridge);
    let first = (start * binaries.len() as f64) as usize;
    binaries.rotate_left(first);
    for (trigger, var) in binaries {
        if engine.statistics().work >= end || stop.is_due() {
            break;
        }
        let before = implications.len();
        let probed = try_both(bridge, engine, var, |_, when, implied| {
            let room = capacity.saturating_sub(implications.len());
            implications.extend(implied.iter().take(room).map(
                |&Implied { column, side, bound, .. }| Implication {
                    trigger,
                    when,
                    column,
                    side,
                    bound,
                },
            ));
        })?;
        if probed == Probed::Fixed {
            implications.truncate(before);
        }
    }
    Ok(implications)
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

/// Tries both values from the root, and keeps there what follows. For each value that holds,
/// `visit` sees the engine under it and what it implies, sorted by column.
pub(crate) fn try_both(
    bridge: &Bridge,
    engine: &mut Engine,
    var: Var,
    mut visit: impl FnMut(&Engine, bool, &[Implied]),
) -> Result<Probed, Refuted> {
    if is_fixed(engine, var) {
        return Ok(Probed::Skipped);
    }
    let mut implied = [Vec::new(), Vec::new()];
    for (value, step) in [(true, var.at_least(1)), (false, var.at_most(0))] {
        let holds = engine.descend(step).is_ok();
        if holds {
            implied[usize::from(value)] = implied_bounds(bridge, engine, var);
            visit(engine, value, &implied[usize::from(value)]);
        }
        engine.retract_to(0)?;
        if !holds {
            engine.tighten_root(&[!step])?;
            return Ok(Probed::Fixed);
        }
    }
    let common = common_bounds(&implied[0], &implied[1]);
    engine.tighten_root(&common)?;
    Ok(Probed::Open { common_bounds: common.len() })
}

/// The bounds of other columns than the probed one that have moved since the root.
fn implied_bounds(bridge: &Bridge, engine: &Engine, probed: Var) -> Vec<Implied> {
    let describe = |moved: AnyVar| {
        let column = bridge.column(moved).filter(|&column| column != probed.index())?;
        let lower = engine.bounds(moved).0;
        let is_negated = moved != bridge.var(column);
        let (side, bound) = if is_negated { (Side::Upper, -lower) } else { (Side::Lower, lower) };
        let exact = match moved {
            AnyVar::Integer(var) => engine.lower(var).map(|lower| var.at_least(lower)),
            AnyVar::Real(_) => None,
        };
        Some(Implied { column, side, bound, exact })
    };
    let mut implied: Vec<Implied> = engine.moved_since(0).filter_map(describe).collect();
    // Propagation along sorted rows leaves long runs, which the stable sort merges quickly.
    implied.sort_by_key(Implied::key);
    implied.dedup_by_key(|implied| implied.key());
    implied
}

/// The weaker bound, on each side of an integer that both lists bound.
fn common_bounds(first: &[Implied], second: &[Implied]) -> Vec<Bound> {
    let weaker = |implied: &Implied| {
        let position = second.binary_search_by_key(&implied.key(), Implied::key).ok()?;
        Some(std::cmp::min_by_key(implied.exact?, second[position].exact?, |bound| bound.value()))
    };
    first.iter().filter_map(weaker).collect()
}
