//! Section headers, told from data even where a name is a keyword or the indentation is lost.

use crate::io::keyword::keyword;
use crate::io::lines::{is_blank, words};
use crate::io::number;
use crate::model::Sense;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Name,
    Sense,
    ObjectiveName,
    /// Lazy constraints and user cuts are rows like any other.
    Rows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    Sets,
    Indicators,
    General,
    PiecewiseCosts,
    /// It would change the model in a way that this solver does not handle. Holds what it states.
    Unsupported(&'static str),
    End,
}

const QUADRATIC: Section = Section::Unsupported("quadratic terms");

const SECTIONS: &[(&str, Section)] = &[
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("USERCUTS", Section::Rows),
    ("DELAYEDROWS", Section::Rows),
    ("MODELCUTS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Sides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("SOS", Section::Sets),
    ("SETS", Section::Sets),
    ("INDICATORS", Section::Indicators),
    ("QUADOBJ", QUADRATIC),
    ("QMATRIX", QUADRATIC),
    ("QSECTION", QUADRATIC),
    ("QCMATRIX", QUADRATIC),
    ("CSECTION", Section::Unsupported("conic constraints")),
    ("GENCONS", Section::General),
    ("PWLOBJ", Section::PiecewiseCosts),
    ("REFROW", Section::Unsupported("reference rows of special ordered sets")),
    ("SCENARIOS", Section::Unsupported("scenarios")),
    ("ENDATA", Section::End),
];

const SENSES: &[(&str, Sense)] = &[
    ("MIN", Sense::Minimize),
    ("MINIMIZE", Sense::Minimize),
    ("MINIMISE", Sense::Minimize),
    ("MINIMUM", Sense::Minimize),
    ("MAX", Sense::Maximize),
    ("MAXIMIZE", Sense::Maximize),
    ("MAXIMISE", Sense::Maximize),
    ("MAXIMUM", Sense::Maximize),
];

impl Section {
    pub(super) fn named(word: &str) -> Option<Self> {
        keyword(SECTIONS, word.trim_end_matches(':'))
    }

    /// The section that `line`, split into `fields`, starts when it stands in this section.
    pub(super) fn next(self, line: &str, fields: &[&str]) -> Option<Self> {
        let is_indented = is_blank(line.as_bytes()[0]);
        let in_preamble = matches!(self, Self::Name | Self::Sense);
        let is_commented = || {
            let is_pair = fields.len() == 3 && number::parse(fields[2]).is_some();
            fields[1].starts_with(['$', '*']) && !is_pair
        };
        let has_argument = || fields.len() == 2 && number::parse(fields[1]).is_none();
        let may_be_header = match fields.len() {
            _ if in_preamble => true,
            1 => !(is_indented && matches!(self, Self::ObjectiveName | Self::General)),
            _ => !is_indented,
        };
        let section = may_be_header.then(|| Self::named(fields[0]))??;
        let is_header = in_preamble
            || fields.len() == 1
            || has_argument()
            || is_commented()
            || matches!(section, Self::Unsupported(_));
        is_header.then_some(section)
    }
}

/// The direction that `word` spells, in MPS and LP files alike.
pub(in crate::io) fn sense(word: &str) -> Option<Sense> {
    keyword(SENSES, word)
}

/// Whether `line` can be the first of an MPS file.
pub(in crate::io) fn starts_model(line: &str) -> bool {
    let section = words(line).next().and_then(Section::named);
    matches!(section, Some(Section::Name | Section::Sense | Section::ObjectiveName | Section::Rows))
}
