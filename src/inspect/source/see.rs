//! `see`, `locate` and `edit`, which show or open a word's source.

use std::ops::Range;

use super::decompile::see_code;
use crate::base::cell::ToUsize;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::{head, printable};
use crate::dialect::library::{self, GFORTH};
use crate::inspect::help::manual::documented_line;
use crate::outer::flag;
use crate::outer::map::archive::{Archive, CONTEXT_LINES, Kind, TextOffset};
use crate::outer::map::source_map::{Phrase, SourceMap};
use crate::vm::dictionary::entries::Entry;
use crate::words::System;
use crate::words::boot_state::BootFile;
use crate::words::operands::print;

/// The most bytes of source that are shown.
const LONGEST: usize = 64 << 10;
/// The most words after a defined name that are searched for the end of a data definition.
const LONGEST_LINE: usize = 256;

/// Some lines of source, with the file and line at which they start.
struct Passage {
    file: String,
    first_line: usize,
    text: Vec<u8>,
}

impl Passage {
    fn new(archive: &Archive, position: TextOffset, text: Range<usize>) -> Self {
        Self {
            file: archive.piece(position).0.name.to_string(),
            first_line: archive.line_number(text.start as TextOffset),
            text: archive.text(text.start..text.end.min(text.start + LONGEST)).into(),
        }
    }

    /// Returns lines of the built-in boot file or of the library `gforth`, and the number of the line that defines `entry`. `choose`
    /// picks the lines, given all lines and the index of the defining line. Lines are numbered as in the
    /// output of `--print-boot`.
    fn built_in(
        system: &System,
        entry: Entry,
        choose: impl Fn(&[&str], usize) -> Range<usize>,
    ) -> Option<(Self, usize)> {
        let System { vm, outer, boot, .. } = system;
        let is_in_boot_file: bool =
            (boot.booted().last..boot.kernel().last).contains(&(entry.address as i64));
        // A library that comes from its snapshot has no source locations.
        let is_in_library: bool = outer.map.definer(entry).is_none()
            && outer.included.when(GFORTH).is_some_and(|before| (entry.address as i64) < before);
        let (file, source): (&str, String) = match is_in_library {
            true => {
                ("<gforth>", library::find(GFORTH.as_bytes(), outer.rules().words)?.text(outer.rules().words))
            }
            false => (is_in_boot_file && matches!(boot.file(), BootFile::BuiltIn))
                .then(|| ("<boot>", boot.dialect().boot_source()))?,
        };
        let (lines, line): (Vec<&str>, usize) =
            (source.lines().collect(), documented_line(&source, vm.name(entry.address))?);
        let chosen: Range<usize> = choose(&lines, line);
        let text: Vec<u8> = lines[chosen.start..chosen.end.min(lines.len())].join("\n").into();
        Some((Self { file: file.into(), first_line: chosen.start + 1, text }, line + 1))
    }

    /// Formats the passage with its location as a heading, a number beside each line, and `>` at line
    /// `marked`.
    fn numbered(&self, marked: usize, columns: usize) -> String {
        let width: usize = (marked + CONTEXT_LINES).to_string().len();
        let row = |(number, source): (usize, String)| {
            let row = format!("{} {number:width$}  {source}", if number == marked { '>' } else { ' ' });
            head(row.trim_end(), columns.saturating_sub(1)) + "\n"
        };
        format!(
            "{}:{marked}\n{}",
            self.file,
            (self.first_line..).zip(self.lines()).map(row).collect::<String>()
        )
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        self.text.split(|&byte| byte == b'\n').map(|line| printable(line.trim_ascii_end()))
    }
}

/// Returns the text offset of the word that defined `entry`, and the range of the definition's text. Returns
/// None if the source does not show the definition, as when a program has generated it.
fn extent(map: &SourceMap, entry: Entry, name: &[u8]) -> Option<(TextOffset, Range<usize>)> {
    let (archive, definer): (&Archive, TextOffset) = (&map.archive, map.definer(entry)?);
    // In a dialect with colours there is no defining word, so the definer is the name itself.
    let named: TextOffset =
        archive.next_word(definer).into_iter().chain([definer]).find(|&it| archive.word(it) == name)?;
    let (line, name_end): (Range<usize>, usize) =
        (archive.lines_around(definer, 0), named as usize + name.len());
    let piece: Range<usize> = archive.piece(definer).1;
    let mut last: Option<TextOffset> = None;
    for (position, _) in map.words_from(entry.token.to_usize()) {
        if position as usize >= piece.end {
            // The code continues in a later piece of the archive, because an `include` or the restoring of an
            // image came in between. The `;` may still be in the first piece.
            let rest = std::iter::successors(last.or(Some(named)), |&word| archive.next_word(word));
            last = Some(rest.take(LONGEST).find(|&word| archive.word(word) == b";")?);
            break;
        } else if (position as usize) < name_end || archive.word(*last.insert(position)) == b";" {
            break;
        }
    }
    let Some(last) = last else {
        // No code was compiled from the source, so this is a data definition. Its text includes the operands
        // before a word such as `constant`, and the `,` or `allot` after a word such as `create`.
        let fills = |&word: &TextOffset| {
            archive.word(word).ends_with(b",") || archive.word(word).eq_ignore_ascii_case(b"allot")
        };
        let is_own = |&word: &TextOffset| {
            (word as usize) < line.end && map.definer_beside(entry, true, name_end..word as usize).is_none()
        };
        let rest = std::iter::successors(archive.next_word(named), |&word| archive.next_word(word));
        let last: TextOffset =
            rest.take(LONGEST_LINE).take_while(is_own).filter(fills).last().unwrap_or(named);
        let Phrase { before, after } = map.phrase(entry);
        let parsed: usize = archive
            .text(definer as usize..line.end.min(definer as usize + usize::from(after)))
            .trim_ascii_end()
            .len();
        let start: usize = after_definitions(map, entry, line.start..definer as usize)
            .max((definer as usize).saturating_sub(before.into()));
        return Some((
            definer,
            start..(last as usize + archive.word(last).len()).max(definer as usize + parsed),
        ));
    };
    Some((definer, definer as usize..last as usize + archive.word(last).len()))
}

