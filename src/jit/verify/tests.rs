//! Tests that the verifier rejects each mistake that a translator could make, and accepts the same function
//! without the mistake.

use super::*;
use crate::jit::context::RUNTIME;
use crate::jit::ir::Class;
use crate::jit::ir::Value::{Const, Var as V};
use crate::vm::stack::Stack;

const MEMORY: i64 = 1 << 24;
const LIMITS: Limits = Limits {
    has_c: false,
    cell: 8,
    memory: MEMORY as usize,
    code_cells: 1000,
    heap: HEAP as usize,
    unwatched: std::slice::from_ref(&(DATA as usize..DATA as usize + 1000)),
};
const HEAP: i64 = 12 << 20;
const DATA: i64 = 8 << 20;
const POLL: Inst = Inst::Guard(Guard::NoInterrupt(1), EXIT);
const SP: Value = V(0);
const RSP: Value = V(1);
const TOP: Value = V(2);
const EXIT: BlockId = 1;

fn leave() -> End {
    End::Return([SP, RSP, TOP, Const(0), Const(0)])
}

/// Verifies a function made of an entry block, a side exit and `more` blocks. Returns the fault, if any.
fn fault_of(insts: Vec<Inst>, end: End, more: Vec<Block>) -> Option<String> {
    let entry = Block { params: vec![0, 1, 2], insts, end, ..Block::default() };
    let blocks =
        [vec![entry, Block { role: BlockRole::SideExit, end: leave(), ..Block::default() }], more].concat();
    verify(Function { blocks, classes: vec![Class::Integer; 20] }, LIMITS)
        .err()
        .map(|fault| fault.split(" in block").next().unwrap().into())
}

#[track_caller]
fn gives(fault: Option<&str>, insts: &[Inst]) {
    assert_eq!(fault_of(insts.into(), leave(), Vec::new()).as_deref(), fault);
}

fn within(value: Value, min: i64, max: i64) -> Inst {
    Inst::Guard(Guard::Within(Sum::of(value), min, max), EXIT)
}

fn store(area: Area, index: Value, offset: i64) -> Inst {
    Inst::Store(Location { area, index: Sum::of(index).plus(offset), bytes: 8 }, TOP)
}

fn add(var: Var, value: Value, amount: i64) -> Inst {
    Inst::Add(var, None, Sum::of(value).plus(amount))
}

const OUT_OF_BOUNDS: Option<&str> = Some("an access out of bounds");

#[test]
fn a_slot_needs_its_depth_check() {
    let slot = |offset| store(Area::Stack(Stack::Data), SP, offset);
    gives(None, &[slot(0), within(SP, 2, 65533), slot(-2), slot(2)]);
    gives(OUT_OF_BOUNDS, &[slot(-1)]);
    gives(OUT_OF_BOUNDS, &[within(SP, 2, 65533), slot(-3)]);
    gives(OUT_OF_BOUNDS, &[within(SP, 2, 65533), slot(3)]);
    gives(Some("a guard with crossed bounds"), &[within(SP, 65790, 65501), slot(-65790)]);
    gives(None, &[Inst::Guard(Guard::Never, EXIT), slot(-65790)]);
}

#[test]
fn an_address_needs_a_check_of_it_or_of_a_neighbour() {
    let near = add(4, TOP, 8);
    gives(None, &[within(TOP, HEAP, MEMORY - 16), near, store(Area::Memory, V(4), 0)]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 4096, MEMORY - 15), near, store(Area::Memory, V(4), 0)]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 4095, 5000), store(Area::Memory, TOP, 0)]);
    // The low half of a value says nothing of the whole.
    gives(OUT_OF_BOUNDS, &[Inst::Narrow(4, TOP), within(V(4), 4096, 5000), store(Area::Memory, TOP, 0)]);
}

#[test]
fn a_check_of_an_element_says_nothing_of_its_index() {
    let element = Sum { root: TOP.var(), shift: 3, offset: 8000 };
    let (check, load) = (Inst::Guard(Guard::Within(element, 4096, 9000), EXIT), |area, index| {
        Inst::Load(4, Location { area, index, bytes: 8 })
    });
    gives(None, &[check, load(Area::Memory, element.plus(8))]);
    gives(OUT_OF_BOUNDS, &[check, load(Area::Memory, Sum { shift: 2, ..element })]);
    gives(Some("a malformed access"), &[check, load(Area::Stack(Stack::Data), element)]);
}

