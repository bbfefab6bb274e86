//! Testing a condition.

use super::flags::Flags;
use super::locations::Register;
use super::state::Lowering;
use crate::jit::ir::{Condition, Test, Value, Value::Const};

impl Lowering<'_, '_> {
    /// Emits a comparison, and returns the state of the flags that means the condition holds. The operands'
    /// registers are unpinned afterwards.
    pub(super) fn test(&mut self, Condition { test, a, b, is_negated }: Condition) -> Flags {
        let passes: Flags = match test {
            Test::Less => self.compare(Flags::Less, a, b),
            Test::Below => self.compare(Flags::Below, a, b),
            Test::Equal => self.compare(Flags::Equal, a, b),
            Test::Disjoint => {
                self.test_mask(a, b);
                Flags::Equal
            }
            Test::FloatLess | Test::FloatAtMost | Test::FloatEqual => self.test_floats(test, a, b),
        };
        self.pinned = 0;
        if is_negated { passes.negated() } else { passes }
    }

    pub(super) fn compare(&mut self, flags: Flags, a: Value, b: Value) -> Flags {
        if let (Const(_), Value::Var(_)) = (a, b) {
            return self.compare(flags.mirrored(), b, a);
        }
        let a: Register = self.integer(a);
        match b {
            Const(number) => self.asm.compare_with_number(a, number),
            Value::Var(_) => self.compare_with_variable(a, b),
        }
        flags
    }
}
