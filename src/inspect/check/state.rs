//! What is known of the stacks at one point of one path through a word.

use crate::vm::instruction::Effect;
use crate::vm::stack::{PerStack, Stack};

/// How many cells at the top of the data stack are followed.
const FOLLOWED: usize = 8;

/// Depths often go with a flag, as after `?dup`, so whether a cell is 0 is followed too.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Unknown,
    Number(i64),
    NotZero,
    /// It is 0 just when the others are that the instruction at `source` has copied; or just when they are not.
    Copy {
        source: usize,
        is_inverted: bool,
    },
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    None,
    /// The depths are known, but depend on which way a word has gone that has several.
    Choice,
    /// Nothing is known of the data and float stacks.
    Data,
    /// Nor of the others.
    Everything,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct State {
    /// Counted from those at the word's start.
    pub depths: PerStack<i32>,
    pub lowest: PerStack<i32>,
    pub doubt: Doubt,
    pub uses_floats: bool,
    /// Top first.
    pub top: [Value; FOLLOWED],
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

    /// With nothing but its truth.
    pub fn blurred(self) -> Self {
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
            _ if self.blurred() == other.blurred() => self.blurred(),
            _ => Self::Unknown,
        }
    }
}

impl State {
    pub fn depth(&self, stack: Stack) -> i32 {
        self.depths[stack as usize]
    }

    /// Those of the data and float stacks.
    pub fn data_depths(&self) -> [i32; 2] {
        [Stack::Data, Stack::Float].map(|stack| self.depth(stack))
    }

    pub fn is_sure(&self) -> bool {
        self.doubt == Doubt::None
    }

    pub fn knows_data(&self) -> bool {
        self.doubt < Doubt::Data
    }

    pub fn lose(&mut self, doubt: Doubt) {
        self.doubt = self.doubt.max(doubt);
        for stack in Stack::ALL {
            let is_data: bool = matches!(stack, Stack::Data | Stack::Float);
            if self.doubt >= if is_data { Doubt::Data } else { Doubt::Everything } {
                (self.depths[stack as usize], self.lowest[stack as usize]) = (0, 0);
            }
        }
    }

    /// What is given is unknown.
    pub fn apply(&mut self, Effect { stack, takes, gives }: Effect) {
        let bottom: i32 = self.depth(stack).saturating_sub(takes as i32);
        self.lowest[stack as usize] = self.lowest[stack as usize].min(bottom);
        self.depths[stack as usize] = bottom.saturating_add(gives as i32);
        self.uses_floats |= stack == Stack::Float && takes + gives > 0;
        if stack == Stack::Data {
            let old: [Value; FOLLOWED] = self.top;
            self.top = std::array::from_fn(|at| {
                at.checked_sub(gives).and_then(|at| old.get(at + takes).copied()).unwrap_or_default()
            });
        }
        self.lose(Doubt::None);
    }

    /// Replaces so many cells with these, top first.
    pub fn replace(&mut self, takes: usize, values: &[Value]) {
        self.apply(Effect { stack: Stack::Data, takes, gives: values.len() });
        self.top[..values.len()].copy_from_slice(values);
    }

    pub fn shift(&mut self, stack: Stack, cells: i32) {
        self.apply(Effect { stack, takes: (-cells).max(0) as usize, gives: cells.max(0) as usize });
    }

    /// The cell at this depth, which the instruction at `source` is about to copy.
    pub fn share(&mut self, depth: usize, source: usize) -> Value {
        if self.top[depth] == Value::Unknown {
            self.rewrite(source, |_| Value::Unknown);
            self.top[depth] = Value::Copy { source, is_inverted: false };
        }
        self.top[depth]
    }

    fn rewrite(&mut self, copier: usize, new: impl Fn(bool) -> Value) {
        for value in &mut self.top {
            if let Value::Copy { source, is_inverted } = *value
                && source == copier
            {
                *value = new(is_inverted);
            }
        }
    }

    /// The state in which the top cell has turned out to be true, or false. None if it cannot.
    pub fn assuming(mut self, is_true: bool) -> Option<Self> {
        match self.top[0] {
            Value::Copy { source, is_inverted } => {
                self.rewrite(source, |other| Value::of_truth(Some(is_true == (other == is_inverted))));
            }
            Value::Unknown => self.top[0] = Value::of_truth(Some(is_true)),
            // The flag has told which way it went.
            _ if self.doubt == Doubt::Choice => self.doubt = Doubt::None,
            _ => {}
        }
        (self.top[0].is_true() == Some(is_true)).then_some(self)
    }

    pub fn has_shape_of(&self, other: &Self) -> bool {
        (self.depths, self.doubt) == (other.depths, other.doubt)
    }

    /// Takes in another of the same shape. True if that has changed anything.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let before: Self = *self;
        self.top = std::array::from_fn(|at| self.top[at].or(other.top[at]));
        self.lowest = std::array::from_fn(|at| self.lowest[at].min(other.lowest[at]));
        self.uses_floats |= other.uses_floats;
        *self != before
    }
}
