//! The walk through an LP file's sections.

use fixedbitset::FixedBitSet;

use super::cursor::Tokens;
use super::parser::{Doubts, Parser};
use super::section::Section;
use super::token::Kind;
use crate::io::draft::Draft;
use crate::io::error::{Fault, refuse};
use crate::io::foreign::{LP_SOLVE, SEVERAL_OBJECTIVES};
use crate::io::lines::Lines;
use crate::io::names;
use crate::io::remarks::Remarks;
use crate::io::terms::Terms;

const AFTER_THE_END: &str = "follows `End`, so it and the rest of the file are ignored";

/// Reads from the current line on. `remarks` are those of the comments before it.
pub(in crate::io) fn read(lines: &mut Lines, remarks: Remarks) -> Result<Draft, Fault> {
    let tokens = Tokens::new(lines, remarks.by_gurobi);
    let mut parser = Parser {
        has_capital_keywords: tokens.text().starts_with(char::is_uppercase),
        tokens,
        section: Section::Objective,
        terms: Terms::default(),
        previous_trigger: None,
        binaries: FixedBitSet::new(),
        thresholds: Vec::new(),
        is_in_set: false,
        doubts: Doubts::default(),
        draft: Draft::default(),
    };
    parser.draft.model.name = names::checked(&remarks.name.unwrap_or_default())?.into();
    let has_colon = parser.tokens.peek().kind == Kind::Colon;
    match parser.read_sections() {
        // A name may hold a `;`, so `max: 3 x + 2 y;` fails only on a later line.
        Err(Fault::Here(_)) if has_colon && parser.has_final_semicolon() => {
            return refuse!("{LP_SOLVE}");
        }
        result => result?,
    }
    parser.read_trailer()?;
    parser.settle_thresholds()?;
    parser.settle_bounds(remarks.by_or_tools);
    parser.warn_of_repeated_row_names();
    parser.warn_of_doubts();
    if let Some(name) = remarks.constant {
        parser.draft.fold_into_constant(&name)?;
    }
    Ok(parser.draft)
}

impl Parser<'_, '_> {
    pub(super) fn item_count(&self) -> usize {
        self.draft.item_count() + self.terms.len()
    }

    fn read_sections(&mut self) -> Result<(), Fault> {
        self.read_objective()?;
        while self.section != Section::End {
            self.read_item()?;
        }
        Ok(())
    }

    fn has_final_semicolon(&self) -> bool {
        let variables = &self.draft.variables;
        (0..variables.len()).any(|variable| variables.name(variable).ends_with(';'))
    }

    fn read_item(&mut self) -> Result<(), Fault> {
        if self.tokens.kind() == Kind::End {
            return refuse!("the file ends without `End`, so it may be truncated");
        }
        if let Some(header) = self.header() {
            return self.enter(header);
        }
        if self.is_at_objective() {
            return refuse!("{SEVERAL_OBJECTIVES}");
        }
        match self.section {
            Section::Rows if self.is_in_set && self.is_at_member() => self.read_set_item(),
            Section::Rows => self.read_row(),
            Section::Bounds => self.read_bound(),
            Section::Sets => self.read_set_item(),
            Section::General => self.read_general(),
            Section::PiecewiseCosts => self.read_piecewise_cost(),
            Section::PartialIntegers => {
                refuse!("Xpress's partial integers are not supported: state them with a binary")
            }
            Section::Unsupported(what) => {
                refuse!("{what} are not supported: this solver reads linear models")
            }
            _ => self.read_kind(),
        }
    }

    /// Reads on past `End`, since an archive's checksum is at its end.
    fn read_trailer(&mut self) -> Result<(), Fault> {
        if self.tokens.kind() != Kind::End {
            self.draft.warnings.add(self.tokens.lines.number(), self.tokens.text(), AFTER_THE_END);
        }
        while self.tokens.lines.advance()? {}
        Ok(())
    }
}
