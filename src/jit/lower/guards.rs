//! Lowers guards. Where a quick test covers the usual case, the full test is emitted out of line.

use super::flags::Flags;
use super::locations::Register;
use super::state::{Lowering, OutOfLine, Recheck, RegisterSum, SlowCheck};
use super::target::{Label, SCRATCH};
use crate::jit::context::FLOOR;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{BlockId, Guard, Sum};
use crate::vm::barrier::watch;

impl Lowering<'_, '_> {
    pub(super) fn guard(&mut self, guard: Guard, exit: BlockId) {
        let fails: Flags = match guard {
            Guard::Within(sum, min, max) => return self.guard_range(sum, min, max, exit),
            Guard::Unwatched { address, may_straddle, shortcut } => {
                return self.guard_store(address, may_straddle, shortcut, exit);
            }
            Guard::Holds(condition) => self.test(condition).negated(),
            Guard::Divisor(divisor) => {
                let sum: RegisterSum = self.hold(Sum::of(Value::Var(divisor)));
                self.test_range(sum, -1, 0).negated()
            }
            Guard::AboveFloor(pointer) => {
                let pointer: RegisterSum = self.hold(pointer);
                let pointer: Register = self.total(pointer);
                self.asm.compare_with_field(pointer, FLOOR);
                Flags::Less
            }
            Guard::NoInterrupt(steps) => {
                self.asm.count_down(steps);
                return self.slow_check_if(Flags::Less, SlowCheck::Interrupted, exit);
            }
            Guard::NativeStack => {
                self.asm.compare_stack_with_limit();
                Flags::Below
            }
            Guard::Never => self.compare(Flags::Equal, Const(0), Const(0)),
        };
        self.leave_if(fails, exit);
    }

    fn leave_if(&mut self, fails: Flags, exit: BlockId) {
        let exit: Label = self.label_for_edge(exit);
        self.asm.jump_if(fails, exit);
    }

    /// Jumps to an out-of-line full test if the flags say that the quick test has failed.
    fn slow_check_if(&mut self, fails: Flags, slow_check: SlowCheck, exit: BlockId) {
        let label: Label = self.asm.label();
        self.slow_check_at(label, fails, slow_check, exit);
    }

    fn slow_check_at(&mut self, label: Label, fails: Flags, slow_check: SlowCheck, exit: BlockId) {
        let (passed, failed): (Label, Label) = (self.asm.label(), self.label_for_edge(exit));
        self.asm.jump_if(fails, label);
        self.asm.bind(passed);
        self.out_of_line.push(OutOfLine::Check(Recheck { label, slow_check, passed, failed }));
    }

    /// Loads a sum's root into a register.
    fn hold(&mut self, Sum { root, shift, offset }: Sum) -> RegisterSum {
        RegisterSum { root: root.map(|root| self.integer(Value::Var(root))), shift, offset }
    }

    /// Returns a register that holds the sum: the root's own if there is no shift or offset, and otherwise
    /// the scratch register.
    fn total(&mut self, sum: RegisterSum) -> Register {
        match sum {
            RegisterSum { root: None, offset, .. } => self.asm.load_number(SCRATCH, offset),
            RegisterSum { root: Some(root), shift: 0, offset: 0 } => return root,
            RegisterSum { root: Some(root), shift, offset } => self.asm.sum_in_scratch(root, shift, offset),
        }
        SCRATCH
    }

    /// Emits a range test, and returns the state of the flags that means the sum is out of range.
    fn test_range(&mut self, sum: RegisterSum, min: i64, max: i64) -> Flags {
        let (start, bound, fails): (i64, i64, Flags) = match (min, max) {
            _ if min == max => (0, min, Flags::NotEqual),
            (i64::MIN, _) => (0, max, Flags::Greater),
            (_, i64::MAX) => (0, min, Flags::Less),
            _ => (min, max.wrapping_sub(min), Flags::Above),
        };
        let total: Register = self.total(RegisterSum { offset: sum.offset.wrapping_sub(start), ..sum });
        self.asm.compare_with_number(total, bound);
        fails
    }

    fn guard_range(&mut self, sum: Sum, min: i64, max: i64, exit: BlockId) {
        let sum: RegisterSum = self.hold(sum);
        // The root is probably an index into an array that starts at the offset. Then one unsigned comparison
        // of the root is enough, and only other values need the full test.
        if let (Some(root), true) = (sum.root, sum.offset > 0 && (min..max).contains(&sum.offset)) {
            self.asm.compare_with_number(root, (max - sum.offset) >> sum.shift);
            return self.slow_check_if(Flags::Above, SlowCheck::Within(sum, min, max), exit);
        }
        let fails: Flags = self.test_range(sum, min, max);
        self.leave_if(fails, exit);
    }

    fn guard_store(&mut self, address: Sum, may_straddle: bool, shortcut: Option<[u32; 3]>, exit: BlockId) {
        let address: RegisterSum = self.hold(address);
        let slow_check = SlowCheck::Watched(address, may_straddle);
        let Some([first, gap, gap_end]) = shortcut.map(|bounds| bounds.map(i64::from)) else {
            self.find_marks(address);
            self.asm.test_marks(if may_straddle { u8::MAX } else { watch::ANY });
            return self.slow_check_if(Flags::NotEqual, slow_check, exit);
        };
        let is_below: Flags = self.test_range(address, first, i64::MAX);
        let label: Label = self.asm.label();
        self.asm.jump_if(is_below, label);
        let is_in_gap: Flags = self.test_range(address, gap, gap_end - 1).negated();
        self.slow_check_at(label, is_in_gap, slow_check, exit);
    }

    /// Points the scratch register at the barrier's marks for the cell that contains `address`.
    fn find_marks(&mut self, address: RegisterSum) {
        let shift = self.setting.cell.ilog2() as u8;
        if address.root.is_none() {
            self.asm.load_number(SCRATCH, address.offset >> shift);
        } else {
            let total: Register = self.total(address);
            self.asm.shift_into_scratch(total, shift);
        }
        self.asm.add_marks_address();
    }

    /// Emits the out-of-line full test of a guard.
    pub(super) fn recheck(&mut self, Recheck { label, slow_check, passed, failed }: Recheck) {
        self.place_label(label, false);
        let fails: Flags = match slow_check {
            SlowCheck::Interrupted => {
                let poll: Label = self.asm.label_at(self.setting.stubs.poll);
                self.asm.call(poll);
                Flags::NotEqual
            }
            SlowCheck::Within(sum, min, max) => self.test_range(sum, min, max),
            SlowCheck::Watched(address, may_straddle) => {
                self.find_marks(address);
                self.asm.test_marks(watch::ANY);
                if may_straddle {
                    // A mark on the next cell matters only to a store that is not aligned.
                    self.asm.jump_if(Flags::NotEqual, failed);
                    self.asm.test_marks(watch::NEIGHBOUR);
                    self.asm.jump_if(Flags::Equal, passed);
                    let address: Register = self.total(address);
                    self.asm.test_low_bits(address, self.setting.cell as u8 - 1);
                }
                Flags::NotEqual
            }
        };
        self.asm.jump_if(fails.negated(), passed);
        self.pending_jump = Some(failed);
    }
}
