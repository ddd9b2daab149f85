//! Names with signs in them, such as `van-big` and `dev+[0]`, which Gurobi writes as they are.
//!
//! In any other file `x-y` is a difference. So such a word is one name only where the file shows
//! that it is: by Gurobi's header comment, by a declaration that lists the word whole, or because
//! it has no other reading. Declarations come last, so the first such word has them read ahead.

use hashbrown::HashSet;

use super::section::{Section, opened_by};
use super::token::{Kind, Token, is_infinity, scan, scan_within};
use crate::io::error::Fault;
use crate::io::lines::{Lines, is_blank, words};
use crate::io::number;

/// Gurobi's limit on the length of a name.
const NAME_BYTES: usize = 255;

pub(super) struct SignedNames {
    /// The file has Gurobi's header comment, so blanks part all of its tokens.
    pub(super) by_gurobi: bool,
    /// The section of the current token, from which reading ahead starts.
    pub(super) section: Section,
    /// `None` until a word makes it necessary to read ahead.
    listed: Option<Listed>,
}

/// The words of several tokens that the rest of a file shows to be names.
#[derive(Default)]
struct Listed {
    names: HashSet<Box<str>>,
    /// The bytes in the longest of them.
    longest: usize,
}

impl SignedNames {
    pub(super) fn new(by_gurobi: bool) -> Self {
        Self { by_gurobi, section: Section::Objective, listed: None }
    }

    /// Whether `token` may be only the start of a name. Most tokens are settled by their next byte.
    #[inline]
    pub(super) fn may_go_on(&self, line: &str, token: Token) -> bool {
        let next = line.as_bytes().get(token.end).copied().unwrap_or(b' ');
        match (next, token.kind) {
            (_, Kind::Other) => self.by_gurobi,
            (b' ', _) | (b':', Kind::Name) | (_, Kind::End) => false,
            _ if self.by_gurobi => true,
            (b'+' | b'-', Kind::Name) => {
                token.starts_line
                    || line.as_bytes().get(token.end + 1) == Some(&b'[')
                    || self.listed.as_ref().is_none_or(|listed| !listed.names.is_empty())
            }
            _ => false,
        }
    }

    /// Reads the declarations ahead, if only they can tell where `token` ends.
    pub(super) fn prepare(&mut self, lines: &mut Lines, token: Token) -> Result<(), Fault> {
        if self.listed.is_some() {
            return Ok(());
        }
        let is_settled = |word| number::parse(word).is_some() || is_name_by_gurobi(word);
        if !self.by_gurobi || !word_at(lines.text(), token.start).is_none_or(is_settled) {
            self.read_ahead(lines)?;
        }
        Ok(())
    }

    /// Whether a declaration lists `word` whole.
    pub(super) fn is_listed(&mut self, lines: &mut Lines, word: &str) -> Result<bool, Fault> {
        Ok(self.read_ahead(lines)?.names.contains(word))
    }

    fn read_ahead(&mut self, lines: &mut Lines) -> Result<&Listed, Fault> {
        let listed = match self.listed.take() {
            Some(listed) => listed,
            None => {
                lines.read_ahead()?;
                let rest = [lines.text()].into_iter().chain(lines.upcoming());
                Listed::gather(rest, self.section, self.by_gurobi)
            }
        };
        Ok(self.listed.insert(listed))
    }

    /// The name that `token` starts, if the file shows a longer one, and otherwise `token`.
    pub(super) fn widen(&self, line: &str, token: Token) -> Token {
        let rest = &line[token.start..];
        let is_name = |word: &&str| {
            if self.by_gurobi && is_name_by_gurobi(word) {
                return true;
            }
            let is_label = token.starts_line && rest[word.len()..].starts_with(':');
            (is_label && (self.by_gurobi || !has_relation(word))) || self.lists(word)
        };
        let whole = word_at(line, token.start).filter(is_name).map(str::len);
        let length = whole.or_else(|| {
            let is_named = token.kind == Kind::Name;
            is_named.then(|| self.listed_length(rest).max(subscripted_length(rest))).flatten()
        });
        match length.map(|length| token.start + length) {
            Some(end) if end > token.end || (end == token.end && token.kind == Kind::Other) => {
                Token { kind: Kind::Name, end, is_joined: true, ..token }
            }
            _ => token,
        }
    }

    fn lists(&self, word: &str) -> bool {
        self.listed.as_ref().is_some_and(|listed| listed.names.contains(word))
    }

