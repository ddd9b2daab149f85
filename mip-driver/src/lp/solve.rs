//! One solve: run the simplex, and accept its claims only with a certificate that holds.

use super::simplex::{Budget, Halt, Stale};
use super::{LastSolve, Lp};
use crate::control::Stop;
use crate::problem::Footprint;

/// The memory of the simplex's matrices and first factors, with room to spare.
const FIRST_SOLVE_FOOTPRINT: Footprint = Footprint { column: 50, row: 110, nonzero: 36 };
const RELOAD_FOOTPRINT: Footprint = Footprint { column: 8, row: 24, nonzero: 16 };

/// An attempt counts as cycling after this many iterations for each variable, plus a fixed number.
/// Hard problems take two or three.
const HOPELESS_ITERATIONS_PER_VARIABLE: u64 = 30;
const HOPELESS_ITERATIONS: u64 = 2000;

/// How often an attempt may claim infeasibility without a proof.
const MOST_FAILED_PROOFS: usize = 50;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// For this solve, as is the work. Either ends it with `IterationLimit`.
    pub(crate) iterations: u64,
    pub(crate) work: u64,
    /// The solve may end once the optimum is known to be above this.
    pub(crate) cutoff: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { iterations: u64::MAX, work: u64::MAX, cutoff: f64::INFINITY }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LpStatus {
    Optimal,
    /// With a Farkas proof that was checked against the bounds.
    Infeasible,
    /// With a feasible point and a ray.
    Unbounded,
    /// With a dual proof that was checked to put the objective above the cutoff.
    Cutoff,
    IterationLimit,
    Stopped,
    /// Every rescue has failed, and nothing is known.
    Trouble,
}

impl Lp {
    /// Solves from the present basis.
    pub(crate) fn solve(&mut self, limits: Limits, stop: &Stop) -> LpStatus {
        if !self.load(stop) {
            (self.last_solve.status, self.last_solve.objective) =
                (Some(LpStatus::Stopped), f64::NEG_INFINITY);
            return LpStatus::Stopped;
        }
        if !self.last_solve.is_basic {
            self.simplex.return_to_bounds();
        }
        let budget = self.budget(limits, stop);
        let mut status = self.settle(budget);
        if self.claims_cutoff(status, limits) && self.bound() <= limits.cutoff {
            status = self.polish(budget);
        }
        if self.claims_cutoff(status, limits) && self.bound() > limits.cutoff {
            status = LpStatus::Cutoff;
        }
        self.simplex.keeps_basis &= status == LpStatus::IterationLimit;
        self.last_solve.status = Some(status);
        self.reports.forget();
        self.simplex.charge_work(stop);
        status
    }

    /// Gives the simplex the rows if they have changed. Says whether the run may go on.
    pub(super) fn load(&mut self, stop: &Stop) -> bool {
        if self.simplex.state.stale == Stale::Matrix {
            let is_first = self.simplex.matrix.nonzeros() == 0;
            let footprint = if is_first { FIRST_SOLVE_FOOTPRINT } else { RELOAD_FOOTPRINT };
            if stop.check_before(self.bytes_for(footprint)).is_err() {
                return false;
            }
            self.simplex.load_matrix(&self.rows);
        }
        true
    }

    pub(super) fn budget<'a>(&self, limits: Limits, stop: &'a Stop) -> Budget<'a> {
        Budget {
            last_iteration: self.iterations().saturating_add(limits.iterations),
            last_work: self.work().saturating_add(limits.work),
            hopeless_iteration: u64::MAX,
            cutoff: limits.cutoff / self.simplex.objective_unit,
            stop,
        }
    }

    fn claims_cutoff(&self, status: LpStatus, limits: Limits) -> bool {
        status == LpStatus::Cutoff
            || (status == LpStatus::Optimal && self.objective() > limits.cutoff)
    }

    /// Goes on to the optimum, from fresh factors and with the tightest tolerance on reduced costs,
    /// after the duals have failed to prove what the simplex claims.
    fn polish(&mut self, budget: Budget) -> LpStatus {
        self.simplex.is_polishing = true;
        self.simplex.state.invalidate(Stale::Factors);
        let status = self.settle(Budget { cutoff: f64::INFINITY, ..budget });
        self.simplex.is_polishing = false;
        status
    }

    fn settle(&mut self, budget: Budget) -> LpStatus {
        let status = match self.attempt(budget) {
            LpStatus::Trouble => self.rescue(budget),
            status => status,
        };
        self.aggregator.forget();
        status
    }

    /// One run of the simplex from the present basis.
    pub(super) fn attempt(&mut self, budget: Budget) -> LpStatus {
        let patience = HOPELESS_ITERATIONS_PER_VARIABLE * self.simplex.variable_count() as u64;
        let hopeless_iteration = self.iterations() + HOPELESS_ITERATIONS + patience;
        let mut status = self.iterate(Budget { hopeless_iteration, ..budget });
        if status == LpStatus::IterationLimit {
            self.simplex.pause();
        }
        let has_bound = self.simplex.conclude();
        if status == LpStatus::Optimal && !self.simplex.state.objective.is_finite() {
            status = LpStatus::Trouble;
        }
        let objective = match status {
            LpStatus::Infeasible => f64::INFINITY,
            LpStatus::Unbounded | LpStatus::Trouble => f64::NEG_INFINITY,
            _ if has_bound => self.simplex.state.objective * self.simplex.objective_unit,
            _ => f64::NEG_INFINITY,
        };
        self.last_solve =
            LastSolve { status: None, objective, is_basic: status != LpStatus::Trouble };
        status
    }

    fn iterate(&mut self, budget: Budget) -> LpStatus {
        for _ in 0..MOST_FAILED_PROOFS {
            return match self.simplex.optimise(budget) {
                Ok(()) => LpStatus::Optimal,
                Err(Halt::Blocked { sign, .. }) if self.prove_blocked(sign) => LpStatus::Infeasible,
                Err(Halt::Blocked { position, .. }) => match self.simplex.unblock(position) {
                    Ok(()) => continue,
                    Err(_) if self.widen_blocking_rows() => continue,
                    Err(_) => LpStatus::Trouble,
                },
                Err(Halt::Crossed(variable)) => {
                    self.prove_crossed(variable);
                    LpStatus::Infeasible
                }
                Err(Halt::Ray) if self.accept_simplex_ray() => LpStatus::Unbounded,
                Err(Halt::Cutoff) => LpStatus::Cutoff,
                Err(Halt::IterationLimit) => LpStatus::IterationLimit,
                Err(Halt::Stopped) => LpStatus::Stopped,
                Err(Halt::Ray | Halt::Trouble) => LpStatus::Trouble,
            };
        }
        LpStatus::Trouble
    }
}
