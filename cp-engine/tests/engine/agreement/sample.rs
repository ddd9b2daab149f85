//! A small random model, with the list of its solutions kept beside it by plain arithmetic.

use std::ops::ControlFlow;
use std::rc::Rc;

use cp_engine::{Bound, Engine, Expression, Outcome, Relation, Solution, Solver, Var};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const MOST_POINTS: usize = 1_500;

/// A value for each variable of the sample.
pub(super) type Point = Vec<i64>;

/// A part of a model, and what it means at a point.
pub(super) type Meant<T, V> = (T, Rc<dyn Fn(&Point) -> V>);

pub(super) struct Sample {
    pub(super) engine: Engine,
    pub(super) random: Xoshiro256PlusPlus,
    pub(super) vars: Vec<Var>,
    /// The points that satisfy every constraint so far, in order.
    pub(super) points: Vec<Point>,
    /// The bounds of variables that were made without any. They are stated at the last moment.
    postponed: Vec<Relation>,
}

impl Sample {
    pub(super) fn new(seed: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (engine, points) = (Engine::new(), vec![Vec::new()]);
        let mut sample = Self { engine, random, vars: Vec::new(), points, postponed: Vec::new() };
        let boolean_share = sample.pick(&[0.0, 0.3, 0.9]);
        for _ in 0..sample.random.random_range(2..=9) {
            sample.add_var(boolean_share);
        }
        sample
    }

    fn add_var(&mut self, boolean_share: f64) {
        let lower = self.random.random_range(-4..=2);
        let range = lower..lower + self.random.random_range(1..=7);
        let range = if self.random.random_bool(boolean_share) { 0..2 } else { range };
        if self.points.len() * range.clone().count() > MOST_POINTS {
            return;
        }
        let is_postponed = self.random.random_ratio(1, 5);
        let var = match is_postponed {
            true => self.engine.new_integer(..).unwrap(),
            false if range == (0..2) => self.engine.new_boolean().var(),
            false => self.engine.new_integer(range.clone()).unwrap(),
        };
        self.postponed.extend(is_postponed.then(|| var.within(range.clone())));
        self.vars.push(var);
        let points = self.points.iter();
        self.points = points.flat_map(|p| range.clone().map(|v| [&p[..], &[v]].concat())).collect();
    }

    pub(super) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    /// Makes a variable, or its negation, of one of the sample's.
    pub(super) fn var(&mut self) -> Meant<Var, i64> {
        let (index, sign) = (self.random.random_range(0..self.vars.len()), self.pick(&[1, -1]));
        let var = if sign > 0 { self.vars[index] } else { -self.vars[index] };
        (var, Rc::new(move |point| sign * point[index]))
    }

    /// A value near to one that `meaning` has in a solution.
    pub(super) fn value_near(&mut self, meaning: &dyn Fn(&Point) -> i64) -> i64 {
        self.points.choose(&mut self.random).map_or(0, meaning) + self.pick(&[-1, 0, 0, 0, 1])
    }

    pub(super) fn literal(&mut self) -> Meant<Bound, bool> {
        let (var, value) = self.var();
        let least = self.value_near(&*value);
        (var.at_least(least), Rc::new(move |point| value(point) >= least))
    }

    pub(super) fn literals(&mut self, most: usize) -> Meant<Vec<Bound>, Vec<bool>> {
        let count = self.random.random_range(0..=most);
        let (literals, meanings): (Vec<_>, Vec<_>) = (0..count).map(|_| self.literal()).unzip();
        (literals, Rc::new(move |point| meanings.iter().map(|holds| holds(point)).collect()))
    }

    /// A sum with repeated variables, literals, and now and then huge coefficients.
    pub(super) fn expression(&mut self) -> Meant<Expression, i64> {
        let constant = self.random.random_range(-3..=3);
        let (mut expression, mut terms) = (Expression::from(constant), Vec::new());
        let (largest, scale) = self.pick(&[(1, 1), (1, 1), (1, 3), (4, 1), (9, 1), (3, 1 << 50)]);
        for _ in 0..self.pick(&[0, 1, 1, 1, 2, 2, 3, 5]) {
            let weight = scale * self.random.random_range(1..=largest) * self.pick(&[1, -1]);
            if self.random.random_ratio(1, 6) {
                let (literal, holds) = self.literal();
                expression += weight * literal;
                terms.push((weight, Rc::new(move |point: &Point| holds(point).into()) as _));
            } else {
                let (var, value) = self.var();
                expression -= var * -weight;
                terms.push((weight, value));
            }
        }
        let value = move |point: &Point| {
            let terms: &[Meant<i64, i64>] = &terms;
            constant + terms.iter().map(|(weight, value)| weight * value(point)).sum::<i64>()
        };
        (expression, Rc::new(value))
    }

