//! The code that depends on the operating system. Each file has a fallback for a platform without an
//! operating system, such as a browser.

pub mod c;
#[cfg(feature = "jit")]
pub mod executable;
pub mod file_kind;
pub mod memory;
pub mod names;
pub mod pages;
pub mod process;
pub mod replace;
pub mod time;
pub mod wait;
