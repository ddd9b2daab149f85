//! The records of a `.nl` file: lines of text, or the same fields in binary.

use super::BYTE_ORDER_MARK;
use crate::control::Stop;
use crate::io::error::{Fault, ReadError, excerpt, quoted, refuse};
use crate::io::number;

const TRUNCATED: &str = "the file ends too early, so it may be truncated";

/// The clock is read after this many records.
const RECORDS_PER_POLL: u64 = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Source<'a> {
    pub(super) encoding: Encoding,
    stop: &'a Stop,
    length: usize,
    /// What follows the current line, or the last binary field.
    rest: &'a [u8],
    line: &'a [u8],
    /// The unread part of the current line, without its comment.
    fields: &'a [u8],
    /// The lines so far, blank ones too, or the records.
    number: u64,
}

impl<'a> Source<'a> {
    pub(super) fn new(bytes: &'a [u8], stop: &'a Stop) -> Self {
        let rest = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        let (encoding, length) = (Encoding::Text, bytes.len());
        Self { encoding, stop, length, rest, line: &[], fields: &[], number: 0 }
    }

    /// The bytes in the file. Each variable, row and objective takes at least one.
    pub(super) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn check_before(&self, bytes: usize) -> Result<(), Fault> {
        self.stop.check_before(bytes).map_err(Fault::Stopped)
    }

    /// Moves to the next record, and says whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Fault> {
        if self.has_field() {
            return refuse!(
                "{} is one field too many",
                quoted(&String::from_utf8_lossy(self.fields))
            );
        }
        while !self.rest.is_empty() {
            self.number += 1;
            if self.number.is_multiple_of(RECORDS_PER_POLL) {
                self.check_before(0)?;
            }
            if self.encoding != Encoding::Text {
                return Ok(true);
            }
            let end = memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len());
            let ending = if self.rest[end..].starts_with(b"\r\n") { 2 } else { 1 };
            (self.line, self.rest) =
                (&self.rest[..end], self.rest.get(end + ending..).unwrap_or_default());
            let comment = memchr::memchr(b'#', self.line).unwrap_or(end);
            self.fields = self.line[..comment].trim_ascii();
            if self.has_field() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to a record that must be there.
    pub(super) fn record(&mut self) -> Result<&mut Self, Fault> {
        if self.advance()? { Ok(self) } else { refuse!("{TRUNCATED}") }
    }

    /// Whether a line of text has a field left.
    pub(super) fn has_field(&self) -> bool {
        !self.fields.is_empty()
    }

    /// The comment of a line of text. Writers put a row's name there.
    pub(super) fn comment(&self) -> Option<String> {
        let start = memchr::memchr(b'#', self.line).filter(|_| self.encoding == Encoding::Text)?;
        Some(String::from_utf8_lossy(self.line[start + 1..].trim_ascii()).into())
    }

    pub(super) fn letter(&mut self) -> Result<u8, Fault> {
        if self.encoding != Encoding::Text {
            return self.binary().map(|[letter]| letter);
        }
        let Some((&letter, rest)) = self.fields.split_first() else {
            return refuse!("{TRUNCATED}");
        };
        self.fields = rest.trim_ascii_start();
        Ok(letter)
    }

    pub(super) fn integer(&mut self) -> Result<i32, Fault> {
        if self.encoding != Encoding::Text {
            return self.binary().map(i32::from_le_bytes);
        }
        let word = self.word()?;
        word.parse()
            .map_or_else(|_| refuse!("{} is not a whole number of 32 bits", quoted(word)), Ok)
    }

    pub(super) fn short(&mut self) -> Result<i32, Fault> {
        match self.encoding {
            Encoding::Text => self.integer(),
            _ => self.binary().map(|bytes| i16::from_le_bytes(bytes).into()),
        }
    }

    pub(super) fn count(&mut self) -> Result<usize, Fault> {
        let count = self.integer()?;
        if count < 0 { refuse!("the count {count} is negative") } else { Ok(count as usize) }
    }

    /// The position of one of `count` things, which messages call `what`.
    pub(super) fn index(&mut self, count: usize, what: &str) -> Result<usize, Fault> {
        let index = self.integer()?;
        let known = usize::try_from(index).ok().filter(|&index| index < count);
        known.map_or_else(|| refuse!("there is no {what} {index}: the header states {count}"), Ok)
    }

    /// A number that may be infinite.
    pub(super) fn real(&mut self) -> Result<f64, Fault> {
        if self.encoding == Encoding::Text {
            return number::any(self.word()?);
        }
        let value = self.binary().map(f64::from_le_bytes)?;
        if value.is_nan() { refuse!("`NaN` is not a number") } else { Ok(value + 0.0) }
    }

    pub(super) fn finite(&mut self) -> Result<f64, Fault> {
        let value = self.real()?;
        if value.is_finite() { Ok(value) } else { refuse!("`{value}` is not a finite number") }
    }

    pub(super) fn name(&mut self) -> Result<&'a [u8], Fault> {
        if self.encoding == Encoding::Text {
            return self.word().map(str::as_bytes);
        }
        let length = self.count()?;
        self.take(length)
    }

    /// Completes `fault` with its place: a line, or in the binary part a byte.
    pub(super) fn locate(&self, file: &str, fault: Fault) -> ReadError {
        let (line, text, cause) = match fault {
            Fault::Here(cause) if self.encoding == Encoding::Text => {
                (self.number, excerpt(String::from_utf8_lossy(self.line).trim()), cause)
            }
            Fault::Here(cause) => (
                0,
                String::new(),
                format!("before byte {}, {cause}", self.length - self.rest.len()),
            ),
            Fault::At(line, cause) => (line, String::new(), cause),
            Fault::Io(cause) => return ReadError::Io { file: file.into(), cause },
            Fault::Stopped(status) => return ReadError::Stopped(status),
        };
        ReadError::Invalid { file: file.into(), line, text, cause }
    }

    fn word(&mut self) -> Result<&'a str, Fault> {
        let end = self.fields.iter().position(u8::is_ascii_whitespace).unwrap_or(self.fields.len());
        let (word, rest) = self.fields.split_at(end);
        self.fields = rest.trim_ascii_start();
        match str::from_utf8(word) {
            Ok("") => refuse!("the line has too few fields"),
            Ok(word) => Ok(word),
            Err(_) => refuse!("the line is not text, although the header says so"),
        }
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..count).map_or_else(|| refuse!("{TRUNCATED}"), Ok)
    }

    /// The bytes of a binary field, the least significant first.
    fn binary<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}
