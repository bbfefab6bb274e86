//! Saves tasks and channels to an image, and restores them.

use std::time::Duration;

use super::context::Context;
use super::scheduler::{CHANNEL_BYTES, Handle, LAST_HANDLE, MAIN, Reply, TASK_BYTES, TaskEntry, Wait};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::image::bounded::ListLimits;
use crate::image::{format, impossible};
use crate::run::engine::Engine;
use crate::run::task::{ControlFrame, Task};
use crate::vm::parked::ParkedStacks;
use crate::words::user_area::UserValues;

fn sorted<T>(items: impl Iterator<Item = (i64, T)>) -> Vec<(i64, T)> {
    let mut items: Vec<(i64, T)> = items.collect();
    items.sort_by_key(|item| item.0);
    items
}

impl Engine {
    pub fn has_tasks(&self) -> bool {
        self.scheduler.has_tasks()
    }

    pub fn save_tasks(&mut self) -> Result<format::Tasks> {
        let now: Duration = self.system.world.now();
        let mut tasks: Vec<format::Task> = Vec::new();
        for handle in self.scheduler.handles() {
            let mut parked: Option<format::Parked> = None;
            if let Some(context) = self.scheduler.context_mut(handle) {
                let mut task: Task = Task::default();
                context.exchange_reading(&mut self.system, &mut task);
                let (frames, reader) = (task.save_frames(), self.system.outer.save_reader(&self.system.vm));
                let errors: Vec<(format::Failure, u32)> = self.system.messages.save_held();
                context.exchange_reading(&mut self.system, &mut task);
                parked = Some(format::Parked {
                    frames: frames?,
                    pc: context.task.pc as u64,
                    stacks: context.stacks.save(&self.system.vm),
                    variables: context.variables.into(),
                    user: context.user.save(),
                    reader: reader?,
                    errors,
                });
            }
            let TaskEntry { value_to_send, reply, is_suspended, .. } = self.scheduler.entry(handle);
            let reply: format::Reply = match reply {
                Reply::Done => format::Reply::Done,
                &mut Reply::Received { value, channel } => format::Reply::Received { value, channel },
                Reply::Retry => format::Reply::Retry,
                Reply::Failed { error, task } => {
                    format::Reply::Failed { error: (&*error).into(), task: *task }
                }
            };
            tasks.push(format::Task {
                handle,
                parked,
                value_to_send: *value_to_send,
                reply,
                is_suspended: *is_suspended,
            });
        }
        let save_wait = |wait: Wait| match wait {
            Wait::End(task) => format::Wait::End(task),
            Wait::Room(channel) => format::Wait::Room(channel),
            Wait::Value(channel) => format::Wait::Value(channel),
            Wait::Input => format::Wait::Input,
            Wait::Time(time) => format::Wait::Time {
                microseconds: time.saturating_sub(now).as_micros().try_into().unwrap_or(u64::MAX),
            },
        };
        let all = &self.scheduler;
        let channels = all.channels.iter().map(|(&handle, channel)| {
            (
                handle,
                format::Channel {
                    capacity: channel.capacity as u64,
                    values: channel.values.iter().copied().collect(),
                },
            )
        });
        Ok(format::Tasks {
            next_handle: all.next_handle,
            tasks,
            waiters: all.waiters().map(|(task, wait)| (task, save_wait(wait))).collect(),
            channels: sorted(channels),
            ended: sorted(all.ended.iter().map(|(&chunk, &bits)| (chunk, bits))),
            failures: all
                .failures
                .iter()
                .map(|(&task, it)| (task, (&it.error).into(), it.is_reported))
                .collect(),
        })
    }

    /// Adds the length limits for an image's lists of tasks and channels. Lists that every task has, such as
    /// its frames, get a limit on their total here, and are checked for each task later.
    pub fn task_list_limits(&self, limits: &mut ListLimits) {
        /// A lower bound on the bytes that a frame, a source or a held error takes.
        const LEAST_ITEM: usize = 64;
        let bytes: usize = self.system.vm.heap_size();
        let (tasks, cells): (usize, usize) = (bytes / TASK_BYTES + 1, bytes / size_of::<i64>());
        for (name, limit) in limits.iter_mut() {
            *limit = limit.saturating_add(if matches!(*name, "frames" | "sources" | "pointers") {
                bytes / LEAST_ITEM
            } else {
                0
            });
        }
        limits.extend(["tasks", "waiters", "failures"].map(|name| (name, tasks)));
        limits.extend(["channels", "ended", "errors"].map(|name| (name, bytes / CHANNEL_BYTES)));
        limits.extend(["slots", "values", "variables", "cells"].map(|name| (name, cells)));
    }

