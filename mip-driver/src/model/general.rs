//! General constraints: a variable that is a maximum, a minimum, an absolute value, a conjunction,
//! a disjunction or a piecewise-linear function.
//!
//! Each expands at once into rows, indicators and sets, so the rest of the solver knows none of
//! them. No expansion reads a bound, so it stays right when the bounds change.

use super::error::finite;
use super::{Expression, Model, ModelError, Relation, Row, SosKind, Variable, VariableKind};
use crate::numerics::tolerance::INFINITE;

/// What an expansion adds is named `NAME#KIND.PART`, with one of these kinds.
const KINDS: [&str; 7] = ["max", "min", "abs", "and", "or", "pwl", "norm"];

/// The part of the name that says what a row or variable does, if an expansion has added it.
pub(crate) fn expanded_part(name: &str) -> Option<&str> {
    let (kind, part) = name.rsplit_once('#')?.1.split_once('.')?;
    KINDS.contains(&kind).then_some(part)
}

/// Adds the parts of one constraint, whose operands have been checked.
struct Expansion<'a> {
    model: &'a mut Model,
    prefix: String,
}

impl<'a> Expansion<'a> {
    fn new(model: &'a mut Model, name: &str, kind: &str) -> Self {
        let prefix = match name {
            "" => format!("g{}#{kind}", model.row_count()),
            _ => format!("{name}#{kind}"),
        };
        Self { model, prefix }
    }

    fn variable(
        &mut self,
        part: &str,
        kind: VariableKind,
        upper: f64,
    ) -> Result<Variable, ModelError> {
        self.model.add_variable(&format!("{}.{part}", self.prefix), kind, 0.0, upper)
    }

    fn row(&mut self, part: &str, relation: Relation) -> Result<Row, ModelError> {
        self.model.add_row(&format!("{}.{part}", self.prefix), relation)
    }

    /// No margin is negative, and one that a binary picks is zero.
    fn least_is_zero(&mut self, margins: Vec<Expression>) -> Result<(), ModelError> {
        if let [margin] = &margins[..] {
            return self.row("equal", margin.clone().equal_to(0.0)).map(drop);
        }
        let mut picks = Expression::default();
        for (margin, number) in margins.into_iter().zip(1..) {
            let pick = self.variable(&format!("pick{number}"), VariableKind::Integer, 1.0)?;
            self.row(&format!("bound{number}"), margin.clone().at_least(0.0))?;
            let tight = self.row(&format!("tight{number}"), margin.at_most(0.0))?;
            self.model.add_indicator(tight, pick, true)?;
            picks += pick;
        }
        self.row("one", picks.equal_to(1.0)).map(drop)
    }
}

