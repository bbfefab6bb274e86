//! The words of the library `tasks`. The driver does their work, since it owns the tasks.

use crate::vm::layout::LAST;
use crate::words::system::TaskRequest::*;
use crate::words::system::{Outcome, table};

table! {
    "spawn"        "x1..xn n xt -- task"    "Make a task that will run xt on those cells. The running task goes on."
        |_| Ok(Outcome::Task(Spawn { shares_locals: false }));
    "pause"        "--"                     "Let the next task run, in the order of their making."
        |_| Ok(Outcome::Task(Pause));
    "await"        "task --"                "Wait for a task's end, and throw its error if it had one. The task is then stale."
        |_| Ok(Outcome::Task(Await));
    "cancel"       "task --"                "End a task, unless it has ended."
        |_| Ok(Outcome::Task(Cancel));
    "this-task"    "-- task"                "The task that is running."
        |_| Ok(Outcome::Task(Own));
    "channel"      "n -- channel"           "Make a queue of n cells. With 0, each sender waits for a receiver."
        |_| Ok(Outcome::Task(NewChannel));
    "channel-free" "channel --"             "Give a channel back. The tasks that wait for it get an error."
        |_| Ok(Outcome::Task(FreeChannel));
    "send"         "x channel --"           "Add x to a channel, waiting while the channel is full."
        |_| Ok(Outcome::Task(Send));
    "receive"      "channel -- x"           "Take the oldest cell from a channel, waiting while the channel is empty."
        |_| Ok(Outcome::Task(Receive));
    "(fork)"       "x1..xn n xt -- task"    "Like `spawn`, and give the task a copy of the locals."
        |_| Ok(Outcome::Task(Spawn { shares_locals: true }));
    "(suspend)"    "task --"                "Give a task no more turns."
        |_| Ok(Outcome::Task(Suspend(true)));
    "(resume)"     "task --"                "Undo `(suspend)`."
        |_| Ok(Outcome::Task(Suspend(false)));
    "(awake)"      "-- n"                   "The number of tasks that are not suspended."
        |_| Ok(Outcome::Task(CountAwake));
    "(user-picture)" "a n pointer --"       "Give each task its own n bytes of a number buffer. The cell at pointer points to its first character."
        |s| s.vm.take().and_then(|buffer| s.user_area.set_buffer(&s.vm, buffer, s.vm.get(LAST)));
}
