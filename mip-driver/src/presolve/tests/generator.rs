//! Small random problems, made of the patterns that presolve looks for.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::numerics::Side;
use crate::problem::{Implication, Problem};

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    /// Binary columns, mostly in packing, covering and partitioning rows.
    Binary,
    /// Bounded integer columns, with implications.
    Integer,
    /// Bounded integer columns, with whole numbers near the end of the exact range.
    Huge,
    /// Integer and continuous columns, some of these unbounded.
    Mixed,
}

struct Row {
    lower: f64,
    values: Vec<f64>,
    upper: f64,
}

struct Generator {
    random: Xoshiro256PlusPlus,
    family: Family,
    problem: Problem,
    /// Most rows are made to hold at this point, so that most problems are feasible.
    planted: Vec<f64>,
    rows: Vec<Row>,
}

pub(super) fn generate(family: Family, seed: u64) -> Problem {
    let random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut generator =
        Generator { random, family, problem: Problem::default(), planted: vec![], rows: vec![] };
    let columns = generator.random.random_range(2..=if family == Family::Binary { 9 } else { 6 });
    (0..columns).for_each(|_| generator.add_column());
    let twins = generator.random.random_bool(0.3).then(|| generator.pick(&[1.0, -1.0, 2.0]));
    for _ in 0..generator.random.random_range(1..=columns + 2) {
        generator.add_row(twins);
    }
    if family == Family::Integer {
        generator.add_implications();
    }
    let Generator { mut problem, rows, .. } = generator;
    for row in rows {
        problem.add_row(row.lower, row.values.into_iter().enumerate(), row.upper);
    }
    problem
}

impl Generator {
    fn pick(&mut self, choices: &[f64]) -> f64 {
        *choices.choose(&mut self.random).unwrap()
    }

    fn add_column(&mut self) {
        let is_integer = self.family != Family::Mixed || self.random.random_bool(0.4);
        let (mut lower, mut upper) = (0.0, 1.0);
        if self.family != Family::Binary && (!is_integer || self.random.random_bool(0.6)) {
            lower = self.pick(&[0.0, 0.0, 0.0, -2.0, 1.0]);
            if self.family == Family::Huge && self.random.random_bool(0.1) {
                lower = 1e15;
            }
            upper = lower + self.pick(&[0.0, 1.0, 2.0, 3.0, 3.0, 4.0]);
        }
        self.planted.push(lower + f64::from(self.random.random_range(0..=(upper - lower) as u32)));
        if !is_integer {
            lower -= self.pick(&[0.0, 0.0, 0.0, 0.0, 0.5, INFINITY]);
            upper += self.pick(&[0.0, 0.0, 7.5, INFINITY, INFINITY]);
        }
        let cost = if lower == 1e15 {
            0.0
        } else {
            self.pick(&[0.0, 0.0, 1.0, 1.0, -1.0, 2.0, -2.0, 5.0])
        };
        self.problem.add_column(cost, lower, upper, is_integer);
    }

    /// With `twins`, the second column is that multiple of the first.
    fn add_row(&mut self, twins: Option<f64>) {
        let mut values = self.row_values();
        if let Some(ratio) = twins {
            values[1] = ratio * values[0];
        }
        let activity: f64 = values.iter().zip(&self.planted).map(|(a, x)| a * x).sum();
        let mut room = || match self.family {
            Family::Binary | Family::Huge => self.pick(&[0.0, 0.0, 1.0, 1.0, 2.0]),
            Family::Integer | Family::Mixed => self.pick(&[0.0, 0.0, 1.0, 1.0, 2.0, 0.5, 5.0]),
        };
        let (lower, upper) = (activity - room(), activity + room());
        let (lower, upper) = match self.random.random_range(0..40) {
            0 => (upper, upper),
            1..=8 => (activity, activity),
            9..=12 => (lower, upper),
            13..=26 => (lower, INFINITY),
            _ => (-INFINITY, upper),
        };
        self.rows.push(Row { lower, values, upper });
    }

    /// Either fresh coefficients or a variation of an earlier row.
    fn row_values(&mut self) -> Vec<f64> {
        let mut columns: Vec<usize> = (0..self.planted.len()).collect();
        columns.shuffle(&mut self.random);
        let mut values = vec![0.0; columns.len()];
        let mut length = self.pick(&[1.0, 2.0, 2.0, 2.0, 3.0, 3.0, 4.0, 6.0]) as usize;
        if self.family != Family::Huge && !self.rows.is_empty() && self.random.random_bool(0.2) {
            let factor = self.pick(&[1.0, -1.0, 2.0]);
            let earlier = self.rows.choose(&mut self.random).unwrap();
            values = earlier.values.iter().map(|value| factor * value).collect();
            length = self.random.random_range(0..3);
        }
        let palette: &[f64] = match (self.family, self.random.random_range(0..4)) {
            (Family::Binary, 0 | 1) => &[1.0],
            (Family::Huge, 0 | 1) => &[1e12, 1e12 + 1.0, -1e12, 1e12 - 1.0, 1e9, 1.0, -1.0],
            (Family::Integer | Family::Mixed, 0) => &[0.5, -0.25, 1.5, 1.0, -20.0],
            (_, 2) => &[1.0, -1.0, 2.0, -2.0, 3.0, 4.0, -6.0],
            _ => &[1.0, -1.0],
        };
        for column in columns.into_iter().take(length) {
            let is_far = self.planted[column] >= 1e15;
            values[column] = if is_far { self.pick(&[1.0, -1.0]) } else { self.pick(palette) };
        }
        values
    }

    fn add_implications(&mut self) {
        for trigger in 0..self.planted.len() {
            if self.problem.is_binary(trigger) && self.random.random_bool(0.3) {
                let implication = Implication {
                    trigger,
                    when: self.random.random(),
                    column: self.random.random_range(0..self.planted.len()),
                    side: if self.random.random() { Side::Lower } else { Side::Upper },
                    bound: self.pick(&[0.0, 1.0, 1.5, 2.0]),
                };
                self.problem.implications.push(implication);
            }
        }
    }
}
