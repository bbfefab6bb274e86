//! Pages for native code, which are never writable and executable at the same time.
//!
//! `open` makes pages writable. Its `are_new` argument is true if the pages have never been executable.
//! `seal` makes pages executable. Both return false if the system refuses.

#![allow(unsafe_code, reason = "it calls the system")]

pub use platform::*;

/// Flushes the instruction cache, which on aarch64 does not see stores.
#[cfg(all(target_arch = "aarch64", not(windows)))]
fn flush(code: &[u8]) -> bool {
    // SAFETY: both pointers come from one slice.
    unsafe { clear_cache::clear_cache(code.as_ptr(), code.as_ptr_range().end) }
}

/// Flushes the instruction cache. Windows requires this after every change to code, on any processor.
#[cfg(windows)]
fn flush(code: &[u8]) -> bool {
    use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
    use windows_sys::Win32::System::Threading::GetCurrentProcess;
    // SAFETY: the pointer and the length come from one slice.
    unsafe { FlushInstructionCache(GetCurrentProcess(), code.as_ptr().cast(), code.len()) != 0 }
}

#[cfg(not(any(target_arch = "aarch64", windows)))]
fn flush(_code: &[u8]) -> bool {
    true
}

#[cfg(not(all(target_os = "macos", target_arch = "aarch64")))]
mod platform {
    use region::Protection;

    use crate::platform::pages;
    pub use crate::platform::pages::Pages as CodePages;

    pub fn reserve(bytes: usize) -> Option<CodePages> {
        pages::reserve(bytes).ok()
    }

    fn protect(pages: &[u8], protection: Protection) -> bool {
        #[cfg(windows)]
        pages::commit(pages);
        // SAFETY: the pages belong to a code arena and stay readable. The arena writes only to pages that it
        // has opened.
        unsafe { region::protect(pages.as_ptr(), pages.len(), protection).is_ok() }
    }

    pub fn open(pages: &[u8], are_new: bool) -> bool {
        are_new || protect(pages, Protection::READ_WRITE)
    }

    pub fn seal(pages: &[u8]) -> bool {
        protect(pages, Protection::READ_EXECUTE) && super::flush(pages)
    }
}

/// Apple silicon requires a `MAP_JIT` mapping. At any moment, a thread can either write to all `MAP_JIT`
/// pages or run them.
#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
mod platform {
    use std::ops::{Deref, DerefMut};
    use std::{ptr, slice};

    use libc::{MAP_ANON, MAP_FAILED, MAP_JIT, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE};

    pub struct CodePages(&'static mut [u8]);

    pub fn reserve(bytes: usize) -> Option<CodePages> {
        let (protection, flags): (i32, i32) =
            (PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANON | MAP_JIT);
        // SAFETY: the mapping is new, and the slice does not outlive it.
        unsafe {
            let start: *mut libc::c_void = libc::mmap(ptr::null_mut(), bytes, protection, flags, -1, 0);
            (start != MAP_FAILED).then(|| CodePages(slice::from_raw_parts_mut(start.cast(), bytes)))
        }
    }

    impl Deref for CodePages {
        type Target = [u8];

        fn deref(&self) -> &[u8] {
            self.0
        }
    }

    impl DerefMut for CodePages {
        fn deref_mut(&mut self) -> &mut [u8] {
            self.0
        }
    }

    impl Drop for CodePages {
        fn drop(&mut self) {
            // SAFETY: this is the whole mapping, and nothing borrows it.
            unsafe { libc::munmap(self.0.as_mut_ptr().cast(), self.0.len()) };
        }
    }

    pub fn open(_pages: &[u8], _are_new: bool) -> bool {
        // SAFETY: no native code runs on this thread until `seal`.
        unsafe { libc::pthread_jit_write_protect_np(0) };
        true
    }

    pub fn seal(pages: &[u8]) -> bool {
        // SAFETY: the arena has made all its changes.
        unsafe { libc::pthread_jit_write_protect_np(1) };
        super::flush(pages)
    }
}
