//! Checks a solution against a model in exact arithmetic. It uses none of the solver's arithmetic.
//!
//! Every number is a decimal fraction, and sums and products of those need no rounding. Integer
//! variables are rounded first, so a value of 1e-9 cannot open a big-M row.

use std::fmt;

use bigdecimal::{BigDecimal, RoundingMode, Signed, Zero};
use fixedbitset::FixedBitSet;

use super::{Model, Row, Solution, Sos, SosKind, Variable};
use crate::numerics::SparseView;
use crate::numerics::decimal::{exact, nearest};
use crate::numerics::tolerance::{FEASIBILITY, INTEGRALITY};

/// A value for each variable of a model and perhaps an objective value, none of them checked yet.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    /// `None` for a variable that was left out.
    pub(crate) values: Vec<Option<BigDecimal>>,
    /// The variables that were left out, and whose values were worked out from the others.
    pub(crate) implied: FixedBitSet,
    pub(crate) objective: Option<BigDecimal>,
}

impl Assignment {
    /// The value of each variable, by [`Variable::index`]. One that was
    /// left out is zero, unless it stands for a product or a `!=` of an OPB file.
    pub fn values(&self) -> Vec<f64> {
        self.values.iter().map(|value| value.as_ref().map_or(0.0, nearest)).collect()
    }

    /// The variables that were not left out, with their values: a [start](crate::Solver::start).
    pub fn stated(&self) -> impl Iterator<Item = (Variable, f64)> {
        let values = self.values.iter().enumerate().filter(|&(at, _)| !self.implied.contains(at));
        values.filter_map(|(at, value)| Some((Variable::from_index(at), nearest(value.as_ref()?))))
    }
}

impl From<&Solution> for Assignment {
    fn from(solution: &Solution) -> Self {
        let values = solution.values.iter().map(|&value| Some(exact(value))).collect();
        Self { values, implied: FixedBitSet::new(), objective: Some(exact(solution.objective)) }
    }
}

/// A requirement that an assignment misses by more than the tolerance. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the row, variable or set, or of the objective.
    pub name: String,
    /// By how much it is missed.
    pub amount: f64,
    description: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.description)
    }
}

/// The result of [`Model::check`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The objective value that the variables' values give.
    pub objective: f64,
    /// All that is violated, the worst first. A wrong objective value comes last.
    pub violations: Vec<Violation>,
}

impl Model {
    /// Checks bounds, integrality, rows, indicators, sets and the claimed objective value, with no
    /// rounding error. A variable that `assignment` lacks is zero.
    ///
    /// An integer may be 1e-6 from a whole number, and is then taken as that number. A row of
    /// integer data over integer variables must hold exactly. Any other row or bound may be missed
    /// by 1e-6 times the size of its side, and by at least 1e-6. A row's side counts as it is
    /// stated or with the terms of the integers moved there, whichever is larger.
    ///
    /// ```
    /// let reader = mip_driver::Reader::new();
    /// let text = "Maximize\n x\nSubject To\n room: 2 x <= 7\nGeneral\n x\nEnd";
    /// let model = reader.read_from(text.as_bytes(), "room.lp")?.content;
    /// let guess = reader.read_solution_from("x 4".as_bytes(), "guess.sol", &model)?.content;
    /// assert_eq!(model.check(&guess).violations[0].name, "room");
    /// # Ok::<(), mip_driver::ReadError>(())
    /// ```
    pub fn check(&self, assignment: &Assignment) -> Verdict {
        let mut values: Vec<_> =
            assignment.values.iter().cloned().map(Option::unwrap_or_default).collect();
        values.resize(self.variable_count(), BigDecimal::zero());
        let tolerance = exact(FEASIBILITY);
        let mut check = Check { model: self, values, tolerance, violations: Vec::new() };
        (0..self.variable_count()).for_each(|variable| check.variable(variable));
        (0..self.row_count()).for_each(|row| check.row(row));
        self.sets.iter().for_each(|set| check.set(set));
        check.violations.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        let objective = check.objective(assignment.objective.as_ref());
        Verdict { objective, violations: check.violations }
    }
}

struct Check<'a> {
    model: &'a Model,
    values: Vec<BigDecimal>,
    tolerance: BigDecimal,
    violations: Vec<Violation>,
}

/// How a value misses an interval.
struct Miss {
    amount: f64,
    /// Such as `above its upper`.
    direction: &'static str,
    side: f64,
}

/// How `value` misses `lower..=upper`, if it does so by more than is `allowed` of that side.
fn miss(
    value: &BigDecimal,
    (lower, upper): (f64, f64),
    allowed: impl Fn(&BigDecimal) -> BigDecimal,
) -> Option<Miss> {
    let sides = [(lower, -1, "below its lower"), (upper, 1, "above its upper")];
    sides.into_iter().find_map(|(side, sign, direction)| {
        if side.is_infinite() {
            let is_unreachable = side * f64::from(sign) < 0.0;
            return is_unreachable.then_some(Miss { amount: f64::INFINITY, direction, side });
        }
        let exact_side = exact(side);
        let excess: BigDecimal = (value - &exact_side) * sign;
        let is_missed = excess.is_positive() && excess > allowed(&exact_side);
        is_missed.then(|| Miss { amount: nearest(&excess), direction, side })
    })
}

fn scaled_tolerance(side: &BigDecimal) -> BigDecimal {
    exact(FEASIBILITY) * side.abs().max(1.into())
}

