//! Everything that is tested from outside, in one program so that it is linked once.
//! The tests use a Unix shell and terminal.

#![cfg(unix)]

mod c_api;
mod cases;
mod command_line;
mod docs;
mod embedders;
mod embedding;
mod examples;
mod fuzz;
mod hostile;
mod language;
mod libraries;
mod limits;
mod losses;
mod pausing;
mod pty;
mod signals;
mod sources;
mod support;
mod terminal;
