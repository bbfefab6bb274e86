//! The conditions that the processor's flags can express after a comparison.

#[derive(Clone, Copy)]
pub enum Flags {
    Equal,
    NotEqual,
    Less,
    AtLeast,
    Greater,
    AtMost,
    Below,
    NotBelow,
    Above,
    NotAbove,
}

impl Flags {
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
            Self::AtMost => Self::Greater,
            Self::Below => Self::NotBelow,
            Self::NotBelow => Self::Below,
            Self::Above => Self::NotAbove,
            Self::NotAbove => Self::Above,
        }
    }

    /// Returns the equivalent condition for swapped operands.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::AtMost => Self::AtLeast,
            Self::Below => Self::Above,
            Self::NotBelow => Self::NotAbove,
            Self::Above => Self::Below,
            Self::NotAbove => Self::NotBelow,
        }
    }
}
