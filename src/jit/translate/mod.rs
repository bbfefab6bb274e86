//! Cell code to the small SSA form, by running it symbolically.
//!
//! Native code never raises an error. Each instruction makes its checks before it changes anything,
//! and a failed check leads to a side exit: a block that writes the state back for the interpreter.

mod arithmetic;
mod calls;
mod catches;
mod contexts;
mod exits;
mod floats;
mod flow;
mod history;
mod loops;
mod memory;
mod model;
mod operations;
mod outline;
mod passes;
mod stacks;
mod translator;
mod values;

pub use passes::{Effort, Translation, translate};
pub use translator::Caution;
