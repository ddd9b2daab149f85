//! A worker: one engine, and its search.
//!
//! Workers minimise a *cost*, which is the objective or its negation. A lone worker solves in one
//! go. Those of a portfolio solve in rounds, and meet at the [pool](Pool) between them.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use cp_engine::{Engine, Expression, Interrupt, Limits, Node, Outcome, Solution, Status, Var};

use super::Options;
use super::order::Order;
use super::pool::Pool;
use super::variables::{decision_operands, distinct_vars, hint, telling_vars};
use crate::error::Error;
use crate::model::{Model, Operand};
use crate::translate::{Term, translate};

/// The work of a portfolio's first round, some hundredths of a second. Each round doubles it.
const FIRST_ROUND: u64 = 20_000_000;

/// The rounds of odd workers stop growing here, so that they keep close to the best solution. The
/// others lose less of what an optimisation gathers in one solve, which proofs need.
const LONGEST_ODD_ROUND: u64 = 1_000_000_000;

pub(super) enum Event {
    /// The engine is built.
    Started,
    Solution(Answer),
    Ended(Result<Summary, Error>),
}

pub(super) struct Answer {
    /// Of the model's outputs, in a row.
    pub(super) values: Vec<i64>,
    /// 0 if there is no objective.
    pub(super) cost: i64,
}

/// How a search ended, and what it took.
#[derive(Clone)]
pub(super) struct Summary {
    pub(super) status: Status,
    /// No solution costs less.
    pub(super) least_cost: Option<i64>,
    pub(super) variables: usize,
    pub(super) nodes: u64,
    pub(super) conflicts: u64,
    pub(super) restarts: u64,
}

pub(super) struct Worker {
    pub(super) id: usize,
    pub(super) model: Arc<Model>,
    pub(super) options: Options,
    pub(super) pool: Option<Arc<Pool>>,
    pub(super) interrupt: Interrupt,
    pub(super) events: SyncSender<Event>,
}

enum Goal {
    Satisfy,
    /// One solution for each assignment of these variables.
    Enumerate(Vec<Var>),
    Minimise(Term),
}

/// The model in an engine, and how to search it.
struct Search {
    engine: Engine,
    /// The engine's variables before any solve.
    var_count: usize,
    goal: Goal,
    outputs: Vec<Term>,
    order: Option<Order>,
    /// The variables that the others follow from.
    decisions: Vec<Var>,
    /// The variables that the model's are terms on.
    vars: Vec<Var>,
    hints: Vec<(Var, i64)>,
    seed: u64,
}

impl Summary {
    pub(super) fn add(&mut self, other: &Self) {
        self.least_cost = self.least_cost.max(other.least_cost);
        self.nodes += other.nodes;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
    }
}

impl Worker {
    pub(super) fn run(self) {
        // The search outlives the last event, so that nobody waits for its memory to be freed.
        let mut search = None;
        let summary = self.prepare().and_then(|prepared| self.finish(search.insert(prepared)));
        _ = self.events.send(Event::Ended(summary));
    }

    fn prepare(&self) -> Result<Search, Error> {
        let (model, mut builder) = (&*self.model, translate(&self.model)?);
        let seed = (self.options.random_seed.unwrap_or(0) as u64).wrapping_add(self.id as u64);
        let order = Order::new(model, &mut builder, seed)?;
        let printed = model.outputs.iter().flat_map(|output| output.operands.iter().copied());
        let goal = match model.objective {
            Some(objective) if objective.is_maximised => {
                Goal::Minimise(-builder.term(objective.operand))
            }
            Some(objective) => Goal::Minimise(builder.term(objective.operand)),
            None if self.options.enumerates(model) => {
                Goal::Enumerate(telling_vars(model, &mut builder, printed.clone())?)
            }
            None => Goal::Satisfy,
        };
        let hint = |&(operand, value): &(Operand, i64)| hint(builder.term(operand), value);
        Ok(Search {
            goal,
            outputs: printed.map(|operand| builder.term(operand)).collect(),
            // Half of a portfolio's workers, odd and even ones alike, ignore the annotations' order.
            order: order.filter(|_| self.id % 4 != 1 && self.id % 4 != 2),
            decisions: distinct_vars(&builder, decision_operands(model)),
            vars: distinct_vars(&builder, (0..model.variables.len()).map(Operand::Variable)),
            hints: model.search.warm_start.iter().map(hint).collect(),
            seed,
            var_count: builder.engine.new_integer(0..=0)?.index(),
            engine: builder.engine,
        })
    }

