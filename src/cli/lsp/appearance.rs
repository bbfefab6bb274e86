//! How the text looks: colours, hints of the stack's depth, folding and indentation.

use std::ops::Range;

use gen_lsp_types as lsp;
use qwc::{Analysis, Depth, Home, Symbol, SymbolKind, Token, TokenKind};

use super::positions::View;

pub const TOKEN_TYPES: [&str; 8] =
    ["function", "variable", "parameter", "keyword", "macro", "number", "string", "comment"];
pub const TOKEN_MODIFIERS: [&str; 6] =
    ["declaration", "readonly", "defaultLibrary", "immediate", "defining", "parsing"];

fn type_of(symbol: &Symbol) -> &'static str {
    match symbol.kind {
        SymbolKind::Local => "parameter",
        _ if symbol.is_defining || symbol.is_control || symbol.name == ";" => "keyword",
        _ if symbol.is_immediate || symbol.is_parsing => "macro",
        SymbolKind::Variable | SymbolKind::Constant => "variable",
        _ => "function",
    }
}

/// Returns the index of a token's type, and the bits of its modifiers.
fn classify(analysis: &Analysis, token: &Token) -> Option<(u32, u32)> {
    let symbol: Option<&Symbol> = token.kind.symbol().map(|symbol| &analysis.symbols[symbol]);
    let name: &str = match token.kind {
        TokenKind::Syntax => "keyword",
        TokenKind::Number => "number",
        TokenKind::Text => "string",
        TokenKind::Comment => "comment",
        _ => type_of(symbol?),
    };
    let modifiers: [bool; TOKEN_MODIFIERS.len()] = symbol.map_or([false; _], |symbol| {
        [
            matches!(token.kind, TokenKind::Definition(_)),
            symbol.kind == SymbolKind::Constant,
            !matches!(symbol.home, Home::File { .. }),
            symbol.is_immediate && symbol.kind != SymbolKind::Local,
            symbol.is_defining,
            symbol.is_parsing,
        ]
    });
    let bits: u32 = modifiers.into_iter().rfold(0, |bits, is_set| bits << 1 | u32::from(is_set));
    Some((TOKEN_TYPES.iter().position(|it| *it == name)? as u32, bits))
}

pub fn semantic_tokens(analysis: &Analysis, view: &View) -> lsp::SemanticTokens {
    let (mut data, mut previous): (Vec<lsp::SemanticToken>, lsp::Position) = Default::default();
    for token in &view.file.tokens {
        let Some((token_type, token_modifiers_bitset)) = classify(analysis, token) else { continue };
        // Most clients cannot show a token that takes several lines.
        for line in (view.file.line_at(token.range.start)..=view.file.line_at(token.range.end))
            .map(|it| view.file.line(it))
        {
            let lsp::Range { start, end } =
                view.range(&(line.start.max(token.range.start)..line.end.min(token.range.end)));
            if start != end {
                let delta_line: u32 = start.line - previous.line;
                let delta_start: u32 = start.character - if delta_line == 0 { previous.character } else { 0 };
                let length: u32 = end.character - start.character;
                data.push(lsp::SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                previous = start;
            }
        }
    }
    lsp::SemanticTokens { result_id: None, data }
}

pub fn inlay_hints(view: &View, range: lsp::Range) -> Vec<lsp::InlayHint> {
    let (wanted, text) = (view.bytes(range), |&(cells, floats): &(i32, i32)| match floats {
        0 => cells.to_string(),
        _ => format!("{cells} F:{floats}"),
    });
    let hint = |depth: &Depth| lsp::InlayHint {
        position: view.position(depth.offset),
        label: format!("( {} )", depth.counts.iter().map(text).collect::<Vec<String>>().join(" | ")).into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    view.file
        .depths
        .iter()
        .filter(|depth| (wanted.start..=wanted.end).contains(&depth.offset))
        .map(hint)
        .collect()
}

pub fn folding_ranges(View { file, .. }: &View) -> Vec<lsp::FoldingRange> {
    let fold = |range: &Range<usize>, kind: Option<lsp::FoldingRangeKind>| {
        let (start_line, end_line): (u32, u32) =
            (file.line_at(range.start) as u32, file.line_at(range.end) as u32);
        (start_line < end_line).then(|| lsp::FoldingRange {
            start_line,
            end_line,
            kind,
            ..lsp::FoldingRange::default()
        })
    };
    let continues = |one: &Token, next: &Token| {
        one.kind == next.kind && file.line_at(next.range.start) <= file.line_at(one.range.end) + 1
    };
    let comments =
        file.tokens.chunk_by(continues).filter(|run| run[0].kind == TokenKind::Comment).filter_map(|run| {
            let starts_line = |token: &&Token| {
                file.text[file.line(file.line_at(token.range.start)).start..token.range.start]
                    .trim_ascii_end()
                    .is_empty()
            };
            fold(
                &(run.iter().find(starts_line)?.range.start..run.last()?.range.end),
                Some(lsp::FoldingRangeKind::Comment),
            )
        });
    let mut all: Vec<lsp::FoldingRange> =
        file.blocks.iter().filter_map(|block| fold(block, None)).chain(comments).collect();
    all.sort_by_key(|range| (range.start_line, u32::MAX - range.end_line));
    all.dedup_by_key(|range| range.start_line);
    all
}

/// Returns the edits that indent the lines which `range` touches, or all lines.
pub fn indentation(
    view: &View,
    options: &lsp::FormattingOptions,
    range: Option<lsp::Range>,
) -> Vec<lsp::TextEdit> {
    const WIDEST: u32 = 16;
    let unit: String =
        if options.insert_spaces { " ".repeat(options.tab_size.min(WIDEST) as usize) } else { "\t".into() };
    let edits = view.file.reindent(&unit).into_iter().map(|edit| view.edit(&edit));
    let is_wanted = |edit: &lsp::TextEdit| {
        let line_start = lsp::Position { character: 0, ..edit.range.start };
        range.is_none_or(|range| {
            range.start.line <= line_start.line
                && (line_start < range.end || line_start.line == range.start.line)
        })
    };
    edits.filter(is_wanted).collect()
}
