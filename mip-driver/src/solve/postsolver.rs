//! The way of a solution from a presolved problem, through every presolve so far, to the input.

use crate::checkpoint::Definition;
use crate::control::{Offer, Run};
use crate::lp::Limits;
use crate::node::{Relaxation, refine};
use crate::pools::Caller;
use crate::presolve::{BasicSolution, Postsolve};
use crate::problem::{LinearRow, Problem};

/// A repair may worsen the objective by this share, since the search prunes by the unrepaired one.
pub(crate) const REPAIR_LOSS: f64 = 1e-7;

/// Passes on the solutions of a presolved problem as those of its input.
pub(super) struct Postsolver<'a> {
    input: Problem,
    /// The first leads to the input, and the last from the presolved problem.
    postsolves: Vec<Postsolve>,
    caller: &'a mut dyn Caller,
}

impl<'a> Postsolver<'a> {
    pub(super) fn new(input: Problem, caller: &'a mut dyn Caller) -> Self {
        Self { input, postsolves: Vec::new(), caller }
    }

    /// From now on, points and rows are those of the problem that this postsolve starts from.
    pub(super) fn push(&mut self, postsolve: Postsolve) {
        self.postsolves.push(postsolve);
    }

    pub(super) fn restore_basis(&self, optimum: BasicSolution) -> Option<BasicSolution> {
        self.postsolves
            .iter()
            .rev()
            .try_fold(optimum, |optimum, postsolve| postsolve.restore_basis(&optimum))
    }

    /// For each column of the input, the presolved column that is the same variable.
    pub(super) fn images(&self) -> Vec<Option<usize>> {
        let mut images: Vec<_> = (0..self.input.column_count()).map(Some).collect();
        for next in self.postsolves.iter().map(Postsolve::images) {
            images.iter_mut().for_each(|image| *image = image.and_then(|column| next[column]));
        }
        images
    }

    /// A point of the presolved problem's relaxation in the input's columns.
    fn restore_relaxed(&self, point: &[f64]) -> Vec<f64> {
        let restore = |point: Vec<f64>, postsolve: &Postsolve| postsolve.restore(&point);
        self.postsolves.iter().rev().fold(point.to_vec(), restore)
    }

    /// The row of the input in the presolved columns.
    fn image(&self, row: LinearRow) -> Option<LinearRow> {
        self.postsolves.iter().try_fold(row, |row, postsolve| postsolve.image(&row))
    }

    /// Offers the point, or else its refinement if that costs at most `bound`.
    fn offer(&mut self, point: &[f64], bound: f64, finder: &'static str, run: &mut Run) -> Offer {
        let offer = self.caller.accept(point, finder, run);
        if offer != Offer::Infeasible {
            return offer;
        }
        let refined = refine(&self.input, point, run);
        let refined = refined.filter(|refined| self.input.objective(refined) <= bound);
        refined.map_or(offer, |refined| unless_refused(self.caller.accept(&refined, finder, run)))
    }
}

/// A lazy row that refuses a repaired point says nothing about the point that it came from.
fn unless_refused(offer: Offer) -> Offer {
    if offer.is_refused() { Offer::Infeasible } else { offer }
}

impl Caller for Postsolver<'_> {
    /// Postsolve can magnify an LP's small errors. If refinement does not take them out, the reals
    /// are solved for again in the input itself.
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer {
        let restore = |point, postsolve: &Postsolve| postsolve.restore(&postsolve.rounded(point));
        let mut point = self.postsolves.iter().rev().fold(point.to_vec(), restore);
        self.input.snap(&mut point);
        let objective = self.input.objective(&point);
        let bound = objective + REPAIR_LOSS * objective.abs().max(1.0);
        let offer = self.offer(&point, bound, finder, run);
        if offer != Offer::Infeasible {
            return offer;
        }
        run.count("solutions.repaired", 1);
        let limits = Limits { cutoff: bound, ..Limits::default() };
        let repaired = Relaxation::new(&self.input).complete(&self.input, &point, limits, run);
        repaired.map_or(offer, |repaired| unless_refused(self.offer(&repaired, bound, finder, run)))
    }

    /// Every lazy row can be rewritten in the presolved columns, because the reductions that would
    /// prevent it are switched off when there is a callback.
    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        let image = |row| self.image(row).unwrap_or_else(LinearRow::free);
        self.caller.lazy_rows(known).into_iter().map(image).collect()
    }

    fn user_cuts(&mut self, point: &[f64], run: &mut Run) -> Vec<LinearRow> {
        let point = self.restore_relaxed(point);
        self.caller.user_cuts(&point, run).into_iter().filter_map(|cut| self.image(cut)).collect()
    }

    fn take_proposals(&mut self, point: Option<&[f64]>, run: &mut Run) -> Option<Vec<f64>> {
        let point = point.map(|point| self.restore_relaxed(point));
        let best = self.caller.take_proposals(point.as_deref(), run)?;
        Some(self.postsolves.iter().fold(best, |point, postsolve| postsolve.project(&point)))
    }

    fn outer(&mut self) -> Option<&mut dyn Caller> {
        Some(self.caller)
    }

    fn definitions(&self) -> Vec<Option<Definition>> {
        let definitions = self.caller.definitions().into_iter();
        definitions.map(|definition| definition?.rewritten(|row| self.image(row))).collect()
    }
}
