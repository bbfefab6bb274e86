//! Interpreting a file or a bundled library by its name.

use std::path::{Path, PathBuf};

use super::operands::path;
use super::system::{Outcome, System};
use crate::diagnostic::error::Result;
use crate::dialect::library;
use crate::host::files::file_kind::FileKind;
use crate::host::grants::Access;
use crate::outer::source::text::{Ending, Origin};
use crate::vm::layout::LAST;

/// Whether to read a file that has been read before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Again {
    Always,
    Never,
}

fn is_no_source(file: &Path) -> bool {
    FileKind::of(file).is_ok_and(|kind| !matches!(kind, FileKind::Empty | FileKind::Other))
}

/// A file comes before a library of the same name, except for another library.
pub fn include(System { vm, outer, world, .. }: &mut System, name: Vec<u8>, again: Again) -> Result<Outcome> {
    let (grant, wanted): (Result<()>, PathBuf) = (world.grants().require(Access::Files), path(name.clone()));
    let looks: bool = grant.is_ok() && !matches!(outer.sources.origin(), Some(Origin::Library(_)));
    let library: Option<(&'static str, String)> = library::find(&name, outer.rules().words);
    // A program may be named after a library that it uses.
    let is_program =
        |file: &PathBuf| library.is_some() && (is_no_source(file) || outer.sources.is_reading_file(file));
    let file: Option<PathBuf> = looks
        .then(|| outer.included.candidates(&outer.sources, &wanted).find(|file| !is_program(file)))
        .flatten();
    let (origin, text): (Origin, Vec<u8>) = if file.is_none()
        && let Some((name, text)) = library
    {
        if !outer.included.note(name.into(), vm.get(LAST))? && again == Again::Never {
            return Ok(Outcome::Done);
        }
        (Origin::Library(name), text.into())
    } else {
        let file: PathBuf = grant.map(|()| file.unwrap_or(wanted))?;
        if !outer.included.note_file(vm, &file)? && again == Again::Never {
            return Ok(Outcome::Done);
        }
        let text: Vec<u8> = world.read_source(&file)?;
        (Origin::File(file), text)
    };
    // A file must close what it opens.
    let ending: Ending = if outer.constructs.depth() == 0 { Ending::Closed } else { Ending::Open };
    outer.sources.push_text(vm, origin, &text, ending).map(|()| Outcome::Interpret)
}
