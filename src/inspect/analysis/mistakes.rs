//! Decides which errors are mistakes of their own, and which only follow from another or from the closed machine.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::describing::comments_after;
use super::results::{Analysis, Edit, Finding, Fix, SourceFile, Span};
use super::step::{Step, words_in};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, ErrorKind};
use crate::diagnostic::report::{Diagnostic, Severity};
use crate::diagnostic::text::abridged;
use crate::inspect::check;
use crate::inspect::help::hints;
use crate::words::System;

/// The most findings. A hint takes a search of the dictionary, and a file in the wrong dialect has thousands of errors.
const MOST_FINDINGS: usize = 200;
/// The errors that lie in the text itself, whatever the program's data.
const IN_TEXT: [i64; 6] = [
    code::UNBALANCED,
    code::COMPILE_ONLY,
    code::MISSING_NAME,
    code::NAME_TOO_LONG,
    code::INVALID_NAME,
    code::NOT_FOUND,
];
/// The errors that a wrong number of cells leads to.
const OF_STACKS: [i64; 7] = [
    code::STACK_UNDERFLOW,
    code::STACK_OVERFLOW,
    code::RETURN_UNDERFLOW,
    code::FLOAT_UNDERFLOW,
    code::FLOAT_OVERFLOW,
    code::LOOP_STACK,
    code::INVALID_ADDRESS,
];
/// The words that interpret text which a closed machine cannot read.
const LOADERS: [&str; 6] = ["load", "thru", "include-file", "included", "required", "evaluate"];

#[derive(Default)]
pub struct Mistakes {
    /// True once the program's data may differ from that of a real run, so that only mistakes in its text count.
    pub has_diverged: bool,
    /// True once the checker has warned of anything.
    has_warned: bool,
    /// The words, in lower case, of the code that was skipped after the program had diverged.
    doubtfully_skipped: FxHashSet<String>,
    /// The libraries whose `require` has been reported missing.
    missing_libraries: FxHashSet<&'static str>,
}

/// Returns the word of a step, or of its parsed text, that is spelt `name`.
fn find_word(file: &SourceFile, step: &Step, name: &str) -> Option<Range<usize>> {
    words_in(&file.text, step.word.start..step.end())
        .find(|word| file.text[word.clone()].eq_ignore_ascii_case(name))
}

fn add(analysis: &mut Analysis, diagnostic: Diagnostic, span: Span, fixes: Vec<Fix>) {
    // A file that is read twice has its mistakes twice.
    let is_new: bool =
        analysis.findings.iter().all(|it| it.span != span || it.diagnostic.message() != diagnostic.message());
    if is_new && analysis.findings.len() < MOST_FINDINGS {
        analysis.findings.push(Finding { diagnostic, span, fixes });
    }
}

/// Returns the fix for a stack comment that disagrees with the code.
fn fix_comment(analysis: &Analysis, warning: &Diagnostic, name: &Span) -> Option<Fix> {
    let file: &SourceFile = &analysis.files[name.file];
    let range: Range<usize> = comments_after(file, &name.range).next()?;
    let inside: &str = file.text[range.clone()].strip_prefix('(')?.strip_suffix(')')?;
    let text = format!(
        "( {} )",
        check::corrected(inside, warning.true_effect()?, analysis.dialect.row().rules.has_doubles)
    );
    Some(Fix { title: format!("Change the stack comment to `{text}`"), edit: Edit { range, text } })
}

impl Mistakes {
    /// Adds a warning of the checker, or a failed test.
    pub fn add_report(&mut self, analysis: &mut Analysis, report: Diagnostic) {
        let counts: bool = report.severity() == Severity::Warning
            || (report.severity() == Severity::Error && !self.has_diverged);
        if counts
            && analysis.findings.len() < MOST_FINDINGS
            && let Some(span) = report.place().and_then(|place| analysis.span_of(place))
        {
            self.has_warned |= report.severity() == Severity::Warning;
            let fixes: Vec<Fix> = fix_comment(analysis, &report, &span).into_iter().collect();
            add(analysis, report, span, fixes);
        }
    }

