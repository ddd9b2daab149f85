//! What a solve gives back.

use crate::domain::{Bound, Var};
use crate::engine::Error;
use crate::model::{Atom, Expression};
use crate::search::Statistics;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It found what it was asked for: a solution, a proven optimum, or every solution.
    Solved,
    /// There is no solution in which the assumptions hold.
    Infeasible,
    /// The objective has no known bound, and solutions improved all the way to
    /// [`MAX_VALUE`](crate::MAX_VALUE).
    Unbounded,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The callback or an [`Interrupt`](crate::Interrupt) ended it.
    Interrupted,
}

/// A value for each integer variable.
#[derive(Clone, Debug, Eq)]
pub struct Solution {
    pub(super) values: Vec<i64>,
    pub(super) objective: i64,
    pub(super) bound: Option<i64>,
}

/// The [bound](Solution::bound) tells of the search, so it plays no part in equality.
impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values && self.objective == other.objective
    }
}

impl Solution {
    /// The value of a variable, or of an expression such as `x + y`.
    ///
    /// # Panics
    ///
    /// Where [`try_value`](Self::try_value) gives an error.
    pub fn value(&self, expression: impl Into<Expression>) -> i64 {
        self.try_value(expression)
            .unwrap_or_else(|error| panic!("no value in the solution: {error}"))
    }

    /// Like [`value`](Self::value). It is an error if the engine did not have a variable at the
    /// time of the solve, or if the value leaves `i64`.
    pub fn try_value(&self, expression: impl Into<Expression>) -> Result<i64, Error> {
        let Expression { terms, constant, has_overflowed } = expression.into();
        let mut sum = i128::from(constant);
        for (atom, weight) in terms {
            let (Atom::Var(var) | Atom::Literal(Bound { var, .. })) = atom;
            if var.index() >= self.values.len() {
                return Err(Error::ForeignVariable);
            }
            let value = match atom {
                Atom::Var(var) => self.value_of(var),
                Atom::Literal(literal) => self.is_true(literal).into(),
            };
            let term = i128::from(weight) * i128::from(value);
            sum = sum.checked_add(term).ok_or(Error::Overflow)?;
        }
        i64::try_from(sum).ok().filter(|_| !has_overflowed).ok_or(Error::Overflow)
    }

    /// Whether a literal holds. It panics if the engine did not have its variable.
    pub fn is_true(&self, literal: Bound) -> bool {
        self.value_of(literal.var) >= literal.value
    }

    /// The value of the objective; 0 if there is none.
    pub fn objective(&self) -> i64 {
        self.objective
    }

    /// In an optimisation, a value of the objective that no solution beats, as far as that was
    /// proved when this solution was found. [`Outcome::bound`] has the final one.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// The value of a variable that the engine had.
    pub(super) fn value_of(&self, var: Var) -> i64 {
        if var.is_negated() { -self.values[var.index()] } else { self.values[var.index()] }
    }
}

/// Assumptions that cannot all hold in a solution: an unsatisfiable core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// In the order in which they were assumed. If there are none, the model itself is infeasible.
    pub assumptions: Vec<Bound>,
    /// Whether leaving out any one of them is proved to allow a solution. It is `false` if a limit
    /// cut [`minimal_core`](crate::Solver::minimal_core) short.
    pub is_minimal: bool,
}

/// The result of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The last solution found, which in an optimisation is the best.
    pub solution: Option<Solution>,
    /// How many solutions were found.
    pub solution_count: u64,
    /// In an optimisation, a value of the objective that no solution beats, if one is known. It
    /// equals the best solution's once that is proved optimal.
    pub bound: Option<i64>,
    /// Why there is no solution, if the status is [`Status::Infeasible`].
    pub core: Option<Core>,
    /// The effort of this solve.
    pub statistics: Statistics,
}
