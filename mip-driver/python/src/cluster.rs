//! The two ends of a solve on Dask. Messages cross as bytes that Python does not look into.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::worker::{self, Caller};

/// Python's `DaskCluster`, whose methods run on the calling thread.
pub(crate) struct PythonCluster<'a> {
    pub(crate) object: Arc<Py<PyAny>>,
    pub(crate) caller: &'a Caller<'a>,
}

impl PythonCluster<'_> {
    /// If the method raises, the answer is empty and the solve is interrupted.
    fn call<T: Default + Send + 'static>(
        &self,
        method: &'static str,
        arguments: impl for<'py> PyCallArgs<'py> + Send + 'static,
        read: fn(&Bound<'_, PyAny>) -> PyResult<T>,
    ) -> T {
        let object = Arc::clone(&self.object);
        let answer =
            self.caller.ask(move |py| read(&object.bind(py).call_method1(method, arguments)?));
        answer.unwrap_or_default()
    }
}

impl mip_driver::Cluster for PythonCluster<'_> {
    fn share(&mut self, setup: Vec<u8>) {
        self.call("share", (setup,), |_| Ok(()));
    }

    fn workers(&mut self) -> Vec<usize> {
        self.call("workers", (), |numbers| numbers.extract())
    }

    fn submit(&mut self, worker: usize, task: Vec<u8>) {
        self.call("submit", (worker, task), |_| Ok(()));
    }

    fn finished(&mut self) -> Vec<(usize, Vec<u8>)> {
        self.call("finished", (), |updates| updates.extract())
    }
}

#[pyclass(frozen, module = "mip_driver._native")]
pub(crate) struct ClusterWorker(Arc<Mutex<mip_driver::ClusterWorker>>);

#[pymethods]
impl ClusterWorker {
    #[new]
    fn new(setup: &[u8], threads: usize) -> PyResult<Self> {
        Ok(Self(Arc::new(Mutex::new(mip_driver::ClusterWorker::start(setup.to_vec(), threads)?))))
    }

    fn run(&self, task: &[u8], is_stopped: Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        let (search, task) = (Arc::clone(&self.0), task.to_vec());
        let update = worker::run(is_stopped.py(), Some(is_stopped), move |caller| {
            search.lock().unwrap_or_else(PoisonError::into_inner).run(task, &caller.interrupt)
        });
        update?.map_err(PyRuntimeError::new_err)
    }
}
