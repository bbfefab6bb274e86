//! Names: defining them and looking them up, by the rules of a dialect.

pub mod notes;
#[cfg(feature = "image")]
mod saving;
pub mod search_order;
pub mod table;
pub mod transients;
