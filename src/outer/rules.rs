//! The differences between the dialects' text interpreters. Other code consults these rules, and not the
//! dialect's name. "The family" means every dialect but standard Forth.

/// What `>in` holds, and so where a text ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputPointer {
    /// `>in` is an address. Parsing words see the whole file, which ends at a 0 byte.
    Address,
    /// `>in` is an offset into the current line, and parsing words see only that line.
    Offset,
}

/// Which host words, constants and boot file a dialect has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WordSet {
    Family,
    Standard,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub words: WordSet,
    pub position: InputPointer,
    /// If true, `(`, `\`, `:` and `;` are syntax and are recognised first, then numbers, then the dictionary.
    /// If false, those four are ordinary words, and the dictionary comes before numbers.
    pub has_syntax: bool,
    /// A comment ends at any `)`, and not only at one that stands alone.
    pub has_tight_comments: bool,
    /// The control characters 1 to 4 set the state, and only state 1 compiles.
    pub has_colors: bool,
    /// The values that `state` holds while compiling and while interpreting.
    pub compile_state: i64,
    pub interpret_state: i64,
    /// The value of a true flag.
    pub truth: i64,
    /// The largest base: 16 allows digits up to `f`, and 36 up to `z`.
    pub radix_limit: u32,
    /// A dot in a number makes it a double.
    pub has_doubles: bool,
    /// A minus may come before a number's prefix as well as after it.
    pub allows_early_minus: bool,
    /// `0x` and `&` are prefixes too, and a character needs no closing quote.
    pub has_gforth_numbers: bool,
    /// Entries belong to word lists, and look-up follows the search order.
    pub has_word_lists: bool,
    /// `t0` to `t9` have their entries outside the dictionary.
    pub has_transients: bool,
    /// A definition is hidden until its `;`, must balance, and cannot fall through into another. Only `;`
    /// ends a definition, and a word that takes its caller's return address is never tail-called.
    pub seals_definitions: bool,
    /// Strings end with a 0, so `accept` adds one.
    pub terminates_strings: bool,
    /// The count that `accept` returns at the end of input.
    pub accept_at_end: i64,
    /// Throwing -56 performs `quit`, and is not reported as an error.
    pub has_quit: bool,
}

pub const FAMILY: Rules = Rules {
    words: WordSet::Family,
    position: InputPointer::Address,
    has_syntax: true,
    has_tight_comments: false,
    has_colors: false,
    compile_state: 1,
    interpret_state: 0,
    truth: 1,
    radix_limit: 16,
    has_doubles: false,
    allows_early_minus: false,
    has_gforth_numbers: false,
    has_word_lists: false,
    has_transients: true,
    seals_definitions: false,
    terminates_strings: true,
    accept_at_end: -1,
    has_quit: false,
};

pub const COLOR: Rules = Rules { has_colors: true, interpret_state: color::INTERPRET, ..FAMILY };

pub const STANDARD: Rules = Rules {
    words: WordSet::Standard,
    position: InputPointer::Offset,
    has_syntax: false,
    has_tight_comments: true,
    has_colors: false,
    compile_state: -1,
    interpret_state: 0,
    truth: -1,
    radix_limit: 36,
    has_doubles: true,
    allows_early_minus: true,
    has_gforth_numbers: true,
    has_word_lists: true,
    has_transients: false,
    seals_definitions: true,
    terminates_strings: false,
    accept_at_end: 0,
    has_quit: true,
};

/// DWC's other states, numbered as the characters that set them.
pub mod color {
    pub const DEFINE: i64 = 2;
    pub const INTERPRET: i64 = 3;
    pub const COMMENT: i64 = 4;
}
