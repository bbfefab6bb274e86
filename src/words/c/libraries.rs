//! The C libraries that a program has declared, and the binding of their functions.

use std::sync::Arc;

use super::callbacks::Callbacks;
use super::wrappers::{self, PRELUDE};
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::text::abridged;
use crate::host::World;
use crate::host::c::{Loaded, Unit};
use crate::host::text::{SOURCE_LIMIT, too_large};
use crate::platform::c::{Library, Permit, Wrapper};
use crate::vm::Vm;
use crate::vm::foreign::Function;
use crate::vm::foreign::signature::Signature;

const WHAT: &str = "C declarations";

#[derive(Default)]
pub(super) struct Declared {
    pub unit: Unit,
    /// The location of the Forth line that each line of C has come from.
    places: Vec<Place>,
    /// The compiled library, which an image carries.
    pub binary: Option<Vec<u8>>,
    pub(super) functions: usize,
    is_loaded: bool,
}

/// Where a function's wrapper is.
pub(super) struct Binding {
    pub library: usize,
    /// The wrapper's number within its library.
    pub number: usize,
    pub c_name: String,
}

#[derive(Default)]
pub struct Libraries {
    pub(super) declared: Vec<Declared>,
    /// Whether the last library still takes declarations.
    is_open: bool,
    /// The bytes of text in all libraries.
    size: usize,
    /// A binding for each of the machine's C functions.
    pub(super) bindings: Vec<Binding>,
    /// The libraries that `open-lib` has opened. A handle is an index plus 1.
    pub(super) opened: Vec<Library>,
    pub(super) last_error: String,
    pub callbacks: Callbacks,
}

impl Declared {
    pub fn new(unit: Unit, binary: Option<Vec<u8>>) -> Self {
        Self { unit, binary, ..Self::default() }
    }

    /// Moves an error to the Forth line that the compiler's first message names.
    pub(super) fn locate(&self, error: Error) -> Error {
        let rest =
            |place: &Place| error.message().split_once(&format!(" {}:{}:", place.file(), place.line()));
        let Some((place, (start, rest))) = self.places.iter().find_map(|place| Some((place, rest(place)?)))
        else {
            return error;
        };
        let message: &str = rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == ':').trim_start();
        let message: String =
            format!("{start} {}", message.trim_start_matches("fatal ").trim_start_matches("error: "));
        error.with_message(message).blamed_on(place.clone())
    }
}

impl Libraries {
    pub fn has_declarations(&self) -> bool {
        !self.declared.is_empty()
    }

