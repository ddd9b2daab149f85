//! Which depots to open, by Benders decomposition.
//!
//! The master MIP chooses the depots and guesses the cost of shipping. An LP then ships from them. If
//! it cannot, its Farkas ray becomes a feasibility cut. If it costs more than the guess, its duals
//! become an optimality cut. Both models are kept, so each solve starts from the one before.
//!
//! `cargo run --release --example benders`

use std::error::Error;

use mip_driver::VariableKind::Continuous;
use mip_driver::{Expression, IncrementalSolver, Model, Options, Row, Sense, Variable};

/// What it costs to open each depot, and how much it can ship.
const DEPOTS: [(f64, f64); 6] =
    [(310.0, 40.0), (420.0, 65.0), (260.0, 30.0), (390.0, 55.0), (180.0, 20.0), (350.0, 45.0)];
const DEMANDS: [f64; 8] = [12.0, 25.0, 9.0, 18.0, 21.0, 14.0, 7.0, 16.0];

/// The LP of shipping, with a row for each depot's capacity and one for each demand.
struct Shipping {
    lp: IncrementalSolver,
    capacities: Vec<Row>,
    demands: Vec<Row>,
}

impl Shipping {
    fn new() -> Result<Self, Box<dyn Error>> {
        let mut lp = IncrementalSolver::new(Model::new());
        let (mut capacities, mut demands) = (Vec::new(), Vec::new());
        for _ in DEPOTS {
            capacities.push(lp.add_row("", Expression::default().at_most(0.0))?);
        }
        for (customer, demand) in DEMANDS.into_iter().enumerate() {
            demands.push(lp.add_row("", Expression::default().at_least(demand))?);
            for (depot, &capacity) in capacities.iter().enumerate() {
                let cost = (1 + (5 * depot + 3 * customer + depot * customer) % 11) as f64;
                lp.add_column(
                    "",
                    Continuous,
                    0.0,
                    f64::INFINITY,
                    cost,
                    [(capacity, 1.0), (demands[customer], 1.0)],
                )?;
            }
        }
        Ok(Self { lp, capacities, demands })
    }

    /// The sum of the rows' sides times these multipliers, as it depends on which depots are open.
    fn priced_sides(&self, multipliers: &[f64], is_open: &[Variable]) -> Expression {
        let demands =
            self.demands.iter().zip(DEMANDS).map(|(row, demand)| multipliers[row.index()] * demand);
        let capacities = self
            .capacities
            .iter()
            .zip(DEPOTS)
            .map(|(row, (_, size))| multipliers[row.index()] * size);
        is_open.iter().copied().zip(capacities).collect::<Expression>() + demands.sum::<f64>()
    }
}

/// The least total cost, and the numbers of feasibility cuts and of optimality cuts.
fn decompose() -> Result<(f64, [usize; 2]), Box<dyn Error>> {
    let (mut master, mut shipping) = (IncrementalSolver::new(Model::new()), Shipping::new()?);
    let is_open = DEPOTS.iter().map(|_| master.add_binary("")).collect::<Result<Vec<_>, _>>()?;
    let guess = master.add_variable("shipping", Continuous, 0.0, f64::INFINITY)?;
    let opening: Expression = is_open.iter().copied().zip(DEPOTS.map(|(cost, _)| cost)).collect();
    master.set_objective(Sense::Minimize, opening + guess)?;
    let mut cuts = [0, 0];
    loop {
        let plan =
            master.solve(&Options::new())?.solution.ok_or("no choice of depots is enough")?;
        for ((&row, &depot), (_, size)) in shipping.capacities.iter().zip(&is_open).zip(DEPOTS) {
            shipping.lp.set_sides(row, f64::NEG_INFINITY, size * plan[depot])?;
        }
        let outcome = shipping.lp.solve(&Options::new().duals(true))?;
        if let Some(ray) = &outcome.farkas_ray {
            // The rows sum to `a·x ≥ b` with no positive coefficient, so `b` must not be positive.
            master.add_row("", shipping.priced_sides(ray, &is_open).at_most(0.0))?;
            cuts[0] += 1;
        } else if outcome.objective().is_some_and(|cost| cost <= plan[guess] + 1e-4) {
            return Ok((plan.objective(), cuts));
        } else {
            let duals = outcome.duals.ok_or("the shipping LP has no duals")?;
            master
                .add_row("", (shipping.priced_sides(&duals.rows, &is_open) - guess).at_most(0.0))?;
            cuts[1] += 1;
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (cost, [feasibility, optimality]) = decompose()?;
    println!(
        "the cost is {cost:.2}, after {feasibility} feasibility and {optimality} optimality cuts"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use mip_driver::VariableKind::Integer;

    use super::*;

    #[test]
    fn the_decomposition_finds_the_optimum_of_the_whole_model() {
        let mut whole = Shipping::new().unwrap();
        for (&row, (cost, size)) in whole.capacities.iter().zip(DEPOTS) {
            whole.lp.add_column("", Integer, 0.0, 1.0, cost, [(row, -size)]).unwrap();
        }
        let optimum = whole.lp.solve(&Options::new()).unwrap().objective().unwrap();
        let (cost, cuts) = decompose().unwrap();
        assert!((cost - optimum).abs() < 1e-3, "{cost} is not {optimum}");
        assert!(cuts.iter().all(|&count| count > 0), "{cuts:?}");
    }
}
