//! Saves the declared C libraries into an image, and restores them. A restored library is loaded when one of its
//! words first runs.

use std::env::consts::{ARCH, OS};
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::libraries::{Binding, Declared, Libraries};
use crate::diagnostic::error::Result;
use crate::host::World;
use crate::host::c::Unit;
use crate::image::{format, impossible};
use crate::platform::c::Library;
use crate::vm::Vm;
use crate::vm::foreign::Function;
use crate::vm::foreign::signature::{Kind, Signature};

fn platform() -> String {
    format!("{ARCH}-{OS}")
}

/// Returns the names of the arguments' types, and then that of the result's type.
fn save_signature(Signature { arguments, results }: &Signature) -> String {
    let result: Kind = results.kinds().next().unwrap_or(Kind::Void);
    arguments.kinds().chain([result]).map(Kind::name).collect::<Vec<&str>>().join(" ")
}

fn restore_signature(saved: &str) -> Option<Arc<Signature>> {
    let kinds: Vec<Kind> = saved.split(' ').map(Kind::named).collect::<Option<_>>()?;
    let (&result, arguments) = kinds.split_last()?;
    Signature::new(arguments, result).map(Arc::new)
}

impl Libraries {
    /// Compiles the libraries that have not been needed yet, so that an image's users need no compiler.
    pub fn compile_all(&mut self, world: &World) -> Result<()> {
        for declared in self.declared.iter_mut().filter(|it| it.functions > 0 && it.binary.is_none()) {
            if let Some(permit) = world.grants().require_c().ok().filter(|_| Library::IS_SUPPORTED) {
                let binary: Result<Vec<u8>> = world.compile_c(permit, &declared.unit);
                declared.binary = Some(binary.map_err(|error| declared.locate(error))?);
            }
        }
        Ok(())
    }

    pub fn save(&self, vm: &Vm) -> format::CLibraries {
        let library = |Declared { unit, binary, .. }: &Declared| format::CLibrary {
            text: unit.text.clone().into(),
            compiler_options: unit.compiler_options.clone().into(),
            linker_options: unit.linker_options.clone().into(),
            binary: binary.clone().map(ByteBuf::from),
        };
        let function = |(binding, function): (&Binding, &Function)| format::CFunction {
            library: binding.library as u64,
            c_name: binding.c_name.clone(),
            types: save_signature(&function.signature),
            callback_types: function.callback.as_deref().map(save_signature),
        };
        format::CLibraries {
            platform: if self.declared.is_empty() { String::new() } else { platform() },
            c_libraries: self.declared.iter().map(library).collect(),
            c_functions: self.bindings.iter().zip(&vm.foreign().functions).map(function).collect(),
            c_callbacks: self.callbacks.save(),
        }
    }

    pub fn restore(&mut self, vm: &mut Vm, saved: &format::CLibraries) -> Result<()> {
        for library in &saved.c_libraries {
            let unit = Unit {
                text: library.text.to_vec(),
                compiler_options: library.compiler_options.to_vec(),
                linker_options: library.linker_options.to_vec(),
            };
            let binary: Option<Vec<u8>> =
                library.binary.as_ref().filter(|_| saved.platform == platform()).map(|it| it.to_vec());
            self.declared.push(Declared::new(unit, binary));
        }
        self.callbacks.restore(vm, &saved.c_callbacks);
        let mut restore = |saved: &format::CFunction| {
            let library: usize = saved.library.try_into().ok()?;
            let callback: Option<Arc<Signature>> = match &saved.callback_types {
                Some(types) => Some(restore_signature(types)?),
                None => None,
            };
            let function = Function { signature: restore_signature(&saved.types)?, callback, wrapper: None };
            let count: &mut usize = &mut self.declared.get_mut(library)?.functions;
            self.bindings.push(Binding {
                library,
                number: std::mem::replace(count, *count + 1),
                c_name: saved.c_name.clone(),
            });
            vm.foreign_mut().functions.push(function);
            Some(())
        };
        saved
            .c_functions
            .iter()
            .try_for_each(|function| restore(function).ok_or_else(|| impossible("C function")))
    }
}
