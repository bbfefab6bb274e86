//! Everything that is tested from outside, in one program so that it is linked once.
//! The tests use a Unix shell and terminal.

#![cfg(unix)]

mod analysis;
mod c_api;
mod calling_c;
mod cases;
mod checker;
mod command_line;
mod debugger;
mod docs;
mod embedders;
mod embedding;
mod everyday;
mod examples;
mod fuzz;
mod hostile;
mod images;
mod language;
mod language_server;
mod libraries;
mod limits;
mod losses;
mod memory;
mod pausing;
mod places;
mod portable;
mod profiler;
mod pty;
mod shipping;
mod signals;
mod sources;
mod structure;
mod support;
mod tasks;
mod terminal;
mod tools;
mod word_lists;
