//! What the translator knows on a path: of the stacks, and of values. And how that is merged where paths join.

use std::collections::BTreeMap;

use super::contexts::Point;
use crate::jit::ir::{Arguments, BlockId, Value, Var};
use crate::jit::tuning::CARRIED;
use crate::vm::stack::{PerStack, Stack};

/// What a variable is known to be.
#[derive(Clone, Copy)]
pub enum Derivation {
    Linear(Linear),
    /// Not 0 exactly when the value is 0.
    Not(Value),
}

/// `root * scale + offset`, as far as a cell reaches.
#[derive(Clone, Copy, PartialEq)]
pub struct Linear {
    pub root: Value,
    pub scale: i64,
    pub offset: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub value: Value,
    /// Memory does not hold the value yet.
    pub is_dirty: bool,
    /// The value is a place to jump to, and worth keeping constant round a loop.
    pub is_code: bool,
}

/// One stack. Its pointer is `base + top`, and all other numbers count from `base` too.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Model {
    /// None while the pointer is only in memory, which the data and return stacks' never is.
    pub base: Option<Value>,
    pub top: i32,
    /// The pointer in memory is out of date.
    pub has_moved: bool,
    /// The lowest and highest places that the pointer is known to be allowed.
    pub valid: Option<(i32, i32)>,
    pub slots: BTreeMap<i32, Slot>,
}

#[derive(Clone)]
pub struct PathState {
    pub point: Point,
    pub stacks: PerStack<Model>,
    /// Instructions run since the fuel was last charged.
    pub steps: i64,
    /// The fuel as it was then, unless it is only in memory.
    pub fuel: Option<Value>,
    /// Addresses that have passed their check on every path to here.
    pub checked: Vec<Linear>,
    /// The address of the watch map, if it is at hand.
    pub watch: Option<Value>,
}

impl Model {
    /// A stack of which nothing is known but that its pointer is valid.
    pub fn at(pointer: Value) -> Self {
        Self { base: Some(pointer), has_moved: true, valid: Some((0, 0)), ..Self::default() }
    }

    /// The two stacks whose pointers travel in registers, and nothing known of the others.
    pub fn all(data: Self, returns: Self) -> PerStack<Self> {
        let mut all = PerStack::<Self>::default();
        (all[Stack::Data as usize], all[Stack::Return as usize]) = (data, returns);
        all
    }

    /// The data stack as calls pass it. When it is empty, `top` is the unused slot 0.
    pub fn passed(pointer: Value, top: Value) -> Self {
        Self { slots: [(0, Slot { value: top, is_dirty: true, is_code: false })].into(), ..Self::at(pointer) }
    }
}

impl PathState {
    /// The caller has seen to it that there is a return address.
    pub fn at_entry(pc: usize, [sp, rsp, top, _]: Arguments) -> Self {
        let returns = Model { valid: Some((-1, 0)), ..Model::at(rsp) };
        Self {
            point: Point { context: 0, pc, height: 0 },
            stacks: Model::all(Model::passed(sp, top), returns),
            fuel: None,
            steps: 0,
            checked: Vec::new(),
            watch: None,
        }
    }
}

pub struct Edge {
    pub block: BlockId,
    pub state: PathState,
}

/// How a joining point wants the stacks. A value that is `OPEN` is a parameter of its block.
pub type Shape = PerStack<Model>;
pub const OPEN: Value = Value::Var(Var::MAX);

pub struct Header {
    pub shape: Shape,
    /// Whether a path has come back yet, and for each stack, whether at another depth.
    pub has_looped: bool,
    pub varies: PerStack<bool>,
    /// The bases of the stacks inside the loop, in this pass.
    pub bases: PerStack<Option<Value>>,
}

impl Model {
    /// The same knowledge, counted so that the pointer is at `top`.
    pub fn moved_to(&self, top: i32) -> Self {
        let by: i32 = top - self.top;
        Self {
            base: if by == 0 { self.base } else { self.base.map(|_| OPEN) },
            top,
            has_moved: self.has_moved,
            valid: self.valid.map(|(low, high)| (low + by, high + by)),
            slots: self.slots.iter().map(|(number, slot)| (number + by, *slot)).collect(),
        }
    }

    /// Keeps only what `other` has too.
    pub fn meet(&mut self, other: &Self) {
        let other: Self = other.moved_to(self.top);
        // A path that has made a call holds nothing. It is the slow one anyway, so it does the loading.
        match (self.base, other.base) {
            (None, _) => return *self = other.opened(),
            (_, None) => return *self = self.opened(),
            _ => {}
        }
        self.base = if self.base == other.base { self.base } else { Some(OPEN) };
        self.has_moved |= other.has_moved;
        self.valid = self.valid.zip(other.valid).map(|(a, b)| (a.0.max(b.0), a.1.min(b.1)));
        self.slots
            .retain(|number, slot| other.slots.get(number).inspect(|other| slot.absorb(other)).is_some());
    }

    /// Adds what `other` has.
    pub fn widen(&mut self, other: &Self) {
        let other: Self = other.moved_to(self.top);
        self.base = self.base.or(other.base);
        self.has_moved |= other.has_moved;
        self.valid = match (self.valid, other.valid) {
            (Some(a), Some(b)) => Some((a.0.min(b.0), a.1.max(b.1))),
            (a, b) => a.or(b),
        };
        for (number, slot) in other.slots {
            self.slots.entry(number).or_insert(slot).absorb(&slot);
        }
    }

    /// Without the values, which change as a loop goes round.
    pub fn opened(&self) -> Self {
        let open = |slot: &Slot| if slot.is_code { *slot } else { Slot { value: OPEN, ..*slot } };
        let carried = self.slots.range(self.top - CARRIED..).map(|(number, slot)| (*number, open(slot)));
        Self { base: self.base.map(|_| OPEN), slots: carried.collect(), ..*self }
    }
}

impl Slot {
    pub fn absorb(&mut self, other: &Self) {
        self.is_dirty |= other.is_dirty;
        if self.value != other.value {
            (self.value, self.is_code) = (OPEN, false);
        }
    }
}

pub fn travels_in_register(stack: Stack) -> bool {
    matches!(stack, Stack::Data | Stack::Return)
}
