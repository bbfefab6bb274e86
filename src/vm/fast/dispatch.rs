//! The fast loop. It runs decoded instructions, and keeps the stack pointers and the top of the data stack in
//! registers.
//!
//! The loop never raises an error. If an instruction would fail, would access the stacks by address, or would
//! write to a watched cell, the loop stops before it and leaves it to [`Vm::step`]. Each arm lists in
//! brackets the instructions that it implements, with `N` for a literal. The arm's stack checks, length and
//! step count come from those instructions' rows in the instruction table.

use bytemuck::{Contiguous, Pod};

use super::decoded::{Decoded, Opcode, WINDOW};
use crate::vm::barrier::watch;
use crate::vm::float::{FLOAT_BYTES, compute};
use crate::vm::instruction::{Instruction, Op, Sequence};
use crate::vm::layout::{FIRST_STACK, MEM, STACK_BYTES, VARIABLES};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS, PerStack, SLOTS, Stack};
use crate::vm::state::Vm;

/// Why the loop stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// The next instruction must be run by `step`.
    Slow,
    NativeEntry,
    /// The ticks ran out on entering a word.
    Entered,
    /// The ticks ran out on a backward jump to the start of a loop.
    Looped,
    /// The ticks ran out on a return.
    Returned,
    Undecoded,
}

/// A cell as it is stored in memory. The loop computes in 64 bits, and wraps results to the cell's size.
trait Cell: Pod + Into<i64> {
    fn of(value: i64) -> Self;

    /// Returns the low 64 bits of a double-cell number.
    fn join(low: i64, high: i64) -> i64 {
        if size_of::<Self>() == size_of::<i64>() { low } else { high << u32::BITS | i64::from(low as u32) }
    }

    /// Returns the high cell of the unsigned double-cell number whose value is `bits`.
    fn high_half(bits: i64) -> i64 {
        if size_of::<Self>() == size_of::<i64>() { 0 } else { bits >> u32::BITS }
    }
}

impl Cell for i64 {
    fn of(value: i64) -> Self {
        value
    }
}

impl Cell for i32 {
    fn of(value: i64) -> Self {
        value as i32
    }
}

/// The number of slots that the loop keeps free on each stack. A superinstruction does not push its
/// intermediate values, and this margin ensures that `step` would have had room for them.
const SLACK: usize = 2;
const _: () = assert!(SLOTS == 1 << u16::BITS, "slot numbers are cast to u16");

/// Returns true if the stacks hold the items that `sequence` takes, and have room for those that it leaves.
#[inline(always)]
fn allows(pointers: &PerStack<usize>, floor: usize, sequence: &Sequence) -> bool {
    let mut fits: bool = true;
    Stack::for_each(
        #[inline(always)]
        |stack| {
            let (pointer, needs, change) =
                (pointers[stack as usize], sequence.needs[stack as usize], sequence.change[stack as usize]);
            fits = fits && (needs == 0 || pointer >= needs + if stack == Stack::Return { floor } else { 0 });
            fits = fits && (change <= 0 || pointer <= stack.capacity() - SLACK - change as usize);
        },
    );
    fits
}

/// Returns `sequence`, after asserting at compile time that its intermediate values fit in `SLACK`.
const fn within_slack(sequence: Sequence) -> Sequence {
    let mut stack: usize = 0;
    while stack < Stack::ALL.len() {
        let left: isize = if sequence.change[stack] > 0 { sequence.change[stack] } else { 0 };
        assert!(sequence.peak[stack] <= left + SLACK as isize);
        stack += 1;
    }
    sequence
}

