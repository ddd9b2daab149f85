//! Splitting a file into items, each in the one spelling that the crate `flatzinc` always accepts.
//!
//! That parser takes one item at a time, knows no line numbers, is particular about blanks, and
//! recurses without limit. So comments and needless blanks are dropped here, strings are emptied,
//! and each annotation is set apart, to be parsed only if it is used. `true` and `false` become 1
//! and 0, since the parser also finds them at the start of a name such as `trueCost`.

use std::ops::Range;

use crate::error::{Error, Fault};

/// The parser's recursion to this depth fits in the stack of any thread.
const DEEPEST_NESTING: usize = 200;

/// The words after which the parser needs a blank.
const KEYWORDS: [&[u8]; 7] =
    [b"array", b"constraint", b"maximize", b"minimize", b"of", b"solve", b"var"];

#[derive(Default)]
pub(super) struct Item {
    /// Where the item starts, from 1.
    pub(super) line: usize,
    /// The item up to and with its semicolon, without annotations.
    pub(super) text: String,
    /// The annotations in a row, each with its `::`.
    annotation_text: String,
    annotations: Vec<Range<usize>>,
}

pub(super) struct Items<'a> {
    rest: &'a [u8],
    line: usize,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Item {
    /// The name and the whole text of each annotation.
    pub(super) fn annotations(&self) -> impl Iterator<Item = (&str, &str)> {
        self.annotations.iter().map(|range| {
            let text = &self.annotation_text[range.clone()];
            (text["::".len()..].split('(').next().unwrap_or_default(), text)
        })
    }

    pub(super) fn annotation(&self, name: &str) -> Option<&str> {
        self.annotations().find(|annotation| annotation.0 == name).map(|annotation| annotation.1)
    }
}

impl<'a> Items<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes), line: 1 }
    }

    /// Fills `item` with the next one, and says whether there was one.
    pub(super) fn next_into(&mut self, item: &mut Item) -> Result<bool, Error> {
        self.skip_blanks().map_err(|fault| fault.at(self.line))?;
        if self.rest.is_empty() {
            return Ok(false);
        }
        item.line = self.line;
        self.copy_item(item).map_err(|fault| fault.at(item.line))?;
        Ok(true)
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    fn copy_item(&mut self, item: &mut Item) -> Result<(), Fault> {
        item.text.clear();
        item.annotation_text.clear();
        item.annotations.clear();
        if self.rest.starts_with(b"{") {
            return Err(Fault::Json);
        }
        while !item.text.ends_with(';') {
            if self.rest.starts_with(b"::") {
                let start = item.annotation_text.len();
                self.copy_annotation(&mut item.annotation_text)?;
                item.annotations.push(start..item.annotation_text.len());
            } else {
                self.copy_group(&mut item.text)?;
            }
        }
        Ok(())
    }

    fn copy_annotation(&mut self, to: &mut String) -> Result<(), Fault> {
        to.push_str("::");
        self.advance("::".len());
        self.skip_blanks()?;
        if !self.rest.first().is_some_and(u8::is_ascii_alphabetic) {
            return Err(Fault::Expected("an annotation after `::`"));
        }
        self.copy_token(to)?;
        if self.rest.starts_with(b"(") { self.copy_group(to) } else { Ok(()) }
    }

    /// Copies a token, or all that a pair of brackets holds.
    fn copy_group(&mut self, to: &mut String) -> Result<(), Fault> {
        let mut depth = 0_usize;
        loop {
            match self.rest.first() {
                Some(b'(' | b'[' | b'{') => depth += 1,
                Some(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                Some(b';') if depth > 0 => return Err(Fault::Expected("a closing bracket")),
                _ => {}
            }
            if depth > DEEPEST_NESTING {
                return Err(Fault::TooDeep(DEEPEST_NESTING));
            }
            self.copy_token(to)?;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Copies a word, a string or a sign, and passes the blanks after it.
    fn copy_token(&mut self, to: &mut String) -> Result<(), Fault> {
        match *self.rest.first().ok_or(Fault::Unfinished("an item, before its `;`"))? {
            byte if is_in_word(byte) => self.copy_word(to),
            b'"' => {
                self.skip_string()?;
                to.push_str("\"\"");
            }
            byte if byte.is_ascii_graphic() => {
                to.push(byte.into());
                self.rest = &self.rest[1..];
            }
            byte => return Err(Fault::Encoding(byte)),
        }
        self.skip_blanks()
    }

    fn copy_word(&mut self, to: &mut String) {
        let length = self.rest.iter().take_while(|&&byte| is_in_word(byte)).count();
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        if to.bytes().last().is_some_and(is_in_word) || word == b"of" {
            to.push(' ');
        }
        match word {
            b"true" => to.push('1'),
            b"false" => to.push('0'),
            _ => to.push_str(&String::from_utf8_lossy(word)),
        }
        if KEYWORDS.contains(&word) {
            to.push(' ');
        }
    }

    fn skip_string(&mut self) -> Result<(), Fault> {
        let mut length = 1;
        loop {
            match self.rest.get(length).ok_or(Fault::Unfinished("a string"))? {
                b'"' => break,
                b'\\' => length += 2,
                _ => length += 1,
            }
        }
        self.advance(length + 1);
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            let length = match self.rest {
                [byte, ..] if byte.is_ascii_whitespace() => 1,
                [b'%', ..] => self.rest.iter().take_while(|byte| !b"\r\n".contains(byte)).count(),
                [b'/', b'*', inside @ ..] => {
                    let end = inside.windows(2).position(|pair| pair == b"*/");
                    end.ok_or(Fault::Unfinished("a comment"))? + "/**/".len()
                }
                _ => return Ok(()),
            };
            self.advance(length);
        }
    }

    fn advance(&mut self, length: usize) {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.rest = rest;
    }
}
