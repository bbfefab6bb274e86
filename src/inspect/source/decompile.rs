//! `see-code`, which decompiles code into words, with labels for the jumps.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::diagnostic::text::printable;
use crate::inspect::help::manual::Manual;
use crate::inspect::listing::fill_lines;
use crate::outer::flag;
use crate::outer::variables::{CODE_END, HERE, VARS_HERE};
use crate::vm::Vm;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Doc, Instruction, Op};
use crate::vm::layout::GUARD;
use crate::words::System;
use crate::words::constants::constants;
use crate::words::operands::print;

/// The most instructions that are shown.
const LONGEST: usize = 5000;
/// The most bytes of a string that is shown as text.
const LONGEST_STRING: usize = 4096;
/// The steps charged to the budget for each byte of output. Each name shown takes a search of the dictionary.
const STEPS_PER_BYTE: u64 = 16;

pub fn see_code(system: &mut System, entry: Entry) -> Result<()> {
    system.vm.refresh_index_by(Key::Token)?;
    let decompiler = Decompiler::new(system);
    let name: String = decompiler.name_of(entry);
    let effect: String = Manual::new(system).describe(entry).effect;
    let head: String = if effect.is_empty() { name } else { format!("{name} ( {effect} )") };
    let text: String = match system.vm.encoding().decode(entry.token) {
        Instruction::Op(_) => format!("{head} is primitive {}\n", entry.token),
        _ if decompiler.is_host_word(entry) => format!("{head} is a host word\n"),
        _ => format!(": {head}\n{}", decompiler.decompile(entry)?),
    };
    system.vm.meter_mut().spend(text.len() as u64 * STEPS_PER_BYTE)?;
    print(&system.vm, &mut system.world, text.as_bytes())
}

pub struct Decompiler<'a> {
    system: &'a System,
    vm: &'a Vm,
}

impl<'a> Decompiler<'a> {
    /// Makes a decompiler. The caller must have refreshed the dictionary index by `Key::Token`.
    pub fn new(system: &'a System) -> Self {
        Self { system, vm: &system.vm }
    }

    fn is_host_word(&self, entry: Entry) -> bool {
        let number: usize = entry.token.to_usize();
        let is_host: bool = match self.vm.instruction(number) {
            Some(Instruction::Op(op)) => !self.vm.encoding().primitives().contains(&op),
            other => matches!(other, Some(Instruction::Host(_))),
        };
        is_host && self.show(number).as_bytes() == self.vm.name(entry.address)
    }

    fn decompile(&self, entry: Entry) -> Result<String> {
        let start: usize = self.vm.target(entry.token)?;
        let mut targets: BTreeSet<i64> = BTreeSet::new();
        let mut cells: Vec<usize> = Vec::new();
        for (number, instruction) in self.vm.instructions(start).take(LONGEST) {
            cells.push(number);
            match instruction {
                Instruction::Op(op) if op.is_jump() => targets.extend(self.vm.code(number + 1)),
                Instruction::Op(Op::Exit) => {
                    // An `exit` ends the word unless an earlier jump leads past it.
                    let here: i64 = self.vm.get(HERE).max(number as i64 + 1);
                    if targets.range(number as i64 + 1..here).next().is_none() {
                        break;
                    }
                }
                _ => {}
            }
        }
        let labels: Vec<usize> =
            cells.iter().copied().filter(|&cell| targets.contains(&(cell as i64))).collect();
        let label =
            |cell: i64| labels.binary_search(&cell.to_usize()).ok().map(|index| format!("L{}", index + 1));
        let mut text = String::new();
        let mut line: Vec<String> = Vec::new();
        let mut shown_to: usize = start;
        for &cell in &cells {
            if cell < shown_to {
                continue;
            }
            if let Some(label) = label(cell as i64) {
                text += &fill_lines(line.drain(..), "    ", self.system.world.columns());
                text += &format!("{label}:\n");
            }
            line.push(match (self.vm.instruction(cell), self.vm.code(cell + 1).and_then(label)) {
                (Some(Instruction::Op(op)), Some(label)) if op.is_jump() => {
                    format!("{} {label}", op.doc().name)
                }
                _ if let Some((float, next)) = self.float_at(cell) => {
                    shown_to = next;
                    format!("{float:e}")
                }
                _ if Some(&cell) != cells.last() => self.show(cell),
                (Some(Instruction::Op(Op::Exit)), _) => ";".into(),
                _ => "...".into(),
            });
        }
        let flags = [(flag::IMMEDIATE, "immediate"), (flag::INLINE, "inline")].into_iter();
        line.extend(flags.filter(|(flag, _)| entry.is(*flag)).map(|(_, name)| name.into()));
        Ok(text + &fill_lines(line, "    ", self.system.world.columns()))
    }

