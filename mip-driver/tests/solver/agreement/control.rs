//! A control of the solve from arbitrary bytes, and the ends other than the proof that it allows.

use mip_driver::{Model, Options, Outcome, Solver, Status, Variable};

use super::oracle::Answer;

/// The objective values of a sketch that differ, differ by far more than this.
const NOISE: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Control {
    None,
    /// These two are so many units worse than the optimum.
    Cutoff(f64),
    Target(f64),
    AbsoluteGap(f64),
    SolutionLimit(u64),
    Feasibility(f64),
    Integrality(f64),
    Priorities,
    /// It rounds the LP's point, and from this call on it knows the optimum's integers.
    Heuristic(u32),
    /// The solve goes on from the checkpoint that a few short ones have left.
    Resumed,
}

const CONTROLS: [Control; 13] = [
    Control::Cutoff(0.0),
    Control::Cutoff(1.0),
    Control::Cutoff(-1.0),
    Control::Target(0.0),
    Control::Target(3.0),
    Control::AbsoluteGap(3.0),
    Control::SolutionLimit(1),
    Control::SolutionLimit(2),
    Control::Feasibility(1e-8),
    Control::Integrality(0.1),
    Control::Priorities,
    Control::Heuristic(0),
    Control::Heuristic(2),
];

/// The value, as a minimum, that is so many units above the optimum. A unit grows with a huge one.
fn above(answer: &Answer, units: f64) -> f64 {
    let &Answer::Optimal { objective, .. } = answer else { return units };
    objective + units * (NOISE * objective.abs()).max(1.0)
}

impl Control {
    pub(super) fn new(bytes: &[u8]) -> Self {
        CONTROLS[bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % CONTROLS.len()]
    }

    /// `sign` turns the model's objective into the one that the answer minimises.
    pub(super) fn options(self, options: Options, answer: &Answer, sign: f64) -> Options {
        match self {
            Self::Cutoff(units) => options.cutoff(sign * above(answer, units)),
            Self::Target(units) => options.target(sign * above(answer, units)),
            Self::AbsoluteGap(gap) => options.absolute_gap(gap),
            Self::SolutionLimit(limit) => options.solution_limit(limit),
            Self::Feasibility(tolerance) => options.feasibility_tolerance(tolerance),
            Self::Integrality(tolerance) => options.integrality_tolerance(tolerance),
            Self::None | Self::Priorities | Self::Heuristic(_) | Self::Resumed => options,
        }
    }

    pub(super) fn apply<'a>(
        self,
        solver: Solver<'a>,
        model: &Model,
        answer: &'a Answer,
    ) -> Solver<'a> {
        let variables = (0..model.variable_count()).map(Variable::from_index);
        let Self::Heuristic(mut guesses) = self else {
            let priorities = variables.map(|of| (of, of.index() as i32 % 3 - 1));
            return solver.priorities(priorities.filter(|_| self == Self::Priorities));
        };
        solver.heuristic(move |point| {
            let values = match answer {
                Answer::Optimal { values, .. } if guesses == 0 => values,
                _ => point.values,
            };
            guesses = guesses.saturating_sub(1);
            let rounded = variables.clone().map(|of| (of, values[of.index()].round()));
            Ok(Some(
                rounded
                    .filter(|&(of, value)| {
                        (value - values[of.index()]).abs() < 0.4 && value.abs() < 1e19
                    })
                    .collect(),
            ))
        })
    }

    /// Whether the outcome, with so many improving solutions, is right. It is `None` if the control
    /// has no say, and the outcome must be the answer itself.
    pub(super) fn allows(
        self,
        outcome: &Outcome,
        solutions: u64,
        answer: &Answer,
        sign: f64,
    ) -> Option<bool> {
        let [objective, bound] =
            [outcome.objective(), outcome.bound].map(|value| value.map(|value| sign * value));
        let is_bound_right = match answer {
            Answer::Optimal { .. } => {
                bound.is_none_or(|bound| bound <= above(answer, NOISE.sqrt()))
            }
            Answer::Unbounded => bound.is_none(),
            Answer::Infeasible => true,
        };
        let is_right = match (self, outcome.status) {
            (Self::Cutoff(units), Status::Cutoff) => {
                let is_out_of_reach = matches!(answer, Answer::Optimal { .. } if units < 0.0)
                    || matches!(answer, Answer::Infeasible);
                is_out_of_reach && (objective, bound) == (None, Some(above(answer, units)))
            }
            (Self::Cutoff(units), _)
                if objective.is_some_and(|value| value > above(answer, units + NOISE.sqrt())) =>
            {
                false
            }
            (Self::Target(units), Status::TargetReached) => {
                objective? <= above(answer, units + NOISE)
            }
            (Self::AbsoluteGap(gap), Status::GapLimit) => objective? - bound? <= gap,
            (Self::SolutionLimit(limit), Status::SolutionLimit) => solutions == limit,
            (Self::SolutionLimit(limit), _) if solutions > limit => false,
            _ => return None,
        };
        Some(is_right && is_bound_right)
    }
}
