//! The caller of a worker thread in a solve with lazy rows.
//!
//! Only the coordinator can ask the user's callback. So a worker thread accepts no point of its own, and
//! prunes nothing on the word of one. It sends each as a *candidate*, and gets back a solution or rows.

use super::Caller;
use crate::control::{Offer, Run};
use crate::problem::LinearRow;

/// An update takes only the last so many candidates, since each may cost a call of the callback.
const MOST_CANDIDATES: usize = 10;

pub(crate) struct Candidate {
    pub(crate) point: Vec<f64>,
    pub(crate) finder: &'static str,
}

#[derive(Default)]
pub(crate) struct Proxy {
    /// Those that have not been sent, newest first.
    pub(crate) candidates: Vec<Candidate>,
    /// All that have arrived.
    pub(crate) lazy_rows: Vec<LinearRow>,
}

impl Caller for Proxy {
    fn accept(&mut self, point: &[f64], finder: &'static str, _: &mut Run) -> Offer {
        if self.candidates.iter().all(|candidate| candidate.point != point) {
            self.candidates.truncate(MOST_CANDIDATES - 1);
            self.candidates.insert(0, Candidate { point: point.to_vec(), finder });
        }
        Offer::Deferred
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.lazy_rows[known..].to_vec()
    }

    fn proxy(&mut self) -> Option<&mut Proxy> {
        Some(self)
    }
}
