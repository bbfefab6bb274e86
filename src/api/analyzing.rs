//! Analysing a program without letting it do anything.

use std::path::{Path, PathBuf};

use super::builder::Builder;
use super::machine::Machine;
use crate::diagnostic::error::Result;
use crate::inspect::analysis::Analyst;
use crate::inspect::analysis::host::Inbox;
use crate::inspect::analysis::results::Analysis;
use crate::inspect::check::Checker;
use crate::outer::map::progress::Warnings;

/// The budget of a custom boot file.
const BOOT_STEPS: u64 = 50_000_000;

/// Loads a program in a closed machine, and returns its mistakes and the meaning of each of its words.
///
/// The program runs as it loads, but it has no input or output, cannot wait, and cannot reach files, the shell or C.
/// Each word of its source has a budget. After an error, the analysis goes on with the rest of the text.
///
/// ```
/// use std::path::Path;
/// use qwc::{Analyzer, Host, Machine};
///
/// struct Editor;
///
/// impl Host for Editor {
///     fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
///         (path == "draft.fth").then(|| ": square ( n -- n ) dupp * ;  : cube dup square * ;".into())
///     }
/// }
///
/// let analysis = Analyzer::new(Machine::builder().host(Editor)).analyze("draft.fth")?;
/// assert_eq!(analysis.findings.len(), 1);
/// assert_eq!(analysis.findings[0].fixes[0].edit.text, "dup");
/// # Ok::<(), qwc::Error>(())
/// ```
#[must_use]
pub struct Analyzer {
    builder: Builder,
    libraries: Vec<Vec<u8>>,
    last_file: Option<PathBuf>,
    reports_redefinitions: bool,
}

impl Analyzer {
    /// Returns an analyzer that uses the builder's dialect, sizes, boot file, library folders and interrupter.
    ///
    /// Source files come from [`Host::source`](crate::Host::source), and then from the disk if the builder allows
    /// [`Access::Files`](crate::Access::Files). Nothing else is taken from the builder's host and grants.
    pub fn new(builder: Builder) -> Self {
        Self { builder, libraries: Vec::new(), last_file: None, reports_redefinitions: false }
    }

    /// Loads a file or a bundled library before the program.
    pub fn require(mut self, name: impl Into<Vec<u8>>) -> Self {
        self.libraries.push(name.into());
        self
    }

    /// Ends the analysis when this file, which the program includes, has been read to its end.
    pub fn stop_after(self, file: impl Into<PathBuf>) -> Self {
        Self { last_file: Some(file.into()), ..self }
    }

    /// Also warns of each name that is defined again.
    pub fn report_redefinitions(self) -> Self {
        Self { reports_redefinitions: true, ..self }
    }

    /// Analyses the program that starts in `file`. Fails only if the machine cannot be made, or if that file or a library
    /// cannot be read.
    pub fn analyze(self, file: impl AsRef<Path>) -> Result<Analysis> {
        let inbox = Inbox::default();
        let arguments: [&[u8]; 2] = [b"qwc", file.as_ref().as_os_str().as_encoded_bytes()];
        let mut machine: Machine =
            self.builder.closed(inbox.clone()).arguments(arguments).budget(BOOT_STEPS).build()?;
        machine.warn_about(Warnings::All);
        let analyst = Analyst::new(&mut machine.engine.system, inbox, self.last_file.as_deref());
        let checker = Checker::for_analysis(self.reports_redefinitions);
        machine.engine.tools.update(|it| it.analysis = Some(Box::new((analyst, checker))));
        self.libraries.iter().try_for_each(|name| machine.require(name))?;
        let outcome: Result<()> = machine.run_file(file);
        let analysis = machine.engine.tools.update(|it| it.analysis.take());
        analysis.map_or(Ok(Analysis::default()), |mut both| {
            both.0.finish(&mut machine.engine.system, &mut both.1, outcome)
        })
    }
}
