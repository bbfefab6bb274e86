//! Help: descriptions of words, topics, and hints for mistakes.

pub mod boot_fit;
pub mod elsewhere;
pub mod hints;
pub mod manual;
pub mod topics;
pub mod words;
