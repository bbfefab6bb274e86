//! Decodes cells into the fast loop's instructions, fusing common sequences into superinstructions.

use super::decoded::{Decoded, Opcode};
use super::fuse::{Inlined, fuse};
use crate::vm::barrier::watch;
use crate::vm::instruction::Instruction::{self, Call, Literal, Op as Is};
use crate::vm::instruction::Op;
use crate::vm::state::Vm;

/// The most cells in one of the `phrase`s.
const PHRASE_CELLS: usize = 4;
/// The most decoded instructions that may depend on the cells of other words.
const MOST_INLINERS: usize = 1 << 16;

impl Vm {
    /// Decodes the instruction at `pc` into the table of decoded instructions, and marks the cells that it
    /// depends on in the write barrier.
    pub(super) fn decode(&mut self, pc: usize) {
        let (decoded, cells): (Decoded, usize) =
            match self.marks(self.layout.code_address(pc)) & watch::NATIVE_ENTRY {
                0 => self.choose(pc),
                _ => (Decoded::new(Opcode::NativeEntry), 1),
            };
        // The plain `lit` reads its operand from memory each time, so a write to the operand need not invalidate
        // the instruction.
        let reads_operand: bool = [Opcode::Lit, Opcode::LitExit, Opcode::FloatLit].contains(&decoded.opcode);
        for number in pc..(pc + cells).min(self.layout.code_cells()) {
            if number != pc + 1 || !reads_operand {
                self.mark(self.layout.code_address(number), watch::DECODED);
            } else if !self.has_variable_operand(pc) {
                self.mark(self.layout.code_address(number), watch::OPERAND);
            }
        }
        bytemuck::cast_slice_mut(&mut self.decoded)[pc] = decoded;
    }

    /// Returns the instruction that does the most at `pc`, and the number of cells from `pc` that it depends on.
    fn choose(&mut self, pc: usize) -> (Decoded, usize) {
        let window: [Instruction; PHRASE_CELLS] =
            std::array::from_fn(|offset| self.instruction(pc + offset).unwrap_or(Call(-1)));
        let phrase: Option<(Decoded, usize)> = phrase(&window);
        if let Some((decoded, inlined)) = fuse(self, pc)
            && phrase.is_none_or(|(_, cells)| cells < decoded.length())
            && self.depend_on(pc, &inlined)
        {
            // A call at the end depends on the next cell too, because an `exit` there would make it a tail call.
            return (decoded, decoded.length() + usize::from(!inlined.as_slice().is_empty()));
        }
        phrase.or_else(|| self.single(pc, &window)).unwrap_or((Decoded::new(Opcode::Slow), 1))
    }

    /// Records that the instruction at `pc` is made from the `inlined` cells. Returns false if it may not be.
    fn depend_on(&mut self, pc: usize, inlined: &Inlined) -> bool {
        if inlined.as_slice().iter().any(|&(_, mark)| mark == watch::INLINED) {
            if self.inliners.len() == MOST_INLINERS {
                self.undecode_inliners();
            }
            if self.inliners.try_reserve(1).is_err() {
                return false;
            }
            self.inliners.push(pc);
        }
        inlined
            .as_slice()
            .iter()
            .for_each(|&(number, mark)| self.mark(self.layout.code_address(number as usize), mark));
        true
    }

    /// Decodes a call, a literal or one operation. Returns the instruction and the number of cells that it
    /// depends on. A call depends on the next cell too, because an `exit` there makes it a tail call.
    fn single(&self, pc: usize, window: &[Instruction]) -> Option<(Decoded, usize)> {
        let to =
            |opcode: Opcode, target: i64| Some((Decoded::with(opcode, self.target(target).ok()? as i64)?, 2));
        Some(match *window {
            [Literal(n), ..] => (Decoded::with(Opcode::Push, n).unwrap_or(Decoded::new(Opcode::PushWide)), 1),
            [Call(token), Is(Op::Exit), ..] => to(Opcode::TailCall, token)?,
            [Call(token), ..] => {
                let mut body =
                    self.instructions(self.target(token).ok()?).map(|(_, instruction)| instruction);
                let is_value: bool = [body.next(), body.next()] == [Op::Lit, Op::Exit].map(|op| Some(Is(op)));
                to(if is_value { Opcode::CallValue } else { Opcode::Call }, token)?
            }
            [Is(Op::Lit), _, Is(Op::Exit), ..] => (Decoded::new(Opcode::LitExit), 3),
            [Is(Op::Lit), ..] => self.code(pc + 1).map(|_| (Decoded::new(Opcode::Lit), 2))?,
            [Is(op), ..] if op.is_jump() => to(op.into(), self.code(pc + 1)?)?,
            [Is(op), ..] => (Decoded::with(op.into(), op.local_depth() as i64)?, 1),
            _ => return None,
        })
    }
}

/// Returns the superinstruction for a fixed phrase at the start of `window`, and the number of cells that it spans.
#[rustfmt::skip]
fn phrase(window: &[Instruction]) -> Option<(Decoded, usize)> {
    use Op::*;
    let (plain, with) = (Decoded::new, Decoded::with);
    Some(match *window {
        [Literal(n @ 1..), Is(DivMod), Is(Swap), Is(Drop)] if n.count_ones() == 1
                                                        => (with(Opcode::DivPowerN, n.ilog2().into())?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Swap), Is(Drop)] => (with(Opcode::DivN, n)?, 4),
        [Literal(n @ 1..), Is(DivMod), Is(Drop), ..]    => (with(Opcode::ModN, n)?, 3),
        [Is(Lit), _, Literal(0), Is(FromBits)]          => (plain(Opcode::FloatLit), 4),
        [Literal(n), Is(SetLocal), ..]                  => (with(Opcode::SetLocalN, n)?, 2),
        [Literal(n), Is(Unlocal), ..]                   => (with(Opcode::UnlocalN, n)?, 2),
        [Literal(n), Is(Exit), ..]                      => (with(Opcode::PushExit, n)?, 2),
        [Is(ToR), Is(Swap), Is(RFrom), Is(Swap)]        => (plain(Opcode::Rot), 4),
        [Is(ToR), Is(Exit), ..]                         => (plain(Opcode::Execute), 2),
        [Is(Over), Is(Over), ..]                        => (plain(Opcode::TwoDup), 2),
        [Is(Drop), Is(Drop), ..]                        => (plain(Opcode::TwoDrop), 2),
        [Is(Swap), Is(Drop), ..]                        => (plain(Opcode::Nip), 2),
        [Is(Add), Is(CFetch), ..]                       => (plain(Opcode::AddCFetch), 2),
        [Is(Add), Is(CStore), ..]                       => (plain(Opcode::AddCStore), 2),
        _ => return None,
    })
}
