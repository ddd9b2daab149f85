//! The barrier method: Mehrotra's predictor and corrector, with Gondzio's further correctors.
//!
//! It works on the simplex's scaled variables, apart from the fixed ones: `A x = b`, with a slack and
//! a dual for each finite bound. It proves nothing. Its last point is only where the crossover starts,
//! and the simplex has the last word, so an infeasible or unbounded LP simply makes it give up.

mod band;
mod normal;

use self::normal::NormalEquations;
use super::simplex::Simplex;
use super::sparse::{Lines, add_multiple, dot};
use crate::control::Stop;

/// The relative residuals and gap at which it stops, and those that are still worth a crossover.
const TOLERANCE: f64 = 1e-9;
const LOOSE_TOLERANCE: f64 = 1e-4;

/// It gives up after this many iterations, or so many in a row without a tenth off its error.
const MOST_ITERATIONS: u32 = 400;
const PATIENCE: u32 = 30;
const PATIENCE_NEAR_THE_END: u32 = 3;

/// The iterations that a solve is expected to take.
const USUAL_ITERATIONS: u64 = 40;

/// A step goes this share of the way to the nearest bound.
const STEP_SHARE: f64 = 0.995;

/// A corrector aims at steps this much longer, and must reach a share of that. It pulls the products
/// of slack and dual into a range around their target.
const AIMED_GROWTH: f64 = 0.2;
const LEAST_GROWTH: f64 = 0.02;
const PRODUCT_RANGE: f64 = 10.0;
const MOST_CORRECTORS: u64 = 4;

/// No column's weight is larger.
const LARGEST_WEIGHT: f64 = 1e12;

const MOST_REFINEMENTS: usize = 4;

/// A finite bound: `sign · (x − value) ≥ 0`.
#[derive(Clone, Copy)]
struct Bound {
    column: usize,
    sign: f64,
    value: f64,
}

/// An iterate, or a direction.
#[derive(Clone, Default)]
struct Point {
    /// By column, and by row.
    x: Vec<f64>,
    y: Vec<f64>,
    /// By bound.
    slacks: Vec<f64>,
    duals: Vec<f64>,
}

/// What the iterate misses its equations by: by row, by column and by bound.
#[derive(Default)]
struct Residuals {
    primal: Vec<f64>,
    dual: Vec<f64>,
    bounds: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Continuing,
    Converged,
    Failed,
}

