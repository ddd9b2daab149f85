//! The public face of reading.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use super::compression::{peek, unpacked};
use super::error::{Fault, ReadError};
use super::lines::Lines;
use super::nl::{self, NameFiles, Request};
use super::warnings::Warnings;
use super::{basis, format, solution};
use crate::control::{Basis, Interrupt, Stop};
use crate::model::{Assignment, Model};

/// What a file held, and what its reader should be told about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The model or the solution.
    pub content: T,
    /// One message for each convention that the file relies on and that solvers disagree about.
    pub warnings: Vec<String>,
}

/// Reads models and solutions within limits, and reports warnings. [`Model::read`] is the short way.
///
/// The format, the compression and the encoding are told from the content.
///
/// ```
/// let text = "ROWS\n N cost\nCOLUMNS\n debt cost 1\nBOUNDS\n UP bounds debt -6\nENDATA\n";
/// let loaded = mip_driver::Reader::new().read_from(text.as_bytes(), "debt.mps")?;
/// assert_eq!(loaded.content.variable_count(), 1);
/// assert!(loaded.warnings[0].contains("negative upper bound"));
/// # Ok::<(), mip_driver::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    interrupt: Interrupt,
}

impl Reader {
    /// A reader with no limit on time or memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends each reading after this much wall-clock time, unless it is waiting for input.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends a reading when the process holds this many bytes, or is about to.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Ends a reading when this handle is triggered.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Reads the model in a file. A `.nl` file takes its names from the `.col` and `.row` beside it.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded<Model>, ReadError> {
        let (file, name) = open(path.as_ref())?;
        self.read_named(file, &name, || name_files(path.as_ref()))
    }

    /// Reads a `.nl` file with all that it asks of a solver.
    #[cfg(feature = "cli")]
    pub(crate) fn read_request(&self, path: &Path) -> Result<Loaded<(Model, Request)>, ReadError> {
        let (file, name) = open(path)?;
        nl::read(file, &name, &name_files(path), &self.start_clock())
    }

    /// Reads a model from `input`, which messages call `name`.
    pub fn read_from(&self, input: impl Read, name: &str) -> Result<Loaded<Model>, ReadError> {
        self.read_named(input, name, NameFiles::default)
    }

    /// Reads a solution of `model` from a file of MIPLIB, SCIP, HiGHS, CPLEX, Gurobi or CBC.
    pub fn read_solution(
        &self,
        path: impl AsRef<Path>,
        model: &Model,
    ) -> Result<Loaded<Assignment>, ReadError> {
        let (file, name) = open(path.as_ref())?;
        self.read_solution_from(file, &name, model)
    }

    /// Reads a solution of `model` from `input`, which messages call `name`.
    pub fn read_solution_from(
        &self,
        input: impl Read,
        name: &str,
        model: &Model,
    ) -> Result<Loaded<Assignment>, ReadError> {
        self.parse(input, name, |lines| solution::read(lines, model))
    }

    /// Reads a basis of `model` from a file in the MPS basis format.
    pub fn read_basis(
        &self,
        path: impl AsRef<Path>,
        model: &Model,
    ) -> Result<Loaded<Basis>, ReadError> {
        let (file, name) = open(path.as_ref())?;
        self.read_basis_from(file, &name, model)
    }

    /// Reads a basis of `model` from `input`, which messages call `name`.
    pub fn read_basis_from(
        &self,
        input: impl Read,
        name: &str,
        model: &Model,
    ) -> Result<Loaded<Basis>, ReadError> {
        self.parse(input, name, |lines| basis::read(lines, model))
    }

    /// Reads the branching priorities of some of the variables of `model`.
    #[cfg(feature = "cli")]
    pub(crate) fn read_priorities(
        &self,
        path: &Path,
        model: &Model,
    ) -> Result<Vec<(crate::model::Variable, i32)>, ReadError> {
        let (file, name) = open(path)?;
        Ok(self.parse(file, &name, |lines| super::priorities::read(lines, model))?.content)
    }

    fn start_clock(&self) -> Stop {
        Stop::new(self.time_limit, self.memory_limit, self.interrupt.clone())
    }

    fn read_named(
        &self,
        input: impl Read,
        name: &str,
        names: impl FnOnce() -> NameFiles,
    ) -> Result<Loaded<Model>, ReadError> {
        let (head, input) =
            unpacked(input).and_then(peek).map_err(|cause| unreadable(name, cause))?;
        if !nl::starts_model(&head) {
            return self
                .parse_unpacked(input, name, |lines| format::read_any(lines, name)?.finish());
        }
        let Loaded { content, warnings } = nl::read(input, name, &names(), &self.start_clock())?;
        let (model, _): (Model, Request) = content;
        Ok(Loaded { content: model, warnings })
    }

    fn parse<T>(
        &self,
        input: impl Read,
        name: &str,
        parser: impl FnOnce(&mut Lines) -> Result<(T, Warnings), Fault>,
    ) -> Result<Loaded<T>, ReadError> {
        self.parse_unpacked(unpacked(input).map_err(|cause| unreadable(name, cause))?, name, parser)
    }

    fn parse_unpacked<T>(
        &self,
        input: impl Read,
        name: &str,
        parser: impl FnOnce(&mut Lines) -> Result<(T, Warnings), Fault>,
    ) -> Result<Loaded<T>, ReadError> {
        let mut lines =
            Lines::new(input, self.start_clock()).map_err(|cause| unreadable(name, cause))?;
        let (content, warnings) = parser(&mut lines).map_err(|fault| lines.locate(name, fault))?;
        Ok(Loaded { content, warnings: warnings.into_messages(name) })
    }
}

impl Model {
    /// Reads an MPS, LP, OPB or NL file, plain or compressed. A [`Reader`] also gives the warnings.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Ok(Reader::new().read(path)?.content)
    }
}

/// The content of a file, unpacked if it is compressed.
pub(crate) fn read_bytes(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    unpacked(File::open(path)?)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(name: &str, cause: std::io::Error) -> ReadError {
    ReadError::Io { file: name.into(), cause }
}

/// The names are only a help, so a file of them that cannot be read counts as missing.
fn name_files(path: &Path) -> NameFiles {
    let [variables, rows] = ["col", "row"].map(|extension| {
        let path = Some(path.with_extension(extension)).filter(|path| path.is_file());
        path.and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default()
    });
    NameFiles { variables, rows }
}

/// The open file, and its name for messages.
fn open(path: &Path) -> Result<(File, String), ReadError> {
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => Ok((file, name)),
        Err(cause) => Err(ReadError::Io { file: name, cause }),
    }
}
