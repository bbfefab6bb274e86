//! The words of the library `tasks`. The driver does their work, since it owns the tasks.

use crate::vm::layout::LAST;
use crate::words::system::TaskRequest::*;
use crate::words::system::{Outcome, table};

table! {
    "spawn" "x1..xn n xt -- task"
        "Make a task that will run xt ( x1..xn -- ) on its own stacks. The running task continues. Use \
         `await` to release the new task."
        |_| Ok(Outcome::Task(Spawn { shares_locals: false }));
    "pause" "--"
        "Let the next task run. Tasks take turns in the order in which they were made."
        |_| Ok(Outcome::Task(Pause));
    "await" "task --"
        "Wait for a task to end, and throw its error if it failed. This releases the task, so its handle \
         becomes invalid."
        |_| Ok(Outcome::Task(Await));
    "cancel" "task --"
        "End a task at once, unless it has already ended."
        |_| Ok(Outcome::Task(Cancel));
    "this-task" "-- task"
        "Return the running task."
        |_| Ok(Outcome::Task(Own));
    "channel" "n -- channel"
        "Make a channel that queues up to n cells. With 0, each sender waits for a receiver. Free it with \
         `channel-free`."
        |_| Ok(Outcome::Task(NewChannel));
    "channel-free" "channel --"
        "Free a channel. Any task that is waiting on it gets an error."
        |_| Ok(Outcome::Task(FreeChannel));
    "send" "x channel --"
        "Add x to a channel, waiting while the channel is full."
        |_| Ok(Outcome::Task(Send));
    "receive" "channel -- x"
        "Take the oldest cell from a channel, waiting while the channel is empty."
        |_| Ok(Outcome::Task(Receive));
    "(fork)" "x1..xn n xt -- task"
        "Make a task that will run xt ( x1..xn -- ), as `spawn` does, and give it a copy of the locals."
        |_| Ok(Outcome::Task(Spawn { shares_locals: true }));
    "(suspend)" "task --"
        "Give a task no more turns until `(resume)`."
        |_| Ok(Outcome::Task(Suspend(true)));
    "(resume)" "task --"
        "Let a task that `(suspend)` has stopped take turns again."
        |_| Ok(Outcome::Task(Suspend(false)));
    "(awake)" "-- n"
        "Return the number of tasks that are not suspended."
        |_| Ok(Outcome::Task(CountAwake));
    "(user-picture)" "addr u pointer --"
        "Give each task its own copy of the number buffer of u bytes at addr. The cell at pointer holds the \
         address of the number's first character."
        |s| s.vm.take().and_then(|buffer| s.user_area.set_buffer(&s.vm, buffer, s.vm.get(LAST)));
}
