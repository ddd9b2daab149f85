//! Branch and bound on an objective.
//!
//! Each solution lowers the *cutoff*, which is the first step of the path. Asking only for one unit
//! less would crawl down a wide objective, so a *probe* asks for more, as a last step and for a few
//! conflicts. Its stride doubles while it succeeds, and a refuted one raises the lower bound.

use std::ops::ControlFlow;

use super::{Outcome, Run, Status};
use crate::domain::{Domains, MAX_VALUE, UNBOUNDED, Var};
use crate::engine::build::add_objective_row;
use crate::engine::linear::{Linear, least_sum};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::search::SearchResult;

/// A probe may take this many conflicts, and twice as many as the last solution did.
const LEAST_PATIENCE: u64 = 100;

/// A probe that runs out of patience divides the stride by this.
const RETREAT: i128 = 4;

/// The largest magnitude of a sum that can be a bound.
const WIDEST: i128 = MAX_VALUE as i128;

/// A sum to minimise, and how far that has come. The user's objective is `sign · (sum + constant)`.
struct Descent {
    linear: Linear,
    sign: i64,
    /// A variable that the sum may not exceed, or that is the sum.
    objective_var: Var,
    /// The greatest sum that is still of interest.
    cutoff: Option<i64>,
    /// No sum within the cutoff is less.
    floor: Option<i128>,
    /// How far below the best solution the next probe aims.
    stride: i128,
    patience: u64,
}

impl Descent {
    fn new(engine: &mut Engine, objective: Expression, sign: i64) -> Result<Self, Error> {
        let linear = engine.linear(&(objective * sign))?;
        linear.require_room()?;
        if i128::from(linear.constant).abs() > WIDEST {
            return Err(Error::Overflow);
        }
        let known = linear.lone_var().or_else(|| engine.objective_vars.get(&linear.terms).copied());
        let objective_var = known.unwrap_or_else(|| {
            let (objective_var, _) =
                engine.new_objective_var(|to, var| add_objective_row(to, &linear.terms, var));
            *engine.objective_vars.entry(linear.terms.clone()).or_insert(objective_var)
        });
        for &(var, cost) in &linear.terms {
            engine.kernel.history.phases.prefer_small(if cost > 0 { var } else { -var });
        }
        Ok(Self { linear, sign, objective_var, cutoff: None, floor: None, stride: 1, patience: 0 })
    }

    /// The least sum that the present bounds allow; in a solution, its sum.
    fn least(&self, domains: &Domains) -> Option<i128> {
        least_sum(self.linear.terms.iter().copied(), |var| domains.lower(var))
    }

    /// The user's objective for a sum, if that is in range.
    fn objective(&self, sum: i128) -> Option<i64> {
        (sum.abs() <= WIDEST).then(|| self.sign * (sum as i64 + self.linear.constant))
    }

    fn raise_floor(&mut self, domains: &Domains) {
        let learned = Some(domains.lower(self.objective_var)).filter(|&lower| lower != UNBOUNDED);
        self.floor = self.floor.max(self.least(domains)).max(learned.map(i128::from));
    }

    /// The sum to probe for, at most halfway down to the floor.
    fn probe(&self) -> Option<i64> {
        let cutoff = i128::from(self.cutoff?);
        let halfway = self.floor.map_or(-WIDEST, |floor| (floor + cutoff).div_euclid(2));
        let aim = (cutoff + 1 - self.stride).max(halfway).max(-WIDEST);
        (aim < cutoff).then_some(aim as i64)
    }

    /// The objective that no solution beats.
    fn bound(&self) -> Option<i64> {
        let best = self.cutoff.map_or(WIDEST, |cutoff| i128::from(cutoff) + 1);
        self.objective(self.floor?.min(best))
    }
}

