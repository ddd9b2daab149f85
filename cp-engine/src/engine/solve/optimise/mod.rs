//! Optimisation. Four tactics take turns on one engine, and share what it learns.
//!
//! Each solution lowers the *cutoff*, which is the first step of the path, and each proof raises
//! the *floor*. The solve ends when they cross. [Descent](descent) is complete by itself.
//! [Neighbourhood search](neighbourhood_search) finds better solutions sooner, and
//! [probing from below](ascent) and [core-guided search](core_guided) raise the floor.

mod ascent;
mod core_guided;
mod descent;
mod neighbourhood;
mod neighbourhood_search;
mod objective;
mod shares;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{self, Break, Continue};

use self::objective::{Objective, WIDEST};
use self::shares::{Share, Shares};
use super::{Outcome, Run, Status};
use crate::domain::Var;
use crate::engine::{Engine, Error};
use crate::model::Expression;

/// A turn lasts for this part of the work so far, and for one step at least.
const TURNS_PER_DOUBLING: u64 = 32;

/// A conflict over the orders of tasks stands for many over their times, so orders are decided
/// first. One turn in this many may decide times too, in case other constraints are about those.
const TURNS_PER_TIMED_TURN: u64 = 4;

/// Goes on with a value, or ends the solve.
type Flow<T = ()> = ControlFlow<Result<Status, Error>, T>;

trait Tactic {
    /// Its part of the work, where descent has 1.
    fn share(&self) -> Share;

    /// Whether a step could achieve anything now.
    fn is_ready(&self, optimisation: &Optimisation<'_>) -> bool;

    /// Does a bounded amount of work, and says whether that made progress worth more turns.
    fn step(&mut self, optimisation: &mut Optimisation<'_>) -> Flow<bool>;
}

/// What the tactics share.
struct Optimisation<'a> {
    run: Run<'a>,
    objective: Objective,
}

impl Run<'_> {
    pub(super) fn optimise(mut self, objective: Expression, sign: i64) -> Result<Outcome, Error> {
        let objective = Objective::new(self.solver.engine, objective, sign)?;
        let short_tours = self.solver.engine.bound_tours(&objective.costs, objective.var)?;
        if self.solver.hints.is_empty() && self.solver.order.is_none() {
            self.solver.hints = short_tours;
        }
        let optimisation = Optimisation { run: self, objective };
        let tactics = optimisation.tactics();
        optimisation.finish(tactics)
    }
}

impl Optimisation<'_> {
    /// An order of the user's own is to make every decision, which descent alone allows.
    fn tactics(&self) -> Vec<Box<dyn Tactic>> {
        let mut tactics: Vec<Box<dyn Tactic>> = vec![Box::new(descent::Descent::new())];
        if !self.run.solver.has_strict_order() {
            tactics.push(Box::new(ascent::Ascent::new()));
            tactics.push(Box::new(neighbourhood_search::NeighbourhoodSearch::new(self)));
            tactics.push(Box::new(core_guided::CoreGuided::new(self)));
        }
        tactics
    }

    fn finish(mut self, mut tactics: Vec<Box<dyn Tactic>>) -> Result<Outcome, Error> {
        let var_count = self.run.kernel().domains.var_count();
        let mut shares = Shares::new(tactics.len(), var_count);
        let mut turn = 0;
        let status = loop {
            turn += 1;
            self.postpone_starts(turn % TURNS_PER_TIMED_TURN > 0);
            if let Break(end) = self.take_turn(&mut tactics, &mut shares) {
                break end?;
            }
        };
        let bound = match status {
            Status::Solved => self.run.solution.as_ref().map(|best| best.objective),
            Status::Infeasible | Status::Unbounded => None,
            Status::Limit | Status::Interrupted => self.objective.bound(),
        };
        Ok(Outcome { bound, ..self.run.finish(status)? })
    }

    /// Chooses whether the starts of tasks wait until the literals for their order are decided.
    fn postpone_starts(&mut self, postpones: bool) {
        let Engine { kernel, structure, .. } = &mut *self.run.solver.engine;
        if !structure.ordered_starts.is_empty() {
            let starts = structure.ordered_starts.iter().copied().filter(|_| postpones);
            kernel.history.activities.resume();
            kernel.history.activities.postpone(starts.chain(self.objective.totals()));
        }
    }

    fn take_turn(&mut self, tactics: &mut [Box<dyn Tactic>], shares: &mut Shares) -> Flow {
        let index = shares.next(|index| tactics[index].is_ready(self));
        let end = self.run.work() + self.run.work() / TURNS_PER_DOUBLING;
        loop {
            let start = self.run.work();
            let has_progressed = tactics[index].step(self)?;
            // Until there is a solution, a better bound is worth little.
            let share = tactics[index].share();
            let share = if self.run.solution.is_some() { share } else { Share::fixed(share.least) };
            shares.charge(index, share, self.run.work() - start, has_progressed);
            if self.objective.is_closed() {
                return self.exhaustion();
            }
            if self.run.is_out_of_budget() {
                self.enter()?;
                return Break(Ok(self.run.interruption()));
            }
            if self.run.work() >= end || !tactics[index].is_ready(self) {
                return Continue(());
            }
        }
    }

    /// Stands at the node of the cutoff and the assumptions, and gives its depth.
    fn enter(&mut self) -> Flow<usize> {
        let cutoff = self.objective.cutoff.map(|cutoff| self.objective.var.at_most(cutoff));
        let path: Vec<_> = cutoff.iter().chain(&self.run.solver.assumptions).copied().collect();
        let kernel = self.run.kernel();
        kernel.set_path(&path);
        kernel.starts_with_cutoff = cutoff.is_some();
        if kernel.reach_node().is_err() {
            return self.exhaustion();
        }
        self.objective.raise_floor(&kernel.domains);
        if self.objective.is_closed() { self.exhaustion() } else { Continue(path.len()) }
    }

    /// Takes the solution on the trail as the best and as the guide to the next, if it is within
    /// the cutoff. Says whether it was.
    fn accept(&mut self) -> Flow<bool> {
        let (kernel, objective) = (self.run.kernel(), &mut self.objective);
        let Some(sum) = objective.least(&kernel.domains) else {
            return Break(Err(Error::Overflow));
        };
        if objective.cutoff.is_some_and(|cutoff| sum > cutoff.into()) {
            return Continue(false);
        }
        for var in (0..kernel.domains.var_count()).map(Var::from_index) {
            kernel.history.phases.set_hint(var, kernel.domains.lower(var));
        }
        self.run.portfolio.follow_hints();
        objective.cutoff = Some((sum - 1).clamp(-WIDEST - 1, WIDEST) as i64);
        let (value, bound) = (objective.value(sum), objective.bound());
        if value.is_some_and(|value| self.run.report(value, bound).is_break()) {
            Break(Ok(Status::Interrupted))
        } else if sum <= -WIDEST && objective.floor.is_none() {
            Break(Ok(Status::Unbounded))
        } else if sum < -WIDEST {
            Break(Err(Error::Overflow))
        } else {
            Continue(true)
        }
    }

    /// The end of a solve in which nothing is left within the cutoff.
    fn exhaustion<T>(&self) -> Flow<T> {
        Break(match (&self.run.solution, self.objective.cutoff) {
            (Some(_), _) => Ok(Status::Solved),
            (None, None) => Ok(Status::Infeasible),
            (None, Some(_)) => Err(Error::Overflow),
        })
    }
}
