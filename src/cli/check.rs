//! `qwc --check`, which prints the mistakes that an analysis finds.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use qwc::Interrupter;

use super::options::Options;
use super::project::{Examined, Project, absolute};
use super::screen;
use super::targets::BadUsage;

/// Checks the files that the options name. Returns 1 if there is any mistake, and 2 if a file cannot be checked.
pub fn check(options: &Options) -> anyhow::Result<i32> {
    let is_option = |name: &&OsString| name.as_encoded_bytes().starts_with(b"-");
    if let Some(option) = options.rest.iter().find(is_option) {
        Err(BadUsage(format!(
            "`{}` is not a file; `--check` takes its options before the files",
            option.display()
        )))?;
    }
    let folder: Option<PathBuf> = env::current_dir().ok();
    let mut project = Project::new(options.clone(), folder.iter().cloned().collect(), folder);
    let (mut seen, mut status): (BTreeSet<(PathBuf, usize, String)>, i32) = (BTreeSet::new(), 0);
    for name in &options.rest {
        let examined: Examined = match project.examine(&absolute(Path::new(name)), &Interrupter::default()) {
            Ok(examined) => examined,
            Err(error) => {
                let report: String = error.to_string();
                screen::report(&if error.is::<qwc::Error>() { report } else { format!("error: {report}") });
                status = 2;
                continue;
            }
        };
        for finding in examined.findings() {
            let file: PathBuf = absolute(&examined.analysis.files[finding.span.file].path);
            if seen.insert((file, finding.span.range.start, finding.diagnostic.message().into())) {
                screen::report(&finding.diagnostic.to_string());
                status = status.max(1);
            }
        }
        if let Some((shortfall, is_mistake)) = examined.shortfall() {
            screen::report(&format!(
                "{}: {}: {shortfall}",
                name.display(),
                if is_mistake { "warning" } else { "note" }
            ));
            status = status.max(is_mistake.into());
        }
    }
    Ok(status)
}
