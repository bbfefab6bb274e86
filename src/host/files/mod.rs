//! Files and folders: opening, buffering, and replacing them safely.

pub mod blocks;
pub mod buffered;
pub mod directories;
pub mod encoding;
pub mod failure;
pub mod handles;
pub mod opening;
pub mod read_ahead;
