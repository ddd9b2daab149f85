//! The deletion filter: switch members off, and leave them off if the rest is still infeasible.
//!
//! The members that are on between two tests are always infeasible, so the search can end at any
//! time. A proof drops at once all that it does not use. Without one, blocks that double after a
//! success and halve after a failure find a few members among many in few tests. A member that is
//! necessary stays so in every infeasible subset, so no finding is ever repeated.

use super::rotation::{Rotation, admits_without};
use super::{Answer, Context, Effort, Part, Subsystem, Trials};
use crate::control::Status;
use crate::model::{Column, Model};

/// With a bound gone an integer is unbounded, and a test may never end. So each has an effort, and
/// the members that it leaves undecided get the next one, when the set around them is smaller.
const EFFORTS: [u64; 4] = [1, 10, 100, 1000];

pub(super) struct Filter<'a> {
    model: &'a Model,
    context: &'a Context<'a>,
    observer: &'a mut dyn FnMut(&Subsystem),
    trials: Trials,
    /// Made when the first point is found.
    rotation: Option<Rotation>,
    /// By position in the part.
    is_necessary: Vec<bool>,
    /// By position, why the member's test at the present effort decided nothing.
    doubts: Vec<Option<Status>>,
}

impl<'a> Filter<'a> {
    pub(super) fn new(
        model: &'a Model,
        trials: Trials,
        context: &'a Context<'a>,
        observer: &'a mut dyn FnMut(&Subsystem),
    ) -> Self {
        let count = trials.part.len();
        let (is_necessary, doubts) = (vec![false; count], vec![None; count]);
        Self { model, context, observer, trials, rotation: None, is_necessary, doubts }
    }

    /// Reduces an infeasible part, starting with the members that proved it so.
    pub(super) fn run(mut self, proof: &[usize]) -> Subsystem {
        self.shrink_to(proof);
        let (mut shortfall, is_marginal) = (Status::NumericalTrouble, self.trials.is_marginal);
        // A conflict that lies deep inside the tolerances may vanish with any change, so it stays whole.
        for effort in EFFORTS.into_iter().filter(|_| !is_marginal) {
            shortfall = self.sweep(Effort::Limited(effort));
            if shortfall != Status::NodeLimit {
                break;
            }
        }
        let subsystem = self.subsystem();
        Subsystem { shortfall: (!subsystem.is_irreducible()).then_some(shortfall), ..subsystem }
    }

    /// Tests each undecided member. Returns why those that are left, if any, are undecided.
    fn sweep(&mut self, effort: Effort) -> Status {
        self.doubts.fill(None);
        let mut size = 1;
        loop {
            let subsystem = self.subsystem();
            (self.observer)(&subsystem);
            if let Some(status) = self.context.stop.reason() {
                return status;
            }
            let block = self.next_block(size);
            if block.is_empty() {
                let is_limited =
                    self.undecided().any(|at| self.doubts[at] == Some(Status::NodeLimit));
                return if is_limited { Status::NodeLimit } else { Status::NumericalTrouble };
            }
            let is_dropped = self.try_without(&block, effort);
            size = if is_dropped { 2 * block.len() } else { block.len().div_ceil(2) };
        }
    }

    fn undecided(&self) -> impl Iterator<Item = usize> {
        self.trials.part.on().filter(|&position| !self.is_necessary[position])
    }

    fn untested(&self) -> impl Iterator<Item = usize> {
        self.undecided().filter(|&position| self.doubts[position].is_none())
    }

    fn is_bound(&self, position: usize) -> bool {
        self.trials.part.member(position).bounded_variable().is_some()
    }

    /// Bounds come last, and share no block with rows.
    fn next_block(&self, size: usize) -> Vec<usize> {
        let is_bound = self.untested().next().is_some_and(|first| self.is_bound(first));
        self.untested().take(size).take_while(|&at| self.is_bound(at) == is_bound).collect()
    }

