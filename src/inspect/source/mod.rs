//! Showing a word's source or its code.

pub mod decompile;
pub mod see;
