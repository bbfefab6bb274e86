//! The translator's model of the machine along one path, chiefly of its stacks, and how models are merged
//! where paths join.

use super::contexts::{InlineContext, Point};
use super::history::HistoryMark;
use crate::jit::context::RETURN_ROOM;
use crate::jit::ir::{BlockId, Class, Value, Var};
use crate::jit::tuning::CARRIED_SLOTS;
use crate::vm::stack::{PerStack, Stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub number: i32,
    pub value: Value,
    /// Memory does not hold the value yet.
    pub is_dirty: bool,
    /// The value is a code address, such as a return address, and is worth keeping constant across
    /// iterations.
    pub is_code: bool,
}

/// The model of one stack. The stack pointer is `base + top`. Slot numbers and `valid` are also relative to
/// `base`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Model {
    /// None while the pointer is only in memory. Then nothing else is known about the stack, and `top` is 0.
    /// The data and return stacks always have a base.
    pub base: Option<Value>,
    pub top: i32,
    /// The pointer in memory is out of date.
    pub has_moved: bool,
    /// The lowest and highest values of `top` that are known not to underflow or overflow the stack.
    pub valid: Option<(i32, i32)>,
    /// The slots whose values are known without a load, lowest first.
    pub slots: Vec<Slot>,
}

/// A `catch` that exists only in the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OpenCatch {
    /// How far each stack's pointer lies above what a `throw` would set it to.
    pub pushed: PerStack<i32>,
    /// The number of return stack cells that were known to be above the floor before the `catch` raised it.
    pub reachable: i32,
    pub context: InlineContext,
}

#[derive(Clone, Default)]
pub struct PathState {
    pub point: Point,
    pub stacks: PerStack<Model>,
    /// Instructions run since the fuel was last charged.
    pub steps: i64,
    /// The number of instructions run since the function's start, averaged over paths that have joined.
    pub length: i32,
    /// The fuel when it was last charged, or None if it is only in memory.
    pub fuel: Option<Value>,

    /// The catches that exist only in the model, outermost first.
    pub catches: Vec<OpenCatch>,
}

impl Model {
    /// Returns the model of a stack about which nothing is known, except that `pointer` is valid.
    pub fn at(pointer: Value) -> Self {
        Self { base: Some(pointer), has_moved: true, valid: Some((0, 0)), ..Self::default() }
    }

    /// Returns models for all stacks: the given ones for the two whose pointers are passed in registers, and
    /// empty ones for the others.
    pub fn all(data: Self, returns: Self) -> PerStack<Self> {
        let mut all = PerStack::<Self>::default();
        (all[Stack::Data as usize], all[Stack::Return as usize]) = (data, returns);
        all
    }

    /// Returns the model of the data stack as calls pass it, with its top cell in a register. When the stack
    /// is empty, `top` stands for the unused slot 0.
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

    /// Returns true unless the model has contents but no base. A base that is loaded later is the current
    /// pointer, so any offset kept from before would be counted twice.
    pub fn is_well_formed(&self) -> bool {
        self.base.is_some() || *self == Self::default()
    }

    /// Returns the value of the slot `cells` above the pointer, if it is known without a load.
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
    /// Returns the state at a function's entry. The caller guarantees a return address, and `RETURN_ROOM`
    /// free slots on the return stack.
    pub fn at_entry(pc: usize, [sp, rsp, top]: [Value; 3]) -> Self {
        let returns = Model { valid: Some((-1, RETURN_ROOM)), ..Model::at(rsp) };
        Self {
            point: Point { context: 0, pc, height: 0 },
            stacks: Model::all(Model::passed(sp, top), returns),
            ..Self::default()
        }
    }
}

/// A path that has been set aside, to be resumed in `block`.
pub struct PendingPath {
    pub block: BlockId,
    pub history_mark: HistoryMark,
    pub state: PathState,
}

/// The state of the stacks that a join point expects from every incoming path.
pub type Shape = PerStack<Model>;
/// A placeholder in a `Shape` for a value that differs between paths, and so becomes a block parameter.
pub const PARAM: Value = Value::Var(Var::MAX);

/// What the passes have learnt about one loop.
pub struct LoopHeader {
    pub shape: Shape,
    /// Whether any path has jumped back to the head yet.
    pub has_looped: bool,
    /// For each stack, whether its depth may differ between iterations, which keeps its slots in memory.
    pub varies: PerStack<bool>,
    /// The constant slots that no iteration is known to change, each as a stack and an offset from its
    /// pointer.
    pub steady: Vec<(Stack, i32)>,
    /// The shape that the head was built for in this pass: `shape` with the steady constants filled in.
    pub made_for: Shape,
    /// The stacks at the start of the loop's body in this pass.
    pub inside: Shape,
    /// The length in instructions of the path to the head, in this pass.
    pub distance: i32,
    /// The length in instructions of the shortest iteration, in this pass.
    pub iteration_length: i32,
}

impl Model {
    /// Returns the model renumbered so that the pointer is at `top`. A model without a base is returned
    /// unchanged.
    pub fn moved_to(mut self, top: i32) -> Self {
        if self.base.is_none() {
            return self;
        }
        let by: i32 = top - self.top;
        self.slots.iter_mut().for_each(|slot| slot.number += by);
        Self {
            base: if by == 0 { self.base } else { self.base.map(|_| PARAM) },
            top,
            valid: self.valid.map(|(low, high)| (low + by, high + by)),
            ..self
        }
    }

    /// Intersects the model with `other`, keeping only what is known on both paths.
    pub fn meet(&mut self, other: &Self) {
        // A path that has made a call knows nothing about the stack. That path is slow anyway, so keep the
        // other path's model, and let the slow path load the values.
        match (self.base, other.base) {
            (None, _) => return *self = other.with_params().moved_to(self.top),
            (_, None) => return *self = self.with_params(),
            _ => {}
        }
        let by: i32 = self.top - other.top;
        self.base = if self.base == other.base && by == 0 { self.base } else { Some(PARAM) };
        self.has_moved |= other.has_moved;
        self.valid = self.valid.zip(other.valid).map(|(a, b)| (a.0.max(b.0 + by), a.1.min(b.1 + by)));
        self.slots
            .retain_mut(|slot| other.slot(slot.number - by).inspect(|other| slot.absorb(other)).is_some());
    }

    /// Extends the model with the slots and the depth range of `other`.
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

    /// Returns the model with its values replaced by `PARAM`, since they change between iterations. Code
    /// addresses are kept. Slots deeper than `CARRIED_SLOTS` are dropped. So are slots below the checked depth,
    /// which can exist under a `catch`, because another path might have to load them.
    pub fn with_params(&self) -> Self {
        let open = |slot: &Slot| if slot.is_code { *slot } else { Slot { value: PARAM, ..*slot } };
        let lowest: i32 = self.valid.map_or(i32::MIN, |(low, _)| low).max(self.top - CARRIED_SLOTS);
        let carried = self.slots.iter().filter(|slot| slot.number >= lowest).map(open);
        Self { base: self.base.map(|_| PARAM), slots: carried.collect(), ..*self }
    }
}

impl Slot {
    pub fn absorb(&mut self, other: &Self) {
        self.is_dirty |= other.is_dirty;
        if self.value != other.value {
            (self.value, self.is_code) = (PARAM, false);
        }
    }
}

pub fn travels_in_register(stack: Stack) -> bool {
    matches!(stack, Stack::Data | Stack::Return)
}

pub fn class_of(stack: Stack) -> Class {
    if stack == Stack::Float { Class::Float } else { Class::Integer }
}
