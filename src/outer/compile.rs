//! Open definitions and control structures: checking that they balance, running those that stand
//! outside a definition, and taking back what an error leaves half made.
//!
//! Control words keep their addresses on the data stack, where programs may add their own. So a
//! structure counts as open from a word flagged `OPENS` until its cell has left that stack.

use std::ops::Range;

use super::source::Mark;
use super::strings::Use;
use crate::error::{Error, Result, code};
use crate::headroom;
use crate::machine::Machine;
use crate::place::abridged;
use crate::vm::dialect::Rules;
use crate::vm::dictionary::{Entry, Transients, flag};
use crate::vm::encoding::{EXIT, Instruction};
use crate::vm::layout::{STUB_CELLS, Stack, Variable};
use crate::vm::primitives::Op;

/// What a definition moves, and an error moves back.
const POINTERS: [Variable; 3] = [Variable::Here, Variable::Last, Variable::VarsHere];

/// The most definitions and top-level structures that may be open inside each other.
const CONSTRUCT_LIMIT: usize = 1024;
/// The most control structures that may be open in all of those.
const CONTROL_LIMIT: usize = 1 << 16;
/// What an open one takes once its place has been worked out.
const CONTROL_BYTES: usize = 1024;
const OPEN: &str = "open control structures";

enum Kind {
    /// Begun by `:`, with its entry, or by `:noname`.
    Definition(Option<usize>),
    /// Compiling that a program switched on by itself.
    Loose,
    /// A control structure outside a definition, with the strings made for it.
    Structure(Vec<(usize, Use)>),
}

/// Something that is being compiled.
pub struct Construct {
    kind: Kind,
    mark: Mark,
    /// The cell number where its code starts.
    start: i64,
    /// The depth of the data stack when it began.
    depth: i64,
    pointers: [i64; 3],
    transients: Transients,
    /// The control structures that are open in the constructs around this one.
    outer_controls: usize,
    controls: Vec<Control>,
    /// Each open `for`. They leave nothing on the stack, so they are counted apart.
    loops: Vec<Mark>,
}

struct Control {
    opener: Entry,
    mark: Mark,
    /// The depth of the data stack under what the opener left.
    depth: i64,
    cell: i64,
    /// How many `for` loops were open around it.
    loops: usize,
}

impl Construct {
    fn all_controls(&self) -> usize {
        self.outer_controls + self.controls.len() + self.loops.len()
    }

    fn require_room(&self) -> Result<()> {
        match self.all_controls() {
            CONTROL_LIMIT.. => Err(too_many(CONTROL_LIMIT, "control structures")),
            open if !headroom::allows_item(open, CONTROL_BYTES) => Err(headroom::exhausted(OPEN)),
            _ => Ok(()),
        }
    }

    /// Its marks in runs, each newest first.
    pub fn marks(&mut self) -> [Box<dyn Iterator<Item = &mut Mark> + '_>; 3] {
        [
            Box::new(std::iter::once(&mut self.mark)),
            Box::new(self.controls.iter_mut().rev().map(|control| &mut control.mark)),
            Box::new(self.loops.iter_mut().rev()),
        ]
    }

    pub fn strings(&mut self) -> Option<&mut Vec<(usize, Use)>> {
        match &mut self.kind {
            Kind::Structure(strings) => Some(strings),
            _ => None,
        }
    }
}

fn unbalanced(what: String) -> Error {
    Error::new(code::UNBALANCED, format!("unbalanced: {what}"))
}

fn too_many(limit: usize, what: &str) -> Error {
    Error::new(code::OUT_OF_MEMORY, format!("out of memory: at most {limit} {what} can be open at once"))
}

impl Machine {
    fn begin(&mut self, kind: Kind) -> Result<()> {
        if self.constructs.len() == CONSTRUCT_LIMIT {
            return Err(too_many(CONSTRUCT_LIMIT, "definitions and structures outside them"));
        }
        let depth: i64 = if matches!(kind, Kind::Loose) { 0 } else { self.vm.pointer(Stack::Data) };
        self.constructs.push(Construct {
            kind,
            mark: self.mark(),
            start: self.vm.get(Variable::Here),
            depth,
            pointers: POINTERS.map(|variable| self.vm.get(variable)),
            transients: self.vm.transients(),
            outer_controls: self.constructs.last().map_or(0, Construct::all_controls),
            controls: Vec::new(),
            loops: Vec::new(),
        });
        Ok(())
    }

    pub(crate) fn in_structure(&self) -> bool {
        matches!(self.constructs.last(), Some(Construct { kind: Kind::Structure(_), .. }))
    }

