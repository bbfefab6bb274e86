//! The debugger's breakpoints. They are kept by word name or by line, not by address, because most are set
//! before their code has been compiled.

use crate::base::cell::ToUsize;
use crate::outer::flag;
use crate::outer::map::archive::file_name;
use crate::outer::variables::HERE;
use crate::vm::dictionary::entries::Entry;
use crate::words::System;

const LIMIT: usize = 64;

#[derive(PartialEq)]
enum Breakpoint {
    Word(String),
    Line(String, usize),
}

#[derive(Default)]
pub struct Breakpoints {
    wanted: Vec<Breakpoint>,
    /// The code cells that the `wanted` breakpoints currently resolve to.
    cells: Vec<usize>,
    /// The line at which the text interpreter was last seen, so that a line's breakpoint stops only once.
    last_line: Option<Breakpoint>,
    /// The value of `here` and the count of names when `cells` was computed. A change in either makes it
    /// stale.
    found_at: Option<(i64, u64)>,
}

impl Breakpoints {
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    /// Adds a breakpoint at `place`, which is a word's name or `[FILE:]LINE`. If `place` is empty, removes
    /// all breakpoints. Returns the reply to show to the user.
    pub fn set(&mut self, System { vm, outer, .. }: &mut System, place: &str, current_file: &str) -> String {
        let (file, line): (&str, &str) = place.rsplit_once(':').unwrap_or((current_file, place));
        let word: Option<Entry> = outer.names.look_up(vm, place.as_bytes()).ok().flatten();
        let (breakpoint, answer): (Breakpoint, String) = match (line.parse(), word) {
            _ if place.is_empty() => {
                *self = Self::default();
                return "No breakpoints are set.".into();
            }
            _ if self.wanted.len() == LIMIT => return format!("There can be only {LIMIT} breakpoints."),
            (Ok(line), _) => {
                (Breakpoint::Line(file_name(file).into(), line), format!("Breakpoint set at {file}:{line}."))
            }
            (_, Some(word))
                if word.is(flag::INLINE) || vm.encoding().primitives().len() as i64 > word.token =>
            {
                return format!(
                    "`{place}` is inline, so it cannot have a breakpoint. Set one on a line that uses it."
                );
            }
            (_, Some(_)) => (Breakpoint::Word(place.into()), format!("Breakpoint set in `{place}`.")),
            (_, None) => (
                Breakpoint::Word(place.into()),
                format!("`{place}` is not defined yet. The breakpoint will work once it is."),
            ),
        };
        self.wanted.push(breakpoint);
        self.found_at = None;
        answer
    }

    /// Returns true if the text interpreter has just arrived at a line that has a breakpoint.
    pub fn has_text(&mut self, System { vm, outer, .. }: &mut System) -> bool {
        let Some(place) = (!self.is_empty()).then(|| outer.sources.place(vm)).flatten() else { return false };
        let here = Breakpoint::Line(file_name(place.file()).into(), place.line());
        let is_wanted: bool = self.wanted.contains(&here) && self.last_line.as_ref() != Some(&here);
        self.last_line = Some(here);
        is_wanted
    }

    /// Returns true if the instruction at `pc` has a breakpoint.
    pub fn has(&mut self, System { vm, outer, .. }: &mut System, pc: usize) -> bool {
        let now: Option<(i64, u64)> = Some((vm.get(HERE), outer.names.count()));
        // Scratch code is replaced without a change in `here` or the count of names, so the breakpoints are
        // resolved again whenever scratch code starts.
        let starts_structure: bool = pc >= vm.layout().scratch() && outer.map.word_at(pc - 1).is_none();
        if !self.is_empty() && (self.found_at != now || starts_structure) {
            (self.found_at, self.cells) = (now, Vec::new());
            outer.record(vm);
            for breakpoint in &self.wanted {
                match breakpoint {
                    Breakpoint::Word(name) => {
                        let found = outer.names.look_up(vm, name.as_bytes()).ok().flatten();
                        self.cells.extend(found.map(|entry| entry.token.to_usize()));
                    }
                    Breakpoint::Line(file, line) => {
                        let copies = outer.map.archive.copies_of_line(file, *line);
                        self.cells.extend(copies.flat_map(|text| outer.map.code_of(text)));
                    }
                }
            }
        }
        self.cells.contains(&pc)
    }
}
