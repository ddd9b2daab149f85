//! The commands and their flags, with the text of `--help`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{Format, LpMethod, OptionError, Options, Rapid};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::files;
use super::repair::{Pattern, Weighting};
use super::settings::Setting;

const EXAMPLES: &str = "\
Examples:
  mip-driver solve model.mps.gz --time-limit 60 --solution best.sol
  mip-driver check model.mps.gz best.sol
  mip-driver explain infeasible.lp
  mip-driver convert model.mps.gz model.lp
  mip-driver options
  mip-driver stub -AMPL time_limit=60

Exit codes:
  0  `solve` or `explain` ended with a status, the check passed, or the file was converted
  1  a file could not be read or written, or the check failed
  2  wrong usage";

const SOLVE_EXAMPLES: &str = "\
Examples:
  mip-driver solve model.lp
  mip-driver solve model.mps.gz --time-limit 60 --gap 0.01 --solution best.sol
  mip-driver solve model.mps --start best.sol --json --quiet
  mip-driver solve model.mps --set cuts=off --report run.html
  mip-driver solve model.mps --resume run.ckpt --checkpoint run.ckpt
  mip-driver solve prices.lp --duals --write-basis prices.bas
  make-model | mip-driver solve -

Ctrl-C ends the run with the best solution so far.";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  mip-driver explain model.lp
  mip-driver explain model.mps.gz --time-limit 60 --write conflict.lp
  mip-driver explain model.mps --relax --json
  mip-driver explain roster.lp --repair --weight 'cover_*=10' --keep 'rest_*' --write repaired.lp

An infeasible model gets a set of rows and bounds that cannot hold together, given that integers
are whole and binaries 0 or 1. An unbounded model gets the variables that can move without end.
With --repair it gets the cheapest change of sides and bounds that makes it feasible. In a PATTERN,
* stands for any text, and rows: or bounds: in front matches only those.
Ctrl-C ends the run with the smallest set or the cheapest repair so far.";

