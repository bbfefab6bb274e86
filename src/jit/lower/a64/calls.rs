//! The instruction sequences for calls.

use dynasmrt::DynamicLabel;

use super::assembler::{Assembler, INSTRUCTION, Label, emit};
use super::{CONVENTION, MEMORY, Register};
use crate::jit::arena::Patch;
use crate::jit::context::{INTERPRETER_STUB, TABLE};

/// A call site is the offset of its instruction, plus this bit if the call is a tail call.
const IS_TAIL: usize = 1;

/// Returns the patch that redirects the call at `site` to `target`.
pub fn patch_call(site: usize, target: usize) -> Patch {
    let place: usize = site & !IS_TAIL;
    let mut asm = Assembler::new(place, 0);
    if place == site {
        asm.branch_and_link(Label::At(target))
    } else {
        asm.jump(Label::At(target))
    }
    let bytes: Option<[u8; INSTRUCTION]> = asm.finish().and_then(|code| code.try_into().ok());
    Patch { place, bytes: bytes.expect("it is one instruction, with no label") }
}

/// Returns the byte offset of a context field.
pub fn field(number: usize) -> u32 {
    (number * size_of::<u64>()) as u32
}

impl Assembler {
    pub fn clear(&mut self, register: Register) {
        self.load_number(register, 0);
    }

    pub fn load_field(&mut self, to: Register, number: usize) {
        self.load(to, (MEMORY, field(number)), 8);
    }

    fn branch_and_link(&mut self, label: Label) {
        match label {
            Label::Local(number) => {
                let label: DynamicLabel = self.labels[number];
                emit!(self ; bl =>label)
            }
            Label::At(place) => {
                let distance: i32 = self.distance_to(place);
                emit!(self ; bl distance)
            }
        }
    }

    /// Emits a call. Like `tail_call`, this returns the call site for `patch_call`.
    pub fn call(&mut self, label: Label) -> usize {
        emit!(self ; str x30, [sp, -16]!);
        let site: usize = self.here();
        self.branch_and_link(label);
        emit!(self ; ldr x30, [sp], 16);
        site
    }

    pub fn tail_call(&mut self, label: Label) -> usize {
        let site: usize = self.here() + IS_TAIL;
        self.jump(label);
        site
    }

    fn call_temporary(&mut self) {
        emit!(self ; str x30, [sp, -16]! ; blr x17 ; ldr x30, [sp], 16);
    }

    /// Calls the word named in the arguments through the code table, or with `is_tail` jumps to it.
    pub fn transfer_by_table(&mut self, is_tail: bool) {
        let [.., word, _] = CONVENTION;
        emit!(self
            ; ldr x17, [x28, field(TABLE)]
            ; ldr w15, [x17, X(word.number()), lsl 2]
            ; ldr x17, [x28, field(INTERPRETER_STUB)]
            ; add x17, x17, x15
        );
        if is_tail { emit!(self ; br x17) } else { self.call_temporary() }
    }

    /// Jumps to the label at `index`, through a table of jumps.
    pub fn jump_by_table(&mut self, index: Register, labels: impl Iterator<Item = Label>) {
        emit!(self ; adr x17, >table ; add x17, x17, X(index.number()), lsl 2 ; br x17 ; table:);
        labels.for_each(|label| self.jump(label));
    }

    /// Calls the helper whose address is in context field `function`.
    pub fn call_host(&mut self, function: usize) {
        emit!(self ; ldr x17, [x28, field(function)]);
        self.call_temporary();
    }
}
