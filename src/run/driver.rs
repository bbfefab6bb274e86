//! The driver, the one loop that runs everything. It looks at the task's top control frame (see `task.rs`),
//! and runs that frame until it finishes, pushes another frame, must wait, or fails.
//!
//! Neither the text interpreter nor a host word (a word written in Rust) runs Forth code itself. Each returns
//! a request, for which the driver pushes a frame. When the embedder is needed, the driver returns a
//! `Suspension` and leaves the frames in place, so calling `drive` again continues the run.

use std::time::Duration;

use super::engine::{Engine, Next, Suspension};
use super::task::ControlFrame;
use crate::base::attempt::{Awaited, NotDone};
use crate::diagnostic::error::{ErrorKind, Result};
use crate::outer::interpret::{self, Need};
use crate::outer::source::text::Origin;
use crate::outer::variables;
use crate::words::{Outcome, System, kernel};

impl Engine {
    /// Runs the control frames from index `base` up, until they are all done or the run is suspended.
    ///
    /// `base` is 0 unless this run is nested in another, as when the embedder's closure calls back into
    /// Forth. `next` says how to start: `Next::Run` for a new or paused run, and `Next::Returned` or an error
    /// to deliver the result of a closure.
    ///
    /// Only the path into and out of a word is inlined, because every call from or to the embedder takes it.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn drive(&mut self, base: usize, mut next: Result<Next>) -> Suspension {
        self.base = base;
        loop {
            let has_returned: bool = match next {
                Ok(Next::Run) => false,
                Ok(Next::Returned) => true,
                Ok(Next::Suspend(suspension)) => return suspension,
                Err(error) => {
                    next = self.unwind(error);
                    continue;
                }
            };
            next = match self.task.frames[base..].last() {
                None => return Suspension::Done,
                Some(ControlFrame::Word { .. } | ControlFrame::Catch(_)) => {
                    // `pc` stays on an instruction such as `evaluate` until the work it asked for is done.
                    self.task.pc += usize::from(has_returned);
                    self.run_word()
                }
                Some(ControlFrame::Text) => self.run_text(has_returned),
                Some(_) => self.run_other_frame(has_returned),
            };
        }
    }

    /// Runs compiled code from `pc` until the word returns or an instruction needs the driver.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn run_word(&mut self) -> Result<Next> {
        match self.run_tiers()? {
            Outcome::Returned => self.end_word(),
            Outcome::Closure(number) => Ok(Next::Suspend(Suspension::Closure(number))),
            Outcome::CallC => Ok(Next::Suspend(Suspension::CallC)),
            Outcome::OutOfSteps => Ok(Next::Suspend(Suspension::OutOfSteps)),
            Outcome::Interpret => self.run_frame(ControlFrame::Text),
            Outcome::Task(request) => self.switch_for(request),
            Outcome::Sleep(microseconds) if self.can_switch() => self.wait_for_time(microseconds),
            Outcome::Sleep(microseconds) => self.run_frame(ControlFrame::Sleep(microseconds)),
            Outcome::Waiting(awaited) => self.wait_for(awaited),
            Outcome::Tool(request) => self.serve_tools(request),
            Outcome::Postponed => Ok(Next::Run),
            // `run_tiers` handles these outcomes itself, and never returns them.
            Outcome::Done | Outcome::BeginCatch | Outcome::EndCatch | Outcome::Reboot => Ok(Next::Returned),
        }
    }

    /// Pops the frame of a word that has returned. Then exits the program or reloads the boot file, if the
    /// word asked for that.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn end_word(&mut self) -> Result<Next> {
        // A word under `catch` may drop its return address, and so end without returning to the `catch`.
        while let Some(ControlFrame::Catch(_)) = self.task.frames.last() {
            if self.leave_catch(0, None)? {
                return Ok(Next::Run);
            }
        }
        self.pop_frame();
        variables::exit_if_requested(&self.system.vm)?;
        if std::mem::take(&mut self.wants_reboot) {
            self.forget_tasks()?;
            kernel::forget_boot(&mut self.system)?;
            self.begin_boot();
        }
        Ok(Next::Returned)
    }

    /// Runs the text interpreter on the top source, and does what it asks for. `has_run` is true if the word
    /// that it last asked for has just returned.
    #[inline(never)]
    fn run_text(&mut self, mut has_run: bool) -> Result<Next> {
        loop {
            let System { vm, outer, world, .. } = &mut self.system;
            let need: Need = interpret::advance(
                vm,
                outer,
                world,
                std::mem::take(&mut has_run),
                self.tools.has_text_hook(),
            )?;
            self.sample_if_due(true);
            match need {
                // Most words simply return, so they are run here, without a trip through the loop in `drive`.
                Need::Run(token) => {
                    self.begin_word(token)?;
                    match self.run_word()? {
                        Next::Returned if matches!(self.task.frames.last(), Some(ControlFrame::Text)) => {
                            has_run = true
                        }
                        next => return Ok(next),
                    }
                }
                Need::RunStructure(structure) => {
                    let token: i64 = structure.token();
                    self.task.frames.push(ControlFrame::Structure(structure));
                    return self.begin_word(token).map(|()| Next::Run);
                }
                Need::Line { continued } => return self.run_frame(ControlFrame::Line { continued }),
                Need::Hook => return self.run_text_hook(),
                Need::Steps => return Ok(Next::Suspend(Suspension::OutOfSteps)),
                Need::End => {
                    interpret::finish(&mut self.system.vm, &mut self.system.outer)?;
                    self.task.frames.pop();
                    return Ok(Next::Returned);
                }
            }
        }
    }

    /// Runs any of the less common frames. `has_returned` is true if the work that the frame started is done.
    #[inline(never)]
    fn run_other_frame(&mut self, has_returned: bool) -> Result<Next> {
        let System { vm, outer, world, boot, .. } = &mut self.system;
        match self.task.frames.last_mut() {
            Some(ControlFrame::Boot { part }) if boot.open_part(vm, outer, world, *part)? => {
                *part += 1;
                self.run_frame(ControlFrame::Text)
            }
            Some(ControlFrame::Debugger(_)) => self.run_debugger(),
            Some(ControlFrame::Waiting) => self.run_wait(),
            Some(ControlFrame::Start(_)) if has_returned => self.end_task(None),
            Some(&mut ControlFrame::Start(token)) => self.begin_word(token).map(|()| Next::Run),
            Some(&mut ControlFrame::Line { continued }) if !has_returned => self.fetch_line(continued),
            // Both frames resume the frame below with `Run`, not `Returned`. After a structure the text
            // interpreter reads its next word, and after a line the code that needed the line tries again.
            Some(ControlFrame::Structure(_) | ControlFrame::Line { .. }) => {
                self.pop_frame();
                Ok(Next::Run)
            }
            Some(ControlFrame::Sleep(left))
                if *left > 0 && self.pauses_to_sleep && vm.meter().can_suspend() =>
            {
                vm.meter_mut().spend(*left)?;
                Ok(Next::Suspend(Suspension::Sleeping(Duration::from_micros(std::mem::take(left)))))
            }
            Some(ControlFrame::Sleep(left)) if *left > 0 => {
                let Some(now) = vm.meter_mut().spend_on_sleep(*left)? else {
                    return Ok(Next::Suspend(Suspension::OutOfSteps));
                };
                *left -= now;
                world.sleep(Duration::from_micros(now))?;
                self.sample_if_due(false);
                Ok(Next::Run)
            }
            _ => {
                self.pop_frame();
                Ok(Next::Returned)
            }
        }
    }

    /// Pushes `frame`, which the driver runs next.
    pub(super) fn run_frame(&mut self, frame: ControlFrame) -> Result<Next> {
        self.task.frames.push(frame);
        Ok(Next::Run)
    }

    /// Arranges to wait for a line or for input. Afterwards the top frame retries from where it was.
    pub(super) fn wait_for(&mut self, awaited: Awaited) -> Result<Next> {
        match awaited {
            Awaited::Line => self.run_frame(ControlFrame::Line { continued: true }),
            Awaited::Input if self.can_switch() => self.wait_for_input(),
            Awaited::Input => Ok(self.block_for_input()),
        }
    }

    /// Makes the next read block, because no other task can run. If the host has no input and will not block,
    /// suspends the run instead, provided that the run can be suspended.
    pub(super) fn block_for_input(&mut self) -> Next {
        if self.system.vm.meter().can_suspend() && self.system.world.is_starved() {
            return Next::Suspend(Suspension::AwaitingInput);
        }
        self.system.world.insist_on_input();
        Next::Run
    }

    /// Lets other tasks run while the prompt has no line. `base` must be set again, because the prompt may
    /// have started a nested run, which changes it.
    pub fn wait_for_prompt(&mut self, base: usize) -> Result<Next> {
        self.base = base;
        if self.can_switch() { self.wait_for_input() } else { Ok(Next::Run) }
    }

    /// Asks the prompt for a line. If tasks have failed and nobody has awaited them, reports their errors
    /// first.
    fn ask_prompt(&mut self, continued: bool) -> Result<Next> {
        self.share_input();
        self.system.world.finish(Ok(()))?;
        Ok(Next::Suspend(match self.scheduler.report_failures() {
            Ok(()) => Suspension::Prompt { continued, is_shared: self.must_take_turns() },
            Err(error) => Suspension::Report(error),
        }))
    }

    /// Fetches the next line of the top source, which is the prompt or standard input.
    fn fetch_line(&mut self, continued: bool) -> Result<Next> {
        let System { vm, outer, world, .. } = &mut self.system;
        if let Some(Origin::Prompt) = outer.sources.origin() {
            return self.ask_prompt(continued);
        }
        match world.read_source_line() {
            Ok(()) => {
                outer.supply_line(vm, world.take_source_line());
                outer.sources.top().into_iter().for_each(|source| source.skip_lines(world.take_data_lines()));
            }
            Err(NotDone::Waiting(awaited)) => return self.wait_for(awaited),
            // The error must point at the line that was being read, not at the previous line.
            Err(NotDone::Failed(error)) if error.kind() == ErrorKind::Throw => {
                return outer.show_bad_line(vm, world.take_source_line()).and(Err(error));
            }
            Err(NotDone::Failed(error)) => return Err(error),
        }
        self.tools.skip_time();
        Ok(Next::Returned)
    }
}
