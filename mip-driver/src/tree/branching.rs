//! Which column to branch on: reliability branching.
//!
//! Columns are ranked by their pseudocosts. Those whose pseudocosts rest on too few observations
//! are measured by strong branching, best first, until that stops finding better ones. The best then
//! competes with a branching on the set that it belongs to.

use std::ops::ControlFlow::{Break, Continue};

use super::scoring::{Candidate, Scorer};
use super::sets::SetBranching;
use super::strong::StrongBranching;
use super::{Branch, Choice, Closed, UNPROVED, steps_on};
use crate::node::{Direction, Fractional, SearchState};

/// Strong branching stops after this many columns in a row that do not beat the best.
const LOOKAHEAD: u32 = 6;

/// Above this degenerate share the gains say little.
pub(super) const DEGENERATE_SHARE: f64 = 0.8;

/// On such an LP strong branching stops once its LPs without a gain exceed the first number, plus the
/// second for each LP with a gain.
const LPS_WITHOUT_GAIN: (u64, u64) = (10, 2);

/// At one node in this many a binary goes the incumbent's way, for variety.
const GUIDED_PERIOD: u64 = 4;

/// With no incumbent a column goes up from this fraction, since that usually decides more.
const UP_FRACTION: f64 = 0.3;

/// Chooses among the state's fractional columns, of which there is at least one.
pub(super) fn choose(
    strong: &mut StrongBranching,
    sets: &mut SetBranching,
    state: &mut SearchState,
) -> Result<Choice, Closed> {
    let objective = Some(state.relaxation.objective());
    let share = state.relaxation.lp.degeneracy().share;
    state.tree.observe_degeneracy(share);
    let is_degenerate = share > DEGENERATE_SHARE;
    let scorer = Scorer::new(state, is_degenerate);
    let candidates = scorer.rank(state);
    let observations = reliability(strong, is_degenerate, state);
    let is_reliable = |state: &SearchState, candidate: &Candidate| {
        candidates.len() == 1
            || state.pseudocosts.observations(candidate.fractional.column) >= observations
    };
    let first_reliable = candidates.iter().position(|c| is_reliable(state, c));
    let mut best = first_reliable.map(|rank| (candidates[rank].score, rank, UNPROVED));
    let mut misses = 0;
    strong.begin();
    for (rank, candidate) in candidates.iter().enumerate() {
        // Below the root, the columns ranked under a reliable best are not worth an LP.
        let is_at_best = best.is_some_and(|best| best.1 == rank) && state.tree.nodes > 1;
        let is_spent = best.is_some() && reliability(strong, is_degenerate, state) == 0;
        if misses >= LOOKAHEAD || is_at_best || is_spent {
            break;
        }
        if is_reliable(state, candidate) {
            continue;
        }
        state.check_limits()?;
        let column = candidate.fractional;
        let [gains, bounds] = match strong.try_both(state, &steps_on(column), Some(column))? {
            Continue(measured) => measured,
            Break(choice) => return Ok(choice),
        };
        let score = scorer.score(candidate, gains);
        misses += 1;
        if best.is_none_or(|best| score > best.0) {
            (best, misses) = (Some((score, rank, bounds)), 0);
        }
    }
    let (score, rank, bounds) = best.unwrap_or((candidates[0].score, 0, UNPROVED));
    let is_better = |gains| scorer.score(&candidates[rank], gains) > score;
    let candidate = candidates[rank].fractional;
    if let Some(choice) = sets.challenge(candidate, is_better, strong, state)? {
        return Ok(choice);
    }
    let first = first_direction(candidate, state);
    Ok(Choice::Branch(Branch { candidate, steps: steps_on(candidate), first, bounds, objective }))
}

/// The observations that make a pseudocost reliable. It is 0, so nothing is measured, when
/// strong branching has spent its budget, or when the LP is degenerate and it tells nothing.
pub(super) fn reliability(
    strong: &StrongBranching,
    is_degenerate: bool,
    state: &SearchState,
) -> u32 {
    let allowed = LPS_WITHOUT_GAIN.0 + LPS_WITHOUT_GAIN.1 * state.tree.strong_lps_with_gain;
    if is_degenerate && state.tree.strong_lps_without_gain > allowed {
        return 0;
    }
    let wanted = state.task.tuning.branching_reliability.min(u32::MAX.into()) as u32;
    strong.affordable(wanted, state)
}

/// Mostly up for a binary, since setting one to 1 usually decides more; otherwise the way that
/// the incumbent or the LP leans.
fn first_direction(candidate: Fractional, state: &SearchState) -> Direction {
    let is_guided = (state.tree.nodes + 1).is_multiple_of(GUIDED_PERIOD);
    match &state.incumbent.guide {
        _ if state.problem.is_binary(candidate.column) && !is_guided => Direction::Up,
        Some(guide) => Direction::up_if(guide[candidate.column] > candidate.value),
        None => Direction::up_if(candidate.fraction() > UP_FRACTION),
    }
}
