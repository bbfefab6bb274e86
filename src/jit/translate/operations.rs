//! Translates the instructions that do not jump, with the meaning that `Vm::step` defines. The caller has
//! already emitted the stack checks that the instruction table specifies.

use super::history::Event;
use super::path::Path;
use super::{arithmetic, floats, memory};
use crate::jit::context::REFUSED;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Binary, Class, Condition, Inst, Test};
use crate::vm::float::SINGLE_BYTES;
use crate::vm::instruction::{Op, ops};
use crate::vm::stack::Stack::{self, Data, Float, Locals, Loop, Return};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS};

/// Adds `amount` to the innermost loop's index. Returns the limit and the new index.
pub fn advance_index(path: &mut Path, amount: Value) -> [Value; 2] {
    let old: Value = path.peek(Loop, 0);
    let index: Value = path.values.wrapping_add(old, amount);
    path.poke(Loop, 0, index);
    [path.peek(Loop, 1), index]
}

fn apply<const N: usize, const M: usize>(
    path: &mut Path,
    effect: impl FnOnce(&mut Path, [Value; N]) -> [Value; M],
) {
    path.apply_to(Data, effect);
}

fn consume<const N: usize>(path: &mut Path, effect: impl FnOnce(&mut Path, [Value; N])) {
    apply(path, |it, taken| {
        effect(it, taken);
        []
    });
}

fn bitwise(path: &mut Path, op: Binary) {
    apply(path, |it, [a, b]| [it.values.binary(op, a, b)]);
}

fn comparing(path: &mut Path, test: Test) {
    apply(path, |it, [a, b]| [it.values.compare(test, a, b)]);
}

fn overflowing(path: &mut Path, op: Binary) {
    apply(path, |it, [a, b]| [it.values.wrapping(op, a, b)]);
}

fn copy_from(path: &mut Path, stack: Stack, depth: i32) {
    apply(path, |it, []| [it.peek(stack, depth)]);
}

fn move_to(path: &mut Path, stack: Stack) {
    consume(path, |it, [value]| it.push(stack, value));
}

/// Returns the top of the data stack, if it is a constant.
fn constant(path: &mut Path) -> Option<i64> {
    match path.peek(Data, 0) {
        Const(number) => Some(number),
        Value::Var(_) => None,
    }
}

