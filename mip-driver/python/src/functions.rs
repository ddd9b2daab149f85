//! A new variable that equals a function, such as the maximum of some expressions.

use mip_driver::{Expression, Variable, VariableKind};
use pyo3::prelude::*;

use crate::arrays::Terms;
use crate::errors::invalid;
use crate::model::Model;

/// The terms of an expression, and its constant.
type Operand = (Vec<(Variable, f64)>, f64);

/// The function's word in Python's `add_…`, and the points of a piecewise-linear one.
#[derive(FromPyObject)]
pub(crate) struct Function(String, Vec<(f64, f64)>);

impl Function {
    fn add_to(
        &self,
        model: &mut mip_driver::Model,
        name: &str,
        operands: &[Operand],
    ) -> PyResult<Variable> {
        let Self(word, points) = self;
        let expressions = operands
            .iter()
            .map(|(terms, constant)| terms.iter().copied().collect::<Expression>() + *constant);
        let variables = operands.iter().flat_map(|(terms, _)| terms).map(|term| term.0);
        let result = match word.as_str() {
            "and" | "or" => model.add_binary(name),
            _ => {
                model.add_variable(name, VariableKind::Continuous, f64::NEG_INFINITY, f64::INFINITY)
            }
        };
        let result = result.map_err(invalid)?;
        let added = match word.as_str() {
            "max" => model.add_max(name, result, expressions),
            "min" => model.add_min(name, result, expressions),
            "and" => model.add_and(name, result, variables),
            "or" => model.add_or(name, result, variables),
            "abs" => model.add_abs(name, result, expressions.sum::<Expression>()),
            "piecewise_linear" => {
                model.add_piecewise_linear(name, result, expressions.sum::<Expression>(), points)
            }
            _ => return Err(invalid(format!("there is no function `{word}`"))),
        };
        added.map(|()| result).map_err(invalid)
    }
}

/// Adds the variable and returns its index.
///
/// A variable cannot be taken out again. So the function is first tried on an empty model with
/// copies of the operands' variables, and whatever is wrong with it is found there.
#[pyfunction]
pub(crate) fn add_function(
    model: &mut Model,
    function: Function,
    name: &str,
    operands: Vec<(Terms<'_>, f64)>,
) -> PyResult<usize> {
    let operands = operands.iter().map(|(terms, constant)| Ok((terms.to_vec()?, *constant)));
    let operands = operands.collect::<PyResult<Vec<Operand>>>()?;
    let (model, mut trial, mut copies) = (model.edit(), mip_driver::Model::new(), operands.clone());
    for (variable, _) in copies.iter_mut().flat_map(|(terms, _)| terms) {
        *variable = copy_variable(model, *variable, &mut trial)?;
    }
    function.add_to(&mut trial, name, &copies)?;
    function.add_to(model, name, &operands).map(Variable::index)
}

fn copy_variable(
    model: &mut mip_driver::Model,
    variable: Variable,
    trial: &mut mip_driver::Model,
) -> PyResult<Variable> {
    let view = model.variable(variable).ok_or_else(|| invalid("an operand is of another model"))?;
    let (kind, copy) =
        (view.kind, trial.add_variable(view.name, view.kind, view.lower, view.upper));
    // A removed variable refuses any change, even this one that changes nothing.
    model.set_kind(variable, kind).and(copy).map_err(invalid)
}
