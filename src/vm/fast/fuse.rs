//! Finds the longest superinstruction that starts at a cell, by running the cells symbolically.
//!
//! The run follows calls into short words. Stack shuffles and arithmetic with constants only change what is known
//! of each cell: that it is some slot, times a constant, plus a constant. The first instruction that does more
//! becomes the superinstruction's action. So `over 1- item @` is one instruction, if `item` is `cells items +`.

use super::decoded::{Branch, Decoded, MOST_STEPS, Opcode, SLACK, Source, WINDOW};
use crate::vm::barrier::watch;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack::{self, Data, Locals, Loop, Return};
use crate::vm::stack::{LOOP_CELLS, PerStack};
use crate::vm::state::Vm;

/// A short list that needs no allocation.
#[derive(Clone, Copy)]
pub struct List<T, const N: usize> {
    items: [T; N],
    length: usize,
}

impl<T: Copy, const N: usize> List<T, N> {
    fn new(filler: T) -> Self {
        Self { items: [filler; N], length: 0 }
    }

    fn push(&mut self, item: T) -> Option<()> {
        *self.items.get_mut(self.length)? = item;
        self.length += 1;
        Some(())
    }

    fn pop(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        Some(self.items[self.length])
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items[..self.length]
    }
}

/// The value `source * scale + offset`. A constant has no source.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Term {
    source: Option<Source>,
    scale: i64,
    offset: i64,
}

impl Term {
    const fn constant(offset: i64) -> Self {
        Self { source: None, scale: 0, offset }
    }

    const fn of(source: Source) -> Self {
        Self { source: Some(source), scale: 1, offset: 0 }
    }

    fn number(self) -> Option<i64> {
        self.source.is_none().then_some(self.offset)
    }

    /// Returns the source, if the term is just a copy of it.
    fn copied(self) -> Option<Source> {
        self.source.filter(|&source| self == Self::of(source))
    }

    fn times(self, factor: i64) -> Self {
        Self { scale: self.scale.wrapping_mul(factor), offset: self.offset.wrapping_mul(factor), ..self }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let source: Option<Source> = self.source.or(other.source);
        (other.source.is_none() || other.source == source).then_some(())?;
        Some(Self {
            source,
            scale: self.scale.wrapping_add(other.scale),
            offset: self.offset.wrapping_add(other.offset),
        })
    }
}

/// A superinstruction, and what it checks before it runs.
#[derive(Clone, Copy)]
struct Action {
    decoded: Decoded,
    /// The cells that it checks the data stack for, apart from its source.
    takes: usize,
}

/// A comparison whose result is used only as a flag.
#[derive(Clone, Copy)]
struct Test {
    opcode: Opcode,
    source: Source,
    limit: i64,
    drops: usize,
    /// Whether the flag is true if the comparison fails.
    is_inverted: bool,
}

/// The cells of other words and the operands of `lit` that a superinstruction was made from, each with the
/// barrier's mark for it.
pub type Inlined = List<(u32, u8), { 2 * MOST_STEPS as usize + WINDOW }>;

struct Run<'a> {
    vm: &'a Vm,
    start: usize,
    pc: usize,
    steps: u8,
    /// The cells on the data stack, above those that are still as they were.
    cells: List<Term, { SLACK + 2 }>,
    /// The number of cells that `cells` takes the place of.
    taken: usize,
    /// What the run has pushed on the return stack, and for each item whether a call pushed it.
    returns: List<(Term, bool), SLACK>,
    calls: usize,
    /// The pointer that each stack needs for the instructions so far.
    needs: PerStack<usize>,
    /// Whether the run has passed its one action. It may then only return from calls and test a flag.
    has_acted: bool,
    has_jumped: bool,
    action: Option<Action>,
    test: Option<Test>,
    inlined: Inlined,
}

