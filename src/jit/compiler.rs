//! Running Cranelift, one function at a time, beside the program and within a share of its time.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::lower::{Backend, Code};
use super::verify::Verified;
use crate::headroom;
use crate::interrupt::Interrupter;

/// The processor's back end, and the way into the code that it makes.
pub struct Tools {
    backend: Backend,
    pub trampoline: Code,
    pub stand_in: Code,
}

/// A finished job. Without tools, this machine can run no native code at all.
pub struct Finished {
    tools: Option<Arc<Tools>>,
    code: Option<Code>,
    time: Duration,
}

enum Job {
    Running(JoinHandle<Finished>),
    Finished(Finished),
}

pub struct Compiler {
    pub tools: Option<Arc<Tools>>,
    interrupter: Interrupter,
    job: Option<Job>,
    /// No job starts before this.
    rests_until: Instant,
    has_own_core: bool,
    pub is_broken: bool,
}

/// How far back unused time counts toward the share.
const ALLOWANCE: Duration = Duration::from_millis(100);

fn work(
    tools: Option<Arc<Tools>>,
    interrupter: &Interrupter,
    function: &Verified,
    spread: usize,
) -> Finished {
    let started: Instant = Instant::now();
    let make_tools = || {
        let backend: Backend = Backend::new(interrupter.clone())?;
        Some(Arc::new(Tools { trampoline: backend.trampoline()?, stand_in: backend.stand_in()?, backend }))
    };
    let tools: Option<Arc<Tools>> = tools.or_else(make_tools);
    let code: Option<Code> = tools.as_ref().and_then(|tools| tools.backend.compile(function, spread));
    Finished { tools, code, time: started.elapsed() }
}

impl Compiler {
    pub fn new(interrupter: Interrupter) -> Self {
        Self {
            tools: None,
            interrupter,
            job: None,
            rests_until: Instant::now().checked_sub(ALLOWANCE).unwrap_or_else(Instant::now),
            has_own_core: !headroom::is_limited()
                && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
            is_broken: false,
        }
    }

    pub fn is_ready(&self, is_hurried: bool) -> bool {
        self.job.is_none() && !self.is_broken && (is_hurried || Instant::now() >= self.rests_until)
    }

    /// Starts a job. With `at_once`, or with no thread to be had, it is finished on return.
    pub fn start(&mut self, function: Verified, spread: usize, at_once: bool) {
        let (function, tools): (Arc<Verified>, Option<Arc<Tools>>) = (Arc::new(function), self.tools.clone());
        let interrupter: Interrupter = self.interrupter.clone();
        let job = move || work(tools, &interrupter, &function, spread);
        let thread: Option<JoinHandle<Finished>> =
            (self.has_own_core && !at_once).then(|| thread::Builder::new().spawn(job.clone()).ok()).flatten();
        self.job = Some(thread.map_or_else(|| Job::Finished(job()), Job::Running));
    }

    /// Puts off the next job, so that compiling takes at most an eighth of the program's own core.
    pub fn charge(&mut self, time: Duration, was_beside: bool) {
        let earliest: Option<Instant> = Instant::now().checked_sub(ALLOWANCE);
        self.rests_until = earliest.map_or(self.rests_until, |earliest| earliest.max(self.rests_until));
        self.rests_until += if was_beside { time } else { time * 8 };
    }

    /// The result of the job, once it has one.
    #[inline]
    pub fn finished(&mut self) -> Option<Option<Code>> {
        let job: Job =
            self.job.take_if(|job| !matches!(job, Job::Running(thread) if !thread.is_finished()))?;
        let (finished, was_beside): (Option<Finished>, bool) = match job {
            Job::Running(thread) => (thread.join().ok(), true),
            Job::Finished(finished) => (Some(finished), false),
        };
        let Some(Finished { tools, code, time }) = finished else { return Some(None) };
        self.charge(time, was_beside);
        (self.is_broken, self.tools) = (tools.is_none(), tools);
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
