//! AMPL's `.nl` format, as text or binary, for linear models. It is described in David Gay's
//! *Writing .nl Files*.
//!
//! Ten lines of text give the counts. Segments follow, each of a letter and records of numbers.

mod header;
mod operators;
mod segments;
mod source;

use std::io::Read;

use self::header::Header;
pub(crate) use self::header::Protocol;
use self::source::Source;
use super::error::{Fault, ReadError};
use super::limits::{FREE_TEXT_BYTES, TEXT_BYTES_PER_ITEM};
use super::reader::Loaded;
use crate::control::Stop;
use crate::model::{Model, Variable};

/// The first block holds the header.
const BLOCK_BYTES: u64 = 1 << 16;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What a `.nl` file says besides its model.
#[derive(Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line answers AMPL"))]
pub(crate) struct Request {
    pub(crate) protocol: Protocol,
    pub(crate) start: Vec<(Variable, f64)>,
    pub(crate) priorities: Vec<(Variable, i32)>,
}

/// The text of the `.col` and `.row` files, which have a name on each line.
#[derive(Default)]
pub(super) struct NameFiles {
    pub(super) variables: String,
    pub(super) rows: String,
}

/// Whether a file that starts with these bytes is in this format.
pub(super) fn starts_model(head: &[u8]) -> bool {
    matches!(
        head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head),
        [b'g' | b'b', b'0'..=b'9', b' ' | b'\t' | b'\r' | b'\n', ..]
    )
}

pub(super) fn read(
    input: impl Read,
    file: &str,
    names: &NameFiles,
    stop: &Stop,
) -> Result<Loaded<(Model, Request)>, ReadError> {
    let mut bytes = Vec::new();
    read_whole(input, &mut bytes, stop)
        .map_err(|fault| Source::new(&[], stop).locate(file, fault))?;
    let mut source = Source::new(&bytes, stop);
    let read =
        Header::read(&mut source).and_then(|header| segments::read(&mut source, header, names));
    let (content, warnings) = read.map_err(|fault| source.locate(file, fault))?;
    Ok(Loaded { content, warnings: warnings.into_messages(file) })
}

/// Reads as much as the header's counts justify. A bad header is left to its own error.
fn read_whole(mut input: impl Read, bytes: &mut Vec<u8>, stop: &Stop) -> Result<(), Fault> {
    let mut read_block = |bytes: &mut Vec<u8>| {
        input.by_ref().take(BLOCK_BYTES).read_to_end(bytes).map_err(Fault::Io)
    };
    read_block(bytes)?;
    let Ok(header) = Header::read(&mut Source::new(bytes, stop)) else { return Ok(()) };
    let allowed = FREE_TEXT_BYTES + TEXT_BYTES_PER_ITEM * header.item_count();
    while read_block(bytes)? > 0 {
        stop.check_before(BLOCK_BYTES as usize).map_err(Fault::Stopped)?;
        if bytes.len() as u64 > allowed {
            return Err(Fault::At(0, "the file is far longer than its header allows".into()));
        }
    }
    Ok(())
}
