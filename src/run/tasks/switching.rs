//! Switches between tasks, sleeps while all of them wait, and ends tasks.

use std::ops::Range;
use std::time::Duration;

use super::context::{Context, Turn};
use super::scheduler::{Handle, MAIN, Reply, TaskEntry, Wait};
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::frame::Role;
use crate::diagnostic::place::Place;
use crate::inspect::calls::naming;
use crate::outer::variables::HERE;
use crate::platform::time::POLL_INTERVAL;
use crate::run::engine::{Engine, Next, Suspension};
use crate::run::task::{ControlFrame, Task};
use crate::vm::meter::{Meter, steps_for};
use crate::vm::stack::Stack;
use crate::words::System;

/// The shortest polling interval for a task that waits for input. The interval doubles, up to `POLL_INTERVAL`, while no
/// input arrives.
const LEAST_POLL_INTERVAL: Duration = Duration::from_micros(50);

impl Engine {
    /// Returns the reason why tasks cannot be switched now, or None if they can.
    #[inline]
    fn obstacle(&self) -> Option<&'static str> {
        match () {
            () if self.base > 0 => Some("inside a host word, or while another run is paused"),
            () if !self.tools.shows() => Some("in the boot file or the debugger"),
            () if self.system.outer.is_open(&self.system.vm) => Some("while a definition is being compiled"),
            () => None,
        }
    }

    /// Returns true if other tasks exist, and may run while the running task waits.
    #[inline]
    pub(in crate::run) fn can_switch(&self) -> bool {
        self.scheduler.has_tasks() && self.obstacle().is_none()
    }

    pub(super) fn require_switching(&self) -> Result<()> {
        self.obstacle().map_or(Ok(()), |when| {
            Err(Error::new(code::REFUSED, format!("a task cannot wait for another {when}")))
        })
    }

    /// Returns true if the running task should let others run when it calls `pause` or waits for the prompt.
    #[inline]
    pub(in crate::run) fn must_take_turns(&self) -> bool {
        (self.scheduler.has_other_work() || !self.scheduler.is_ready(self.scheduler.current))
            && self.obstacle().is_none()
    }

    /// Tells `World` whether a blocking read would hold up other tasks.
    pub(in crate::run) fn share_input(&mut self) {
        self.system.world.set_shared(self.scheduler.has_tasks());
    }

    pub(super) fn pause(&mut self) -> Result<Next> {
        let current: Handle = self.scheduler.current;
        let Some(next) = self.next_after(current).filter(|_| self.scheduler.is_ready(current)) else {
            return self.run_frame(ControlFrame::Waiting);
        };
        self.scheduler.remember_successor(next);
        self.scheduler.pause_cell = self.system.vm.code(self.task.pc).unwrap_or(0);
        self.require_room()?;
        self.finish_instruction();
        self.switch_to(next);
        Ok(Next::Run)
    }

    /// Switches tasks and returns true, if the next instruction is `pause`, the successor is cached, and no
    /// budget or tool needs to see the step. This is the usual case, and it bypasses `step` and the driver.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(in crate::run) fn try_fast_pause(&mut self) -> bool {
        match self.scheduler.known_successor() {
            Some(next) => self.try_pause(next),
            None => false,
        }
    }

    #[inline(never)]
    fn try_pause(&mut self, next: Turn) -> bool {
        let System { vm, outer, world, .. } = &mut self.system;
        let is_plain: bool = vm.code(self.task.pc) == Some(self.scheduler.pause_cell)
            && self.base == 0
            && self.tools.shows()
            && outer.constructs.depth() == 0
            && !vm.meter().is_on()
            && !world.interrupter().wants_attention()
            && !self.has_deferred()
            && self.require_room().is_ok();
        if is_plain {
            self.finish_instruction();
            self.exchange_for(next);
        }
        is_plain
    }

    pub(super) fn begin_wait(&mut self, wait: Wait) -> Result<Next> {
        self.scheduler.begin_wait(self.scheduler.current, wait);
        self.task.frames.push(ControlFrame::Waiting);
        self.take_turns()
    }

    /// Lets the other tasks run, and then has the top frame ask for its input again.
    pub(in crate::run) fn wait_for_input(&mut self) -> Result<Next> {
        self.begin_wait(Wait::Input)
    }

    pub(in crate::run) fn wait_for_time(&mut self, microseconds: u64) -> Result<Next> {
        let time: Duration = self.system.world.now().saturating_add(Duration::from_micros(microseconds));
        self.begin_wait(Wait::Time(time))
    }

    /// Runs a `Waiting` frame. The task continues if its wait is over, and otherwise another task runs.
    pub(in crate::run) fn run_wait(&mut self) -> Result<Next> {
        let current: Handle = self.scheduler.current;
        if !self.scheduler.is_ready(current) {
            return self.take_turns();
        }
        self.task.frames.pop();
        match std::mem::take(&mut self.scheduler.entry(current).reply) {
            Reply::Done => Ok(Next::Returned),
            Reply::Received { value, .. } => self.system.vm.push(value).map(|()| Next::Returned),
            Reply::Retry => Ok(Next::Run),
            Reply::Failed { error, task } => {
                let _ = self.scheduler.take_failure(task);
                Err(error)
            }
        }
    }

    /// Cancels the running task's wait, because an error is unwinding its frames.
    pub(in crate::run) fn abandon_wait(&mut self) {
        self.scheduler.abandon_wait(self.scheduler.current);
    }

    fn take_turns(&mut self) -> Result<Next> {
        let Some(next) = self.scheduler.first_ready().and_then(|_| self.next_after(self.scheduler.current))
        else {
            return self.idle();
        };
        self.require_room()?;
        self.switch_to(next);
        Ok(Next::Run)
    }

    /// Returns the next ready task in round-robin order. The clock is read once a round, and only if a task
    /// waits for time or input.
    #[inline]
    fn next_after(&mut self, task: Handle) -> Option<Handle> {
        self.scheduler.ready_after(task).or_else(|| {
            if self.scheduler.awaits_outside() {
                self.wake_those_due();
            }
            self.scheduler.ready_after(task).or(self.scheduler.first_ready())
        })
    }

    #[cold]
    fn wake_those_due(&mut self) {
        let now: Duration = self.system.world.now();
        while let Some((_, sleeper)) = self.scheduler.first_sleeper().filter(|&(time, _)| time <= now) {
            self.scheduler.wake(sleeper, Reply::Done);
        }
        if now.saturating_sub(self.scheduler.last_try) >= self.poll_interval() {
            self.let_readers_try();
        }
    }

    fn poll_interval(&mut self) -> Duration {
        let (reads, (poll_interval, known)): (u64, &mut (Duration, u64)) =
            (self.system.world.reads(), &mut self.scheduler.poll_interval);
        if std::mem::replace(known, reads) != reads {
            *poll_interval = Duration::ZERO;
        }
        LEAST_POLL_INTERVAL.max(*poll_interval)
    }

    fn let_readers_try(&mut self) {
        self.scheduler.poll_interval.0 = POLL_INTERVAL.min(2 * self.poll_interval());
        self.scheduler.last_try = self.system.world.now();
        self.scheduler.wake_all(Wait::Input, || Reply::Retry);
    }

    /// Sleeps until a task may be ready, because none is now. Fails with a deadlock if none ever can be.
    #[cold]
    fn idle(&mut self) -> Result<Next> {
        let (sleeper, readers): (Option<(Duration, Handle)>, usize) =
            (self.scheduler.first_sleeper(), self.scheduler.readers().take(2).count());
        if sleeper.is_none() && (readers == 1 || (readers > 1 && self.system.world.is_starved())) {
            self.let_readers_try();
            return Ok(self.block_for_input());
        } else if sleeper.is_none() && readers == 0 {
            return self.fail_in_deadlock();
        }
        let (now, mut nap): (Duration, Duration) =
            (self.system.world.now(), if readers > 0 { self.poll_interval() } else { Duration::MAX });
        if let Some((time, task)) = sleeper {
            // Sleepers are woken one at a time, so that they run in deadline order even if the process is
            // late.
            if time <= now {
                self.scheduler.wake(task, Reply::Done);
                return Ok(Next::Run);
            }
            let meter: &mut Meter = self.system.vm.meter_mut();
            let microseconds: u64 =
                nap.min(time - now).as_nanos().div_ceil(1000).try_into().unwrap_or(u64::MAX);
            if self.pauses_to_sleep && meter.can_suspend() {
                meter.spend(microseconds)?;
                self.let_readers_try();
                return Ok(Next::Suspend(Suspension::Sleeping(Duration::from_micros(microseconds))));
            }
            let Some(microseconds) = meter.spend_on_sleep(microseconds)? else {
                return Ok(Next::Suspend(Suspension::OutOfSteps));
            };
            nap = Duration::from_micros(microseconds);
        }
        self.system.world.sleep(nap)?;
        self.sample_if_due(false);
        self.let_readers_try();
        Ok(if sleeper.is_none() && self.system.vm.meter().can_suspend() {
            Next::Suspend(Suspension::AwaitingInput)
        } else {
            Next::Run
        })
    }

    /// Raises a deadlock error in the main task, with notes that say what each task waits for.
    fn fail_in_deadlock(&mut self) -> Result<Next> {
        const SHOWN: usize = 16;
        self.require_room()?;
        let tasks: Vec<Handle> = self.scheduler.handles();
        let mut error: Error = Error::new(code::DEADLOCK, "deadlock: every task is waiting");
        for &task in tasks.iter().take(SHOWN) {
            let TaskEntry { wait, is_suspended, .. } = &self.scheduler.tasks[&task];
            let what: String = match wait.filter(|_| !is_suspended) {
                Some((Wait::End(other), _)) => format!("for {} to end", name(other)),
                Some((Wait::Room(channel), _)) => format!("to send to channel {channel}"),
                Some((Wait::Value(channel), _)) => format!("to receive from channel {channel}"),
                _ => "to be woken".into(),
            };
            let pc: usize = self.scheduler.context(task).map_or(self.task.pc, |context| context.task.pc);
            let map = &self.system.outer.map;
            let place: Option<Place> = map
                .word_at(pc)
                .filter(|_| matches!(naming::role(&self.system, pc), Some(Role::Own | Role::Structure)))
                .map(|(position, _)| map.archive.place(position));
            error = error.with_note(format!("{} waits {what}", name(task)), place);
        }
        if tasks.len() > SHOWN {
            error = error.with_note(format!("{} more tasks wait too", tasks.len() - SHOWN), None);
        }
        self.switch_to(MAIN);
        self.abandon_wait();
        Err(error)
    }

    /// Fails if there is not enough memory to save the running task's stacks.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn require_room(&mut self) -> Result<()> {
        if self.system.vm.has_deep_stacks() {
            self.scheduler.require_room(self.system.vm.deep_bytes())
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn switch_to(&mut self, next: Handle) {
        if next != self.scheduler.current {
            // In dwc, a change of colour may have ended a definition with no `;`, and left its construct
            // behind.
            self.system.outer.constructs.clear();
            self.exchange_for(self.scheduler.turn_of(next));
        }
    }

    /// Saves the running task's state, and makes `next` the running task.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn exchange_for(&mut self, next: Turn) {
        let Self { system, task, tools, scheduler, .. } = self;
        if !system.outer.is_recorded(&system.vm) {
            system.outer.record(&system.vm);
        }
        let (context, spare): (&mut Context, &mut Vec<u8>) = scheduler.hand_over(next);
        if tools.has_code_hook() || context.stepping.is_on() {
            tools.update(|it| it.debugger.exchange_stepping(&mut context.stepping));
        }
        if system.vm.has_deep_stacks()
            || context.stacks.bytes() > 0
            || context.user.bytes() != system.user_area.bytes()
        {
            let [before, after]: [usize; 2] = exchange_large(context, system, task, spare);
            return scheduler.resize(before, after);
        }
        system.vm.exchange_shallow_stacks(&mut context.stacks);
        context.exchange_state(system, task);
    }

    /// Ends the running task, which must not be the main one. An error that stops the whole program is raised
    /// again in the main task.
    pub(in crate::run) fn end_task(&mut self, error: Option<Error>) -> Result<Next> {
        let task: Handle = self.scheduler.current;
        let error: Option<Error> = error.filter(|error| !self.is_quit(error));
        let error: Option<Error> = error.map(|error| with_task_note(error, task));
        let (failure, stop): (Option<Error>, Option<Error>) = match error {
            Some(error) if error.kind() != ErrorKind::Throw => (None, Some(error)),
            failure => (failure, None),
        };
        self.scheduler.end_task(task, failure);
        let next: Option<Handle> = if stop.is_none() { self.next_after(task) } else { None };
        self.leave_for(next.unwrap_or(MAIN));
        if next.is_none() && !matches!(self.task.frames.last(), Some(ControlFrame::Waiting)) {
            // The main task may have been suspended after it called `pause`, so it must wait until it is
            // ready.
            self.scheduler.entry(MAIN).reply = Reply::Retry;
            self.task.frames.push(ControlFrame::Waiting);
        }
        stop.map_or(Ok(Next::Run), Err)
    }

    /// Switches away from the running task, which has ended, and frees it.
    fn leave_for(&mut self, next: Handle) {
        let (task, System { vm, outer, .. }) = (self.scheduler.current, &mut self.system);
        if outer.is_open(vm) {
            outer.abandon_constructs(vm, 0);
        }
        Stack::for_each(|stack| vm.set_pointer(stack, 0));
        self.switch_to(next);
        self.release(task);
    }

    fn release(&mut self, task: Handle) {
        self.scheduler.remove_task(task).into_iter().for_each(|context| context.release(&mut self.system));
        self.share_input();
    }

    /// Ends a task that is not running.
    pub(super) fn cancel(&mut self, task: Handle) {
        self.scheduler.end_task(task, None);
        self.release(task);
    }

    /// Ends all tasks but the main one, which becomes the running task. If another task is running, the
    /// caller must have popped its frames.
    pub(in crate::run) fn cancel_tasks(&mut self) {
        if self.scheduler.current != MAIN {
            self.scheduler.end_task(self.scheduler.current, None);
            self.leave_for(MAIN);
        }
        self.scheduler.handles().into_iter().filter(|&task| task != MAIN).for_each(|task| self.cancel(task));
    }

    /// Ends the other tasks whose words have just been forgotten, because new code will overwrite those
    /// words.
    pub(super) fn cancel_forgotten_tasks(&mut self) {
        let forgotten: Range<usize> = self.system.vm.get(HERE).to_usize()..self.system.vm.layout().scratch();
        let is_lost = |task: &Task| {
            let has_lost_start = |frame: &ControlFrame| match *frame {
                ControlFrame::Start(token) => forgotten.contains(&token.to_usize()),
                ControlFrame::Word { start, .. } => forgotten.contains(&start),
                _ => false,
            };
            forgotten.contains(&task.pc) || task.frames.iter().any(has_lost_start)
        };
        let mut lost: Vec<Handle> = self
            .scheduler
            .tasks
            .keys()
            .copied()
            .filter(|&task| task != MAIN && self.scheduler.context(task).is_some_and(|it| is_lost(&it.task)))
            .collect();
        lost.sort_unstable();
        lost.into_iter().for_each(|task| self.cancel(task));
    }

    /// Ends all tasks and frees all channels before the boot file is reloaded, which discards their code.
    pub(in crate::run) fn forget_tasks(&mut self) -> Result<()> {
        if self.scheduler.current != MAIN {
            return Err(Error::new(code::REFUSED, "only the main task can load the boot file again"));
        }
        self.cancel_tasks();
        let channels: Vec<Handle> = self.scheduler.channels.keys().copied().collect();
        channels.into_iter().try_for_each(|channel| self.scheduler.remove_channel(channel))
    }
}

/// Swaps the state on the slow path, for a task that has deep stacks or lacks some user variables. Returns
/// the context's size in bytes before and after.
#[inline(never)]
fn exchange_large(
    context: &mut Context,
    system: &mut System,
    task: &mut Task,
    spare: &mut Vec<u8>,
) -> [usize; 2] {
    let before: usize = context.bytes();
    system.user_area.fit(&mut context.user);
    system.vm.exchange_stacks(&mut context.stacks, spare);
    context.exchange_state(system, task);
    system.vm.meter_mut().note(steps_for(context.stacks.bytes()));
    [before, context.bytes()]
}

/// Adds a note that names the failed task, unless the error came through `await` and already has that note.
fn with_task_note(error: Error, task: Handle) -> Error {
    const NOTE: &str = "this happened in";
    let has_note: bool = error.diagnostic().notes().iter().any(|note| note.text().starts_with(NOTE));
    if has_note { error } else { error.with_note(format!("{NOTE} {}", name(task)), None) }
}

fn name(task: Handle) -> String {
    if task == MAIN { "the main task".into() } else { format!("task {task}") }
}
