//! Follows every path through a word's code, and through the words that it calls.
//!
//! The checker follows compiled code, not source, so a program's own control words and defining words need no
//! annotations.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::comment::{Comment, Declared, DialectFeatures, Promise};
use super::effects::Effects;
use super::state::{Doubt, State, Value};
use crate::base::cell::ToUsize;
use crate::outer::variables::{FIRST_CODE, HERE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Doc, Effect, Instruction, Op};
use crate::vm::stack::{FRAME_CELLS, LOOP_CELLS, SLOTS, Stack};
use crate::words::System;

/// The most shapes (see `State::has_shape_of`) at one instruction before the depths count as unknown.
const SHAPE_LIMIT: usize = 8;
/// The most endings of a word that its callers follow. With more, its effect on the depths counts as unknown.
const ENDING_LIMIT: usize = 4;
/// The most instructions that are followed for one definition.
const EFFORT_LIMIT: usize = 100_000;
/// The deepest nesting of calls that is followed.
const NESTING_LIMIT: usize = 48;
/// The most entries in `Knowledge` before the checker discards it.
const CACHE_LIMIT: usize = 1 << 14;
/// Host words that never return.
const FATAL: [&str; 3] = ["(bye)", "(fail)", "(full)"];

/// Whether each of the top cells is 0 at a call. A callee is explored with this information, because
/// `true abort" ..."` must be seen to end the path. If that is not enough to follow the callee, it is explored
/// again with the number on top, which may be the execution token for `execute` or `catch`.
type Arguments = [Value; 3];

/// The states in which a word can return.
type Endings = Vec<State>;

/// What the checker has found out about words so far.
#[derive(Default)]
pub struct Knowledge {
    endings: FxHashMap<(usize, Arguments), Endings>,
    /// The assumed endings of words whose code is not followed: recursive words, and words that have had a
    /// warning.
    pub assumed: FxHashMap<usize, State>,
    /// The ending that each entry's stack comment promises, or None if the comment cannot be trusted.
    trusted: FxHashMap<usize, Option<State>>,
    /// The entry of each of the embedding program's closures.
    closures: FxHashMap<usize, Option<Entry>>,
    /// Whether a stack comment with an `F:` section has been checked.
    pub has_seen_float_comment: bool,
}

pub struct Loop {
    pub head: usize,
    /// The distinct depths of the data and float stacks at the backward jump, in the order that they were
    /// found. Uncertain depths are left out.
    pub iterations: Vec<[i32; 2]>,
}

/// The result of exploring one word.
#[derive(Default)]
pub struct Paths {
    /// The states in which each instruction can be reached.
    pub states: BTreeMap<usize, Vec<State>>,
    /// The cells of the instructions that return.
    pub exits: BTreeSet<usize>,
    /// The loops, keyed by the cell of the instruction that jumps back.
    pub loops: BTreeMap<usize, Loop>,
    /// Each conditional jump, and its target.
    pub forks: BTreeSet<(usize, usize)>,
    /// The conditional jump of the last clause of each `case` that has a clause for every possible selector.
    last_clauses: BTreeSet<usize>,
    pub calls_itself: bool,
    /// The first instruction after which the depths are uncertain.
    pub first_doubt: Option<usize>,
}

pub struct Explorer<'a, 's> {
    system: &'a System,
    effects: &'a Effects<'s>,
    knowledge: &'a mut Knowledge,
    /// Whether calls and arithmetic are followed with the numbers that are known, to find an execution token.
    is_exact: bool,
    /// The words that are being explored, outermost first.
    active: Vec<usize>,
    effort: usize,
}

pub fn doubtful(doubt: Doubt) -> State {
    State { doubt, ..State::default() }
}

/// Returns the state in which a word ends if its stack comment is right.
pub fn promised(comment: &Comment) -> State {
    let mut state = State::default();
    for (stack, claim) in [(Stack::Data, comment.data), (Stack::Float, comment.floats)] {
        match claim {
            Declared::Nothing => {}
            Declared::Vague | Declared::Choices(_) => state.add_doubt(Doubt::Data),
            Declared::Fixed(Promise { inputs, change, .. }) => {
                state.apply(Effect {
                    stack,
                    takes: inputs.usual as usize,
                    gives: (inputs.usual + change.usual) as usize,
                });
            }
        }
    }
    state
}

