//! The text interpreter's loop. It reads a word from the current source, and then pushes a number, compiles
//! the word, or asks the driver (`run/driver.rs`) to run the word.
//!
//! The text interpreter never runs Forth code itself. `advance` returns a `Need`, and the driver does that
//! work and calls `advance` again. All progress is kept in `Outer` and the machine's memory, so `evaluate`
//! and `include` do not recurse in Rust, and a run can be suspended between any two words.
//!
//! Three terms recur below:
//! - A *source* is a file, a string, or a *stream* (standard input or the prompt), which arrives a line at a
//!   time. Sources nest, and the top one is being read.
//! - A *construct* is anything that is being compiled, usually a definition.
//! - A `Structure` is a control structure outside a definition, such as a loop typed at the prompt. It is
//!   compiled into a scratch area, and is run as soon as it closes.

use std::ops::Range;

use super::compile::append::compile_number;
use super::compile::code_space::compile_entry;
use super::compile::constructs::{Form, REPEAT_HINT, unbalanced};
use super::compile::definitions;
use super::compile::structures::{self, Structure};
use super::names::table::NAME_LIMIT;
use super::number::{self, Number};
use super::rules::{Rules, color};
use super::source::parse;
use super::source::text::{Ending, Opener, Origin, Parser, Source, Unfinished};
use super::state::Outer;
use super::variables::{BASE, HERE, STATE};
use super::{fallbacks, flag};
use crate::base::attempt::{Attempt, NotDone};
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::abridged;
use crate::host::World;
use crate::vm::Vm;
use crate::vm::dictionary::entries::Entry;
use crate::vm::encoding::EXIT;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack;

/// What the driver must do before the text interpreter can continue.
pub enum Need {
    /// Run the word with this execution token, and then call `advance` with `has_run` set.
    Run(i64),
    /// Run a control structure that has just been closed outside a definition.
    RunStructure(Box<Structure>),
    /// Fetch the stream's next line. `continued` is true if a definition, string or comment is still open.
    Line { continued: bool },
    /// Let the tools (trace, debugger and checker) see the next word. The next call interprets that word.
    Hook,
    /// Suspend the run, because the embedder's slice of steps is used up.
    Steps,
    /// Call `finish`, because the source has ended.
    End,
}

/// Interprets the top source until the driver is needed, and returns what the driver must do.
///
/// `has_run` is true if the word that the previous call asked for has just returned. If `has_hook` is true,
/// `Need::Hook` is returned once before each word.
#[inline]
pub fn advance(
    vm: &mut Vm,
    outer: &mut Outer,
    world: &mut World,
    has_run: bool,
    has_hook: bool,
) -> Result<Need> {
    match interpret_words(vm, outer, world, has_run, has_hook) {
        Ok(need) => Ok(need),
        // A `:` or a comment has reached the end of a stream's line. Its progress is saved in the source.
        Err(NotDone::Waiting(_)) => Ok(Need::Line { continued: true }),
        Err(NotDone::Failed(error)) => Err(error),
    }
}

/// Does the work of `advance`. `has_acted` is true whenever a word has just been run or compiled, and so may
/// have opened or closed a construct.
#[inline]
fn interpret_words(
    vm: &mut Vm,
    outer: &mut Outer,
    world: &mut World,
    mut has_acted: bool,
    has_hook: bool,
) -> Attempt<Need> {
    // First finish whatever the previous call left pending in the source. Usually there is nothing.
    if let Some(source) = outer.sources.top().filter(|source| source.has_pending_work()) {
        // `execute-parsing` makes a source that one word parses in place of the text interpreter. The source
        // ends when that word has run.
        match source.take_parser() {
            Parser::Interpreter => {}
            Parser::Word(token) => return Ok(Need::Run(token)),
            Parser::Started => return Ok(Need::End),
        }
        // Either a word such as `if` has just run, and the control structure that it opened can now be
        // recorded, or a `:` or a comment was waiting for the line that has now arrived.
        match (source.replace_opener(None), source.unfinished(), outer.constructs.top_mut()) {
            (Some(opener), _, Some(construct)) => construct.open(vm, opener)?,
            (_, Some(Unfinished::Colon(_)), _) => definitions::colon(vm, outer)?,
            (_, Some(Unfinished::Comment(_)), _) => definitions::stack_comment(vm, outer, world)?,
            _ => {}
        }
        has_acted = true;
    }
    loop {
        if has_acted && let Some(structure) = follow_constructs(vm, outer)? {
            return Ok(Need::RunStructure(Box::new(structure)));
        } else if vm.meter().is_slice_over() {
            return Ok(Need::Steps);
        } else if (has_hook || outer.recorder.has_notices())
            && outer.sources.top().is_some_and(Source::take_hook_turn)
        {
            return Ok(Need::Hook);
        }
        let word: Range<usize> = parse::word(vm, &mut outer.sources)?;
        has_acted = !word.is_empty();
        // The current line or text is used up. `None` means that the driver must fetch the next line.
        if word.is_empty() {
            match outer.sources.try_refill(vm)? {
                Some(true) => continue,
                Some(false) => return Ok(Need::End),
                None => return Ok(Need::Line { continued: outer.is_open(vm) }),
            }
        }
        // Tell the source map that any code compiled from now on comes from this word.
        outer.begin_word(vm);
        world.interrupter().poll()?;
        vm.meter_mut().spend(1)?;
        if outer.rules().has_syntax && interpret_syntax(vm, outer, world, &word)? {
            continue;
        }
        if let Some(token) = interpret_word(vm, outer, word)? {
            return Ok(Need::Run(token));
        }
    }
}

