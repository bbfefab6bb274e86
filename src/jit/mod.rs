//! Native code for hot words: making it, keeping it, and discarding it when its cells change.

mod compiler;
mod context;
#[cfg(test)]
mod differential;
mod direct;
mod ir;
mod lower;
mod policy;
mod rate;
mod stand_in;
mod translate;
mod verify;

use std::time::Instant;

use memmap2::MmapMut;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::headroom;
use crate::interrupt::Interrupter;
use crate::vm::memory::watch;
use crate::vm::{Vm, pages};
use compiler::{Compiler, Tools};
pub use context::{Runtime, run};
use lower::Code;
use policy::Heat;
use rate::Rate;
use translate::{Executed, Translation};

/// With more native code than this, all of it is discarded. Its lists of cells count too.
const CODE_LIMIT: usize = 16 << 20;
/// The most memory that translating and compiling one function is expected to take.
const WORKING_MEMORY: usize = 48 << 20;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Off,
    Hot,
    Forced,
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
    retired_size: usize,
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
    /// Tests and fuzzers set this to have short programs meet the policy: samples are frequent, and jobs are awaited.
    is_hurried: bool,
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
            retired_size: 0,
            discards: 0,
            depth: 0,
            stop: (0, Ok(())),
            failure: None,
            outcome: [0; 5],
            misses: 0,
            miss_rate: Rate::new(),
            is_futile: false,
            is_hurried: cfg!(fuzzing),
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

impl Function {
    fn size(&self) -> usize {
        self.code.as_ref().map_or(0, |code| code.size() + size_of::<usize>() * self.cells.capacity())
    }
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

    pub fn is_running(&self) -> bool {
        self.depth > 0
    }

    fn open_workshop(&mut self, vm: &mut Vm, interrupter: &Interrupter) {
        let bytes: usize = vm.layout.code_cells() * size_of::<usize>();
        let Some(Ok(table)) = headroom::allows(bytes + WORKING_MEMORY).then(|| pages::reserve(bytes)) else {
            return self.mode = Mode::Off;
        };
        vm.reserved()[context::TABLE] = table.as_ptr() as u64;
        let compiler: Compiler = Compiler::new(interrupter.clone());
        self.workshop = Some(Box::new(Workshop { compiler, table, in_progress: None }));
    }

    fn compile(&mut self, vm: &mut Vm, pc: usize) {
        let (started, is_forced): (Instant, bool) = (Instant::now(), self.is_forced());
        self.compiled = self.compiled.saturating_add(1);
        if self.code_size > CODE_LIMIT {
            self.discard(vm, |_| true);
        }
        // Discarded code stays for as long as it may be running.
        if self.code_size + self.retired_size > CODE_LIMIT || !headroom::allows(WORKING_MEMORY) {
            return self.set_back(pc);
        }
        let Some(shop) = &mut self.workshop else { return };
        vm.reserved()[context::WATCH] = vm.host_addresses().1 as u64;
        let translation: Option<Translation> = translate::translate(vm, &self.executed, pc);
        shop.compiler.charge(started.elapsed(), false);
        let Some(Translation { function, cells, operands, is_substantial, has_loops }) = translation else {
            return self.set_back(pc);
        };
        cells.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::NATIVE));
        operands.iter().for_each(|&cell| vm.mark(vm.layout.code_address(cell), watch::OPERAND));
        shop.in_progress = Some(pc);
        shop.compiler.start(function, self.functions.len() * 7, is_forced || self.is_hurried);
        let is_substantial: bool = is_substantial || is_forced;
        let function: Function =
            Function { code: None, cells, is_substantial, has_loops, born: started, visits: Rate::new() };
        self.functions.insert(pc, function);
        if !self.is_hurried {
            self.install(vm);
        }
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
                set_entry(vm, pc, function.is_substantial);
                function.code = Some(code);
                self.code_size += function.size();
            }
            _ => {
                self.functions.remove(&pc);
                self.set_back(pc);
            }
        }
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
            self.note_discard(pc, function.born.elapsed());
            self.code_size -= function.size();
            self.retired_size += function.code.as_ref().map_or(0, Code::size);
            self.retired.extend(function.code);
        }
        self.free_retired();
    }

    #[inline]
    fn free_retired(&mut self) {
        if self.depth == 0 {
            self.retired.clear();
            self.retired_size = 0;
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
}
