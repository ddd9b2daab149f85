//! Feasibility jump (Luteberget and Sartor): local search that needs no LP.
//!
//! It minimises a weighted sum of the rows' violations, one column at a time. A column *jumps* to
//! the value that is best for that sum. When no sampled jump helps, the violated rows gain weight,
//! which reshapes the landscape until the point can leave its local minimum.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::node::SearchState;
use crate::numerics::SparseMatrix;
use crate::numerics::tolerance::FEASIBILITY;
use crate::problem::{Footprint, Problem};

/// The work allowed: this much, and so much for each nonzero.
const BASE_WORK: u64 = 500_000;
const WORK_PER_NONZERO: u64 = 600;

/// The walk gives up after this share of that work with no new least count of violated rows.
const PATIENCE: f64 = 0.25;

/// The columns of a violated row that are tried for each move.
const SAMPLES: usize = 12;

/// A row is violated beyond this. It is far below the tolerance, so that the walk's point cannot
/// beat the true optimum by using that tolerance up.
const VIOLATION: f64 = 1e-9;

/// The memory of a walk.
const FOOTPRINT: Footprint = Footprint { column: 24, row: 32, nonzero: 12 };

/// The place in `violated` of a row that holds.
const SATISFIED: usize = usize::MAX;

struct Walk<'a> {
    problem: &'a Problem,
    columns: SparseMatrix,
    point: Vec<f64>,
    activities: Vec<f64>,
    weights: Vec<f64>,
    violated: Vec<usize>,
    /// By row, its place in `violated`.
    places: Vec<usize>,
    work: u64,
}

pub(crate) fn feasibility_jump(state: &mut SearchState<'_, '_>) {
    if !state.run.stop.has_room(FOOTPRINT.of(state.problem)) {
        return;
    }
    let mut walk = Walk::new(state.problem);
    let budget = BASE_WORK + WORK_PER_NONZERO * state.problem.rows.nonzero_count() as u64;
    let patience = (PATIENCE * budget as f64) as u64;
    let (mut fewest, mut end) = (usize::MAX, budget);
    while walk.work < end && !state.run.stop.is_due() {
        if walk.violated.len() < fewest {
            (fewest, end) = (walk.violated.len(), budget.min(walk.work + patience));
        }
        if !walk.step(&mut state.random) {
            state.offer(&walk.point, "feasibility jump");
            break;
        }
    }
    state.other_work += walk.work;
}

impl<'a> Walk<'a> {
    fn new(problem: &'a Problem) -> Self {
        let start = |column: usize| {
            let (lower, upper) = (problem.lower[column], problem.upper[column]);
            let best = if problem.costs[column] < 0.0 { upper } else { lower };
            if best.is_finite() { best } else { 0.0_f64.max(lower).min(upper) }
        };
        let point: Vec<f64> = (0..problem.column_count()).map(start).collect();
        // A row starts with the weight that makes its largest coefficient one.
        let largest =
            problem.rows.lines().map(|row| row.iter().fold(0.0, |m: f64, e| m.max(e.1.abs())));
        let mut walk = Self {
            problem,
            columns: problem.rows.transposed(point.len()),
            activities: problem.rows.lines().map(|row| row.dot(&point)).collect(),
            point,
            weights: largest.map(f64::recip).collect(),
            violated: Vec::new(),
            places: vec![SATISFIED; problem.row_count()],
            work: 0,
        };
        (0..problem.row_count()).for_each(|row| walk.refile(row));
        walk
    }

    fn violation(&self, row: usize, activity: f64) -> f64 {
        (self.problem.row_lower[row] - activity)
            .max(activity - self.problem.row_upper[row])
            .max(0.0)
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

    /// Makes one move or raises one weight. Returns `false` if no row is violated.
    fn step(&mut self, random: &mut Xoshiro256PlusPlus) -> bool {
        let Some(&row) = self.violated.choose(random) else { return false };
        let entries = self.problem.rows.line(row);
        self.work += 100;
        let mut best = (0.0, 0, 0.0);
        let mut largest: f64 = 0.0;
        for sample in 0..entries.len().min(SAMPLES) {
            let index = if entries.len() > SAMPLES {
                random.random_range(0..entries.len())
            } else {
                sample
            };
            let (column, value) = (entries.indices[index] as usize, entries.values[index]);
            let shift = self.jump(row, column, value);
            let gain = self.gain(column, shift);
            if gain > best.0 {
                best = (gain, column, shift);
            }
            largest = largest.max(value.abs());
        }
        if best.0 > 0.0 {
            self.shift(best.1, best.2);
        } else {
            self.weights[row] += largest.recip();
        }
        true
    }

    /// The shift of the column that repairs the row, or goes as far that way as its bounds allow.
    fn jump(&self, row: usize, column: usize, coefficient: f64) -> f64 {
        let (problem, activity) = (self.problem, self.activities[row]);
        let wanted = activity.max(problem.row_lower[row]).min(problem.row_upper[row]);
        let mut shift = (wanted - activity) / coefficient;
        if problem.is_integer[column] {
            shift = (shift.abs() - FEASIBILITY).ceil().max(1.0).copysign(shift);
        }
        let value = self.point[column];
        (value + shift).max(problem.lower[column]).min(problem.upper[column]) - value
    }

    /// By how much a shift lowers the weighted violation.
    fn gain(&mut self, column: usize, shift: f64) -> f64 {
        if shift == 0.0 {
            return 0.0;
        }
        let entries = self.columns.line(column);
        self.work += 20 + 4 * entries.len() as u64;
        let change = |(row, value): (usize, f64)| {
            let activity = self.activities[row];
            self.weights[row]
                * (self.violation(row, activity) - self.violation(row, activity + shift * value))
        };
        entries.iter().map(change).sum()
    }

    fn shift(&mut self, column: usize, shift: f64) {
        self.point[column] += shift;
        for index in 0..self.columns.line(column).len() {
            let entries = self.columns.line(column);
            let row = entries.indices[index] as usize;
            self.activities[row] += shift * entries.values[index];
            self.refile(row);
        }
    }
}
