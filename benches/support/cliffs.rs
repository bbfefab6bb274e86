//! Programs that are meant to be bad for native code.

use tempfile::TempDir;

use super::peers::{QWC, workloads};
use super::process::Race;
use super::table::{header, mebibytes, ratio, row, seconds};

pub fn cliffs() {
    let scratch = TempDir::new().unwrap();
    header(&["program", "seconds", "over `--no-jit`", "MiB"]);
    for (name, file) in &workloads("cliffs") {
        let commands = [vec![QWC, file], vec![QWC, "--no-jit", file]].map(Some);
        let [native, interpreted] = Race::new(11, scratch.path()).run(commands);
        row(name, &[seconds(native), ratio(native, interpreted), mebibytes(native)]);
    }
}
