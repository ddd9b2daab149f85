//! The propagators that are woken by the variables they name, in the order of waking.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::choice::Choice;
use super::{Explanation, Implication, Inference, Propagator, list_at};
use crate::domain::{Bound, Domains, Failure, Reason, Var};

/// The work of one run, whose real cost the engine cannot see.
const WORK_PER_RUN: u64 = 12;

pub(crate) enum Subscriber {
    Choice(Choice),
    Implication(Implication),
    Custom(Box<dyn Propagator>),
}

#[derive(Default)]
pub(crate) struct Subscribers {
    subscribers: Vec<Subscriber>,
    /// By slot.
    watching: Vec<SmallVec<[u32; 4]>>,
    queue: VecDeque<u32>,
    queued: FixedBitSet,
}

impl Subscribers {
    pub(crate) fn add(&mut self, subscriber: Subscriber) {
        let index = self.subscribers.len() as u32;
        let watches = match &subscriber {
            Subscriber::Choice(choice) => choice.watches(),
            Subscriber::Implication(implication) => implication.watches(),
            Subscriber::Custom(custom) => custom.watches(),
        };
        for var in watches {
            list_at(&mut self.watching, var.slot()).push(index);
        }
        self.subscribers.push(subscriber);
        self.queued.grow_and_insert(index as usize);
        self.queue.push_back(index);
    }

    /// Queues those that watch `var`, and returns their number.
    #[inline]
    pub(super) fn wake(&mut self, var: Var) -> usize {
        let Some(watching) = self.watching.get(var.slot()) else { return 0 };
        for &index in watching {
            if !self.queued.put(index as usize) {
                self.queue.push_back(index);
            }
        }
        watching.len()
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        self.queue.pop_front().inspect(|&index| self.queued.remove(index as usize))
    }

    pub(super) fn clear_queue(&mut self) {
        while self.pop().is_some() {}
    }

    pub(super) fn propagate(&mut self, index: u32, domains: &mut Domains) -> Result<(), Failure> {
        domains.work += WORK_PER_RUN;
        let inference = &mut Inference { domains, reason: Reason::Subscriber(index) };
        match &mut self.subscribers[index as usize] {
            Subscriber::Choice(choice) => choice.propagate(inference),
            Subscriber::Implication(implication) => implication.propagate(inference),
            Subscriber::Custom(custom) => custom.propagate(inference),
        }
    }

    pub(super) fn explain(&self, index: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        match &self.subscribers[index as usize] {
            Subscriber::Choice(choice) => choice.explain(bound, to),
            Subscriber::Implication(implication) => implication.explain(bound, to),
            Subscriber::Custom(custom) => custom.explain(bound, to),
        }
    }
}
