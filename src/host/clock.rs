//! Time.

use std::time::{Duration, Instant, SystemTime};

use crate::base::interrupt::Interrupter;
use crate::diagnostic::error::Result;

/// How often a wait looks for an interrupt.
pub const NAP: Duration = Duration::from_millis(10);

/// The wall clock is read once, so that time never runs backward.
pub struct Clock {
    started: Instant,
    since_1970: Duration,
}

impl Clock {
    pub fn new() -> Self {
        Self { started: Instant::now(), since_1970: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default() }
    }

    pub fn microseconds(&self) -> u128 {
        (self.since_1970 + self.started.elapsed()).as_micros()
    }

    /// Microseconds of user and of system time that the process has used.
    #[cfg(unix)]
    pub fn processor_time(&self) -> [u128; 2] {
        // SAFETY: `rusage` is plain integers, and the call only fills it in.
        let usage: libc::rusage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as u128 * 1_000_000 + time.tv_usec as u128)
    }

    /// Time since the start stands in for processor time.
    #[cfg(not(unix))]
    pub fn processor_time(&self) -> [u128; 2] {
        [self.started.elapsed().as_micros(), 0]
    }

    /// Seconds from UTC to local time.
    #[cfg(unix)]
    pub(super) fn zone(&self) -> i64 {
        let now = (self.since_1970 + self.started.elapsed()).as_secs() as libc::time_t;
        // SAFETY: all zeros are a valid `tm`, and the call only fills it in.
        let local: libc::tm = unsafe {
            let mut local: libc::tm = std::mem::zeroed();
            libc::localtime_r(&now, &mut local);
            local
        };
        (local.tm_gmtoff as i32).into()
    }

    #[cfg(windows)]
    pub(super) fn zone(&self) -> i64 {
        use windows_sys::Win32::System::Time::{GetTimeZoneInformation, TIME_ZONE_INFORMATION};
        const IS_SUMMER: u32 = 2;
        let mut zone = TIME_ZONE_INFORMATION::default();
        // SAFETY: the call only fills in `zone`.
        let is_summer: bool = unsafe { GetTimeZoneInformation(&mut zone) } == IS_SUMMER;
        -60 * i64::from(zone.Bias + if is_summer { zone.DaylightBias } else { zone.StandardBias })
    }
}

pub(super) fn sleep(time: Duration, interrupter: &Interrupter) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = time.checked_sub(start.elapsed()) {
        interrupter.poll()?;
        std::thread::sleep(left.min(NAP));
    }
    Ok(())
}
