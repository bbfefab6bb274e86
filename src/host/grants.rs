//! Grants: the parts of the outside world that a program is allowed to access.

use std::cell::Cell;

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::c::Permit;

/// A resource that a program may access only if the embedding program allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Every file that the process can reach.
    Files,
    /// Running other programs, with `system` and `ed`.
    Shell,
    /// Reading the environment, with `getenv`.
    Environment,
}

#[derive(Default)]
pub struct Grants {
    accesses: Vec<Access>,
    /// Present if the program may use C.
    pub c: Option<Permit>,
    is_for_analysis: bool,
    has_refused: Cell<bool>,
}

impl Grants {
    /// Returns the grants of a machine that analyses, which has none. Its host supplies every source that exists.
    pub fn for_analysis() -> Self {
        Self { is_for_analysis: true, ..Self::default() }
    }

    pub fn is_for_analysis(&self) -> bool {
        self.is_for_analysis
    }

    /// Returns true if the program has tried anything that it may not do.
    pub fn has_refused(&self) -> bool {
        self.has_refused.get()
    }

    /// A browser has nothing to grant. Inlining this lets the linker drop the code behind each grant there.
    #[inline(always)]
    pub fn allows(&self, access: Access) -> bool {
        !cfg!(all(target_family = "wasm", target_os = "unknown")) && self.accesses.contains(&access)
    }

    fn refuse(&self, what: &str) -> Error {
        self.has_refused.set(true);
        Error::new(code::REFUSED, format!("the sandbox allows no access to {what}"))
    }

    pub fn set(&mut self, access: Access, is_allowed: bool) {
        self.accesses.retain(|&granted| granted != access);
        self.accesses.extend(is_allowed.then_some(access));
    }

    pub fn require_c(&self) -> Result<Permit> {
        self.c.ok_or_else(|| self.refuse("C"))
    }

    #[inline(always)]
    pub fn require(&self, access: Access) -> Result<()> {
        let what: &str = match access {
            Access::Files => "files",
            Access::Shell => "the shell",
            Access::Environment => "the environment",
        };
        if self.allows(access) { Ok(()) } else { Err(self.refuse(what)) }
    }
}
