//! The source map, which leads from code back to the text that it was compiled from.

pub mod archive;
pub mod facts;
pub mod progress;
mod recorder;
#[cfg(feature = "image")]
mod saving;
pub mod source_map;
