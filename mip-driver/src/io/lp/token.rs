//! The tokens of an LP file. Blanks between them are optional wherever the meaning is clear.

use crate::io::keyword::keyword;
use crate::io::lines::is_blank;
use crate::io::relation::Relation;

/// How far a subscript such as `[-1,a+b]`, or a row's label, may reach and still hold operators.
const SUBSCRIPT_BYTES: usize = 255;

/// Word processors put these for `-`, `<=`, `>=` and `*`. In a name they would hide an operator.
pub(super) const LOOKALIKES: [char; 8] = ['−', '–', '—', '≤', '≥', '×', '²', '≠'];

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
