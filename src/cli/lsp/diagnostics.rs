//! Diagnostics, and the quick fixes for them.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use qwc::{Analysis, Finding, Note, Severity, Span};

use super::documents::{Document, Documents};
use super::positions::{View, uri_of};
use crate::cli::project::{Examined, absolute};

/// The diagnostics that the client has.
#[derive(Default)]
pub struct Published {
    /// For each open document, the diagnostics in the files that it loads and that are not open.
    of_others: BTreeMap<PathBuf, BTreeMap<PathBuf, Vec<lsp::Diagnostic>>>,
}

fn diagnostic(documents: &Documents, analysis: &Analysis, finding: &Finding) -> lsp::Diagnostic {
    let report = &finding.diagnostic;
    let located = |note: &Note| {
        let Span { file, range, .. } = analysis.span_of(note.place()?)?;
        let location: lsp::Location = documents.view(&analysis.files[file]).location(&range);
        Some(lsp::DiagnosticRelatedInformation { location, message: format!("{} here", note.text()) })
    };
    let notes = report.notes().iter().filter(|note| note.place().is_none()).map(Note::text);
    let lines: Vec<&str> = [report.message()].into_iter().chain(notes).chain(report.hint()).collect();
    let is_error: bool = report.severity() == Severity::Error;
    lsp::Diagnostic {
        range: documents.view(&analysis.files[finding.span.file]).range(&finding.span.range),
        severity: Some(if is_error {
            lsp::DiagnosticSeverity::Error
        } else {
            lsp::DiagnosticSeverity::Warning
        }),
        source: Some("qwc".into()),
        message: lines.join("\n").into(),
        related_information: Some(report.notes().iter().filter_map(located).collect::<Vec<_>>())
            .filter(|all| !all.is_empty()),
        ..lsp::Diagnostic::default()
    }
}

fn remark(message: String) -> lsp::Diagnostic {
    let (severity, source) = (Some(lsp::DiagnosticSeverity::Information), Some("qwc".into()));
    lsp::Diagnostic { severity, source, message: message.into(), ..lsp::Diagnostic::default() }
}

impl Published {
    /// Returns the notifications for a document that has been analysed or closed.
    pub fn update(
        &mut self,
        documents: &Documents,
        path: &Path,
        uri: lsp::Uri,
    ) -> Vec<lsp::PublishDiagnosticsParams> {
        let (mut own, mut others): (Vec<lsp::Diagnostic>, BTreeMap<PathBuf, Vec<lsp::Diagnostic>>) =
            Default::default();
        let document: Option<&Document> = documents.open.get(path);
        match document.and_then(|it| it.outcome.as_ref()) {
            Some(Ok(examined)) => {
                for finding in examined.findings() {
                    let file: PathBuf = absolute(&examined.analysis.files[finding.span.file].path);
                    let list: &mut Vec<lsp::Diagnostic> =
                        if file == path { &mut own } else { others.entry(file).or_default() };
                    list.push(diagnostic(documents, &examined.analysis, finding));
                }
                own.extend(examined.shortfall().map(|(shortfall, _)| remark(shortfall)));
            }
            Some(Err(reason)) => own.push(remark(format!("this file is not analysed: {reason}"))),
            None => {}
        }
        let old: BTreeMap<PathBuf, Vec<lsp::Diagnostic>> = self.of_others.remove(path).unwrap_or_default();
        let changed = old
            .keys()
            .filter(|file| !others.contains_key(*file))
            .chain(others.keys().filter(|file| old.get(*file) != others.get(*file)));
        let changed: Vec<PathBuf> =
            changed.filter(|file| !documents.open.contains_key(*file)).cloned().collect();
        self.of_others.extend(document.map(|_| (path.into(), others)));
        let of_closed =
            |file: &Path| self.of_others.values().find_map(|it| it.get(file)).cloned().unwrap_or_default();
        let diagnostics: Vec<lsp::Diagnostic> = if document.is_some() { own } else { of_closed(path) };
        let first =
            lsp::PublishDiagnosticsParams { uri, version: document.map(|it| it.version), diagnostics };
        let rest = changed.iter().map(|file| lsp::PublishDiagnosticsParams {
            uri: uri_of(file),
            version: None,
            diagnostics: of_closed(file),
        });
        [first].into_iter().chain(rest).collect()
    }
}

pub fn quick_fixes(
    documents: &Documents,
    examined: &Examined,
    view: &View,
    range: lsp::Range,
) -> Vec<lsp::CodeActionResponse> {
    let wanted: Range<usize> = view.bytes(range);
    let is_near = |finding: &&Finding| {
        let line: Range<usize> = view.file.line(view.file.line_at(finding.span.range.start));
        finding.span.file == examined.file && wanted.start <= line.end && line.start <= wanted.end
    };
    let mut near: Vec<&Finding> = examined.findings().filter(is_near).collect();
    near.sort_by_key(|finding| finding.span.range.start.abs_diff(wanted.start));
    let fixes =
        near.into_iter().flat_map(|finding| finding.fixes.iter().enumerate().map(move |fix| (finding, fix)));
    let actions = fixes.map(|(finding, (rank, fix))| lsp::CodeAction {
        title: fix.title.clone(),
        kind: Some(lsp::CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostic(documents, &examined.analysis, finding)]),
        is_preferred: Some(rank == 0),
        edit: Some(lsp::WorkspaceEdit {
            changes: Some(HashMap::from([(view.uri.clone(), vec![view.edit(&fix.edit)])])),
            ..lsp::WorkspaceEdit::default()
        }),
        ..lsp::CodeAction::default()
    });
    actions.map(Into::into).collect()
}