#[test]
fn a_check_of_an_index_serves_for_its_element() {
    let load = Inst::Load(
        4,
        Location { area: Area::Memory, index: Sum { root: TOP.var(), shift: 3, offset: 8000 }, bytes: 8 },
    );
    gives(None, &[within(TOP, 0, (MEMORY - 8008) / 8), load]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 0, (MEMORY - 8000) / 8), load]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 0, 1 << 61), load]);
}

#[test]
fn only_a_program_that_has_loaded_c_may_use_it() {
    let call = Inst::CallHost(4, crate::jit::context::direct_number(Op::CallC).unwrap(), [None; _]);
    gives(Some("no such helper"), &[call]);
    gives(Some("an access to the memory of C"), &[store(Area::Foreign, TOP, 0)]);
}

#[test]
fn a_variable_is_defined_once() {
    gives(
        Some("a second definition"),
        &[within(TOP, 4096, 5000), add(2, SP, 0), store(Area::Memory, TOP, 0)],
    );
}

#[test]
fn the_metadata_is_out_of_reach() {
    gives(None, &[Inst::Store(field(FUEL), TOP)]);
    gives(Some("a store to the machine's metadata"), &[Inst::Store(field(RUNTIME), TOP)]);
    gives(None, &[Inst::Store(field(FLOOR), RSP)]);
    gives(Some("a store to the machine's metadata"), &[Inst::Store(field(FLOOR), TOP)]);
    let handler = |least| [within(TOP, least, FIELDS as i64 - 1), store(Area::Context, TOP, 0)];
    gives(None, &handler(FUEL as i64));
    gives(Some("a store to the machine's metadata"), &handler(FUEL as i64 - 1));
    let marks = |value| {
        Inst::Guard(Guard::Unwatched { address: Sum::of(value), may_straddle: true, shortcut: None }, EXIT)
    };
    gives(None, &[within(TOP, 4096, MEMORY - 1), marks(TOP)]);
    gives(OUT_OF_BOUNDS, &[marks(TOP)]);
}

#[test]
fn a_division_needs_its_guard() {
    let divide = |by| Inst::Divide([4, 5], TOP, by);
    let not_zero = Inst::Guard(Guard::Holds(Condition::new(Test::Equal, TOP, Const(0)).negated()), EXIT);
    gives(None, &[not_zero, Inst::Divide([4, 5], SP, TOP)]);
    gives(Some("an unguarded division"), &[not_zero, divide(TOP)]);
    gives(None, &[Inst::Guard(Guard::Divisor(2), EXIT), divide(TOP)]);
    gives(None, &[divide(Const(-2))]);
    gives(None, &[within(TOP, 1, i64::MAX), divide(TOP)]);
    gives(Some("an unguarded division"), &[within(TOP, 0, i64::MAX), divide(TOP)]);
    [TOP, Const(0), Const(-1)].into_iter().for_each(|by| gives(Some("an unguarded division"), &[divide(by)]));
    let fits = Inst::Guard(Guard::Holds(Condition::new(Test::Below, SP, TOP)), EXIT);
    gives(None, &[fits, Inst::DivideWide([4, 5], [RSP, SP, TOP])]);
    gives(Some("an unguarded division"), &[fits, Inst::DivideWide([4, 5], [SP, RSP, TOP])]);
}

#[test]
fn calls_and_returns_keep_the_convention() {
    let call = |arguments| Inst::Call { results: [4, 5, 6], arguments, return_address: 7 };
    let room = Inst::Guard(Guard::NativeStack, EXIT);
    gives(None, &[room, POLL, call([SP, RSP, TOP, Const(999)])]);
    gives(Some("unbounded recursion"), &[POLL, call([SP, RSP, TOP, Const(999)])]);
    gives(Some("a call with no poll"), &[room, call([SP, RSP, TOP, Const(999)])]);
    let tail_call =
        |insts: &[Inst]| fault_of(insts.into(), End::TailCall([SP, RSP, TOP, Const(9)]), Vec::new());
    assert_eq!(tail_call(&[room, POLL]), None);
    assert_eq!(tail_call(&[POLL]).unwrap(), "unbounded recursion");
    assert_eq!(tail_call(&[room]).unwrap(), "a call with no poll");
    gives(Some("a call to no code"), &[room, POLL, call([SP, RSP, TOP, Const(1000)])]);
    gives(Some("a wild pointer"), &[room, POLL, call([TOP, RSP, TOP, Const(999)])]);
    gives(Some("a wild pointer"), &[room, POLL, add(3, RSP, 1), call([SP, V(3), TOP, Const(999)])]);
    let lower = vec![add(4, RSP, -1)];
    let ending = |end| fault_of(lower.clone(), end, Vec::new());
    assert_eq!(ending(End::Return([SP, V(4), TOP, TOP, Const(0)])), None);
    assert_eq!(ending(End::Return([SP, V(4), TOP, TOP, TOP])).unwrap(), "a return from another height");
    assert_eq!(ending(End::TailCall([SP, V(4), TOP, Const(9)])).unwrap(), "a tail call from another height");
    assert_eq!(ending(End::Open).unwrap(), "a path with no end");
}

