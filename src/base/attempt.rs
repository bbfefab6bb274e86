//! The outcome of work that may have to wait.

use crate::diagnostic::error::Error;

/// The input that an instruction or the text interpreter is waiting for. The work has consumed nothing, so it
/// is simply run again when the input arrives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaited {
    /// Bytes from the console or from a pipe.
    Input,
    /// The next line of a source that is read as a stream.
    Line,
}

pub enum NotDone {
    Waiting(Awaited),
    Failed(Error),
}

/// The result of work that can succeed, fail, or ask to be retried when there is input.
pub type Attempt<T> = Result<T, NotDone>;

impl From<Error> for NotDone {
    #[inline]
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
