//! The host words of every dialect.

use super::{path, table};
use crate::error::{Error, ErrorKind, Result};
use crate::host::streams::STDIN;
use crate::machine::Machine;
use crate::vm::dialect::Rules;

table! {
    "(,)"       "x --"          "Append a cell to the code, if there is room."
        |m| m.vm.pop().and_then(|cell| m.vm.compile(cell));
    "(literal)" "n --"          "Compile code that pushes n."
        |m| m.vm.pop().and_then(|number| m.vm.compile_number(number));
    "(')"       "-- entry"      "Look up the next word of the source, which must be defined."
        @nests tick;
    "(full)"    "--"            "Fail because the space for variables is used up."
        |_| Err(Error::out_of_memory("variable space"));
    "(catch)"   "xt -- xt"      "Note the state that `catch` returns to."
        Machine::begin_catch;
    "(uncatch)" "--"            "Forget the state that `(catch)` noted."
        |m| m.end_catch().map(drop);
    "(abort)"   "a n --"        "Set the message of the next `-2 throw`."
        abort_message;
    "(bye)"     "status --"     "End the program with an exit status."
        |m| Err(Error::stop(ErrorKind::Exit(m.vm.pop()? as i32)));
    "accept"    "a max -- n"    "Read a line of standard input without its end; what exceeds max is read next."
        accept;
    "$?"        "-- status"     "The exit status of the last `system`."
        |m| m.vm.push(m.world.shell_status);
    "(arg)"     "n -- str"      "The nth command-line string, or 0."
        |m| m.vm.pop().and_then(|n| m.vm.push(m.arguments.get(n as usize).map_or(0, |&at| at as i64)));
    "include"   "--"            "Interpret the file named next, from beside this file or the working directory."
        @nests |m| m.name().and_then(|name| m.include_named(path(name)));
    "(words)"   "n --"          "List the newest n words, in lines that fit the terminal."
        |m| m.vm.pop().and_then(|count| m.list_words(count as usize));
    "see"       "--"            "Show the code of the word named next."
        @nests Machine::see;
    "help"      "--"            "Describe the word named next, or give an overview."
        @nests Machine::help;
}

fn tick(machine: &mut Machine) -> Result<()> {
    let address: usize = machine.named_entry()?.address;
    machine.vm.push(address as i64)
}

fn abort_message(machine: &mut Machine) -> Result<()> {
    let message: String = String::from_utf8_lossy(&machine.pop_text()?).into_owned();
    machine.runs.messages.set_abort(message);
    Ok(())
}

fn accept(machine: &mut Machine) -> Result<()> {
    let [address, length] = machine.vm.take()?;
    let family: bool = machine.vm.rules != Rules::Standard;
    let buffer: &mut [u8] = machine.vm.buffer(address, length)?;
    let Some(count) = machine.world.read_line(STDIN, buffer)? else {
        return machine.vm.push(if family { -1 } else { 0 });
    };
    if count == buffer.len() {
        // A line that just fits is not followed by an empty one.
        _ = machine.world.skip(STDIN, b"\n")? || machine.world.skip(STDIN, b"\r\n")?;
    } else if family {
        buffer[count] = 0;
    }
    machine.vm.push(count as i64)
}
