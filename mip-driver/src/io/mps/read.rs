//! The walk through an MPS file's sections.

use super::bounds::{self, Bounds};
use super::columns::{self, Columns};
use super::fields::{Layout, free_fields};
use super::general;
use super::rows::{self, RowLine, Rows};
use super::section::{Section, sense};
use super::special::{self, SetLine};
use crate::io::draft::Draft;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::lines::{Lines, is_blank, words};
use crate::io::names;
use crate::io::remarks::Remarks;
use crate::model::Sense;
use crate::problem::Footprint;

const SENSE_IN_COMMENT: &str = "is how PuLP says that the objective is maximised, and it is \
    honoured; other solvers minimise this file";
const AFTER_THE_END: &str = "follows ENDATA, so it and the rest of the file are ignored";

/// Enough to keep the memory busy, and few enough for their entries to stay in the cache.
const PREFETCHED_LINES: usize = 128;

struct Parser {
    section: Section,
    in_lazy_rows: bool,
    layout: Layout,
    remarks: Remarks,
    sense: Option<Sense>,
    rows: Rows,
    columns: Columns,
    bounds: Bounds,
    /// What the members of the latest set repeat in lp_solve's layout.
    set_label: Option<String>,
    /// The column whose piecewise-linear cost is being read.
    cost_column: Option<usize>,
    draft: Draft,
}

/// Reads from the current line on. `remarks` are those of the comments before it.
pub(in crate::io) fn read(lines: &mut Lines, remarks: Remarks) -> Result<Draft, Fault> {
    let mut parser = Parser {
        section: Section::Name,
        in_lazy_rows: false,
        layout: Layout::default(),
        remarks,
        sense: None,
        rows: Rows::default(),
        columns: Columns::default(),
        bounds: Bounds::default(),
        set_label: None,
        cost_column: None,
        draft: Draft::default(),
    };
    while parser.section != Section::End {
        parser.read_line(lines.number(), lines.text())?;
        lines.justify(parser.item_count());
        lines.check_before(parser.next_growth())?;
        if lines.number().is_multiple_of(PREFETCHED_LINES as u64) {
            parser.prefetch(lines);
        }
        if !lines.advance()? && parser.section != Section::End {
            return refuse!("the file ends without ENDATA, so it may be truncated");
        }
    }
    parser.read_trailer(lines)?;
    // The entries are by column so far, and the model holds them by row.
    let (rows, nonzeros) = (parser.rows.names().len(), parser.columns.nonzero_count());
    lines.check_before(Footprint::PROBLEM.of_size(0, rows, nonzeros))?;
    parser.finish()
}

fn is_comment(text: &str, first_field: &str) -> bool {
    text.starts_with('*') || matches!(first_field, "*" | "$")
}

impl Parser {
    fn next_growth(&self) -> usize {
        let is_rows = self.section == Section::Rows;
        if is_rows { self.rows.names() } else { &self.draft.variables }.next_growth()
    }

    fn item_count(&self) -> usize {
        self.rows.len() + self.draft.item_count() + self.columns.nonzero_count()
    }

    /// Prepares the look-ups that the next lines will probably need.
    fn prefetch(&self, lines: &Lines) {
        let upcoming = lines.upcoming().take(PREFETCHED_LINES).map(words);
        let column_field = match self.section {
            Section::Columns => Some(0),
            Section::Bounds => Some(2),
            _ => None,
        };
        if let Some(field) = column_field {
            self.draft
                .variables
                .prefetch(upcoming.clone().filter_map(|mut words| words.nth(field)));
        }
        if self.section != Section::Bounds {
            self.rows.names().prefetch(upcoming.flat_map(|words| words.skip(1).step_by(2).take(2)));
        }
    }

    fn read_line(&mut self, line: u64, text: &str) -> Result<(), Fault> {
        let fields = free_fields(text);
        let Some(first) = fields.first() else { return Ok(()) };
        if is_comment(text, first) {
            self.remarks.note(line, text.trim());
            return Ok(());
        }
        if let Some(section) = self.section.next(text, &fields) {
            return self.start(section, text, &fields);
        }
        // An indented line that starts with `*` is a comment only if it is not data.
        self.read_data(line, text, &fields).or_else(|fault| match fields[..] {
            [word] if !is_blank(text.as_bytes()[0]) && self.section != Section::Sense => {
                refuse!("{} is not a section of an MPS file", quoted(word))
            }
            [word, ..] if word.starts_with('*') => Ok(()),
            _ => Err(fault),
        })
    }

    fn start(&mut self, section: Section, text: &str, fields: &[&str]) -> Result<(), Fault> {
        (self.section, self.cost_column) = (section, None);
        let argument = text.split_once(fields[0]).map_or("", |(_, rest)| rest.trim());
        match section {
            Section::Name => self.draft.model.name = names::checked(argument)?.into(),
            Section::Rows => self.in_lazy_rows = fields[0].eq_ignore_ascii_case("LAZYCONS"),
            _ if argument.is_empty() || argument.starts_with(['$', '*']) => {}
            Section::Sense => self.set_sense(fields[1])?,
            Section::ObjectiveName => self.name_objective(argument)?,
            _ => {}
        }
        Ok(())
    }

