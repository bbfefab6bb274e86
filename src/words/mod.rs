//! The kernel's vocabulary: primitives that reach outside, built-in constants, and host words.

mod common;
pub mod constants;
mod family;
mod services;
mod standard;
mod standard_files;

use std::path::PathBuf;

use crate::error::{Error, Result, code};
use crate::host::os_string;
use crate::host::streams::STDOUT;
use crate::machine::Machine;
use crate::run::loan::Closure;
use crate::vm::dialect::Rules;
use crate::vm::encoding::Instruction;
use crate::vm::layout::Variable;
use crate::vm::primitives::{COMMON_INTRINSICS, Doc, INTRINSICS, Op};

/// What the primitives cannot do, or only slowly.
pub struct HostWord {
    pub doc: Doc,
    run: fn(&mut Machine) -> Result<()>,
    /// It may run Forth or ask the prompt for a line, and so reach the embedding program's code.
    #[cfg_attr(not(feature = "jit"), allow(dead_code))]
    nests: bool,
}

/// A table of host words: name, stack effect and help, then the action.
macro_rules! table {
    ($($name:literal $effect:literal $help:literal $(@$nests:ident)? $run:expr;)*) => {
        pub static WORDS: &[super::HostWord] = &[$(super::HostWord {
            doc: crate::vm::primitives::Doc { name: $name, effect: $effect, help: $help },
            run: $run,
            nests: !stringify!($($nests)?).is_empty(),
        },)*];
    };
}
use table;

static FAMILY: [&[HostWord]; 2] = [common::WORDS, family::WORDS];
static STANDARD: [&[HostWord]; 3] = [common::WORDS, standard::WORDS, standard_files::WORDS];

pub enum Action {
    BuiltIn(&'static HostWord),
    /// `None` while it is running.
    Closure(Option<Closure>),
}

pub fn host_words(rules: Rules) -> impl Iterator<Item = &'static HostWord> {
    let tables: &[&[HostWord]] = if rules == Rules::Standard { &STANDARD } else { &FAMILY };
    tables.iter().copied().flatten()
}

pub fn intrinsics(rules: Rules) -> &'static [Op] {
    if rules == Rules::Standard { INTRINSICS } else { COMMON_INTRINSICS }
}

impl Machine {
    pub(crate) fn install_words(&mut self, arguments: &[Vec<u8>]) -> Result<()> {
        for (opcode, op) in self.vm.encoding.primitives.clone().into_iter().enumerate() {
            if !op.has_operand() {
                self.vm.define(op.doc().name.as_bytes(), opcode as i64, 0)?;
            }
        }
        for &op in intrinsics(self.vm.rules) {
            self.vm.define_cell(op.doc().name.as_bytes(), self.vm.encoding.intrinsic(op))?;
        }
        for word in host_words(self.vm.rules) {
            self.add_host_word(word.doc.name.as_bytes(), Action::BuiltIn(word))?;
        }
        if self.vm.rules == Rules::Standard {
            self.make_syntax_immediate()?;
        }
        for (doc, value) in self.constants() {
            self.vm.define_constant(doc.name.as_bytes(), value(&self.vm) as i64)?;
        }
        self.vm.define_constant(b"argc", arguments.len() as i64)?;
        for (number, argument) in arguments.iter().enumerate() {
            let address: usize = self.vm.allocate_string(argument)?;
            self.arguments.push(address);
            self.vm.define_constant(format!("arg{number}").as_bytes(), address as i64)?;
        }
        Ok(())
    }

    pub(crate) fn add_host_word(&mut self, name: &[u8], action: Action) -> Result<usize> {
        let entry: usize = self.vm.define_cell(name, self.vm.encoding.host_word(self.actions.len()))?;
        self.actions.push(action);
        Ok(entry)
    }

    /// Runs an instruction that the machine cannot run by itself.
    #[inline]
    pub(crate) fn serve(&mut self, instruction: Instruction) -> Result<()> {
        let number: usize = match instruction {
            Instruction::Op(op) => return self.serve_primitive(op),
            Instruction::Host(number) => number,
            Instruction::Literal(_) | Instruction::Call(_) => return Ok(()),
        };
        let closure: Closure = match self.actions.get_mut(number) {
            Some(Action::BuiltIn(word)) => return (word.run)(self),
            Some(Action::Closure(closure)) => closure
                .take()
                .ok_or_else(|| Error::new(code::REFUSED, "a host word cannot run inside itself"))?,
            None => return Err(Error::new(code::INVALID_ADDRESS, "invalid address: no such host word")),
        };
        self.run_closure(number, closure)
    }

    /// Whether an instruction can reach code of the embedding program's that is given the machine.
    #[cfg(feature = "jit")]
    #[inline]
    pub(crate) fn nests(&self, instruction: Instruction) -> bool {
        match instruction {
            Instruction::Host(number) => {
                !matches!(self.actions.get(number), Some(Action::BuiltIn(word)) if !word.nests)
            }
            other => matches!(other, Instruction::Op(Op::Find | Op::AddWord | Op::Outer)),
        }
    }

    #[inline]
    pub(crate) fn output(&self) -> i64 {
        match self.vm.get(Variable::OutputFp) {
            0 => STDOUT,
            handle => handle,
        }
    }

    /// Writes to wherever `output-fp` points.
    #[inline]
    pub(crate) fn print(&mut self, bytes: &[u8]) -> Result<()> {
        self.world.write(self.output(), bytes)
    }

    /// Writes a range of the machine's memory.
    fn write_from(&mut self, address: i64, length: i64, handle: i64) -> Result<()> {
        let length: usize = self.vm.range(address, length)?.len();
        self.vm.spend_on_bytes(length)?;
        self.world.write(handle, self.vm.read(address, length as i64)?)
    }

    /// Pops a 0-terminated string.
    fn pop_string(&mut self) -> Result<Vec<u8>> {
        let address: i64 = self.vm.pop()?;
        self.copy_out(address, self.vm.string(address)?.len() as i64)
    }

    /// Pops an address and a length.
    fn pop_text(&mut self) -> Result<Vec<u8>> {
        let [address, length] = self.vm.take()?;
        self.copy_out(address, length)
    }

    /// Names, paths and commands are short, and the limit keeps a wild length from costing much.
    fn copy_out(&mut self, address: i64, length: i64) -> Result<Vec<u8>> {
        if self.vm.range(address, length)?.len() > 1 << 20 {
            return Err(Error::new(-18, "string too long: a name or command may have 1 MiB"));
        }
        self.vm.spend_on_bytes(length as usize)?;
        Ok(self.vm.read(address, length)?.to_vec())
    }
}

fn path(bytes: Vec<u8>) -> PathBuf {
    os_string(&bytes).into()
}
