//! The public face of writing. A file appears whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::compression::Compression;
use super::error::WriteError;
use super::format::{Format, extension};
use super::warnings::Warnings;
use super::{basis, lp, mps, solution};
use crate::control::{Basis, Interrupt};
use crate::model::{Model, Solution};

/// Names for a stream that the process already has open. It may be a file, but not one to replace.
const OPEN_STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];

/// A path that was found writable, before the work whose result goes there.
///
/// Content is written under a temporary name and renamed, so a failure leaves an earlier file as
/// it was. A link stays a link, and the file that it names is written. Devices and pipes are
/// written directly. The extensions `.gz`, `.bz2`, `.xz` and `.zst`
/// compress.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("empty.lp.gz");
/// let destination = mip_driver::Destination::new(&path)?;
/// let warnings = destination.write_model(&mip_driver::Model::new(), None)?;
/// assert!(warnings.is_empty());
/// assert_eq!(mip_driver::Model::read(&path)?.row_count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    target: Target,
    interrupt: Interrupt,
}

#[derive(Clone, Debug)]
enum Target {
    /// The file to replace or create, with links followed.
    File(PathBuf),
    /// A device, a pipe or an open stream, which is reached by its path.
    Stream,
    StandardOutput,
}

impl Destination {
    /// Checks that `path` can be written, and leaves no trace of that.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        let path = path.as_ref();
        let target = writable_target(path).map_err(|cause| WriteError::new(path, cause))?;
        Ok(Self { path: path.into(), target, interrupt: Interrupt::new() })
    }

    /// The standard output of the process, which has no path on some systems.
    pub fn standard_output() -> Self {
        let path = "standard output".into();
        Self { path, target: Target::StandardOutput, interrupt: Interrupt::new() }
    }

    /// Makes writing fail when this handle is triggered.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Writes a model, and returns warnings about the names that had to be replaced.
    ///
    /// Without a `format`, the extension `.lp` means LP, and `.mps` or none at all means MPS.
    pub fn write_model(
        &self,
        model: &Model,
        format: Option<Format>,
    ) -> Result<Vec<String>, WriteError> {
        let format = match (format, extension(&self.path).as_deref()) {
            (Some(format), _) => format,
            (None, Some("lp")) => Format::Lp,
            (None, Some("mps") | None) => Format::Mps,
            (None, Some(other)) => {
                let cause = format!("models are written as `.mps` or `.lp`, not as `.{other}`");
                return Err(WriteError::new(
                    &self.path,
                    io::Error::new(io::ErrorKind::InvalidInput, cause),
                ));
            }
        };
        let warnings = self.write(|output| write_model(model, format, output))?;
        Ok(warnings.into_messages(&self.path.display().to_string()))
    }

    /// Writes a solution of `model`: `=obj= VALUE`, then `NAME VALUE` for each nonzero variable.
    pub fn write_solution(&self, model: &Model, solution: &Solution) -> Result<(), WriteError> {
        self.write(|output| solution::write(model, solution, output))
    }

    /// Writes the solution file of an infeasible model: the line `=infeas=`.
    pub fn write_infeasible(&self) -> Result<(), WriteError> {
        self.write(|output| writeln!(output, "=infeas="))
    }

    /// Writes a basis of `model` in the MPS basis format.
    pub fn write_basis(&self, model: &Model, basis: &Basis) -> Result<(), WriteError> {
        self.write(|output| basis::write(model, basis, output))
    }

    pub(crate) fn write_bytes(
        &self,
        bytes: impl FnOnce() -> io::Result<Vec<u8>>,
    ) -> Result<(), WriteError> {
        self.write(|output| output.write_all(&bytes()?))
    }

    fn write<T>(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, WriteError> {
        let fill = |file: &mut dyn Write| {
            let mut output = Interruptible { file, interrupt: &self.interrupt };
            match Compression::of_path(&self.path) {
                Some(compression) => compression.pack(&mut output, |to| buffered(to, content)),
                None => buffered(&mut output, content),
            }
        };
        let written = match &self.target {
            Target::StandardOutput => fill(&mut io::stdout().lock()),
            Target::Stream => OpenOptions::new()
                .append(true)
                .open(&self.path)
                .and_then(|mut file| fill(&mut file)),
            Target::File(file) => temporary_beside(file).and_then(|temporary| {
                let result = fill(&mut temporary.as_file())?;
                temporary.as_file().sync_data()?;
                temporary.persist(file)?;
                Ok(result)
            }),
        };
        written.map_err(|cause| WriteError::new(&self.path, cause))
    }
}

impl Model {
    /// Writes the model to a file, as [`Destination::write_model`] does without a format.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<String>, WriteError> {
        Destination::new(path)?.write_model(self, None)
    }

    /// Writes the model to `output`, and returns warnings about the names that had to be replaced.
    pub fn write_to(&self, mut output: impl Write, format: Format) -> io::Result<Vec<String>> {
        let warnings = buffered(&mut output, |output| write_model(self, format, output))?;
        Ok(warnings.into_messages("output"))
    }
}

fn write_model(model: &Model, format: Format, output: &mut dyn Write) -> io::Result<Warnings> {
    match format {
        Format::Mps => mps::write(model, output),
        Format::Lp => lp::write(model, output),
    }
}

fn buffered<T>(
    output: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut output = BufWriter::new(output);
    let result = content(&mut output)?;
    output.flush()?;
    Ok(result)
}

/// What `path` names or would name, if it can be written.
fn writable_target(path: &Path) -> io::Result<Target> {
    let is_stream = OPEN_STREAMS.iter().any(|stream| path.starts_with(stream));
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let file = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(metadata) if is_stream || !metadata.is_file() => return Ok(Target::Stream),
        Ok(_) => OpenOptions::new().append(true).open(path).and_then(|_| path.canonicalize())?,
        Err(error) if error.kind() != io::ErrorKind::NotFound || names_folder || is_stream => {
            return Err(error);
        }
        // A loop of links is another error than a missing file, so this ends.
        Err(_) => match fs::read_link(path) {
            Ok(target) => return writable_target(&path.with_file_name(target)),
            Err(_) => std::path::absolute(path)?,
        },
    };
    temporary_beside(&file)?;
    Ok(Target::File(file))
}

/// A new file in the folder of `file`, with the permissions that `file` has or would get.
fn temporary_beside(file: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().make_in(file.parent().unwrap_or(file), create)?;
    if let Ok(metadata) = fs::metadata(file) {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(temporary)
}

struct Interruptible<'a> {
    file: &'a mut dyn Write,
    interrupt: &'a Interrupt,
}

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.interrupt.is_triggered() {
            return Err(io::Error::other("interrupted"));
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
