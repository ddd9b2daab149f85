//! Whoever asked for a search: the user, or another search.

use super::Proxy;
use crate::checkpoint::{Definition, Writer};
use crate::control::{Cluster, Offer, Run};
use crate::problem::LinearRow;

/// A search's only link to the outside. Points and rows are over the columns of its problem.
///
/// A search's caller is its postsolver. The postsolver's is the `SolutionChecker` for the user's
/// model, a [`Forwarder`] for a sub-MIP, and [`Nobody`] for a problem that stands apart.
pub(crate) trait Caller {
    /// Takes a snapped point that the technique with this name has found.
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer;

    /// The lazy rows of the solve so far, after the first `known`.
    fn lazy_rows(&self, _known: usize) -> Vec<LinearRow> {
        Vec::new()
    }

    /// The user's cuts for a point of the LP.
    fn user_cuts(&mut self, _point: &[f64], _run: &mut Run) -> Vec<LinearRow> {
        Vec::new()
    }

    /// Shows the user's heuristic a point of the LP, if there is one, and tries the solutions that
    /// the user has handed in. Returns the best solution if it is one of those.
    fn take_proposals(&mut self, _point: Option<&[f64]>, _run: &mut Run) -> Option<Vec<f64>> {
        None
    }

    /// The caller whose reports, cluster and checkpoints are this one's too.
    fn outer(&mut self) -> Option<&mut dyn Caller> {
        None
    }

    /// Lets `report` write the search's notes, nodes or bound to the run, if they are the solve's.
    fn report(&mut self, run: &mut Run, report: &dyn Fn(&mut Run)) {
        self.outer().into_iter().for_each(|outer| outer.report(run, report));
    }

    /// Itself, if it stands in for the callback for lazy rows on a worker thread.
    fn proxy(&mut self) -> Option<&mut Proxy> {
        None
    }

    /// The machines that may search the tree.
    fn cluster(&mut self) -> Option<&mut dyn Cluster> {
        self.outer()?.cluster()
    }

    /// The writer of the solve's checkpoints, if this search is the one to save.
    fn checkpoints(&mut self) -> Option<&mut Writer> {
        self.outer()?.checkpoints()
    }

    /// For a checkpoint, each of the model's variables that is a linear function of the columns.
    fn definitions(&self) -> Vec<Option<Definition>> {
        Vec::new()
    }
}

/// The caller of a problem that stands apart from the user's model. It accepts every point.
pub(crate) struct Nobody;

impl Caller for Nobody {
    fn accept(&mut self, _: &[f64], _: &'static str, _: &mut Run) -> Offer {
        Offer::Improved
    }
}

/// The caller of a search that runs on behalf of another. It passes lazy rows in, has `forward`
/// pass solutions out, and keeps all else from the user.
pub(crate) struct Forwarder<'a, F> {
    outer: &'a mut dyn Caller,
    forward: F,
    /// The last point that was not refused.
    pub(crate) last: Option<Vec<f64>>,
}

impl<'a, F: FnMut(&[f64], &'static str, &mut dyn Caller, &mut Run) -> Offer> Forwarder<'a, F> {
    pub(crate) fn new(outer: &'a mut dyn Caller, forward: F) -> Self {
        Self { outer, forward, last: None }
    }
}

impl<F: FnMut(&[f64], &'static str, &mut dyn Caller, &mut Run) -> Offer> Caller
    for Forwarder<'_, F>
{
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer {
        let offer = (self.forward)(point, finder, self.outer, run);
        if !offer.is_refused() {
            self.last = Some(point.to_vec());
        }
        offer
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.outer.lazy_rows(known)
    }
}
