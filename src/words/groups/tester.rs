//! The words of the library `tester`. They are host words, so they need nothing of a boot file.

use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::report::{Diagnostic, Severity};
use crate::outer::source::parse;
use crate::vm::Vm;
use crate::vm::stack::Stack;
use crate::words::system::{Outcome, System, ToolRequest, table};

/// How far apart floats may be after `set-near`, as a part of the larger.
const TOLERANCE: f64 = 1e-12;

table! {
    "T{"        "--"     "Start a test."
        |s| { s.tester.open = Some(Test { depths: s.vm.depths(), results: None }); Ok(()) };
    "->"        "... --" "Take a test's results; what is expected comes next."
        take_results;
    "}T"        "... --" "End a test, and report it unless the results are those expected."
        |_| Ok(Outcome::Tool(ToolRequest::AtPlace(judge)));
    "testing"   "--"     "Skip the rest of the line, which names the tests that follow."
        |s| parse::skip_line(&mut s.vm, &s.outer.sources);
    "set-near"  "--"     "Let the floats of a test differ by a part in 10^12."
        |s| { s.tester.tolerance = TOLERANCE; Ok(()) };
    "set-exact" "--"     "Require the floats of a test to be equal, as at first."
        |s| { s.tester.tolerance = 0.0; Ok(()) };
}

/// What a part of a test has left on the stacks.
pub struct Results {
    pub(in crate::words) cells: Vec<i64>,
    pub(in crate::words) floats: Vec<f64>,
    /// How many items it has taken that were not its own.
    pub(in crate::words) missing: usize,
}

pub struct Test {
    pub(in crate::words) depths: [i64; 2],
    pub(in crate::words) results: Option<Results>,
}

#[derive(Default)]
pub struct Tester {
    pub(in crate::words) open: Option<Test>,
    pub(in crate::words) tolerance: f64,
    pub(in crate::words) tried: u64,
    pub(in crate::words) failed: u64,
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
            missing => format!("({cells} ){floats}, after taking {missing} from below the test"),
        }
    }
}

impl Tester {
    pub fn abandon_test(&mut self) {
        self.open = None;
    }

    /// Fails if a test has, and starts counting again.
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

fn take_results(System { vm, tester, .. }: &mut System) -> Result<()> {
    let test: &mut Test =
        tester.open.as_mut().filter(|test| test.results.is_none()).ok_or_else(out_of_order)?;
    test.results = Some(Results::take(vm, test.depths)?);
    test.depths = vm.depths();
    Ok(())
}

fn judge(System { vm, world, tester, .. }: &mut System, place: Option<Place>) -> Result<()> {
    let Some(Test { depths, results: Some(results) }) = tester.open.take() else {
        return Err(out_of_order());
    };
    let expected = Results::take(vm, depths)?;
    tester.tried += 1;
    if results.matches(&expected, tester.tolerance) {
        return Ok(());
    }
    tester.failed += 1;
    let failure: Diagnostic = Diagnostic::new(Severity::Error, "this test has failed")
        .at(place)
        .with_note(format!("expected: {}", expected.show()), None)
        .with_note(format!("but got:  {}", results.show()), None);
    world.report(&failure)
}
