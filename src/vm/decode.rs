//! Turns cells into the fast loop's instructions, fusing common runs into one.

use bytemuck::{Contiguous, Pod, Zeroable};

use super::Vm;
use super::encoding::Instruction::{self, Call, Literal, Op as Is};
use super::memory::watch;
use super::primitives::Op;

/// The most cells that one decoded instruction is made from.
const WINDOW: usize = 6;

/// A name ending in `N` takes the instruction's number in place of the top of the stack.
#[derive(Clone, Copy, PartialEq, Eq, Contiguous)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Kind {
    #[allow(dead_code, reason = "it is what zeroed memory holds")]
    Undecoded,
    Step, Native,
    Exit, Call, TailCall, CallValue, Execute, Push, PushWide, Lit, PushExit, LitExit,
    Jump, If, DupIf, IfLess, IfEqual, IfGreater, IfLessN, IfEqualN, IfGreaterN, IfAndN,
    DupIfLessN, DupIfEqualN, DupIfGreaterN,
    Dup, Drop, Swap, Over, Nip, Rot, TwoDup, TwoDrop, ToR, RFetch, RFrom,
    Fetch, CFetch, Store, CStore, PlusStore, FetchN, StoreN, OffsetFetch, OffsetStore,
    IndexedFetch, IndexedStore, AddCFetch, AddCStore,
    Frame, Unframe, Local, SetLocal, LocalInc, ToLocal, LocalN, SetLocalN, UnlocalN,
    Add, Sub, Mul, And, Or, Xor, Less, Equal, Greater, ULess, Min, Max, DivMod, Inc, Dec, IsZero,
    Negate, Halve, LShift, RShift,
    AddN, MulN, AndN, OrN, XorN, LessN, EqualN, GreaterN, DivN, ModN, Indexed, OverAdd, IndexAdd,
    For, Index, Outside, Next, Unloop, Do, Loop, Throw, Noop,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Decoded {
    pub kind: u8,
    /// For a conditional jump: twice the cells it spans, plus 1 if it jumps on true.
    pub shape: u8,
    /// A conditional jump's distance, or the scale of an index.
    pub small: i16,
    pub number: i32,
}

fn with(kind: Kind, number: i64) -> Option<Decoded> {
    Some(Decoded { kind: kind as u8, shape: 0, small: 0, number: number.try_into().ok()? })
}

fn plain(kind: Kind) -> Decoded {
    Decoded { kind: kind as u8, ..Decoded::zeroed() }
}

fn scaled(kind: Kind, scale: i64, number: i64) -> Option<Decoded> {
    Some(Decoded { small: scale.try_into().ok()?, ..with(kind, number)? })
}

impl Vm {
    /// Forgets every decoded instruction that may have been made from the cell `number`.
    pub fn undecode(&mut self, number: usize) {
        let table: &mut [Decoded] = bytemuck::cast_slice_mut(&mut self.decoded);
        table[number.saturating_sub(WINDOW - 1)..=number].fill(Decoded::zeroed());
    }

    pub(super) fn decode(&mut self, pc: usize) {
        let window: [Instruction; WINDOW] =
            std::array::from_fn(|offset| self.instruction(pc + offset).unwrap_or(Call(-1)));
        let (decoded, cells): (Decoded, usize) = match window[0] {
            _ if self.marks(self.layout.code_address(pc)) & watch::ENTRY != 0 => (plain(Kind::Native), 1),
            _ => (self.conditional(pc, &window))
                .or_else(|| fused(&window))
                .or_else(|| self.single(pc, &window))
                .unwrap_or((plain(Kind::Step), 1)),
        };
        for number in pc..(pc + cells).min(self.layout.code_cells()) {
            // The fast loop reads the operand of a `lit` from memory each time.
            if number != pc + 1 || window[0] != Is(Op::Lit) {
                self.mark(self.layout.code_address(number), watch::DECODED);
            }
        }
        if window[0] == Is(Op::Lit) && cells > 1 && !self.has_variable_operand(pc) {
            self.mark(self.layout.code_address(pc + 1), watch::OPERAND);
        }
        bytemuck::cast_slice_mut(&mut self.decoded)[pc] = decoded;
    }

