//! The outcome of work that may have to wait.

use crate::diagnostic::error::Error;

/// What an instruction or the text interpreter lacks. It has used up nothing, and is run again when that has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaited {
    /// Bytes from the console or from a pipe.
    Input,
    /// The next line of the source, which is a stream.
    Line,
}

pub enum NotDone {
    Waiting(Awaited),
    Failed(Error),
}

pub type Attempt<T> = Result<T, NotDone>;

impl From<Error> for NotDone {
    #[inline]
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
