//! Which column to branch on: reliability branching with the hybrid score.
//!
//! A column's score is mostly the product of its two expected gains. Until its pseudocosts rest on
//! enough observations, the gains are measured by strong branching. Conflicts, failures and
//! inferences break ties, and count for more the more degenerate the LP is.

use std::rc::Rc;

use cp_engine::{Bound, Var};

use super::nodes::NodeId;
use super::selection::{Descent, Open};
use super::strong::Trial;
use super::{Closed, Tree};
use crate::site::{Direction, Fractional, Site, WarmStart};

/// Strong branching stops after this many columns in a row that do not beat the best.
const LOOKAHEAD: u32 = 6;

/// The weights of the tie-breakers, beside 1 for the gains.
const CONFLICT_WEIGHT: f64 = 1e-2;
const FAILURE_WEIGHT: f64 = 1e-3;
const INFERENCE_WEIGHT: f64 = 1e-4;

/// Above this degenerate share the gains say little. Their weight is then divided by the factor.
const DEGENERATE_SHARE: f64 = 0.8;
const DEGENERATE_FACTOR: f64 = 100.0;

pub(super) struct Branch {
    pub(super) var: Var,
    pub(super) candidate: Fractional,
    pub(super) first: Direction,
    /// By direction, what strong branching proved of the child's objective.
    pub(super) bounds: [f64; 2],
    /// The LP's objective, if the children's gains over it should be recorded.
    pub(super) objective: Option<f64>,
}

pub(super) enum Choice {
    Branch(Branch),
    /// One branch failed in strong branching, so the other holds at the node.
    Tighten(Bound),
    /// The incumbent or the node's bounds changed, so the node should be looked at again.
    Reconsider,
}

impl Branch {
    /// A branch on a column whose LP value says nothing about its gains.
    pub(super) fn blind(var: Var, column: usize, value: f64) -> Self {
        let (candidate, bounds) = (Fractional { column, value }, [f64::NEG_INFINITY; 2]);
        Self { var, candidate, first: Direction::Down, bounds, objective: None }
    }

    pub(super) fn child(
        &self,
        id: NodeId,
        direction: Direction,
        bound: f64,
        estimate: f64,
        warm_start: Option<Rc<WarmStart>>,
        site: &Site<'_, '_>,
    ) -> Open {
        let candidate = self.candidate;
        let gains = Direction::BOTH.map(|direction| site.pseudocosts.gain(candidate, direction));
        let bound = bound.max(self.bounds[direction as usize]);
        let estimate = (estimate + gains[direction as usize] - gains[0].min(gains[1])).max(bound);
        let descent = self.objective.map(|parent_objective| Descent {
            candidate,
            direction,
            parent_objective,
        });
        Open { id, bound, estimate, descent, warm_start, starts_plunge: false }
    }
}

/// The best objective to expect below a node: each fractional column is rounded its cheaper way.
pub(super) fn estimate(site: &Site<'_, '_>, bound: f64, fractionals: &[Fractional]) -> f64 {
    let gain = |&candidate: &Fractional| {
        let [down, up] =
            Direction::BOTH.map(|direction| site.pseudocosts.gain(candidate, direction));
        down.min(up)
    };
    bound + fractionals.iter().map(gain).sum::<f64>()
}

/// A smaller change of an objective of this size is noise.
pub(super) fn least_gain(objective: f64) -> f64 {
    1e-6_f64.max(1e-9 * objective.abs())
}

/// Maps a value to between 0 and 1, and its mean to a half.
fn relative(value: f64, mean: f64) -> f64 {
    value / (value + mean).max(f64::MIN_POSITIVE)
}

struct Scorer {
    gain_weight: f64,
    mean_gain: f64,
    least_gain: f64,
}

impl Scorer {
    fn score(&self, gains: [f64; 2], tie_break: f64) -> f64 {
        let product = gains[0].max(self.least_gain) * gains[1].max(self.least_gain);
        self.gain_weight * relative(product, self.mean_gain * self.mean_gain) + tie_break
    }
}

struct Candidate {
    fractional: Fractional,
    var: Var,
    tie_break: f64,
    score: f64,
}

