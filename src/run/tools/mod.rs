//! The driver's side of the tools: it stops for the debugger, and lets the others look on.

mod debugging;
mod hooks;
mod state;

pub use state::Tools;