    pub(super) fn relation(&mut self) -> Meant<Relation, bool> {
        let ((left, left_value), (right, right_value)) = (self.expression(), self.expression());
        let gap = move |point: &Point| left_value(point) - right_value(point);
        let (shift, width) = (self.value_near(&gap), self.random.random_range(0..=4));
        let (relation, gaps, is_inside) = match self.random.random_range(0..6) {
            0 => (left.at_most(right + shift), i64::MIN..=shift, true),
            1 => (left.at_least(shift + right), shift..=i64::MAX, true),
            2 => (left.equal_to(right + shift), shift..=shift, true),
            3 => (left.not_equal_to(right + shift), shift..=shift, false),
            4 => ((left - right).within(shift..shift + width), shift..=shift + width - 1, true),
            _ => (!(left - right).within(shift..=shift + width), shift..=shift + width, false),
        };
        (relation, Rc::new(move |point| gaps.contains(&gap(point)) == is_inside))
    }

    /// `x + c ≤ y` or `x + c ≠ y`, which have propagators of their own.
    pub(super) fn pair(&mut self) -> Meant<Relation, bool> {
        let ((x, x_value), (y, y_value)) = (self.var(), self.var());
        let gap = move |point: &Point| y_value(point) - x_value(point);
        let offset = self.value_near(&gap);
        if self.random.random() {
            (y.at_least(x + offset), Rc::new(move |point| gap(point) >= offset))
        } else {
            (y.not_equal_to(x + offset), Rc::new(move |point| gap(point) != offset))
        }
    }

    /// Relations and literals that are joined by `or` and `and`, and negated, up to this depth.
    pub(super) fn formula(&mut self, depth: u32) -> Meant<Relation, bool> {
        if depth == 0 {
            let (literal, holds) = self.literal();
            return if self.random.random() { (literal.into(), holds) } else { self.relation() };
        }
        let other_depth = self.random.random_range(0..depth);
        let ((first, a), (second, b)) = (self.formula(depth - 1), self.formula(other_depth));
        match self.random.random_range(0..4) {
            0 => (first.and(second), Rc::new(move |point| a(point) && b(point))),
            1 => (!first.and(second), Rc::new(move |point| !(a(point) && b(point)))),
            _ => (first.or(second), Rc::new(move |point| a(point) || b(point))),
        }
    }

    pub(super) fn keep(&mut self, holds: impl Fn(&Point) -> bool) {
        self.points.retain(holds);
    }

    pub(super) fn add_if(&mut self, (relation, holds): Meant<Relation, bool>) {
        let (condition, is_on) = self.literal();
        self.engine.add_if(condition, relation).unwrap();
        self.keep(|point| !is_on(point) || holds(point));
    }

    /// Adds a few conditional constraints, which seldom leave nothing.
    pub(super) fn constrain(&mut self) {
        for _ in 0..self.random.random_range(1..=4) {
            let relation = if self.random.random() { self.pair() } else { self.relation() };
            self.add_if(relation);
        }
    }

    pub(super) fn solver(&mut self) -> Solver<'_> {
        self.postponed.drain(..).for_each(|bounds| self.engine.add(bounds).unwrap());
        self.engine.solver()
    }

    /// Runs a solve, and lists the solutions that its callback saw.
    pub(super) fn watch(
        &mut self,
        solve: impl FnOnce(Solver<'_>) -> Outcome,
    ) -> (Outcome, Vec<Solution>) {
        let mut seen = Vec::new();
        let outcome = solve(self.solver().on_solution(|solution| {
            seen.push(solution.clone());
            ControlFlow::Continue(())
        }));
        assert_eq!(
            (outcome.solution_count, outcome.solution.as_ref()),
            (seen.len() as u64, seen.last())
        );
        (outcome, seen)
    }

    pub(super) fn point(&self, solution: &Solution) -> Point {
        self.vars.iter().map(|&var| solution.value(var)).collect()
    }

    /// Checks that the engine has exactly the sample's solutions, and returns them.
    pub(super) fn check_solutions(&mut self) -> Vec<Solution> {
        let (_, seen) = self.watch(|solver| solver.enumerate().unwrap());
        let mut points: Vec<Point> = seen.iter().map(|solution| self.point(solution)).collect();
        points.sort_unstable();
        assert_eq!(points, self.points);
        seen
    }
}
