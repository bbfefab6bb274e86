//! Runs the debugger's control frame: shows where the run has stopped, and takes commands from standard
//! input.

use crate::base::attempt::NotDone;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::frame::{self, Chain, Role};
use crate::diagnostic::report::{Diagnostic, Severity};
use crate::host::STDIN;
use crate::host::reading::LineMode;
use crate::host::text::clean;
use crate::inspect::calls::naming;
use crate::inspect::calls::walker::Walker;
use crate::inspect::debugger::stop::{Checkpoint, Stage, Stop};
use crate::inspect::debugger::{Command, HELP, Level, Motion, locals, view};
use crate::inspect::source::see;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::{BASE, OUTPUT_FP};
use crate::run::engine::{Engine, Next};
use crate::run::task::ControlFrame;
use crate::vm::Vm;
use crate::vm::stack::SLOTS;
use crate::words::System;

const PROMPT: &str = "debug> ";
const LONGEST_LINE: usize = 4096;

impl Engine {
    pub fn stop_in_debugger(&mut self, error: Option<Error>) {
        self.task.frames.push(ControlFrame::Debugger(Box::new(Stop { stage: Stage::Showing, error })));
        self.tools.hide();
    }

    fn stop(&mut self) -> &mut Stop {
        let Some(ControlFrame::Debugger(stop)) = self.task.frames.last_mut() else {
            unreachable!("it is the top frame")
        };
        stop
    }

    /// Returns true if the stopped frame is running code, and false if it is reading a source.
    fn has_stopped_code(&self) -> bool {
        matches!(self.task.frames[..], [.., ControlFrame::Word { .. } | ControlFrame::Catch(_), _])
    }

    pub fn run_debugger(&mut self) -> Result<Next> {
        let stage: Stage = std::mem::replace(&mut self.stop().stage, Stage::Reading);
        match stage {
            Stage::Showing => self.show_stop()?,
            Stage::Prompting => {
                return match self.system.world.edit_line(PROMPT)? {
                    Some(line) => self.obey(line.as_deref()),
                    None => self.system.world.say(PROMPT).map(|()| Next::Run),
                };
            }
            Stage::Reading => return self.take_command(),
            Stage::Evaluating(checkpoint) => {
                checkpoint.restore(&mut self.system, false)?;
                let stacks =
                    format!("  stack: {}\n", self.system.vm.stacks().in_base(self.system.vm.get(BASE)));
                self.system.world.say(&stacks)?;
            }
        }
        self.stop().stage = Stage::Prompting;
        Ok(Next::Run)
    }

    /// Reports an error in a line of Forth that was typed in the debugger, and returns to the debugger's
    /// prompt.
    pub fn recover_debugger(&mut self, error: &Error) -> Result<Next> {
        if let Stage::Evaluating(checkpoint) = std::mem::replace(&mut self.stop().stage, Stage::Prompting) {
            checkpoint.restore(&mut self.system, true)?;
        }
        let report = format!("{error:0$}\n", self.system.world.columns());
        self.system.world.say(&report).map(|()| Next::Run)
    }

    /// Returns a backtrace of all the words and sources that are in progress.
    fn chain(&mut self) -> Chain {
        let (mut chain, mut sources): (Chain, usize) = (Chain::default(), self.system.outer.sources.depth());
        let mut activations =
            self.task.activations(&self.system.vm).collect::<Vec<_>>().into_iter().peekable();
        for (number, frame) in self.task.frames.iter().enumerate().rev() {
            if let Some((_, activation)) = activations.next_if(|it| it.0 == number) {
                naming::add(&mut self.system, &mut chain, &activation);
            } else if let ControlFrame::Text = frame {
                sources = sources.saturating_sub(1);
                let place = self.system.outer.sources.place_in(&self.system.vm, sources);
                place
                    .into_iter()
                    .for_each(|place| chain.add(frame::Frame::new(Role::Text, None, Some(place), 1)));
            }
        }
        chain
    }

    /// Returns the code cell that the innermost user-defined word is at.
    fn own_cell(&self) -> Option<usize> {
        let vm: &Vm = &self.system.vm;
        let (_, activation) = self.task.activations(vm).next().filter(|_| self.has_stopped_code())?;
        let mut cells = Walker::default().sites(vm, &activation, SLOTS).into_iter().map(|site| site.cell);
        cells.find(|&cell| matches!(naming::role(&self.system, cell), Some(Role::Own | Role::Structure)))
    }

