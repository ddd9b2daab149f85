//! The propagators that are woken by the variables they name, in the order of waking within
//! each priority.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::choice::Choice;
use super::reasons::Reasons;
use super::slot_table::SlotTable;
use super::{Explanation, Implication, Inference, Priority, Propagator};
use crate::domain::{Bound, Domains, Failure, Var};

/// The work of one run, beside what the propagator counts itself.
const WORK_PER_RUN: u64 = 12;

pub(crate) enum Subscriber {
    Choice(Choice),
    Implication(Implication),
    Custom(Box<dyn Propagator>),
}

impl Subscriber {
    fn as_propagator(&self) -> &dyn Propagator {
        match self {
            Self::Choice(choice) => choice,
            Self::Implication(implication) => implication,
            Self::Custom(custom) => custom.as_ref(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Subscribers {
    subscribers: Vec<Subscriber>,
    watching: SlotTable<SmallVec<[u32; 4]>>,
    /// By subscriber.
    priorities: Vec<Priority>,
    /// By priority.
    queues: [VecDeque<u32>; 2],
    queued: FixedBitSet,
    pub(super) reasons: Reasons,
}

impl Subscribers {
    pub(crate) fn add(&mut self, subscriber: Subscriber) {
        let index = self.subscribers.len() as u32;
        let priority = subscriber.as_propagator().priority();
        for var in subscriber.as_propagator().watches() {
            self.watching.entry(var).push(index);
        }
        self.subscribers.push(subscriber);
        self.queued.grow_and_insert(index as usize);
        self.priorities.push(priority);
        self.queues[priority as usize].push_back(index);
    }

    /// Queues those that watch `var`, and returns their number.
    #[inline]
    pub(super) fn wake(&mut self, var: Var) -> usize {
        let Some(watching) = self.watching.get(var) else { return 0 };
        for &index in watching {
            if !self.queued.put(index as usize) {
                self.queues[self.priorities[index as usize] as usize].push_back(index);
            }
        }
        watching.len()
    }

    pub(super) fn pop(&mut self, priority: Priority) -> Option<u32> {
        self.queues[priority as usize]
            .pop_front()
            .inspect(|&index| self.queued.remove(index as usize))
    }

    pub(super) fn clear_queue(&mut self) {
        for index in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.queued.remove(index as usize);
        }
    }

    pub(super) fn propagate(&mut self, index: u32, domains: &mut Domains) -> Result<(), Failure> {
        domains.work += WORK_PER_RUN;
        let inference = &mut Inference { domains, reasons: &mut self.reasons, subscriber: index };
        match &mut self.subscribers[index as usize] {
            Subscriber::Choice(choice) => choice.propagate(inference),
            Subscriber::Implication(implication) => implication.propagate(inference),
            Subscriber::Custom(custom) => custom.propagate(inference),
        }
    }

    pub(super) fn explain(&self, index: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        self.subscribers[index as usize].as_propagator().explain(bound, to);
    }

    pub(super) fn explain_noted(&self, index: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let note = self.reasons.noted(index);
        to.note = Some(note.value);
        self.explain(note.subscriber, bound, to);
    }
}
