//! The debugger's frame: showing where the run has stopped, and taking commands from standard input.

use crate::diagnostic::error::{Detour, Error, ErrorKind, Result};
use crate::diagnostic::frame::{self, Chain, Role};
use crate::diagnostic::place::printable;
use crate::host::STDIN;
use crate::host::reading::Reader;
use crate::host::text::clean;
use crate::inspect::calls::naming;
use crate::inspect::calls::walker::Walker;
use crate::inspect::debugger::{Command, HELP, Level, Motion, view};
use crate::inspect::source::see;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::{OUTPUT_FP, STATE};
use crate::run::engine::{Engine, Next, RUN};
use crate::run::task::{Checkpoint, Frame, Pause, Stage};
use crate::vm::Vm;
use crate::vm::layout::Variable;
use crate::vm::stack::{SLOTS, Stack};
use crate::words::System;

const PROMPT: &str = "debug> ";
const LONGEST_LINE: usize = 4096;
const COPIED: [Stack; 2] = [Stack::Data, Stack::Float];
const SAVED: [Variable; 2] = [STATE, OUTPUT_FP];

impl Checkpoint {
    fn new(System { vm, outer, .. }: &System) -> Self {
        let slots = |stack: Stack| {
            vm.bytes()[stack.start()..vm.slot(stack, vm.require(stack, 0, 0).unwrap_or(0) + 1)].to_vec()
        };
        Self {
            pointers: vm.pointers(),
            slots: COPIED.map(slots),
            variables: SAVED.map(|variable| vm.get(variable)),
            constructs: outer.constructs.depth(),
        }
    }

    /// After an error, the stacks go back too.
    fn restore(&self, System { vm, outer, .. }: &mut System, has_failed: bool) -> Result<()> {
        outer.abandon_constructs(vm, self.constructs);
        SAVED.into_iter().zip(self.variables).for_each(|(variable, value)| vm.set(variable, value));
        if !has_failed {
            return Ok(());
        }
        Stack::for_each(|stack| vm.set_pointer(stack, self.pointers[stack as usize]));
        COPIED
            .into_iter()
            .zip(&self.slots)
            .try_for_each(|(stack, slots)| vm.write(stack.start() as i64, slots))
    }
}

