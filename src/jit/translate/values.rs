//! Builds the IR's values. Constants are folded, and recent calculations are reused. The origins of sums and
//! flags are remembered, so that later instructions can use their parts as addresses and conditions.

use super::history::{Calculation, Event, History, HistoryMark};
use crate::jit::ir::Value::Const;
use crate::jit::ir::{
    Area, Binary, Block, BlockId, BlockRole, Class, Condition, End, Function, Inst, Location, Sum, Test,
    Value, Var,
};
use crate::vm::layout::Layout;

/// What is known about how a variable was computed.
#[derive(Clone, Copy)]
pub enum Derivation {
    Unknown,
    /// The variable equals this sum in the bits of a cell. With 32-bit cells, the upper half may differ.
    Sum(Sum),
    /// The variable is 1 or -1 if the condition holds, and otherwise 0. `unit` is the form of the same flag
    /// that uses 1.
    Flag {
        condition: Condition,
        unit: Value,
    },
    /// The bitwise and of the two values.
    Masked(Value, Value),
    /// From 0 to 255.
    Byte,
}

/// The function that is being built, and what is known of its variables.
pub struct Values {
    layout: Layout,
    function: Function,
    /// The derivation of each variable.
    derivations: Vec<Derivation>,
    history: History,
    /// The block that instructions are added to.
    block: BlockId,
    /// The latest event on the current path.
    history_mark: HistoryMark,
    /// A side exit that guards can still reuse, because nothing with an effect has been emitted since it was
    /// made.
    side_exit: Option<BlockId>,
}

/// The typical number of instructions in a function, used as an initial capacity.
pub const USUAL_SIZE: usize = 100;
const USUAL_BLOCK: usize = 10;

impl Values {
    /// Starts a function with one empty block.
    pub fn new(layout: Layout) -> Self {
        let mut blocks: Vec<Block> = Vec::with_capacity(USUAL_SIZE / 4);
        blocks.push(Block::default());
        Self {
            layout,
            function: Function { blocks, classes: Vec::with_capacity(USUAL_SIZE) },
            derivations: Vec::with_capacity(USUAL_SIZE),
            history: History::with_capacity(USUAL_SIZE / 4),
            block: 0,
            history_mark: HistoryMark::default(),
            side_exit: None,
        }
    }

