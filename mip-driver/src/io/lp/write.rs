//! Writing LP files, in forms that other solvers read too.

use std::borrow::Cow;
use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::UPPER_SIDE_SUFFIX;
use super::objectives::MULTI_OBJECTIVES;
use super::section::is_reserved;
use super::token::is_name;
use crate::io::number::Spelled;
use crate::io::originals;
use crate::io::relation::Relation;
use crate::io::remarks::CONSTANT_KEY;
use crate::io::spelling::{CONSTANT, respell, spell, title, unused_among};
use crate::io::warnings::Warnings;
use crate::model::{Column, Model, Row, Sense, SosKind};

/// CPLEX and Gurobi misread a name of 255 bytes or more.
const NAME_BYTES: usize = 254;

/// A line is broken before it passes this width. Some readers stop at 255 characters.
const LINE_WIDTH: usize = 100;

struct Writer<'a> {
    model: &'a Model,
    variables: Vec<Cow<'a, str>>,
    /// The variable, fixed at 1, whose cost is the objective's constant. Gurobi reads a bare number
    /// as a variable's name.
    constant: Option<String>,
    output: &'a mut dyn Write,
    /// The bytes on the current line.
    width: usize,
    /// Scratch for the piece that is being written.
    piece: String,
}

fn can_hold_label(name: &str) -> bool {
    is_name(name)
        && !name.starts_with(['.', '('])
        && !name.contains(['[', ']', '+', '-', '*', '^', '=', ':'])
        && !name.ends_with(UPPER_SIDE_SUFFIX)
}

fn can_hold_variable(name: &str) -> bool {
    can_hold_label(name) && !is_reserved(name)
}

/// Whether other solvers read the label rightly too.
fn is_safe_label(name: &str) -> bool {
    can_hold_label(name) && name.len() <= NAME_BYTES && !name.contains(['/', '|'])
}

/// A row's name needs room for the suffix of an upper side.
fn is_safe_row(name: &str) -> bool {
    is_safe_label(name) && name.len() + UPPER_SIDE_SUFFIX.len() <= NAME_BYTES
}

fn is_safe_variable(name: &str) -> bool {
    // CPLEX takes these for the exponent of the coefficient before them.
    let is_exponent = matches!(
        name.as_bytes(),
        [b'e' | b'E'] | [b'e' | b'E', b'0'..=b'9' | b'e' | b'E' | b'.', ..]
    );
    is_safe_label(name) && !is_reserved(name) && !is_exponent
}

pub(in crate::io) fn write(model: &Model, output: &mut dyn Write) -> io::Result<Warnings> {
    let mut warnings = Warnings::default();
    let variable_names = spell(model.variable_names(), can_hold_variable, &mut warnings);
    let row_names = spell(model.row_and_objective_names(), can_hold_label, &mut warnings);
    let set_names = spell(model.sets.iter().map(|set| &*set.name), can_hold_label, &mut warnings);
    let variables = respell(&variable_names, is_safe_variable);
    let labels = respell(&row_names, is_safe_row);
    let sets = respell(&set_names, is_safe_label);
    writeln!(output, "\\Problem name: {}", title(&model.name))?;
    originals::write(
        output,
        "\\",
        [&variable_names, &row_names, &set_names],
        [&variables, &labels, &sets],
    )?;
    let has_constant =
        model.objective_constant != 0.0 || model.objectives.iter().any(|of| of.constant != 0.0);
    let constant = has_constant.then(|| unused_among(CONSTANT, &[&variables]));
    let mut writer = Writer { model, variables, constant, output, width: 0, piece: String::new() };
    writer.write_objectives(&labels[model.row_count()..])?;
    writer.write_rows(&labels[..model.row_count()])?;
    writer.write_bounds()?;
    writer.write_list("Generals", |column| column.kind.is_integer() && !column.is_binary())?;
    writer.write_list("Binaries", Column::is_binary)?;
    writer.write_list("Semi-Continuous", |column| column.kind.is_semi())?;
    writer.write_sets(&sets)?;
    writeln!(writer.output, "End")?;
    Ok(warnings)
}

