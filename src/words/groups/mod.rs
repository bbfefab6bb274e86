//! Groups of kernel words, which libraries ask for with `(import)`.

pub mod capture;
pub mod floats;
pub mod gforth;
pub mod reading;
pub mod table;
pub mod tasks;
pub mod tester;
pub mod user;
