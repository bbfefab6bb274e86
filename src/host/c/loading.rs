//! Loads compiled wrappers, and other shared libraries.

use super::unit::Unit;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::world::World;
use crate::platform::c::{Library, Permit};
#[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
use {super::cache::Cache, crate::host::files::failure::file_error};

/// A library of wrappers that is in the process.
pub struct Loaded {
    pub library: Library,
    pub binary: Vec<u8>,
    /// The functions that the wrappers call, and that no installed library has.
    pub missing: Vec<Vec<u8>>,
}

impl World {
    /// Returns the permit to use C, and tells the host that C is about to be loaded.
    pub fn begin_c(&mut self) -> Result<Permit> {
        let permit: Permit = self.grants.require_c()?;
        if !Library::IS_SUPPORTED {
            return Err(Error::new(code::REFUSED, "calling C needs a 64-bit Unix, and qwc's feature `c`"));
        }
        self.console.tell(|host| host.begin_c());
        // A library may print as it is loaded.
        self.console.give_turn_to_c(permit).map(|()| permit)
    }

    #[inline(always)]
    pub fn turn_of_c(&self) -> Option<Permit> {
        self.console.turn_of_c()
    }

    /// Keeps Forth's output and C's in order. Call this before each call of C.
    #[inline(always)]
    pub fn give_turn_to_c(&mut self) -> Result<()> {
        if self.turn_of_c().is_some() {
            Ok(())
        } else {
            self.console.give_turn_to_c(self.grants.require_c()?)
        }
    }

    /// Compiles a library, or finds it in the cache, and returns its bytes.
    #[cfg(all(feature = "c", feature = "image", unix, target_pointer_width = "64"))]
    pub fn compile_c(&self, _: Permit, unit: &Unit) -> Result<Vec<u8>> {
        self.compile_into(&open_cache()?, unit)
    }

    #[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
    fn compile_into(&self, cache: &Cache, unit: &Unit) -> Result<Vec<u8>> {
        super::compiler::compile(cache, unit, self.directory.as_deref().unwrap_or(".".as_ref()))
    }

    /// Loads a library. `binary` is the compiled library from an image, and is tried before the compiler.
    #[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
    pub fn load_c(&mut self, permit: Permit, unit: &Unit, binary: Option<&[u8]>) -> Result<Loaded> {
        use object::Object;

        let cache: Cache = open_cache()?;
        let load = |binary: Vec<u8>| -> Result<Loaded> {
            let (_, path) = cache
                .put_library(&binary)
                .map_err(|cause| file_error("write", cache.folder.display(), &cause))?;
            let refusal = |why: String| Error::new(code::FILE, format!("cannot load a C library: {why}"));
            let library: Library = Library::open(permit, Some(path.as_os_str())).map_err(refusal)?;
            let process: Library = Library::open(permit, None).map_err(refusal)?;
            let file = object::File::parse(&binary[..]).ok();
            let undefined = file
                .iter()
                .flat_map(|file| file.dynamic_symbols())
                .filter(object::ObjectSymbol::is_undefined);
            let names = undefined.filter_map(|symbol| object::ObjectSymbol::name_bytes(&symbol).ok());
            let missing: Vec<Vec<u8>> =
                names.filter(|name| process.address(name).is_err()).map(Vec::from).collect();
            Ok(Loaded { library, binary, missing })
        };
        let compile = || self.compile_into(&cache, unit).and_then(load);
        let loaded: Result<Loaded> = match binary.map(|binary| load(binary.into())) {
            // The user of a built program needs to know what is missing, and not that there is no compiler.
            Some(Err(error)) => compile().map_err(|_| error),
            Some(loaded) => loaded,
            None => compile(),
        };
        self.interrupter.poll().and(loaded)
    }
}

#[cfg(all(feature = "c", unix, target_pointer_width = "64"))]
fn open_cache() -> Result<Cache> {
    Cache::open().map_err(|cause| file_error("create", "a folder for compiled C", &cause))
}

#[cfg(not(all(feature = "c", unix, target_pointer_width = "64")))]
impl World {
    #[cfg(feature = "image")]
    pub fn compile_c(&self, _: Permit, _: &Unit) -> Result<Vec<u8>> {
        Err(Error::from_code(code::REFUSED))
    }

    pub fn load_c(&mut self, _: Permit, _: &Unit, _: Option<&[u8]>) -> Result<Loaded> {
        Err(Error::from_code(code::REFUSED))
    }
}
