//! Files of branching priorities, as Gurobi reads them: a variable and a whole number on each line.

use super::error::{Fault, quoted, refuse};
use super::lines::{Lines, words};
use super::warnings::Warnings;
use crate::model::{Model, Variable};

pub(super) fn read(
    lines: &mut Lines,
    model: &Model,
) -> Result<(Vec<(Variable, i32)>, Warnings), Fault> {
    let (mut priorities, mut seen) = (Vec::new(), hashbrown::HashSet::new());
    lines.justify(model.variable_count());
    while lines.advance()? {
        let text = lines.text().trim();
        let Some(last) = words(text).last().filter(|_| !text.starts_with('#')) else { continue };
        let name = text[..text.len() - last.len()].trim_end();
        let Some(priority) = last.parse().ok().filter(|_| !name.is_empty()) else {
            return refuse!("expected a variable and its priority, which is a whole number");
        };
        let by_alias = || model.column_names.aliases.get(name).copied().map(Variable::from_index);
        let Some(variable) = model.find_variable(name).or_else(by_alias) else {
            return refuse!("{} is not a variable of the model", quoted(name));
        };
        if !seen.insert(variable) {
            return refuse!("{} is given twice", quoted(name));
        }
        priorities.push((variable, priority));
    }
    Ok((priorities, Warnings::default()))
}
