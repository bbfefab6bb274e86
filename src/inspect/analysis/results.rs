//! The data that an analysis returns. All offsets count bytes in a file's [`SourceFile::text`].

use std::ops::Range;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::diagnostic::place::{Cursor, Place};
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::printable;
use crate::dialect::library::LIBRARIES;
use crate::dialect::table::Dialect;
use crate::inspect::help::elsewhere;
use crate::outer::rules::WordSet;

/// What an [`Analyzer`](crate::Analyzer) has found out about a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Analysis {
    /// The dialect in which the program was read.
    pub dialect: Dialect,
    /// The files that were read, in the order of their first reading.
    pub files: Vec<SourceFile>,
    /// The words and locals that the program defines or can use.
    pub symbols: Vec<Symbol>,
    /// The mistakes, in the order in which they were found.
    pub findings: Vec<Finding>,
    /// False if the analysis was interrupted, or gave up on a program that keeps reading its own text.
    pub is_complete: bool,
    /// The first word that could not load its text, such as a file or a block. That text may define anything, so no
    /// later word is reported as undefined.
    pub unread: Option<Span>,
}

/// A range of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// An index into [`Analysis::files`].
    pub file: usize,
    /// The bytes in that file.
    pub range: Range<usize>,
}

/// A file of the program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceFile {
    /// The path by which the file was first read.
    pub path: PathBuf,
    /// The text, with line feeds as line ends and without a byte-order mark. A `?` stands for each byte that is not UTF-8.
    pub text: String,
    /// The words, strings and comments, in order. They do not overlap.
    pub tokens: Vec<Token>,
    /// The extent of each definition and control structure.
    pub blocks: Vec<Range<usize>>,
    /// The depth of the stacks at the end of each line of a definition, where the checker knows it.
    pub depths: Vec<Depth>,
    pub(super) indents: Vec<Indent>,
    pub(super) line_starts: Vec<usize>,
}

/// A piece of source text, with the meaning that it had when it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Token {
    /// The token's bytes. A string or a comment may take several lines.
    pub range: Range<usize>,
    /// The meaning.
    pub kind: TokenKind,
}

/// The meaning of a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// The name in the definition of the symbol with this index.
    Definition(usize),
    /// A use of the symbol with this index.
    Use(usize),
    /// The family's `:` or `;`, which are not in the dictionary.
    Syntax,
    /// A number.
    Number,
    /// Text that a word has parsed, such as a string or a file name.
    Text,
    /// A comment, or code that `[if]` has skipped.
    Comment,
    /// An undefined word.
    Undefined,
}

/// The depth of the stacks at the end of a line, which includes the word's inputs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Depth {
    /// The offset of the line's end.
    pub offset: usize,
    /// The counts of cells and of floats. There are several pairs if the paths that lead here differ.
    pub counts: Vec<(i32, i32)>,
}

/// A line inside a definition or a control structure.
#[derive(Clone, Debug)]
pub(super) struct Indent {
    pub blanks: Range<usize>,
    /// The blanks before the line on which the definition starts.
    pub base: Range<usize>,
    pub level: usize,
}

/// A word or a local.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Symbol {
    /// The name, as it was defined.
    pub name: String,
    /// What the name stands for.
    pub kind: SymbolKind,
    /// Where the symbol is from.
    pub home: Home,
    /// The stack comment without its parentheses. For a word without one, this is the effect that the checker has found, if any.
    pub effect: String,
    /// The description. For a program's word, this is the comment above or beside its first line.
    pub description: String,
    /// True if the word runs while compiling.
    pub is_immediate: bool,
    /// True if the word has been seen to open, continue or close a control structure.
    pub is_control: bool,
    /// True if the word has been seen to define a name.
    pub is_defining: bool,
    /// True if the word has been seen to parse the text after it.
    pub is_parsing: bool,
}

/// What a [`Symbol`] stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// Code.
    #[default]
    Word,
    /// A variable, a buffer, a value, or another word that has data.
    Variable,
    /// A constant.
    Constant,
    /// A local.
    Local,
}

/// Where a [`Symbol`] is from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Home {
    /// The kernel or the boot file.
    #[default]
    BuiltIn,
    /// The bundled library with this name.
    Library(String),
    /// A file of the program.
    File {
        /// The name in the definition. For a name that the program has computed, this is the nearest word.
        name: Span,
        /// The whole definition. For a local, this is its scope.
        extent: Range<usize>,
    },
}

/// A mistake.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The report, as running the program would give it.
    pub diagnostic: Diagnostic,
    /// The text to underline.
    pub span: Span,
    /// The changes that may correct the mistake, the likeliest first.
    pub fixes: Vec<Fix>,
}

/// A suggested change to the file of a [`Finding`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What the change does, for a menu.
    pub title: String,
    /// The change.
    pub edit: Edit,
}

/// A replacement of text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace.
    pub range: Range<usize>,
    /// The new text.
    pub text: String,
}

impl TokenKind {
    /// Returns the index of the symbol that the token defines or uses.
    pub fn symbol(self) -> Option<usize> {
        if let Self::Definition(symbol) | Self::Use(symbol) = self { Some(symbol) } else { None }
    }
}

impl Symbol {
    /// Returns the name with its stack comment, if the effect is known.
    pub fn heading(&self) -> String {
        if self.effect.is_empty() { self.name.clone() } else { format!("{} ( {} )", self.name, self.effect) }
    }
}

impl SourceFile {
    pub(super) fn new(path: PathBuf, bytes: &[u8]) -> Self {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        let line_starts =
            [0].into_iter().chain(memchr::memchr_iter(b'\n', bytes).map(|end| end + 1)).collect();
        Self { path, text, line_starts, ..Self::default() }
    }

