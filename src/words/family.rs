//! The host words that the family's boot file builds on.

use std::path::PathBuf;

use super::{path, table};
use crate::error::{Error, Result, code};
use crate::headroom;
use crate::machine::Machine;
use crate::outer::strings::Use;
use crate::vm::heap::Owner;

table! {
    "(string)"     "held? -- str"    "Read the source up to a quote, into a string that stays valid for a while."
        @nests string;
    "getenv"       "name -- str|0"   "The value of an environment variable."
        |m| m.pop_string().and_then(|name| m.getenv(&name)).and_then(|[at, _]| m.vm.push(at));
    "(newest)"     "-- entry"        "The entry that was made last, be it of a transient word."
        |m| m.vm.push(m.vm.newest());
    "(buffer)"     "n -- a"          "Reserve n zeroed bytes outside `mem` until the next `rb`."
        buffer;
    "(read-text)"  "a size name --"  "Fill a buffer with a file's text and then zeros; a missing file is empty."
        read_text;
    "(write-text)" "a size name --"  "Replace a file, whole or not at all, with a buffer's text up to its first 0."
        write_text;
    "(load)"       "name --"         "Interpret a file of the working directory."
        @nests |m| m.pop_string().and_then(|name| m.load(path(name)));
    "(chain)"      "name --"         "Interpret a file in place of the rest of the source."
        @nests |m| m.pop_string().and_then(|name| m.chain(path(name)));
    "(edit)"       "name --"         "Open a file in the user's editor."
        |m| m.pop_string().and_then(|name| m.world.edit(&name));
    "rb"           "--"              "Forget everything and load the boot file again."
        |m| { m.wants_reboot = true; Ok(()) };
}

fn string(machine: &mut Machine) -> Result<()> {
    let purpose: Use = if machine.vm.pop()? == 0 { Use::Passing } else { Use::Held };
    let text: Vec<u8> = machine.quoted()?;
    machine.transient_string(&text, purpose).and_then(|address| machine.vm.push(address))
}

fn buffer(machine: &mut Machine) -> Result<()> {
    let size: i64 = machine.vm.pop()?;
    let address: usize = machine.vm.allocate_zeroed(size as usize, Owner::Kernel)?;
    headroom::push(&mut machine.boot_buffers, address, "a buffer")?;
    machine.vm.push(address as i64)
}

fn read_text(machine: &mut Machine) -> Result<()> {
    let name: PathBuf = path(machine.pop_string()?);
    let [address, size] = machine.vm.take()?;
    let text: Vec<u8> = match machine.world.read_source(&name) {
        Err(error) if error.code() == code::NOT_FOUND => Vec::new(),
        read => read?,
    };
    let buffer: &mut [u8] = machine.vm.buffer(address, size)?;
    let Some((start, rest)) = buffer.split_at_mut_checked(text.len()) else {
        let message: String = format!("file {} is too large: a block holds {size} bytes", name.display());
        return Err(Error::new(code::FILE, message));
    };
    start.copy_from_slice(&text);
    rest.fill(0);
    Ok(())
}

fn write_text(machine: &mut Machine) -> Result<()> {
    let name: PathBuf = path(machine.pop_string()?);
    let [address, size] = machine.vm.take()?;
    let buffer: &[u8] = machine.vm.read(address, size)?;
    machine.world.replace(&name, &buffer[..memchr::memchr(0, buffer).unwrap_or(buffer.len())])
}