/// Translates `op`. Returns false, with nothing changed, if a helper or the interpreter must run it.
#[allow(unreachable_patterns, reason = "`ops!` repeats instructions")]
pub fn operation(path: &mut Path, op: Op, pc: usize) -> bool {
    let cell: usize = path.vm.layout().cell;
    match op {
        Op::Noop => {}
        Op::Dup => apply(path, |_, [a]| [a, a]),
        Op::Drop => path.shift(Data, -1),
        Op::Swap => apply(path, |_, [a, b]| [b, a]),
        Op::Over => apply(path, |_, [a, b]| [a, b, a]),

        Op::ToR => move_to(path, Return),
        Op::RFetch => copy_from(path, Return, 0),
        Op::RFrom => {
            copy_from(path, Return, 0);
            path.shift(Return, -1);
        }

        Op::Fetch => memory::fetch(path, cell),
        Op::CFetch => memory::fetch(path, 1),
        Op::LongFetch => {
            memory::fetch(path, SINGLE_BYTES);
            apply(path, |it, [long]| [it.values.wrapping(Binary::And, long, Const(u32::MAX.into()))]);
        }
        Op::LongStore => return memory::store(path, SINGLE_BYTES, false),
        Op::CMove => return memory::short_move(path),
        Op::Fill => return memory::short_fill(path),
        Op::Store => return memory::store(path, cell, false),
        Op::CStore => return memory::store(path, 1, false),
        Op::PlusStore => return memory::store(path, cell, true),

        Op::Frame => (0..FRAME_CELLS).for_each(|_| path.push(Locals, Const(0))),
        // With no locals frame open, `Unframe` does nothing. Speculating code assumes that this is rare and
        // takes a side exit. Cautious code calls the interpreter.
        Op::Unframe if !path.speculates() && !path.is_known_to_hold(Locals, FRAME_CELLS as i32) => {
            return false;
        }
        Op::Unframe => {
            path.need(Locals, FRAME_CELLS as i32, 0);
            path.shift(Locals, -(FRAME_CELLS as i32));
        }
        Op::XFetch | Op::YFetch | Op::ZFetch => copy_from(path, Locals, op.local_depth() as i32),
        Op::XStore | Op::YStore | Op::ZStore => {
            consume(path, |it, [value]| it.poke(Locals, op.local_depth() as i32, value));
        }
        Op::XFetchInc | Op::YFetchInc | Op::ZFetchInc => {
            copy_from(path, Locals, op.local_depth() as i32);
            let old: Value = path.peek(Data, 0);
            let new: Value = path.values.wrapping_add(old, Const(1));
            path.poke(Locals, op.local_depth() as i32, new);
        }
        Op::ToLocal => move_to(path, Locals),
        Op::Local | Op::SetLocal | Op::Unlocal => {
            let Some(count) = constant(path).and_then(|count| u8::try_from(count).ok()).map(i32::from) else {
                return false;
            };
            path.need(
                Locals,
                if op == Op::Unlocal { count } else { Locals.min_pointer_for(count as usize) as i32 },
                0,
            );
            match op {
                Op::Local => apply(path, |it, [_]| [it.peek(Locals, count)]),
                Op::SetLocal => consume(path, |it, [value, _]| it.poke(Locals, count, value)),
                _ => consume(path, |it, [_]| it.shift(Locals, -count)),
            }
        }

        Op::Add => apply(path, |it, [a, b]| [it.values.wrapping_add(a, b)]),
        Op::Sub => overflowing(path, Binary::Sub),
        Op::Mul => overflowing(path, Binary::Mul),
        Op::And => bitwise(path, Binary::And),
        Op::Or => bitwise(path, Binary::Or),
        Op::Xor => bitwise(path, Binary::Xor),
        Op::Min => apply(path, |it, [a, b]| [it.values.select(Condition::new(Test::Less, a, b), a, b)]),
        Op::Max => apply(path, |it, [a, b]| [it.values.select(Condition::new(Test::Less, a, b), b, a)]),
        Op::Less => comparing(path, Test::Less),
        Op::ULess => comparing(path, Test::Below),
        Op::Equal => comparing(path, Test::Equal),
        Op::Greater => apply(path, |it, [a, b]| [it.values.compare(Test::Less, b, a)]),
        Op::IsZero => apply(path, |it, [n]| [it.values.compare(Test::Equal, n, Const(0))]),
        Op::Inc => apply(path, |it, [n]| [it.values.wrapping_add(n, Const(1))]),
        Op::Dec => apply(path, |it, [n]| [it.values.wrapping_add(n, Const(-1))]),
        Op::Negate => apply(path, |it, [n]| [it.values.wrapping(Binary::Sub, Const(0), n)]),
        Op::Halve => apply(path, |it, [n]| [it.values.binary(Binary::ShiftSigned, n, Const(1))]),
        Op::LShift | Op::RShift => {
            apply(path, |it, [n, by]| [arithmetic::shifted(&mut it.values, op, n, by)])
        }
        Op::DivMod => apply(path, arithmetic::divided),
        Op::Floored => apply(path, arithmetic::floored),
        Op::UMul => apply(path, |it, factors| arithmetic::multiplied_wide(&mut it.values, factors)),
        Op::UDivMod => apply(path, arithmetic::divided_wide),

        Op::For | Op::Do => {
            let index: Value = if op == Op::For { Const(0) } else { path.pop(Data) };
            let limit: Value = path.pop(Data);
            path.push_code(Loop, if op == Op::For { pc + 1 } else { 0 });
            path.push(Loop, limit);
            path.push(Loop, index);
        }
        Op::Index => copy_from(path, Loop, 0),
        Op::OuterIndex => copy_from(path, Loop, LOOP_CELLS as i32),
        Op::Unloop => path.shift(Loop, -(LOOP_CELLS as i32)),
        Op::Loop => {
            apply(path, |it, []| {
                let [limit, index] = advance_index(it, Const(1));
                [it.values.compare(Test::Equal, index, limit)]
            });
        }
        Op::PlusLoop => {
            apply(path, |it, [amount]| {
                let old: Value = it.peek(Loop, 0);
                let [limit, _] = advance_index(it, amount);
                let before: Value = it.values.wrapping(Binary::Sub, old, limit);
                [arithmetic::crosses_limit(&mut it.values, before, amount)]
            });
        }
        Op::FDup => path.apply_to(Float, |_, [a]| [a, a]),
        Op::FDrop => path.shift(Float, -1),
        Op::FSwap => path.apply_to(Float, |_, [a, b]| [b, a]),
        Op::FOver => path.apply_to(Float, |_, [a, b]| [a, b, a]),
        Op::FRot => path.apply_to(Float, |_, [a, b, c]| [b, c, a]),
        Op::FFetch | Op::SingleFetch => memory::fetch_float(path, op),
        Op::FStore | Op::SingleStore => return memory::store_float(path, op),
        Op::FromBits => floats::from_bits(path),
        Op::ToBits => floats::to_bits(path),
        ops!(Numeric) => return floats::numeric(path, op),

        // The caller translates the remaining instructions, or has a helper or the interpreter run them.
        Op::Exit
        | Op::Lit
        | Op::Jmp
        | Op::Jmpz
        | Op::Jmpnz
        | Op::Njmpz
        | Op::Njmpnz
        | Op::Next
        | Op::Throw => return false,
        Op::Compare | Op::SLen | Op::Allocate | Op::Free | Op::Resize | ops!(Service) => {
            return false;
        }
    }
    true
}

/// Calls the helper for `op`, which is at index `number` in `DIRECT_WORDS`.
pub fn call_directly(path: &mut Path, op: Op, number: usize) {
    let (takes, gives): (i32, usize) = op.effects().first().map_or((0, 0), |it| (it.takes as i32, it.gives));
    let operands =
        std::array::from_fn(|at| (takes > at as i32).then(|| path.peek(Data, takes - 1 - at as i32)));
    // The helper charges fuel for the bytes that it handles, so the fuel in memory must be current.
    path.charge();
    let result: Value = path.values.define(Class::Integer, |var| Inst::CallHost(var, number, operands));
    path.require_or_give_up(Condition::new(Test::Less, Const(REFUSED), result));
    // An earlier side exit would resume before the call, and repeat the helper's work.
    path.values.set_side_exit(None);
    path.values.note(Event::Overwritten);
    path.shift(Data, -takes);
    // A second result is an error code. It is always 0, because the helper refuses a word that would fail.
    [result, Const(0)].into_iter().take(gives).for_each(|value| path.push(Data, value));
}