    pub(crate) fn colon(&mut self) -> Result<()> {
        let mut colon: Mark = self.mark();
        if !self.name_follows()? {
            colon.place(&mut self.sources, self.vm.bytes());
        }
        let name: Vec<u8> = self.name()?;
        let falls_in: bool = self.is_compiling() && !self.constructs.is_empty();
        self.begin_definition(Some(&name))?;
        if let Some(construct) = self.constructs.last_mut().filter(|_| !falls_in) {
            construct.mark = colon;
        }
        Ok(())
    }

    /// Starts a definition. Under family rules, one that is open falls into it.
    pub(crate) fn begin_definition(&mut self, name: Option<&[u8]>) -> Result<()> {
        if self.in_structure() {
            return Err(unbalanced("a definition cannot start inside a control structure".into()));
        }
        let standard: bool = self.vm.rules == Rules::Standard;
        if standard && self.is_compiling() && !self.constructs.is_empty() {
            return Err(self.unclosed());
        }
        if standard || !self.is_open() {
            self.constructs.pop();
            self.begin(Kind::Definition(None))?;
        }
        self.set_compiling(true);
        if let Some(name) = name {
            let flags: u8 = if standard { flag::HIDDEN } else { 0 };
            let entry: usize = self.vm.define(name, self.vm.get(Variable::Here), flags)?;
            self.notes.forget(entry);
            if let Some(construct) = self.constructs.last_mut() {
                construct.kind = Kind::Definition(Some(entry));
            }
        }
        Ok(())
    }

    pub(crate) fn end_definition(&mut self) -> Result<()> {
        self.settle_loops();
        if let Some(construct) = self.constructs.last() {
            if self.in_structure() || !construct.controls.is_empty() || !construct.loops.is_empty() {
                return Err(self.unclosed());
            } else if let (Rules::Standard, &Kind::Definition(entry)) = (self.vm.rules, &construct.kind) {
                if self.vm.pointer(Stack::Data) > construct.depth {
                    return Err(unbalanced("a control structure is still open at `;`".into()));
                }
                if let Some(entry) = entry {
                    let pries: u8 = if self.vm.pries(construct.start as usize) { flag::PRIES } else { 0 };
                    self.vm.set_flags(entry, self.vm.entry(entry as i64)?.flags & !flag::HIDDEN | pries);
                }
            }
        }
        self.vm.compile(EXIT)?;
        self.constructs.pop();
        self.set_compiling(false);
        Ok(())
    }

    /// Skips a comment, keeping it for `help` if it comes right after a definition's name.
    pub(crate) fn stack_comment(&mut self) -> Result<()> {
        let text: Range<usize> = self.comment()?;
        if let Some(Construct { kind: Kind::Definition(Some(entry)), .. }) = self.constructs.last()
            && !self.is_booting
            && self.vm.load(*entry) == self.vm.get(Variable::Here)
        {
            self.notes.add(*entry, &self.vm.bytes()[text])?;
        }
        Ok(())
    }

    /// Starts compiling a control structure into scratch code, above any that is in use.
    pub(crate) fn begin_structure(&mut self) -> Result<()> {
        self.begin(Kind::Structure(Vec::new()))?;
        let free: i64 = self.scratch_in_use.max((self.vm.layout.scratch() + STUB_CELLS) as i64);
        let start: i64 = self.vm.get(Variable::Here).max(free);
        self.vm.set(Variable::Here, start);
        self.set_compiling(true);
        if let Some(construct) = self.constructs.last_mut() {
            construct.start = start;
        }
        Ok(())
    }

    fn run_structure(&mut self) -> Result<()> {
        self.vm.compile(EXIT)?;
        let Some(Construct { kind: Kind::Structure(strings), start, pointers: [here, ..], .. }) =
            self.constructs.pop()
        else {
            return Ok(());
        };
        let in_use: i64 = std::mem::replace(&mut self.scratch_in_use, self.vm.get(Variable::Here));
        self.vm.set(Variable::Here, here);
        self.set_compiling(false);
        let result: Result<()> = self.execute(start);
        if result.as_ref().is_err_and(Error::abandons_run) {
            return result;
        }
        self.scratch_in_use = in_use;
        self.age_strings(strings);
        result.and_then(|()| self.after_running())
    }

    pub(crate) fn run_immediate(&mut self, entry: Entry) -> Result<()> {
        let (depth, mark): (i64, Mark) = (self.vm.pointer(Stack::Data), self.mark());
        let top = |machine: &Self| machine.vm.peek(Stack::Data, 0).unwrap_or(0);
        if entry.is(flag::CLOSES) {
            let fits = |control: &Control| {
                control.cell != top(self) || control.opener.is(flag::LOOPS) == entry.is(flag::LOOPS)
            };
            let open =
                |construct: &Construct| depth > construct.depth && construct.controls.last().is_none_or(fits);
            if !self.constructs.last().is_some_and(open) {
                return Err(unbalanced(format!(
                    "`{}` has nothing to close",
                    abridged(self.vm.name(entry.address))
                )));
            }
        }
        self.execute(entry.token)?;
        let cell: i64 = top(self);
        if let Some(construct) = self.constructs.last_mut().filter(|_| entry.is(flag::OPENS)) {
            construct.require_room()?;
            let control: Control = Control { opener: entry, mark, depth, cell, loops: construct.loops.len() };
            headroom::push(&mut construct.controls, control, OPEN)?;
        }
        Ok(())
    }

