//! The scheduler: the tasks and channels that exist, what each task waits for, and which task runs next.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::context::{Context, Turn};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};

/// The number of a task or a channel. Numbers are never reused, so a stale handle is always detected.
pub type Handle = i64;

/// The main task's handle. Handles start high, so that a stray count or flag is not mistaken for a handle.
pub const MAIN: Handle = 1000;
pub(super) const LAST_HANDLE: Handle = i32::MAX as Handle;

/// Estimates of the memory that each kind of object takes, not counting the cells that it holds.
pub(super) const TASK_BYTES: usize = 1536;
pub(super) const CHANNEL_BYTES: usize = 128;
const FRAME_BYTES: usize = 512;
const CHUNK_BYTES: usize = 32;
/// The memory charged for a value in a channel, whose queue may have twice the capacity that it uses.
pub(super) const VALUE_BYTES: usize = 2 * size_of::<i64>();
/// Each time usage grows by this many bytes, the scheduler checks that the process can still allocate.
const PROBE_BYTES: usize = 1 << 20;

/// What a task waits for. The order matters: external events sort last, and among times the earliest is
/// first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wait {
    End(Handle),
    Room(Handle),
    Value(Handle),
    Input,
    Time(Duration),
}

/// How a task's wait has ended.
#[derive(Default)]
pub(super) enum Reply {
    #[default]
    Done,
    Received {
        value: i64,
        channel: Handle,
    },
    /// The task must run the waiting instruction again.
    Retry,
    /// The wait has failed. `task` is the awaited task that the error came from, or 0 if there is none.
    Failed {
        error: Error,
        task: Handle,
    },
}

#[derive(Default)]
pub(super) struct TaskEntry {
    /// The task's index in `Scheduler::contexts`.
    slot: usize,
    /// What the task waits for, with a ticket number that orders the tasks waiting for the same thing.
    pub wait: Option<(Wait, u64)>,
    /// The value that the task waits to send.
    pub value_to_send: i64,
    pub reply: Reply,
    /// The task gets no turn until it is resumed.
    pub is_suspended: bool,
}

pub(super) struct Channel {
    pub capacity: usize,
    pub values: VecDeque<i64>,
}

pub(super) struct Failure {
    pub error: Error,
    pub is_reported: bool,
}

pub struct Scheduler {
    pub(super) current: Handle,
    pub(super) next_handle: Handle,
    pub(super) tasks: FxHashMap<Handle, TaskEntry>,
    /// The saved contexts. A switch finds them by index, which is quicker than by handle. The running task's
    /// slot and the free slots hold None.
    contexts: Vec<Option<Box<Context>>>,
    free_slots: Vec<usize>,
    current_slot: usize,
    /// The tasks that are neither waiting nor suspended, including the running task.
    ready: BTreeSet<Handle>,
    /// A counter that increases whenever `ready` changes, and so invalidates every cached `Turn`.
    version: u64,
    /// The task that ran next when the running task last called `pause`.
    successor: Turn,
    /// The instruction that `pause` compiles to. It is known once a task has called `pause`.
    pub(super) pause_cell: i64,
    /// A buffer for exchanging deep stacks.
    pub(super) spare: Vec<u8>,
    waiters: BTreeMap<(Wait, u64), Handle>,
    tickets: u64,
    suspended: usize,
    pub(super) channels: FxHashMap<Handle, Channel>,
    /// The tasks that have ended and have not been awaited. Each takes only one bit, because a program may
    /// never await its tasks.
    pub(super) ended: FxHashMap<i64, u64>,
    pub(super) failures: BTreeMap<Handle, Failure>,
    /// The estimated memory in use for tasks and channels. `limit` caps it, and `probed` is the amount that
    /// the process is known to have room for.
    bytes: usize,
    limit: usize,
    probed: usize,
    /// The polling interval for tasks that wait for input, and the count of reads when it was last reset.
    pub(super) poll_interval: (Duration, u64),
    /// The time when the tasks that wait for input last tried to read.
    pub(super) last_try: Duration,
}

fn chunk_of(task: Handle) -> (i64, u64) {
    (task >> u64::BITS.ilog2(), 1 << task.rem_euclid(u64::BITS.into()))
}