    pub fn finish(self) -> Function {
        self.function
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn has_wide_cells(&self) -> bool {
        self.layout.cell == size_of::<i64>()
    }

    pub fn blocks(&mut self) -> &mut [Block] {
        &mut self.function.blocks
    }

    pub fn block(&self) -> BlockId {
        self.block
    }

    /// Returns the index of the current block's last instruction.
    pub fn last_inst(&self) -> usize {
        self.function.blocks[self.block].insts.len() - 1
    }

    /// Returns the instruction at `index` in the current block.
    pub fn inst(&mut self, index: usize) -> &mut Inst {
        &mut self.function.blocks[self.block].insts[index]
    }

    /// Makes `block` the current block, and returns the previous one.
    pub fn replace_block(&mut self, block: BlockId) -> BlockId {
        std::mem::replace(&mut self.block, block)
    }

    pub fn side_exit(&self) -> Option<BlockId> {
        self.side_exit
    }

    pub fn set_side_exit(&mut self, exit: Option<BlockId>) {
        self.side_exit = exit;
    }

    pub fn history_mark(&self) -> HistoryMark {
        self.history_mark
    }

    pub fn set_history_mark(&mut self, history_mark: HistoryMark) {
        self.history_mark = history_mark;
    }

    /// Returns the history that is valid where two paths join.
    pub fn shared_history_mark(&mut self, a: HistoryMark, b: HistoryMark) -> HistoryMark {
        self.history.shared(a, b)
    }

    /// Returns the latest events on the current path, newest first.
    pub fn recent(&self) -> impl Iterator<Item = &Event> {
        self.history.recent(self.history_mark)
    }

    pub fn add_param(&mut self, block: BlockId, class: Class) -> Value {
        let param: Var = self.var(class);
        self.function.blocks[block].params.push(param);
        Value::Var(param)
    }

    pub fn new_block(&mut self, role: BlockRole) -> BlockId {
        self.function.blocks.push(Block { role, ..Block::default() });
        self.function.blocks.len() - 1
    }

    pub fn end(&mut self, end: End) {
        self.function.blocks[self.block].end = end;
    }

    #[inline]
    pub fn emit(&mut self, inst: Inst) {
        if inst.has_effect() && !matches!(inst, Inst::Guard(..)) {
            self.side_exit = None;
        }
        let insts: &mut Vec<Inst> = &mut self.function.blocks[self.block].insts;
        if insts.capacity() == 0 {
            insts.reserve_exact(USUAL_BLOCK);
        }
        insts.push(inst);
    }

    pub fn var(&mut self, class: Class) -> Var {
        self.derivations.push(Derivation::Unknown);
        self.function.var(class)
    }

    #[inline]
    pub fn define(&mut self, class: Class, inst: impl FnOnce(Var) -> Inst) -> Value {
        let var: Var = self.var(class);
        self.emit(inst(var));
        Value::Var(var)
    }

    #[inline]
    fn derive(&mut self, derivation: Derivation, inst: impl FnOnce(Var) -> Inst) -> Value {
        let value: Value = self.define(Class::Integer, inst);
        self.derivations.pop();
        self.derivations.push(derivation);
        value
    }

    pub fn load(&mut self, class: Class, access: Location) -> Value {
        match access.bytes {
            1 => self.derive(Derivation::Byte, |var| Inst::Load(var, access)),
            _ => self.define(class, |var| Inst::Load(var, access)),
        }
    }

    pub fn note(&mut self, event: Event) {
        self.history.add(&mut self.history_mark, event);
    }

    /// Returns the result of a calculation, reusing a recent identical one if there is any.
    fn calculate(&mut self, calculation: Calculation, derivation: Derivation) -> Value {
        let earlier: Option<Value> = self.history.recent(self.history_mark).find_map(|event| match *event {
            Event::Calculated(known, value) if known == calculation => Some(value),
            _ => None,
        });
        earlier.unwrap_or_else(|| {
            let value: Value = self.derive(derivation, |var| match calculation {
                Calculation::Add(other, sum) => Inst::Add(var, Some(other), sum),
                Calculation::Binary(op, a, b) => Inst::Binary(var, op, a, b),
                Calculation::Narrow(wide) => Inst::Narrow(var, wide),
            });
            self.note(Event::Calculated(calculation, value));
            value
        })
    }

    pub fn derivation(&self, value: Value) -> Derivation {
        value.var().map_or(Derivation::Unknown, |var| self.derivations[var as usize])
    }

    /// Returns a sum that equals the value in the bits of a cell.
    pub fn linear(&self, value: Value) -> Sum {
        if let Derivation::Sum(sum) = self.derivation(value) { sum } else { Sum::of(value) }
    }

    /// Returns a sum that equals the value in all 64 bits.
    pub fn exact(&self, value: Value) -> Sum {
        if self.has_wide_cells() { self.linear(value) } else { Sum::of(value) }
    }

    /// Returns a value that computes `exact`. `linear` is recorded as its derivation, and must equal `exact`
    /// in the bits of a cell.
    fn total(&mut self, exact: Sum, linear: Option<Sum>) -> Value {
        match exact {
            Sum { root: None, offset, .. } => Const(offset),
            Sum { root: Some(root), shift: 0, offset: 0 } => Value::Var(root),
            _ => self.derive(linear.map_or(Derivation::Unknown, Derivation::Sum), |var| {
                Inst::Add(var, None, exact)
            }),
        }
    }

    pub fn add(&mut self, value: Value, amount: impl Into<i64>) -> Value {
        match amount.into() {
            0 => value,
            amount => self.total(self.exact(value).plus(amount), Some(self.linear(value).plus(amount))),
        }
    }

    /// Adds two values. Their constant offsets are kept separate from the variable part, so that neighbouring
    /// addresses can be recognised.
    pub fn plus(&mut self, a: Value, b: Value) -> Value {
        let (other, sum): (Sum, Sum) = match (a, b) {
            (value, Const(amount)) | (Const(amount), value) => return self.add(value, amount),
            _ if self.exact(a).shift == 0 => (self.exact(a), self.exact(b)),
            _ if self.exact(b).shift == 0 => (self.exact(b), self.exact(a)),
            _ => (Sum::of(a), self.exact(b)),
        };
        let Some(root) = other.root else { return self.add(b, other.offset) };
        let bare: Value =
            self.calculate(Calculation::Add(root, Sum { offset: 0, ..sum }), Derivation::Unknown);
        match sum.plus(other.offset) {
            Sum { offset: 0, .. } => bare,
            whole => self.derive(Derivation::Sum(Sum::of(bare).plus(whole.offset)), |var| {
                Inst::Add(var, Some(root), whole)
            }),
        }
    }

    fn times(&mut self, value: Value, factor: i64) -> Value {
        let power: Option<u8> = (factor as u64).is_power_of_two().then(|| factor.trailing_zeros() as u8);
        let sum @ Sum { root: Some(root), shift, offset } = self.exact(value) else { return Const(0) };
        if let Some(power) = power
            && let Some(shifted) = sum.shifted(power)
        {
            return self.total(shifted, self.linear(value).shifted(power));
        }
        let (op, by): (Binary, i64) = match factor << shift {
            scale if (scale as u64).is_power_of_two() => (Binary::ShiftLeft, scale.trailing_zeros().into()),
            scale => (Binary::Mul, scale),
        };
        let product: Value =
            self.calculate(Calculation::Binary(op, Value::Var(root), Const(by)), Derivation::Unknown);
        self.add(product, offset.wrapping_mul(factor))
    }

    /// Returns the 64-bit result of an operation, without wrapping it to the cell size.
    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        use Binary::*;
        let derivation: Derivation = match (op, a, b) {
            (_, Const(a), Const(b)) => return Const(op.fold(a, b)),
            (_, Const(_), _) if op.commutes() => return self.binary(op, b, a),
            (Mul | And, _, Const(0)) => return b,
            (Or | Xor | ShiftLeft | ShiftRight | ShiftSigned, _, Const(0)) | (And, _, Const(-1)) => return a,
            (Sub, _, Const(amount)) => return self.add(a, amount.wrapping_neg()),
            (Mul, _, Const(factor)) => return self.times(a, factor),
            (ShiftLeft, _, Const(bits)) => return self.times(a, ShiftLeft.fold(1, bits)),
            _ if let Some(flag) = self.of_flags(op, a, b) => return flag,
            (And, ..) => Derivation::Masked(a, b),
            _ => Derivation::Unknown,
        };
        self.calculate(Calculation::Binary(op, a, b), derivation)
    }

