//! A solve's link to other machines. It is the Python package's, and no part of the public API.

/// Runs tasks on workers, each of which is a [`ClusterWorker`](crate::ClusterWorker).
///
/// Each task must come back under its worker's number, whoever has run it in the end. A cluster that
/// cannot do that triggers the solve's interrupt.
pub trait Cluster {
    /// Begins a search: later tasks go to workers with this setup, and earlier ones never come back.
    fn share(&mut self, setup: Vec<u8>);

    /// The numbers of the workers that are there now.
    fn workers(&mut self) -> Vec<usize>;

    /// Starts a task on a worker that has none.
    fn submit(&mut self, worker: usize, task: Vec<u8>);

    /// Waits a moment for tasks to end, and returns the update of each with its worker.
    fn finished(&mut self) -> Vec<(usize, Vec<u8>)>;
}
