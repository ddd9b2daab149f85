//! "The result is at least one of these terms", the half of minimum, maximum and element that
//! differences cannot state.
//!
//! The result is at least the least term that is still a candidate. When only one candidate fits
//! below the result's upper bound, that one must.

use crate::domain::{Bound, Failure, Var};
use crate::propagate::{Explanation, INFINITE, Inference, Priority, Propagator, Term};

/// A longer list waits for the rows, which would otherwise have it scanned after each of their moves.
const MOST_CHEAP_CANDIDATES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) term: Term,
    /// The term is no candidate once this holds.
    pub(super) withdrawn: Option<Bound>,
}

pub(super) struct Support {
    result: Term,
    candidates: Vec<Candidate>,
    /// The places of the two least candidates at the last scan.
    supports: [Option<usize>; 2],
}

impl Support {
    pub(super) fn new(result: Term, candidates: Vec<Candidate>) -> Self {
        Self { result, candidates, supports: [None; 2] }
    }

    /// Whether the last scan's two candidates still show that nothing can be inferred.
    fn is_supported(&self, inference: &Inference<'_>) -> bool {
        let fits = |place: Option<usize>, limit: i128| {
            place.map(|place| &self.candidates[place]).is_some_and(|candidate| {
                candidate.is_standing(inference) && candidate.term.lower(inference) <= limit
            })
        };
        fits(self.supports[0], self.result.lower(inference))
            && fits(self.supports[1], self.result.upper(inference))
    }
}

impl Propagator for Support {
    fn watches(&self) -> Vec<Var> {
        let terms = self.candidates.iter().map(|candidate| candidate.term.var);
        let withdrawals = self.candidates.iter().filter_map(|candidate| candidate.withdrawn);
        terms.chain(withdrawals.map(Bound::var)).chain([-self.result.var]).collect()
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        if self.is_supported(inference) {
            return Ok(());
        }
        inference.count_work(4 * self.candidates.len());
        let (mut best, mut next, mut least, mut second) = (None, None, INFINITE, INFINITE);
        for (index, candidate) in self.candidates.iter().enumerate() {
            let lower = candidate.term.lower(inference);
            if lower < second && candidate.is_standing(inference) {
                if lower < least {
                    (next, second, best, least) = (best, least, Some(index), lower);
                } else {
                    (next, second) = (Some(index), lower);
                }
            }
        }
        self.supports = [best, next];
        let Some(best) = best else { return Err(inference.fail()) };
        if let Some(bound) = self.result.worthwhile(least, inference)? {
            inference.infer(bound)?;
        }
        let upper = self.result.upper(inference);
        if second > upper
            && let Some(bound) = (-self.candidates[best].term).worthwhile(-upper, inference)?
        {
            inference.infer_noting(bound, best)?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        if self.candidates.len() > MOST_CHEAP_CANDIDATES {
            Priority::Costly
        } else {
            Priority::Cheap
        }
    }

    /// A note names the only candidate that fits. Without one, the bound is the result's.
    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        let only = explanation.note();
        let others = self.candidates.iter().enumerate().filter(|(index, _)| Some(*index) != only);
        let others = others.map(|(_, candidate)| candidate);
        let reached = match (bound, only) {
            (None, _) => INFINITE,
            (Some(bound), None) => self.result.shifted(bound.value),
            (Some(bound), Some(only)) => {
                let asked = -(-self.candidates[only].term).shifted(bound.value);
                let standing = others.clone().filter(|other| !other.is_withdrawn(explanation));
                let lowers = standing.map(|other| other.lower(explanation));
                let reached = lowers.fold(asked + 1, i128::min);
                explanation.add(self.result.at_most(reached - 1));
                reached
            }
        };
        for other in others {
            match other.withdrawn {
                Some(withdrawn) if other.lower(explanation) < reached => explanation.add(withdrawn),
                _ => explanation.add(other.term.at_least(reached)),
            }
        }
    }
}

impl Candidate {
    fn is_standing(&self, inference: &Inference<'_>) -> bool {
        !self.withdrawn.is_some_and(|bound| inference.is_true(bound))
    }

    fn lower(&self, explanation: &Explanation<'_>) -> i128 {
        self.term.shifted(explanation.lower(self.term.var))
    }

    fn is_withdrawn(&self, explanation: &Explanation<'_>) -> bool {
        self.withdrawn.is_some_and(|bound| explanation.is_true(bound))
    }
}