    /// Returns the float that the code at cell `number` pushes, and the cell after that code. Returns None if
    /// the code is not a float literal.
    fn float_at(&self, number: usize) -> Option<(f64, usize)> {
        let pushed = |number: usize| match self.vm.instruction(number)? {
            Instruction::Literal(value) => Some((value, number + 1)),
            Instruction::Op(Op::Lit) => Some((self.vm.code(number + 1)?, number + 2)),
            _ => None,
        };
        let (low, next): (i64, usize) = pushed(number)?;
        let (high, next): (i64, usize) = pushed(next)?;
        let float = f64::from_bits(self.vm.layout().join(low, high) as u64);
        (self.vm.instruction(next) == Some(Instruction::Op(Op::FromBits))).then_some((float, next + 1))
    }

    /// Returns the instruction at cell `number` as it might have been written in the source.
    pub fn show(&self, number: usize) -> String {
        let operand: i64 = self.vm.code(number + 1).unwrap_or(0);
        match self.vm.instruction(number) {
            Some(Instruction::Op(Op::Lit)) => self.show_number(operand, number + 2),
            Some(Instruction::Op(op)) if op.is_jump() => {
                format!("{} {}", op.doc().name, self.show_target(operand))
            }
            Some(Instruction::Op(op)) => op.doc().name.into(),
            Some(Instruction::Literal(value)) => self.show_number(value, number + 1),
            Some(Instruction::Call(token)) => self.show_target(token),
            host => self.word_that_is(host).map_or_else(|| "?".into(), |entry| self.name_of(entry)),
        }
    }

    fn name_of(&self, entry: Entry) -> String {
        printable(self.vm.name(entry.address))
    }

    /// Returns the oldest inline or immediate word whose whole code is `instruction`.
    fn word_that_is(&self, instruction: Option<Instruction>) -> Option<Entry> {
        let is = |entry: &Entry| {
            self.vm.instruction(entry.token.to_usize()) == instruction
                && self.vm.code(entry.token.to_usize() + 1) == Some(EXIT)
        };
        let inline =
            self.vm.entries().filter(|entry| entry.is(flag::INLINE | flag::IMMEDIATE) && entry.token > 0);
        inline.filter(is).last()
    }

    fn show_target(&self, cell: i64) -> String {
        match self.system.outer.names.word_around(self.vm, cell) {
            Some((token, name)) if token == cell => printable(&name),
            Some((token, name)) => format!("{}+{}", printable(&name), cell - token),
            None => format!("cell#{cell}"),
        }
    }

    /// Returns the text for a literal. An address is shown as the variable or string that it points to.
    fn show_number(&self, value: i64, next: usize) -> String {
        let variables: Range<i64> = self.vm.get(CODE_END).max(1)..self.vm.get(VARS_HERE);
        // A constant such as `(max-depth)` is a limit, not an address. A program may well use the same number
        // for something else, so the number is not shown by that name.
        let is_it = |&(doc, known): &(Doc, i64)| known == value && !doc.name.starts_with("(max");
        let is_address: bool = variables.contains(&value)
            || (value >= GUARD as i64
                && constants(self.vm, self.system.outer.rules().words).iter().any(is_it));
        match is_address.then(|| self.word_that_is(Some(Instruction::Literal(value)))).flatten() {
            Some(entry) if entry.token + 1 != next as i64 => Some(self.name_of(entry)),
            None if variables.contains(&value) => self.show_string(value, next),
            _ => None,
        }
        .unwrap_or_else(|| value.to_string())
    }

    fn show_string(&self, address: i64, next: usize) -> Option<String> {
        let (opener, text): (&str, &[u8]) = match self.vm.instruction(next) {
            _ if self.system.outer.rules().terminates_strings => ("z\"", self.vm.string(address).ok()?),
            Some(Instruction::Literal(length)) => ("s\"", self.vm.read(address, length).ok()?),
            _ => return None,
        };
        let is_text: bool =
            (1..=LONGEST_STRING).contains(&text.len()) && text.iter().all(|&byte| byte >= b'\t');
        is_text.then(|| format!("{opener} {}\"", printable(text)))
    }
}
