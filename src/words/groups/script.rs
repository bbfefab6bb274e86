//! The host word that tells where a script's own arguments start.

use crate::words::system::table;

table! {
    "(script?)" "-- flag"
        "Is command-line string 1 the name of the script?"
        |s| s.vm.push(-i64::from(s.arguments.has_script()));
}
