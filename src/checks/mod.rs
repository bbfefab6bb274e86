//! Tests of the whole crate that need its private parts.

mod contract;
mod differential;
