//! Gurobi's sections GENCONS and PWLOBJ.

use super::bounds::column;
use crate::io::draft::Draft;
use crate::io::error::{Fault, refuse};
use crate::io::general::{Function, General};
use crate::io::{names, number};
use crate::model::Variable;

/// A constraint starts with its function and its name. Its result and its operands follow, one on
/// each line. PWL has its argument and its result on one line, and then a point on each.
pub(super) fn read_general(draft: &mut Draft, line: u64, fields: &[&str]) -> Result<(), Fault> {
    let variables = fields.iter().map(|name| draft.variables.find(name).map(Variable::from_index));
    let variables: Vec<_> = variables.collect();
    let is_number = number::parse(fields[0]).is_some();
    let unknown = column(&draft.variables, fields[fields.len() - 1]).map(drop);
    if let Some(general) = draft.last_general() {
        let (is_line, is_new) =
            (general.function == Function::PiecewiseLinear, general.variables.is_empty());
        match (fields, &variables[..]) {
            (_, &[Some(argument), Some(result)]) if is_line && is_new => {
                general.variables = vec![result, argument]
            }
            _ if is_line && is_new => return refuse!("PWL is followed by a line with two columns"),
            (&[x, y], _) if is_line && is_number => {
                general.points.push((number::finite(x)?, number::finite(y)?))
            }
            (_, &[Some(variable)]) if !is_line => general.variables.push(variable),
            (&[constant], _) if is_number && !is_line && !is_new => {
                general.constants.push(number::finite(constant)?)
            }
            (&[word], _) if Function::named(word).is_err() => {
                return unknown.and(refuse!("a point has two numbers"));
            }
            _ => return open(draft, line, fields),
        }
        return Ok(());
    }
    open(draft, line, fields)
}

fn open(draft: &mut Draft, line: u64, fields: &[&str]) -> Result<(), Fault> {
    let (function, rest) = match *fields {
        [word, order, ..] if Function::is_norm(word) => (Function::norm(order)?, &fields[2..]),
        _ => (Function::named(fields[0])?, &fields[1..]),
    };
    if rest.len() > 1 {
        return refuse!("a general constraint starts with its function and its name");
    }
    let name = names::checked(rest.first().unwrap_or(&""))?;
    draft.add_general(General::new(line, name, function));
    Ok(())
}

/// Each line has a column and a point of its cost. `latest` is the column of the line before.
pub(super) fn read_piecewise_cost(
    draft: &mut Draft,
    line: u64,
    fields: &[&str],
    latest: &mut Option<usize>,
) -> Result<(), Fault> {
    let &[name, x, y] = fields else {
        return refuse!("a line of PWLOBJ has a column and two numbers");
    };
    let (column, point) =
        (column(&draft.variables, name)?, (number::finite(x)?, number::finite(y)?));
    if latest.replace(column) != Some(column) {
        draft.add_piecewise_cost(line, column)?;
    }
    draft.last_general().into_iter().for_each(|general| general.points.push(point));
    Ok(())
}
