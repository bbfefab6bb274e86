//! Choosing among many constants with one indirect jump, as for a long `case`.

use super::contexts::Point;
use super::model::PendingPath;
use super::translator::Translator;
use crate::jit::ir::Value::{self, Const};
use crate::jit::ir::{Binary, BlockId, BlockRole, Condition, End, Test};
use crate::jit::tuning::{FEWEST_KEYS, MOST_KEYS};
use crate::vm::Vm;
use crate::vm::instruction::Instruction::{Literal, Op as Is};
use crate::vm::instruction::Op;
use crate::vm::stack::Stack::Data;

/// A hash function for keys: `key >> shift & mask`.
#[derive(Clone, Copy)]
struct Hash {
    shift: i64,
    mask: i64,
}

impl Hash {
    fn of(self, key: i64) -> usize {
        (key >> self.shift & self.mask) as usize
    }

    /// Returns the function that spreads the keys over the most buckets, preferring a small table.
    fn best_for(keys: &[i64]) -> Self {
        const SIZES: [usize; 3] = [1, 2, 4];
        const SHIFTS: i64 = 9;
        let masks = SIZES.map(|times| (times * keys.len().next_power_of_two()) as i64 - 1);
        let collisions = |hash: &Self| {
            let mut is_used: Vec<bool> = vec![false; hash.mask as usize + 1];
            keys.iter().filter(|&&key| std::mem::replace(&mut is_used[hash.of(key)], true)).count()
        };
        let all = masks.into_iter().flat_map(|mask| (0..SHIFTS).map(move |shift| Self { shift, mask }));
        all.min_by_key(collisions).unwrap_or(Self { shift: 0, mask: 0 })
    }
}

/// One test in a `case`, or in a row of `if`s. It compares the top of the stack with `key`, and keeps the top.
struct Comparison {
    start: usize,
    key: i64,
    /// The cell that holds the key, if the key is the operand of a `lit`.
    operand: Option<usize>,
    steps: i64,
    if_equal: usize,
    otherwise: usize,
}

/// Recognises `N over = jmpz` or `dup N = jmpz` at `start`, with an optional `negate` before the jump.
fn comparison_at(vm: &Vm, start: usize) -> Option<Comparison> {
    let mut code = vm.instructions(start);
    let (cell, number) = match (code.next()?, code.next()?) {
        ((_, Is(Op::Dup)), number) | (number, (_, Is(Op::Over))) => number,
        _ => return None,
    };
    let (key, operand): (i64, Option<usize>) = match number {
        Literal(key) => (key, None),
        Is(Op::Lit) if !vm.has_variable_operand(cell) => (vm.code(cell + 1)?, Some(cell + 1)),
        _ => return None,
    };
    code.next().filter(|&(_, instruction)| instruction == Is(Op::Equal))?;
    let ((jump, Is(Op::Jmpz)), steps) = (match code.next()? {
        (_, Is(Op::Negate)) => (code.next()?, 5),
        jump => (jump, 4),
    }) else {
        return None;
    };
    let otherwise: usize = vm.target(vm.code(jump + 1)?).ok().filter(|&target| target > jump)?;
    Some(Comparison { start, key, operand, steps, if_equal: jump + Op::Jmpz.length(), otherwise })
}

impl Translator<'_> {
    /// Splits the path by `value`. The path for `keys[n]` continues with `arm(n)`, and the path for any other
    /// value with `default`. If a key occurs twice, the first one counts.
    pub fn switch(
        &mut self,
        value: Value,
        keys: &[i64],
        mut arm: impl FnMut(&mut Self, usize),
        default: impl FnOnce(&mut Self),
    ) {
        if keys.len() < FEWEST_KEYS {
            self.test_in_turn(value, keys.iter().copied().enumerate(), &mut arm);
            return default(self);
        }
        let hash: Hash = Hash::best_for(keys);
        let shifted: Value = self.path.values.binary(Binary::ShiftSigned, value, Const(hash.shift));
        let index: Value = self.path.values.binary(Binary::And, shifted, Const(hash.mask));

        // The first block serves all the empty buckets.
        let first: BlockId = self.path.values.new_block(BlockRole::Plain);
        let mut table: Box<[u16]> = vec![0; hash.mask as usize + 1].into();
        let mut buckets: Vec<(usize, PendingPath)> = Vec::new();
        for bucket in keys.iter().map(|&key| hash.of(key)) {
            if table[bucket] == 0 {
                let block: BlockId = self.path.values.new_block(BlockRole::Plain);
                table[bucket] = (block - first) as u16;
                buckets.push((bucket, self.path.fork(block)));
            }
        }
        self.path.values.end(End::Switch { index, first, table });

        // No state changes before an arm is chosen, so the paths that match no key join with no parameters.
        let unmatched: BlockId = self.path.values.new_block(BlockRole::Plain);
        let other: PendingPath = self.path.fork(unmatched);
        self.path.values.blocks()[first].end = End::Jump(unmatched, Vec::new());
        for (bucket, path) in buckets {
            self.path.resume(path);
            let own = keys.iter().copied().enumerate().filter(|&(_, key)| hash.of(key) == bucket);
            self.test_in_turn(value, own, &mut arm);
            self.path.values.end(End::Jump(unmatched, Vec::new()));
        }
        self.path.resume(other);
        default(self);
    }

    /// Compares `value` with each key, and stays on the path on which none is equal. `value` must not be a
    /// constant.
    fn test_in_turn(
        &mut self,
        value: Value,
        keys: impl Iterator<Item = (usize, i64)>,
        arm: &mut impl FnMut(&mut Self, usize),
    ) {
        for (number, key) in keys {
            self.branch(Condition::new(Test::Equal, value, Const(key)), |it| arm(it, number), |_| {});
        }
    }

    /// Translates a long row of comparisons that starts at the current instruction, if there is one. Returns
    /// true if the path has ended.
    pub fn long_case(&mut self) -> bool {
        let (vm, point): (&Vm, Point) = (self.path.vm, self.path.state.point);
        let next = |last: &Comparison| comparison_at(vm, last.otherwise);
        let row = || std::iter::successors(comparison_at(vm, point.pc), next).take(MOST_KEYS);
        // An arm may fall into the next comparison. Giving each of those a table would take quadratic space.
        if row().nth(FEWEST_KEYS - 1).is_none()
            || self.switched.contains(&point)
            || matches!(self.path.model(Data).value_above(0), Some(Const(_)))
            || !self.may_skip(row().map(|it| it.steps as usize).sum())
        {
            return false;
        }
        let (row, mut steps): (Vec<Comparison>, Vec<i64>) = (row().collect(), Vec::new());
        for &Comparison { start, operand, steps: own, if_equal, .. } in &row {
            (start..if_equal).for_each(|cell| _ = self.code(cell));
            self.operands.extend(operand);
            self.switched.insert(Point { pc: start, ..point });
            steps.push(steps.last().unwrap_or(&0) + own);
        }
        self.path.need(Data, 1, 2);
        let (value, keys): (Value, Vec<i64>) =
            (self.path.peek(Data, 0), row.iter().map(|it| it.key).collect());
        let go_on = |it: &mut Self, number: usize, pc: usize| {
            it.path.state.steps += steps[number] - 1;
            it.path.state.length += steps[number] as i32 - 1;
            it.jump(pc);
        };
        let last: usize = row.len() - 1;
        self.switch(
            value,
            &keys,
            |it, number| go_on(it, number, row[number].if_equal),
            |it| go_on(it, last, row[last].otherwise),
        );
        true
    }
}
