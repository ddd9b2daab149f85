//! The command line of the FlatZinc solver.

use std::error::Error;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;
use std::{env, fs};

use clap::Parser;
use fzn_cp_engine::{Options, read, register, solve};
use signal_hook::consts::{SIGINT, SIGTERM};

/// Solves a FlatZinc model with cp-engine.
///
/// After `fzn-cp-engine --register`, MiniZinc runs it: `minizinc --solver cp-engine model.mzn`.
#[derive(Parser)]
#[command(version, arg_required_else_help = true, args_override_self = true)]
struct Arguments {
    /// The FlatZinc file, or - for standard input
    #[arg(required_unless_present = "register")]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// Write the solver's configuration and library into DIR, by default where MiniZinc looks for
    /// the user's solvers
    #[arg(long, value_name = "DIR", exclusive = true)]
    register: Option<Option<PathBuf>>,
}

fn main() -> ExitCode {
    let (start, arguments) = (Instant::now(), Arguments::parse());
    let result = match &arguments.file {
        Some(file) => solve_file(file, &arguments.options, start),
        None => register_in(arguments.register.flatten()),
    };
    result.map_or_else(
        |error| {
            _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn solve_file(file: &Path, options: &Options, start: Instant) -> Result<(), Box<dyn Error>> {
    let name = file.display();
    let bytes = contents(file).map_err(|error| format!("cannot read {name}: {error}"))?;
    let model = read(&bytes).map_err(|error| format!("{name}: {error}"))?;
    drop(bytes);
    for warning in &model.warnings {
        _ = writeln!(io::stderr(), "warning: {name}: {warning}");
    }
    let is_cancelled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, is_cancelled.clone())?;
    }
    match solve(model, options, start, &is_cancelled, &mut BufWriter::new(io::stdout().lock())) {
        // A reader such as `head` has seen enough.
        Err(fzn_cp_engine::Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result.map_err(|error| format!("{name}: {error}"))?),
    }
}

fn contents(file: &Path) -> io::Result<Vec<u8>> {
    if file != Path::new("-") {
        return fs::read(file);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

/// Where MiniZinc looks for the user's own solvers.
fn user_solvers() -> Option<PathBuf> {
    let (variable, folder) =
        if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    let base = env::var_os(variable).filter(|base| !base.is_empty())?;
    Some(Path::new(&base).join(folder).join("solvers"))
}

fn register_in(chosen: Option<PathBuf>) -> Result<(), Box<dyn Error>> {
    let usual = user_solvers();
    let folder =
        chosen.as_ref().or(usual.as_ref()).ok_or("there is no home folder; use --register DIR")?;
    let configuration = register(folder, &env::current_exe()?)?;
    let mut output = io::stdout();
    writeln!(output, "Wrote {}", configuration.display())?;
    if Some(folder) != usual.as_ref() {
        writeln!(
            output,
            "Add its folder to MZN_SOLVER_PATH, unless MiniZinc searches it already."
        )?;
    }
    Ok(writeln!(output, "Solve with: minizinc --solver cp-engine model.mzn")?)
}
