//! Feasibility jump (Luteberget and Sartor): local search that needs no LP.
//!
//! It minimises a weighted sum of the rows' violations, one column at a time. A column *jumps* to
//! the value that is best for that sum. When no sampled jump helps, the violated rows gain weight,
//! which reshapes the landscape until the point can leave its local minimum. The objective is one
//! more row, whose side falls with each solution.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::heuristic::{Applies, Heuristic, RootStage};
use crate::node::{Halt, SearchState, Step, Worker};
use crate::numerics::SparseMatrix;
use crate::numerics::tolerance::FEASIBILITY;
use crate::problem::{Footprint, Problem};

/// A step takes at most this work, and so much for each nonzero.
const BASE_WORK: u64 = 500_000;
const WORK_PER_NONZERO: u64 = 600;

/// A step ends after this share of that work with no new least count of violated rows.
const PATIENCE: f64 = 0.25;

/// With no solution, a step that keeps making progress may take this many times the work offered.
const OVERRUN: u64 = 8;

/// The columns of a violated row that are tried for each move.
const SAMPLES: usize = 12;

/// A row is violated beyond this. It is far below the tolerance, so that the walk's point cannot
/// beat the true optimum by using that tolerance up.
const VIOLATION: f64 = 1e-9;

/// The memory of a walk.
const FOOTPRINT: Footprint = Footprint { column: 36, row: 48, nonzero: 12 };

/// The place in `violated` of a row that holds.
const SATISFIED: usize = usize::MAX;

/// The next solution is to be better by this share of the objective.
const AIMED_GAIN: f64 = 1e-3;

pub(super) const FEASIBILITY_JUMP: Heuristic = Heuristic {
    counter: "heuristics.jump",
    is_enabled: |tuning| tuning.heuristics_jump,
    applies: Applies::WithoutSolution,
    needs_lp: false,
    is_costly: false,
    at_root: &[RootStage::Start],
    share: 1.5,
    worker: || Box::new(Jump::default()),
};

pub(super) const IMPROVING_JUMP: Heuristic = Heuristic {
    applies: Applies::WithGuide,
    is_costly: true,
    at_root: &[],
    share: 0.2,
    ..FEASIBILITY_JUMP
};

/// A step goes on where the last has stopped, unless there is a new incumbent to start from.
#[derive(Default)]
struct Jump {
    walk: Option<Walk>,
    /// The number of incumbents when the walk began.
    incumbents: u64,
}

/// It needs only the problem: no engine and no LP. By row means the objective last.
struct Walk {
    objective: SparseMatrix,
    point: Vec<f64>,
    sides: Vec<(f64, f64)>,
    activities: Vec<f64>,
    weights: Vec<f64>,
    violated: Vec<usize>,
    /// By row, its place in `violated`.
    places: Vec<usize>,
    /// The columns that have moved since the step's fewest violated rows, with their values before.
    moves: Vec<(usize, f64)>,
    work: u64,
}

impl Worker for Jump {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let overrun = if state.has_solution() { 1 } else { OVERRUN };
        let (problem, incumbent, stop) = (state.problem, &state.incumbent, &state.run.stop);
        if std::mem::replace(&mut self.incumbents, incumbent.count) < incumbent.count {
            self.walk = None;
        }
        if self.walk.is_none() && !stop.has_room(FOOTPRINT.of(problem)) {
            return Ok(Step::Paused);
        }
        let start = incumbent.guide.as_deref();
        let walk = self.walk.get_or_insert_with(|| Walk::new(problem, start, incumbent.cutoff()));
        let budget = BASE_WORK + WORK_PER_NONZERO * problem.rows.nonzero_count() as u64;
        let patience = (PATIENCE * budget.min(work) as f64) as u64;
        let budget = budget.min(overrun * work);
        let (mut fewest, mut end, mut best) = (usize::MAX, budget, None);
        while walk.work < end && !stop.is_due() && (best.is_none() || walk.work < work) {
            if walk.violated.len() < fewest {
                walk.moves.clear();
                (fewest, end) = (walk.violated.len(), budget.min(walk.work + patience));
            }
            if let Some(&row) = walk.violated.choose(&mut state.random) {
                walk.repair(problem, row, &mut state.random);
            } else {
                (best, fewest) = (Some(walk.point.clone()), usize::MAX);
                walk.aim_below(problem, walk.activities[problem.row_count()]);
            }
        }
        state.charge(std::mem::take(&mut walk.work) as usize);
        match best {
            Some(point) => _ = state.offer(&point, "feasibility jump"),
            None => state.offer_near_miss(walk.best_point()),
        }
        Ok(Step::Paused)
    }
}

