//! What the translator knows on a path: of the stacks, above all. And how that is merged where paths join.

use super::contexts::{InlineContext, Point};
use super::history::HistoryMark;
use crate::jit::context::RETURN_ROOM;
use crate::jit::ir::{BlockId, Class, Value, Var};
use crate::jit::tuning::CARRIED;
use crate::vm::stack::{PerStack, Stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub number: i32,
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
    /// Nothing else is known of the stack then, and `top` is 0.
    pub base: Option<Value>,
    pub top: i32,
    /// The pointer in memory is out of date.
    pub has_moved: bool,
    /// The lowest and highest places that the pointer is known to be allowed.
    pub valid: Option<(i32, i32)>,
    /// The slots whose values are at hand, lowest first.
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OpenCatch {
    /// How far each stack's pointer lies above what a `throw` would set it to.
    pub pushed: PerStack<i32>,
    /// The cells of the return stack that were known to be above the floor.
    pub reachable: i32,
    pub context: InlineContext,
}

#[derive(Clone, Default)]
pub struct PathState {
    pub point: Point,
    pub stacks: PerStack<Model>,
    /// Instructions run since the fuel was last charged.
    pub steps: i64,
    /// The instructions that have run since the function's start; where paths have joined, their mean.
    pub length: i32,
    /// The fuel as it was then, unless it is only in memory.
    pub fuel: Option<Value>,

    /// The catches that the driver has not been told of, outermost first.
    pub catches: Vec<OpenCatch>,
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
        Self {
            slots: vec![Slot { number: 0, value: top, is_dirty: true, is_code: false }],
            ..Self::at(pointer)
        }
    }

    #[inline]
    pub fn slot(&self, number: i32) -> Option<&Slot> {
        self.slots.iter().rev().find(|slot| slot.number <= number).filter(|slot| slot.number == number)
    }

    pub fn slot_mut(&mut self, number: i32) -> Option<&mut Slot> {
        self.slots.iter_mut().rev().find(|slot| slot.number == number)
    }

    /// A base that is loaded later is the pointer itself, so an offset that had been kept would count twice.
    pub fn is_well_formed(&self) -> bool {
        self.base.is_some() || *self == Self::default()
    }

    /// The value so far above the pointer, if it is at hand.
    pub fn value_above(&self, cells: i32) -> Option<Value> {
        self.slot(self.top + cells).map(|slot| slot.value)
    }

    #[inline]
    pub fn set(&mut self, slot: Slot) {
        match self.slots.iter().rposition(|known| known.number <= slot.number) {
            Some(at) if self.slots[at].number == slot.number => self.slots[at] = slot,
            below => self.slots.insert(below.map_or(0, |at| at + 1), slot),
        }
    }
}

impl PathState {
    /// The caller has seen to it that there is a return address, and room for more.
    pub fn at_entry(pc: usize, [sp, rsp, top]: [Value; 3]) -> Self {
        let returns = Model { valid: Some((-1, RETURN_ROOM)), ..Model::at(rsp) };
        Self {
            point: Point { context: 0, pc, height: 0 },
            stacks: Model::all(Model::passed(sp, top), returns),
            ..Self::default()
        }
    }
}

pub struct Edge {
    pub block: BlockId,
    pub moment: HistoryMark,
    pub state: PathState,
}

/// How a joining point wants the stacks. A value that is `OPEN` is a parameter of its block.
pub type Shape = PerStack<Model>;
pub const OPEN: Value = Value::Var(Var::MAX);

pub struct LoopHeader {
    pub shape: Shape,
    /// Whether a path has come back yet, and for each stack, whether at another depth.
    pub has_looped: bool,
    pub varies: PerStack<bool>,
    /// The constants that no lap is known to change, each by its stack and its place above the pointer.
    pub steady: Vec<(Stack, i32)>,
    /// In this pass: the shape with those constants, which the head was made for, and the stacks inside the loop.
    pub made_for: Shape,
    pub inside: Shape,
    /// Also in this pass: the length of the path to the head, and that of the shortest lap.
    pub distance: i32,
    pub iteration_length: i32,
}

impl Model {
    /// The same knowledge, counted so that the pointer is at `top`. A stack with no base has nothing to count from.
    pub fn moved_to(mut self, top: i32) -> Self {
        if self.base.is_none() {
            return self;
        }
        let by: i32 = top - self.top;
        self.slots.iter_mut().for_each(|slot| slot.number += by);
        Self {
            base: if by == 0 { self.base } else { self.base.map(|_| OPEN) },
            top,
            valid: self.valid.map(|(low, high)| (low + by, high + by)),
            ..self
        }
    }

    /// Keeps only what `other` has too.
    pub fn meet(&mut self, other: &Self) {
        // A path that has made a call holds nothing. It is the slow one anyway, so it does the loading.
        match (self.base, other.base) {
            (None, _) => return *self = other.opened().moved_to(self.top),
            (_, None) => return *self = self.opened(),
            _ => {}
        }
        let by: i32 = self.top - other.top;
        self.base = if self.base == other.base && by == 0 { self.base } else { Some(OPEN) };
        self.has_moved |= other.has_moved;
        self.valid = self.valid.zip(other.valid).map(|(a, b)| (a.0.max(b.0 + by), a.1.min(b.1 + by)));
        self.slots
            .retain_mut(|slot| other.slot(slot.number - by).inspect(|other| slot.absorb(other)).is_some());
    }

    /// Adds what `other` has.
    pub fn widen(&mut self, other: Self) {
        let other: Self = other.moved_to(self.top);
        self.base = self.base.or(other.base);
        self.has_moved |= other.has_moved;
        self.valid = match (self.valid, other.valid) {
            (Some(a), Some(b)) => Some((a.0.min(b.0), a.1.max(b.1))),
            (a, b) => a.or(b),
        };
        for slot in other.slots {
            match self.slot_mut(slot.number) {
                Some(known) => known.absorb(&slot),
                None => self.set(slot),
            }
        }
    }

    /// Without the values, which change as a loop goes round. Another path may have to load the slots, so those
    /// that lie below the known depth are left out, as they can be under a `catch`.
    pub fn opened(&self) -> Self {
        let open = |slot: &Slot| if slot.is_code { *slot } else { Slot { value: OPEN, ..*slot } };
        let lowest: i32 = self.valid.map_or(i32::MIN, |(low, _)| low).max(self.top - CARRIED);
        let carried = self.slots.iter().filter(|slot| slot.number >= lowest).map(open);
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

pub fn class_of(stack: Stack) -> Class {
    if stack == Stack::Float { Class::Float } else { Class::Integer }
}