/// Returns the caller's state after a call, given its `state` before the call and the callee's `ending`.
fn after(mut state: State, ending: &State) -> State {
    for stack in
        Stack::ALL.into_iter().filter(|&stack| (ending.lowest[stack as usize], ending.depth(stack)) != (0, 0))
    {
        let takes: i32 = -ending.lowest[stack as usize];
        state.apply(Effect {
            stack,
            takes: takes as usize,
            gives: ending.depth(stack).saturating_add(takes) as usize,
        });
    }
    if !ending.knows_data() {
        state.top = Default::default();
    }
    for (old, new) in state.top.iter_mut().zip(ending.top).filter(|(_, new)| new.is_true().is_some()) {
        *old = new;
    }
    state.uses_floats |= ending.uses_floats;
    // A flag settles only the latest choice, so an earlier one that is still open can no longer be followed.
    let is_second_choice: bool = (state.doubt, ending.doubt) == (Doubt::Choice, Doubt::Choice);
    state.add_doubt(if is_second_choice { Doubt::Data } else { ending.doubt });
    state
}

/// The code of `of`, which is followed by a jump to the next clause.
const CLAUSE: [Op; 4] = [Op::Over, Op::Equal, Op::Negate, Op::Jmpz];

/// Returns true if the instruction at `jump` skips a clause of a `case`.
fn is_clause(vm: &Vm, jump: usize) -> bool {
    let code = vm.instructions(jump.saturating_sub(CLAUSE.len() - 1)).take(CLAUSE.len());
    code.map(|(_, instruction)| instruction).eq(CLAUSE.map(Instruction::Op))
}

/// If the code at `cell` is a `case` with a clause for every number that `mask` lets through, returns the cell of the
/// jump that would skip the last such clause.
fn last_clause(vm: &Vm, mut cell: usize, mask: i64) -> Option<usize> {
    let mut missing: Vec<i64> = (0..=u8::try_from(mask).ok()?.into()).filter(|it| it & !mask == 0).collect();
    loop {
        let jump: usize = cell + CLAUSE.len();
        let key: i64 = vm.first_number(cell).filter(|_| is_clause(vm, jump))?;
        missing.remove(missing.iter().position(|&it| it == key)?);
        if missing.is_empty() {
            return Some(jump);
        }
        cell = vm.code(jump + 1)?.to_usize();
    }
}

impl Knowledge {
    pub fn is_large(&self) -> bool {
        self.endings.len() + self.assumed.len() > CACHE_LIMIT
    }
}

impl Paths {
    pub fn endings(&self) -> impl Iterator<Item = (usize, &State)> {
        self.exits.iter().flat_map(|&exit| self.states[&exit].iter().map(move |state| (exit, state)))
    }

    /// Removes the doubt about which ending a called word has taken, if all paths end with the same depths anyway.
    pub fn settle_choice(&mut self) {
        let first: Option<[i32; 2]> = self.endings().next().map(|(_, state)| state.data_depths());
        if self.endings().all(|(_, state)| state.knows_data() && Some(state.data_depths()) == first) {
            let at_exits = self.states.iter_mut().filter(|(cell, _)| self.exits.contains(cell));
            at_exits.flat_map(|(_, states)| states).for_each(|state| state.doubt = Doubt::None);
        }
    }

    /// Records that `cell` can be reached in `state`. Returns true if that is new information, so that the
    /// instruction must be visited again.
    fn arrive(&mut self, cell: usize, mut state: State) -> bool {
        // Most instructions have one state, and a state is large.
        let states: &mut Vec<State> = self.states.entry(cell).or_insert_with(|| Vec::with_capacity(1));
        if !states.iter().any(|known| known.has_shape_of(&state)) {
            state.add_doubt(
                [Doubt::None, Doubt::Data, Doubt::Everything][(states.len() / SHAPE_LIMIT).min(2)],
            );
        }
        match states.iter_mut().find(|known| known.has_shape_of(&state)) {
            Some(known) => return known.absorb(&state),
            None => states.push(state),
        }
        true
    }