impl Tree<'_, '_> {
    /// Chooses among `fractionals`, of which there is at least one.
    pub(super) fn choose(&mut self) -> Result<Choice, Closed> {
        let objective = self.site.relaxation.objective();
        let share = self.site.relaxation.lp.degeneracy().share;
        self.evidence.observe_degeneracy(share);
        let is_degenerate = share > DEGENERATE_SHARE;
        let scorer = Scorer {
            gain_weight: if is_degenerate { DEGENERATE_FACTOR.recip() } else { 1.0 },
            mean_gain: self.site.pseudocosts.mean_gain().max(least_gain(objective)),
            least_gain: least_gain(objective).max(1e-4 * self.site.pseudocosts.mean_gain()),
        };
        let candidates = self.candidates(&scorer);
        let reliability = self.reliability(is_degenerate);
        let is_reliable = |site: &Site<'_, '_>, c: &Candidate| {
            site.pseudocosts.observations(c.fractional.column) >= reliability
        };
        let unmeasured = [f64::NEG_INFINITY; 2];
        let reliable = candidates.iter().find(|candidate| is_reliable(&self.site, candidate));
        let mut best = reliable.map(|candidate| (candidate.score, candidate, unmeasured));
        let mut misses = 0;
        self.strong.begin();
        for candidate in &candidates {
            let is_outranked = best.is_some_and(|best| std::ptr::eq(best.1, candidate));
            if misses >= LOOKAHEAD
                || (is_outranked && self.evaluated > 1)
                || candidates.len() == 1
                || (best.is_some() && self.reliability(is_degenerate) == 0)
            {
                break;
            }
            if is_reliable(&self.site, candidate) {
                continue;
            }
            self.check_limits()?;
            let (gains, bounds) = match self.strong.try_both(
                &mut self.site,
                candidate.var,
                candidate.fractional,
                &mut self.evidence,
            )? {
                Trial::Measured { gains, bounds } => (gains, bounds),
                Trial::Holds(bound) => return Ok(Choice::Tighten(bound)),
                Trial::Improved => return Ok(Choice::Reconsider),
            };
            let score = scorer.score(gains, candidate.tie_break);
            misses += 1;
            if best.is_none_or(|best| score > best.0) {
                (best, misses) = (Some((score, candidate, bounds)), 0);
            }
        }
        let (_, chosen, bounds) = best.unwrap_or((0.0, &candidates[0], unmeasured));
        let first = self.first_direction(chosen);
        Ok(Choice::Branch(Branch {
            var: chosen.var,
            candidate: chosen.fractional,
            first,
            bounds,
            objective: Some(objective),
        }))
    }

    /// The fractional columns, best first by what is known without an LP.
    fn candidates(&mut self, scorer: &Scorer) -> Vec<Candidate> {
        let Site { bridge, engine, pseudocosts, other_work, .. } = &mut self.site;
        *other_work += 100 * self.fractionals.len() as u64;
        let with_vars =
            self.fractionals.iter().filter_map(|&f| Some((f, bridge.integer(f.column)?)));
        let inferences = |f: Fractional, var| {
            Direction::BOTH
                .map(|d| 0.1 + engine.mean_inferences(d.bound(var, f.value)))
                .iter()
                .product::<f64>()
        };
        let count = self.fractionals.len() as f64;
        let mean_activity =
            with_vars.clone().map(|(_, var)| engine.activity(var)).sum::<f64>() / count;
        let mean_inferences =
            with_vars.clone().map(|(f, var)| inferences(f, var)).sum::<f64>() / count;
        let candidate = |(fractional, var): (Fractional, Var)| {
            let failures = Direction::BOTH.map(|d| pseudocosts.failure_rate(fractional.column, d));
            let tie_break = CONFLICT_WEIGHT * relative(engine.activity(var), mean_activity)
                + FAILURE_WEIGHT
                    * relative(failures[0] + failures[1], 2.0 * pseudocosts.mean_failure_rate())
                + INFERENCE_WEIGHT * relative(inferences(fractional, var), mean_inferences);
            let gains = Direction::BOTH.map(|direction| pseudocosts.gain(fractional, direction));
            Candidate { fractional, var, tie_break, score: scorer.score(gains, tie_break) }
        };
        let mut candidates: Vec<Candidate> = with_vars.map(candidate).collect();
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        candidates
    }

    /// The observations that make a pseudocost reliable. It is 0, so nothing is measured, when
    /// strong branching has spent its budget, or when the LP is degenerate and it tells nothing.
    fn reliability(&self, is_degenerate: bool) -> u32 {
        let other_work = self.tree_work() - self.strong.work() - self.scheduler.work();
        let is_idle =
            is_degenerate && self.evidence.idle_trials > 10 + 2 * self.evidence.telling_trials;
        let wanted = if self.task.nesting() > 0 {
            1
        } else {
            self.site.run.options.tuning.branching_reliability as u32
        };
        if is_idle { 0 } else { self.strong.affordable(wanted, other_work, &self.site) }
    }

    /// Up for a binary, since setting one to 1 usually decides more; otherwise the way that the
    /// incumbent or the LP leans.
    fn first_direction(&self, candidate: &Candidate) -> Direction {
        let Fractional { column, value } = candidate.fractional;
        match &self.site.incumbent.guide {
            _ if self.site.problem.is_binary(column) && self.evaluated % 4 != 3 => Direction::Up,
            Some(guide) => Direction::up_if(guide[column] > value),
            None => Direction::up_if(candidate.fractional.fraction() > 0.3),
        }
    }
}