    /// Adds an error that has ended a step, unless it `is_consequence` of an earlier one or is no mistake.
    pub fn add_error(
        &mut self,
        analysis: &mut Analysis,
        system: &System,
        step: &Step,
        mut error: Error,
        is_consequence: bool,
    ) {
        let file: &SourceFile = &analysis.files[step.file];
        let word: &str = &file.text[step.word.clone()];
        let undefined: Option<String> = error.take_undefined_word().map(|name| name.to_ascii_lowercase());
        let spelled: Option<Range<usize>> = undefined.as_ref().and_then(|name| find_word(file, step, name));
        let is_loader: bool = LOADERS.iter().any(|name| word.eq_ignore_ascii_case(name));
        let is_number: bool = step.found.is_none() && error.code() == code::OUT_OF_RANGE;
        let is_in_text: bool = spelled.is_some() || is_number || IN_TEXT.contains(&error.code());
        let may_exist = |name: &str| is_argument(name) || self.doubtfully_skipped.contains(name);
        let is_mistake: bool = match error.code() {
            _ if is_consequence
                || error.kind() != ErrorKind::Throw
                || analysis.findings.len() == MOST_FINDINGS =>
            {
                false
            }
            code::UNDEFINED_WORD
                if analysis.unread.is_some() || undefined.as_deref().is_some_and(may_exist) =>
            {
                false
            }
            _ if is_in_text => true,
            code::REFUSED | code::QUIT | code::ABORT | code::ALLOCATE_FAILED | code::RESIZE_FAILED | 0.. => {
                false
            }
            other => {
                !self.has_diverged && error.is_fault() && !(self.has_warned && OF_STACKS.contains(&other))
            }
        };
        if error.code() == code::NOT_FOUND || (is_loader && !is_mistake && undefined.is_none()) {
            analysis.unread.get_or_insert(Span { file: step.file, range: step.word.start..step.end() });
        }
        self.has_diverged |= !step.before.is_open;
        if !is_mistake {
            return;
        }
        let mut fixes: Vec<Fix> = Vec::new();
        if let Some(name) = &undefined {
            let library: Option<&'static str> = hints::missing_library(system, name);
            if library.is_some_and(|library| !self.missing_libraries.insert(library)) {
                return;
            }
            error = error.with_any_hint(hints::hint(system, name));
            fixes.extend(library.map(|library| Fix {
                title: format!("Add `require {library}`"),
                edit: file.require(library),
            }));
            fixes.extend(spelled.clone().zip(hints::nearest_name(&system.vm, &system.outer, name)).map(
                |(range, text)| Fix { title: format!("Change to `{text}`"), edit: Edit { range, text } },
            ));
        }
        let missing_file: Option<Range<usize>> =
            Some(step.parsed.clone()).filter(|name| error.code() == code::NOT_FOUND && !name.is_empty());
        let spelled: Option<Range<usize>> = spelled.or(missing_file);
        let own = Span { file: step.file, range: spelled.clone().unwrap_or(step.word.clone()) };
        let span: Span = error
            .origin()
            .filter(|_| spelled.is_none())
            .and_then(|place| analysis.span_of(place))
            .unwrap_or(own);
        add(analysis, error.diagnostic().clone(), span, fixes);
    }

    /// Takes note of the code that a step such as a false `[if]` has skipped. If the program has diverged, a real run
    /// may define words there.
    pub fn note_skipped(&mut self, file: &SourceFile, step: &Step) {
        if self.has_diverged && step.only_skips() && file.text[step.word.clone()].starts_with('[') {
            let words = words_in(&file.text, step.parsed.clone());
            self.doubtfully_skipped.extend(words.map(|word| file.text[word].to_ascii_lowercase()));
        }
    }

    /// Adds an error that no word has caused, such as a definition that is open at the end of its file.
    pub fn add_unplaced(&mut self, analysis: &mut Analysis, error: &Error) {
        if let Some(span) = error.origin().and_then(|place| analysis.span_of(place)) {
            add(analysis, error.diagnostic().clone(), span, Vec::new());
        }
    }

    /// Reports a definition that is still open where the next one starts.
    pub fn add_unended(&mut self, analysis: &mut Analysis, name: Span) {
        let file: &SourceFile = &analysis.files[name.file];
        let message = format!(
            "unbalanced: the definition of `{}` has no `;`",
            abridged(file.text[name.range.clone()].as_bytes())
        );
        add(
            analysis,
            Diagnostic::new(Severity::Error, message).at(Some(file.place(name.range.clone()))),
            name,
            Vec::new(),
        );
    }
}

/// Returns true for `arg2` and its like, which exist only if the program is given so many arguments.
fn is_argument(name: &str) -> bool {
    name.strip_prefix("arg").is_some_and(|digits| digits.parse::<u8>().is_ok())
}
