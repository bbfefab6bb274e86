//! Names: defining them and looking them up, by the rules of a dialect.

mod notes;
pub mod search_order;
pub mod table;
pub mod transients;
