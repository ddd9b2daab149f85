//! The property that the fuzz target and the seeded test both check: on a small model, under any
//! options, with any start, with rows held back as lazy, and in each `Rapid` mode, the solver agrees with exact enumeration.

mod control;
mod elimination;
mod generate;
mod oracle;
mod settings;
mod shrink;
mod sketch;
mod usage;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use arbitrary::Unstructured;
use mip_driver::{Event, Format, Model, Options, Outcome, Rapid, Reader, Solution, Solver, Status};
use tempfile::TempDir;

use self::control::Control;
use self::oracle::Answer;
use self::settings::Settings;
pub use self::settings::switches;
use self::sketch::Sketch;
use self::usage::Usage;

/// These models take milliseconds, so a solve that reaches this limit would never end.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// How far an objective may be from the exact one: absolutely, and as a share of its size.
const ABSOLUTE_TOLERANCE: f64 = 1e-5;
const RELATIVE_TOLERANCE: f64 = 1e-8;

/// With whole costs and no reals, the optimum is exact but for the rounding of its sum.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Debug, PartialEq)]
struct Case {
    sketch: Sketch,
    settings: Settings,
    usage: Usage,
    control: Control,
}

/// Solves the model that the bytes describe in each mode. A disagreement is shrunk, and returned
/// as an LP file whose first comments say what is wrong and under which options.
pub fn check(bytes: &[u8]) -> Result<Vec<Outcome>, String> {
    check_under(bytes, Control::None)
}

/// The same with a cutoff, a limit, a tolerance, priorities or a heuristic of the user's.
pub fn check_with_control(bytes: &[u8]) -> Result<Vec<Outcome>, String> {
    check_under(bytes, Control::new(bytes))
}

/// The same for a solve that is stopped and resumed.
pub fn check_resumed(bytes: &[u8]) -> Result<Vec<Outcome>, String> {
    check_under(bytes, Control::Resumed)
}

/// The options to go on from solves that end after presolve, at a solution, and in the tree.
fn after_short_solves(model: &Model, options: Options, file: &Path) -> Result<Options, String> {
    let (saving, resuming) = (options.clone().checkpoint(file), options.resume(file));
    let again = resuming.clone().checkpoint(file);
    for short in [saving.node_limit(0), again.clone().solution_limit(1), again.node_limit(3)] {
        model.solve(&short).map_err(|error| error.to_string())?;
    }
    Ok(resuming)
}

fn check_under(bytes: &[u8], control: Control) -> Result<Vec<Outcome>, String> {
    let data = &mut Unstructured::new(bytes);
    let (Ok(mut settings), Ok(sketch)) = (Settings::new(data), generate::sketch(data)) else {
        return Ok(Vec::new());
    };
    // Under a constant that swamps the costs, an `f64` cannot tell which solution is optimal.
    settings.knows_solution &= sketch.constant < 1 << f64::MANTISSA_DIGITS;
    let usage = Usage::new(bytes).ok().filter(|_| control != Control::Resumed).unwrap_or_default();
    let case = Case { sketch, settings, usage, control };
    let answer = oracle::answer(&case.sketch);
    let in_mode = |mode| case.run(mode, &answer).map_err(|fault| case.report(mode, fault));
    [Rapid::Off, Rapid::Paper, Rapid::Auto].into_iter().map(in_mode).collect()
}

impl Case {
    fn model(&self) -> Model {
        self.sketch.to_model().expect("a sketch is a valid model")
    }