/// Returns the longest superinstruction at `pc`, and the cells that it depends on besides those that it spans.
pub fn fuse(vm: &Vm, pc: usize) -> Option<(Decoded, Inlined)> {
    let zero: Term = Term::constant(0);
    let mut run = Run {
        vm,
        start: pc,
        pc,
        steps: 0,
        cells: List::new(zero),
        taken: 0,
        returns: List::new((zero, false)),
        calls: 0,
        needs: [0; _],
        has_acted: false,
        has_jumped: false,
        action: None,
        test: None,
        inlined: List::new((0, 0)),
    };
    let mut best: Option<(Decoded, usize)> = None;
    while run.steps < MOST_STEPS && !run.has_jumped && run.step().is_some() {
        best = run.finished().map(|decoded| (decoded, run.inlined.length)).or(best);
    }
    best.map(|(decoded, length)| (decoded, List { length, ..run.inlined }))
}

impl Run<'_> {
    /// Returns the superinstruction for the run so far, if there is one.
    fn finished(&self) -> Option<Decoded> {
        let length: usize = self.pc.wrapping_sub(self.start);
        (self.returns.length == 0 && self.steps > 1 && length < WINDOW).then_some(())?;
        let Action { decoded, takes } = if self.has_acted { self.action? } else { self.shuffle()? };
        let mut checked: PerStack<usize> = [0; _];
        checked[decoded.source.stack()] = decoded.source.least_pointer();
        checked[Data as usize] = checked[Data as usize].max(takes);
        self.needs
            .iter()
            .zip(checked)
            .all(|(&needs, checked)| needs <= checked)
            .then(|| decoded.spanning(length, self.steps))
    }

    /// Returns the cells that differ from the original stack, and the number of cells that they replace.
    fn changes(&self) -> (usize, &[Term]) {
        let is_unchanged = |&(index, cell): &(usize, &Term)| {
            index < self.taken && Source::slot(Data, self.taken - 1 - index).map(Term::of) == Some(*cell)
        };
        let kept: usize = self.cells.as_slice().iter().enumerate().take_while(is_unchanged).count();
        (self.taken - kept, &self.cells.as_slice()[kept..])
    }

    fn with(&self, opcode: Opcode, Term { source, scale, offset }: Term, takes: usize) -> Option<Action> {
        let mut decoded: Decoded = Decoded::with(opcode, self.vm.layout().wrap(offset))?;
        (decoded.source, decoded.scale) = (source.unwrap_or(Source::ALWAYS), scale.try_into().ok()?);
        Some(Action { decoded, takes })
    }

    /// Returns the superinstruction for a run that has no action.
    fn shuffle(&self) -> Option<Action> {
        const TOP: Term = Term::of(Source::TOP);
        let second: Option<Source> = Source::slot(Data, 1);
        match self.changes() {
            (0, &[pushed]) => self.with(Opcode::PushWith, pushed, 0),
            (1, &[top]) if top.source == Some(Source::TOP) => self.with(Opcode::Scale, top, 1),
            (2, &[below, TOP]) if below.source == second => self.with(Opcode::ScaleSecond, below, 2),
            (2, &[TOP, top]) if top.source == second => self.with(Opcode::SwapScale, top, 2),
            _ => None,
        }
    }

    fn slot(&mut self, stack: Stack, depth: usize) -> Option<Term> {
        self.needs[stack as usize] = self.needs[stack as usize].max(stack.min_pointer_for(depth));
        Source::slot(stack, depth).map(Term::of)
    }

    fn pop(&mut self) -> Option<Term> {
        self.cells.pop().or_else(|| {
            self.taken += 1;
            self.slot(Data, self.taken - 1)
        })
    }

    fn push<const N: usize>(&mut self, terms: [Term; N]) -> Option<()> {
        terms.into_iter().try_for_each(|term| self.cells.push(term))?;
        (self.cells.length <= self.taken + SLACK).then_some(())
    }

    fn pop_pair(&mut self) -> Option<[Term; 2]> {
        let top: Term = self.pop()?;
        Some([self.pop()?, top])
    }

    /// Reads a code cell. A cell of another word is refused if the program has been rewriting it.
    fn read(&mut self, number: usize) -> Option<i64> {
        let cell: i64 = self.vm.code(number)?;
        if self.calls > 0 {
            (!self.vm.has_variable_operand(number)).then_some(())?;
            self.inlined.push((number.try_into().ok()?, watch::INLINED))?;
        }
        Some(cell)
    }

    /// Runs one instruction. Returns None if no longer superinstruction is possible.
    fn step(&mut self) -> Option<()> {
        let (pc, cell): (usize, i64) = (self.pc, self.read(self.pc)?);
        let instruction: Instruction = self.vm.encoding().decode(cell);
        (self.pc, self.steps) = (pc + instruction.length(), self.steps + 1);
        match instruction {
            Instruction::Op(Op::Noop) => {}
            Instruction::Op(Op::Exit) => {
                let (address, true) = self.returns.pop()? else { return None };
                (self.pc, self.calls) = (address.offset as usize, self.calls - 1);
            }
            Instruction::Op(Op::Jmp) if self.calls > 0 => {
                self.pc = self.vm.target(self.read(pc + 1)?).ok()?
            }
            Instruction::Op(op @ (Op::Jmpz | Op::Jmpnz | Op::Njmpz | Op::Njmpnz)) => self.jump(op, pc)?,
            Instruction::Op(op @ (Op::Negate | Op::IsZero)) if self.has_acted => {
                self.action = None;
                self.test.as_mut()?.is_inverted ^= op == Op::IsZero;
            }
            _ if self.has_acted => return None,
            Instruction::Call(token) => {
                if self.read(pc + 1)? != EXIT {
                    self.returns.push((Term::constant(self.pc as i64), true))?;
                    self.calls += 1;
                }
                self.pc = self.vm.target(token).ok().filter(|_| self.calls > 0)?;
            }
            Instruction::Literal(number) => self.push([Term::constant(number)])?,
            Instruction::Op(Op::Lit) if !self.vm.has_variable_operand(pc) => {
                let number: i64 = self.read(pc + 1)?;
                self.inlined.push(((pc + 1).try_into().ok()?, watch::OPERAND))?;
                self.push([Term::constant(number)])?;
            }
            Instruction::Op(op) => self.operate(op)?,
            Instruction::Host(_) => return None,
        }
        Some(())
    }

    fn operate(&mut self, op: Op) -> Option<()> {
        let result: Term = match op {
            Op::Drop => return self.pop().map(drop),
            Op::Dup => return self.pop().and_then(|top| self.push([top, top])),
            Op::Swap => return self.pop_pair().and_then(|[a, b]| self.push([b, a])),
            Op::Over => return self.pop_pair().and_then(|[a, b]| self.push([a, b, a])),
            Op::ToR => return self.pop().and_then(|top| self.returns.push((top, false))),
            Op::RFrom => self.returns.pop().filter(|&(_, is_call)| !is_call)?.0,
            Op::RFetch => self.returns.as_slice().last().map(|top| top.0).or_else(|| self.slot(Return, 0))?,
            Op::Index => self.slot(Loop, 0)?,
            Op::OuterIndex => self.slot(Loop, LOOP_CELLS)?,
            Op::XFetch | Op::YFetch | Op::ZFetch => self.slot(Locals, op.local_depth())?,
            Op::Local => self.pop_depth().and_then(|depth| self.slot(Locals, depth))?,
            Op::Inc => self.pop()?.plus(Term::constant(1))?,
            Op::Dec => self.pop()?.plus(Term::constant(-1))?,
            Op::Negate => self.pop()?.times(-1),
            Op::IsZero => return self.push([Term::constant(0)]).and_then(|()| self.combine(Op::Equal)),
            Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor | Op::LShift | Op::RShift => {
                return self.combine(op);
            }
            Op::Less | Op::Greater | Op::Equal | Op::ULess => return self.combine(op),
            Op::XStore | Op::YStore | Op::ZStore => return self.update_local(op.local_depth()),
            Op::SetLocal => return self.pop_depth().and_then(|depth| self.update_local(depth)),
            Op::Loop | Op::PlusLoop => return self.advance(op),
            _ => return self.access(op),
        };
        self.push([result])
    }

    fn pop_depth(&mut self) -> Option<usize> {
        self.pop()?.number()?.try_into().ok()
    }

    fn act(&mut self, action: Option<Action>, test: Option<Test>) -> Option<()> {
        (self.has_acted, self.action, self.test) = (true, action, test);
        (action.is_some() || test.is_some()).then_some(())
    }

    /// Runs a fetch or a store.
    fn access(&mut self, op: Op) -> Option<()> {
        let (with, scaled, operands): (Opcode, Option<Opcode>, usize) = match op {
            Op::Fetch => (Opcode::FetchWith, Some(Opcode::ScaleFetch), 0),
            Op::CFetch => (Opcode::CFetchWith, Some(Opcode::ScaleCFetch), 0),
            Op::Store => (Opcode::StoreWith, Some(Opcode::ScaleStore), 1),
            Op::CStore => (Opcode::CStoreWith, Some(Opcode::ScaleCStore), 1),
            Op::PlusStore => (Opcode::PlusStoreWith, Some(Opcode::ScalePlusStore), 1),
            Op::FFetch => (Opcode::FFetchWith, None, 0),
            Op::FStore => (Opcode::FStoreWith, None, 0),
            _ => return None,
        };
        let address: Term = self.pop()?;
        let action: Option<Action> = match self.changes() {
            (0, []) => self.with(with, address, operands),
            (1, []) if address.source == Some(Source::TOP) => self.with(scaled?, address, operands + 1),
            _ => None,
        };
        self.act(action, None)
    }

    fn update_local(&mut self, depth: usize) -> Option<()> {
        let (value, local): (Term, Term) = (self.pop()?, self.slot(Locals, depth)?);
        (value.source == local.source && matches!(self.changes(), (0, []))).then_some(())?;
        self.act(self.with(Opcode::UpdateLocal, value, 0), None)
    }

    /// Runs `(loop)` or `(+loop)`, whose opcodes check the loop stack themselves.
    fn advance(&mut self, op: Op) -> Option<()> {
        let step: Term = if op == Op::Loop { Term::constant(1) } else { self.pop()? };
        let (opcode, drops): (Opcode, usize) = match (step.number(), self.changes()) {
            (Some(1), (0, [])) => (Opcode::IfLoop, 0),
            (Some(_), (0, [])) => (Opcode::IfPlusLoopN, 0),
            (None, (1, [])) if step.copied() == Some(Source::TOP) => (Opcode::IfPlusLoop, 1),
            _ => return None,
        };
        self.act(
            None,
            Some(Test {
                opcode,
                source: step.source.unwrap_or(Source::ALWAYS),
                limit: step.offset,
                drops,
                is_inverted: false,
            }),
        )
    }

    /// Runs an instruction that takes two cells and leaves one.
    fn combine(&mut self, op: Op) -> Option<()> {
        let [a, b]: [Term; 2] = self.pop_pair()?;
        let linear: Option<Term> = match (op, a.number(), b.number()) {
            (Op::Add, ..) => a.plus(b),
            (Op::Sub, ..) => a.plus(b.times(-1)),
            (Op::Mul, Some(factor), _) => Some(b.times(factor)),
            (Op::Mul, _, Some(factor)) => Some(a.times(factor)),
            (Op::LShift, _, Some(bits @ 0..8)) => Some(a.times(1 << bits)),
            _ => None,
        };
        match linear.filter(|term| i8::try_from(term.scale).is_ok()) {
            Some(term) => self.push([term]),
            None => self.act(self.operation(op, a, b), self.comparison(op, a, b)),
        }
    }

    /// Returns the superinstruction that combines the top of the stack with an operand.
    fn operation(&self, op: Op, a: Term, b: Term) -> Option<Action> {
        (a.copied() == Some(Source::TOP) && matches!(self.changes(), (1, []))).then_some(())?;
        let opcode: Opcode = match op {
            Op::Sub => return self.with(Opcode::AddWith, b.times(-1), 1),
            Op::Add => Opcode::AddWith,
            Op::Mul => Opcode::MulWith,
            Op::And => Opcode::AndWith,
            Op::Or => Opcode::OrWith,
            Op::Xor => Opcode::XorWith,
            Op::Less => Opcode::LessWith,
            Op::Equal => Opcode::EqualWith,
            Op::Greater => Opcode::GreaterWith,
            Op::LShift => Opcode::LShiftWith,
            Op::RShift => Opcode::RShiftWith,
            _ => return None,
        };
        self.with(opcode, b, 1)
    }

    /// Returns the test that tells whether `op` leaves a true flag.
    fn comparison(&self, op: Op, a: Term, b: Term) -> Option<Test> {
        let (drops, []) = self.changes() else { return None };
        let is_second = |term: Term| term.number().is_some() || term.copied() == Some(Source::TOP);
        let (op, a, b): (Op, Term, Term) = match op {
            _ if is_second(b) && a.number().is_none() => (op, a, b),
            _ if !is_second(a) => return None,
            Op::Less => (Op::Greater, b, a),
            Op::Greater => (Op::Less, b, a),
            Op::Equal | Op::And => (op, b, a),
            _ => return None,
        };
        let (opcode, limit, is_inverted): (Opcode, i64, bool) =
            match (op, b.number().map(|it| self.vm.layout().wrap(it))) {
                (Op::Less, Some(limit)) => (Opcode::IfLessN, limit, false),
                (Op::Greater, Some(limit)) => (Opcode::IfLessN, limit.checked_add(1)?, true),
                (Op::Equal, Some(limit)) => (Opcode::IfEqualN, limit, false),
                (Op::ULess, Some(limit)) => (Opcode::IfBelowN, limit, false),
                (Op::And, Some(limit)) => (Opcode::IfAndN, limit, false),
                (Op::Less, None) => (Opcode::IfLess, 0, false),
                (Op::Greater, None) => (Opcode::IfGreater, 0, false),
                (Op::Equal, None) => (Opcode::IfEqual, 0, false),
                (Op::ULess, None) => (Opcode::IfBelow, 0, false),
                _ => return None,
            };
        Some(Test { opcode, source: a.copied()?, limit, drops, is_inverted })
    }

    /// Runs a conditional jump, which ends the run.
    fn jump(&mut self, op: Op, pc: usize) -> Option<()> {
        let keeps_flag: bool = matches!(op, Op::Njmpz | Op::Njmpnz);
        (self.returns.length == 0 && !(keeps_flag && self.has_acted)).then_some(())?;
        if !self.has_acted {
            let flag: Term = self.pop()?;
            if keeps_flag {
                self.push([flag])?;
            }
            self.test = self.comparison(Op::And, flag, Term::constant(-1));
        }
        let Test { opcode, source, limit, drops, is_inverted } = self.test.take()?;
        let target: usize = self.vm.target(self.vm.code(pc + 1)?).ok()?;
        let on_true: bool = matches!(op, Op::Jmpnz | Op::Njmpnz) != is_inverted;
        self.has_jumped = true;
        let branch = Branch { drops, on_true, distance: target.wrapping_sub(self.start) as isize, limit };
        let reads_top = usize::from(matches!(
            opcode,
            Opcode::IfLess | Opcode::IfGreater | Opcode::IfEqual | Opcode::IfBelow
        ));
        self.act(
            Some(Action {
                decoded: Decoded::branching(opcode, source, branch)?,
                takes: drops.max(reads_top),
            }),
            None,
        )
    }
}