pub(super) struct Barrier {
    /// The simplex's variable of each column.
    variables: Vec<usize>,
    columns: Lines,
    costs: Vec<f64>,
    sides: Vec<f64>,
    bounds: Vec<Bound>,
    normal: NormalEquations,
    point: Point,
    residuals: Residuals,
    /// By column, how freely it may move.
    weights: Vec<f64>,
    /// The best iterate so far, its error, and the iterations since that fell by a tenth.
    best: Point,
    least_error: f64,
    stalls: u32,
    pub(super) iterations: u32,
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

fn inner(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn advance(values: &mut [f64], step: f64, direction: &[f64]) {
    values.iter_mut().zip(direction).for_each(|(value, change)| *value += step * change);
}

/// The longest step, up to one, that keeps the values positive.
fn longest_step(values: &[f64], direction: &[f64]) -> f64 {
    let ratios = values.iter().zip(direction).map(|(value, change)| -change / value);
    ratios.fold(1.0, |worst, ratio| if ratio > worst { ratio } else { worst }).recip()
}

impl Barrier {
    /// About the work of [`Self::new`].
    pub(super) fn analysis_work(simplex: &Simplex) -> u64 {
        NormalEquations::analysis_work(&simplex.matrix)
    }

    /// Copies the LP, whose matrix is loaded. Gives up if the run must end or the memory is short.
    pub(super) fn new(simplex: &Simplex, stop: &Stop) -> Option<Self> {
        let (mut columns, mut sides) = (Lines::default(), vec![0.0; simplex.row_count()]);
        let (mut variables, mut bounds) = (Vec::new(), Vec::new());
        for (variable, wanted) in simplex.state.wanted.iter().enumerate() {
            let entries = simplex.matrix.line(variable);
            if wanted.lower >= wanted.upper {
                add_multiple(&mut sides, -wanted.lower, entries);
                continue;
            }
            let ends = [(1.0, wanted.lower), (-1.0, wanted.upper)]
                .into_iter()
                .filter(|end| end.1.is_finite());
            bounds.extend(ends.map(|(sign, value)| Bound { column: variables.len(), sign, value }));
            entries.iter().for_each(|entry| columns.push(entry.index(), entry.value));
            columns.close();
            variables.push(variable);
        }
        if bounds.is_empty() || sides.is_empty() {
            return None;
        }
        Some(Self {
            normal: NormalEquations::new(&columns, sides.len(), stop)?,
            costs: variables.iter().map(|&variable| simplex.costs[variable]).collect(),
            weights: vec![1.0; variables.len()],
            point: Point::default(),
            best: Point::default(),
            residuals: Residuals::default(),
            least_error: f64::INFINITY,
            stalls: 0,
            iterations: 0,
            variables,
            columns,
            sides,
            bounds,
        })
    }

    /// About the work of a whole solve.
    pub(super) fn expected_work(&self) -> u64 {
        USUAL_ITERATIONS
            * (self.normal.factor_work + (4 + self.correctors()) * self.direction_work())
    }

    fn direction_work(&self) -> u64 {
        self.normal.solve_work
            + (2 * self.columns.nonzeros() + 8 * self.costs.len() + 8 * self.bounds.len()) as u64
    }

    /// The dearer a factorisation is, the more is made of it.
    fn correctors(&self) -> u64 {
        (self.normal.factor_work / self.direction_work() / 2).clamp(1, MOST_CORRECTORS)
    }

    /// The best iterate's values and reduced costs, for each of the simplex's `count` variables.
    /// A variable's value is at a bound, or else its reduced cost is zero.
    pub(super) fn complementary_point(&self, simplex: &Simplex) -> (Vec<f64>, Vec<f64>) {
        let mut values: Vec<f64> = simplex.state.wanted.iter().map(|bounds| bounds.lower).collect();
        let reduced_cost =
            |variable| simplex.costs[variable] - dot(simplex.matrix.line(variable), &self.best.y);
        let mut reduced_costs: Vec<f64> = (0..values.len()).map(reduced_cost).collect();
        let mut pull = vec![0.0; self.variables.len()];
        for (&variable, &value) in self.variables.iter().zip(&self.best.x) {
            (values[variable], reduced_costs[variable]) = (value, 0.0);
        }
        for (bound, dual) in self.bounds.iter().zip(&self.best.duals) {
            pull[bound.column] += bound.sign * dual;
        }
        for (bound, slack) in self.bounds.iter().zip(&self.best.slacks) {
            if bound.sign * pull[bound.column] >= *slack {
                let variable = self.variables[bound.column];
                (values[variable], reduced_costs[variable]) = (bound.value, pull[bound.column]);
            }
        }
        (values, reduced_costs)
    }

    /// The best iterate's, scaled.
    pub(super) fn row_duals(&self) -> &[f64] {
        &self.best.y
    }

    /// One factorisation, and the step that it gives.
    pub(super) fn iterate(&mut self, stop: &Stop) -> Progress {
        self.iterations += 1;
        stop.clock.charge(self.normal.factor_work + self.direction_work());
        let has_moved = if self.iterations == 1 { self.start() } else { self.step(stop) };
        let error = if has_moved.is_some() { self.measure() } else { f64::NAN };
        self.stalls = if error < 0.9 * self.least_error { 0 } else { self.stalls + 1 };
        if error < self.least_error {
            self.least_error = error;
            self.best.clone_from(&self.point);
        }
        let patience = if self.least_error < LOOSE_TOLERANCE.powi(2) * 100.0 {
            PATIENCE_NEAR_THE_END
        } else {
            PATIENCE
        };
        if error > TOLERANCE && self.stalls < patience && self.iterations < MOST_ITERATIONS {
            Progress::Continuing
        } else if self.least_error <= LOOSE_TOLERANCE {
            Progress::Converged
        } else {
            Progress::Failed
        }
    }

    /// Mehrotra's start: the least-squares solutions, moved well inside the bounds.
    fn start(&mut self) -> Option<()> {
        self.normal.factorise(&self.columns, &self.weights)?;
        let mut x = vec![0.0; self.costs.len()];
        for bound in self.bounds.iter().filter(|bound| bound.sign * bound.value > 0.0) {
            x[bound.column] = bound.value;
        }
        let mut correction = self.minus_product(&self.sides, &x);
        self.normal.solve(&mut correction);
        x.iter_mut()
            .enumerate()
            .for_each(|(column, x)| *x += dot(self.columns.line(column), &correction));
        let mut y = self.minus_product(&vec![0.0; self.sides.len()], &self.costs);
        y.iter_mut().for_each(|y| *y = -*y);
        self.normal.solve(&mut y);

        let mut counts = vec![0.0; x.len()];
        self.bounds.iter().for_each(|bound| counts[bound.column] += 1.0);
        let dual = |bound: &Bound| {
            let reduced_cost = self.costs[bound.column] - dot(self.columns.line(bound.column), &y);
            bound.sign * reduced_cost / counts[bound.column]
        };
        let mut duals: Vec<f64> = self.bounds.iter().map(dual).collect();
        let mut slacks: Vec<f64> =
            self.bounds.iter().map(|bound| bound.sign * (x[bound.column] - bound.value)).collect();
        for values in [&mut slacks, &mut duals] {
            let shift = 1.0 - 1.5 * values.iter().copied().fold(0.0, f64::min);
            values.iter_mut().for_each(|value| *value += shift);
        }
        let product = inner(&slacks, &duals);
        let shifts = [&duals, &slacks].map(|others| 0.5 * product / others.iter().sum::<f64>());
        for (values, shift) in [&mut slacks, &mut duals].into_iter().zip(shifts) {
            values.iter_mut().for_each(|value| *value += shift);
        }
        self.point = Point { x, y, slacks, duals };
        Some(())
    }

    /// `sides − A x`.
    fn minus_product(&self, sides: &[f64], x: &[f64]) -> Vec<f64> {
        let mut rest = sides.to_vec();
        x.iter()
            .enumerate()
            .for_each(|(column, x)| add_multiple(&mut rest, -x, self.columns.line(column)));
        rest
    }

    fn mean_product(&self) -> f64 {
        inner(&self.point.slacks, &self.point.duals) / self.bounds.len() as f64
    }

    /// Computes the residuals, and returns the largest of them and the gap, each relative to its size.
    fn measure(&mut self) -> f64 {
        let Point { x, y, slacks, duals } = &self.point;
        let reduced_cost = |(column, cost): (usize, &f64)| cost - dot(self.columns.line(column), y);
        let mut dual: Vec<f64> = self.costs.iter().enumerate().map(reduced_cost).collect();
        self.bounds.iter().zip(duals).for_each(|(bound, z)| dual[bound.column] -= bound.sign * z);
        let miss =
            |(bound, slack): (&Bound, &f64)| bound.sign * (x[bound.column] - bound.value) - slack;
        let bounds: Vec<f64> = self.bounds.iter().zip(slacks).map(miss).collect();
        let primal = self.minus_product(&self.sides, x);
        let primal_error =
            largest(&primal).max(largest(&bounds)) / (1.0 + largest(&self.sides).max(largest(x)));
        let dual_error = largest(&dual) / (1.0 + largest(&self.costs));
        let gap = inner(slacks, duals) / (1.0 + inner(&self.costs, x).abs());
        self.residuals = Residuals { primal, dual, bounds };
        if gap.is_finite() { primal_error.max(dual_error).max(gap) } else { f64::NAN }
    }

    fn step(&mut self, stop: &Stop) -> Option<()> {
        let mean = self.mean_product();
        self.weigh(mean);
        self.normal.factorise(&self.columns, &self.weights)?;

        let Point { slacks, duals, .. } = &self.point;
        let mut changes: Vec<f64> =
            slacks.iter().zip(duals).map(|(slack, dual)| -slack * dual).collect();
        let predictor = self.direction(&changes, stop);
        let predicted =
            self.products(&predictor, self.steps(&predictor)).sum::<f64>() / changes.len() as f64;
        let target = mean * (predicted / mean).powi(3).min(1.0);
        for ((change, slack), dual) in
            changes.iter_mut().zip(&predictor.slacks).zip(&predictor.duals)
        {
            *change += target - slack * dual;
        }
        let mut direction = self.direction(&changes, stop);
        let mut steps = self.steps(&direction);
        for _ in 0..self.correctors() {
            if steps.0.min(steps.1) >= 1.0 - AIMED_GROWTH / 2.0 {
                break;
            }
            let aimed = ((steps.0 + AIMED_GROWTH).min(1.0), (steps.1 + AIMED_GROWTH).min(1.0));
            for (change, product) in changes.iter_mut().zip(self.products(&direction, aimed)) {
                let pulled = product.max(target / PRODUCT_RANGE).min(target * PRODUCT_RANGE);
                *change += (pulled - product).max(-target * PRODUCT_RANGE);
            }
            let corrected = self.direction(&changes, stop);
            let longer = self.steps(&corrected);
            if longer.0 + longer.1 < steps.0 + steps.1 + LEAST_GROWTH {
                break;
            }
            (direction, steps) = (corrected, longer);
        }
        if self.refine(&mut direction, stop) {
            steps = self.steps(&direction);
        }
        let (point, primal, dual) = (&mut self.point, STEP_SHARE * steps.0, STEP_SHARE * steps.1);
        advance(&mut point.x, primal, &direction.x);
        advance(&mut point.slacks, primal, &direction.slacks);
        advance(&mut point.y, dual, &direction.y);
        advance(&mut point.duals, dual, &direction.duals);
        Some(())
    }

    /// A free column weighs as if it had a bound as far away as the largest value.
    fn weigh(&mut self, mean_product: f64) {
        self.weights.fill(0.0);
        for ((bound, slack), dual) in
            self.bounds.iter().zip(&self.point.slacks).zip(&self.point.duals)
        {
            self.weights[bound.column] += dual / slack;
        }
        for (weight, x) in self.weights.iter_mut().zip(&self.point.x) {
            let stiffness =
                if *weight > 0.0 { *weight } else { mean_product.min(1.0) / (1.0 + x * x) / 100.0 };
            *weight = (stiffness + LARGEST_WEIGHT.recip()).recip();
        }
    }

    /// The Newton direction that takes the residuals to zero and changes the products of slack and
    /// dual by `changes`.
    fn direction(&mut self, changes: &[f64], stop: &Stop) -> Point {
        stop.clock.charge(self.direction_work());
        let (Point { slacks, duals, .. }, residuals) = (&self.point, &self.residuals);
        let mut x: Vec<f64> = residuals.dual.iter().map(|residual| -residual).collect();
        for (at, bound) in self.bounds.iter().enumerate() {
            x[bound.column] +=
                bound.sign * (changes[at] - duals[at] * residuals.bounds[at]) / slacks[at];
        }
        x.iter_mut().zip(&self.weights).for_each(|(x, weight)| *x *= weight);
        let mut y = self.minus_product(&residuals.primal, &x);
        self.normal.solve(&mut y);
        for (column, (x, weight)) in x.iter_mut().zip(&self.weights).enumerate() {
            *x += weight * dot(self.columns.line(column), &y);
        }
        let slack_change =
            |(bound, residual): (&Bound, &f64)| bound.sign * x[bound.column] + residual;
        let slack_changes: Vec<f64> =
            self.bounds.iter().zip(&residuals.bounds).map(slack_change).collect();
        let pairs = changes.iter().zip(&slack_changes).zip(slacks.iter().zip(duals));
        let duals = pairs
            .map(|((change, slack_change), (slack, dual))| (change - dual * slack_change) / slack)
            .collect();
        Point { x, y, slacks: slack_changes, duals }
    }

    /// Takes out what the factors' errors have left of the primal residual. Says whether it had to.
    fn refine(&mut self, direction: &mut Point, stop: &Stop) -> bool {
        let allowed = (0.1 * largest(&self.residuals.primal))
            .max(0.01 * TOLERANCE * (1.0 + largest(&self.point.x)));
        let mut missed = self.minus_product(&self.residuals.primal, &direction.x);
        for round in 0..MOST_REFINEMENTS {
            let error = largest(&missed);
            if error <= allowed {
                return round > 0;
            }
            stop.clock.charge(self.direction_work());
            let mut y = missed.clone();
            self.normal.solve(&mut y);
            let change =
                |(column, weight): (usize, &f64)| weight * dot(self.columns.line(column), &y);
            let x: Vec<f64> = self.weights.iter().enumerate().map(change).collect();
            missed = self.minus_product(&missed, &x);
            if largest(&missed) >= error {
                return round > 0;
            }
            advance(&mut direction.x, 1.0, &x);
            advance(&mut direction.y, 1.0, &y);
            for (at, bound) in self.bounds.iter().enumerate() {
                let change = bound.sign * x[bound.column];
                direction.slacks[at] += change;
                direction.duals[at] -= change * self.point.duals[at] / self.point.slacks[at];
            }
        }
        true
    }

    /// The longest primal and dual steps.
    fn steps(&self, direction: &Point) -> (f64, f64) {
        (
            longest_step(&self.point.slacks, &direction.slacks),
            longest_step(&self.point.duals, &direction.duals),
        )
    }

    /// By bound, slack times dual after these steps.
    fn products<'a>(
        &'a self,
        direction: &'a Point,
        steps: (f64, f64),
    ) -> impl Iterator<Item = f64> + 'a {
        let slacks = self
            .point
            .slacks
            .iter()
            .zip(&direction.slacks)
            .map(move |(slack, change)| slack + steps.0 * change);
        let duals = self
            .point
            .duals
            .iter()
            .zip(&direction.duals)
            .map(move |(dual, change)| dual + steps.1 * change);
        slacks.zip(duals).map(|(slack, dual)| slack * dual)
    }
}
