//! Writing MPS files.
//!
//! Each field starts at its fixed column unless a name before it is too long, and a number comes
//! last on its line, where it may take all the digits that it needs. Nothing is left to a default
//! that solvers disagree about.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use hashbrown::HashSet;

use crate::io::error::quoted;
use crate::io::keyword::keyword;
use crate::io::number::Spelled;
use crate::io::originals;
use crate::io::relation::Relation;
use crate::io::spelling::{respell, spell, title, unused_among};
use crate::io::warnings::Warnings;
use crate::model::{Column, Model, Sense, SosKind, VariableKind};
use crate::numerics::SparseMatrix;
use crate::numerics::decimal::exact;

/// The width of a name in the fixed layout.
const NAME_WIDTH: usize = 8;

/// The longest name that SCIP and Gurobi read.
const NAME_BYTES: usize = 255;

/// HiGHS takes a line that starts with one of these for a section's head, even if it is indented.
const HEADS_WITH_ARGUMENTS: &[(&str, ())] =
    &[("NAME", ()), ("OBJSENSE", ()), ("QSECTION", ()), ("QCMATRIX", ()), ("CSECTION", ())];

struct Writer<'a> {
    model: &'a Model,
    variables: &'a [Cow<'a, str>],
    rows: &'a [Cow<'a, str>],
    objectives: &'a [Cow<'a, str>],
    /// The name on the lines that mark integers.
    marker: &'a str,
    output: &'a mut dyn Write,
}

fn can_hold_word(name: &str) -> bool {
    !name.contains(' ') && !name.starts_with(['*', '$']) && !name.contains("'MARKER'")
}

/// A row or a column may also start with `$`: once it is declared, it starts no comment.
fn can_hold_name(name: &str) -> bool {
    can_hold_word(name.strip_prefix('$').filter(|rest| !rest.is_empty()).unwrap_or(name))
}

/// Whether other solvers read the name rightly too. Blanks are refused by CPLEX, and misread by
/// HiGHS and SCIP on some lines.
fn is_safe_name(name: &str) -> bool {
    can_hold_word(name) && name.len() <= NAME_BYTES
}

fn is_set_type(name: &str) -> bool {
    matches!(name, "S1" | "S2")
}

pub(in crate::io) fn write(model: &Model, output: &mut dyn Write) -> io::Result<Warnings> {
    let mut warnings = Warnings::default();
    let (variable_names, row_names) = spell_fixed(model).unwrap_or_else(|| {
        let variables = spell(model.variable_names(), can_hold_name, &mut warnings);
        (variables, spell(model.row_and_objective_names(), can_hold_name, &mut warnings))
    });
    let set_names = spell(model.sets.iter().map(|set| &*set.name), can_hold_word, &mut warnings);
    // A member named like a set's type would start a set.
    let is_safe_column = |name: &str| {
        is_safe_name(name)
            && keyword(HEADS_WITH_ARGUMENTS, name).is_none()
            && (model.sets.is_empty() || !is_set_type(name))
    };
    let variables = respell(&variable_names, is_safe_column);
    let rows = respell(&row_names, is_safe_name);
    // After a set named `S1`, the line `S1 x` could be a member.
    let sets = respell(&set_names, |name| is_safe_name(name) && !is_set_type(name));
    originals::write(
        output,
        "* ",
        [&variable_names, &row_names, &set_names],
        [&variables, &rows, &sets],
    )?;
    // Readers confuse a marker or a vector with a row or column of the same name.
    let own_names =
        ["MARKER", "RHS", "RANGE", "BOUND"].map(|stem| unused_among(stem, &[&variables, &rows]));
    let [marker, sides, ranges, bounds] = &own_names;
    let (rows, objectives) = rows.split_at(model.row_count());
    let mut writer = Writer { model, variables: &variables, rows, objectives, marker, output };
    writer.write_rows()?;
    writer.write_columns()?;
    writer.write_sides(sides, ranges)?;
    writer.write_bounds(bounds)?;
    writer.write_sets(&sets)?;
    writer.write_indicators()?;
    writeln!(writer.output, "ENDATA")?;
    Ok(warnings)
}

type Names<'a> = Vec<Cow<'a, str>>;

