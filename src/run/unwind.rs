//! Taking frames off: at their end, for `catch`, and after an error.

use super::engine::Engine;
use super::task::{Frame, Handler, Pause, Stage};
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Detour, Error, ErrorKind, Result};
use crate::inspect::backtrace;
use crate::inspect::calls::naming;
use crate::inspect::help::hints;
use crate::outer::source::parse;
use crate::outer::source::text::Origin;
use crate::outer::variables::{NEXT_NAME, OUTPUT_FP, PARKED};
use crate::vm::Vm;
use crate::vm::stack::{PerStack, SLOTS, Stack};
use crate::vm::step::Step;
use crate::words::System;

/// The most frames, nearly all of which can be `catch`.
pub(super) const FRAME_LIMIT: usize = SLOTS + 1024;

/// Where an error has stopped.
pub(super) enum Landing {
    Catch(Error),
    /// The top frame goes on: a stream after `quit`, or the debugger, which has the error for now.
    Again,
    /// It has come from a line that was typed in the debugger.
    Debugger(Error),
    Prompt(Error),
}

impl Engine<'_> {
    /// Takes the top frame off, and undoes what it set up.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self) {
        let Some(&Frame::Word { floor, outer_floor, outer_pc, .. }) = self.task.frames.last() else {
            return self.pop_other_frame();
        };
        self.task.frames.pop();
        self.system.vm.replace_floor(outer_floor);
        self.system.vm.set_pointer(Stack::Return, floor as i64);
        self.task.pc = outer_pc;
    }

    #[inline(never)]
    fn pop_other_frame(&mut self) {
        let System { vm, outer, boot, .. } = self.system;
        match self.task.frames.pop() {
            Some(Frame::Text) => outer.pop_source(vm),
            Some(Frame::Structure(structure)) => structure.release(vm, outer),
            Some(Frame::Boot { .. }) => {
                self.task.boots -= 1;
                boot.finish(vm);
                self.task.watch(|_| ());
            }
            Some(Frame::Debugger(_)) => {
                self.task.pauses -= 1;
                self.task.watch(|_| ());
            }
            _ => {}
        }
    }

    /// Starts a `catch` whose token is on the stack.
    #[inline]
    pub(super) fn begin_catch(&mut self) -> Result<()> {
        let vm: &Vm = &self.system.vm;
        vm.require(Stack::Data, 1, 0)?;
        vm.require(Stack::Return, 1, 0)?;
        let mut pointers: PerStack<i64> = vm.pointers();
        pointers[Stack::Data as usize] -= 1;
        self.push_handler(pointers)
    }

    /// What runs from now on cannot reach below the return stack's pointer that is given here.
    #[inline]
    pub(super) fn push_handler(&mut self, pointers: PerStack<i64>) -> Result<()> {
        if self.task.depth() >= FRAME_LIMIT {
            return Err(Stack::Return.overflow());
        }
        headroom::reserve(&mut self.task.frames, 1, "`catch`")?;
        let outer_floor: usize = self.system.vm.replace_floor(pointers[Stack::Return as usize].to_usize());
        let constructs: usize = self.system.outer.constructs.depth();
        self.task.frames.push(Frame::Catch(Handler { pointers, outer_floor, constructs }));
        Ok(())
    }

    /// None unless the top frame is a `catch`.
    #[inline]
    pub(super) fn pop_handler(&mut self) -> Option<Handler> {
        let &Frame::Catch(handler) = self.task.frames.last()? else { return None };
        self.task.frames.pop();
        self.system.vm.replace_floor(handler.outer_floor);
        Some(handler)
    }

    #[inline]
    pub(super) fn end_catch(&mut self) -> Result<Handler> {
        self.pop_handler().ok_or_else(|| Stack::Return.underflow())
    }

    /// The code that is about to be thrown, if it needs no error made for it: a `catch` is next, and
    /// the code is the program's own, with no message to keep.
    #[inline]
    pub(super) fn plain_throw(&self) -> Option<i64> {
        let is_caught: bool = matches!(self.task.frames.last(), Some(Frame::Catch(_)));
        self.system.vm.peek(Stack::Data, 0).ok().filter(|&code| is_caught && code > 0)
    }

    /// Returns from the `catch` on top with an error's code, or with 0. False if that ends the word around it too.
    #[inline]
    pub(super) fn leave_catch(&mut self, code: i64, error: Option<Error>) -> Result<bool> {
        let handler: Handler = self.end_catch()?;
        let System { vm, outer, messages, .. } = self.system;
        if code != 0 || error.is_some() {
            Stack::for_each(|stack| vm.set_pointer(stack, handler.pointers[stack as usize]));
            outer.abandon_constructs(vm, handler.constructs);
        } else {
            vm.set_pointer(Stack::Return, handler.pointers[Stack::Return as usize]);
        }
        if let Some(error) = error {
            messages.remember(vm, error);
        }
        vm.push(code)?;
        let Step::Next(pc) = vm.leave()? else { return Ok(false) };
        self.task.pc = pc;
        Ok(true)
    }

    /// Takes frames off until one stops the error. One that gets to `base` is returned.
    pub(super) fn unwind(&mut self, base: usize, error: Error) -> Result<Landing> {
        let is_throw: bool = error.kind() == ErrorKind::Throw;
        let is_survivable: bool = is_throw || error.kind() == ErrorKind::Interrupted;
        let mut barriers = self.task.frames[base..]
            .iter()
            .rev()
            .filter(|it| matches!(it, Frame::Catch(_) | Frame::Debugger(_)));
        let is_caught: bool = is_throw && matches!(barriers.next(), Some(Frame::Catch(_)));
        // Saying where an error happened takes time, which is wasted unless someone reads it.
        let will_be_read: bool = !is_caught && !matches!(error.kind(), ErrorKind::Exit(_));
        let mut error: Error = hints::explain(self.system, error, will_be_read);
        let fault: Option<[i64; 2]> = self.task.fault.take();
        if will_be_read && error.detour() == Some(&Detour::Examined) {
            error.take_detour();
        } else if will_be_read && self.examines(&error) && !self.is_quit(&error) {
            self.note_stacks(&mut error, fault);
            let depths = [Stack::Data, Stack::Float].into_iter().zip(fault.into_iter().flatten());
            depths.for_each(|(stack, depth)| self.system.vm.set_pointer(stack, depth));
            self.begin_pause(Some(error));
            return Ok(Landing::Again);
        } else if will_be_read {
            self.note_stacks(&mut error, fault);
        }
        loop {
            match self.task.frames[base..].last() {
                None => return Err(error),
                Some(Frame::Catch(_)) if is_throw => return Ok(Landing::Catch(error)),
                Some(&Frame::Word { floor, .. }) if will_be_read => {
                    backtrace::add(self.system, &mut error, self.task.pc, floor);
                    let innermost = self.task.activations(&self.system.vm).next();
                    innermost
                        .into_iter()
                        .for_each(|(_, it)| naming::add(self.system, error.chain_mut(), &it));
                }
                Some(Frame::Debugger(pause))
                    if is_survivable && matches!(**pause, Pause { stage: Stage::Evaluating(_), .. }) =>
                {
                    return Ok(Landing::Debugger(error));
                }
                Some(Frame::Line { .. }) => self.system.outer.abandon_line(),
                Some(Frame::Text) if will_be_read => {
                    error = self.system.outer.sources.locate(&self.system.vm, error);
                    match self.system.outer.sources.origin() {
                        Some(Origin::Input | Origin::Prompt) if self.is_quit(&error) => {
                            return self.start_over(&error).map(|()| Landing::Again);
                        }
                        Some(Origin::Prompt) if is_survivable => {
                            return self.start_over(&error).map(|()| Landing::Prompt(error));
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
            self.pop_frame();
        }
    }

    /// While a definition is being compiled, the stack holds nothing that a user would know.
    fn note_stacks(&self, error: &mut Error, fault: Option<[i64; 2]>) {
        let System { vm, outer, .. } = &*self.system;
        if matches!(self.task.frames.last(), Some(Frame::Word { .. } | Frame::Catch(_)))
            && !outer.is_compiling(vm)
        {
            error.note_stacks(vm.stacks_at(fault.unwrap_or(vm.depths())));
        }
    }

    /// Readies a stream for its next line.
    fn start_over(&mut self, error: &Error) -> Result<()> {
        self.recover(error);
        parse::skip_text(&mut self.system.vm, &mut self.system.outer.sources)
    }

    fn is_quit(&self, error: &Error) -> bool {
        self.system.outer.rules().has_quit && error.code() == code::QUIT
    }

    /// Makes the machine usable after an error. True if that was only `quit`, which keeps the data and float stacks.
    pub fn recover(&mut self, error: &Error) -> bool {
        let is_quit: bool = self.is_quit(error);
        self.tidy(is_quit);
        is_quit
    }

    fn tidy(&mut self, keeps_data: bool) {
        let System { vm, outer, messages, .. } = self.system;
        outer.abandon_constructs(vm, 0);
        outer.set_compiling(vm, false);
        empty_stacks(vm, keeps_data);
        [OUTPUT_FP, NEXT_NAME, PARKED].into_iter().for_each(|variable| vm.set(variable, 0));
        messages.forget_held();
        outer.notices.clear();
        self.system.tester.abandon_test();
        self.task.watch(|it| it.debugger.stop_stepping());
    }

    /// Throws away all that is in progress.
    pub fn drop_run(&mut self) {
        while self.task.depth() > 0 {
            self.pop_frame();
        }
        self.system.outer.close_input(&mut self.system.vm);
        self.task.wants_reboot = false;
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
