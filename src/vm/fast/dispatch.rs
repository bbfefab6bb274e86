//! The fast loop. It runs decoded instructions, and keeps the stack pointers and the top of the data stack in
//! registers.
//!
//! The loop never raises an error. If an instruction would fail, would access the stacks by address, or would
//! write to a watched cell, the loop stops before it and leaves it to [`Vm::step`]. Each arm lists in
//! brackets the instructions that it implements, with `N` for a literal. The arm's stack checks, length and
//! step count come from those instructions' rows in the instruction table. An arm for one of `fuse`'s
//! superinstructions lists only its action, and takes its length and step count from the decoded instruction.

use bytemuck::Pod;

use super::decoded::{Branch, Decoded, MOST_STEPS, Opcode, SLACK, transfer};
use crate::base::cell::ToUsize;
use crate::vm::barrier::watch;
use crate::vm::float::{FLOAT_BYTES, compute};
use crate::vm::instruction::{Instruction, Op, Sequence};
use crate::vm::layout::{FIRST_STACK, MEM, STACK_BYTES, VARIABLES};
use crate::vm::shadow;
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

const _: () = assert!(SLOTS == 1 << u16::BITS, "slot numbers are cast to u16");

/// Returns true if the stacks hold the items that `sequence` takes, and have room for those that it leaves.
#[inline(always)]
fn allows(sp: usize, pointers: &PerStack<usize>, floor: usize, sequence: &Sequence) -> bool {
    let mut fits: bool = true;
    Stack::for_each(
        #[inline(always)]
        |stack| {
            let pointer: usize = if stack == Stack::Data { sp } else { pointers[stack as usize] };
            let (needs, change): (usize, isize) =
                (sequence.needs[stack as usize], sequence.change[stack as usize]);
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
            // WebAssembly must be small, so it has only the loops that count steps and check no memory.
            const IS_SMALL: bool = cfg!(target_family = "wasm");
            (pc, halt) = match (
                self.layout.cell == size_of::<i64>(),
                IS_SMALL || self.meter.is_on(),
                self.shadow.is_some(),
            ) {
                (_, _, true) if IS_SMALL => return (pc, Halt::Slow),
                (true, false, false) => self.dispatch::<i64, false, false>(pc, floor, ticks),
                (true, true, false) => self.dispatch::<i64, true, false>(pc, floor, ticks),
                (true, _, true) => self.dispatch::<i64, true, true>(pc, floor, ticks),
                (false, false, false) => self.dispatch::<i32, false, false>(pc, floor, ticks),
                (false, true, false) => self.dispatch::<i32, true, false>(pc, floor, ticks),
                (false, _, true) => self.dispatch::<i32, true, true>(pc, floor, ticks),
            };
            if halt != Halt::Undecoded {
                return (pc, halt);
            }
            self.decode(pc);
        }
    }

    #[inline(never)]
    #[rustfmt::skip]
    fn dispatch<C: Cell, const COUNTS: bool, const CHECKS: bool>(&mut self, mut pc: usize, floor: usize, ticks_left: &mut u32) -> (usize, Halt) {
        let cell: usize = size_of::<C>();
        let table: &[Decoded] = bytemuck::cast_slice(&self.decoded);
        let marks: &[u8] = &self.watch[VARIABLES / cell..];
        let states: &mut [u8] = self.shadow.as_mut().filter(|_| CHECKS).map_or(&mut [], |it| &mut it.states[VARIABLES..]);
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

        let below_first: PerStack<isize> = Stack::ALL.map(|stack| match stack {
            Stack::Return => floor as isize,
            _ => stack.min_pointer_for(0) as isize - 1,
        });
        // The data stack's pointer is kept apart from the others, so that it stays in a register.
        let mut sp: usize = pointers[Stack::Data as usize];
        macro_rules! at {
            (Data) => { sp };
            ($stack:ident) => { pointers[Stack::$stack as usize] };
        }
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
            check!(!COUNTS || fuel >= MOST_STEPS.into());
            macro_rules! charge { ($steps:expr) => { if COUNTS { fuel -= $steps } } }
            macro_rules! instruction {
                (N) => { Instruction::Literal(0) };
                (Call) => { Instruction::Call(0) };
                ($op:ident) => { Instruction::Op(Op::$op) };
            }
            macro_rules! sequence { ($($part:ident)*) => { const { &within_slack(Sequence::of(&[$(instruction!($part)),*])) } } }
            // Checks the stacks, runs `$body` and charges the steps. `$body` must set `pc`.
            macro_rules! control { ([$($part:ident)*] $body:expr) => {{
                check!(allows(sp, &pointers, floor, sequence!($($part)*)));
                $body;
                charge!(sequence!($($part)*).steps);
            }} }
            // Works like `control!`, and then advances `pc` past the instructions.
            macro_rules! run { ([$($part:ident)*] $body:expr) => {{
                control!([$($part)*] $body);
                pc += sequence!($($part)*).length;
            }} }
            // Works like `run!`, for a superinstruction whose length and steps vary.
            macro_rules! fused { ([$($part:ident)*] $body:expr) => {{
                check!(allows(sp, &pointers, floor, sequence!($($part)*)));
                $body;
                charge!(op.steps());
                pc += op.length();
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
            // The index of the slot that `op.source` names, after a check that the stack has such a slot.
            // The pointers are read by index, because a branch for each stack would cost more.
            macro_rules! source_index { () => {{
                set!(Data, 0, top);
                pointers[Stack::Data as usize] = sp;
                let number: isize = op.source.number(pointers[op.source.stack()]);
                check!(number > below_first[op.source.stack()]);
                op.source.stack() * (STACK_BYTES / cell) + number as u16 as usize
            }} }
            macro_rules! source { () => {{ let index: usize = source_index!(); Into::<i64>::into(stacks[index]) }} }
            macro_rules! scaled { ($value:expr) => { wrap!($value.wrapping_mul(op.scale.into()).wrapping_add(n!())) } }
            macro_rules! operand { () => { scaled!(source!()) } }
            macro_rules! with { ([$action:ident] |$a:ident, $b:ident| $value:expr) => { fused!([N $action] {
                let ($a, $b): (i64, i64) = (top, operand!());
                top = wrap!($value);
            }) } }
            // Ends a superinstruction with a conditional jump.
            macro_rules! jump_if { ($test:expr) => {{
                let (passes, Branch { on_true, distance, .. }): (bool, Branch) = ($test, op.branch());
                charge!(op.steps());
                if passes != on_true {
                    pc += op.length();
                } else {
                    pc = pc.wrapping_add_signed(distance);
                    if distance <= 0 { tick!(Looped) }
                }
            }} }
            macro_rules! compare { ($least:literal, |$a:ident, $limit:pat_param| $test:expr) => {{
                let ($a, Branch { drops, limit, .. }): (i64, Branch) = (source!(), op.branch());
                let $limit = limit;
                check!(at!(Data) >= drops.max($least));
                let passes: bool = $test;
                pop!(drops);
                jump_if!(passes)
            }} }
            macro_rules! jump { ($parts:tt $test:expr) => {{
                let from: usize = pc;
                control!($parts pc = if $test { op.number as usize } else { pc + Op::Jmp.length() });
                if pc <= from { tick!(Looped) }
            }} }
            macro_rules! take { () => {{ let value: i64 = top; pop!(1); value }} }
            // Adds `$step` to the loop's index, and tells whether the loop is done. See `Op::PlusLoop` in `step`.
            macro_rules! advance { ($step:expr) => {{
                let (step, before): (i64, i64) = ($step, wrap!(get!(Loop, 0).wrapping_sub(get!(Loop, 1))));
                set!(Loop, 0, get!(Loop, 0).wrapping_add(step));
                (before ^ wrap!(before.wrapping_add(step))) & (before ^ step) < 0
            }} }
            macro_rules! end_of_loop { ([$($part:ident)*] $test:expr) => {{
                check!(allows(sp, &pointers, floor, sequence!($($part)* Jmpz)));
                jump_if!($test)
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
            macro_rules! next { () => {{
                check!(allows(sp, &pointers, floor, sequence!(Next)));
                let index: i64 = wrap!(get!(Loop, 0).wrapping_add(1));
                if index < get!(Loop, 1) {
                    control!([Next] { check!(is_code!(get!(Loop, 2))); set!(Loop, 0, index); pc = get!(Loop, 2) as usize });
                    tick!(Looped);
                } else {
                    run!([Next] at!(Loop) -= LOOP_CELLS);
                }
            }} }
            // Offsets count from VARIABLES, so one unsigned comparison also rejects the guard and the stacks.
            macro_rules! offset { ($address:expr) => { wrap!($address).wrapping_sub(VARIABLES as i64).to_usize() } }
            macro_rules! or_slow { ($option:expr) => {{ let Some(it) = $option else { std::hint::cold_path(); break 'run Halt::Slow }; it }} }
            macro_rules! bytes { ($offset:expr, $count:expr) => {{ let offset: usize = $offset; or_slow!(memory.get_mut(offset..offset.wrapping_add($count))) }} }
            macro_rules! marks { ($offset:expr) => { *or_slow!(marks.get(($offset) / cell)) } }
            // With the memory checks, an access needs shadow bytes whose states are at most `$most`.
            macro_rules! allow { ($offset:expr, $count:expr, $most:expr) => { if CHECKS {
                let own: &mut [u8] = or_slow!(states.get_mut($offset..$offset.wrapping_add($count)));
                let state: u8 = own.iter().fold(0, |all, state| all | state);
                if state != shadow::USABLE { check!(state <= $most); own.fill(shadow::USABLE) }
            } } }
            macro_rules! read { ($offset:expr) => { Into::<i64>::into(bytemuck::pod_read_unaligned::<C>(bytes!($offset, cell))) } }
            macro_rules! code { ($number:expr) => { read!(MEM - VARIABLES + ($number) * cell) } }
            macro_rules! readable { ($address:expr, $count:expr) => {{ let offset: usize = offset!($address); allow!(offset, $count, shadow::USABLE); offset }} }
            macro_rules! fetch { ($address:expr) => { read!(readable!($address, cell)) } }
            macro_rules! fetch_byte { ($address:expr) => {{ let offset: usize = readable!($address, 1); i64::from(*or_slow!(memory.get(offset))) }} }
            macro_rules! store { ($address:expr, $value:expr) => {{
                let (offset, value): (usize, C) = (offset!($address), C::of($value));
                let mark: u8 = marks!(offset);
                check!(mark == 0 || (mark == watch::NEIGHBOUR && offset.is_multiple_of(cell)));
                allow!(offset, cell, shadow::UNWRITTEN);
                bytes!(offset, cell).copy_from_slice(bytemuck::bytes_of(&value));
            }} }
            macro_rules! add_to { ($address:expr, $amount:expr) => {{
                let address: i64 = $address;
                store!(address, fetch!(address).wrapping_add($amount));
            }} }
            macro_rules! store_byte { ($address:expr, $value:expr) => {{
                let offset: usize = offset!($address);
                check!(marks!(offset) & watch::ANY == 0);
                allow!(offset, 1, shadow::UNWRITTEN);
                *or_slow!(memory.get_mut(offset)) = $value as u8;
            }} }
            macro_rules! unsigned { ($value:expr) => { $value as u64 & u64::MAX >> (64 - cell * 8) } }
            macro_rules! shift { ($value:expr, $bits:expr) => { if ($bits as u64) < cell as u64 * 8 { $value } else { 0 } } }
            macro_rules! float { ($depth:expr) => { floats[(at!(Float) - $depth) as u16 as usize] } }
            macro_rules! push_float { ($bits:expr) => {{ let bits: i64 = $bits; at!(Float) += 1; float!(0) = bits; }} }
            macro_rules! fetch_float { ($address:expr) => { push_float!(bytemuck::pod_read_unaligned(bytes!(readable!($address, FLOAT_BYTES), FLOAT_BYTES))) } }
            macro_rules! store_float { ($address:expr) => {{
                let offset: usize = offset!($address);
                check!((marks!(offset) | marks!(offset + FLOAT_BYTES / 2) | marks!(offset + FLOAT_BYTES - 1)) & watch::ANY == 0);
                allow!(offset, FLOAT_BYTES, shadow::UNWRITTEN);
                bytes!(offset, FLOAT_BYTES).copy_from_slice(&float!(0).to_le_bytes());
                at!(Float) -= 1;
            }} }
            macro_rules! float_unary { ($op:ident) => { run!([$op] float!(0) = compute(Op::$op, float!(0), float!(0))) } }
            macro_rules! float_binary { ($op:ident) => { run!([$op] { float!(1) = compute(Op::$op, float!(1), float!(0)); at!(Float) -= 1 }) } }
            macro_rules! float_test { ($op:ident) => { run!([$op] { push!(compute(Op::$op, float!(1), float!(0))); at!(Float) -= 2 }) } }
            macro_rules! reach_local { () => { check!(op.number as usize <= at!(Locals) + Stack::Locals.overhang()) } }

            if let Some(bit) = op.transfer() {
                if bit & (transfer::EXIT | transfer::CALL) != 0 {
                    if bit & transfer::EXIT != 0 { exit!() } else { call!() }
                } else if bit & transfer::JUMP != 0 {
                    jump!([Jmp] true)
                } else if bit & transfer::NEXT != 0 {
                    next!()
                } else {
                    break Halt::Undecoded;
                }
                continue;
            }
            match op.opcode {
                Opcode::NativeEntry => break Halt::NativeEntry,

                Opcode::TailCall  => { control!([Jmp] pc = op.number as usize); tick!(Entered) }
                // If the callee only pushes the operand of a `lit`, push that here without calling. The steps
                // of the call and the return are still charged.
                Opcode::CallValue => match table[op.number as usize] {
                    value if value.opcode == Opcode::LitExit => run!([N] { push!(code!(op.number as usize + 1)); charge!(2) }),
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

                Opcode::Jmpz        => jump!([Jmpz] take!() == 0),
                Opcode::Jmpnz       => jump!([Jmpnz] take!() != 0),
                Opcode::Njmpz       => jump!([Njmpz] top == 0),
                Opcode::Njmpnz      => jump!([Njmpnz] top != 0),
                Opcode::IfLess      => compare!(1, |a, _| a < top),
                Opcode::IfGreater   => compare!(1, |a, _| a > top),
                Opcode::IfEqual     => compare!(1, |a, _| a == top),
                Opcode::IfBelow     => compare!(1, |a, _| (a as u64) < top as u64),
                Opcode::IfLessN     => compare!(0, |a, limit| a < limit),
                Opcode::IfEqualN    => compare!(0, |a, limit| a == limit),
                Opcode::IfBelowN    => compare!(0, |a, limit| (a as u64) < limit as u64),
                Opcode::IfAndN      => compare!(0, |a, limit| a & limit != 0),
                Opcode::IfPlusLoop  => end_of_loop!([PlusLoop] advance!(take!())),
                Opcode::IfPlusLoopN => end_of_loop!([N PlusLoop] advance!(op.branch().limit)),
                Opcode::IfLoop      => end_of_loop!([Loop] { set!(Loop, 0, get!(Loop, 0).wrapping_add(1)); get!(Loop, 0) == get!(Loop, 1) }),

                Opcode::PushWith       => fused!([N] push!(operand!())),
                Opcode::FetchWith      => fused!([N Fetch] push!(fetch!(operand!()))),
                Opcode::CFetchWith     => fused!([N CFetch] push!(fetch_byte!(operand!()))),
                Opcode::StoreWith      => fused!([N Store] { store!(operand!(), top); pop!(1) }),
                Opcode::CStoreWith     => fused!([N CStore] { store_byte!(operand!(), top); pop!(1) }),
                Opcode::PlusStoreWith  => fused!([N PlusStore] { add_to!(operand!(), top); pop!(1) }),
                Opcode::FFetchWith     => fused!([N FFetch] fetch_float!(operand!())),
                Opcode::FStoreWith     => fused!([N FStore] store_float!(operand!())),
                Opcode::AddWith        => with!([Add] |a, b| a.wrapping_add(b)),
                Opcode::MulWith        => with!([Mul] |a, b| a.wrapping_mul(b)),
                Opcode::AndWith        => with!([And] |a, b| a & b),
                Opcode::OrWith         => with!([Or] |a, b| a | b),
                Opcode::XorWith        => with!([Xor] |a, b| a ^ b),
                Opcode::LessWith       => with!([Less] |a, b| (a < b).into()),
                Opcode::EqualWith      => with!([Equal] |a, b| (a == b).into()),
                Opcode::GreaterWith    => with!([Greater] |a, b| (a > b).into()),
                Opcode::LShiftWith     => with!([LShift] |a, b| shift!(a << b, b)),
                Opcode::RShiftWith     => with!([RShift] |a, b| shift!((unsigned!(a) >> b) as i64, b)),
                Opcode::UpdateLocal    => fused!([] { let index: usize = source_index!(); stacks[index] = C::of(scaled!(Into::<i64>::into(stacks[index]))) }),
                Opcode::Scale          => fused!([Inc] top = scaled!(top)),
                Opcode::ScaleFetch     => fused!([Fetch] top = fetch!(scaled!(top))),
                Opcode::ScaleCFetch    => fused!([CFetch] top = fetch_byte!(scaled!(top))),
                Opcode::ScaleStore     => fused!([Store] { store!(scaled!(top), second!()); pop!(2) }),
                Opcode::ScaleCStore    => fused!([CStore] { store_byte!(scaled!(top), second!()); pop!(2) }),
                Opcode::ScalePlusStore => fused!([PlusStore] { add_to!(scaled!(top), second!()); pop!(2) }),
                Opcode::ScaleSecond    => fused!([Swap] set!(Data, 1, scaled!(second!()))),
                Opcode::SwapScale      => fused!([Swap] { let a: i64 = second!(); set!(Data, 1, top); top = scaled!(a) }),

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
                Opcode::CFetch       => unary!([CFetch] |a| fetch_byte!(a)),
                Opcode::AddCFetch    => binary!([Add CFetch] |a, b| fetch_byte!(a.wrapping_add(b))),
                Opcode::Store        => run!([Store] { store!(top, second!()); pop!(2) }),
                Opcode::CStore       => run!([CStore] { store_byte!(top, second!()); pop!(2) }),
                Opcode::PlusStore    => run!([PlusStore] { add_to!(top, second!()); pop!(2) }),
                Opcode::AddCStore    => run!([Add CStore] { store_byte!(top.wrapping_add(second!()), get!(Data, 2)); pop!(3) }),

                // For x, y and z, `op.number` holds the local's depth.
                Opcode::XFetch | Opcode::YFetch | Opcode::ZFetch => run!([XFetch] push!(get!(Locals, op.number as usize))),
                Opcode::XStore | Opcode::YStore | Opcode::ZStore => run!([XStore] { set!(Locals, op.number as usize, top); pop!(1) }),
                Opcode::XFetchInc | Opcode::YFetchInc | Opcode::ZFetchInc => run!([XFetchInc] {
                    push!(get!(Locals, op.number as usize));
                    set!(Locals, op.number as usize, top.wrapping_add(1));
                }),
                Opcode::Frame     => run!([Frame] push_to!(Locals, 0, 0, 0)),
                Opcode::Unframe   => run!([Unframe] at!(Locals) = at!(Locals).checked_sub(FRAME_CELLS).unwrap_or(at!(Locals))),
                Opcode::ToLocal   => run!([ToLocal] { push_to!(Locals, top); pop!(1) }),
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
                Opcode::RShift   => binary!([RShift] |a, b| shift!((unsigned!(a) >> b) as i64, b)),
                Opcode::Inc      => unary!([Inc] |a| a.wrapping_add(1)),
                Opcode::Dec      => unary!([Dec] |a| a.wrapping_sub(1)),
                Opcode::IsZero   => unary!([IsZero] |a| (a == 0).into()),
                Opcode::Negate   => unary!([Negate] |a| a.wrapping_neg()),
                Opcode::Halve    => unary!([Halve] |a| a >> 1),
                Opcode::DivN     => unary!([N DivMod Swap Drop] |a| { check!(op.number > 0); a / n!() }),
                Opcode::ModN     => unary!([N DivMod Drop] |a| { check!(op.number > 0); a % n!() }),
                Opcode::DivPowerN => unary!([N DivMod Swap Drop] |a| {
                    let bias: i64 = (a >> (i64::BITS - 1)) & !(-1i64).wrapping_shl(op.number as u32);
                    (a + bias).wrapping_shr(op.number as u32)
                }),
                Opcode::Floored  => run!([Floored] {
                    check!(top > 0);
                    let a: i64 = second!();
                    set!(Data, 1, a.rem_euclid(top));
                    top = a.div_euclid(top);
                }),
                Opcode::UMul     => run!([UMul] {
                    let product: u128 = u128::from(unsigned!(second!())) * u128::from(unsigned!(top));
                    set!(Data, 1, product as i64);
                    top = wrap!((product >> (cell * 8)) as i64);
                }),
                // Dividing a full double would take a call, which costs the other arms their registers.
                Opcode::UDivMod  => run!([UDivMod] {
                    check!(second!() == 0 && top > 0);
                    let low: u64 = unsigned!(get!(Data, 2));
                    set!(Data, 2, (low % top as u64) as i64);
                    (at!(Data), top) = (at!(Data) - 1, wrap!((low / top as u64) as i64));
                }),
                Opcode::DivMod   => run!([DivMod] {
                    let a: i64 = second!();
                    check!(top != 0 && (top != -1 || wrap!(a.wrapping_neg()) != a));
                    set!(Data, 1, a % top);
                    top = a / top;
                }),

                Opcode::For     => run!([For] { push_to!(Loop, pc as i64 + 1, top, 0); pop!(1) }),
                Opcode::Do      => run!([Do] { push_to!(Loop, 0, second!(), top); pop!(2) }),
                Opcode::Index   => run!([Index] push!(get!(Loop, 0))),
                Opcode::OuterIndex => run!([OuterIndex] push!(get!(Loop, LOOP_CELLS))),
                Opcode::Unloop  => run!([Unloop] at!(Loop) -= LOOP_CELLS),

                Opcode::FDup     => run!([FDup] push_float!(float!(0))),
                Opcode::FDrop    => run!([FDrop] at!(Float) -= 1),
                Opcode::FOver    => run!([FOver] push_float!(float!(1))),
                Opcode::FSwap    => run!([FSwap] (float!(1), float!(0)) = (float!(0), float!(1))),
                Opcode::FRot     => run!([FRot] (float!(2), float!(1), float!(0)) = (float!(1), float!(0), float!(2))),
                Opcode::FFetch   => run!([FFetch] { fetch_float!(top); pop!(1) }),
                Opcode::FStore   => run!([FStore] { store_float!(top); pop!(1) }),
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
        pointers[Stack::Data as usize] = sp;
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
