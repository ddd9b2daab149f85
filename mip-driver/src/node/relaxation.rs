//! The LP relaxation at the engine's node.
//!
//! The LP takes the engine's bounds on integers. On reals it takes only those that an implication
//! sets: the others follow from its rows anyway, and would only add degenerate vertices.

use std::collections::BTreeMap;

use cp_engine::{AnyVar, Engine, Var};
use fixedbitset::FixedBitSet;

use super::lazy::LazyRows;
use crate::bridge::Bridge;
use crate::control::{Activity, Run};
use crate::lp::{FirstSolve, Limits, Lp, LpStatus, Proof, Snapshot};
use crate::numerics::Side;
use crate::numerics::tolerance::{INTEGRALITY, allowed_violation};
use crate::problem::{Implication, Margin, Problem};

/// An integer is not taken for whole while rounding it would move a real in its row by this much.
const LARGEST_LEAK: f64 = 1e-2;

/// The LP cannot tell a smaller distance from a whole number from its own errors.
const FINEST_INTEGRALITY: f64 = 1e-10;

/// Completing a guessed assignment may take this work, and half of the LP's so far on top.
const COMPLETION_WORK: u64 = 100_000_000;

/// The trigger of a violated implication counts as at least this far from a whole number.
const LEAST_DOUBT: f64 = 0.01;

/// An integer column with its LP value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fractional {
    pub(crate) column: usize,
    pub(crate) var: Var,
    pub(crate) value: f64,
}

impl Fractional {
    /// The distance to the integer below.
    pub(crate) fn fraction(self) -> f64 {
        self.value - self.value.floor()
    }
}

pub(crate) struct Relaxation {
    pub(crate) lp: Lp,
    offset: f64,
    /// An objective that no point within the bounds comes near. The dual simplex can climb for long
    /// on an infeasible LP before it finds a ray, and a dual proof of this objective does as well.
    pub(super) ceiling: f64,
    /// By column, how far from a whole number an integer may be and not count as fractional.
    integrality: Vec<f64>,
    /// The LP holds only those that it has lately needed.
    pub(super) lazy: LazyRows,
    pub(super) proof: Proof,
    pub(super) lemma: Vec<(AnyVar, f64)>,
    before_completion: Snapshot,
    saved: Snapshot,
    /// The columns that have followed the engine since the LP was saved.
    followed: FixedBitSet,
    /// The columns that a restore has taken back to older bounds.
    outdated: FixedBitSet,
}

/// The tolerance of an integer with a big M is finer. An LP point that leaks through it would
/// otherwise look whole, and get no cuts, no heuristics and no choice of a branch.
fn integrality_tolerances(problem: &Problem, usual: f64) -> Vec<f64> {
    let mut tolerances = vec![usual; problem.column_count()];
    for entries in problem.rows.lines() {
        let reals = entries.iter().filter(|&(column, _)| !problem.is_integer[column]);
        let Some(largest) = reals.map(|(_, value)| value.abs()).reduce(f64::max) else { continue };
        for (column, value) in entries.iter() {
            let tolerance = (LARGEST_LEAK * largest / value.abs()).max(FINEST_INTEGRALITY);
            tolerances[column] = tolerances[column].min(tolerance);
        }
    }
    tolerances
}

/// Twice the size that the objective can reach within the bounds, and one more.
fn ceiling(problem: &Problem) -> f64 {
    let costs = problem.costs.iter().enumerate().filter(|&(_, &cost)| cost != 0.0);
    let bound = |column: usize, cost| {
        if cost > 0.0 { problem.upper[column] } else { problem.lower[column] }
    };
    1.0 + 2.0 * costs.map(|(column, &cost)| (cost * bound(column, cost)).abs()).sum::<f64>()
}

/// Solves the LP, by the simplex unless a first solve is under way, and counts that in the statistics.
pub(crate) fn solve_counted(
    lp: &mut Lp,
    first: Option<&mut FirstSolve>,
    limits: Limits,
    run: &mut Run,
) -> LpStatus {
    let before = lp.iterations();
    let status = run.timed(Activity::Lp, |run| {
        let Some(first) = first else { return lp.solve(limits, &run.stop) };
        let status = first.run(lp, limits, &run.stop);
        run.count("lp.barrier_iterations", std::mem::take(&mut first.barrier_iterations));
        run.count("lp.sifted", usize::from(first.has_sifted && status != LpStatus::IterationLimit));
        status
    });
    run.statistics.lp_iterations += lp.iterations() - before;
    status
}

