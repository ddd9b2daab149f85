//! A helper thread: a tree of its own on the lead's problem, with no root.
//!
//! Until the lead has its root LP, a helper runs CP searches. From then on it also runs heuristics
//! there, and then it works on the nodes that it is given.

use std::sync::Arc;

use super::Post;
use super::channel::Channel;
use super::letters::{Letter, Link};
use crate::model::{Event, Incumbent, Keeper, Options, Problem, Run, WorkClock};
use crate::rapid::Seat;
use crate::site::Site;
use crate::tree::{Seed, Task, Tree};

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

/// Works until the interrupt in the options is triggered, and returns its warnings.
pub(super) fn help(briefing: Briefing) -> Vec<String> {
    let Briefing { problem, options, task, seed, seat, clock, channel } = briefing;
    #[cfg(test)]
    assert!(options.seed != super::tests::PANICKING_SEED + 1, "a planted fault");
    let (mut warnings, mut keeper) = (Vec::new(), Keeper::default());
    let mut observer = |event: Event<'_>| {
        if let Event::Warning(text) = event {
            warnings.push(text.to_owned());
        }
    };
    let mut run = Run::new(&options, 1.0, &mut observer);
    (run.clock, run.stop.allows_threads) = (clock, true);
    let mut site =
        Site::new(&problem, Incumbent::new(&problem, task.cutoff, &mut keeper), &mut run);
    seed.plant(&mut site);
    let link = Link::new(channel, &site, task.cutoff);
    let mut tree = Tree::new(site, task);
    tree.rapid.take_seat(seat);
    (tree.crew.post, tree.crew.links) = (Post::Helper(seat.number), vec![link]);
    tree.grow(None);
    tree.site.check_expectation();
    drop(tree);
    warnings
}
