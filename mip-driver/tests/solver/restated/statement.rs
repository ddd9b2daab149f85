//! A model in exact decimals, and the ways to state it anew that leave its optimum where it is.

use bigdecimal::{BigDecimal, RoundingMode, Zero};
use mip_driver::{Model, Sense, VariableKind};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Random;
use crate::models::sum;

/// Each number is a factor times a power of ten. These factors have exact reciprocals.
const UNIT_FACTORS: [i64; 6] = [100, 100, 100, 200, 250, 400];
const ROW_FACTORS: [i64; 5] = [100, 100, 100, 137, 725];

/// A lower and an upper end, either of which may be missing.
pub(super) type Range = [Option<BigDecimal>; 2];

#[derive(Clone)]
struct Column {
    bounds: Range,
    cost: BigDecimal,
    is_integer: bool,
}

#[derive(Clone)]
struct Row {
    terms: Vec<(usize, BigDecimal)>,
    sides: Range,
}

/// A minimisation, with an optimal point if one is known exactly.
#[derive(Clone, Default)]
pub(super) struct Statement {
    columns: Vec<Column>,
    rows: Vec<Row>,
    constant: BigDecimal,
    optimum: Option<Vec<BigDecimal>>,
}

pub(super) fn hundredths(count: i64) -> BigDecimal {
    BigDecimal::new(count.into(), 2)
}

fn nearest(number: &BigDecimal) -> f64 {
    number.to_scientific_notation().parse().unwrap()
}

/// Whether an `f64` stands for exactly this number, with a digit to spare.
fn is_representable(number: &BigDecimal) -> bool {
    number.normalized().digits() <= 14 && number.abs() < 1_000_000_000_000_000_i64
}

fn scaled(range: &Range, factor: &BigDecimal) -> Range {
    let mut range = range.clone().map(|end| end.map(|end| end * factor));
    if *factor < BigDecimal::zero() {
        range.reverse();
    }
    range
}

fn shift(range: &mut Range, distance: &BigDecimal) {
    range.iter_mut().flatten().for_each(|end| *end += distance);
}

fn contains([lower, upper]: &Range, value: &BigDecimal) -> bool {
    lower.as_ref().is_none_or(|end| end <= value) && upper.as_ref().is_none_or(|end| value <= end)
}

fn factor(random: &mut Random, factors: &[i64], powers: [i64; 2]) -> BigDecimal {
    let sign = if random.random_bool(0.3) { -1 } else { 1 };
    let power = random.random_range(powers[0]..=powers[1]);
    BigDecimal::new((sign * factors.choose(random).unwrap()).into(), 2 - power)
}

impl Row {
    fn activity(&self, point: &[BigDecimal]) -> BigDecimal {
        self.terms.iter().map(|(column, value)| value * &point[*column]).sum()
    }
}

impl Statement {
    /// Adds a column from zero to `upper`. Like all data, its numbers are in hundredths.
    pub(super) fn add_column(&mut self, cost: i64, upper: Option<i64>, is_integer: bool) -> usize {
        let bounds = [Some(0), upper].map(|end| end.map(hundredths));
        self.columns.push(Column { bounds, cost: hundredths(cost), is_integer });
        self.columns.len() - 1
    }

