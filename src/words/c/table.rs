//! The table of the words for C.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::declaration::{Types, split_cast, take_word};
use super::wrappers;
use crate::base::attempt::Attempt;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::host::c::Unit;
use crate::outer::compile::append::{compile, compile_number};
use crate::outer::source::{parse, spanning};
use crate::platform::c::{Library, Permit, Slots, Wrapper};
use crate::platform::names::os_string;
use crate::vm::Vm;
use crate::vm::foreign::signature::{Kind, Signature};
use crate::vm::instruction::Op;
use crate::vm::stack::Stack;
use crate::words::operands::pop_text;
use crate::words::system::{Outcome, System, table};

table! {
    #[waits]
    "c-library" "\"name\" --"
        "Start a group of C declarations, which ends at `end-c-library`. The name has no effect."
        |s| spanning::name(&mut s.vm, &mut s.outer.sources).and_then(|_| Ok(begin(s)?));
    "c-library-name" "addr u --"
        "Start a group of C declarations, as `c-library` does."
        |s| pop_text(&mut s.vm).and_then(|_| begin(s));
    "clear-libs" "--"
        "Start a group of C declarations that is compiled when one of its words first runs."
        begin;
    "end-c-library" "--"
        "Compile and load the C declarations."
        |s| s.c.end(&mut s.vm, &mut s.world);
    "\\c" "\"text\" --"
        "Add the rest of the line to the C text of the library."
        add_line;
    "add-lib" "addr u --"
        "Link with the named C library, such as `m`."
        |s| pop_text(&mut s.vm).and_then(|name| add_option(s, |it| &mut it.linker_options, &[b"-l", &name]));
    "add-libpath" "addr u --"
        "Look for C libraries in the named folder too."
        |s| pop_folder(s).and_then(|it| add_option(s, |it| &mut it.linker_options, &[b"-L", &it, b" -Wl,-rpath,", &it]));
    "add-incdir" "addr u --"
        "Look for C headers in the named folder too."
        |s| pop_folder(s).and_then(|folder| add_option(s, |it| &mut it.compiler_options, &[b"-I", &folder]));
    "add-cflags" "addr u --"
        "Give the C compiler these options, which the shell expands."
        |s| pop_text(&mut s.vm).and_then(|options| add_option(s, |it| &mut it.compiler_options, &[&options]));
    "add-ldflags" "addr u --"
        "Give the linker these options, which the shell expands."
        |s| pop_text(&mut s.vm).and_then(|options| add_option(s, |it| &mut it.linker_options, &[&options]));
    #[waits]
    "c-function" "\"name\" \"c-name\" \"types\" --"
        "Define a word that calls a C function. The types are those of the arguments, two dashes, and that of the result."
        |s| declare(s, Form::Function);
    #[waits]
    "c-weak-function" "\"name\" \"c-name\" \"types\" --"
        "Define a word as `c-function` does. With either word, a missing function fails only when it is called."
        |s| declare(s, Form::Function);
    #[waits]
    "c-value" "\"name\" \"c-name\" \"types\" --"
        "Define a word that returns the value of a C variable or macro. The types are two dashes and the value's type."
        |s| declare(s, Form::Value);
    #[waits]
    "c-variable" "\"name\" \"c-name\" --"
        "Define a word that returns the address of a C variable."
        |s| declare(s, Form::Variable);
    #[waits]
    "c-funptr" "\"name\" \"{cast}\" \"types\" --"
        "Define a word that calls a C function through a pointer, which is on top of the arguments. The cast names it `ptr`."
        |s| declare(s, Form::Pointer);
    #[waits]
    "c-callback" "\"name\" \"types\" --"
        "Define a word ( xt -- func ) that makes a C function with these types, which runs xt."
        |s| declare(s, Form::Callback);
    "addr>c" "addr -- pointer"
        "Convert an address to the pointer that C needs inside a struct."
        |s| open_to_c(s).and_then(|_| s.vm.pop()).and_then(|address| s.vm.pointer_for(address)).and_then(|pointer| s.vm.push_pointer(pointer));
    "c>addr" "pointer -- addr"
        "Convert a pointer that C has stored to an address. A pointer to C's own memory stays as it is."
        |s| s.vm.pop().and_then(|pointer| s.vm.address_for(pointer)).and_then(|address| s.vm.push(address));
    "open-lib" "addr u -- lib"
        "Open the named shared library, or return 0."
        open_library;
    "lib-sym" "addr u lib -- pointer"
        "Return the address of the named symbol in a library from `open-lib`, or 0."
        find_symbol;
    "lib-error" "-- addr u"
        "Return the reason why `open-lib` or `lib-sym` last failed."
        |s| s.outer.strings.lasting(&mut s.vm, s.c.last_error.clone().into()).and_then(|at| s.vm.give([at, s.c.last_error.len() as i64]));
}

#[derive(Clone, Copy)]
enum Form {
    Function,
    Value,
    Variable,
    Pointer,
    Callback,
}

/// Returns the absolute name of a folder, quoted for the shell.
fn quoted(folder: &Path) -> Vec<u8> {
    let folder: PathBuf = std::path::absolute(Path::new(".").join(folder)).unwrap_or(folder.into());
    let parts: Vec<&[u8]> = folder.as_os_str().as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &parts.join(&br"'\''"[..])[..], b"'"].concat()
}

fn pop_folder(system: &mut System) -> Result<Vec<u8>> {
    pop_text(&mut system.vm).map(|name| quoted(&system.world.locate(&name)))
}