    fn set_sense(&mut self, word: &str) -> Result<(), Fault> {
        match (sense(word), self.sense) {
            (None, _) => return refuse!("OBJSENSE is MIN or MAX, not {}", quoted(word)),
            (Some(new), Some(old)) if new != old => return refuse!("OBJSENSE is both MIN and MAX"),
            (new, _) => self.sense = new,
        }
        Ok(())
    }

    fn name_objective(&mut self, name: &str) -> Result<(), Fault> {
        if self.draft.variables.len() > 0 {
            return refuse!("OBJNAME must come before COLUMNS");
        }
        self.rows.choose_objective(names::checked(name)?);
        self.section = Section::Name;
        Ok(())
    }

    fn read_data(&mut self, line: u64, text: &str, free: &[&str]) -> Result<(), Fault> {
        let Self { layout, rows, draft, .. } = self;
        match self.section {
            Section::Name | Section::End => {
                return refuse!("expected a section such as ROWS, not {}", quoted(free[0]));
            }
            Section::Sense => self.set_sense(free[0])?,
            Section::ObjectiveName => self.name_objective(text.trim())?,
            Section::Rows => {
                let interpret = |fields: &_| rows::interpret_row(fields, self.in_lazy_rows);
                match layout.interpret(text, free, interpret)? {
                    RowLine::Row(relation, name) => rows.add(relation, name)?,
                    RowLine::Objective(objective) => rows.add_objective(draft, objective)?,
                }
            }
            Section::Columns => {
                let interpret = |fields: &_| columns::interpret(rows, text, fields);
                self.columns.add(draft, line, layout.interpret(text, free, interpret)?)?;
            }
            Section::Sides => {
                let pairs = layout.interpret(text, free, |fields| rows.interpret_pairs(fields))?;
                rows.set_sides(draft, line, pairs)?;
            }
            Section::Ranges => {
                let pairs = layout.interpret(text, free, |fields| rows.interpret_pairs(fields))?;
                rows.set_ranges(draft, line, pairs);
            }
            Section::Bounds => {
                if self.remarks.by_or_tools {
                    bounds::declare_unused_column(draft, free)?;
                }
                let interpret = |fields: &_| bounds::interpret(&draft.variables, fields);
                let bound = layout.interpret(text, free, interpret)?;
                self.bounds.add(draft, line, bound);
            }
            Section::Sets => {
                let label = self.set_label.as_deref();
                let interpret = |fields: &_| special::interpret_set(draft, label, fields);
                match layout.interpret(text, free, interpret)? {
                    SetLine::Start { label, name, kind } => {
                        self.set_label = label.map(Into::into);
                        draft.open_set(line, name, kind)?;
                    }
                    SetLine::Member { column, weight } => draft.add_member(column, weight)?,
                }
            }
            Section::Indicators => {
                let interpret = |fields: &_| special::interpret_indicator(draft, rows, fields);
                let (row, trigger, when) = layout.interpret(text, free, interpret)?;
                draft.add_indicator(line, row, trigger, when);
            }
            Section::General => general::read_general(draft, line, free)?,
            Section::PiecewiseCosts => {
                general::read_piecewise_cost(draft, line, free, &mut self.cost_column)?
            }
            Section::Unsupported(what) => {
                return refuse!("{what} are not supported: this solver reads linear models");
            }
        }
        Ok(())
    }

    /// Reads on past ENDATA: an archive's checksum is at its end, and some writers put the
    /// quadratic part of a model there.
    fn read_trailer(&mut self, lines: &mut Lines) -> Result<(), Fault> {
        let mut has_warned = false;
        loop {
            let (text, fields) = (lines.text(), free_fields(lines.text()));
            if let Some(first) = fields.first().filter(|first| !is_comment(text, first)) {
                match Section::named(first).filter(|_| !is_blank(text.as_bytes()[0])) {
                    Some(Section::Unsupported(what)) => return refuse!("{what} are not supported"),
                    Some(Section::Name | Section::End) | None => {}
                    Some(_) => return refuse!("the section {} follows ENDATA", quoted(first)),
                }
                if !std::mem::replace(&mut has_warned, true) {
                    self.draft.warnings.add(lines.number(), first, AFTER_THE_END);
                }
            }
            drop(fields);
            if !lines.advance()? {
                return Ok(());
            }
        }
    }

    fn finish(self) -> Result<Draft, Fault> {
        let Self { remarks, sense, rows, columns, bounds, mut draft, .. } = self;
        draft.model.sense = sense.unwrap_or_default();
        if let (None, Some(line)) = (sense, remarks.maximize) {
            draft.model.sense = Sense::Maximize;
            draft.warnings.add(line, "*SENSE:Maximize", SENSE_IN_COMMENT);
        }
        rows.finish(&mut draft)?;
        columns.finish(&mut draft);
        bounds.finish(&mut draft);
        Ok(draft)
    }
}
