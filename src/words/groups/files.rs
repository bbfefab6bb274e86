//! Standard Forth's words for files and folders, which the family gets from the library `files`.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::printable;

use crate::host::files::buffered::OpenFile;
use crate::host::files::failure::file_error;
use crate::host::files::opening::OpenMode;
use crate::host::grants::Access;

use crate::words::operands::{copy_out, with_ior, write_from};
use crate::words::system::{System, table};

table! {
    "open-file" "addr u fam -- fileid ior"
        "Open the file named by the string, with an access method such as `r/o`. Close it with `close-file`."
        |s| open(s, false);
    "create-file" "addr u fam -- fileid ior"
        "Create the file named by the string, or empty it if it exists, and open it with the access method \
         fam. Close it with `close-file`."
        |s| open(s, true);
    "close-file" "fileid -- ior"
        "Close a file."
        |s| with_ior(s, |s, [file]| s.world.close(file).map(|()| []));
    "flush-file" "fileid -- ior"
        "Write out a file's buffered data, and wait until it is on the disk."
        |s| with_ior(s, |s, [file]| s.world.sync(file).map(|()| []));
    "write-file" "addr u fileid -- ior"
        "Write the u bytes at addr to a file."
        |s| with_ior(s, |s, [at, n, file]| write_from(&mut s.vm, &mut s.world, at, n, file).map(|()| []));
    "file-position" "fileid -- ud ior"
        "Return the current position in a file, in bytes from its start."
        |s| with_ior(s, |s, [file]| measure(s, file, OpenFile::position));
    "file-size" "fileid -- ud ior"
        "Return the size of a file in bytes."
        |s| with_ior(s, |s, [file]| measure(s, file, OpenFile::size));
    "reposition-file" "ud fileid -- ior"
        "Set the position in a file to ud bytes from its start."
        |s| with_ior(s, |s, cells| adjust(s, cells, OpenFile::seek));
    "resize-file" "ud fileid -- ior"
        "Set the size of a file to ud bytes."
        |s| with_ior(s, |s, cells| adjust(s, cells, OpenFile::resize));
    "delete-file" "addr u -- ior"
        "Delete the file named by the string."
        |s| with_ior(s, |s, name| by_name(s, name, "delete", |file| fs::remove_file(file)).map(|()| []));
    "rename-file" "addr1 u1 addr2 u2 -- ior"
        "Rename the file named by the first string to the second string."
        |s| with_ior(s, rename);
    "file-status" "addr u -- fam ior"
        "Return the access method that the named file allows. The ior is 0 if the file exists."
        |s| with_ior(s, status);
    "open-dir" "addr u -- dirid ior"
        "Open the folder named by the string, for `read-dir`. Close it with `close-dir`."
        |s| with_ior(s, |s, [at, n]| Ok([s.world.open_directory(&s.world.locate(&copy_out(&mut s.vm, at, n)?))?]));
    "read-dir" "addr u1 dirid -- u2 flag ior"
        "Read the next name in a folder into the u1 bytes at addr, and return its length. The flag is false \
         if no names are left."
        |s| with_ior(s, read_directory);
    "close-dir" "dirid -- ior"
        "Close a folder that `open-dir` has opened."
        |s| with_ior(s, |s, [folder]| s.world.directories().close(folder).map(|()| []));
}

/// The bits of a file access method.
pub const READ: i64 = 1;
pub const WRITE: i64 = 2;

fn open(system: &mut System, create: bool) -> Result<()> {
    with_ior(system, |system, [address, length, method]| {
        let mode: OpenMode =
            OpenMode { read: method & READ != 0, write: method & WRITE != 0, create, ..OpenMode::default() };
        let name: PathBuf = system.world.locate(&copy_out(&mut system.vm, address, length)?);
        Ok([system.world.open(&name, mode)?])
    })
}

fn read_directory(system: &mut System, [address, size, handle]: [i64; 3]) -> Result<[i64; 2]> {
    let buffer: &mut [u8] = system.vm.buffer(address, size)?;
    let Some(name) = system.world.directories().read(handle)? else { return Ok([0, 0]) };
    let too_long =
        || Error::new(code::FILE, format!("the name {} does not fit in {size} bytes", printable(&name)));
    buffer.get_mut(..name.len()).ok_or_else(too_long)?.copy_from_slice(&name);
    Ok([name.len() as i64, -1])
}

fn measure(system: &mut System, file: i64, how: fn(&mut OpenFile) -> Result<u64>) -> Result<[i64; 2]> {
    Ok(system.vm.layout().split(how(system.world.file(file)?)?.into()))
}

fn adjust(
    system: &mut System,
    [low, high, file]: [i64; 3],
    how: fn(&mut OpenFile, u64) -> Result<()>,
) -> Result<[i64; 0]> {
    let amount: u64 = system.vm.layout().join(low, high).try_into().unwrap_or(u64::MAX);
    how(system.world.file(file)?, amount).map(|()| [])
}

fn by_name<T>(
    system: &mut System,
    [address, length]: [i64; 2],
    verb: &str,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    system.world.grants().require(Access::Files)?;
    let name: PathBuf = system.world.locate(&copy_out(&mut system.vm, address, length)?);
    work(&name).map_err(|cause| file_error(verb, name.display(), &cause))
}

fn rename(system: &mut System, [old, old_length, new, new_length]: [i64; 4]) -> Result<[i64; 0]> {
    let new: PathBuf = system.world.locate(&copy_out(&mut system.vm, new, new_length)?);
    let old: PathBuf = system.world.locate(&copy_out(&mut system.vm, old, old_length)?);
    system.world.grants().require(Access::Files)?;
    fs::rename(&old, &new).map(|()| []).map_err(|cause| {
        // If the old file exists, then what was not found is the folder of the new name.
        let is_new: bool = cause.kind() == io::ErrorKind::NotFound && old.symlink_metadata().is_ok();
        file_error("rename", if is_new { new.display() } else { old.display() }, &cause)
    })
}

fn status(system: &mut System, name: [i64; 2]) -> Result<[i64; 1]> {
    let metadata: Metadata = by_name(system, name, "inspect", |file| fs::metadata(file))?;
    Ok([if metadata.permissions().readonly() { READ } else { READ | WRITE }])
}
