//! The dialects: a row of data, a boot file and the bundled libraries for each.

pub mod boot;
pub mod left_out;
pub mod library;
pub mod table;
