//! Differential tests of the tiers. A random program must have the same output, stacks, memory, error and
//! count of steps in every tier. That must hold whether it runs whole or in slices, and also if the machine
//! is saved and restored between slices.
//!
//! `QWC_PROGRAMS` sets how many programs are tried, and `QWC_SEED` sets the first seed.

mod program;
mod typed;
mod wild;

use std::panic::AssertUnwindSafe;

use fastrand::Rng;

use program::{Generator, Program};
use typed::Typed;
use wild::Wild;

use crate::jit::Strategy;
use crate::outer::variables::{HERE, VARS_HERE};
use crate::vm::instruction::INTRINSICS;
use crate::vm::stack::{FRAME_CELLS, PerStack, SLOTS, Stack};
use crate::words::System;
use crate::{Builder, Capture, Dialect, ErrorKind, Machine, Native};

/// The budget of the last program in a batch, which is long enough for the default policy to compile it.
const LONG_BUDGET: u64 = 3_000_000;
const MACHINES: [(Dialect, u32); 8] = [
    (Dialect::Qwc, 64),
    (Dialect::Qwc, 32),
    (Dialect::Forth2012, 64),
    (Dialect::Dwc, 32),
    (Dialect::Qwc, 64),
    (Dialect::Cf, 64),
    (Dialect::Forth2012, 32),
    (Dialect::Qwc62, 32),
];

#[derive(Debug, PartialEq)]
struct Observation {
    output: String,
    error: Option<(ErrorKind, String)>,
    pointers: PerStack<i64>,
    stacks: [Vec<i64>; 4],
    code: Vec<u8>,
    variables: Vec<u8>,
    end_of_memory: Vec<u8>,
}

struct Subject {
    machine: Machine,
    console: Capture,
    native: Native,
    calls_c: bool,
    restores: u64,
}

/// Only programs that keep to their own data may have C, because any other could crash the test.
#[allow(unsafe_code, reason = "it grants C")]
fn builder(calls_c: bool) -> Builder {
    // SAFETY: the typed generator makes no wild access.
    if calls_c { unsafe { Machine::builder().heap(8 << 20).allow_c() } } else { Machine::builder() }
}

impl Subject {
    fn new((dialect, bits): (Dialect, u32), native: Native, prelude: &str) -> Self {
        let console = Capture::default();
        let calls_c = prelude.contains("c-library");
        let builder = builder(calls_c).dialect(dialect).cell_bits(bits).memory(4 << 20);
        let mut machine = builder.native(native).host(console.clone()).build().unwrap();
        let System { vm, outer, .. } = machine.system();
        for &op in INTRINSICS {
            let (name, cell) = (op.doc().name.as_bytes(), vm.encoding().intrinsic(op));
            if outer.names.look_up(vm, name).unwrap().is_none() {
                outer.names.define_cell(vm, name, cell).unwrap();
            }
        }
        let end = vm.bytes().len() as i64;
        machine.define_constant("end", end).unwrap();
        machine.eval(prelude).and_then(|()| machine.eval("variable zero")).unwrap();
        Self { machine, console, native, calls_c, restores: 0 }
    }

