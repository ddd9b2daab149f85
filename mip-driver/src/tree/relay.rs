//! Passing on the solutions of a search that runs on behalf of another.

use crate::control::{Offer, Run};
use crate::pools::Recipient;
use crate::problem::LinearRow;

/// The link from a problem to one whose columns it begins with.
pub(super) struct Relay<'a> {
    recipient: &'a mut dyn Recipient,
    /// The number of the recipient's columns.
    width: usize,
    /// Who gets the credit, in place of the search's own techniques.
    finder: Option<&'static str>,
    /// The last point that the recipient did not refuse.
    pub(super) last: Option<Vec<f64>>,
}

impl<'a> Relay<'a> {
    pub(super) fn new(
        recipient: &'a mut dyn Recipient,
        width: usize,
        finder: Option<&'static str>,
    ) -> Self {
        Self { recipient, width, finder, last: None }
    }
}

impl Recipient for Relay<'_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run<'_>) -> Offer {
        let point = &point[..self.width];
        let offer = self.recipient.accept(point, self.finder.unwrap_or(finder), run);
        if !offer.is_refused() {
            self.last = Some(point.to_vec());
        }
        offer
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.recipient.lazy_rows(known)
    }

    fn user_cuts(&mut self, point: &[f64], run: &mut Run<'_>) -> Vec<LinearRow> {
        self.recipient.user_cuts(&point[..self.width], run)
    }
}
