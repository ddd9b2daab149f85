//! The arithmetic operators, between any two things that can stand in an expression.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use super::Expression;
use crate::domain::{Bound, Var};

impl<T: Into<Expression>> AddAssign<T> for Expression {
    fn add_assign(&mut self, other: T) {
        self.add_multiple(&other.into(), 1);
    }
}

impl<T: Into<Expression>> SubAssign<T> for Expression {
    fn sub_assign(&mut self, other: T) {
        self.add_multiple(&other.into(), -1);
    }
}

impl<T: Into<Expression>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

impl Neg for Expression {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

/// Implements `Left operator Right` for operands that convert into expressions.
macro_rules! operator {
    ($Trait:ident::$method:ident, [$($generics:tt)*] $Left:ty, $Right:ty, $combine:expr) => {
        impl<$($generics)*> $Trait<$Right> for $Left {
            type Output = Expression;

            fn $method(self, other: $Right) -> Expression {
                $combine(self, other)
            }
        }
    };
}

macro_rules! operators {
    ($($Operand:ty),*) => {$(
        operator!(Add::add, [T: Into<Expression>] $Operand, T, plus);
        operator!(Sub::sub, [T: Into<Expression>] $Operand, T, minus);
        operator!(Mul::mul, [] $Operand, i64, times);
        operator!(Add::add, [] i64, $Operand, plus);
        operator!(Sub::sub, [] i64, $Operand, minus);
        operator!(Mul::mul, [] i64, $Operand, |factor, operand| times(operand, factor));
    )*};
}

operators!(Var, &Var, Bound, &Bound, Expression, &Expression);

fn plus(left: impl Into<Expression>, right: impl Into<Expression>) -> Expression {
    let mut sum = left.into();
    sum += right;
    sum
}

fn minus(left: impl Into<Expression>, right: impl Into<Expression>) -> Expression {
    let mut difference = left.into();
    difference -= right;
    difference
}

fn times(operand: impl Into<Expression>, factor: i64) -> Expression {
    let mut product = Expression::default();
    product.add_multiple(&operand.into(), factor);
    product
}