impl Walk {
    fn new(problem: &Problem, start: Option<&[f64]>, cutoff: f64) -> Self {
        let cheapest = |column: usize| {
            let (lower, upper) = (problem.lower[column], problem.upper[column]);
            let best = if problem.costs[column] < 0.0 { upper } else { lower };
            if best.is_finite() { best } else { 0.0_f64.max(lower).min(upper) }
        };
        let point =
            start.map_or_else(|| (0..problem.column_count()).map(cheapest).collect(), Vec::from);
        let mut objective = SparseMatrix::default();
        objective.push_line(problem.costs.iter().copied().enumerate());
        let rows = || problem.rows.lines().chain(objective.lines());
        // A row starts with the weight that makes its largest coefficient one.
        let sides = problem.ranged_rows().map(|(lower, _, upper)| (lower, upper));
        let mut walk = Self {
            sides: sides.chain([(f64::NEG_INFINITY, f64::INFINITY)]).collect(),
            activities: rows().map(|row| row.dot(&point)).collect(),
            weights: rows().map(|row| row.largest().recip()).collect(),
            violated: Vec::new(),
            moves: Vec::new(),
            places: vec![SATISFIED; problem.row_count() + 1],
            work: 8 * problem.rows.nonzero_count() as u64,
            objective,
            point,
        };
        (0..problem.row_count()).for_each(|row| walk.refile(row));
        if cutoff.is_finite() {
            walk.aim_below(problem, cutoff - problem.offset);
        }
        walk
    }

    fn best_point(&self) -> Vec<f64> {
        let mut point = self.point.clone();
        self.moves.iter().rev().for_each(|&(column, value)| point[column] = value);
        point
    }

    /// Makes the objective's row demand less than this value of it.
    fn aim_below(&mut self, problem: &Problem, value: f64) {
        self.sides[problem.row_count()].1 = value - (AIMED_GAIN * value.abs()).max(FEASIBILITY);
        self.refile(problem.row_count());
        self.work += self.point.len() as u64;
    }

    /// The column's rows with its coefficients.
    fn column(problem: &Problem, column: usize) -> impl Iterator<Item = (usize, f64)> {
        problem.columns().line(column).iter().chain([(problem.row_count(), problem.costs[column])])
    }

    fn violation(&self, row: usize, activity: f64) -> f64 {
        let (lower, upper) = self.sides[row];
        (lower - activity).max(activity - upper).max(0.0)
    }

    fn refile(&mut self, row: usize) {
        let is_violated = self.violation(row, self.activities[row]) > VIOLATION;
        let place = self.places[row];
        if is_violated && place == SATISFIED {
            self.places[row] = self.violated.len();
            self.violated.push(row);
        } else if !is_violated && place != SATISFIED {
            self.violated.swap_remove(place);
            if let Some(&moved) = self.violated.get(place) {
                self.places[moved] = place;
            }
            self.places[row] = SATISFIED;
        }
    }

    /// Makes the best of some moves that help the violated row, or raises its weight.
    fn repair(&mut self, problem: &Problem, row: usize, random: &mut Xoshiro256PlusPlus) {
        let entries =
            if row < problem.row_count() { problem.rows.line(row) } else { self.objective.line(0) };
        let (mut best, mut largest) = ((0.0, 0, 0.0), 0.0_f64);
        self.work += 100;
        for sample in 0..entries.len().min(SAMPLES) {
            let index = if entries.len() > SAMPLES {
                random.random_range(0..entries.len())
            } else {
                sample
            };
            let (column, value) = (entries.indices[index] as usize, entries.values[index]);
            let shift = self.jump(problem, row, column, value);
            largest = largest.max(value.abs());
            if shift != 0.0 {
                self.work += 20 + 4 * problem.columns().line(column).len() as u64;
                let gain = self.gain(problem, column, shift);
                if gain > best.0 {
                    best = (gain, column, shift);
                }
            }
        }
        let (gain, column, shift) = best;
        if gain > 0.0 {
            self.moves.push((column, self.point[column]));
            self.point[column] += shift;
            for (row, value) in Self::column(problem, column) {
                self.activities[row] += shift * value;
                self.refile(row);
            }
        } else {
            self.weights[row] += largest.recip();
        }
    }

    /// The shift of the column that repairs the row, or goes as far that way as its bounds allow.
    fn jump(&self, problem: &Problem, row: usize, column: usize, coefficient: f64) -> f64 {
        let (activity, (lower, upper)) = (self.activities[row], self.sides[row]);
        let mut shift = (activity.max(lower).min(upper) - activity) / coefficient;
        if problem.is_integer[column] {
            shift = (shift.abs() - FEASIBILITY).ceil().max(1.0).copysign(shift);
        }
        let value = self.point[column];
        (value + shift).max(problem.lower[column]).min(problem.upper[column]) - value
    }

    /// By how much a shift lowers the weighted violation.
    fn gain(&self, problem: &Problem, column: usize, shift: f64) -> f64 {
        let change = |(row, value): (usize, f64)| {
            let activity = self.activities[row];
            self.weights[row]
                * (self.violation(row, activity) - self.violation(row, activity + shift * value))
        };
        Self::column(problem, column).filter(|entry| entry.1 != 0.0).map(change).sum()
    }
}
