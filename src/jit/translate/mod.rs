//! Translates code cells to the SSA form of `ir`, by running them symbolically.
//!
//! Native code never raises an error. Each instruction makes its checks before it changes anything, and a
//! failed check leads to a side exit: a block that writes the state back for the interpreter.
//!
//! The translator has three layers, each of which uses only those listed before it:
//! - `Values` builds the function, and folds constants.
//! - `Path` models the stacks along one path through the code, and makes side exits. The modules
//!   `operations`, `memory`, `floats` and `arithmetic` work on a `Path`.
//! - `Translator` follows jumps, calls and loops, and joins the paths.

mod arithmetic;
mod calls;
mod catches;
mod contexts;
mod control;
mod executes;
mod exits;
mod floats;
mod flow;
mod foreign;
mod history;
mod loops;
mod memory;
mod model;
mod operations;
mod outline;
mod passes;
mod path;
mod stacks;
mod switches;
mod translator;
mod values;

pub use passes::{Effort, Translation, translate};
pub use path::Caution;
