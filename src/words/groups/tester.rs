//! The words of the library `tester`. They are host words so that they work under any boot file.

use crate::outer::source::parse;
use crate::words::system::{Outcome, ToolRequest, table};

table! {
    "T{" "--"
        "Start a test, which has the form `T{ code -> results }T`."
        |s| { s.tester.begin_test(&s.vm); Ok(()) };
    "->" "... --"
        "Record the results of a test's code. The expected results come next."
        |s| s.tester.take_results(&mut s.vm);
    "}T" "... --"
        "End a test, and report a failure unless the results equal the expected ones."
        |_| Ok(Outcome::Tool(ToolRequest::AtPlace(|s, place| s.tester.judge(&mut s.vm, &mut s.world, place))));
    "testing" "\"text\" --"
        "Skip the rest of the line, which describes the tests that follow."
        |s| parse::skip_line(&mut s.vm, &s.outer.sources);
    "set-near" "--"
        "Let the floats in a test differ from the expected ones by one part in 10^12."
        |s| { s.tester.set_near(true); Ok(()) };
    "set-exact" "--"
        "Require the floats in a test to equal the expected ones. This is the default."
        |s| { s.tester.set_near(false); Ok(()) };
}
