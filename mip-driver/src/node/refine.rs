//! Iterative refinement: moving the reals of a nearly feasible point until it passes the check.
//!
//! A row whose terms are near 1e10 must still hold to 1e-6, which is in their last digit. So the
//! residuals are taken exactly, over the decimals that a solution file would hold, and a magnified
//! LP finds the least correction. It prefers columns whose last digit is too fine to matter.
//! Where only coarse columns can help, their steps are rounded, so they are shaken and tried again.

use bigdecimal::BigDecimal;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::solve_counted;
use crate::control::Run;
use crate::lp::{Limits, Lp, LpStatus};
use crate::numerics::decimal::{exact, nearest};
use crate::numerics::tolerance::FEASIBILITY;
use crate::numerics::{Side, SparseView, Sum};
use crate::problem::{Implication, Problem};

const MOST_ROUNDS: usize = 200;

/// Shaking changes a value by up to this share: a few units in its last place.
const SHAKEN_SHARE: f64 = 8.0 * f64::EPSILON;

/// A side or a bound further away than this many tolerances is left out of the LP.
const FAR: f64 = 1e10;

/// A row may keep this share of its tolerance. One that misses by more is aimed at `AIMED_SHARE`.
const KEPT_SHARE: f64 = 0.9;
const AIMED_SHARE: f64 = 0.1;

/// A row is summed in decimals if its rounding is more than this share of its tolerance.
const DOUBTFUL_SHARE: f64 = 0.01;

/// A column is coarse if its last digit is worth more than this share of a row's tolerance.
const COARSE_SHARE: f64 = 0.3;

/// How far a row's activity may fall and rise, and the tolerance of the nearer side.
#[derive(Clone, Copy)]
struct Room {
    down: f64,
    up: f64,
    tolerance: f64,
}

impl Room {
    /// The row may miss by this `share` of its side. Its scaling has seen to a small side.
    fn new(
        row: (f64, SparseView<'_>, f64),
        is_integer: &[bool],
        point: &[f64],
        share: f64,
    ) -> Self {
        let (lower, entries, upper) = row;
        let term = |(column, value): (usize, f64)| (value, point[column]);
        let activity = Sum::of_products(entries.iter().map(term));
        let integers = entries.iter().filter(|&(column, _)| is_integer[column]);
        let (below, above) = (activity.minus(Sum::of(lower)), Sum::of(upper).minus(activity));
        let side = if below.value() < above.value() { lower } else { upper };
        let rest = side - Sum::of_products(integers.map(term)).value();
        let tolerance = FEASIBILITY.max(if rest.is_finite() { share * rest.abs() } else { 0.0 });
        let is_in_doubt =
            |room: Sum| room.lower() <= 0.0 && room.error() > DOUBTFUL_SHARE * tolerance;
        if !is_in_doubt(below) && !is_in_doubt(above) {
            return Self { down: below.value(), up: above.value(), tolerance };
        }
        let terms = entries.iter().map(|(column, value)| exact(value) * exact(point[column]));
        let activity: BigDecimal = terms.sum();
        let to =
            |side: f64| if side.is_finite() { nearest(&(exact(side) - &activity)) } else { side };
        Self { down: -to(lower), up: to(upper), tolerance }
    }

    fn is_met(self) -> bool {
        self.down.min(self.up) >= -KEPT_SHARE * self.tolerance
    }

    /// The least and the greatest change of the activity that a correction may make, in tolerances.
    fn changes(self) -> (f64, f64) {
        let reach = |room: f64| {
            let aimed = room / self.tolerance + AIMED_SHARE;
            unless_far(if self.is_met() { aimed.max(0.0) } else { aimed })
        };
        (-reach(self.down), reach(self.up))
    }
}

fn unless_far(tolerances: f64) -> f64 {
    if tolerances > FAR { f64::INFINITY } else { tolerances }
}

/// A point with the same integers that meets the rows, if `point` does not and one is near.
pub(crate) fn refine(problem: &Problem, point: &[f64], run: &mut Run) -> Option<Vec<f64>> {
    let mut point = point.to_vec();
    problem.snap(&mut point);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for round in 0..MOST_ROUNDS {
        let room =
            |row| Room::new(row, &problem.is_integer, &point, run.options.checked_tolerance());
        let rooms: Vec<Room> = problem.ranged_rows().map(room).collect();
        if rooms.iter().all(|room| room.is_met()) {
            run.count("solutions.refined", usize::from(round > 0));
            return (round > 0).then_some(point);
        }
        let correction = Correction { problem, rooms: &rooms, point: &point };
        point = match correction.solve(true, run) {
            Some(corrected) => corrected,
            None if round % 2 == 0 => correction.solve(false, run)?,
            None => correction.shaken(&mut random),
        };
        problem.snap(&mut point);
    }
    None
}

struct Correction<'a> {
    problem: &'a Problem,
    rooms: &'a [Room],
    point: &'a [f64],
}