    /// A test and the conditional jump that follows it, and the cells that they span.
    fn conditional(&self, pc: usize, window: &[Instruction]) -> Option<(Decoded, usize)> {
        let (kind, number, mut span): (Kind, i64, usize) = match *window {
            [Is(Op::Dup), Literal(n), Is(Op::Less), ..] => (Kind::DupIfLessN, n, 3),
            [Is(Op::Dup), Literal(n), Is(Op::Equal), ..] => (Kind::DupIfEqualN, n, 3),
            [Is(Op::Dup), Literal(n), Is(Op::Greater), ..] => (Kind::DupIfGreaterN, n, 3),
            [Is(Op::Dup), Is(Op::IsZero), ..] => (Kind::DupIfEqualN, 0, 2),
            [Is(Op::Dup), ..] => (Kind::DupIf, 0, 1),
            [Literal(n), Is(Op::Less), ..] => (Kind::IfLessN, n, 2),
            [Literal(n), Is(Op::Equal), ..] => (Kind::IfEqualN, n, 2),
            [Literal(n), Is(Op::Greater), ..] => (Kind::IfGreaterN, n, 2),
            [Literal(n), Is(Op::And), ..] => (Kind::IfAndN, n, 2),
            [Is(Op::Less), ..] => (Kind::IfLess, 0, 1),
            [Is(Op::Equal), ..] => (Kind::IfEqual, 0, 1),
            [Is(Op::Greater), ..] => (Kind::IfGreater, 0, 1),
            [Is(Op::Loop), ..] => (Kind::Loop, 0, 1),
            [Is(Op::Njmpz | Op::Njmpnz), ..] => (Kind::DupIf, 0, 0),
            _ => (Kind::If, 0, 0),
        };
        let mut inverted: bool = false;
        while let [Is(op @ (Op::Negate | Op::IsZero)), _, _, ..] = window[span..] {
            inverted ^= op == Op::IsZero;
            span += 1;
        }
        let on_true: bool = match window[span..] {
            [Is(op @ (Op::Jmpz | Op::Jmpnz)), _, ..] => (op == Op::Jmpnz) != inverted,
            [Is(op @ (Op::Njmpz | Op::Njmpnz)), ..] if span == 0 => op == Op::Njmpnz,
            _ => return None,
        };
        let target: usize = self.target(self.code(pc + span + 1)?).ok()?;
        let jump: Decoded = scaled(kind, target as i64 - pc as i64, number)?;
        Some((Decoded { shape: (span as u8 + 2) * 2 + u8::from(on_true), ..jump }, span + 2))
    }

    fn single(&self, pc: usize, window: &[Instruction]) -> Option<(Decoded, usize)> {
        let place = |number: i64| Some(self.target(number).ok()? as i64);
        Some(match *window {
            [Literal(n), ..] => (with(Kind::Push, n).unwrap_or(plain(Kind::PushWide)), 1),
            [Call(token), Is(Op::Exit), ..] => (with(Kind::TailCall, place(token)?)?, 2),
            [Call(token), ..] => {
                let body = self.instructions(place(token)? as usize).map(|(_, instruction)| instruction);
                let is_value: bool = body
                    .take(2)
                    .enumerate()
                    .all(|part| matches!(part, (0, Literal(_) | Is(Op::Lit)) | (1, Is(Op::Exit))));
                (with(if is_value { Kind::CallValue } else { Kind::Call }, token)?, 2)
            }
            [Is(Op::Lit), _, Is(Op::Exit), ..] => (plain(Kind::LitExit), 3),
            [Is(Op::Lit), ..] => self.code(pc + 1).map(|_| (plain(Kind::Lit), 2))?,
            [Is(Op::Jmp), ..] => (with(Kind::Jump, place(self.code(pc + 1)?)?)?, 2),
            [Is(op @ (Op::XFetch | Op::YFetch | Op::ZFetch)), ..] => (local(Kind::Local, op)?, 1),
            [Is(op @ (Op::XStore | Op::YStore | Op::ZStore)), ..] => (local(Kind::SetLocal, op)?, 1),
            [Is(op @ (Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc)), ..] => (local(Kind::LocalInc, op)?, 1),
            [Is(op), ..] => (plain(namesake(op)?), 1),
            _ => return None,
        })
    }
}