/// Ends the top source as its `Ending` says, and returns to the enclosing source. If this fails, the source
/// stays on top, so that the error can be located in it.
#[inline]
pub fn finish(vm: &mut Vm, outer: &mut Outer) -> Result<()> {
    let ending: Option<Ending> = outer.sources.top().map(|source| source.ending());
    if ending == Some(Ending::Closed) {
        let is_open: bool = outer.is_open(vm);
        if let Some(construct) = outer.constructs.top_mut().filter(|_| is_open) {
            return Err(construct.unclosed(vm, &mut outer.sources));
        } else if outer.rules().has_colors && vm.get(STATE) == color::DEFINE {
            return Err(Error::from_code(code::MISSING_NAME));
        }
        outer.constructs.clear();
    }
    outer.pop_source(vm);
    if ending == Some(Ending::Replaces) {
        // If `>in` is invalid, reading the next word reports the error.
        let _ = parse::skip_text(vm, &mut outer.sources);
    }
    Ok(())
}

/// Reads a file in place of the rest of the current source. Returns true if a new source was pushed.
///
/// If the current source is neither a stream nor a program's string, its text is simply replaced. A chain of
/// files that each load the next therefore does not count towards the nesting limit.
pub fn chain(vm: &mut Vm, outer: &mut Outer, origin: Origin, text: &[u8]) -> Result<bool> {
    if outer.sources.is_stream() || outer.sources.is_program_string() {
        return outer.sources.push_text(vm, origin, text, Ending::Replaces).map(|()| true);
    }
    outer.release_text(vm);
    outer.sources.replace(vm, origin, text).map(|()| false)
}

/// Handles the words that are syntax, and not dictionary entries, in the family (every dialect but standard
/// Forth). Returns false if `word` is an ordinary word.
///
/// In dwc, control characters in the text ("colours") set `state`, which can make a word a comment or the
/// name of a new definition.
#[inline]
fn interpret_syntax(vm: &mut Vm, outer: &mut Outer, world: &mut World, word: &Range<usize>) -> Attempt<bool> {
    let has_colors: bool = outer.rules().has_colors;
    match (&vm.bytes()[word.clone()], vm.get(STATE)) {
        (_, color::COMMENT) if has_colors => {}
        (name, color::DEFINE) if has_colors => {
            let name: Vec<u8> = name[..name.len().min(NAME_LIMIT + 1)].into();
            definitions::begin(vm, outer, Some(&name))?;
        }
        (b"(", _) => definitions::stack_comment(vm, outer, world)?,
        (b"\\", _) => _ = parse::until(vm, &outer.sources, b'\n')?,
        (b":", _) if has_colors && !parse::word_follows(vm, &outer.sources)? => vm.set(STATE, color::DEFINE),
        (b":", _) => definitions::colon(vm, outer)?,
        (b";", _) => definitions::end(vm, outer)?,
        (b"[", _) if has_colors => outer.set_compiling(vm, false),
        (b"]", _) if has_colors => outer.set_compiling(vm, true),
        _ => return Ok(false),
    }
    Ok(true)
}

/// Interprets `word` as a dictionary entry or a number. The family tries a number first, and standard Forth
/// the dictionary first. Returns the execution token to run, if there is one.
#[inline]
fn interpret_word(vm: &mut Vm, outer: &mut Outer, word: Range<usize>) -> Result<Option<i64>> {
    vm.refresh_index()?;
    let (text, rules): (&[u8], &Rules) = (&vm.bytes()[word.clone()], outer.rules());
    let as_number = || number::parse(text, vm.get(BASE), vm.layout().bits(), rules);
    let mut number: Option<Number> = if rules.has_syntax { as_number() } else { None };
    if number.is_none() {
        if let Some(entry) = outer.names.find(vm, text) {
            return interpret_entry(vm, outer, entry);
        }
        number = as_number();
    }
    let act = if outer.is_compiling(vm) { compile_number } else { Vm::push };
    match number {
        Some(Number::Single(value)) => act(vm, value)?,
        Some(Number::Double(value)) => {
            fallbacks::double(vm, outer, word, value).into_iter().try_for_each(|half| act(vm, half))?
        }
        Some(Number::OutOfRange) => {
            return Err(Error::new(
                code::OUT_OF_RANGE,
                format!("the number `{}` is out of range", abridged(text)),
            ));
        }
        None => return fallbacks::unknown(vm, outer, word),
    }
    Ok(None)
}

