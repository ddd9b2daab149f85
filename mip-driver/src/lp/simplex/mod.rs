//! The simplex method on the scaled problem.
//!
//! Factors, duals, primal values and edge weights live on from one solve to the next, and each
//! change updates only what it touches. Cost shifts exist only during a solve.

mod bounds;
mod costs;
mod crash;
mod crossover;
mod dual;
mod edit;
mod pause;
mod pivot;
mod pricing;
mod primal;
mod ratio;
mod refresh;
mod stall;
mod state;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::factor::{Factor, Factors};
use super::marks::Marks;
use super::sparse::{Entry, Lines, Packed};
use crate::control::Stop;
pub(super) use crossover::Crossover;
pub(super) use edit::remove_flagged;
use pricing::Pricing;
use ratio::RatioTest;
pub(super) use state::{Bounds, Place, Stale, State};

/// How far a value may be out of bounds: a tenth of what a reported solution is allowed.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-7;

/// How far a reduced cost may have the wrong sign.
pub(super) const DUAL_TOLERANCE: f64 = 1e-7;

/// Reduced costs and steps below this are never worth an iteration, whatever the scaling.
const TIGHTEST_TOLERANCE: f64 = 1e-10;

/// Each round of dual and primal simplex leaves far less to do than the one before. If it takes
/// many, they are chasing rounding error, so the tightest tolerances are loosened step by step.
const STRICT_ROUNDS: i32 = 3;
const MOST_ROUNDS: i32 = 20;
const LENIENCY_GROWTH: f64 = 4.0;
const MOST_LENIENCY: f64 = 1000.0;

/// After so many short-lived factorisations in a row, the run is circling a singular basis.
const MOST_SHORT_LIVES: u32 = 50;

/// The work between two looks at the [`Stop`]: about a fifth of a millisecond.
const POLL_INTERVAL: u64 = 200_000;

/// Why the iterations ended short of an optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halt {
    /// No variable can repair this position. The sign is positive if its value is too large, and
    /// `inverse_row` times that sign are the Farkas multipliers.
    Blocked {
        position: usize,
        sign: f64,
    },
    /// The bounds of this variable leave no value.
    Crossed(usize),
    /// The objective falls without end along `ray`.
    Ray,
    Cutoff,
    IterationLimit,
    Stopped,
    Trouble,
}

/// What one attempt at a solve may spend.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    /// The total of iterations at which the caller's limit is reached.
    pub(super) last_iteration: u64,
    pub(super) last_work: u64,
    /// The total at which the attempt counts as cycling.
    pub(super) hopeless_iteration: u64,
    /// Scaled.
    pub(super) cutoff: f64,
    pub(super) stop: &'a Stop,
}

/// The source of perturbations, which is the same in every run.
#[derive(Clone, Debug)]
struct Random(Xoshiro256PlusPlus);

impl Default for Random {
    fn default() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(0))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Simplex {
    /// By columns, the logicals included.
    pub(super) matrix: Lines,
    /// For each variable, what one scaled unit is in the problem's terms.
    pub(super) units: Vec<f64>,
    pub(super) objective_unit: f64,
    pub(super) costs: Vec<f64>,
    typical_cost: f64,
    /// Counts the calls that changed the costs.
    cost_version: u64,
    /// Whether the basis is nearly optimal although some reduced costs may have the wrong sign. No
    /// variable is then flipped to mend that, and there is no first phase.
    pub(super) keeps_basis: bool,
    /// What has been added to each cost, and the variables for which that may not be zero.
    shifts: Vec<f64>,
    shifted: Marks,
    /// The steps of the dual simplex that is running, if one is.
    dual_steps: Option<u64>,
    pub(super) state: State,
    /// Scratch: the edge weights by variable, while the positions change.
    carried_weights: Vec<f64>,
    factor: Factor,
    /// The factorisations in a row, in this run, that were discarded after an update or two.
    short_lives: u32,
    /// Whether to trade speed for stability, after numerical trouble.
    pub(super) is_careful: bool,
    /// Whether reduced costs are held to the tightest tolerance.
    pub(super) is_polishing: bool,
    /// What the tightest tolerances are multiplied by.
    leniency: f64,

    /// The rounding error in the reduced costs, as last estimated from the size of the duals.
    dual_noise: f64,
    pricing: Pricing,
    ratio_test: RatioTest,
    /// The leaving position's row of the inverse, and that times the movable columns.
    pub(super) inverse_row: Packed,
    pivot_row: Packed,
    /// The inverse times the entering column.
    pivot_column: Packed,
    /// For each of its entries, that position's row of the inverse times `inverse_row`.
    edge_products: Vec<f64>,
    /// A right-hand side in the making, and its solution.
    rhs: Vec<Entry>,
    solution: Packed,
    /// Scratch, by row.
    residuals: Vec<f64>,
    /// The primal simplex's dual infeasible variables and its Devex weights.
    attractive: Marks,
    devex_weights: Vec<f64>,
    /// By variable.
    pub(super) ray: Vec<Entry>,
    random: Random,
    pub(super) iterations: u64,
    /// The work done outside the parts that count their own.
    pub(super) own_work: usize,
    next_poll: u64,
    /// The part of the work that has been charged to the run's clock.
    charged_work: u64,
    /// The total of work when the solution was last known to be accurate.
    checked_at: u64,
}

/// A [`Simplex`] between two solves, apart from its matrix and costs.
#[derive(Clone, Debug, Default)]
pub(super) struct Saved {
    state: State,
    factors: Factors,
    cost_version: u64,
    purges: u64,
}

