//! Finds values that are misused: a variable's address in place of its value, a flag as a mask, and a count of 0.
//!
//! This follows each straight run of code by itself, and forgets all values where two paths join.

use rustc_hash::FxHashSet;

use super::effects::Effects;
use super::paths::Paths;
use super::verdict::Warning;
use crate::base::cell::ToUsize;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::abridged;
use crate::outer::map::facts::Fact;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::{GUARD, MEM};
use crate::vm::stack::Stack;
use crate::words::System;

#[derive(Clone, Copy, PartialEq)]
struct Variable {
    entry: usize,
    is_float: bool,
    /// The cell that has pushed the address.
    cell: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Value {
    #[default]
    Unknown,
    /// A number that is too small to be an address.
    Number(i64),
    Address(Variable),
    /// A variable's address plus a number.
    Near(Variable),
    /// The index of a loop.
    Index,
    /// A flag of the family, which is 0 or 1.
    Flag,
    /// Such a flag with all its bits inverted, which is never 0.
    Inverted,
    /// The result of `and` with a mask that lacks the lowest bit.
    Masked,
}

struct Run<'a, 's> {
    system: &'a System,
    effects: &'a Effects<'s>,
    data: Vec<Value>,
    returns: Vec<Value>,
}

fn warning(cell: usize, message: String, hint: &str) -> Warning {
    Warning { cell: Some(cell), diagnostic: Diagnostic::warning(message).with_hint(hint) }
}

fn is_invalid(address: i64) -> bool {
    address < GUARD as i64
}

impl Run<'_, '_> {
    fn peek(&self, depth: usize) -> Value {
        self.data.iter().rev().nth(depth).copied().unwrap_or_default()
    }

    fn replace(&mut self, takes: usize, values: impl IntoIterator<Item = Value>) {
        self.data.truncate(self.data.len().saturating_sub(takes));
        self.data.extend(values);
    }

    fn literal(&self, number: i64, cell: usize) -> Value {
        let System { vm, outer, .. } = self.system;
        let variable = |entry: Entry| {
            let token: usize = entry.token.to_usize();
            outer.map.facts.within(token..token + 1).find_map(|(_, fact)| match *fact {
                Fact::Variable { is_float, .. } => {
                    Some(Value::Address(Variable { entry: entry.address, is_float, cell }))
                }
                _ => None,
            })
        };
        // Only the variable's own name counts, and not a constant that holds the same address.
        let is_named = |name: &[u8]| {
            outer
                .map
                .word_at(cell)
                .is_some_and(|(at, _)| outer.map.archive.word(at).eq_ignore_ascii_case(name))
        };
        match number < MEM as i64 {
            true => Value::Number(number),
            false => vm
                .entries_by(Key::Body, number, 0)
                .filter(|it| is_named(vm.name(it.address)))
                .find_map(variable)
                .unwrap_or_default(),
        }
    }

    fn misused(&self, Variable { entry, is_float, cell }: Variable, how: &str) -> Warning {
        let (name, fetch) = (abridged(self.system.vm.name(entry)), if is_float { "f@" } else { "@" });
        warning(
            cell,
            format!("the address of the variable `{name}` is {how}"),
            &format!("for its value, write `{name} {fetch}`"),
        )
    }

    fn check_op(&self, op: Op, cell: usize) -> Option<Warning> {
        use Value::{Address, Flag, Index, Inverted, Masked, Near, Number};
        let is_test: bool = op == Op::IsZero || (op.is_jump() && op != Op::Jmp);
        let (variable, how): (Variable, &str) = match (op, self.peek(1), self.peek(0)) {
            (Op::Mul, Address(it), _) | (Op::Mul, _, Address(it)) => (it, "multiplied"),
            (Op::DivMod | Op::Floored, Address(it), _) | (Op::DivMod | Op::Floored, _, Address(it)) => {
                (it, "divided")
            }
            (Op::Add | Op::Sub, Address(it), Address(_)) => (it, "combined with that of a variable"),
            (Op::Less | Op::Greater | Op::Equal, Address(it), Number(_) | Index | Address(_))
            | (Op::Less | Op::Greater | Op::Equal, Number(_) | Index, Address(it))
            | (Op::Less | Op::Greater, Address(it), _)
            | (Op::Less | Op::Greater, _, Address(it)) => (it, "compared"),
            (_, _, Address(it)) if is_test => (it, "tested, and is never 0"),
            (Op::For, _, Address(it)) | (Op::Do, Address(it), Number(_)) => (it, "the limit of a loop"),
            (Op::Emit | Op::Ms | Op::FromInt | Op::Negate, _, Address(it)) => (it, "used as a number"),
            (Op::Store, Near(it), Address(own)) if it.entry == own.entry => {
                (it, "changed and stored in the variable")
            }
            (Op::Fetch | Op::PlusStore | Op::Store, other, Address(it))
                if it.is_float && (op, other) != (Op::Store, Number(0)) =>
            {
                let (name, word) = (abridged(self.system.vm.name(it.entry)), op.doc().name);
                return Some(warning(
                    cell,
                    format!("`{word}` is used on the float variable `{name}`"),
                    &format!("write `f{word}`"),
                ));
            }
            (Op::Store | Op::PlusStore | Op::CStore, Address(it), Number(number)) if is_invalid(number) => {
                let (name, word) = (abridged(self.system.vm.name(it.entry)), op.doc().name);
                return Some(warning(
                    cell,
                    format!("this `{word}` has the number {number} as its address"),
                    &format!("the address comes last, as in `{number} {name} {word}`"),
                ));
            }
            // A program may use the address 0 to fail on purpose.
            (Op::Fetch | Op::Store | Op::PlusStore | Op::CFetch | Op::CStore, _, Number(number))
                if is_invalid(number) && number != 0 =>
            {
                return Some(warning(
                    cell,
                    format!("this `{}` has the number {number} as its address", op.doc().name),
                    "a constant gives its value without `@`, and cannot be changed",
                ));
            }
            (Op::For, _, Number(count @ ..=0)) => {
                let hint: &str = "`?for`, from `require loops`, can run zero times";
                return Some(warning(cell, format!("`{count} for` runs its body once"), hint));
            }
            (Op::And, Flag, mask) | (Op::And, mask, Flag) if matches!(mask, Masked | Number(2.. | ..-1)) => {
                let hint: &str = "`negate` turns the flag into a mask, and `0 <>` turns a number into a flag";
                return Some(warning(
                    cell,
                    "a flag is 1 in this dialect, so this `and` keeps only the lowest bit".into(),
                    hint,
                ));
            }
            (_, _, Inverted) if is_test => {
                return Some(warning(
                    cell,
                    "a flag is 1 in this dialect, so its `invert` is never 0".into(),
                    "write `0=` for `invert`",
                ));
            }
            _ => return None,
        };
        Some(self.misused(variable, how))
    }

