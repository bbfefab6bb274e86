//! The line editor: history, completion and colours.

use std::borrow::Cow;
use std::fs::DirEntry;
use std::io::{self, IsTerminal};
use std::path::{self, Path};
use std::sync::Arc;

use nu_ansi_term::{Color, Style};
use qwc::Vocabulary;
use reedline::{
    ColumnarMenu, Completer, CompletionResult, Emacs, FileBackedHistory, Highlighter, History, HistoryItem,
    KeyCode, KeyModifiers, Keybindings, MenuBuilder, Prompt, PromptEditMode, PromptHistorySearch,
    PromptHistorySearchStatus, Reedline, ReedlineEvent, ReedlineMenu, SearchDirection, SearchQuery, Signal,
    Span, StyledText, Suggestion,
};

use super::history::{self, HistoryFile};
use super::{keys, screen, signals, terminal};

pub const READY: &str = "> ";
pub const CONTINUED: &str = "| ";
const MENU: &str = "words";
/// The words that parse a name, which is therefore not highlighted as undefined.
const DEFINERS: &str = ": const constant var variable val (val) add-word value create defer 2variable 2constant 2value \
    fvariable fconstant fvalue buffer: user include require";

const TAKING_FILES: [&str; 2] = ["include", "require"];

pub struct Editor {
    /// The editor. It is None only while it is being given a new vocabulary.
    reedline: Option<Reedline>,
    /// Without a file, the history lasts until qwc ends.
    file: Option<HistoryFile>,
    /// The lines of the current definition or other construct, as typed so far.
    lines: Vec<String>,
}

impl Editor {
    /// Returns None if the terminal does not report its cursor position, which the editor asks for
    /// constantly. Only an editor that `keeps_history` uses the history file.
    pub fn new(keeps_history: bool) -> Option<Self> {
        if !io::stdout().is_terminal() || !io::stderr().is_terminal() || screen::is_dumb() {
            return None;
        }
        keys::expect_events();
        terminal::while_editing(crossterm::cursor::position).ok()?;
        let mut bindings: Keybindings = reedline::default_emacs_keybindings();
        let complete: Vec<ReedlineEvent> = vec![ReedlineEvent::Menu(MENU.into()), ReedlineEvent::MenuNext];
        bindings.add_binding(KeyModifiers::NONE, KeyCode::Tab, ReedlineEvent::UntilFound(complete));
        bindings.add_binding(KeyModifiers::SHIFT, KeyCode::BackTab, ReedlineEvent::MenuPrevious);
        bindings.add_binding(KeyModifiers::CONTROL, KeyCode::Char('j'), ReedlineEvent::Enter);
        let suspend = ReedlineEvent::ExecuteHostCommand(String::new());
        bindings.add_binding(KeyModifiers::CONTROL, KeyCode::Char('z'), suspend);
        // The terminal reports Ctrl-_ as Ctrl-7.
        let undo = ReedlineEvent::Edit(vec![reedline::EditCommand::Undo]);
        bindings.add_binding(KeyModifiers::CONTROL, KeyCode::Char('7'), undo);
        let menu = ColumnarMenu::default().with_name(MENU).with_marker(READY);
        let reedline = Reedline::create()
            .with_history(Box::new(FileBackedHistory::new(history::LINES).ok()?))
            .with_edit_mode(Box::new(Emacs::new(bindings)))
            .with_menu(ReedlineMenu::EngineCompleter(Box::new(menu)))
            .with_quick_completions(true)
            .with_partial_completions(true)
            .use_bracketed_paste(true)
            .with_ansi_colors(screen::has_colour());
        let mut editor = Self {
            reedline: Some(reedline),
            file: keeps_history.then(HistoryFile::new).flatten(),
            lines: Vec::new(),
        };
        editor.share_history(None);
        Some(editor)
    }