impl Simplex {
    /// A problem with no variables whose counts of iterations and work go on from this one's.
    pub(super) fn successor(&self) -> Self {
        let (own_work, charged_work) = (self.work() as usize, self.charged_work);
        let blank =
            Self { objective_unit: 1.0, typical_cost: 1.0, leniency: 1.0, ..Self::default() };
        Self { iterations: self.iterations, own_work, charged_work, ..blank }
    }

    pub(super) fn row_count(&self) -> usize {
        self.state.duals.len()
    }

    pub(super) fn variable_count(&self) -> usize {
        self.units.len()
    }

    pub(super) fn column_count(&self) -> usize {
        self.variable_count() - self.row_count()
    }

    /// The value of `variable` after the last solve, in the problem's terms.
    #[inline]
    pub(super) fn unscaled_value(&self, variable: usize) -> f64 {
        self.state.values[variable] * self.units[variable]
    }

    /// The same during a solve too, when the basic values are kept apart.
    #[inline]
    pub(super) fn present_value(&self, variable: usize) -> f64 {
        let state = &self.state;
        match state.places[variable] {
            Place::Basic if state.stale == Stale::Nothing => {
                state.basics[state.positions[variable] as usize].value * self.units[variable]
            }
            _ => self.unscaled_value(variable),
        }
    }

    pub(super) fn work(&self) -> u64 {
        (self.own_work + self.factor.work() + self.pricing.work + self.ratio_test.work) as u64
    }

    pub(super) fn charge_work(&mut self, stop: &Stop) {
        stop.clock.charge_simplex(self.work().saturating_sub(self.charged_work));
        self.charged_work = self.work();
    }

    /// Counts the effort of another simplex, which has been charged to the clock already.
    pub(super) fn count_as_own(&mut self, work: u64, iterations: u64) {
        self.own_work += work as usize;
        self.charged_work += work;
        self.iterations += iterations;
    }

    /// Iterates to an optimum. The dual simplex does the work on shifted costs, and the primal
    /// simplex mends what taking the shifts back has spoilt. That may shift bounds in its turn.
    pub(super) fn optimise(&mut self, budget: Budget) -> Result<(), Halt> {
        self.short_lives = 0;
        for round in 0..MOST_ROUNDS {
            self.leniency = LENIENCY_GROWTH.powi((round - STRICT_ROUNDS).max(0)).min(MOST_LENIENCY);
            self.refresh(budget.stop)?;
            self.dual_steps = None;
            self.resume();
            self.apply_bounds()?;
            if round > 0 || !self.keeps_basis {
                self.reach_dual_feasibility(budget)?;
                self.run_dual(budget)?;
            } else if !self.is_primal_feasible() {
                self.shift_to_dual_feasibility();
                self.run_dual(Budget { cutoff: f64::INFINITY, ..budget })?;
            }
            self.remove_shifts();
            self.dual_steps = None;
            match self.run_primal(budget) {
                Err(Halt::Ray) => return self.find_feasible_point(budget).and(Err(Halt::Ray)),
                other => other?,
            }
            if self.state.pending.is_empty() && self.is_accurate() && self.is_primal_feasible() {
                return Ok(());
            }
        }
        Err(Halt::Trouble)
    }

    fn find_feasible_point(&mut self, budget: Budget) -> Result<(), Halt> {
        self.apply_bounds()?;
        self.state.invalidate(Stale::Factors);
        self.refresh(budget.stop)?;
        self.shift_to_dual_feasibility();
        self.run_dual(Budget { cutoff: f64::INFINITY, ..budget })
    }

    /// Leaves the state as the reports and the next solve expect it, however the solve ended.
    /// Tells whether the objective is that of the wanted bounds.
    pub(super) fn conclude(&mut self) -> bool {
        self.own_work += 200;
        self.remove_shifts();
        self.state.objective = self.true_objective();
        self.state.stale == Stale::Nothing && self.state.pending.is_empty()
    }

    /// To be called before each iteration.
    fn check_budget(&mut self, budget: Budget) -> Result<(), Halt> {
        if self.iterations >= budget.last_iteration || self.work() >= budget.last_work {
            return Err(Halt::IterationLimit);
        }
        if self.iterations >= budget.hopeless_iteration
            || self.short_lives >= MOST_SHORT_LIVES
            || self.state.objective.is_nan()
        {
            return Err(Halt::Trouble);
        }
        if self.work() >= self.next_poll {
            if budget.stop.is_due() {
                return Err(Halt::Stopped);
            }
            self.charge_work(budget.stop);
            self.next_poll = self.work() + POLL_INTERVAL;
        }
        Ok(())
    }

    /// The row `position` of the scaled inverse. The factors must not be stale.
    pub(super) fn row_of_inverse(&mut self, position: usize) -> &[Entry] {
        self.factor.solve_transposed(&[Entry::new(position, 1.0)], &mut self.solution);
        &self.solution
    }

    pub(super) fn save(&mut self, saved: &mut Saved) {
        saved.state.copy_from(&self.state);
        self.factor.save(&mut saved.factors);
        (saved.cost_version, saved.purges) = (self.cost_version, self.pricing.purges);
        self.own_work += 2 * self.variable_count();
    }

    pub(super) fn restore(&mut self, saved: &Saved) {
        assert_eq!(saved.state.places.len(), self.variable_count(), "the rows have changed");
        let is_matrix_stale = self.state.stale == Stale::Matrix;
        self.state.copy_from(&saved.state);
        if is_matrix_stale {
            self.state.invalidate(Stale::Matrix);
        } else if saved.cost_version != self.cost_version {
            self.state.invalidate(Stale::Solution);
        }
        if self.state.stale < Stale::Factors {
            self.factor.restore(&saved.factors);
        }
        if !is_matrix_stale && saved.purges != self.pricing.purges {
            self.pricing.list_movable(&self.matrix, &self.state.places);
        }
        self.own_work += 2 * self.variable_count();
    }
}
