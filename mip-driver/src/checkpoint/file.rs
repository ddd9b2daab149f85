//! A checkpoint as a file: a signature, the format's version, the content, and a checksum.
//!
//! The version is a `u32`, the content is in postcard's encoding, and the checksum is the XXH64 of
//! all that comes before it. Both numbers are little-endian.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Arc;

use twox_hash::XxHash64;

use super::Checkpoint;
use crate::control::{Options, SolveError};
use crate::io::read_bytes;
use crate::model::Model;

const SIGNATURE: &[u8] = b"mip-driver checkpoint\n";
const VERSION: u32 = 1;

const DAMAGED: &str = "it is damaged or cut short";

pub(super) fn encode(checkpoint: &Checkpoint) -> io::Result<Vec<u8>> {
    let head = [SIGNATURE, &VERSION.to_le_bytes()].concat();
    let mut bytes = postcard::to_extend(checkpoint, head).map_err(io::Error::other)?;
    bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
    Ok(bytes)
}

/// The checkpoint in this file, if a solve of the model with these options can go on from it.
pub(crate) fn read(
    path: &Path,
    model: &Model,
    options: &Options,
) -> Result<Checkpoint, SolveError> {
    let bytes = read_bytes(path).map_err(|cause| error_in(path, cause))?;
    let checked = decode(&bytes).and_then(|checkpoint| {
        compare(&checkpoint, &Checkpoint::new(model, options))?;
        checkpoint.is_valid(model, options).then_some(checkpoint).ok_or(DAMAGED.into())
    });
    checked.map_err(|reason| error_in(path, io::Error::new(ErrorKind::InvalidData, reason)))
}

pub(crate) fn error_in(path: &Path, cause: io::Error) -> SolveError {
    SolveError::Checkpoint { file: path.display().to_string(), cause: Arc::new(cause) }
}

fn decode(bytes: &[u8]) -> Result<Checkpoint, String> {
    if !bytes.starts_with(SIGNATURE) && !SIGNATURE.starts_with(bytes) {
        return Err("it is not a checkpoint of mip-driver".into());
    }
    let (checked, checksum) = bytes.split_last_chunk().ok_or(DAMAGED)?;
    let rest = checked.strip_prefix(SIGNATURE).ok_or(DAMAGED)?;
    let (version, content) = rest.split_first_chunk().ok_or(DAMAGED)?;
    if XxHash64::oneshot(0, checked) != u64::from_le_bytes(*checksum) {
        return Err(DAMAGED.into());
    }
    match u32::from_le_bytes(*version) {
        VERSION => postcard::from_bytes(content).map_err(|_| DAMAGED.into()),
        other => Err(format!("it has format {other}, and this release reads up to {VERSION}")),
    }
}

/// Fails unless the stored search has answered the same question as the wanted one.
fn compare(stored: &Checkpoint, wanted: &Checkpoint) -> Result<(), String> {
    let difference = if stored.fingerprint != wanted.fingerprint {
        "for another model".into()
    } else if stored.relax != wanted.relax {
        format!("{} the option `relax`", if stored.relax { "with" } else { "without" })
    } else if stored.feasibility_tolerance != wanted.feasibility_tolerance {
        format!("with the feasibility tolerance {:e}", stored.feasibility_tolerance)
    } else if stored.cutoff != wanted.cutoff {
        stored.cutoff.map_or("without a cutoff".into(), |at| format!("with the cutoff {at}"))
    } else {
        return Ok(());
    };
    Err(format!("it was written {difference}"))
}
