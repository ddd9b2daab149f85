//! The reader's place among the tokens of an LP file.
//!
//! Looking ahead never leaves the current line, so an error always has its own line to show.

use super::signed_names::SignedNames;
use super::token::{Kind, LOOKALIKES, Token, is_infinity, scan, scan_within};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::foreign::{LP_SOLVE, is_by_lp_solve};
use crate::io::lines::Lines;
use crate::io::number;
use crate::io::relation::Relation;

pub(super) struct Tokens<'l, 'a> {
    pub(super) lines: &'l mut Lines<'a>,
    pub(super) current: Token,
    pub(super) signed_names: SignedNames,
}

impl<'l, 'a> Tokens<'l, 'a> {
    /// Starts at the current line, which is neither blank nor a comment.
    pub(super) fn new(lines: &'l mut Lines<'a>, by_gurobi: bool) -> Self {
        Self { current: scan(lines.text(), 0), lines, signed_names: SignedNames::new(by_gurobi) }
    }

    pub(super) fn by_gurobi(&self) -> bool {
        self.signed_names.by_gurobi
    }

    /// Whether a declaration lists the current token whole.
    pub(super) fn is_listed(&mut self) -> Result<bool, Fault> {
        let word = self.text().to_owned();
        self.signed_names.is_listed(self.lines, &word)
    }

    /// The first of the tokens that the current one was joined from.
    pub(super) fn unjoined(&self) -> Token {
        let Token { start, starts_line, .. } = self.current;
        let first = scan_within(self.text());
        Token { start, end: start + first.end, starts_line, ..first }
    }

    pub(super) fn kind(&self) -> Kind {
        self.current.kind
    }

    #[inline(always)]
    pub(super) fn text(&self) -> &str {
        self.text_of(self.current)
    }

    #[inline(always)]
    pub(super) fn text_of(&self, token: Token) -> &str {
        &self.lines.text()[token.start..token.end]
    }

    /// The token after `token` on the current line.
    pub(super) fn after(&self, token: Token) -> Token {
        let (line, names) = (self.lines.text(), &self.signed_names);
        let next = scan(line, token.end);
        if names.may_go_on(line, next) { names.widen(line, next) } else { next }
    }

    pub(super) fn peek(&self) -> Token {
        self.after(self.current)
    }

    pub(super) fn advance(&mut self) -> Result<(), Fault> {
        self.lines.count_token()?;
        self.current = scan(self.lines.text(), self.current.end);
        while self.current.kind == Kind::End {
            let has_line = self.lines.advance()?;
            self.current = scan(self.lines.text(), 0);
            if !has_line {
                break;
            }
        }
        if self.signed_names.may_go_on(self.lines.text(), self.current) {
            self.signed_names.prepare(self.lines, self.current)?;
            self.current = self.signed_names.widen(self.lines.text(), self.current);
        }
        Ok(())
    }

    /// The text from the current token to the line's end or its comment.
    pub(super) fn rest_of_line(&self) -> &str {
        self.lines.text()[self.current.start..].split('\\').next().unwrap_or_default()
    }

    pub(super) fn skip_line(&mut self) -> Result<(), Fault> {
        self.current.end = self.lines.text().len();
        self.advance()
    }

    /// Passes the current token if it is of this kind.
    pub(super) fn accept(&mut self, kind: Kind) -> Result<bool, Fault> {
        let is_there = self.kind() == kind;
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    /// Passes any signs, and returns their product if there are some.
    pub(super) fn signs(&mut self) -> Result<Option<f64>, Fault> {
        let mut product = None;
        while let kind @ (Kind::Plus | Kind::Minus) = self.kind() {
            product = Some(product.unwrap_or(1.0) * if kind == Kind::Plus { 1.0 } else { -1.0 });
            self.advance()?;
        }
        Ok(product)
    }

    /// Passes a number with its signs. It may be infinite.
    pub(super) fn value(&mut self, expected: &str) -> Result<f64, Fault> {
        let sign = self.signs()?.unwrap_or(1.0);
        if self.kind() != Kind::Number && !is_infinity(self.text()) {
            return self.unexpected(expected);
        }
        let value = number::any(self.text())?;
        self.advance()?;
        Ok(sign * value + 0.0)
    }

    pub(super) fn relation(&mut self, expected: &str) -> Result<Relation, Fault> {
        let Kind::Relation(relation) = self.kind() else { return self.unexpected(expected) };
        self.advance()?;
        Ok(relation)
    }

    /// Refuses the current token, with the likely cause where there is one.
    pub(super) fn unexpected<T>(&self, expected: &str) -> Result<T, Fault> {
        let text = self.text();
        match text.chars().next() {
            None => refuse!("the file ends where {expected} should be, so it may be truncated"),
            _ if is_by_lp_solve(self.lines.text()) => refuse!("{LP_SOLVE}"),
            Some('[' | '^' | '*') => {
                refuse!("quadratic terms are not supported: this solver reads linear models")
            }
            Some('(') => refuse!("an LP file has no parentheses: multiply the terms out"),
            _ if text == "<->" => refuse!("`<->` is not supported: only `->` is"),
            Some('0'..='9' | '.') if self.kind() == Kind::Other => Err(number::refusal(text)),
            _ if self.kind() == Kind::Number && self.by_gurobi() => refuse!(
                "expected {expected}, not {}: if that number is a variable's name, have Gurobi \
                 write MPS",
                quoted(text)
            ),
            _ if text.contains(LOOKALIKES) => {
                refuse!("{} has a typographic sign: write `-`, `<=` or `>=`", quoted(text))
            }
            _ => refuse!("expected {expected}, not {}", quoted(text)),
        }
    }
}
