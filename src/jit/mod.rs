//! Native code for hot words: what to compile, when to use it, and when to throw it away.
//!
//! The interpreter pauses every so many ticks, and the word or loop that it was entering gains heat.

mod compiler;
mod context;
#[cfg(test)]
mod differential;
mod ir;
mod lower;
mod translate;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use memmap2::MmapMut;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::interrupt::Interrupter;
use crate::vm::fast::Pause;
use crate::vm::layout::Stack;
use crate::vm::memory::watch;
use crate::vm::{Vm, pages};
use compiler::Compiler;
pub use context::{Runtime, run};
use lower::Code;
use translate::{Executed, Translation};

/// Samples before anything is compiled, so that short scripts never start Cranelift.
const WARM_UP: u32 = 48;
/// The heat of a sample. A call that finds no native code gives 1.
const SAMPLE: u32 = 16;
/// The samples that make a place hot: few at first, and later about as many as it takes to compile it.
const HOT: RangeInclusive<u32> = 4..=64;
/// Each setback multiplies those by 4, up to this many times.
const SETBACK_LIMIT: u32 = 4;
/// Code that is discarded sooner than this was a setback.
const USEFUL_LIFE: Duration = Duration::from_millis(20);
/// Entries from the interpreter are judged this many at a time.
const VISITS: u32 = 256;
/// Visits that come faster than these cost more than they gain, if they return and if they give up.
const BRIEF: [Duration; 2] = [Duration::from_nanos(40), Duration::from_nanos(800)];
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
    degrees: u32,
    setbacks: u32,
}

struct Function {
    /// None while it is being compiled.
    code: Option<Code>,
    cells: Vec<usize>,
    is_substantial: bool,
    born: Instant,
    /// The visits from the interpreter since `counted_from`, and those that ended by giving up.
    visits: u32,
    failures: u32,
    counted_from: Instant,
}

/// What exists only once something has become hot.
struct Workshop {
    compiler: Compiler,
    /// For each code cell, the address of the native code that starts there, or 0.
    table: MmapMut,
    interrupter: Interrupter,
    /// The place being compiled, unless its cells have changed since.
    in_progress: Option<usize>,
    /// Whether the code counts its steps.
    is_metered: bool,
}

pub struct Jit {
    mode: Mode,
    samples: u32,
    compiled: u32,
    heat: FxHashMap<usize, Heat>,
    executed: Executed,
    functions: FxHashMap<usize, Function>,
    code_size: usize,
    workshop: Option<Box<Workshop>>,
    /// Discarded code that may still be running.
    retired: Vec<Code>,
    /// How often code has been discarded.
    discards: u64,
    /// Entries into native code that have not returned.
    depth: usize,
    /// Where to go on after `context::STOPPED`, and with what result.
    stop: (usize, Result<()>),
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
            workshop: None,
            retired: Vec::new(),
            discards: 0,
            depth: 0,
            stop: (0, Ok(())),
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
            self.workshop = Some(Box::new(Workshop {
                compiler,
                table,
                interrupter,
                in_progress: None,
                is_metered: false,
            }));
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
            self.warm(vm, pc, SAMPLE);
        }
    }

    fn warm(&mut self, vm: &mut Vm, pc: usize, degrees: u32) {
        let is_forced: bool = self.is_forced();
        let heat: &mut Heat = self.heat.entry(pc).or_default();
        heat.degrees = heat.degrees.saturating_add(degrees);
        let hot: u32 = SAMPLE * (HOT.start() + self.compiled / 4).min(*HOT.end());
        if heat.degrees < hot << (2 * heat.setbacks) && !(is_forced && heat.setbacks < SETBACK_LIMIT) {
            return;
        }
        match self.functions.get(&pc) {
            // It was set aside for a while, and gets another chance.
            Some(function) if function.code.is_some() && function.is_substantial => {
                heat.degrees = 0;
                if vm.marks(vm.layout.code_address(pc)) & watch::ENTRY == 0 {
                    set_entry(vm, pc, true);
                }
            }
            None if self.workshop.as_ref().is_some_and(|shop| is_forced || shop.compiler.is_ready()) => {
                heat.degrees = 0;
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
        let Some(Translation { function, cells, operands, is_substantial }) = translation else {
            return self.set_back(pc);
        };
        cells.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::NATIVE));
        operands.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::OPERAND));
        shop.in_progress = Some(pc);
        shop.compiler.start(function, self.functions.len() * 7, is_forced);
        let is_substantial: bool = is_substantial || is_forced;
        let function: Function = Function {
            code: None,
            cells,
            is_substantial,
            born: started,
            visits: 0,
            failures: 0,
            counted_from: started,
        };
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
        match (code, self.functions.get_mut(&pc)) {
            (Some(code), Some(function)) => {
                shop.table()[pc] = code.address();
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
        *heat = Heat { degrees: 0, setbacks: (heat.setbacks + 1).min(SETBACK_LIMIT) };
    }

    /// Discards the code that no longer fits the machine.
    #[inline]
    fn settle(&mut self, vm: &mut Vm) {
        let Some(shop) = &mut self.workshop else { return };
        if vm.moved || shop.is_metered != vm.budget.is_some() {
            (vm.moved, shop.is_metered) = (false, vm.budget.is_some());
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
        let code: usize = Some(shop.table()[pc]).filter(|&code| code != 0)?;
        Some((shop.compiler.tools.as_ref()?.trampoline.address(), code))
    }

    /// After a visit to the code at `pc`: compiles the word that it `wanted`, and stops visits that do not pay.
    #[inline]
    fn review(&mut self, vm: &mut Vm, pc: usize, returned: bool, wanted: usize) {
        if wanted != 0 {
            self.install(vm);
            self.warm(vm, wanted, 1);
        }
        let Some(function) = self.functions.get_mut(&pc).filter(|_| self.mode == Mode::Hot) else { return };
        function.visits += 1;
        function.failures += u32::from(!returned);
        if function.visits < VISITS {
            return;
        }
        let time: Duration = std::mem::replace(&mut function.counted_from, Instant::now()).elapsed();
        let is_futile: bool = time < BRIEF[usize::from(function.failures > VISITS / 2)] * VISITS;
        (function.visits, function.failures) = (0, 0);
        if is_futile {
            set_entry(vm, pc, false);
            self.set_back(pc);
        }
    }
}
