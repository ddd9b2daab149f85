//! The exact answer for a sketch.
//!
//! Semi-continuous columns and ordered sets split the domain into boxes. In each box the narrow
//! integers are enumerated, and the open columns, real or wide, are left to elimination.

use mip_driver::SosKind;

use super::elimination::{Coefficients, Fraction, Minimum, System};
use super::sketch::{Domain, INFINITE, Row, Sketch, Terms};

/// In the model's units, except that the objective is minimised.
#[derive(Debug)]
pub(super) enum Answer {
    Infeasible,
    Unbounded,
    Optimal { objective: f64, values: Vec<f64> },
}

/// The lower and upper bound of each column.
type Bounds = Vec<(i128, i128)>;

struct Enumeration<'a> {
    sketch: &'a Sketch,
    costs: Terms,
    /// The columns that are not enumerated. `open[k]` is variable `k + 1` of the elimination.
    open: Vec<usize>,
    best: Option<(Fraction, Vec<Fraction>)>,
    is_unbounded: bool,
}

pub(super) fn answer(sketch: &Sketch) -> Answer {
    let columns = &sketch.columns;
    let open = (0..columns.len()).filter(|&j| columns[j].domain != Domain::Narrow).collect();
    let mut enumeration =
        Enumeration { sketch, costs: sketch.costs(), open, best: None, is_unbounded: false };
    for mut bounds in boxes(sketch) {
        if bounds.iter().all(|(lower, upper)| lower <= upper) {
            enumeration.descend(&mut bounds);
        }
    }
    let real = |value: Fraction| *value.numer() as f64 / *value.denom() as f64;
    match enumeration.best {
        _ if enumeration.is_unbounded => Answer::Unbounded,
        None => Answer::Infeasible,
        Some((cost, point)) => Answer::Optimal {
            objective: real((cost + sketch.constant) / sketch.cost_divisor),
            values: point
                .iter()
                .zip(columns)
                .map(|(x, column)| real(x / column.divisor()))
                .collect(),
        },
    }
}

fn boxes(sketch: &Sketch) -> Vec<Bounds> {
    let mut boxes: Vec<Bounds> = vec![sketch.columns.iter().map(|c| (c.lower, c.upper)).collect()];
    for (index, _) in sketch.columns.iter().enumerate().filter(|(_, column)| column.is_semi) {
        let mut switched_off = boxes.clone();
        switched_off.iter_mut().for_each(|bounds| bounds[index] = (0, 0));
        boxes.extend(switched_off);
    }
    for (kind, members) in &sketch.sets {
        let width = members.len().min(if *kind == SosKind::One { 1 } else { 2 });
        let with_window = |mut bounds: Bounds, window: &[usize]| {
            for &member in members.iter().filter(|member| !window.contains(member)) {
                bounds[member] = (bounds[member].0.max(0), bounds[member].1.min(0));
            }
            bounds
        };
        let split = |bounds: &Bounds| -> Vec<_> {
            members.windows(width).map(|window| with_window(bounds.clone(), window)).collect()
        };
        boxes = boxes.iter().flat_map(split).collect();
    }
    boxes
}

fn activity_range(terms: &Terms, bounds: &Bounds) -> (i128, i128) {
    terms.iter().fold((0, 0), |(least, most), &(column, coefficient)| {
        let (a, b) = (coefficient * bounds[column].0, coefficient * bounds[column].1);
        (least + a.min(b), most + a.max(b))
    })
}

impl Enumeration<'_> {
    fn descend(&mut self, bounds: &mut Bounds) {
        if self.is_unbounded || self.is_hopeless(bounds) {
            return;
        }
        let is_next = |&j: &usize| bounds[j].0 < bounds[j].1 && !self.open.contains(&j);
        let Some(column) = (0..bounds.len()).find(is_next) else { return self.complete(bounds) };
        let (lower, upper) = bounds[column];
        for value in lower..=upper {
            bounds[column] = (value, value);
            self.descend(bounds);
        }
        bounds[column] = (lower, upper);
    }

    fn active_rows(&self, bounds: &Bounds) -> impl Iterator<Item = &Row> {
        let is_on = |(trigger, when): (usize, bool)| bounds[trigger] == (when.into(), when.into());
        self.sketch.rows.iter().filter(move |row| row.indicator.is_none_or(is_on))
    }

    fn is_hopeless(&self, bounds: &Bounds) -> bool {
        let least_cost = Fraction::from(activity_range(&self.costs, bounds).0);
        self.best.as_ref().is_some_and(|best| least_cost >= best.0)
            || self.active_rows(bounds).any(|row| {
                let (least, most) = activity_range(&row.terms, bounds);
                (row.upper < INFINITE && least > row.upper)
                    || (row.lower > -INFINITE && most < row.lower)
            })
    }

    /// Solves for the open columns, and branches if the wide integer is fractional. The optimum is
    /// convex in it, so that ends after a step or two.
    fn complete(&mut self, bounds: &Bounds) {
        let Some(Minimum { point, is_unbounded }) = self.system(bounds).minimise() else { return };
        let mut values: Vec<Fraction> = bounds.iter().map(|bound| bound.0.into()).collect();
        self.open.iter().zip(&point[1..]).for_each(|(&column, &value)| values[column] = value);
        let is_wide = |column: usize| self.sketch.columns[column].domain == Domain::Wide;
        if let Some(wide) = (0..values.len()).find(|&j| is_wide(j) && !values[j].is_integer()) {
            for whole in [values[wide].floor(), values[wide].ceil()] {
                let mut half = bounds.clone();
                let side = if whole < values[wide] { &mut half[wide].1 } else { &mut half[wide].0 };
                *side = whole.to_integer();
                self.complete(&half);
            }
            return;
        }
        self.is_unbounded |= is_unbounded;
        let cost = self.costs.iter().map(|&(column, cost)| values[column] * cost).sum();
        if self.best.as_ref().is_none_or(|best| cost < best.0) {
            self.best = Some((cost, values));
        }
    }

    /// The rows and bounds over the open columns, once the others are fixed.
    fn system(&self, bounds: &Bounds) -> System {
        let mut system = System::default();
        let mut require = |lower: i128, terms: &[(usize, i128)], upper: i128| {
            let (coefficients, fixed) = self.split(terms, bounds);
            if upper < INFINITE {
                system.require(coefficients, upper - fixed);
            }
            if lower > -INFINITE {
                system.require(coefficients.map(|value| -value), fixed - lower);
            }
        };
        self.active_rows(bounds).for_each(|row| require(row.lower, &row.terms, row.upper));
        self.open.iter().for_each(|&j| require(bounds[j].0, &[(j, 1)], bounds[j].1));
        let (mut objective, _) = self.split(&self.costs, bounds);
        objective[0] = -1;
        system.require(objective, 0);
        system
    }

    /// The coefficients of the open columns, and the activity of the others.
    fn split(&self, terms: &[(usize, i128)], bounds: &Bounds) -> (Coefficients, i128) {
        let (mut coefficients, mut fixed) = (Coefficients::default(), 0);
        for &(column, value) in terms {
            match self.open.iter().position(|&open| open == column) {
                Some(place) => coefficients[place + 1] += value,
                None => fixed += value * bounds[column].0,
            }
        }
        (coefficients, fixed)
    }
}