/// The names of the variables and rows as they are, blanks and all, if the fixed layout could
/// hold every one of them and no line could be taken for a free one. Only then do blanks come back.
fn spell_fixed(model: &Model) -> Option<(Names<'_>, Names<'_>)> {
    let names = || model.variable_names().chain(model.row_and_objective_names());
    let fits = |name: &str| name.len() <= NAME_WIDTH && name.is_ascii() && name.trim() == name;
    let sets_fit = model.sets.iter().all(|set| fits(&set.name) && can_hold_word(&set.name));
    if !sets_fit
        || !model.objectives.is_empty()
        || !names().all(fits)
        || !names().any(|name| name.contains(' '))
    {
        return None;
    }
    let rows: HashSet<&str> = model.row_and_objective_names().collect();
    let can_hold = |name: &str| {
        let second_of_three = name.split_whitespace().nth(2).and(name.split_whitespace().nth(1));
        name.split(' ').all(can_hold_word)
            && second_of_three.is_none_or(|word| !rows.contains(word))
    };
    let mut unused = Warnings::default();
    let variables = spell(model.variable_names(), can_hold, &mut unused);
    let rows = spell(model.row_and_objective_names(), can_hold, &mut unused);
    let is_intact = variables.iter().chain(&rows).all(|name| matches!(name, Cow::Borrowed(_)));
    is_intact.then_some((variables, rows))
}

