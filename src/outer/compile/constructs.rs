//! Tracks the definitions and control structures that are being compiled, and checks that they balance.
//!
//! Control words keep their addresses on the data stack, where programs may add their own. A control
//! structure therefore counts as open from the time a word flagged `OPENS` runs until the cell which that
//! word pushed has left the stack.

use super::code_space::compiled_since;
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::code;
use crate::diagnostic::error::{CHAIN_LIMIT, Error, Result};
use crate::diagnostic::text::{abridged, lookalike};
use crate::outer::flag;
use crate::outer::names::transients::{self, Transients};
use crate::outer::source::stack::Sources;
use crate::outer::source::strings::HeapString;
use crate::outer::source::text::{Mark, Opener};
use crate::outer::variables::{HERE, POINTERS};
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack;

/// The limit on how deeply constructs may nest.
pub const CONSTRUCT_LIMIT: usize = 1024;
/// The limit on open control structures, summed over all constructs.
pub const CONTROL_LIMIT: usize = 1 << 16;
/// The memory allowed for one open control structure, including its resolved source location.
const CONTROL_BYTES: usize = 1024;
const OPEN: &str = "open control structures";

pub enum Form {
    /// A definition begun by `:`, with the address of its entry, or by `:noname`, with None.
    Definition(Option<usize>),
    /// Code that a program compiles by setting `state` itself, outside any definition.
    Loose,
    /// A control structure outside a definition, with the strings that were allocated for it.
    Structure(Vec<HeapString>),
}

/// A definition, or other stretch of code, that is being compiled.
pub struct Construct {
    pub form: Form,
    pub mark: Mark,
    /// The cell number where its code starts.
    pub start: i64,
    /// The depth of the data stack when the construct began.
    pub depth: i64,
    /// The comments that precede the construct's code, kept for the checker.
    pub comments: Vec<Vec<u8>>,
    /// A hint for the error message, set if a string in the construct ran to the end of its line.
    pub(super) hint: Option<&'static str>,
    /// The values of `POINTERS` when the construct began, which an error restores.
    pub(super) pointers: [i64; POINTERS.len()],
    pub(super) transients: Transients,
    /// The number of control structures that are open in the enclosing constructs.
    pub(super) outer_controls: usize,
    pub(super) controls: Vec<Control>,
    /// The location of each open `for`. A `for` leaves nothing on the data stack, so it is tracked
    /// separately.
    pub(super) loops: Vec<Mark>,
}

/// An open control structure, such as an `if` that has not met its `then`.
pub struct Control {
    pub(super) opener: Opener,
    /// The cell that the opening word left on top of the data stack.
    pub(super) cell: i64,
    /// The number of `for` loops that were open when this structure opened.
    pub(super) loops: usize,
}

/// The hint for a `repeat` in the family, whose `while` is not that of standard Forth.
pub const REPEAT_HINT: &str = "in this dialect `while` ends a loop; for a test in the middle, `require loops` and write \
    `begin ... if ... repeat`, or use standard Forth with `--dialect forth2012`";

pub fn unbalanced(what: &str) -> Error {
    Error::new(code::UNBALANCED, format!("unbalanced: {what}"))
}

fn too_many(limit: usize, what: &str) -> Error {
    Error::new(code::OUT_OF_MEMORY, format!("out of memory: at most {limit} {what} can be open at once"))
}

fn top_cell(vm: &Vm) -> i64 {
    vm.peek(Stack::Data, 0).unwrap_or(0)
}

impl Construct {
    /// Returns the value that `here` had before the construct began.
    pub fn outer_here(&self) -> i64 {
        self.pointers[0]
    }

    #[inline]
    pub fn has_open_controls(&self) -> bool {
        !self.controls.is_empty() || !self.loops.is_empty()
    }

    pub fn all_controls(&self) -> usize {
        self.outer_controls + self.controls.len() + self.loops.len()
    }

    fn require_room(&self) -> Result<()> {
        match self.all_controls() {
            CONTROL_LIMIT.. => Err(too_many(CONTROL_LIMIT, "control structures")),
            open if !headroom::allows_item(open, CONTROL_BYTES) => Err(headroom::exhausted(OPEN)),
            _ => Ok(()),
        }
    }

    /// Records the control structure that a word has just opened.
    pub fn open(&mut self, vm: &Vm, opener: Opener) -> Result<()> {
        self.require_room()?;
        let control = Control { opener, cell: top_cell(vm), loops: self.loops.len() };
        headroom::push(&mut self.controls, control, OPEN)
    }

    /// Returns true if a control structure is open that the word `closer` could close.
    pub fn can_be_closed_by(&self, vm: &Vm, closer: Entry) -> bool {
        let fits = |control: &Control| {
            control.cell != top_cell(vm) || control.opener.entry.is(flag::LOOPS) == closer.is(flag::LOOPS)
        };
        vm.pointer(Stack::Data) > self.depth && self.controls.last().is_none_or(fits)
    }

    /// Forgets the control structures whose cells have left the data stack.
    #[inline]
    pub fn drop_closed(&mut self, vm: &Vm) {
        let depth: i64 = vm.pointer(Stack::Data);
        while self.controls.pop_if(|control| depth <= control.opener.depth).is_some() {}
    }