fn local(kind: Kind, op: Op) -> Option<Decoded> {
    with(kind, 2 - op.local_depth() as i64)
}

/// The kind that runs `op` by itself.
fn namesake(op: Op) -> Option<Kind> {
    macro_rules! same {
        ($($name:ident)*) => { match op { $(Op::$name => Some(Kind::$name),)* _ => None } };
    }
    same!(
        Exit Dup Drop Swap Over ToR RFetch RFrom Fetch CFetch Store CStore PlusStore Frame Unframe
        ToLocal Add Sub Mul And Or Xor Less Equal Greater ULess Min Max DivMod Inc Dec IsZero Negate
        Halve LShift RShift For Index Outside Next Unloop Do Throw Noop
    )
}

/// A run of instructions that the fast loop does in one, and the cells that it spans.
#[rustfmt::skip]
fn fused(window: &[Instruction]) -> Option<(Decoded, usize)> {
    use Op::*;
    Some(match *window {
        [Literal(k), Is(Mul), Literal(n), Is(Add), Is(Fetch), ..] => (scaled(Kind::IndexedFetch, k, n)?, 5),
        [Literal(k), Is(Mul), Literal(n), Is(Add), Is(Store), ..] => (scaled(Kind::IndexedStore, k, n)?, 5),
        [Literal(k), Is(Mul), Literal(n), Is(Add), ..]  => (scaled(Kind::Indexed, k, n)?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Swap), Is(Drop), ..] => (with(Kind::DivN, n)?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Drop), ..]    => (with(Kind::ModN, n)?, 3),
        [Literal(n), Is(Add), Is(Fetch), ..]            => (with(Kind::OffsetFetch, n)?, 3),
        [Literal(n), Is(Add), Is(Store), ..]            => (with(Kind::OffsetStore, n)?, 3),
        [Literal(n), Is(Add), ..]                       => (with(Kind::AddN, n)?, 2),
        [Literal(n), Is(Sub), ..]                       => (with(Kind::AddN, -n)?, 2),
        [Literal(n), Is(Mul), ..]                       => (with(Kind::MulN, n)?, 2),
        [Literal(n), Is(And), ..]                       => (with(Kind::AndN, n)?, 2),
        [Literal(n), Is(Or), ..]                        => (with(Kind::OrN, n)?, 2),
        [Literal(n), Is(Xor), ..]                       => (with(Kind::XorN, n)?, 2),
        [Literal(n), Is(Less), ..]                      => (with(Kind::LessN, n)?, 2),
        [Literal(n), Is(Equal), ..]                     => (with(Kind::EqualN, n)?, 2),
        [Literal(n), Is(Greater), ..]                   => (with(Kind::GreaterN, n)?, 2),
        [Literal(n), Is(Fetch), ..]                     => (with(Kind::FetchN, n)?, 2),
        [Literal(n), Is(Store), ..]                     => (with(Kind::StoreN, n)?, 2),
        [Literal(n), Is(Local), ..]                     => (with(Kind::LocalN, n)?, 2),
        [Literal(n), Is(SetLocal), ..]                  => (with(Kind::SetLocalN, n)?, 2),
        [Literal(n), Is(Unlocal), ..]                   => (with(Kind::UnlocalN, n)?, 2),
        [Literal(n), Is(Exit), ..]                      => (with(Kind::PushExit, n)?, 2),
        [Is(ToR), Is(Swap), Is(RFrom), Is(Swap), ..]    => (plain(Kind::Rot), 4),
        [Is(ToR), Is(Exit), ..]                         => (plain(Kind::Execute), 2),
        [Is(Over), Is(Over), ..]                        => (plain(Kind::TwoDup), 2),
        [Is(Drop), Is(Drop), ..]                        => (plain(Kind::TwoDrop), 2),
        [Is(Swap), Is(Drop), ..]                        => (plain(Kind::Nip), 2),
        [Is(Over), Is(Add), ..]                         => (plain(Kind::OverAdd), 2),
        [Is(Index), Is(Add), ..]                        => (plain(Kind::IndexAdd), 2),
        [Is(Add), Is(CFetch), ..]                       => (plain(Kind::AddCFetch), 2),
        [Is(Add), Is(CStore), ..]                       => (plain(Kind::AddCStore), 2),
        _ => return None,
    })
}
