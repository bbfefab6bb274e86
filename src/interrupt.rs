//! Stopping a machine from another thread or from a signal handler.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Error, ErrorKind, Result};

// The greater request wins.
const INTERRUPT: usize = 1;
const TIME_OUT: usize = 2;

/// Stops a running machine. Cheap to clone, and safe to use in a signal handler.
///
/// A request stays pending until a run has been stopped by it or it is withdrawn.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicUsize>);

impl Interrupter {
    /// Stops the run with [`ErrorKind::Interrupted`].
    pub fn interrupt(&self) {
        self.0.fetch_max(INTERRUPT, Ordering::Relaxed);
    }

    /// Stops the run with [`ErrorKind::TimedOut`].
    pub fn time_out(&self) {
        self.0.store(TIME_OUT, Ordering::Relaxed);
    }

    /// Whether a request has yet to be noticed.
    pub fn is_pending(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// Withdraws a pending request.
    pub fn withdraw(&self) {
        self.0.store(0, Ordering::Relaxed);
    }

    /// Turns a pending request into its error.
    #[inline]
    pub(crate) fn poll(&self) -> Result<()> {
        if !self.is_pending() {
            return Ok(());
        }
        match self.0.swap(0, Ordering::Relaxed) {
            TIME_OUT => Err(Error::stop(ErrorKind::TimedOut)),
            _ => Err(Error::stop(ErrorKind::Interrupted)),
        }
    }

    /// The word that native code polls: 0 while there is no request.
    #[cfg(feature = "jit")]
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }
}