impl Vm {
    /// Runs from `pc`, and returns the cell number at which it stopped and the reason.
    ///
    /// Each call, return and backward jump subtracts 1 from `ticks`, which must not be 0 on entry. The loop
    /// never pops the return stack's slots up to `floor`.
    #[inline]
    pub fn run_fast(&mut self, mut pc: usize, floor: usize, ticks: &mut u32) -> (usize, Halt) {
        loop {
            let halt: Halt;
            (pc, halt) = match (self.layout.cell == size_of::<i64>(), self.meter.is_on()) {
                (true, false) => self.dispatch::<i64, false>(pc, floor, ticks),
                (true, true) => self.dispatch::<i64, true>(pc, floor, ticks),
                (false, false) => self.dispatch::<i32, false>(pc, floor, ticks),
                (false, true) => self.dispatch::<i32, true>(pc, floor, ticks),
            };
            if halt != Halt::Undecoded {
                return (pc, halt);
            }
            self.decode(pc);
        }
    }

    #[inline(never)]
    #[rustfmt::skip]
    fn dispatch<C: Cell, const COUNTS: bool>(&mut self, mut pc: usize, floor: usize, ticks_left: &mut u32) -> (usize, Halt) {
        let cell: usize = size_of::<C>();
        let table: &[Decoded] = bytemuck::cast_slice(&self.decoded);
        let marks: &[u8] = &self.watch[VARIABLES / cell..];
        let (stacks, memory): (&mut [u8], &mut [u8]) = self.bytes.split_at_mut(VARIABLES);
        let (header, stacks): (&mut [u8], &mut [u8]) = stacks.split_at_mut(FIRST_STACK);
        let (stacks, floats): (&mut [u8], &mut [u8]) = stacks.split_at_mut(Stack::Float.start() - FIRST_STACK);
        let stacks: &mut [C] = &mut bytemuck::cast_slice_mut(stacks)[..Stack::Float as usize * STACK_BYTES / cell];
        let floats: &mut [i64] = &mut bytemuck::cast_slice_mut(floats)[..SLOTS];

        let (mut pointers, mut are_valid): (PerStack<usize>, bool) = ([0; _], true);
        Stack::for_each(|stack| {
            let pointer: i64 = bytemuck::pod_read_unaligned::<C>(&header[stack.pointer()..][..cell]).into();
            are_valid = are_valid && pointer as u64 <= (stack.capacity() - SLACK) as u64;
            pointers[stack as usize] = pointer as usize;
        });
        // With the return stack below the floor, `step` would refuse to pop even a value that was just
        // pushed. A superinstruction such as `>r swap r> swap` would miss that error.
        if !are_valid || pointers[Stack::Return as usize] < floor {
            return (pc, Halt::Slow);
        }
        let mut ticks: u32 = *ticks_left;
        let mut fuel: u64 = if COUNTS { self.meter.fuel() } else { 0 };

        macro_rules! at { ($stack:ident) => { pointers[Stack::$stack as usize] } }
        // The slot `$depth` below the top. Its number always fits in a u16, and the cast lets the compiler
        // omit the bounds check.
        macro_rules! slot { ($stack:ident, $depth:expr) => {
            stacks[Stack::$stack as usize * (STACK_BYTES / cell) + (at!($stack) + Stack::$stack.overhang() - $depth) as u16 as usize]
        } }
        macro_rules! get { ($stack:ident, $depth:expr) => { Into::<i64>::into(slot!($stack, $depth)) } }
        macro_rules! set { ($stack:ident, $depth:expr, $value:expr) => {{
            let value = C::of($value);
            slot!($stack, $depth) = value;
        }} }
        macro_rules! wrap { ($value:expr) => { Into::<i64>::into(C::of($value)) } }

        let mut top: i64 = get!(Data, 0);
        let halt: Halt = 'run: loop {
            let Some(op) = table.get(pc) else { break Halt::Slow };
            macro_rules! check { ($fine:expr) => { if !$fine { std::hint::cold_path(); break 'run Halt::Slow; } } }
            // A decoded instruction costs at most one step for each of its cells, so this much fuel covers
            // any instruction.
            check!(!COUNTS || fuel >= WINDOW as u64);
            macro_rules! charge { ($steps:expr) => { if COUNTS { fuel -= $steps } } }
            macro_rules! instruction {
                (N) => { Instruction::Literal(0) };
                (Call) => { Instruction::Call(0) };
                ($op:ident) => { Instruction::Op(Op::$op) };
            }
            macro_rules! sequence { ($($part:ident)*) => { const { &within_slack(Sequence::of(&[$(instruction!($part)),*])) } } }
            // Checks the stacks, runs `$body` and charges the steps. `$body` must set `pc`.
            macro_rules! control { ([$($part:ident)*] $body:expr) => {{
                check!(allows(&pointers, floor, sequence!($($part)*)));
                $body;
                charge!(sequence!($($part)*).steps);
            }} }
            // Works like `control!`, and then advances `pc` past the instructions.
            macro_rules! run { ([$($part:ident)*] $body:expr) => {{
                control!([$($part)*] $body);
                pc += sequence!($($part)*).length;
            }} }
            macro_rules! n { () => { i64::from(op.number) } }
            macro_rules! second { () => { get!(Data, 1) } }
            macro_rules! push { ($value:expr) => {{
                let value: i64 = $value;
                set!(Data, 0, top);
                (at!(Data), top) = (at!(Data) + 1, value);
            }} }
            macro_rules! pop { ($cells:expr) => {{ at!(Data) -= $cells; top = get!(Data, 0); }} }
            macro_rules! push_to { ($stack:ident, $($value:expr),*) => {{ $(let value: i64 = $value; at!($stack) += 1; set!($stack, 0, value);)* }} }
            macro_rules! unary { ($parts:tt |$a:ident| $value:expr) => { run!($parts { let $a: i64 = top; top = wrap!($value) }) } }
            macro_rules! binary { ($parts:tt |$a:ident, $b:ident| $value:expr) => { run!($parts {
                let ($a, $b): (i64, i64) = (second!(), top);
                top = wrap!($value);
                at!(Data) -= 1;
            }) } }
            macro_rules! tick { ($halt:ident) => {{
                ticks -= 1;
                if ticks == 0 {
                    std::hint::cold_path();
                    break 'run Halt::$halt;
                }
            }} }
            // A test fused with a conditional jump. `op.shape` accounts for any `0=` and `negate` between
            // them.
            macro_rules! branch { ([$($part:ident)*] $test:expr) => {{
                let sequence: &Sequence = sequence!($($part)* Jmpz);
                check!(allows(&pointers, floor, sequence));
                let (test, length): (bool, usize) = ($test, usize::from(op.shape >> 1));
                if sequence.change[Stack::Data as usize] < 0 {
                    pop!(sequence.change[Stack::Data as usize].unsigned_abs())
                }
                charge!(length as u64 - 1);
                if test != (op.shape & 1 == 1) {
                    pc += length;
                } else {
                    pc = pc.wrapping_add_signed(op.small.into());
                    if op.small <= 0 {
                        tick!(Looped)
                    }
                }
            }} }
            // Cell 0 is excluded, because a return address of 0 ends the run, which `step` handles.
            macro_rules! is_code { ($number:expr) => { ($number as u64).wrapping_sub(1) < table.len() as u64 - 1 } }
            macro_rules! exit { () => {{
                control!([Exit] {
                    check!(at!(Return) > floor && is_code!(get!(Return, 0)));
                    pc = get!(Return, 0) as usize;
                    at!(Return) -= 1;
                });
                tick!(Returned);
            }} }
            macro_rules! call { () => {{
                control!([Call] { push_to!(Return, pc as i64 + 1); pc = op.number as usize });
                tick!(Entered);
            }} }
            // Offsets count from VARIABLES, so one unsigned comparison also rejects the guard and the stacks.
            macro_rules! offset { ($address:expr, $bytes:expr) => {{
                let offset: u64 = (wrap!($address) as u64).wrapping_sub(VARIABLES as u64);
                check!(offset <= (memory.len() - $bytes) as u64);
                offset as usize
            }} }
            macro_rules! read { ($offset:expr) => {
                Into::<i64>::into(bytemuck::pod_read_unaligned::<C>(&memory[$offset..][..cell]))
            } }
            macro_rules! code { ($number:expr) => { read!(MEM - VARIABLES + ($number) * cell) } }
            macro_rules! fetch { ($address:expr) => {{ let offset: usize = offset!($address, cell); read!(offset) }} }
            macro_rules! store { ($address:expr, $value:expr) => {{
                let offset: usize = offset!($address, cell);
                let mark: u8 = marks[offset / cell];
                check!(mark == 0 || (mark == watch::NEIGHBOUR && offset.is_multiple_of(cell)));
                let value = C::of($value);
                memory[offset..][..cell].copy_from_slice(bytemuck::bytes_of(&value));
            }} }
            macro_rules! store_byte { ($address:expr, $value:expr) => {{
                let offset: usize = offset!($address, 1);
                check!(marks[offset / cell] & watch::ANY == 0);
                memory[offset] = $value as u8;
            }} }
            macro_rules! indexed { () => { top.wrapping_mul(op.small.into()).wrapping_add(n!()) } }
            macro_rules! shift { ($value:expr, $bits:expr) => { if ($bits as u64) < cell as u64 * 8 { $value } else { 0 } } }
            macro_rules! float { ($depth:expr) => { floats[(at!(Float) - $depth) as u16 as usize] } }
            macro_rules! push_float { ($bits:expr) => {{ let bits: i64 = $bits; at!(Float) += 1; float!(0) = bits; }} }
            macro_rules! fetch_float { ($address:expr) => {{
                let offset: usize = offset!($address, FLOAT_BYTES);
                push_float!(bytemuck::pod_read_unaligned(&memory[offset..][..FLOAT_BYTES]));
            }} }
            macro_rules! store_float { ($address:expr) => {{
                let offset: usize = offset!($address, FLOAT_BYTES);
                let [first, middle, last] = [0, FLOAT_BYTES / 2, FLOAT_BYTES - 1];
                check!((marks[(offset + first) / cell] | marks[(offset + middle) / cell] | marks[(offset + last) / cell]) & watch::ANY == 0);
                memory[offset..][..FLOAT_BYTES].copy_from_slice(&float!(0).to_le_bytes());
                at!(Float) -= 1;
            }} }
            macro_rules! float_unary { ($op:ident) => { run!([$op] float!(0) = compute(Op::$op, float!(0), float!(0))) } }
            macro_rules! float_binary { ($op:ident) => { run!([$op] { float!(1) = compute(Op::$op, float!(1), float!(0)); at!(Float) -= 1 }) } }
            macro_rules! float_test { ($op:ident) => { run!([$op] { push!(compute(Op::$op, float!(1), float!(0))); at!(Float) -= 2 }) } }
            macro_rules! reach_local { () => { check!(op.number as usize <= at!(Locals) + Stack::Locals.overhang()) } }

            match Opcode::from_integer(op.opcode).unwrap_or(Opcode::Slow) {
                Opcode::Undecoded  => break Halt::Undecoded,
                Opcode::NativeEntry => break Halt::NativeEntry,

                Opcode::Exit      => exit!(),
                Opcode::Call      => call!(),
                Opcode::TailCall  => { control!([Jmp] pc = op.number as usize); tick!(Entered) }
                // If the callee only pushes a number, push the number here without calling. The steps of the
                // call and the return are still charged.
                Opcode::CallValue => match table[op.number as usize] {
                    value if value.opcode == Opcode::PushExit as u8 => run!([N] { push!(value.number.into()); charge!(2) }),
                    value if value.opcode == Opcode::LitExit as u8 => run!([N] { push!(code!(op.number as usize + 1)); charge!(2) }),
                    _ => call!(),
                },
                Opcode::Execute   => {
                    control!([Drop Exit] { check!(is_code!(top)); pc = top as usize; pop!(1) });
                    #[cfg(feature = "jit")]
                    self.executions.note(get!(Return, 0), pc);
                    tick!(Entered);
                }
                Opcode::Push      => run!([N] push!(n!())),
                Opcode::PushWide  => run!([N] push!(code!(pc) & self.encoding.payload())),
                Opcode::Lit       => run!([Lit] push!(code!(pc + 1))),
                Opcode::PushExit  => { run!([N] push!(n!())); exit!() }
                Opcode::LitExit   => { run!([Lit] push!(code!(pc + 1))); exit!() }

                Opcode::Jump => {
                    let from: usize = pc;
                    control!([Jmp] pc = op.number as usize);
                    if pc <= from { tick!(Looped) }
                }
                Opcode::If            => branch!([] top != 0),
                Opcode::DupIf         => branch!([Dup] top != 0),
                Opcode::IfLess        => branch!([Less] second!() < top),
                Opcode::IfEqual       => branch!([Equal] second!() == top),
                Opcode::IfGreater     => branch!([Greater] second!() > top),
                Opcode::IfLessN       => branch!([N Less] top < n!()),
                Opcode::IfEqualN      => branch!([N Equal] top == n!()),
                Opcode::IfGreaterN    => branch!([N Greater] top > n!()),
                Opcode::IfAndN        => branch!([N And] top & n!() != 0),
                Opcode::DupIfLessN    => branch!([Dup N Less] top < n!()),
                Opcode::DupIfEqualN   => branch!([Dup N Equal] top == n!()),
                Opcode::DupIfGreaterN => branch!([Dup N Greater] top > n!()),
                Opcode::IfLoop        => branch!([Loop] { set!(Loop, 0, get!(Loop, 0).wrapping_add(1)); get!(Loop, 0) == get!(Loop, 1) }),

                Opcode::Noop    => run!([Noop] {}),
                Opcode::Dup     => run!([Dup] push!(top)),
                Opcode::Drop    => run!([Drop] pop!(1)),
                Opcode::Over    => run!([Over] push!(second!())),
                Opcode::Swap    => run!([Swap] { let a: i64 = second!(); set!(Data, 1, top); top = a }),
                Opcode::Throw   => run!([Throw] { check!(top == 0); pop!(1) }),
                Opcode::Nip     => run!([Swap Drop] at!(Data) -= 1),
                Opcode::TwoDrop => run!([Drop Drop] pop!(2)),
                Opcode::TwoDup  => run!([Over Over] { push!(second!()); push!(second!()) }),
                Opcode::Rot     => run!([ToR Swap RFrom Swap] {
                    let a: i64 = get!(Data, 2);
                    set!(Data, 2, second!());
                    set!(Data, 1, top);
                    top = a;
                }),
                Opcode::ToR     => run!([ToR] { push_to!(Return, top); pop!(1) }),
                Opcode::RFetch  => run!([RFetch] push!(get!(Return, 0))),
                Opcode::RFrom   => run!([RFrom] { push!(get!(Return, 0)); at!(Return) -= 1 }),

                Opcode::Fetch        => unary!([Fetch] |a| fetch!(a)),
                Opcode::CFetch       => unary!([CFetch] |a| memory[offset!(a, 1)].into()),
                Opcode::OffsetFetch  => unary!([N Add Fetch] |a| fetch!(a.wrapping_add(n!()))),
                Opcode::IndexedFetch => run!([N Mul N Add Fetch] top = fetch!(indexed!())),
                Opcode::FetchN       => run!([N Fetch] push!(fetch!(n!()))),
                Opcode::AddCFetch    => binary!([Add CFetch] |a, b| memory[offset!(a.wrapping_add(b), 1)].into()),
                Opcode::Store        => run!([Store] { store!(top, second!()); pop!(2) }),
                Opcode::CStore       => run!([CStore] { store_byte!(top, second!()); pop!(2) }),
                Opcode::PlusStore    => run!([PlusStore] { store!(top, fetch!(top).wrapping_add(second!())); pop!(2) }),
                Opcode::StoreN       => run!([N Store] { store!(n!(), top); pop!(1) }),
                Opcode::OffsetStore  => run!([N Add Store] { store!(top.wrapping_add(n!()), second!()); pop!(2) }),
                Opcode::IndexedStore => run!([N Mul N Add Store] { store!(indexed!(), second!()); pop!(2) }),
                Opcode::AddCStore    => run!([Add CStore] { store_byte!(top.wrapping_add(second!()), get!(Data, 2)); pop!(3) }),

                // For x, y and z, `op.small` holds the local's depth.
                Opcode::XFetch | Opcode::YFetch | Opcode::ZFetch => run!([XFetch] push!(get!(Locals, op.small as usize))),
                Opcode::XStore | Opcode::YStore | Opcode::ZStore => run!([XStore] { set!(Locals, op.small as usize, top); pop!(1) }),
                Opcode::XFetchInc | Opcode::YFetchInc | Opcode::ZFetchInc => run!([XFetchInc] {
                    push!(get!(Locals, op.small as usize));
                    set!(Locals, op.small as usize, top.wrapping_add(1));
                }),
                Opcode::Frame     => run!([Frame] push_to!(Locals, 0, 0, 0)),
                Opcode::Unframe   => run!([Unframe] at!(Locals) = at!(Locals).checked_sub(FRAME_CELLS).unwrap_or(at!(Locals))),
                Opcode::ToLocal   => run!([ToLocal] { push_to!(Locals, top); pop!(1) }),
                Opcode::LocalN    => run!([N Local] { reach_local!(); push!(get!(Locals, op.number as usize)) }),
                Opcode::SetLocalN => run!([N SetLocal] { reach_local!(); set!(Locals, op.number as usize, top); pop!(1) }),
                Opcode::UnlocalN  => run!([N Unlocal] { check!(op.number as usize <= at!(Locals)); at!(Locals) -= op.number as usize }),

                Opcode::Add      => binary!([Add] |a, b| a.wrapping_add(b)),
                Opcode::Sub      => binary!([Sub] |a, b| a.wrapping_sub(b)),
                Opcode::Mul      => binary!([Mul] |a, b| a.wrapping_mul(b)),
                Opcode::And      => binary!([And] |a, b| a & b),
                Opcode::Or       => binary!([Or] |a, b| a | b),
                Opcode::Xor      => binary!([Xor] |a, b| a ^ b),
                Opcode::Less     => binary!([Less] |a, b| (a < b).into()),
                Opcode::Equal    => binary!([Equal] |a, b| (a == b).into()),
                Opcode::Greater  => binary!([Greater] |a, b| (a > b).into()),
                Opcode::ULess    => binary!([ULess] |a, b| ((a as u64) < b as u64).into()),
                Opcode::Min      => binary!([Min] |a, b| a.min(b)),
                Opcode::Max      => binary!([Max] |a, b| a.max(b)),
                Opcode::LShift   => binary!([LShift] |a, b| shift!(a << b, b)),
                Opcode::RShift   => binary!([RShift] |a, b| shift!(((a as u64 & u64::MAX >> (64 - cell * 8)) >> b) as i64, b)),
                Opcode::Inc      => unary!([Inc] |a| a.wrapping_add(1)),
                Opcode::Dec      => unary!([Dec] |a| a.wrapping_sub(1)),
                Opcode::IsZero   => unary!([IsZero] |a| (a == 0).into()),
                Opcode::Negate   => unary!([Negate] |a| a.wrapping_neg()),
                Opcode::Halve    => unary!([Halve] |a| a >> 1),
                Opcode::AddN     => unary!([N Add] |a| a.wrapping_add(n!())),
                Opcode::MulN     => unary!([N Mul] |a| a.wrapping_mul(n!())),
                Opcode::AndN     => unary!([N And] |a| a & n!()),
                Opcode::OrN      => unary!([N Or] |a| a | n!()),
                Opcode::XorN     => unary!([N Xor] |a| a ^ n!()),
                Opcode::LessN    => unary!([N Less] |a| (a < n!()).into()),
                Opcode::EqualN   => unary!([N Equal] |a| (a == n!()).into()),
                Opcode::GreaterN => unary!([N Greater] |a| (a > n!()).into()),
                Opcode::DivN     => unary!([N DivMod Swap Drop] |a| { check!(op.number > 0); a / n!() }),
                Opcode::ModN     => unary!([N DivMod Drop] |a| { check!(op.number > 0); a % n!() }),
                Opcode::Indexed  => run!([N Mul N Add] top = wrap!(indexed!())),
                Opcode::OverAdd  => unary!([Over Add] |a| a.wrapping_add(second!())),
                Opcode::IndexAdd => unary!([Index Add] |a| a.wrapping_add(get!(Loop, 0))),
                Opcode::DivMod   => run!([DivMod] {
                    check!(top != 0 && top != -1);
                    let a: i64 = second!();
                    set!(Data, 1, a % top);
                    top = a / top;
                }),

                Opcode::For     => run!([For] { push_to!(Loop, pc as i64 + 1, top, 0); pop!(1) }),
                Opcode::Do      => run!([Do] { push_to!(Loop, 0, second!(), top); pop!(2) }),
                Opcode::Index   => run!([Index] push!(get!(Loop, 0))),
                Opcode::OuterIndex => run!([OuterIndex] push!(get!(Loop, LOOP_CELLS))),
                Opcode::Unloop  => run!([Unloop] at!(Loop) -= LOOP_CELLS),
                Opcode::Next => {
                    check!(allows(&pointers, floor, sequence!(Next)));
                    let index: i64 = wrap!(get!(Loop, 0).wrapping_add(1));
                    if index < get!(Loop, 1) {
                        control!([Next] { check!(is_code!(get!(Loop, 2))); set!(Loop, 0, index); pc = get!(Loop, 2) as usize });
                        tick!(Looped);
                    } else {
                        run!([Next] at!(Loop) -= LOOP_CELLS);
                    }
                }

                Opcode::FDup     => run!([FDup] push_float!(float!(0))),
                Opcode::FDrop    => run!([FDrop] at!(Float) -= 1),
                Opcode::FOver    => run!([FOver] push_float!(float!(1))),
                Opcode::FSwap    => run!([FSwap] (float!(1), float!(0)) = (float!(0), float!(1))),
                Opcode::FRot     => run!([FRot] (float!(2), float!(1), float!(0)) = (float!(1), float!(0), float!(2))),
                Opcode::FFetch   => run!([FFetch] { fetch_float!(top); pop!(1) }),
                Opcode::FStore   => run!([FStore] { store_float!(top); pop!(1) }),
                Opcode::FFetchN  => run!([N FFetch] fetch_float!(n!())),
                Opcode::FStoreN  => run!([N FStore] store_float!(n!())),
                Opcode::FloatLit => run!([Lit N FromBits] push_float!(C::join(code!(pc + 1), 0))),
                Opcode::FromBits => run!([FromBits] { push_float!(C::join(second!(), top)); pop!(2) }),
                Opcode::ToBits   => run!([ToBits] { push!(wrap!(float!(0))); push!(C::high_half(float!(0))); at!(Float) -= 1 }),
                Opcode::FromInt  => run!([FromInt] { push_float!(compute(Op::FromInt, top, top)); pop!(1) }),
                Opcode::ToInt    => run!([ToInt] { push!(wrap!(compute(Op::ToInt, float!(0), 0))); at!(Float) -= 1 }),
                Opcode::FLess    => float_test!(FLess),
                Opcode::FAtMost  => float_test!(FAtMost),
                Opcode::FEqual   => float_test!(FEqual),
                Opcode::FAdd     => float_binary!(FAdd),
                Opcode::FSub     => float_binary!(FSub),
                Opcode::FMul     => float_binary!(FMul),
                Opcode::FDiv     => float_binary!(FDiv),
                Opcode::FNegate  => float_unary!(FNegate),
                Opcode::FAbs     => float_unary!(FAbs),
                Opcode::FSqrt    => float_unary!(FSqrt),

                _ => break Halt::Slow,
            }
        };
        set!(Data, 0, top);
        Stack::for_each(|stack| {
            header[stack.pointer()..][..cell].copy_from_slice(bytemuck::bytes_of(&C::of(pointers[stack as usize] as i64)));
        });
        *ticks_left = ticks;
        if COUNTS {
            self.meter.settle(fuel);
        }
        (pc, halt)
    }
}
