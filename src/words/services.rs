//! Runs what the VM cannot run by itself: host words, and the primitives that need the source or the outside
//! world.

use std::path::PathBuf;

use super::c;
use super::operands::{output, pop_string, pop_string_span, pop_text, print, write_from};
use super::system::{Outcome, System};
use crate::base::attempt::Attempt;
use crate::diagnostic::error::Result;
use crate::host::World;
use crate::host::files::failure::is_file_error;
use crate::host::files::opening::OpenMode;
use crate::host::grants::Access;
use crate::outer::compile::definitions;
use crate::outer::rules::InputPointer;
use crate::outer::source::spanning;
use crate::vm::Vm;
use crate::vm::instruction::{Op, ops};
use crate::vm::stack::Stack;
use crate::vm::step::Service;

#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub fn serve(system: &mut System, service: Service) -> Result<Outcome> {
    match service {
        Service::Op(Op::CallC) => c::table::call(system),
        Service::Op(op) => Outcome::of(serve_primitive(system, op)),
        Service::Host(number) => match system.host_words.get(number) {
            Some(word) => (word.run)(system),
            None => Ok(Outcome::Closure(number - system.host_words.len())),
        },
    }
}

#[inline(never)]
#[allow(unreachable_patterns, reason = "`ops!` repeats instructions")]
fn serve_primitive(System { vm, outer, world, messages, boot, .. }: &mut System, op: Op) -> Attempt<Outcome> {
    match op {
        Op::Emit => vm.pop().and_then(|byte| print(vm, world, &[byte as u8]))?,
        Op::ZType => pop_string_span(vm)
            .and_then(|[address, length]| write_from(vm, world, address, length, output(vm)))?,
        Op::Type => {
            vm.take().and_then(|[address, length]| write_from(vm, world, address, length, output(vm)))?
        }
        Op::Key => vm.push(world.key()?.map_or(-1, i64::from))?,
        Op::KeyReady => vm.push(world.has_key()?.into())?,
        Op::Timer => vm.push(world.now().as_micros() as i64)?,
        Op::Ms => {
            // Each microsecond counts as a step, so that the budget also limits waiting.
            let microseconds: u64 = (vm.pop()?.max(0) as u64).saturating_mul(1000);
            vm.meter_mut().require(microseconds)?;
            return Ok(Outcome::Sleep(microseconds));
        }
        Op::Find => {
            let name: Vec<u8> = spanning::next_word(vm, &mut outer.sources)?;
            let entry = outer.names.look_up(vm, &name)?;
            outer.names.note_found(entry);
            vm.push(entry.map_or(0, |entry| entry.address as i64))?;
        }
        Op::AddWord => {
            let name: Vec<u8> = definitions::new_name(vm, outer)?;
            outer.names.define_here(vm, &name, 0)?;
        }
        Op::Outer => {
            let address: i64 = vm.pop()?;
            let start: usize = vm.range(address, 1)?.start;
            let length: usize =
                if outer.rules().position == InputPointer::Offset { vm.string(address)?.len() } else { 0 };
            outer.sources.push_memory(vm, start..start + length)?;
            return Ok(Outcome::Interpret);
        }
        Op::Abort => pop_text(vm).map(|text| messages.set_abort(&text))?,
        Op::Catch => return Ok(Outcome::BeginCatch),
        Op::Uncatch => return Ok(Outcome::EndCatch),
        Op::Throw => {
            let code: i64 = vm.pop()?;
            return Err(messages.recall(vm, code).into());
        }
        Op::FOpen => {
            fopen(vm, world)?;
            boot.note_fopen(vm.peek(Stack::Data, 0)? == 0);
        }
        Op::FClose => world.close(vm.pop()?)?,
        Op::FRead => {
            let [address, length, handle] = vm.take()?;
            let count: usize = world.read(handle, vm.buffer(address, length)?)?;
            vm.push(count as i64)?;
        }
        Op::FWrite => {
            let [address, length, handle] = vm.take()?;
            write_from(vm, world, address, length, handle).and_then(|()| vm.push(length))?;
        }
        Op::System => world.system(&pop_string(vm)?)?,
        Op::CallC | ops!(NotService) => debug_assert!(false, "`{}` is no service", op.doc().name),
    }
    Ok(Outcome::Done)
}

fn fopen(vm: &mut Vm, world: &mut World) -> Result<()> {
    world.grants().require(Access::Files)?;
    let mode: Option<OpenMode> = OpenMode::parse(&pop_string(vm)?);
    let name: PathBuf = world.locate(&pop_string(vm)?);
    match mode.map(|mode| world.open(&name, mode)) {
        Some(Ok(handle)) => vm.push(handle),
        Some(Err(error)) if !is_file_error(&error) => Err(error),
        _ => vm.push(0),
    }
}