#[test]
fn a_loop_must_keep_its_claims() {
    let pushing = |limit| {
        let head = Block {
            params: vec![4],
            claims: vec![Claim::Within(V(4), 0, 65535)],
            insts: vec![
                POLL,
                store(Area::Stack(Stack::Data), V(4), 0),
                within(V(4), 0, limit),
                add(5, V(4), 1),
            ],
            end: End::Jump(2, vec![V(5)]),
            role: BlockRole::LoopHead,
        };
        fault_of(Vec::new(), End::Jump(2, vec![SP]), vec![head])
    };
    assert_eq!(pushing(65534), None);
    assert_eq!(pushing(65535).unwrap(), "a claim that does not follow");
}

#[test]
fn a_check_on_one_path_does_not_serve_another() {
    let path = |insts| Block { insts, end: End::Jump(4, Vec::new()), ..Block::default() };
    let join = Block { insts: vec![store(Area::Memory, TOP, 0)], end: leave(), ..Block::default() };
    for (yes, no) in [(2, 3), (3, 2)] {
        let blocks = vec![path(vec![within(TOP, 4096, 5000)]), path(Vec::new()), join.clone()];
        let branch = End::Branch(Condition::new(Test::Equal, SP, RSP), yes, no);
        assert_eq!(fault_of(Vec::new(), branch.clone(), blocks.clone()).as_deref(), OUT_OF_BOUNDS);
        assert_eq!(fault_of(vec![within(TOP, 4096, 6000)], branch, blocks), None);
    }
}

#[test]
fn a_switch_stays_in_its_table() {
    let switching = |max| {
        let arms = vec![Block { end: leave(), ..Block::default() }; 2];
        fault_of(
            vec![within(TOP, 0, max)],
            End::Switch { index: TOP, first: 2, table: [1, 0, 1].into() },
            arms,
        )
    };
    assert_eq!(switching(2), None);
    assert_eq!(switching(3).unwrap(), "a jump past its table");
}

#[test]
fn a_loop_must_poll() {
    let looping = |insts| {
        let head =
            Block { insts, end: End::Jump(2, Vec::new()), role: BlockRole::LoopHead, ..Block::default() };
        fault_of(Vec::new(), End::Jump(2, Vec::new()), vec![head])
    };
    assert_eq!(looping(vec![POLL]), None);
    assert_eq!(looping(Vec::new()).unwrap(), "a loop with no poll");
    assert_eq!(looping(vec![Inst::Guard(Guard::NoInterrupt(0), EXIT)]).unwrap(), "a loop with no poll");
}

#[test]
fn a_store_needs_its_write_barrier() {
    const MISSING: Option<&str> = Some("a store with no write barrier");
    let barrier = |address, may_straddle, shortcut| {
        Inst::Guard(Guard::Unwatched { address, may_straddle, shortcut }, EXIT)
    };
    let (valid, write) = (within(TOP, 4096, MEMORY - 16), store(Area::Memory, TOP, 0));
    gives(None, &[valid, barrier(Sum::of(TOP), true, None), write]);
    gives(MISSING, &[valid, write]);
    gives(MISSING, &[valid, barrier(Sum::of(TOP).plus(8), true, None), write]);
    gives(MISSING, &[valid, barrier(Sum::of(TOP), false, None), write]);
    gives(MISSING, &[valid, barrier(Sum::of(TOP), true, None), Inst::Interpret(4, 0, None), write]);

    let code = MEM as i64;
    gives(None, &[barrier(Sum::constant(code), false, None), store(Area::Memory, Const(code), 0)]);
    gives(None, &[within(TOP, DATA, DATA + 992), write]);
    gives(MISSING, &[within(TOP, DATA, DATA + 993), write]);
    gives(MISSING, &[within(TOP, HEAP - 1, HEAP), write]);

    let shortcut =
        |start: i64| barrier(Sum::of(TOP), true, Some([start, DATA + 992, HEAP].map(|it| it as u32)));
    gives(None, &[valid, shortcut(DATA), write]);
    gives(Some("a write barrier that skips watched cells"), &[valid, shortcut(DATA - 8), write]);
}
