//! The host words that standard Forth's blocks build on.

use std::path::PathBuf;

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::host::files::blocks::{self, BLOCK_BYTES};
use crate::host::grants::Access;
use crate::outer::interpret;
use crate::outer::source::text::{Ending, Origin};
use crate::vm::Vm;
use crate::words::operands::pop_text;
use crate::words::system::{Outcome, System, table};

table! {
    "(read-block)" "addr block name u --"
        "Read a block into addr, from the file whose name is the string name u."
        read;
    "(write-block)" "addr block name u --"
        "Write the buffer at addr as a block of the file whose name is the string name u. Wait until the \
         data is on the disk."
        |s| write(s).and_then(|()| s.world.blocks().sync());
    "(put-block)" "addr block name u --"
        "Write a block as `(write-block)` does, but do not wait for the disk."
        write;
    "(sync-blocks)" "--"
        "Wait until all blocks that have been written are on the disk."
        |s| s.world.blocks().sync();
    "(load-block)" "... addr u -- ..."
        "Interpret a copy of the buffer at addr as block number u."
        |s| pop_block(&mut s.vm).and_then(|(origin, text)| s.outer.sources.push_text(&mut s.vm, origin, &text, Ending::Open)).map(|()| Outcome::Interpret);
    "(chain-block)" "... addr u -- ..."
        "Interpret a copy of the buffer at addr as block number u, in place of the current block."
        chain;
}

/// Pops the operands of a block transfer, and returns the buffer's address, the block's number and the file.
fn pop_operands(System { vm, world, .. }: &mut System) -> Result<(i64, usize, PathBuf)> {
    world.grants().require(Access::Files)?;
    let file: PathBuf = world.locate(&pop_text(vm)?);
    let [address, number] = vm.take()?;
    let number: Option<usize> = number.try_into().ok().filter(|&number| number < blocks::BLOCKS);
    Ok((address, number.ok_or_else(|| Error::from_code(code::INVALID_BLOCK))?, file))
}

fn read(system: &mut System) -> Result<()> {
    let (address, number, file) = pop_operands(system)?;
    let block: Vec<u8> = system.world.blocks().read(&file, number)?;
    system.vm.write(address, &block)
}

fn write(system: &mut System) -> Result<()> {
    let (address, number, file) = pop_operands(system)?;
    let size: usize =
        system.world.blocks().write(&file, number, system.vm.read(address, BLOCK_BYTES as i64)?)?;
    system.vm.meter_mut().spend_on_bytes(size)
}

fn pop_block(vm: &mut Vm) -> Result<(Origin, Vec<u8>)> {
    let [address, number] = vm.take()?;
    Ok((Origin::Block(number), vm.read(address, BLOCK_BYTES as i64)?.into()))
}

fn chain(System { vm, outer, .. }: &mut System) -> Result<Outcome> {
    let (origin, text): (Origin, Vec<u8>) = pop_block(vm)?;
    Ok(if interpret::chain(vm, outer, origin, &text)? { Outcome::Interpret } else { Outcome::Done })
}
