//! The tokens of an LP file. Blanks between them are optional wherever the meaning is clear.
//!
//! Looking ahead never leaves the current line, so an error always has its own line to show.

use super::signed_names::SignedNames;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::foreign::{LP_SOLVE, is_by_lp_solve};
use crate::io::keyword::keyword;
use crate::io::lines::{Lines, is_blank};
use crate::io::number;
use crate::io::relation::Relation;

/// How far a subscript such as `[-1,a+b]`, or a row's label, may reach and still hold operators.
const SUBSCRIPT_BYTES: usize = 255;

/// Word processors put these for `-`, `<=`, `>=` and `*`. In a name they would hide an operator.
const LOOKALIKES: [char; 8] = ['−', '–', '—', '≤', '≥', '×', '²', '≠'];

/// The bytes that most names consist of, and that never end one.
const IS_PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    Plus,
    Minus,
    Relation(Relation),
    Colon,
    DoubleColon,
    Arrow,
    Times,
    /// Text that no linear model has.
    Other,
    /// The end of the line when looking ahead, and otherwise the end of the file.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// Its bytes in its line.
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) starts_line: bool,
    /// It is a name such as `van-big`, which would be several tokens in another file.
    pub(super) is_joined: bool,
}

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

pub(super) fn is_infinity(word: &str) -> bool {
    keyword(&[("inf", ()), ("infinity", ())], word).is_some()
}

/// Whether `text`, in the middle of a line, is read as one name.
pub(super) fn is_name(text: &str) -> bool {
    classify(text) == (Kind::Name, text.len())
}

/// The first token of `line` at or after the byte `from`.
pub(super) fn scan(line: &str, from: usize) -> Token {
    let start = from + line[from..].bytes().take_while(|&byte| is_blank(byte)).count();
    let (rest, starts_line) = (&line[start..], from == 0);
    let label = starts_line.then(|| label_length(rest)).flatten();
    let (kind, length) = label.map_or_else(|| classify(rest), |length| (Kind::Name, length));
    Token { kind, start, end: start + length, starts_line, is_joined: false }
}

/// The token that `text` starts with, in the middle of a line.
pub(super) fn scan_within(text: &str) -> Token {
    let (kind, end) = classify(text);
    Token { kind, start: 0, end, starts_line: false, is_joined: false }
}

/// A line's first word is a label if a colon follows, even one such as `1st-shift`.
fn label_length(text: &str) -> Option<usize> {
    let ends = |byte| is_blank(byte) || b":<>=\\+".contains(&byte);
    let mut bytes = text.bytes().take(SUBSCRIPT_BYTES);
    let length = bytes.position(|byte| !IS_PLAIN[usize::from(byte)] && ends(byte))?;
    let is_label = length > 0 && text[length..].starts_with(':') && !text.starts_with('-');
    (is_label && length >= name_length(text)).then_some(length)
}

#[inline(always)]
fn classify(text: &str) -> (Kind, usize) {
    match text.as_bytes() {
        [] | [b'\\', ..] => (Kind::End, 0),
        [b'-', b'>', ..] => (Kind::Arrow, 2),
        [b'+', ..] => (Kind::Plus, 1),
        [b'-', ..] => (Kind::Minus, 1),
        [b'*', ..] => (Kind::Times, 1),
        [b':', b':', ..] => (Kind::DoubleColon, 2),
        [b':', ..] => (Kind::Colon, 1),
        [b'<', b'-', b'>', ..] => (Kind::Other, 3),
        [b'!', b'=', ..] => (Kind::Other, 2),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::AtLeast), 2),
        [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
        [b'<', ..] => (Kind::Relation(Relation::AtMost), 1),
        [b'>', ..] => (Kind::Relation(Relation::AtLeast), 1),
        [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
        [b'[' | b']' | b'^' | b',' | b';' | b'/', ..] => (Kind::Other, 1),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => classify_number(text.as_bytes()),
        _ => {
            let plain = text.bytes().take_while(|&byte| IS_PLAIN[usize::from(byte)]).count();
            if let None | Some(b' ' | b'+' | b'-' | b':' | b'<' | b'>' | b'=') =
                text.as_bytes().get(plain)
            {
                return (Kind::Name, plain);
            }
            let name = &text[..name_length(text)];
            let is_grouping = name.starts_with('(') && !name.contains(')');
            let hides_operator = !name.is_ascii() && name.contains(LOOKALIKES);
            (if is_grouping || hides_operator { Kind::Other } else { Kind::Name }, name.len())
        }
    }
}

fn classify_number(text: &[u8]) -> (Kind, usize) {
    let digits =
        |from: usize| from + text[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits(0);
    if text.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    // A decimal comma, or digits in groups.
    if let [b',' | b'.' | b'\'' | b'_', b'0'..=b'9', ..] = text[end..] {
        let tail = text[end..].iter().take_while(|b| b.is_ascii_digit() || b",.'_".contains(b));
        return (Kind::Other, end + tail.count());
    }
    (Kind::Number, end)
}

fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let (mut end, mut has_subscripts) = (0, !text.starts_with('('));
    loop {
        end += bytes[end..].iter().take_while(|&&byte| IS_PLAIN[usize::from(byte)]).count();
        match bytes[end..] {
            [] | [b'!', b'=', ..] => return end,
            [b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b'\\', ..] => return end,
            [byte, ..] if is_blank(byte) => return end,
            [b'[' | b'(', ..] if has_subscripts => {
                let length = subscript_length(&bytes[end..]);
                has_subscripts = length.is_some();
                end += length.unwrap_or(1);
            }
            _ => end += 1,
        }
    }
}

/// The length of the brackets that open `text`, if they close within the word.
fn subscript_length(text: &[u8]) -> Option<usize> {
    let closing = if text[0] == b'[' { b']' } else { b')' };
    let word = text.iter().take(SUBSCRIPT_BYTES);
    let mut word = word.take_while(|byte| !is_blank(**byte) && !b"<>\\".contains(byte));
    word.position(|&byte| byte == closing).map(|position| position + 1)
}
