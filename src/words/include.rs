//! Interpreting a file or a bundled library by its name.

use std::path::{Path, PathBuf};

use super::operands::path;
use super::system::{Outcome, System};
use crate::diagnostic::error::Result;
use crate::dialect::library;
use crate::host::World;
use crate::host::grants::Access;
use crate::outer::Outer;
use crate::outer::source::text::{Ending, Origin};
use crate::vm::layout::LAST;

/// Whether to read a file that has been read before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Again {
    Always,
    Never,
}

/// Returns the first file called `name` on the search path. A program may have the same name as a library
/// that it uses, so if `is_library`, the program's own files are skipped.
fn find_file(outer: &Outer, world: &mut World, name: &Path, is_library: bool) -> Option<PathBuf> {
    let is_program = |world: &mut World, file: &Path| {
        let identity: Option<PathBuf> = world.source_identity(file);
        world.is_not_source(file)
            || outer.sources.files().any(|other| world.source_identity(other) == identity)
    };
    let mut candidates = outer.included.candidates(&outer.sources, name).into_iter();
    candidates.find(|file| world.has_source(file) && !(is_library && is_program(world, file)))
}

/// Starts to interpret the file or bundled library called `name`. A file takes precedence over a library of
/// the same name, unless it is a library that asks.
pub fn include(System { vm, outer, world, .. }: &mut System, name: Vec<u8>, again: Again) -> Result<Outcome> {
    let library: Option<(&'static str, String)> = library::find(&name, outer.rules().words);
    let wanted: PathBuf = path(name);
    let file: Option<PathBuf> = match outer.sources.origin() {
        Some(Origin::Library(_)) => None,
        _ => find_file(outer, world, &wanted, library.is_some()),
    };
    let (origin, text): (Origin, Vec<u8>) = if file.is_none()
        && let Some((name, text)) = library
    {
        if !outer.included.note(name.into(), vm.get(LAST))? && again == Again::Never {
            return Ok(Outcome::Done);
        }
        (Origin::Library(name.into()), text.into())
    } else {
        let file: PathBuf =
            file.map_or_else(|| world.grants().require(Access::Files).map(|()| wanted), Ok)?;
        if !outer.included.note_file(vm, world, &file)? && again == Again::Never {
            return Ok(Outcome::Done);
        }
        let text: Vec<u8> = world.read_source(&file)?;
        (Origin::File(file), text)
    };
    // A file must close the definitions and control structures that it opens, unless it is itself included
    // from inside one.
    let ending: Ending = if outer.constructs.depth() == 0 { Ending::Closed } else { Ending::Open };
    outer.sources.push_text(vm, origin, &text, ending).map(|()| Outcome::Interpret)
}
