//! What the C compiler is given.

/// The C text of one library, and its options for the compiler.
#[derive(Default)]
pub struct Unit {
    pub text: Vec<u8>,
    /// The options that come before and after the text's file. The shell splits and expands them.
    pub compiler_options: Vec<u8>,
    pub linker_options: Vec<u8>,
}