fn failure_bytes(error: &Error) -> usize {
    FRAME_BYTES * (2 + error.frames().len()) + error.message().len()
}

impl Scheduler {
    /// Creates a scheduler with only the main task. Tasks and channels may take up to `limit` bytes.
    pub fn new(limit: usize) -> Self {
        let (waiters, channels, ended, failures) = Default::default();
        Self {
            current: MAIN,
            next_handle: MAIN + 1,
            tasks: [(MAIN, TaskEntry::default())].into_iter().collect(),
            contexts: vec![None],
            free_slots: Vec::new(),
            current_slot: 0,
            ready: [MAIN].into(),
            version: 1,
            successor: Turn::default(),
            pause_cell: 0,
            spare: Vec::new(),
            waiters,
            tickets: 0,
            suspended: 0,
            channels,
            ended,
            failures,
            bytes: 0,
            limit,
            probed: PROBE_BYTES,
            poll_interval: (Duration::ZERO, 0),
            last_try: Duration::ZERO,
        }
    }

    /// Returns true if there is a task besides the main one.
    #[inline]
    pub fn has_tasks(&self) -> bool {
        self.tasks.len() > 1
    }

    /// Returns the handles of the tasks that have not ended, oldest first.
    pub fn handles(&self) -> Vec<Handle> {
        let mut handles: Vec<Handle> = self.tasks.keys().copied().collect();
        handles.sort_unstable();
        handles
    }

    /// Returns the number of tasks that are not suspended.
    pub(super) fn awake(&self) -> usize {
        self.tasks.len() - self.suspended
    }

    /// Returns true if another task is ready, or waits only for input or for a time.
    pub(super) fn has_other_work(&self) -> bool {
        self.ready.len() > 1 || self.awaits_outside()
    }

