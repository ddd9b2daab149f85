//! A model that remembers its last solve.
//!
//! Nothing is recorded of the changes. A solve compares the model with the LP that the last one left,
//! so every way of changing a model is covered, and none can make the two disagree.

use std::fmt;
use std::ops::{Deref, DerefMut};

use super::Solver;
use super::memory::Memory;
use crate::control::{Options, Outcome, SolveError};
use crate::model::{Column, Model, ModelError, Row, Variable, VariableKind};

/// A model that is changed and solved again and again, each time from where the last solve ended.
///
/// It has every method of its [`Model`]. An LP goes on from its last basis, by the primal simplex if
/// that is still feasible and by the dual simplex if not. A MIP starts from its last solution and
/// from what branching has learned. The answers are those of a fresh solve, up to the choice among
/// optimal solutions.
///
/// Rows and variables never move, so a handle stands for the same one for good. A removed one
/// keeps its place in counts and results, with zero for its values, and any use of it is refused.
///
/// ```
/// use mip_driver::{IncrementalSolver, Model, Options, Sense, VariableKind::Continuous};
///
/// let mut lp = IncrementalSolver::new(Model::new());
/// let x = lp.add_variable("x", Continuous, 0.0, f64::INFINITY)?;
/// let demand = lp.add_row("demand", (2.0 * x).at_least(6.0))?;
/// lp.set_objective(Sense::Minimize, 4.0 * x)?;
/// let outcome = lp.solve(&Options::new().duals(true))?;
/// assert_eq!(outcome.duals.map(|duals| duals.rows), Some(vec![2.0]));
///
/// // A column that meets a unit of demand for less than that price.
/// lp.add_column("y", Continuous, 0.0, f64::INFINITY, 3.0, [(demand, 3.0)])?;
/// assert_eq!(lp.solve(&Options::new())?.objective(), Some(6.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct IncrementalSolver {
    model: Model,
    memory: Memory,
}

impl IncrementalSolver {
    /// Takes the model. Its first solve is like any other.
    pub fn new(model: Model) -> Self {
        Self { model, memory: Memory::default() }
    }

    /// Adds a variable with its cost and its coefficients in some rows. Those of a repeated row are
    /// summed. It takes time in proportion to the rows from the first of them on.
    pub fn add_column(
        &mut self,
        name: &str,
        kind: VariableKind,
        lower: f64,
        upper: f64,
        cost: f64,
        coefficients: impl IntoIterator<Item = (Row, f64)>,
    ) -> Result<Variable, ModelError> {
        self.model.add_column(name, Column { kind, lower, upper, cost }, coefficients)
    }

    /// Removes variables, as if they were fixed at zero, in one pass over the model.
    pub fn remove_variables(
        &mut self,
        variables: impl IntoIterator<Item = Variable>,
    ) -> Result<(), ModelError> {
        self.model.remove_variables_in_place(variables.into_iter().collect())
    }

    /// Removes rows, with their indicators, in one pass over the model. Unlike
    /// [`Model::remove_rows`] it moves no other row.
    pub fn remove_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<(), ModelError> {
        self.model.remove_rows_in_place(rows.into_iter().collect())
    }

    /// Solves the model as it is now, silently.
    pub fn solve(&mut self, options: &Options) -> Result<Outcome, SolveError> {
        self.solver(options).solve()
    }

    /// The next solve, to be given a start, a basis or callbacks.
    pub fn solver(&mut self, options: &Options) -> Solver<'_> {
        let mut solver = Solver::new(&self.model, options);
        solver.extras.memory = Some(&mut self.memory);
        solver
    }
}

impl Deref for IncrementalSolver {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl DerefMut for IncrementalSolver {
    fn deref_mut(&mut self) -> &mut Model {
        &mut self.model
    }
}

impl fmt::Debug for IncrementalSolver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("IncrementalSolver")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}
