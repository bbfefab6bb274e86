//! The C functions that a program has declared.

use std::sync::Arc;

use super::signature::Signature;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::c::{Permit, Wrapper};

#[derive(Clone)]
pub struct Function {
    pub signature: Arc<Signature>,
    /// For a word that `c-callback` has defined, the signature of the callbacks that the word makes.
    pub callback: Option<Arc<Signature>>,
    /// None until the function's library is loaded, and for a function that the installed library lacks.
    pub wrapper: Option<Wrapper>,
}

#[derive(Default)]
pub struct Foreign {
    /// The declared functions, by the number that `(c-call)` takes.
    pub functions: Vec<Function>,
    /// Present once the program has loaded a library.
    pub(super) permit: Option<Permit>,
    pub(super) has_callbacks: bool,
}

impl Foreign {
    /// Returns true if any call to C may run Forth. Native code must then not be waiting for the call.
    pub fn has_callbacks(&self) -> bool {
        self.has_callbacks
    }

    pub fn function(&self, number: i64) -> Result<&Function> {
        let function: Option<&Function> =
            usize::try_from(number).ok().and_then(|number| self.functions.get(number));
        function.ok_or_else(|| {
            Error::new(code::INVALID_ARGUMENT, format!("no C function has the number {number}"))
        })
    }
}
