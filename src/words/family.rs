//! The host words that the family's boot file builds on.

use std::path::PathBuf;

use super::common::getenv;
use super::operands::pop_string;
use super::system::{Outcome, System, table};
use crate::base::attempt::Attempt;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::abridged;
use crate::host::grants::Access;
use crate::outer::names::transients;
use crate::outer::source::strings::Lifetime;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::source::{parse, spanning};
use crate::outer::variables::BASE;
use crate::outer::{interpret, number};
use crate::platform::replace::{Contents, replace};
use crate::vm::layout::LAST;

table! {
    #[waits]
    "(string)" "held? \"text\" -- str"
        "Parse text up to a quote into a temporary string, which the system frees. Pass true if the program \
         may keep the string, and false if it is used at once."
        string;
    "getenv" "name -- str|0"
        "Return the value of an environment variable, or 0 if it is not set. Do not free the string."
        |s| pop_string(&mut s.vm).and_then(|name| getenv(s, &name)).and_then(|[at, _]| s.vm.push(at));
    "(newest)" "-- entry"
        "Return the newest dictionary entry, which may be that of a transient word."
        |s| s.vm.push(s.outer.names.newest(&s.vm));
    "(buffer)" "u -- addr"
        "Allocate u zeroed bytes outside `mem`. The next `rb` frees them."
        |s| s.vm.pop().and_then(|n| s.boot.buffer(&mut s.vm, n.to_usize())).and_then(|at| s.vm.push(at as i64));
    "(read-text)" "addr size name --"
        "Fill a buffer with the text of a file, padded with zeros. A missing file counts as empty."
        read_text;
    "(write-text)" "addr size name --"
        "Replace a file with the text in a buffer, up to its first 0. A failure leaves the file unchanged."
        write_text;
    "(load)" "... name -- ..."
        "Interpret a file, whose name is relative to the working directory."
        load;
    "(chain)" "... name -- ..."
        "Interpret a file in place of the rest of the current source."
        chain;
    "(edit)" "name --"
        "Open a file in the user's editor."
        |s| s.world.edit(&pop_string(&mut s.vm)?, None);
    "(unrequire)" "--"
        "Let `require` load again the files whose words have been forgotten."
        |s| { s.outer.included.forget_from(s.vm.get(LAST)); Ok(s.forget_dependents()) };
    "(spare-name)" "entry --"
        "Fail if `forget` was just read, and erasing the words newer than entry would leave the next word \
         of the source undefined."
        refuse_forget_with_name;
    "rb" "--"
        "Reboot: forget every definition, and load the boot file again."
        |_| Ok(Outcome::Reboot);
}

fn string(System { vm, outer, .. }: &mut System) -> Attempt<()> {
    let lifetime: Lifetime = if vm.pop()? == 0 { Lifetime::Passing } else { Lifetime::Held };
    let text: Vec<u8> = spanning::quoted(vm, &mut outer.sources)?;
    Ok(outer.transient_string(vm, &text, lifetime).and_then(|address| vm.push(address))?)
}

/// Fails if the user seems to have written `forget name`. In other Forths `forget` takes a name, but the
/// family's takes none. Without this check it would erase all the user's words, and only then fail because
/// the name is undefined.
fn refuse_forget_with_name(System { vm, outer, .. }: &mut System) -> Result<()> {
    let kept: usize = vm.pop()?.to_usize();
    vm.refresh_index()?;
    let next: &[u8] = parse::peek(vm, &mut outer.sources)?;
    let is_spared: bool = matches!(next, b"" | b":" | b"(" | b"\\")
        || number::parse(next, vm.get(BASE), vm.layout().bits(), outer.rules()).is_some()
        || number::float_literal(vm, next).is_some()
        || outer.rules().has_colors && !parse::word_follows(vm, &outer.sources)?
        || transients::address(next).is_some()
        || vm.named(next).any(|entry| entry.address >= kept);
    if is_spared
        || parse::just_read(vm, &outer.sources)
            .next()
            .is_none_or(|word| !word.eq_ignore_ascii_case(b"forget"))
    {
        return Ok(());
    }
    let message =
        format!("`forget` takes no name, and would leave `{}` undefined; nothing was erased", abridged(next));
    Err(Error::new(code::REFUSED, message)
        .with_hint("`forget` alone erases every word since `marker`, or since the start".into()))
}

/// Interprets a block's file. The source is `Ending::Open` because a block may leave a definition for the
/// next block to finish.
fn load(System { vm, outer, world, .. }: &mut System) -> Result<Outcome> {
    let name: PathBuf = world.locate(&pop_string(vm)?);
    let text: Vec<u8> = world.read_source(&name)?;
    outer.sources.push_text(vm, Origin::File(name), &text, Ending::Open).map(|()| Outcome::Interpret)
}

fn chain(System { vm, outer, world, .. }: &mut System) -> Result<Outcome> {
    let name: PathBuf = world.locate(&pop_string(vm)?);
    let text: Vec<u8> = world.read_source(&name)?;
    Ok(if interpret::chain(vm, outer, Origin::File(name), &text)? {
        Outcome::Interpret
    } else {
        Outcome::Done
    })
}

fn read_text(System { vm, world, .. }: &mut System) -> Result<()> {
    let name: PathBuf = world.locate(&pop_string(vm)?);
    let [address, size] = vm.take()?;
    let text: Vec<u8> = match world.read_source(&name) {
        Err(error) if error.code() == code::NOT_FOUND => Vec::new(),
        read => read?,
    };
    let Some((start, rest)) = vm.buffer(address, size)?.split_at_mut_checked(text.len()) else {
        let message = format!("file {} is too large: a block holds {size} bytes", name.display());
        return Err(Error::new(code::FILE, message));
    };
    start.copy_from_slice(&text);
    rest.fill(0);
    Ok(())
}

fn write_text(System { vm, world, .. }: &mut System) -> Result<()> {
    let name: PathBuf = world.locate(&pop_string(vm)?);
    let [address, size] = vm.take()?;
    let buffer: &[u8] = vm.read(address, size)?;
    world.grants().require(Access::Files)?;
    replace(&name, &[&buffer[..memchr::memchr(0, buffer).unwrap_or(buffer.len())]], Contents::Text).map_err(
        |cause| Error::new(code::FILE, format!("file error: cannot write {}: {cause}", name.display())),
    )
}
