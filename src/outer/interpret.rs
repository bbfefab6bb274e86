//! The text interpreter's loop: what each word of the source does.

use std::ops::Range;

use super::number::{self, Number};
use crate::error::{Error, ErrorKind, Result, code};
use crate::machine::Machine;
use crate::place::abridged;
use crate::vm::dialect::Rules;
use crate::vm::dictionary::{Entry, NAME_LIMIT, flag};
use crate::vm::encoding::Instruction;
use crate::vm::layout::Variable;
use crate::vm::primitives::Op;

const COMPILE: i64 = 1;
/// DWC's states.
const DEFINE: i64 = 2;
const INTERPRET: i64 = 3;
const COMMENT: i64 = 4;
const QUIT: i64 = 999;

impl Machine {
    #[inline]
    pub(crate) fn is_compiling(&self) -> bool {
        let state: i64 = self.vm.get(Variable::State);
        if self.vm.rules == Rules::Color { state == COMPILE } else { state != 0 }
    }

    /// DWC's `:` leaves the name to whatever word comes next.
    pub(crate) fn awaits_name(&self) -> bool {
        self.vm.rules == Rules::Color && self.vm.get(Variable::State) == DEFINE
    }

    pub(crate) fn set_compiling(&mut self, compiling: bool) {
        let state: i64 = match (self.vm.rules, compiling) {
            (Rules::Standard, true) => -1,
            (_, true) => COMPILE,
            (Rules::Color, false) => INTERPRET,
            (_, false) => 0,
        };
        self.vm.set(Variable::State, state);
    }

    /// Interprets the top source to its end.
    pub(crate) fn interpret(&mut self) -> Result<()> {
        loop {
            let word: Range<usize> = self.word()?;
            if word.is_empty() {
                if self.refill(self.is_open())? {
                    continue;
                }
                return Ok(());
            }
            self.world.interrupter.poll()?;
            self.vm.spend(1)?;
            self.interpret_word(word)?;
            self.after_running()?;
            self.follow_constructs()?;
        }
    }

    /// Does what a word can only ask for while it is still running.
    #[inline]
    pub(crate) fn after_running(&mut self) -> Result<()> {
        if self.vm.get(Variable::State) == QUIT {
            return Err(Error::stop(ErrorKind::Exit(0)));
        }
        if std::mem::take(&mut self.wants_reboot) { self.reboot() } else { Ok(()) }
    }

    fn interpret_word(&mut self, word: Range<usize>) -> Result<()> {
        let rules: Rules = self.vm.rules;
        if rules != Rules::Standard && self.interpret_syntax(&word)? {
            return Ok(());
        }
        if self.traces && !self.is_compiling() {
            self.trace_text(word.clone())?;
        }
        self.vm.refresh_index()?;
        let text: &[u8] = &self.vm.bytes()[word];
        let as_number = || number::parse(text, self.vm.get(Variable::Base), self.vm.layout.bits(), rules);
        let mut number: Option<Number> = if rules == Rules::Standard { None } else { as_number() };
        if number.is_none() {
            if let Some(entry) = self.vm.find(text) {
                return self.interpret_entry(entry);
            }
            number = as_number();
        }
        match number {
            Some(Number::Single(value)) => self.interpret_number(value),
            Some(Number::Double(value)) => {
                self.vm.layout.split(value).into_iter().try_for_each(|half| self.interpret_number(half))
            }
            Some(Number::OutOfRange) => Err(Error::new(
                code::OUT_OF_RANGE,
                format!("the number `{}` is out of range", abridged(text)),
            )),
            None => Err(self.undefined(text)),
        }
    }

    /// The words that the family's text interpreter knows by itself. False if `word` is none.
    #[inline]
    fn interpret_syntax(&mut self, word: &Range<usize>) -> Result<bool> {
        let color: bool = self.vm.rules == Rules::Color;
        match (&self.vm.bytes()[word.clone()], self.vm.get(Variable::State)) {
            (_, COMMENT) if color => {}
            (name, DEFINE) if color => {
                self.begin_definition(Some(&Vec::from(&name[..name.len().min(NAME_LIMIT + 1)])))?
            }
            (b"(", _) => self.stack_comment()?,
            (b"\\", _) => _ = self.parse(b'\n')?,
            (b":", _) if color && !self.name_follows()? => self.vm.set(Variable::State, DEFINE),
            (b":", _) => self.colon()?,
            (b";", _) => self.end_definition()?,
            (bracket @ (b"[" | b"]"), _) if color => self.set_compiling(bracket == b"]"),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn interpret_number(&mut self, value: i64) -> Result<()> {
        if self.is_compiling() { self.vm.compile_number(value) } else { self.vm.push(value) }
    }

    fn interpret_entry(&mut self, entry: Entry) -> Result<()> {
        let op: Option<Op> = match self.vm.encoding.decode(entry.token) {
            Instruction::Op(op) => Some(op),
            _ => None,
        };
        let opens: bool = entry.is(flag::IMMEDIATE) && entry.is(flag::OPENS);
        if !self.is_compiling() {
            if opens || op == Some(Op::For) {
                self.begin_structure()?;
            } else if entry.is(flag::COMPILE_ONLY)
                || matches!(op, Some(Op::Exit | Op::ToR | Op::RFetch | Op::RFrom))
            {
                let name: String = abridged(self.vm.name(entry.address));
                let error: Error =
                    Error::new(code::COMPILE_ONLY, format!("`{name}` works only inside a definition"));
                return Err(if name == "exit" {
                    error.with_hint("to leave, use `bye`".into())
                } else {
                    error
                });
            } else if !(entry.is(flag::IMMEDIATE) && entry.is(flag::CLOSES)) {
                return self.execute(entry.token);
            }
        }
        if entry.is(flag::IMMEDIATE) {
            return self.run_immediate(entry);
        }
        if let Some(op @ (Op::For | Op::Next)) = op {
            self.count_loop(op)?;
        }
        self.vm.compile_entry(entry)
    }
}
