//! The constraint engine with a selector for each member, whose cores name the members they use.
//!
//! A test assumes the selectors of the members that are on. What the engine learns names the
//! selectors that it rests on, so it serves every later test. The engine holds a relaxation: it has
//! no sets, and only propagates the reals. So its cores are proofs, and its points need the check.

use cp_engine::{Bound, Engine, Limits};

use super::member::bare_column;
use super::part::Inequality;
use super::{Answer, Part};
use crate::bridge::Bridge;
use crate::control::{Status, Stop};
use crate::model::Indicator;
use crate::numerics::Side;
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::problem::{Implication, Problem};

/// The work between two looks at the clock and the interrupt: under a tenth of a second.
const WORK_BETWEEN_POLLS: u64 = 20_000_000;

/// Each test in a row that the engine fails at halves its work for the next, up to so many times.
const MOST_HALVINGS: u32 = 6;

pub(super) struct Cores {
    bridge: Bridge,
    engine: Engine,
    /// Each selector with its member's position, in order of both.
    selectors: Vec<(Bound, usize)>,
    halvings: u32,
}

impl Cores {
    pub(super) fn new(part: &Part, stop: &Stop) -> Result<Self, Status> {
        let mut problem = Problem::default();
        for column in &part.model().columns {
            let (lower, upper) = bare_column(column, false).hull();
            let is_integer = column.kind.is_integer();
            problem.add_column(0.0, lower.floor(), upper.ceil(), is_integer);
        }
        let add = |position| {
            let inequality = part.inequality(position).filter(|own| own.limit.is_finite())?;
            Some((add_selected(&mut problem, inequality), position))
        };
        let columns: Vec<_> = (0..part.len()).filter_map(add).collect();
        let (bridge, engine) = Bridge::load(&problem, stop)?;
        let selector = |(column, position)| Some((bridge.integer(column)?.at_least(1), position));
        let selectors = columns.into_iter().filter_map(selector).collect();
        Ok(Self { bridge, engine, selectors, halvings: 0 })
    }

    pub(super) fn test(&mut self, part: &Part, work: u64, stop: &Stop) -> Answer {
        let answer = self.search(part, work >> self.halvings, stop);
        self.halvings = if answer.is_some() { 0 } else { MOST_HALVINGS.min(self.halvings + 1) };
        answer.unwrap_or(Answer::Unknown(Status::NodeLimit))
    }

    fn search(&mut self, part: &Part, mut work: u64, stop: &Stop) -> Option<Answer> {
        let selectors = self.selectors.iter().filter(|&&(_, position)| part.is_on(position));
        let assumptions: Vec<_> = selectors.map(|&(selector, _)| selector).collect();
        while work > 0 && !stop.is_due() {
            let piece = work.min(WORK_BETWEEN_POLLS);
            work -= piece;
            let solver = self.engine.solver().assume(&assumptions);
            let outcome = solver.limits(Limits::new().work(piece)).satisfy().ok()?;
            if let Some(core) = outcome.core {
                let positions = core.assumptions.iter().map(|&selector| self.position(selector));
                return positions.collect::<Option<_>>().map(Answer::Infeasible);
            }
            if let Some(solution) = outcome.solution {
                let value = |column| Some(solution.value(self.bridge.integer(column)?) as f64);
                let point: Option<Vec<_>> = (0..part.model().variable_count()).map(value).collect();
                return point.filter(|point| part.admits(point)).map(Answer::Feasible);
            }
        }
        None
    }

    fn position(&self, selector: Bound) -> Option<usize> {
        let found = self.selectors.binary_search_by_key(&selector.var(), |own| own.0.var());
        Some(self.selectors[found.ok()?].1)
    }
}

/// Adds an inequality that holds when a new binary is 1, and returns that binary.
fn add_selected(problem: &mut Problem, inequality: Inequality) -> usize {
    let Inequality { mut terms, limit, condition } = inequality;
    let selector = problem.add_column(0.0, 0.0, 1.0, true);
    let trigger =
        condition.map_or(selector, |condition| add_conjunction(problem, selector, condition));
    let imply = |column, side, bound| Implication { trigger, when: true, column, side, bound };
    let is_whole = terms.iter().all(|&(at, value)| problem.is_integer[at] && value.fract() == 0.0);
    let largest =
        |&(at, value): &(usize, f64)| (value * problem.lower[at]).max(value * problem.upper[at]);
    let size: f64 = terms.iter().map(|term| largest(term).abs()).sum();
    match terms[..] {
        [(column, 1.0)] => problem.implications.push(imply(column, Side::Upper, limit)),
        [(column, -1.0)] => problem.implications.push(imply(column, Side::Lower, -limit)),
        // With the exact big M, a clause stays a clause and a knapsack a knapsack.
        _ if is_whole && limit.fract() == 0.0 && size + limit.abs() < LARGEST_EXACT_INTEGER => {
            let excess = (terms.iter().map(largest).sum::<f64>() - limit).max(0.0);
            terms.push((trigger, excess));
            problem.add_row(f64::NEG_INFINITY, terms, limit + excess);
        }
        _ => {
            let slack = problem.add_column(0.0, 0.0, f64::INFINITY, is_whole);
            terms.push((slack, -1.0));
            problem.add_row(f64::NEG_INFINITY, terms, limit);
            problem.implications.push(imply(slack, Side::Upper, 0.0));
        }
    }
    selector
}

/// A new binary that is 1 when the selector is and the condition holds.
fn add_conjunction(problem: &mut Problem, selector: usize, condition: Indicator) -> usize {
    let both = problem.add_column(0.0, 0.0, 1.0, true);
    let literal = (condition.trigger.index(), if condition.when { 1.0 } else { -1.0 });
    let terms = [literal, (selector, 1.0), (both, -1.0)];
    problem.add_row(f64::NEG_INFINITY, terms, f64::from(condition.when));
    both
}
