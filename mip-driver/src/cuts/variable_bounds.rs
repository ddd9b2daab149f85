//! Bounds on a column that are linear in one integer column, such as `flow ≤ capacity · open`.
//!
//! A cut that measures a continuous column from such a bound sees the integer behind it. They come
//! from short rows and from implications. Lower bounds are kept as upper bounds on the negated
//! column, so that there is one case to handle.

use hashbrown::HashMap;

use super::cut::{AT_BOUND, Point};
use super::structure::{RowSide, row_sides};
use crate::numerics::{Side, Sum};
use crate::problem::{Implication, Literal, Problem};

/// A row with more pairs of a binary and another column than this bounds none of them well.
const MAX_PAIRS_IN_ROW: usize = 64;

/// A steeper bound is a big M, and would only bring rounding errors into a cut.
const MAX_SLOPE: f64 = 1e8;

/// `side.outward() · column ≤ constant + slope · trigger`.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    pub(super) trigger: usize,
    pub(super) constant: f64,
    pub(super) slope: f64,
}

impl VariableBound {
    pub(super) fn at(self, values: &[f64]) -> f64 {
        self.constant + self.slope * values[self.trigger]
    }

    /// The lower of its values at the trigger's values zero and one.
    fn tightest(self) -> f64 {
        self.constant + self.slope.min(0.0)
    }
}

#[derive(Clone, Copy, Debug)]
enum Known {
    /// The bound for each value of a binary trigger. The column's own bound caps both when it is used.
    Binary {
        trigger: usize,
        limits: [f64; 2],
    },
    General(VariableBound),
}

#[derive(Debug)]
pub(super) struct VariableBounds {
    /// Indexed by [`slot`].
    known: Vec<Vec<Known>>,
    /// The place in `known[slot]` of each pair of a slot and a binary trigger.
    places: HashMap<(usize, usize), usize>,
}

fn slot(column: usize, side: Side) -> usize {
    2 * column + usize::from(side == Side::Upper)
}

impl VariableBounds {
    pub(super) fn new(problem: &Problem, implications: &[Implication]) -> Self {
        let known = vec![Vec::new(); 2 * problem.column_count()];
        let mut bounds = Self { known, places: HashMap::new() };
        for row in row_sides(problem) {
            bounds.add_binary_triggers(problem, &row);
            bounds.add_general_trigger(problem, &row);
        }
        for &Implication { trigger, when, column, side, bound } in implications {
            if !problem.is_binary(column) {
                let mut limits = [f64::INFINITY; 2];
                limits[usize::from(when)] = side.outward() * bound;
                bounds.add(slot(column, side), trigger, limits);
            }
        }
        bounds.places = HashMap::new();
        bounds
    }

    fn add_binary_triggers(&mut self, problem: &Problem, row: &RowSide) {
        if !(1..=MAX_PAIRS_IN_ROW).contains(&(row.literals.len() * row.others.len())) {
            return;
        }
        for &(column, coefficient) in &row.others {
            let residual = row.residual(problem, Some(column));
            let side = if coefficient > 0.0 { Side::Upper } else { Side::Lower };
            let own =
                if coefficient > 0.0 { problem.upper[column] } else { -problem.lower[column] };
            for &(literal, weight) in &row.literals {
                let mut limits = [residual / coefficient.abs(); 2];
                limits[usize::from(literal.value())] =
                    Sum::of(residual).minus(Sum::of(weight)).divided_by(coefficient.abs()).upper();
                if problem.is_integer[column] {
                    limits = limits.map(|limit| (limit + AT_BOUND).floor());
                }
                if limits[usize::from(literal.value())] < own - AT_BOUND {
                    self.add(slot(column, side), literal.column(), limits);
                }
            }
        }
    }

    /// A row of one continuous column and one general integer.
    fn add_general_trigger(&mut self, problem: &Problem, row: &RowSide) {
        let (&[first, second], []) = (&row.others[..], &row.literals[..]) else { return };
        for ((column, coefficient), (trigger, weight)) in [(first, second), (second, first)] {
            if !problem.is_integer[column] && problem.is_integer[trigger] {
                let side = if coefficient > 0.0 { Side::Upper } else { Side::Lower };
                let (constant, slope) =
                    (row.capacity / coefficient.abs(), -weight / coefficient.abs());
                let bound = VariableBound { trigger, constant, slope };
                self.known[slot(column, side)].push(Known::General(bound));
            }
        }
    }

    fn add(&mut self, slot: usize, trigger: usize, new: [f64; 2]) {
        let known = &mut self.known[slot];
        let place = *self.places.entry((slot, trigger)).or_insert_with(|| {
            known.push(Known::Binary { trigger, limits: new });
            known.len() - 1
        });
        if let Known::Binary { limits, .. } = &mut known[place] {
            *limits = [limits[0].min(new[0]), limits[1].min(new[1])];
        }
    }

    pub(super) fn count(&self, column: usize, side: Side) -> usize {
        self.known[slot(column, side)].len()
    }

    /// For each binary trigger, its more restrictive literal and the bound that this sets.
    pub(super) fn of_literals(
        &self,
        column: usize,
        side: Side,
    ) -> impl Iterator<Item = (Literal, f64)> + Clone {
        self.known[slot(column, side)].iter().filter_map(|&known| match known {
            Known::Binary { trigger, limits: [at_zero, at_one] } => {
                Some((Literal::new(trigger, at_one < at_zero), at_zero.min(at_one)))
            }
            Known::General(_) => None,
        })
    }

    /// The bound that is tightest at the point, unless the column's own bound is tighter there.
    pub(super) fn tightest(
        &self,
        column: usize,
        side: Side,
        point: Point,
    ) -> Option<VariableBound> {
        let own = side.outward() * point.minimiser(column, -side.outward());
        let mut best: Option<(f64, VariableBound)> = None;
        for &known in &self.known[slot(column, side)] {
            let bound = match known {
                Known::General(bound) => bound,
                Known::Binary { trigger, limits } => {
                    let [at_zero, at_one] = limits.map(|limit| limit.min(own));
                    VariableBound { trigger, constant: at_zero, slope: at_one - at_zero }
                }
            };
            if !(AT_BOUND..=MAX_SLOPE).contains(&bound.slope.abs()) || point.is_fixed(bound.trigger)
            {
                continue;
            }
            let value = bound.at(point.values);
            let is_better = best.map_or(value <= own + AT_BOUND, |(least, other)| {
                value < least - AT_BOUND
                    || (value <= least + AT_BOUND && bound.tightest() < other.tightest())
            });
            if is_better {
                best = Some((value, bound));
            }
        }
        best.map(|(_, bound)| bound)
    }
}