    fn run(&self, mode: Rapid, answer: &Answer) -> Result<Outcome, String> {
        let (model, mut warnings) = (self.model(), Vec::new());
        let options = self.settings.options().rapid(mode).time_limit(TIME_LIMIT);
        let (sign, mut solutions) = (self.sketch.sign() as f64, 0);
        let mut options = self.control.options(options, answer, sign);
        let folder = (self.control == Control::Resumed).then(|| TempDir::new().expect("a folder"));
        if let Some(folder) = &folder {
            options = after_short_solves(&model, options, &folder.path().join("checkpoint"))?;
        }
        let shown = self.usage.without_lazy_rows(&model);
        let mut solver = self.usage.apply(Solver::new(&shown, &options), &model, answer);
        solver = self.control.apply(solver, &model, answer);
        if let (Answer::Optimal { values, .. }, true) = (answer, self.settings.knows_solution) {
            solver = solver.known_solution(values.clone());
        }
        let solver = solver.on_event(|event| match event {
            Event::Warning(text) if !self.usage.explains(text) => warnings.push(text.to_owned()),
            Event::Incumbent { .. } => solutions += 1,
            _ => {}
        });
        let outcome = catch_unwind(AssertUnwindSafe(|| solver.solve()))
            .map_err(|_| "the solver panics")?
            .map_err(|error| error.to_string())?;
        if let Some(solution) = &outcome.solution {
            check_exactly(&model, solution)?;
        }
        let verdict = self.control.allows(&outcome, solutions, answer, sign);
        if !verdict.unwrap_or_else(|| self.agrees(&outcome, answer)) {
            let Outcome { status, bound, .. } = outcome;
            return Err(format!("{status} at {:?}, bound {bound:?}", outcome.objective()));
        }
        warnings.pop().map_or(Ok(outcome), Err)
    }

    /// A solution that has passed the exact check may beat the oracle only by using the tolerance
    /// of a large side.
    fn agrees(&self, outcome: &Outcome, answer: &Answer) -> bool {
        let may_be_better = self.sketch.has_large_side();
        match (answer, outcome.status) {
            (Answer::Infeasible, Status::Infeasible) | (Answer::Unbounded, Status::Unbounded) => {
                true
            }
            (Answer::Infeasible, Status::Optimal) => may_be_better,
            (&Answer::Optimal { objective, .. }, Status::Optimal) => {
                let is_whole = !self.sketch.has_reals() && self.sketch.cost_divisor == 1;
                let share = if is_whole { ROUNDING } else { RELATIVE_TOLERANCE };
                let tolerance = ABSOLUTE_TOLERANCE + share * objective.abs();
                [outcome.objective(), outcome.bound].into_iter().all(|value| {
                    let excess = value.map(|value| self.sketch.sign() as f64 * value - objective);
                    excess.is_some_and(|e| e <= tolerance && (may_be_better || e >= -tolerance))
                })
            }
            _ => false,
        }
    }

    fn report(&self, mode: Rapid, fault: String) -> String {
        let fault_of = |case: &Self| case.run(mode, &oracle::answer(&case.sketch)).err();
        // Each step of shrinking an endless solve would wait for the limit.
        let is_endless = |fault: &str| fault.starts_with(&Status::TimeLimit.to_string());
        let case = match is_endless(&fault) {
            true => self.clone(),
            false => {
                shrink::shrink(self.clone(), |case| fault_of(case).is_some_and(|f| !is_endless(&f)))
            }
        };
        let fault = if case == *self { fault } else { fault_of(&case).unwrap_or(fault) };
        let mut file = Vec::new();
        case.model().write_to(&mut file, Format::Lp).expect("a vector takes any bytes");
        format!(
            "\\ found: {fault}\n\\ exact, as a minimum: {:?}\n\\ options: --rapid {} {}\n\\ {:?}\n{}",
            oracle::answer(&case.sketch),
            format!("{mode:?}").to_lowercase(),
            case.settings,
            (case.usage, case.control),
            String::from_utf8_lossy(&file),
        )
    }
}

/// Passes the solution through the check in rational arithmetic, which shares no code with `solve`.
pub fn check_exactly(model: &Model, solution: &Solution) -> Result<(), String> {
    let mut text = format!("=obj= {}\n", solution.objective());
    text.extend(
        model.variables().map(|view| format!("{} {}\n", view.name, solution[view.variable])),
    );
    let loaded = Reader::new().read_solution_from(text.as_bytes(), "solution", model);
    let verdict = model.check(&loaded.map_err(|error| error.to_string())?.content);
    verdict.violations.first().map_or(Ok(()), |violation| Err(violation.to_string()))
}
