//! Tests that compile and run small functions. The verifier's proof relies on the machine code doing exactly
//! what the IR says.
#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#![allow(unsafe_code, reason = "the tests enter native code")]

use super::*;
use crate::base::interrupt::Interrupter;
use crate::jit::arena::Arena;
use crate::jit::context::{FLOOR, WATCH};
use crate::jit::convention::{Registers, Trampoline};
use crate::jit::ir::Value::{self, Const, Var as V};
use crate::jit::ir::Var;
use crate::jit::ir::{
    Area, Binary, Block, BlockRole, Class, Condition, End, Function, Guard, Inst, Location, Sum, Test,
};
use crate::jit::verify::{Limits, Verified, verify};
use crate::vm::barrier::watch;
use crate::vm::layout::VARIABLES;
use crate::vm::stack::Stack;

const EDGES: [i64; 15] = [
    i64::MIN,
    i64::MIN + 1,
    -1 << 31,
    -3,
    -1,
    0,
    1,
    2,
    9,
    63,
    255,
    1 << 31,
    0xFFFF_FFFF,
    i64::MAX - 1,
    i64::MAX,
];
const MEMORY: usize = VARIABLES + 4096;
/// `A` and `B` are the inputs of each test function, and `RESULT` is its output. `B` is loaded from `SECOND`.
const A: Value = V(2);
const B: Value = V(3);
const RESULT: Var = 4;
const UNUSED: Var = 5;
const SECOND: usize = VARIABLES;
/// The value that a test function returns when it takes its side exit, which is block 1.
const LEFT: i64 = 12345;

struct Bench {
    arena: Arena,
    stubs: Stubs,
    memory: Vec<u64>,
    _interrupter: Interrupter,
}

fn at(index: Sum, bytes: u8) -> Location {
    Location { area: Area::Memory, index, bytes }
}

fn pairs() -> impl Iterator<Item = (i64, i64)> {
    EDGES.into_iter().flat_map(|a| EDGES.map(|b| (a, b)))
}

/// Returns a verified function made of `insts`, in which `B` has the register class `class`.
fn function(insts: &[Inst], result: Value, vars: usize, class: Class) -> Verified {
    let returning = |value| End::Return([V(0), V(1), value, Const(0), Const(0)]);
    let insts = [&[Inst::Load(3, at(Sum::constant(SECOND as i64), 8))], insts].concat();
    let entry = Block { params: vec![0, 1, 2], insts, end: returning(result), ..Block::default() };
    let exit = Block { role: BlockRole::SideExit, end: returning(Const(LEFT)), ..Block::default() };
    let mut classes = vec![Class::Integer; vars];
    classes[3] = class;
    verify(
        Function { blocks: vec![entry, exit], classes },
        Limits { cell: 8, memory: MEMORY, code_cells: 1, heap: 0, unwatched: &[], has_c: false },
    )
    .unwrap()
}

impl Bench {
    fn new() -> Self {
        let (mut arena, interrupter) = (Arena::new().unwrap(), Interrupter::default());
        let (stubs, code) = Stubs::new(arena.end(), interrupter.address()).unwrap();
        assert!(arena.stage(&code));
        Self { arena, stubs, memory: vec![0; MEMORY / 8], _interrupter: interrupter }
    }

    fn try_lowering(&mut self, function: &Verified) -> Option<usize> {
        let origin = self.arena.end();
        let code =
            lower(function, Setting { origin, stubs: &self.stubs, entry: 0, cell: 8, callee: &|_| 0 })?;
        assert!(self.arena.stage(&code.code) && self.arena.commit());
        Some(self.arena.address(origin))
    }

    fn compile(&mut self, insts: &[Inst], result: Value) -> usize {
        self.try_lowering(&function(insts, result, 6, Class::Integer)).unwrap()
    }

    fn run(&mut self, code: usize, a: i64, b: i64) -> i64 {
        let mut registers = Registers { sp: 7, rsp: 1, top: a, ..Registers::default() };
        self.memory[SECOND / 8] = b as u64;
        // SAFETY: the code was verified for a memory of this size, and calls nothing.
        unsafe {
            let trampoline: Trampoline = std::mem::transmute(self.arena.address(self.stubs.trampoline));
            trampoline(self.memory.as_mut_ptr().cast(), code, &mut registers);
        }
        registers.top
    }

