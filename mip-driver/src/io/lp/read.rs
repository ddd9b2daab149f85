//! The walk through an LP file's sections.

use fixedbitset::FixedBitSet;

use super::row::Trigger;
use super::section::Section;
use super::token::{Kind, Tokens};
use crate::io::draft::Draft;
use crate::io::error::{Fault, refuse};
use crate::io::lines::Lines;
use crate::io::names;
use crate::io::remarks::Remarks;
use crate::io::terms::Terms;

const AFTER_THE_END: &str = "follows `End`, so it and the rest of the file are ignored";

pub(super) struct Parser<'l, 'a> {
    pub(super) tokens: Tokens<'l, 'a>,
    pub(super) section: Section,
    /// Whether the file's first keyword starts with a capital.
    pub(super) has_capital_keywords: bool,
    /// The expression read last.
    pub(super) terms: Terms,
    pub(super) previous_trigger: Option<Trigger>,
    pub(super) binaries: FixedBitSet,
    pub(super) draft: Draft,
}

/// Reads from the current line on. `remarks` are those of the comments before it.
pub(in crate::io) fn read(lines: &mut Lines<'_>, remarks: Remarks) -> Result<Draft, Fault> {
    let tokens = Tokens::new(lines);
    let mut parser = Parser {
        has_capital_keywords: tokens.text().starts_with(char::is_uppercase),
        tokens,
        section: Section::Objective,
        terms: Terms::default(),
        previous_trigger: None,
        binaries: FixedBitSet::new(),
        draft: Draft::default(),
    };
    parser.draft.model.name = names::checked(&remarks.name.unwrap_or_default())?.into();
    parser.read_objective()?;
    while parser.section != Section::End {
        parser.read_item()?;
    }
    parser.read_trailer()?;
    parser.settle_bounds(remarks.by_or_tools);
    parser.warn_of_repeated_row_names();
    Ok(parser.draft)
}

impl Parser<'_, '_> {
    pub(super) fn item_count(&self) -> usize {
        self.draft.item_count() + self.terms.len()
    }

    fn read_item(&mut self) -> Result<(), Fault> {
        if self.tokens.kind() == Kind::End {
            return refuse!("the file ends without `End`, so it may be truncated");
        }
        if let Some(header) = self.header() {
            return self.enter(header);
        }
        match self.section {
            Section::Rows => self.read_row(),
            Section::Bounds => self.read_bound(),
            Section::Sets => self.read_set_item(),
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
