//! Building a model of a million nonzeros through `mip-driver`'s API, up to where it can be solved.
//!
//! `benches/pass_model.py` passes a model of the same shape to HiGHS.

use divan::Bencher;
use mip_driver::{Expression, Model, ModelError, Sense, Variable, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const ROWS: usize = 50_000;
const VARIABLES: usize = 100_000;
const ROW_LENGTH: usize = 20;

/// A packing model in compressed sparse row form, with its entries in random columns.
struct Arrays {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<u32>,
    variables: Vec<u32>,
    coefficients: Vec<f64>,
}

impl Arrays {
    fn new() -> Self {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let mut numbers = |count| (0..count).map(|_| random.random_range(1.0..99.0)).collect();
        let (costs, upper, coefficients) =
            (numbers(VARIABLES), numbers(ROWS), numbers(ROWS * ROW_LENGTH));
        let stretch = VARIABLES / ROW_LENGTH;
        let column =
            |entry: usize| (entry % ROW_LENGTH * stretch + random.random_range(0..stretch)) as u32;
        let variables = (0..ROWS * ROW_LENGTH).map(column).collect();
        let starts = (0..=ROWS).map(|row| (row * ROW_LENGTH) as u32).collect();
        Self { costs, lower: vec![f64::NEG_INFINITY; ROWS], upper, starts, variables, coefficients }
    }

    /// The model with its variables and objective, but no rows.
    fn columns(&self) -> Result<Model, ModelError> {
        let (mut model, mut terms) = (Model::new(), Vec::with_capacity(VARIABLES));
        for &cost in &self.costs {
            terms.push((model.add_variable("", VariableKind::Integer, 0.0, 9.0)?, cost));
        }
        model.set_objective(Sense::Maximize, Expression::from_iter(terms))?;
        Ok(model)
    }

    /// Adds each row by itself, with the expression that `expression` makes of its terms.
    fn row_by_row(
        &self,
        expression: impl Fn(&[u32], &[f64]) -> Expression,
    ) -> Result<Model, ModelError> {
        let mut model = self.columns()?;
        let rows = self.variables.chunks(ROW_LENGTH).zip(self.coefficients.chunks(ROW_LENGTH));
        for ((variables, coefficients), &upper) in rows.zip(&self.upper) {
            model.add_row("", expression(variables, coefficients).at_most(upper))?;
        }
        Ok(model)
    }
}

fn terms(variables: &[u32], coefficients: &[f64]) -> impl Iterator<Item = (Variable, f64)> {
    let variables = variables.iter().map(|&index| Variable::from_index(index as usize));
    variables.zip(coefficients.iter().copied())
}

#[divan::bench(sample_count = 20)]
fn from_sparse_arrays(bencher: Bencher) {
    let arrays = Arrays::new();
    let Arrays { lower, upper, starts, variables, coefficients, .. } = &arrays;
    bencher.bench_local(|| {
        let mut model = arrays.columns().unwrap();
        model.add_sparse_rows(lower, upper, starts, variables, coefficients).unwrap();
        model
    });
}

#[divan::bench(sample_count = 20)]
fn from_collected_terms(bencher: Bencher) {
    let arrays = Arrays::new();
    bencher.bench_local(|| arrays.row_by_row(|at, values| terms(at, values).collect()).unwrap());
}

#[divan::bench(sample_count = 20)]
fn from_sums_of_products(bencher: Bencher) {
    let arrays = Arrays::new();
    let sum = |at: &[u32], values: &[f64]| terms(at, values).map(|(x, value)| value * x).sum();
    bencher.bench_local(|| arrays.row_by_row(sum).unwrap());
}

fn main() {
    divan::main();
}
