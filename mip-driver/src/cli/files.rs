//! The files that commands read and write, with `-` for the standard streams. Warnings are printed
//! on the way.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Assignment, Basis, Destination, Loaded, Model, ReadError, Reader};

use super::{Failure, console};

const STANDARD_INPUT: &str = "standard input";

/// Names for a stream that the process has open. It may be a file, but not one to replace.
const OPEN_STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether the path is that of standard input, a pipe or a device.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_standard_stream(path) || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

pub(crate) fn read_model(reader: &Reader, path: &Path) -> Result<Loaded<Model>, ReadError> {
    let loaded = if is_standard_stream(path) {
        reader.read_from(io::stdin(), STANDARD_INPUT)
    } else {
        reader.read(path)
    };
    loaded.inspect(announce)
}

pub(crate) fn read_solution(
    reader: &Reader,
    path: &Path,
    model: &Model,
) -> Result<Assignment, ReadError> {
    let loaded = if is_standard_stream(path) {
        reader.read_solution_from(io::stdin(), STANDARD_INPUT, model)
    } else {
        reader.read_solution(path, model)
    };
    loaded.inspect(announce).map(|loaded| loaded.content)
}

pub(crate) fn read_basis(reader: &Reader, path: &Path, model: &Model) -> Result<Basis, ReadError> {
    let loaded = if is_standard_stream(path) {
        reader.read_basis_from(io::stdin(), STANDARD_INPUT, model)
    } else {
        reader.read_basis(path, model)
    };
    loaded.map(|loaded| loaded.content)
}

pub(crate) fn announce<T>(loaded: &Loaded<T>) {
    loaded.warnings.iter().for_each(|warning| console::warn(warning));
}

/// What to call the model in this file.
pub(crate) fn title(path: &Path) -> String {
    let name = path.file_name().filter(|_| !is_standard_stream(path));
    name.map_or(STANDARD_INPUT.into(), |name| name.to_string_lossy().into())
}

/// The extension in lower case, leaving aside that of a compression.
pub(crate) fn extension(path: &Path) -> Option<String> {
    let name = path.to_string_lossy().to_ascii_lowercase();
    let mut compressions = [".gz", ".bz2", ".xz", ".zst"].into_iter();
    let name = compressions.find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    Some(Path::new(name).extension()?.to_string_lossy().into())
}

/// Whether writing to `output` would replace `other`, which may be the file on standard input.
pub(crate) fn replaces(output: &Path, other: Option<&Path>) -> bool {
    let resolved = |other| match is_standard_stream(other) {
        true => Path::new("/dev/stdin").canonicalize().ok(),
        false => regular_file(other),
    };
    regular_file(output).is_some_and(|file| other.and_then(resolved) == Some(file))
}

/// Checks that `path` can be written, and is none of the `others`, each given with whose it is.
pub(crate) fn destination(
    path: &Path,
    others: &[(&str, Option<&Path>)],
) -> Result<Destination, Failure> {
    if let Some((owner, _)) = others.iter().find(|other| replaces(path, other.1)) {
        return Err(format!("cannot write {}: it is {owner} file", path.display()).into());
    }
    Ok(if is_standard_stream(path) {
        Destination::standard_output()
    } else {
        Destination::new(path)?
    })
}

/// Refuses to put anything else in the place of a model. That is what a forgotten value asks for,
/// as in `solve --solution *.lp`.
pub(crate) fn spare_models(path: &Path) -> Result<(), Failure> {
    let is_model = matches!(extension(path).as_deref(), Some("mps" | "lp" | "opb" | "nl"));
    if is_model && path.is_file() {
        return Err(format!(
            "cannot write {}: it exists, and is named like a model",
            path.display()
        )
        .into());
    }
    Ok(())
}

/// Prints the result on standard output, unless one of the `outputs` has taken that.
pub(crate) fn print_result(text: &str, outputs: &[&Option<PathBuf>]) -> Result<(), Failure> {
    if outputs.iter().copied().flatten().any(|path| is_standard_stream(path)) {
        console::note(text);
        return Ok(());
    }
    console::print(text)
}

/// Replaces a file whole or not at all. Devices, pipes and open streams are written directly.
pub(crate) fn write_text(path: &Path, text: &str) -> Result<(), Failure> {
    let replace = |file: PathBuf| {
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let mut draft = tempfile::Builder::new().make_in(file.parent().unwrap_or(&file), create)?;
        if let Ok(metadata) = fs::metadata(&file) {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.write_all(text.as_bytes())?;
        draft.persist(file).map(drop).map_err(io::Error::from)
    };
    let append = || {
        let mut stream: Box<dyn Write> = match is_standard_stream(path) {
            true => Box::new(io::stdout().lock()),
            false => Box::new(OpenOptions::new().append(true).open(path)?),
        };
        stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
    };
    let written = regular_file(path).map_or_else(append, replace);
    written.map_err(|cause| format!("cannot write {}: {cause}", path.display()).into())
}

/// The one name of the regular file that `path` is or would become.
fn regular_file(path: &Path) -> Option<PathBuf> {
    if is_standard_stream(path) || OPEN_STREAMS.iter().any(|stream| path.starts_with(stream)) {
        return None;
    }
    match path.canonicalize() {
        Ok(file) => file.is_file().then_some(file),
        Err(error) if error.kind() == io::ErrorKind::NotFound && path.is_symlink() => {
            regular_file(&std::path::absolute(path).ok()?.with_file_name(path.read_link().ok()?))
        }
        Err(_) => {
            let path = std::path::absolute(path).ok()?;
            Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
        }
    }
}
