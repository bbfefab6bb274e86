//! The driver's side of the tools: stopping for the debugger, and calling the hooks of the other tools.

mod debugging;
mod hooks;
mod state;

pub use state::Tools;
