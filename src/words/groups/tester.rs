//! The words of the library `tester`. They are host words, so they need nothing of a boot file.

use crate::outer::source::parse;
use crate::words::system::{Outcome, ToolRequest, table};

table! {
    "T{"        "--"     "Start a test."
        |s| { s.tester.begin_test(&s.vm); Ok(()) };
    "->"        "... --" "Take a test's results; what is expected comes next."
        |s| s.tester.take_results(&mut s.vm);
    "}T"        "... --" "End a test, and report it unless the results are those expected."
        |_| Ok(Outcome::Tool(ToolRequest::AtPlace(|s, place| s.tester.judge(&mut s.vm, &mut s.world, place))));
    "testing"   "--"     "Skip the rest of the line, which names the tests that follow."
        |s| parse::skip_line(&mut s.vm, &s.outer.sources);
    "set-near"  "--"     "Let the floats of a test differ by a part in 10^12."
        |s| { s.tester.set_near(true); Ok(()) };
    "set-exact" "--"     "Require the floats of a test to be equal, as at first."
        |s| { s.tester.set_near(false); Ok(()) };
}
