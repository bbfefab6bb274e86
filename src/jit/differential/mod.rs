//! Random programs must do the same in every tier: output, stacks, memory, error and steps.
//!
//! `QWC_PROGRAMS` sets how many are tried, and `QWC_SEED` the first seed.

mod programs;

use crate::vm::layout::{MEM, Stack, Variable};
use crate::{Capture, Dialect, ErrorKind, Machine, Native};
use programs::Generator;

/// Programs share a machine in batches, so that the boot file's words are compiled only once.
const BATCH: u64 = 40;
const BUDGET: u64 = 30_000;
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
struct Outcome {
    output: String,
    error: Option<(ErrorKind, String)>,
    pointers: [i64; 4],
    stacks: [Vec<i64>; 3],
    code: Vec<u8>,
    variables: Vec<u8>,
}

struct Tier {
    machine: Machine,
    console: Capture,
}

impl Tier {
    fn new((dialect, bits): (Dialect, u32), native: Native, prelude: &str) -> Self {
        let console = Capture::default();
        let builder = Machine::builder().dialect(dialect).cell_bits(bits).memory(4 << 20);
        let mut machine = builder.native(native).host(console.clone()).build().unwrap();
        machine.eval(prelude).unwrap();
        Self { machine, console }
    }

    /// Runs `main` without the tidying that would empty the stacks after an error.
    fn run(&mut self, source: &str, budget: Option<u64>) -> Outcome {
        let machine = &mut self.machine;
        machine.set_budget(budget.map(|_| u64::MAX));
        let start = MEM + machine.vm.layout.cell * machine.vm.get(Variable::Here) as usize;
        machine.eval(source).unwrap_or_else(|error| panic!("{error}\n{source}"));
        // Every other program keeps some of its words interpreted, so that the tiers call each other.
        let cells = (start - MEM) / machine.vm.layout.cell..machine.vm.get(Variable::Here) as usize;
        for cell in cells.filter(|cell| source.len().is_multiple_of(2) && cell.is_multiple_of(3)) {
            (0..4).for_each(|_| machine.jit.set_back(cell));
        }
        let main = machine.find("main").unwrap().token();
        machine.set_budget(budget);
        let error = machine.execute(main).err().map(|error| (error.kind(), error.to_string()));
        let vm = &machine.vm;
        let locals = vm.require(Stack::Locals, 0, 0).map_or(0, |pointer| pointer + 3);
        let outcome = Outcome {
            output: String::from_utf8_lossy(&self.console.take()).into(),
            error,
            pointers: vm.pointers(),
            stacks: [
                vm.contents(Stack::Data).collect(),
                vm.contents(Stack::Loop).collect(),
                (0..locals).map(|slot| vm.load(vm.slot(Stack::Locals, slot))).collect(),
            ],
            code: vm.bytes()[start..MEM + vm.layout.cell * vm.get(Variable::Here) as usize].into(),
            variables: vm.bytes()[vm.get(Variable::VarsHere) as usize - 512..][..512].into(),
        };
        Stack::ALL.into_iter().for_each(|stack| machine.vm.set_pointer(stack, 0));
        outcome
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn tiers_agree() {
    let (first, count) = (setting("QWC_SEED", 0), setting("QWC_PROGRAMS", 640));
    let (mut finished, mut failed, mut stopped) = (0, 0, 0);
    for seed in first..first + count.div_ceil(BATCH) {
        let kind = MACHINES[seed as usize % MACHINES.len()];
        let mut generator = Generator::new(seed, kind.0 == Dialect::Forth2012);
        let [mut steps, mut metered, mut fast, mut native] =
            [Native::Off, Native::Forced, Native::Off, Native::Forced]
                .map(|native| Tier::new(kind, native, generator.prelude()));
        for _ in 0..BATCH {
            let source = generator.program();
            let expected = steps.run(&source, Some(BUDGET));
            let ends = !matches!(expected.error, Some((ErrorKind::OutOfSteps, _)));
            let unless_endless = (!ends).then_some(BUDGET);
            for (name, tier, budget) in [
                ("metered native code", &mut metered, Some(BUDGET)),
                ("the fast loop", &mut fast, unless_endless),
                ("native code", &mut native, unless_endless),
            ] {
                assert_eq!(tier.run(&source, budget), expected, "{name}, seed {seed}, {kind:?}:\n{source}");
            }
            assert_eq!(metered.machine.budget(), steps.machine.budget(), "steps, seed {seed}:\n{source}");
            *match expected.error {
                None => &mut finished,
                Some(_) if ends => &mut failed,
                Some(_) => &mut stopped,
            } += 1;
        }
        assert!(!cfg!(target_arch = "x86_64") || native.machine.jit.compiled > BATCH as u32);
    }
    println!("{finished} programs finished, {failed} failed alike, {stopped} used up their steps alike");
    assert!(finished > count / 5 && failed > count / 20, "the programs are too much of one kind");
}
