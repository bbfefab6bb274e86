//! What an embedding program sees.

pub mod builder;
pub mod data;
mod running;
pub mod vocabulary;
