//! Definitions, references, renaming, and lists of symbols.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gen_lsp_types as lsp;
use qwc::{Analysis, Home, SourceFile, Symbol, SymbolKind, Token, TokenKind};

use super::documents::Documents;
use super::positions::View;
use crate::cli::project::{Examined, absolute};

/// The time after which a search of the workspace's symbols answers with what it has.
const SEARCH_TIME: Duration = Duration::from_secs(3);
const MOST_SYMBOLS: usize = 2000;

/// What identifies a symbol in the analyses of different programs: its name, and the file and offset of its definition.
type Identity = (String, Option<(PathBuf, usize)>);

/// The uses of a symbol in all the programs that have it.
#[derive(Default)]
struct Uses {
    /// Each location, and whether it is the definition.
    locations: BTreeMap<(PathBuf, usize), (lsp::Location, bool)>,
    /// The names, in lower case, of everything that those programs use, numbers included.
    names_in_use: BTreeSet<String>,
}

fn identity(analysis: &Analysis, symbol: &Symbol) -> Identity {
    let Home::File { name, .. } = &symbol.home else { return (symbol.name.clone(), None) };
    (symbol.name.clone(), Some((absolute(&analysis.files[name.file].path), name.range.start)))
}

fn symbol_at<'a>(
    analysis: &'a Analysis,
    view: &View<'a>,
    position: lsp::Position,
) -> Option<(&'a Token, &'a Symbol)> {
    let token: &Token = view.file.token_at(view.offset(position))?;
    Some((token, &analysis.symbols[token.kind.symbol()?]))
}

pub fn definition(
    documents: &Documents,
    analysis: &Analysis,
    view: &View,
    position: lsp::Position,
) -> Option<lsp::Location> {
    let Home::File { name, .. } = &symbol_at(analysis, view, position)?.1.home else { return None };
    Some(documents.view(&analysis.files[name.file]).location(&name.range))
}

pub fn highlights(view: &View, position: lsp::Position) -> Option<Vec<lsp::DocumentHighlight>> {
    let symbol: usize = view.file.token_at(view.offset(position))?.kind.symbol()?;
    let same = view.file.tokens.iter().filter(|token| token.kind.symbol() == Some(symbol));
    Some(same.map(|token| lsp::DocumentHighlight { range: view.range(&token.range), kind: None }).collect())
}

impl Uses {
    fn find(documents: &mut Documents, Examined { analysis, file, .. }: &Examined, symbol: &Symbol) -> Self {
        let (mut uses, wanted): (Self, Identity) = (Self::default(), identity(analysis, symbol));
        let scope: Option<Range<usize>> = match &symbol.home {
            Home::File { extent, .. } if symbol.kind == SymbolKind::Local => Some(extent.clone()),
            _ => None,
        };
        uses.add(documents, analysis, &wanted, scope.clone().map(|scope| (*file, scope)));
        if scope.is_none() {
            let home: PathBuf =
                wanted.1.clone().map_or(absolute(&analysis.files[*file].path), |(path, _)| path);
            let programs: Vec<Analysis> = documents.project.programs_with(&[home]).collect();
            programs.iter().for_each(|analysis| uses.add(documents, analysis, &wanted, None));
        }
        uses
    }

