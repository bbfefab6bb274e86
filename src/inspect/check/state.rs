//! What the checker knows about the stacks at one point on one path through a word.

use crate::vm::instruction::Effect;
use crate::vm::stack::{PerStack, Stack};

/// How many cells at the top of the data stack have their values tracked.
const TRACKED: usize = 8;

/// What is known about the value of a cell. The depth of the stack often depends on a flag, as after `?dup`,
/// so the checker tracks whether a cell is 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Unknown,
    Number(i64),
    NotZero,
    /// An unknown value that the instruction at cell `source` has duplicated. All copies with the same
    /// `source` are 0 together, so a test of one decides the others. An inverted copy, as `0=` makes, is 0
    /// exactly when the plain copies are not.
    Copy {
        source: usize,
        is_inverted: bool,
    },
}

/// How much of a state is uncertain, from least to most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    None,
    /// The depths are known, but they depend on which of its several endings a called word has taken.
    Choice,
    /// Nothing is known about the data and float stacks.
    Data,
    /// Nothing is known about any stack.
    Everything,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct State {
    /// The depth of each stack, relative to its depth at the start of the word.
    pub depths: PerStack<i32>,
    /// The lowest relative depth that each stack has reached on this path.
    pub lowest: PerStack<i32>,
    pub doubt: Doubt,
    pub uses_floats: bool,
    /// The values at the top of the data stack, top first.
    pub top: [Value; TRACKED],
    /// The value at the top of the return stack.
    pub stashed: Value,
}

impl Value {
    pub fn is_true(self) -> Option<bool> {
        match self {
            Self::Number(number) => Some(number != 0),
            Self::NotZero => Some(true),
            _ => None,
        }
    }

    pub fn of_truth(is_true: Option<bool>) -> Self {
        is_true.map_or(Self::Unknown, |is_true| if is_true { Self::NotZero } else { Self::Number(0) })
    }

    /// Returns the value reduced to whether it is 0.
    pub fn truth_only(self) -> Self {
        Self::of_truth(self.is_true())
    }

    pub fn inverted(self) -> Self {
        match self {
            Self::Copy { source, is_inverted } => Self::Copy { source, is_inverted: !is_inverted },
            _ => Self::of_truth(self.is_true().map(|is_true| !is_true)),
        }
    }

    fn or(self, other: Self) -> Self {
        match self {
            _ if self == other => self,
            _ if self.truth_only() == other.truth_only() => self.truth_only(),
            _ => Self::Unknown,
        }
    }
}

impl State {
    pub fn depth(&self, stack: Stack) -> i32 {
        self.depths[stack as usize]
    }

    /// Returns the depths of the data and float stacks.
    pub fn data_depths(&self) -> [i32; 2] {
        [Stack::Data, Stack::Float].map(|stack| self.depth(stack))
    }

    pub fn is_sure(&self) -> bool {
        self.doubt == Doubt::None
    }

    pub fn knows_data(&self) -> bool {
        self.doubt < Doubt::Data
    }

    /// Raises the state's doubt to at least `doubt`. Unknown depths are set to 0, so that states which differ
    /// only in those depths have the same shape.
    pub fn add_doubt(&mut self, doubt: Doubt) {
        self.doubt = self.doubt.max(doubt);
        if self.knows_data() {
            return;
        }
        for stack in Stack::ALL {
            let is_data: bool = matches!(stack, Stack::Data | Stack::Float);
            if self.doubt >= if is_data { Doubt::Data } else { Doubt::Everything } {
                (self.depths[stack as usize], self.lowest[stack as usize]) = (0, 0);
            }
        }
    }

    /// Applies an effect on one stack. The values that the effect pushes are unknown.
    pub fn apply(&mut self, Effect { stack, takes, gives }: Effect) {
        let bottom: i32 = self.depth(stack).saturating_sub(takes as i32);
        self.lowest[stack as usize] = self.lowest[stack as usize].min(bottom);
        self.depths[stack as usize] = bottom.saturating_add(gives as i32);
        self.uses_floats |= stack == Stack::Float && takes + gives > 0;
        if stack == Stack::Data {
            let (takes, gives): (usize, usize) = (takes.min(TRACKED), gives.min(TRACKED));
            let kept: usize = TRACKED - takes.max(gives);
            if takes != gives {
                self.top.copy_within(takes..takes + kept, gives);
                self.top[gives + kept..].fill(Value::Unknown);
            }
            self.top[..gives].fill(Value::Unknown);
        } else if stack == Stack::Return && takes + gives > 0 {
            self.stashed = Value::Unknown;
        }
        self.add_doubt(Doubt::None);
    }

    /// Pops `takes` cells and pushes `values`, which are listed top first.
    pub fn replace(&mut self, takes: usize, values: &[Value]) {
        self.apply(Effect { stack: Stack::Data, takes, gives: values.len() });
        self.top[..values.len()].copy_from_slice(values);
    }

    pub fn shift(&mut self, stack: Stack, cells: i32) {
        self.apply(Effect { stack, takes: (-cells).max(0) as usize, gives: cells.max(0) as usize });
    }

    /// Returns the value at `depth`, which the instruction at cell `source` is about to duplicate. An unknown
    /// value becomes a `Copy`, so that a later test of one copy decides the other.
    pub fn share(&mut self, depth: usize, source: usize) -> Value {
        if self.top[depth] == Value::Unknown {
            self.rewrite(source, |_| Value::Unknown);
            self.top[depth] = Value::Copy { source, is_inverted: false };
        }
        self.top[depth]
    }

    fn rewrite(&mut self, copier: usize, new: impl Fn(bool) -> Value) {
        for value in self.top.iter_mut().chain([&mut self.stashed]) {
            if let Value::Copy { source, is_inverted } = *value
                && source == copier
            {
                *value = new(is_inverted);
            }
        }
    }

    /// Returns this state on the assumption that the top cell is true, or false. Returns None if the cell is
    /// known to be the opposite.
    pub fn assuming(mut self, is_true: bool) -> Option<Self> {
        // This test may tell the called word's endings apart in a way that the checker cannot follow.
        if self.doubt == Doubt::Choice && self.top[0].is_true().is_none() {
            self.add_doubt(Doubt::Data);
        }
        match self.top[0] {
            Value::Copy { source, is_inverted } => {
                self.rewrite(source, |other| Value::of_truth(Some(is_true == (other == is_inverted))));
            }
            Value::Unknown => self.top[0] = Value::of_truth(Some(is_true)),
            // The flag shows which ending the called word has taken, so the depths are certain again.
            _ if self.doubt == Doubt::Choice => self.doubt = Doubt::None,
            _ => {}
        }
        (self.top[0].is_true() == Some(is_true)).then_some(self)
    }

    /// Returns true if both states have the same depths and the same doubt, and so can be merged.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        (self.depths, self.doubt) == (other.depths, other.doubt)
    }

    /// Merges in another state of the same shape. Returns true if this state has changed.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let before: Self = *self;
        self.top = std::array::from_fn(|at| self.top[at].or(other.top[at]));
        self.stashed = self.stashed.or(other.stashed);
        self.lowest = std::array::from_fn(|at| self.lowest[at].min(other.lowest[at]));
        self.uses_floats |= other.uses_floats;
        *self != before
    }
}
