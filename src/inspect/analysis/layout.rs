//! Follows how control structures nest, for folding and indenting, and finds the stack's depth at each line's end.
//!
//! A word that leaves cells on the stack while compiling has opened a structure, and the word that takes them has closed
//! it. That holds for a program's own control words too.

use std::ops::Range;

use super::results::{Analysis, Depth, Indent, SourceFile};
use super::step::Step;
use crate::inspect::check::Outline;
use crate::outer::flag;
use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};

struct Open {
    start: usize,
    /// The depth of the data stack before the structure opened, or None if the structure leaves nothing there.
    depth: Option<i64>,
}

struct LineEnd {
    file: usize,
    offset: usize,
    /// The instruction that runs next.
    cell: usize,
}

#[derive(Default)]
struct Line {
    file: usize,
    blanks: Range<usize>,
    end: usize,
}

#[derive(Default)]
pub struct Layout {
    /// The file of the open definition, and the end of its latest word.
    file: usize,
    end: usize,
    /// The open definition and its open control structures, outermost first.
    open: Vec<Open>,
    /// The latest line, which is kept because most words are on the same line as the word before.
    line: Line,
    /// The blanks before the definition's first line.
    base: Range<usize>,
    /// The lines of the definition so far. They count only if it has no error.
    indents: Vec<Indent>,
    /// The lines of the definitions that the checker has not seen yet.
    line_ends: Vec<LineEnd>,
}

impl Line {
    fn at(files: &[SourceFile], file: usize, offset: usize) -> Self {
        let bytes: Range<usize> = files[file].line(files[file].line_at(offset));
        let count: usize =
            files[file].text[bytes.clone()].bytes().take_while(|byte| b" \t".contains(byte)).count();
        Self { file, blanks: bytes.start..bytes.start + count, end: bytes.end }
    }

    fn move_to(&mut self, files: &[SourceFile], file: usize, offset: usize) {
        if file != self.file || !(self.blanks.start..self.end).contains(&offset) {
            *self = Self::at(files, file, offset);
        }
    }
}

impl Layout {
    /// Follows a step. `starts_anew` is true if the step has begun a colon definition, and `is_broken` if the definition has an error.
    pub fn record(
        &mut self,
        analysis: &mut Analysis,
        vm: &Vm,
        step: &Step,
        starts_anew: bool,
        is_broken: bool,
    ) {
        if !self.open.is_empty() && (starts_anew || step.file != self.file || !step.before.is_open) {
            self.close(&mut analysis.files[self.file], is_broken);
        }
        if self.open.is_empty() && !step.after.is_open {
            return;
        }
        self.line.move_to(&analysis.files, step.file, step.word.start);
        if self.open.is_empty() {
            (self.file, self.base) = (step.file, self.line.blanks.clone());
            self.open.push(Open { start: step.word.start, depth: None });
        } else {
            let level: usize = if step.after.is_open { self.nest(analysis, vm, step) } else { 0 };
            let blanks: Range<usize> = self.line.blanks.clone();
            if blanks.end == step.word.start {
                self.indents.push(Indent { blanks, base: self.base.clone(), level });
            }
        }
        self.end = step.end();
        self.line.move_to(&analysis.files, step.file, self.end - 1);
        self.note_line_end(vm, step);
        if !step.after.is_open {
            self.close(&mut analysis.files[step.file], is_broken);
        }
    }

    /// Opens or closes the control structures for a word inside a definition, and returns the word's own level.
    fn nest(&mut self, analysis: &mut Analysis, vm: &Vm, step: &Step) -> usize {
        let (Some((entry, symbol)), true) = (step.found, step.before.is_compiling) else {
            return self.open.len();
        };
        let (level, before, after): (usize, i64, i64) =
            (self.open.len(), step.before.depth(), step.after.depth());
        let (instruction, keeps_top) = (vm.encoding().decode(entry.token), step.before.top == step.after.top);
        let blocks: &mut Vec<Range<usize>> = &mut analysis.files[step.file].blocks;
        let mut is_middle: bool = false;
        if instruction == Instruction::Op(Op::For) {
            self.open.push(Open { start: step.word.start, depth: None });
        } else if instruction == Instruction::Op(Op::Next) && level > 1 {
            blocks.extend(self.open.pop().map(|open| open.start..step.end()));
        } else if entry.is(flag::IMMEDIATE) {
            // `while` puts its cells below those of `begin`, and so keeps the top of the stack.
            let keeps_top: bool = keeps_top || (before == 1 && step.before.top[0] == step.after.top[0]);
            if after > before && !keeps_top {
                self.open.push(Open { start: step.word.start, depth: Some(before) });
            }
            while let Some(open) = self.open.pop_if(|open| open.depth.is_some_and(|depth| after <= depth)) {
                blocks.push(open.start..step.end());
            }
            is_middle = self.open.len() == level
                && (entry.is(flag::CLOSES) || after > before || (after == before && !keeps_top));
        }
        analysis.symbols[symbol].is_control |=
            step.parsed.is_empty() && (is_middle || self.open.len() != level);
        if is_middle { level - 1 } else { level.min(self.open.len()) }
    }

    /// Ends a definition that has an error.
    pub fn abandon(&mut self, analysis: &mut Analysis) {
        analysis.files.get_mut(self.file).into_iter().for_each(|file| self.close(file, true));
    }

    fn close(&mut self, file: &mut SourceFile, is_broken: bool) {
        file.blocks
            .extend(self.open.drain(..).map(|open| open.start..self.end).filter(|block| !block.is_empty()));
        if is_broken {
            self.indents.clear();
            self.line_ends.clear();
        }
        file.indents.append(&mut self.indents);
    }

    fn note_line_end(&mut self, vm: &Vm, step: &Step) {
        let (offset, here): (usize, usize) = (self.line.end, step.after.here as usize);
        let has_compiled: bool = step.after.here != step.before.here;
        // The last cell may be the operand of a jump that has no target yet, which looks like `exit`.
        let compiled = vm.instructions(step.before.here as usize).take_while(|&(cell, _)| cell < here);
        let is_exit: bool = compiled.last().is_some_and(|(_, last)| last == Instruction::Op(Op::Exit));
        let is_noted: bool =
            self.line_ends.last().is_some_and(|last| (last.file, last.offset) == (step.file, offset));
        let is_comment: bool = !has_compiled && !step.parsed.is_empty() && step.before.is_open;
        if !is_comment {
            self.line_ends.truncate(self.line_ends.len() - usize::from(is_noted));
            self.line_ends.push(LineEnd { file: step.file, offset, cell: here - usize::from(is_exit) });
        }
    }

    /// Gives the lines of a definition that has been checked their depths.
    pub fn add_depths(&mut self, analysis: &mut Analysis, outline: &Outline) {
        for LineEnd { file, offset, cell } in self.line_ends.extract_if(.., |it| it.cell < outline.cells.end)
        {
            let counts: Vec<(i32, i32)> = outline.depths_at(cell).collect();
            analysis.files[file].depths.extend((!counts.is_empty()).then_some(Depth { offset, counts }));
        }
    }
}