    /// Notes a `for` or `next` that is about to be compiled.
    pub(crate) fn count_loop(&mut self, op: Op) -> Result<()> {
        let mark: Mark = self.mark();
        let Some(construct) = self.constructs.last_mut() else { return Ok(()) };
        if op == Op::For {
            construct.require_room()?;
            headroom::push(&mut construct.loops, mark, OPEN)?;
        } else if construct.loops.pop().is_none() && self.loops_in_code() <= 0 {
            return Err(unbalanced("`next` has no `for`".into()));
        }
        Ok(())
    }

    /// The `for`s less the `next`s in the open code, which a program's own words may have compiled.
    fn loops_in_code(&self) -> i64 {
        let start: i64 = self.constructs.last().map_or(0, |construct| construct.start);
        self.vm
            .compiled_since(start as usize)
            .map(|it| i64::from(it == Instruction::Op(Op::For)) - i64::from(it == Instruction::Op(Op::Next)))
            .sum()
    }

    fn settle_loops(&mut self) {
        if let Some(top) = self.constructs.iter().rposition(|construct| !construct.loops.is_empty()) {
            let open: usize = self.loops_in_code().max(0) as usize;
            self.constructs[top].loops.truncate(open);
        }
    }

    /// After each word: sees what it has opened or closed.
    #[inline]
    pub(crate) fn follow_constructs(&mut self) -> Result<()> {
        let (compiling, depth): (bool, i64) = (self.is_compiling(), self.vm.pointer(Stack::Data));
        let Some(construct) = self.constructs.last_mut() else {
            if compiling {
                self.begin(Kind::Loose)?;
            }
            return Ok(());
        };
        while construct.controls.pop_if(|control| depth <= control.depth).is_some() {}
        if !construct.controls.is_empty() || !construct.loops.is_empty() {
            return Ok(());
        }
        let here: i64 = self.vm.get(Variable::Here);
        let is_over: bool = match construct.kind {
            Kind::Structure(_) => return self.run_structure(),
            _ if compiling => false,
            Kind::Loose => true,
            // A program's own `;` compiles `exit` and stops compiling.
            Kind::Definition(_) => {
                self.vm.rules != Rules::Standard
                    && here > construct.start
                    && self.vm.code((here - 1) as usize) == Some(EXIT)
            }
        };
        if is_over {
            self.constructs.pop();
        }
        Ok(())
    }

    /// Whether something is being compiled. In DWC, a change of colour ends a definition as well.
    pub(crate) fn is_open(&self) -> bool {
        self.constructs.last().is_some_and(|construct| {
            self.vm.rules != Rules::Color
                || self.is_compiling()
                || !construct.controls.is_empty()
                || !construct.loops.is_empty()
        })
    }

    pub(crate) fn require_closed(&mut self) -> Result<()> {
        if self.is_open() {
            return Err(self.unclosed());
        } else if self.awaits_name() {
            return Err(Error::from_code(code::MISSING_NAME));
        }
        self.constructs.clear();
        Ok(())
    }

    /// The error that names the innermost open thing and points at its beginning.
    fn unclosed(&mut self) -> Error {
        let Some(construct) = self.constructs.last_mut() else { return Error::from_code(code::UNBALANCED) };
        let loops: usize = construct.loops.len();
        let (what, mark): (String, Mark) = if let Some(control) =
            construct.controls.pop_if(|it| it.loops >= loops)
        {
            (format!("`{}` is never closed", abridged(self.vm.name(control.opener.address))), control.mark)
        } else if let Some(mark) = construct.loops.pop() {
            ("`for` has no `next`".into(), mark)
        } else {
            let name: String = match construct.kind {
                Kind::Definition(Some(entry)) => {
                    format!("the definition of `{}`", abridged(self.vm.name(entry)))
                }
                _ => "this definition".into(),
            };
            (format!("{name} has no `;`"), std::mem::replace(&mut construct.mark, Mark::Settled(None)))
        };
        self.blame(unbalanced(what), mark)
    }

    /// Takes back every construct but the first `kept`.
    pub(crate) fn abandon_constructs(&mut self, kept: usize) {
        while self.constructs.len() > kept
            && let Some(mut construct) = self.constructs.pop()
        {
            for (variable, value) in POINTERS.into_iter().zip(construct.pointers) {
                self.vm.set(variable, value);
            }
            self.vm.set_transients(&construct.transients);
            self.age_strings(construct.strings().map(std::mem::take).unwrap_or_default());
            self.set_compiling(false);
        }
    }
}