/// The row's activity and how that misses its sides, if it does. `value` gives each variable's.
fn row_miss(
    (lower, entries, upper): (f64, SparseView<'_>, f64),
    is_integer: impl Fn(usize) -> bool,
    value: impl Fn(usize) -> BigDecimal,
) -> Option<(f64, Miss)> {
    let sum = |of_integers: bool| -> BigDecimal {
        let terms = entries.iter().filter(|&(variable, _)| is_integer(variable) == of_integers);
        let terms = terms.map(|(variable, coefficient)| (value(variable), coefficient));
        terms.filter(|term| !term.0.is_zero()).map(|term| term.0 * exact(term.1)).sum()
    };
    let is_integral = entries.iter().all(|(at, value)| is_integer(at) && value.fract() == 0.0);
    let (of_integers, of_reals) = (sum(true), sum(false));
    let allowed = |side: &BigDecimal| match is_integral && side.is_integer() {
        true => BigDecimal::zero(),
        false => scaled_tolerance(side).max(scaled_tolerance(&(side - &of_integers))),
    };
    let activity = of_reals + &of_integers;
    miss(&activity, (lower, upper), allowed).map(|miss| (nearest(&activity), miss))
}

/// Whether [`Model::check`] would pass the row at these values.
pub(super) fn row_holds_exactly(
    row: (f64, SparseView<'_>, f64),
    is_integer: impl Fn(usize) -> bool,
    values: &[f64],
) -> bool {
    row_miss(row, is_integer, |variable| exact(values[variable])).is_none()
}

impl Check<'_> {
    fn report(&mut self, name: &str, amount: f64, description: String) {
        self.violations.push(Violation { name: name.into(), amount, description });
    }

    fn is_nonzero(&self, variable: usize) -> bool {
        self.values[variable].abs() > self.tolerance
    }

    fn sum(&self, terms: impl Iterator<Item = (usize, f64)>) -> BigDecimal {
        let terms = terms.filter(|&(variable, _)| !self.values[variable].is_zero());
        terms.map(|(variable, coefficient)| exact(coefficient) * &self.values[variable]).sum()
    }

    fn variable(&mut self, variable: usize) {
        let (column, name) = (&self.model.columns[variable], &self.model.column_names[variable]);
        if column.kind.is_integer() {
            self.round(variable);
        }
        if column.kind.is_semi() && !self.is_nonzero(variable) {
            return;
        }
        let allowed = |side: &_| match column.kind.is_integer() {
            true => self.tolerance.clone(),
            false => scaled_tolerance(side),
        };
        let value = &self.values[variable];
        if let Some(Miss { amount, direction, side }) =
            miss(value, (column.lower, column.upper), allowed)
        {
            let value = nearest(value);
            let text =
                format!("variable `{name}` is {value}, {direction} bound {side} by {amount}");
            self.report(name, amount, text);
        }
    }

    fn round(&mut self, variable: usize) {
        let (value, name) = (&self.values[variable], &self.model.column_names[variable]);
        let whole = value.with_scale_round(0, RoundingMode::HalfEven);
        let distance = (value - &whole).abs();
        if distance.is_zero() || distance <= exact(INTEGRALITY) {
            self.values[variable] = whole;
        } else {
            let text = format!("variable `{name}` is {}, which is not an integer", nearest(value));
            self.report(name, nearest(&distance), text);
        }
    }

    fn row(&mut self, row: usize) {
        let model = self.model;
        let indicator = model.indicators.get(&Row(row as u32));
        if indicator.is_some_and(|switch| self.is_nonzero(switch.trigger.index()) != switch.when) {
            return;
        }
        let sides = (model.row_lower[row], model.rows.line(row), model.row_upper[row]);
        let is_integer = |variable: usize| model.columns[variable].kind.is_integer();
        if let Some((activity, Miss { amount, direction, side })) =
            row_miss(sides, is_integer, |variable| self.values[variable].clone())
        {
            let name = &model.row_names[row];
            let text = format!("row `{name}` is {activity}, {direction} side {side} by {amount}");
            self.report(name, amount, text);
        }
    }

    /// A set is missed by its largest member outside the best choice of nonzero members.
    fn set(&mut self, set: &Sos) {
        let size = |&(variable, _): &(Variable, f64)| self.values[variable.index()].abs();
        let sizes: Vec<_> = set.members.iter().map(size).collect();
        let (width, rule) = match set.kind {
            SosKind::One => (1, "more than one nonzero member"),
            SosKind::Two => (2, "nonzero members that are not neighbours"),
        };
        let weight = |window: &[BigDecimal]| window.iter().sum::<BigDecimal>();
        let windows = sizes.windows(width).enumerate();
        let Some((first, _)) = windows.max_by_key(|(_, window)| weight(window)) else { return };
        let outside = sizes[..first].iter().chain(&sizes[first + width..]).max();
        if let Some(size) = outside.filter(|&size| *size > self.tolerance) {
            self.report(&set.name, nearest(size), format!("set `{}` has {rule}", set.name));
        }
    }

    fn objective(&mut self, claimed: Option<&BigDecimal>) -> f64 {
        let costs = self.model.columns.iter().map(|column| column.cost).enumerate();
        let actual = self.sum(costs) + exact(self.model.objective_constant);
        let objective = nearest(&actual);
        let Some(claimed) = claimed else { return objective };
        let error = (claimed - &actual).abs();
        // Of several objectives, Gurobi states the value of the first.
        let is_of_first = self.model.objectives.first().is_some_and(|first| {
            let value = self.sum(first.terms.iter().map(|&(of, cost)| (of.index(), cost)))
                + exact(first.constant);
            (claimed - &value).abs() <= scaled_tolerance(&value)
        });
        if error > scaled_tolerance(&actual) && !is_of_first {
            let text =
                format!("the objective is {objective}, not the claimed {}", nearest(claimed));
            self.report(&self.model.objective_name, nearest(&error), text);
        }
        objective
    }
}