    /// Returns the word's endings as a caller sees them.
    fn summary(&self) -> Endings {
        let mut endings: Endings = Vec::new();
        for (_, &(mut state)) in self.endings() {
            match (state.lowest[Stack::Return as usize], state.depth(Stack::Return)) {
                (0, 0) => {}
                // The word leaves a cell on the return stack, so it ends by jumping to an execution token.
                (0, _) => {
                    (state.depths[Stack::Return as usize], state.top, state.doubt) =
                        (0, Default::default(), state.doubt.max(Doubt::Data))
                }
                _ => state.doubt = Doubt::Everything,
            }
            state.top =
                state.top.map(|value| if let Value::Copy { .. } = value { Value::Unknown } else { value });
            state.add_doubt(Doubt::None);
            if state.doubt == Doubt::Choice {
                state.doubt = Doubt::None;
            }
            match endings.iter_mut().find(|known| known.has_shape_of(&state)) {
                Some(known) => _ = known.absorb(&state),
                None => endings.push(state),
            }
        }
        let others = |state: &State| [Stack::Loop, Stack::Locals].map(|stack| state.depth(stack));
        let doubt: Doubt = match endings.iter().map(|state| state.doubt).max() {
            _ if endings.windows(2).any(|pair| others(&pair[0]) != others(&pair[1])) => Doubt::Everything,
            Some(Doubt::None) if endings.len() > ENDING_LIMIT => Doubt::Data,
            Some(Doubt::None) if endings.len() > 1 => Doubt::Choice,
            doubt => doubt.unwrap_or_default(),
        };
        if doubt >= Doubt::Data {
            endings.truncate(1);
            endings[0].top = Default::default();
        }
        endings.iter_mut().for_each(|state| state.add_doubt(doubt));
        endings
    }
}

impl<'a, 's> Explorer<'a, 's> {
    pub fn new(system: &'a System, effects: &'a Effects<'s>, knowledge: &'a mut Knowledge) -> Self {
        Self { system, effects, knowledge, is_exact: false, active: Vec::new(), effort: 0 }
    }

    /// Follows all paths from cell `start`. Returns None if that takes more than `EFFORT_LIMIT` instructions.
    pub fn explore(&mut self, start: usize, arguments: Arguments) -> Option<Paths> {
        let (mut paths, mut first): (Paths, State) = Default::default();
        first.top[..arguments.len()].copy_from_slice(&arguments);
        paths.arrive(start, first);
        let mut waiting: BTreeSet<usize> = BTreeSet::from([start]);
        self.active.push(start);
        while let Some(cell) = waiting.pop_first().filter(|_| self.effort < EFFORT_LIMIT) {
            for number in 0..paths.states[&cell].len() {
                let state: State = paths.states[&cell][number];
                self.effort += 1;
                let was_sure: bool = state.is_sure();
                for (next, state) in self.step(&mut paths, cell, state) {
                    if was_sure
                        && !state.is_sure()
                        && (paths.first_doubt.is_none() || state.doubt > Doubt::Choice)
                    {
                        paths.first_doubt = Some(cell);
                    }
                    if (start..=cell).contains(&next) && state.is_sure() {
                        let Loop { iterations, .. } =
                            paths.loops.entry(cell).or_insert(Loop { head: next, iterations: Vec::new() });
                        iterations
                            .extend(Some(state.data_depths()).filter(|depths| !iterations.contains(depths)));
                    }
                    if paths.arrive(next, state) {
                        waiting.insert(next);
                    }
                }
            }
        }
        self.active.pop();
        (self.effort < EFFORT_LIMIT).then_some(paths)
    }

    fn followed(&mut self, word: usize, arguments: Arguments) -> Endings {
        if let Some(known) = self.knowledge.endings.get(&(word, arguments)) {
            return known.clone();
        } else if self.active.contains(&word) || self.active.len() == NESTING_LIMIT {
            return vec![doubtful(Doubt::Data)];
        }
        let endings: Endings =
            self.explore(word, arguments).map_or(vec![doubtful(Doubt::Everything)], |paths| paths.summary());
        self.knowledge.endings.insert((word, arguments), endings.clone());
        endings
    }

    /// Returns the ending that a word's stack comment promises, if the comment can be trusted.
    fn trusted(&mut self, entry: Entry, uses_floats: bool) -> Option<State> {
        let read = || self.effects.trusted(entry, uses_floats).map(|comment| promised(&comment));
        *self.knowledge.trusted.entry(entry.address).or_insert_with(read)
    }

