//! Bounds for the slacks of indicator rows of which one must hold, as those of a maximum are.
//!
//! The LP cannot see an indicator row until its slack has a bound, and no single row gives one where
//! the result is free. But if one of `a·x + r ≤ 0` and `b·x + r ≤ 0` holds, the first is missed by at
//! most `(a − b)·x`, in which the shared terms `r` have cancelled. For an absolute value that gives
//! the convex hull.

use hashbrown::HashMap;

use crate::model::{Model, Variable};
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::numerics::{Side, Sum};

/// An operand may be defined by rows, or be another maximum. Each round reaches at least one step
/// further along such a chain.
const MOST_ROUNDS: usize = 10;

/// Lower and upper bounds of the model's variables, by [`Side`].
type Bounds = Vec<[f64; 2]>;

/// The least value of a sum of terms.
#[derive(Clone, Copy, Default)]
struct Least {
    finite: Sum,
    /// How many terms have no least value.
    unbounded: usize,
}

impl Least {
    fn of(terms: impl Iterator<Item = (usize, f64)>, bounds: &Bounds) -> Self {
        terms.fold(Self::default(), |Self { finite, unbounded }, (column, factor)| {
            match bounds[column][Side::Lower.times(factor) as usize] {
                bound if bound.is_finite() => {
                    Self { finite: finite.plus(Sum::product(factor, bound)), unbounded }
                }
                _ => Self { finite, unbounded: unbounded + 1 },
            }
        })
    }

    /// No less than what the terms leave of `side`.
    fn room_below(self, side: f64) -> f64 {
        let room = Sum::of(side).minus(self.finite).upper();
        if self.unbounded == 0 && room.is_finite() { room } else { f64::INFINITY }
    }
}

/// For each row of a disjunction, by how much at most a solution can miss its upper side. `bounds`
/// gives those of a variable.
pub(super) fn greatest_misses(
    model: &Model,
    bounds: impl Fn(usize) -> [f64; 2],
) -> HashMap<usize, f64> {
    let disjunctions = disjunctions(model);
    if disjunctions.is_empty() {
        return HashMap::new();
    }
    let bounds = tightened(model, &disjunctions, (0..model.variable_count()).map(bounds).collect());
    let misses =
        disjunctions.iter().flat_map(|rows| rows.iter().copied().zip(misses(model, rows, &bounds)));
    misses.filter(|&(_, miss)| miss < LARGEST_EXACT_INTEGER).collect()
}

/// The lists of indicator rows with only an upper side whose triggers sum to 1.
fn disjunctions(model: &Model) -> Vec<Vec<usize>> {
    let switched = model.indicators.iter().filter(|(row, indicator)| {
        indicator.when
            && model.row_lower[row.index()] == f64::NEG_INFINITY
            && model.row_upper[row.index()].is_finite()
    });
    let rows: HashMap<Variable, usize> =
        switched.map(|(row, of)| (of.trigger, row.index())).collect();
    let choices = model.rows().take_while(|_| !rows.is_empty()).filter(|row| {
        (row.lower, row.upper, row.indicator) == (1.0, 1.0, None) && row.terms().len() > 1
    });
    let switched_by = |(trigger, factor)| rows.get(&trigger).copied().filter(|_| factor == 1.0);
    choices.filter_map(|choice| choice.terms().map(switched_by).collect()).collect()
}

/// The bounds that `sign` times the row's terms being at most `side` sets.
fn implied_bounds(
    model: &Model,
    row: usize,
    sign: f64,
    side: f64,
    bounds: &Bounds,
) -> Vec<((usize, Side), f64)> {
    let terms = model.rows.line(row).iter().map(|(column, factor)| (column, sign * factor));
    let all = Least::of(terms.clone(), bounds);
    let implied = terms.filter_map(|(column, factor)| {
        let own = Least::of([(column, factor)].into_iter(), bounds);
        let others = Least {
            finite: all.finite.minus(own.finite),
            unbounded: all.unbounded - own.unbounded,
        };
        let (end, quotient) =
            (Side::Upper.times(factor), Sum::of(others.room_below(side)).divided_by(factor));
        let bound = quotient.value() + end.outward() * quotient.error();
        bound.is_finite().then_some(((column, end), bound))
    });
    implied.collect()
}

/// The bounds after propagating the plain rows and the disjunctions, until no more become finite.
fn tightened(model: &Model, disjunctions: &[Vec<usize>], mut bounds: Bounds) -> Bounds {
    let tighten = |bounds: &mut Bounds, ((column, side), bound): ((usize, Side), f64)| {
        let old = bounds[column][side as usize];
        bounds[column][side as usize] =
            if side == Side::Upper { old.min(bound) } else { old.max(bound) };
    };
    let infinite =
        |bounds: &Bounds| bounds.as_flattened().iter().filter(|bound| bound.is_infinite()).count();
    for _ in 0..MOST_ROUNDS {
        let before = infinite(&bounds);
        for view in model.rows().filter(|row| row.indicator.is_none()) {
            for (sign, side) in
                [(1.0, view.upper), (-1.0, -view.lower)].into_iter().filter(|it| it.1.is_finite())
            {
                implied_bounds(model, view.row.index(), sign, side, &bounds)
                    .into_iter()
                    .for_each(|it| tighten(&mut bounds, it));
            }
        }
        for rows in disjunctions {
            // A bound holds if each row sets one, and then it is the weakest of them.
            let mut weakest = HashMap::<(usize, Side), (usize, f64)>::new();
            for (key, bound) in rows
                .iter()
                .flat_map(|&row| implied_bounds(model, row, 1.0, model.row_upper[row], &bounds))
            {
                let (count, old) = weakest.entry(key).or_insert((0, bound));
                (*count, *old) = (
                    *count + 1,
                    if key.1 == Side::Upper { old.max(bound) } else { old.min(bound) },
                );
            }
            let shared = weakest.into_iter().filter(|(_, (count, _))| *count == rows.len());
            shared.for_each(|(key, (_, bound))| tighten(&mut bounds, (key, bound)));
        }
        if infinite(&bounds) == before {
            break;
        }
    }
    bounds
}

/// How far each row can be missed while another holds.
fn misses(model: &Model, rows: &[usize], bounds: &Bounds) -> Vec<f64> {
    let mut counts = HashMap::<(usize, u64), usize>::new();
    for (column, factor) in rows.iter().flat_map(|&row| model.rows.line(row).iter()) {
        *counts.entry((column, factor.to_bits())).or_default() += 1;
    }
    // What the row's own terms leave to the shared ones at most, or with −1 what they lack at most.
    let room = |row: usize, sign: f64| {
        let terms = model
            .rows
            .line(row)
            .iter()
            .filter(|&(at, factor)| counts[&(at, factor.to_bits())] < rows.len());
        Least::of(terms.map(|(at, factor)| (at, sign * factor)), bounds)
            .room_below(sign * model.row_upper[row])
    };
    let mut rooms: Vec<(f64, usize)> = rows.iter().map(|&row| (room(row, 1.0), row)).collect();
    rooms.sort_by(|a, b| b.0.total_cmp(&a.0));
    let miss = |&row: &usize| {
        let shared = rooms[usize::from(rooms[0].1 == row)].0;
        Sum::of(shared).plus(Sum::of(room(row, -1.0))).upper().max(0.0)
    };
    rows.iter().map(miss).collect()
}