impl Engine<'_> {
    pub fn begin_pause(&mut self, error: Option<Error>) {
        self.task.frames.push(Frame::Debugger(Box::new(Pause { stage: Stage::Showing, error })));
        self.task.pauses += 1;
        self.task.watch(|_| ());
    }

    fn pause(&mut self) -> &mut Pause {
        let Some(Frame::Debugger(pause)) = self.task.frames.last_mut() else {
            unreachable!("it is the top frame")
        };
        pause
    }

    /// Whether the frame that has been stopped is running code, and not reading a source.
    fn has_stopped_code(&self) -> bool {
        matches!(self.task.frames[..], [.., Frame::Word { .. } | Frame::Catch(_), _])
    }

    pub fn run_pause(&mut self) -> Result<Next> {
        let stage: Stage = std::mem::replace(&mut self.pause().stage, Stage::Reading);
        match stage {
            Stage::Showing => self.show_stop()?,
            Stage::Prompting => return self.system.world.say(PROMPT).and(RUN),
            Stage::Reading => return self.take_command(),
            Stage::Evaluating(checkpoint) => {
                checkpoint.restore(self.system, false)?;
                let stacks = format!("  stack: {}\n", self.system.vm.stacks());
                self.system.world.say(&stacks)?;
            }
        }
        self.pause().stage = Stage::Prompting;
        RUN
    }

    /// The user's line has failed.
    pub fn recover_pause(&mut self, error: &Error) -> Result<Next> {
        if let Stage::Evaluating(checkpoint) = std::mem::replace(&mut self.pause().stage, Stage::Prompting) {
            checkpoint.restore(self.system, true)?;
        }
        let report = format!("{error:0$}\n", self.system.world.columns());
        self.system.world.say(&report).and(RUN)
    }

    /// All that is in progress.
    fn chain(&mut self) -> Chain {
        let (mut chain, mut sources): (Chain, usize) = (Chain::default(), self.system.outer.sources.depth());
        let mut activations =
            self.task.activations(&self.system.vm).collect::<Vec<_>>().into_iter().peekable();
        for (number, frame) in self.task.frames.iter().enumerate().rev() {
            if let Some((_, activation)) = activations.next_if(|it| it.0 == number) {
                naming::add(self.system, &mut chain, &activation);
            } else if let Frame::Text = frame {
                sources = sources.saturating_sub(1);
                let place = self.system.outer.sources.place_in(&self.system.vm, sources);
                place
                    .into_iter()
                    .for_each(|place| chain.add(frame::Frame::new(Role::Text, None, Some(place), 1)));
            }
        }
        chain
    }

    /// The instruction that the innermost of the user's words is at.
    fn own_cell(&self) -> Option<usize> {
        let vm: &Vm = &self.system.vm;
        let (_, activation) = self.task.activations(vm).next().filter(|_| self.has_stopped_code())?;
        let mut cells = Walker::default().sites(vm, &activation, SLOTS).into_iter().map(|site| site.cell);
        cells.find(|&cell| matches!(naming::role(self.system, cell), Some(Role::Own | Role::Structure)))
    }

    fn show_stop(&mut self) -> Result<()> {
        let chain: Chain = self.chain();
        let word: Option<&str> =
            chain.frames().iter().find(|frame| frame.place() == chain.origin()).and_then(frame::Frame::word);
        let what: String = match &self.pause().error {
            Some(error) => format!("error: {}", printable(error.message().as_bytes())),
            None => word.map_or("stopped".into(), |word| format!("stopped in `{word}`")),
        };
        let notes: Vec<String> = view::stacks(self.system, self.own_cell());
        self.system.world.say_at(chain.origin(), &what, &notes)
    }

    fn take_command(&mut self) -> Result<Next> {
        let mut buffer: Vec<u8> = vec![0; LONGEST_LINE];
        let Some(length) = self.system.world.read_line(STDIN, &mut buffer, Reader::Accept)? else {
            self.task.watch(|it| it.debugger.detach());
            return self.system.world.say("\n").and_then(|()| self.end_pause(Motion::Continue));
        };
        self.pause().stage = Stage::Prompting;
        let line: String = String::from_utf8_lossy(&buffer[..length]).into();
        let answer: String = match self.task.watchers.debugger.parse(&line) {
            Command::Go(motion) => return self.end_pause(motion),
            Command::Quit if self.pause().error.is_some() => return self.end_pause(Motion::Continue),
            Command::Quit => return Err(Error::stop(ErrorKind::Interrupted)),
            Command::Forth => return self.evaluate(&buffer[..length]),
            Command::Help => HELP.into(),
            Command::Where => {
                let chain: Chain = self.chain();
                format!("{}{}\n", chain.origin().map(ToString::to_string).unwrap_or_default(), chain.notes())
            }
            Command::List => match self.own_cell().and_then(|cell| self.system.outer.map.word_at(cell)) {
                Some((position, _)) => see::surroundings(self.system, position),
                None => return self.show_stop().and(RUN),
            },
            Command::Break(place) => {
                let file: String = self.chain().origin().map_or("", |origin| origin.file()).into();
                self.task.watch(|it| it.debugger.set_breakpoint(self.system, place, &file)) + "\n"
            }
        };
        self.system.world.say(&answer).and(RUN)
    }

    fn evaluate(&mut self, line: &[u8]) -> Result<Next> {
        self.pause().stage = Stage::Evaluating(Checkpoint::new(self.system));
        let System { vm, outer, .. } = self.system;
        outer.set_compiling(vm, false);
        vm.set(OUTPUT_FP, 0);
        let ending: Ending = if outer.constructs.depth() == 0 { Ending::Closed } else { Ending::Open };
        self.begin_text(Origin::Eval, &clean(line)?, ending).and(RUN)
    }

    fn end_pause(&mut self, motion: Motion) -> Result<Next> {
        let (is_in_code, error): (bool, Option<Error>) = (self.has_stopped_code(), self.pause().error.take());
        self.pop_frame();
        self.task.skip_time();
        let level: Level = self.level();
        self.task.watch(|it| it.debugger.resume(motion, level, is_in_code));
        error.map_or(RUN, |error| Err(error.with_detour(Detour::Examined)))
    }

    /// Whether the debugger is to stop for an error that nothing will catch.
    pub fn examines(&self, error: &Error) -> bool {
        let debugger = &self.task.watchers.debugger;
        (debugger.is_attached || debugger.is_watching())
            && self.task.shows()
            && error.kind() == ErrorKind::Throw
            && matches!(self.task.frames.last(), Some(Frame::Word { .. }))
    }
}
