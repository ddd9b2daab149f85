//! How section keywords are told from variables and rows of the same name.
//!
//! The format reserves no word, so the neighbours decide: a colon makes a label, an operator makes
//! a variable, and a word that is already a variable stays one unless it stands like a header.

use super::parser::Parser;
use super::section::{KEYWORDS, Keyword, Section, XPRESS_KEYWORDS, may_be_keyword};
use super::token::{Kind, Token};
use crate::io::error::Fault;
use crate::io::mps::sense;

const KEYWORD_AND_VARIABLE: &str = "is both a keyword and a variable; alone on an unindented \
    line it is a keyword if it is capitalised like the objective's keyword";

/// A keyword at the current token.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) section: Section,
    token_count: usize,
    /// The token after it on its line.
    next: Token,
}

impl Parser<'_, '_> {
    /// The keyword that the current tokens spell, whatever they mean here.
    pub(super) fn keyword(&self) -> Option<Header> {
        let tokens = &self.tokens;
        let first = tokens.text();
        if !may_be_keyword(first) {
            return None;
        }
        let spelled = |&(words, section): &Keyword| {
            let next = words.iter().try_fold(tokens.current, |token, word| {
                tokens.text_of(token).eq_ignore_ascii_case(word).then(|| tokens.after(token))
            })?;
            Some(Header { section, token_count: words.len(), next })
        };
        let starts_alike = |(words, _): &&Keyword| words[0].eq_ignore_ascii_case(first);
        let by_xpress = XPRESS_KEYWORDS.iter().filter(starts_alike).find_map(spelled);
        let by_xpress = by_xpress.filter(|header| !self.may_be_variables(header.token_count));
        by_xpress.or_else(|| KEYWORDS.iter().filter(starts_alike).find_map(spelled))
    }

    /// Whether the next `count` tokens are variables, or the current one could become the first.
    fn may_be_variables(&self, count: usize) -> bool {
        let tokens = &self.tokens;
        let upcoming = std::iter::successors(Some(tokens.current), |&at| Some(tokens.after(at)));
        let is_variable = |token| self.draft.variables.find(tokens.text_of(token)).is_some();
        let is_first_term = self.section == Section::Objective && self.terms.len() == 0;
        (is_first_term && count == 1) || upcoming.take(count).all(is_variable)
    }

    /// Whether the current token is `Minimize` or the like at the head of an objective.
    pub(super) fn is_at_objective(&self) -> bool {
        let (tokens, word) = (&self.tokens, self.tokens.text());
        let is_head = || match tokens.peek() {
            next if next.kind == Kind::Name => !tokens.text_of(next).eq_ignore_ascii_case("free"),
            next => matches!(next.kind, Kind::End | Kind::Number),
        };
        tokens.current.start == 0
            && may_be_keyword(word)
            && sense(word).is_some()
            && self.draft.variables.find(word).is_none()
            && is_head()
    }

    /// The header at the current token, in a place where a variable or a label could stand too.
    pub(super) fn header(&mut self) -> Option<Header> {
        let header = self.keyword()?;
        let (token, word) = (self.tokens.current, self.tokens.text());
        let is_variable = self.draft.variables.find(word).is_some();
        let is_unindented = token.starts_line && token.start == 0;
        let is_header = match header.next.kind {
            Kind::Relation(_) | Kind::DoubleColon => false,
            _ if header.token_count > 1 && (is_unindented || !is_variable) => true,
            Kind::Colon => !matches!(
                self.section,
                Section::Rows | Section::Sets | Section::General | Section::PiecewiseCosts
            ),
            Kind::Plus | Kind::Minus => {
                header.section == Section::Bounds && self.is_bound_after(header.next)
            }
            Kind::End if is_variable && is_unindented => {
                self.draft.warnings.add(self.tokens.lines.number(), word, KEYWORD_AND_VARIABLE);
                word.starts_with(char::is_uppercase) == self.has_capital_keywords
            }
            Kind::Name if self.section == Section::Bounds => {
                !is_variable && !self.tokens.text_of(header.next).eq_ignore_ascii_case("free")
            }
            // Where the objective's first term should be, few sections can start.
            _ if self.section == Section::Objective && self.terms.len() == 0 => {
                is_unindented
                    || matches!(header.section, Section::Rows | Section::Bounds | Section::End)
            }
            _ => !is_variable,
        };
        is_header.then_some(header)
    }

    /// Whether `sign` starts a bound such as `-5 <= x`, which no row can end in.
    fn is_bound_after(&self, sign: Token) -> bool {
        let relation = self.tokens.after(self.tokens.after(sign));
        matches!(relation.kind, Kind::Relation(_)) && self.tokens.after(relation).kind == Kind::Name
    }

    /// Passes `header`, and a colon after it.
    pub(super) fn enter(&mut self, header: Header) -> Result<(), Fault> {
        self.section = header.section;
        self.tokens.signed_names.section = header.section;
        let (is_lazy, next) = (self.tokens.text().eq_ignore_ascii_case("lazy"), header.next);
        // Gurobi puts a level of laziness after the keyword.
        let has_level =
            is_lazy && next.kind == Kind::Number && self.tokens.after(next).kind == Kind::End;
        let extra = usize::from(has_level || next.kind == Kind::Colon);
        (0..header.token_count + extra).try_for_each(|_| self.tokens.advance())
    }
}
