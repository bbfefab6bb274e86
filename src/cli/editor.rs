//! The line editor: history, completion and colours.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use nu_ansi_term::{Color, Style};
use qwc::Vocabulary;
use reedline::{
    ColumnarMenu, Completer, CompletionResult, Emacs, FileBackedHistory, Highlighter, KeyCode, KeyModifiers,
    Keybindings, MenuBuilder, Prompt, PromptEditMode, PromptHistorySearch, PromptHistorySearchStatus,
    Reedline, ReedlineEvent, ReedlineMenu, Signal, Span, StyledText, Suggestion,
};

use super::{keys, screen, terminal};

const HISTORY_LINES: usize = 10_000;
const MENU: &str = "words";
/// Words that take the next one as a new name.
const DEFINERS: &str =
    ": const constant var variable val (val) add-word value create defer 2variable 2constant include require";

pub struct Editor(Option<Reedline>);

fn history() -> Option<FileBackedHistory> {
    let folder: PathBuf = dirs::state_dir().or_else(dirs::data_local_dir)?;
    FileBackedHistory::with_file(HISTORY_LINES, folder.join("qwc").join("history")).ok()
}

impl Editor {
    /// None if the terminal does not say where its cursor is, as the editor keeps asking.
    pub fn new() -> Option<Self> {
        keys::expect_events();
        terminal::while_editing(crossterm::cursor::position).ok()?;
        let mut bindings: Keybindings = reedline::default_emacs_keybindings();
        let complete: Vec<ReedlineEvent> = vec![ReedlineEvent::Menu(MENU.into()), ReedlineEvent::MenuNext];
        bindings.add_binding(KeyModifiers::NONE, KeyCode::Tab, ReedlineEvent::UntilFound(complete));
        bindings.add_binding(KeyModifiers::SHIFT, KeyCode::BackTab, ReedlineEvent::MenuPrevious);
        bindings.add_binding(KeyModifiers::CONTROL, KeyCode::Char('j'), ReedlineEvent::Enter);
        let menu: ColumnarMenu = ColumnarMenu::default().with_name(MENU).with_marker(super::prompt::READY);
        let editor: Reedline = Reedline::create()
            .with_edit_mode(Box::new(Emacs::new(bindings)))
            .with_menu(ReedlineMenu::EngineCompleter(Box::new(menu)))
            .with_quick_completions(true)
            .with_partial_completions(true)
            .use_bracketed_paste(true)
            .with_ansi_colors(screen::has_colour());
        // Without a file, the history lasts until qwc ends.
        Some(Self(Some(match history() {
            Some(history) => editor.with_history(Box::new(history)),
            None => editor,
        })))
    }

    pub fn read(&mut self, prompt: &'static str, vocabulary: Arc<Vocabulary>) -> io::Result<Signal> {
        let words: Words = Words(vocabulary);
        let editor: Reedline = self.0.take().unwrap_or_else(Reedline::create);
        let editor: &mut Reedline =
            self.0.insert(editor.with_completer(Box::new(words.clone())).with_highlighter(Box::new(words)));
        keys::expect_events();
        let signal: Signal = terminal::while_editing(|| editor.read_line(&Label(prompt)))?;
        // Saving each line at once lets several qwc share the file, and a kill lose nothing.
        let _ = editor.sync_history();
        Ok(signal)
    }
}

struct Label(&'static str);

impl Prompt for Label {
    fn render_prompt_left(&self) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_right(&self) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_indicator(&self, _: PromptEditMode) -> Cow<'_, str> {
        self.0.into()
    }

    fn render_prompt_multiline_indicator(&self) -> Cow<'_, str> {
        super::prompt::CONTINUED.into()
    }

    fn render_prompt_history_search_indicator(&self, search: PromptHistorySearch) -> Cow<'_, str> {
        let failing: &str =
            if matches!(search.status, PromptHistorySearchStatus::Failing) { "failing " } else { "" };
        format!("({failing}reverse search: {}) ", search.term).into()
    }
}

#[derive(Clone)]
struct Words(Arc<Vocabulary>);

fn is_blank(character: char) -> bool {
    character <= ' '
}

impl Completer for Words {
    fn complete(&mut self, line: &str, cursor: usize) -> CompletionResult {
        let start: usize = line[..cursor].rfind(is_blank).map_or(0, |blank| blank + 1);
        let suggestions = self.0.starting_with(&line[start..cursor]).map(|(name, effect, help)| Suggestion {
            value: name.into(),
            description: Some(if effect.is_empty() {
                String::new()
            } else {
                format!("( {effect} )  {help}")
            }),
            span: Span::new(start, cursor),
            append_whitespace: true,
            ..Suggestion::default()
        });
        CompletionResult::fresh(suggestions.collect::<Vec<Suggestion>>())
    }
}

impl Highlighter for Words {
    fn highlight(&self, line: &str, _cursor: usize) -> StyledText {
        let (comment, string): (Style, Style) = (Style::new().dimmed(), Color::Yellow.normal());
        let mut styled: StyledText = StyledText::new();
        let mut new_names: Vec<&str> = Vec::new();
        let mut expects_name: bool = false;
        // Inside a comment or a string: its style, and the character that ends it.
        let mut inside: Option<(Style, char)> = None;
        for piece in line.split_inclusive(is_blank) {
            let word: &str = piece.trim_end_matches(is_blank);
            if inside.is_none() && !expects_name {
                inside = match word {
                    "(" | ".(" => Some((comment, ')')),
                    "\\" => Some((comment, '\n')),
                    _ => None,
                };
            }
            let style: Style = if let Some((style, end)) = inside {
                inside = inside.filter(|_| !piece.contains(end));
                style
            } else if word.is_empty() {
                Style::new()
            } else if std::mem::take(&mut expects_name) {
                new_names.push(word);
                Style::new().bold()
            } else if self.0.is_number(word) {
                Color::Magenta.normal()
            } else if self.0.is_word(word) || new_names.iter().any(|name| name.eq_ignore_ascii_case(word)) {
                expects_name = DEFINERS.split(' ').any(|definer| definer.eq_ignore_ascii_case(word));
                inside = word.ends_with('"').then_some((string, '"'));
                Color::Green.normal()
            } else {
                Color::Red.normal()
            };
            styled.push((style, piece.into()));
        }
        styled
    }
}
