//! Signals. If a handler cannot be installed, the signal keeps its usual effect.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::Interrupt;
use signal_hook::consts::{SIGINT, SIGTERM};

/// A handle that Ctrl-C and SIGTERM trigger.
pub(crate) fn interrupt() -> Interrupt {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&flag)).ok();
    }
    flag.into()
}

/// Makes a write beyond `ulimit -f` fail like any other, so that its temporary file is removed.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
}
