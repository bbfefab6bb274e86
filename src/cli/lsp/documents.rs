//! The texts that the editor has open, and their analyses.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use gen_lsp_types as lsp;
use qwc::{Interrupter, SourceFile};

use super::positions::{Encoding, View, path_of, uri_of};
use crate::cli::project::{Examined, Project, absolute, index_of};

/// The most bytes of a text that is analysed. A request must wait for the analysis, which takes about a second at this size.
const LARGEST_TEXT: usize = 4 << 20;

/// An analysis, or the reason why there is none.
pub type Outcome = Result<Rc<Examined>, String>;

pub struct Document {
    pub uri: lsp::Uri,
    pub version: i32,
    text: Arc<str>,
    pub outcome: Option<Outcome>,
    /// True if the client has not had the diagnostics of the latest outcome.
    pub is_due: bool,
}

pub struct Documents {
    pub project: Project,
    pub encoding: Encoding,
    pub open: BTreeMap<PathBuf, Document>,
    /// The document that has changed last, which is analysed first.
    latest: PathBuf,
}

impl Documents {
    pub fn new(project: Project, encoding: Encoding) -> Self {
        Self { project, encoding, open: BTreeMap::new(), latest: PathBuf::new() }
    }

    pub fn view<'a>(&self, file: &'a SourceFile) -> View<'a> {
        let path: PathBuf = absolute(&file.path);
        let open: Option<&Document> = self.open.get(&path);
        let draft: &str = open.map_or("", |it| &it.text);
        View::new(file, open.map_or_else(|| uri_of(&path), |it| it.uri.clone()), self.encoding, draft)
    }

    /// Discards the analyses that have read `changed`, or all of them.
    pub fn invalidate(&mut self, changed: Option<&Path>) {
        for document in self.open.values_mut() {
            let examined: Option<&Rc<Examined>> = document.outcome.as_ref().and_then(|it| it.as_ref().ok());
            if examined
                .zip(changed)
                .is_none_or(|(examined, changed)| index_of(&examined.analysis, changed).is_some())
            {
                (document.outcome, document.is_due) = (None, true);
            }
        }
    }

    pub fn set(&mut self, uri: lsp::Uri, version: i32, text: Arc<str>) {
        let path: PathBuf = path_of(&uri);
        let affects_all: bool = self.project.set_text(&path, Some(text.clone()));
        self.open.insert(path.clone(), Document { uri, version, text, outcome: None, is_due: true });
        self.invalidate((!affects_all).then_some(&path));
        self.latest = path;
    }

    pub fn change(
        &mut self,
        lsp::DidChangeTextDocumentParams { text_document, content_changes }: lsp::DidChangeTextDocumentParams,
    ) {
        use lsp::TextDocumentContentChangeEvent::{
            TextDocumentContentChangePartial, TextDocumentContentChangeWholeDocument,
        };
        let uri: lsp::Uri = text_document.text_document_identifier.uri;
        let Some(mut text) = self.open.get(&path_of(&uri)).map(|it| it.text.to_string()) else { return };
        for change in content_changes {
            match change {
                TextDocumentContentChangeWholeDocument(whole) => text = whole.text,
                TextDocumentContentChangePartial(part) => {
                    let [start, end] =
                        [part.range.start, part.range.end].map(|it| self.encoding.offset_in_draft(&text, it));
                    text.replace_range(start.min(end)..start.max(end), &part.text);
                }
            }
        }
        self.set(uri, text_document.version, text.into());
    }

    pub fn close(&mut self, uri: &lsp::Uri) {
        let path: PathBuf = path_of(uri);
        self.project.set_text(&path, None);
        self.open.remove(&path);
        self.invalidate(Some(&path));
    }

    pub fn next_due(&self) -> Option<PathBuf> {
        let all = self.open.get_key_value(&self.latest).into_iter().chain(&self.open);
        all.filter(|(_, document)| document.is_due).map(|(path, _)| path.clone()).next()
    }

    /// Returns the analysis of a file, which need not be open.
    pub fn examine(&mut self, path: &Path, interrupter: &Interrupter) -> Outcome {
        let outcome: Outcome = match self.open.get(path) {
            Some(Document { outcome: Some(outcome), .. }) => return outcome.clone(),
            Some(document) if document.text.len() > LARGEST_TEXT => {
                Err("the file is larger than 4 MiB".into())
            }
            _ => self.project.examine(path, interrupter).map(Rc::new).map_err(|error| {
                match error.downcast_ref::<qwc::Error>() {
                    Some(error) => error.message().into(),
                    None => error.to_string(),
                }
            }),
        };
        self.open.get_mut(path).into_iter().for_each(|document| document.outcome = Some(outcome.clone()));
        outcome
    }
}
