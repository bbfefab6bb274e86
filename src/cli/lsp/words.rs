//! Hover and completion.

use std::ops::Range;

use gen_lsp_types as lsp;
use qwc::{Analysis, Home, Symbol, SymbolKind, TokenKind};

use super::positions::View;
use crate::cli::project::Examined;

const LOADING: [&str; 3] = ["require", "include", "needs"];

pub fn hover(analysis: &Analysis, view: &View, position: lsp::Position) -> Option<lsp::Hover> {
    let token = view.file.token_at(view.offset(position))?;
    let symbol: &Symbol = &analysis.symbols[token.kind.symbol()?];
    let paragraphs =
        [format!("```forth\n{}\n```", symbol.heading()), symbol.description.clone(), analysis.whence(symbol)];
    let value: String =
        paragraphs.into_iter().filter(|text| !text.is_empty()).collect::<Vec<String>>().join("\n\n");
    Some(lsp::Hover {
        contents: lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }.into(),
        range: Some(view.range(&token.range)),
    })
}

fn item(label: &str, range: lsp::Range, kind: lsp::CompletionItemKind, rank: usize) -> lsp::CompletionItem {
    lsp::CompletionItem {
        label: label.into(),
        kind: Some(kind),
        sort_text: Some(format!("{rank}{label}")),
        // An editor's idea of a word leaves out the punctuation that Forth's names have.
        text_edit: Some(lsp::TextEdit { range, new_text: label.into() }.into()),
        ..lsp::CompletionItem::default()
    }
}

fn word_item(symbol: &Symbol, range: lsp::Range, rank: usize) -> lsp::CompletionItem {
    let kind: lsp::CompletionItemKind = match symbol.kind {
        SymbolKind::Variable | SymbolKind::Local => lsp::CompletionItemKind::Variable,
        SymbolKind::Constant => lsp::CompletionItemKind::Constant,
        _ => lsp::CompletionItemKind::Function,
    };
    lsp::CompletionItem {
        detail: (!symbol.effect.is_empty()).then(|| format!("( {} )", symbol.effect)),
        documentation: (!symbol.description.is_empty()).then(|| symbol.description.clone().into()),
        ..item(&symbol.name, range, kind, rank)
    }
}

pub fn completion(
    Examined { analysis, file, .. }: &Examined,
    view: &View,
    position: lsp::Position,
) -> lsp::CompletionList {
    let offset: usize = view.offset(position);
    let line: &str = &view.file.text[view.file.line(view.file.line_at(offset)).start..offset];
    let mut words = line.rsplit(|it: char| it <= ' ');
    let typed: String = words.next().unwrap_or_default().to_ascii_lowercase();
    let (bytes, previous): (Range<usize>, Option<&str>) =
        (offset - typed.len()..offset, words.find(|word| !word.is_empty()));
    let (range, token) = (view.range(&bytes), view.file.token_at(offset));
    let is_prose: bool =
        token.is_some_and(|it| it.kind == TokenKind::Comment && it.range.start < bytes.start);
    let mut items: Vec<lsp::CompletionItem> = Vec::new();
    if previous.is_some_and(|word| LOADING.iter().any(|it| word.eq_ignore_ascii_case(it))) {
        items.extend(analysis.libraries().iter().map(|(name, words)| lsp::CompletionItem {
            documentation: Some(
                words.iter().map(|it| &it.name[..]).take(40).collect::<Vec<&str>>().join(" ").into(),
            ),
            ..item(name, range, lsp::CompletionItemKind::Module, 0)
        }));
    } else if !is_prose {
        let rank = |symbol: &Symbol| {
            usize::from(symbol.kind != SymbolKind::Local)
                + usize::from(!matches!(symbol.home, Home::File { .. }))
        };
        items.extend(
            analysis
                .symbols_at(*file, offset)
                .into_iter()
                .map(|symbol| word_item(symbol, range, rank(symbol))),
        );
        // The words of the libraries that are not loaded are many, so they are offered only once they match.
        for (library, symbols) in (!typed.is_empty()).then(|| analysis.libraries()).into_iter().flatten() {
            for symbol in symbols.iter().filter(|symbol| symbol.name.to_ascii_lowercase().starts_with(&typed))
            {
                if items.iter().all(|item| !item.label.eq_ignore_ascii_case(&symbol.name)) {
                    items.push(lsp::CompletionItem {
                        detail: Some(format!("( {} ) adds `require {library}`", symbol.effect)),
                        additional_text_edits: Some(vec![view.edit(&view.file.require(library))]),
                        ..word_item(symbol, range, 3)
                    });
                }
            }
        }
    }
    lsp::CompletionList { is_incomplete: typed.is_empty(), items, ..lsp::CompletionList::default() }
}
