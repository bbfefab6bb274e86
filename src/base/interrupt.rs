//! Stopping a machine from another thread or from a signal handler.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::diagnostic::error::{Error, ErrorKind, Result};

const INTERRUPT: usize = 1;
const TIME_OUT: usize = 2;
const STOP: usize = INTERRUPT | TIME_OUT;
/// A request from the profiler for a sample. It shares one atomic with the stop requests, so the tiers poll
/// only one location.
const SAMPLE: usize = 4;

/// Stops a running machine. Cheap to clone, and safe to use in a signal handler.
///
/// A request stays pending until it has stopped a run or is withdrawn.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicUsize>);

impl Interrupter {
    /// Stops the run with [`ErrorKind::Interrupted`].
    pub fn interrupt(&self) {
        self.0.fetch_or(INTERRUPT, Ordering::Relaxed);
    }

    /// Stops the run with [`ErrorKind::TimedOut`].
    pub fn time_out(&self) {
        self.0.fetch_or(TIME_OUT, Ordering::Relaxed);
    }

    /// Returns true if a stop request is pending.
    pub fn is_pending(&self) -> bool {
        self.0.load(Ordering::Relaxed) & STOP != 0
    }

    /// Withdraws a pending request.
    pub fn withdraw(&self) {
        self.0.fetch_and(!STOP, Ordering::Relaxed);
    }

    /// Clears any pending stop request, and returns it as an error.
    #[inline]
    pub(crate) fn poll(&self) -> Result<()> {
        if !self.is_pending() {
            return Ok(());
        }
        let has_timed_out: bool = self.0.fetch_and(!STOP, Ordering::Relaxed) & TIME_OUT != 0;
        Err(Error::stop(if has_timed_out { ErrorKind::TimedOut } else { ErrorKind::Interrupted }))
    }

    /// Returns true if a stop or a sample has been requested. The faster tiers must stop for either.
    #[inline]
    pub(crate) fn wants_attention(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    pub(crate) fn ask_for_sample(&self) {
        self.0.fetch_or(SAMPLE, Ordering::Relaxed);
    }

    /// Clears the request for a sample, and returns true if there was one.
    #[inline]
    pub(crate) fn take_sample_request(&self) -> bool {
        self.wants_attention() && self.0.fetch_and(!SAMPLE, Ordering::Relaxed) & SAMPLE != 0
    }

    /// Returns the address of the atomic that native code polls. It holds 0 while there is no request.
    #[cfg(feature = "jit")]
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }
}
