//! Several threads on one tree.
//!
//! The thread that called the solver is the *lead*. It has the root, the user's model and the
//! callbacks, and it alone decides when the search is over. Each *helper* has an engine, an LP and
//! open nodes of its own, and exchanges letters with the lead, which passes their news on. A letter
//! is read a fixed amount of work after it was written, so a run does not depend on timing.

mod channel;
mod helper;
mod news;
mod parcels;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use cp_engine::Bound;

use self::channel::{Channel, Gone};
use self::helper::Briefing;
use self::news::{Ledger, News, Refused};
use self::parcels::{Account, Holding, Parcel};
use super::{Closed, Seed, Task, Tree};
use crate::model::{Activity, Interrupt, Statistics, Status, WorkClock};
use crate::rapid::Seat;
use crate::site::{SharedCuts, Site};

/// A letter takes this share of the work so far to arrive, up to the limit. A longer lag lets the
/// threads' speeds vary more before one has to wait, and a shorter one keeps the news fresh.
const LAG_SHARE: u64 = 32;
const LONGEST_LAG: u64 = 100_000_000;

/// The lag is at least this for each column, so that writing letters stays a small part of the work.
const LAG_PER_COLUMN: u64 = 200;

/// Helpers recurse as deep as the lead, whose thread usually has this much.
const STACK_BYTES: usize = 8 << 20;

struct Letter {
    news: News,
    /// Whether the sender has proved that nothing is left to find.
    is_refuted: bool,
    undecided_bound: f64,
    parcels: Vec<Parcel>,
    holding: Holding,
    postscript: Postscript,
}

enum Postscript {
    FromLead { root: Option<Arc<SharedCuts>>, dual_bound: f64, path: Vec<Bound> },
    FromHelper(Box<Statistics>),
}

/// One thread's end of its connection with another.
struct Link {
    channel: Channel<Letter>,
    ledger: Ledger,
    account: Account,
    /// The helper's, as of its last letter.
    statistics: Statistics,
}

impl Link {
    fn new(channel: Channel<Letter>, site: &Site<'_, '_>, cutoff: f64) -> Self {
        let (ledger, account) = (Ledger::new(site, cutoff), Account::new());
        Self { channel, ledger, account, statistics: Statistics::default() }
    }
}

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
    helpers: Vec<JoinHandle<()>>,
    dismissal: Interrupt,
    next_exchange: u64,
    /// The root's LP, once it has its cuts.
    root: Option<Arc<SharedCuts>>,
}

impl Crew {
    fn alone() -> Self {
        Self {
            post: Post::Alone,
            links: Vec::new(),
            helpers: Vec::new(),
            dismissal: Interrupt::new(),
            next_exchange: 0,
            root: None,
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

    /// The nodes that the other threads hold, as far as this one knows.
    pub(super) fn open_nodes(&self) -> usize {
        self.links.iter().map(|link| link.account.open_nodes()).sum()
    }

    /// For the lead, no node of a helper's has a lower bound than this.
    pub(super) fn least_bound(&self) -> f64 {
        self.links.iter().map(|link| link.account.least_bound()).fold(f64::INFINITY, f64::min)
    }

    /// Ends the helpers, and returns the message of one that has panicked.
    pub(super) fn dismiss(&mut self) -> Option<String> {
        self.dismissal.trigger();
        let endings: Vec<_> = self.helpers.drain(..).map(JoinHandle::join).collect();
        endings.into_iter().find_map(Result::err).map(|payload| {
            match payload.downcast::<String>() {
                Ok(message) => *message,
                Err(other) => other.downcast_ref::<&str>().copied().unwrap_or("no message").into(),
            }
        })
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.dismiss();
    }
}

impl Tree<'_, '_> {
    fn lag(&self, now: u64) -> u64 {
        let least = self.site.run.options.tuning.threads_lag;
        let least = least.max(LAG_PER_COLUMN * self.site.problem.column_count() as u64);
        (now / LAG_SHARE).min(LONGEST_LAG).max(least)
    }

    /// Reads and writes letters, if it is time to. That may leave the engine at the root.
    pub(super) fn exchange(&mut self) -> Result<(), Closed> {
        let now = self.site.run.clock.advance(self.site.work());
        let lag = self.lag(now);
        if self.crew.post == Post::Recruiting && self.site.work() >= lag {
            self.recruit(now);
        }
        if self.crew.links.is_empty() || now < self.crew.next_exchange {
            return Ok(());
        }
        self.crew.next_exchange = now + lag / 2;
        _ = self.site.engine.switch_to(&[]);
        let mut links = std::mem::take(&mut self.crew.links);
        let horizon = now.saturating_sub(lag);
        let result = links.iter_mut().try_for_each(|link| self.read_letters(link, horizon));
        if result.is_ok() {
            links.iter_mut().for_each(|link| self.write_letter(link));
        }
        self.crew.links = links;
        result.and_then(|()| self.check_limits())
    }

    /// Lets the helpers have the root's LP, which has all its cuts.
    pub(super) fn share_root(&mut self) {
        if self.crew.post != Post::Alone {
            self.crew.root = self.cuts.shared(&self.site.relaxation.lp).map(Arc::new);
            self.crew.next_exchange = 0;
        }
    }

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
            clock.origin += self.crew.next_exchange.saturating_sub(now);
        }
        self.exchange().map(|()| true)
    }