    /// Runs `insts` on two values, passed in registers of either class and as constants. Asserts that all
    /// variants agree, and returns their result.
    fn run_every_path(&mut self, a: i64, b: i64, insts: impl Fn(Value, Value) -> Vec<Inst>) -> i64 {
        let ways = [
            (A, B, Class::Integer),
            (A, B, Class::Float),
            (Const(a), B, Class::Integer),
            (A, Const(b), Class::Integer),
        ];
        let results = ways.map(|(first, second, class)| {
            let code = self.try_lowering(&function(&insts(first, second), V(RESULT), 6, class)).unwrap();
            self.run(code, a, b)
        });
        assert!(
            results.iter().all(|&it| it == results[0]),
            "{results:?} of {:?} for {a} and {b}",
            insts(A, B)
        );
        results[0]
    }
}

#[test]
fn a_range_guard_passes_exactly_its_range() {
    let mut bench = Bench::new();
    for ((min, max), (shift, offset)) in pairs()
        .flat_map(|range| [(0, 0), (0, 2), (3, 0), (3, 9), (1, -3), (2, 1 << 31)].map(|sum| (range, sum)))
    {
        let sum = Sum { root: A.var(), shift, offset };
        let code = bench.compile(&[Inst::Guard(Guard::within(sum, min, max), 1)], Const(0));
        for root in EDGES {
            let passes = (min..=max).contains(&(root << shift).wrapping_add(offset));
            assert_eq!(bench.run(code, root, 0) != LEFT, passes, "{root} in {sum:?} in {min}..={max}");
        }
    }
}

#[test]
fn each_operation_gives_what_folding_gives() {
    use Binary::*;
    let mut bench = Bench::new();
    for op in [Sub, Mul, MulHigh, MulHighSigned, And, Or, Xor, ShiftLeft, ShiftRight, ShiftSigned] {
        for (a, b) in pairs() {
            let result = bench.run_every_path(a, b, |a, b| vec![Inst::Binary(RESULT, op, a, b)]);
            assert_eq!(result, op.fold(a, b), "{a} {op:?} {b}");
        }
    }
}

#[test]
fn a_division_gives_its_remainder_and_its_quotient() {
    let mut bench = Bench::new();
    for (a, b) in pairs().filter(|(_, b)| !matches!(b, -1 | 0)) {
        let results = [[RESULT, UNUSED], [UNUSED, RESULT]].map(|results| {
            bench.run_every_path(a, b, |a, b| {
                vec![Inst::Guard(Guard::Divisor(3), 1), Inst::Divide(results, a, b)]
            })
        });
        assert_eq!(results, [a % b, a / b]);
    }
    let code = bench.compile(&[Inst::Guard(Guard::Divisor(3), 1)], Const(0));
    assert_eq!([-2, -1, 0, 1].map(|divisor| bench.run(code, 0, divisor)), [0, LEFT, LEFT, 0]);
}

#[test]
fn each_condition_gives_what_folding_gives() {
    use Test::*;
    let mut bench = Bench::new();
    for test in [Less, Below, Equal, Disjoint, FloatLess, FloatAtMost, FloatEqual] {
        for ((a, b), is_negated) in pairs().zip([false, true].into_iter().cycle()) {
            let condition = |a, b| Condition { test, a, b, is_negated };
            let holds = condition(Const(a), Const(b)).fold().unwrap();
            let flag = bench.run_every_path(a, b, |a, b| vec![Inst::Flag(RESULT, condition(a, b))]);
            let chosen = bench.run_every_path(a, b, |a, b| vec![Inst::Select(RESULT, condition(a, b), a, b)]);
            assert_eq!((flag, chosen), if holds { (1, a) } else { (0, b) }, "{a} {test:?} {b}");
        }
    }
}

#[test]
fn a_double_is_divided() {
    let mut bench = Bench::new();
    for (low, high) in pairs() {
        for by in EDGES.into_iter().filter(|&by| by as u64 > high as u64) {
            let is_below = Guard::Holds(Condition::new(Test::Below, B, Const(by)));
            let results = [[RESULT, UNUSED], [UNUSED, RESULT]].map(|results| {
                let insts = [Inst::Guard(is_below, 1), Inst::DivideWide(results, [A, B, Const(by)])];
                let code = bench.compile(&insts, V(RESULT));
                bench.run(code, low, high)
            });
            let (double, by) =
                (u128::from(high as u64) << 64 | u128::from(low as u64), u128::from(by as u64));
            assert_eq!(results, [double % by, double / by].map(|it| it as i64));
        }
    }
}

