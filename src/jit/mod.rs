//! Native code for hot words: what to compile, when to use it, and when to throw it away.
//!
//! The interpreter pauses every so many ticks, and the word or loop that it was entering gains heat.

mod compiler;
mod context;
#[cfg(test)]
mod differential;
mod direct;
mod ir;
mod lower;
mod rate;
mod translate;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use memmap2::MmapMut;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::interrupt::Interrupter;
use crate::vm::fast::{Pause, TICKS};
use crate::vm::layout::Stack;
use crate::vm::memory::watch;
use crate::vm::{Vm, pages};
use compiler::{Compiler, Tools};
pub use context::{Runtime, run};
use lower::Code;
use rate::{Batch, Rate};
use translate::{Executed, Translation};

/// Samples before anything is compiled, so that short scripts never start Cranelift.
const WARM_UP: u32 = 48;
/// The samples that make a place hot: few at first, and later about as many as it takes to compile it.
const HOT: RangeInclusive<u32> = 4..=64;
/// Each setback multiplies those by 4, up to this many times.
const SETBACK_LIMIT: u32 = 4;
/// Code that is discarded sooner than this was a setback.
const USEFUL_LIFE: Duration = Duration::from_millis(20);
/// Visits from the interpreter, visits that end by giving up, and calls back to the interpreter
/// cost more than they gain if they come faster than these.
const BRIEF_VISIT: Duration = Duration::from_nanos(40);
const BRIEF_FAILURE: Duration = Duration::from_nanos(800);
const BRIEF_MISS: Duration = Duration::from_nanos(300);
/// The most words that an `execute` is expected to run.
const GUESSES: usize = 4;
/// With more native code than this, all of it is discarded.
const CODE_LIMIT: usize = 16 << 20;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Off,
    Hot,
    Forced,
}

#[derive(Default)]
struct Heat {
    samples: u32,
    setbacks: u32,
}

struct Function {
    /// None while it is being compiled.
    code: Option<Code>,
    cells: Vec<usize>,
    is_substantial: bool,
    has_loops: bool,
    born: Instant,
    /// Those from the interpreter.
    visits: Rate,
}

/// What exists only once something has become hot.
struct Workshop {
    compiler: Compiler,
    /// For each code cell, how far its native code lies from the stand-in; so 0 if it has none.
    table: MmapMut,
    interrupter: Interrupter,
    /// The place being compiled, unless its cells have changed since.
    in_progress: Option<usize>,
}

pub struct Jit {
    mode: Mode,
    samples: u32,
    compiled: u32,
    heat: FxHashMap<usize, Heat>,
    executed: Executed,
    functions: FxHashMap<usize, Function>,
    code_size: usize,
    /// Whether the code counts its steps.
    is_metered: bool,
    workshop: Option<Box<Workshop>>,
    /// Discarded code that may still be running.
    retired: Vec<Code>,
    /// How often code has been discarded.
    discards: u64,
    /// Entries into native code that have not returned.
    depth: usize,
    /// Where to go on after `context::STOPPED`, and with what result.
    stop: (usize, Result<()>),
    /// The error of a direct call, which belongs to the instruction that native code stops at.
    failure: Option<Error>,
    /// What the stand-in is to return.
    outcome: [i64; 5],
    /// Calls from native code to words that have none, and whether they come too fast.
    misses: u64,
    miss_rate: Rate,
    is_futile: bool,
}

impl Default for Jit {
    fn default() -> Self {
        Self {
            mode: Mode::Off,
            samples: 0,
            compiled: 0,
            heat: FxHashMap::default(),
            executed: Executed::default(),
            functions: FxHashMap::default(),
            code_size: 0,
            is_metered: false,
            workshop: None,
            retired: Vec::new(),
            discards: 0,
            depth: 0,
            stop: (0, Ok(())),
            failure: None,
            outcome: [0; 5],
            misses: 0,
            miss_rate: Rate::new(),
            is_futile: false,
        }
    }
}

/// Makes the interpreter hand over at `pc`, or no longer.
fn set_entry(vm: &mut Vm, pc: usize, is_entry: bool) {
    let address: usize = vm.layout.code_address(pc);
    if is_entry {
        vm.mark(address, watch::ENTRY)
    } else {
        vm.unmark(address, watch::ENTRY)
    }
    vm.undecode(pc);
}

impl Workshop {
    fn table(&mut self) -> &mut [usize] {
        bytemuck::cast_slice_mut(&mut self.table)
    }
}

