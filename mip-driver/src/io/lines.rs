//! The lines of a file as UTF-8, whatever its encoding and line ends.
//!
//! Input is decoded a block of whole lines at a time, so a line costs no copy and no allocation.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::peek;
use super::error::{Fault, ReadError, excerpt};
use super::limits::{FREE_TEXT_BYTES, LINE_BYTES, LOOKAHEAD_BYTES, TEXT_BYTES_PER_ITEM};
use crate::control::Stop;

/// Small enough to stay in the cache, and to look at the clock every millisecond or so.
const BLOCK_BYTES: u64 = 1 << 16;

/// A long line is many blocks, so within one the clock is read after this many tokens.
const TOKENS_PER_POLL: u64 = 1 << 12;

pub(super) struct Lines<'a> {
    input: Box<dyn Read + 'a>,
    stop: Stop,
    /// Bytes read beyond `block`: the start of a line.
    pending: Vec<u8>,
    block: String,
    /// The current line in `block`, without its end.
    current: Range<usize>,
    /// Where the next line starts in `block`.
    next: usize,
    number: u64,
    /// The start of the last line before `block`, for a message about the end of the file.
    last_line: String,
    bytes_read: u64,
    tokens_read: u64,
    /// The variables, rows and nonzeros so far, which justify the text read.
    items: usize,
}

impl<'a> Lines<'a> {
    /// The input is not compressed.
    pub(super) fn new(input: impl Read + 'a, stop: Stop) -> io::Result<Self> {
        let (head, input) = peek(input)?;
        let unmarked_encoding = match head[..] {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(io::Error::other("it is in UTF-32; save it as UTF-8"));
            }
            [1..=0xff, 0, 1..=0xff, 0, ..] => Some(UTF_16LE),
            [0, 1..=0xff, 0, 1..=0xff, ..] => Some(UTF_16BE),
            _ => None,
        };
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(unmarked_encoding).utf8_passthru(true).strip_bom(true);
        Ok(Self {
            input: Box::new(builder.build(input)),
            stop,
            pending: Vec::new(),
            block: String::new(),
            current: 0..0,
            next: 0,
            number: 0,
            last_line: String::new(),
            bytes_read: 0,
            tokens_read: 0,
            items: 0,
        })
    }

    /// Moves to the next line. At the end of the input it returns false, and the text is empty.
    pub(super) fn advance(&mut self) -> Result<bool, Fault> {
        if self.next == self.block.len() {
            self.read_block()?;
            if self.block.is_empty() {
                return Ok(false);
            }
        }
        let rest = &self.block.as_bytes()[self.next..];
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let end_length = if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
        self.current = self.next..self.next + length;
        self.next = (self.current.end + end_length).min(self.block.len());
        self.number += 1;
        Ok(true)
    }

    pub(super) fn text(&self) -> &str {
        &self.block[self.current.clone()]
    }

    /// Those of the following lines that have been read already.
    pub(super) fn upcoming(&self) -> impl Iterator<Item = &str> + Clone {
        let rest = &self.block[self.next..];
        let ends = memchr::memchr2_iter(b'\n', b'\r', rest.as_bytes()).chain([rest.len()]);
        let lines = ends.scan(0, |start, end| Some(&rest[std::mem::replace(start, end + 1)..end]));
        lines.filter(|line| !line.is_empty())
    }

    /// Makes the rest of the file [upcoming](Self::upcoming), as far as the limit allows.
    pub(super) fn read_ahead(&mut self) -> Result<(), Fault> {
        while self.block.len() < LOOKAHEAD_BYTES && self.extend_block()? {}
        Ok(())
    }

    /// The current line and all that follow, with a line feed after each.
    pub(super) fn read_rest(&mut self) -> Result<String, Fault> {
        let mut text = String::new();
        loop {
            text.extend([self.text(), "\n"]);
            if !self.advance()? {
                return Ok(text);
            }
        }
    }

    /// The number of the current line, counted from 1.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Allows as much text as a model with this many variables, rows and nonzeros may take.
    /// The allowance never shrinks.
    pub(super) fn justify(&mut self, items: usize) {
        self.items = self.items.max(items);
    }

    /// Fails if reading must stop before a step that takes so many bytes.
    pub(super) fn check_before(&self, bytes: usize) -> Result<(), Fault> {
        if bytes == 0 { Ok(()) } else { self.stop.check_before(bytes).map_err(Fault::Stopped) }
    }

    /// Counts a token, and now and then sees whether reading must stop.
    pub(super) fn count_token(&mut self) -> Result<(), Fault> {
        self.tokens_read += 1;
        if self.tokens_read.is_multiple_of(TOKENS_PER_POLL) { self.check_limits() } else { Ok(()) }
    }

    /// Completes `fault` with its place.
    pub(super) fn locate(&self, file: &str, fault: Fault) -> ReadError {
        let (line, cause) = match fault {
            Fault::Here(cause) => (self.number, cause),
            Fault::At(line, cause) => (line, cause),
            Fault::Io(cause) => return ReadError::Io { file: file.into(), cause },
            Fault::Stopped(status) => return ReadError::Stopped(status),
        };
        let text = excerpt(self.earlier_text(line).unwrap_or_default().trim());
        ReadError::Invalid { file: file.into(), line, text, cause }
    }

    /// The text of the line with this number, if it is still at hand.
    fn earlier_text(&self, line: u64) -> Option<&str> {
        if line == self.number && self.block.is_empty() {
            return Some(&self.last_line);
        }
        let lines_back = usize::try_from(self.number.checked_sub(line)?).ok()?;
        match lines_back {
            0 => Some(self.text()),
            _ => self.block[..self.current.start].lines().nth_back(lines_back - 1),
        }
    }

    fn read_block(&mut self) -> Result<(), Fault> {
        if !self.block.is_empty() {
            self.last_line = excerpt(self.text());
        }
        (self.current, self.next) = (0..0, 0);
        self.block.clear();
        self.extend_block().map(drop)
    }

    /// Appends some whole lines to `block`. At the end of the input it returns false.
    fn extend_block(&mut self) -> Result<bool, Fault> {
        let end = self.read_to_line_end()?;
        let bytes = &self.pending[..end];
        if let Some(position) = memchr::memchr(0, bytes) {
            let before = [&self.block.as_bytes()[self.next..], &bytes[..position]];
            let ends = before.iter().flat_map(|text| memchr::memchr_iter(b'\n', text));
            let line = self.number + 1 + ends.count() as u64;
            return Err(Fault::At(line, "the file holds a zero byte, so it is not text".into()));
        }
        decode(bytes, &mut self.block);
        self.pending.drain(..end);
        Ok(end > 0)
    }

    /// Reads until `pending` holds a whole line, and returns the length of its whole lines.
    fn read_to_line_end(&mut self) -> Result<usize, Fault> {
        loop {
            self.check_limits()?;
            let searched = self.pending.len().saturating_sub(1);
            let mut block = self.input.by_ref().take(BLOCK_BYTES);
            let count = block.read_to_end(&mut self.pending).map_err(Fault::Io)?;
            self.bytes_read += count as u64;
            if count == 0 {
                return Ok(self.pending.len());
            }
            // A carriage return in last place may be the first half of a line end.
            let fresh = &self.pending[searched..];
            let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
            if let Some(position) = memchr::memrchr2(b'\n', b'\r', fresh) {
                return Ok(searched + position + 1);
            }
        }
    }

    fn check_limits(&self) -> Result<(), Fault> {
        if let Some(status) = self.stop.reason() {
            return Err(Fault::Stopped(status));
        }
        let cause = if self.pending.len() > LINE_BYTES {
            format!("the line is longer than the limit of {} MiB", LINE_BYTES >> 20)
        } else if self.bytes_read > FREE_TEXT_BYTES + TEXT_BYTES_PER_ITEM * self.items as u64 {
            let limit = FREE_TEXT_BYTES >> 20;
            format!("comments, blanks and repetitions take more than the limit of {limit} MiB")
        } else {
            return Ok(());
        };
        Err(Fault::At(self.number + 1, cause))
    }
}

