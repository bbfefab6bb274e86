//! Interpreting a file or a bundled library by its name.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::operands::copy_out;
use super::standard::snapshot;
use super::system::{Outcome, System};
use crate::diagnostic::error::Result;
use crate::dialect::left_out;
use crate::dialect::library::{self, Library};
use crate::host::World;
use crate::outer::Outer;
use crate::outer::rules::WordSet;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::SEARCH_PATH;
use crate::platform::names::os_string;
use crate::vm::Vm;
use crate::vm::layout::LAST;

/// Whether to read a file that has been read before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Again {
    Always,
    Never,
}

/// Returns the folders in a string variable, which has a 0 between each two, or None if the variable is empty.
fn folders_of(vm: &mut Vm, path: i64) -> Result<Option<Vec<u8>>> {
    let text: i64 = vm.fetch(path)?;
    if text == 0 {
        return Ok(None);
    }
    copy_out(vm, text.wrapping_add(vm.layout().cell as i64), vm.fetch(text)?).map(Some)
}

/// Returns the files to try for `name`, along the folders of the string variable at the address `path`. The folder
/// `.` is that of the file which is being read, and `~+` is the working directory. Those two are the default.
/// The library folders come last.
pub(super) fn candidates(
    vm: &mut Vm,
    outer: &Outer,
    world: &World,
    name: &[u8],
    path: i64,
) -> Result<Vec<PathBuf>> {
    const DEFAULT: &[u8] = b".\0~+";
    const MOST_FOLDERS: usize = 256;
    let is_placed: bool = [&b"./"[..], b"../", b"~/", b"~+/"].iter().any(|start| name.starts_with(start));
    let folders: Vec<u8> = folders_of(vm, path)?.filter(|_| !is_placed).unwrap_or(DEFAULT.into());
    let (beside, file): (Option<&Path>, OsString) =
        (outer.sources.files().next().and_then(Path::parent), os_string(name));
    let inside = |folder: &[u8]| match folder {
        b"." => beside.map(|folder| folder.join(&file)),
        b"~+" | b"" => Some(world.locate(name)),
        _ => Some(world.locate(folder).join(&file)),
    };
    let libraries = outer.included.folders().iter().map(|folder| folder.join(&file));
    Ok(folders.split(|&byte| byte == 0).take(MOST_FOLDERS).filter_map(inside).chain(libraries).collect())
}

/// Returns the first of the candidates that exists. A program may have the same name as a library that it uses,
/// so if `is_library`, the program's own files are skipped.
fn first_file(
    outer: &Outer,
    world: &mut World,
    candidates: Vec<PathBuf>,
    is_library: bool,
) -> Option<PathBuf> {
    let is_program = |world: &mut World, file: &Path| {
        let identity: Option<PathBuf> = world.source_identity(file);
        world.is_not_source(file)
            || outer.sources.files().any(|other| world.source_identity(other) == identity)
    };
    candidates.into_iter().find(|file| world.has_source(file) && !(is_library && is_program(world, file)))
}

/// Starts to interpret the file or bundled library called `name`. A file takes precedence over a library of
/// the same name, unless it is a library that asks.
pub fn include(system: &mut System, name: Vec<u8>, again: Again) -> Result<Outcome> {
    let System { vm, outer, world, .. } = system;
    let library: Option<&Library> = library::find(&name, outer.rules().words);
    let candidates: Vec<PathBuf> = match outer.sources.origin() {
        Some(Origin::Library(_)) => Vec::new(),
        _ => candidates(vm, outer, world, &name, SEARCH_PATH.address() as i64)?,
    };
    let file: Option<PathBuf> = first_file(outer, world, candidates, library.is_some());
    let (origin, text): (Origin, Vec<u8>) = if file.is_none()
        && let Some(library) = library
    {
        if (!outer.included.note(library.name.into(), vm.get(LAST))? && again == Again::Never)
            || snapshot::restore_library(vm, outer, library)?
        {
            return Ok(Outcome::Done);
        }
        (Origin::Library(library.name.into()), library.text(outer.rules().words).into())
    } else {
        let hint: Option<&str> = match file {
            Some(_) => None,
            None if library::find(&name, WordSet::Standard).is_some() => {
                Some("this library is for standard Forth, which needs `--dialect forth2012`")
            }
            None => left_out::file_hint(&name),
        };
        let file: PathBuf =
            file.map_or_else(|| world.missing_source(&name).map_err(|error| error.with_any_hint(hint)), Ok)?;
        if !outer.included.note_file(vm, world, &file)? && again == Again::Never {
            return Ok(Outcome::Done);
        }
        let text: Vec<u8> = world.read_source(&file).map_err(|error| error.with_any_hint(hint))?;
        (Origin::File(file), text)
    };
    // A file must close the definitions and control structures that it opens, unless it is itself included
    // from inside one.
    let ending: Ending = if outer.constructs.depth() == 0 { Ending::Closed } else { Ending::Open };
    outer.sources.push_text(vm, origin, &text, ending).map(|()| Outcome::Interpret)
}