    /// The length of the longest listed name that `text` starts with, as in `van-big<=3`.
    fn listed_length(&self, text: &str) -> Option<usize> {
        let ends_name = |byte: &u8| is_blank(*byte) || b"+-<>=:\\".contains(byte);
        let longest = self.listed.as_ref()?.longest.min(text.len());
        let mut ends =
            (1..=longest).rev().filter(|&end| text.as_bytes().get(end).is_none_or(ends_name));
        ends.find(|&end| self.lists(&text[..end]))
    }
}

impl Listed {
    fn gather<'a>(
        lines: impl Iterator<Item = &'a str>,
        mut section: Section,
        by_gurobi: bool,
    ) -> Self {
        let mut listed = Self::default();
        for line in lines {
            let mut text = uncommented(line, by_gurobi);
            let relation = memchr::memchr3(b'<', b'>', b'=', text.as_bytes());
            if relation.is_none()
                && let Some(opened) = opened_by(text)
            {
                (section, text) = opened;
            }
            // Only Gurobi has names with other operators, or with a digit in front.
            let is_plain = || !by_gurobi && memchr::memchr2(b'+', b'-', text.as_bytes()).is_none();
            let fits = match section {
                Section::Bounds if is_plain() => !is_in_row(text),
                _ if section.lists_variables() && relation.is_none() && is_plain() => true,
                Section::Bounds => listed.note_bound(text),
                Section::Sets => listed.note_members(text),
                _ if section.lists_variables() => listed.note_list(text, by_gurobi),
                _ => {
                    match relation {
                        Some(position) => listed.note_last_term(&text[..position]),
                        None if text.contains("::") => _ = listed.note_members(text),
                        None => {}
                    }
                    true
                }
            };
            if !fits {
                // What looked like a keyword was a variable in a row.
                section = Section::Rows;
            }
        }
        listed
    }

    fn note(&mut self, word: &str) {
        let is_split = scan_within(word).end < word.len();
        if is_split && word.len() <= NAME_BYTES && number::parse(word).is_none() {
            self.longest = self.longest.max(word.len());
            self.names.insert(word.into());
        }
    }

    /// Notes the variable of a bound. Returns false for a line that belongs to a row.
    fn note_bound(&mut self, text: &str) -> bool {
        let is_relation = |word: &str| word.bytes().all(|byte| b"<>=".contains(&byte));
        let is_number = |word| number::parse(word).is_some();
        let fields: smallvec::SmallVec<[&str; 6]> = words(text).take(6).collect();
        match fields[..] {
            _ if is_in_row(text) => return false,
            ["+" | "-", second, ..] => return is_number(second),
            [name, free] if free.eq_ignore_ascii_case("free") => self.note(name),
            [side, relation, name] | [side, relation, name, _, _]
                if is_number(side) && is_relation(relation) && !has_relation(name) =>
            {
                self.note(name);
            }
            [name, relation, side] if is_relation(relation) && is_number(side) => self.note(name),
            _ => {}
        }
        true
    }

    /// Notes a line of names, perhaps with Xpress's thresholds. Returns false for any other line.
    fn note_list(&mut self, text: &str, by_gurobi: bool) -> bool {
        let names = words(text).take_while(|word| !word.starts_with('>'));
        let is_name = |word: &str| match by_gurobi {
            true => word.contains(char::is_alphanumeric),
            false => scan_within(word).kind == Kind::Name && !has_relation(word),
        };
        let is_list = names.clone().all(is_name);
        if is_list {
            names.for_each(|name| self.note(name));
        }
        is_list
    }

    /// Notes the words before colons. Returns false for a line that has none and is not blank.
    fn note_members(&mut self, text: &str) -> bool {
        let before_colons = text.rsplit(':').skip(1);
        before_colons.filter_map(|part| words(part).last()).for_each(|name| self.note(name));
        text.contains(':') || words(text).next().is_none()
    }

    /// No expression ends in a sign, so in `dev+ - dev- = 8` both words are names.
    fn note_last_term(&mut self, left_side: &str) {
        let Some(stem) = left_side.trim_end().strip_suffix(['+', '-']) else { return };
        let stem = stem.rsplit([' ', '\t']).next().unwrap_or_default();
        // Without a blank, the sign is the start of `->`.
        if left_side.ends_with([' ', '\t']) && scan_within(stem).kind == Kind::Name {
            ['+', '-'].into_iter().for_each(|sign| self.note(&format!("{stem}{sign}")));
        }
    }
}

