//! The end of a program.

use super::data::Word;
use super::machine::Machine;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::outer::variables::AT_END;

/// Joins the errors of several steps. A request to exit counts only if no step has failed.
fn joined(results: impl IntoIterator<Item = Result<()>>) -> Result<()> {
    let (exits, errors): (Vec<Error>, Vec<Error>) = results
        .into_iter()
        .filter_map(Result::err)
        .partition(|error| matches!(error.kind(), ErrorKind::Exit(_)));
    let exit: Option<Error> = exits.into_iter().rfind(|exit| exit.kind() != ErrorKind::Exit(0));
    errors.into_iter().reduce(Error::followed_by).or(exit).map_or(Ok(()), Err)
}

impl Machine {
    /// Does the work that is due at the end of a program. This runs the words that `at-exit` was given, saves
    /// standard Forth's changed blocks, and closes the pipes that are still open.
    ///
    /// Also returns an error if a test of the library `tester` has failed, or if a task has failed and was
    /// never awaited. A machine that was built [for saving](crate::Builder::for_saving) keeps its exit words
    /// for the image.
    pub fn finish(&mut self) -> Result<()> {
        let exited: Result<()> =
            if self.engine.system.arguments.is_saving { Ok(()) } else { self.run_exit_words() };
        let saved: Result<()> = match self.engine.system.vm.get(AT_END) {
            0 => Ok(()),
            token => self.call(Word::from_token(token)),
        };
        let closed: Result<()> = self.engine.system.world.finish_commands();
        joined([
            exited,
            self.engine.scheduler.report_failures(),
            saved,
            closed,
            self.engine.system.tester.verdict(),
        ])
    }

    /// Ends a program that gets no [`Machine::finish`], such as one that was interrupted. This runs the words
    /// that `at-exit` was given, and stops the commands of the pipes that are still open.
    pub fn abandon(&mut self) -> Result<()> {
        let exited: Result<()> = self.run_exit_words();
        self.engine.system.world.stop_commands();
        exited
    }

    /// Runs each exit word once, the last first. An error in one word does not stop the others, unless they keep
    /// adding more.
    fn run_exit_words(&mut self) -> Result<()> {
        let (mut results, allowed): (Vec<Result<()>>, usize) =
            (Vec::new(), self.engine.system.exit_words.len());
        while results.len() <= allowed
            && let Some(token) = self.engine.system.exit_words.pop()
        {
            results.extend(self.call(Word::from_token(token)).err().map(Err));
        }
        joined(results)
    }
}
