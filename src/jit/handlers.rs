//! The pending handlers: the catches that native code has recorded in the context.
//!
//! Native code begins and ends a `catch` with a few stores. The driver is told of a `catch` only if the
//! interpreter runs while the `catch` is open.

use super::context::{FLOOR, HANDLER_FIELDS, HANDLER_MASK, HANDLER_ROOM, HANDLERS, OUTER_FLOOR, PENDING};
use super::runtime::{Runtime, publish_floor};
use crate::vm::Vm;
use crate::vm::stack::{PerStack, Stack};

pub struct PendingHandler {
    /// The position of the handler, which is also the number of fields that the outer handlers take.
    position: usize,
    pub pointers: PerStack<i64>,
    pub outer_floor: u64,
}

/// Reads the handler at `position`. Returns None unless its floors are valid return stack pointers.
#[inline(always)]
fn handler_at(vm: &mut Vm, position: usize) -> Option<PendingHandler> {
    let fields: &[u64] = &vm.reserved()[HANDLERS + (position & HANDLER_MASK)..][..HANDLER_FIELDS];
    let pointers: PerStack<i64> = std::array::from_fn(|stack| fields[stack] as i64);
    let is_valid: bool =
        fields[Stack::Return as usize].max(fields[OUTER_FLOOR]) <= Stack::Return.capacity() as u64;
    is_valid.then_some(PendingHandler { position, pointers, outer_floor: fields[OUTER_FLOOR] })
}

#[inline(always)]
pub fn innermost(vm: &mut Vm) -> Option<PendingHandler> {
    let position: usize = (vm.reserved()[PENDING] as usize).checked_sub(HANDLER_FIELDS)?;
    handler_at(vm, position)
}

/// Ends the `catch` of the innermost handler.
#[inline(always)]
pub fn pop(vm: &mut Vm, innermost: &PendingHandler) {
    (vm.reserved()[PENDING], vm.reserved()[FLOOR]) = (innermost.position as u64, innermost.outer_floor);
}

/// Tells the driver of the pending handlers. This must be done before the interpreter runs.
#[inline(always)]
pub fn announce<R: Runtime>(runtime: &mut R) {
    if runtime.parts().0.reserved()[PENDING] != 0 {
        announce_all(runtime);
    }
}

#[inline(never)]
fn announce_all<R: Runtime>(runtime: &mut R) {
    let fields = std::mem::take(&mut runtime.parts().0.reserved()[PENDING]) as usize;
    for position in (0..fields.min(HANDLER_ROOM)).step_by(HANDLER_FIELDS) {
        if let Some(handler) = handler_at(runtime.parts().0, position) {
            runtime.begin_catch(handler.pointers);
        }
    }
    publish_floor(runtime.parts().0);
}