/// Whether the line `text` starts with a label or a relation, as no bound does.
fn is_in_row(text: &str) -> bool {
    words(text).next().is_some_and(|word| word.starts_with(['<', '>', '=']) || word.ends_with(':'))
}

/// `line` without its comment. Gurobi also has backslashes within names.
fn uncommented(line: &str, by_gurobi: bool) -> &str {
    let bytes = line.as_bytes();
    let starts_comment = |&at: &usize| !by_gurobi || at == 0 || is_blank(bytes[at - 1]);
    &line[..memchr::memchr_iter(b'\\', bytes).find(starts_comment).unwrap_or(line.len())]
}

/// The word of `line` that starts at the byte `start`, if one does and it may be a name. It ends
/// at a blank, or at a colon outside brackets.
pub(super) fn word_at(line: &str, start: usize) -> Option<&str> {
    if line.as_bytes()[..start].last().is_some_and(|&byte| !is_blank(byte)) {
        return None;
    }
    let rest = &line[start..];
    let length = rest.bytes().take(NAME_BYTES + 1).take_while(|&byte| !is_blank(byte)).count();
    let word = rest.get(..length).filter(|_| length <= NAME_BYTES)?;
    let colon = outside_brackets(word).find(|&(_, byte)| byte == b':');
    let end = colon.map_or(word.strip_suffix(':').unwrap_or(word).len(), |(at, _)| at);
    Some(&word[..end])
}

/// The bytes of `word` that no brackets enclose, with their positions.
fn outside_brackets(word: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut depth, last_closing) = (0_usize, word.rfind([']', ')']).unwrap_or(0));
    word.bytes().enumerate().filter(move |&(at, byte)| {
        match byte {
            b'[' | b'(' if at < last_closing => depth += 1,
            b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// Whether `word` holds a comparison. The arrow of an arc's name, `a->b`, is none.
pub(super) fn has_relation(word: &str) -> bool {
    outside_brackets(word).any(|(at, byte)| match byte {
        b'>' => !word[..at].ends_with('-'),
        _ => matches!(byte, b'<' | b'='),
    })
}

/// Whether `word` is one name in a file with Gurobi's header. People add lines to such files, so
/// `-x`, `3*x` and `x<=3` are names only if they are declared.
fn is_name_by_gurobi(word: &str) -> bool {
    let first = scan_within(word);
    let rest = &word[first.end..];
    let starts_well = match first.kind {
        Kind::Name => true,
        Kind::Number => !rest.is_empty() && !rest.starts_with(['*', '\\']),
        Kind::Other if word.starts_with('[') => word.contains(']') && !word.contains(['*', '^']),
        Kind::Other => word.contains(char::is_alphabetic),
        _ => false,
    };
    starts_well && !has_relation(word) && !word.ends_with('\\')
}

/// The length of the name that `text` starts with, if it is one like `dev+[0]`. Brackets after a
/// sign could only be quadratic terms, and those have a `*` or a `^`.
fn subscripted_length(text: &str) -> Option<usize> {
    let bracket = scan_within(text).end + 1;
    let rest = text.get(bracket..).filter(|rest| rest.starts_with('['))?;
    let mut word = rest.bytes().take(NAME_BYTES).take_while(|&byte| !is_blank(byte));
    let closing = word.position(|byte| b"]*^".contains(&byte))?;
    let tail = rest[closing..].strip_prefix(']')?;
    let goes_on = tail.starts_with(|c: char| c == '[' || c == '_' || c.is_alphabetic());
    let length = bracket + closing + 1;
    match tail.as_bytes() {
        [b'[', ..] => {
            tail.bytes().take(NAME_BYTES).position(|b| b == b']').map(|end| length + end + 1)
        }
        _ if goes_on => Some(length + scan_within(tail).end),
        _ => Some(length),
    }
}

/// The names in `word`, if it can also be read as a linear expression with some.
pub(super) fn pieces(word: &str) -> Option<Vec<&str>> {
    let (mut names, mut token) = (Vec::new(), scan_within(word));
    while token.kind != Kind::End {
        let text = &word[token.start..token.end];
        match token.kind {
            Kind::Name if !is_infinity(text) => names.push(text),
            Kind::Number | Kind::Plus | Kind::Minus | Kind::Times => {}
            _ => return None,
        }
        token = scan(word, token.end);
    }
    (!names.is_empty() && !word.ends_with(['+', '-'])).then_some(names)
}
