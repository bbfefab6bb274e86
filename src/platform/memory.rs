//! Asking the system how much memory the process can get.

#![allow(unsafe_code, reason = "it calls the system")]

/// Returns true if the process could allocate `bytes` more bytes. It finds out by making a trial mapping.
#[cfg(unix)]
pub fn is_available(bytes: usize) -> bool {
    memmap2::MmapOptions::new().len(bytes).no_reserve_swap().map_anon().is_ok()
}

/// Returns true if the process could allocate `bytes` more bytes. Windows would commit a trial mapping, so
/// this asks the system instead.
#[cfg(windows)]
pub fn is_available(bytes: usize) -> bool {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the call only fills in `status`.
    let is_known: bool = unsafe { GlobalMemoryStatusEx(&mut status) } != 0;
    !is_known || status.ullAvailPageFile.min(status.ullAvailVirtual) >= bytes as u64
}

#[cfg(not(any(unix, windows)))]
pub fn is_available(bytes: usize) -> bool {
    Vec::<u8>::new().try_reserve_exact(bytes).is_ok()
}

/// Returns true if the process has a limit on its memory. This is quicker than finding out how much is left.
#[cfg(feature = "jit")]
pub fn is_limited() -> bool {
    #[cfg(unix)]
    return [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit: libc::rlimit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call only fills in `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) != 0 || limit.rlim_cur != libc::RLIM_INFINITY }
    });
    #[cfg(not(unix))]
    false
}
