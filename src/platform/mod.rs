//! The code that depends on the operating system. Each file has a fallback for a platform that has none, such as a browser.

#[cfg(feature = "jit")]
pub mod executable;
pub mod pages;
pub mod process_tree;
pub mod wait;
