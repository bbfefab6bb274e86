//! Decodes cells into the fast loop's instructions, fusing common sequences into superinstructions.

use bytemuck::Zeroable;

use super::decoded::{Decoded, Opcode, WINDOW};
use crate::vm::barrier::watch;
use crate::vm::instruction::Instruction::{self, Call, Literal, Op as Is};
use crate::vm::instruction::Op;
use crate::vm::state::Vm;

fn with(opcode: Opcode, number: i64) -> Option<Decoded> {
    Some(Decoded { opcode: opcode as u8, shape: 0, small: 0, number: number.try_into().ok()? })
}

fn plain(opcode: Opcode) -> Decoded {
    Decoded { opcode: opcode as u8, ..Decoded::zeroed() }
}

fn scaled(opcode: Opcode, scale: i64, number: i64) -> Option<Decoded> {
    Some(Decoded { small: scale.try_into().ok()?, ..with(opcode, number)? })
}

impl Vm {
    /// Decodes the instruction at `pc` into the table of decoded instructions, and marks the cells that it
    /// depends on in the write barrier.
    pub(super) fn decode(&mut self, pc: usize) {
        let window: [Instruction; WINDOW] =
            std::array::from_fn(|offset| self.instruction(pc + offset).unwrap_or(Call(-1)));
        let (decoded, cells): (Decoded, usize) = match window[0] {
            _ if self.marks(self.layout.code_address(pc)) & watch::NATIVE_ENTRY != 0 => {
                (plain(Opcode::NativeEntry), 1)
            }
            _ => (self.conditional(pc, &window))
                .or_else(|| fused(&window))
                .or_else(|| self.single(pc, &window))
                .unwrap_or((plain(Opcode::Slow), 1)),
        };
        for number in pc..(pc + cells).min(self.layout.code_cells()) {
            // The fast loop reads the operand of a `lit` from memory each time, so a write to the operand
            // need not invalidate the instruction.
            if number != pc + 1 || window[0] != Is(Op::Lit) {
                self.mark(self.layout.code_address(number), watch::DECODED);
            }
        }
        if window[0] == Is(Op::Lit) && cells > 1 && !self.has_variable_operand(pc) {
            self.mark(self.layout.code_address(pc + 1), watch::OPERAND);
        }
        bytemuck::cast_slice_mut(&mut self.decoded)[pc] = decoded;
    }

    /// Fuses a conditional jump with any test before it. Returns the instruction and the number of cells that
    /// it spans.
    fn conditional(&self, pc: usize, window: &[Instruction]) -> Option<(Decoded, usize)> {
        let (opcode, number, mut span): (Opcode, i64, usize) = match *window {
            [Is(Op::Dup), Literal(n), Is(Op::Less), ..] => (Opcode::DupIfLessN, n, 3),
            [Is(Op::Dup), Literal(n), Is(Op::Equal), ..] => (Opcode::DupIfEqualN, n, 3),
            [Is(Op::Dup), Literal(n), Is(Op::Greater), ..] => (Opcode::DupIfGreaterN, n, 3),
            [Is(Op::Dup), Is(Op::IsZero), ..] => (Opcode::DupIfEqualN, 0, 2),
            [Is(Op::Dup), ..] => (Opcode::DupIf, 0, 1),
            [Literal(n), Is(Op::Less), ..] => (Opcode::IfLessN, n, 2),
            [Literal(n), Is(Op::Equal), ..] => (Opcode::IfEqualN, n, 2),
            [Literal(n), Is(Op::Greater), ..] => (Opcode::IfGreaterN, n, 2),
            [Literal(n), Is(Op::And), ..] => (Opcode::IfAndN, n, 2),
            [Is(Op::Less), ..] => (Opcode::IfLess, 0, 1),
            [Is(Op::Equal), ..] => (Opcode::IfEqual, 0, 1),
            [Is(Op::Greater), ..] => (Opcode::IfGreater, 0, 1),
            [Is(Op::Loop), ..] => (Opcode::IfLoop, 0, 1),
            [Is(Op::Njmpz | Op::Njmpnz), ..] => (Opcode::DupIf, 0, 0),
            _ => (Opcode::If, 0, 0),
        };
        let mut inverted: bool = false;
        // `negate` does not change whether a flag is 0, and `0=` only inverts the jump's condition.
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
        let jump: Decoded = scaled(opcode, target as i64 - pc as i64, number)?;
        Some((Decoded { shape: (span as u8 + 2) * 2 + u8::from(on_true), ..jump }, span + 2))
    }

