//! The built-ins that state a relation. Each also has the forms `_reif` and `_imp`, whose last
//! argument is a Boolean.

use crate::error::Fault;
use crate::model::Comparison::{AtMost, Different, Equal};
use crate::model::{
    Call, Comparison, Constraint, Control, Linear, Literal, Model, Operand, Relation, Value,
    exactly,
};

/// The constraint that a call states.
pub(super) fn constraint(
    model: &Model,
    name: &str,
    arguments: Vec<Value>,
    wants_domain: bool,
) -> Result<Constraint, Fault> {
    if name.split('_').any(|word| word == "float" || word == "int2float") {
        return Err(Fault::Float);
    }
    let (base, control, rest) = split_control(name, &arguments);
    let relation = relation(model, base, rest).map_err(|fault| match fault {
        Fault::Count { what: what @ "arguments", expected, found } => {
            let controls = arguments.len() - found;
            Fault::Count { what, expected: expected + controls, found: arguments.len() }
        }
        fault => fault,
    })?;
    let Some(mut relation) = relation else {
        return Ok(Constraint::Call(Call { name: name.to_owned(), arguments }));
    };
    if let Relation::Linear(linear) = &mut relation {
        linear.wants_domain = wants_domain;
    }
    let control = match control {
        Some((control, boolean)) => control(model.boolean(boolean.scalar()?)?),
        None => Control::Always,
    };
    Ok(Constraint::Relation(relation, control))
}

/// A kind of reification, and its Boolean.
type Reification<'a> = (fn(Operand) -> Control, &'a Value);

/// The name of a call's plain form, its reification, and the arguments of the plain form.
fn split_control<'a>(
    name: &'a str,
    arguments: &'a [Value],
) -> (&'a str, Option<Reification<'a>>, &'a [Value]) {
    let Some((last, rest)) = arguments.split_last() else { return (name, None, arguments) };
    match (name.rsplit_once('_'), name, rest.len()) {
        (Some((base, "imp")), ..) => (base, Some((Control::If, last)), rest),
        (Some((base, "reif")), ..) => (base, Some((Control::Iff, last)), rest),
        // These are reified without saying so.
        (_, "array_bool_and" | "array_bool_or", 1)
        | (_, "bool_and" | "bool_or" | "bool_xor", 2) => (name, Some((Control::Iff, last)), rest),
        _ => (name, None, arguments),
    }
}

fn relation(model: &Model, name: &str, arguments: &[Value]) -> Result<Option<Relation>, Fault> {
    let literal =
        |operand, is_positive| Ok(Literal { boolean: model.boolean(operand)?, is_positive });
    let literals = |array: &Value, is_positive| -> Result<Vec<Literal>, Fault> {
        array.array()?.iter().map(|&operand| literal(operand, is_positive)).collect()
    };
    let list = || literals(&exactly::<1, _>(arguments)?[0], true);
    let pair = |is_first_positive| -> Result<Vec<Literal>, Fault> {
        let [first, second] = exactly(arguments)?;
        Ok(vec![literal(first.scalar()?, is_first_positive)?, literal(second.scalar()?, true)?])
    };
    Ok(Some(match name {
        "int_eq" | "bool_eq" | "bool2int" => difference(arguments, Equal, 0)?,
        "int_ne" => difference(arguments, Different, 0)?,
        "int_le" => difference(arguments, AtMost, 0)?,
        "int_lt" => difference(arguments, AtMost, -1)?,
        "int_lin_eq" | "bool_lin_eq" => weighted_sum(arguments, Equal)?,
        "int_lin_ne" | "bool_lin_ne" => weighted_sum(arguments, Different)?,
        "int_lin_le" | "bool_lin_le" => weighted_sum(arguments, AtMost)?,
        "int_plus" => {
            let [left, right, sum] = exactly(arguments)?;
            linear(vec![(1, left.scalar()?), (1, right.scalar()?), (-1, sum.scalar()?)], Equal, 0)
        }
        "bool_not" | "bool_xor" | "bool_ne" => {
            linear(pair(true)?.iter().map(|literal| (1, literal.boolean)).collect(), Equal, 1)
        }
        "bool_le" => Relation::Any(pair(false)?),
        "bool_lt" => Relation::All(pair(false)?),
        "bool_or" => Relation::Any(pair(true)?),
        "bool_and" => Relation::All(pair(true)?),
        "array_bool_or" => Relation::Any(list()?),
        "array_bool_and" => Relation::All(list()?),
        "array_bool_xor" => Relation::Odd(list()?),
        "bool_clause" => {
            let [positive, negative] = exactly(arguments)?;
            Relation::Any([literals(positive, true)?, literals(negative, false)?].concat())
        }
        "set_in" => {
            let [element, set] = exactly(arguments)?;
            Relation::Member(element.scalar()?, set.set()?.clone())
        }
        _ => return Ok(None),
    }))
}

fn linear(terms: Vec<(i64, Operand)>, comparison: Comparison, side: i64) -> Relation {
    Relation::Linear(Linear { terms, comparison, side, wants_domain: false })
}

fn difference(arguments: &[Value], comparison: Comparison, side: i64) -> Result<Relation, Fault> {
    let [left, right] = exactly(arguments)?;
    Ok(Relation::Linear(Linear::difference(left.scalar()?, right.scalar()?, comparison, side)))
}

fn weighted_sum(arguments: &[Value], comparison: Comparison) -> Result<Relation, Fault> {
    let [weights, operands, side] = exactly(arguments)?;
    let (weights, operands) = (weights.constants()?, operands.array()?);
    Fault::check_count("coefficients", operands.len(), weights.len())?;
    let terms = weights.into_iter().zip(operands.iter().copied());
    let mut terms: Vec<_> = terms.filter(|term| term.0 != 0).collect();
    Ok(match side.scalar()? {
        Operand::Constant(side) => linear(terms, comparison, side),
        variable => {
            terms.push((-1, variable));
            linear(terms, comparison, 0)
        }
    })
}
