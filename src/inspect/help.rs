//! `help` and `words`. Descriptions come from the kernel's tables and from the boot file's comments.

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::error::Result;
use crate::headroom;
use crate::machine::Machine;
use crate::place::printable;
use crate::vm::dialect::Rules;
use crate::vm::dictionary::{Entry, flag};
use crate::vm::primitives::Doc;
use crate::words::constants::{ARG, ARGC};
use crate::words::{host_words, intrinsics};

const OVERVIEW: &str = "\
Words are separated by blanks. A number goes on the stack; any other word runs.

  2 3 + .                           add, then print
  : square ( n -- n ) dup * ;       define a word
  LOOP
  .s                                show the stack
  words                             list every word
  help dup                          describe a word
  see square                        show a word's code
  include lib.fth                   run a file
  bye                               leave (or Ctrl-D)

Tab completes a word, Ctrl-R searches the history, and Ctrl-C stops a program.
";
const FAMILY_LOOP: &str = "10 for i . next                   count from 0 to 9";
const STANDARD_LOOP: &str = "10 0 do i . loop                  count from 0 to 9";

/// The stack effect and description of a word. Either may be empty.
#[derive(Default)]
pub struct Description {
    pub effect: String,
    pub help: String,
}

/// The name, stack effect and description of each word that a boot file documents:
/// a `\` line, then a line with the name and its stack comment.
pub fn documented(text: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    text.lines().zip(text.lines().skip(1)).filter_map(|(comment, line)| {
        let help: &str = comment.strip_prefix("\\ ").filter(|_| !line.starts_with('\\'))?;
        let (head, rest): (&str, &str) = line.split_once(" ( ")?;
        Some((head.split_whitespace().last()?, rest.split_once(" )")?.0, help))
    })
}

/// Finds descriptions, having read the tables and the boot file once.
pub struct Manual<'a> {
    machine: &'a Machine,
    kernel: FxHashMap<&'a str, Doc>,
    boot: FxHashMap<&'a str, (&'a str, &'a str)>,
}

impl<'a> Manual<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let ops =
            machine.vm.encoding.primitives.iter().chain(intrinsics(machine.vm.rules)).map(|op| op.doc());
        let tables =
            host_words(machine.vm.rules).map(|word| word.doc).chain(machine.constants().map(|(doc, _)| *doc));
        let boot = machine.boot_texts().into_iter().flat_map(documented);
        Self {
            machine,
            kernel: ops.chain(tables).chain([ARGC]).map(|doc| (doc.name, doc)).collect(),
            boot: boot.map(|(name, effect, help)| (name, (effect, help))).collect(),
        }
    }

    pub fn describe(&self, entry: Entry) -> Description {
        let name: &str = std::str::from_utf8(self.machine.vm.name(entry.address)).unwrap_or_default();
        let built_in: Option<(&str, &str)> = if entry.address as i64 >= self.machine.kernel.last {
            self.kernel
                .get(name)
                .or(name.starts_with("arg").then_some(&ARG))
                .map(|doc| (doc.effect, doc.help))
        } else if entry.address as i64 >= self.machine.booted.last {
            self.boot.get(name).copied()
        } else {
            None
        };
        if let Some((effect, help)) = built_in {
            return Description { effect: effect.into(), help: help.into() };
        }
        let note: String =
            String::from_utf8_lossy(self.machine.notes.get(entry.address).unwrap_or_default()).into();
        let words: Vec<&str> = note.split_whitespace().collect();
        Description { effect: printable(words.join(" ").as_bytes()), help: String::new() }
    }
}

impl Machine {
    /// The entry of the word that the source names next.
    pub(crate) fn named_entry(&mut self) -> Result<Entry> {
        self.name().and_then(|name| self.defined(&name))
    }

    pub(crate) fn defined(&mut self, name: &[u8]) -> Result<Entry> {
        self.vm.refresh_index()?;
        self.vm.find(name).ok_or_else(|| self.undefined(name))
    }

    pub(crate) fn help(&mut self) -> Result<()> {
        let name: Vec<u8> = if self.name_follows()? { self.name()? } else { Vec::new() };
        let standard: bool = self.vm.rules == Rules::Standard;
        let text: String = match &name[..] {
            b"" => OVERVIEW.replace("LOOP", if standard { STANDARD_LOOP } else { FAMILY_LOOP }),
            b":" if !standard => ": ( -- )\n  Start a definition with the name that comes next.\n".into(),
            b";" if !standard => "; ( -- )\n  End a definition.\n".into(),
            b"(" if !standard => "( ( -- )\n  Skip the source up to a `)` that stands alone.\n".into(),
            b"\\" if !standard => "\\ ( -- )\n  Skip the rest of the line.\n".into(),
            name => {
                let entry: Entry = self.defined(name)?;
                let Description { effect, help } = Manual::new(self).describe(entry);
                let name: String = printable(self.vm.name(entry.address));
                let immediate: &str = if entry.is(flag::IMMEDIATE) { " immediate" } else { "" };
                match (effect.is_empty(), help.is_empty()) {
                    (true, _) => format!(
                        "{name}{immediate}\n  It has no stack comment; `see {name}` shows its code.\n"
                    ),
                    (_, true) => format!("{name} ( {effect} ){immediate}\n"),
                    _ => format!("{name} ( {effect} ){immediate}\n  {help}\n"),
                }
            }
        };
        self.print(text.as_bytes())
    }

    pub(crate) fn list_words(&mut self, count: usize) -> Result<()> {
        self.vm.refresh_index()?;
        let mut text: Vec<u8> = Vec::new();
        let mut filler: Filler = Filler { indent: "", columns: self.world.console.columns(), column: 0 };
        for entry in self.vm.visible_entries().take(count) {
            let name: String = printable(self.vm.name(entry.address));
            headroom::reserve(&mut text, name.len() + 2, "the list of words")?;
            text.extend(filler.lead(&name).into_iter().chain([&name[..]]).flat_map(str::bytes));
        }
        text.extend(filler.end().bytes());
        self.vm.spend(text.len() as u64)?;
        self.print(&text)
    }
}

/// Breaks a row of items into lines that are indented, and narrower than `columns`.
struct Filler {
    indent: &'static str,
    columns: usize,
    column: usize,
}

impl Filler {
    /// What goes before the next item.
    fn lead(&mut self, item: &str) -> [&'static str; 2] {
        let is_full: bool = self.column + 1 + item.width() >= self.columns;
        let line_end: &str = if is_full { self.end() } else { "" };
        let blanks: &str = if self.column == 0 { self.indent } else { " " };
        self.column += blanks.len() + item.width();
        [line_end, blanks]
    }

    fn end(&mut self) -> &'static str {
        if std::mem::take(&mut self.column) > 0 { "\n" } else { "" }
    }
}

pub fn fill_lines(items: impl IntoIterator<Item = String>, indent: &'static str, columns: usize) -> String {
    let mut filler: Filler = Filler { indent, columns, column: 0 };
    items.into_iter().map(|item| filler.lead(&item).concat() + &item).collect::<String>() + filler.end()
}