/// Returns the offset in the range `text` at which the earlier definitions in that range have ended.
fn after_definitions(map: &SourceMap, entry: Entry, text: Range<usize>) -> usize {
    let archive: &Archive = &map.archive;
    let name: Option<TextOffset> =
        map.definer_beside(entry, false, text.clone()).and_then(|definer| archive.next_word(definer));
    let closers = [" ; ", " immediate ", " inline ", " , ", " allot "].into_iter();
    let closer: Option<usize> =
        closers.filter_map(|it| memchr::memmem::rfind(archive.text(text.clone()), it.as_bytes())).max();
    let last: Option<TextOffset> = name.max(closer.map(|at| (text.start + at + 1) as TextOffset));
    last.and_then(|last| archive.next_word(last)).map_or(text.start, |next| text.end.min(next as usize))
}

pub fn see(system: &mut System, entry: Entry) -> Result<()> {
    system.outer.record(&system.vm);
    let (map, name): (&SourceMap, &[u8]) = (&system.outer.map, system.vm.name(entry.address));
    let with_indented = |lines: &[&str], first: usize| {
        first..first + 1 + lines[first + 1..].iter().take_while(|line| line.starts_with(' ')).count()
    };
    let passage: Passage = if let Some((definer, text)) = extent(map, entry, name) {
        let mut passage = Passage::new(&map.archive, definer, text);
        for (flag, word) in [(flag::IMMEDIATE, " immediate"), (flag::INLINE, " inline")] {
            if entry.is(flag) && passage.text.ends_with(b";") {
                passage.text.extend(word.bytes());
            }
        }
        passage
    } else if let Some((passage, _)) = Passage::built_in(system, entry, with_indented) {
        passage
    } else {
        return see_code(system, entry);
    };
    let lines: String = passage.lines().map(|line| line + "\n").collect();
    say(system, &format!("\\ {}:{}\n{lines}", passage.file, passage.first_line))
}

fn no_source(system: &System, entry: Entry, what: &str) -> Error {
    let name: String = printable(system.vm.name(entry.address));
    Error::new(code::NOT_FOUND, format!("source not found: `{name}` was not defined in {what}"))
        .with_hint(format!("`see {name}` shows its compiled code"))
}

/// Returns the numbered lines of source around a text offset.
pub fn surroundings(System { outer, world, .. }: &System, position: TextOffset) -> String {
    let archive: &Archive = &outer.map.archive;
    Passage::new(archive, position, archive.lines_around(position, CONTEXT_LINES))
        .numbered(archive.line_number(position), world.columns())
}

pub fn locate(system: &mut System, entry: Entry) -> Result<()> {
    system.outer.record(&system.vm);
    let around = |_: &[&str], line: usize| line.saturating_sub(CONTEXT_LINES)..line + CONTEXT_LINES + 1;
    let built_in = || {
        Passage::built_in(system, entry, around)
            .map(|(passage, line)| passage.numbered(line, system.world.columns()))
    };
    let text: Option<String> =
        system.outer.map.definer(entry).map(|definer| surroundings(system, definer)).or_else(built_in);
    let text: String = text.ok_or_else(|| no_source(system, entry, "Forth"))?;
    say(system, &text)
}

pub fn edit(system: &mut System, entry: Entry) -> Result<()> {
    system.outer.record(&system.vm);
    let archive: &Archive = &system.outer.map.archive;
    let definer: Option<TextOffset> =
        system.outer.map.definer(entry).filter(|&it| archive.piece(it).0.kind == Kind::File);
    let definer: TextOffset = definer.ok_or_else(|| no_source(system, entry, "a file"))?;
    system.world.edit(archive.piece(definer).0.name.as_bytes(), Some(archive.line_number(definer)))
}

fn say(System { vm, world, .. }: &mut System, text: &str) -> Result<()> {
    vm.meter_mut().spend(text.len() as u64)?;
    print(vm, world, text.as_bytes())
}
