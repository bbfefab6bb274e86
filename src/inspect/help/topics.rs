//! The topics of `help`. Their text is in `boot/help.txt`.

use super::elsewhere;
use crate::diagnostic::text::printable;
use crate::dialect::library::{LIBRARIES, Library};
use crate::dialect::table::Dialect;
use crate::inspect::listing::Filler;
use crate::outer::rules::WordSet;
use crate::words::System;
use crate::words::boot_state::{BootFile, BootState};

/// The text of all topics. A topic starts at a line with `#` and the topic's name. A line that starts with
/// `F` and a tab is shown only in the family, and a line with `S` and a tab only in standard Forth.
static TEXT: &str = include_str!("../../../boot/help.txt");

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    TEXT.split("\n# ").filter_map(|section| section.trim_start_matches("# ").split_once('\n'))
}

/// Returns a sentence or two that name the dialect and any unusual boot file.
pub fn introduction(boot: &BootState) -> String {
    let dialect: String = match boot.dialect() {
        Dialect::Forth2012 => "This is standard Forth, the forth2012 dialect.".into(),
        other => format!("This is the {other} dialect. For standard Forth, run qwc -d std."),
    };
    match boot.file() {
        BootFile::Custom(Some(path), _) => {
            format!(
                "{dialect}\nIts words come from the boot file {}.",
                printable(path.as_os_str().as_encoded_bytes())
            )
        }
        BootFile::Nothing => format!("{dialect}\nIt has no boot file, and so only the kernel's words."),
        _ => dialect,
    }
}

pub(super) fn topic(system: &System, name: &[u8]) -> Option<String> {
    let (_, text) = sections().find(|(topic, _)| topic.as_bytes().eq_ignore_ascii_case(name))?;
    let [own, other]: [&str; 2] = match system.outer.rules().words {
        WordSet::Family => ["F\t", "S\t"],
        WordSet::Standard => ["S\t", "F\t"],
    };
    let lines = text.trim_end().lines().filter(|line| !line.starts_with(other));
    Some(lines.map(|line| format!("{}\n", line.trim_start_matches(own))).collect())
}

/// Lists the words of a bundled library.
pub(super) fn library(system: &System, name: &str) -> Option<String> {
    let words: WordSet = system.outer.rules().words;
    let library: &Library = LIBRARIES.iter().find(|library| library.name == name)?;
    let (mut text, mut filler) = (String::new(), Filler::new("  ", system.world.columns()));
    for doc in elsewhere::words_of(library, words).filter(|doc| !doc.name.starts_with('(')) {
        text.extend(filler.lead(doc.name).into_iter().chain([doc.name]));
    }
    Some(match library.parts(words) {
        None => format!("The library `{name}` is for standard Forth, which `qwc -d std` runs.\n"),
        Some(_) if text.is_empty() => {
            format!("The words of the library `{name}` are built into this dialect.\n")
        }
        Some(_) => format!("`require {name}` gives these words:\n{text}{}", filler.end()),
    })
}

pub(super) fn overview(system: &System) -> String {
    let names: Vec<&str> = sections().skip(1).map(|(name, _)| name).collect();
    let (first, second): (&[&str], &[&str]) = names.split_at(names.len() / 2);
    let basics: String = topic(system, b"basics").unwrap_or_default();
    format!(
        "{}\n\n{basics}\nTopics for help: {},\n{}.\n",
        introduction(&system.boot),
        first.join(", "),
        second.join(", ")
    )
}
