//! The Forth types of a C function's arguments and result.

use crate::platform::c::SLOTS;
use crate::vm::instruction::Effect;
use crate::vm::stack::Stack;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    Double,
    UnsignedDouble,
    /// An address, which is translated if it is in the machine.
    Address,
    /// A pointer to a function, which is never translated.
    Function,
    Float,
    /// An address and a length in Forth, and a 0-terminated string in C.
    Text,
    /// No value. As an argument, this is a null pointer.
    Void,
}

/// Each kind, its name in a declaration, and its items in a stack comment.
const KINDS: [(Kind, &str, &str); 9] = [
    (Kind::Signed, "n", "n"),
    (Kind::Unsigned, "u", "u"),
    (Kind::Double, "d", "d"),
    (Kind::UnsignedDouble, "ud", "ud"),
    (Kind::Address, "a", "addr"),
    (Kind::Function, "func", "func"),
    (Kind::Float, "r", "r"),
    (Kind::Text, "s", "c-addr u"),
    (Kind::Void, "void", ""),
];

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        KINDS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    #[cfg(feature = "image")]
    pub fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    /// Returns the cells that a value takes on the data stack.
    pub fn cells(self) -> usize {
        match self {
            Self::Float | Self::Void => 0,
            Self::Double | Self::UnsignedDouble | Self::Text => 2,
            _ => 1,
        }
    }

    /// Returns the cell slots that a value takes on its way to or from C.
    fn slots(self) -> usize {
        match self {
            Self::Float | Self::Void => 0,
            Self::Text => 2,
            _ => 1,
        }
    }
}

/// Hands out the slots for a list of values.
#[derive(Default)]
pub struct Cursor {
    cells: usize,
    floats: usize,
}

impl Cursor {
    pub fn next_slot(&mut self, kind: Kind) -> usize {
        let slot: usize = if kind == Kind::Float { SLOTS + self.floats } else { self.cells };
        self.cells += kind.slots();
        self.floats += usize::from(kind == Kind::Float);
        slot
    }
}

/// A list of values, and the room that they take on the stacks.
pub struct Values {
    /// Each value's kind and first slot.
    pub items: Box<[(Kind, usize)]>,
    pub cells: usize,
    pub floats: usize,
}

impl Values {
    fn new(kinds: &[Kind]) -> Option<Self> {
        let mut cursor = Cursor::default();
        let present = kinds.iter().filter(|&&kind| kind != Kind::Void);
        let items: Box<[(Kind, usize)]> = present.map(|&kind| (kind, cursor.next_slot(kind))).collect();
        let cells: usize = kinds.iter().map(|kind| kind.cells()).sum();
        (cursor.cells.max(cursor.floats) <= SLOTS).then_some(Self { items, cells, floats: cursor.floats })
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.items.iter().map(|item| item.0)
    }

    fn comment(&self, is_float: bool) -> Vec<&'static str> {
        let kinds = self.kinds().filter(|&kind| (kind == Kind::Float) == is_float);
        kinds.map(|kind| KINDS[kind as usize].2).collect()
    }
}

pub struct Signature {
    pub arguments: Values,
    pub results: Values,
}

impl Signature {
    /// Returns None if there are too many arguments.
    pub fn new(arguments: &[Kind], result: Kind) -> Option<Self> {
        Some(Self { arguments: Values::new(arguments)?, results: Values::new(&[result])? })
    }

    pub fn effects(&self) -> [Effect; 2] {
        let Self { arguments, results } = self;
        [
            Effect { stack: Stack::Data, takes: arguments.cells, gives: results.cells },
            Effect { stack: Stack::Float, takes: arguments.floats, gives: results.floats },
        ]
    }

    /// Returns the signature as a stack comment.
    pub fn comment(&self) -> String {
        let part = |is_float: bool| {
            [self.arguments.comment(is_float), vec!["--"], self.results.comment(is_float)].concat().join(" ")
        };
        match self.arguments.floats + self.results.floats {
            0 => part(false),
            _ => format!("{} ; F: {}", part(false), part(true)),
        }
    }
}
