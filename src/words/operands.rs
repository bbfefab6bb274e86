//! Helpers that many host words share for taking operands and returning results.

use super::system::System;
use crate::base::attempt::{Attempt, NotDone};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::files::failure::is_file_error;
use crate::host::{STDOUT, World};
use crate::outer::Outer;
use crate::outer::source::spanning;
use crate::outer::variables::OUTPUT_FP;

use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::layout::MEM;
use crate::vm::stack::Stack;

/// The most bytes in a string operand. Names, paths and commands are short, and this limit keeps a bogus
/// length from causing a huge copy.
pub const LONGEST: usize = 1 << 20;

/// Returns the handle that output goes to, as set by `output-fp`.
#[inline]
pub fn output(vm: &Vm) -> i64 {
    match vm.get(OUTPUT_FP) {
        0 => STDOUT,
        handle => handle,
    }
}

#[inline]
pub fn print(vm: &Vm, world: &mut World, bytes: &[u8]) -> Result<()> {
    world.write(output(vm), bytes)
}

/// Writes a range of the machine's memory.
#[inline]
pub(super) fn write_from(
    vm: &mut Vm,
    world: &mut World,
    address: i64,
    length: i64,
    handle: i64,
) -> Result<()> {
    if vm.is_in_window(address) {
        return world.write(handle, &vm.gather(address, length)?);
    }
    let bytes: usize = vm.read(address, length)?.len();
    vm.meter_mut().spend_on_bytes(bytes)?;
    world.write(handle, vm.read(address, length)?)
}

/// Pops the address of a 0-terminated string, and returns a copy of the string.
pub(super) fn pop_string(vm: &mut Vm) -> Result<Vec<u8>> {
    pop_string_span(vm).and_then(|[address, length]| copy_out(vm, address, length))
}

/// Pops the address of a 0-terminated string, and returns the address and the length.
pub(super) fn pop_string_span(vm: &mut Vm) -> Result<[i64; 2]> {
    const HINT: &str = "this word takes a 0-terminated string, not an address and a length; write `z\"` for `s\"`, or convert with `s>z`";
    let address: i64 = vm.pop()?;
    let is_length = || {
        address >= 0
            && vm
                .peek(Stack::Data, 0)
                .is_ok_and(|below| below >= MEM as i64 && vm.read(below, address).is_ok())
    };
    let text: &[u8] = vm.string(address).map_err(|error| error.with_any_hint(is_length().then_some(HINT)))?;
    Ok([address, text.len() as i64])
}

/// Pops an address and a length, and returns a copy of that string.
pub(super) fn pop_text(vm: &mut Vm) -> Result<Vec<u8>> {
    let [address, length] = vm.take()?;
    copy_out(vm, address, length)
}

pub(super) fn copy_out(vm: &mut Vm, address: i64, length: i64) -> Result<Vec<u8>> {
    if vm.read(address, length)?.len() > LONGEST {
        return Err(Error::new(code::STRING_TOO_LONG, "string too long: a name or command may have 1 MiB"));
    }
    vm.meter_mut().spend_on_bytes(length as usize)?;
    Ok(vm.read(address, length)?.to_vec())
}

/// Parses the next word of the source and returns its entry. Fails if the word is undefined.
pub fn named_entry(vm: &mut Vm, outer: &mut Outer) -> Attempt<Entry> {
    let name: Vec<u8> = spanning::name(vm, &mut outer.sources)?;
    let entry: Entry = outer.names.require(vm, &name)?;
    outer.names.note_found(Some(entry));
    Ok(entry)
}

/// Pops `N` cells, runs `work` on them, and pushes its `M` results and an ior of 0. After a file error,
/// pushes `M` zeros and the error's code as the ior. Any other error is thrown.
pub(super) fn with_ior<const N: usize, const M: usize>(
    system: &mut System,
    work: impl FnOnce(&mut System, [i64; N]) -> Result<[i64; M]>,
) -> Result<()> {
    let cells: [i64; N] = system.vm.take()?;
    let done: Result<[i64; M]> = work(system, cells);
    give_with_ior(system, done)
}

/// Works like `with_ior`, for `work` that may have to wait.
pub fn waiting_with_ior<const N: usize, const M: usize>(
    system: &mut System,
    work: impl FnOnce(&mut System, [i64; N]) -> Attempt<[i64; M]>,
) -> Attempt<()> {
    let cells: [i64; N] = system.vm.take()?;
    let done: Result<[i64; M]> = match work(system, cells) {
        Ok(results) => Ok(results),
        Err(NotDone::Failed(error)) => Err(error),
        Err(waiting) => return Err(waiting),
    };
    Ok(give_with_ior(system, done)?)
}

#[inline]
fn give_with_ior<const M: usize>(system: &mut System, done: Result<[i64; M]>) -> Result<()> {
    let (results, ior): ([i64; M], i64) = match done {
        Ok(results) => (results, 0),
        Err(error) if is_file_error(&error) => {
            let ior: i64 = error.code();
            system.messages.remember(&system.vm, error);
            ([0; M], ior)
        }
        Err(error) => return Err(error),
    };
    system.vm.give(results)?;
    system.vm.push(ior)
}
