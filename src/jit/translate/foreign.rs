//! Calls of C, and fetches and stores in C's memory.

use std::ops::Range;

use super::history::Event;
use super::model::class_of;
use super::path::{Caution, Path};
use super::translator::Translator;
use crate::jit::context::{C_SLOTS, REFUSED, SITE, direct_number, field};
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Area, Binary, Class, Condition, Inst, Location, Sum, Test};
use crate::platform::c::Wrapper;
use crate::vm::foreign::signature::{Kind, Signature};
use crate::vm::foreign::{FOREIGN_START, Function};
use crate::vm::instruction::Op;
use crate::vm::layout::{GUARD, VARIABLES};
use crate::vm::stack::Stack::{self, Data, Float};

/// Records the current cell, so that a crash can be traced to its line.
fn note_site(path: &mut Path) {
    let pc: usize = path.state.point.pc;
    path.values.emit(Inst::Store(field(SITE), Const(pc as i64)));
}

/// Returns the wrapper and the signature of the function whose number is on top, if native code may call it.
fn callee<'a>(path: &mut Path<'a>) -> Option<(Wrapper, &'a Signature)> {
    let Const(number) = path.peek(Data, 0) else { return None };
    let Function { signature, callback: None, wrapper } = path.vm.foreign().function(number).ok()? else {
        return None;
    };
    Some((wrapper.filter(|_| path.values.has_wide_cells())?, signature))
}

/// An argument of a C function.
struct Argument {
    kind: Kind,
    slot: usize,
    /// The float or the first cell. The second cell of a double-cell number does not go to C.
    value: Value,
    /// The length of a string.
    length: Option<Value>,
}

fn arguments(path: &mut Path, signature: &Signature) -> Vec<Argument> {
    // The function's number lies on top of the cells.
    let (mut cell, mut float): (i32, i32) =
        (signature.arguments.cells as i32, signature.arguments.floats as i32 - 1);
    let read = |&(kind, slot): &(Kind, usize)| {
        let value: Value = if kind == Kind::Float { path.peek(Float, float) } else { path.peek(Data, cell) };
        let length: Option<Value> = (kind == Kind::Text).then(|| path.peek(Data, cell - 1));
        cell -= kind.cells() as i32;
        float -= i32::from(kind == Kind::Float);
        Argument { kind, slot, value, length }
    };
    signature.arguments.items.iter().map(read).collect()
}

fn is_within(path: &mut Path, value: Value, range: Range<i64>) -> Condition {
    let distance: Value = path.values.add(value, range.start.wrapping_neg());
    Condition::new(Test::Below, distance, Const(range.end.wrapping_sub(range.start)))
}

/// Returns the conditions under which the interpreter must make the call. An address may be in a stack, in code or
/// in the dictionary, and the interpreter prepares for C to write there. A string may lie outside the machine's data,
/// and the interpreter checks its range.
fn needs_care(path: &mut Path, signature: &Signature) -> Vec<Condition> {
    let mut conditions: Vec<Condition> = Vec::new();
    let (heap, end): (usize, i64) = (path.vm.layout().heap(), path.vm.bytes().len() as i64);
    for Argument { kind, value: address, length, .. } in arguments(path, signature) {
        if let Some(length) = length {
            let room: Value = path.values.binary(Binary::Sub, Const(end), address);
            conditions.push(is_within(path, address, VARIABLES as i64..end).negated());
            conditions.push(Condition::new(Test::Below, room, length));
        } else if kind == Kind::Address {
            let known: Option<Range<usize>> =
                path.vm.unwatched().around(path.values.linear(address).offset as usize, heap);
            let data: Range<usize> = known.or(path.vm.unwatched().likely_data()).unwrap_or(heap..heap);
            conditions.push(Condition::new(Test::Less, address, Const(0)));
            conditions.push(is_within(path, address, GUARD as i64..data.start as i64));
            conditions.push(is_within(path, address, data.end as i64..heap as i64));
        }
    }
    conditions
}

/// Adds `to - from` to a value that points into the machine's memory as it appears at `from`.
fn rebase(path: &mut Path, value: Value, from: i64, to: i64) -> Value {
    let is_own: Condition =
        is_within(path, value, from + GUARD as i64..from + path.vm.bytes().len() as i64 + 1);
    let moved: Value = path.values.add(value, to - from);
    path.values.select(is_own, moved, value)
}

