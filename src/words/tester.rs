//! The state of the library `tester`: the test in progress, and the counts of tests run and failed.

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::report::{Diagnostic, Severity};
use crate::host::World;
#[cfg(feature = "image")]
use crate::image::format;
use crate::vm::Vm;
use crate::vm::stack::Stack;

/// How far floats may differ after `set-near`, as a fraction of the larger one.
const TOLERANCE: f64 = 1e-12;

/// The items that one side of a test's `->` has left on the stacks.
struct Results {
    cells: Vec<i64>,
    floats: Vec<f64>,
    /// How many items the code has consumed from below the depths at which it started.
    missing: usize,
}

struct Test {
    depths: [i64; 2],
    results: Option<Results>,
}

#[derive(Default)]
pub struct Tester {
    open: Option<Test>,
    tolerance: f64,
    tried: u64,
    failed: u64,
}

impl Results {
    fn take(vm: &mut Vm, depths: [i64; 2]) -> Result<Self> {
        let (mut taken, mut missing): ([Vec<i64>; 2], usize) = Default::default();
        for ((stack, base), taken) in [Stack::Data, Stack::Float].into_iter().zip(depths).zip(&mut taken) {
            let (depth, base): (usize, usize) = (vm.require(stack, 0, 0)?, base.max(0).to_usize());
            missing += base.saturating_sub(depth);
            *taken = vm.contents(stack).skip(base).collect();
            vm.meter_mut().spend(depth as u64)?;
            vm.set_pointer(stack, depth.min(base) as i64);
        }
        let [cells, floats] = taken;
        Ok(Self {
            cells,
            floats: floats.into_iter().map(|bits| f64::from_bits(bits as u64)).collect(),
            missing,
        })
    }

    fn matches(&self, other: &Self, tolerance: f64) -> bool {
        let is_near = |(a, b): (&f64, &f64)| {
            a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() < tolerance * a.abs().max(b.abs())
        };
        let has_same_cells: bool = self.cells == other.cells && self.missing + other.missing == 0;
        has_same_cells
            && self.floats.len() == other.floats.len()
            && self.floats.iter().zip(&other.floats).all(is_near)
    }

    fn show(&self) -> String {
        let cells: String = self.cells.iter().map(|cell| format!(" {cell}")).collect();
        let floats: String = self.floats.iter().map(|float| format!(" {float:?}")).collect();
        let floats: String = if floats.is_empty() { floats } else { format!(" ( F:{floats} )") };
        match self.missing {
            0 => format!("({cells} ){floats}"),
            missing => format!("({cells} ){floats}, and has taken {missing} from below `T{{`"),
        }
    }
}

impl Tester {
    pub fn begin_test(&mut self, vm: &Vm) {
        self.open = Some(Test { depths: vm.depths(), results: None });
    }

    pub fn take_results(&mut self, vm: &mut Vm) -> Result<()> {
        let test: &mut Test =
            self.open.as_mut().filter(|test| test.results.is_none()).ok_or_else(out_of_order)?;
        test.results = Some(Results::take(vm, test.depths)?);
        test.depths = vm.depths();
        Ok(())
    }

    /// Ends a test, and reports a failure unless the results equal the expected ones.
    pub fn judge(&mut self, vm: &mut Vm, world: &mut World, place: Option<Place>) -> Result<()> {
        let Some(Test { depths, results: Some(results) }) = self.open.take() else {
            return Err(out_of_order());
        };
        let expected = Results::take(vm, depths)?;
        self.tried += 1;
        if results.matches(&expected, self.tolerance) {
            return Ok(());
        }
        self.failed += 1;
        let failure: Diagnostic = Diagnostic::new(Severity::Error, "this test has failed")
            .at(place)
            .with_note(format!("expected: {}", expected.show()), None)
            .with_note(format!("but got:  {}", results.show()), None);
        world.report(&failure)
    }

    pub fn set_near(&mut self, is_near: bool) {
        self.tolerance = if is_near { TOLERANCE } else { 0.0 };
    }

    pub fn abandon_test(&mut self) {
        self.open = None;
    }

    /// Fails if any test has failed or the last test is unfinished. Resets the counts in either case.
    pub fn verdict(&mut self) -> Result<()> {
        match (std::mem::take(&mut self.failed), std::mem::take(&mut self.tried)) {
            _ if self.open.take().is_some() => {
                Err(Error::new(code::UNBALANCED, "unbalanced: the last test has no `}T`"))
            }
            (0, _) => Ok(()),
            (failed, tried) => {
                Err(Error::new(code::ABORT_MESSAGE, format!("{failed} of {tried} tests failed")))
            }
        }
    }
}

fn out_of_order() -> Error {
    Error::new(code::UNBALANCED, "unbalanced: a test is `T{ code -> results }T`")
}

#[cfg(feature = "image")]
impl Tester {
    pub fn save(&self) -> format::Tester {
        let results: Option<&Results> = self.open.as_ref().and_then(|test| test.results.as_ref());
        format::Tester {
            tolerance: self.tolerance,
            tried: self.tried as u32,
            failed: self.failed as u32,
            depths: self.open.as_ref().map(|test| test.depths),
            results: results.map(|it| (it.cells.clone(), it.floats.clone(), it.missing as u32)),
        }
    }

    pub fn restore(saved: &format::Tester) -> Self {
        let results: Option<Results> = saved.results.clone().map(|(cells, floats, missing)| Results {
            cells,
            floats,
            missing: (missing as u16).into(),
        });
        let open: Option<Test> = saved.depths.map(|depths| Test { depths, results });
        Self { open, tolerance: saved.tolerance, tried: saved.tried.into(), failed: saved.failed.into() }
    }
}
