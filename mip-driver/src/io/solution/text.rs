//! Solution files of plain text: those of MIPLIB, SCIP, HiGHS and Gurobi, and the header of CBC's.

use super::cbc;
use super::values::{Values, value};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::lines::{Lines, words};

/// What comes before the objective value, in lower case.
const OBJECTIVE_LABELS: [&str; 3] = ["=obj=", "objective value:", "# objective value ="];

/// How a line says that there is no solution, in lower case.
const NO_SOLUTION: [&str; 3] = ["=infeas=", "no solution available", "infeasible - objective"];

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Lines of `name value`, among headers and comments.
    Pairs,
    /// CBC's lines, which have a reader of their own.
    Cbc,
    /// HiGHS's styles, before the values.
    HighsHeader,
    /// The values of its raw style. In the sparse style each has an index after it.
    HighsValues { is_sparse: bool, remaining: usize },
    /// HiGHS's table, in which the values end under the heading `Primal`.
    HighsTable { value_end: usize, name_start: usize },
    /// Rows and dual values, among which only the objective matters.
    Rest,
}

struct Parser<'v, 'a> {
    layout: Layout,
    values: &'v mut Values<'a>,
}

/// Reads from the current line on.
pub(super) fn read(lines: &mut Lines, values: &mut Values<'_>) -> Result<(), Fault> {
    let mut parser = Parser { layout: Layout::Pairs, values };
    loop {
        if words(lines.text()).next().is_some() {
            parser.read_line(lines.number(), lines.text())?;
        }
        if parser.layout == Layout::Cbc {
            return cbc::read(lines, parser.values);
        }
        if !lines.advance()? {
            break;
        }
    }
    if matches!(parser.layout, Layout::HighsHeader | Layout::HighsValues { remaining: 1.., .. }) {
        return refuse!("the file ends before its values do, so it may be truncated");
    }
    Ok(())
}

/// `text` without its last word, and that word.
fn split_last(text: &str) -> (&str, &str) {
    let last = words(text).last().unwrap_or_default();
    (text[..text.rfind(last).unwrap_or(0)].trim(), last)
}

impl Parser<'_, '_> {
    fn read_line(&mut self, line: u64, whole: &str) -> Result<(), Fault> {
        let text = whole.trim();
        match self.layout {
            Layout::Pairs => self.read_pair(line, text),
            Layout::HighsHeader => self.read_highs_header(whole),
            Layout::HighsValues { remaining: 0, .. } => {
                self.layout = Layout::Rest;
                Ok(())
            }
            Layout::HighsValues { is_sparse, remaining } => {
                self.layout = Layout::HighsValues { is_sparse, remaining: remaining - 1 };
                let (name, value) = split_last(if is_sparse { split_last(text).0 } else { text });
                self.values.assign(line, name, value)
            }
            Layout::HighsTable { .. } if text == "Rows" => {
                self.layout = Layout::Rest;
                Ok(())
            }
            Layout::HighsTable { value_end, name_start } => {
                match (whole.get(..value_end), whole.get(name_start..)) {
                    (Some(left), Some(name)) => {
                        self.values.assign(line, name.trim(), split_last(left).1)
                    }
                    _ => refuse!("the line does not fit the table's headings"),
                }
            }
            Layout::Cbc | Layout::Rest => self.read_objective(text).map(drop),
        }
    }

    fn read_pair(&mut self, line: u64, text: &str) -> Result<(), Fault> {
        let (mut name, mut value) = split_last(text);
        if value.starts_with("(obj:") {
            (name, value) = split_last(name);
        }
        let is_first_objective = self.values.objective.is_none() && name == OBJECTIVE_LABELS[0];
        if self.values.is_variable(name) && !is_first_objective {
            return self.values.assign(line, name, value);
        }
        if self.read_objective(text)? || self.read_header(text)? {
            return Ok(());
        }
        if name.is_empty() {
            return refuse!("expected a variable's name and its value");
        }
        self.values.assign(line, name, value)
    }

    /// Whether the line states the objective value.
    fn read_objective(&mut self, text: &str) -> Result<bool, Fault> {
        let text = text.to_ascii_lowercase();
        let Some(rest) = OBJECTIVE_LABELS.iter().find_map(|label| text.strip_prefix(label)) else {
            return Ok(false);
        };
        self.values.objective = Some(value(rest.trim())?);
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
            (self.layout, self.values.objective) = (Layout::Cbc, Some(value(rest.trim())?));
        } else {
            return Ok(text.starts_with('#') || lower_case.starts_with("solution status:"));
        }
        Ok(true)
    }

    fn read_highs_header(&mut self, text: &str) -> Result<(), Fault> {
        match words(text).collect::<Vec<_>>()[..] {
            ["None"] => return refuse!("the file says that there is no solution"),
            ["Objective", number] => self.values.objective = Some(value(number)?),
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
}
