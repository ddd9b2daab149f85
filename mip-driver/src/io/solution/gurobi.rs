//! Gurobi's JSON files. Numbers are taken as they are spelled, so that no digit is lost.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::Document;
use super::values::{Values, value};
use crate::io::error::{Fault, refuse};
use crate::io::lines::Lines;

/// The members of an object, with their values still unparsed.
type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn starts_solution(line: &str) -> bool {
    let rest = line.strip_prefix('{').map(str::trim_start);
    rest.is_some_and(|rest| matches!(rest, "" | "}") || rest.starts_with('"'))
}

/// Reads from the current line on.
pub(super) fn read(lines: &mut Lines, values: &mut Values<'_>) -> Result<(), Fault> {
    let document = Document::read(lines)?;
    let line_of = |part: &RawValue| {
        document.line_at(part.get().as_ptr().addr() - document.text.as_ptr().addr())
    };
    let root: Object<'_> = serde_json::from_str(&document.text).map_err(|error| {
        let line = (document.skipped_lines + error.line() as u64).min(lines.number());
        let cause = if error.is_eof() {
            "ends early, so the file may be truncated"
        } else {
            "is malformed"
        };
        Fault::At(line, format!("the JSON {cause} (column {})", error.column()))
    })?;
    let Some(variables) = root.get("Vars") else {
        return match root.contains_key("SolutionInfo") {
            true => refuse!("the file says that there is no solution, so it has no values"),
            false => refuse!("the JSON has no member `Vars`, and only Gurobi's is read"),
        };
    };
    if let Some(info) = root.get("SolutionInfo") {
        let objective = read_objective(info).map_err(|fault| fault.at(line_of(info)))?;
        values.objective = objective;
    }
    let Ok(variables) = serde_json::from_str::<Vec<&RawValue>>(variables.get()) else {
        return Err(Fault::At(line_of(variables), "`Vars` is not an array".into()));
    };
    for variable in variables {
        lines.count_token()?;
        let line = line_of(variable);
        read_variable(line, variable, values).map_err(|fault| fault.at(line))?;
    }
    Ok(())
}

fn read_objective(info: &RawValue) -> Result<Option<bigdecimal::BigDecimal>, Fault> {
    let info = object(info, "`SolutionInfo`")?;
    // With several objectives it is an array.
    let objective = info.get("ObjVal").filter(|it| !it.get().starts_with('['));
    objective.map(|it| value(number(it))).transpose()
}

fn read_variable(line: u64, variable: &RawValue, values: &mut Values<'_>) -> Result<(), Fault> {
    let variable = object(variable, "an entry of `Vars`")?;
    let name = variable.get("VarName").map(|name| serde_json::from_str::<String>(name.get()));
    match (name, variable.get("X")) {
        (Some(Ok(name)), Some(level)) => values.assign(line, &name, number(level)),
        (None, _) if variable.contains_key("VTag") => {
            refuse!("the variables have tags in place of names: write the file without `VTag`")
        }
        _ => refuse!("an entry of `Vars` needs a string `VarName` and a number `X`"),
    }
}

fn object<'a>(part: &'a RawValue, subject: &str) -> Result<Object<'a>, Fault> {
    serde_json::from_str(part.get()).map_err(|_| Fault::Here(format!("{subject} is not an object")))
}

/// The digits of a number. Some versions of Gurobi put them in quotes.
fn number(part: &RawValue) -> &str {
    part.get().trim_matches('"')
}