    /// Adds the uses in one program. `scope` holds the file and the extent of a local.
    fn add(
        &mut self,
        documents: &Documents,
        analysis: &Analysis,
        wanted: &Identity,
        scope: Option<(usize, Range<usize>)>,
    ) {
        let is_wanted = |symbol: &Symbol| symbol.name == wanted.0 && identity(analysis, symbol) == *wanted;
        let matches: Vec<bool> = analysis.symbols.iter().map(is_wanted).collect();
        for (index, file) in analysis.files.iter().enumerate().filter(|_| matches.contains(&true)) {
            let (view, path): (View, PathBuf) = (documents.view(file), absolute(&file.path));
            let is_in_scope = |token: &&Token| {
                scope
                    .as_ref()
                    .is_none_or(|(own, extent)| *own == index && extent.contains(&token.range.start))
            };
            for token in file.tokens.iter().filter(is_in_scope) {
                let other: Option<&Symbol> = token.kind.symbol().map(|symbol| &analysis.symbols[symbol]);
                if token.kind.symbol().is_some_and(|symbol| matches[symbol]) {
                    let found = (view.location(&token.range), matches!(token.kind, TokenKind::Definition(_)));
                    self.locations.insert((path.clone(), token.range.start), found);
                } else if other.is_some() || matches!(token.kind, TokenKind::Number | TokenKind::Syntax) {
                    self.names_in_use.insert(file.text[token.range.clone()].to_ascii_lowercase());
                }
            }
        }
    }
}

/// Returns a program in which one of the uses means another word. Two programs can share a file, and each define a
/// word that the file uses.
fn other_meaning(documents: &mut Documents, uses: &Uses, wanted: &Identity) -> Option<PathBuf> {
    let mut files: Vec<PathBuf> = uses.locations.keys().map(|(path, _)| path.clone()).collect();
    files.dedup();
    // `Uses::find` has already analysed the programs that have the defining file.
    files.retain(|path| wanted.1.as_ref().is_none_or(|(home, _)| home != path));
    let differs = |analysis: &Analysis| {
        analysis.files.iter().any(|file| {
            let path: PathBuf = absolute(&file.path);
            let own = uses.locations.range((path.clone(), 0)..(path, usize::MAX));
            let mut symbols = own.filter_map(|((_, offset), _)| file.token_at(*offset)?.kind.symbol());
            symbols.any(|symbol| identity(analysis, &analysis.symbols[symbol]) != *wanted)
        })
    };
    let program: Analysis =
        (!files.is_empty()).then(|| documents.project.programs_with(&files).find(differs))??;
    program.files.into_iter().next().map(|file| file.path)
}

pub fn references(
    documents: &mut Documents,
    examined: &Examined,
    view: &View,
    params: &lsp::ReferenceParams,
) -> Option<Vec<lsp::Location>> {
    let (_, symbol) = symbol_at(&examined.analysis, view, params.text_document_position_params.position)?;
    let all = Uses::find(documents, examined, symbol).locations.into_values();
    Some(
        all.filter(|(_, is_definition)| params.context.include_declaration || !is_definition)
            .map(|it| it.0)
            .collect(),
    )
}

/// Returns the token at a position and its symbol, or the reason why the symbol cannot be renamed.
pub fn renamable<'a>(
    analysis: &'a Analysis,
    view: &View<'a>,
    position: lsp::Position,
) -> Result<(&'a Token, &'a Symbol), String> {
    let (token, symbol) = symbol_at(analysis, view, position).ok_or("there is no word here")?;
    match &symbol.home {
        Home::File { name, .. }
            if analysis.files[name.file].text[name.range.clone()].eq_ignore_ascii_case(&symbol.name) =>
        {
            Ok((token, symbol))
        }
        Home::File { .. } => Err(format!("the program computes the name `{}`", symbol.name)),
        _ => Err(format!("`{}` is not one of the program's own words", symbol.name)),
    }
}