    fn restore_context(&mut self, saved: &format::Parked) -> Result<Box<Context>> {
        // A variable that is newer than the image is 0.
        let variables = std::array::from_fn(|number| saved.variables.get(number).copied().unwrap_or(0));
        let mut context: Box<Context> = Context::new(
            ParkedStacks::restore(&self.system.vm, &saved.stacks)?,
            variables,
            UserValues::restore(&saved.user),
        );
        let mut task: Task = Task::default();
        context.exchange_reading(&mut self.system, &mut task);
        task = Task::restore(&self.system.vm, &saved.frames, saved.pc, saved.reader.sources.len())?;
        self.system.outer.restore_reader(&self.system.vm, &saved.reader)?;
        self.system.messages.restore_held(&saved.errors);
        context.exchange_reading(&mut self.system, &mut task);
        Ok(context)
    }

    /// Restores the tasks and channels. The running task must have been restored first. An image with no list
    /// of tasks has only the main task.
    pub fn restore_tasks(&mut self, saved: &format::Tasks) -> Result<()> {
        let require = |holds: bool| if holds { Ok(()) } else { Err(impossible("task")) };
        self.scheduler.next_handle = saved.next_handle.clamp(MAIN + 1, LAST_HANDLE);
        let handles = MAIN..self.scheduler.next_handle;
        require(saved.tasks.first().is_none_or(|first| first.handle == MAIN))?;
        require(
            saved.tasks.is_sorted_by(|a, b| a.handle < b.handle)
                && saved.tasks.iter().all(|it| handles.contains(&it.handle)),
        )?;
        require(saved.tasks.is_empty() || saved.tasks.iter().filter(|it| it.parked.is_none()).count() == 1)?;
        for format::Task { handle, parked, value_to_send, reply, is_suspended } in &saved.tasks {
            let context: Option<Box<Context>> =
                parked.as_ref().map(|it| self.restore_context(it)).transpose()?;
            self.scheduler.add_task(*handle, context)?;
            self.scheduler.set_suspended(*handle, *is_suspended);
            let entry: &mut TaskEntry = self.scheduler.entry(*handle);
            entry.value_to_send = *value_to_send;
            entry.reply = match *reply {
                format::Reply::Done => Reply::Done,
                format::Reply::Received { value, channel } => Reply::Received { value, channel },
                format::Reply::Retry => Reply::Retry,
                format::Reply::Failed { ref error, task } => Reply::Failed { error: error.into(), task },
            };
        }
        let now: Duration = if saved.waiters.is_empty() { Duration::ZERO } else { self.system.world.now() };
        for (task, wait) in &saved.waiters {
            require(
                matches!(self.frames_of(*task), Some([.., ControlFrame::Waiting]))
                    && self.scheduler.entry(*task).wait.is_none(),
            )?;
            let wait: Wait = match *wait {
                format::Wait::End(task) => Wait::End(task),
                format::Wait::Room(channel) => Wait::Room(channel),
                format::Wait::Value(channel) => Wait::Value(channel),
                format::Wait::Input => Wait::Input,
                format::Wait::Time { microseconds } => {
                    Wait::Time(now.saturating_add(Duration::from_micros(microseconds)))
                }
            };
            self.scheduler.begin_wait(*task, wait);
        }
        for &task in self.scheduler.tasks.keys() {
            // `Start` is the first frame of every task but the main one, and occurs nowhere else. Only the
            // running task may have no frames, which happens when its run has ended.
            let frames: &[ControlFrame] = self.frames_of(task).unwrap_or_default();
            let mut starts = frames
                .iter()
                .enumerate()
                .filter(|(_, it)| matches!(it, ControlFrame::Start(_)))
                .map(|it| it.0);
            require(
                starts.next_back() == (task != MAIN).then_some(0)
                    && (!frames.is_empty() || task == self.scheduler.current),
            )?;
            require(!frames.iter().rev().skip(1).any(|it| matches!(it, ControlFrame::Waiting)))?;
        }
        for (handle, channel) in &saved.channels {
            self.scheduler.add_channel(
                *handle,
                (channel.capacity as i64).to_usize(),
                channel.values.iter().copied().collect(),
            )?;
        }
        saved.ended.iter().for_each(|&(chunk, bits)| self.scheduler.note_ended(chunk, bits));
        for (task, error, is_reported) in &saved.failures {
            self.scheduler.note_failure(*task, error.into());
            self.scheduler.failures.entry(*task).and_modify(|it| it.is_reported = *is_reported);
        }
        self.share_input();
        Ok(())
    }

    fn frames_of(&self, task: Handle) -> Option<&[ControlFrame]> {
        self.scheduler
            .tasks
            .contains_key(&task)
            .then(|| &self.scheduler.context(task).map_or(&self.task, |context| &context.task).frames[..])
    }
}