    fn show_stop(&mut self) -> Result<()> {
        let chain: Chain = self.chain();
        let word: Option<&str> =
            chain.frames().iter().find(|frame| frame.place() == chain.origin()).and_then(frame::Frame::word);
        let stop: Diagnostic = match &self.stop().error {
            Some(error) => Diagnostic::new(Severity::Error, error.message().to_owned()),
            None => Diagnostic::new(
                Severity::Information,
                word.map_or("stopped".into(), |word| format!("stopped in `{word}`")),
            ),
        };
        let notes = view::stacks(&self.system, self.own_cell()).into_iter();
        self.system
            .world
            .report(&notes.fold(stop.at(chain.origin().cloned()), |stop, note| stop.with_note(note, None)))
    }

    fn take_command(&mut self) -> Result<Next> {
        let mut buffer: Vec<u8> = vec![0; LONGEST_LINE];
        let length: Option<usize> = match self.system.world.read_line(STDIN, &mut buffer, LineMode::Accept) {
            Ok(length) => length,
            Err(NotDone::Waiting(awaited)) => return self.wait_for(awaited),
            Err(NotDone::Failed(error)) => return Err(error),
        };
        self.obey(length.map(|length| &buffer[..length]))
    }

    /// Carries out a line that the user has typed. None stands for the end of the input.
    fn obey(&mut self, typed: Option<&[u8]>) -> Result<Next> {
        let Some(typed) = typed else {
            self.tools.update(|it| it.debugger.detach());
            return self.system.world.say("\n").and_then(|()| self.leave_debugger(Motion::Continue));
        };
        self.stop().stage = Stage::Prompting;
        let line: String = String::from_utf8_lossy(typed).into();
        let answer: String = match self.tools.update(|it| it.debugger.parse(&line)) {
            Command::Go(motion) => return self.leave_debugger(motion),
            Command::Quit if self.stop().error.is_some() => return self.leave_debugger(Motion::Continue),
            Command::Quit => return Err(Error::stop(ErrorKind::Interrupted)),
            Command::Forth => return self.evaluate(typed),
            Command::Help => HELP.into(),
            Command::Where => {
                let chain: Chain = self.chain();
                format!("{}{chain}\n", chain.origin().map(ToString::to_string).unwrap_or_default())
            }
            Command::List => match self.own_cell().and_then(|cell| self.system.outer.map.word_at(cell)) {
                Some((position, _)) => see::surroundings(&self.system, position),
                None => return self.show_stop().map(|()| Next::Run),
            },
            Command::Break(place) => {
                let file: String = self.chain().origin().map_or("", |origin| origin.file()).into();
                self.tools.update(|it| it.debugger.set_breakpoint(&mut self.system, place, &file)) + "\n"
            }
        };
        self.system.world.say(&answer).map(|()| Next::Run)
    }

    fn evaluate(&mut self, line: &[u8]) -> Result<Next> {
        let line: Vec<u8> =
            self.own_cell().map_or(line.into(), |cell| locals::with_locals(&self.system, cell, line));
        self.stop().stage = Stage::Evaluating(Checkpoint::new(&self.system));
        let System { vm, outer, .. } = &mut self.system;
        outer.set_compiling(vm, false);
        vm.set(OUTPUT_FP, 0);
        let ending: Ending = if outer.constructs.depth() == 0 { Ending::Closed } else { Ending::Open };
        self.begin_text(Origin::Eval, &clean(&line)?, ending).map(|()| Next::Run)
    }

    fn leave_debugger(&mut self, motion: Motion) -> Result<Next> {
        let (is_in_code, error): (bool, Option<Error>) = (self.has_stopped_code(), self.stop().error.take());
        self.pop_frame();
        self.tools.skip_time();
        let level: Level = self.level();
        self.tools.update(|it| it.debugger.resume(motion, level, is_in_code));
        error.map_or(Ok(Next::Run), |error| self.unwind_frames(error, true))
    }

    /// Returns true if the debugger should stop for this uncaught error.
    pub fn should_debug(&self, error: &Error) -> bool {
        let debugger = &self.tools.tool_set().debugger;
        (debugger.is_attached || debugger.is_active())
            && self.tools.shows()
            && error.kind() == ErrorKind::Throw
            && matches!(self.task.frames.last(), Some(ControlFrame::Word { .. }))
    }
}
