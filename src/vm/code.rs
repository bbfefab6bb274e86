//! Reading code, and appending to it at `here`.

use super::Vm;
use super::dialect::Rules;
use super::dictionary::{Entry, flag};
use super::encoding::{EXIT, Instruction, LIT};
use super::layout::{SCRATCH_CELLS, Variable};
use super::primitives::Op;
use crate::error::{Error, Result, code};

impl Vm {
    /// `number` as a place to run, if it is one.
    #[inline]
    pub fn target(&self, number: i64) -> Result<usize> {
        if (number as u64) < self.layout.code_cells() as u64 {
            return Ok(number as usize);
        }
        Err(Error::new(code::INVALID_ADDRESS, format!("invalid address: no code at cell {number}")))
    }

    /// Code cell `number`, if there is one.
    #[inline]
    pub fn code(&self, number: usize) -> Option<i64> {
        (number < self.layout.code_cells()).then(|| self.load(self.layout.code_address(number)))
    }

    #[inline]
    pub fn instruction(&self, number: usize) -> Option<Instruction> {
        self.code(number).map(|cell| self.encoding.decode(cell))
    }

    /// The instructions from `start` on with their cell numbers, stepping over operands.
    pub fn instructions(&self, start: usize) -> impl Iterator<Item = (usize, Instruction)> {
        let at = |number: usize| Some((number, self.instruction(number)?));
        std::iter::successors(at(start), move |&(number, instruction)| match instruction {
            Instruction::Op(op) if op.has_operand() => at(number + 2),
            _ => at(number + 1),
        })
    }

    /// The instructions from `start` up to `here`.
    pub fn compiled_since(&self, start: usize) -> impl Iterator<Item = Instruction> {
        let here: i64 = self.get(Variable::Here);
        self.instructions(start).take_while(move |(number, _)| (*number as i64) < here).map(|(_, it)| it)
    }

    /// Where the code of an execution token starts.
    pub fn start_of(&self, token: i64) -> Result<usize> {
        match self.encoding.primitives.get(token as usize) {
            Some(_) => Ok(self.layout.scratch() + 2 * token as usize),
            None => self.target(token),
        }
    }

    /// Appends a cell to the code.
    pub fn compile(&mut self, cell: i64) -> Result<()> {
        let here: i64 = self.get(Variable::Here);
        if here == self.layout.code_cells() as i64 {
            let limit: String = format!("a structure outside a definition may have {SCRATCH_CELLS} cells");
            return Err(Error::new(code::OUT_OF_MEMORY, format!("out of memory: {limit}")));
        }
        let address: usize = self.layout.code_address(self.target(here)?);
        let end: i64 = match self.get(Variable::CodeEnd) {
            0 => self.get(Variable::Last),
            end => end.min(self.get(Variable::Last)),
        };
        if address <= self.layout.mem_end() && (address + self.layout.cell) as i64 > end {
            return Err(Error::out_of_memory("code space"));
        }
        self.store(address as i64, cell)?;
        self.set(Variable::Here, here + 1);
        Ok(())
    }

    pub fn compile_number(&mut self, number: i64) -> Result<()> {
        match self.encoding.literal(number) {
            Some(cell) => self.compile(cell),
            None => self.compile(LIT).and_then(|()| self.compile(number)),
        }
    }

    /// Compiles a use of a word: a copy if it is inline, else its token.
    pub fn compile_entry(&mut self, entry: Entry) -> Result<()> {
        let Some(end) = self.inline_end(entry) else {
            self.compile(entry.token)?;
            let pries: bool = self.rules == Rules::Standard && entry.is(flag::PRIES);
            return if pries { self.compile(self.encoding.intrinsic(Op::Noop)) } else { Ok(()) };
        };
        self.spend_on_bytes((end - entry.token as usize) * self.layout.cell)?;
        for number in entry.token as usize..end {
            self.compile(self.code(number).unwrap_or(EXIT))?;
        }
        Ok(())
    }

    /// Where the copy of an inline word ends. A word with jumps is called instead,
    /// since its copy would jump into the original.
    fn inline_end(&self, entry: Entry) -> Option<usize> {
        if !entry.is(flag::INLINE) || entry.token < self.encoding.primitives.len() as i64 {
            return None;
        }
        for (number, instruction) in self.instructions(entry.token as usize) {
            match instruction {
                Instruction::Op(Op::Exit) => return Some(number),
                Instruction::Op(op) if op.is_jump() => break,
                _ => {}
            }
        }
        None
    }

    /// Whether the code from `start` to `here` seems to take more from the return stack than it
    /// has put there, or calls a word that does.
    pub fn pries(&self, start: usize) -> bool {
        let mut height: i64 = 0;
        self.compiled_since(start).any(|instruction| {
            let Instruction::Op(op) = instruction else { return false };
            height += i64::from(op == Op::ToR) - i64::from(op == Op::RFrom);
            op == Op::Noop || height < i64::from(op == Op::RFetch)
        })
    }

    /// Makes an inline word of one instruction, and returns its entry's address.
    pub fn define_cell(&mut self, name: &[u8], cell: i64) -> Result<usize> {
        self.define_inline(name, |vm| vm.compile(cell))
    }

    pub fn define_constant(&mut self, name: &[u8], value: i64) -> Result<usize> {
        self.define_inline(name, |vm| vm.compile_number(vm.layout.wrap(value)))
    }

    fn define_inline(&mut self, name: &[u8], body: impl FnOnce(&mut Vm) -> Result<()>) -> Result<usize> {
        let token: i64 = self.get(Variable::Here);
        body(self)?;
        self.compile(EXIT)?;
        self.define(name, token, flag::INLINE)
    }
}
