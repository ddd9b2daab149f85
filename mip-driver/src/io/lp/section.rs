//! Section keywords, and how they are told from variables and rows of the same name.
//!
//! The format reserves no word, so the neighbours decide: a colon makes a label, an operator makes
//! a variable, and a word that is already a variable stays one unless it stands like a header.

use super::read::Parser;
use super::token::{Kind, Token, scan};
use crate::io::error::Fault;
use crate::io::lines::keyword;
use crate::io::mps::sense;

const KEYWORD_AND_VARIABLE: &str = "is both a keyword and a variable; alone on an unindented \
    line it is a keyword if it is capitalised like the objective's keyword";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Objective,
    /// Lazy constraints and user cuts are rows like any other.
    Rows,
    Bounds,
    Generals,
    Binaries,
    SemiContinuous,
    SemiIntegers,
    Sets,
    /// Holds what the section states.
    Unsupported(&'static str),
    End,
}

const GENERAL_CONSTRAINTS: Section = Section::Unsupported("general constraints");

/// Longer keywords come before their beginnings.
const KEYWORDS: &[(&[&str], Section)] = &[
    (&["subject", "to"], Section::Rows),
    (&["such", "that"], Section::Rows),
    (&["subjectto"], Section::Rows),
    (&["st"], Section::Rows),
    (&["st."], Section::Rows),
    (&["s.t."], Section::Rows),
    (&["s.t"], Section::Rows),
    (&["lazy", "constraints"], Section::Rows),
    (&["user", "cuts"], Section::Rows),
    (&["bounds"], Section::Bounds),
    (&["bound"], Section::Bounds),
    (&["general", "constraints"], GENERAL_CONSTRAINTS),
    (&["general", "constraint"], GENERAL_CONSTRAINTS),
    (&["gencons"], GENERAL_CONSTRAINTS),
    (&["generals"], Section::Generals),
    (&["general"], Section::Generals),
    (&["gen"], Section::Generals),
    (&["integers"], Section::Generals),
    (&["integer"], Section::Generals),
    (&["int"], Section::Generals),
    (&["binaries"], Section::Binaries),
    (&["binary"], Section::Binaries),
    (&["bin"], Section::Binaries),
    (&["semi", "-", "continuous"], Section::SemiContinuous),
    (&["semi", "continuous"], Section::SemiContinuous),
    (&["semi-continuous"], Section::SemiContinuous),
    (&["semicontinuous"], Section::SemiContinuous),
    (&["semi", "-", "integers"], Section::SemiIntegers),
    (&["semi", "-", "integer"], Section::SemiIntegers),
    (&["semis"], Section::SemiContinuous),
    (&["semi"], Section::SemiContinuous),
    (&["sos"], Section::Sets),
    (&["pwlobj"], Section::Unsupported("piecewise-linear objectives")),
    (&["pwl"], Section::Unsupported("piecewise-linear constraints")),
    (&["scenario"], Section::Unsupported("scenarios")),
    (&["end"], Section::End),
];

/// A keyword at the current token.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) section: Section,
    token_count: usize,
    /// The token after it on its line.
    next: Token,
}

/// Whether `line` starts with the keyword of an objective, or of the rows of a model with none.
pub(in crate::io) fn starts_model(line: &str) -> bool {
    let token = scan(line, 0);
    let word = &line[token.start..token.end];
    sense(word).is_some()
        || KEYWORDS.iter().any(|&(words, section)| {
            section == Section::Rows && words[0].eq_ignore_ascii_case(word)
        })
}

/// Whether some reader may take the variable `name` for a keyword or a number.
pub(super) fn is_reserved(name: &str) -> bool {
    let others = [("free", ()), ("inf", ()), ("infinity", ()), ("nan", ())];
    sense(name).is_some()
        || keyword(&others, name).is_some()
        || KEYWORDS.iter().any(|(words, _)| words[0].eq_ignore_ascii_case(name))
}

impl Parser<'_, '_> {
    /// The keyword that the current tokens spell, whatever they mean here.
    pub(super) fn keyword(&self) -> Option<Header> {
        let tokens = &self.tokens;
        let first = tokens.text();
        let mut candidates =
            KEYWORDS.iter().filter(|(words, _)| words[0].eq_ignore_ascii_case(first));
        candidates.find_map(|&(words, section)| {
            let next = words.iter().try_fold(tokens.current, |token, word| {
                tokens.text_of(token).eq_ignore_ascii_case(word).then(|| tokens.after(token))
            })?;
            Some(Header { section, token_count: words.len(), next })
        })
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
            Kind::Colon => !matches!(self.section, Section::Rows | Section::Sets),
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
        let (is_lazy, next) = (self.tokens.text().eq_ignore_ascii_case("lazy"), header.next);
        // Gurobi puts a level of laziness after the keyword.
        let has_level =
            is_lazy && next.kind == Kind::Number && self.tokens.after(next).kind == Kind::End;
        let extra = usize::from(has_level || next.kind == Kind::Colon);
        (0..header.token_count + extra).try_for_each(|_| self.tokens.advance())
    }
}
