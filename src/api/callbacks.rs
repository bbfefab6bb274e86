//! The embedding program's closures, and telling whether a run still has its own machine.
//!
//! A closure may do anything to a `&mut Machine`: it may put another there, and keep this one.
//! The run then ends without touching either, and leaves word for the machine that it lost.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

pub type Callback<M> = Box<dyn FnMut(&mut M) -> Result<()> + Send>;

/// A machine's identity, and where a run that has lost the machine leaves word of that.
pub struct Home<M> {
    is_abandoned: AtomicBool,
    /// The closures that were running, by number.
    returned: Mutex<Vec<(usize, Callback<M>)>>,
}

/// Proof of which machine was lent, and when.
pub struct Receipt<M> {
    home: Arc<Home<M>>,
    resets: u64,
}

/// A closure keeps its receipt from call to call, which spares counting references.
pub struct Closure<M> {
    pub callback: Callback<M>,
    pub receipt: Receipt<M>,
}

pub struct Callbacks<M> {
    /// Each is None while it runs.
    closures: Vec<Option<Closure<M>>>,
    /// What each was defined as.
    names: Vec<Vec<u8>>,
    home: Arc<Home<M>>,
    /// How often the runs in progress have been thrown away.
    resets: u64,
}

impl<M> Receipt<M> {
    /// Tells the machine that its run is over, and gives back the closure that was running.
    pub fn abandon(self, running: Option<(usize, Callback<M>)>) {
        self.home.returned.lock().unwrap_or_else(PoisonError::into_inner).extend(running);
        self.home.is_abandoned.store(true, Relaxed);
    }
}

impl<M> Callbacks<M> {
    pub fn new() -> Self {
        let home = Home { is_abandoned: AtomicBool::new(false), returned: Mutex::default() };
        Self { closures: Vec::new(), names: Vec::new(), home: Arc::new(home), resets: 0 }
    }

    pub fn names(&self) -> &[Vec<u8>] {
        &self.names
    }

    pub fn receipt(&self) -> Receipt<M> {
        Receipt { home: self.home.clone(), resets: self.resets }
    }

    /// Whether this is the machine that was lent, with its runs as they were.
    #[inline]
    pub fn honours(&self, receipt: &Receipt<M>) -> bool {
        Arc::ptr_eq(&receipt.home, &self.home) && receipt.resets == self.resets && !self.is_abandoned()
    }

    pub fn add(&mut self, name: &[u8], callback: Callback<M>) {
        self.names.push(name.into());
        self.closures.push(Some(Closure { callback, receipt: self.receipt() }));
    }

    #[inline]
    pub fn take(&mut self, number: usize) -> Result<Closure<M>> {
        let missing = || Error::new(code::INVALID_ADDRESS, "invalid address: no such host word");
        let closure: Option<Closure<M>> = self.closures.get_mut(number).ok_or_else(missing)?.take();
        closure.ok_or_else(|| Error::new(code::REFUSED, "a host word cannot run inside itself"))
    }

    #[inline]
    pub fn put_back(&mut self, number: usize, closure: Closure<M>) {
        self.closures[number].get_or_insert(closure);
    }

    /// Whether a run has lost this machine.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.home.is_abandoned.load(Relaxed)
    }

    /// Takes back the closures that such a run had, and voids the receipts that are still out.
    pub fn reclaim(&mut self) {
        self.home.is_abandoned.store(false, Relaxed);
        self.resets += 1;
        self.closures.iter_mut().flatten().for_each(|closure| closure.receipt.resets = self.resets);
        for (number, callback) in self.home.returned.lock().unwrap_or_else(PoisonError::into_inner).drain(..)
        {
            self.closures[number] = Some(Closure { callback, receipt: self.receipt() });
        }
    }
}
