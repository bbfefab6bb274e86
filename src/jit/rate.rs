//! How often something happens, judged a batch at a time so that the clock is seldom read.

use std::time::{Duration, Instant};

use super::tuning::{RATE_BATCH, SIDE_EXIT_SHARE};

pub struct Rate {
    events: u32,
    failures: u32,
    since: Instant,
}

impl Rate {
    pub fn new() -> Self {
        Self { events: 0, failures: 0, since: Instant::now() }
    }

    /// Counts an event, and gives a verdict at the end of each batch.
    #[inline]
    pub fn count(&mut self, failed: bool) -> Option<Batch> {
        self.events += 1;
        self.failures += u32::from(failed);
        let batch: Self = (self.events == RATE_BATCH).then(|| std::mem::replace(self, Self::new()))?;
        Some(Batch {
            interval: (self.since - batch.since) / RATE_BATCH,
            often_failed: batch.failures > RATE_BATCH / SIDE_EXIT_SHARE,
        })
    }
}

pub struct Batch {
    /// The mean time from one event to the next.
    pub interval: Duration,
    pub often_failed: bool,
}
