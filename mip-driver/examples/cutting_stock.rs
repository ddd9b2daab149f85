//! Cutting stock by column generation.
//!
//! Rolls are cut into pieces of the ordered widths. The master LP chooses how often to use each known
//! pattern of cuts. Its duals price the pieces, and a knapsack finds the pattern that is worth most.
//! Once none is worth more than a roll, the LP is optimal over all patterns, known or not.
//!
//! `cargo run --release --example cutting_stock`

use std::error::Error;

use mip_driver::{
    Expression, IncrementalSolver, Model, Options, Row, Sense, Variable, VariableKind,
};

const ROLL: f64 = 100.0;

/// The width of a piece, and how many are ordered.
const ORDERS: [(f64, f64); 6] =
    [(45.0, 97.0), (36.0, 610.0), (31.0, 395.0), (14.0, 211.0), (23.0, 88.0), (9.0, 140.0)];

/// The master LP over the patterns so far, with a row for each order.
struct Master {
    lp: IncrementalSolver,
    orders: Vec<Row>,
    patterns: Vec<Variable>,
}

impl Master {
    fn new() -> Result<Self, Box<dyn Error>> {
        let mut lp = IncrementalSolver::new(Model::new());
        let rows =
            ORDERS.iter().map(|&(_, count)| lp.add_row("", Expression::default().at_least(count)));
        Ok(Self { orders: rows.collect::<Result<_, _>>()?, lp, patterns: Vec::new() })
    }

    /// Adds the pattern with so many pieces of each width.
    fn add_pattern(&mut self, pieces: &[f64]) -> Result<(), Box<dyn Error>> {
        let entries = self.orders.iter().copied().zip(pieces.iter().copied());
        self.patterns.push(self.lp.add_column(
            "",
            VariableKind::Continuous,
            0.0,
            f64::INFINITY,
            1.0,
            entries,
        )?);
        Ok(())
    }
}

/// The solved master, and the least number of rolls if they could be used in fractions.
fn generate_patterns() -> Result<(Master, f64), Box<dyn Error>> {
    let (mut master, mut knapsack) = (Master::new()?, IncrementalSolver::new(Model::new()));
    let (mut pieces, mut used) = (Vec::new(), Expression::default());
    for (order, (width, _)) in ORDERS.into_iter().enumerate() {
        let most = (ROLL / width).floor();
        master.add_pattern(&std::array::from_fn::<_, { ORDERS.len() }, _>(|at| {
            if at == order { most } else { 0.0 }
        }))?;
        pieces.push(knapsack.add_variable("", VariableKind::Integer, 0.0, most)?);
        used += width * pieces[order];
    }
    knapsack.add_row("roll", used.at_most(ROLL))?;
    loop {
        let outcome = master.lp.solve(&Options::new().duals(true))?;
        let prices = &outcome.duals.as_ref().ok_or("the master has no optimum")?.rows;
        let worth: Expression = pieces.iter().copied().zip(prices.iter().copied()).collect();
        knapsack.set_objective(Sense::Maximize, worth)?;
        let best =
            knapsack.solve(&Options::new())?.solution.ok_or("the knapsack has no optimum")?;
        if best.objective() <= 1.0 + 1e-7 {
            return Ok((master, outcome.objective().ok_or("the master has no optimum")?));
        }
        master.add_pattern(best.values())?;
    }
}

/// The least number of whole rolls with the master's patterns.
fn round_up(master: &mut Master) -> Result<f64, Box<dyn Error>> {
    for &pattern in &master.patterns {
        master.lp.set_kind(pattern, VariableKind::Integer)?;
    }
    Ok(master.lp.solve(&Options::new())?.objective().ok_or("the master has no optimum")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut master, bound) = generate_patterns()?;
    let rolls = round_up(&mut master)?;
    println!(
        "{rolls} rolls in {} patterns; no plan needs fewer than {bound:.2}",
        master.patterns.len()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add_all_patterns(master: &mut Master, pieces: &mut Vec<f64>, room: f64) {
        let Some(&(width, _)) = ORDERS.get(pieces.len()) else {
            return master.add_pattern(pieces).unwrap();
        };
        for count in (0..=(room / width) as u32).map(f64::from) {
            pieces.push(count);
            add_all_patterns(master, pieces, room - count * width);
            pieces.pop();
        }
    }

    #[test]
    fn a_few_generated_patterns_are_as_good_as_all_of_them() {
        let mut full = Master::new().unwrap();
        add_all_patterns(&mut full, &mut Vec::new(), ROLL);
        let optimum = full.lp.solve(&Options::new()).unwrap().objective().unwrap();
        let (mut master, bound) = generate_patterns().unwrap();
        assert!((bound - optimum).abs() < 1e-4, "{bound} is not {optimum}");
        assert!(10 * master.patterns.len() < full.patterns.len());
        assert!((bound..bound + ORDERS.len() as f64).contains(&round_up(&mut master).unwrap()));
    }
}
