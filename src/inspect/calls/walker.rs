//! Works out from the return stack which calls are in progress.
//!
//! The return stack also holds data, and a tail call leaves nothing on it. Following the code solves both
//! problems. A cell counts as a return address if the call before that address can lead to the current
//! instruction, and the path from the call to that instruction shows the tail calls.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::cell::ToUsize;
use crate::vm::Vm;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack;

/// The most instructions that one `Walker` follows in total.
const CELL_LIMIT: usize = 1 << 17;
/// The most words that are searched for the tail calls between one ordinary call and the next.
const WORD_LIMIT: usize = 64;

/// The most cells in a word that does nothing but run an execution token.
const TOKEN_REACH: usize = 32;

/// One run of a word that the text interpreter or the embedding program has started.
pub struct Activation {
    pub start: usize,
    pub pc: usize,
    /// The slots of the return stack that belong to this run.
    pub slots: Range<usize>,
}

/// An instruction in progress: the current instruction, or a call that has not returned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub cell: usize,
    /// False if the instruction is only one of several tail calls in its word that may have been taken.
    pub is_certain: bool,
}

/// The code that can be reached from the start of a word without entering a call.
#[derive(Default)]
struct Body {
    cells: FxHashSet<usize>,
    /// The cell of each tail call, and the word that it calls.
    tail_calls: Vec<(usize, usize)>,
    /// Whether the word can end by jumping to an execution token, as `execute` does with `>r exit`.
    jumps_to_xt: bool,
}

/// Finds the sites of an activation. A walker caches the code that it has followed, so it must be dropped
/// when that code changes.
#[derive(Default)]
pub struct Walker {
    bodies: FxHashMap<usize, Body>,
    cells: usize,
}

fn certain(cell: usize) -> Site {
    Site { cell, is_certain: true }
}

/// Returns the word that was called, if `address` could be the return address of a call. A call that is
/// followed by `exit` is a tail call, and so has no return address.
pub fn callee_before(vm: &Vm, address: i64) -> Option<usize> {
    match vm.instruction(address.to_usize().wrapping_sub(1))? {
        Instruction::Call(callee) if vm.code(address.to_usize()) != Some(EXIT) => vm.target(callee).ok(),
        _ => None,
    }
}

/// Returns the execution token that the call at `cell` may run: a literal that the call is given, or the contents of
/// a variable or a deferred word.
fn token_before(vm: &Vm, cell: usize, callee: usize) -> Option<usize> {
    let fetches = |cell: usize| vm.instruction(cell) == Some(Instruction::Op(Op::Fetch));
    let is_fetched: bool = fetches(cell.checked_sub(1)?);
    let number: i64 = vm.first_number(cell.checked_sub(1 + usize::from(is_fetched))?)?;
    let token: i64 = if is_fetched || fetches(callee) {
        vm.program_range(number, 1).and_then(|_| vm.fetch(number)).ok()?
    } else {
        number
    };
    let runs_token = |word: usize| Body::new(vm, word, TOKEN_REACH).jumps_to_xt;
    let mut calls = vm
        .instructions(callee)
        .take(2)
        .filter_map(|(_, it)| if let Instruction::Call(word) = it { Some(word.to_usize()) } else { None });
    (runs_token(callee) || calls.any(runs_token)).then(|| vm.target(token).ok())?
}

impl Body {
    fn new(vm: &Vm, start: usize, limit: usize) -> Self {
        let (mut body, mut waiting): (Self, Vec<usize>) = (Self::default(), vec![start]);
        while let Some(cell) = waiting.pop().filter(|_| body.cells.len() < limit) {
            let Some(instruction) = vm.instruction(cell).filter(|_| body.cells.insert(cell)) else {
                continue;
            };
            let (next, is_last): (usize, bool) =
                (cell + instruction.length(), vm.code(cell + 1) == Some(EXIT));
            match instruction {
                Instruction::Op(Op::Exit) => continue,
                Instruction::Op(Op::ToR) => body.jumps_to_xt |= is_last,
                Instruction::Op(op) if op.is_jump() => {
                    waiting.extend(vm.code(cell + 1).map(|target| target.to_usize()))
                }
                Instruction::Call(callee) if is_last => {
                    let token: Option<usize> =
                        (limit > TOKEN_REACH).then(|| token_before(vm, cell, callee.to_usize())).flatten();
                    body.tail_calls
                        .extend(token.into_iter().chain([callee.to_usize()]).map(|word| (cell, word)));
                }
                _ => {}
            }
            waiting.extend((instruction != Instruction::Op(Op::Jmp)).then_some(next));
        }
        body
    }
}