impl Model {
    /// Makes `result` the largest of the operands.
    ///
    /// Like the other general constraints, this adds plain variables and rows whose names begin
    /// with `name` and `#`. An empty name stands for `g` and the number of rows so far. Bounds on
    /// the operands make the search much faster.
    ///
    /// ```
    /// use mip_driver::{Model, Options, Sense, VariableKind::Continuous};
    ///
    /// let mut model = Model::new();
    /// let x = model.add_variable("x", Continuous, 0.0, 4.0)?;
    /// let peak = model.add_variable("peak", Continuous, 0.0, f64::INFINITY)?;
    /// model.add_max("higher", peak, [x + 1.0, 6.0 - 2.0 * x])?;
    /// model.set_objective(Sense::Maximize, peak)?;
    /// assert_eq!(model.solve(&Options::new())?.objective(), Some(6.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_max(
        &mut self,
        name: &str,
        result: Variable,
        operands: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), ModelError> {
        self.add_extreme(
            name,
            "max",
            operands.into_iter().map(|operand| result - operand).collect(),
        )
    }

    /// Makes `result` the smallest of the operands.
    pub fn add_min(
        &mut self,
        name: &str,
        result: Variable,
        operands: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), ModelError> {
        self.add_extreme(
            name,
            "min",
            operands.into_iter().map(|operand| operand.into() - result).collect(),
        )
    }

    /// Makes `result` the absolute value of the operand.
    pub fn add_abs(
        &mut self,
        name: &str,
        result: Variable,
        operand: impl Into<Expression>,
    ) -> Result<(), ModelError> {
        let operand = operand.into();
        self.add_extreme(name, "abs", vec![result - &operand, result + operand])
    }

    /// Makes `result` 1 just when all the operands are. Each of these variables must be binary.
    pub fn add_and(
        &mut self,
        name: &str,
        result: Variable,
        operands: impl IntoIterator<Item = Variable>,
    ) -> Result<(), ModelError> {
        self.add_conjunction(name, "and", result, operands.into_iter().collect(), Expression::from)
    }

    /// Makes `result` 1 just when one of the operands is. Each of these variables must be binary.
    pub fn add_or(
        &mut self,
        name: &str,
        result: Variable,
        operands: impl IntoIterator<Item = Variable>,
    ) -> Result<(), ModelError> {
        self.add_conjunction(name, "or", result, operands.into_iter().collect(), |of| 1.0 - of)
    }

    /// Makes `(argument, result)` a point of the line through `points`, from the first to the last.
    ///
    /// Their first coordinates must not fall. Two equal ones make a jump, at which the result is
    /// either of the two values.
    ///
    /// ```
    /// use mip_driver::{Model, Options, Sense, VariableKind::Continuous};
    ///
    /// let mut model = Model::new();
    /// let tons = model.add_variable("tons", Continuous, 15.0, 30.0)?;
    /// let price = model.add_variable("price", Continuous, 0.0, f64::INFINITY)?;
    /// model.add_piecewise_linear("discount", price, tons, &[(0.0, 0.0), (10.0, 80.0), (30.0, 160.0)])?;
    /// model.set_objective(Sense::Minimize, price)?;
    /// let least = model.solve(&Options::new())?.objective();
    /// assert_eq!(least.map(f64::round), Some(100.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_piecewise_linear(
        &mut self,
        name: &str,
        result: Variable,
        argument: impl Into<Expression>,
        points: &[(f64, f64)],
    ) -> Result<(), ModelError> {
        self.add_extended_line(name, result, argument.into(), points, [0.0; 2])
    }

    /// The same with the first and the last piece prolonged by these distances, if they are positive.
    pub(crate) fn add_extended_line(
        &mut self,
        name: &str,
        result: Variable,
        argument: Expression,
        points: &[(f64, f64)],
        [before, after]: [f64; 2],
    ) -> Result<(), ModelError> {
        let place = place(name, "pwl");
        self.check_operands(place, [&argument, &result.into()])?;
        check_points(place, points)?;
        let ray = |part: &str, reach: f64, piece: Option<&[(f64, f64); 2]>, direction: f64| {
            let slope =
                piece.map_or(f64::NAN, |[(x, y), (next_x, next_y)]| (next_y - y) / (next_x - x));
            match reach > 0.0 {
                true if slope.is_finite() => {
                    Ok(Some((part.to_owned(), reach, (direction, direction * slope), 0.0)))
                }
                true => Err(ModelError::unsuitable(
                    place,
                    "it has no slope to go on with beyond its points",
                )),
                false => Ok(None),
            }
        };
        let (before, after) = (
            ray("before", before, points.first_chunk(), -1.0)?,
            ray("after", after, points.last_chunk(), 1.0)?,
        );
        let corners = points
            .iter()
            .zip(1..)
            .map(|(&point, number)| (format!("weight{number}"), 1.0, point, 1.0));

        let mut expansion = Expansion::new(self, name, "pwl");
        let (mut argument, mut result, mut total) =
            (argument, Expression::from(result), Expression::default());
        let (mut members, has_ray_before) = (Vec::new(), before.is_some());
        for (part, upper, (x, y), share) in before.into_iter().chain(corners).chain(after) {
            let weight = expansion.variable(&part, VariableKind::Continuous, upper)?;
            argument -= x * weight;
            result -= y * weight;
            total += share * weight;
            members.push((weight, members.len() as f64 + 1.0));
        }
        // The two ends of a jump are neighbours, but no point between them is on the line.
        let weights = &members[usize::from(has_ray_before)..];
        for (at, _) in points.windows(2).enumerate().filter(|(_, pair)| pair[0].0 == pair[1].0) {
            let name = format!("{}.jump{}", expansion.prefix, at + 1);
            expansion.model.add_sos(&name, SosKind::One, weights[at..at + 2].iter().copied())?;
        }
        expansion.row("argument", argument.equal_to(0.0))?;
        expansion.row("result", result.equal_to(0.0))?;
        expansion.row("total", total.equal_to(1.0))?;
        expansion.model.add_sos(&format!("{}.piece", expansion.prefix), SosKind::Two, members)
    }

    /// Makes `result` the sum of the operands' absolute values.
    pub(crate) fn add_one_norm(
        &mut self,
        name: &str,
        result: Variable,
        operands: Vec<Expression>,
    ) -> Result<(), ModelError> {
        let mut expansion = Expansion::new(self, name, "norm");
        let mut rest = Expression::from(result);
        for (operand, number) in operands.into_iter().zip(1..) {
            let size = expansion.variable(
                &format!("size{number}"),
                VariableKind::Continuous,
                f64::INFINITY,
            )?;
            expansion.model.add_abs(
                &format!("{}.size{number}", expansion.prefix),
                size,
                operand,
            )?;
            rest -= size;
        }
        expansion.row("sum", rest.equal_to(0.0)).map(drop)
    }

    fn add_extreme(
        &mut self,
        name: &str,
        kind: &str,
        margins: Vec<Expression>,
    ) -> Result<(), ModelError> {
        if margins.is_empty() {
            return Err(ModelError::unsuitable(place(name, kind), "it has no operand"));
        }
        self.check_operands(place(name, kind), &margins)?;
        Expansion::new(self, name, kind).least_is_zero(margins)
    }

    /// The `literal` of the result is true just when those of all the operands are.
    fn add_conjunction(
        &mut self,
        name: &str,
        kind: &str,
        result: Variable,
        operands: Vec<Variable>,
        literal: fn(Variable) -> Expression,
    ) -> Result<(), ModelError> {
        for &variable in operands.iter().chain([&result]) {
            let index = self.present_variable(place(name, kind), variable)?;
            if !self.columns[index].can_trigger() {
                let reason = format!("`{}` is not binary", &self.column_names[index]);
                return Err(ModelError::unsuitable(place(name, kind), &reason));
            }
        }
        let mut expansion = Expansion::new(self, name, kind);
        for (&operand, number) in operands.iter().zip(1..) {
            expansion.row(&format!("each{number}"), literal(result).at_most(literal(operand)))?;
        }
        let failures: Expression = operands.into_iter().map(|operand| 1.0 - literal(operand)).sum();
        expansion.row("all", (literal(result) + failures).at_least(1.0)).map(drop)
    }

    /// Checks that rows can be made of these expressions, so that an expansion never fails halfway.
    fn check_operands<'a>(
        &self,
        place: &str,
        operands: impl IntoIterator<Item = &'a Expression>,
    ) -> Result<(), ModelError> {
        operands.into_iter().try_for_each(|operand| {
            moderate(place, operand.constant)?;
            self.checked(place, operand.clone().at_least(0.0)).map(drop)
        })
    }
}

fn place<'a>(name: &'a str, kind: &'a str) -> &'a str {
    if name.is_empty() { kind } else { name }
}

/// A larger number would count as infinite in a side.
fn moderate(place: &str, value: f64) -> Result<(), ModelError> {
    match finite(place, value)?.abs() < INFINITE {
        true => Ok(()),
        false => Err(ModelError::InvalidNumber { place: place.into(), value }),
    }
}

fn check_points(place: &str, points: &[(f64, f64)]) -> Result<(), ModelError> {
    points.iter().try_for_each(|&(x, y)| moderate(place, x).and(moderate(place, y)))?;
    if points.is_empty() {
        return Err(ModelError::unsuitable(place, "it has no point"));
    }
    let falling = points.windows(2).find(|pair| pair[1].0 < pair[0].0);
    falling.map_or(Ok(()), |pair| {
        let reason = format!(
            "its points must go from left to right, but {} follows {}",
            pair[1].0, pair[0].0
        );
        Err(ModelError::unsuitable(place, &reason))
    })
}
