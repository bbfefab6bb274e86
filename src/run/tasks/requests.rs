//! The words of the library `tasks`.

use std::collections::VecDeque;

use super::context::Context;
use super::scheduler::{Handle, MAIN, Wait};
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::outer::variables::{BLOCK, IN, PER_TASK, STATE};
use crate::run::engine::{Engine, Next};
use crate::run::task::ControlFrame;
use crate::vm::Vm;
use crate::vm::parked::ParkedStacks;
use crate::vm::stack::Stack;
use crate::words::TaskRequest;

impl Engine {
    /// Serves a request if that needs no task switch, so that native code can continue. Returns false, having
    /// done nothing, if a switch is needed.
    #[inline(never)]
    pub(in crate::run) fn try_request(&mut self, request: TaskRequest) -> Result<bool> {
        let (vm, tasks) = (&mut self.system.vm, &mut self.scheduler);
        match request {
            TaskRequest::Pause => return Ok(!self.must_take_turns()),
            TaskRequest::Spawn { shares_locals } => self.spawn(shares_locals)?,
            TaskRequest::Await if tasks.is_alive(vm.peek(Stack::Data, 0)?)? => return Ok(false),
            TaskRequest::Await => tasks.take_result(vm.pop()?)?,
            TaskRequest::Cancel => match vm.peek(Stack::Data, 0)? {
                MAIN => {
                    return Err(Error::new(code::REFUSED, "the main task cannot be cancelled")
                        .with_hint("to leave, use `bye`".into()));
                }
                task if task == tasks.current => return Ok(false),
                task if tasks.is_alive(task)? => vm.pop().map(|_| self.cancel(task))?,
                _ => _ = vm.pop()?,
            },
            TaskRequest::NewChannel => {
                let capacity: i64 = vm.pop()?;
                if capacity < 0 {
                    return Err(Error::new(
                        code::INVALID_ARGUMENT,
                        format!("a channel cannot hold {capacity} cells"),
                    ));
                }
                let channel: Handle = tasks.new_handle()?;
                tasks.add_channel(channel, capacity.to_usize(), VecDeque::new())?;
                vm.push(channel)?;
            }
            TaskRequest::FreeChannel => tasks.remove_channel(vm.pop()?)?,
            TaskRequest::Send if tasks.try_send(vm.peek(Stack::Data, 1)?, vm.peek(Stack::Data, 0)?)? => {
                _ = vm.take::<2>()?
            }
            TaskRequest::Send => return Ok(false),
            TaskRequest::Receive => {
                let Some(value) = tasks.try_receive(vm.peek(Stack::Data, 0)?)? else { return Ok(false) };
                vm.pop().and_then(|_| vm.push(value))?;
            }
            TaskRequest::CancelForgotten => self.cancel_forgotten_tasks(),
            TaskRequest::Own => vm.push(tasks.current)?,
            TaskRequest::CountAwake => vm.push(tasks.awake() as i64)?,
            TaskRequest::Suspend(is_suspended) => tasks.set_suspended(vm.pop()?, is_suspended),
        }
        Ok(true)
    }

    /// Serves a request that `try_request` has declined because it needs a task switch.
    #[inline(never)]
    pub(in crate::run) fn switch_for(&mut self, request: TaskRequest) -> Result<Next> {
        if let TaskRequest::Pause = request {
            return self.pause();
        }
        self.require_switching()?;
        let (vm, current): (&mut Vm, Handle) = (&mut self.system.vm, self.scheduler.current);
        let wait: Wait = match (request, vm.pop()?) {
            (TaskRequest::Send, channel) => {
                self.scheduler.entry(current).value_to_send = vm.pop()?;
                Wait::Room(channel)
            }
            (TaskRequest::Receive, channel) => Wait::Value(channel),
            (TaskRequest::Await, task) => Wait::End(task),
            _ => return self.end_task(None),
        };
        self.begin_wait(wait)
    }

    /// Creates a task, which inherits its creator's `base`, output file and user variables.
    fn spawn(&mut self, shares_locals: bool) -> Result<()> {
        let vm: &mut Vm = &mut self.system.vm;
        let [count, token] = vm.take()?;
        if count < 0 {
            return Err(Error::new(code::INVALID_ARGUMENT, format!("a task cannot be given {count} cells")));
        }
        if token == 0 {
            return Err(Error::invalid_address(token));
        }
        vm.start_of(token)?;
        let stacks: ParkedStacks = vm.split_off_stacks(count.to_usize(), shares_locals)?;
        vm.meter_mut().spend_on_bytes(stacks.bytes())?;
        let variables = PER_TASK.map(|variable| match variable {
            STATE => self.system.outer.rules().interpret_state,
            IN | BLOCK => 0,
            _ => vm.get(variable),
        });
        let mut context: Box<Context> = Context::new(stacks, variables, self.system.user_area.copy(vm));
        context.task.frames.push(ControlFrame::Start(token));
        let task: Handle = self.scheduler.new_handle()?;
        self.scheduler.add_task(task, Some(context))?;
        self.share_input();
        self.system.vm.push(task)
    }
}