impl Walker {
    /// Returns the sites of an activation, innermost first. If the activation has more than `most` slots on
    /// the return stack, the slots in the middle are skipped.
    pub fn sites(&mut self, vm: &Vm, activation: &Activation, most: usize) -> Vec<Site> {
        let Range { start, end } = activation.slots;
        let (low, high): (usize, usize) = ((start + most / 2).min(end), end.saturating_sub(most / 2));
        let (mut sites, mut doubtful): (Vec<Site>, Vec<Site>) = (vec![certain(activation.pc)], Vec::new());
        for slot in (start..low).chain(high.max(low)..end).rev() {
            let address: i64 = vm.load(vm.slot(Stack::Return, slot));
            let Some(callee) = callee_before(vm, address) else { continue };
            if self.call_leads_to(vm, address as usize - 1, callee, &mut sites) {
                doubtful.clear();
                sites.push(certain(address as usize - 1));
            } else {
                doubtful.push(certain(address as usize - 1));
            }
        }
        // If the sites found do not explain how the run got here, a word must have changed its return
        // address. The calls that were rejected as doubtful are then included after all.
        if !self.lead_to(vm, activation.start, &mut sites) {
            sites.append(&mut doubtful);
            self.lead_to(vm, activation.start, &mut sites);
        }
        sites
    }

    pub fn is_full(&self) -> bool {
        self.cells >= CELL_LIMIT
    }

    /// Drops the cached code of the words that start at `cell` or later.
    pub fn forget_from(&mut self, cell: usize) {
        self.bodies
            .extract_if(|&start, _| start >= cell)
            .for_each(|(_, body)| self.cells -= body.cells.len());
    }

    fn body(&mut self, vm: &Vm, word: usize) -> &Body {
        self.bodies.entry(word).or_insert_with(|| {
            let body = Body::new(vm, word, CELL_LIMIT - self.cells);
            self.cells += body.cells.len();
            body
        })
    }

    /// Works like `lead_to`, for the call of `callee` at `cell`. If the call runs an execution token that the code
    /// before it shows, the search starts at that token's word.
    fn call_leads_to(&mut self, vm: &Vm, cell: usize, callee: usize, sites: &mut Vec<Site>) -> bool {
        let token: Option<usize> =
            token_before(vm, cell, callee).filter(|_| self.lead_to(vm, callee, &mut sites.clone()));
        token.is_some_and(|token| self.lead_to(vm, token, sites)) || self.lead_to(vm, callee, sites)
    }

    /// Adds to `sites` the tail calls by which the word at `start` reaches the last site. Returns false if
    /// the word cannot reach that site.
    fn lead_to(&mut self, vm: &Vm, start: usize, sites: &mut Vec<Site>) -> bool {
        let goal: usize = sites.last().map_or(0, |site| site.cell);
        if self.body(vm, start).cells.contains(&goal) {
            return true;
        }
        let (mut words, mut done): (Vec<usize>, usize) = (vec![start], 0);
        while let Some(&word) = words.get(done) {
            for &(_, callee) in &self.body(vm, word).tail_calls {
                if !words.contains(&callee) && words.len() < WORD_LIMIT {
                    words.push(callee);
                }
            }
            done += 1;
        }
        // Prefer the words that contain the goal. Failing that, a jump to an execution token may lead there.
        let leading: Vec<usize> = [false, true]
            .into_iter()
            .map(|by_token| {
                self.leading(
                    &words,
                    |body| if by_token { body.jumps_to_xt } else { body.cells.contains(&goal) },
                )
            })
            .find(|leading| !leading.is_empty())
            .unwrap_or_default();
        let Some(mut rank) = leading.iter().position(|&word| word == start) else { return false };
        let outermost: usize = sites.len();
        loop {
            let word: usize = leading[rank];
            let calls =
                self.bodies[&word].tail_calls.iter().filter(|(_, to)| *to != word && leading.contains(to));
            let mut calls: Vec<(usize, usize)> = calls.copied().collect();
            calls.dedup_by_key(|call| call.0);
            let Some(&(cell, callee)) = calls.iter().find(|(_, to)| leading[..rank].contains(to)) else {
                break;
            };
            sites.insert(outermost, Site { cell, is_certain: calls.len() == 1 });
            if calls.iter().any(|&(_, other)| other != callee) {
                break;
            }
            rank = leading.iter().position(|&word| word == callee).unwrap_or(0);
        }
        true
    }

    /// Returns those of `words` that are a goal or lead to a goal by tail calls. The goals come first, and
    /// every other word comes after a word that it calls.
    fn leading(&self, words: &[usize], is_goal: impl Fn(&Body) -> bool) -> Vec<usize> {
        let mut leading: Vec<usize> =
            words.iter().copied().filter(|word| is_goal(&self.bodies[word])).collect();
        let leads = |word: &usize, leading: &[usize]| {
            !leading.contains(word) && self.bodies[word].tail_calls.iter().any(|(_, to)| leading.contains(to))
        };
        while let Some(&word) = words.iter().find(|word| leads(word, &leading)) {
            leading.push(word);
        }
        leading
    }
}