    /// Returns the ending of the built-in `pick` or `roll`, if the depth that it is given is known.
    fn indexed_ending(&self, word: usize, top: Value) -> Option<State> {
        const DEEPEST: i64 = 64;
        let Value::Number(depth @ 0..DEEPEST) = top else { return None };
        let copies: usize = match self.system.vm.name(self.effects.entry_of(word)?.address) {
            b"pick" => 1,
            b"roll" => 0,
            _ => return None,
        };
        let (mut ending, cells): (State, usize) = (State::default(), depth as usize + 1);
        ending.apply(Effect { stack: Stack::Data, takes: cells + 1, gives: cells + copies });
        self.effects.is_bundled(word).then_some(ending)
    }

    /// Returns the endings of a call of `word` in `state`: from the word's code where that can be followed, and
    /// otherwise from its stack comment.
    fn endings(&mut self, word: usize, state: &State) -> Endings {
        if let Some(&assumed) = self.knowledge.assumed.get(&word) {
            return vec![assumed];
        } else if let Some(ending) = self.indexed_ending(word, state.top[0]) {
            return vec![ending];
        }
        let mut arguments: Arguments = std::array::from_fn(|depth| state.top[depth].truth_only());
        let was_exact: bool = self.is_exact;
        if let (true, Value::Number(_)) = (was_exact && self.effects.is_bundled(word), state.top[0]) {
            arguments[0] = state.top[0];
        }
        self.is_exact = arguments[0] != arguments[0].truth_only();
        let mut found: Endings = self.followed(word, arguments);
        let is_known = |endings: &Endings| endings.iter().all(State::knows_data);
        if let (false, Value::Number(number @ 1..)) = (self.is_exact || is_known(&found), state.top[0]) {
            (self.is_exact, arguments[0]) = (true, state.top[0]);
            let exact: Endings = self.followed(word, arguments);
            // The code of a deferred word pushes the address of its cell, which the call then takes.
            let promised = |this: &mut Self| {
                let mut without_address = State::default();
                without_address.replace(1, &[]);
                Some(vec![after(
                    without_address,
                    &this.trusted(this.effects.accessor(number, word)?, false)?,
                )])
            };
            found = Some(exact).filter(is_known).or_else(|| promised(self)).unwrap_or(found);
        }
        self.is_exact = was_exact;
        // A program's own word that reaches into the return stack does more than its stack comment can say.
        let most: Doubt = if self.effects.is_bundled(word) { Doubt::Everything } else { Doubt::Data };
        let is_doubtful: bool = found.iter().any(|ending| (Doubt::Choice..=most).contains(&ending.doubt));
        let uses_floats: bool = found.iter().any(|ending| ending.uses_floats);
        let entry: Option<Entry> = is_doubtful.then(|| self.effects.entry_of(word)).flatten();
        entry.and_then(|entry| self.trusted(entry, uses_floats)).map_or(found, |ending| vec![ending])
    }

    /// Returns true if a number can be the start of a word's code, or of a primitive's stub.
    fn is_token(&self, number: i64) -> bool {
        let vm = &self.system.vm;
        match vm.instruction(number.to_usize()) {
            Some(Instruction::Op(op)) if number >= vm.layout().scratch() as i64 => !op.has_operand(),
            other => {
                other.is_some()
                    && number >= FIRST_CODE
                    && (number < vm.get(HERE) || number >= vm.layout().scratch() as i64)
            }
        }
    }

    fn host_endings(&mut self, number: usize) -> Endings {
        let Some(Doc { name, effect, .. }) = self.system.host_words.get(number).map(|word| word.doc) else {
            let entry: Option<Entry> =
                *self.knowledge.closures.entry(number).or_insert_with(|| self.effects.closure(number));
            return vec![entry.and_then(|entry| self.trusted(entry, false)).unwrap_or(doubtful(Doubt::Data))];
        };
        let ending = |effect: &str| {
            promised(&Comment::new([effect.as_bytes()], DialectFeatures { has_doubles: true }))
        };
        // A word such as `>float` leaves its float only with a true flag.
        let with_flag = |effect: &str, is_true: bool| {
            let mut state: State = ending(effect);
            (state.top[0], state.doubt) = (Value::of_truth(Some(is_true)), Doubt::Choice);
            state
        };
        match effect.strip_suffix(" r |").filter(|rest| rest.contains("-- flag")) {
            _ if FATAL.contains(&name) => Vec::new(),
            Some(without) => vec![with_flag(&format!("{without} r"), true), with_flag(without, false)],
            None => vec![ending(effect)],
        }
    }

