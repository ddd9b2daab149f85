//! A helper thread: a tree of its own on the lead's problem, with no root.
//!
//! Until the lead has its root LP, a helper runs CP searches. From then on it also runs heuristics
//! there, and then it works on the nodes that it is given.

use std::sync::Arc;

use super::Post;
use super::channel::Channel;
use super::letters::{Letter, Link};
use crate::control::{Event, Interrupt, Options, Run, Status, WorkClock};
use crate::pools::{Incumbent, Keeper};
use crate::problem::Problem;
use crate::rapid::Seat;
use crate::site::Site;
use crate::tree::{End, FOOTPRINT, Halt, Seed, Task, Tree};

/// All that a helper starts with.
pub(super) struct Briefing {
    pub(super) problem: Arc<Problem>,
    pub(super) options: Options,
    pub(super) task: Task,
    pub(super) seed: Seed,
    pub(super) seat: Seat,
    pub(super) clock: WorkClock,
    pub(super) channel: Channel<Letter>,
    /// To be triggered before the channel closes, if the memory limit is why it does.
    pub(super) out_of_memory: Interrupt,
}

/// Works until the interrupt in the options is triggered, or until their memory limit. Returns its
/// warnings.
pub(super) fn help(briefing: Briefing) -> Vec<String> {
    let Briefing { problem, options, task, seed, seat, clock, channel, out_of_memory } = briefing;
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
    #[cfg(test)]
    if options.seed == super::tests::GREEDY_SEED + 1 {
        _ = run.stop.check_before(usize::MAX);
    }
    let end = |status| {
        if status == Status::MemoryLimit {
            out_of_memory.trigger();
        }
    };
    let incumbent = Incumbent::new(&problem, task.cutoff, &mut keeper);
    let mut site = match Site::new(&problem, incumbent, &mut run) {
        Ok(site) => site,
        Err(status) => {
            end(status);
            return Vec::new();
        }
    };
    if let Err(status) = site.run.stop.check_before(FOOTPRINT.of(&problem)) {
        end(status);
        return Vec::new();
    }
    seed.plant(&mut site);
    let link = Link::new(channel, &site, task.cutoff);
    let mut tree = Tree::new(site, task);
    tree.rapid.take_seat(seat);
    (tree.crew.post, tree.crew.links) = (Post::Helper(seat.number), vec![link]);
    if let Halt::Ended(End::Limit(status)) = tree.grow(None) {
        end(status);
    }
    tree.site.check_expectation();
    drop(tree);
    warnings
}
