//! Running a word: passing it between the tiers.

mod backtrace;
mod catch;
pub mod loan;
mod messages;
#[cfg(feature = "jit")]
mod native;

use crate::error::{Error, ErrorKind, Result, code};
use crate::machine::Machine;
use crate::outer::source::NESTING_LIMIT;
use crate::vm::fast::{Pause, TICKS};
use crate::vm::layout::Stack;
use crate::vm::step::Step;
use catch::Handler;
use messages::Messages;

/// Host words that call back into Forth nest on the process's own stack, as sources do.
const RUN_LIMIT: usize = NESTING_LIMIT + 32;

/// The words in progress.
#[derive(Default)]
pub struct Runs {
    depth: usize,
    handlers: Vec<Handler>,
    /// Handlers from this one on belong to the innermost run.
    first_own: usize,
    /// Handlers before this one lie beyond the embedding program, which sees an error first.
    pub first_reachable: usize,
    pub messages: Messages,
}

impl Runs {
    pub fn is_idle(&self) -> bool {
        self.depth == 0
    }

    pub fn handlers(&self) -> usize {
        self.handlers.len()
    }
}

impl Machine {
    /// Runs a word to its end.
    pub(crate) fn execute(&mut self, token: i64) -> Result<()> {
        let mut pc: usize = self.vm.start_of(token)?;
        if self.runs.depth == RUN_LIMIT {
            return Err(Error::new(code::RETURN_OVERFLOW, "calls from host words are nested too deep"));
        }
        let floor: usize = self.vm.require(Stack::Return, 0, 1)?;
        self.vm.push_to(Stack::Return, [0])?;
        let outer_floor: usize = std::mem::replace(&mut self.vm.floor, floor);
        let outer_own: usize = std::mem::replace(&mut self.runs.first_own, self.runs.handlers.len());
        self.runs.depth += 1;
        #[cfg(feature = "jit")]
        if self.jit.is_forced() {
            self.take_sample(pc, Pause::Entered);
        }
        let mut result: Result<()> = self.advance(&mut pc);
        // The word under a `catch` has failed, or has ended without returning to it.
        while !result.as_ref().is_err_and(Error::abandons_run)
            && self.runs.handlers.len() > self.runs.first_own
            && !result.as_ref().is_err_and(|error| error.kind() != ErrorKind::Throw)
        {
            result = match self.unwind(result.err()) {
                Ok(Step::Next(next)) => {
                    pc = next;
                    self.advance(&mut pc)
                }
                other => other.map(drop),
            };
        }
        if let Err(error) = &mut result {
            if error.abandons_run() {
                return result;
            }
            self.add_callers(error, pc, floor);
        }
        self.runs.depth -= 1;
        self.runs.handlers.truncate(std::mem::replace(&mut self.runs.first_own, outer_own));
        self.vm.floor = outer_floor;
        self.vm.set_pointer(Stack::Return, floor as i64);
        result
    }

    /// Runs from `pc` until the word returns, or leaves `pc` at the instruction that failed.
    fn advance(&mut self, pc: &mut usize) -> Result<()> {
        let mut entering: bool = true;
        loop {
            // Counting or showing every instruction rules out the fast loop.
            let pause: Pause = if self.traces || self.vm.budget.is_some() {
                self.vm.pause_between_steps(*pc, entering)
            } else {
                let pause: Pause;
                (*pc, pause) = self.vm.run_fast(*pc, self.vm.floor);
                pause
            };
            if let Pause::Entered | Pause::Executed | Pause::Returned = pause {
                self.take_sample(*pc, pause);
                self.world.interrupter.poll()?;
                entering = false;
                continue;
            }
            #[cfg(feature = "jit")]
            if pause == Pause::Native && !self.traces {
                crate::jit::run(self, pc)?;
            }
            self.world.interrupter.poll()?;
            if self.traces {
                self.trace_code(*pc)?;
            }
            self.vm.spend(1)?;
            (*pc, entering) = match self.vm.step(*pc)? {
                Step::Next(next) => (next, false),
                Step::Enter(next) => (next, true),
                Step::Done => return Ok(()),
                Step::Service(instruction) => self.serve(instruction).map(|()| (*pc + 1, false))?,
            };
        }
    }

    /// The ticks have run out at `pc`.
    #[cfg_attr(not(feature = "jit"), allow(unused_variables))]
    fn take_sample(&mut self, pc: usize, pause: Pause) {
        self.vm.ticks = TICKS;
        #[cfg(feature = "jit")]
        self.jit.sample(&mut self.vm, &self.world.interrupter, pc, pause);
    }
}
