//! The kernel words that libraries ask for by `(import)`.

pub mod floats;
pub mod heap;
pub mod reading;
pub mod table;
pub mod tasks;
pub mod tester;
pub mod user;
