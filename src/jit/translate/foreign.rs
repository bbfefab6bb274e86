//! Calls of C, and fetches and stores in C's memory.

use std::ops::Range;

use super::history::Event;
use super::model::class_of;
use super::path::{Caution, Path};
use super::translator::Translator;
use crate::jit::context::{C_SLOTS, REFUSED, SITE, direct_number, field};
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Area, Binary, Class, Condition, Inst, Location, Sum, Test};
use crate::platform::c::{SLOTS, Wrapper};
use crate::vm::foreign::signature::{Kind, Signature};
use crate::vm::foreign::{FOREIGN_START, Function};
use crate::vm::instruction::Op;
use crate::vm::layout::GUARD;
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
    let is_simple: bool =
        signature.arguments.kinds().chain(signature.results.kinds()).all(|kind| kind.cells() <= 1);
    let is_direct: bool = is_simple && path.values.has_wide_cells() && !path.vm.foreign().has_callbacks();
    Some((wrapper.filter(|_| is_direct)?, signature))
}

fn stack_of(kind: Kind) -> Stack {
    if kind == Kind::Float { Float } else { Data }
}

/// Returns the argument that goes in `slot`. The function's number lies on top of the cells.
fn argument(path: &mut Path, signature: &Signature, slot: usize) -> Value {
    match slot.checked_sub(SLOTS) {
        Some(float) => path.peek(Float, (signature.arguments.floats - 1 - float) as i32),
        None => path.peek(Data, (signature.arguments.cells - slot) as i32),
    }
}

fn is_within(path: &mut Path, value: Value, range: Range<i64>) -> Condition {
    let distance: Value = path.values.add(value, range.start.wrapping_neg());
    Condition::new(Test::Below, distance, Const(range.end.wrapping_sub(range.start)))
}

/// Returns the conditions under which an address may be in a stack, in code or in the dictionary. C must then be
/// called by the interpreter, which prepares for C to write there.
fn needs_care(path: &mut Path, signature: &Signature) -> Vec<Condition> {
    let mut conditions: Vec<Condition> = Vec::new();
    let heap: usize = path.vm.layout().heap();
    for &(_, slot) in signature.arguments.items.iter().filter(|item| item.0 == Kind::Address) {
        let address: Value = argument(path, signature, slot);
        let known: Option<Range<usize>> =
            path.vm.unwatched().around(path.values.linear(address).offset as usize, heap);
        let data: Range<usize> = known.or(path.vm.unwatched().likely_data()).unwrap_or(heap..heap);
        conditions.push(Condition::new(Test::Less, address, Const(0)));
        conditions.push(is_within(path, address, GUARD as i64..data.start as i64));
        conditions.push(is_within(path, address, data.end as i64..heap as i64));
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
    for &(kind, slot) in &signature.arguments.items {
        let value: Value = argument(path, signature, slot);
        let value: Value = if kind == Kind::Address { rebase(path, value, 0, base) } else { value };
        path.values.emit(Inst::Store(field(C_SLOTS + slot), value));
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
    for &(kind, slot) in &signature.results.items {
        let value: Value = path.values.load(class_of(stack_of(kind)), field(C_SLOTS + slot));
        let value: Value =
            if matches!(kind, Kind::Address | Kind::Function) { rebase(path, value, base, 0) } else { value };
        path.push(stack_of(kind), value);
    }
}

impl Translator<'_> {
    /// Translates `(c-call)`. Returns the next cell, or None if the path has branched.
    pub(super) fn call_c(&mut self, next: usize) -> Option<usize> {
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
