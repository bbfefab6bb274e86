//! Standard Forth's File-Access word set.

use std::fs::{self, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::{path, table};
use crate::error::{Result, code};
use crate::host::files::Mode;
use crate::host::{Access, file_error};
use crate::machine::Machine;
use crate::outer::source::Origin;

table! {
    "open-file"       "a n fam -- fh ior"  "Open a file."
        |m| open(m, false);
    "create-file"     "a n fam -- fh ior"  "Make an empty file and open it."
        |m| open(m, true);
    "close-file"      "fh -- ior"          "Close a file."
        |m| with_ior(m, |m, [file]| m.world.close(file).map(|()| []));
    "flush-file"      "fh -- ior"          "Write out what is buffered, and wait until the disk has it."
        |m| with_ior(m, |m, [file]| m.world.sync(file).map(|()| []));
    "read-file"       "a n fh -- n ior"    "Read up to n bytes."
        |m| with_ior(m, |m, [at, n, file]| Ok([m.world.read(file, m.vm.buffer(at, n)?)? as i64]));
    "read-line"       "a n fh -- n f ior"  "Read a line of up to n bytes; f is false at the end of the file."
        |m| with_ior(m, read_line);
    "write-file"      "a n fh -- ior"      "Write n bytes."
        |m| with_ior(m, |m, [at, n, file]| m.write_from(at, n, file).map(|()| []));
    "file-position"   "fh -- ud ior"       "The position in a file."
        |m| with_ior(m, |m, [file]| measure(m, file, |file| file.stream_position()));
    "file-size"       "fh -- ud ior"       "The size of a file."
        |m| with_ior(m, |m, [file]| measure(m, file, |file| Ok(file.metadata()?.len())));
    "reposition-file" "ud fh -- ior"       "Set the position in a file."
        |m| with_ior(m, |m, cells| adjust(m, cells, |file, to| file.seek(SeekFrom::Start(to)).map(drop)));
    "resize-file"     "ud fh -- ior"       "Set the size of a file."
        |m| with_ior(m, |m, cells| adjust(m, cells, |file, size| file.set_len(size)));
    "delete-file"     "a n -- ior"         "Delete a file."
        |m| with_ior(m, |m, name| by_name(m, name, "delete", |file| fs::remove_file(file)).map(|()| []));
    "rename-file"     "a n a n -- ior"     "Give the first file the second name."
        |m| with_ior(m, rename);
    "file-status"     "a n -- fam ior"     "How a file may be opened, if it exists."
        |m| with_ior(m, status);
    "include-file"    "fh --"              "Interpret the rest of a file, and close it."
        @nests include_file;
    "included"        "a n --"             "Interpret the file of that name."
        @nests |m| m.pop_text().and_then(|name| m.include_named(path(name)));
    "required"        "a n --"             "Interpret the file of that name, unless that has been done."
        @nests required;
    "(unrequire)"     "--"                 "Let `required` read again the files whose words have been forgotten."
        Machine::forget_included;
}

/// The bits of a file access method.
const READ: i64 = 1;
const WRITE: i64 = 2;

/// Runs `work` on the top cells. A file error becomes the last result, after zeros for the others.
fn with_ior<const N: usize, const M: usize>(
    machine: &mut Machine,
    work: impl FnOnce(&mut Machine, [i64; N]) -> Result<[i64; M]>,
) -> Result<()> {
    let cells: [i64; N] = machine.vm.take()?;
    let (results, ior): ([i64; M], i64) = match work(machine, cells) {
        Ok(results) => (results, 0),
        Err(error) if matches!(error.code(), code::FILE | code::NOT_FOUND) => {
            let ior: i64 = error.code();
            machine.runs.messages.remember(&machine.vm, error);
            ([0; M], ior)
        }
        Err(error) => return Err(error),
    };
    machine.vm.give(results)?;
    machine.vm.push(ior)
}

fn open(machine: &mut Machine, create: bool) -> Result<()> {
    with_ior(machine, |machine, [address, length, method]| {
        let mode: Mode =
            Mode { read: method & READ != 0, write: method & WRITE != 0, create, ..Mode::default() };
        let name: PathBuf = path(machine.copy_out(address, length)?);
        Ok([machine.world.open(&name, mode)?])
    })
}

fn read_line(machine: &mut Machine, [address, length, file]: [i64; 3]) -> Result<[i64; 2]> {
    let count: Option<usize> = machine.world.read_line(file, machine.vm.buffer(address, length)?)?;
    Ok(count.map_or([0, 0], |count| [count as i64, -1]))
}

fn measure(machine: &mut Machine, file: i64, how: fn(&mut fs::File) -> io::Result<u64>) -> Result<[i64; 2]> {
    Ok(machine.vm.layout.split(machine.world.file(file)?.with(how)?.into()))
}

fn adjust(
    machine: &mut Machine,
    [low, high, file]: [i64; 3],
    how: fn(&mut fs::File, u64) -> io::Result<()>,
) -> Result<[i64; 0]> {
    let amount: u64 = machine.vm.layout.join(low, high).try_into().unwrap_or(u64::MAX);
    machine.world.file(file)?.with(|file| how(file, amount)).map(|()| [])
}

fn by_name<T>(
    machine: &mut Machine,
    [address, length]: [i64; 2],
    verb: &str,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    machine.world.require(Access::Files)?;
    let name: PathBuf = path(machine.copy_out(address, length)?);
    work(&name).map_err(|cause| file_error(verb, name.display(), &cause))
}

fn rename(machine: &mut Machine, [old, old_length, new, new_length]: [i64; 4]) -> Result<[i64; 0]> {
    let new: PathBuf = path(machine.copy_out(new, new_length)?);
    by_name(machine, [old, old_length], "rename", |old| fs::rename(old, new)).map(|()| [])
}

fn status(machine: &mut Machine, name: [i64; 2]) -> Result<[i64; 1]> {
    let metadata: Metadata = by_name(machine, name, "inspect", |file| fs::metadata(file))?;
    Ok([if metadata.permissions().readonly() { READ } else { READ | WRITE }])
}

fn include_file(machine: &mut Machine) -> Result<()> {
    let handle: i64 = machine.vm.pop()?;
    let name: PathBuf = machine.world.file(handle)?.name.clone().into();
    let text: Vec<u8> = machine.world.drain_source(handle)?;
    machine.interpret_text(Origin::File(name), text, false)
}

fn required(machine: &mut Machine) -> Result<()> {
    let name: PathBuf = path(machine.pop_text()?);
    let file: PathBuf = machine.resolve(&name)?;
    if machine.note_included(&file)? { machine.include(file) } else { Ok(()) }
}