    /// Returns the result as a flag, if the operation negates, inverts or combines flags. Otherwise returns
    /// None.
    fn of_flags(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let (flag, is_unit): (Value, bool) = match (op, self.derivation(a), self.derivation(b)) {
            (Binary::Sub, _, Derivation::Flag { unit, .. }) if a == Const(0) => (unit, b != unit),
            (Binary::Xor, Derivation::Flag { condition, unit }, _)
                if b == Const(if a == unit { 1 } else { -1 }) =>
            {
                (self.flag(condition.negated()), a == unit)
            }
            (
                Binary::And | Binary::Or | Binary::Xor,
                Derivation::Flag { unit: first, .. },
                Derivation::Flag { unit: second, .. },
            ) if (a == first) == (b == second) => {
                let unit: Value = self.define(Class::Integer, |var| Inst::Binary(var, op, first, second));
                let condition: Condition = Condition::new(Test::Equal, unit, Const(0)).negated();
                self.derivations[unit.var()? as usize] = Derivation::Flag { condition, unit };
                (unit, a == first)
            }
            _ => return None,
        };
        let derivation @ Derivation::Flag { condition, .. } = self.derivation(flag) else { return None };
        Some(match condition {
            _ if is_unit => flag,
            Condition { test: Test::Less, a, b: Const(0), is_negated: false } => {
                self.calculate(Calculation::Binary(Binary::ShiftSigned, a, Const(63)), derivation)
            }
            _ => self.derive(derivation, |var| Inst::Binary(var, Binary::Sub, Const(0), flag)),
        })
    }

