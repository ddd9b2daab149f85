//! A channel between two threads that delivers by counted work, never by the time of day.
//!
//! Each message is stamped with its sender's work clock. The receiver asks for those from before a
//! horizon, and waits until the sender's clock shows that there can be no more of them. What it gets
//! is then the same in every run. A horizon lies behind the receiver's own clock, so the thread that
//! is furthest behind never waits, and nobody waits at all while the clocks keep pace.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, TryRecvError, unbounded};

use crate::control::{Stop, WorkClock};

/// A waiting thread looks at the other's clock and at the limits each time its wait has grown by one
/// part in this many, within the range. Looking more often would take a core from those that work.
const WAIT_PARTS: u32 = 8;
const POLL_INTERVAL: (Duration, Duration) = (Duration::from_micros(100), Duration::from_millis(4));

/// The other thread has ended.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Gone;

pub(super) struct Channel<M> {
    sender: Sender<(u64, M)>,
    receiver: Receiver<(u64, M)>,
    own_clock: WorkClock,
    peer_clock: WorkClock,
    /// A message that has arrived, but lies beyond the horizon.
    early: Option<(u64, M)>,
}

impl<M> Channel<M> {
    /// The two ends, for the threads that have these clocks.
    pub(super) fn between(first: &WorkClock, second: &WorkClock) -> (Self, Self) {
        let (outward, back) = (unbounded(), unbounded());
        let end = |sender, receiver, own: &WorkClock, peer: &WorkClock| Self {
            sender,
            receiver,
            own_clock: own.clone(),
            peer_clock: peer.clone(),
            early: None,
        };
        (end(outward.0, back.1, first, second), end(back.0, outward.1, second, first))
    }

    /// If the other thread has ended, the next [`receive`](Self::receive) says so.
    pub(super) fn send(&self, message: M) {
        _ = self.sender.send((self.own_clock.ticks(), message));
    }

    /// The next message from before `horizon`. Gives up waiting for it when the run must stop.
    pub(super) fn receive(&mut self, horizon: u64, stop: &Stop) -> Result<Option<M>, Gone> {
        let start = Instant::now();
        let pause = || (start.elapsed() / WAIT_PARTS).clamp(POLL_INTERVAL.0, POLL_INTERVAL.1);
        while self.early.is_none() {
            let is_last_look = self.peer_clock.ticks() >= horizon || stop.is_due();
            match self.receiver.try_recv() {
                Ok(stamped) => self.early = Some(stamped),
                Err(_) if is_last_look => break,
                Err(TryRecvError::Empty) => std::thread::sleep(pause()),
                // A thread's end, too, counts from its time by its clock.
                Err(TryRecvError::Disconnected) if self.peer_clock.ticks() >= horizon => break,
                Err(TryRecvError::Disconnected) => return Err(Gone),
            }
        }
        Ok(self.early.take_if(|(stamp, _)| *stamp < horizon).map(|(_, message)| message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_messages_before_a_horizon_arrive_however_slow_their_sender_is() {
        let (slow, fast) = (WorkClock::default(), WorkClock::default());
        let (sender, mut receiver) = Channel::between(&slow, &fast);
        let thread = std::thread::spawn(move || {
            for work in [10, 20, 30] {
                std::thread::sleep(Duration::from_millis(2));
                slow.charge(10);
                sender.send(work);
            }
        });
        let stop = Stop::default();
        let received = [25, 25, 25, 31, 99].map(|horizon| receiver.receive(horizon, &stop));
        assert_eq!(received, [Ok(Some(10)), Ok(Some(20)), Ok(None), Ok(Some(30)), Err(Gone)]);
        thread.join().unwrap();
    }
}
