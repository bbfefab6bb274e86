//! Cell code to the small SSA form, by running it symbolically.
//!
//! Native code never raises an error. Each instruction makes its checks before it changes anything,
//! and a failed check leads to a side exit: a cold block that writes the state back for the interpreter.

mod calls;
mod contexts;
mod floats;
mod flow;
mod memory;
mod model;
mod operations;
mod outline;
mod passes;
mod stacks;
mod translator;
mod values;

pub use passes::{Translation, translate};
pub use translator::Executed;
