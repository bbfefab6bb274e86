//! Loading C libraries, calling them, and using their memory.
//!
//! Nothing here can be checked, so every function needs a `Permit`. Only unsafe code can make one.

#![allow(unsafe_code, reason = "it calls C, and trusts the addresses that C gives")]

use std::ffi::{CStr, c_char, c_void};

pub use loading::Library;

/// The most cells, and the most floats, that pass to a C function.
pub const SLOTS: usize = 24;

/// The values that pass to a wrapper: the cells, and from `SLOTS` on the floats. The wrapper leaves its result at
/// the start of one of the two parts.
pub type Slots = [i64; 2 * SLOTS];

/// Proof that the embedding program has accepted whatever C code, and a Forth program that has loaded C, may do.
#[derive(Clone, Copy)]
pub struct Permit(#[cfg(target_family = "wasm")] std::convert::Infallible, ());

/// A generated C function, which passes the values in its slots to the function that it wraps. It returns 0.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Wrapper(unsafe extern "C" fn(*mut Slots) -> i64);

impl Wrapper {
    pub fn call(self, slots: &mut Slots) {
        // SAFETY: a wrapper comes only from a `Library`, which needs a permit and is never unloaded.
        unsafe { self.0(slots) };
    }

    #[cfg(feature = "jit")]
    pub fn address(self) -> i64 {
        self.0 as usize as i64
    }
}

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> i32;
    fn free(block: *mut c_void);
    fn realloc(block: *mut c_void, bytes: usize) -> *mut c_void;
    #[cfg(unix)]
    #[cfg_attr(target_vendor = "apple", link_name = "__stdoutp")]
    static stdout: *mut c_void;
}

impl Permit {
    /// Returns None in WebAssembly. No permit can exist there, so none of the code that needs one is linked.
    ///
    /// # Safety
    /// The caller accepts that the Forth program can then do anything that C can.
    pub unsafe fn new() -> Option<Self> {
        #[cfg(target_family = "wasm")]
        return None;
        #[cfg(not(target_family = "wasm"))]
        Some(Self(()))
    }

    #[inline]
    pub fn bytes<'a>(self, address: usize, length: usize) -> &'a mut [u8] {
        // SAFETY: by the permit, the Forth program answers for its addresses.
        unsafe { std::slice::from_raw_parts_mut(address as *mut u8, length) }
    }

    pub fn copy(self, from: *const u8, to: *mut u8, length: usize) {
        // SAFETY: as in `bytes`. The ranges may overlap.
        unsafe { std::ptr::copy(from, to, length) }
    }

    /// Returns the 0-terminated string at `address`, without the 0.
    pub fn string<'a>(self, address: usize) -> &'a [u8] {
        // SAFETY: as in `bytes`.
        unsafe { CStr::from_ptr(address as *const c_char) }.to_bytes()
    }

    pub fn free(self, address: usize) {
        // SAFETY: as in `bytes`.
        unsafe { free(address as *mut c_void) }
    }

    pub fn resize(self, address: usize, bytes: usize) -> Option<usize> {
        // SAFETY: as in `bytes`. A size of 0 would free the block.
        Some(unsafe { realloc(address as *mut c_void, bytes.max(1)) } as usize).filter(|&block| block != 0)
    }

    /// Calls a wrapper for native code, which gives the addresses of the wrapper and of the slots.
    #[cfg(feature = "jit")]
    #[inline(always)]
    pub fn call(self, wrapper: i64, slots: i64) -> i64 {
        // SAFETY: the translator has taken the addresses from a `Wrapper`, and from memory that never moves.
        unsafe { std::mem::transmute::<usize, Wrapper>(wrapper as usize).0(slots as *mut Slots) }
    }

    /// Writes what C's standard output has buffered.
    pub fn flush_output(self) {
        #[cfg(not(unix))]
        let stdout: *mut c_void = std::ptr::null_mut();
        // SAFETY: the stream is C's own, and null stands for all streams.
        unsafe { fflush(stdout) };
    }
}

#[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
mod loading {
    use std::error::Error;
    use std::ffi::{OsStr, c_void};
    use std::mem::ManuallyDrop;

    use libloading::os::unix;

    use super::{Permit, Wrapper};

    /// A shared library. It is never unloaded, because C may keep pointers into it.
    pub struct Library(ManuallyDrop<unix::Library>);

    fn describe(error: libloading::Error) -> String {
        error.source().map_or_else(|| error.to_string(), ToString::to_string)
    }

    impl Library {
        pub const IS_SUPPORTED: bool = true;

        /// Opens a library, or with None the process itself. Functions are looked up only when they are called.
        pub fn open(_: Permit, name: Option<&OsStr>) -> Result<Self, String> {
            // SAFETY: by the permit.
            let opened = unsafe { unix::Library::open(name, unix::RTLD_LAZY | unix::RTLD_GLOBAL) };
            opened.map(|library| Self(ManuallyDrop::new(library))).map_err(describe)
        }

        /// Returns the address of a symbol in the library, or in one that the library needs.
        pub fn address(&self, name: &[u8]) -> Result<usize, String> {
            // SAFETY: the symbol is only an address here.
            unsafe { self.0.get::<*mut c_void>(name) }.map(|it| it.into_raw() as usize).map_err(describe)
        }

        pub fn wrapper(&self, name: &[u8]) -> Result<Wrapper, String> {
            // SAFETY: by the permit with which the library was opened.
            unsafe { self.0.get(name) }.map(|function| Wrapper(*function)).map_err(describe)
        }
    }
}

#[cfg(not(all(feature = "c", unix, target_pointer_width = "64")))]
mod loading {
    use std::ffi::OsStr;

    use super::{Permit, Wrapper};

    pub enum Library {}

    impl Library {
        pub const IS_SUPPORTED: bool = false;

        pub fn open(_: Permit, _: Option<&OsStr>) -> Result<Self, String> {
            Err(String::new())
        }

        pub fn address(&self, _: &[u8]) -> Result<usize, String> {
            match *self {}
        }

        pub fn wrapper(&self, _: &[u8]) -> Result<Wrapper, String> {
            match *self {}
        }
    }
}
