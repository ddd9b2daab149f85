//! What the reader of an LP file knows so far. Each kind of item is read in a file of its own.

use fixedbitset::FixedBitSet;

use super::cursor::Tokens;
use super::section::Section;
use crate::io::draft::Draft;
use crate::io::terms::Terms;

/// The variable that switches a row on, and the value at which it does.
pub(super) type Trigger = (usize, bool);

/// Xpress's `x >= 2` in a list of semi-continuous variables: the least value other than zero.
pub(super) struct Threshold {
    pub(super) line: u64,
    pub(super) variable: usize,
    pub(super) value: f64,
}

/// A word such as `van-big` that was read as an expression, and brought in new variables.
pub(super) struct SplitWord {
    pub(super) line: u64,
    pub(super) text: Box<str>,
    /// Its variables that no earlier word had.
    pub(super) variables: std::ops::Range<usize>,
}

#[derive(Default)]
pub(super) struct Doubts {
    pub(super) split_words: Vec<SplitWord>,
    /// The line and the bytes of the latest word that was read as an expression.
    pub(super) latest: (u64, std::ops::Range<usize>),
    /// The variables that have occurred within such words only.
    pub(super) never_alone: FixedBitSet,
    /// The variables whose names were joined from several tokens, each with its first line.
    pub(super) joined: Vec<(u64, usize)>,
}

pub(super) struct Parser<'l, 'a> {
    pub(super) tokens: Tokens<'l, 'a>,
    pub(super) section: Section,
    /// Whether the file's first keyword starts with a capital.
    pub(super) has_capital_keywords: bool,
    /// The expression read last.
    pub(super) terms: Terms,
    pub(super) previous_trigger: Option<Trigger>,
    pub(super) binaries: FixedBitSet,
    pub(super) thresholds: Vec<Threshold>,
    /// Whether the latest of the rows was a set, whose members may go on.
    pub(super) is_in_set: bool,
    pub(super) doubts: Doubts,
    pub(super) draft: Draft,
}
