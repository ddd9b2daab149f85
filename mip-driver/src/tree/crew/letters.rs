//! What the threads write to each other, and when.

use std::sync::Arc;

use cp_engine::Bound;

use super::Post;
use super::channel::{Channel, Gone};
use super::news::{Ledger, News, Refused};
use super::parcels::{Account, Holding, Parcel};
use super::root::RootLp;
use crate::control::{Activity, Statistics, Status};
use crate::rapid::Seat;
use crate::site::Site;
use crate::tree::{Closed, Tree};

/// A letter takes this share of the work so far to arrive, up to the limit. A longer lag lets the
/// threads' speeds vary more before one has to wait, and a shorter one keeps the news fresh.
const LAG_SHARE: u64 = 32;
const LONGEST_LAG: u64 = 100_000_000;

/// The lag is at least this for each column, so that writing letters stays a small part of the work.
const LAG_PER_COLUMN: u64 = 200;

pub(super) struct Letter {
    news: News,
    /// Whether the sender has proved that nothing is left to find.
    is_refuted: bool,
    undecided_bound: f64,
    parcels: Vec<Parcel>,
    holding: Holding,
    postscript: Postscript,
}

enum Postscript {
    FromLead {
        root: Option<Arc<RootLp>>,
        dual_bound: f64,
        degeneracy: Option<f64>,
        path: Vec<Bound>,
    },
    FromHelper(Box<Statistics>),
}

/// One thread's end of its connection with another.
pub(super) struct Link {
    channel: Channel<Letter>,
    ledger: Ledger,
    pub(super) account: Account,
    /// The helper's, as of its last letter.
    statistics: Statistics,
    /// Whether the helper has ended for lack of memory, and took no node with it.
    has_left: bool,
}

impl Link {
    pub(super) fn new(channel: Channel<Letter>, site: &Site<'_, '_>, cutoff: f64) -> Self {
        let (ledger, account) = (Ledger::new(site, cutoff), Account::new());
        Self { channel, ledger, account, statistics: Statistics::default(), has_left: false }
    }
}

impl Tree<'_, '_> {
    fn lag(&self, now: u64) -> u64 {
        let least = self.site.run.options.tuning.threads_lag;
        let least = least.max(LAG_PER_COLUMN * self.site.problem.column_count() as u64);
        (now / LAG_SHARE).min(LONGEST_LAG).max(least)
    }

    /// Reads and writes letters, if it is time to. That may leave the engine at the root.
    pub(in crate::tree) fn exchange(&mut self) -> Result<(), Closed> {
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
        let result = self.timed(Activity::Threads, |tree| {
            links.iter_mut().try_for_each(|link| tree.read_letters(link, horizon))?;
            tree.go_on_without_those_that_left(&mut links);
            links.iter_mut().for_each(|link| tree.write_letter(link));
            Ok(())
        });
        self.crew.links = links;
        result.and_then(|()| self.check_limits())
    }

    fn go_on_without_those_that_left(&mut self, links: &mut Vec<Link>) {
        let left = links.extract_if(.., |link| link.has_left).count();
        if left > 0 {
            self.rapid.take_seat(Seat { number: 0, threads: links.len() + 1 });
            self.site.run.count("threads.out_of_memory", left);
        }
    }

    fn write_letter(&mut self, link: &mut Link) {
        let parcels = if self.crew.shares_nodes() { link.account.pack(self) } else { Vec::new() };
        let postscript = if self.crew.is_helper() {
            Postscript::FromHelper(self.site.run.statistics.clone().into())
        } else {
            let (root, dual_bound) = (self.crew.root.clone(), self.site.dual_bound());
            Postscript::FromLead {
                root,
                dual_bound,
                degeneracy: self.evidence.degeneracy,
                path: self.path.clone(),
            }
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
                Err(Gone) if !self.crew.out_of_memory.is_triggered() => {
                    return Err(Closed::Abandoned);
                }
                Err(Gone) if link.account.open_nodes() > 0 => {
                    return Err(Closed::Stopped(Status::MemoryLimit));
                }
                Err(Gone) => {
                    link.has_left = true;
                    return Ok(());
                }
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
            Postscript::FromLead { root, dual_bound, degeneracy, path } => {
                site.raise_bound(dual_bound);
                self.evidence.degeneracy = degeneracy;
                self.rapid.follow(path);
                if let (Some(root), Post::Helper(number)) = (root, self.crew.post) {
                    self.adopt_root(root, number);
                }
            }
        }
        link.account.unpack(letter.parcels, letter.holding, self);
        Ok(())
    }
}
