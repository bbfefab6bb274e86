//! Pops control frames: when they finish, for `catch` and `throw`, and after an error.

use super::engine::{Engine, Next, Suspension};
use super::task::{ControlFrame, Handler};
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::report::Diagnostic;
use crate::inspect::calls::naming;
use crate::inspect::check;
use crate::inspect::help::hints;
use crate::outer::source::parse;
use crate::outer::source::text::Origin;
use crate::outer::variables::{NEXT_NAME, OUTPUT_FP, PARKED};
use crate::vm::Vm;
use crate::vm::stack::{PerStack, SLOTS, Stack};
use crate::vm::step::Step;
use crate::words::System;

/// The limit on control frames. Nearly all of them may be `catch` frames.
pub(super) const FRAME_LIMIT: usize = SLOTS + 1024;

/// The most words before a failing word that are suspected too.
const EARLIER_WORDS: usize = 8;

impl Engine {
    /// Pops the top frame, and undoes what it set up.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn pop_frame(&mut self) {
        let Some(&ControlFrame::Word { floor, outer_floor, outer_pc, .. }) = self.task.frames.last() else {
            return self.pop_other_frame();
        };
        self.task.frames.pop();
        self.system.vm.replace_floor(outer_floor);
        self.system.vm.set_pointer(Stack::Return, floor as i64);
        self.task.pc = outer_pc;
    }

    #[inline(never)]
    fn pop_other_frame(&mut self) {
        let System { vm, outer, boot, .. } = &mut self.system;
        match self.task.frames.pop() {
            Some(ControlFrame::Text) => outer.pop_source(vm),
            Some(ControlFrame::Structure(structure)) => structure.release(vm, outer),
            Some(ControlFrame::Boot { .. }) => {
                boot.finish(vm);
                self.tools.reveal();
            }
            Some(ControlFrame::Debugger(_)) => self.tools.reveal(),
            Some(ControlFrame::Waiting) => self.abandon_wait(),
            _ => {}
        }
    }

    /// Starts a `catch` whose execution token is on the data stack.
    #[inline]
    pub(super) fn begin_catch(&mut self) -> Result<()> {
        let vm: &Vm = &self.system.vm;
        vm.require(Stack::Data, 1, 0)?;
        vm.require(Stack::Return, 1, 0)?;
        let mut pointers: PerStack<i64> = vm.pointers();
        pointers[Stack::Data as usize] -= 1;
        self.push_handler(pointers)
    }

    /// Pushes a `catch` frame that restores `pointers`. The return stack's pointer becomes the floor, so the
    /// code under the `catch` cannot pop below it.
    #[inline]
    pub(super) fn push_handler(&mut self, pointers: PerStack<i64>) -> Result<()> {
        if self.depth() >= FRAME_LIMIT {
            return Err(Stack::Return.overflow());
        }
        headroom::reserve(&mut self.task.frames, 1, "`catch`")?;
        let outer_floor: usize = self.system.vm.replace_floor(pointers[Stack::Return as usize].to_usize());
        let constructs: usize = self.system.outer.constructs.depth();
        self.task.frames.push(ControlFrame::Catch(Handler { pointers, outer_floor, constructs }));
        Ok(())
    }

    /// Pops the top frame and returns its handler, or returns None if the top frame is not a `catch`.
    #[inline]
    pub(super) fn pop_handler(&mut self) -> Option<Handler> {
        let &ControlFrame::Catch(handler) = self.task.frames.last()? else { return None };
        self.task.frames.pop();
        self.system.vm.replace_floor(handler.outer_floor);
        Some(handler)
    }

    #[inline]
    pub(super) fn end_catch(&mut self) -> Result<Handler> {
        self.pop_handler().ok_or_else(|| Stack::Return.underflow())
    }

    /// Returns the code that is about to be thrown, if the throw needs no `Error` value. That is so when the
    /// top frame is a `catch`, because nobody will read a report.
    #[inline]
    pub(super) fn plain_throw(&self) -> Option<i64> {
        let is_caught: bool = matches!(self.task.frames.last(), Some(ControlFrame::Catch(_)));
        self.system.vm.peek(Stack::Data, 0).ok().filter(|_| is_caught)
    }

    /// Returns from the innermost `catch` with `code`, which is 0 if nothing was thrown. Returns false if
    /// that also ends the enclosing `Word` frame.
    #[inline]
    pub(super) fn leave_catch(&mut self, code: i64, error: Option<Error>) -> Result<bool> {
        let handler: Handler = self.end_catch()?;
        let System { vm, outer, messages, .. } = &mut self.system;
        if code != 0 || error.is_some() {
            Stack::for_each(|stack| vm.set_pointer(stack, handler.pointers[stack as usize]));
            outer.abandon_constructs(vm, handler.constructs);
        } else {
            vm.set_pointer(Stack::Return, handler.pointers[Stack::Return as usize]);
        }
        match error {
            Some(error) => messages.remember(vm, error),
            None if code == code::ABORT_MESSAGE => messages.note_caught_abort(vm),
            None => {}
        }
        vm.push(code)?;
        let Step::Next(pc) = vm.leave()? else { return Ok(false) };
        self.task.pc = pc;
        Ok(true)
    }

    /// Pops frames until one handles the error, and returns how the run continues. If no frame handles it,
    /// the result is `Suspension::Failed`. Returns `Err` only if the handler itself fails.
    #[inline(never)]
    pub(super) fn unwind(&mut self, error: Error) -> Result<Next> {
        if self.skips_stray_drop(&error) {
            return Ok(Next::Run);
        }
        let mut barriers = self.task.frames[self.base..]
            .iter()
            .rev()
            .filter(|it| matches!(it, ControlFrame::Catch(_) | ControlFrame::Debugger(_)));
        let is_caught: bool =
            error.kind() == ErrorKind::Throw && matches!(barriers.next(), Some(ControlFrame::Catch(_)));
        // Locating an error takes time, which is wasted unless someone will read the report.
        let will_be_read: bool = !is_caught && !matches!(error.kind(), ErrorKind::Exit(_));
        // An analysis adds a hint only to the errors that it reports.
        let mut error: Error = if self.tools.analysis().is_some() {
            error
        } else {
            hints::explain(&self.system, error, will_be_read)
        };
        let fault: Option<[i64; 2]> = self.fault.take();
        if will_be_read && self.should_debug(&error) && !self.is_quit(&error) {
            self.note_stacks(&mut error, fault);
            let depths = [Stack::Data, Stack::Float].into_iter().zip(fault.into_iter().flatten());
            depths.for_each(|(stack, depth)| self.system.vm.set_pointer(stack, depth));
            self.stop_in_debugger(Some(error));
            return Ok(Next::Run);
        } else if will_be_read {
            self.note_stacks(&mut error, fault);
        }
        self.unwind_frames(error, will_be_read)
    }

    /// Does the popping for `unwind`, once the error has its hints and the debugger has finished with it.
    pub(super) fn unwind_frames(&mut self, mut error: Error, will_be_read: bool) -> Result<Next> {
        let is_throw: bool = error.kind() == ErrorKind::Throw;
        let is_survivable: bool = is_throw || error.kind() == ErrorKind::Interrupted;
        loop {
            match self.task.frames[self.base..].last() {
                None => return Ok(Next::Suspend(Suspension::Failed(error))),
                Some(ControlFrame::Catch(_)) if is_throw => {
                    return if self.leave_catch(error.code(), Some(error))? {
                        Ok(Next::Run)
                    } else {
                        self.end_word()
                    };
                }
                Some(ControlFrame::Word { .. }) if will_be_read => {
                    let cells: Vec<usize> = self.add_callers(&mut error);
                    error = self.with_findings(error, cells);
                }
                Some(ControlFrame::Debugger(stop)) if is_survivable && stop.is_evaluating() => {
                    return self.recover_debugger(&error);
                }
                Some(ControlFrame::Line { .. }) => self.system.outer.abandon_line(),
                Some(ControlFrame::Start(_)) => return self.end_task(Some(error)),
                Some(ControlFrame::Text)
                    if (will_be_read || !is_throw)
                        && let Some((analyst, _)) = self.tools.analysis()
                        && let Some(Origin::File(_)) = self.system.outer.sources.origin() =>
                {
                    error = self.system.outer.sources.locate(&self.system.vm, error);
                    match analyst.recover(&mut self.system, error) {
                        Ok(()) => return Ok(Next::Run),
                        Err(stop) => error = stop,
                    }
                }
                Some(ControlFrame::Text) if will_be_read => {
                    error = self.system.outer.sources.locate(&self.system.vm, error);
                    match self.system.outer.sources.origin() {
                        Some(Origin::Input | Origin::Prompt) if self.is_quit(&error) => {
                            return self.start_over(&error).map(|()| Next::Run);
                        }
                        Some(Origin::Prompt) if is_survivable => {
                            return self
                                .start_over(&error)
                                .map(|()| Next::Suspend(Suspension::Report(error)));
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
            self.pop_frame();
        }
    }

    /// Adds the running word and its source to the error for a crash. In native code only the innermost word is known.
    pub fn locate_crash(&mut self, mut error: Error) -> Error {
        #[cfg(feature = "jit")]
        if let Some(site) = crate::jit::site_in_c(&mut self.system.vm) {
            self.task.pc = site;
            self.system.vm.set_pointer(Stack::Return, 0);
        }
        self.add_callers(&mut error);
        self.system.outer.sources.locate(&self.system.vm, error)
    }

    /// Adds the calls within the innermost `Word` frame to the backtrace, and returns their cells.
    fn add_callers(&mut self, error: &mut Error) -> Vec<usize> {
        let Some((_, activation)) = self.task.activations(&self.system.vm).next() else { return Vec::new() };
        let (cells, names): (Vec<usize>, Vec<String>) =
            naming::add(&mut self.system, error.chain_mut(), &activation).into_iter().unzip();
        names.into_iter().for_each(|name| error.add_caller(name));
        cells
    }

    /// Adds what the checker finds in the words that were running at `cells`, and in the words that they call.
    fn with_findings(&mut self, error: Error, mut cells: Vec<usize>) -> Error {
        if error.kind() != ErrorKind::Throw || self.is_quit(&error) || self.tools.analysis().is_some() {
            return error;
        } else if matches!(
            error.code(),
            code::STACK_UNDERFLOW | code::FLOAT_UNDERFLOW | code::INVALID_ADDRESS
        ) {
            // A word that has run earlier on the same line may have left the wrong cells.
            let System { vm, outer, .. } = &mut self.system;
            let earlier = vm.refresh_index().map(|()| {
                parse::just_read(vm, &outer.sources).take(EARLIER_WORDS).take_while(|word| *word != b";")
            });
            cells.extend(
                earlier
                    .into_iter()
                    .flatten()
                    .filter_map(|word| Some(outer.names.find(vm, word)?.token.to_usize())),
            );
        }
        let found: Vec<Diagnostic> =
            check::after_error(&mut self.system, self.tools.tool_set().checker.as_ref(), &cells);
        found.into_iter().fold(error, |error, warning| {
            let comma: &str = if warning.place().is_some() { "," } else { "" };
            let text = format!("note: {}{comma}", warning.message());
            let is_new: bool = error.diagnostic().notes().iter().all(|note| note.text() != text);
            if is_new { error.with_note(text, warning.place().cloned()) } else { error }
        })
    }

    /// Adds the stacks' contents to the error. They are left out while compiling, when the data stack holds
    /// only the compiler's own cells.
    fn note_stacks(&self, error: &mut Error, fault: Option<[i64; 2]>) {
        let System { vm, outer, .. } = &self.system;
        if matches!(self.task.frames.last(), Some(ControlFrame::Word { .. } | ControlFrame::Catch(_)))
            && !outer.is_compiling(vm)
        {
            error.note_stacks(vm.stacks_at(fault.unwrap_or(vm.depths())));
        }
    }

    /// Recovers from an error in a stream, and skips the rest of the current line.
    fn start_over(&mut self, error: &Error) -> Result<()> {
        self.recover(error);
        parse::skip_text(&mut self.system.vm, &mut self.system.outer.sources)
    }

    pub(super) fn is_quit(&self, error: &Error) -> bool {
        self.system.outer.rules().has_quit && error.code() == code::QUIT
    }

    /// Makes the machine usable after an error. Returns true if the error was only `quit`, which keeps the
    /// data and float stacks.
    pub fn recover(&mut self, error: &Error) -> bool {
        let is_quit: bool = self.is_quit(error);
        // A stop from outside, such as an interrupt or the end of the budget, ends all tasks.
        if !matches!(error.kind(), ErrorKind::Throw | ErrorKind::Exit(_) | ErrorKind::Setup) {
            self.cancel_tasks();
        }
        self.tidy(is_quit);
        is_quit
    }

    fn tidy(&mut self, keeps_data: bool) {
        let System { vm, outer, messages, .. } = &mut self.system;
        outer.abandon_constructs(vm, 0);
        outer.set_compiling(vm, false);
        empty_stacks(vm, keeps_data);
        [OUTPUT_FP, NEXT_NAME, PARKED].into_iter().for_each(|variable| vm.set(variable, 0));
        messages.forget_held();
        outer.recorder.take_notices();
        self.system.tester.abandon_test();
        self.tools.update(|it| it.debugger.stop_stepping());
    }

    fn drop_frames(&mut self) {
        while self.depth() > 0 {
            self.pop_frame();
        }
    }

    /// Discards everything that is in progress, in all tasks.
    pub fn drop_run(&mut self) {
        self.drop_frames();
        self.cancel_tasks();
        self.drop_frames();
        self.system.outer.close_input(&mut self.system.vm);
        self.wants_reboot = false;
        self.tidy(false);
    }
}

fn empty_stacks(vm: &mut Vm, keeps_data: bool) {
    for stack in
        Stack::ALL.into_iter().filter(|stack| !keeps_data || !matches!(stack, Stack::Data | Stack::Float))
    {
        vm.set_pointer(stack, 0);
    }
}