/// A solver for mixed integer linear programs in MPS, LP, OPB and NL files.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve a model
    #[command(after_help = SOLVE_EXAMPLES, args_override_self = true)]
    Solve(Box<SolveArguments>),
    /// Say why a model is infeasible or unbounded
    #[command(after_help = EXPLAIN_EXAMPLES, args_override_self = true)]
    Explain(ExplainArguments),
    /// Check a solution against a model, in exact arithmetic
    #[command(after_help = "Example:\n  mip-driver check model.mps.gz best.sol")]
    Check {
        /// An MPS, LP, OPB or NL file, plain or compressed, or - for standard input
        model: PathBuf,
        /// A solution file of MIPLIB, SCIP, HiGHS, CPLEX, Gurobi or CBC, or - for standard input
        solution: PathBuf,
        /// Print the result as one JSON object, with every violation
        #[arg(long)]
        json: bool,
    },
    /// Write a model as MPS or LP
    #[command(after_help = "Examples:\n  mip-driver convert model.opb model.mps.gz\n  \
        mip-driver convert model.mps - --format lp")]
    Convert {
        /// An MPS, LP, OPB or NL file, plain or compressed, or - for standard input
        #[arg(value_name = "IN")]
        input: PathBuf,
        /// An .mps or .lp file, perhaps with .gz, .bz2, .xz or .zst, or - for standard output
        #[arg(value_name = "OUT")]
        output: PathBuf,
        /// The format to write [default: as OUT's extension says, and mps without one]
        #[arg(long, ignore_case = true)]
        format: Option<FormatName>,
    },
    /// List every option of `solve` and every key of `--set`, with its default
    #[command(after_help = "Example:\n  mip-driver options | grep cuts")]
    Options,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct SolveArguments {
    /// An MPS, LP, OPB or NL file, plain or compressed, or - for standard input
    pub(crate) model: PathBuf,
    /// End after this much wall-clock time, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// End after this many nodes
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) node_limit: Option<u64>,
    /// End when the process needs more than this much memory
    #[arg(long, value_name = "MIB", value_parser = whole)]
    pub(crate) memory_limit: Option<u64>,
    /// End at this relative gap, such as 0.01 for one percent
    #[arg(long, value_name = "RELATIVE", default_value = "0", value_parser = gap)]
    pub(crate) gap: f64,
    /// End when the objective value and the bound are at most this far apart
    #[arg(long, value_name = "DISTANCE", default_value = "0", value_parser = distance)]
    pub(crate) absolute_gap: f64,
    /// Want only solutions that are at least this good
    #[arg(long, value_name = "OBJECTIVE", allow_hyphen_values = true, value_parser = objective)]
    pub(crate) cutoff: Option<f64>,
    /// End at the first solution that is at least this good
    #[arg(long, value_name = "OBJECTIVE", allow_hyphen_values = true, value_parser = objective)]
    pub(crate) target: Option<f64>,
    /// End after this many solutions, each better than the last
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) solution_limit: Option<NonZeroUsize>,
    /// How far a solution may miss a row; more than 1e-6 is used only if it is needed
    #[arg(long, value_name = "TOLERANCE", default_value = "1e-6", value_parser = feasibility)]
    pub(crate) feasibility_tolerance: f64,
    /// How far from a whole number an LP's value is rounded before it is branched on
    #[arg(long, value_name = "TOLERANCE", default_value = "1e-6", value_parser = integrality)]
    pub(crate) integrality_tolerance: f64,
    /// Branch by the priorities in this file, which has a variable and a number on each line
    #[arg(long, value_name = "FILE")]
    pub(crate) priorities: Option<PathBuf>,
    /// How many threads to search with; without it, one for each core
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value = "0")]
    pub(crate) seed: u64,
    /// How the tree uses the constraint engine's own search
    #[arg(long, value_name = "MODE", default_value = "auto", ignore_case = true)]
    pub(crate) rapid: RapidName,
    /// Set a tuning option; `mip-driver options` lists them
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<Setting>,
    /// Solve the linear relaxation
    #[arg(long)]
    pub(crate) relax: bool,
    /// How to solve an LP, and the first LP of a MIP
    #[arg(long, value_name = "METHOD", default_value = "auto", ignore_case = true)]
    pub(crate) lp_method: LpMethodName,
    /// Print the duals and the basis, or an infeasible LP's Farkas ray; a MIP's integers are fixed
    #[arg(long)]
    pub(crate) duals: bool,
    /// Print the duals, and how far each cost and side of an LP can move with the same basis
    #[arg(long)]
    pub(crate) ranging: bool,
    /// Start an LP from the basis in this MPS basis file
    #[arg(long, value_name = "FILE")]
    pub(crate) basis: Option<PathBuf>,
    /// Write the optimal basis of an LP to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) write_basis: Option<PathBuf>,
    /// Start from the solution in this file, which may be partial or slightly infeasible
    #[arg(long, value_name = "FILE")]
    pub(crate) start: Option<PathBuf>,
    /// Write the best solution to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) solution: Option<PathBuf>,
    /// Save the search to this file at intervals and at the end, for `--resume`
    #[arg(long, value_name = "FILE")]
    pub(crate) checkpoint: Option<PathBuf>,
    /// About how long to work between two checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub(crate) checkpoint_interval: Duration,
    /// Go on from the checkpoint in this file
    #[arg(long, value_name = "FILE")]
    pub(crate) resume: Option<PathBuf>,
    /// Write an HTML page on the course of the run to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// For debugging: warn when a derivation cuts off the optimal solution in this file
    #[arg(long, value_name = "FILE")]
    pub(crate) known_solution: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Print no log, only warnings and the result
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct ExplainArguments {
    /// An MPS, LP, OPB or NL file, plain or compressed, or - for standard input
    pub(crate) model: PathBuf,
    /// End after this much wall-clock time, with the smallest set so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// End when the process needs more than this much memory
    #[arg(long, value_name = "MIB", value_parser = whole)]
    pub(crate) memory_limit: Option<u64>,
    /// Explain the linear relaxation
    #[arg(long)]
    pub(crate) relax: bool,
    /// Show every member of a large set, and not a few of each family
    #[arg(long, conflicts_with = "repair")]
    pub(crate) all: bool,
    /// Find the cheapest change of sides and bounds that makes the model feasible
    #[arg(long)]
    pub(crate) repair: bool,
    /// What it costs to move the sides and bounds with such names by one unit [default: 1]
    #[arg(long, value_name = "PATTERN=WEIGHT", requires = "repair")]
    pub(crate) weight: Vec<Weighting>,
    /// The sides and bounds with such names may not move
    #[arg(long, value_name = "PATTERN", requires = "repair")]
    pub(crate) keep: Vec<Pattern>,
    /// Write the infeasible set, or the repaired model, to this .mps or .lp file
    #[arg(long, value_name = "FILE", value_parser = model_file)]
    pub(crate) write: Option<PathBuf>,
    /// How many threads may decide whether there is a solution; without it, one for each core
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value = "0")]
    pub(crate) seed: u64,
    /// Set a tuning option of the solves on the way; `mip-driver options` lists them
    #[arg(long, value_name = "KEY=VALUE")]
    pub(crate) set: Vec<Setting>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Print no log, only warnings and the result
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum RapidName {
    Off,
    Paper,
    Auto,
}

