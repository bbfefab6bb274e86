//! Grants: the parts of the outside world that a program is allowed to access.

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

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
pub struct Grants(Vec<Access>);

impl Grants {
    pub fn set(&mut self, access: Access, is_allowed: bool) {
        self.0.retain(|&granted| granted != access);
        self.0.extend(is_allowed.then_some(access));
    }

    pub fn require(&self, access: Access) -> Result<()> {
        let what: &str = match access {
            _ if self.0.contains(&access) => return Ok(()),
            Access::Files => "files",
            Access::Shell => "the shell",
            Access::Environment => "the environment",
        };
        Err(Error::new(code::REFUSED, format!("the sandbox allows no access to {what}")))
    }
}
