//! Linear expressions, and the objective.

use super::parser::Parser;
use super::section::{Section, starts_model};
use super::token::Kind;
use crate::io::error::{Fault, refuse};
use crate::io::foreign::SEVERAL_OBJECTIVES;
use crate::io::mps::sense;
use crate::io::terms::sum;
use crate::io::{names, number};

impl Parser<'_, '_> {
    /// Reads the objective with its keyword, and enters the section after it.
    pub(super) fn read_objective(&mut self) -> Result<(), Fault> {
        if let Some(sense) = sense(self.tokens.text()) {
            self.draft.model.sense = sense;
            if self.has_several_objectives() {
                self.read_objectives()?;
            } else {
                self.read_costs()?;
            }
        }
        match self.keyword() {
            Some(header) => self.enter(header),
            None if self.is_at_second_objective() => refuse!("{SEVERAL_OBJECTIVES}"),
            None if self.draft.variables.len() == 0 && self.tokens.current.start == 0 => {
                self.tokens.unexpected("`Minimize`, `Maximize` or `Subject To`")
            }
            None => self.tokens.unexpected("`+`, `-` or `Subject To`"),
        }
    }

    fn read_costs(&mut self) -> Result<(), Fault> {
        self.tokens.advance()?;
        self.tokens.accept(Kind::Colon)?;
        if self.keyword().is_none() || self.tokens.peek().kind == Kind::Colon {
            self.draft.model.objective_name = self.read_label()?.unwrap_or_default().into();
        }
        self.draft.model.objective_constant = self.read_expression()?;
        for &(variable, cost) in self.terms.sorted() {
            self.draft.model.columns[variable].cost = cost;
        }
        Ok(())
    }

    /// Whether the objective is followed by another, or has the priority that one of several has.
    fn is_at_second_objective(&self) -> bool {
        let line = self.tokens.lines.text().to_ascii_lowercase();
        let is_labelled_sum = self.tokens.peek().kind == Kind::Colon
            && self.tokens.after(self.tokens.peek()).kind != Kind::End
            && !line.contains(['<', '>', '=', ';'])
            && self.tokens.lines.upcoming().next().is_some_and(starts_model);
        (sense(self.tokens.text()).is_some() && !line.contains(';'))
            || line.contains("priority=")
            || is_labelled_sum
    }

    pub(super) fn read_label(&mut self) -> Result<Option<Box<str>>, Fault> {
        let may_be_label = matches!(self.tokens.kind(), Kind::Name | Kind::Number);
        if !may_be_label || self.tokens.peek().kind != Kind::Colon {
            return Ok(None);
        }
        let label = names::checked(self.tokens.text())?.into();
        self.tokens.advance()?;
        self.tokens.advance()?;
        Ok(Some(label))
    }

    /// Reads an expression, which may be empty, into `terms`, and returns its constant.
    pub(super) fn read_expression(&mut self) -> Result<f64, Fault> {
        self.terms.clear();
        let mut constant = 0.0;
        let mut sign = self.tokens.signs()?;
        if sign.is_none() && (self.tokens.kind() == Kind::Number || self.is_at_variable()) {
            sign = Some(1.0);
        }
        while let Some(factor) = sign {
            constant = sum(constant, self.read_term(factor)?)?;
            sign = self.tokens.signs()?;
        }
        // The terms are copied into the model next.
        self.tokens.lines.check_before(self.terms.len() * size_of::<(usize, f64)>())?;
        Ok(constant)
    }

    /// Reads a term after its sign. Returns its value if it is a constant, and otherwise zero.
    fn read_term(&mut self, mut coefficient: f64) -> Result<f64, Fault> {
        if self.tokens.current.is_joined {
            self.split_coefficient()?;
        }
        if self.tokens.kind() == Kind::Number {
            coefficient *= number::finite(self.tokens.text())?;
            self.tokens.advance()?;
            if !self.tokens.accept(Kind::Times)? && !self.is_at_variable() {
                return Ok(coefficient);
            }
        }
        if self.tokens.kind() != Kind::Name {
            return self.tokens.unexpected("a number or a variable");
        }
        let name = self.tokens.text();
        if number::is_word_for_number(name) && self.tokens.peek().kind == Kind::Name {
            number::finite(name)?;
        }
        let variable = self.term_variable()?;
        self.terms.add(variable, coefficient)?;
        self.tokens.lines.justify(self.item_count());
        self.tokens.lines.check_before(self.draft.variables.next_growth())?;
        self.tokens.advance()?;
        Ok(0.0)
    }

    /// Whether the current token is a variable, in a place where the expression could also end.
    /// A row goes on to its relation, so only the objective can end at a header.
    fn is_at_variable(&mut self) -> bool {
        if self.tokens.kind() != Kind::Name {
            return false;
        }
        let is_in_list = self.section == Section::Objective && !self.draft.objectives.is_empty();
        if is_in_list && self.is_at_objective_name() {
            return false;
        }
        let is_one_word = || self.tokens.peek().kind != Kind::Name;
        self.section != Section::Objective
            || (!self.tokens.current.starts_line && is_one_word())
            || self.header().is_none()
    }
}