impl From<RapidName> for Rapid {
    fn from(name: RapidName) -> Self {
        match name {
            RapidName::Off => Self::Off,
            RapidName::Paper => Self::Paper,
            RapidName::Auto => Self::Auto,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum LpMethodName {
    Auto,
    Dual,
    Primal,
    Barrier,
}

impl From<LpMethodName> for LpMethod {
    fn from(name: LpMethodName) -> Self {
        match name {
            LpMethodName::Auto => Self::Auto,
            LpMethodName::Dual => Self::Dual,
            LpMethodName::Primal => Self::Primal,
            LpMethodName::Barrier => Self::Barrier,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum FormatName {
    Mps,
    Lp,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Mps => Self::Mps,
            FormatName::Lp => Self::Lp,
        }
    }
}

fn nonnegative(text: &str) -> Option<f64> {
    text.parse().ok().filter(|&value| value >= 0.0)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = nonnegative(text).ok_or("expected a number of seconds, zero or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn gap(text: &str) -> Result<f64, &'static str> {
    nonnegative(text).ok_or("expected a number, zero or more, such as 0.01 for one percent")
}

/// A number that this setter of the options can take.
fn setting(text: &str, set: fn(Options, f64) -> Options) -> Result<f64, String> {
    let value = text.parse().unwrap_or(f64::NAN);
    match set(Options::new(), value).validate() {
        Err(OptionError::InvalidValue { expected, .. }) => Err(format!("expected {expected}")),
        _ => Ok(value),
    }
}

fn distance(text: &str) -> Result<f64, String> {
    setting(text, Options::absolute_gap)
}

fn objective(text: &str) -> Result<f64, String> {
    setting(text, Options::cutoff)
}

fn feasibility(text: &str) -> Result<f64, String> {
    setting(text, Options::feasibility_tolerance)
}

fn integrality(text: &str) -> Result<f64, String> {
    setting(text, Options::integrality_tolerance)
}

fn whole(text: &str) -> Result<u64, &'static str> {
    text.parse().or(Err("expected a whole number in plain digits, such as 4000"))
}

fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().or(Err("expected a whole number, one or more"))
}

/// A name that says the format is asked for at once, not after a long search.
fn model_file(text: &str) -> Result<PathBuf, &'static str> {
    match files::extension(Path::new(text)) {
        Some(other) if other != "mps" && other != "lp" => Err("expected an .mps or .lp file"),
        _ => Ok(text.into()),
    }
}
