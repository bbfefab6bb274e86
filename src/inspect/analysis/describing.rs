//! Completes the symbols when the program has been read: their effects, their descriptions and their homes.

use std::ops::Range;

use super::index::{Index, kind_of};
use super::results::{Analysis, Home, SourceFile, Span, SymbolKind, Token, TokenKind};
use crate::dialect::library::GFORTH;
use crate::inspect::help::manual::{Description, Manual, Rank, rank};
use crate::outer::map::archive::Kind;
use crate::vm::dictionary::entries::Entry;
use crate::words::System;

/// The most lines of a comment that become a description.
const MOST_LINES: usize = 24;

/// Returns the comments in parentheses that directly follow the name of a definition.
pub fn comments_after<'a>(
    file: &'a SourceFile,
    name: &Range<usize>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let rest: &[Token] = &file.tokens[file.tokens.partition_point(|token| token.range.start < name.end)..];
    let comments =
        rest.iter().take_while(|token| token.kind == TokenKind::Comment).map(|token| token.range.clone());
    let line_end: usize = file.line(file.line_at(name.end) + 1).end;
    comments
        .take_while(move |range| range.start < line_end)
        .filter(|range| file.text[range.clone()].starts_with('('))
}

fn stack_comment(file: &SourceFile, name: &Range<usize>, extent: &Range<usize>) -> Option<String> {
    let last: usize = file.line(file.line_at(extent.end)).end;
    let inside = |range: Range<usize>| {
        file.text[range].trim_matches(['(', ')']).split_whitespace().collect::<Vec<&str>>().join(" ")
    };
    let comments = comments_after(file, name).filter(|range| range.start < last).map(inside);
    Some(comments.filter(|text| text.contains("--")).collect::<Vec<String>>().join(" ) ( "))
        .filter(|text| !text.is_empty())
}

/// Returns the `\` comment that ends a line, and whether the comment is all of the line.
fn remark(file: &SourceFile, line: usize) -> Option<(&str, bool)> {
    let line: Range<usize> = file.line(line);
    let end: usize = line.start + file.text[line.clone()].trim_end().len();
    let token: &Token = file
        .token_at(end)
        .filter(|token| token.kind == TokenKind::Comment && token.range.start >= line.start)?;
    let is_alone: bool = file.text[line.start..token.range.start].trim().is_empty();
    Some((file.text[token.range.clone()].strip_prefix('\\')?.trim(), is_alone))
}

fn description(file: &SourceFile, name: &Range<usize>) -> String {
    let line: usize = file.line_at(name.start);
    let above = (0..line)
        .rev()
        .take(MOST_LINES)
        .map_while(|line| remark(file, line).filter(|&(_, is_alone)| is_alone));
    let mut lines: Vec<&str> = remark(file, line).into_iter().chain(above).map(|(text, _)| text).collect();
    lines.reverse();
    lines.join("\n").trim().into()
}

fn library_of(System { outer, boot, .. }: &System, entry: Entry) -> Option<String> {
    let piece = outer.map.definer(entry).map(|position| outer.map.archive.piece(position).0);
    match piece {
        Some(piece) if piece.kind == Kind::Library => Some(piece.name.trim_matches(['<', '>']).into()),
        // A library that has come from its snapshot has no source locations.
        None if (entry.address as i64) < boot.booted().last && !outer.included.snapshot_code.is_empty() => {
            Some(GFORTH.into())
        }
        _ => None,
    }
}

pub fn describe(analysis: &mut Analysis, index: &mut Index, system: &System) {
    let manual = Manual::new(system);
    for entry in system.vm.entries() {
        let is_visible = || {
            let found: Option<Entry> = system.outer.names.find(&system.vm, system.vm.name(entry.address));
            found.is_some_and(|it| it.address == entry.address) && rank(system, entry) != Rank::Internal
        };
        if index.symbols.contains_key(&entry.address) || is_visible() {
            let symbol: usize = index.symbol_of(analysis, system, entry);
            let (own, Description { effect, help }) = (&mut analysis.symbols[symbol], manual.describe(entry));
            if own.home == Home::BuiltIn {
                (own.description, own.home) =
                    (help, library_of(system, entry).map_or(Home::BuiltIn, Home::Library));
            }
            if effect.contains("--") {
                own.effect = effect;
            } else if own.effect.is_empty() && kind_of(system, entry) == SymbolKind::Constant {
                own.effect = if own.kind == SymbolKind::Variable { "-- addr" } else { "-- x" }.into();
            }
        }
    }
    for symbol in analysis.symbols.iter_mut().filter(|symbol| symbol.kind != SymbolKind::Local) {
        let Home::File { name: Span { file, range }, extent } = &symbol.home else { continue };
        let file: &SourceFile = &analysis.files[*file];
        symbol.description = description(file, range);
        if let Some(effect) = stack_comment(file, range, extent) {
            symbol.effect = effect;
        }
    }
}
