//! Fetches and stores, including those that reach the stacks and their pointers.

use std::ops::Range;

use super::history::Event;
use super::model::Model;
use super::translator::Translator;
use super::values::Derivation;
use crate::jit::ir::{Area, Class, Guard, Inst, Location, Sum, Value, Value::Const};
use crate::jit::tuning::REACH;
use crate::vm::float::FLOAT_BYTES;
use crate::vm::layout::{GUARD, STACK_MARGIN, VARIABLES, WIDEST_CELL};
use crate::vm::stack::Stack::{self, Data, Float, Return};

/// What an address is known to lead to.
enum Target {
    Pointer(Stack),
    /// The slot so far below the top.
    Slot(Stack, i32),
    /// Probably somewhere in the stacks.
    Stacks,
    Memory,
}

/// What is known of an address. Each implies those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Coverage {
    Unchecked,
    Valid,
    Unwatched,
}

impl Translator<'_> {
    /// `hidden` cells of the data stack are the instruction's own operands.
    fn target(&mut self, address: Value, bytes: usize, hidden: i64) -> Target {
        let cell = self.vm.layout().cell as i64;
        let sum: Sum = self.linear(address);
        for stack in Stack::ALL {
            let from_start: i64 = sum.offset.wrapping_sub(stack.start() as i64);
            if address == Const(stack.pointer() as i64) && bytes as i64 == cell {
                return Target::Pointer(stack);
            } else if !(-REACH * cell..REACH * cell).contains(&from_start) {
                continue;
            }
            if let Some(base) = self.model(stack).base.map(|base| self.linear(base))
                && base.shifted(self.vm.layout().shift() as u8).is_some_and(|it| it.above(sum).is_some())
                && (bytes as i64, from_start % cell, stack.slot_bytes(bytes)) == (cell, 0, bytes)
            {
                let depth: i64 =
                    base.offset.wrapping_add(i64::from(self.number_of(stack, 0)) - from_start / cell);
                if (if stack == Data { hidden } else { 0 }..REACH).contains(&depth) {
                    return Target::Slot(stack, depth as i32);
                }
            }
            if sum.root.is_some() {
                return Target::Stacks;
            }
        }
        if sum.root.is_none() && sum.offset < VARIABLES as i64 { Target::Stacks } else { Target::Memory }
    }

    /// Leaves unless the slot `depth` below the top is one that holds something.
    pub fn need_slot(&mut self, stack: Stack, depth: i32) {
        self.need(stack, stack.reaching(depth as usize) as i32, 0);
    }

    fn bytes_at(&self, address: Value, bytes: usize) -> Location {
        Location { area: Area::Memory, index: self.exact(address), bytes: bytes as u8 }
    }

    pub fn cell_at(&self, address: Value) -> Location {
        self.bytes_at(address, self.vm.layout().cell)
    }

    /// What the checks of addresses near this one have shown.
    /// One check covers the addresses around it too, such as the other fields of a record.
    fn coverage(&self, address: Value) -> Coverage {
        // A flag needs no narrowing, but the verifier would need that to carry a check over.
        if matches!(self.derivation(address), Derivation::Flag { .. }) {
            return Coverage::Unchecked;
        }
        let sum: Sum = self.linear(address);
        let covering = self.history.recent(self.state.moment).filter_map(|event| match *event {
            Event::Checked { address, is_unwatched } => {
                let shown: Coverage = if is_unwatched { Coverage::Unwatched } else { Coverage::Valid };
                (sum.above(address)?.unsigned_abs() <= STACK_MARGIN as u64).then_some(shown)
            }
            _ => None,
        });
        covering.max().unwrap_or(Coverage::Unchecked)
    }

    /// Leaves unless the address is in `range`, and far enough from its end to cover the addresses above.
    fn check_address(&mut self, address: Value, range: Range<usize>, is_unwatched: bool) {
        self.check(address, range.start as i64, (range.end - STACK_MARGIN - WIDEST_CELL) as i64);
        if address.var().is_some() {
            self.note(Event::Checked { address: self.linear(address), is_unwatched });
        }
    }

    /// A variable, or an element of an array, is most likely where nothing is watched. If this address
    /// seems to be one, this leaves unless it is there, and gives true.
    fn check_unwatched(&mut self, address: Value) -> bool {
        let Sum { root, offset, .. } = self.linear(address);
        let margin: usize = if root.is_some() { STACK_MARGIN } else { 0 };
        let has_margins = |window: &Range<usize>| {
            (window.start + margin..window.end - margin - WIDEST_CELL).contains(&(offset as usize))
        };
        let window: Option<Range<usize>> = self.vm.unwatched_around(offset as usize).filter(has_margins);
        let Some(window) = window.filter(|_| root.is_none() || self.speculates()) else {
            return false;
        };
        if root.is_some() {
            self.check_address(address, window.start + margin..window.end, true);
        }
        self.unwatched.push(window);
        true
    }

    /// The addresses below the variables that a check covers lie in the margin after the stacks, where
    /// nothing is kept in registers.
    fn readable(&mut self, mut address: Value, bytes: usize) -> Location {
        if self.coverage(address) >= Coverage::Valid {
            // With narrow cells, that check says something only of the low half.
            address = self.wrap(address);
        } else if address.var().is_none() || !self.check_unwatched(address) {
            self.check_address(address, VARIABLES..self.vm.bytes().len(), false);
        }
        self.bytes_at(address, bytes)
    }

    /// Nearly all stores go to the data between the code and the names, or to the heap.
    fn shortcut(&mut self) -> Option<[u32; 3]> {
        let data: Range<usize> = self.vm.unwatched_data()?;
        let heap: u32 = i32::try_from(self.vm.layout().heap()).ok()? as u32;
        self.unwatched.push(data.clone());
        Some([data.start as u32, (data.end - WIDEST_CELL) as u32, heap])
    }

    /// Leaves too if anything was derived from the bytes.
    fn writable(&mut self, address: Value, bytes: usize) -> Location {
        let (sum, cell): (Sum, usize) = (self.linear(address), self.vm.layout().cell);
        let is_unwatched: bool =
            self.coverage(address) == Coverage::Unwatched || self.check_unwatched(address);
        let access: Location = self.readable(address, bytes);
        if is_unwatched {
            return access;
        }
        let is_aligned: bool =
            (sum.root.is_none() || 1 << sum.shift >= cell) && sum.offset % cell as i64 == 0;
        let shortcut: Option<[u32; 3]> = sum.root.and_then(|_| self.shortcut());
        for offset in (0..bytes as i64).step_by(cell) {
            self.guard(Guard::Unwatched {
                address: access.index.plus(offset),
                may_straddle: bytes > 1 && !is_aligned,
                shortcut,
            });
        }
        access
    }

    /// What the path has itself loaded from these bytes or stored in them, if that must still be there.
    fn recalled(&self, address: Sum, bytes: u8) -> Option<Value> {
        for event in self.history.recent(self.state.moment) {
            match *event {
                Event::Loaded { address: known, bytes: size, value } if (known, size) == (address, bytes) => {
                    return Some(value);
                }
                Event::Stored { address: known, bytes: size, value } => {
                    match self.vm.layout().wrap(address.above(known)?) {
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

    pub fn read(&mut self, address: Value, bytes: usize, class: Class) -> Value {
        let sum: Sum = self.linear(address);
        self.recalled(sum, bytes as u8).unwrap_or_else(|| {
            let access: Location = self.readable(address, bytes);
            let value: Value = self.load(class, access);
            self.note(Event::Loaded { address: sum, bytes: access.bytes, value });
            value
        })
    }

    /// Stores what `value` gives, once nothing can fail.
    fn write(&mut self, address: Value, bytes: usize, value: impl FnOnce(&mut Self) -> Value) {
        let access: Location = self.writable(address, bytes);
        let value: Value = value(self);
        self.emit(Inst::Store(access, value));
        self.note(Event::Stored { address: self.linear(address), bytes: access.bytes, value });
    }

    pub fn fetch(&mut self, bytes: usize) {
        let address: Value = self.peek(Data, 0);
        let value: Value = match self.target(address, bytes, 0) {
            Target::Pointer(stack) => self.pointer(stack),
            Target::Slot(stack, depth) => {
                self.need_slot(stack, depth);
                self.peek(stack, depth)
            }
            Target::Stacks => {
                self.check(address, GUARD as i64, (self.vm.bytes().len() - bytes) as i64);
                self.write_all();
                self.load(Class::Integer, self.bytes_at(address, bytes))
            }
            Target::Memory => self.read(address, bytes, Class::Integer),
        };
        self.poke(Data, 0, value);
    }

    /// `!`, `c!`, or with `adds`, `+!`. False if the interpreter must do it.
    pub fn store(&mut self, bytes: usize, adds: bool) -> bool {
        let (operand, address): (Value, Value) = (self.peek(Data, 1), self.peek(Data, 0));
        let new = |it: &mut Self, old: &dyn Fn(&mut Self) -> Value| {
            let old: Value = if adds { old(it) } else { return operand };
            it.wrapping_add(old, operand)
        };
        match self.target(address, bytes, 2) {
            Target::Stacks | Target::Pointer(Return) => return false,
            Target::Pointer(Data) if adds => return false,
            Target::Pointer(stack) => {
                let pointer: Value = new(self, &|it| it.pointer(stack));
                self.set_pointer(stack, pointer);
                return true;
            }
            Target::Slot(stack, depth) => {
                self.need_slot(stack, depth);
                let value: Value = new(self, &|it| it.peek(stack, depth));
                self.poke(stack, depth, value);
            }
            Target::Memory => {
                self.write(address, bytes, |it| new(it, &|it| it.read(address, bytes, Class::Integer)))
            }
        }
        self.shift(Data, -2);
        true
    }

    /// The address of the float that is to be fetched or stored, unless that seems to be in a stack.
    fn float_address(&mut self) -> Option<Value> {
        let address: Value = self.peek(Data, 0);
        matches!(self.target(address, FLOAT_BYTES, 0), Target::Memory).then_some(address)
    }

    pub fn fetch_float(&mut self) -> bool {
        let Some(address) = self.float_address() else { return false };
        let bits: Value = self.read(address, FLOAT_BYTES, Class::Float);
        self.shift(Data, -1);
        self.push(Float, bits);
        true
    }

    pub fn store_float(&mut self) -> bool {
        let Some(address) = self.float_address() else { return false };
        self.write(address, FLOAT_BYTES, |it| it.pop(Float));
        self.shift(Data, -1);
        true
    }

    fn set_pointer(&mut self, stack: Stack, pointer: Value) {
        let old: Value = self.pointer(stack);
        let by: Option<i64> = self.linear(pointer).above(self.linear(old));
        if let Some(by) = by.filter(|by| stack != Data && (-REACH..REACH).contains(by)) {
            self.need(stack, -by.min(0) as i32, by.max(0) as i32);
            self.shift(stack, by as i32);
            return self.shift(Data, -2);
        }
        self.write_catches();
        self.check(pointer, 0, stack.capacity() as i64);
        self.shift(Data, -2);
        self.write_slots_but(stack, |_| false);
        *self.model(stack) = Model::at(pointer);
        self.open_checks[stack as usize] = None;
    }
}
