//! What a search learns that holds on every thread and machine, on its way to the *peers* that it is
//! linked with.
//!
//! A batch is collected once, and appended to the outbox of each peer. One from a peer is appended to
//! the outboxes of the others as it is. So a peer costs only what is new to it, and no batch comes back
//! to where it was learned. A cut may, if it has also bound in the peer's LP.

use std::sync::Arc;

use cp_engine::{Bound, Engine};
use serde::{Deserialize, Serialize};
use slotmap::{SlotMap, new_key_type};

use super::SearchState;
use super::pseudocosts::Observations;
use crate::bridge::{Bridge, ColumnBound};
use crate::checkpoint::Inequality;
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;

/// Peers tell each other of the conflicts that have at most this many bounds.
pub(crate) const LONGEST_SHARED_CONFLICT: usize = 12;

/// The work of looking at the root's bounds, for each integer.
const WORK_PER_INTEGER: usize = 6;

new_key_type! { pub(crate) struct PeerId; }

/// Plain data about the problem's columns.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Learned {
    root_bounds: Vec<ColumnBound>,
    conflicts: Vec<Vec<ColumnBound>>,
    observations: Observations,
    cuts: Vec<Inequality>,
}

#[derive(Default)]
pub(super) struct Outboxes {
    by_peer: SlotMap<PeerId, Vec<Arc<Learned>>>,
    /// The conflicts and cuts of the next batch.
    next: Learned,
    /// The root's bounds that the peers have been told of.
    root_bounds: KnownBounds,
}

/// By column, the lower bounds of its variable and of the negated one.
#[derive(Default)]
struct KnownBounds(Vec<[f64; 2]>);

impl KnownBounds {
    fn of_problem(state: &SearchState) -> Self {
        let bounds = state.problem.lower.iter().zip(&state.problem.upper);
        Self(bounds.map(|(&lower, &upper)| [lower, -upper]).collect())
    }

    /// Says whether the bound is news.
    fn raise(&mut self, bound: ColumnBound) -> bool {
        let known = &mut self.0[bound.column][usize::from(bound.is_negated)];
        let value = bound.value as f64;
        value > std::mem::replace(known, known.max(value))
    }

    /// Takes the root's bounds of the integers, and returns those that are news.
    fn catch_up(&mut self, bridge: &Bridge, engine: &Engine) -> Vec<ColumnBound> {
        let sides = bridge.integers().iter().flat_map(|&(column, var)| {
            let (lower, upper) = engine.root_bounds(var);
            [(column, false, lower), (column, true, -upper)]
        });
        // Beyond 2^53 a number may have been rounded up.
        let exact = sides.filter(|side| side.2.abs() < LARGEST_EXACT_INTEGER);
        let bounds = exact.map(|(column, is_negated, value)| ColumnBound {
            column,
            is_negated,
            value: value as i64,
        });
        bounds.filter(|&bound| self.raise(bound)).collect()
    }
}

impl SearchState<'_, '_> {
    /// Links a peer that knows only the problem. Its outbox begins with all that has been learned.
    pub(crate) fn open_outbox(&mut self) -> PeerId {
        if self.outboxes.by_peer.is_empty() {
            self.outboxes.root_bounds = KnownBounds::of_problem(self);
        }
        self.publish();
        let root_bounds = KnownBounds::of_problem(self).catch_up(&self.bridge, &self.engine);
        let short = self.engine.conflicts().filter(is_short);
        let conflicts =
            short.filter_map(|bounds| self.bridge.export_conflict(&self.engine, bounds));
        let (conflicts, observations) = (conflicts.collect(), self.pseudocosts.all());
        let all = Learned { root_bounds, conflicts, observations, cuts: Vec::new() };
        self.outboxes.by_peer.insert(vec![all.into()])
    }

    pub(crate) fn close_outbox(&mut self, peer: PeerId) {
        self.outboxes.by_peer.remove(peer);
    }

    pub(crate) fn take_outbox(&mut self, peer: PeerId) -> Vec<Arc<Learned>> {
        std::mem::take(&mut self.outboxes.by_peer[peer])
    }

    /// Appends what this search has learned since the last call to every outbox.
    pub(crate) fn publish(&mut self) {
        self.collect_conflicts();
        self.charge(WORK_PER_INTEGER * self.bridge.integers().len());
        let root_bounds = self.outboxes.root_bounds.catch_up(&self.bridge, &self.engine);
        let (next, observations) =
            (std::mem::take(&mut self.outboxes.next), self.pseudocosts.take_new());
        let batch = Arc::new(Learned { root_bounds, observations, ..next });
        self.outboxes.by_peer.values_mut().for_each(|outbox| outbox.push(Arc::clone(&batch)));
    }

    /// Puts the cuts that have entered the LP since the last call, and that bind, into the next batch.
    pub(crate) fn share_binding_cuts(&mut self) {
        if !self.outboxes.by_peer.is_empty() {
            self.outboxes.next.cuts.extend(self.cuts.take_new_binding(&self.relaxation.lp));
        }
    }

    /// Takes in a peer's batches, and passes them on. If they refute the engine, its next move says so.
    pub(crate) fn learn_from(&mut self, sender: PeerId, batches: &[Arc<Learned>]) {
        self.collect_conflicts();
        batches.iter().for_each(|batch| self.import(batch));
        _ = self.engine.take_new_conflicts();
        let others = self.outboxes.by_peer.iter_mut().filter(|(peer, _)| *peer != sender);
        others.for_each(|(_, outbox)| outbox.extend_from_slice(batches));
    }

    fn import(&mut self, Learned { root_bounds, conflicts, observations, cuts }: &Learned) {
        if !root_bounds.is_empty() || !conflicts.is_empty() {
            _ = self.engine.switch_to(&[]);
            _ = self.engine.tighten_root(&self.bridge.import(root_bounds).unwrap_or_default());
        }
        root_bounds.iter().for_each(|&bound| _ = self.outboxes.root_bounds.raise(bound));
        for bounds in conflicts.iter().filter_map(|bounds| self.bridge.import(bounds)) {
            _ = self.engine.keep_conflict(&bounds);
        }
        self.pseudocosts.add(observations);
        self.cuts.receive(cuts);
        self.run.count("threads.shared_conflicts", conflicts.len());
        self.run.count("threads.shared_cuts", cuts.len());
    }

    fn collect_conflicts(&mut self) {
        let short = self.engine.take_new_conflicts().filter(is_short);
        for bounds in short.map(<[Bound]>::to_vec).collect::<Vec<_>>() {
            self.outboxes.next.conflicts.extend(self.bridge.export_conflict(&self.engine, &bounds));
        }
    }
}

fn is_short(conflict: &&[Bound]) -> bool {
    conflict.len() <= LONGEST_SHARED_CONFLICT
}
