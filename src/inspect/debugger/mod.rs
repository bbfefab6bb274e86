//! The debugger, which decides when to stop and parses its commands. The driver does the actual stopping.

mod breakpoints;
pub mod locals;
pub mod stop;
pub mod view;

use breakpoints::Breakpoints;

use super::calls::naming;
use crate::base::cell::ToUsize;
use crate::diagnostic::frame::Role;
use crate::outer::source::text::Origin;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack;
use crate::words::System;

pub const HELP: &str = "\
  s, step      run one word, and go into it if it is yours
  n, next      run one word, with all that it calls
  o, out       run until this word returns
  c, continue  run until a breakpoint
  b NAME|LINE  stop at that word or [FILE:]LINE from now on; b alone removes all breakpoints
  w, where     show the callers
  l, list      show the source around this place
  q, quit      stop the program
Enter repeats the last of s, n and o. Anything else is Forth, and so is a line that starts with a space.
";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Motion {
    #[default]
    Continue,
    In,
    Over,
    Out,
}

pub enum Command<'a> {
    Go(Motion),
    Break(&'a str),
    Where,
    List,
    Help,
    Quit,
    Forth,
}

/// How deeply a run is nested: the return stack's pointer, and the count of the driver's control frames.
#[derive(Clone, Copy)]
pub struct Level {
    pub returns: i64,
    pub frames: usize,
}

/// What the driver should do about the next instruction.
pub enum Advice {
    Stop,
    Step,
    /// The faster tiers may run until they are about to pop this slot of the return stack.
    RunTo(usize),
}

/// The state of single-stepping in one task.
#[derive(Default)]
pub struct Stepping {
    motion: Motion,
    /// The level of the call that is being stepped over. Stepping does not stop in anything deeper.
    skipped: Option<Level>,
    /// Stepping ends when the count of control frames falls below this.
    session: usize,
    /// Whether the run is resuming at the instruction where it stopped, which must not stop it again.
    is_resuming: bool,
}

impl Stepping {
    #[inline]
    pub fn is_on(&self) -> bool {
        self.motion != Motion::Continue
    }
}

#[derive(Default)]
pub struct Debugger {
    /// Whether errors stop in the debugger even when it is not stepping.
    pub is_attached: bool,
    stepping: Stepping,
    /// The motion that an empty line repeats.
    last_motion: Motion,
    breakpoints: Breakpoints,
}

impl Debugger {
    /// Returns true if the debugger must see each instruction before it runs.
    pub fn is_active(&self) -> bool {
        self.stepping.motion != Motion::Continue || !self.breakpoints.is_empty()
    }

    /// Makes the run stop at the next word. Stepping then lasts while there are at least `frames` control
    /// frames.
    pub fn start(&mut self, frames: usize) {
        if self.stepping.motion == Motion::Continue {
            self.stepping.session = frames;
        }
        (self.stepping.motion, self.last_motion, self.stepping.skipped, self.stepping.is_resuming) =
            (Motion::In, Motion::In, None, false);
    }

    pub fn stop_stepping(&mut self) {
        self.stepping = Stepping::default();
    }

    /// Swaps the stepping state at a task switch. Each task is stepped separately, so a step over `pause`
    /// does not stop in the other tasks.
    pub fn exchange_stepping(&mut self, other: &mut Stepping) {
        std::mem::swap(&mut self.stepping, other);
    }

    /// Ends debugging: removes the breakpoints, and no longer stops for steps or errors.
    pub fn detach(&mut self) {
        *self = Self::default();
    }

