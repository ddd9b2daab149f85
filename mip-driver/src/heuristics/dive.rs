//! Diving: rounding one fractional column, propagating and solving the LP again, until it is whole.
//!
//! This is one path down the tree, chosen for feasibility and not for the bound. Each failure is
//! learned from, so a dive that finds nothing still leaves conflicts behind.

use super::Locks;
use super::fixing::{Fixer, GaveUp};
use crate::lp::LpStatus;
use crate::site::{Direction, Fractional, Site};

/// A dive that fails this often has gone wrong early.
const MOST_FAILURES: u32 = 10;

/// A column that can be rounded for free is left for last by this much.
const FREE_PENALTY: f64 = 1e6;

/// A column this near to an integer goes that way, whatever its pseudocosts.
const CLEAR_DISTANCE: f64 = 0.3;

/// Keeps columns without a cost in the order of their lengths.
const LEAST_COST: f64 = 1e-6;

/// Which column to round, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The one nearest to an integer.
    Fractional,
    /// The one whose rounding endangers the fewest rows.
    Locks,
    /// The one with the clearest preference by pseudocosts.
    Pseudocost,
    /// The one that costs least for each row that it meets. It suits covering and partitioning.
    VectorLength,
    /// The one nearest to its value in the incumbent.
    Guided,
}

impl Rule {
    /// The direction, and a rank of which the least is chosen.
    fn judge(self, candidate: Fractional, site: &Site<'_, '_>, locks: &Locks) -> (Direction, f64) {
        let Fractional { column, value } = candidate;
        let nearest = Direction::up_if(candidate.fraction() >= 0.5);
        let [down, up] = Direction::BOTH.map(|direction| f64::from(locks.get(column, direction)));
        match (self, &site.incumbent.guide) {
            (Self::Guided, Some(guide)) => {
                (Direction::up_if(guide[column] > value), (guide[column] - value).abs())
            }
            (Self::Fractional | Self::Guided, _) => (nearest, nearest.distance(candidate)),
            (Self::Locks, _) if down.min(up) == 0.0 => {
                let locked = Direction::up_if(up > 0.0);
                (locked, FREE_PENALTY + locked.distance(candidate))
            }
            (Self::Locks, _) => {
                let direction = if down == up { nearest } else { Direction::up_if(up < down) };
                (direction, down.min(up) + direction.distance(candidate))
            }
            (Self::Pseudocost, _) => {
                let [down, up] = site.pseudocosts.gains(candidate);
                let is_clear = nearest.distance(candidate) < CLEAR_DISTANCE;
                let direction = if is_clear { nearest } else { Direction::up_if(up <= down) };
                let (taken, avoided) =
                    if direction == Direction::Up { (up, down) } else { (down, up) };
                (direction, direction.distance(candidate).sqrt() * (1.0 + taken) / (1.0 + avoided))
            }
            (Self::VectorLength, _) => {
                let cost = site.problem.costs[column];
                let direction = Direction::up_if(cost >= 0.0);
                (
                    direction,
                    direction.distance(candidate) * (cost.abs() + LEAST_COST) / (1.0 + down + up),
                )
            }
        }
    }
}

pub(super) fn run(site: &mut Site<'_, '_>, rule: Rule, locks: &Locks, end: u64) {
    let mut fixer = Fixer::new(site, MOST_FAILURES, end);
    let mut fractionals = Vec::new();
    loop {
        site.relaxation.fractionals(&site.bridge, &mut fractionals);
        let judged =
            fractionals.iter().map(|&candidate| (candidate, rule.judge(candidate, site, locks)));
        let Some((chosen, (direction, _))) = judged.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
            site.offer_lp_point("diving");
            return;
        };
        super::rounding::by_locks(site, locks, &fractionals);
        let Some(var) = site.bridge.integer(chosen.column) else { return };
        let stepped = fixer.assume(site, direction.bound(var, chosen.value));
        if stepped.and_then(|_| solve_or_turn(site, &mut fixer, end)).is_err() {
            return;
        }
    }
}

/// Solves the LP. While it fails, the last step is replaced by its opposite.
pub(super) fn solve_or_turn(
    site: &mut Site<'_, '_>,
    fixer: &mut Fixer,
    end: u64,
) -> Result<(), GaveUp> {
    loop {
        match site.solve_lp_until(end) {
            LpStatus::Optimal => return Ok(()),
            status @ (LpStatus::Infeasible | LpStatus::Cutoff) => site.learn_from_lp(status),
            _ => return Err(GaveUp),
        }
        let (depth, last) = (site.engine.path().len(), *site.engine.path().last().ok_or(GaveUp)?);
        fixer.step_back(site, depth)?;
        if site.engine.path().len() + 1 == depth && !site.engine.is_true(!last) {
            fixer.assume(site, !last)?;
        }
    }
}