    pub(super) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.require_room(bytes).map(|()| self.bytes += bytes)
    }

    /// Records that an object's size has changed from `before` to `after` bytes.
    pub(super) fn resize(&mut self, before: usize, after: usize) {
        self.bytes = (self.bytes + after).saturating_sub(before);
    }

    pub(super) fn require_room(&mut self, bytes: usize) -> Result<()> {
        let total: usize = self.bytes.saturating_add(bytes);
        if total > self.limit {
            let error: Error = Error::new(
                code::OUT_OF_MEMORY,
                "out of memory: tasks and channels need more than the heap's size",
            );
            return Err(error.with_hint("a larger `--heap` makes more room".into()));
        } else if total > self.probed {
            // The tables grow by doubling, so ask for more than is needed now.
            if !headroom::allows(bytes + PROBE_BYTES + total / 2) {
                return Err(headroom::exhausted("tasks and channels"));
            }
            self.probed = total + PROBE_BYTES;
        }

        Ok(())
    }

    fn refund(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_sub(bytes);
    }

    pub(super) fn new_handle(&mut self) -> Result<Handle> {
        if self.next_handle == LAST_HANDLE {
            return Err(Error::new(
                code::OUT_OF_MEMORY,
                "out of memory: there are no handles left for tasks and channels",
            ));
        }
        self.next_handle += 1;
        Ok(self.next_handle - 1)
    }

    #[inline]
    pub(super) fn entry(&mut self, task: Handle) -> &mut TaskEntry {
        self.tasks.get_mut(&task).expect("the running task, ready tasks and waiting tasks have entries")
    }

    /// Adds a ready task. If `context` is None, the task becomes the running one. The main task may be added
    /// again, to give it a context.
    pub(super) fn add_task(&mut self, task: Handle, context: Option<Box<Context>>) -> Result<()> {
        self.charge(TASK_BYTES + context.as_ref().map_or(0, |context| context.bytes()))?;
        let known: Option<usize> = self.tasks.get(&task).map(|entry| entry.slot);
        let slot: usize = known.or_else(|| self.free_slots.pop()).unwrap_or(self.contexts.len());
        if context.is_none() {
            (self.current, self.current_slot) = (task, slot);
        }
        match self.contexts.get_mut(slot) {
            Some(free) => *free = context,
            None => self.contexts.push(context),
        }
        self.tasks.insert(task, TaskEntry { slot, ..TaskEntry::default() });
        self.set_ready(task, true);
        Ok(())
    }

    fn set_ready(&mut self, task: Handle, is_ready: bool) {
        self.version += 1;
        if is_ready {
            self.ready.insert(task)
        } else {
            self.ready.remove(&task)
        };
    }

    #[inline]
    pub(super) fn turn_of(&self, task: Handle) -> Turn {
        Turn { task, slot: self.tasks[&task].slot, version: self.version }
    }

    /// Returns the task that follows the running one, if the answer cached at its last `pause` is still
    /// valid.
    #[inline(always)]
    pub(super) fn known_successor(&self) -> Option<Turn> {
        (self.successor.version == self.version).then_some(self.successor)
    }

    /// Caches `task` as the running task's successor. Nothing is cached at the end of a round if a task waits
    /// for time or input, because the clock must be read then.
    pub(super) fn remember_successor(&mut self, task: Handle) {
        if task > self.current || (task < self.current && !self.awaits_outside()) {
            self.successor = self.turn_of(task);
        }
    }

    /// Makes `next` the running task, and returns its context and the spare buffer. That context now belongs
    /// to the old task, so the caller must swap its contents with the running state.
    #[inline(always)]
    pub(super) fn hand_over(&mut self, next: Turn) -> (&mut Context, &mut Vec<u8>) {
        let old: usize = std::mem::replace(&mut self.current_slot, next.slot);
        self.current = next.task;
        self.contexts.swap(old, next.slot);
        let context: &mut Context =
            self.contexts[old].as_mut().expect("a task that is not running has a context");
        std::mem::swap(&mut context.successor, &mut self.successor);
        (context, &mut self.spare)
    }

    /// Returns a task's saved context, or None for the running task.
    pub(super) fn context(&self, task: Handle) -> Option<&Context> {
        self.contexts[self.tasks.get(&task)?.slot].as_deref()
    }

    #[cfg(feature = "image")]
    pub(super) fn context_mut(&mut self, task: Handle) -> Option<&mut Context> {
        self.contexts[self.tasks.get(&task)?.slot].as_deref_mut()
    }

    pub(super) fn is_ready(&self, task: Handle) -> bool {
        self.ready.contains(&task)
    }

    /// Returns the first ready task that was created after `task`, if there is one.
    #[inline]
    pub(super) fn ready_after(&self, task: Handle) -> Option<Handle> {
        self.ready.range(task + 1..).next().copied()
    }

    #[inline]
    pub(super) fn first_ready(&self) -> Option<Handle> {
        self.ready.first().copied()
    }

    pub(super) fn set_suspended(&mut self, task: Handle, is_suspended: bool) {
        let Some(entry) = self.tasks.get_mut(&task) else { return };
        self.suspended += usize::from(is_suspended);
        self.suspended -= usize::from(std::mem::replace(&mut entry.is_suspended, is_suspended));
        let is_ready: bool = !is_suspended && entry.wait.is_none();
        self.set_ready(task, is_ready);
    }

    pub(super) fn begin_wait(&mut self, task: Handle, wait: Wait) {
        self.tickets += 1;
        self.entry(task).wait = Some((wait, self.tickets));
        self.waiters.insert((wait, self.tickets), task);
        self.set_ready(task, false);
    }

    pub(super) fn wake(&mut self, task: Handle, reply: Reply) {
        let Some(entry) = self.tasks.get_mut(&task) else { return };
        entry.wait.take().into_iter().for_each(|wait| _ = self.waiters.remove(&wait));
        entry.reply = reply;
        if !entry.is_suspended {
            self.set_ready(task, true);
        }
    }

    /// Ends a task's wait with no result. If the task was handed a value that it has not seen yet, the value
    /// goes back to its channel.
    pub(super) fn abandon_wait(&mut self, task: Handle) {
        let reply: Reply = std::mem::take(&mut self.entry(task).reply);
        self.set_suspended(task, false);
        self.wake(task, Reply::Done);
        let Reply::Received { value, channel } = reply else { return };
        if let Some(receiver) = self.first_waiter(Wait::Value(channel)) {
            self.wake(receiver, reply);
        } else if let Some(channel) = self.channels.get_mut(&channel) {
            channel.values.push_front(value);
            self.bytes += VALUE_BYTES;
        }
    }

    /// Returns the task that has waited longest for `wait`.
    pub(super) fn first_waiter(&self, wait: Wait) -> Option<Handle> {
        self.waiters.range((wait, 0)..).next().filter(|(key, _)| key.0 == wait).map(|(_, &task)| task)
    }

    /// Wakes every task that waits for `wait`. Returns true if there was any.
    pub(super) fn wake_all(&mut self, wait: Wait, reply: impl Fn() -> Reply) -> bool {
        let has_waiters: bool = self.first_waiter(wait).is_some();
        while let Some(task) = self.first_waiter(wait) {
            self.wake(task, reply());
        }
        has_waiters
    }

    /// Returns all waiting tasks. Tasks that wait for the same thing are in order of arrival.
    #[cfg(feature = "image")]
    pub(super) fn waiters(&self) -> impl Iterator<Item = (Handle, Wait)> {
        self.waiters.iter().map(|(&(wait, _), &task)| (task, wait))
    }

    /// Returns true if any task waits for input or for a time.
    #[inline]
    pub(super) fn awaits_outside(&self) -> bool {
        self.waiters.last_key_value().is_some_and(|(key, _)| key.0 >= Wait::Input)
    }

    /// Returns the tasks that wait for input.
    pub(super) fn readers(&self) -> impl Iterator<Item = Handle> {
        self.waiters.range((Wait::Input, 0)..=(Wait::Input, u64::MAX)).map(|(_, &task)| task)
    }

    /// Returns the earliest time that a task waits for, and that task.
    pub(super) fn first_sleeper(&self) -> Option<(Duration, Handle)> {
        match self.waiters.range((Wait::Time(Duration::ZERO), 0)..).next()? {
            (&(Wait::Time(time), _), &task) => Some((time, task)),
            _ => None,
        }
    }

    /// Removes a task that has ended and is not running, and returns its context.
    pub(super) fn remove_task(&mut self, task: Handle) -> Option<Box<Context>> {
        let slot: usize = self.tasks.remove(&task)?.slot;
        let context: Box<Context> = self.contexts[slot].take()?;
        self.free_slots.push(slot);
        self.refund(TASK_BYTES + context.bytes());
        Some(context)
    }

    /// Stops scheduling a task, and wakes the tasks that await it. If there are none, records the end for a
    /// later `await`.
    pub(super) fn end_task(&mut self, task: Handle, error: Option<Error>) {
        self.abandon_wait(task);
        self.set_ready(task, false);
        if !self.wake_all(Wait::End(task), || {
            error.clone().map_or(Reply::Done, |error| Reply::Failed { error, task })
        }) {
            let (chunk, bit): (i64, u64) = chunk_of(task);
            self.note_ended(chunk, bit);
        }
        // Record the error even if there are waiters. It counts as awaited only once a waiter has run again.
        error.into_iter().for_each(|error| self.note_failure(task, error));
    }

    pub(super) fn note_ended(&mut self, chunk: i64, bits: u64) {
        let known: &mut u64 = self.ended.entry(chunk).or_default();
        self.bytes += if *known == 0 { CHUNK_BYTES } else { 0 };
        *known |= bits;
    }

    pub(super) fn note_failure(&mut self, task: Handle, mut error: Error) {
        if self.charge(failure_bytes(&error)).is_err() {
            error = Error::from_code(error.code());
            self.bytes += failure_bytes(&error);
        }
        self.failures.insert(task, Failure { error, is_reported: false });
    }

    /// Returns true if the task is alive, and false if it has ended and has not been awaited. Fails for any
    /// other handle.
    pub(super) fn is_alive(&self, task: Handle) -> Result<bool> {
        let (chunk, bit): (i64, u64) = chunk_of(task);
        match self.tasks.contains_key(&task) {
            false if self.ended.get(&chunk).is_none_or(|bits| bits & bit == 0) => {
                Err(self.stale(task, "task"))
            }
            is_alive => Ok(is_alive),
        }
    }

    /// Forgets a task that has ended, and returns its error if it failed.
    pub(super) fn take_result(&mut self, task: Handle) -> Result<()> {
        let (chunk, bit): (i64, u64) = chunk_of(task);
        let left: u64 = self.ended.remove(&chunk).unwrap_or(0) & !bit;
        self.refund(CHUNK_BYTES);
        if left != 0 {
            self.note_ended(chunk, left);
        }
        self.take_failure(task)
    }

    pub(super) fn take_failure(&mut self, task: Handle) -> Result<()> {
        let Some(Failure { error, .. }) = self.failures.remove(&task) else { return Ok(()) };
        self.refund(failure_bytes(&error));
        Err(error)
    }

    /// Returns the errors of failed tasks that have been neither awaited nor reported, chained into one
    /// error.
    pub fn report_failures(&mut self) -> Result<()> {
        const SHOWN: usize = 8;
        let mut unreported =
            self.failures.values_mut().filter(|failure| !failure.is_reported).map(|failure| {
                failure.is_reported = true;
                &failure.error
            });
        let Some(first) = unreported.by_ref().take(SHOWN).cloned().reduce(Error::followed_by) else {
            return Ok(());
        };
        Err(match unreported.count() {
            0 => first,
            more => {
                first.followed_by(Error::new(code::ABORT_MESSAGE, format!("{more} more tasks have failed")))
            }
        })
    }

    fn stale(&self, handle: Handle, kind: &str) -> Error {
        let is_in_use: bool = self.tasks.contains_key(&handle) || self.channels.contains_key(&handle);
        match (MAIN..self.next_handle).contains(&handle) && !is_in_use {
            true => Error::new(code::INVALID_ARGUMENT, format!("stale {kind} {handle}")).with_hint(
                "a task is stale once it has been awaited, and a channel after `channel-free` or `rb`".into(),
            ),
            false => Error::new(code::INVALID_ARGUMENT, format!("invalid {kind} {handle}")),
        }
    }

    pub(super) fn add_channel(
        &mut self,
        channel: Handle,
        capacity: usize,
        values: VecDeque<i64>,
    ) -> Result<()> {
        self.charge(CHANNEL_BYTES + values.len() * VALUE_BYTES)?;
        self.channels.insert(channel, Channel { capacity, values });
        Ok(())
    }

    /// Frees a channel. The tasks that wait on it get an error.
    pub(super) fn remove_channel(&mut self, channel: Handle) -> Result<()> {
        let Some(Channel { values, .. }) = self.channels.remove(&channel) else {
            return Err(self.stale(channel, "channel"));
        };
        self.refund(CHANNEL_BYTES + values.len() * VALUE_BYTES);
        for wait in [Wait::Room(channel), Wait::Value(channel)] {
            if self.first_waiter(wait).is_some() {
                let error: Error = self.stale(channel, "channel");
                self.wake_all(wait, || Reply::Failed { error: error.clone(), task: 0 });
            }
        }
        Ok(())
    }

    /// Sends a value, or returns false if the sender must wait. The value goes straight to a waiting receiver
    /// if there is one, so that a later receiver cannot take it.
    pub(super) fn try_send(&mut self, value: i64, channel: Handle) -> Result<bool> {
        let Some(Channel { capacity, values }) = self.channels.get(&channel) else {
            return Err(self.stale(channel, "channel"));
        };
        if let Some(receiver) = self.first_waiter(Wait::Value(channel)) {
            self.wake(receiver, Reply::Received { value, channel });
        } else if values.len() < *capacity {
            self.charge(VALUE_BYTES)?;
            self.channels.entry(channel).and_modify(|channel| channel.values.push_back(value));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Receives a value, or returns None if the receiver must wait.
    pub(super) fn try_receive(&mut self, channel: Handle) -> Result<Option<i64>> {
        let sender: Option<(Handle, i64)> =
            self.first_waiter(Wait::Room(channel)).map(|task| (task, self.tasks[&task].value_to_send));
        let Some(Channel { capacity, values }) = self.channels.get_mut(&channel) else {
            return Err(self.stale(channel, "channel"));
        };
        let sender: Option<(Handle, i64)> = sender.filter(|_| values.len() <= *capacity);
        values.extend(sender.map(|(_, value_to_send)| value_to_send));
        let value: Option<i64> = values.pop_front();
        if values.len() < values.capacity() / 8 {
            values.shrink_to(values.capacity() / 2);
        }
        match sender {
            Some((task, _)) => self.wake(task, Reply::Done),
            None => self.refund(value.map_or(0, |_| VALUE_BYTES)),
        }
        Ok(value)
    }
}
