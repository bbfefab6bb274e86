//! The fast loop, which runs decoded instructions. It is the second tier, and `step` can do all that it does.

mod decode;
pub mod decoded;
pub mod dispatch;
#[cfg(feature = "jit")]
pub mod executions;
