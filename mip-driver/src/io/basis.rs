//! Basis files in the MPS basis format, which most solvers read and write.
//!
//! Such a file lists what differs from the basis of all rows. `XU x r` and `XL x r` make the variable
//! basic and put the row at its upper or lower side. `UL x` and `LL x` put a variable at a bound.

use std::borrow::Cow;
use std::io::{self, Write};

use hashbrown::HashMap;

use super::error::{Fault, quoted, refuse};
use super::lines::{Lines, words};
use super::spelling::{spell, title};
use super::warnings::Warnings;
use crate::control::{Basis, BasisStatus};
use crate::model::Model;

/// The first line of our files is this comment and the number of the format.
const HEAD: &str = "* mip-driver basis format";
const FORMAT: u32 = 1;

/// The names of the variables and of the rows, made distinct and free of blanks.
fn names(model: &Model) -> [Vec<Cow<'_, str>>; 2] {
    let (can_hold, warnings) = (|name: &str| !name.contains(' '), &mut Warnings::default());
    [
        spell(model.variable_names(), can_hold, warnings),
        spell(model.row_names.iter(), can_hold, warnings),
    ]
}

pub(super) fn write(model: &Model, basis: &Basis, output: &mut dyn Write) -> io::Result<()> {
    let [variables, rows] = names(model);
    let basic_count = basis
        .variables
        .iter()
        .chain(&basis.rows)
        .filter(|&&status| status == BasisStatus::Basic)
        .count();
    if (basis.variables.len(), basis.rows.len(), basic_count)
        != (variables.len(), rows.len(), rows.len())
    {
        let cause = "the basis needs a status for each variable and row, and as many basic as there are rows";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    writeln!(output, "{HEAD} {FORMAT}\nNAME          {}", title(&model.name))?;
    let mut nonbasic_rows =
        rows.iter().zip(&basis.rows).filter(|(_, status)| **status != BasisStatus::Basic);
    for (name, &status) in variables.iter().zip(&basis.variables) {
        if status == BasisStatus::AtUpper {
            writeln!(output, " UL {name}")?;
        } else if status == BasisStatus::Basic
            && let Some((row, &status)) = nonbasic_rows.next()
        {
            writeln!(
                output,
                " {} {name:8}  {row}",
                if status == BasisStatus::AtUpper { "XU" } else { "XL" }
            )?;
        }
    }
    writeln!(output, "ENDATA")
}

fn find(table: &HashMap<&str, usize>, name: &str, what: &str) -> Result<usize, Fault> {
    table
        .get(name)
        .map_or_else(|| refuse!("{} is not a {what} of the model", quoted(name)), |&at| Ok(at))
}

pub(super) fn read(lines: &mut Lines, model: &Model) -> Result<(Basis, Warnings), Fault> {
    let names = names(model);
    let [variables, rows] =
        names.each_ref().map(|names| names.iter().map(|name| &**name).zip(0..).collect());
    let mut basis = Basis::new(
        vec![BasisStatus::AtLower; model.variable_count()],
        vec![BasisStatus::Basic; model.row_count()],
    );
    lines.justify(model.variable_count() + model.row_count());
    while lines.advance()? {
        if let Some(format) = lines.text().strip_prefix(HEAD).map(str::trim)
            && format.parse() != Ok(FORMAT)
        {
            return refuse!(
                "the file has format {}, and this release reads format {FORMAT}",
                quoted(format)
            );
        }
        match words(lines.text()).take(3).collect::<Vec<_>>()[..] {
            [] | ["NAME", ..] => {}
            [first, ..] if first.starts_with('*') => {}
            ["ENDATA"] => return Ok((basis, Warnings::default())),
            [key @ ("XU" | "XL"), variable, row] => {
                basis.variables[find(&variables, variable, "variable")?] = BasisStatus::Basic;
                basis.rows[find(&rows, row, "row")?] =
                    if key == "XU" { BasisStatus::AtUpper } else { BasisStatus::AtLower };
            }
            ["UL", variable, ..] => {
                basis.variables[find(&variables, variable, "variable")?] = BasisStatus::AtUpper
            }
            ["LL", variable, ..] => {
                basis.variables[find(&variables, variable, "variable")?] = BasisStatus::AtLower
            }
            _ => {
                return refuse!(
                    "expected `XU` or `XL` with a variable and a row, or `UL` or `LL` with a variable"
                );
            }
        }
    }
    refuse!("the file ends before `ENDATA`, so it may be truncated")
}
