//! The host words of the library `os`.

use std::fs::{self, Metadata};
use std::io;
use std::path::PathBuf;
use std::process::Command;
use std::time::UNIX_EPOCH;

use super::pipes;
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::files::failure::file_error;
use crate::host::grants::Access;
use crate::platform::names::os_string;
use crate::vm::heap::blocks::Owner;
use crate::words::operands::{pop_text, with_ior};
use crate::words::system::{System, table};

table! {
    "(run-command)" "addr u -- status"
        "Run a program with no shell, and return its exit status. The string has the program's name and its \
         arguments, with a 0 between each two."
        |s| pop_text(&mut s.vm).and_then(|list| s.world.run_command(command(&list))).and_then(|status| s.vm.push(status));
    "(open-command)" "addr u fam -- fileid ior"
        "Start a program as `(run-command)` does, with a pipe as `open-pipe` makes."
        |s| with_ior(s, |s, operands| pipes::open(s, operands, command));
    "(folder-names)" "addr1 u1 -- addr2 u2"
        "Return the sorted names in a folder, each followed by a 0. The caller frees addr2."
        folder_names;
    "(file-kind)" "addr u follows? -- kind"
        "Return 0 if the named file does not exist, 1 for a regular file, 2 for a folder, 3 for a symbolic \
         link, and 4 for anything else."
        kind;
    "file-bytes" "addr u -- n"
        "Return the size of the named file in bytes. Throw if there is no such file."
        |s| measure(s, |file| Ok(file.len().into()));
    "file-time" "addr u -- seconds"
        "Return when the named file was last changed, in seconds since the start of 1970. Throw if there is \
         no such file."
        |s| measure(s, seconds);
}

fn command(list: &[u8]) -> Command {
    let mut parts = list.split(|&byte| byte == 0).map(os_string);
    let mut command = Command::new(parts.next().unwrap_or_default());
    command.args(parts);
    command
}

fn pop_path(System { vm, world, .. }: &mut System) -> Result<PathBuf> {
    world.grants().require(Access::Files)?;
    // The size and the time of a file count what the program has written to it.
    world.flush_files()?;
    Ok(world.locate(&pop_text(vm)?))
}

fn folder_names(system: &mut System) -> Result<()> {
    const WHAT: &str = "the names in a folder";
    let path: PathBuf = pop_path(system)?;
    let failed = |cause: io::Error| file_error("list", path.display(), &cause);
    let mut text: Vec<u8> = Vec::new();
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for entry in fs::read_dir(&path).map_err(failed)? {
        let name: Vec<u8> = entry.map_err(failed)?.file_name().into_encoded_bytes();
        headroom::reserve(&mut text, name.len() + 1, WHAT)?;
        headroom::push(&mut spans, (text.len(), text.len() + name.len() + 1), WHAT)?;
        text.extend(name.into_iter().chain([0]));
    }
    spans.sort_unstable_by_key(|&(start, end)| &text[start..end]);
    let mut sorted: Vec<u8> = Vec::new();
    headroom::reserve(&mut sorted, text.len(), WHAT)?;
    spans.into_iter().for_each(|(start, end)| sorted.extend_from_slice(&text[start..end]));
    let address: usize = system.vm.allocate_string(&sorted, Owner::Program)?;
    system.vm.give([address as i64, sorted.len() as i64])
}

fn kind(system: &mut System) -> Result<()> {
    let (follows, path): (bool, PathBuf) = (system.vm.pop()? != 0, pop_path(system)?);
    system.vm.push(match if follows { fs::metadata(&path) } else { fs::symlink_metadata(&path) } {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => 0,
        Err(cause) => return Err(file_error("inspect", path.display(), &cause)),
        Ok(file) if file.is_file() => 1,
        Ok(file) if file.is_dir() => 2,
        Ok(file) if file.is_symlink() => 3,
        Ok(_) => 4,
    })
}

fn seconds(file: &Metadata) -> io::Result<i128> {
    let since = file.modified()?.duration_since(UNIX_EPOCH);
    Ok(since.map_or_else(|before| -i128::from(before.duration().as_secs()), |after| after.as_secs().into()))
}

fn measure(system: &mut System, how: fn(&Metadata) -> io::Result<i128>) -> Result<()> {
    let path: PathBuf = pop_path(system)?;
    let value: i128 = fs::metadata(&path)
        .and_then(|file| how(&file))
        .map_err(|cause| file_error("inspect", path.display(), &cause))?;
    if i128::from(system.vm.layout().wrap(value as i64)) != value {
        return Err(Error::new(
            code::OUT_OF_RANGE,
            format!("result out of range: {value} does not fit in a cell"),
        ));
    }
    system.vm.push(value as i64)
}
