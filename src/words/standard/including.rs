//! Standard Forth's words that interpret a file.

use crate::diagnostic::error::Result;
use crate::dialect::library::GFORTH;
use crate::host::STDIN;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::HOOKS;
use crate::vm::layout::LAST;
use crate::words::include::{Again, include};
use crate::words::operands::pop_text;
use crate::words::system::{Outcome, System, table};

table! {
    "include-file" "... fileid -- ..."
        "Interpret the rest of an open file, and close it."
        include_file;
    "included" "... addr u -- ..."
        "Interpret the file or bundled library named by the string."
        |s| pop_text(&mut s.vm).and_then(|name| include(s, name, Again::Always));
    "required" "... addr u -- ..."
        "Interpret the file or bundled library named by the string, unless it is already loaded."
        |s| pop_text(&mut s.vm).and_then(|name| include(s, name, Again::Never));
    "(unrequire)" "--"
        "Let `required` load again the files whose words have been forgotten."
        |s| Ok(unrequire(s));
}

fn unrequire(system: &mut System) -> Outcome {
    system.outer.included.forget_from(system.vm.get(LAST).wrapping_sub(1));
    if system.outer.included.when(GFORTH).is_none() {
        system.outer.included.snapshot_code = 0..0;
        HOOKS.into_iter().for_each(|hook| system.vm.set(hook, 0));
    }
    system.forget_dependents()
}

fn include_file(System { vm, outer, world, .. }: &mut System) -> Result<Outcome> {
    let handle: i64 = vm.pop()?;
    // Standard input is read a line at a time, as when qwc has no script.
    let (origin, text): (Origin, Vec<u8>) = match handle {
        STDIN => (Origin::Input, Vec::new()),
        _ => (Origin::File(world.file_name(handle)?.into()), world.drain_source(handle)?),
    };
    outer.sources.push_text(vm, origin, &text, Ending::Open)?;
    outer.sources.set_id(handle);
    Ok(Outcome::Interpret)
}
