//! Solving a model outright: satisfying, optimising and enumerating, under assumptions.
//!
//! Nothing that holds for one solve alone enters the model. Assumptions, cutoffs and the part of
//! the space that an enumeration has left are all steps of the path, so a conflict that rests on
//! one names it, and stays true in every later solve.

mod cores;
mod enumerate;
mod optimise;
mod outcome;
mod run;

use std::ops::ControlFlow;

pub use outcome::{Core, Outcome, Solution, Status};
use run::Run;

use super::{Engine, Error};
use crate::domain::{Bound, Var};
use crate::model::Expression;
use crate::search::{Interrupt, Limits, Node, Order};

type Callback<'a> = Box<dyn FnMut(&Solution) -> ControlFlow<()> + 'a>;

/// One solve of an [`Engine`]: set what you need, then say what to look for.
///
/// The settings last for this solve alone. What the engine learns stays, and speeds up the next.
/// The same calls give the same results every time, unless a time limit or an [`Interrupt`] ends them.
#[must_use = "nothing is solved before `satisfy`, `minimize`, `maximize` or `enumerate`"]
pub struct Solver<'a> {
    engine: &'a mut Engine,
    limits: Limits,
    interrupt: Option<Interrupt>,
    assumptions: Vec<Bound>,
    wants_minimal_core: bool,
    hints: Vec<(Var, i64)>,
    order: Option<Box<Order<'a>>>,
    /// Whether the order only takes turns with the engine's own.
    is_order_suggested: bool,
    decision_vars: Vec<Var>,
    seed: u64,
    callback: Option<Callback<'a>>,
}

/// # Solving
impl Engine {
    /// Prepares a solve, as in `engine.solver().minimize(cost)?`.
    pub fn solver(&mut self) -> Solver<'_> {
        Solver {
            engine: self,
            limits: Limits::new(),
            interrupt: None,
            assumptions: Vec::new(),
            wants_minimal_core: false,
            hints: Vec::new(),
            order: None,
            is_order_suggested: false,
            decision_vars: Vec::new(),
            seed: 0,
            callback: None,
        }
    }
}

/// # Settings
impl<'a> Solver<'a> {
    /// Ends the solve with [`Status::Limit`] at the first of these limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Ends the solve with [`Status::Interrupted`] once any thread [triggers](Interrupt::trigger) it.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: Some(interrupt.clone()), ..self }
    }

    /// Looks only for solutions in which these literals hold too. If there is none, the outcome
    /// has a [`Core`].
    pub fn assume(mut self, literals: &[Bound]) -> Self {
        self.assumptions.extend(literals);
        self
    }

    /// Shrinks the [`Core`] until none of its assumptions can be left out. That takes up to one
    /// more search for each, within the same limits.
    pub fn minimal_core(self) -> Self {
        Self { wants_minimal_core: true, ..self }
    }

    /// Tries these values first, in this order, and repairs them where they fail. They need be
    /// neither complete nor feasible: after a thousand conflicts the search goes its own way.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (x, y) = (engine.new_integer(0..=9)?, engine.new_integer(0..=9)?);
    /// engine.add((x + y).equal_to(10))?;
    /// let near = engine.solver().hint([(x, 7), (y, 7)]).satisfy()?.solution.unwrap();
    /// assert_eq!((near.value(x), near.value(y)), (7, 3));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn hint(mut self, values: impl IntoIterator<Item = (Var, i64)>) -> Self {
        self.hints.extend(values);
        self
    }

    /// Decides in an order of your own. At each node `order` names the literal to try next, and the
    /// engine tries its opposite if that fails.
    ///
    /// The engine chooses when `order` gives `None`, or a literal that is already true or false. So
    /// an order cannot lose a solution, and need cover only the variables that you care about.
    ///
    /// An optimisation then runs this one search. To keep its neighbourhood search and its lower
    /// bounds, use [`suggest_order`](Self::suggest_order).
    pub fn order(self, order: impl FnMut(&Node<'_>) -> Option<Bound> + 'a) -> Self {
        Self { order: Some(Box::new(order)), is_order_suggested: false, ..self }
    }

    /// Like [`order`](Self::order), but the order only takes turns with the engine's own searches.
    /// It has the first turn.
    pub fn suggest_order(self, order: impl FnMut(&Node<'_>) -> Option<Bound> + 'a) -> Self {
        Self { is_order_suggested: true, ..self.order(order) }
    }

    /// Names the variables that the others follow from, with related ones next to each other.
    ///
    /// The search starts with them, and an optimisation looks for better solutions by keeping most
    /// of their values. The default is the variables that no constraint has as its result.
    pub fn decision_variables(mut self, vars: &[Var]) -> Self {
        self.decision_vars.extend(vars);
        self
    }

    /// Seeds the breaking of ties and the choice of neighbourhoods. The default is 0. Another seed
    /// takes another way to an answer that is as good.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn has_strict_order(&self) -> bool {
        self.order.is_some() && !self.is_order_suggested
    }

    /// Calls `callback` with each solution as it is found; in an optimisation, each better one.
    /// [`ControlFlow::Break`] ends the solve with [`Status::Interrupted`], unless it is done anyway.
    pub fn on_solution(self, callback: impl FnMut(&Solution) -> ControlFlow<()> + 'a) -> Self {
        Self { callback: Some(Box::new(callback)), ..self }
    }
}

/// # Goals
///
/// Each returns an error if a variable belongs to another engine or a number is too large, also one
/// that the search comes to. A search over unbounded integers may not end, so give it a limit.
impl Solver<'_> {
    /// Finds any solution.
    pub fn satisfy(self) -> Result<Outcome, Error> {
        let mut run = Run::start(self)?;
        let status = run.satisfy();
        run.finish(status)
    }

    /// Finds a solution with the least value of `objective`. Its constant, and the sum of its
    /// other terms, must each be within [`MAX_VALUE`](crate::MAX_VALUE).
    pub fn minimize(self, objective: impl Into<Expression>) -> Result<Outcome, Error> {
        Run::start(self)?.optimise(objective.into(), 1)
    }

    /// Finds a solution with the greatest value of `objective`. Its constant, and the sum of its
    /// other terms, must each be within [`MAX_VALUE`](crate::MAX_VALUE).
    pub fn maximize(self, objective: impl Into<Expression>) -> Result<Outcome, Error> {
        Run::start(self)?.optimise(objective.into(), -1)
    }

    /// Finds every solution once, counts them, and shows each to the
    /// [callback](Self::on_solution). Two solutions differ in a variable made by a `new_` method.
    pub fn enumerate(self) -> Result<Outcome, Error> {
        let vars = self.engine.stated.clone();
        self.enumerate_over(&vars)
    }

    /// Like [`enumerate`](Self::enumerate), with one solution for each assignment of `vars`.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (x, y) = (engine.new_integer(0..=9)?, engine.new_integer(0..=9)?);
    /// engine.add((x + y).at_most(2))?;
    /// assert_eq!(engine.solver().enumerate_over(&[x])?.solution_count, 3);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn enumerate_over(self, vars: &[Var]) -> Result<Outcome, Error> {
        self.engine.require_own(vars.iter().map(|&var| var.into()))?;
        let mut run = Run::start(self)?;
        let status = run.enumerate(vars);
        run.finish(status)
    }
}