/// Appends `bytes` to `text`. Each run of bytes beyond ASCII is UTF-8 if it can be, and otherwise
/// Windows-1252, which includes Latin-1. So a name is decoded alike wherever it stands.
fn decode(bytes: &[u8], text: &mut String) {
    // A fold has no early exit, so it is compiled to vector instructions.
    let is_usual = |byte: u8| byte.is_ascii() && !is_unusual_blank(byte.into());
    let is_plain = bytes.iter().fold(true, |all, &byte| all & is_usual(byte));
    if is_plain && let Ok(ascii) = str::from_utf8(bytes) {
        text.push_str(ascii);
        return;
    }
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let decoded = str::from_utf8(run)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(run).0, Into::into);
        text.extend(decoded.chars().map(|c| if is_unusual_blank(c) { ' ' } else { c }));
    }
}

/// No-break spaces, stray byte-order marks, form feeds, the end-of-file mark of DOS and the like.
/// They are invisible, so they become spaces and are never part of a name.
pub(super) fn is_unusual_blank(c: char) -> bool {
    if c.is_ascii() {
        c < ' ' && !matches!(c, '\t' | '\n' | '\r')
    } else {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
    }
}

/// Whether a byte of a line is a space or a tab. No lower byte is left in one.
pub(super) fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

/// The words of `text`, as blanks separate them.
pub(super) fn words(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        let rest = &text[text.bytes().position(|byte| !is_blank(byte))?..];
        let word;
        (word, text) = rest.split_at(rest.bytes().position(is_blank).unwrap_or(rest.len()));
        Some(word)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_of(bytes: &[u8]) -> Vec<String> {
        let mut lines = Lines::new(bytes, Stop::default()).unwrap();
        std::iter::from_fn(|| lines.advance().unwrap().then(|| lines.text().into())).collect()
    }

    #[test]
    fn every_kind_of_line_end_ends_one_line() {
        assert_eq!(lines_of(b"a\nb\r\nc\r\rd"), ["a", "b", "c", "", "d"]);
    }

    #[test]
    fn a_line_end_across_two_blocks_is_one_line_end() {
        let long = "x".repeat(BLOCK_BYTES as usize - 1);
        assert_eq!(lines_of(format!("{long}\r\ny\r\n").as_bytes()), [&long, "y"]);
    }

    #[test]
    fn a_name_is_decoded_alike_beside_text_in_another_encoding() {
        assert_eq!(lines_of(b"caf\xc3\xa9 K\xe4se\xa0\x80"), ["café Käse €"]);
    }
}
