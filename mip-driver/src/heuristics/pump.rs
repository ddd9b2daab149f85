//! The feasibility pump: rounding the LP's point, then finding the LP's point nearest to that
//! rounding, in turns. The two often meet at a solution within a few rounds.
//!
//! The rounding propagates, and the true objective is mixed in at a fading weight so that the
//! solution is a good one.

use rand::Rng;

use super::fixing::Fixer;
use super::rounding::decisive_first;
use crate::lp::LpStatus;
use crate::model::Offer;
use crate::site::Site;

const MOST_ROUNDS: usize = 30;

/// What is left of the objective's weight after each round.
const FADING: f64 = 0.8;

/// Each value is shifted by up to this before it is rounded, which breaks cycles.
const JITTER: f64 = 0.25;

pub(super) fn run(site: &mut Site<'_, '_>, end: u64) {
    let problem = site.problem;
    let norm = problem.costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt();
    let mut weight =
        if norm > 0.0 { (site.bridge.integers().len() as f64).sqrt() / norm } else { 0.0 };
    let depth = site.engine.path().len();
    for _ in 0..MOST_ROUNDS {
        let point = site.relaxation.lp.values().to_vec();
        let mut order = decisive_first(site, &point);
        order.iter_mut().for_each(|(_, value)| *value += site.random.random_range(-JITTER..JITTER));
        // What propagation has fixed by the first failure still guides the rounding.
        let fixed = Fixer::new(site, 1, end).fix_all(site, &order);
        weight *= FADING;
        let mut costs: Vec<f64> = problem.costs.iter().map(|cost| weight * cost).collect();
        for &(var, value) in &order {
            let ((lower, upper), column) = (site.engine.bounds(var), var.index());
            let target = value.round().clamp(lower, upper);
            let (least, greatest) = site.relaxation.lp.bounds(column);
            costs[column] += f64::from(target <= least) - f64::from(target >= greatest);
        }
        site.relaxation.lp.set_costs(&problem.costs);
        if fixed.is_ok_and(|point| site.complete(&point, "feasibility pump") == Offer::Improved)
            || site.engine.retract_to(depth).is_err()
        {
            break;
        }
        site.relaxation.lp.set_costs(&costs);
        if site.solve_lp_until(end) != LpStatus::Optimal {
            break;
        }
    }
    site.relaxation.lp.set_costs(&problem.costs);
}
