//! Fetches and stores, including those that reach the stacks and their pointers.

use super::model::{Linear, Model};
use super::translator::Translator;
use crate::jit::context::{WATCH, field};
use crate::jit::ir::{Area, Binary, BlockId, End, Inst, Location, Value, Value::Const};
use crate::jit::tuning::{REACH, SHARED_CHECKS};
use crate::vm::float::FLOAT_BYTES;
use crate::vm::layout::{GUARD, STACK_MARGIN, VARIABLES, WIDEST_CELL};
use crate::vm::stack::Stack::{self, Data, Float, Return};
use crate::vm::watch;

/// What an address is known to lead to.
enum Target {
    Pointer(Stack),
    /// The slot so far below the top.
    Slot(Stack, i32),
    /// Probably somewhere in the stacks.
    Stacks,
    Memory,
}

impl Translator<'_> {
    /// `hidden` cells of the data stack are the instruction's own operands.
    fn target(&mut self, address: Value, bytes: usize, hidden: i64) -> Target {
        let cell = self.vm.layout().cell as i64;
        let Linear { root, scale, offset } = self.linear(address);
        for stack in Stack::ALL {
            let from_start: i64 = offset.wrapping_sub(stack.start() as i64);
            if address == Const(stack.pointer() as i64) && bytes as i64 == cell {
                return Target::Pointer(stack);
            } else if !(-REACH * cell..REACH * cell).contains(&from_start) {
                continue;
            }
            if let Some(base) = self.model(stack).base.map(|base| self.linear(base))
                && (base.root, base.scale.wrapping_mul(cell), bytes as i64, from_start % cell)
                    == (root, scale, cell, 0)
                && stack.slot_bytes(bytes) == bytes
            {
                let depth: i64 =
                    base.offset.wrapping_add(i64::from(self.number_of(stack, 0)) - from_start / cell);
                if (if stack == Data { hidden } else { 0 }..REACH).contains(&depth) {
                    return Target::Slot(stack, depth as i32);
                }
            }
            if scale != 0 {
                return Target::Stacks;
            }
        }
        if scale == 0 && offset < VARIABLES as i64 { Target::Stacks } else { Target::Memory }
    }

    /// Leaves unless the slot `depth` below the top is one that holds something.
    pub fn need_slot(&mut self, stack: Stack, depth: i32) {
        self.need(stack, stack.reaching(depth as usize) as i32, 0);
    }

    pub fn cell_at(&self, address: Value) -> Location {
        Location { area: Area::Memory, index: address, offset: 0, bytes: self.vm.layout().cell }
    }

    /// One check covers the addresses around it too, such as the other fields of a record.
    /// Those below the variables lie in the last stack's margin, where nothing is kept in registers.
    fn checked(&mut self, mut address: Value, bytes: usize) -> Location {
        let linear: Linear = self.linear(address);
        let covers = |known: &Linear| {
            (known.root, known.scale) == (linear.root, linear.scale)
                && known.offset.abs_diff(linear.offset) <= STACK_MARGIN as u64
        };
        if self.state.checked.iter().rev().take(SHARED_CHECKS).any(covers) {
            // With narrow cells, that check says something only of the low half.
            address = self.wrap(address);
        } else {
            self.check(
                address,
                VARIABLES as i64,
                (self.vm.bytes().len() - STACK_MARGIN - WIDEST_CELL) as i64,
            );
            self.state.checked.push(linear);
        }
        Location { bytes, ..self.cell_at(address) }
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
                self.load(Location { bytes, ..self.cell_at(address) })
            }
            Target::Memory => {
                let access: Location = self.checked(address, bytes);
                self.load(access)
            }
        };
        self.poke(Data, 0, value);
    }

    /// `!`, `c!`, or with `adds`, `+!`. False if the interpreter must do it.
    pub fn store(&mut self, bytes: usize, adds: bool) -> bool {
        let (operand, address): (Value, Value) = (self.peek(Data, 1), self.peek(Data, 0));
        let new = |it: &mut Self, old: &dyn Fn(&mut Self) -> Value| {
            let old: Value = if adds { old(it) } else { return operand };
            it.wrapping(Binary::Add, old, operand)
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
                let access: Location = self.checked(address, bytes);
                self.check_unwatched(access.index, bytes);
                let value: Value = new(self, &|it| it.load(access));
                self.emit(Inst::Store(access, value));
            }
        }
        self.shift(Data, -2);
        true
    }

    /// The checked place of the float whose address is on the stack, unless that seems to be in a stack.
    fn float_location(&mut self) -> Option<Location> {
        let address: Value = self.peek(Data, 0);
        matches!(self.target(address, FLOAT_BYTES, 0), Target::Memory)
            .then(|| self.checked(address, FLOAT_BYTES))
    }

    pub fn fetch_float(&mut self) -> bool {
        let Some(access) = self.float_location() else { return false };
        let bits: Value = self.load(access);
        self.shift(Data, -1);
        self.push(Float, bits);
        true
    }

    pub fn store_float(&mut self) -> bool {
        let Some(access) = self.float_location() else { return false };
        let cell: usize = self.vm.layout().cell;
        for offset in (0..FLOAT_BYTES as i64).step_by(cell) {
            let address: Value = self.add(access.index, offset);
            self.check_unwatched(address, cell);
        }
        let bits: Value = self.pop(Float);
        self.shift(Data, -1);
        self.emit(Inst::Store(access, bits));
        true
    }

    fn set_pointer(&mut self, stack: Stack, pointer: Value) {
        let old: Value = self.pointer(stack);
        let (old, new): (Linear, Linear) = (self.linear(old), self.linear(pointer));
        let by: i64 = new.offset.wrapping_sub(old.offset);
        if stack != Data && (old.root, old.scale) == (new.root, new.scale) && (-REACH..REACH).contains(&by) {
            self.need(stack, -by.min(0) as i32, by.max(0) as i32);
            self.shift(stack, by as i32);
            return self.shift(Data, -2);
        }
        self.check(pointer, 0, stack.capacity() as i64);
        self.shift(Data, -2);
        self.write_slots(stack);
        *self.model(stack) = Model::at(pointer);
        self.open_checks[stack as usize] = None;
    }

    /// Leaves if anything was derived from the bytes at `address`.
    fn check_unwatched(&mut self, address: Value, bytes: usize) {
        let cell = self.vm.layout().cell as i64;
        let number: Value = self.binary(Binary::ShiftRight, address, Const(self.vm.layout().shift().into()));
        let map: Value = self.state.watch.unwrap_or_else(|| self.load(field(WATCH)));
        self.state.watch = Some(map);
        let marks: Value =
            self.load(Location { area: Area::WatchMap(map), index: number, offset: 0, bytes: 1 });
        let Linear { scale, offset, .. } = self.linear(address);
        if bytes == 1 || (scale % cell, offset % cell) == (0, 0) {
            let own: Value = self.binary(Binary::And, marks, Const(watch::ANY.into()));
            return self.check(own, 0, 0);
        }
        // Next to a marked cell, an aligned store is still fine.
        let (side_exit, fine): (BlockId, BlockId) = (self.side_exit(), self.new_block(Vec::new(), false));
        let closer_look: BlockId = self.cold_block(|it| {
            it.side_exit = Some(side_exit);
            it.check(marks, watch::NEIGHBOUR.into(), watch::NEIGHBOUR.into());
            let misalignment: Value = it.binary(Binary::And, address, Const(cell - 1));
            it.check(misalignment, 0, 0);
            it.end(End::Jump(fine, Vec::new()));
        });
        self.end(End::Branch(marks, closer_look, fine));
        self.switch_to(fine);
    }
}