impl Writer<'_> {
    /// Writes a piece of an item after a blank, on a new line if this one is full.
    fn put(&mut self, piece: fmt::Arguments<'_>) -> io::Result<()> {
        self.piece.clear();
        self.piece.write_fmt(piece).map_err(io::Error::other)?;
        if self.width > 0 && self.width + self.piece.len() >= LINE_WIDTH {
            self.end_line()?;
        }
        self.width += self.piece.len() + 1;
        write!(self.output, " {}", self.piece)
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.width = 0;
        writeln!(self.output)
    }

    /// Writes each term, with the names lent out so that `put` may borrow the writer.
    fn put_terms(&mut self, terms: impl Iterator<Item = (usize, f64)>) -> io::Result<()> {
        let variables = std::mem::take(&mut self.variables);
        for (variable, coefficient) in terms {
            let (sign, name) = (if coefficient < 0.0 { '-' } else { '+' }, &variables[variable]);
            self.put(format_args!("{sign} {} {name}", Spelled(coefficient.abs())))?;
        }
        self.variables = variables;
        Ok(())
    }

    /// Every variable is listed, even at no cost: a reader numbers them as they first appear.
    fn write_objectives(&mut self, labels: &[Cow<'_, str>]) -> io::Result<()> {
        let model = self.model;
        let keyword = if model.sense == Sense::Minimize { "Minimize" } else { "Maximize" };
        if let Some(name) = &self.constant {
            writeln!(self.output, "\\{CONSTANT_KEY}: {name}")?;
        }
        if model.objectives.is_empty() {
            writeln!(self.output, "{keyword}")?;
            self.put(format_args!("{}:", labels[0]))?;
            self.put_terms(model.columns.iter().map(|column| column.cost).enumerate())?;
            return self.end_objective(model.objective_constant);
        }
        writeln!(self.output, "{keyword} {MULTI_OBJECTIVES}")?;
        for (position, (objective, label)) in model.objectives.iter().zip(labels).enumerate() {
            let [weight, absolute, relative] =
                [objective.weight, objective.absolute_tolerance, objective.relative_tolerance]
                    .map(Spelled);
            let priority = objective.priority;
            writeln!(
                self.output,
                " {label}: Priority={priority} Weight={weight} AbsTol={absolute} RelTol={relative}"
            )?;
            let terms = objective.terms.iter().map(|&(variable, cost)| (variable.index(), cost));
            if position == 0 {
                let mut costs = vec![0.0; model.variable_count()];
                terms.for_each(|(variable, cost)| costs[variable] = cost);
                self.put_terms(costs.into_iter().enumerate())?;
            } else {
                self.put_terms(terms)?;
            }
            self.end_objective(objective.constant)?;
        }
        Ok(())
    }

    fn end_objective(&mut self, constant: f64) -> io::Result<()> {
        if let Some(name) = self.constant.clone() {
            let sign = if constant < 0.0 { '-' } else { '+' };
            self.put(format_args!("{sign} {} {name}", Spelled(constant.abs())))?;
        }
        self.end_line()
    }

    fn write_rows(&mut self, labels: &[Cow<'_, str>]) -> io::Result<()> {
        writeln!(self.output, "Subject To")?;
        for (row, label) in labels.iter().enumerate() {
            let (lower, upper) = (self.model.row_lower[row], self.model.row_upper[row]);
            if let Some((relation, side)) = Relation::of_interval(lower, upper) {
                self.write_row(row, label, relation, side)?;
            } else {
                self.write_row(row, label, Relation::AtLeast, lower)?;
                let label = format!("{label}{UPPER_SIDE_SUFFIX}");
                self.write_row(row, &label, Relation::AtMost, upper)?;
            }
        }
        Ok(())
    }

    fn write_row(
        &mut self,
        row: usize,
        label: &str,
        relation: Relation,
        side: f64,
    ) -> io::Result<()> {
        self.put(format_args!("{label}:"))?;
        if let Some(indicator) = self.model.indicators.get(&Row(row as u32)) {
            let trigger = self.variables[indicator.trigger.index()].clone();
            self.put(format_args!("{trigger} = {} ->", u8::from(indicator.when)))?;
        }
        let entries = self.model.rows.line(row);
        // Few readers take a row without a term.
        let filler = (entries.len() == 0 && !self.variables.is_empty()).then_some((0, 0.0));
        self.put_terms(entries.iter().chain(filler))?;
        let relation = match relation {
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
            Relation::Equal => "=",
        };
        self.put(format_args!("{relation} {}", Spelled(side)))?;
        self.end_line()
    }

    fn write_bounds(&mut self) -> io::Result<()> {
        writeln!(self.output, "Bounds")?;
        for (column, name) in self.model.columns.iter().zip(&self.variables) {
            let (lower, upper) = (Spelled(column.lower), Spelled(column.upper));
            match (column.lower, column.upper) {
                _ if column.is_binary() => {}
                (0.0, f64::INFINITY) => {}
                (f64::NEG_INFINITY, f64::INFINITY) => writeln!(self.output, " {name} free")?,
                (_, f64::INFINITY) => writeln!(self.output, " {name} >= {lower}")?,
                _ if column.lower == column.upper => writeln!(self.output, " {name} = {lower}")?,
                (f64::NEG_INFINITY, _) => writeln!(self.output, " -inf <= {name} <= {upper}")?,
                _ => writeln!(self.output, " {lower} <= {name} <= {upper}")?,
            }
        }
        if let Some(name) = &self.constant {
            writeln!(self.output, " {name} = 1")?;
        }
        Ok(())
    }

    fn write_list(&mut self, keyword: &str, belongs: impl Fn(&Column) -> bool) -> io::Result<()> {
        if self.model.columns.iter().any(&belongs) {
            writeln!(self.output, "{keyword}")?;
        }
        for (column, name) in self.model.columns.iter().zip(&self.variables) {
            if belongs(column) {
                writeln!(self.output, " {name}")?;
            }
        }
        Ok(())
    }

    fn write_sets(&mut self, labels: &[Cow<'_, str>]) -> io::Result<()> {
        if !labels.is_empty() {
            writeln!(self.output, "SOS")?;
        }
        for (set, label) in self.model.sets.iter().zip(labels) {
            let kind = if set.kind == SosKind::One { "S1" } else { "S2" };
            self.put(format_args!("{label}: {kind}::"))?;
            for &(variable, weight) in &set.members {
                let name = self.variables[variable.index()].clone();
                self.put(format_args!("{name}:{}", Spelled(weight)))?;
            }
            self.end_line()?;
        }
        Ok(())
    }
}
