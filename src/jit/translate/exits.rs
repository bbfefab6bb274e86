//! Leaving a function: by a side exit when a guard fails, by a return, or by a call.

use super::model::{Model, Slot, travels_in_register};
use super::path::Path;
use crate::jit::context::{
    Departure, FLOOR, FUEL, HANDLER_FIELDS, HANDLER_MASK, HANDLERS, PENDING, field, field_at,
};
use crate::jit::ir::{
    Arguments, Binary, BlockId, BlockRole, Class, Condition, End, Guard, Inst, Location, Sum, Value,
    Value::Const,
};
use crate::vm::stack::PerStack;
use crate::vm::stack::Stack::{self, Data, Return};

impl Path<'_> {
    /// Writes to memory all state that is not passed in registers, and returns the values that are. The
    /// path's model is left unchanged, so a side exit can call this without affecting the main path.
    pub fn spill(&mut self, word: Value) -> Arguments {
        self.announce_catches();
        let top_number: i32 = self.number_of(Data, 0);
        for stack in Stack::ALL {
            for index in 0..self.model(stack).slots.len() {
                let Slot { number, value, is_dirty, .. } = self.model(stack).slots[index];
                if is_dirty && (stack, number) != (Data, top_number) {
                    let access: Location = self.slot_in_memory(stack, number);
                    self.values.emit(Inst::Store(access, value));
                }
            }
            if !travels_in_register(stack) && self.model(stack).has_moved {
                let pointer: Value = self.pointer_plus(stack, 0);
                self.values.emit(Inst::Store(self.pointer_in_memory(stack), pointer));
            }
        }
        if self.is_metered() {
            let fuel: Value =
                self.state.fuel.unwrap_or_else(|| self.values.load(Class::Integer, field(FUEL)));
            let left: Value = self.values.add(fuel, -self.state.steps);
            self.values.emit(Inst::Store(field(FUEL), left));
        }
        let top: Value = self.model(Data).value_above(0).unwrap_or_else(|| {
            let access: Location = self.slot_in_memory(Data, top_number);
            self.values.load(Class::Integer, access)
        });
        [self.pointer_plus(Data, 0), self.pointer_plus(Return, 0), top, word]
    }

    /// Returns a stack's pointer plus `cells`. Unlike `pointer`, this does not record a load in the model, so
    /// a side exit can use it.
    pub fn pointer_plus(&mut self, stack: Stack, cells: i32) -> Value {
        let Model { base, top, .. } = *self.model(stack);
        let base: Value =
            base.unwrap_or_else(|| self.values.load(Class::Integer, self.pointer_in_memory(stack)));
        self.values.add(base, top + cells)
    }

    /// Returns the fuel, before subtracting the steps that have not been charged yet.
    fn fuel(&mut self) -> Value {
        let fuel: Value = self.state.fuel.unwrap_or_else(|| self.values.load(Class::Integer, field(FUEL)));
        *self.state.fuel.insert(fuel)
    }

    /// Returns the fuel minus the uncharged steps, and resets their count. Returns None if the code is not
    /// metered.
    pub fn fuel_left(&mut self) -> Option<Value> {
        let steps: i64 = std::mem::take(&mut self.state.steps);
        let fuel: Value = self.is_metered().then(|| self.fuel())?;
        Some(self.values.add(fuel, -steps))
    }

    /// Charges the uncharged steps and stores the fuel in the context, for the code that runs next.
    pub fn charge(&mut self) {
        if let Some(left) = self.fuel_left() {
            self.values.emit(Inst::Store(field(FUEL), left));
            self.state.fuel = None;
        }
    }

    /// Emits a guard that leaves the last steps of a budget to the interpreter, which counts them one by one.
    /// The guard's lower bound is a placeholder until the size of the function is known.
    pub fn check_fuel(&mut self) {
        if self.is_metered() {
            let fuel: Value = self.fuel();
            self.guard(Guard::Within(self.values.exact(fuel), i64::MAX, i64::MAX));
            self.fixups.fuel_guards.push((self.values.block(), self.values.last_inst()));
        }
    }

    /// Ends the block with a return that leaves the current instruction to the caller. `returns_to` is the
    /// return address if that instruction is the word's own `exit`, and otherwise 0.
    pub fn exit_to_caller(&mut self, returns_to: Value) {
        self.leave(Departure { pc: self.state.point.pc, exiting_function: None }, returns_to);
    }

    fn leave(&mut self, departure: Departure, returns_to: Value) {
        let [sp, rsp, top, pc] = self.spill(Const(departure.pack()));
        self.values.end(End::Return([sp, rsp, top, pc, returns_to]));
    }

    /// Leaves the current instruction to the interpreter because a speculation failed. This exit counts
    /// towards recompiling the function.
    pub fn fail_speculation(&mut self) {
        self.leave(Departure { pc: self.state.point.pc, exiting_function: Some(self.entry()) }, Const(0));
    }

    /// Leaves the current instruction to the interpreter because native code does not handle it. This exit
    /// does not count towards recompiling the function.
    pub fn give_up(&mut self) {
        self.exit_to_caller(Const(0));
    }

    /// Returns a new side exit, in which `leave` hands the current instruction to the interpreter.
    fn new_side_exit(&mut self, leave: fn(&mut Self)) -> BlockId {
        let exit: BlockId = self.values.new_block(BlockRole::SideExit);
        let current: BlockId = self.values.replace_block(exit);
        leave(self);
        self.values.replace_block(current)
    }

    /// Like `require`, for a condition whose failure recompiling would not prevent. Returns false if the
    /// condition is known to fail, in which case the path has ended.
    pub fn require_or_give_up(&mut self, condition: Condition) -> bool {
        match condition.fold() {
            Some(true) => {}
            Some(false) => self.give_up(),
            None => {
                let otherwise: BlockId = self.new_side_exit(Self::give_up);
                self.values.emit(Inst::Guard(Guard::Holds(condition), otherwise));
            }
        }
        condition.fold() != Some(false)
    }

    /// Emits a guard that `value` is in `min..=max`, unless that is already known.
    pub fn check(&mut self, value: Value, min: i64, max: i64) {
        let sum: Sum = self.values.exact(value);
        let spread: Option<i64> =
            sum.root.map_or(Some(0), |root| Some(self.values.greatest(Value::Var(root))? << sum.shift));
        let greatest: Option<i64> = spread.and_then(|spread| sum.offset.checked_add(spread));
        if !greatest.is_some_and(|greatest| min <= sum.offset && greatest <= max) {
            self.guard(if sum.root.is_some() { Guard::within(sum, min, max) } else { Guard::Never });
        }
    }

    /// Emits a guard. The previous side exit is reused if nothing with an effect has been emitted since. The
    /// interpreter then resumes at an earlier instruction, and repeats the work from there.
    pub fn guard(&mut self, guard: Guard) {
        let otherwise: BlockId =
            self.values.side_exit().unwrap_or_else(|| self.new_side_exit(Self::fail_speculation));
        self.values.set_side_exit(Some(otherwise));
        self.values.emit(Inst::Guard(guard, otherwise));
    }

    /// Emits a guard that the condition holds, unless that is already known.
    pub fn require(&mut self, condition: Condition) {
        match condition.fold() {
            Some(true) => {}
            Some(false) => self.guard(Guard::Never),
            None => self.guard(Guard::Holds(condition)),
        }
    }

    /// Emits stores that record the open catches as pending handlers. The path's model is left unchanged, so a
    /// side exit can use this.
    pub fn announce_catches(&mut self) {
        for index in 0..self.state.catches.len() {
            let pushed: PerStack<i32> = self.state.catches[index].pushed;
            let pointers: PerStack<Value> =
                Stack::ALL.map(|stack| self.pointer_plus(stack, -pushed[stack as usize]));
            let [pending, floor]: [Value; 2] =
                [PENDING, FLOOR].map(|it| self.values.load(Class::Integer, field(it)));
            let handler: Sum = self.handler_at(pending);
            for (value, number) in pointers.into_iter().chain([floor]).zip(0..) {
                self.values.emit(Inst::Store(field_at(handler.plus(number)), value));
            }
            let pending: Value = self.values.add(pending, HANDLER_FIELDS as i64);
            self.set_pending(pending, pointers[Return as usize]);
        }
    }

    /// Masks a value that is in range anyway, which proves the range to the verifier. A side exit may call
    /// this, so the result is not remembered for reuse.
    fn masked(&mut self, value: Value, mask: usize) -> Value {
        self.values.define(Class::Integer, |var| Inst::Binary(var, Binary::And, value, Const(mask as i64)))
    }

    /// Returns the number of the first field of the pending handler at `position`.
    pub fn handler_at(&mut self, position: Value) -> Sum {
        Sum::of(self.masked(position, HANDLER_MASK)).plus(HANDLERS as i64)
    }

    /// Stores the number of fields that the pending handlers take, and the floor that goes with them.
    pub fn set_pending(&mut self, fields: Value, floor: Value) {
        let floor: Value = self.masked(floor, Return.capacity());
        self.values.emit(Inst::Store(field(PENDING), fields));
        self.values.emit(Inst::Store(field(FLOOR), floor));
    }

    /// Records the open catches as pending handlers and removes them from the model, for a path that continues.
    pub fn write_catches(&mut self) {
        self.announce_catches();
        self.state.catches.clear();
    }

    /// Ends the innermost `catch` at compile time. Returns false, with nothing changed, if that `catch` is
    /// not in the model.
    pub fn end_catch(&mut self) -> bool {
        let Some(open) = self.state.catches.pop() else { return false };
        let floor: i32 = self.model(Return).top - open.pushed[Return as usize];
        if let Some((low, _)) = &mut self.model(Return).valid {
            *low = floor - open.reachable;
        }
        true
    }
}
