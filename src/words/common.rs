//! The host words of every dialect.

use super::groups::table::import;
use super::include::{Again, include};
use super::operands::{named_entry, pop_text};
use super::system::{Outcome, System, table};
use crate::base::attempt::Attempt;
use crate::base::cell::ToUsize;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::STDIN;
use crate::host::reading::LineMode;
use crate::outer::compile::code_space::{compile, compile_number};
use crate::outer::rules::Rules;
use crate::outer::source::spanning;

table! {
    "(,)"       "x --"          "Append a cell to the code, if there is room."
        |s| s.vm.pop().and_then(|cell| compile(&mut s.vm, cell));
    "(literal)" "n --"          "Compile code that pushes n."
        |s| s.vm.pop().and_then(|number| compile_number(&mut s.vm, number));
    #[waits]
    "(')"       "-- entry"      "Look up the next word of the source, which must be defined."
        |s| named_entry(&mut s.vm, &mut s.outer).and_then(|entry| Ok(s.vm.push(entry.address as i64)?));
    "(full)"    "--"            "Fail because the space for variables is used up."
        |_| Err::<(), _>(Error::out_of_memory("variable space"));
    "(abort)"   "a n --"        "Set the message of the next `-2 throw`."
        |s| pop_text(&mut s.vm).map(|message| s.messages.set_abort(&message));
    "(bye)"     "status --"     "End the program with an exit status."
        |s| Err::<(), _>(Error::stop(ErrorKind::Exit(s.vm.pop()? as i32)));
    #[waits]
    "accept"    "a max -- n"    "Read a line of standard input without its end; what exceeds max is read next."
        accept;
    "$?"        "-- status"     "The exit status of the last `system`."
        |s| s.vm.push(s.world.shell_status());
    "argc"      "-- n"          "The number of command-line strings: the program, the script and its arguments."
        |s| s.vm.push(s.arguments.addresses().len() as i64);
    "saving?"   "-- f"          "Is this run to be saved as an image or built into a program?"
        |s| s.vm.push(i64::from(s.arguments.is_saving) * s.outer.rules().truth);
    "(arg)"     "n -- str"      "The nth command-line string, or 0."
        |s| s.vm.pop().and_then(|n| s.vm.push(s.arguments.lend(n.to_usize())));
    #[waits]
    "(import)"  "--"            "Define the kernel's words of the group named next, such as `floats` or `heap`."
        import;
    #[waits]
    "require"   "... -- ..."    "Like `include`, unless that has been done."
        |s| include_named(s, Again::Never);
    #[waits]
    "include"   "... -- ..."    "Interpret the file or library named next."
        |s| include_named(s, Again::Always);
}

/// The address and length of an environment variable's value, or two zeros.
pub(super) fn getenv(System { vm, outer, world, .. }: &mut System, name: &[u8]) -> Result<[i64; 2]> {
    let Some(value) = world.getenv(name)? else { return Ok([0, 0]) };
    let length = value.len() as i64;
    Ok([outer.strings.lasting(vm, value)?, length])
}

fn accept(System { vm, outer, world, .. }: &mut System) -> Attempt<()> {
    let rules: &Rules = outer.rules();
    let [address, length] = vm.take()?;
    let buffer: &mut [u8] = vm.buffer(address, length)?;
    let Some(count) = world.read_line(STDIN, buffer, LineMode::Accept)? else {
        return Ok(vm.push(rules.accept_at_end)?);
    };
    if let Some(end) = buffer.get_mut(count).filter(|_| rules.terminates_strings) {
        *end = 0;
    }
    Ok(vm.push(count as i64)?)
}

fn include_named(system: &mut System, again: Again) -> Attempt<Outcome> {
    let name: Vec<u8> = spanning::name(&mut system.vm, &mut system.outer.sources)?;
    Ok(include(system, name, again)?)
}