#[test]
fn a_sum_wraps() {
    let mut bench = Bench::new();
    for (shift, offset) in (0..=Sum::MAX_SHIFT).flat_map(|shift| EDGES.map(|offset| (shift, offset))) {
        for other in [None, B.var()] {
            let code =
                bench.compile(&[Inst::Add(RESULT, other, Sum { root: A.var(), shift, offset })], V(RESULT));
            for (a, b) in pairs() {
                let expected = (a << shift).wrapping_add(offset).wrapping_add(other.map_or(0, |_| b));
                assert_eq!(bench.run(code, a, b), expected);
            }
        }
    }
}

#[test]
fn each_area_lies_where_the_vm_has_it() {
    let mut bench = Bench::new();
    let slot = Location { area: Area::Stack(Stack::Loop), index: Sum::of(V(0)).plus(-2), bytes: 8 };
    let byte = at(Sum::constant(Stack::Loop.start() as i64 + 5 * 8), 1);
    let insts =
        [Inst::Guard(Guard::Within(Sum::of(V(0)), 2, 9), 1), Inst::Store(slot, A), Inst::Load(RESULT, byte)];
    let code = bench.compile(&insts, V(RESULT));
    assert_eq!(bench.run(code, -2, 0), 254);
    assert_eq!(bench.memory.iter().position(|&cell| cell != 0), Some(Stack::Loop.start() / 8 + 5));

    bench.memory[FLOOR] = 9;
    let code = bench.compile(&[Inst::Guard(Guard::AboveFloor(Sum::of(A)), 1)], Const(0));
    assert_eq!([-1, 8, 9].map(|pointer| bench.run(code, pointer, 0)), [LEFT, LEFT, 0]);
}

#[test]
fn a_store_may_lie_next_to_a_watched_cell_but_not_reach_into_it() {
    let (mut bench, mut marks, watched) = (Bench::new(), vec![0u8; MEMORY / 8], VARIABLES + 64);
    (marks[watched / 8 - 1], marks[watched / 8]) = (watch::NEIGHBOUR, watch::DECODED);
    bench.memory[WATCH] = marks.as_ptr() as u64;
    let (address, is_valid) = (Sum::of(A), Guard::Within(Sum::of(A), VARIABLES as i64, MEMORY as i64 - 8));
    let [below, inside] =
        [[10, 99, 100], [-99, -10, 10]].map(|it| Some(it.map(|by| (watched as i32 + by) as u32)));
    let kinds = [(true, watched - 7), (false, watched)].into_iter();
    for ((may_straddle, first_refused), shortcut) in
        kinds.flat_map(|it| [(it, None), (it, below), (it, inside)])
    {
        let guards = [is_valid, Guard::Unwatched { address, may_straddle, shortcut }];
        let code = bench.compile(&guards.map(|guard| Inst::Guard(guard, 1)), Const(0));
        let refused: Vec<usize> =
            (watched - 20..watched + 20).filter(|&at| bench.run(code, at as i64, 0) == LEFT).collect();
        assert_eq!(refused, Vec::from_iter(first_refused..watched + 8));
    }
}

#[test]
fn more_values_than_registers_are_all_kept() {
    const VALUES: Var = 40;
    let made = (0..VALUES).map(|n| Inst::Binary(RESULT + n, Binary::Mul, A, Const(i64::from(n) + 11)));
    let total = |n: Var| if n == 0 { B } else { V(RESULT + VALUES + n - 1) };
    // On x86-64, the shift and the high multiplication need specific registers.
    let ops = [Binary::ShiftLeft, Binary::Xor, Binary::MulHigh, Binary::Sub];
    let used =
        (0..VALUES).map(|n| Inst::Binary(RESULT + VALUES + n, ops[n as usize % 4], V(RESULT + n), total(n)));
    let insts: Vec<Inst> = made.chain(used).collect();
    let mut bench = Bench::new();
    let code = bench.try_lowering(&function(&insts, total(VALUES), 100, Class::Integer)).unwrap();
    for (a, b) in pairs() {
        let step = |total, n: i64| ops[n as usize % 4].fold(a.wrapping_mul(n + 11), total);
        assert_eq!(bench.run(code, a, b), (0..VALUES.into()).fold(b, step));
    }
}

#[test]
fn a_value_without_a_definition_is_refused() {
    assert_eq!(Bench::new().try_lowering(&function(&[], V(RESULT), 5, Class::Integer)), None);
}