    pub(super) fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (usize, i64)>,
        sides: [Option<i64>; 2],
    ) {
        let terms = terms.into_iter().map(|(column, value)| (column, hundredths(value))).collect();
        self.rows.push(Row { terms, sides: sides.map(|side| side.map(hundredths)) });
    }

    /// Takes these optimal values for exact, if a few decimals of them satisfy the model.
    pub(super) fn note_optimum(&mut self, values: &[f64]) {
        let decimal = |value: &f64| {
            let value: BigDecimal = format!("{value:e}").parse().unwrap();
            value.with_scale_round(4, RoundingMode::HalfEven)
        };
        let point: Vec<_> = values.iter().map(decimal).collect();
        let is_feasible = point.iter().zip(values).all(|(a, b)| (nearest(a) - b).abs() < 1e-9)
            && self.columns.iter().zip(&point).all(|(column, at)| contains(&column.bounds, at))
            && self.rows.iter().all(|row| contains(&row.sides, &row.activity(&point)));
        self.optimum = is_feasible.then_some(point);
    }

    pub(super) fn optimum(&self) -> Option<Vec<f64>> {
        self.optimum.as_ref().map(|point| point.iter().map(nearest).collect())
    }

    /// Moves some sides and bounds up to the optimum, and adds rows that pass through it.
    pub(super) fn tighten(&mut self, random: &mut Random) {
        let Some(point) = &self.optimum else { return };
        for _ in 0..random.random_range(0..4) {
            let first = random.random_range(0..point.len());
            let columns = (first..first + random.random_range(1..=4)).map(|at| at % point.len());
            let terms = columns.map(|at| (at, hundredths(random.random_range(1..900)))).collect();
            let mut row = Row { terms, sides: [None, None] };
            row.sides[random.random_range(0..2)] = Some(row.activity(point));
            self.rows.push(row);
        }
        let share = *[0.02, 0.1, 0.5].choose(random).unwrap();
        let bounds = self.columns.iter_mut().map(|column| &mut column.bounds).zip(point.clone());
        let sides = self.rows.iter_mut().map(|row| (row.activity(point), &mut row.sides));
        for (range, value) in bounds.chain(sides.map(|(activity, sides)| (sides, activity))) {
            for end in range.iter_mut().filter(|_| random.random_bool(share)) {
                *end = Some(value.clone());
            }
        }
    }

    /// Gives columns other origins, units and signs, and scales rows. A change is left out if it
    /// would give a number more digits than an `f64` has.
    pub(super) fn restate(&mut self, random: &mut Random, farthest_integer: i64) {
        let mut share = || *[0.0, 0.2, 0.6, 1.0].choose(random).unwrap();
        let (shifted, converted, multiplied) = (share(), share(), share());
        for column in 0..self.columns.len() {
            let is_integer = self.columns[column].is_integer;
            let reach = 10_i64.pow(random.random_range(2..=7));
            let distance = random.random_range(-reach..=reach);
            let distance =
                if is_integer { distance / 100 % farthest_integer * 100 } else { distance };
            let unit = match is_integer {
                true => factor(random, &[100], [0, 0]),
                false => factor(random, &UNIT_FACTORS, [-6, 4]).min(10_000.into()),
            };
            let distance = hundredths(if random.random_bool(shifted) { distance } else { 0 });
            let unit = if random.random_bool(converted) { unit } else { 1.into() };
            self.substitute(column, &distance, &unit);
        }
        for row in &mut self.rows {
            let factor = factor(random, &ROW_FACTORS, [-4, 4]);
            let terms = row.terms.iter().map(|(column, value)| (*column, value * &factor));
            let new = Row { terms: terms.collect(), sides: scaled(&row.sides, &factor) };
            if random.random_bool(multiplied) && new.sides.iter().flatten().all(is_representable) {
                *row = new;
            }
        }
    }

    /// Writes the column as `unit · new − distance`.
    fn substitute(&mut self, column: usize, distance: &BigDecimal, unit: &BigDecimal) {
        let mut changed_rows = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            if let Some(place) = row.terms.iter().position(|term| term.0 == column) {
                let mut row = row.clone();
                shift(&mut row.sides, &(&row.terms[place].1 * distance));
                row.terms[place].1 *= unit;
                changed_rows.push((index, row));
            }
        }
        let mut sides = changed_rows.iter().flat_map(|(_, row)| row.sides.iter().flatten());
        if !sides.all(is_representable) {
            return;
        }
        changed_rows.into_iter().for_each(|(index, row)| self.rows[index] = row);
        let (Column { bounds, cost, .. }, reciprocal) = (&mut self.columns[column], unit.inverse());
        self.constant -= &*cost * distance;
        *cost *= unit;
        shift(bounds, distance);
        *bounds = scaled(bounds, &reciprocal);
        if let Some(point) = &mut self.optimum {
            point[column] = (&point[column] + distance) * &reciprocal;
        }
    }

    pub(super) fn to_model(&self) -> Model {
        let ends = |[lower, upper]: &Range| {
            let end = |end: &Option<_>, missing| end.as_ref().map_or(missing, nearest);
            (end(lower, f64::NEG_INFINITY), end(upper, f64::INFINITY))
        };
        let mut model = Model::new();
        let mut add = |column: &Column| {
            let kind =
                [VariableKind::Continuous, VariableKind::Integer][column.is_integer as usize];
            let (lower, upper) = ends(&column.bounds);
            model.add_variable("", kind, lower, upper).unwrap()
        };
        let variables: Vec<_> = self.columns.iter().map(&mut add).collect();
        for row in &self.rows {
            let terms =
                row.terms.iter().map(|(column, value)| (variables[*column], nearest(value)));
            let (lower, upper) = ends(&row.sides);
            model.add_row("", sum(terms).between(lower, upper)).unwrap();
        }
        let costs = self.columns.iter().map(|column| nearest(&column.cost));
        let objective = sum(variables.into_iter().zip(costs)) + nearest(&self.constant);
        model.set_objective(Sense::Minimize, objective).unwrap();
        model
    }
}
