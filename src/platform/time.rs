//! The system's clocks.

#![allow(unsafe_code, reason = "it calls the system")]

use std::time::{Duration, Instant, SystemTime};

/// How often a wait checks for an interrupt.
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// False on a platform with no operating system, where the standard library panics if it is asked for the
/// time or to sleep.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// A clock that never runs backward. It reads the wall clock once, at the first request, and adds monotonic
/// time from then on.
#[derive(Default)]
pub struct Clock {
    start: Option<(Instant, Duration)>,
}

impl Clock {
    /// Returns the time since 1970, or 0 on a platform with no clock.
    pub fn now(&mut self) -> Duration {
        if !HAS_CLOCK {
            return Duration::ZERO;
        }
        let (started, since_1970) = self
            .start
            .get_or_insert_with(|| (Instant::now(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()));
        *since_1970 + started.elapsed()
    }

    /// Returns the microseconds of user time and of system time that the process has used.
    #[cfg(unix)]
    pub fn processor_time(&mut self) -> [u128; 2] {
        // SAFETY: `rusage` is plain integers, and the call only fills it in.
        let usage: libc::rusage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as u128 * 1_000_000 + time.tv_usec as u128)
    }

    /// Returns the microseconds since the clock was first read as the user time, and 0 as the system time.
    #[cfg(not(unix))]
    pub fn processor_time(&mut self) -> [u128; 2] {
        [(self.now() - self.start.unzip().1.unwrap_or_default()).as_micros(), 0]
    }

    /// Returns local time's offset from UTC in seconds.
    #[cfg(unix)]
    pub fn zone(&mut self) -> i64 {
        let now = self.now().as_secs() as libc::time_t;
        // SAFETY: all zeros are a valid `tm`, and the call only fills it in.
        let local: libc::tm = unsafe {
            let mut local: libc::tm = std::mem::zeroed();
            libc::localtime_r(&now, &mut local);
            local
        };
        (local.tm_gmtoff as i32).into()
    }

    #[cfg(windows)]
    pub fn zone(&mut self) -> i64 {
        use windows_sys::Win32::System::Time::{GetTimeZoneInformation, TIME_ZONE_INFORMATION};
        const IS_SUMMER: u32 = 2;
        let mut zone = TIME_ZONE_INFORMATION::default();
        // SAFETY: the call only fills in `zone`.
        let is_summer: bool = unsafe { GetTimeZoneInformation(&mut zone) } == IS_SUMMER;
        -60 * i64::from(zone.Bias + if is_summer { zone.DaylightBias } else { zone.StandardBias })
    }

    #[cfg(not(any(unix, windows)))]
    pub fn zone(&mut self) -> i64 {
        0
    }
}

/// Sleeps for `time`. Returns at once on a platform with no clock.
pub fn sleep(time: Duration) {
    if HAS_CLOCK {
        std::thread::sleep(time);
    }
}
