//! The fast loop: decoded instructions, with the pointers and the top of the stack in registers.
//!
//! It never raises an error. An instruction that would, or that touches the stacks' memory or a
//! watched cell, is left undone for [`Vm::step`].

use bytemuck::{Contiguous, Pod};

use super::Vm;
use super::decode::{Decoded, Kind};
use super::layout::{FIRST_STACK, MEM, SLOTS, STACK_BYTES, Stack, VARIABLES};
use super::memory::watch;

/// Calls, returns and backward jumps between two looks for an interrupt.
pub const TICKS: u32 = 1000;

/// Why the loop stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// The instruction is one for `step`.
    Step,
    /// Native code starts here.
    Native,
    /// The ticks ran out on the way into a word or a loop's body.
    Entered,
    /// The ticks ran out on the way into a word that was given by its token.
    Executed,
    /// The ticks ran out on a return.
    Returned,
    Undecoded,
}

/// A cell as it is stored. The loop computes in 64 bits, and wraps.
trait Cell: Pod + Into<i64> {
    fn of(value: i64) -> Self;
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

/// Room asked of the data stack by every instruction that pushes, fused runs included.
const ROOM: usize = 2;

impl Vm {
    /// Runs from `pc`, counting calls, returns and backward jumps off `self.ticks`.
    /// It takes nothing from the return stack's slots up to `floor`.
    #[inline]
    pub fn run_fast(&mut self, mut pc: usize, floor: usize) -> (usize, Pause) {
        loop {
            let pause: Pause;
            (pc, pause) =
                if self.layout.cell == 8 { self.spin::<i64>(pc, floor) } else { self.spin::<i32>(pc, floor) };
            if pause != Pause::Undecoded {
                return (pc, pause);
            }
            self.decode(pc);
        }
    }

    /// What the fast loop would have stopped for, when `step` runs every instruction instead.
    #[inline]
    pub fn pause_between_steps(&mut self, pc: usize, entering: bool) -> Pause {
        self.ticks -= u32::from(entering);
        if self.ticks == 0 {
            Pause::Entered
        } else if pc < self.layout.code_cells()
            && self.marks(self.layout.code_address(pc)) & watch::ENTRY != 0
        {
            Pause::Native
        } else {
            Pause::Step
        }
    }

