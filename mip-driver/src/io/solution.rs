//! Solution files. MIPLIB's layout is written; that of SCIP, HiGHS, Gurobi and CBC is read too.

use std::io::{self, Write};

use bigdecimal::{BigDecimal, Zero};
use hashbrown::HashMap;

use super::error::{Fault, quoted, refuse};
use super::lines::{Lines, words};
use super::number::{self, Spelled};
use super::warnings::Warnings;
use crate::model::{Assignment, Model, Solution};
use crate::numerics::decimal::exact_as_written;

const FOREIGN: &str = "is not a variable of the model, and is ignored";

/// What comes before the objective value, in lower case.
const OBJECTIVE_LABELS: [&str; 3] = ["=obj=", "objective value:", "# objective value ="];

/// How a line says that there is no solution, in lower case.
const NO_SOLUTION: [&str; 3] = ["=infeas=", "no solution available", "infeasible - objective"];

pub(super) fn write(model: &Model, solution: &Solution, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "=obj= {}", Spelled(solution.objective))?;
    for (name, &value) in model.variable_names().zip(&solution.values) {
        if value != 0.0 {
            writeln!(output, "{name} {}", Spelled(value))?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Lines of `name value`, among headers and comments.
    Pairs,
    /// CBC's lines of `index name value cost`.
    Indexed,
    /// HiGHS's styles, before the values.
    HighsHeader,
    /// The values of its raw style. In the sparse style each has an index after it.
    HighsValues { is_sparse: bool, remaining: usize },
    /// HiGHS's table, in which the values end under the heading `Primal`.
    HighsTable { value_end: usize, name_start: usize },
    /// Rows and dual values, among which only the objective matters.
    Rest,
}

struct Parser<'a> {
    layout: Layout,
    variables: HashMap<&'a str, usize>,
    values: Vec<Option<BigDecimal>>,
    objective: Option<BigDecimal>,
    warnings: Warnings,
}

pub(super) fn read(lines: &mut Lines<'_>, model: &Model) -> Result<(Assignment, Warnings), Fault> {
    let mut parser = Parser {
        layout: Layout::Pairs,
        variables: model.variable_names().zip(0..).collect(),
        values: vec![None; model.variable_count()],
        objective: None,
        warnings: Warnings::default(),
    };
    lines.justify(model.variable_count() + model.row_count());
    while lines.advance()? {
        if words(lines.text()).next().is_some() {
            parser.read_line(lines.number(), lines.text())?;
        }
    }
    let Parser { layout, values, objective, warnings, .. } = parser;
    if matches!(layout, Layout::HighsHeader | Layout::HighsValues { remaining: 1.., .. }) {
        return refuse!("the file ends before its values do, so it may be truncated");
    }
    if objective.is_none() && values.iter().all(Option::is_none) {
        return refuse!("the file holds no solution");
    }
    Ok((Assignment { values, objective }, warnings))
}

/// A finite number with all of its digits, or a fraction as SCIP's exact mode writes it.
fn value(text: &str) -> Result<BigDecimal, Fault> {
    let exactly = |text| Ok(exact_as_written(text, number::finite(text)?));
    let Some((numerator, denominator)) = text.split_once('/') else { return exactly(text) };
    match exactly(denominator)? {
        denominator if denominator.is_zero() => refuse!("{} divides by zero", quoted(text)),
        denominator => Ok(exactly(numerator)? / denominator),
    }
}

/// `text` without its last word, and that word.
fn split_last(text: &str) -> (&str, &str) {
    let last = words(text).last().unwrap_or_default();
    (text[..text.rfind(last).unwrap_or(0)].trim(), last)
}

