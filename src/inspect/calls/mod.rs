//! Finds the calls in progress on the return stack, and looks up their names and source locations.

pub mod naming;
pub mod walker;
