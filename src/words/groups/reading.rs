//! The words that read data from a file. The handle may also be a `source-id`, in which case they read the
//! text that follows the current line of that source.

use std::ops::Range;

use crate::base::attempt::Attempt;
use crate::diagnostic::error::Result;
use crate::host::reading::LineMode;
use crate::words::operands::waiting_with_ior;
use crate::words::system::{System, table};

table! {
    #[waits]
    "read-file" "addr u1 fileid -- u2 ior"
        "Read up to u1 bytes from a file into addr. The count read, u2, is 0 at the end of the file."
        |s| waiting_with_ior(s, read_file);
    #[waits]
    "read-line" "addr u1 fileid -- u2 flag ior"
        "Read a line of up to u1 bytes into addr, and return its length without the line end. The flag is \
         false at the end of the file."
        |s| waiting_with_ior(s, read_line);
}

/// Copies data from the source whose `source-id` is `id` into a buffer. Returns the count of bytes and
/// whether the source had any text left, or None if no source has that id. `measure` is given the available
/// text, and returns how many bytes to copy and how many to consume.
fn read_source(
    System { vm, outer, .. }: &mut System,
    [address, size, id]: [i64; 3],
    measure: fn(&[u8]) -> (usize, usize),
) -> Result<Option<(i64, bool)>> {
    let size: usize = vm.read(address, size)?.len();
    let taken: Option<(Range<usize>, usize)> =
        outer.sources.take_data(vm, id, |rest| measure(&rest[..rest.len().min(size)]));
    let Some((data, left)) = taken else { return Ok(None) };
    vm.copy(data.start as i64, address, data.len() as i64).map(|()| Some((data.len() as i64, left > 0)))
}

fn read_file(system: &mut System, operands @ [address, size, file]: [i64; 3]) -> Attempt<[i64; 1]> {
    match read_source(system, operands, |text| (text.len(), text.len()))? {
        Some((count, _)) => Ok([count]),
        None => Ok([system.world.read(file, system.vm.buffer(address, size)?)? as i64]),
    }
}

fn read_line(system: &mut System, operands @ [address, size, file]: [i64; 3]) -> Attempt<[i64; 2]> {
    let line = |text: &[u8]| memchr::memchr(b'\n', text).map_or((text.len(), text.len()), |at| (at, at + 1));
    if let Some((count, has_more)) = read_source(system, operands, line)? {
        return Ok([count, -i64::from(has_more)]);
    }
    let count: Option<usize> =
        system.world.read_line(file, system.vm.buffer(address, size)?, LineMode::ReadLine)?;
    Ok(count.map_or([0, 0], |count| [count as i64, -1]))
}
