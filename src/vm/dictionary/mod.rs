//! The dictionary's format, and the indexes that are derived from it.

pub mod entries;
mod key_index;
pub mod name_index;
