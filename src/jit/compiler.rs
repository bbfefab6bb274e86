//! Running Cranelift, one function at a time, beside the program and within a share of its time.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::executable::Executable;
use super::lower::Backend;
use super::tuning::{TIME_CREDIT, TIME_SHARE};
use super::verify::Verified;
use crate::headroom;
use crate::interrupt::Interrupter;

/// The ways into and out of native code, and the back end that made them.
pub struct Stubs {
    backend: Backend,
    pub trampoline: Executable,
    pub interpreter: Executable,
}

/// A finished job. Without stubs, this machine can run no native code at all.
struct Finished {
    stubs: Option<Arc<Stubs>>,
    code: Option<Executable>,
    time: Duration,
}

enum Job {
    Running(JoinHandle<Finished>),
    Finished(Finished),
}

pub struct Compiler {
    stubs: Option<Arc<Stubs>>,
    interrupter: Interrupter,
    job: Option<Job>,
    /// No job starts before this.
    rests_until: Instant,
    has_own_core: bool,
}

fn work(
    stubs: Option<Arc<Stubs>>,
    interrupter: &Interrupter,
    function: &Verified,
    spread: usize,
) -> Finished {
    let started = Instant::now();
    let make_stubs = || {
        let backend = Backend::new(interrupter.clone())?;
        Some(Arc::new(Stubs {
            trampoline: backend.trampoline()?,
            interpreter: backend.interpreter_stub()?,
            backend,
        }))
    };
    let stubs: Option<Arc<Stubs>> = stubs.or_else(make_stubs);
    let code: Option<Executable> = stubs.as_ref().and_then(|stubs| stubs.backend.compile(function, spread));
    Finished { stubs, code, time: started.elapsed() }
}

impl Compiler {
    pub fn new(interrupter: Interrupter) -> Self {
        Self {
            stubs: None,
            interrupter,
            job: None,
            rests_until: Instant::now().checked_sub(TIME_CREDIT).unwrap_or_else(Instant::now),
            has_own_core: !headroom::is_limited()
                && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
        }
    }

    #[inline]
    pub fn stubs(&self) -> Option<&Stubs> {
        self.stubs.as_deref()
    }

    pub fn is_idle(&self) -> bool {
        self.job.is_none()
    }

    pub fn is_rested(&self) -> bool {
        Instant::now() >= self.rests_until
    }

    /// Starts a job. With `at_once`, or with no thread to be had, it is finished on return.
    pub fn start(&mut self, function: Verified, spread: usize, at_once: bool) {
        let (function, stubs): (Arc<Verified>, Option<Arc<Stubs>>) = (Arc::new(function), self.stubs.clone());
        let interrupter: Interrupter = self.interrupter.clone();
        let job = move || work(stubs, &interrupter, &function, spread);
        let thread: Option<JoinHandle<Finished>> =
            (self.has_own_core && !at_once).then(|| thread::Builder::new().spawn(job.clone()).ok()).flatten();
        self.job = Some(thread.map_or_else(|| Job::Finished(job()), Job::Running));
    }

    /// Puts off the next job, so that compiling takes at most its share of the program's own core.
    pub fn charge(&mut self, time: Duration, was_beside: bool) {
        let earliest: Option<Instant> = Instant::now().checked_sub(TIME_CREDIT);
        self.rests_until = earliest.map_or(self.rests_until, |earliest| earliest.max(self.rests_until));
        self.rests_until += if was_beside { time } else { time * TIME_SHARE };
    }

    /// The result of the job, once it has one.
    #[inline]
    pub fn finished(&mut self) -> Option<Option<Executable>> {
        let job: Job =
            self.job.take_if(|job| !matches!(job, Job::Running(thread) if !thread.is_finished()))?;
        let (finished, was_beside): (Option<Finished>, bool) = match job {
            Job::Running(thread) => (thread.join().ok(), true),
            Job::Finished(finished) => (Some(finished), false),
        };
        let Some(Finished { stubs, code, time }) = finished else { return Some(None) };
        self.charge(time, was_beside);
        self.stubs = stubs;
        Some(code)
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        if let Some(Job::Running(thread)) = self.job.take() {
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
impl Compiler {
    pub fn forget_time_spent(&mut self) {
        self.rests_until = Instant::now();
    }
}
