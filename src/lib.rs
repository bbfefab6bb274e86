//! A Forth that cannot crash, to embed in a program.
//!
//! ```
//! use qwc::{Capture, ErrorKind, Machine};
//!
//! let console = Capture::default();
//! let mut forth = Machine::builder().host(console.clone()).build()?;
//!
//! // Rust adds a word, and Forth uses it.
//! forth.define("cube", |forth| {
//!     let n = forth.pop()?;
//!     forth.push(n.wrapping_pow(3))
//! })?;
//! forth.eval(": cubes ( n -- ) for i cube . next ;")?;
//!
//! // Rust calls Forth.
//! let cubes = forth.find("cubes").expect("it was just defined");
//! forth.push(4)?;
//! forth.call(cubes)?;
//! assert_eq!(console.take(), b"0 1 8 27 ");
//!
//! // Faults are errors, and so is running for too long.
//! assert_eq!(forth.eval("0 @").unwrap_err().code(), qwc::code::INVALID_ADDRESS);
//! forth.set_budget(Some(100_000));
//! assert_eq!(forth.eval("begin again").unwrap_err().kind(), ErrorKind::OutOfSteps);
//! # Ok::<(), qwc::Error>(())
//! ```
//!
//! A machine has no access to files, the shell or the environment until [`Builder::allow`] grants it.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod base;
#[cfg(feature = "capi")]
mod capi;
#[cfg(all(test, feature = "image", feature = "jit"))]
mod checks;
mod diagnostic;
mod dialect;
mod host;
#[cfg(feature = "image")]
mod image;
mod inspect;
#[cfg(feature = "jit")]
mod jit;
mod outer;
mod platform;
mod run;
mod vm;
mod words;

pub use api::analyzing::Analyzer;
pub use api::builder::{Boot, Builder, Native};
pub use api::data::Word;
pub use api::machine::{Machine, Progress, Prompt};
pub use api::vocabulary::Vocabulary;
pub use base::interrupt::Interrupter;
pub use diagnostic::code;
pub use diagnostic::error::{Error, ErrorKind};
pub use diagnostic::frame::Frame;
pub use diagnostic::place::Place;
pub use diagnostic::report::{Diagnostic, Note, Severity};
pub use dialect::table::Dialect;
pub use host::console::{Capture, Host};
pub use host::grants::Access;
pub use inspect::analysis::results::{
    Analysis, Depth, Edit, Finding, Fix, Home, SourceFile, Span, Symbol, SymbolKind, Token, TokenKind,
};
pub use inspect::help::manual::Rank;
pub use inspect::profiler::profile::Profile;
pub use outer::map::progress::Warnings;
