//! Linear expressions, and the relations between them that become rows.
//!
//! Arithmetic only collects terms and never fails. A model checks them when it takes them.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use smallvec::{SmallVec, smallvec};

use super::Variable;

/// One term needs no allocation, so a long sum of products makes only that of the sum.
pub(super) type Terms = SmallVec<[(Variable, f64); 1]>;

/// A constant plus a sum of coefficients times variables.
///
/// It is made with `+`, `-`, `*` and `/` from variables and `f64`s, by summing an iterator of
/// those, or by collecting pairs of a variable and its coefficient.
///
/// ```
/// use mip_driver::{Expression, Model};
///
/// let mut model = Model::new();
/// let (x, y) = (model.add_binary("x")?, model.add_binary("y")?);
/// let weight: Expression = [(x, 3.0), (y, 5.0)].into_iter().collect();
/// let count: Expression = [x, y].iter().sum();
/// model.add_row("mean weight", weight.at_most(4.0 * count + 0.5))?;
/// # Ok::<(), mip_driver::ModelError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Expression {
    pub(super) terms: Terms,
    pub(super) constant: f64,
}

/// A requirement on an expression: what [`Model::add_row`](super::Model::add_row) takes, and what
/// the callbacks for lazy rows and cuts return.
#[derive(Clone, Debug)]
#[must_use]
pub struct Relation {
    pub(super) lower: f64,
    pub(super) terms: Terms,
    pub(super) upper: f64,
}

impl Expression {
    /// Each variable with its coefficient. A variable that was added twice comes twice.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Variable, f64)> + Clone {
        self.terms.iter().copied()
    }

    /// The part that no variable changes.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = change(term.1));
        Self { constant: change(self.constant), ..self }
    }
}

impl From<f64> for Expression {
    fn from(constant: f64) -> Self {
        Self { terms: Terms::new(), constant }
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self { terms: smallvec![(variable, 1.0)], constant: 0.0 }
    }
}

impl From<&Variable> for Expression {
    fn from(variable: &Variable) -> Self {
        Self::from(*variable)
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

impl FromIterator<(Variable, f64)> for Expression {
    fn from_iter<I: IntoIterator<Item = (Variable, f64)>>(terms: I) -> Self {
        Self { terms: terms.into_iter().collect(), constant: 0.0 }
    }
}

impl<T: Into<Expression>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        let mut sum = Self { terms: Terms::with_capacity(parts.size_hint().0), constant: 0.0 };
        parts.for_each(|part| sum += part);
        sum
    }
}

impl<T: Into<Expression>> AddAssign<T> for Expression {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        other.terms.iter().for_each(|&term| self.terms.push(term));
        self.constant += other.constant;
    }
}

impl<T: Into<Expression>> SubAssign<T> for Expression {
    fn sub_assign(&mut self, other: T) {
        self.add_assign(other.into().neg());
    }
}

/// The operators of a type that converts to an expression.
macro_rules! arithmetic {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expression>> Add<T> for $operand {
            type Output = Expression;
            fn add(self, other: T) -> Expression {
                let mut sum = Expression::from(self);
                sum.add_assign(other);
                sum
            }
        }

        impl<T: Into<Expression>> Sub<T> for $operand {
            type Output = Expression;
            fn sub(self, other: T) -> Expression {
                self.add(other.into().neg())
            }
        }

        impl Neg for $operand {
            type Output = Expression;
            fn neg(self) -> Expression {
                Expression::from(self).map(f64::neg)
            }
        }

        impl Mul<f64> for $operand {
            type Output = Expression;
            fn mul(self, factor: f64) -> Expression {
                Expression::from(self).map(|number| number * factor)
            }
        }

        impl Div<f64> for $operand {
            type Output = Expression;
            fn div(self, divisor: f64) -> Expression {
                Expression::from(self).map(|number| number / divisor)
            }
        }

        impl Add<$operand> for f64 {
            type Output = Expression;
            fn add(self, other: $operand) -> Expression {
                other.add(self)
            }
        }

        impl Sub<$operand> for f64 {
            type Output = Expression;
            fn sub(self, other: $operand) -> Expression {
                other.neg().add(self)
            }
        }

        impl Mul<$operand> for f64 {
            type Output = Expression;
            fn mul(self, other: $operand) -> Expression {
                other.mul(self)
            }
        }
    )*};
}

arithmetic!(Variable, &Variable, Expression, &Expression);

/// The comparisons of a type that converts to an expression.
macro_rules! relations {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// The relation `self ≤ other`.
            pub fn at_most(self, other: impl Into<Expression>) -> Relation {
                Relation { lower: f64::NEG_INFINITY, ..self.equal_to(other) }
            }

            /// The relation `self ≥ other`.
            pub fn at_least(self, other: impl Into<Expression>) -> Relation {
                Relation { upper: f64::INFINITY, ..self.equal_to(other) }
            }

            /// The relation `self = other`.
            pub fn equal_to(self, other: impl Into<Expression>) -> Relation {
                (self - other).between(0.0, 0.0)
            }

            /// The relation `lower ≤ self ≤ upper`. Either side may be infinite.
            pub fn between(self, lower: f64, upper: f64) -> Relation {
                let Expression { terms, constant } = Expression::from(self);
                Relation { lower: lower - constant, terms, upper: upper - constant }
            }
        }
    )*};
}

relations!(Variable, Expression);
