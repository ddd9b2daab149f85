//! AMPL's protocol: `mip-driver STUB -AMPL` solves `STUB.nl` and answers in `STUB.sol`.
//!
//! It is the command `solve` under another spelling, so its options are that command's flags.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::report::{Report, number};
use super::{Failure, console, files, settings};
use crate::io::Protocol;
use crate::{Model, Status};

const FLAG: &str = "-AMPL";

/// A shell cannot set the first of these variables, and neither can AMPL.
const OPTION_VARIABLES: [&str; 2] = ["mip-driver_options", "mip_driver_options"];

/// What other solvers call the most common options.
const SYNONYMS: [(&str, &str); 4] = [
    ("timelim", "time_limit"),
    ("timelimit", "time_limit"),
    ("mipgap", "gap"),
    ("mipgapabs", "absolute_gap"),
];

/// The options that the solution file states when the model's file has too few for its readers.
const USUAL_OPTIONS: [i32; 3] = [1, 1, 0];

/// The kind of a suffix of real numbers that belongs to the variables.
const REAL_VARIABLE_SUFFIX: u8 = 4;

pub(crate) const NAME_AND_VERSION: &str = concat!("mip-driver ", env!("CARGO_PKG_VERSION"));

/// How a run that AMPL has asked for differs from any other.
#[derive(Clone, Default)]
pub(crate) struct Call {
    answer: PathBuf,
    /// Whether the answer has the suffix `rc`. AMPL works out reduced costs itself, but Pyomo cannot.
    has_reduced_costs: bool,
}

/// If the arguments are those of the protocol, replaces them by those of `solve`.
pub(crate) fn translate(arguments: &mut Vec<OsString>) -> Result<Option<Call>, String> {
    if !arguments.iter().skip(1).any(|argument| argument == FLAG) {
        return Ok(None);
    }
    let mut given = arguments.split_off(1).into_iter().filter(|argument| argument != FLAG);
    let stub =
        PathBuf::from(given.next().ok_or("`-AMPL` needs the name of a `.nl` file before it")?);
    let mut model = stub.clone();
    if stub.extension().is_none_or(|extension| extension != "nl") {
        model.as_mut_os_string().push(".nl");
    }
    let variables = OPTION_VARIABLES.into_iter().filter_map(std::env::var_os);
    let mut words: Vec<String> =
        variables.flat_map(|text| split(&text.to_string_lossy())).collect();
    for argument in given {
        words.extend(
            argument
                .to_string_lossy()
                .splitn(2, '=')
                .filter(|word| !word.is_empty())
                .map(Into::into),
        );
    }
    let (mut call, mut is_quiet) =
        (Call { answer: model.with_extension("sol"), ..Call::default() }, true);
    arguments.push("solve".into());
    for pair in words.chunks(2) {
        let [key, value] = pair else {
            return Err(format!("the option `{}` has no value", pair[0]));
        };
        let key = key.to_lowercase();
        let key =
            SYNONYMS.iter().find(|synonym| synonym.0 == key).map_or(&*key, |synonym| synonym.1);
        let flag = key.replace('_', "-");
        match (key, settings::takes_value(&flag)) {
            ("wantsol", _) => {}
            ("outlev", _) => is_quiet = !is_on(key, value)?,
            ("rc", _) => call.has_reduced_costs = is_on(key, value)?,
            (_, Some(true)) => arguments.push(format!("--{flag}={value}").into()),
            (_, Some(false)) => {
                let flag = OsString::from(format!("--{flag}"));
                arguments.retain(|argument| *argument != flag);
                arguments.extend(is_on(key, value)?.then_some(flag));
            }
            (_, None) => arguments.push(format!("--set={key}={value}").into()),
        }
    }
    arguments.extend(is_quiet.then(|| "--quiet".into()));
    arguments.extend(["--".into(), model.into()]);
    Ok(Some(call))
}

/// The keys and values in a text such as `gap=0.01 threads 2 report="my run.html"`.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for letter in text.chars() {
        match letter {
            _ if quote == Some(letter) => quote = None,
            '"' | '\'' if quote.is_none() => quote = Some(letter),
            _ if quote.is_none() && (letter == '=' || letter.is_whitespace()) => {
                words.push(String::new())
            }
            _ => words.last_mut().into_iter().for_each(|word| word.push(letter)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn is_on(key: &str, value: &str) -> Result<bool, String> {
    match &*value.to_lowercase() {
        "true" | "on" | "yes" => Ok(true),
        "false" | "off" | "no" => Ok(false),
        level => level
            .parse::<u32>()
            .map(|level| level > 0)
            .map_err(|_| format!("option `{key}` takes 0 or 1, not `{value}`")),
    }
}

/// AMPL's `solve_result_num`. Its hundreds mean solved, infeasible, unbounded, a limit and a failure.
fn result_code(status: Status, has_solution: bool) -> u32 {
    let limit = if has_solution { 400 } else { 470 };
    match status {
        Status::Optimal => 0,
        Status::GapLimit => 1,
        Status::Infeasible => 200,
        Status::Unbounded => 300,
        Status::Interrupted => limit + 1,
        Status::TimeLimit => limit + 2,
        Status::NodeLimit => limit + 3,
        Status::MemoryLimit => limit + 4,
        Status::SolutionLimit => limit + 5,
        Status::TargetReached => limit + 6,
        Status::Cutoff => limit + 7,
        Status::NumericalTrouble => 500,
    }
}

impl Call {
    pub(crate) fn answer_path(&self) -> &Path {
        &self.answer
    }

    /// Writes the solution file and prints its message.
    pub(crate) fn answer(
        &self,
        read: Option<(&Model, &Protocol)>,
        status: Status,
        report: &Report,
    ) -> Result<(), Failure> {
        let (model, protocol) =
            read.ok_or_else(|| format!("reading ended early with the status {status}"))?;
        let objective = report
            .solution
            .as_ref()
            .map(|best| format!("; objective {}", number(best.objective())));
        let message = format!("{NAME_AND_VERSION}: {status}{}", objective.unwrap_or_default());
        let values = report.solution.as_ref().map_or(&[][..], |solution| solution.values());
        let duals = report.duals.as_ref().map_or(&[][..], |duals| &duals.rows);
        let Protocol { options, tolerance } = protocol;
        let options =
            if options.len() < USUAL_OPTIONS.len() { &USUAL_OPTIONS[..] } else { options };

        // A count that is two too high announces the tolerance.
        let count = options.len() + if tolerance.is_some() { 2 } else { 0 };
        let mut text = format!("{message}\n\nOptions\n{count}\n");
        options.iter().try_for_each(|option| writeln!(text, "{option}"))?;
        let counts = [model.row_count(), duals.len(), model.variable_count(), values.len()];
        counts.iter().try_for_each(|count| writeln!(text, "{count}"))?;
        tolerance
            .iter()
            .chain(duals)
            .chain(values)
            .try_for_each(|value| writeln!(text, "{:?}", value + 0.0))?;
        writeln!(text, "objno 0 {}", result_code(status, report.solution.is_some()))?;
        if let Some(duals) = report.duals.as_ref().filter(|_| self.has_reduced_costs) {
            let costs = &duals.reduced_costs;
            writeln!(text, "suffix {REAL_VARIABLE_SUFFIX} {} 3 0 0\nrc", costs.len())?;
            costs.iter().enumerate().try_for_each(|(at, cost)| writeln!(text, "{at} {cost:?}"))?;
        }
        files::write_text(&self.answer, &text)?;
        console::print(&message)
    }
}