pub fn rename(
    documents: &mut Documents,
    examined: &Examined,
    view: &View,
    params: &lsp::RenameParams,
) -> Result<lsp::WorkspaceEdit, String> {
    let (symbol, name) = (
        renamable(&examined.analysis, view, params.text_document_position_params.position)?.1,
        &params.new_name,
    );
    if name.is_empty()
        || name.contains(|it: char| it <= ' ')
        || name.parse::<i64>().is_ok()
        || matches!(&name[..], "(" | "\\")
    {
        return Err(format!("`{name}` cannot be the name of a word"));
    }
    let uses: Uses = Uses::find(documents, examined, symbol);
    if uses.names_in_use.contains(&name.to_ascii_lowercase()) {
        return Err(format!("the program already uses `{name}`, so the new name might change its meaning"));
    }
    if let Some(program) = other_meaning(documents, &uses, &identity(&examined.analysis, symbol)) {
        let program = program.file_name().unwrap_or_default().display();
        return Err(format!(
            "{program} shares a file that uses `{}`, and gives that name another meaning",
            symbol.name
        ));
    }
    let mut changes: HashMap<lsp::Uri, Vec<lsp::TextEdit>> = HashMap::new();
    for (lsp::Location { uri, range }, _) in uses.locations.into_values() {
        changes.entry(uri).or_default().push(lsp::TextEdit { range, new_text: name.clone() });
    }
    Ok(lsp::WorkspaceEdit { changes: Some(changes), ..lsp::WorkspaceEdit::default() })
}

/// Returns the words that a file defines, each with the range of its name and of its definition.
fn definitions<'a>(
    analysis: &'a Analysis,
    file: &'a SourceFile,
) -> impl Iterator<Item = (&'a Symbol, &'a Range<usize>, &'a Range<usize>)> {
    analysis.symbols.iter().filter(|symbol| symbol.kind != SymbolKind::Local).filter_map(move |symbol| {
        match &symbol.home {
            Home::File { name, extent } if std::ptr::eq(&analysis.files[name.file], file) => {
                Some((symbol, &name.range, extent))
            }
            _ => None,
        }
    })
}

fn kind_of(symbol: &Symbol) -> lsp::SymbolKind {
    match symbol.kind {
        SymbolKind::Variable => lsp::SymbolKind::Variable,
        SymbolKind::Constant => lsp::SymbolKind::Constant,
        _ => lsp::SymbolKind::Function,
    }
}

#[allow(deprecated, reason = "the protocol's structs must be given all their fields")]
pub fn outline(analysis: &Analysis, view: &View) -> Vec<lsp::DocumentSymbol> {
    let entry = |(symbol, name, extent): (&Symbol, &Range<usize>, &Range<usize>)| {
        let (start, selection_range) = (view.position(extent.start), view.range(name));
        lsp::DocumentSymbol {
            name: symbol.name.clone(),
            detail: (!symbol.effect.is_empty()).then(|| format!("( {} )", symbol.effect)),
            kind: kind_of(symbol),
            range: lsp::Range { start, end: view.position(extent.end) },
            selection_range,
            tags: None,
            deprecated: None,
            children: None,
        }
    };
    definitions(analysis, view.file).map(entry).collect()
}

#[allow(deprecated, reason = "the protocol's structs must be given all their fields")]
pub fn workspace_symbols(documents: &mut Documents, query: &str) -> Vec<lsp::SymbolInformation> {
    let (query, start): (String, Instant) = (query.to_lowercase(), Instant::now());
    let programs: Vec<Analysis> =
        documents.project.programs_with(&[]).take_while(|_| start.elapsed() < SEARCH_TIME).collect();
    let mut found: BTreeMap<Identity, lsp::SymbolInformation> = BTreeMap::new();
    for (analysis, file) in
        programs.iter().flat_map(|analysis| analysis.files.iter().map(move |file| (analysis, file)))
    {
        let view: View = documents.view(file);
        for (symbol, name, _) in
            definitions(analysis, file).filter(|it| it.0.name.to_lowercase().contains(&query))
        {
            let base = lsp::BaseSymbolInformation {
                name: symbol.name.clone(),
                kind: kind_of(symbol),
                tags: None,
                container_name: None,
            };
            let entry = lsp::SymbolInformation {
                deprecated: None,
                location: view.location(name),
                base_symbol_information: base,
            };
            found.insert(identity(analysis, symbol), entry);
        }
    }
    let mut all: Vec<lsp::SymbolInformation> = found.into_values().collect();
    all.sort_by_key(|entry| entry.base_symbol_information.name.len());
    all.truncate(MOST_SYMBOLS);
    all
}
