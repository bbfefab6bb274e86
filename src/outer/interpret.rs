//! The text interpreter's loop: what each word of the source does.
//!
//! It goes on by itself until it needs the driver, and is then called again.

use std::ops::Range;

use super::compile::code_space::{compile_entry, compile_number};
use super::compile::constructs::{Form, unbalanced};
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

/// What the text interpreter needs of the driver.
pub enum Need {
    /// To have a word run, and then to be called with `has_run`.
    Run(i64),
    RunStructure(Box<Structure>),
    /// The stream's next line. `continued` says that something is open.
    Line {
        continued: bool,
    },
    /// To have the tools look at the next word, which is interpreted at the next call.
    Hook,
    /// More steps, since the slice is over.
    Steps,
    /// Nothing more: the source is at its end.
    End,
}

/// Interprets the top source. `has_run` says that the word last asked for has returned.
/// If the source `has_hook`, the tools get a look before each word.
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
        Err(NotDone::Waiting(_)) => Ok(Need::Line { continued: true }),
        Err(NotDone::Failed(error)) => Err(error),
    }
}

#[inline]
fn interpret_words(
    vm: &mut Vm,
    outer: &mut Outer,
    world: &mut World,
    mut has_acted: bool,
    has_hook: bool,
) -> Attempt<Need> {
    if let Some(source) = outer.sources.top().filter(|source| source.has_business()) {
        match source.take_parser() {
            Parser::Interpreter => {}
            Parser::Word(token) => return Ok(Need::Run(token)),
            Parser::Started => return Ok(Need::End),
        }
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
        } else if has_hook && outer.sources.top().is_some_and(Source::is_due_for_hook) {
            return Ok(Need::Hook);
        }
        let word: Range<usize> = parse::word(vm, &mut outer.sources)?;
        has_acted = !word.is_empty();
        if word.is_empty() {
            match outer.sources.try_refill(vm)? {
                Some(true) => continue,
                Some(false) => return Ok(Need::End),
                None => return Ok(Need::Line { continued: outer.is_open(vm) }),
            }
        }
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

/// Does what the top source asks for at its end, and goes back to the one around it.
/// After an error it is still on top.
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
        // If `>in` is wild, the next word reports that.
        let _ = parse::skip_text(vm, &mut outer.sources);
    }
    Ok(())
}

/// Reads a file in place of the rest of the source. True if that took a new source;
/// a file is simply replaced, so that a chain of them needs no depth.
pub fn chain(vm: &mut Vm, outer: &mut Outer, origin: Origin, text: &[u8]) -> Result<bool> {
    if outer.sources.is_stream() || outer.sources.is_in_memory() {
        return outer.sources.push_text(vm, origin, text, Ending::Replaces).map(|()| true);
    }
    outer.release_text(vm);
    outer.sources.replace(vm, origin, text).map(|()| false)
}

/// The words that the family's text interpreter knows by itself. False if `word` is none.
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

/// Gives the token to run, if there is one.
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

#[inline]
fn interpret_entry(vm: &mut Vm, outer: &mut Outer, entry: Entry) -> Result<Option<i64>> {
    let op: Option<Op> =
        if let Instruction::Op(op) = vm.encoding().decode(entry.token) { Some(op) } else { None };
    let [opens, closes]: [bool; 2] =
        [flag::OPENS, flag::CLOSES].map(|flag| entry.is(flag::IMMEDIATE) && entry.is(flag));
    if !outer.is_compiling(vm) {
        if opens || op == Some(Op::For) {
            structures::begin(vm, outer)?;
        } else if entry.is(flag::COMPILE_ONLY)
            || matches!(op, Some(Op::Exit | Op::ToR | Op::RFetch | Op::RFrom))
        {
            return fallbacks::substitute(vm, entry).map(Some);
        } else if !closes {
            return Ok(Some(entry.token));
        }
    }
    if closes && !outer.constructs.top().is_some_and(|construct| construct.awaits(vm, entry)) {
        return Err(unbalanced(&format!("`{}` has nothing to close", abridged(vm.name(entry.address)))));
    } else if opens {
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

/// After each word: sees what it has opened or closed, and gives a structure that is now ready to run.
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
        // A program's own `;` compiles `exit` and stops compiling.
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