    /// Compiles a program and runs its `main`. If `slices` is given, the run is cut into slices of random
    /// size, and sometimes continues in a restored copy of the machine. Returns None if the program does not
    /// compile because an earlier one has corrupted the machine.
    fn run(
        &mut self,
        program: &Program,
        budget: Option<u64>,
        mut slices: Option<Rng>,
    ) -> Option<Observation> {
        let (source, machine) = (&program.source, &mut self.machine);
        machine.set_budget(budget.map(|_| u64::MAX));
        let start = machine.system().vm.get(HERE) as usize;
        machine.eval(source).ok()?;
        // About half of the programs have some of their code excluded from compilation, so that the tiers
        // call each other.
        let cells = start..machine.system().vm.get(HERE) as usize;
        for cell in cells.filter(|cell| source.len().is_multiple_of(2) && cell.is_multiple_of(3)) {
            machine.tiers().1.exclude(cell);
        }
        let main = machine.find("main")?;
        for (stack, pointer) in Stack::ALL.into_iter().zip(program.pointers) {
            let vm = &mut machine.system().vm;
            let bytes = SLOTS * stack.slot_bytes(vm.layout().cell);
            vm.unwatched_bytes()[stack.start()..][..bytes].fill(0);
            vm.set_pointer(stack, pointer);
        }
        machine.set_budget(budget);
        // A restored machine loses all its native code, so tiers that have native code are restored less
        // often.
        let rarity = if self.native == Native::Off { 4 } else { 40 };
        // A pointer on the stack, and C's memory, do not survive in a copy.
        let mut until_restored = slices.as_mut().filter(|_| !self.calls_c).map(|rng| rng.u32(..rarity * 4));
        let slice = |machine: &mut Machine| {
            if until_restored.take_if(|left| *left == 0).is_some() {
                let builder = Machine::builder().native(self.native).host(self.console.clone());
                let mut copy = builder.restore(&machine.save().unwrap()).unwrap();
                copy.set_budget(machine.budget());
                *machine = copy;
                self.restores += 1;
            }
            until_restored.iter_mut().for_each(|left| *left -= 1);
            slices.as_mut().map(|rng| rng.u64(..4096) >> rng.u32(..10))
        };
        let error = machine.call_untidied(main, slice).err().map(|error| (error.kind(), error.to_string()));
        let vm = &mut machine.system().vm;
        let locals = vm.require(Stack::Locals, 0, 0).map_or(0, |pointer| pointer + 3);
        let mut outcome = Observation {
            output: String::from_utf8_lossy(&self.console.take()).into(),
            error,
            pointers: vm.pointers(),
            stacks: [
                vm.contents(Stack::Data).collect(),
                vm.contents(Stack::Loop).collect(),
                (0..locals).map(|slot| vm.load(vm.slot(Stack::Locals, slot))).collect(),
                vm.contents(Stack::Float).collect(),
            ],
            code: vm.bytes()
                [vm.layout().code_address(start)..vm.layout().code_address(vm.get(HERE) as usize)]
                .into(),
            variables: vm.bytes()[vm.get(VARS_HERE) as usize - 512..][..512].into(),
            end_of_memory: vm.bytes()[vm.bytes().len() - 2048..].into(),
        };
        // In a dialect that defines `+L` in Forth, the budget can run out after `+L` has raised the pointer
        // and before it has filled the locals frame. The contents of that frame are then undefined.
        if outcome
            .error
            .as_ref()
            .is_some_and(|(kind, report)| *kind == ErrorKind::OutOfSteps && report.contains("`+L`"))
        {
            outcome.stacks[2].truncate(locals.saturating_sub(FRAME_CELLS));
        }
        if program.uncovers {
            outcome.stacks.iter_mut().filter(|stack| stack.len() > 60_000).for_each(Vec::clear);
            // Keep only the report's first line. The backtrace is read from the return stack, whose slots may
            // be undefined.
            outcome
                .error
                .iter_mut()
                .for_each(|(_, report)| _ = report.split_off(report.find('\n').unwrap_or(0)));
        }
        for stack in &mut outcome.stacks {
            stack.drain(..stack.iter().take_while(|&&cell| cell == 0).count());
        }
        Stack::ALL.into_iter().for_each(|stack| vm.set_pointer(stack, 0));
        Some(outcome)
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[derive(Default)]
struct Tally {
    finished: u64,
    failed: u64,
    stopped: u64,
    compiled_when_hot: u32,
    restores: u64,
}

fn run_batch<G: Generator>(mut generator: G, kind: (Dialect, u32), seed: u64, tally: &mut Tally) {
    let [mut steps, mut metered, mut fast, mut native, mut hot] =
        [Native::Off, Native::Forced, Native::Off, Native::Forced, Native::Hot]
            .map(|native| Subject::new(kind, native, &generator.prelude()));
    steps.machine.tiers().0.update(|it| it.steps = true);
    // Turning the counting of steps on or off discards all native code, so the default tier is sliced either
    // for a whole batch or not at all.
    let (mut rng, slices_hot) = (Rng::with_seed(seed), seed.is_multiple_of(3));
    for number in 1..=G::BATCH {
        let is_long = number == G::BATCH;
        let (program, budget) = (generator.program(is_long), if is_long { LONG_BUDGET } else { G::BUDGET });
        let context = format!("seed {seed}, {kind:?}, from {:?}:\n{}", program.pointers, program.source);
        let Some(expected) = steps.run(&program, Some(budget), None) else { return };
        let ends = !matches!(expected.error, Some((ErrorKind::OutOfSteps, _)));
        let unless_endless = (!ends).then_some(budget);
        hot.machine.tiers().1.set_strategy(if is_long { Strategy::Hot } else { Strategy::Hurried });
        hot.machine.tiers().1.forget_costs();
        let counts_fast = rng.bool();
        for (name, tier, budget, is_sliced) in [
            ("metered native code", &mut metered, Some(budget), rng.bool()),
            (
                "the fast loop",
                &mut fast,
                if counts_fast { Some(budget) } else { unless_endless },
                counts_fast && rng.bool(),
            ),
            ("native code", &mut native, unless_endless, false),
            (
                "the default tier",
                &mut hot,
                if slices_hot { Some(budget) } else { unless_endless },
                slices_hot,
            ),
        ] {
            let outcome = tier.run(&program, budget, is_sliced.then(|| rng.fork()));
            assert_eq!(outcome.as_ref(), Some(&expected), "{name}, sliced: {is_sliced}, {context}");
            assert_eq!(
                tier.machine.budget(),
                budget.and(steps.machine.budget()),
                "steps of {name}, {context}"
            );
        }
        *match expected.error {
            None => &mut tally.finished,
            Some(_) if ends => &mut tally.failed,
            Some(_) => &mut tally.stopped,
        } += 1;
    }
    tally.restores += metered.restores + fast.restores + hot.restores;
    tally.compiled_when_hot += hot.machine.tiers().1.compiled();
    assert!(!crate::jit::IS_SUPPORTED || native.machine.tiers().1.compiled() > G::BATCH as u32 / 2);
}

/// Runs batches until `default_count` programs have run, or as many as `QWC_PROGRAMS` says.
fn run_batches(default_count: u64, run: impl Fn(u64, &mut Tally)) -> (u64, Tally) {
    let (count, mut tally) = (setting("QWC_PROGRAMS", default_count), Tally::default());
    for seed in setting("QWC_SEED", 0).. {
        if tally.finished + tally.failed + tally.stopped >= count {
            break;
        }
        // The verifier rejects code with a panic that does not mention the seed, so the seed is added here.
        let batch = std::panic::catch_unwind(AssertUnwindSafe(|| run(seed, &mut tally)));
        assert!(batch.is_ok(), "`QWC_SEED={seed}` starts with the batch that has failed");
    }
    let Tally { finished, failed, stopped, compiled_when_hot, restores } = tally;
    println!("{finished} programs finished, {failed} failed alike, {stopped} used up their steps alike");
    println!(
        "the default tier compiled {compiled_when_hot} functions; {restores} paused machines were restored"
    );

    assert!(!crate::jit::IS_SUPPORTED || u64::from(compiled_when_hot) > count / 4);
    (count, tally)
}

#[test]
fn tiers_agree_on_wild_programs() {
    let (count, tally) = run_batches(640, |seed, tally| {
        let kind = MACHINES[seed as usize % MACHINES.len()];
        run_batch(Wild::new(seed, kind.0 == Dialect::Forth2012), kind, seed, tally);
    });
    assert!(tally.finished > count / 5 && tally.failed > count / 20, "the programs are too much of one kind");
    assert!(tally.restores > count / 100);
}

fn compare_typed_programs(bits: u32, calls_c: bool) {
    let (count, tally) = run_batches(120, |seed, tally| {
        let before = tally.finished + tally.stopped;
        run_batch(Typed::new(seed, calls_c), (Dialect::Forth2012, bits), seed, tally);
        assert_eq!(
            tally.finished + tally.stopped,
            before + Typed::BATCH,
            "seed {seed} gives a faulty program"
        );
    });
    assert!(tally.finished > count * 9 / 10, "the programs run too long");
    assert!(calls_c || tally.restores > count / 100);
}

#[test]
fn tiers_agree_on_typed_programs_64() {
    compare_typed_programs(64, false);
}

#[test]
fn tiers_agree_on_typed_programs_32() {
    compare_typed_programs(32, false);
}

#[test]
#[cfg(all(feature = "c", unix, target_arch = "x86_64"))]
fn tiers_agree_on_typed_programs_that_call_c() {
    compare_typed_programs(64, true);
}
