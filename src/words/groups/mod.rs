//! Groups of kernel words, which libraries ask for with `(import)`.

pub mod capture;
pub mod common;
pub mod facts;
pub mod files;
pub mod floats;
pub mod gforth;
pub mod os;
pub mod pipes;
pub mod reading;
pub mod script;
pub mod table;
pub mod tasks;
pub mod tester;
pub mod text;
pub mod user;
