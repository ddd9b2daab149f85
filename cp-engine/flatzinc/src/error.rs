//! Why a model is refused, or a run fails.

use std::io;
use std::path::PathBuf;

/// Why the program cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Something is wrong with one item of the model.
    #[error("line {line}: {fault}")]
    Item {
        /// Where the item starts, from 1.
        line: usize,
        /// What is wrong with it.
        fault: Fault,
    },
    /// The search came to a number that the engine cannot hold.
    #[error("the search failed: {0}; give the variables tighter domains")]
    Search(#[from] cp_engine::Error),
    /// The solutions cannot be printed.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// The system refused a thread.
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
    /// Each worker ended without an answer, which is a fault of the solver.
    #[error("the search ended without an answer")]
    NoAnswer,
    /// A file of the solver's configuration cannot be written.
    #[error("cannot write {}: {source}", path.display())]
    Register {
        /// The file, or its folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

/// What is wrong with an item.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("this is not FlatZinc, near `{0}`")]
    Syntax(String),
    #[error("the byte {0:#04x} cannot stand here; outside comments and strings, FlatZinc is ASCII")]
    Encoding(u8),
    #[error("this looks like JSON; only the text form of FlatZinc is read")]
    Json,
    #[error("the file ends inside {0}")]
    Unfinished(&'static str),
    #[error("the brackets are nested more than {0} deep")]
    TooDeep(usize),
    #[error("the file ends without a solve item")]
    NoSolveItem,
    #[error("an item follows the solve item")]
    AfterSolveItem,
    #[error("`{0}` is not declared")]
    Undeclared(String),
    #[error("`{0}` is declared twice")]
    Redeclared(String),
    #[error("{0} is too large; integers reach 2^62 - 1 in magnitude")]
    TooLarge(i128),
    #[error("floats are not supported; cp-engine solves integer and Boolean models")]
    Float,
    #[error(
        "set variables are not supported; compile the model with `minizinc --solver cp-engine`, \
         which turns them into Booleans"
    )]
    SetVariable,
    #[error(
        "no such constraint is known; compile the model with `minizinc --solver cp-engine`, which \
         decomposes the standard ones"
    )]
    UnknownConstraint,
    #[error("expected {expected} {what}, found {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("expected {0}")]
    Expected(&'static str),
    #[error(transparent)]
    Engine(#[from] cp_engine::Error),
    /// A fault, with the name of the constraint or the declaration that has it.
    #[error("`{0}`: {1}")]
    Named(String, Box<Fault>),
}

impl Fault {
    pub(crate) fn at(self, line: usize) -> Error {
        Error::Item { line, fault: self }
    }

    pub(crate) fn named(self, name: &str) -> Self {
        Self::Named(name.to_owned(), Box::new(self))
    }

    /// Checks that there are as many of something as there should be.
    pub(crate) fn check_count(
        what: &'static str,
        expected: usize,
        found: usize,
    ) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Count { what, expected, found }) }
    }
}
