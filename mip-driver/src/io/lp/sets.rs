//! Special ordered sets, in their own section or among the rows.

use super::parser::Parser;
use super::section::Section;
use super::token::Kind;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::mps::set_kind;

impl Parser<'_, '_> {
    /// Reads `[label:] S1::`, which starts a set, or `variable:weight`.
    pub(super) fn read_set_item(&mut self) -> Result<(), Fault> {
        let line = self.tokens.lines.number();
        let label = self.read_label()?;
        if self.tokens.peek().kind == Kind::DoubleColon {
            return self.open_set(line, label.as_deref());
        }
        let Some(name) = label else {
            return self.tokens.unexpected("`S1::` or `variable:weight`");
        };
        let weight = self.tokens.value("`S1::`, `S2::` or a weight")?;
        // Among the rows, a member may come before its first row.
        let variable = match self.section {
            Section::Rows => self.draft.variable(&name)?,
            _ => self.declared_variable(line, &name)?,
        };
        self.doubts.clear(variable);
        self.draft.add_member(variable, Some(weight)).map_err(|fault| fault.at(line))
    }

    /// Whether `S1::` or the like comes next.
    pub(super) fn is_at_set(&self) -> bool {
        self.tokens.text().starts_with(['S', 's']) && self.tokens.peek().kind == Kind::DoubleColon
    }

    /// Reads `S1::` or `S2::`.
    pub(super) fn open_set(&mut self, line: u64, name: Option<&str>) -> Result<(), Fault> {
        let Some(kind) = set_kind(self.tokens.text()) else {
            return refuse!("a set is `S1` or `S2`, not {}", quoted(self.tokens.text()));
        };
        self.draft.open_set(line, name, kind)?;
        self.tokens.advance()?;
        self.tokens.advance()
    }

    /// Whether `variable:weight` comes next, and not a row that starts like it, as `c: 2 x` does.
    pub(super) fn is_at_member(&self) -> bool {
        let tokens = &self.tokens;
        let colon = tokens.peek();
        let mut weight = tokens.after(colon);
        if matches!(weight.kind, Kind::Plus | Kind::Minus) {
            weight = tokens.after(weight);
        }
        let next = tokens.after(weight);
        let is_weight_last = match next.kind {
            Kind::End => {
                !tokens.current.starts_line || self.draft.variables.find(tokens.text()).is_some()
            }
            Kind::Name => {
                matches!(tokens.after(next).kind, Kind::Colon | Kind::DoubleColon)
                    || !tokens.current.starts_line
            }
            _ => false,
        };
        colon.kind == Kind::Colon && weight.kind == Kind::Number && is_weight_last
    }

    /// Makes the terms just read a set if `S1` or `S2` follows their `=`, and tells whether it does.
    /// That is how Xpress writes one, with the weights as coefficients.
    pub(super) fn read_sum_as_set(&mut self, line: u64, name: &str) -> Result<bool, Fault> {
        let word = self.tokens.text();
        // In `x + 2 y = s1` a person has more likely put a slack variable on the right.
        let is_variable = || word.starts_with('s') || self.draft.variables.find(word).is_some();
        let Some(kind) = set_kind(word).filter(|_| !is_variable()) else { return Ok(false) };
        let weights = self.terms.as_added().iter().map(|(_, weight)| (weight + 0.0).to_bits());
        if weights.collect::<hashbrown::HashSet<_>>().len() < self.terms.len() {
            return refuse!(
                "{} on the right makes this a set, whose weights must differ; if it is a variable, \
                 put it on the left",
                quoted(word)
            );
        }
        self.draft.open_set(line, Some(name).filter(|name| !name.is_empty()), kind)?;
        for &(variable, weight) in self.terms.as_added() {
            self.draft.add_member(variable, Some(weight + 0.0))?;
        }
        self.tokens.advance()?;
        Ok(true)
    }
}