    /// Returns the number of the line that holds an offset, counted from 0.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// Returns the bytes of a line, without its line feed. Lines count from 0, and those after the last are empty.
    pub fn line(&self, number: usize) -> Range<usize> {
        let start_of = |number: usize| self.line_starts.get(number).copied();
        let end: usize = start_of(number.saturating_add(1)).map_or(self.text.len(), |next| next - 1);
        start_of(number).unwrap_or(end)..end
    }

    /// Returns the token that holds an offset or ends at it.
    pub fn token_at(&self, offset: usize) -> Option<&Token> {
        let before: &[Token] =
            &self.tokens[..self.tokens.partition_point(|token| token.range.start <= offset)];
        before.last().filter(|token| offset <= token.range.end)
    }

    /// Returns the edits that indent each line of a definition by one `unit` for each open control structure. They change
    /// only the blanks at the starts of lines, and leave alone any definition that has an error.
    pub fn reindent(&self, unit: &str) -> Vec<Edit> {
        const DEEPEST: usize = 64;
        let edit = |Indent { blanks, base, level }: &Indent| Edit {
            range: blanks.clone(),
            text: [&self.text[base.clone()], &unit.repeat(DEEPEST.min(*level))].concat(),
        };
        self.indents.iter().map(edit).filter(|edit| self.text[edit.range.clone()] != edit.text).collect()
    }

    /// Returns the edit that loads a bundled library before the file's first code.
    pub fn require(&self, library: &str) -> Edit {
        let code: usize = self.tokens.iter().position(|token| token.kind != TokenKind::Comment).unwrap_or(0);
        let mut line: usize = self.tokens.get(code).map_or(0, |token| self.line_at(token.range.start));
        // A comment directly above the code belongs to that code.
        for comment in self.tokens[..code].iter().rev() {
            if self.line_at(comment.range.end) + 1 < line {
                break;
            }
            line = self.line_at(comment.range.start);
        }
        let start: usize = self.line(line.max(self.text.starts_with("#!").into())).start;
        Edit { range: start..start, text: format!("require {library}\n") }
    }

    /// Returns the source of a span as a [`Place`].
    pub(super) fn place(&self, range: Range<usize>) -> Place {
        let line: usize = self.line_at(range.start);
        let cursor = Cursor::at_line(line + 1);
        let text: &[u8] = self.text.as_bytes();
        Place::new(self.name().into(), cursor.after(&text[self.line(line).start..range.start]), text, range)
    }

    fn name(&self) -> String {
        printable(self.path.display().to_string().as_bytes())
    }
}

impl Analysis {
    /// Returns the span of a location, such as that of a diagnostic's note, if the location is in one of the files.
    pub fn span_of(&self, place: &Place) -> Option<Span> {
        let (index, file) = self.files.iter().enumerate().find(|(_, file)| file.name() == place.file())?;
        let line: Range<usize> = file.line(place.line().checked_sub(1)?);
        let offset = |column: usize| {
            let found = file.text[line.clone()].char_indices().nth(column.saturating_sub(1));
            found.map_or(line.end, |(at, _)| line.start + at)
        };
        Some(Span { file: index, range: offset(place.column())..offset(place.end_column()) })
    }

    /// Returns a sentence that says where a symbol is from.
    pub fn whence(&self, symbol: &Symbol) -> String {
        match &symbol.home {
            Home::BuiltIn => "Built in.".into(),
            Home::Library(library) => format!("From the library `{library}`."),
            Home::File { name, .. } => {
                let file: &SourceFile = &self.files[name.file];
                let what: &str =
                    if symbol.kind == SymbolKind::Local { "A local, declared" } else { "Defined" };
                let line: usize = file.line_at(name.range.start) + 1;
                format!("{what} at {}:{line}.", file.path.file_name().unwrap_or_default().display())
            }
        }
    }

    /// Returns the symbols that can be used at an offset of a file, one for each name, the newest first.
    pub fn symbols_at(&self, file: usize, offset: usize) -> Vec<&Symbol> {
        let is_in_scope = |symbol: &&Symbol| match &symbol.home {
            Home::File { name, extent } if symbol.kind == SymbolKind::Local => {
                name.file == file && name.range.end < offset && offset <= extent.end
            }
            Home::File { name, .. } => name.file != file || name.range.end < offset,
            _ => true,
        };
        let (mut found, supplied): (Vec<&Symbol>, Vec<&Symbol>) = self
            .symbols
            .iter()
            .rev()
            .filter(is_in_scope)
            .partition(|symbol| matches!(symbol.home, Home::File { .. }));
        found.extend(supplied);
        let mut names: FxHashSet<String> = FxHashSet::default();
        found.retain(|symbol| names.insert(symbol.name.to_ascii_lowercase()));
        found
    }

    /// Returns the name of each bundled library of the dialect with its words, whether or not the program has loaded it.
    pub fn libraries(&self) -> Vec<(&'static str, Vec<Symbol>)> {
        let words: WordSet = self.dialect.row().rules.words;
        let with_words =
            LIBRARIES.iter().filter(|library| library.parts(words).is_some_and(|parts| !parts.is_empty()));
        with_words
            .map(|library| {
                let public = elsewhere::words_of(library, words).filter(|doc| !doc.name.starts_with('('));
                let symbols = public.map(|doc| Symbol {
                    name: doc.name.into(),
                    home: Home::Library(library.name.into()),
                    effect: doc.effect.into(),
                    description: doc.help.into(),
                    ..Symbol::default()
                });
                (library.name, symbols.collect())
            })
            .collect()
    }
}