impl Jit {
    pub fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
    }

    pub fn is_forced(&self) -> bool {
        self.mode == Mode::Forced
    }

    pub fn sample(&mut self, vm: &mut Vm, interrupter: &Interrupter, pc: usize, pause: Pause) {
        if self.mode == Mode::Off {
            return;
        }
        self.samples = self.samples.wrapping_add(1);
        // An uneven period cannot fall into step with a loop.
        vm.ticks =
            if self.is_forced() { 1 } else { vm.ticks + (self.samples.wrapping_mul(0x9E37_79B9) >> 25) };
        if self.workshop.is_none() && (self.samples >= WARM_UP || self.is_forced()) {
            let Ok(table) = pages::reserve(vm.layout.code_cells() * size_of::<usize>()) else {
                return self.mode = Mode::Off;
            };
            vm.reserved()[context::TABLE] = table.as_ptr() as u64;
            let (compiler, interrupter): (Compiler, Interrupter) = (Compiler::new(), interrupter.clone());
            self.workshop = Some(Box::new(Workshop { compiler, table, interrupter, in_progress: None }));
        }
        self.install(vm);
        if let (Pause::Executed, Ok(site)) =
            (pause, vm.peek(Stack::Return, 0).and_then(|site| vm.target(site)))
        {
            let words: &mut Vec<usize> = self.executed.entry(site).or_default();
            if words.len() < GUESSES && !words.contains(&pc) {
                words.push(pc);
            }
        }
        if pause != Pause::Returned && pc < vm.layout.code_cells() {
            self.warm(vm, pc);
        }
    }

    fn warm(&mut self, vm: &mut Vm, pc: usize) {
        let is_forced: bool = self.is_forced();
        let heat: &mut Heat = self.heat.entry(pc).or_default();
        heat.samples = heat.samples.saturating_add(1);
        let hot: u32 = (HOT.start() + self.compiled / 4).min(*HOT.end());
        if heat.samples < hot << (2 * heat.setbacks) && !(is_forced && heat.setbacks < SETBACK_LIMIT) {
            return;
        }
        match self.functions.get(&pc) {
            // It was set aside for a while, and gets another chance.
            Some(function) if function.code.is_some() && function.is_substantial => {
                heat.samples = 0;
                if vm.marks(vm.layout.code_address(pc)) & watch::ENTRY == 0 {
                    set_entry(vm, pc, true);
                }
            }
            None if self.workshop.as_ref().is_some_and(|shop| is_forced || shop.compiler.is_ready()) => {
                heat.samples = 0;
                self.compile(vm, pc);
            }
            _ => {}
        }
    }

    fn compile(&mut self, vm: &mut Vm, pc: usize) {
        let (started, is_forced): (Instant, bool) = (Instant::now(), self.is_forced());
        self.compiled = self.compiled.saturating_add(1);
        if self.code_size > CODE_LIMIT {
            self.discard(vm, |_| true);
        }
        let Some(shop) = &mut self.workshop else { return };
        vm.reserved()[context::WATCH] = vm.host_addresses().1 as u64;
        let translation: Option<Translation> =
            translate::translate(vm, shop.interrupter.address(), &self.executed, pc);
        shop.compiler.charge(started.elapsed(), false);
        let Some(Translation { function, cells, operands, is_substantial, has_loops }) = translation else {
            return self.set_back(pc);
        };
        cells.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::NATIVE));
        operands.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::OPERAND));
        shop.in_progress = Some(pc);
        shop.compiler.start(function, self.functions.len() * 7, is_forced);
        let is_substantial: bool = is_substantial || is_forced;
        let function: Function =
            Function { code: None, cells, is_substantial, has_loops, born: started, visits: Rate::new() };
        self.functions.insert(pc, function);
        self.install(vm);
    }

    /// Puts to use what the compiler has finished.
    fn install(&mut self, vm: &mut Vm) {
        self.settle(vm);
        let Some(shop) = &mut self.workshop else { return };
        let Some(code) = shop.compiler.finished() else { return };
        if shop.compiler.is_broken {
            self.mode = Mode::Off;
        }
        let Some(pc) = shop.in_progress.take() else { return };
        match (
            code,
            self.functions.get_mut(&pc),
            shop.compiler.tools.as_ref().map(|tools| tools.stand_in.address()),
        ) {
            (Some(code), Some(function), Some(stand_in)) => {
                vm.reserved()[context::STAND_IN] = stand_in as u64;
                shop.table()[pc] = code.address().wrapping_sub(stand_in);
                self.code_size += code.size();
                set_entry(vm, pc, function.is_substantial);
                function.code = Some(code);
            }
            _ => {
                self.functions.remove(&pc);
                self.set_back(pc);
            }
        }
    }

    fn set_back(&mut self, pc: usize) {
        let heat: &mut Heat = self.heat.entry(pc).or_default();
        *heat = Heat { samples: 0, setbacks: (heat.setbacks + 1).min(SETBACK_LIMIT) };
    }

    /// Discards the code that no longer fits the machine.
    #[inline(always)]
    fn settle(&mut self, vm: &mut Vm) {
        if vm.moved || self.is_metered != vm.budget.is_some() || !vm.rewritten.is_empty() {
            self.discard_stale(vm);
        }
    }

    #[cold]
    fn discard_stale(&mut self, vm: &mut Vm) {
        if vm.moved || self.is_metered != vm.budget.is_some() {
            (vm.moved, self.is_metered) = (false, vm.budget.is_some());
            self.discard(vm, |_| true);
            self.heat.clear();
        }
        if !vm.rewritten.is_empty() {
            let rewritten: Vec<usize> = std::mem::take(&mut vm.rewritten);
            self.discard(vm, |function| {
                rewritten.iter().any(|cell| function.cells.binary_search(cell).is_ok())
            });
        }
    }

    #[cold]
    fn discard(&mut self, vm: &mut Vm, is_stale: impl Fn(&Function) -> bool) {
        let stale: Vec<(usize, Function)> =
            self.functions.extract_if(|_, function| is_stale(function)).collect();
        for (pc, function) in stale {
            self.discards += 1;
            if let Some(shop) = &mut self.workshop {
                shop.table()[pc] = 0;
                shop.in_progress.take_if(|compiling| *compiling == pc);
            }
            set_entry(vm, pc, false);
            if self.is_forced() || function.born.elapsed() < USEFUL_LIFE {
                self.set_back(pc);
            } else {
                self.heat.remove(&pc);
            }
            self.code_size -= function.code.as_ref().map_or(0, Code::size);
            self.retired.extend(function.code);
        }
        if self.depth == 0 {
            self.retired.clear();
        }
    }

    /// The trampoline, and the code that starts at `pc`.
    #[inline]
    fn entry(&mut self, vm: &mut Vm, pc: usize) -> Option<(usize, usize)> {
        self.settle(vm);
        let shop: &mut Workshop = self.workshop.as_mut()?;
        let distance: usize = Some(shop.table()[pc]).filter(|&distance| distance != 0)?;
        let tools: &Tools = shop.compiler.tools.as_ref()?;
        Some((tools.trampoline.address(), tools.stand_in.address().wrapping_add(distance)))
    }

    /// Native code has called a word that has none. False if it does that so often that it should stop.
    #[inline]
    fn note_miss(&mut self, vm: &mut Vm, word: usize) -> bool {
        self.misses += 1;
        if self.is_forced() {
            self.warm(vm, word);
        } else {
            self.is_futile = self.miss_rate.count(true).is_some_and(|batch| batch.interval < BRIEF_MISS);
        }
        // The call counts as a tick, and the fast loop samples only its own.
        if vm.ticks > 1 {
            vm.ticks -= 1;
        } else {
            vm.ticks = TICKS;
            self.install(vm);
            self.warm(vm, word);
        }
        !self.is_futile
    }

    /// After a visit to the code at `pc`: puts an end to visits that do not pay.
    #[inline]
    fn review(&mut self, vm: &mut Vm, pc: usize, returned: bool, missed: bool) {
        let Some(function) = self.functions.get_mut(&pc).filter(|_| self.mode == Mode::Hot) else { return };
        // Without a loop, a function is too short to repay going to and fro.
        let has_loops: bool = function.has_loops;
        let is_poor = |batch: Batch| match batch.often_failed {
            true => !has_loops || batch.interval < BRIEF_FAILURE,
            false => batch.interval < BRIEF_VISIT,
        };
        let failed: bool = !returned || (missed && !has_loops);
        if function.visits.count(failed).is_some_and(is_poor) | std::mem::take(&mut self.is_futile) {
            set_entry(vm, pc, false);
            self.set_back(pc);
        }
    }
}
