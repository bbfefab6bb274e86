//! The one stack underflow that is tolerated. The family's original boot files `drop` from an empty stack,
//! which the original interpreters ignore. That happens while the boot file loads, and whenever a block's
//! file is missing.

use super::engine::Engine;
use super::task::ControlFrame;
use crate::diagnostic::code;
use crate::diagnostic::error::Error;
use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack;

impl Engine {
    /// Skips the failed instruction and returns true, if it is one of those stray `drop`s.
    pub(super) fn skips_stray_drop(&mut self, error: &Error) -> bool {
        let vm: &Vm = &self.system.vm;
        let is_stray_drop: bool = self.system.boot.is_custom()
            && self.fault.is_some()
            && error.code() == code::STACK_UNDERFLOW
            && vm.instruction(self.task.pc) == Some(Instruction::Op(Op::Drop))
            && vm.pointer(Stack::Data) == 0;
        let is_forgiven: bool = is_stray_drop
            && (self.task.frames.iter().any(|frame| matches!(frame, ControlFrame::Boot { .. }))
                || (self.system.boot.holds_code(self.task.pc) && self.system.boot.take_missed_file()));
        if is_forgiven {
            self.fault = None;
            self.finish_instruction();
        }
        is_forgiven
    }
}
