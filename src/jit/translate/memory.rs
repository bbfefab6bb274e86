//! Fetches and stores, including those that reach the stacks and their pointers.

use std::ops::Range;

use super::foreign;
use super::history::Event;
use super::model::Model;
use super::path::Path;
use super::values::Derivation;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Binary, Class, Condition, Guard, Inst, Location, Sum, Test};
use crate::jit::tuning::{REACH, SHORT_MOVE};
use crate::vm::float::{FLOAT_BYTES, SINGLE_BYTES};
use crate::vm::instruction::Op;
use crate::vm::layout::{GUARD, STACK_MARGIN, VARIABLES, WIDEST_CELL};
use crate::vm::meter::steps_for;
use crate::vm::stack::SLOTS;
use crate::vm::stack::Stack::{self, Data, Float, Return};

/// What an address is known to refer to.
enum Target {
    Pointer(Stack),
    /// The stack slot at this depth below the top.
    Slot(Stack, i32),
    /// Probably somewhere in the stacks.
    Stacks,
    Memory,
}

/// How far an address has been checked. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum AddressCheck {
    Unchecked,
    Valid,
    Unwatched,
}

/// Classifies an address, so that an access to a stack can use the model instead of memory. The top `hidden`
/// cells of the data stack are the instruction's own operands, and are never resolved to a `Slot`.
fn target(path: &mut Path, address: Value, bytes: usize, hidden: i64) -> Target {
    if path.is_in_c {
        return Target::Memory;
    }
    let cell = path.vm.layout().cell as i64;
    let sum: Sum = path.values.linear(address);
    for stack in Stack::ALL {
        let from_start: i64 = sum.offset.wrapping_sub(stack.start() as i64);
        if address == Const(stack.pointer() as i64) && bytes as i64 == cell {
            return Target::Pointer(stack);
        }
        let base: Option<Sum> = path.model(stack).base.map(|base| path.values.linear(base));
        let scaled: Option<Sum> = base.and_then(|base| base.shifted(path.vm.layout().shift() as u8));
        let is_relative: bool = scaled.is_some_and(|scaled| scaled.above(sum).is_some());
        let reach: i64 = if is_relative && sum.root.is_some() { SLOTS as i64 / 4 } else { REACH };
        if !(-reach * cell..reach * cell).contains(&from_start) {
            continue;
        }
        if let Some(base) = base.filter(|_| is_relative)
            && (bytes as i64, from_start % cell, stack.slot_bytes(bytes)) == (cell, 0, bytes)
        {
            let depth: i64 =
                base.offset.wrapping_add(i64::from(path.number_of(stack, 0)) - from_start / cell);
            if (if stack == Data { hidden } else { 0 }..reach).contains(&depth) {
                return Target::Slot(stack, depth as i32);
            }
        }
        if sum.root.is_some() {
            return Target::Stacks;
        }
    }
    if sum.root.is_none() && sum.offset < VARIABLES as i64 { Target::Stacks } else { Target::Memory }
}

/// Returns the condition that the address on top of the data stack lies above the stacks, or None if the address
/// is known well enough not to need the test.
pub fn is_above_stacks(path: &mut Path) -> Option<Condition> {
    let address: Value = plain_address(path, 0).filter(|address| address.var().is_some())?;
    Some(Condition::new(Test::Less, address, Const(VARIABLES as i64)).negated())
}

/// Returns what recent checks have proved about `address`. A check also covers the addresses within
/// `STACK_MARGIN` of the one checked, such as the other fields of a record.
fn coverage(path: &Path, address: Value) -> AddressCheck {
    // `wrap` emits no `Narrow` for a flag, and the verifier would need one to reuse an earlier check.
    if matches!(path.values.derivation(address), Derivation::Flag { .. }) {
        return AddressCheck::Unchecked;
    }
    let sum: Sum = path.values.linear(address);
    let covering = path.values.recent().filter_map(|event| match *event {
        Event::Checked { address, is_unwatched } => {
            let shown: AddressCheck =
                if is_unwatched { AddressCheck::Unwatched } else { AddressCheck::Valid };
            (sum.above(address)?.unsigned_abs() <= STACK_MARGIN as u64).then_some(shown)
        }
        _ => None,
    });
    covering.max().unwrap_or(AddressCheck::Unchecked)
}

