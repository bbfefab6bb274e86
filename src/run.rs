//! Running a word: passing it between the tiers, and what happens when it fails.

use crate::error::{CHAIN_LIMIT, Error, ErrorKind, Result, code};
use crate::machine::Machine;
use crate::outer::source::NESTING_LIMIT;
use crate::place::printable;
use crate::vm::encoding::Instruction;
use crate::vm::fast::{Pause, TICKS};
use crate::vm::layout::{SLOTS, Stack};
use crate::vm::step::Step;

/// Host words that call back into Forth nest on the process's own stack, as sources do.
const RUN_LIMIT: usize = NESTING_LIMIT + 32;

/// What `catch` goes back to.
pub struct Handler {
    pointers: [i64; 4],
    floor: usize,
    constructs: usize,
}

/// The words in progress.
#[derive(Default)]
pub struct Runs {
    depth: usize,
    handlers: Vec<Handler>,
    /// Handlers from this one on belong to the innermost run.
    first_own: usize,
    /// Handlers before this one lie beyond the embedding program, which sees an error first.
    pub first_reachable: usize,
    /// The last error that became a code, so that `throw` can give its message back.
    pub last_caught: Option<Error>,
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
        while self.runs.handlers.len() > self.runs.first_own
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

    /// Starts a `catch` whose token is on the stack. What it runs cannot reach below this point.
    pub(crate) fn begin_catch(&mut self) -> Result<()> {
        self.vm.require(Stack::Data, 1, 0)?;
        let floor: usize = self.vm.require(Stack::Return, 1, 0)?;
        if self.runs.handlers.len() == SLOTS {
            return Err(Error::from_code(code::RETURN_OVERFLOW));
        }
        let mut pointers: [i64; 4] = self.vm.pointers();
        pointers[Stack::Data as usize] -= 1;
        let floor: usize = std::mem::replace(&mut self.vm.floor, floor);
        self.runs.handlers.push(Handler { pointers, floor, constructs: self.constructs.len() });
        Ok(())
    }

    pub(crate) fn end_catch(&mut self) -> Result<Handler> {
        let own: bool = self.runs.handlers.len() > self.runs.first_own;
        let handler: Handler =
            self.runs.handlers.pop_if(|_| own).ok_or_else(|| Error::from_code(code::RETURN_UNDERFLOW))?;
        self.vm.floor = handler.floor;
        Ok(handler)
    }

    /// Returns from the innermost `catch`.
    fn unwind(&mut self, error: Option<Error>) -> Result<Step> {
        let handler: Handler = self.end_catch()?;
        for (stack, pointer) in Stack::ALL.into_iter().zip(handler.pointers) {
            if error.is_some() || stack == Stack::Return {
                self.vm.set_pointer(stack, pointer);
            }
        }
        self.vm.push(error.as_ref().map_or(0, Error::code))?;
        if error.is_some() {
            self.abandon_constructs(handler.constructs);
            self.error_is_placed = false;
            self.runs.last_caught = error;
        }
        self.vm.leave()
    }

    /// Whether anyone will read the error, and so whether it is worth describing.
    pub(crate) fn will_be_reported(&self, error: &Error) -> bool {
        match error.kind() {
            ErrorKind::Throw => self.runs.handlers.len() <= self.runs.first_reachable,
            ErrorKind::Exit(_) => false,
            _ => true,
        }
    }

    /// Names the word at `pc` and those that the return stack leads back to.
    #[cold]
    fn add_callers(&mut self, error: &mut Error, pc: usize, floor: usize) {
        if !self.will_be_reported(error) {
            return;
        }
        self.vm.refresh_index();
        let mut cells: Vec<i64> = vec![pc as i64];
        for address in self.vm.contents(Stack::Return).skip(floor).collect::<Vec<i64>>().into_iter().rev() {
            // Only what follows a call is a return address. The callee may have left by a tail call.
            if let Some(Instruction::Call(callee)) = self.vm.instruction((address as usize).wrapping_sub(1))
                && !cells.ends_with(&[callee, address - 1])
                && cells.len() < 8 * CHAIN_LIMIT
            {
                cells.extend([callee, address - 1]);
            }
        }
        let words = cells
            .into_iter()
            .filter(|&cell| cell >= self.kernel.here)
            .filter_map(|cell| self.vm.word_around(cell));
        words.for_each(|(_, name)| error.add_caller(printable(&name)));
    }
}

#[cfg(feature = "jit")]
impl crate::jit::Runtime for Machine {
    fn parts(&mut self) -> (&mut crate::vm::Vm, &mut crate::jit::Jit) {
        (&mut self.vm, &mut self.jit)
    }

    #[inline]
    fn perform(&mut self, pc: usize) -> Result<bool> {
        self.vm.spend(1)?;
        match self.vm.instruction(pc) {
            Some(host @ Instruction::Host(_)) => self.serve(host)?,
            _ => {
                if let Step::Service(instruction) = self.vm.step(pc)? {
                    self.serve(instruction)?;
                }
            }
        }
        Ok(!self.traces && !self.world.interrupter.is_pending())
    }

    #[inline]
    fn emit(&mut self, byte: u8) -> Result<()> {
        self.print(&[byte])
    }

    #[inline]
    fn print_memory(&mut self, range: std::ops::Range<usize>) -> Result<()> {
        self.world.write(self.output(), &self.vm.bytes()[range])
    }

    fn sample(&mut self, pc: usize, pause: Pause) -> bool {
        self.take_sample(pc, pause);
        !self.world.interrupter.is_pending()
    }
}