    /// Says whether the block could be dropped.
    fn try_without(&mut self, block: &[usize], effort: Effort) -> bool {
        block.iter().for_each(|&position| self.trials.part.switch(position, false));
        let answer = self.trials.run(effort, self.context);
        if let Answer::Infeasible(proof) = &answer {
            self.shrink_to(proof);
            return true;
        }
        block.iter().for_each(|&position| self.trials.part.switch(position, true));
        match (answer, block) {
            (Answer::Feasible(point), _) => self.learn_from(point, block),
            (Answer::Unknown(status), &[position]) => self.doubts[position] = Some(status),
            _ => {}
        }
        false
    }

    /// Takes what a point shows that violates only members of the block.
    fn learn_from(&mut self, point: Vec<f64>, block: &[usize]) {
        let part = &mut self.trials.part;
        let rotation = self.rotation.get_or_insert_with(|| Rotation::new(part));
        let violated = block.iter().copied().find(|&at| rotation.is_violated(part, at, &point));
        let position = violated.unwrap_or(block[0]);
        if block.len() == 1 || admits_without(part, position, &point) {
            self.is_necessary[position] = true;
            rotation.spread(part, (position, point), &mut self.is_necessary, &self.context.stop);
        }
    }

    /// Drops the members that a proof does not use. While rows over integers await their tests,
    /// the bounds of their variables stay, since those keep the tests finite.
    fn shrink_to(&mut self, proof: &[usize]) {
        let part = &self.trials.part;
        let mut is_kept = self.is_necessary.clone();
        proof.iter().for_each(|&position| is_kept[position] = true);
        let mut is_in_row = vec![false; part.model().variable_count()];
        for position in part.on().filter(|&at| is_kept[at] && !self.is_bound(at)) {
            part.columns_of(position).into_iter().for_each(|column| is_in_row[column] = true);
        }
        let columns = &part.model().columns;
        let holds_bounds = self.untested().any(|at| is_kept[at] && !self.is_bound(at))
            && columns.iter().zip(&is_in_row).any(|(of, &is_used)| is_used && of.kind.is_integer())
            || self.trials.is_marginal;
        let stays = |position: usize| match part.places()[position].bounded_variable() {
            Some(variable) if is_in_row[variable.index()] => is_kept[position] || holds_bounds,
            Some(variable) => is_kept[position] && is_empty(&columns[variable.index()]),
            None => is_kept[position],
        };
        let (kept, dropped): (Vec<_>, Vec<_>) = part.on().partition(|&position| stays(position));
        if 2 * kept.len() <= part.len() {
            self.rebuild(&kept);
        } else {
            dropped.into_iter().for_each(|position| self.trials.part.switch(position, false));
        }
    }

    /// Makes a new part of these members, so that the tests no longer pay for the others.
    fn rebuild(&mut self, kept: &[usize]) {
        let members = kept.iter().map(|&position| self.trials.part.member(position)).collect();
        self.trials.replace_part(Part::new(self.model, members, self.context.options.relax));
        self.rotation = None;
        self.is_necessary = kept.iter().map(|&position| self.is_necessary[position]).collect();
        self.doubts = kept.iter().map(|&position| self.doubts[position]).collect();
    }

    fn subsystem(&self) -> Subsystem {
        let member = |position| self.trials.part.member(position);
        Subsystem {
            members: self.trials.part.on().map(member).collect(),
            undecided: self.undecided().map(member).collect(),
            shortfall: None,
            is_slight: self.trials.is_slight && self.trials.part.is_linear(),
            is_relaxed: self.context.options.relax,
        }
    }
}

/// Whether the column's bounds may leave it no value.
fn is_empty(column: &Column) -> bool {
    let least = if column.kind.is_integer() { column.lower.ceil() } else { column.lower };
    least > column.upper || least == f64::INFINITY || column.upper == f64::NEG_INFINITY
}
