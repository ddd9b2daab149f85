//! The search that needs no tuning: a focused and a stable search, in turns.
//!
//! Frequent restarts with saved phases are best at proofs. Rare restarts with phases that aim at
//! one assignment are best at finding solutions. Nobody knows beforehand which a model needs, and
//! each gains from what the other learned. A search order that the user suggests gets turns of its own.

use super::{Budget, Kernel, Node, Phase, Restarts, Search, SearchResult, Strategy};
use crate::domain::Bound;

/// The conflicts of each search in the first round. Round `n` has `n` times as many.
const FIRST_TURN: u64 = 1_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Suggested,
    Focused,
    Stable,
}

pub(crate) struct Portfolio {
    search: Search,
    /// The turns of one round.
    round: &'static [Turn],
    /// How many turns have ended.
    turn: usize,
    conflicts_left: u64,
    /// Whether the hints are a solution that is to be improved on.
    is_guided: bool,
}

impl Portfolio {
    pub(crate) fn new(has_suggestion: bool) -> Self {
        let round = &[Turn::Suggested, Turn::Focused, Turn::Stable][usize::from(!has_suggestion)..];
        let search = Search::new(strategy(round[0], false));
        Self { search, round, turn: 0, conflicts_left: FIRST_TURN, is_guided: false }
    }

    /// Aims the search at the hints from now on.
    pub(crate) fn follow_hints(&mut self) {
        if !std::mem::replace(&mut self.is_guided, true) {
            self.search = Search::new(self.strategy());
        }
    }

    /// Searches below the node, on from where the last call ended. `order` is told whether it is
    /// the turn of the suggested order.
    pub(crate) fn run(
        &mut self,
        kernel: &mut Kernel,
        budget: &Budget,
        order: &mut dyn FnMut(&Node<'_>, bool) -> Option<Bound>,
    ) -> SearchResult {
        loop {
            let start = kernel.statistics.conflicts;
            let part = &mut budget.part(self.conflicts_left, kernel);
            let is_suggested = self.present_turn() == Turn::Suggested;
            let result =
                self.search.run_in_order(kernel, part, &mut |node| order(node, is_suggested));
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
        self.conflicts_left = FIRST_TURN * (self.turn / self.round.len() + 1) as u64;
        kernel.backtrack(kernel.node_level());
        let strategy = self.strategy();
        if strategy.phase == Phase::Target {
            kernel.history.phases.rephase();
        }
        self.search = Search::new(strategy);
    }

    fn present_turn(&self) -> Turn {
        self.round[self.turn % self.round.len()]
    }

    fn strategy(&self) -> Strategy {
        strategy(self.present_turn(), self.is_guided)
    }
}

fn strategy(turn: Turn, is_guided: bool) -> Strategy {
    let stable = Strategy::new().restarts(Restarts::Rare);
    match (turn, is_guided) {
        (Turn::Focused, _) => Strategy::new(),
        (Turn::Suggested, false) => stable,
        (Turn::Suggested | Turn::Stable, true) => stable.phase(Phase::Hint),
        (Turn::Stable, false) => stable.phase(Phase::Target),
    }
}
