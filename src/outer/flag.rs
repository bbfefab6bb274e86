//! The bits of a dictionary entry's flags byte.

pub const IMMEDIATE: u8 = 0x80;
pub const INLINE: u8 = 0x40;
/// The word opens a control structure, and so may start one outside a definition.
pub const OPENS: u8 = 0x20;
/// The word continues or closes a control structure.
pub const CLOSES: u8 = 0x10;
/// Set together with `OPENS` or `CLOSES` if the control structure jumps backward.
pub const LOOPS: u8 = 0x08;
pub const COMPILE_ONLY: u8 = 0x04;
/// Look-up skips the word. This applies only in a dialect that seals definitions.
pub const HIDDEN: u8 = 0x02;
/// The word may take its callers' return addresses, so a tail call must not drop any of them. This applies
/// only in a dialect that seals definitions.
pub const NO_TAIL_CALL: u8 = 0x01;
