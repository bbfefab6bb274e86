//! Each slip that a translator could make is refused, and the same function without it is not.

use super::*;
use crate::jit::context::{RUNTIME, field};
use crate::jit::ir::Value::{Const, Var as V};
use crate::vm::stack::Stack;

const MEMORY: i64 = 1 << 24;
const LIMITS: Limits = Limits { cell: 8, memory: MEMORY as usize, code_cells: 1000 };
const SP: Value = V(0);
const RSP: Value = V(1);
const TOP: Value = V(2);
const EXIT: BlockId = 1;

fn leave() -> End {
    End::Return([SP, RSP, TOP, Const(-1), Const(0)])
}

/// Verifies an entry block, a side exit and any further blocks, and gives the fault.
fn fault_of(insts: Vec<Inst>, end: End, more: Vec<Block>) -> Option<String> {
    let entry = Block { params: vec![0, 1, 2, 3], insts, end, ..Block::default() };
    let blocks = [vec![entry, Block { end: leave(), ..Block::default() }], more].concat();
    verify(Function { blocks, vars: 20, ..Function::default() }, LIMITS)
        .err()
        .map(|fault| fault.split(" in block").next().unwrap().into())
}

#[track_caller]
fn gives(fault: Option<&str>, insts: &[Inst]) {
    assert_eq!(fault_of(insts.into(), leave(), Vec::new()).as_deref(), fault);
}

fn within(value: Value, min: i64, max: i64) -> Inst {
    Inst::Guard(Guard::Within(value, min, max), EXIT)
}

fn store(area: Area, index: Value, offset: i32) -> Inst {
    Inst::Store(Location { area, index, offset, bytes: 8 }, TOP)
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
    let near = Inst::Binary(4, Binary::Add, TOP, Const(8));
    gives(None, &[within(TOP, 4096, MEMORY - 16), near.clone(), store(Area::Memory, V(4), 0)]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 4096, MEMORY - 15), near, store(Area::Memory, V(4), 0)]);
    gives(OUT_OF_BOUNDS, &[within(TOP, 4095, 5000), store(Area::Memory, TOP, 0)]);
    // The low half of a value says nothing of the whole.
    gives(OUT_OF_BOUNDS, &[Inst::Narrow(4, TOP), within(V(4), 4096, 5000), store(Area::Memory, TOP, 0)]);
}

#[test]
fn the_books_are_out_of_reach() {
    gives(None, &[Inst::Store(field(FUEL), TOP)]);
    gives(Some("a store to the machine's own books"), &[Inst::Store(field(RUNTIME), TOP)]);
    let mark = |map, index| Inst::Load(5, Location { area: Area::WatchMap(map), index, offset: 0, bytes: 1 });
    gives(None, &[Inst::Load(4, field(WATCH)), mark(V(4), SP)]);
    gives(OUT_OF_BOUNDS, &[Inst::Load(4, field(WATCH)), mark(V(4), TOP)]);
    gives(Some("a malformed access"), &[mark(TOP, SP)]);
}

#[test]
fn a_division_needs_its_guard() {
    let divide = |by| Inst::Binary(4, Binary::Div, SP, by);
    gives(None, &[Inst::Guard(Guard::Divisor(TOP), EXIT), divide(TOP), divide(Const(-2))]);
    [TOP, Const(0), Const(-1)].into_iter().for_each(|by| gives(Some("an unguarded division"), &[divide(by)]));
}

#[test]
fn calls_and_returns_keep_the_convention() {
    let call =
        |arguments| Inst::Call { results: [4, 5, 6], arguments, return_address: 7, is_recursive: false };
    let room = Inst::Guard(Guard::NativeStack, EXIT);
    gives(None, &[room.clone(), call([SP, RSP, TOP, Const(999)])]);
    gives(Some("unbounded recursion"), &[call([SP, RSP, TOP, Const(999)])]);
    gives(Some("a call to no code"), &[room.clone(), call([SP, RSP, TOP, Const(1000)])]);
    gives(Some("a wild pointer"), &[room, call([TOP, RSP, TOP, Const(999)])]);
    let lower = vec![Inst::Binary(4, Binary::Add, RSP, Const(-1))];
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
            claims: Some(vec![Claim::Within(V(4), 0, 65535)]),
            insts: vec![
                store(Area::Stack(Stack::Data), V(4), 0),
                within(V(4), 0, limit),
                Inst::Binary(5, Binary::Add, V(4), Const(1)),
            ],
            end: End::Jump(2, vec![V(5)]),
            is_cold: false,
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
        assert!(fault_of(Vec::new(), End::Branch(SP, yes, no), blocks).is_some());
    }
}