/// Passes the arguments through the context, calls the wrapper, and pushes its result.
fn call_directly(path: &mut Path, wrapper: Wrapper, signature: &Signature) {
    let base: i64 = path.vm.base_in_c().unwrap_or_default();
    for Argument { kind, slot, value, length } in arguments(path, signature) {
        let value: Value = match kind {
            Kind::Address => rebase(path, value, 0, base),
            Kind::Text => path.values.add(value, base),
            _ => value,
        };
        for (value, slot) in [value].into_iter().chain(length).zip(slot..) {
            path.values.emit(Inst::Store(field(C_SLOTS + slot), value));
        }
    }
    path.charge();
    note_site(path);
    let slots: i64 = base + (C_SLOTS * size_of::<u64>()) as i64;
    let operands: [Option<Value>; 4] = [Some(Const(wrapper.address())), Some(Const(slots)), None, None];
    let number: usize = const { direct_number(Op::CallC).unwrap() };
    let status: Value = path.values.define(Class::Integer, |var| Inst::CallHost(var, number, operands));
    path.require_or_give_up(Condition::new(Test::Less, Const(REFUSED), status));
    // An earlier side exit would repeat the call, and C may have written anywhere.
    path.values.set_side_exit(None);
    path.values.note(Event::Overwritten);
    path.shift(Data, -1 - signature.arguments.cells as i32);
    if signature.arguments.floats > 0 {
        path.shift(Float, -(signature.arguments.floats as i32));
    }
    signature.results.items.iter().for_each(|&(kind, slot)| push_result(path, kind, slot, base));
}

fn push_result(path: &mut Path, kind: Kind, slot: usize, base: i64) {
    let stack: Stack = if kind == Kind::Float { Float } else { Data };
    let value: Value = path.values.load(class_of(stack), field(C_SLOTS + slot));
    let first: Value = match kind {
        Kind::Address | Kind::Function | Kind::Text => rebase(path, value, base, 0),
        _ => value,
    };
    let second: Option<Value> = match kind {
        Kind::Text => Some(path.values.load(Class::Integer, field(C_SLOTS + slot + 1))),
        Kind::Double => Some(path.values.binary(Binary::ShiftSigned, value, Const(i64::from(i64::BITS - 1)))),
        Kind::UnsignedDouble => Some(Const(0)),
        _ => None,
    };
    [first].into_iter().chain(second).for_each(|value| path.push(stack, value));
}

impl Translator<'_> {
    /// Translates `(c-call)`. Returns the next cell, or None if the path has branched.
    pub(super) fn call_c(&mut self, next: usize) -> Option<usize> {
        // C may run Forth, so native code must have returned before the call.
        if self.path.vm.foreign().has_callbacks() {
            self.path.give_up();
            return None;
        }
        let Some((wrapper, signature)) = callee(&mut self.path) else {
            self.call_interpreter(None);
            return None;
        };
        let mut effects = signature.effects();
        effects[0].takes += 1;
        for effect in effects.iter().filter(|effect| effect.takes + effect.gives > 0) {
            self.path.need(effect.stack, effect.takes as i32, effect.room() as i32);
        }
        let conditions: Vec<Condition> = needs_care(&mut self.path, signature);
        if self.path.speculates() && conditions.iter().all(|condition| condition.fold() != Some(true)) {
            conditions.into_iter().for_each(|condition| self.path.require(condition.negated()));
            call_directly(&mut self.path, wrapper, signature);
            return Some(next);
        }
        let values = &mut self.path.values;
        let any: Value = conditions.into_iter().fold(Const(0), |any, condition| {
            let flag: Value = values.select(condition, Const(1), Const(0));
            values.binary(Binary::Or, any, flag)
        });
        let directly = |it: &mut Self| {
            call_directly(&mut it.path, wrapper, signature);
            it.jump(next);
        };
        self.branch(Condition::new(Test::Equal, any, Const(0)), directly, |it| it.call_interpreter(None));
        None
    }
}

/// Returns the condition that the address on top of the data stack is one of C's, or None if it is not worth testing.
pub fn is_in_c(path: &mut Path) -> Option<Condition> {
    path.vm.base_in_c()?;
    let address: Value = path.peek(Data, 0);
    let is_likely: bool = path.values.linear(address).offset >= FOREIGN_START;
    (is_likely || (address.var().is_some() && path.caution() > Caution::Lowest))
        .then(|| Condition::new(Test::Less, address, Const(FOREIGN_START)).negated())
}

/// Returns the location of an address in C's memory, which nothing can check.
pub fn location(path: &mut Path, address: Value, bytes: usize) -> Location {
    note_site(path);
    Location { area: Area::Foreign, index: Sum::of(address), bytes: bytes as u8 }
}