    #[inline(never)]
    #[rustfmt::skip]
    fn spin<C: Cell>(&mut self, mut pc: usize, floor: usize) -> (usize, Pause) {
        let cell: usize = size_of::<C>();
        let [sp, rsp, lsp, tsp] = self.pointers();
        let (mut sp, mut rsp, mut lsp, mut tsp) = (sp as usize, rsp as usize, lsp as usize, tsp as usize);
        if sp >= SLOTS - ROOM || rsp >= SLOTS - 1 || rsp < floor || lsp >= SLOTS || tsp >= SLOTS - 2 {
            return (pc, Pause::Step);
        }
        let table: &[Decoded] = bytemuck::cast_slice(&self.decoded);
        let marks: &[u8] = &self.watch[VARIABLES / cell..];
        let (stacks, memory): (&mut [u8], &mut [u8]) = self.bytes.split_at_mut(VARIABLES);
        let stacks: &mut [C] = bytemuck::cast_slice_mut(&mut stacks[FIRST_STACK..VARIABLES]);
        let stacks: &mut [C] = &mut stacks[..4 * STACK_BYTES / cell];
        let mut ticks: u32 = self.ticks;

        // A pointer is always below SLOTS; saying so again spares the bounds check.
        macro_rules! slot { ($stack:ident, $number:expr) => {
            stacks[Stack::$stack as usize * (STACK_BYTES / cell) + ($number) as u16 as usize]
        } }
        macro_rules! get { ($stack:ident, $number:expr) => { Into::<i64>::into(slot!($stack, $number)) } }
        macro_rules! set { ($stack:ident, $number:expr, $value:expr) => {{
            let value: C = C::of($value);
            slot!($stack, $number) = value;
        }} }
        macro_rules! wrap { ($value:expr) => { Into::<i64>::into(C::of($value)) } }

        let mut top: i64 = get!(Data, sp);
        let pause: Pause = 'run: loop {
            let Some(op) = table.get(pc) else { break Pause::Step };
            macro_rules! n { () => { i64::from(op.number) } }
            macro_rules! check { ($fine:expr) => { if !$fine { std::hint::cold_path(); break 'run Pause::Step; } } }
            macro_rules! need { ($cells:expr) => { check!(sp >= $cells) } }
            macro_rules! second { () => { get!(Data, sp - 1) } }
            macro_rules! push { ($value:expr) => {{
                check!(sp + 1 < SLOTS - ROOM);
                let value: i64 = $value;
                set!(Data, sp, top);
                (sp, top) = (sp + 1, value);
            }} }
            macro_rules! pop { ($cells:expr) => {{ sp -= $cells; top = get!(Data, sp); }} }
            macro_rules! unary { ($span:expr, |$a:ident| $value:expr) => {{
                need!(1);
                let $a: i64 = top;
                top = wrap!($value);
                pc += $span;
            }} }
            macro_rules! binary { (|$a:ident, $b:ident| $value:expr) => {{
                need!(2);
                let ($a, $b): (i64, i64) = (second!(), top);
                top = wrap!($value);
                (sp, pc) = (sp - 1, pc + 1);
            }} }
            macro_rules! tick { ($pause:ident) => {{
                ticks -= 1;
                if ticks == 0 {
                    std::hint::cold_path();
                    break 'run Pause::$pause;
                }
            }} }
            macro_rules! jump_on { ($test:expr) => {{
                if ($test) != (op.shape & 1 == 1) {
                    pc += usize::from(op.shape >> 1);
                } else {
                    pc = pc.wrapping_add_signed(op.small.into());
                    if op.small <= 0 {
                        tick!(Entered)
                    }
                }
            }} }
            macro_rules! branch { ($cells:expr, $dropped:expr, $test:expr) => {{
                need!($cells);
                let test: bool = $test;
                if $dropped > 0 {
                    pop!($dropped)
                }
                jump_on!(test);
            }} }
            macro_rules! is_code { ($number:expr) => { ($number as u64).wrapping_sub(1) < table.len() as u64 - 1 } }
            macro_rules! exit { () => {{
                check!(rsp > floor && is_code!(get!(Return, rsp)));
                (pc, rsp) = (get!(Return, rsp) as usize, rsp - 1);
                tick!(Returned);
            }} }
            macro_rules! call { () => {{
                check!(rsp + 2 < SLOTS);
                set!(Return, rsp + 1, pc as i64 + 1);
                (pc, rsp) = (op.number as usize, rsp + 1);
                tick!(Entered);
            }} }
            // Offsets are from VARIABLES, so one comparison rules out the guard and the stacks too.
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
                let value: C = C::of($value);
                memory[offset..][..cell].copy_from_slice(bytemuck::bytes_of(&value));
            }} }
            macro_rules! store_byte { ($address:expr, $value:expr) => {{
                let offset: usize = offset!($address, 1);
                check!(marks[offset / cell] & watch::ANY == 0);
                memory[offset] = $value as u8;
            }} }
            macro_rules! indexed { () => { top.wrapping_mul(op.small.into()).wrapping_add(n!()) } }
            macro_rules! shift { ($value:expr, $bits:expr) => {
                if ($bits as u64) < cell as u64 * 8 { $value } else { 0 }
            } }
            macro_rules! start_loop { ($cells:expr, $body:expr, $limit:expr, $index:expr) => {{
                check!(sp >= $cells && lsp + 3 < SLOTS);
                set!(Loop, lsp + 1, $body);
                set!(Loop, lsp + 2, $limit);
                set!(Loop, lsp + 3, $index);
                pop!($cells);
                (lsp, pc) = (lsp + 3, pc + 1);
            }} }

            match Kind::from_integer(op.kind).unwrap_or(Kind::Step) {
                Kind::Undecoded => break Pause::Undecoded,
                Kind::Step      => break Pause::Step,
                Kind::Native    => break Pause::Native,

                Kind::Exit      => exit!(),
                Kind::Call      => call!(),
                Kind::TailCall  => { pc = op.number as usize; tick!(Entered) }
                Kind::CallValue => match table[op.number as usize] {
                    value if value.kind == Kind::PushExit as u8 => { push!(value.number.into()); pc += 1 }
                    value if value.kind == Kind::LitExit as u8 => { push!(code!(op.number as usize + 1)); pc += 1 }
                    _ => call!(),
                },
                Kind::Execute   => { check!(sp >= 1 && is_code!(top)); pc = top as usize; pop!(1); tick!(Executed) }
                Kind::Push      => { push!(n!()); pc += 1 }
                Kind::PushWide  => { push!(code!(pc) & self.encoding.payload); pc += 1 }
                Kind::Lit       => { push!(code!(pc + 1)); pc += 2 }
                Kind::PushExit  => { push!(n!()); pc += 1; exit!() }
                Kind::LitExit   => { push!(code!(pc + 1)); pc += 2; exit!() }

                Kind::Jump => {
                    let from: usize = std::mem::replace(&mut pc, op.number as usize);
                    if pc <= from { tick!(Entered) }
                }
                Kind::If            => branch!(1, 1, top != 0),
                Kind::DupIf         => branch!(1, 0, top != 0),
                Kind::IfLess        => branch!(2, 2, second!() < top),
                Kind::IfEqual       => branch!(2, 2, second!() == top),
                Kind::IfGreater     => branch!(2, 2, second!() > top),
                Kind::IfLessN       => branch!(1, 1, top < n!()),
                Kind::IfEqualN      => branch!(1, 1, top == n!()),
                Kind::IfGreaterN    => branch!(1, 1, top > n!()),
                Kind::IfAndN        => branch!(1, 1, top & n!() != 0),
                Kind::DupIfLessN    => branch!(1, 0, top < n!()),
                Kind::DupIfEqualN   => branch!(1, 0, top == n!()),
                Kind::DupIfGreaterN => branch!(1, 0, top > n!()),

                Kind::Dup     => { need!(1); push!(top); pc += 1 }
                Kind::Drop    => { need!(1); pop!(1); pc += 1 }
                Kind::Noop    => pc += 1,
                Kind::Throw   => { check!(sp >= 1 && top == 0); pop!(1); pc += 1 }
                Kind::Over    => { need!(2); push!(second!()); pc += 1 }
                Kind::Nip     => { need!(2); sp -= 1; pc += 2 }
                Kind::TwoDrop => { need!(2); pop!(2); pc += 2 }
                Kind::TwoDup  => { need!(2); push!(second!()); pc += 1; push!(second!()); pc += 1 }
                Kind::Swap    => { need!(2); let a: i64 = second!(); set!(Data, sp - 1, top); top = a; pc += 1 }
                Kind::Rot => {
                    need!(3);
                    let a: i64 = get!(Data, sp - 2);
                    set!(Data, sp - 2, second!());
                    set!(Data, sp - 1, top);
                    (top, pc) = (a, pc + 4);
                }
                Kind::ToR    => { check!(sp >= 1 && rsp + 2 < SLOTS); rsp += 1; set!(Return, rsp, top); pop!(1); pc += 1 }
                Kind::RFetch => { check!(rsp > floor); push!(get!(Return, rsp)); pc += 1 }
                Kind::RFrom  => { check!(rsp > floor); push!(get!(Return, rsp)); rsp -= 1; pc += 1 }

                Kind::Fetch        => unary!(1, |a| fetch!(a)),
                Kind::CFetch       => unary!(1, |a| memory[offset!(a, 1)].into()),
                Kind::OffsetFetch  => unary!(3, |a| fetch!(a.wrapping_add(n!()))),
                Kind::IndexedFetch => { need!(1); top = fetch!(indexed!()); pc += 5 }
                Kind::FetchN       => { push!(fetch!(n!())); pc += 2 }
                Kind::AddCFetch    => { binary!(|a, b| memory[offset!(a.wrapping_add(b), 1)].into()); pc += 1 }
                Kind::Store        => { need!(2); store!(top, second!()); pop!(2); pc += 1 }
                Kind::CStore       => { need!(2); store_byte!(top, second!()); pop!(2); pc += 1 }
                Kind::PlusStore    => { need!(2); store!(top, fetch!(top).wrapping_add(second!())); pop!(2); pc += 1 }
                Kind::StoreN       => { need!(1); store!(n!(), top); pop!(1); pc += 2 }
                Kind::OffsetStore  => { need!(2); store!(top.wrapping_add(n!()), second!()); pop!(2); pc += 3 }
                Kind::IndexedStore => { need!(2); store!(indexed!(), second!()); pop!(2); pc += 5 }
                Kind::AddCStore    => { need!(3); store_byte!(top.wrapping_add(second!()), get!(Data, sp - 2)); pop!(3); pc += 2 }

                Kind::Frame => {
                    check!(tsp + 5 < SLOTS);
                    for local in 3..6 { set!(Locals, tsp + local, 0) }
                    (tsp, pc) = (tsp + 3, pc + 1);
                }
                Kind::Unframe   => { check!(tsp >= 3); tsp -= 3; pc += 1 }
                Kind::Local     => { push!(get!(Locals, tsp + op.number as usize)); pc += 1 }
                Kind::SetLocal  => { need!(1); set!(Locals, tsp + op.number as usize, top); pop!(1); pc += 1 }
                Kind::LocalInc  => {
                    push!(get!(Locals, tsp + op.number as usize));
                    set!(Locals, tsp + op.number as usize, top.wrapping_add(1));
                    pc += 1;
                }
                Kind::ToLocal   => { check!(sp >= 1 && tsp + 3 < SLOTS); tsp += 1; set!(Locals, tsp + 2, top); pop!(1); pc += 1 }
                Kind::LocalN    => { check!(op.number as usize <= tsp + 2); push!(get!(Locals, tsp + 2 - op.number as usize)); pc += 2 }
                Kind::SetLocalN => {
                    check!(sp >= 1 && op.number as usize <= tsp + 2);
                    set!(Locals, tsp + 2 - op.number as usize, top);
                    pop!(1);
                    pc += 2;
                }
                Kind::UnlocalN  => { check!(op.number as usize <= tsp); tsp -= op.number as usize; pc += 2 }

                Kind::Add      => binary!(|a, b| a.wrapping_add(b)),
                Kind::Sub      => binary!(|a, b| a.wrapping_sub(b)),
                Kind::Mul      => binary!(|a, b| a.wrapping_mul(b)),
                Kind::And      => binary!(|a, b| a & b),
                Kind::Or       => binary!(|a, b| a | b),
                Kind::Xor      => binary!(|a, b| a ^ b),
                Kind::Less     => binary!(|a, b| (a < b).into()),
                Kind::Equal    => binary!(|a, b| (a == b).into()),
                Kind::Greater  => binary!(|a, b| (a > b).into()),
                Kind::ULess    => binary!(|a, b| ((a as u64) < b as u64).into()),
                Kind::Min      => binary!(|a, b| a.min(b)),
                Kind::Max      => binary!(|a, b| a.max(b)),
                Kind::LShift   => binary!(|a, b| shift!(a << b, b)),
                Kind::RShift   => binary!(|a, b| shift!(((a as u64 & u64::MAX >> (64 - cell * 8)) >> b) as i64, b)),
                Kind::Inc      => unary!(1, |a| a.wrapping_add(1)),
                Kind::Dec      => unary!(1, |a| a.wrapping_sub(1)),
                Kind::IsZero   => unary!(1, |a| (a == 0).into()),
                Kind::Negate   => unary!(1, |a| a.wrapping_neg()),
                Kind::Halve    => unary!(1, |a| a >> 1),
                Kind::AddN     => unary!(2, |a| a.wrapping_add(n!())),
                Kind::MulN     => unary!(2, |a| a.wrapping_mul(n!())),
                Kind::AndN     => unary!(2, |a| a & n!()),
                Kind::OrN      => unary!(2, |a| a | n!()),
                Kind::XorN     => unary!(2, |a| a ^ n!()),
                Kind::LessN    => unary!(2, |a| (a < n!()).into()),
                Kind::EqualN   => unary!(2, |a| (a == n!()).into()),
                Kind::GreaterN => unary!(2, |a| (a > n!()).into()),
                Kind::DivN     => { check!(op.number > 0); unary!(4, |a| a / n!()) }
                Kind::ModN     => { check!(op.number > 0); unary!(3, |a| a % n!()) }
                Kind::Indexed  => { need!(1); top = wrap!(indexed!()); pc += 4 }
                Kind::OverAdd  => { need!(2); unary!(2, |a| a.wrapping_add(second!())) }
                Kind::IndexAdd => { check!(lsp >= 1); unary!(2, |a| a.wrapping_add(get!(Loop, lsp))) }
                Kind::DivMod => {
                    check!(sp >= 2 && top != 0 && top != -1);
                    let a: i64 = second!();
                    set!(Data, sp - 1, a % top);
                    (top, pc) = (a / top, pc + 1);
                }

                Kind::For     => start_loop!(1, pc as i64 + 1, top, 0),
                Kind::Do      => start_loop!(2, 0, second!(), top),
                Kind::Index   => { check!(lsp >= 1); push!(get!(Loop, lsp)); pc += 1 }
                Kind::Outside => { check!(lsp >= 4); push!(get!(Loop, lsp - 3)); pc += 1 }
                Kind::Unloop  => { check!(lsp >= 3); lsp -= 3; pc += 1 }
                Kind::Next => {
                    check!(lsp >= 3);
                    let index: i64 = wrap!(get!(Loop, lsp).wrapping_add(1));
                    if index < get!(Loop, lsp - 1) {
                        check!(is_code!(get!(Loop, lsp - 2)));
                        set!(Loop, lsp, index);
                        pc = get!(Loop, lsp - 2) as usize;
                        tick!(Entered);
                    } else {
                        (lsp, pc) = (lsp - 3, pc + 1);
                    }
                }
                Kind::Loop => {
                    check!(lsp >= 3);
                    set!(Loop, lsp, get!(Loop, lsp).wrapping_add(1));
                    jump_on!(get!(Loop, lsp) == get!(Loop, lsp - 1));
                }
            }
        };
        set!(Data, sp, top);
        self.ticks = ticks;
        for (stack, pointer) in Stack::ALL.into_iter().zip([sp, rsp, lsp, tsp]) {
            self.set_pointer(stack, pointer as i64);
        }
        (pc, pause)
    }
}
