//! Floats. To the SSA form they are bits like any others; here they move between kinds of register as needed.
//!
//! Of two NaNs, the processor keeps the first, so no operands may be exchanged. Cranelift would do that
//! to fold a load into an addition, which is one reason why floats are loaded as integers.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::Lowering;
use crate::jit::ir::Value;
use crate::vm::float::SIGN;
use crate::vm::instruction::Op;

impl Lowering<'_, '_> {
    pub(super) fn value_as(&mut self, value: Value, kind: clif::Type) -> clif::Value {
        if let (Value::Const(bits), F64) = (value, kind) {
            return self.builder.ins().f64const(Ieee64::with_bits(bits as u64));
        }
        let held: clif::Value = self.held(value);
        if self.builder.func.dfg.value_type(held) == kind {
            held
        } else {
            self.builder.ins().bitcast(kind, MemFlagsData::new(), held)
        }
    }

    pub(super) fn float(&mut self, op: Op, a: Value, b: Value) -> clif::Value {
        if op == Op::FromInt {
            let number: clif::Value = self.value(a);
            return self.builder.ins().fcvt_from_sint(F64, number);
        }
        let b: Value = if op == Op::FNegate { Value::Const(SIGN) } else { b };
        let [a, b]: [clif::Value; 2] = [a, b].map(|operand| self.value_as(operand, F64));
        let ins = self.builder.ins();
        let flag: clif::Value = match op {
            Op::FAdd => return ins.fadd(a, b),
            Op::FSub => return ins.fsub(a, b),
            Op::FMul => return ins.fmul(a, b),
            Op::FDiv => return ins.fdiv(a, b),
            // Cranelift cancels its own negations in a product, which changes the sign of a NaN.
            Op::FNegate => return ins.bxor(a, b),
            Op::FAbs => return ins.fabs(a),
            Op::FSqrt => return ins.sqrt(a),
            Op::ToInt => return ins.fcvt_to_sint_sat(I64, a),
            Op::FLess => ins.fcmp(FloatCC::LessThan, a, b),
            Op::FAtMost => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            _ => ins.fcmp(FloatCC::Equal, a, b),
        };
        self.builder.ins().uextend(I64, flag)
    }
}
