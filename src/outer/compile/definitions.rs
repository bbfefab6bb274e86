//! Starting and ending definitions.

use std::ops::Range;

use super::append::compile;
use super::code_space::{compiled_since, takes_return_addresses};
use super::constructs::{Construct, Form, unbalanced};
use crate::base::attempt::{Attempt, NotDone};
use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::host::World;
use crate::outer::flag;
use crate::outer::map::progress::Notice;
use crate::outer::source::spanning::LONGEST_COMMENT;
use crate::outer::source::text::{Mark, Origin, Unfinished};
use crate::outer::source::{parse, spanning};
use crate::outer::state::Outer;
use crate::outer::variables::{FIRST_CODE, HERE, NEXT_NAME};
use crate::vm::Vm;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::layout::LAST;
use crate::vm::stack::Stack;

/// Implements the family's `:`. The name may be on a later line.
pub fn colon(vm: &mut Vm, outer: &mut Outer) -> Attempt<()> {
    let mut colon: Mark = match spanning::take_unfinished(&mut outer.sources) {
        Some(Unfinished::Colon(mark)) => mark,
        _ => outer.sources.mark(),
    };
    if !parse::word_follows(vm, &outer.sources)? {
        outer.sources.resolve(vm, &mut colon);
    }
    let name: Vec<u8> = match spanning::name(vm, &mut outer.sources) {
        Err(NotDone::Waiting(_)) => {
            return Err(spanning::await_line(vm, &mut outer.sources, Unfinished::Colon(colon)));
        }
        name => name?,
    };
    let falls_in: bool = outer.is_compiling(vm) && outer.constructs.depth() > 0;
    if let Some(&Construct { form: Form::Definition(Some(open)), .. }) = outer.constructs.top()
        && falls_in
        && !outer.rules().has_colors
        && vm.load(open) < vm.get(HERE)
    {
        outer.notice(Notice::FallsThrough(open));
    }
    begin(vm, outer, Some(&name))?;
    if let Some(construct) = outer.constructs.top_mut().filter(|_| !falls_in) {
        construct.mark = colon;
    }
    Ok(())
}

/// Returns the name for a new word: the name that `nextname` has set, or else the next word of the source.
pub fn new_name(vm: &mut Vm, outer: &mut Outer) -> Attempt<Vec<u8>> {
    let counted: i64 = vm.get(NEXT_NAME);
    if counted == 0 {
        return spanning::name(vm, &mut outer.sources);
    }
    vm.set(NEXT_NAME, 0);
    let length: u8 = vm.read(counted, 1)?[0];
    Ok(vm.read(counted + 1, length.into())?.into())
}

/// Starts a definition. If another is still open, it falls through into the new one, unless the dialect seals
/// definitions (see `Rules::seals_definitions`), in which case this is an error.
pub fn begin(vm: &mut Vm, outer: &mut Outer, name: Option<&[u8]>) -> Result<()> {
    let (is_sealed, is_compiling): (bool, bool) = (outer.rules().seals_definitions, outer.is_compiling(vm));
    if outer.constructs.is_in_structure() {
        return Err(unbalanced("a definition cannot start inside a control structure"));
    } else if let Some(open) = outer.constructs.top_mut().filter(|_| is_sealed && is_compiling) {
        return Err(open.unclosed(vm, &mut outer.sources));
    } else if is_sealed || !outer.is_open(vm) {
        outer.constructs.close();
        outer.end_data(vm, false);
        outer.constructs.begin(vm, Form::Definition(None), outer.sources.mark())?;
    }
    outer.set_compiling(vm, true);
    if let (Some(name), Some(construct)) = (name, outer.constructs.top_mut()) {
        let entry: usize = outer.names.define_here(vm, name, if is_sealed { flag::HIDDEN } else { 0 })?;
        construct.form = Form::Definition(Some(entry));
        construct.comments.clear();
    }
    Ok(())
}