impl Relaxation {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self::with_integrality(problem, INTEGRALITY)
    }

    pub(super) fn with_integrality(problem: &Problem, tolerance: f64) -> Self {
        Self {
            lp: Lp::new(problem),
            offset: problem.offset,
            ceiling: ceiling(problem),
            integrality: integrality_tolerances(problem, tolerance),
            lazy: LazyRows::default(),
            proof: Proof::default(),
            lemma: Vec::new(),
            before_completion: Snapshot::default(),
            saved: Snapshot::default(),
            followed: FixedBitSet::with_capacity(problem.column_count()),
            outdated: FixedBitSet::with_capacity(problem.column_count()),
        }
    }

    pub(crate) fn objective(&self) -> f64 {
        self.offset + self.lp.objective()
    }

    /// What the last solve has proved of the objective. Only this may prune a node.
    pub(crate) fn bound(&mut self) -> f64 {
        self.offset + self.lp.bound()
    }

    /// Gives the LP the bounds of the engine's node, by reading those that have moved.
    pub(crate) fn follow(&mut self, problem: &Problem, bridge: &Bridge, engine: &mut Engine) {
        let moved = engine.take_moved_integers();
        self.outdated.extend(moved.filter_map(|var| bridge.column(var.into())));
        for column in self.outdated.ones() {
            let (lower, upper) = engine.bounds(bridge.var(column));
            let (lower, upper) =
                (lower.max(problem.lower[column]), upper.min(problem.upper[column]));
            self.lp.set_bounds(column, lower, upper);
        }
        self.followed.union_with(&self.outdated);
        self.outdated.clear();
        self.apply_implications(problem);
    }

    /// Remembers the LP with its solution, until the next call or a change of its rows.
    pub(crate) fn save(&mut self) {
        self.lp.save(&mut self.saved);
        self.followed.clear();
    }

    pub(crate) fn restore(&mut self) {
        self.lp.restore(&self.saved);
        self.outdated.union_with(&self.followed);
    }

    /// Sets the bounds of the reals that the fixed triggers imply.
    fn apply_implications(&mut self, problem: &Problem) {
        let on_reals = problem.implications.iter().filter(|i| !problem.is_integer[i.column]);
        for column in on_reals.clone().map(|implication| implication.column) {
            self.lp.set_bounds(column, problem.lower[column], problem.upper[column]);
        }
        for implication in on_reals {
            let when = f64::from(implication.when);
            if self.lp.bounds(implication.trigger) == (when, when) {
                let (lower, upper) = self.lp.bounds(implication.column);
                let (lower, upper) = match implication.side {
                    Side::Lower => (lower.max(implication.bound), upper),
                    Side::Upper => (lower, upper.min(implication.bound)),
                };
                self.lp.set_bounds(implication.column, lower, upper);
            }
        }
    }

    /// The limits for completing an assignment that no proof depends on.
    pub(crate) fn limits_for_guess(&self, cutoff: f64) -> Limits {
        Limits { work: COMPLETION_WORK + self.lp.work() / 2, cutoff, ..Limits::default() }
    }

    /// Solves the LP with each integer fixed at its value in `point`, rounded, and returns the
    /// optimum. The cutoff includes the problem's offset. The LP is then as it was, and `proof` is
    /// valid, though it may refute nothing.
    pub(crate) fn complete(
        &mut self,
        problem: &Problem,
        point: &[f64],
        limits: Limits,
        run: &mut Run,
    ) -> Result<Vec<f64>, LpStatus> {
        let is_accurate = |point: &[f64], lazy: &LazyRows| {
            problem.admits(point, Margin::Absolute) && lazy.admit(point)
        };
        match self.solve_fixed(problem, point, limits, run) {
            Ok(completed) if is_accurate(&completed, &self.lazy) => return Ok(completed),
            Ok(_) | Err(LpStatus::Trouble) => run.count("solutions.repaired", 1),
            Err(status) => return Err(status),
        }
        // A big M spoils the LP's scaling, and magnifies the error of a fixed integer that stays
        // basic. In an LP of the reals alone it is only a part of a side.
        let mut reals = problem.clone();
        for cut in &self.lazy.inequalities {
            reals.add_row(f64::NEG_INFINITY, cut.entries().iter(), cut.rhs);
        }
        let reals = reals.with_integers_in_sides(point);
        Self::new(&reals).solve_fixed(&reals, point, limits, run)
    }

    fn solve_fixed(
        &mut self,
        problem: &Problem,
        point: &[f64],
        limits: Limits,
        run: &mut Run,
    ) -> Result<Vec<f64>, LpStatus> {
        self.lp.save(&mut self.before_completion);
        for column in (0..point.len()).filter(|&column| problem.is_integer[column]) {
            let value = point[column].round().clamp(problem.lower[column], problem.upper[column]);
            self.lp.set_bounds(column, value, value);
        }
        self.apply_implications(problem);
        let limits = Limits { cutoff: limits.cutoff - self.offset, ..limits };
        let status = solve_counted(&mut self.lp, None, limits, run);
        if matches!(status, LpStatus::Optimal | LpStatus::Infeasible | LpStatus::Cutoff) {
            self.lp.proof(&mut self.proof);
        }
        let mut completed = self.lp.values().to_vec();
        problem.snap(&mut completed);
        self.lp.restore(&self.before_completion);
        if status == LpStatus::Optimal { Ok(completed) } else { Err(status) }
    }

    /// Replaces `found` by the integer columns whose LP values are not whole, and the triggers of
    /// the implications that those values violate.
    pub(crate) fn fractionals(
        &self,
        problem: &Problem,
        bridge: &Bridge,
        found: &mut Vec<Fractional>,
    ) {
        let values = self.lp.values();
        found.clear();
        found.extend(bridge.integers().iter().filter_map(|&(column, var)| {
            let value = values[column];
            let is_whole = (value as i64) as f64 == value
                || (value - value.round()).abs() <= self.integrality[column];
            let is_inside = |(lower, upper)| lower < value && value < upper;
            (!is_whole && is_inside(self.lp.bounds(column))).then_some(Fractional {
                column,
                var,
                value,
            })
        }));
        if !problem.implications.is_empty() {
            self.add_violated_triggers(problem, bridge, found);
        }
    }

    /// The LP cannot see an implication, so a trigger's own value says nothing. It is given one that
    /// leans to the side whose implications the point misses by less.
    fn add_violated_triggers(
        &self,
        problem: &Problem,
        bridge: &Bridge,
        found: &mut Vec<Fractional>,
    ) {
        let values = self.lp.values();
        let mut misses = BTreeMap::<usize, [f64; 2]>::new();
        for &Implication { trigger, when, column, side, bound } in &problem.implications {
            let miss = side.outward() * (values[column] - bound);
            if miss > allowed_violation(bound) && self.lp.bounds(trigger) == (0.0, 1.0) {
                misses.entry(trigger).or_default()[usize::from(when)] += miss;
            }
        }
        found.iter().for_each(|fractional| _ = misses.remove(&fractional.column));
        found.extend(misses.into_iter().filter_map(|(column, misses)| {
            let value = (misses[0] / (misses[0] + misses[1])).clamp(LEAST_DOUBT, 1.0 - LEAST_DOUBT);
            let is_violated = misses[usize::from(values[column] > 0.5)] > 0.0 && value.is_finite();
            Some(Fractional { column, var: bridge.integer(column)?, value }).filter(|_| is_violated)
        }));
    }

    /// Whether the LP's point is still within the engine's bounds.
    pub(crate) fn is_within_node(&self, bridge: &Bridge, engine: &Engine) -> bool {
        let values = self.lp.values();
        bridge.integers().iter().all(|&(column, var)| {
            let ((lower, upper), known) = (engine.bounds(var), self.lp.bounds(column));
            (lower <= known.0 || lower - self.integrality[column] <= values[column])
                && (upper >= known.1 || values[column] <= upper + self.integrality[column])
        })
    }
}
