//! A checked solution of a model.

use std::ops::Index;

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

impl Index<Variable> for Solution {
    type Output = f64;

    /// Like a slice, this panics where [`value`](Self::value) gives `None`.
    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}