    /// Returns the cells at which execution can continue after the instruction at `cell`, each with its
    /// state.
    fn step(&mut self, paths: &mut Paths, cell: usize, mut state: State) -> Vec<(usize, State)> {
        let vm = &self.system.vm;
        let Some(instruction) = vm.instruction(cell) else { return Vec::new() };
        let (next, operand): (usize, i64) = (cell + instruction.length(), vm.code(cell + 1).unwrap_or(0));
        let endings: Endings = match instruction {
            Instruction::Op(Op::Exit) => {
                paths.exits.insert(cell);
                Vec::new()
            }
            Instruction::Op(Op::Jmp) => return vec![(operand.to_usize(), state)],
            Instruction::Op(op) if op.is_jump() => {
                paths.forks.insert((cell, operand.to_usize()));
                let may_fail: bool = !paths.last_clauses.contains(&cell);
                let branches = [false, true].into_iter().filter_map(|is_true| {
                    let mut state: State = state.assuming(is_true).filter(|_| is_true || may_fail)?;
                    let kept: [Value; 1] = [state.top[0]];
                    state.replace(1, if matches!(op, Op::Jmpz | Op::Jmpnz) { &[] } else { &kept });
                    // A `case` often ends with `abort"` or `throw`, which take the selector as their flag.
                    if !is_true && is_clause(vm, cell) && state.top[0].is_true().is_none() {
                        state.top[0] = Value::NotZero;
                    }
                    Some((
                        if is_true == matches!(op, Op::Jmpnz | Op::Njmpnz) {
                            operand.to_usize()
                        } else {
                            next
                        },
                        state,
                    ))
                });
                return branches.collect();
            }
            Instruction::Op(Op::Next) => {
                let again: Option<(usize, State)> = self.body_of_loop(cell).map(|body| (body, state));
                state.shift(Stack::Loop, -(LOOP_CELLS as i32));
                state.add_doubt(if again.is_some() { Doubt::None } else { Doubt::Everything });
                return again.into_iter().chain([(next, state)]).collect();
            }
            // A word jumps to an execution token by returning to it.
            Instruction::Op(Op::ToR)
                if let (Value::Number(token), EXIT) = (state.top[0], operand)
                    && self.is_token(token) =>
            {
                state.replace(1, &[]);
                let was_exact: bool = std::mem::take(&mut self.is_exact);
                let endings: Endings = self.endings(token.to_usize(), &state);
                self.is_exact = was_exact;
                endings
            }
            // The word `catch` also returns after a throw, with the throw's code in place of the token.
            Instruction::Op(Op::Catch) if self.active.last() == Some(&cell) => {
                let exit = vm.instructions(cell).find(|&(_, it)| it == Instruction::Op(Op::Exit));
                let mut thrown: State = state;
                thrown.replace(1, &[Value::NotZero]);
                return [(next, state)].into_iter().chain(exit.map(|(exit, _)| (exit, thrown))).collect();
            }
            Instruction::Op(op) => {
                if let (Op::And, Value::Number(mask)) = (op, state.top[0]) {
                    paths.last_clauses.extend(last_clause(vm, next, mask));
                }
                return self.operate(op, cell, state).map(|state| (next, state)).into_iter().collect();
            }
            Instruction::Literal(number) => {
                state.replace(0, &[Value::Number(number)]);
                return vec![(next, state)];
            }
            Instruction::Host(number) => self.host_endings(number),
            Instruction::Call(word) => {
                paths.calls_itself |= self.active.last() == Some(&word.to_usize());
                self.endings(word.to_usize(), &state)
            }
        };
        endings.iter().map(|ending| (next, after(state, ending))).collect()
    }

    /// Returns the first cell of the loop body that the `next` at cell `end` closes.
    fn body_of_loop(&mut self, end: usize) -> Option<usize> {
        let mut open: Vec<usize> = Vec::new();
        for (cell, instruction) in self
            .system
            .vm
            .instructions(*self.active.last()?)
            .take_while(|&(cell, _)| cell < end)
            .take(EFFORT_LIMIT)
        {
            self.effort += 1;
            match instruction {
                Instruction::Op(Op::For) => open.push(cell + 1),
                Instruction::Op(Op::Next) => _ = open.pop(),
                _ => {}
            }
        }
        open.pop()
    }

