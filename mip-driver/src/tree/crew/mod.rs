//! Several threads on one tree.
//!
//! The thread that called the solver is the *lead*. It has the root, the user's model and the
//! callbacks, and it alone decides when the search is over. Each *helper* has an engine, an LP and
//! open nodes of its own, and exchanges letters with the lead, which passes their news on. A letter
//! is read a fixed amount of work after it was written, so a run does not depend on timing.

mod channel;
mod helper;
mod letters;
mod news;
mod parcels;
mod root;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use self::channel::Channel;
use self::helper::Briefing;
use self::letters::Link;
use self::root::RootLp;
use super::{Closed, Seed, Task, Tree};
use crate::control::{Activity, Interrupt, WorkClock};
use crate::heuristics::Heuristic;
use crate::problem::Footprint;
use crate::rapid::Seat;

/// What it takes a helper to load the problem, for each nonzero, beyond what its engine counts.
const LOADING_WORK_PER_NONZERO: u64 = 300;

/// Helpers recurse as deep as the lead, whose thread usually has this much.
const STACK_BYTES: usize = 8 << 20;

/// The memory that a helper takes on however small a problem, for its stack and what it learns.
const BASE_HELPER_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Post {
    Alone,
    /// A lead that has not done enough work yet to be worth helping.
    Recruiting,
    Lead,
    /// With its number, from 1.
    Helper(usize),
}

/// A tree's dealings with the other threads. Dropping the lead's ends the helpers.
pub(super) struct Crew {
    post: Post,
    links: Vec<Link>,
    helpers: Vec<JoinHandle<Vec<String>>>,
    dismissal: Interrupt,
    /// Triggered by a helper that ends at its memory limit.
    out_of_memory: Interrupt,
    next_exchange: u64,
    root: Option<Arc<RootLp>>,
    /// The heuristics that a helper runs at the root before it takes any node.
    errands: VecDeque<Heuristic>,
}

impl Crew {
    fn alone() -> Self {
        Self {
            post: Post::Alone,
            links: Vec::new(),
            helpers: Vec::new(),
            dismissal: Interrupt::new(),
            out_of_memory: Interrupt::new(),
            next_exchange: 0,
            root: None,
            errands: VecDeque::new(),
        }
    }

    pub(super) fn for_task(task: Task, threads: usize) -> Self {
        let mut crew = Self::alone();
        if task.is_whole_model() && threads > 1 {
            crew.post = Post::Recruiting;
        }
        crew
    }

    pub(super) fn is_helper(&self) -> bool {
        matches!(self.post, Post::Helper(_))
    }

    pub(super) fn has_helpers(&self) -> bool {
        self.post == Post::Lead && !self.links.is_empty()
    }

    /// Whether the lead waits for this helper's nodes. It runs the CP search meanwhile.
    pub(super) fn holds_up_the_lead(&self) -> bool {
        self.is_helper() && self.links.iter().any(|link| link.account.is_idle())
    }

    /// The nodes that the other threads hold, as far as this one knows.
    pub(super) fn open_nodes(&self) -> usize {
        self.links.iter().map(|link| link.account.open_nodes()).sum()
    }

    /// For the lead, no node of a helper's has a lower bound than this.
    pub(super) fn least_bound(&self) -> f64 {
        self.links.iter().map(|link| link.account.least_bound()).fold(f64::INFINITY, f64::min)
    }

    /// Ends the helpers. Returns their warnings, or the message of one that has panicked.
    pub(super) fn dismiss(&mut self) -> Result<Vec<String>, String> {
        self.dismissal.trigger();
        let endings: Vec<_> = self.helpers.drain(..).map(JoinHandle::join).collect();
        let warnings: Result<Vec<_>, _> = endings.into_iter().collect();
        warnings.map(|warnings| warnings.concat()).map_err(|payload| {
            match payload.downcast::<String>() {
                Ok(message) => *message,
                Err(other) => other.downcast_ref::<&str>().copied().unwrap_or("no message").into(),
            }
        })
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        _ = self.dismiss();
    }
}

impl Tree<'_, '_> {
    /// Passes some time with no node, and says whether one may still come.
    pub(super) fn await_nodes(&mut self) -> Result<bool, Closed> {
        self.publish_bound(f64::INFINITY);
        let is_refuted = self.site.engine.switch_to(&[]).is_err();
        if !self.crew.is_helper() && (is_refuted || self.crew.open_nodes() == 0) {
            return Ok(false);
        }
        let before = self.site.work();
        // If this refutes the root, the next letter tells of it.
        if !is_refuted
            && let Err(closed @ (Closed::Stopped(_) | Closed::Abandoned)) = self.fill_time()
        {
            return Err(closed);
        }
        if self.site.work() == before || is_refuted {
            let clock = &mut self.site.run.clock;
            let now = clock.advance(before);
            clock.skip(self.crew.next_exchange.saturating_sub(now));
        }
        self.exchange().map(|()| true)
    }

    fn fill_time(&mut self) -> Result<(), Closed> {
        if self.run_errand()? {
            return self.rapid_turn();
        }
        Ok(self.timed(Activity::Rapid, |tree| tree.rapid.fill_time(&mut tree.site))?)
    }

    /// The most threads, the lead included, that the memory limit has room for.
    fn fitting_threads(&self) -> usize {
        let (problem, run) = (self.site.problem, &self.site.run);
        let each = BASE_HELPER_BYTES + Footprint::SEARCH.of(problem);
        // The helpers share a copy of the problem, and the lead has yet to grow by about a half.
        let once = Footprint::PROBLEM.of(problem) + each / 2;
        let fits =
            |helpers: &usize| run.stop.has_room(each.saturating_mul(*helpers).saturating_add(once));
        1 + (1..run.threads).take_while(fits).count()
    }

    fn recruit(&mut self, now: u64) {
        let (threads, wanted) = (self.fitting_threads(), self.site.run.threads);
        if threads < wanted {
            self.site
                .run
                .note(&format!("the memory limit has room for {threads} of {wanted} threads"));
        }
        if threads == 1 || self.site.run.stop.is_due() {
            self.crew.post = Post::Alone;
            return;
        }
        let (site, crew) = (&mut self.site, &mut self.crew);
        let problem = Arc::new(site.problem.clone());
        let task = Task { cutoff: site.incumbent.cutoff(), ..self.task.part() };
        let loading = LOADING_WORK_PER_NONZERO * problem.rows.nonzero_count() as u64;
        for number in 1..threads {
            let clock = WorkClock::starting_at(now + loading);
            let (own_end, channel) = Channel::between(&site.run.clock, &clock);
            let briefing = Briefing {
                problem: Arc::clone(&problem),
                options: site.run.options.for_helper(number, crew.dismissal.clone()),
                task,
                seed: Seed::for_helper(site),
                seat: Seat { number, threads },
                clock,
                channel,
                out_of_memory: crew.out_of_memory.clone(),
            };
            let builder = thread::Builder::new().name(format!("helper {number}"));
            // If the system has no more threads to give, the search goes on with those that it has.
            let Ok(helper) = builder.stack_size(STACK_BYTES).spawn(|| helper::help(briefing))
            else {
                break;
            };
            crew.helpers.push(helper);
            crew.links.push(Link::new(own_end, site, task.cutoff));
        }
        crew.post = Post::Lead;
        self.rapid.take_seat(Seat { number: 0, threads: crew.links.len() + 1 });
        self.site.run.count("threads.started", self.crew.links.len());
    }
}
