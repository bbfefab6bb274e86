//! Where everything lies in the machine's memory, from low addresses to high:
//! a guard, the stack pointers, the stacks, the variables, `mem`, scratch code, the heap.

/// Addresses below this are invalid.
pub const GUARD: usize = 4096;
/// Slots in each stack, the unused slot 0 included.
pub const SLOTS: usize = 1 << 16;
/// Room for a stack. The extra keeps the four tops from sharing cache sets.
pub const STACK_BYTES: usize = SLOTS * 8 + 1024;
pub const FIRST_STACK: usize = GUARD + 64;
/// The first address past the stacks. The fast tiers keep what lies below in registers.
pub const VARIABLES: usize = FIRST_STACK + 4 * STACK_BYTES;
/// The most word lists in the search order.
pub const ORDER_LIMIT: usize = 16;
/// The entries of `t0` to `t9`.
pub const TRANSIENTS: usize = VARIABLES + (Variable::Order as usize + ORDER_LIMIT) * 8;
pub const TRANSIENT_SIZE: usize = 16;
pub const MEM: usize = (TRANSIENTS + 10 * TRANSIENT_SIZE).next_multiple_of(1024);
/// Code cells below this belong to the boot file.
pub const FIRST_CODE: usize = 64;
/// Scratch code opens with `opcode exit` for each primitive, so that tokens can run them.
pub const STUB_CELLS: usize = 2 * 64;
pub const SCRATCH_CELLS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stack {
    Data,
    Return,
    Loop,
    Locals,
}

impl Stack {
    pub const ALL: [Self; 4] = [Self::Data, Self::Return, Self::Loop, Self::Locals];

    /// The address of the stack's pointer.
    pub const fn pointer(self) -> usize {
        GUARD + 8 * self as usize
    }

    /// The address of slot 0.
    pub const fn start(self) -> usize {
        FIRST_STACK + self as usize * STACK_BYTES
    }

    /// How far the top slot lies above the pointer: `(tsp)` points at x, two below z.
    pub const fn overhang(self) -> usize {
        if matches!(self, Self::Locals) { 2 } else { 0 }
    }

    /// The highest valid pointer.
    pub const fn capacity(self) -> usize {
        SLOTS - 1 - self.overhang()
    }
}

/// The system variables.
#[derive(Clone, Copy)]
pub enum Variable {
    Here,
    Last,
    State,
    Base,
    In,
    OutputFp,
    /// If not 0, the address that code must stay below.
    CodeEnd,
    /// The end of the variables, which the dictionary must stay above.
    VarsHere,
    /// The word list that new entries join.
    Current,
    OrderLength,
    /// The search order, the list searched first coming last.
    Order,
}

impl Variable {
    pub const fn address(self) -> usize {
        VARIABLES + 8 * self as usize
    }
}

/// The part of the layout that depends on the settings.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Bytes in a cell.
    pub cell: usize,
    pub mem_size: usize,
}

impl Layout {
    pub fn bits(self) -> u32 {
        self.cell as u32 * 8
    }

    /// The shift that turns cells into bytes.
    pub fn shift(self) -> u32 {
        self.cell.trailing_zeros()
    }

    pub fn mem_end(self) -> usize {
        MEM + self.mem_size
    }

    /// The cell number at which scratch code starts.
    pub fn scratch(self) -> usize {
        self.mem_size >> self.shift()
    }

    /// Cell numbers below this may be run.
    pub fn code_cells(self) -> usize {
        self.scratch() + SCRATCH_CELLS
    }

    pub fn code_address(self, number: usize) -> usize {
        MEM + number * self.cell
    }

    pub fn heap(self) -> usize {
        self.code_address(self.code_cells())
    }

    /// `value` as a cell holds it. Narrow cells are kept sign-extended.
    #[inline]
    pub fn wrap(self, value: i64) -> i64 {
        if self.cell == 8 { value } else { value as i32 as i64 }
    }

    pub fn unsigned(self, value: i64) -> u64 {
        if self.cell == 8 { value as u64 } else { value as u32 as u64 }
    }

    /// Splits a double into its low and high cells.
    pub fn split(self, double: u128) -> [i64; 2] {
        [self.wrap(double as i64), self.wrap((double >> self.bits()) as i64)]
    }

    pub fn join(self, low: i64, high: i64) -> u128 {
        u128::from(self.unsigned(high)) << self.bits() | u128::from(self.unsigned(low))
    }
}
