//! Making values: constants are folded, and sums are remembered so that addresses can be recognised.

use super::model::{Derivation, Linear};
use super::translator::Translator;
use crate::jit::ir::{Binary, Block, BlockId, End, Inst, Location, Value, Value::Const, Var};

impl Translator<'_> {
    pub fn new_block(&mut self, params: Vec<Var>, is_cold: bool) -> BlockId {
        self.function.blocks.push(Block { params, is_cold, ..Block::default() });
        self.function.blocks.len() - 1
    }

    pub fn switch_to(&mut self, block: BlockId) {
        (self.block, self.side_exit, self.open_checks) = (block, None, [None; _]);
    }

    pub fn end(&mut self, end: End) {
        self.function.blocks[self.block].end = end;
    }

    pub fn emit(&mut self, inst: Inst) {
        if matches!(inst, Inst::Store(..) | Inst::Call { .. } | Inst::CallHost(..)) {
            self.side_exit = None;
        }
        self.function.blocks[self.block].insts.push(inst);
    }

    pub fn define(&mut self, inst: impl FnOnce(Var) -> Inst) -> Value {
        let var: Var = self.function.var();
        self.emit(inst(var));
        Value::Var(var)
    }

    pub fn load(&mut self, access: Location) -> Value {
        self.define(|var| Inst::Load(var, access))
    }

    pub fn linear(&self, value: Value) -> Linear {
        match (value, self.derivation(value)) {
            (Const(offset), _) => Linear { root: Const(0), scale: 0, offset },
            (_, Some(Derivation::Linear(linear))) => linear,
            _ => Linear { root: value, scale: 1, offset: 0 },
        }
    }

    fn derivation(&self, value: Value) -> Option<Derivation> {
        match value {
            Value::Var(var) => self.derivations.get(&var).copied(),
            Const(_) => None,
        }
    }

    /// The simplest value that tells whether `value` is 0, and whether it tells the opposite.
    pub fn truth(&self, value: Value) -> (Value, bool) {
        match self.derivation(value) {
            Some(Derivation::Linear(Linear { root, scale: -1, offset: 0 })) => self.truth(root),
            Some(Derivation::Not(inner)) => {
                let (inner, inverted): (Value, bool) = self.truth(inner);
                (inner, !inverted)
            }
            _ => (value, false),
        }
    }

    /// A 64-bit operation.
    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let linear: Linear = self.linear(a);
        let derivation: Option<Derivation> = match (op, a, b) {
            (_, Const(a), Const(b)) => return Const(op.fold(a, b)),
            (Binary::Add | Binary::Mul | Binary::Equal, Const(_), _) => return self.binary(op, b, a),
            (Binary::Sub, _, Const(n)) => return self.binary(Binary::Add, a, Const(n.wrapping_neg())),
            (Binary::Sub, Const(n), _) => {
                let Linear { root, scale, offset } = self.linear(b);
                Some(Derivation::Linear(Linear {
                    root,
                    scale: scale.wrapping_neg(),
                    offset: n.wrapping_sub(offset),
                }))
            }
            (Binary::Add, _, Const(0)) | (Binary::Mul, _, Const(1)) => return a,
            (Binary::Add, _, Const(n)) => {
                Some(Derivation::Linear(Linear { offset: linear.offset.wrapping_add(n), ..linear }))
            }
            (Binary::Mul, _, Const(n)) => {
                let [scale, offset]: [i64; 2] =
                    [linear.scale, linear.offset].map(|part| part.wrapping_mul(n));
                Some(Derivation::Linear(Linear { scale, offset, ..linear }))
            }
            (Binary::Equal, _, Const(0)) => Some(Derivation::Not(a)),
            _ => None,
        };
        self.derive(derivation, |var| Inst::Binary(var, op, a, b))
    }

    fn derive(&mut self, derivation: Option<Derivation>, inst: impl FnOnce(Var) -> Inst) -> Value {
        let var: Var = self.function.var();
        self.emit(inst(var));
        self.derivations.extend(derivation.map(|derivation| (var, derivation)));
        Value::Var(var)
    }

    pub fn add(&mut self, value: Value, amount: impl Into<i64>) -> Value {
        self.binary(Binary::Add, value, Const(amount.into()))
    }

    /// An operation whose result may not fit a cell.
    pub fn wrapping(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let wide: Value = self.binary(op, a, b);
        self.wrap(wide)
    }

    pub fn wrap(&mut self, value: Value) -> Value {
        match value {
            Const(number) => Const(self.vm.layout().wrap(number)),
            _ if self.vm.layout().cell == 8 => value,
            _ => self.derive(self.derivation(value), |var| Inst::Narrow(var, value)),
        }
    }

    /// The cell without its sign extension.
    pub fn unsigned(&mut self, value: Value) -> Value {
        if self.vm.layout().cell == 8 {
            value
        } else {
            self.binary(Binary::And, value, Const(u32::MAX.into()))
        }
    }
}