    /// Returns the state after an instruction that does not jump. Returns None if the path ends there, which
    /// it does at a `throw` of a code that cannot be 0.
    fn operate(&self, op: Op, cell: usize, mut state: State) -> Option<State> {
        let (vm, [top, second, ..]) = (&self.system.vm, state.top);
        let pointed_at: Option<Stack> =
            Stack::ALL.into_iter().find(|stack| top == Value::Number(stack.pointer() as i64));
        let count = |value: Value| {
            if let Value::Number(count) = value
                && count.unsigned_abs() < SLOTS as u64
            {
                Some(count as i32)
            } else {
                None
            }
        };
        match (op, top, second) {
            // A number that would fit in a one-cell literal gets a cell of its own only so that it can be
            // patched, as `val` does. Its value is therefore unknown.
            (Op::Lit, ..) => state.replace(
                0,
                &[vm.code(cell + 1)
                    .filter(|&it| vm.encoding().literal(it).is_none())
                    .map_or(Value::Unknown, Value::Number)],
            ),
            (Op::CallC, Value::Number(number), _) if let Ok(function) = vm.foreign().function(number) => {
                state.replace(1, &[]);
                function.signature.effects().into_iter().for_each(|effect| state.apply(effect));
            }
            (Op::CallC, ..) => state.add_doubt(Doubt::Data),
            (Op::Dup, ..) => {
                let copy: Value = state.share(0, cell);
                state.replace(1, &[copy, copy]);
            }
            (Op::Over, ..) => {
                let copy: Value = state.share(1, cell);
                state.replace(2, &[copy, state.top[0], copy]);
            }
            (Op::Swap, ..) => state.replace(2, &[second, top]),
            (Op::ToR | Op::RFetch | Op::RFrom, ..) => {
                let stashed: Value = state.stashed;
                op.effects().iter().for_each(|&effect| state.apply(effect));
                match op {
                    Op::ToR => state.stashed = top,
                    Op::RFetch => (state.top[0], state.stashed) = (stashed, stashed),
                    _ => state.top[0] = stashed,
                }
            }
            (Op::IsZero, ..) => state.replace(1, &[top.inverted()]),
            (Op::Negate, Value::Number(number), _) => {
                state.replace(1, &[Value::Number(number.wrapping_neg())])
            }
            (Op::Negate, ..) => state.replace(1, &[top]),
            (Op::Equal, Value::Number(0), _) => state.replace(2, &[second.inverted()]),
            (Op::Equal, Value::Number(a), Value::Number(b)) => {
                state.replace(2, &[Value::Number((a == b).into())])
            }
            (Op::And, Value::Number(a), Value::Number(b)) => state.replace(2, &[Value::Number(a & b)]),
            (Op::Add, Value::Number(a), Value::Number(b)) if self.is_exact => {
                state.replace(2, &[Value::Number(a.wrapping_add(b))])
            }
            (Op::Mul, Value::Number(a), Value::Number(b)) if self.is_exact => {
                state.replace(2, &[Value::Number(a.wrapping_mul(b))])
            }
            (Op::ULess, Value::Number(limit), Value::Number(a)) if self.is_exact => {
                state.replace(2, &[Value::Number(((a as u64) < limit as u64).into())])
            }
            (Op::Throw, ..) => {
                state = state.assuming(false)?;
                state.replace(1, &[]);
            }
            (Op::Store | Op::PlusStore, ..) if let Some(stack) = pointed_at => {
                state.replace(2, &[]);
                match count(second).filter(|_| op == Op::PlusStore) {
                    Some(cells) => state.shift(stack, cells),
                    None => state.add_doubt(if matches!(stack, Stack::Data | Stack::Float) {
                        Doubt::Data
                    } else {
                        Doubt::Everything
                    }),
                }
            }
            (Op::Unframe, ..) => state.shift(Stack::Locals, -(FRAME_CELLS as i32)),
            (Op::Unlocal, ..) => {
                state.replace(1, &[]);
                match count(top) {
                    Some(cells) => state.shift(Stack::Locals, -cells),
                    None => state.add_doubt(Doubt::Everything),
                }
            }
            (Op::Catch, ..) => {}
            (Op::Outer, ..) => state = after(state, &doubtful(Doubt::Data)),
            _ => op.effects().iter().for_each(|&effect| state.apply(effect)),
        }
        Some(state)
    }
}
