//! The fast loop, which is the second tier. It runs decoded instructions, and exists only for speed: `step`
//! can do everything that it does.

mod decode;
pub mod decoded;
pub mod dispatch;
#[cfg(feature = "jit")]
pub mod executions;
mod fuse;
