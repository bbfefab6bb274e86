//! Stopping a machine from another thread or from a signal handler.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::diagnostic::error::{Error, ErrorKind, Result};

const INTERRUPT: usize = 1;
const TIME_OUT: usize = 2;
const STOP: usize = INTERRUPT | TIME_OUT;
/// The profiler wants a look at the run. It shares the word, so the tiers need poll only one.
const SAMPLE: usize = 4;

/// Stops a running machine. Cheap to clone, and safe to use in a signal handler.
///
/// A request stays pending until a run has been stopped by it or it is withdrawn.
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

    /// Whether a request has yet to be noticed.
    pub fn is_pending(&self) -> bool {
        self.0.load(Ordering::Relaxed) & STOP != 0
    }

    /// Withdraws a pending request.
    pub fn withdraw(&self) {
        self.0.fetch_and(!STOP, Ordering::Relaxed);
    }

    /// Turns a pending request into its error.
    #[inline]
    pub(crate) fn poll(&self) -> Result<()> {
        if !self.is_pending() {
            return Ok(());
        }
        let has_timed_out: bool = self.0.fetch_and(!STOP, Ordering::Relaxed) & TIME_OUT != 0;
        Err(Error::stop(if has_timed_out { ErrorKind::TimedOut } else { ErrorKind::Interrupted }))
    }

    /// Whether there is a request of any kind, for which the faster tiers must stop.
    #[inline]
    pub(crate) fn wants_attention(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    pub(crate) fn ask_for_sample(&self) {
        self.0.fetch_or(SAMPLE, Ordering::Relaxed);
    }

    /// Whether a sample was asked for, which it then is no longer.
    #[inline]
    pub(crate) fn take_sample_request(&self) -> bool {
        self.wants_attention() && self.0.fetch_and(!SAMPLE, Ordering::Relaxed) & SAMPLE != 0
    }

    /// The word that native code polls: 0 while there is no request.
    #[cfg(feature = "jit")]
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }
}
