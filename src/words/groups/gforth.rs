//! The host words of the library `gforth`.

use std::fs::DirBuilder;
use std::path::PathBuf;

use crate::diagnostic::error::Result;
use crate::host::files::failure::file_error;
use crate::host::grants::Access;

use crate::outer::source::text::{Ending, Origin};
use crate::words::include::candidates;
use crate::words::operands::{copy_out, pop_text, with_ior};
use crate::words::system::{Outcome, System, table};

table! {
    "set-dir" "addr u -- ior"
        "Make the named folder the working directory."
        |s| with_ior(s, |s, [at, n]| s.world.set_working_directory(&s.world.locate(&copy_out(&mut s.vm, at, n)?)).map(|()| []));
    "get-dir" "addr u1 -- addr u2"
        "Store the name of the working directory in a buffer. Return 0 0 if the name does not fit."
        get_directory;
    "=mkdir" "addr u mode -- ior"
        "Create the named folder, with Unix's permission bits."
        |s| with_ior(s, make_directory);
    "(flush)" "fileid -- ior"
        "Write out a file's buffered data, without waiting for the disk."
        |s| with_ior(s, |s, [file]| s.world.flush(file).map(|()| []));
    "included?" "addr u -- flag"
        "Has the named file been included?"
        is_included;
    "execute-parsing-file" "... fileid xt -- ..."
        "Run xt ( ... -- ... ) with the rest of an open file as the source that it parses, and close the file."
        parse_file;
    "(along)" "addr1 u1 path -- addr2 u2"
        "Return the full name of the first file of this name along a path, or the last name that was tried."
        find_along;
}

fn get_directory(System { vm, world, .. }: &mut System) -> Result<()> {
    let ([address, size], name): ([i64; 2], PathBuf) = (vm.take()?, world.working_directory()?);
    let name: &[u8] = name.as_os_str().as_encoded_bytes();
    match vm.buffer(address, size)?.get_mut(..name.len()) {
        Some(buffer) => buffer.copy_from_slice(name),
        None => return vm.give([0, 0]),
    }
    vm.give([address, name.len() as i64])
}

#[cfg_attr(not(unix), allow(unused_mut, unused_variables, reason = "only Unix has permission bits"))]
fn make_directory(
    System { vm, world, .. }: &mut System,
    [address, length, mode]: [i64; 3],
) -> Result<[i64; 0]> {
    world.grants().require(Access::Files)?;
    let (name, mut builder): (PathBuf, DirBuilder) =
        (world.locate(&copy_out(vm, address, length)?), DirBuilder::new());
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, mode as u32);
    builder.create(&name).map(|()| []).map_err(|cause| file_error("create", name.display(), &cause))
}

fn is_included(System { vm, outer, world, .. }: &mut System) -> Result<()> {
    world.grants().require(Access::Files)?;
    let identity: Option<PathBuf> = world.source_identity(&world.locate(&pop_text(vm)?));
    vm.push(-i64::from(identity.is_some_and(|file| outer.included.has(file.as_os_str()))))
}

fn parse_file(System { vm, outer, world, .. }: &mut System) -> Result<Outcome> {
    let [handle, token] = vm.take()?;
    let origin = Origin::File(world.file_name(handle)?.into());
    outer.sources.push_text(vm, origin, &world.drain_source(handle)?, Ending::Open)?;
    outer.sources.set_id(handle);
    outer.sources.set_parser(token);
    Ok(Outcome::Interpret)
}

fn find_along(System { vm, outer, world, .. }: &mut System) -> Result<()> {
    let (path, name): (i64, Vec<u8>) = (vm.pop()?, pop_text(vm)?);
    let files: Vec<PathBuf> = candidates(vm, outer, world, &name, path)?;
    let file: Option<&PathBuf> = files.iter().find(|file| world.has_source(file)).or(files.last());
    let name: Vec<u8> = file.map_or(name, |file| file.as_os_str().as_encoded_bytes().into());
    let length = name.len() as i64;
    outer.strings.lasting(vm, name).and_then(|address| vm.give([address, length]))
}