    pub fn parse<'a>(&self, line: &'a str) -> Command<'a> {
        match line.trim_end().split_once(' ').unwrap_or((line.trim_end(), "")) {
            ("", "") => {
                Command::Go(if self.last_motion == Motion::Continue { Motion::In } else { self.last_motion })
            }
            ("s" | "step", "") => Command::Go(Motion::In),
            ("n" | "next", "") => Command::Go(Motion::Over),
            ("o" | "out", "") => Command::Go(Motion::Out),
            ("c" | "continue", "") => Command::Go(Motion::Continue),
            ("b" | "break", place) if !place.trim().contains(' ') => Command::Break(place.trim()),
            ("w" | "where", "") => Command::Where,
            ("l" | "list", "") => Command::List,
            ("h" | "?" | "help", "") => Command::Help,
            ("q" | "quit", "") => Command::Quit,
            _ => Command::Forth,
        }
    }

    /// Sets a breakpoint, and returns the reply to show to the user. A bare line number refers to `file`,
    /// which is the file that the run has stopped in.
    pub fn set_breakpoint(&mut self, system: &mut System, place: &str, file: &str) -> String {
        self.breakpoints.set(system, place, file)
    }

    /// Continues after a stop. `is_in_code` is true if the stop was in compiled code, and false if it was at
    /// a word that the text interpreter was about to run.
    pub fn resume(&mut self, motion: Motion, level: Level, is_in_code: bool) {
        (self.stepping.motion, self.last_motion, self.stepping.is_resuming) = (motion, motion, is_in_code);
        self.stepping.skipped = match motion {
            Motion::Over if !is_in_code => Some(level),
            Motion::Out if !is_in_code => {
                Some(Level { returns: level.returns - 1, frames: level.frames - 1 })
            }
            _ => None,
        };
        if motion == Motion::Out && !is_in_code {
            self.stepping.motion = Motion::Over;
        }
    }

    /// Returns true if the run should stop at the word that the text interpreter is about to run.
    pub fn stops_in_text(&mut self, system: &mut System, level: Level) -> bool {
        if self.breakpoints.has_text(system) {
            return true;
        }
        match system.outer.sources.origin() {
            // The text interpreter is back at the user's own input, so the user has control without a stop.
            Some(Origin::Input | Origin::Prompt) if !self.is_attached => self.stop_stepping(),
            _ if level.frames < self.stepping.session => self.stop_stepping(),
            Some(Origin::File(_) | Origin::Block(_) | Origin::Eval) => {
                self.stepping.skipped.take_if(|skipped| level.frames <= skipped.frames);
                return self.stepping.motion != Motion::Continue && self.stepping.skipped.is_none();
            }
            _ => {}
        }
        false
    }

    /// Decides what the driver should do about the instruction at `pc`, which is about to run.
    pub fn before(&mut self, system: &mut System, pc: usize, level: Level) -> Advice {
        if level.frames < self.stepping.session {
            self.stop_stepping();
        }
        let may_stop: bool = !std::mem::take(&mut self.stepping.is_resuming);
        if may_stop && self.breakpoints.has(system, pc) {
            return Advice::Stop;
        }
        let passed: Option<Level> = self.stepping.skipped.take_if(|skipped| level.returns <= skipped.returns);
        if self.stepping.motion == Motion::Out && passed.is_some_and(|passed| level.returns < passed.returns)
        {
            // A `throw` has unwound the word that was being stepped out of, so stop at the next word.
            self.stepping.motion = Motion::Over;
        }
        match (self.stepping.skipped, self.stepping.motion) {
            (Some(skipped), _) if self.breakpoints.is_empty() => {
                return Advice::RunTo((skipped.returns + 1).to_usize());
            }
            (Some(_), _) | (_, Motion::Continue) => return Advice::Step,
            _ => {}
        }
        let is_users: bool = matches!(naming::role(system, pc), Some(Role::Own | Role::Structure));
        if may_stop
            && is_users
            && self.stepping.motion != Motion::Out
            && system.outer.map.word_starting_at(pc).is_some()
        {
            return Advice::Stop;
        } else if is_users && self.stepping.motion != Motion::In {
            self.pass_over(system, pc, level);
        }
        Advice::Step
    }

    /// Prepares to step over the instruction at `pc`. If it is a call, records the level at which stepping
    /// goes on. If it leaves the word that is being stepped out of, arranges to stop in the caller.
    fn pass_over(&mut self, System { vm, .. }: &System, pc: usize, level: Level) {
        let (is_call, returns): (bool, bool) = match vm.instruction(pc) {
            Some(Instruction::Call(_)) => (true, vm.code(pc + 1) == Some(EXIT)),
            Some(Instruction::Host(_) | Instruction::Op(Op::Outer | Op::Throw)) => (true, false),
            other => (false, other == Some(Instruction::Op(Op::Exit))),
        };
        self.stepping.skipped =
            is_call.then_some(Level { returns: level.returns - i64::from(returns), ..level });
        if returns && self.stepping.motion == Motion::Out {
            self.stepping.motion = Motion::Over;
        }
    }
}

impl Level {
    pub fn new(system: &System, frames: usize) -> Self {
        Self { returns: system.vm.pointer(Stack::Return).clamp(0, Stack::Return.capacity() as i64), frames }
    }
}