    /// Checks a call of a built-in word, such as `.`, that takes numbers and leaves nothing.
    fn check_call(&self, word: usize) -> Option<Warning> {
        let (depth, variable) = (0..2).find_map(|depth| {
            if let Value::Address(it) | Value::Near(it) = self.peek(depth) { Some((depth, it)) } else { None }
        })?;
        let entry = self.effects.entry_of(word).filter(|_| self.effects.is_bundled(word))?;
        let effect: String = String::from_utf8(self.effects.text_of(entry)).ok()?;
        let item: &str = effect.strip_suffix(" --")?.rsplit(' ').nth(depth)?;
        let how = || format!("given to `{}` as a number", abridged(self.system.vm.name(entry.address)));
        (item.trim_end_matches(|it: char| it.is_ascii_digit()) == "n").then(|| self.misused(variable, &how()))
    }

    /// Finds `argc @`, which a program written for Gforth has, and which fails unless that library is loaded.
    fn check_host_word(&self, number: usize, cell: usize) -> Option<Warning> {
        let System { vm, host_words, .. } = self.system;
        let is_fetched: bool = vm.instruction(cell + 1) == Some(Instruction::Op(Op::Fetch));
        (is_fetched && host_words.get(number)?.doc.name == "argc").then(|| {
            let message: &str =
                "`argc` is a number, and a variable only in standard Forth with `require gforth`";
            warning(cell, message.into(), "leave out the `@`, or run a program for Gforth with `-r gforth`")
        })
    }

    fn follow(&mut self, op: Op) {
        use Value::{Address, Flag, Inverted, Masked, Near, Number};
        let (second, top, has_small_flags) =
            (self.peek(1), self.peek(0), self.system.outer.rules().truth == 1);
        match (op, second, top) {
            (Op::Dup, ..) => self.data.push(top),
            (Op::Over, ..) => self.data.push(second),
            (Op::Swap, ..) => self.replace(2, [top, second]),
            (Op::ToR, ..) => self.returns.push(self.data.pop().unwrap_or_default()),
            (Op::RFrom, ..) => self.data.push(self.returns.pop().unwrap_or_default()),
            (Op::Index, ..) => self.data.push(Value::Index),
            (Op::Inc | Op::Dec, _, Address(it)) => self.replace(1, [Near(it)]),
            (Op::Add | Op::Sub, Address(it), Number(_)) => self.replace(2, [Near(it)]),
            (Op::IsZero, ..) if has_small_flags => self.replace(1, [Flag]),
            (Op::Less | Op::Greater | Op::Equal | Op::ULess, ..) if has_small_flags => {
                self.replace(2, [Flag])
            }
            (Op::And | Op::Or, Flag, Flag) => self.replace(2, [Flag]),
            (Op::Xor, Flag, Number(-1)) => self.replace(2, [Inverted]),
            (Op::And, _, Number(mask)) if mask & 1 == 0 => self.replace(2, [Masked]),
            (Op::CallC | Op::Outer | Op::Catch | Op::Next, ..) => self.forget(),
            _ => {
                for effect in op.effects().iter().filter(|effect| effect.stack == Stack::Data) {
                    self.replace(effect.takes, std::iter::repeat_n(Value::Unknown, effect.gives));
                }
            }
        }
    }

    fn forget(&mut self) {
        self.data.clear();
        self.returns.clear();
    }
}

pub fn on_values(system: &System, effects: &Effects, paths: &Paths) -> Option<Warning> {
    let code = || paths.states.keys().filter_map(|&cell| Some((cell, system.vm.instruction(cell)?)));
    let is_jump = |instruction: Instruction| matches!(instruction, Instruction::Op(op) if op.is_jump());
    let targets = code().filter(|&(_, it)| is_jump(it)).filter_map(|(cell, _)| system.vm.code(cell + 1));
    let joins: FxHashSet<usize> = targets.map(|target| target.to_usize()).collect();
    let mut run = Run { system, effects, data: Vec::new(), returns: Vec::new() };
    code().find_map(|(cell, instruction)| {
        if joins.contains(&cell) {
            run.forget();
        }
        let found: Option<Warning> = match instruction {
            Instruction::Op(op) => run.check_op(op, cell),
            Instruction::Call(word) => run.check_call(word.to_usize()),
            Instruction::Host(number) => run.check_host_word(number, cell),
            _ => None,
        };
        match instruction {
            Instruction::Literal(number) => run.data.push(run.literal(number, cell)),
            // The body of a `for` loop starts at a join too.
            Instruction::Op(op) if op != Op::For => run.follow(op),
            _ => run.forget(),
        }
        found
    })
}
