//! Passing on the solutions of a search that runs on behalf of another.

use crate::control::{Offer, Run};
use crate::pools::SolutionSink;
use crate::problem::LinearRow;

/// The link from a problem to one whose columns it begins with.
pub(super) struct ForwardingSink<'a> {
    sink: &'a mut dyn SolutionSink,
    /// The number of the sink's columns.
    width: usize,
    /// Who gets the credit, in place of the search's own techniques.
    finder: Option<&'static str>,
    /// The last point that the sink did not refuse.
    pub(super) last: Option<Vec<f64>>,
}

impl<'a> ForwardingSink<'a> {
    pub(super) fn new(
        sink: &'a mut dyn SolutionSink,
        width: usize,
        finder: Option<&'static str>,
    ) -> Self {
        Self { sink, width, finder, last: None }
    }
}

impl SolutionSink for ForwardingSink<'_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run<'_>) -> Offer {
        let point = &point[..self.width];
        let offer = self.sink.accept(point, self.finder.unwrap_or(finder), run);
        if !offer.is_refused() {
            self.last = Some(point.to_vec());
        }
        offer
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.sink.lazy_rows(known)
    }

    fn user_cuts(&mut self, point: &[f64], run: &mut Run<'_>) -> Vec<LinearRow> {
        self.sink.user_cuts(&point[..self.width], run)
    }
}
