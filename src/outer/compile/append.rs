//! Appending cells and numbers to the code at `here`.

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::outer::variables::{CODE_END, HERE, SCRATCH_END};
use crate::vm::Vm;
use crate::vm::encoding::LIT;
use crate::vm::instruction::Op;
use crate::vm::layout::{LAST, Layout, SCRATCH_CELLS};

#[inline]
pub fn compile(vm: &mut Vm, cell: i64) -> Result<()> {
    let (here, layout): (i64, Layout) = (vm.get(HERE), vm.layout());
    if here >= layout.scratch() as i64 && [layout.code_cells() as i64, vm.get(SCRATCH_END)].contains(&here) {
        let message = format!(
            "out of memory: a control structure outside a definition is limited to about {SCRATCH_CELLS} cells"
        );
        return Err(Error::new(code::OUT_OF_MEMORY, message));
    }
    let address: usize = layout.code_address(vm.target(here)?);
    let end: i64 = match vm.get(CODE_END) {
        0 => vm.get(LAST),
        end => end.min(vm.get(LAST)),
    };
    if address <= layout.mem_end() && (address + layout.cell) as i64 > end {
        return Err(Error::out_of_memory("code space"));
    }
    vm.store(address as i64, cell)?;
    vm.set(HERE, here + 1);
    Ok(())
}

pub fn compile_number(vm: &mut Vm, number: i64) -> Result<()> {
    match vm.encoding().literal(number) {
        Some(cell) => compile(vm, cell),
        None => compile(vm, LIT).and_then(|()| compile(vm, number)),
    }
}

pub fn compile_float(vm: &mut Vm, value: f64) -> Result<()> {
    vm.layout().split(value.to_bits().into()).into_iter().try_for_each(|half| compile_number(vm, half))?;
    compile(vm, vm.encoding().intrinsic(Op::FromBits))
}
