//! The throw codes that qwc raises, as [`Error::code`](crate::Error::code) returns them.

macro_rules! codes {
    ($($name:ident $code:literal $message:literal,)*) => {
        $(#[doc = concat!("Its plain message is: ", $message, ".")] pub const $name: i64 = $code;)*

        /// Returns the default message for a throw code, or None if the code has none.
        pub(crate) fn message(code: i64) -> Option<&'static str> {
            match code {
                $($name => Some($message),)*
                _ => None,
            }
        }
    };
}

codes! {
    ABORT             -1   "aborted",
    ABORT_MESSAGE     -2   "aborted",
    STACK_OVERFLOW    -3   "stack overflow",
    STACK_UNDERFLOW   -4   "stack underflow",
    RETURN_OVERFLOW   -5   "return stack overflow",
    RETURN_UNDERFLOW  -6   "return stack underflow",
    LOOP_STACK        -7   "loop stack or locals overflow",
    OUT_OF_MEMORY     -8   "out of memory",
    INVALID_ADDRESS   -9   "invalid address",
    DIVISION_BY_ZERO  -10  "division by zero",
    OUT_OF_RANGE      -11  "result out of range",
    UNDEFINED_WORD    -13  "undefined word",
    COMPILE_ONLY      -14  "this word works only inside a definition",
    MISSING_NAME      -16  "missing name",
    PICTURE_TOO_LONG  -17  "pictured number too long",
    STRING_TOO_LONG   -18  "string too long",
    NAME_TOO_LONG     -19  "name too long",
    REFUSED           -21  "unsupported operation",
    UNBALANCED        -22  "unbalanced control structure",
    INVALID_ARGUMENT  -24  "invalid numeric argument",
    INTERRUPTED       -28  "interrupted",
    NOT_CREATED       -31  "the word was not made by `create`",
    INVALID_NAME      -32  "invalid name argument",
    BLOCK_READ        -33  "a block could not be read",
    BLOCK_WRITE       -34  "a block could not be written",
    INVALID_BLOCK     -35  "invalid block number",
    FILE              -37  "file error",
    NOT_FOUND         -38  "file not found",
    END_OF_FILE       -39  "unexpected end of file",
    FLOAT_OVERFLOW    -44  "float stack overflow",
    FLOAT_UNDERFLOW   -45  "float stack underflow",
    ORDER_OVERFLOW    -49  "search order overflow",
    ORDER_UNDERFLOW   -50  "search order underflow",
    ALLOCATE_FAILED   -59  "out of memory: `allocate` failed",
    FREE_FAILED       -60  "`free` of an address that is not allocated",
    RESIZE_FAILED     -61  "`resize` failed",
    DEADLOCK          -260 "deadlock",
    FAILURE           -261 "the program has failed",
}

/// The code that standard Forth's `quit` throws.
pub const QUIT: i64 = -56;
/// The code that `substitute` returns when it fails.
pub const SUBSTITUTE_FAILED: i64 = -78;
/// The code of [`ErrorKind::Exit`](crate::ErrorKind::Exit).
pub const EXIT: i64 = -256;
/// The code of [`ErrorKind::Setup`](crate::ErrorKind::Setup).
pub const SETUP: i64 = -257;
/// The codes that `exception` allocates, from the highest down.
pub(crate) const DECLARED: std::ops::RangeInclusive<i64> = -4095..=-1024;
