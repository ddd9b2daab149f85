//! The other end of a [`Cluster`](crate::Cluster). It is the Python package's, and no part of the
//! public API.
//!
//! A search borrows its problem, so the one that lasts from task to task lives on a thread.

use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use crate::control::Interrupt;
use crate::schedule::{STACK_BYTES, serve};
use crate::solve::solve;

/// How often a task's interrupt is looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Runs the tasks of one search, one at a time. Its threads end when it is dropped.
#[derive(Debug)]
pub struct ClusterWorker {
    tasks: Sender<Vec<u8>>,
    updates: Receiver<Result<Vec<u8>, String>>,
    interrupt: Interrupt,
}

impl ClusterWorker {
    /// A worker for the search with this setup, which may use so many threads.
    pub fn start(setup: Vec<u8>, threads: usize) -> std::io::Result<Self> {
        let ((tasks, inbox), (outbox, updates)) = (unbounded(), unbounded());
        let interrupt = Interrupt::new();
        let limits = (threads, interrupt.clone());
        let builder = thread::Builder::new().name("cluster worker".into()).stack_size(STACK_BYTES);
        builder.spawn(move || {
            let answer = |update| _ = outbox.send(Ok(update));
            if let Err(reason) = serve(&setup, limits, solve, inbox.iter(), answer) {
                _ = outbox.send(Err(reason));
            }
        })?;
        Ok(Self { tasks, updates, interrupt })
    }

    /// Returns the task's update. After an error, which the interrupt causes too, it runs no other.
    pub fn run(&mut self, task: Vec<u8>, interrupt: &Interrupt) -> Result<Vec<u8>, String> {
        _ = self.tasks.send(task);
        loop {
            match self.updates.recv_timeout(POLL_INTERVAL) {
                Ok(update) => return update,
                Err(RecvTimeoutError::Timeout) if interrupt.is_triggered() => {
                    self.interrupt.trigger()
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err("the worker has ended".into()),
            }
        }
    }
}