pub fn end(vm: &mut Vm, outer: &mut Outer) -> Result<()> {
    let is_sealed: bool = outer.rules().seals_definitions;
    if let Some(construct) = outer.constructs.top_mut() {
        construct.settle_loops(vm);
        if matches!(construct.form, Form::Structure(_)) || construct.has_open_controls() {
            return Err(construct.unclosed(vm, &mut outer.sources));
        } else if is_sealed {
            seal(vm, construct)?;
        }
    }
    compile(vm, EXIT)?;
    close(vm, outer);
    outer.set_compiling(vm, false);
    Ok(())
}

/// Ends the innermost construct, whose code is complete.
#[inline]
pub fn close(vm: &Vm, outer: &mut Outer) {
    if !outer.wants_notices() {
        return outer.constructs.close();
    }
    if let Some(Construct { form: Form::Definition(entry), start, comments, .. }) = outer.constructs.pop() {
        // When one definition falls through into another, the comments belong to the last one.
        let start: i64 = entry.map_or(start, |entry| vm.load(entry));
        outer.notice(Notice::Closed { entry, cells: start.to_usize()..vm.get(HERE).to_usize(), comments });
    }
}

/// Removes the newest word if its code is unterminated, as when `constant` was stopped halfway.
pub fn drop_unfinished(vm: &mut Vm) {
    let Some(entry) = vm.refresh_index().ok().and_then(|()| vm.entries().next()) else { return };
    let ends = |instruction: Instruction| matches!(instruction, Instruction::Op(Op::Exit | Op::Jmp));
    if (FIRST_CODE..=vm.get(HERE)).contains(&entry.token)
        && !compiled_since(vm, entry.token.to_usize()).any(ends)
    {
        let size: u8 = vm.bytes()[entry.address + vm.layout().entry_format().size];
        vm.set(LAST, entry.address as i64 + i64::from(size));
        vm.set(HERE, entry.token);
    }
}

/// Checks that a standard Forth definition balances at its `;`, and makes its name visible.
fn seal(vm: &mut Vm, construct: &Construct) -> Result<()> {
    let Form::Definition(entry) = construct.form else { return Ok(()) };
    if vm.pointer(Stack::Data) > construct.depth {
        return Err(unbalanced("a control structure is still open at `;`"));
    } else if let Some(entry) = entry {
        let added: u8 = if takes_return_addresses(compiled_since(vm, construct.start.to_usize())) {
            flag::NO_TAIL_CALL
        } else {
            0
        };
        vm.set_flags(entry, vm.entry_at(entry).flags & !flag::HIDDEN | added);
    }
    Ok(())
}

/// Skips a `(` comment. A comment that directly follows the name in a user's definition is a stack comment,
/// and is kept for `help` and the checker.
pub fn stack_comment(vm: &mut Vm, outer: &mut Outer, world: &mut World) -> Attempt<()> {
    const MOST_COMMENTS: usize = 8;
    let (mut whole, last): (Vec<u8>, Range<usize>) = spanning::comment(vm, &mut outer.sources, world)?;
    let (mut text, is_checked): (&[u8], bool) = (&vm.bytes()[last], outer.wants_notices());
    if !whole.is_empty() {
        whole.extend(text.iter().take(LONGEST_COMMENT));
        text = &whole;
    }
    let Some(Construct { form: Form::Definition(entry), start, comments, .. }) = outer.constructs.top_mut()
    else {
        return Ok(());
    };
    if entry.map_or(*start, |entry| vm.load(entry)) != vm.get(HERE)
        || matches!(outer.sources.origin(), Some(Origin::BuiltIn))
    {
        return Ok(());
    } else if is_checked && comments.len() < MOST_COMMENTS {
        comments.push(if text.len() < LONGEST_COMMENT { text } else { b"... --" }.into());
    }
    Ok(entry.map_or(Ok(()), |entry| outer.names.add_note(entry, text))?)
}
