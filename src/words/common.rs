//! The host words of every dialect.

use super::groups::table::import;
use super::include::{Again, include};
use super::operands::named_entry;
use super::system::{Outcome, System, table};
use crate::base::attempt::Attempt;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::host::STDIN;
use crate::host::reading::LineMode;
use crate::outer::compile::append::{compile, compile_number};
use crate::outer::rules::Rules;
use crate::outer::source::spanning;

use crate::vm::layout::STUB_CELLS;
table! {
    "(,)" "x --"
        "Append the cell x to the code. Fail if there is no room."
        |s| s.vm.pop().and_then(|cell| compile(&mut s.vm, cell));
    "(literal)" "x --"
        "Compile code that pushes x."
        |s| s.vm.pop().and_then(|number| compile_number(&mut s.vm, number));
    #[waits]
    "(')" "\"name\" -- entry"
        "Return the dictionary entry of the word name. Fail if it is undefined."
        |s| named_entry(&mut s.vm, &mut s.outer).and_then(|entry| Ok(s.vm.push(entry.address as i64)?));
    "(full)" "--"
        "Fail with the error that the space for variables is used up."
        |_| Err::<(), _>(Error::out_of_memory("variable space"));
    "(bye)" "status --"
        "End the program with the given exit status."
        |s| Err::<(), _>(Error::stop(ErrorKind::Exit(s.vm.pop()? as i32)));
    "at-exit" "xt --"
        "Run xt ( -- ) when the program ends, even after an error or Ctrl-C. The word that was added last runs first."
        at_exit;
    #[waits]
    "accept" "addr max -- u"
        "Read a line of standard input into addr, without its line end, and return its length. Bytes beyond \
         max are left for the next read."
        accept;
    "$?" "-- status"
        "Return the exit status of the last command that `system` ran."
        |s| s.vm.push(s.world.shell_status());
    "argc" "-- n"
        "Return the number of command-line strings, counting the program and the script."
        |s| s.vm.push(s.arguments.addresses().len() as i64);
    "saving?" "-- flag"
        "Will this run be saved as an image or built into a program?"
        |s| s.vm.push(i64::from(s.arguments.is_saving) * s.outer.rules().truth);
    "(arg)" "n -- str"
        "Return command-line string n, or 0 if there is none."
        |s| s.vm.pop().and_then(|n| s.vm.push(s.arguments.lend(n.to_usize())));
    #[waits]
    "(import)" "\"name\" --"
        "Define the kernel's words of the group name, such as `floats` or `heap`."
        import;
    #[waits]
    "require" "... \"name\" -- ..."
        "Interpret the file or bundled library name, unless it is already loaded."
        |s| include_named(s, Again::Never);
    #[waits]
    "include" "... \"name\" -- ..."
        "Interpret the file or bundled library name."
        |s| include_named(s, Again::Always);
}

/// The most words that `at-exit` takes.
pub(super) const EXIT_WORDS: usize = 1024;

fn at_exit(System { vm, exit_words, .. }: &mut System) -> Result<()> {
    let token: i64 = vm.pop()?;
    if vm.start_of(token)? >= vm.layout().scratch() + STUB_CELLS {
        let hint: &str = "define the word before the control structure";
        return Err(Error::new(
            code::INVALID_ADDRESS,
            "this quotation lasts only as long as its control structure",
        )
        .with_hint(hint.into()));
    }
    if exit_words.len() == EXIT_WORDS {
        return Err(Error::new(
            code::OUT_OF_MEMORY,
            format!("out of memory: `at-exit` takes at most {EXIT_WORDS} words"),
        ));
    }
    exit_words.push(token);
    Ok(())
}

/// Returns the address and length of an environment variable's value, or two zeros if it is not set.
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
