//! Which format a file has. The content decides, and the name only breaks a tie.

use std::path::Path;

use super::compression::Compression;
use super::draft::Draft;
use super::error::{Fault, refuse};
use super::lines::{Lines, words};
use super::originals::Originals;
use super::remarks::Remarks;
use super::{foreign, lp, mps, opb};

/// A format in which a model can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MPS, laid out so that readers of the free form and, where names allow, the fixed form agree.
    Mps,
    /// The LP format of CPLEX.
    Lp,
}

/// The extension of `path` in lower case, leaving aside that of a compression.
pub(super) fn extension(path: &Path) -> Option<String> {
    let is_compressed = Compression::of_path(path).is_some();
    let path = if is_compressed { Path::new(path.file_stem()?) } else { path };
    Some(path.extension()?.to_string_lossy().to_ascii_lowercase())
}

/// Reads a model in whichever format the first line after the comments shows.
pub(super) fn read_any(lines: &mut Lines, name: &str) -> Result<Draft, Fault> {
    let mut remarks = Remarks::default();
    let mut originals = Originals::default();
    let mut has_starred_comment = false;
    loop {
        if !lines.advance()? {
            return refuse!("the file is empty: it holds no model");
        }
        match words(lines.text()).next().map(|word| word.as_bytes()[0]) {
            None => continue,
            Some(b'*') => has_starred_comment = true,
            Some(b'\\') => {}
            Some(_) => break,
        }
        remarks.note(lines.number(), lines.text().trim());
        originals.note(lines.number(), lines.text().trim());
        lines.justify(originals.len());
    }
    let (line, extension) = (lines.text(), extension(Path::new(name)));
    // `min:` starts an OPB file, but also some LP files and those of lp_solve.
    let is_opb = match extension.as_deref() {
        Some("opb") => opb::starts_model(line) || line.contains(';'),
        Some("lp") => opb::starts_model(line) && has_starred_comment,
        _ => opb::starts_model(line) && (has_starred_comment || opb::is_standard(line)),
    };
    let mut draft = if mps::starts_model(line) {
        mps::read(lines, remarks)
    } else if is_opb {
        opb::read(lines, &remarks)
    } else if lp::starts_model(line) {
        lp::read(lines, remarks)
    } else {
        foreign::refuse_start(lines)
    }?;
    draft.originals = originals;
    Ok(draft)
}
