//! What an LP has to say beyond its solution: duals, a basis, and how far that basis stays optimal.

use std::fmt;

/// The dual solution of an LP. Each number is the rate at which the optimum, in the model's own
/// sense, grows with the side or bound that binds. It is zero where none binds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Duals {
    /// The dual value of each row, by [`Row::index`](crate::Row::index).
    pub rows: Vec<f64>,
    /// The reduced cost of each variable, by [`Variable::index`]: its cost less the sum of its
    /// coefficients times the rows' dual values. Lazy rows count in that sum.
    pub reduced_costs: Vec<f64>,
}

/// Where a variable stands in a [`Basis`]. For a row, the bounds are the sides of its activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    /// In the basis. Its value follows from the others'.
    Basic,
    /// At its lower bound.
    AtLower,
    /// At its upper bound.
    AtUpper,
    /// Nonbasic at zero, with no bound near.
    Free,
}

impl BasisStatus {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Basic => "basic",
            Self::AtLower => "at_lower",
            Self::AtUpper => "at_upper",
            Self::Free => "free",
        }
    }
}

impl fmt::Display for BasisStatus {
    /// The name in `snake_case`, as the command line prints it.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A basis of an LP: as many of its variables and rows are basic as it has rows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// The status of each variable, by [`Variable::index`](crate::Variable::index).
    pub variables: Vec<BasisStatus>,
    /// The status of each row, by [`Row::index`](crate::Row::index).
    pub rows: Vec<BasisStatus>,
}

impl Basis {
    /// A basis to [start from](crate::Solver::basis).
    pub fn new(variables: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        Self { variables, rows }
    }
}

/// The least and the greatest value that one number of an LP can take, while all others stay, with
/// the reported basis still optimal. An end may be infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranging {
    /// For each variable's cost. Within the range the solution stays the same.
    pub costs: Vec<(f64, f64)>,
    /// For each row's side: the one that binds, or else the nearer one. The two sides of an
    /// equation move together. Within the range the duals stay the same.
    pub sides: Vec<(f64, f64)>,
}
