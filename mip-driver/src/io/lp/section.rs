//! The sections of an LP file and their keywords.

use super::token::scan;
use crate::io::keyword::keyword;
use crate::io::lines::words;
use crate::io::mps::sense;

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
    /// Xpress's variables that are integer below a threshold and continuous above it.
    PartialIntegers,
    Sets,
    /// Gurobi's general constraints, and its piecewise-linear objective.
    General,
    PiecewiseCosts,
    /// Holds what the section states.
    Unsupported(&'static str),
    End,
}

impl Section {
    pub(super) fn lists_variables(self) -> bool {
        matches!(self, Self::Generals | Self::Binaries | Self::SemiContinuous | Self::SemiIntegers)
    }
}

pub(super) type Keyword = (&'static [&'static str], Section);

/// Longer keywords come before their beginnings.
pub(super) const KEYWORDS: &[Keyword] = &[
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
    (&["general", "constraints"], Section::General),
    (&["general", "constraint"], Section::General),
    (&["gencons"], Section::General),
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
    (&["semi-integers"], Section::SemiIntegers),
    (&["semi-integer"], Section::SemiIntegers),
    (&["semis"], Section::SemiContinuous),
    (&["semi"], Section::SemiContinuous),
    (&["sos"], Section::Sets),
    (&["pwlobj"], Section::PiecewiseCosts),
    (&["pwl"], Section::Unsupported("CPLEX's piecewise-linear constraints")),
    (&["scenario"], Section::Unsupported("scenarios")),
    (&["end"], Section::End),
];

/// Further keywords of Xpress. Other solvers allow them as names, and `bins` is a likely one, so
/// they are keywords only where they are not variables.
pub(super) const XPRESS_KEYWORDS: &[Keyword] = &[
    (&["suchthat"], Section::Rows),
    (&["delayed", "rows"], Section::Rows),
    (&["model", "cuts"], Section::Rows),
    (&["gens"], Section::Generals),
    (&["ints"], Section::Generals),
    (&["bins"], Section::Binaries),
    (&["s.c."], Section::SemiContinuous),
    (&["semi", "integers"], Section::SemiIntegers),
    (&["semi", "integer"], Section::SemiIntegers),
    (&["s.i."], Section::SemiIntegers),
    (&["partial", "integers"], Section::PartialIntegers),
    (&["partial", "integer"], Section::PartialIntegers),
    (&["p.i."], Section::PartialIntegers),
];

/// Whether `line` starts with the keyword of an objective, or of the rows of a model with none.
pub(in crate::io) fn starts_model(line: &str) -> bool {
    let token = scan(line, 0);
    let word = &line[token.start..token.end];
    sense(word).is_some()
        || KEYWORDS.iter().any(|&(words, section)| {
            section == Section::Rows && words[0].eq_ignore_ascii_case(word)
        })
}

/// Whether `word` is worth looking up among the keywords. Most names have a digit.
pub(super) fn may_be_keyword(word: &str) -> bool {
    word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphabetic() || b".-".contains(&byte))
}

/// The section whose keyword `line` starts with, and the rest of the line. The words alone decide.
pub(super) fn opened_by(line: &str) -> Option<(Section, &str)> {
    words(line).next().filter(|word| may_be_keyword(word.trim_end_matches(':')))?;
    XPRESS_KEYWORDS.iter().chain(KEYWORDS).find_map(|&(keyword, section)| {
        let rest = keyword.iter().try_fold(line, |rest, expected| {
            let word = words(rest).next()?;
            let is_expected = word.trim_end_matches(':').eq_ignore_ascii_case(expected);
            Some(rest.split_once(word).filter(|_| is_expected)?.1)
        })?;
        // `end` may be a variable, and more may be declared after it.
        (section != Section::End).then_some((section, rest))
    })
}

/// Whether some reader may take the variable `name` for a keyword or a number.
pub(super) fn is_reserved(name: &str) -> bool {
    let others = [("free", ()), ("inf", ()), ("infinity", ()), ("nan", ())];
    sense(name).is_some()
        || keyword(&others, name).is_some()
        || KEYWORDS.iter().any(|(words, _)| words[0].eq_ignore_ascii_case(name))
}