    /// Counts bytes that are about to be kept. A sandboxed program may declare too, so the total has a limit.
    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.size += bytes + size_of::<Declared>();
        match self.size <= SOURCE_LIMIT {
            true => headroom::allows_item(self.size / size_of::<Declared>(), bytes)
                .then_some(())
                .ok_or_else(|| headroom::exhausted(WHAT)),
            false => Err(too_large("the C text")),
        }
    }

    /// Starts a library. One that is still open is loaded when one of its functions is first called.
    pub(super) fn begin(&mut self) -> Result<()> {
        self.charge(PRELUDE.len())?;
        let unit = Unit { text: PRELUDE.into(), ..Unit::default() };
        self.is_open = true;
        headroom::push(&mut self.declared, Declared::new(unit, None), WHAT)
    }

    /// Returns the open library, to which `bytes` will be added. Outside `c-library`, this starts a library.
    pub(super) fn open(&mut self, bytes: usize) -> Result<&mut Declared> {
        if !self.is_open {
            self.begin()?;
        }
        self.charge(bytes)?;
        self.declared.last_mut().ok_or_else(|| headroom::exhausted(WHAT))
    }

    /// Adds a line of C. The compiler is told where the line has come from, unless it continues a macro.
    pub(super) fn add_line(&mut self, line: &[u8], place: Option<Place>) -> Result<()> {
        let Declared { unit: Unit { text, .. }, places, .. } = self.open(line.len())?;
        if let Some(place) = place.filter(|_| !text.ends_with(b"\\\n")) {
            text.extend(format!("#line {} {:?}\n", place.line(), place.file()).bytes());
            headroom::push(places, place, WHAT)?;
        }
        headroom::reserve(text, line.len() + 1, WHAT)?;
        text.extend(line.iter().chain(b"\n"));
        Ok(())
    }

    /// Adds a function, and returns its number. `wrapper` is given the wrapper's number, and returns its text.
    pub(super) fn add_function(
        &mut self,
        vm: &mut Vm,
        c_name: &str,
        (signature, callback): (Signature, Option<Signature>),
        place: Option<Place>,
        wrapper: impl FnOnce(usize) -> String,
    ) -> Result<usize> {
        let number: usize = self.open(c_name.len())?.functions;
        self.add_line(wrapper(number).as_bytes(), place)?;
        self.open(0)?.functions += 1;
        headroom::reserve(&mut self.bindings, 1, WHAT)?;
        let function =
            Function { signature: signature.into(), callback: callback.map(Arc::new), wrapper: None };
        headroom::push(&mut vm.foreign_mut().functions, function, WHAT)?;
        self.bindings.push(Binding { library: self.declared.len() - 1, number, c_name: c_name.into() });
        Ok(self.bindings.len() - 1)
    }

    /// Ends the open library, and loads it. An analysis needs only the declarations.
    pub(super) fn end(&mut self, vm: &mut Vm, world: &mut World) -> Result<()> {
        let library: Option<usize> =
            self.declared.len().checked_sub(1).filter(|_| std::mem::take(&mut self.is_open));
        let unopened = || Error::new(code::UNBALANCED, "unbalanced: `end-c-library` has no `c-library`");
        let library: usize = library.ok_or_else(unopened)?;
        if world.grants().is_for_analysis() { Ok(()) } else { self.load(vm, world, library) }
    }

    fn load(&mut self, vm: &mut Vm, world: &mut World, library: usize) -> Result<()> {
        self.is_open &= library + 1 < self.declared.len();
        let (permit, declared): (Permit, &mut Declared) = (world.begin_c()?, &mut self.declared[library]);
        // A file of bindings often has only constants and structures.
        if declared.functions > 0 {
            let loaded: Loaded = world
                .load_c(permit, &declared.unit, declared.binary.as_deref())
                .map_err(|error| declared.locate(error))?;
            for (function, binding) in vm.foreign_mut().functions.iter_mut().zip(&self.bindings) {
                if binding.library == library
                    && !loaded.missing.iter().any(|name| name == binding.c_name.as_bytes())
                {
                    function.wrapper =
                        loaded.library.wrapper(wrappers::symbol(binding.number).as_bytes()).ok();
                }
            }
            declared.binary = Some(loaded.binary);
        }
        (declared.is_loaded, declared.places) = (true, Vec::new());
        vm.open_to_c(permit);
        Ok(())
    }

    /// Returns a function's wrapper. In a restored machine, this first loads the libraries up to the function's own,
    /// because a library may use those before it.
    pub fn wrapper(&mut self, vm: &mut Vm, world: &mut World, number: i64) -> Result<Wrapper> {
        if let Some(wrapper) = vm.foreign().function(number)?.wrapper {
            return Ok(wrapper);
        }
        let own: usize = self.bindings[number as usize].library;
        for library in 0..own {
            if !self.declared[library].is_loaded && self.declared[library].binary.is_some() {
                self.load(vm, world, library)?;
            }
        }
        if !self.declared[own].is_loaded {
            self.load(vm, world, own)?;
        }
        vm.foreign().function(number)?.wrapper.ok_or_else(|| {
            let name: String = abridged(self.bindings[number as usize].c_name.as_bytes());
            Error::new(code::REFUSED, format!("no installed C library has the function `{name}`"))
                .with_hint("`add-lib` names a library to link with".into())
        })
    }
}
