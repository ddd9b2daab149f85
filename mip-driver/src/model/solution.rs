//! A checked solution of a model.

use std::iter::{Copied, Enumerate, Map};
use std::ops::Index;
use std::slice;

use super::Variable;

/// A point that has passed the check against the user's model.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
}

impl Solution {
    /// The objective value.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each variable, by [`Variable::index`]. Integers are exact.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of one variable, or `None` if the solved model did not have it.
    pub fn value(&self, variable: Variable) -> Option<f64> {
        self.values.get(variable.index()).copied()
    }
}

impl<'a> IntoIterator for &'a Solution {
    type Item = (Variable, f64);
    type IntoIter = Map<Enumerate<Copied<slice::Iter<'a, f64>>>, fn((usize, f64)) -> Self::Item>;

    /// Each variable with its value: a [start](crate::Solver::start), also for a model that has grown.
    fn into_iter(self) -> Self::IntoIter {
        self.values.iter().copied().enumerate().map(|(at, value)| (Variable::from_index(at), value))
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    /// Like a slice, this panics where [`value`](Self::value) gives `None`.
    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}