    /// A helper that has never had a node expects a long wait, and looks for solutions at the root.
    fn fill_time(&mut self) -> Result<(), Closed> {
        let is_new = self.crew.links.iter().all(|link| !link.account.has_received_nodes());
        if self.crew.is_helper()
            && is_new
            && self.crew.root.is_some()
            && self.try_heuristic_at_root()?
        {
            return self.rapid_turn();
        }
        Ok(self.timed(Activity::Rapid, |tree| tree.rapid.fill_time(&mut tree.site))?)
    }

    fn recruit(&mut self, now: u64) {
        let (site, crew) = (&self.site, &mut self.crew);
        let (problem, threads) = (Arc::new(site.problem.clone()), site.run.threads);
        let task = Task { cutoff: site.incumbent.cutoff(), ..self.task.part() };
        for number in 1..threads {
            let clock = WorkClock::starting_at(now);
            let (own_end, channel) = Channel::between(&site.run.clock, &clock);
            let briefing = Briefing {
                problem: Arc::clone(&problem),
                options: site.run.options.for_helper(number, crew.dismissal.clone()),
                task,
                seed: Seed::for_helper(site),
                seat: Seat { number, threads },
                clock,
                channel,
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

    fn write_letter(&mut self, link: &mut Link) {
        // Only the lead counts nodes against a limit, so under one it keeps them all.
        let may_give = self.crew.root.is_some() && self.site.run.options.node_limit.is_none();
        let parcels = if may_give { link.account.pack(self) } else { Vec::new() };
        let postscript = if self.crew.is_helper() {
            Postscript::FromHelper(self.site.run.statistics.clone().into())
        } else {
            let (root, dual_bound) = (self.crew.root.clone(), self.site.dual_bound());
            Postscript::FromLead { root, dual_bound, path: self.path.clone() }
        };
        link.channel.send(Letter {
            news: link.ledger.collect(&mut self.site, &self.evidence),
            is_refuted: self.site.engine.switch_to(&[]).is_err(),
            undecided_bound: self.undecided_bound,
            holding: link.account.holding(self),
            parcels,
            postscript,
        });
    }

    fn read_letters(&mut self, link: &mut Link, horizon: u64) -> Result<(), Closed> {
        loop {
            match link.channel.receive(horizon, &self.site.run.stop) {
                Ok(Some(letter)) => self.read(letter, link)?,
                Ok(None) => return Ok(()),
                Err(Gone) if self.crew.is_helper() => {
                    return Err(Closed::Stopped(Status::Interrupted));
                }
                Err(Gone) => return Err(Closed::Abandoned),
            }
        }
    }

    fn read(&mut self, letter: Letter, link: &mut Link) -> Result<(), Closed> {
        let site = &mut self.site;
        link.ledger
            .absorb(letter.news, site, &mut self.evidence)
            .map_err(|Refused| Closed::Abandoned)?;
        if letter.is_refuted {
            _ = site.engine.keep_conflict(&[]);
        }
        self.undecided_bound = self.undecided_bound.min(letter.undecided_bound);
        match letter.postscript {
            Postscript::FromHelper(statistics) => {
                site.run.statistics.add_progress(&link.statistics, &statistics);
                link.statistics = *statistics;
            }
            Postscript::FromLead { root, dual_bound, path } => {
                site.raise_bound(dual_bound);
                self.rapid.follow(path);
                if let (Some(root), None, Post::Helper(number)) =
                    (root, &self.crew.root, self.crew.post)
                {
                    self.adopt_root(root, number);
                }
            }
        }
        link.account.unpack(letter.parcels, letter.holding, self);
        Ok(())
    }
}