impl Writer<'_> {
    fn line(
        &mut self,
        code: &str,
        first: &str,
        second: &str,
        last: impl Display,
    ) -> io::Result<()> {
        writeln!(self.output, " {code:2} {first:NAME_WIDTH$}  {second:NAME_WIDTH$}  {last}")
    }

    /// The relation and the side of a row. One with two sides is its lower side and a range.
    fn comparison(&self, row: usize) -> Option<(Relation, f64)> {
        Relation::of_interval(self.model.row_lower[row], self.model.row_upper[row])
    }

    fn write_rows(&mut self) -> io::Result<()> {
        writeln!(
            self.output,
            "{}",
            format!("NAME          {}", title(&self.model.name)).trim_end()
        )?;
        if self.model.sense == Sense::Maximize {
            writeln!(self.output, "OBJSENSE\n    MAX")?;
        }
        writeln!(self.output, "ROWS")?;
        if self.model.objectives.is_empty() {
            writeln!(self.output, " N  {}", self.objectives[0])?;
        }
        for (objective, name) in self.model.objectives.iter().zip(self.objectives) {
            let [weight, absolute, relative] =
                [objective.weight, objective.absolute_tolerance, objective.relative_tolerance]
                    .map(Spelled);
            writeln!(
                self.output,
                " N  {name} {} {weight} {absolute} {relative}",
                objective.priority
            )?;
        }
        for (row, name) in self.rows.iter().enumerate() {
            let code = match self.comparison(row) {
                Some((Relation::AtMost, _)) => 'L',
                Some((Relation::Equal, _)) => 'E',
                Some((Relation::AtLeast, _)) | None => 'G',
            };
            writeln!(self.output, " {code}  {name}")?;
        }
        Ok(())
    }

    fn write_columns(&mut self) -> io::Result<()> {
        writeln!(self.output, "COLUMNS")?;
        let by_column = self.model.rows.transposed(self.variables.len());
        let costs = self.cost_matrix().transposed(self.variables.len());
        let mut in_integers = false;
        for (index, (column, name)) in self.model.columns.iter().zip(self.variables).enumerate() {
            self.mark_integers(&mut in_integers, column.kind.is_integer())?;
            let entries = by_column.line(index);
            let filler = (entries.len() + costs.line(index).len() == 0).then_some((0, 0.0));
            for (objective, cost) in costs.line(index).iter().chain(filler) {
                self.line("", name, &self.objectives[objective], Spelled(cost))?;
            }
            for (row, coefficient) in entries.iter() {
                self.line("", name, &self.rows[row], Spelled(coefficient))?;
            }
        }
        self.mark_integers(&mut in_integers, false)
    }

    /// A line of costs for each objective.
    fn cost_matrix(&self) -> SparseMatrix {
        let mut costs = SparseMatrix::default();
        if self.model.objectives.is_empty() {
            costs.push_line(self.model.objective().terms().map(|(of, cost)| (of.index(), cost)));
        }
        for objective in &self.model.objectives {
            costs.push_line(objective.terms.iter().map(|&(of, cost)| (of.index(), cost)));
        }
        costs
    }

    fn mark_integers(&mut self, in_integers: &mut bool, is_integer: bool) -> io::Result<()> {
        if std::mem::replace(in_integers, is_integer) == is_integer {
            return Ok(());
        }
        let marker = if is_integer { "'INTORG'" } else { "'INTEND'" };
        self.line("", self.marker, "'MARKER'", format_args!("{marker:>23}"))
    }

    fn write_sides(&mut self, sides: &str, ranges: &str) -> io::Result<()> {
        writeln!(self.output, "RHS")?;
        for (position, name) in self.objectives.iter().enumerate() {
            let ranked = self.model.objectives.get(position);
            let constant = ranked.map_or(self.model.objective_constant, |of| of.constant);
            if constant != 0.0 {
                self.line("", sides, name, Spelled(-constant))?;
            }
        }
        let mut ranged_rows = Vec::new();
        for (row, name) in self.rows.iter().enumerate() {
            let comparison = self.comparison(row);
            let side = comparison.map_or(self.model.row_lower[row], |(_, side)| side);
            if side != 0.0 {
                self.line("", sides, name, Spelled(side))?;
            }
            ranged_rows.extend(comparison.is_none().then_some(row));
        }
        if !ranged_rows.is_empty() {
            writeln!(self.output, "RANGES")?;
        }
        ranged_rows.into_iter().try_for_each(|row| self.write_range(ranges, row))
    }

    /// The range is the exact difference of the sides, so that reading gives both back.
    fn write_range(&mut self, vector: &str, row: usize) -> io::Result<()> {
        let (lower, upper) = (self.model.row_lower[row], self.model.row_upper[row]);
        if lower > upper {
            return Err(io::Error::other(format!(
                "the row {} has its lower side above its upper side, which LP can state and MPS \
                 cannot",
                quoted(&self.model.row_names[row])
            )));
        }
        self.line("", vector, &self.rows[row], (exact(upper) - exact(lower)).normalized())
    }

    fn write_bounds(&mut self, vector: &str) -> io::Result<()> {
        writeln!(self.output, "BOUNDS")?;
        for (column, name) in self.model.columns.iter().zip(self.variables) {
            for (code, value) in bound_lines(column).into_iter().flatten() {
                match value {
                    Some(value) => self.line(code, vector, name, Spelled(value))?,
                    None => writeln!(self.output, " {code} {vector:NAME_WIDTH$}  {name}")?,
                }
            }
        }
        Ok(())
    }

    fn write_sets(&mut self, names: &[Cow<'_, str>]) -> io::Result<()> {
        if names.is_empty() {
            return Ok(());
        }
        writeln!(self.output, "SOS")?;
        for (set, name) in self.model.sets.iter().zip(names) {
            let code = if set.kind == SosKind::One { "S1" } else { "S2" };
            writeln!(self.output, " {code} {name}")?;
            for &(variable, weight) in &set.members {
                self.line("", &self.variables[variable.index()], "", Spelled(weight))?;
            }
        }
        Ok(())
    }

    fn write_indicators(&mut self) -> io::Result<()> {
        if !self.model.indicators.is_empty() {
            writeln!(self.output, "INDICATORS")?;
        }
        for (row, indicator) in &self.model.indicators {
            let trigger = &self.variables[indicator.trigger.index()];
            self.line("IF", &self.rows[row.index()], trigger, u8::from(indicator.when))?;
        }
        Ok(())
    }
}

/// The types and values of the lines of BOUNDS that state a column's bounds.
fn bound_lines(column: &Column) -> [Option<(&'static str, Option<f64>)>; 2] {
    let Column { kind, lower, upper, .. } = *column;
    let lower_line = match lower {
        f64::NEG_INFINITY => Some(("MI", None)),
        0.0 if upper >= 0.0 => None,
        _ => Some(("LO", Some(lower))),
    };
    match (kind, lower, upper) {
        _ if column.is_binary() => [Some(("BV", None)), None],
        (VariableKind::SemiContinuous, ..) => [lower_line, Some(("SC", Some(upper)))],
        (VariableKind::SemiInteger, ..) => [lower_line, Some(("SI", Some(upper)))],
        (_, f64::NEG_INFINITY, f64::INFINITY) => [Some(("FR", None)), None],
        _ if lower == upper => [Some(("FX", Some(lower))), None],
        (_, _, f64::INFINITY) => [lower_line, kind.is_integer().then_some(("PL", None))],
        _ => [lower_line, Some(("UP", Some(upper)))],
    }
}