    pub fn open_loop(&mut self, mark: Mark) -> Result<()> {
        self.require_room()?;
        headroom::push(&mut self.loops, mark, OPEN)
    }

    pub fn close_loop(&mut self, vm: &Vm) -> Result<()> {
        if self.loops.pop().is_none() && self.loops_in_code(vm) <= 0 {
            Err(unbalanced("`next` has no `for`"))
        } else {
            Ok(())
        }
    }

    /// Returns the number of `for`s minus the number of `next`s in the compiled code. A program's own words
    /// may compile either one without the text interpreter seeing it.
    fn loops_in_code(&self, vm: &Vm) -> i64 {
        compiled_since(vm, self.start.to_usize())
            .map(|it| i64::from(it == Instruction::Op(Op::For)) - i64::from(it == Instruction::Op(Op::Next)))
            .sum()
    }

    /// Forgets the loops that a program's own words have closed.
    pub fn settle_loops(&mut self, vm: &Vm) {
        if !self.loops.is_empty() {
            self.loops.truncate(self.loops_in_code(vm).max(0) as usize);
        }
    }

    /// Returns an error that names the innermost open control structure or definition, and points at its
    /// start.
    pub fn unclosed(&mut self, vm: &Vm, sources: &mut Sources) -> Error {
        let loops: usize = self.loops.len();
        let (what, mark): (String, Mark) = if let Some(control) = self.controls.pop_if(|it| it.loops >= loops)
        {
            (
                format!("`{}` is never closed", abridged(vm.name(control.opener.entry.address))),
                control.opener.mark,
            )
        } else if let Some(mark) = self.loops.pop() {
            ("`for` has no `next`".into(), mark)
        } else {
            let name: String = match self.form {
                Form::Definition(Some(entry)) => format!("the definition of `{}`", abridged(vm.name(entry))),
                _ => "this definition".into(),
            };
            (format!("{name} has no `;`"), std::mem::replace(&mut self.mark, Mark::Resolved(None)))
        };
        sources.blame(vm, unbalanced(&what).with_any_hint(self.hint), mark)
    }

    /// Undoes the construct by restoring the dictionary's pointers and the transient words.
    pub fn take_back(&self, vm: &mut Vm) {
        POINTERS.into_iter().zip(self.pointers).for_each(|(variable, value)| vm.set(variable, value));
        transients::restore(vm, &self.transients);
    }
}

#[derive(Default)]
pub struct Constructs(pub(super) Vec<Construct>);

impl Constructs {
    #[inline]
    pub fn depth(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn top(&self) -> Option<&Construct> {
        self.0.last()
    }

    #[inline]
    pub fn top_mut(&mut self) -> Option<&mut Construct> {
        self.0.last_mut()
    }

    pub fn pop(&mut self) -> Option<Construct> {
        self.0.pop()
    }

    /// Drops the innermost construct, which needs no further work.
    #[inline]
    pub(super) fn close(&mut self) {
        self.0.truncate(self.0.len().saturating_sub(1));
    }

    /// Records that a string ran to the end of its line, and so may have swallowed the end of a definition.
    pub fn note_open_string(&mut self, text: &[u8]) {
        self.top_mut().into_iter().for_each(|construct| construct.hint = construct.hint.or(lookalike(text)));
    }

    pub fn hint(&self) -> Option<&'static str> {
        self.top()?.hint
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns true if the innermost construct is a control structure outside a definition.
    pub fn is_in_structure(&self) -> bool {
        matches!(self.top(), Some(Construct { form: Form::Structure(_), .. }))
    }

    pub fn begin(&mut self, vm: &Vm, form: Form, mark: Mark) -> Result<&mut Construct> {
        if self.0.len() == CONSTRUCT_LIMIT {
            return Err(too_many(CONSTRUCT_LIMIT, "definitions and top-level control structures"));
        }
        let outer_controls: usize = self.top().map_or(0, Construct::all_controls);
        Ok(self.0.push_mut(Construct {
            depth: if matches!(form, Form::Loose) { 0 } else { vm.pointer(Stack::Data) },
            form,
            mark,
            start: vm.get(HERE),
            comments: Vec::new(),
            hint: None,
            pointers: POINTERS.map(|variable| vm.get(variable)),
            transients: transients::save(vm),
            outer_controls,
            controls: Vec::new(),
            loops: Vec::new(),
        }))
    }

    /// Resolves the source locations that point into the top source, whose text is about to be freed.
    pub fn resolve_marks(&mut self, vm: &Vm, sources: &mut Sources) {
        let depth: usize = sources.depth();
        let mut resolve = |newest_first: &mut dyn Iterator<Item = &mut Mark>| {
            // Only the newest marks can point into the top source.
            let is_in_top =
                |mark: &&mut Mark| matches!(mark, Mark::Pending { source, .. } if source + 1 == depth);
            newest_first
                .take_while(is_in_top)
                .take(CHAIN_LIMIT)
                .for_each(|mark| _ = sources.resolve(vm, mark));
        };
        for construct in &mut self.0 {
            resolve(&mut std::iter::once(&mut construct.mark));
            resolve(&mut construct.controls.iter_mut().rev().map(|control| &mut control.opener.mark));
            resolve(&mut construct.loops.iter_mut().rev());
        }
    }
}
