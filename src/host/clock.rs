//! The time, taken from the host's clock if it has one, and otherwise from the system's.

use std::time::Duration;

use super::grants::Access;
use super::world::World;
use crate::diagnostic::error::Result;
use crate::platform::time::POLL_INTERVAL;

impl World {
    /// Returns the time since 1970. It never runs backward, even if the host's clock does.
    pub fn now(&mut self) -> Duration {
        let told: Option<Duration> = self.console.ask(|host| Ok(host.clock())).ok().flatten();
        self.latest_time = self.latest_time.max(told.unwrap_or_else(|| self.clock.now()));
        self.latest_time
    }

    /// Returns the microseconds of user time and of system time that the process has used.
    pub fn processor_time(&mut self) -> [u128; 2] {
        self.clock.processor_time()
    }

    /// Returns local time's offset from UTC in seconds. The time zone counts as part of the environment, so
    /// the result is 0 without that grant.
    pub fn zone(&mut self) -> i64 {
        if self.grants.allows(Access::Environment) { self.clock.zone() } else { 0 }
    }

    pub fn sleep(&mut self, time: Duration) -> Result<()> {
        self.flush_quietly()?;
        let end: Duration = self.now().saturating_add(time);
        while self.latest_time < end {
            self.interrupter.poll()?;
            let nap: Duration = POLL_INTERVAL.min(end - self.latest_time);
            self.console.tell(|host| host.sleep(nap));
            // Count the nap as elapsed time, so that the sleep ends even if the clock stands still.
            self.latest_time += nap;
            self.now();
        }
        Ok(())
    }
}