    /// Returns the simplest condition that holds exactly when `value` is not 0.
    pub fn truth(&self, value: Value) -> Condition {
        match self.derivation(value) {
            Derivation::Flag { condition, .. } => condition,
            // A flag with all bits set lets any other number through, as in `flag code and throw`.
            Derivation::Masked(flag, Const(..=-1 | 1..))
                if let Derivation::Flag { condition, unit } = self.derivation(flag)
                    && unit != flag =>
            {
                condition
            }
            Derivation::Masked(a, b) => Condition::new(Test::Disjoint, a, b).negated(),
            _ => Condition::new(Test::Equal, value, Const(0)).negated(),
        }
    }

    /// Returns a value that is 1 if the test passes, and otherwise 0.
    pub fn compare(&mut self, test: Test, a: Value, b: Value) -> Value {
        self.flag(match (test, a, b) {
            (Test::Equal, value, Const(0)) | (Test::Equal, Const(0), value) => self.truth(value).negated(),
            _ => Condition::new(test, a, b),
        })
    }

    /// Returns an upper bound for a value that is known to be small and not negative.
    pub fn greatest(&self, value: Value) -> Option<i64> {
        match self.derivation(value) {
            Derivation::Masked(_, Const(mask)) => u32::try_from(mask).ok().map(i64::from),
            Derivation::Byte => Some(u8::MAX.into()),
            _ => None,
        }
    }

    /// Evaluates a condition at compile time, if its operands are constants or their bounds decide it.
    fn outcome(&self, condition: Condition) -> Option<bool> {
        match (condition.test, self.greatest(condition.a), condition.b) {
            (Test::Less | Test::Below, Some(greatest), Const(bound)) if greatest < bound => {
                Some(!condition.is_negated)
            }
            (Test::Equal, _, b) if b == condition.a => Some(!condition.is_negated),
            _ => condition.fold(),
        }
    }

    fn flag(&mut self, condition: Condition) -> Value {
        if let Some(holds) = self.outcome(condition) {
            return Const(holds.into());
        }
        // This flag is its own `unit`: the variable that `derive` is about to create.
        let unit = Value::Var(self.function.classes.len() as Var);
        self.derive(Derivation::Flag { condition, unit }, |var| Inst::Flag(var, condition))
    }

    pub fn select(&mut self, condition: Condition, yes: Value, no: Value) -> Value {
        match self.outcome(condition) {
            Some(holds) => [no, yes][usize::from(holds)],
            None => self.define(Class::Integer, |var| Inst::Select(var, condition, yes, no)),
        }
    }

    /// Returns the result of an operation that may overflow, wrapped to the cell size.
    pub fn wrapping(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let wide: Value = self.binary(op, a, b);
        self.wrap(wide)
    }

    pub fn wrapping_add(&mut self, a: Value, b: Value) -> Value {
        let wide: Value = self.plus(a, b);
        self.wrap(wide)
    }

    pub fn wrap(&mut self, value: Value) -> Value {
        match (value, self.derivation(value)) {
            _ if self.has_wide_cells() => value,
            (Const(number), _) => Const(self.layout.wrap(number)),
            (_, Derivation::Flag { .. }) => value,
            (_, sum @ Derivation::Sum(_)) => self.calculate(Calculation::Narrow(value), sum),
            _ => self.calculate(Calculation::Narrow(value), Derivation::Unknown),
        }
    }

    /// Returns the cell zero-extended instead of sign-extended.
    pub fn unsigned(&mut self, value: Value) -> Value {
        if self.has_wide_cells() { value } else { self.binary(Binary::And, value, Const(u32::MAX.into())) }
    }

    pub fn bytes_at(&self, address: Value, bytes: usize) -> Location {
        Location { area: Area::Memory, index: self.exact(address), bytes: bytes as u8 }
    }

    pub fn cell_at(&self, address: Value) -> Location {
        self.bytes_at(address, self.layout.cell)
    }
}