/// Interprets a word that was found in the dictionary. Returns its execution token if the word must run now,
/// and None if it has been compiled.
///
/// The core is Forth's usual rule: run the word when interpreting or when it is immediate, and otherwise
/// compile it. The rest tracks control structures, so that they work outside a definition and an unbalanced
/// one is an error. `if`, `then` and the like are immediate words of the boot file, which flags them `OPENS`
/// or `CLOSES`. `for` and `next` are primitives, and are recognised by their opcodes.
#[inline]
fn interpret_entry(vm: &mut Vm, outer: &mut Outer, entry: Entry) -> Result<Option<i64>> {
    let op: Option<Op> =
        if let Instruction::Op(op) = vm.encoding().decode(entry.token) { Some(op) } else { None };
    let [opens, closes]: [bool; 2] =
        [flag::OPENS, flag::CLOSES].map(|flag| entry.is(flag::IMMEDIATE) && entry.is(flag));
    if !outer.is_compiling(vm) {
        if opens || op == Some(Op::For) {
            // A control structure starts outside a definition. Switch to compiling it into scratch code, and
            // handle this word below as if it were in a definition.
            structures::begin(vm, outer)?;
        } else if entry.is(flag::COMPILE_ONLY)
            || matches!(op, Some(Op::Exit | Op::ToR | Op::RFetch | Op::RFrom))
        {
            // The word makes sense only in a definition. Run its substitute, or fail if it has none.
            return fallbacks::substitute(vm, entry).map(Some);
        } else if !closes {
            // The common case when interpreting. A closing word goes on to the check below instead.
            return Ok(Some(entry.token));
        }
    }
    if closes && !outer.constructs.top().is_some_and(|construct| construct.can_be_closed_by(vm, entry)) {
        let name: &[u8] = vm.name(entry.address);
        let hint: Option<&str> =
            (outer.rules().has_syntax && name.eq_ignore_ascii_case(b"repeat")).then_some(REPEAT_HINT);
        return Err(unbalanced(&format!("`{}` has nothing to close", abridged(name))).with_any_hint(hint));
    } else if opens {
        // The structure can be recorded only after the word has run and left its address on the data stack.
        // Until then the opener waits in the source, where `interpret_words` picks it up.
        let opener = Opener { entry, mark: outer.sources.mark(), depth: vm.pointer(Stack::Data) };
        if let Some(source) = outer.sources.top() {
            source.replace_opener(Some(opener));
        }
    }
    match (op, outer.constructs.top_mut()) {
        _ if entry.is(flag::IMMEDIATE) => return Ok(Some(entry.token)),
        (Some(Op::For), Some(construct)) => construct.open_loop(outer.sources.mark())?,
        (Some(Op::Next), Some(construct)) => construct.close_loop(vm)?,
        _ => {}
    }
    compile_entry(vm, outer.rules(), entry).map(|()| None)
}

/// Updates the open constructs after a word has been run or compiled. A program can start or stop compiling
/// with words of its own, so this looks at `state` and the data stack, and not at the word's name. Returns a
/// control structure outside a definition if one has just closed and is ready to run.
#[inline]
fn follow_constructs(vm: &mut Vm, outer: &mut Outer) -> Result<Option<Structure>> {
    let (is_compiling, is_sealed): (bool, bool) = (outer.is_compiling(vm), outer.rules().seals_definitions);
    let Some(construct) = outer.constructs.top_mut() else {
        if is_compiling {
            outer.constructs.begin(vm, Form::Loose, outer.sources.mark())?;
        }
        return Ok(None);
    };
    construct.drop_closed(vm);
    let is_over: bool = match construct.form {
        _ if construct.has_open_controls() => false,
        Form::Structure(_) => return structures::close(vm, outer),
        _ if is_compiling => false,
        Form::Loose => true,
        // A program may define its own `;`, which compiles `exit` and stops compiling. Standard Forth's
        // definitions are sealed, and only the real `;` ends them.
        Form::Definition(_) => {
            let here: i64 = vm.get(HERE);
            !is_sealed && here > construct.start && vm.code((here - 1).to_usize()) == Some(EXIT)
        }
    };
    if is_over {
        definitions::close(vm, outer);
    }
    Ok(None)
}