/// Emits a guard that the address is in `range`, and far enough from the end of the range that the check also
/// covers the nearby addresses above it.
fn check_address(path: &mut Path, address: Value, range: Range<usize>, is_unwatched: bool) {
    path.check(address, range.start as i64, (range.end - STACK_MARGIN - WIDEST_CELL) as i64);
    if address.var().is_some() {
        path.values.note(Event::Checked { address: path.values.linear(address), is_unwatched });
    }
}

/// Returns true if the address can be treated as unwatched. Variables and arrays usually lie in a range with
/// no watched cell, so this looks for such a range around the constant part of the address. A variable
/// address gets a guard that it is in the range, which is a speculation.
fn check_unwatched(path: &mut Path, address: Value) -> bool {
    let Sum { root, offset, .. } = path.values.linear(address);
    let margin: usize = if root.is_some() { STACK_MARGIN } else { 0 };
    let has_margins = |window: &Range<usize>| {
        (window.start + margin..window.end - margin - WIDEST_CELL).contains(&(offset as usize))
    };
    let window: Option<Range<usize>> =
        path.vm.unwatched().around(offset as usize, path.vm.bytes().len()).filter(has_margins);
    let Some(window) = window.filter(|_| root.is_none() || path.speculates()) else {
        return false;
    };
    if root.is_some() {
        check_address(path, address, window.start + margin..window.end, true);
    }
    path.fixups.unwatched.push(window);
    true
}

/// Checks an address for reading, and returns its location. A reused check may admit an address just below
/// the variables. That is safe, because the address then lies in the margin after the stacks, and no part of
/// that margin is kept in registers.
fn readable(path: &mut Path, mut address: Value, bytes: usize) -> Location {
    if coverage(path, address) >= AddressCheck::Valid {
        // With 32-bit cells, the earlier check covers only the low half of the value.
        address = path.values.wrap(address);
    } else if address.var().is_none() || !check_unwatched(path, address) {
        check_address(path, address, VARIABLES..path.vm.bytes().len(), false);
    }
    path.values.bytes_at(address, bytes)
}

/// Returns the bounds for the write barrier's quick test. Nearly all stores go to the heap, or to the data
/// between the code and the names, and those need not read the barrier's marks.
fn shortcut(path: &mut Path) -> Option<[u32; 3]> {
    let data: Range<usize> = path.vm.unwatched().likely_data()?;
    let heap: u32 = i32::try_from(path.vm.layout().heap()).ok()? as u32;
    path.fixups.unwatched.push(data.clone());
    Some([data.start as u32, (data.end - WIDEST_CELL) as u32, heap])
}

/// Like `readable`, but also emits the write barrier, unless the address is known to be unwatched.
fn writable(path: &mut Path, address: Value, bytes: usize) -> Location {
    let (sum, cell): (Sum, usize) = (path.values.linear(address), path.vm.layout().cell);
    let is_unwatched: bool =
        coverage(path, address) == AddressCheck::Unwatched || check_unwatched(path, address);
    let access: Location = readable(path, address, bytes);
    if is_unwatched {
        return access;
    }
    let is_aligned: bool = (sum.root.is_none() || 1 << sum.shift >= cell) && sum.offset % cell as i64 == 0;
    let shortcut: Option<[u32; 3]> = sum.root.and_then(|_| shortcut(path));
    for offset in (0..bytes as i64).step_by(cell) {
        path.guard(Guard::Unwatched {
            address: access.index.plus(offset),
            may_straddle: bytes > 1 && !is_aligned,
            shortcut,
        });
    }
    access
}

/// Returns the value that the path last loaded from or stored to these bytes, if no later store can have
/// changed them.
fn recalled(path: &Path, address: Sum, bytes: u8) -> Option<Value> {
    for event in path.values.recent() {
        match *event {
            Event::Loaded { address: known, bytes: size, value } if (known, size) == (address, bytes) => {
                return Some(value);
            }
            Event::Stored { address: known, bytes: size, value } => {
                match path.vm.layout().wrap(address.above(known)?) {
                    0 if size == bytes && bytes > 1 => return Some(value),
                    above if above >= size.into() || above <= -i64::from(bytes) => {}
                    _ => return None,
                }
            }
            Event::Overwritten => return None,
            _ => {}
        }
    }
    None
}