    /// Reads a line. With a vocabulary, the editor completes and colours the words.
    pub fn read(&mut self, prompt: &'static str, vocabulary: Option<Arc<Vocabulary>>) -> io::Result<Signal> {
        if prompt != CONTINUED {
            self.remember_whole();
        }
        let reedline: Reedline = self.reedline.take().unwrap_or_else(Reedline::create);
        let reedline: &mut Reedline = self.reedline.insert(match vocabulary.map(Words) {
            Some(words) => reedline.with_completer(Box::new(words.clone())).with_highlighter(Box::new(words)),
            None => reedline.with_ansi_colors(false),
        });
        let previous: Option<String> = newest(reedline.history());
        keys::expect_events();
        let signal: Signal = loop {
            match terminal::while_editing(|| reedline.read_line(&Label(prompt)))? {
                Signal::HostCommand(_) => signals::suspend(),
                signal => break signal,
            }
        };
        // Each line is saved at once, so that several processes can share the file and a kill loses nothing.
        let entry: Option<String> =
            newest(reedline.history()).filter(|entry| Some(entry) != previous.as_ref());
        self.share_history(entry.as_deref());
        if let Signal::Success(line) = &signal {
            self.lines.push(line.clone());
        }
        Ok(signal)
    }

    /// Adds a definition that was typed over several lines as one history entry, so that Up recalls all of
    /// it.
    fn remember_whole(&mut self) {
        if let (lines @ [_, _, ..], Some(reedline)) =
            (&std::mem::take(&mut self.lines)[..], &mut self.reedline)
        {
            let entry: String = lines.join("\n");
            let _ = reedline.history_mut().save(HistoryItem::from_command_line(&entry));
            self.share_history(Some(&entry));
        }
    }

    fn share_history(&mut self, entry: Option<&str>) {
        if let (Some(file), Some(reedline)) = (&mut self.file, &mut self.reedline)
            && let Ok(Some(entries)) = file.exchange(entry)
        {
            // A history in memory cannot fail.
            let _ = reedline.history_mut().clear();
            for entry in entries {
                let _ = reedline.history_mut().save(HistoryItem::from_command_line(entry));
            }
        }
    }
}

fn newest(history: &dyn History) -> Option<String> {
    let query: SearchQuery =
        SearchQuery { limit: Some(1), ..SearchQuery::everything(SearchDirection::Backward, None) };
    Some(history.search(query).ok()?.pop()?.command_line)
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
        CONTINUED.into()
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

/// Returns the files and folders whose paths begin with `start`. Hidden ones match only if the dot is typed.
fn files(start: &str, span: Span) -> Vec<Suggestion> {
    let (folder, prefix): (&str, &str) =
        start.split_at(start.rfind(path::is_separator).map_or(0, |at| at + 1));
    let suggest = |entry: DirEntry| {
        let name: String = entry.file_name().into_string().ok()?;
        let fits: bool = name.starts_with(prefix)
            && !name.contains(is_blank)
            && !(prefix.is_empty() && name.starts_with('.'));
        let is_folder: bool = fits && entry.path().is_dir();
        let value = format!("{folder}{name}{}", if is_folder { "/" } else { "" });
        fits.then(|| Suggestion { value, span, append_whitespace: !is_folder, ..Suggestion::default() })
    };
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let mut suggestions: Vec<Suggestion> = entries.filter_map(suggest).collect();
    suggestions.sort_by(|a, b| a.value.cmp(&b.value));
    suggestions
}

impl Completer for Words {
    fn complete(&mut self, line: &str, cursor: usize) -> CompletionResult {
        let start: usize = line[..cursor].rfind(is_blank).map_or(0, |blank| blank + 1);
        let previous: &str = line[..start].split_whitespace().next_back().unwrap_or_default();
        if TAKING_FILES.iter().any(|word| word.eq_ignore_ascii_case(previous)) {
            return CompletionResult::fresh(files(&line[start..cursor], Span::new(start, cursor)));
        }
        let mut words: Vec<(&str, &str, &str)> = self.0.starting_with(&line[start..cursor]).collect();
        words.sort_by_cached_key(|(name, ..)| self.0.rank(name));
        let suggestions = words.into_iter().map(|(name, effect, help)| Suggestion {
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
        keys::gather_burst();
        let (comment, string): (Style, Style) = (Style::new().dimmed(), Color::Yellow.normal());
        let mut styled = StyledText::new();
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
