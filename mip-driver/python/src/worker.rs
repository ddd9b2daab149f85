//! Long work on a thread of its own, while the calling thread stays Python's.
//!
//! Python runs signal handlers only on its main thread, and only when asked. A solve that asked
//! from its callbacks would be deaf inside a long LP. So the solver gets a thread that never takes
//! the GIL, and the caller waits without it, waking to look for signals and to run the callbacks.
//! These therefore see the caller's thread-local state, and their exceptions need not cross threads.
//! Work that is sure to be short stays on the calling thread, since a new thread would take longer.

use std::any::Any;
use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use mip_driver::Interrupt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// Too short for a person to notice, and too long to matter to the other threads that want the GIL.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How long an exception waits for the interrupted work to clean up. Work that takes longer, such
/// as a read from a silent pipe, is left to end by itself.
const GRACE: Duration = Duration::from_secs(1);

/// That of a main thread on Linux, where the command line runs the same solver.
const STACK_BYTES: usize = 8 << 20;

type Job = Box<dyn FnOnce(&Watch<'_>) -> PyResult<()> + Send>;

/// The worker's line to the calling thread.
pub(crate) struct Caller<'a> {
    send: &'a dyn Fn(Job),
    /// The work must end soon after this is triggered.
    pub(crate) interrupt: Interrupt,
}

impl Caller<'_> {
    /// Has the calling thread run `job`, and waits for it. `None` means that an exception is
    /// ending the work, whose interrupt is then triggered.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        // A job that fails or is never run drops `reply`, which is all that the worker needs.
        (self.send)(Box::new(move |watch| {
            let value = job(watch.py)?;
            watch.poll()?;
            let _ = reply.send(value);
            Ok(())
        }));
        answer.recv().inspect_err(|_| self.interrupt.trigger()).ok()
    }
}

/// What the calling thread looks out for.
struct Watch<'py> {
    py: Python<'py>,
    /// A function that says whether the user wants the work to end.
    is_stopped: Option<Bound<'py, PyAny>>,
    interrupt: Interrupt,
}

impl Watch<'_> {
    fn poll(&self) -> PyResult<()> {
        self.py.check_signals()?;
        if let Some(is_stopped) = &self.is_stopped
            && is_stopped.call0()?.is_truthy()?
        {
            self.interrupt.trigger();
        }
        Ok(())
    }

    /// Runs jobs until the worker hangs up or something raises.
    fn serve(&self, jobs: &mut Receiver<Job>) -> PyResult<()> {
        loop {
            let jobs = &mut *jobs;
            match self.py.detach(move || jobs.recv_timeout(POLL_INTERVAL)) {
                Ok(job) => job(self)?,
                Err(RecvTimeoutError::Timeout) => self.poll()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }
}

/// Does `work` without the GIL. An exception from a signal handler or a job ends it.
pub(crate) fn run<'py, T: Send + 'static>(
    py: Python<'py>,
    is_stopped: Option<Bound<'py, PyAny>>,
    work: impl FnOnce(&Caller) -> T + Send + 'static,
) -> PyResult<T> {
    let watch = Watch { py, is_stopped, interrupt: Interrupt::new() };
    watch.poll()?;
    let (sender, mut jobs) = mpsc::channel();
    let interrupt = watch.interrupt.clone();
    let builder = thread::Builder::new().name("mip-driver".into()).stack_size(STACK_BYTES);
    let worker =
        builder.spawn(move || work(&Caller { send: &|job| _ = sender.send(job), interrupt }))?;
    if let Err(exception) = watch.serve(&mut jobs) {
        watch.interrupt.trigger();
        py.detach(move || while jobs.recv_timeout(GRACE).is_ok() {});
        return Err(exception);
    }
    worker.join().map_err(|panic| internal_error(&*panic))
}

/// Like [`run`], on the calling thread. Signals are noticed only before the work and after each job.
pub(crate) fn run_short<'py, T: Send>(
    py: Python<'py>,
    is_stopped: Option<Bound<'py, PyAny>>,
    work: impl FnOnce(&Caller) -> T + Send,
) -> PyResult<T> {
    let watch = Watch { py, is_stopped, interrupt: Interrupt::new() };
    watch.poll()?;
    let (is_stopped, interrupt) = (watch.is_stopped.map(Bound::unbind), watch.interrupt);
    py.detach(|| {
        let exception = OnceCell::new();
        let serve = |job: Job| {
            Python::attach(|py| {
                let is_stopped = is_stopped.as_ref().map(|function| function.bind(py).clone());
                let watch = Watch { py, is_stopped, interrupt: interrupt.clone() };
                if exception.get().is_none() {
                    _ = job(&watch).map_err(|raised| exception.set(raised));
                }
            });
        };
        let caller = Caller { send: &serve, interrupt: interrupt.clone() };
        let result = panic::catch_unwind(AssertUnwindSafe(|| work(&caller)));
        exception.into_inner().map_or(result.map_err(|panic| internal_error(&*panic)), Err)
    })
}

fn internal_error(panic: &dyn Any) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("a fault in mip-driver: {text}"))
}
