//! Grants: the parts of the outside world that a program is allowed to access.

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
}

impl Grants {
    pub fn set(&mut self, access: Access, is_allowed: bool) {
        self.accesses.retain(|&granted| granted != access);
        self.accesses.extend(is_allowed.then_some(access));
    }

    pub fn require_c(&self) -> Result<Permit> {
        self.c.ok_or_else(|| Error::new(code::REFUSED, "the sandbox allows no access to C"))
    }

    pub fn require(&self, access: Access) -> Result<()> {
        let what: &str = match access {
            _ if self.accesses.contains(&access) => return Ok(()),
            Access::Files => "files",
            Access::Shell => "the shell",
            Access::Environment => "the environment",
        };
        Err(Error::new(code::REFUSED, format!("the sandbox allows no access to {what}")))
    }
}
