//! The section COLUMNS.
//!
//! Entries are stored as they come, one matrix line for each run of lines about the same column,
//! and turned into rows at the end. A column is usually one run, but it may be split into several.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;

use super::rows::{Pair, Pairs, Rows, Target};
use super::special::set_kind;
use crate::io::draft::{Draft, check_nonzeros};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::keyword::keyword;
use crate::model::{SosKind, Variable};
use crate::numerics::SparseMatrix;

const REPEATED_ENTRY: &str = "has a duplicate entry for one row; the first is kept";

/// A line without a column's name continues the column before, if it leaves this much blank.
const BLANK_NAME_WIDTH: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Marker {
    IntegersStart,
    IntegersEnd,
    SetStart,
    SetEnd,
}

const MARKERS: &[(&str, Marker)] = &[
    ("INTORG", Marker::IntegersStart),
    ("INTEND", Marker::IntegersEnd),
    ("SOSORG", Marker::SetStart),
    ("SOSEND", Marker::SetEnd),
];

pub(super) enum ColumnLine<'a> {
    Marker { marker: Marker, name: Option<&'a str>, kind: SosKind },
    Entries(Pairs<'a>),
}

#[derive(Default)]
pub(super) struct Columns {
    runs: SparseMatrix,
    /// The column of each run, the open one included.
    run_columns: Vec<usize>,
    open_run: Vec<(usize, f64)>,
    rows_in_open_run: FixedBitSet,
    has_cost: FixedBitSet,
    /// The same for each of several objectives, as pairs of its position and a column.
    has_ranked_cost: HashSet<(usize, usize)>,
    in_integers: bool,
    in_set: bool,
}

pub(super) fn interpret<'a>(
    rows: &Rows,
    line: &str,
    fields: &[&'a str],
) -> Result<ColumnLine<'a>, Fault> {
    let pairs = rows.interpret_pairs(fields).and_then(|pairs| {
        let is_continued = || line.bytes().take(BLANK_NAME_WIDTH).all(|byte| byte == b' ');
        if pairs.owner.is_none() && !is_continued() {
            return refuse!("expected a column, and one or two rows with a number each");
        }
        Ok(ColumnLine::Entries(pairs))
    });
    pairs.or_else(|fault| interpret_marker(fields).unwrap_or(Err(fault)))
}

fn interpret_marker<'a>(fields: &[&'a str]) -> Option<Result<ColumnLine<'a>, Fault>> {
    let unquoted = |field: &'a str| field.trim_matches(['\'', '"']);
    let position =
        fields.iter().rposition(|field| unquoted(field).eq_ignore_ascii_case("MARKER"))?;
    let word = fields.get(position + 1)?;
    let Some(marker) = keyword(MARKERS, unquoted(word)) else {
        let is_quoted = fields[position].starts_with('\'');
        return is_quoted.then(|| refuse!("{} is not a known marker", quoted(word)));
    };
    let kind = set_kind(fields[0]).unwrap_or(SosKind::One);
    Some(Ok(ColumnLine::Marker { marker, name: fields[..position].last().copied(), kind }))
}

impl Columns {
    pub(super) fn nonzero_count(&self) -> usize {
        self.runs.nonzero_count() + self.open_run.len() + self.has_ranked_cost.len()
    }

    pub(super) fn add(
        &mut self,
        draft: &mut Draft,
        line: u64,
        content: ColumnLine<'_>,
    ) -> Result<(), Fault> {
        match content {
            ColumnLine::Marker { marker, name, kind } => match marker {
                Marker::IntegersStart => self.in_integers = true,
                Marker::IntegersEnd => self.in_integers = false,
                Marker::SetStart => {
                    self.in_set = true;
                    draft.open_set(line, name, kind)?;
                }
                Marker::SetEnd => self.in_set = false,
            },
            ColumnLine::Entries(Pairs { owner, pairs }) => {
                let column = self.select(draft, owner)?;
                for pair in pairs.into_iter().flatten() {
                    self.add_entry(draft, line, column, pair)?;
                }
            }
        }
        Ok(())
    }

    /// The column of this name, with a run open for it.
    fn select(&mut self, draft: &mut Draft, name: Option<&str>) -> Result<usize, Fault> {
        let name = match (name, self.run_columns.last()) {
            (Some(name), Some(&open)) if name == draft.variables.name(open) => return Ok(open),
            (None, Some(&open)) => return Ok(open),
            (Some(name), _) => name,
            (None, None) => return refuse!("the line names no column"),
        };
        self.close_run();
        check_nonzeros(self.nonzero_count())?;
        let column = draft.variable(name)?;
        self.run_columns.push(column);
        if self.in_integers {
            draft.make_integer(column);
        }
        if self.in_set {
            draft.add_member(column, None)?;
        }
        Ok(column)
    }

    fn add_entry(
        &mut self,
        draft: &mut Draft,
        line: u64,
        column: usize,
        Pair { name, target, value, .. }: Pair<'_>,
    ) -> Result<(), Fault> {
        if !value.is_finite() {
            return refuse!("the coefficient in row {} is not a finite number", quoted(name));
        }
        match target {
            Target::Objective if !self.has_cost.contains(column) => {
                self.has_cost.grow_and_insert(column);
                draft.model.columns[column].cost = value;
            }
            Target::Ranked(position) if self.has_ranked_cost.insert((position, column)) => {
                draft.objectives[position].terms.push((Variable::from_index(column), value));
            }
            Target::Row(row) if !self.rows_in_open_run.contains(row) => {
                self.rows_in_open_run.grow_and_insert(row);
                self.open_run.push((row, value));
            }
            Target::Dropped => {}
            _ => draft.warn_of_variable(line, column, REPEATED_ENTRY),
        }
        Ok(())
    }

    fn close_run(&mut self) {
        if !self.run_columns.is_empty() {
            self.open_run.iter().for_each(|&(row, _)| self.rows_in_open_run.remove(row));
            self.runs.push_line(self.open_run.drain(..));
        }
    }

    pub(super) fn finish(mut self, draft: &mut Draft) {
        self.close_run();
        let by_run = std::mem::take(&mut self.runs).transposed(draft.model.row_count());
        if self.run_columns.iter().copied().eq(0..self.run_columns.len()) {
            draft.model.rows = by_run;
            return;
        }
        let mut entries = Vec::new();
        for row in by_run.lines() {
            entries.extend(row.iter().map(|(run, value)| (self.run_columns[run], value)));
            entries.sort_by_key(|&(column, _)| column);
            for pair in entries.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                draft.warn_of_variable(0, pair[0].0, REPEATED_ENTRY);
            }
            entries.dedup_by_key(|&mut (column, _)| column);
            draft.model.rows.push_line(entries.drain(..));
        }
    }
}
