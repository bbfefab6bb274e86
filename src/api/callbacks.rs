//! Stores the embedder's closures, and detects a closure that swaps the machine out from under its run.
//!
//! A closure gets a `&mut Machine`, so it can replace the machine with another and keep the original. The run
//! then ends without touching either machine. It only sets a flag in the original's `Home`, and that machine
//! cleans up when it is next used.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

pub type Callback<M> = Box<dyn FnMut(&mut M) -> Result<()> + Send>;

/// A machine's identity, shared with its runs so that a run which has lost the machine can still notify it.
pub struct Home<M> {
    is_abandoned: AtomicBool,
    /// The closures that were running when the machine was lost, each with its number.
    returned: Mutex<Vec<(usize, Callback<M>)>>,
}

/// A record of which machine was lent to a closure, to be checked when the closure returns.
pub struct Receipt<M> {
    home: Arc<Home<M>>,
    resets: u64,
}

/// A callback with its receipt. Keeping the receipt between calls avoids updating a reference count on each.
pub struct Closure<M> {
    pub callback: Callback<M>,
    pub receipt: Receipt<M>,
}

pub struct Callbacks<M> {
    /// The closures, by number. A slot is None while its closure runs.
    closures: Vec<Option<Closure<M>>>,
    /// The name of the word that each closure was defined as.
    names: Vec<Vec<u8>>,
    home: Arc<Home<M>>,
    /// How often the runs in progress have been thrown away.
    resets: u64,
}

impl<M> Receipt<M> {
    /// Tells the lost machine that its run is over, and hands back the closure that was running.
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

    /// Returns true if this is the machine that `receipt` came from, and its runs have not been discarded
    /// since.
    #[inline]
    pub fn is_valid(&self, receipt: &Receipt<M>) -> bool {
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
        closure.ok_or_else(|| Error::new(code::REFUSED, "a host word cannot be called recursively"))
    }

    #[inline]
    pub fn put_back(&mut self, number: usize, closure: Closure<M>) {
        self.closures[number].get_or_insert(closure);
    }

    /// Returns true if this machine was swapped out during a run, and has not cleaned up yet.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.home.is_abandoned.load(Relaxed)
    }

    /// Takes back the closures that a lost run was calling, and invalidates all outstanding receipts.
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
