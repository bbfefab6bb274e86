//! The calling convention between native code and Rust. On x86-64 it is System V's, even on Windows.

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
pub type Trampoline = extern "sysv64" fn(*mut u8, usize, *mut [i64; 6]);
#[cfg(not(target_arch = "x86_64"))]
pub type Trampoline = extern "C" fn(*mut u8, usize, *mut [i64; 6]);