impl Parser<'_> {
    fn read_line(&mut self, line: u64, whole: &str) -> Result<(), Fault> {
        let text = whole.trim();
        match self.layout {
            Layout::Pairs => self.read_pair(line, text),
            Layout::Indexed => match words(text.trim_start_matches('*')).collect::<Vec<_>>()[..] {
                [_, name, value, _] => self.assign(line, name, value),
                _ => refuse!("expected an index, a name, a value and a cost"),
            },
            Layout::HighsHeader => self.read_highs_header(whole),
            Layout::HighsValues { remaining: 0, .. } => {
                self.layout = Layout::Rest;
                Ok(())
            }
            Layout::HighsValues { is_sparse, remaining } => {
                self.layout = Layout::HighsValues { is_sparse, remaining: remaining - 1 };
                let (name, value) = split_last(if is_sparse { split_last(text).0 } else { text });
                self.assign(line, name, value)
            }
            Layout::HighsTable { .. } if text == "Rows" => {
                self.layout = Layout::Rest;
                Ok(())
            }
            Layout::HighsTable { value_end, name_start } => {
                match (whole.get(..value_end), whole.get(name_start..)) {
                    (Some(left), Some(name)) => self.assign(line, name.trim(), split_last(left).1),
                    _ => refuse!("the line does not fit the table's headings"),
                }
            }
            Layout::Rest => self.read_objective(text).map(drop),
        }
    }

    fn read_pair(&mut self, line: u64, text: &str) -> Result<(), Fault> {
        let (mut name, mut value) = split_last(text);
        if value.starts_with("(obj:") {
            (name, value) = split_last(name);
        }
        let is_first_objective = self.objective.is_none() && name == OBJECTIVE_LABELS[0];
        if self.variables.contains_key(name) && !is_first_objective {
            return self.assign(line, name, value);
        }
        if self.read_objective(text)? || self.read_header(text)? {
            return Ok(());
        }
        if name.is_empty() {
            return refuse!("expected a variable's name and its value");
        }
        self.assign(line, name, value)
    }

    /// Whether the line states the objective value.
    fn read_objective(&mut self, text: &str) -> Result<bool, Fault> {
        let text = text.to_ascii_lowercase();
        let Some(rest) = OBJECTIVE_LABELS.iter().find_map(|label| text.strip_prefix(label)) else {
            return Ok(false);
        };
        self.objective = Some(value(rest.trim())?);
        Ok(true)
    }

    /// Whether the line is a comment or a header. Some headers show another layout.
    fn read_header(&mut self, text: &str) -> Result<bool, Fault> {
        let lower_case = text.to_ascii_lowercase();
        if NO_SOLUTION.iter().any(|phrase| lower_case.starts_with(phrase)) {
            return refuse!("the file says that there is no solution, so it has no values");
        }
        if matches!(&*lower_case, "model status" | "columns") {
            self.layout = Layout::HighsHeader;
        } else if let Some((_, rest)) = lower_case.split_once(" - objective value") {
            (self.layout, self.objective) = (Layout::Indexed, Some(value(rest.trim())?));
        } else {
            return Ok(text.starts_with('#') || lower_case.starts_with("solution status:"));
        }
        Ok(true)
    }

    fn read_highs_header(&mut self, text: &str) -> Result<(), Fault> {
        match words(text).collect::<Vec<_>>()[..] {
            ["None"] => return refuse!("the file says that there is no solution"),
            ["Objective", number] => self.objective = Some(value(number)?),
            ["#", "Columns", count, ..] => {
                let Ok(remaining) = count.trim_start_matches('-').parse() else {
                    return refuse!("{} is not a number of columns", quoted(count));
                };
                self.layout = Layout::HighsValues { is_sparse: count.starts_with('-'), remaining };
            }
            ["Index", ..] => {
                let (Some(primal), Some(name_start)) = (text.find("Primal"), text.find("Name"))
                else {
                    return refuse!("the table has no heading `Primal` or `Name`");
                };
                self.layout = Layout::HighsTable { value_end: primal + "Primal".len(), name_start };
            }
            _ => {}
        }
        Ok(())
    }

    fn assign(&mut self, line: u64, name: &str, text: &str) -> Result<(), Fault> {
        let value = value(text)?;
        let Some(&variable) = self.variables.get(name) else {
            // SCIP gives each indicator row a slack variable of its own.
            if !value.is_zero() && !name.starts_with("indslack_") {
                return refuse!("{} is not a variable of the model", quoted(name));
            }
            self.warnings.add(line, name, FOREIGN);
            return Ok(());
        };
        if self.values[variable].replace(value).is_some() {
            return refuse!("{} is given a value twice", quoted(name));
        }
        Ok(())
    }
}
