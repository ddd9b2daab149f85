//! Gurobi's general constraints, as its LP and MPS files share them.
//!
//! They are expanded once the whole file is read, when the kinds and bounds are known.

use super::error::{Fault, quoted, refuse};
use super::keyword::keyword;
use crate::model::{Expression, Model, Variable};

/// Gurobi's LP files call the piecewise-linear cost of `x` by the name `__pwl(x)`.
pub(super) const COST_PREFIX: &str = "__pwl(";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Max,
    Min,
    Abs,
    And,
    Or,
    OneNorm,
    InfinityNorm,
    PiecewiseLinear,
}

const FUNCTIONS: &[(&str, Function)] = &[
    ("MAX", Function::Max),
    ("MIN", Function::Min),
    ("ABS", Function::Abs),
    ("AND", Function::And),
    ("OR", Function::Or),
    ("PWL", Function::PiecewiseLinear),
];

impl Function {
    /// Whether the function of this name has an order before its operands.
    pub(super) fn is_norm(word: &str) -> bool {
        word.eq_ignore_ascii_case("NORM")
    }

    pub(super) fn named(word: &str) -> Result<Self, Fault> {
        keyword(FUNCTIONS, word).map_or_else(
            || refuse!("the general constraint {} is not supported: this solver reads MAX, MIN, ABS, AND, OR, PWL and NORM", quoted(word)),
            Ok,
        )
    }

    pub(super) fn norm(order: &str) -> Result<Self, Fault> {
        match super::number::parse(order) {
            Some(1.0) => Ok(Self::OneNorm),
            Some(f64::INFINITY) => Ok(Self::InfinityNorm),
            _ => refuse!(
                "the norm {} is not supported: this solver reads the norms 1 and INF",
                quoted(order)
            ),
        }
    }
}

pub(super) struct General {
    line: u64,
    name: String,
    pub(super) function: Function,
    /// The result, and then the operands.
    pub(super) variables: Vec<Variable>,
    pub(super) constants: Vec<f64>,
    pub(super) points: Vec<(f64, f64)>,
}

impl General {
    pub(super) fn new(line: u64, name: &str, function: Function) -> Self {
        let (variables, constants, points) = Default::default();
        Self { line, name: name.into(), function, variables, constants, points }
    }

    pub(super) fn item_count(&self) -> usize {
        self.variables.len() + self.constants.len() + self.points.len()
    }

    pub(super) fn expand(self, model: &mut Model) -> Result<(), Fault> {
        self.try_expand(model).map_err(|fault| fault.at(self.line))
    }

    fn try_expand(&self, model: &mut Model) -> Result<(), Fault> {
        let Some((&result, variables)) = self.variables.split_first() else {
            return refuse!("the general constraint names no variable");
        };
        let takes_constants = matches!(self.function, Function::Max | Function::Min);
        if let Some(constant) = self.constants.first().filter(|_| !takes_constants) {
            return refuse!("only MAX and MIN take a number such as {constant} as an operand");
        }
        let (name, constants) = (&self.name, self.constants.iter().copied().map(Expression::from));
        let operands = variables.iter().map(Expression::from).chain(constants);
        Ok(match (self.function, variables) {
            (Function::Max, _) => model.add_max(name, result, operands),
            (Function::Min, _) => model.add_min(name, result, operands),
            (Function::And, _) => model.add_and(name, result, variables.iter().copied()),
            (Function::Or, _) => model.add_or(name, result, variables.iter().copied()),
            (Function::OneNorm, _) => model.add_one_norm(name, result, operands.collect()),
            (Function::InfinityNorm, _) => {
                model.add_max(name, result, operands.flat_map(|of| [-&of, of]))
            }
            (Function::Abs, &[operand]) => model.add_abs(name, result, operand),
            (Function::PiecewiseLinear, &[argument]) => {
                // Gurobi prolongs the outer pieces as far as the argument can go.
                let (lower, upper) = model.columns[argument.index()].hull();
                let before = self.points.first().map_or(0.0, |first| first.0 - lower);
                let after = self.points.last().map_or(0.0, |last| upper - last.0);
                model.add_extended_line(
                    name,
                    result,
                    argument.into(),
                    &self.points,
                    [before, after],
                )
            }
            _ => return refuse!("ABS and PWL take one operand, not {}", variables.len()),
        }?)
    }
}
