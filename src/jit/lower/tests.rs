//! Small functions, compiled and run: the verifier trusts each of these to mean what the IR says.
#![cfg(target_arch = "x86_64")]

use super::*;
use crate::jit::ir::Block;
use crate::jit::ir::Value::{Const, Var as V};
use crate::jit::verify::{Limits, verify};
use crate::vm::layout::VARIABLES;
use crate::vm::stack::Stack;

const EDGES: [i64; 12] =
    [i64::MIN, i64::MIN + 1, -1 << 31, -3, -1, 0, 1, 2, 63, 1 << 31, i64::MAX - 1, i64::MAX];
const MEMORY: usize = VARIABLES + 4096;
/// The two arguments that the functions work on, and their result.
const A: Value = V(2);
const B: Value = V(3);
const RESULT: Var = 4;
/// The result after a side exit, which is block 1.
const LEFT: i64 = 12345;

struct Bench {
    backend: Backend,
    trampoline: Executable,
    memory: Vec<u64>,
}

impl Bench {
    fn new() -> Self {
        let backend = Backend::new(Interrupter::default()).unwrap();
        Self { trampoline: backend.trampoline().unwrap(), backend, memory: vec![0; MEMORY / 8] }
    }

    fn compile(&self, insts: &[Inst], result: Value) -> Executable {
        let returning = |value| End::Return([V(0), V(1), value, Const(-1), Const(0)]);
        let entry = Block {
            params: vec![0, 1, 2, 3],
            insts: insts.into(),
            end: returning(result),
            ..Block::default()
        };
        let function = Function {
            blocks: vec![entry, Block { end: returning(Const(LEFT)), ..Block::default() }],
            vars: 5,
            ..Function::default()
        };
        self.backend
            .compile(&verify(function, Limits { cell: 8, memory: MEMORY, code_cells: 1 }).unwrap(), 0)
            .unwrap()
    }

    fn run(&mut self, code: &Executable, a: i64, b: i64) -> i64 {
        let mut cells = [7, 1, a, b, 0];
        // SAFETY: the code was verified for a memory of this size, and calls nothing.
        unsafe {
            let trampoline: extern "C" fn(*mut u64, usize, *mut [i64; 5]) =
                std::mem::transmute(self.trampoline.address());
            trampoline(self.memory.as_mut_ptr(), code.address(), &mut cells);
        }
        cells[2]
    }
}

#[test]
fn a_range_guard_passes_exactly_its_range() {
    let mut bench = Bench::new();
    for (min, max) in EDGES.into_iter().flat_map(|min| EDGES.map(|max| (min, max))) {
        let code = bench.compile(&[Inst::Guard(Guard::within(A, min, max), 1)], Const(0));
        for value in EDGES {
            assert_eq!(
                bench.run(&code, value, 0) != LEFT,
                (min..=max).contains(&value),
                "{value} in {min}..={max}"
            );
        }
    }
}

#[test]
fn each_operation_gives_what_folding_gives() {
    use Binary::*;
    let mut bench = Bench::new();
    for op in [
        Add,
        Sub,
        Mul,
        MulHigh,
        Div,
        And,
        Or,
        Xor,
        ShiftLeft,
        ShiftRight,
        ShiftSigned,
        Min,
        Max,
        Less,
        Below,
        Equal,
    ] {
        let insts = [Inst::Guard(Guard::Divisor(B), 1), Inst::Binary(RESULT, op, A, B)];
        let code = bench.compile(&insts[usize::from(op != Div)..], V(RESULT));
        for (a, b) in EDGES.into_iter().flat_map(|a| EDGES.map(|b| (a, b))) {
            let expected = if op == Div && matches!(b, -1 | 0) { LEFT } else { op.fold(a, b) };
            assert_eq!(bench.run(&code, a, b), expected, "{a} {op:?} {b}");
        }
    }
}

#[test]
fn each_area_lies_where_the_vm_has_it() {
    let mut bench = Bench::new();
    let slot = Location { area: Area::Stack(Stack::Loop), index: V(0), offset: -2, bytes: 8 };
    let byte =
        Location { area: Area::Memory, index: Const(Stack::Loop.start() as i64), offset: 5 * 8, bytes: 1 };
    let insts = [Inst::Guard(Guard::Within(V(0), 2, 9), 1), Inst::Store(slot, A), Inst::Load(RESULT, byte)];
    let code = bench.compile(&insts, V(RESULT));
    assert_eq!(bench.run(&code, -2, 0), 254);
    assert_eq!(bench.memory.iter().position(|&cell| cell != 0), Some(Stack::Loop.start() / 8 + 5));

    bench.memory[FLOOR] = 9;
    let code = bench.compile(&[Inst::Guard(Guard::AboveFloor(A), 1)], Const(0));
    assert_eq!([-1, 8, 9].map(|pointer| bench.run(&code, pointer, 0)), [LEFT, LEFT, 0]);
}