    fn finish(&self, search: &mut Search) -> Result<Summary, Error> {
        _ = self.events.send(Event::Started);
        let Outcome { status, bound, .. } = match &self.pool {
            Some(pool) => self.solve_in_rounds(search, pool)?,
            None => self.solve(search, Limits::new())?,
        };
        let statistics = search.engine.statistics();
        Ok(Summary {
            status,
            least_cost: bound,
            variables: search.var_count,
            nodes: statistics.nodes,
            conflicts: statistics.conflicts,
            restarts: statistics.restarts,
        })
    }

    fn solve_in_rounds(&self, search: &mut Search, pool: &Pool) -> Result<Outcome, Error> {
        let longest = if self.id % 2 == 1 { LONGEST_ODD_ROUND } else { u64::MAX };
        let (mut work, mut seen) = (FIRST_ROUND, 0);
        loop {
            let outcome = self.solve(search, Limits::new().work(work))?;
            if outcome.status != Status::Limit {
                return Ok(outcome);
            }
            pool.offer_bound(outcome.bound);
            pool.offer_clauses(self.id, &search.engine, &search.vars, search.var_count);
            let update = pool.update(self.id, &mut seen);
            update.clauses.iter().try_for_each(|clause| search.engine.keep_conflict(clause))?;
            if let Goal::Minimise(cost) = search.goal {
                if let Some(least) = update.least_cost {
                    search.engine.add(Expression::from(cost).at_least(least))?;
                }
                if let Some((best, solution)) = update.best {
                    search.engine.add(Expression::from(cost).at_most(best))?;
                    let vars = search.decisions.iter().chain(&search.vars);
                    search.hints = vars.map(|&var| (var, solution.value(var))).collect();
                }
            }
            work = work.saturating_mul(2).min(longest);
            // Each round draws other neighbourhoods than the last, and than any other worker.
            search.seed = search.seed.wrapping_add(1 << u16::BITS);
        }
    }

    fn solve(&self, search: &mut Search, limits: Limits) -> Result<Outcome, Error> {
        let Search { engine, goal, outputs, order, decisions, hints, seed, .. } = search;
        let mut solver = (engine.solver().limits(limits).interrupt(&self.interrupt))
            .seed(*seed)
            .hint(hints.iter().copied())
            .on_solution(|solution| self.publish(solution, outputs));
        if !decisions.is_empty() {
            solver = solver.decision_variables(decisions);
        }
        if let Some(order) = order {
            let decide = move |node: &Node<'_>| order.decide(node);
            let is_free = self.options.free_search || self.id > 0;
            solver = if is_free { solver.suggest_order(decide) } else { solver.order(decide) };
        }
        Ok(match goal {
            Goal::Satisfy => solver.satisfy(),
            Goal::Enumerate(vars) => solver.enumerate_over(vars),
            Goal::Minimise(cost) => solver.minimize(*cost),
        }?)
    }

    fn publish(&self, solution: &Solution, outputs: &[Term]) -> ControlFlow<()> {
        let cost = solution.objective();
        let values = outputs.iter().map(|term| term.lower(solution)).collect();
        let sent = self.events.send(Event::Solution(Answer { values, cost }));
        if let Some(pool) = &self.pool {
            pool.offer_solution(cost, solution);
        }
        if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