impl Run<'_> {
    pub(super) fn optimise(mut self, objective: Expression, sign: i64) -> Result<Outcome, Error> {
        let mut descent = Descent::new(self.solver.engine, objective, sign)?;
        let status = loop {
            if let ControlFlow::Break(status) = self.improve(&mut descent)? {
                break status;
            }
        };
        let bound = match status {
            Status::Solved => self.solution.as_ref().map(|best| best.objective),
            Status::Infeasible | Status::Unbounded => None,
            Status::Limit | Status::Interrupted => descent.bound(),
        };
        Ok(Outcome { bound, ..self.finish(status)? })
    }

    /// Runs one search under the cutoff, or one probe.
    fn improve(&mut self, descent: &mut Descent) -> Result<ControlFlow<Status>, Error> {
        let cutoff = descent.cutoff.map(|cutoff| descent.objective_var.at_most(cutoff));
        let path: Vec<_> = cutoff.iter().chain(&self.solver.assumptions).copied().collect();
        let kernel = self.kernel();
        kernel.set_path(&path);
        kernel.starts_with_cutoff = cutoff.is_some();
        if kernel.reach_node().is_err() {
            return self.exhaustion(descent).map(ControlFlow::Break);
        }
        descent.raise_floor(&kernel.domains);
        if descent.cutoff.is_some_and(|cutoff| descent.floor > Some(cutoff.into())) {
            return self.exhaustion(descent).map(ControlFlow::Break);
        }
        let (probe, start) = (descent.probe(), kernel.statistics.conflicts);
        kernel.path.extend(probe.map(|sum| descent.objective_var.at_most(sum)));
        let result =
            if probe.is_some() { self.search_for(descent.patience, None) } else { self.search() };
        match result {
            SearchResult::Solution => {
                let spent = self.kernel().statistics.conflicts - start;
                descent.patience = LEAST_PATIENCE + 2 * spent;
                descent.stride = (2 * descent.stride).min(2 * WIDEST);
                return self.accept(descent);
            }
            SearchResult::Refuted(refuted) if refuted.depth <= path.len() => {
                return self.exhaustion(descent).map(ControlFlow::Break);
            }
            SearchResult::Refuted(_) => descent.floor = probe.map(|sum| i128::from(sum) + 1),
            SearchResult::Limit if self.is_out_of_budget() => {
                self.kernel().shorten_path(path.len());
                descent.raise_floor(&self.kernel().domains);
                return Ok(ControlFlow::Break(self.interruption()));
            }
            SearchResult::Limit => {
                let tried = descent.cutoff.zip(probe).map_or(0, |(from, to)| from.abs_diff(to));
                descent.stride = (i128::from(tried) / RETREAT).max(1);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Takes the solution on the trail as the best, and as the guide to the next.
    fn accept(&mut self, descent: &mut Descent) -> Result<ControlFlow<Status>, Error> {
        let kernel = &mut self.solver.engine.kernel;
        let sum = descent.least(&kernel.domains).ok_or(Error::Overflow)?;
        for var in (0..kernel.domains.var_count()).map(Var::from_index) {
            kernel.history.phases.set_hint(var, kernel.domains.lower(var));
        }
        self.portfolio.follow_hints();
        let objective = descent.objective(sum);
        descent.cutoff = Some((sum - 1).clamp(-WIDEST - 1, WIDEST) as i64);
        Ok(if objective.is_some_and(|objective| self.report(objective).is_break()) {
            ControlFlow::Break(Status::Interrupted)
        } else if sum <= -WIDEST && descent.floor.is_none() {
            ControlFlow::Break(Status::Unbounded)
        } else if sum < -WIDEST {
            return Err(Error::Overflow);
        } else {
            ControlFlow::Continue(())
        })
    }

    /// The end of a solve in which nothing is left within the cutoff.
    fn exhaustion(&self, descent: &Descent) -> Result<Status, Error> {
        match (&self.solution, descent.cutoff) {
            (Some(_), _) => Ok(Status::Solved),
            (None, None) => Ok(Status::Infeasible),
            (None, Some(_)) => Err(Error::Overflow),
        }
    }
}
