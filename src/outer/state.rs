//! The parts of the text interpreter, and the operations that concern several of them.

use super::compile::constructs::{Construct, Constructs, Form};
use super::compile::scratch::Scratch;
use super::map::progress::{CurrentWord, Recorder};
use super::map::source_map::SourceMap;
use super::names::table::Names;
use super::rules::Rules;
use super::source::included::Included;
use super::source::stack::Sources;
use super::source::strings::{Lifetime, Recent, Strings};
use super::source::text::Source;
use super::variables::{self, FIRST_CODE, HERE};
use crate::base::headroom;
use crate::diagnostic::error::Result;
use crate::vm::Vm;
use crate::vm::heap::blocks::Owner;

/// The state of the text interpreter, which Forth also calls the outer interpreter.
pub struct Outer {
    pub sources: Sources,
    pub names: Names,
    pub constructs: Constructs,
    pub strings: Strings,
    pub included: Included,
    pub map: SourceMap,
    pub recorder: Recorder,
    pub(super) scratch: Scratch,
}

/// The text interpreter's state for a task that is not running. It includes no open constructs, because all
/// tasks compile into one code space.
#[derive(Default)]
pub struct Reading {
    sources: Vec<Source>,
    strings: Box<Recent>,
    word: Box<CurrentWord>,
}

impl Outer {
    pub fn new(vm: &mut Vm, rules: Rules) -> Self {
        variables::reset(vm, &rules);
        variables::set_compiling(vm, &rules, false);
        vm.set(HERE, FIRST_CODE);
        if rules.has_word_lists {
            vm.use_suffixes();
        }
        Self {
            sources: Sources::new(rules),
            names: Names::new(rules),
            constructs: Constructs::default(),
            strings: Strings::default(),
            included: Included::default(),
            map: SourceMap::new(vm.layout()),
            recorder: Recorder::default(),
            scratch: Scratch::default(),
        }
    }

    #[inline]
    pub fn rules(&self) -> &Rules {
        self.sources.rules()
    }

    #[inline]
    pub fn is_compiling(&self, vm: &Vm) -> bool {
        variables::is_compiling(vm, self.rules())
    }

    pub fn set_compiling(&self, vm: &mut Vm, is_compiling: bool) {
        variables::set_compiling(vm, self.rules(), is_compiling);
    }

    /// Returns true if a definition or control structure is open. In dwc, a change of colour also ends a
    /// definition.
    pub fn is_open(&self, vm: &Vm) -> bool {
        let counts = |construct: &Construct| {
            !self.rules().has_colors || self.is_compiling(vm) || construct.has_open_controls()
        };
        self.constructs.top().is_some_and(counts)
    }

    /// Swaps the running task's text interpreter state with `other`.
    #[inline]
    pub fn exchange(&mut self, other: &mut Reading) {
        self.sources.exchange(&mut other.sources);
        self.strings.exchange(&mut other.strings);
        self.recorder.exchange_word(&mut other.word);
    }

    /// Frees the sources of a task that has ended. The task's strings stay valid for a while, because it may
    /// have passed them to another task.
    pub fn release(&mut self, vm: &mut Vm, reading: Reading) {
        for mut source in reading.sources {
            self.map.archive.release(&source);
            source.release_text(vm);
        }
        self.strings.adopt(vm, *reading.strings);
    }

    /// Undoes every open construct except the outermost `kept`.
    #[inline]
    pub fn abandon_constructs(&mut self, vm: &mut Vm, kept: usize) {
        while self.constructs.depth() > kept
            && let Some(construct) = self.constructs.pop()
        {
            construct.take_back(vm);
            self.record(vm);
            if let Form::Structure(strings) = construct.form {
                self.strings.age(vm, &self.sources, strings);
            }
            self.set_compiling(vm, false);
        }
    }

    /// Returns the address of a 0-terminated copy of `text` that stays valid for a while. A string compiled
    /// into a control structure outside a definition starts to age only after the structure has run.
    pub fn transient_string(&mut self, vm: &mut Vm, text: &[u8], lifetime: Lifetime) -> Result<i64> {
        vm.meter_mut().spend_on_bytes(text.len())?;
        let address: usize = vm.allocate_string(text, Owner::Kernel)?;
        match self.constructs.top_mut().map(|construct| &mut construct.form) {
            Some(Form::Structure(strings)) => headroom::push(strings, (address, lifetime), "strings")?,
            _ => self.strings.age(vm, &self.sources, [(address, lifetime)]),
        }
        Ok(address as i64)
    }

    /// Supplies the line that a stream is waiting for. An empty line means the end of the stream.
    pub fn supply_line(&mut self, vm: &Vm, line: Vec<u8>) {
        self.release_text(vm);
        if let Some(source) = self.sources.top() {
            source.supply_line(line);
        }
    }

    /// Makes an unreadable line the current line, so that the error about it points there.
    pub fn show_bad_line(&mut self, vm: &mut Vm, mut line: Vec<u8>) -> Result<()> {
        const SHOWN: usize = 256;
        line.truncate(SHOWN);
        line.push(b'\n');
        self.release_text(vm);
        self.sources.set_text(vm, &line)
    }

    /// Ends a stream's wait for a line that will not come.
    pub fn abandon_line(&mut self) {
        if let Some(source) = self.sources.top() {
            source.abandon_line();
        }
    }

    /// Pops the source that `refill` opens when a run has no source of its own.
    #[inline]
    pub fn close_input(&mut self, vm: &mut Vm) {
        if self.sources.depth() > 0 {
            self.pop_source(vm);
        }
    }

    #[inline]
    pub fn pop_source(&mut self, vm: &mut Vm) {
        if !self.sources.owns_text() {
            return self.sources.pop(vm);
        }
        self.release_text(vm);
        self.sources.pop(vm);
        self.resume_word();
    }
}
