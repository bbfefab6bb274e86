//! How often something happens, judged a batch at a time so that the clock is seldom read.

use std::time::{Duration, Instant};

const BATCH: u32 = 256;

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
        let batch: Self = (self.events == BATCH).then(|| std::mem::replace(self, Self::new()))?;
        Some(Batch { interval: (self.since - batch.since) / BATCH, often_failed: batch.failures > BATCH / 4 })
    }
}

pub struct Batch {
    /// The mean time from one event to the next.
    pub interval: Duration,
    pub often_failed: bool,
}
