//! Local Rapid Learning: a fast search with no LP, below a node of the tree.
//!
//! The search borrows the engine as it stands at the node. It gives the tree five things: conflicts,
//! bounds, solutions, branching statistics, and sometimes the end of the node itself. The conflicts
//! name the branchings that they rest on, so they hold in the whole tree.

mod criteria;
mod local;
mod portfolio;
mod search;
mod share;

use cp_engine::{Bound, Refuted};

pub(crate) use criteria::Evidence;

use self::portfolio::Portfolio;
use self::share::Share;
use crate::model::{Criteria, Rapid};
use crate::site::Site;

pub(crate) struct RapidLearning {
    mode: Rapid,
    portfolio: Portfolio,
    share: Share,
    /// All the work of the CP searches.
    work: u64,
    /// The part of it that was spent at nodes.
    local_work: u64,
}

/// In `auto`, searches at nodes may take this share of the work of all CP searches.
const LOCAL_SHARE: f64 = 0.15;

impl RapidLearning {
    pub(crate) fn new(mode: Rapid) -> Self {
        Self {
            mode,
            portfolio: Portfolio::default(),
            share: Share::default(),
            work: 0,
            local_work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Searches below a node of this depth, whose LP is solved, if a criterion asks for it. Returns
    /// `None` if none does, and otherwise the bounds that the node should keep as its own.
    pub(crate) fn at_node(
        &mut self,
        site: &mut Site<'_, '_>,
        depth: u32,
        evidence: &Evidence,
    ) -> Option<Result<Vec<Bound>, Refuted>> {
        let tuning = &site.run.options.tuning;
        let criteria = match self.mode {
            Rapid::Paper => tuning.rapid_criteria,
            Rapid::Auto
                if depth > 0 && self.local_work as f64 <= LOCAL_SHARE * self.work as f64 =>
            {
                Criteria::ALL_SIX
            }
            Rapid::Auto | Rapid::Off => return None,
        };
        if !criteria::is_due(depth, tuning) || !criteria::any_holds(criteria, depth, evidence, site)
        {
            return None;
        }
        let before = site.work();
        let result = match self.mode {
            Rapid::Paper => local::as_in_paper(site),
            _ => local::with_all_it_knows(site).map(|()| Vec::new()),
        };
        self.work += site.work() - before;
        self.local_work += site.work() - before;
        Some(result)
    }

    /// In `auto`, searches from the root until the CP search has had its share of the work. That
    /// may leave the engine at the root.
    pub(crate) fn take_turn(
        &mut self,
        site: &mut Site<'_, '_>,
        evidence: &Evidence,
    ) -> Result<(), Refuted> {
        while self.mode == Rapid::Auto
            && site.run.limit_reached().is_none()
            && let Some(work) = self.share.next_slice(site, self.work, evidence)
        {
            let before = site.work();
            let result = self.portfolio.run_slice(site, work);
            self.work += site.work() - before;
            self.share.record(result?);
        }
        Ok(())
    }
}
