//! The variables of a case, and the arguments that are made of them.
//!
//! Domains are a few values wide so that they can be enumerated, but may lie at the ends of the
//! range. A variable may also reach its constraints through a stand-in with a huge domain or none,
//! which is tied to it only once it is fixed.

use std::ops::RangeInclusive;

use arbitrary::{Result, Unstructured};

use crate::{Bound, Engine, Error, Expression, MAX_VALUE, Var};

/// The most assignments that a case may have.
const MOST_ASSIGNMENTS: i64 = 700;

/// Where domains lie when they are not near 0. Squares of the first just fit.
const FAR_ORIGINS: [i64; 4] = [(1 << 31) - 4, 1 << 40, MAX_VALUE - 20, 20 - MAX_VALUE];

#[derive(Clone, Copy, Debug, PartialEq)]
enum StandIn {
    None,
    Huge,
    Unbounded,
}

#[derive(Debug)]
pub(super) struct Space {
    pub(super) domains: Vec<RangeInclusive<i64>>,
    stand_ins: Vec<StandIn>,
    /// The value that all domains are near.
    pub(super) origin: i64,
}

impl Space {
    pub(super) fn new(data: &mut Unstructured<'_>, least_count: usize) -> Result<Self> {
        let origin = if data.ratio(1, 6)? { *data.choose(&FAR_ORIGINS)? } else { 0 };
        let choices = [StandIn::None, StandIn::Huge, StandIn::Unbounded];
        let choices = &choices[..if data.ratio(1, 3)? { 3 } else { 1 }];
        let (mut domains, mut stand_ins, mut room) = (Vec::new(), Vec::new(), MOST_ASSIGNMENTS);
        let count = data.int_in_range(least_count..=5)?;
        for _ in 0..count {
            let width =
                data.int_in_range(1..=11 - count as i64)?.max(data.int_in_range(1..=4)?).min(room);
            let lower = origin + data.int_in_range(-3..=1)?;
            domains.push(lower..=lower + width - 1);
            stand_ins.push(*data.choose(choices)?);
            room /= width;
        }
        Ok(Self { domains, stand_ins, origin })
    }

    /// The variables to state the constraints on.
    pub(super) fn stand_ins(
        &self,
        engine: &mut Engine,
        vars: &[Var],
    ) -> std::result::Result<Vec<Var>, Error> {
        let mut stand_ins = Vec::new();
        for ((&var, domain), kind) in vars.iter().zip(&self.domains).zip(&self.stand_ins) {
            let stand_in = match kind {
                StandIn::None => var,
                StandIn::Huge => engine.new_integer(-MAX_VALUE..=MAX_VALUE)?,
                StandIn::Unbounded => engine.new_integer(..)?,
            };
            for value in domain.clone().filter(|_| stand_in != var) {
                for side in [stand_in.at_least(value), stand_in.at_most(value)] {
                    engine.add_disjunction(&[
                        var.at_most(value - 1),
                        var.at_least(value + 1),
                        side,
                    ])?;
                }
            }
            stand_ins.push(stand_in);
        }
        Ok(stand_ins)
    }

    /// The variable at `place` if there is one, and sometimes any other.
    pub(super) fn variable(&self, place: usize, data: &mut Unstructured<'_>) -> Result<usize> {
        let is_own = place < self.domains.len() && data.ratio(5, 6)?;
        if is_own { Ok(place) } else { data.choose_index(self.domains.len()) }
    }

    /// An argument whose values are near `near`.
    pub(super) fn argument(
        &self,
        place: usize,
        near: i64,
        data: &mut Unstructured<'_>,
    ) -> Result<Argument> {
        let var = self.variable(place, data)?;
        // A multiple needs a variable of its own, whose bounds must be in range.
        let may_be_huge =
            self.stand_ins[var] != StandIn::None && self.stand_ins.contains(&StandIn::Huge);
        let is_small = self.origin == 0 && near.abs() < 100 && !may_be_huge;
        let factor = match *data.choose(&[1, 1, 1, 1, 1, -1, -1, 0, 2])? {
            2 if !is_small => 1,
            -1 if self.origin != 0 && near != 0 => 1,
            factor => factor,
        };
        let shift = if data.ratio(1, 2)? { data.int_in_range(-2..=2)? } else { 0 };
        Ok(Argument { var, factor, constant: near - factor * self.origin + shift })
    }

    pub(super) fn arguments(
        &self,
        count: usize,
        near: i64,
        data: &mut Unstructured<'_>,
    ) -> Result<Vec<Argument>> {
        (0..count).map(|place| self.argument(place, near, data)).collect()
    }

    /// A variable duration, demand or capacity, whose values are small and mostly not negative.
    pub(super) fn amount(&self, data: &mut Unstructured<'_>) -> Result<Argument> {
        let var = data.choose_index(self.domains.len())?;
        let constant = data.int_in_range(-1..=2)? - self.domains[var].start();
        Ok(Argument { var, factor: 1, constant })
    }

    /// Some values near `near`, with repeats.
    pub(super) fn values(near: i64, most: usize, data: &mut Unstructured<'_>) -> Result<Vec<i64>> {
        (0..data.int_in_range(0..=most)?).map(|_| Ok(near + data.int_in_range(-2..=3)?)).collect()
    }

    pub(super) fn literal(&self, data: &mut Unstructured<'_>) -> Result<Literal> {
        let var = data.choose_index(self.domains.len())?;
        Ok(Literal {
            var,
            least: data.int_in_range(self.domains[var].clone())?,
            is_positive: data.arbitrary()?,
        })
    }

    /// The values of one assignment.
    pub(super) fn point(&self, data: &mut Unstructured<'_>) -> Result<Vec<i64>> {
        self.domains.iter().map(|domain| data.int_in_range(domain.clone())).collect()
    }
}

/// `factor · var + constant`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Argument {
    pub(super) var: usize,
    pub(super) factor: i64,
    pub(super) constant: i64,
}

impl Argument {
    pub(super) fn constant(constant: i64) -> Self {
        Self { var: 0, factor: 0, constant }
    }

    /// Mostly, shifts the argument so that it takes the value at a point.
    pub(super) fn aim(
        &mut self,
        value: i128,
        point: &[i64],
        data: &mut Unstructured<'_>,
    ) -> Result<()> {
        let miss = value - self.value(point);
        if miss.abs() < 100 && data.ratio(9, 10)? {
            self.constant += miss as i64;
        }
        Ok(())
    }

    pub(super) fn value(&self, values: &[i64]) -> i128 {
        i128::from(self.factor) * i128::from(values[self.var]) + i128::from(self.constant)
    }

    pub(super) fn expression(&self, vars: &[Var]) -> Expression {
        match self.factor {
            0 => self.constant.into(),
            factor => factor * vars[self.var] + self.constant,
        }
    }
}

/// `var ≥ least`, or its opposite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    var: usize,
    least: i64,
    is_positive: bool,
}

impl Literal {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        (values[self.var] >= self.least) == self.is_positive
    }

    pub(super) fn bound(&self, vars: &[Var]) -> Bound {
        let bound = vars[self.var].at_least(self.least);
        if self.is_positive { bound } else { !bound }
    }
}