    /// Decodes a call, a literal or one operation. Returns the instruction and the number of cells that it
    /// depends on. A call depends on the next cell too, because an `exit` there makes it a tail call.
    fn single(&self, pc: usize, window: &[Instruction]) -> Option<(Decoded, usize)> {
        let place = |number: i64| Some(self.target(number).ok()? as i64);
        Some(match *window {
            [Literal(n), ..] => (with(Opcode::Push, n).unwrap_or(plain(Opcode::PushWide)), 1),
            [Call(token), Is(Op::Exit), ..] => (with(Opcode::TailCall, place(token)?)?, 2),
            [Call(token), ..] => {
                let body = self.instructions(place(token)? as usize).map(|(_, instruction)| instruction);
                let is_value: bool = body
                    .take(2)
                    .enumerate()
                    .all(|part| matches!(part, (0, Literal(_) | Is(Op::Lit)) | (1, Is(Op::Exit))));
                (with(if is_value { Opcode::CallValue } else { Opcode::Call }, token)?, 2)
            }
            [Is(Op::Lit), _, Is(Op::Exit), ..] => (plain(Opcode::LitExit), 3),
            [Is(Op::Lit), ..] => self.code(pc + 1).map(|_| (plain(Opcode::Lit), 2))?,
            [Is(Op::Jmp), ..] => (with(Opcode::Jump, place(self.code(pc + 1)?)?)?, 2),
            [Is(op), ..] => (Decoded { small: op.local_depth() as i16, ..plain(op.into()) }, 1),
            _ => return None,
        })
    }
}

/// Fuses the start of `window` into a superinstruction, if one matches. Returns the superinstruction and the
/// number of cells that it spans.
#[rustfmt::skip]
fn fused(window: &[Instruction]) -> Option<(Decoded, usize)> {
    use Op::*;
    Some(match *window {
        [Literal(k), Is(Mul), Literal(n), Is(Add), Is(Fetch), ..] => (scaled(Opcode::IndexedFetch, k, n)?, 5),
        [Literal(k), Is(Mul), Literal(n), Is(Add), Is(Store), ..] => (scaled(Opcode::IndexedStore, k, n)?, 5),
        [Literal(k), Is(Mul), Literal(n), Is(Add), ..]  => (scaled(Opcode::Indexed, k, n)?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Swap), Is(Drop), ..] => (with(Opcode::DivN, n)?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Drop), ..]    => (with(Opcode::ModN, n)?, 3),
        [Literal(n), Is(Add), Is(Fetch), ..]            => (with(Opcode::OffsetFetch, n)?, 3),
        [Literal(n), Is(Add), Is(Store), ..]            => (with(Opcode::OffsetStore, n)?, 3),
        [Literal(n), Is(Add), ..]                       => (with(Opcode::AddN, n)?, 2),
        [Literal(n), Is(Sub), ..]                       => (with(Opcode::AddN, -n)?, 2),
        [Literal(n), Is(Mul), ..]                       => (with(Opcode::MulN, n)?, 2),
        [Literal(n), Is(And), ..]                       => (with(Opcode::AndN, n)?, 2),
        [Literal(n), Is(Or), ..]                        => (with(Opcode::OrN, n)?, 2),
        [Literal(n), Is(Xor), ..]                       => (with(Opcode::XorN, n)?, 2),
        [Literal(n), Is(Less), ..]                      => (with(Opcode::LessN, n)?, 2),
        [Literal(n), Is(Equal), ..]                     => (with(Opcode::EqualN, n)?, 2),
        [Literal(n), Is(Greater), ..]                   => (with(Opcode::GreaterN, n)?, 2),
        [Literal(n), Is(Fetch), ..]                     => (with(Opcode::FetchN, n)?, 2),
        [Literal(n), Is(Store), ..]                     => (with(Opcode::StoreN, n)?, 2),
        [Literal(n), Is(FFetch), ..]                    => (with(Opcode::FFetchN, n)?, 2),
        [Literal(n), Is(FStore), ..]                    => (with(Opcode::FStoreN, n)?, 2),
        [Is(Lit), _, Literal(0), Is(FromBits), ..]      => (plain(Opcode::FloatLit), 4),
        [Literal(n), Is(Local), ..]                     => (with(Opcode::LocalN, n)?, 2),
        [Literal(n), Is(SetLocal), ..]                  => (with(Opcode::SetLocalN, n)?, 2),
        [Literal(n), Is(Unlocal), ..]                   => (with(Opcode::UnlocalN, n)?, 2),
        [Literal(n), Is(Exit), ..]                      => (with(Opcode::PushExit, n)?, 2),
        [Is(ToR), Is(Swap), Is(RFrom), Is(Swap), ..]    => (plain(Opcode::Rot), 4),
        [Is(ToR), Is(Exit), ..]                         => (plain(Opcode::Execute), 2),
        [Is(Over), Is(Over), ..]                        => (plain(Opcode::TwoDup), 2),
        [Is(Drop), Is(Drop), ..]                        => (plain(Opcode::TwoDrop), 2),
        [Is(Swap), Is(Drop), ..]                        => (plain(Opcode::Nip), 2),
        [Is(Over), Is(Add), ..]                         => (plain(Opcode::OverAdd), 2),
        [Is(Index), Is(Add), ..]                        => (plain(Opcode::IndexAdd), 2),
        [Is(Add), Is(CFetch), ..]                       => (plain(Opcode::AddCFetch), 2),
        [Is(Add), Is(CStore), ..]                       => (plain(Opcode::AddCStore), 2),
        _ => return None,
    })
}