fn add_option(system: &mut System, list: fn(&mut Unit) -> &mut Vec<u8>, parts: &[&[u8]]) -> Result<()> {
    let option: Vec<u8> = parts.concat();
    list(&mut system.c.open(option.len())?.unit).extend(b" ".iter().chain(&option));
    Ok(())
}

fn begin(system: &mut System) -> Result<()> {
    system.c.begin()
}

fn add_line(system: &mut System) -> Result<()> {
    let System { vm, outer, world, c, .. } = system;
    let place: Option<Place> = outer.sources.place(vm);
    let line: Range<usize> = if parse::is_at_line_start(vm, &outer.sources)? {
        0..0
    } else {
        parse::until(vm, &outer.sources, b'\n')?.0
    };
    let line: &[u8] = vm.bytes()[line].trim_ascii_end();
    c.add_line(line, place)?;
    // A header in quotes is looked for beside the Forth file, and then in the working directory.
    if line.trim_ascii_start().starts_with(b"#")
        && line.contains(&b'"')
        && memchr::memmem::find(line, b"include").is_some()
    {
        let folders = outer
            .sources
            .files()
            .next()
            .and_then(Path::parent)
            .map(Path::to_owned)
            .into_iter()
            .chain([world.locate(b".")]);
        folders.collect::<Vec<PathBuf>>().iter().try_for_each(|folder| {
            add_option(system, |it| &mut it.compiler_options, &[b"-iquote ", &quoted(folder)])
        })?;
    }
    Ok(())
}

fn declare(System { vm, outer, c, .. }: &mut System, form: Form) -> Attempt<()> {
    if cfg!(target_family = "wasm") {
        return Err(Error::new(code::REFUSED, "there is no C in WebAssembly").into());
    }
    let name: Vec<u8> = spanning::name(vm, &mut outer.sources)?;
    let place: Option<Place> = outer.sources.place(vm);
    let (line, _): (Range<usize>, bool) = parse::until(vm, &outer.sources, b'\n')?;
    let text: &str = vm.bytes()[line.clone()].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let mut rest: &str = text;
    let c_name: String = match form {
        Form::Callback => String::new(),
        Form::Pointer => split_cast(take_word(&mut rest)?).1.into(),
        _ => take_word(&mut rest)?.into(),
    };
    let types: Types =
        if let Form::Variable = form { Types::returning(Kind::Address) } else { Types::take(&mut rest)? };
    outer.sources.seek(vm, line.start + text.len() - rest.len());

    let signatures: (Signature, Option<Signature>) = match form {
        Form::Pointer => (types.signature(Kind::Address)?, None),
        Form::Callback => {
            (Types::returning(Kind::Function).signature(Kind::Signed)?, Some(types.signature(Kind::Void)?))
        }
        Form::Value => (Types::returning(types.result.kind).signature(Kind::Void)?, None),
        _ => (types.signature(Kind::Void)?, None),
    };
    let comment: String =
        if let Form::Callback = form { "xt -- func".into() } else { signatures.0.comment() };
    let number: usize = c.add_function(vm, &c_name, signatures, place, |number| match form {
        Form::Function => wrappers::function(number, &c_name, &types, false),
        Form::Pointer => wrappers::function(number, &format!("({c_name})"), &types, true),
        Form::Value => wrappers::value(number, &c_name, types.result.kind),
        Form::Variable => wrappers::value(number, &format!("&{c_name}"), Kind::Address),
        Form::Callback => wrappers::callbacks(number, &types),
    })?;
    let code = |vm: &mut Vm| {
        compile_number(vm, number as i64).and_then(|()| compile(vm, vm.encoding().intrinsic(Op::CallC)))
    };
    let entry: usize = outer.names.define_inline(vm, &name, code)?;
    Ok(outer.names.add_note(entry, comment.as_bytes())?)
}

fn open_to_c(System { vm, world, .. }: &mut System) -> Result<Permit> {
    world.begin_c().inspect(|&permit| vm.open_to_c(permit))
}

fn open_library(system: &mut System) -> Result<()> {
    let name: OsString = os_string(&pop_text(&mut system.vm)?);
    let (permit, System { vm, c, .. }) = (open_to_c(system)?, system);
    let opened = Library::open(permit, Some(&name)).map(|library| c.opened.push(library));
    vm.push(opened.map_err(|why| c.last_error = why).map_or(0, |()| c.opened.len() as i64))
}

fn find_symbol(System { vm, c, .. }: &mut System) -> Result<()> {
    let (handle, name): (i64, Vec<u8>) = (vm.pop()?, pop_text(vm)?);
    let library: Option<&Library> = c.opened.get((handle as usize).wrapping_sub(1));
    let found = library.map_or_else(|| Err(format!("bad library handle {handle}")), |it| it.address(&name));
    vm.push_pointer(found.map_err(|why| c.last_error = why).unwrap_or(0) as i64)
}

/// Runs `(c-call)`. If the call may run Forth, it is left to the machine, and the operands stay on the stack.
pub fn call(System { vm, world, c, .. }: &mut System) -> Result<Outcome> {
    let number: i64 = vm.peek(Stack::Data, 0)?;
    let wrapper: Wrapper = c.wrapper(vm, world, number)?;
    world.give_turn_to_c()?;
    let function = vm.foreign().function(number)?;
    if function.callback.is_some() || vm.foreign().has_callbacks() {
        return Ok(Outcome::CallC);
    }
    let signature: Arc<Signature> = function.signature.clone();
    let mut slots: Slots = [0; _];
    vm.pop().and_then(|_| vm.pop_for_c(&signature.arguments, &mut slots))?;
    wrapper.call(&mut slots);
    vm.push_from_c(&signature.results, &slots).map(|()| Outcome::Done)
}