pub fn read(path: &mut Path, address: Value, bytes: usize, class: Class) -> Value {
    if path.is_in_c {
        let location: Location = foreign::location(path, address, bytes);
        return path.values.load(class, location);
    }
    let sum: Sum = path.values.linear(address);
    recalled(path, sum, bytes as u8).unwrap_or_else(|| {
        let access: Location = readable(path, address, bytes);
        let value: Value = path.values.load(class, access);
        path.values.note(Event::Loaded { address: sum, bytes: access.bytes, value });
        value
    })
}

/// Stores the result of `value`. The closure is called after the guards on the address, so it may change the
/// stack model.
fn write(path: &mut Path, address: Value, bytes: usize, value: impl FnOnce(&mut Path) -> Value) {
    let access: Location =
        if path.is_in_c { foreign::location(path, address, bytes) } else { writable(path, address, bytes) };
    let value: Value = value(path);
    path.values.emit(Inst::Store(access, value));
    // A pointer of C's may lead into the machine.
    let stored = Event::Stored { address: path.values.linear(address), bytes: access.bytes, value };
    path.values.note(if path.is_in_c { Event::Overwritten } else { stored });
}

/// Returns the value at the address on top of the data stack.
fn fetched(path: &mut Path, bytes: usize, class: Class) -> Value {
    let address: Value = path.peek(Data, 0);
    match target(path, address, bytes, 0) {
        Target::Pointer(stack) => path.pointer(stack),
        Target::Slot(stack, depth) => {
            path.need_slot(stack, depth);
            path.peek(stack, depth)
        }
        Target::Stacks => {
            path.check(address, GUARD as i64, (path.vm.bytes().len() - bytes) as i64);
            path.write_all();
            path.values.load(class, path.values.bytes_at(address, bytes))
        }
        Target::Memory => read(path, address, bytes, class),
    }
}

pub fn fetch(path: &mut Path, bytes: usize) {
    let value: Value = fetched(path, bytes, Class::Integer);
    path.poke(Data, 0, value);
}

/// Translates `!` or `c!`, or `+!` if `adds` is set. Returns false if the interpreter must do the store.
pub fn store(path: &mut Path, bytes: usize, adds: bool) -> bool {
    let (operand, address): (Value, Value) = (path.peek(Data, 1), path.peek(Data, 0));
    let new = |it: &mut Path, old: &dyn Fn(&mut Path) -> Value| {
        let old: Value = if adds { old(it) } else { return operand };
        it.values.wrapping_add(old, operand)
    };
    match target(path, address, bytes, 2) {
        Target::Stacks | Target::Pointer(Return) => return false,
        Target::Pointer(Data) if adds => return false,
        Target::Pointer(stack) => {
            let pointer: Value = new(path, &|it| it.pointer(stack));
            set_pointer(path, stack, pointer);
            return true;
        }
        Target::Slot(stack, depth) => {
            path.need_slot(stack, depth);
            let value: Value = new(path, &|it| it.peek(stack, depth));
            path.poke(stack, depth, value);
        }
        Target::Memory => {
            write(path, address, bytes, |it| new(it, &|it| read(it, address, bytes, Class::Integer)))
        }
    }
    path.shift(Data, -2);
    true
}

/// Returns the address at `depth` on the data stack, or None if the address seems to be in a stack.
fn plain_address(path: &mut Path, depth: i32) -> Option<Value> {
    let address: Value = path.peek(Data, depth);
    matches!(target(path, address, 1, 0), Target::Memory).then_some(address)
}

/// Translates `f@` or `sf@`.
pub fn fetch_float(path: &mut Path, op: Op) {
    let bits: Value = if op == Op::FFetch {
        fetched(path, FLOAT_BYTES, Class::Float)
    } else {
        let single: Value = fetched(path, SINGLE_BYTES, Class::Integer);
        path.values.define(Class::Float, |var| Inst::Float(var, op, single, single))
    };
    path.shift(Data, -1);
    path.push(Float, bits);
}

