//! A helper thread: a tree of its own on the lead's problem, with no root.
//!
//! Until the lead has its root LP, a helper runs CP searches. From then on it also runs heuristics
//! there, and then it works on the nodes that it is given.

use std::sync::Arc;

use super::channel::Channel;
use super::{Letter, Link, Post};
use crate::lp::LpStatus;
use crate::model::{Incumbent, Keeper, Options, Problem, Run, WorkClock};
use crate::rapid::Seat;
use crate::site::{SharedCuts, Site};
use crate::tree::selection::Open;
use crate::tree::{Closed, Seed, Task, Tree};

/// All that a helper starts with.
pub(super) struct Briefing {
    pub(super) problem: Arc<Problem>,
    pub(super) options: Options,
    pub(super) task: Task,
    pub(super) seed: Seed,
    pub(super) seat: Seat,
    pub(super) clock: WorkClock,
    pub(super) channel: Channel<Letter>,
}

/// Works until the interrupt in the options is triggered.
pub(super) fn help(briefing: Briefing) {
    let Briefing { problem, options, task, seed, seat, clock, channel } = briefing;
    #[cfg(test)]
    assert!(options.seed != super::tests::PANICKING_SEED + 1, "a planted fault");
    let (mut observer, mut keeper) = (|_: crate::model::Event<'_>| {}, Keeper::default());
    let mut run = Run::new(&options, 1.0, &mut observer);
    run.clock = clock;
    let mut site =
        Site::new(&problem, Incumbent::new(&problem, task.cutoff, &mut keeper), &mut run);
    seed.plant(&mut site);
    let link = Link::new(channel, &site, task.cutoff);
    let mut tree = Tree::new(site, task);
    tree.rapid.take_seat(seat);
    (tree.crew.post, tree.crew.links) = (Post::Helper(seat.number), vec![link]);
    tree.grow(None);
}

impl Tree<'_, '_> {
    /// Gives the helper's LP the cuts and the basis of the lead's root.
    pub(super) fn adopt_root(&mut self, cuts: Arc<SharedCuts>, number: usize) {
        let site = &mut self.site;
        self.cuts.adopt(&cuts, number, &mut site.relaxation.lp);
        self.crew.root = Some(cuts);
        if site.engine.switch_to(&[]).is_ok() && site.solve_lp(u64::MAX) == LpStatus::Optimal {
            self.root_bound = site.relaxation.objective();
            self.evidence.observe_degeneracy(site.relaxation.lp.degeneracy().share);
            site.bridge.hint(&mut site.engine, site.relaxation.lp.values());
            self.cuts.share_with_engine(site);
            site.relaxation.keep_root_proof(&site.bridge, &mut site.engine);
        }
    }

    /// Runs one heuristic from the root's LP, and says whether there was one to run.
    pub(super) fn try_heuristic_at_root(&mut self) -> Result<bool, Closed> {
        let has_guide = self.site.incumbent.guide.is_some();
        let Some(heuristic) = self.scheduler.neediest(has_guide) else { return Ok(false) };
        let root = Open::root(self.nodes.add_root());
        let entered = self.enter(&root);
        self.nodes.release(root.id);
        entered?;
        let is_solved = self.site.solve_lp(u64::MAX) == LpStatus::Optimal;
        if is_solved {
            self.call(heuristic);
        }
        Ok(is_solved)
    }
}
