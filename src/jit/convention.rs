//! The calling convention between native code and Rust. On x86-64 it is System V's, even on Windows.

/// The state that is passed to native code and back. The trampoline reads the `Arguments` from the first four
/// fields, and writes the `ReturnValues` to the first five.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Registers {
    pub sp: i64,
    pub rsp: i64,
    pub top: i64,
    /// The cell to run, or on return a packed `Departure` or `STOPPED`.
    pub next: i64,
    pub returns_to: i64,
    pub steps_to_poll: i64,
}

/// Declares a function that native code calls.
macro_rules! host_function {
    ($(#[$note:meta])* fn $($rest:tt)*) => {
        $(#[$note])*
        #[cfg(target_arch = "x86_64")]
        extern "sysv64" fn $($rest)*
        #[cfg(not(target_arch = "x86_64"))]
        extern "C" fn $($rest)*
    };
}
pub(super) use host_function;

#[cfg(target_arch = "x86_64")]
pub type Trampoline = extern "sysv64" fn(*mut u8, usize, *mut Registers);
#[cfg(not(target_arch = "x86_64"))]
pub type Trampoline = extern "C" fn(*mut u8, usize, *mut Registers);
