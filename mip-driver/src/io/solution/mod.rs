//! Solution files. MIPLIB's layout is written; those of other solvers are read too.
//!
//! The first line shows the kind of file, and its reader hands each value to `values`.

mod cbc;
mod cplex;
mod expanded;
mod gurobi;
mod implied;
mod text;
mod values;

use std::io::{self, Write};

use self::values::Values;
use super::error::Fault;
use super::lines::{Lines, words};
use super::number::Spelled;
use super::warnings::Warnings;
use crate::model::{Assignment, Model, Solution};

pub(super) fn write(model: &Model, solution: &Solution, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "=obj= {}", Spelled(solution.objective))?;
    for (name, &value) in model.variable_names().zip(&solution.values) {
        if value != 0.0 {
            writeln!(output, "{name} {}", Spelled(value))?;
        }
    }
    Ok(())
}

pub(super) fn read(lines: &mut Lines, model: &Model) -> Result<(Assignment, Warnings), Fault> {
    let mut values = Values::new(model);
    lines.justify(model.variable_count() + model.row_count());
    while lines.advance()? && words(lines.text()).next().is_none() {}
    let first = lines.text().trim();
    if cplex::starts_solution(first) {
        cplex::read(lines, &mut values)?;
    } else if gurobi::starts_solution(first) {
        gurobi::read(lines, &mut values)?;
    } else {
        text::read(lines, &mut values)?;
    }
    values.finish()
}

/// The rest of a file as one text, for the readers of XML and JSON.
struct Document {
    text: String,
    /// The file's lines before the text.
    skipped_lines: u64,
    /// Where each line ends in the text.
    line_ends: Vec<usize>,
}

impl Document {
    fn read(lines: &mut Lines) -> Result<Self, Fault> {
        let skipped_lines = lines.number() - 1;
        let text = lines.read_rest()?;
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        Ok(Self { text, skipped_lines, line_ends })
    }

    /// The number of the line that holds the byte at `position`.
    fn line_at(&self, position: usize) -> u64 {
        let before = self.line_ends.partition_point(|&end| end < position);
        self.skipped_lines + (before + 1).min(self.line_ends.len()) as u64
    }
}