impl Correction<'_> {
    /// The step of the column that moves some row by its tolerance, and none by more.
    fn unit(&self, column: usize) -> f64 {
        let rows = self.problem.columns().line(column).iter();
        rows.map(|(row, value)| self.rooms[row].tolerance / value.abs()).fold(1.0, f64::min)
    }

    /// The most tolerances of a row with no room for it that the column's last digit is worth.
    fn coarseness(&self, column: usize) -> f64 {
        let digit = f64::EPSILON * self.point[column].abs();
        let share = |(row, value): (usize, f64)| {
            let (room, effect) = (self.rooms[row], value.abs() * digit);
            if room.down.min(room.up) > effect { 0.0 } else { effect / room.tolerance }
        };
        self.problem.columns().line(column).iter().map(share).fold(0.0, f64::max)
    }

    /// The corrected point. In the LP a column has one variable to rise and one to fall.
    fn solve(&self, spares_coarse_columns: bool, run: &mut Run) -> Option<Vec<f64>> {
        let (problem, mut correction) = (self.problem, Problem::default());
        let units: Vec<f64> = (0..self.point.len()).map(|column| self.unit(column)).collect();
        let (mut lower, mut upper) = (problem.lower.clone(), problem.upper.clone());
        let is_active = |implication: &&Implication| implication.is_active(self.point);
        for &Implication { column, side, bound, .. } in
            problem.implications.iter().filter(is_active)
        {
            match side {
                Side::Lower => lower[column] = lower[column].max(bound.min(self.point[column])),
                Side::Upper => upper[column] = upper[column].min(bound.max(self.point[column])),
            }
        }
        for (column, &value) in self.point.iter().enumerate() {
            let coarseness = self.coarseness(column) / COARSE_SHARE;
            let is_held = problem.is_integer[column] || (spares_coarse_columns && coarseness > 1.0);
            for room in [upper[column] - value, value - lower[column]] {
                let most = if is_held { 0.0 } else { unless_far(room / units[column]) };
                correction.add_column(1.0 + coarseness, 0.0, most, false);
            }
        }
        for (entries, room) in problem.rows.lines().zip(self.rooms) {
            let both_ways = |(column, value): (usize, f64)| {
                let value = value * units[column] / room.tolerance;
                [(2 * column, value), (2 * column + 1, -value)]
            };
            let (least, greatest) = room.changes();
            correction.add_row(least, entries.iter().flat_map(both_ways), greatest);
        }
        let mut lp = Lp::new(&correction);
        let status = solve_counted(&mut lp, None, Limits::default(), run);
        let ways = lp.values().chunks(2);
        let steps = ways.zip(units).map(|(ways, unit)| (ways[0] - ways[1]) * unit);
        let moved = steps.zip(self.point).map(|(step, &value)| match step.is_normal() {
            true => nearest(&(exact(value) + exact(step))),
            false => value,
        });
        (status == LpStatus::Optimal).then(|| moved.collect())
    }

    /// The point with new last digits for the coarse columns of the rows that are not met.
    fn shaken(&self, random: &mut impl Rng) -> Vec<f64> {
        let mut point = self.point.to_vec();
        let rows = self.problem.rows.lines().zip(self.rooms).filter(|(_, room)| !room.is_met());
        for (column, _) in rows.flat_map(|(entries, _)| entries.iter()) {
            if !self.problem.is_integer[column] && self.coarseness(column) > COARSE_SHARE {
                point[column] *= 1.0 + SHAKEN_SHARE * random.random_range(-1.0..1.0);
            }
        }
        point
    }
}