/// Translates `f!` or `sf!`. Returns false if the interpreter must do the store.
pub fn store_float(path: &mut Path, op: Op) -> bool {
    let Some(address) = plain_address(path, 0) else { return false };
    if op == Op::FStore {
        write(path, address, FLOAT_BYTES, |it| it.pop(Float));
    } else {
        write(path, address, SINGLE_BYTES, |it| {
            let bits: Value = it.pop(Float);
            let single: Value = it.values.define(Class::Integer, |var| Inst::Float(var, op, bits, bits));
            it.values.wrap(single)
        });
    }
    path.shift(Data, -1);
    true
}

/// Splits a short range, whose constant length is at `depth`, into equal pieces that one load or store can take.
/// The last piece may overlap the one before. Returns the size of a piece, and the offset of each.
fn pieces(path: &mut Path, depth: i32) -> Option<(usize, Vec<i64>)> {
    let Const(length @ 1..=SHORT_MOVE) = path.peek(Data, depth) else { return None };
    // Metered code leaves a range that costs extra steps to the helper, which charges them.
    (!path.is_metered() || steps_for(length as usize) == 0).then_some(())?;
    let size: usize = [FLOAT_BYTES, SINGLE_BYTES, 1].into_iter().find(|&size| size as i64 <= length)?;
    Some((size, (0..length).step_by(size).map(|offset| offset.min(length - size as i64)).collect()))
}

/// Stores one value for each piece, and drops the three operands. All guards come before the first store.
fn write_pieces(path: &mut Path, start: Value, (size, offsets): (usize, Vec<i64>), values: &[Value]) {
    let check = |offset: i64| {
        let address: Value = path.values.wrapping_add(start, Const(offset));
        writable(path, address, size)
    };
    let places: Vec<Location> = offsets.into_iter().map(check).collect();
    places.into_iter().zip(values).for_each(|(place, &value)| path.values.emit(Inst::Store(place, value)));
    path.values.note(Event::Overwritten);
    path.shift(Data, -3);
}

/// Translates `cmove` with a short, constant length. Returns false for any other length.
pub fn short_move(path: &mut Path) -> bool {
    let (Some((size, offsets)), Some(to), Some(from)) =
        (pieces(path, 0), plain_address(path, 1), plain_address(path, 2))
    else {
        return false;
    };
    let load = |&offset: &i64| {
        let address: Value = path.values.wrapping_add(from, Const(offset));
        let place: Location = readable(path, address, size);
        // The float registers are mostly free, and nothing is computed with these values.
        path.values.load(if size == FLOAT_BYTES { Class::Float } else { Class::Integer }, place)
    };
    let values: Vec<Value> = offsets.iter().map(load).collect();
    write_pieces(path, to, (size, offsets), &values);
    true
}

/// Translates `fill` with a short, constant length. Returns false for any other length.
pub fn short_fill(path: &mut Path) -> bool {
    const ONES: Value = Const(i64::from_le_bytes([1; _]));
    let (Some((size, offsets)), Some(to)) = (pieces(path, 1), plain_address(path, 2)) else {
        return false;
    };
    let value: Value = path.peek(Data, 0);
    let byte: Value = path.values.binary(Binary::And, value, Const(u8::MAX.into()));
    let values: Vec<Value> = vec![path.values.binary(Binary::Mul, byte, ONES); offsets.len()];
    write_pieces(path, to, (size, offsets), &values);
    true
}

/// Translates a store to a stack's pointer. For stacks other than the data stack, a small constant change
/// only moves the top in the model, so the slots stay in registers.
fn set_pointer(path: &mut Path, stack: Stack, pointer: Value) {
    let old: Value = path.pointer(stack);
    let by: Option<i64> = path.values.linear(pointer).above(path.values.linear(old));
    if let Some(by) = by.filter(|by| stack != Data && (-REACH..REACH).contains(by)) {
        path.need(stack, -by.min(0) as i32, by.max(0) as i32);
        path.shift(stack, by as i32);
        return path.shift(Data, -2);
    }
    path.write_catches();
    path.check(pointer, 0, stack.capacity() as i64);
    path.shift(Data, -2);
    path.write_slots_but(stack, |_| false);
    *path.model(stack) = Model::at(pointer);
    path.open_checks[stack as usize] = None;
}
