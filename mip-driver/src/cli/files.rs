//! The files that commands read, with `-` for standard input. Warnings are printed on the way.

use std::io;
use std::path::Path;

use mip_driver::{Assignment, Loaded, Model, ReadError, Reader};

use crate::console;

const STANDARD_INPUT: &str = "standard input";

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn read_model(reader: &Reader, path: &Path) -> Result<Model, ReadError> {
    let loaded = if is_standard_stream(path) {
        reader.read_from(io::stdin(), STANDARD_INPUT)
    } else {
        reader.read(path)
    };
    loaded.map(announce)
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
    loaded.map(announce)
}

fn announce<T>(loaded: Loaded<T>) -> T {
    loaded.warnings.iter().for_each(|warning| console::warn(warning));
    loaded.content
}
