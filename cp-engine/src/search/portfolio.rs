//! The search that needs no tuning: a focused and a stable search, in turns.
//!
//! Frequent restarts with saved phases are best at proofs. Rare restarts with phases that aim at
//! one assignment are best at finding solutions. Nobody knows beforehand which a model needs, and
//! each gains from what the other learned.

use super::{Budget, Kernel, Order, Phase, Restarts, Search, SearchResult, Strategy};

/// The conflicts of each search in the first round. Round `n` has `n` times as many.
const FIRST_TURN: u64 = 1_000;

pub(crate) struct Portfolio {
    search: Search,
    /// Even turns are focused, and odd ones stable.
    turn: u64,
    conflicts_left: u64,
    /// Whether the hints are a solution that is to be improved on.
    is_guided: bool,
}

impl Portfolio {
    pub(crate) fn new() -> Self {
        let search = Search::new(Strategy::new());
        Self { search, turn: 0, conflicts_left: FIRST_TURN, is_guided: false }
    }

    /// Aims the search at the hints from now on.
    pub(crate) fn follow_hints(&mut self) {
        if !std::mem::replace(&mut self.is_guided, true) {
            self.search = Search::new(self.strategy());
        }
    }

    /// Searches below the node, on from where the last call ended.
    pub(crate) fn run(
        &mut self,
        kernel: &mut Kernel,
        budget: &Budget,
        order: &mut Order<'_>,
    ) -> SearchResult {
        loop {
            let start = kernel.statistics.conflicts;
            let part = &mut budget.part(self.conflicts_left, kernel);
            let result = self.search.run_in_order(kernel, part, order);
            let spent = kernel.statistics.conflicts - start;
            self.conflicts_left = self.conflicts_left.saturating_sub(spent);
            if result != SearchResult::Limit
                || budget.is_used_up(kernel)
                || kernel.is_out_of_range()
            {
                return result;
            }
            self.begin_next_turn(kernel);
        }
    }

    fn begin_next_turn(&mut self, kernel: &mut Kernel) {
        self.turn += 1;
        self.conflicts_left = FIRST_TURN * (self.turn / 2 + 1);
        kernel.backtrack(kernel.node_level());
        let strategy = self.strategy();
        if strategy.phase == Phase::Target {
            kernel.history.phases.rephase();
        }
        self.search = Search::new(strategy);
    }

    fn strategy(&self) -> Strategy {
        let stable = Strategy::new().restarts(Restarts::Rare);
        match (self.turn.is_multiple_of(2), self.is_guided) {
            (true, _) => Strategy::new(),
            (false, true) => stable.phase(Phase::Hint),
            (false, false) => stable.phase(Phase::Target),
        }
    }
}
