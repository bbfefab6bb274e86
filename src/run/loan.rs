//! Lending the machine to the embedding program's code, which may do anything to a `&mut Machine`.
//!
//! It may put another machine there, and keep this one. So no native code may be waiting meanwhile,
//! and afterwards the run checks that it still has its own machine before it touches anything.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result, code};
use crate::machine::Machine;
use crate::panics;
use crate::words::Action;

/// A machine's identity, and where a run that has lost the machine leaves word of that.
#[derive(Default)]
pub struct Home {
    is_abandoned: AtomicBool,
    /// The host words that were running, by number.
    returned: Mutex<Vec<(usize, Closure)>>,
}

type Callback = dyn FnMut(&mut Machine) -> Result<()> + Send;

pub struct Closure {
    pub action: Box<Callback>,
    pub home: Arc<Home>,
}

impl Machine {
    /// Runs `work`, and gives None if it panicked. An error means that this is no longer the run's machine.
    #[inline]
    pub(crate) fn lend<T>(
        &mut self,
        home: &Arc<Home>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<Option<T>> {
        #[cfg(feature = "jit")]
        if self.jit.is_running() {
            return Ok(None);
        }
        let resets: u64 = self.resets;
        let result: Option<T> = panics::contain(|| work(self));
        if Arc::ptr_eq(home, &self.home) && self.resets == resets && !home.is_abandoned.load(Relaxed) {
            return Ok(result);
        }
        home.is_abandoned.store(true, Relaxed);
        Err(Error::machine_replaced())
    }

    #[inline]
    pub(crate) fn run_closure(&mut self, number: usize, mut closure: Closure) -> Result<()> {
        match self.lend(&closure.home, |machine| (closure.action)(machine)) {
            Ok(result) => {
                self.actions[number] = Action::Closure(Some(closure));
                result.unwrap_or_else(|| Err(Error::new(code::REFUSED, "a host word panicked")))
            }
            Err(replaced) => {
                // The closure holds its home, so it must not wait there for a machine that is gone.
                let home: Arc<Home> = std::mem::take(&mut closure.home);
                home.returned.lock().unwrap_or_else(PoisonError::into_inner).push((number, closure));
                home.is_abandoned.store(true, Relaxed);
                Err(replaced)
            }
        }
    }

    /// Whether a run has lost this machine. If so, the machine gets its host words back.
    #[inline]
    pub(crate) fn was_abandoned(&mut self) -> bool {
        if !self.home.is_abandoned.load(Relaxed) {
            return false;
        }
        self.home.is_abandoned.store(false, Relaxed);
        self.resets += 1;
        for (number, closure) in self.home.returned.lock().unwrap_or_else(PoisonError::into_inner).drain(..) {
            self.actions[number] = Action::Closure(Some(Closure { home: self.home.clone(), ..closure }));
        }
        true
    }
}
