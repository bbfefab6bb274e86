//! The bits of an entry's flags byte.

pub const IMMEDIATE: u8 = 0x80;
pub const INLINE: u8 = 0x40;
/// Opens a control structure, and so may start one outside a definition.
pub const OPENS: u8 = 0x20;
/// Continues or closes a control structure.
pub const CLOSES: u8 = 0x10;
/// With one of those two: the structure jumps back.
pub const LOOPS: u8 = 0x08;
pub const COMPILE_ONLY: u8 = 0x04;
/// Where definitions are sealed: not found.
pub const HIDDEN: u8 = 0x02;
/// Where definitions are sealed: the word may take its callers' return addresses, so they must all be there.
pub const NO_TAIL_CALL: u8 = 0x01;
