//! The command `convert`.

use std::io;
use std::path::Path;

use crate::{Destination, Format, Reader};

use super::{Failure, console, files, signals};

pub(crate) fn run(input: &Path, output: &Path, format: Option<Format>) -> Result<(), Failure> {
    let is_file = !files::is_standard_stream(output);
    let destination = is_file.then(|| Destination::new(output)).transpose()?;
    let model = files::read_model(&Reader::new(), input)?.content;
    let warnings = match destination {
        Some(file) => file.interrupt(signals::interrupt()).write_model(&model, format)?,
        None => match model.write_to(io::stdout().lock(), format.unwrap_or(Format::Mps)) {
            Ok(warnings) => warnings,
            Err(error) => return console::output_failure(error),
        },
    };
    warnings.iter().for_each(|warning| console::warn(warning));
    Ok(())
}
