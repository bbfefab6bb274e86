//! What the server offers, and the function that answers each request.

use std::rc::Rc;

use gen_lsp_types as lsp;
use lsp_server::ErrorCode;
use qwc::Interrupter;
use serde_json::{Value, json};

use super::documents::Documents;
use super::positions::{View, path_of};
use super::{appearance, diagnostics, navigation, words};
use crate::cli::project::Examined;

pub type Answer = Result<Value, (ErrorCode, String)>;

pub fn capabilities(encoding: &str) -> Value {
    json!({
        "positionEncoding": encoding,
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::Incremental, "save": true },
        "codeActionProvider": { "codeActionKinds": [lsp::CodeActionKind::QuickFix] },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentRangeFormattingProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": {
            "legend": { "tokenTypes": appearance::TOKEN_TYPES, "tokenModifiers": appearance::TOKEN_MODIFIERS },
            "full": true,
        },
        "workspaceSymbolProvider": true,
    })
}

fn parsed<R: lsp::Request>(params: &Value) -> Result<R::Params, (ErrorCode, String)> {
    serde_json::from_value(params.clone()).map_err(|problem| (ErrorCode::InvalidParams, problem.to_string()))
}

/// Answers a request about one document. The answer is null if the document cannot be analysed.
fn about_document<R: lsp::Request>(
    documents: &mut Documents,
    params: &Value,
    answer: impl FnOnce(&mut Documents, &Examined, &View, R::Params) -> Result<Value, String>,
) -> Answer {
    let (uri, params) =
        (params["textDocument"]["uri"].as_str().unwrap_or_default().into(), parsed::<R>(params)?);
    let Ok(examined): Result<Rc<Examined>, String> =
        documents.examine(&path_of(&uri), &Interrupter::default())
    else {
        return Ok(Value::Null);
    };
    let view: View = documents.view(&examined.analysis.files[examined.file]);
    answer(documents, &examined, &view, params).map_err(|reason| (ErrorCode::RequestFailed, reason))
}

pub fn answer(documents: &mut Documents, method: &str, params: &Value) -> Answer {
    macro_rules! about_documents {
        (|$documents:ident, $examined:ident, $view:ident, $params:ident| $($request:ident => $answer:expr,)*) => {
            $(if method == <lsp::$request as lsp::Request>::METHOD.as_str() {
                #[allow(unused_variables, reason = "each answer needs only some of the arguments")]
                return about_document::<lsp::$request>(documents, params, |$documents, $examined, $view, $params| Ok(json!($answer)));
            })*
        };
    }
    about_documents! { |documents, examined, view, params|
        CodeActionRequest => diagnostics::quick_fixes(documents, examined, view, params.range),
        CompletionRequest => words::completion(examined, view, params.text_document_position_params.position),
        DefinitionRequest => navigation::definition(documents, &examined.analysis, view, params.text_document_position_params.position),
        DocumentFormattingRequest => appearance::indentation(view, &params.options, None),
        DocumentHighlightRequest => navigation::highlights(view, params.text_document_position_params.position),
        DocumentRangeFormattingRequest => appearance::indentation(view, &params.options, Some(params.range)),
        DocumentSymbolRequest => navigation::outline(&examined.analysis, view),
        FoldingRangeRequest => appearance::folding_ranges(view),
        HoverRequest => words::hover(&examined.analysis, view, params.text_document_position_params.position),
        InlayHintRequest => appearance::inlay_hints(view, params.range),
        PrepareRenameRequest => view.range(&navigation::renamable(&examined.analysis, view, params.text_document_position_params.position)?.0.range),
        ReferencesRequest => navigation::references(documents, examined, view, &params),
        RenameRequest => navigation::rename(documents, examined, view, &params)?,
        SemanticTokensRequest => appearance::semantic_tokens(&examined.analysis, view),
    }
    match method {
        "workspace/symbol" => Ok(json!(navigation::workspace_symbols(
            documents,
            &parsed::<lsp::WorkspaceSymbolRequest>(params)?.query
        ))),
        _ => Err((ErrorCode::MethodNotFound, format!("qwc has no method `{method}`"))),
    }
}
